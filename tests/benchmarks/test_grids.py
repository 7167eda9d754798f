import subprocess
import sys
import tracemalloc
from importlib import resources

import numpy as np
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.base.blocks import run_blocks, shares

pytestmark = pytest.mark.filterwarnings("ignore")
STATIONS = 100_000


def grid(stations):
    return ph.distribution("gev", location=100, scale=30, shape=-0.1).rvs((stations, 50), rng=1)


@pytest.fixture(scope="module")
def x():
    return grid(STATIONS)


def test_lmoments(against, x):
    fits = against(
        "100,000 x 50 by L-moments / np.sort", lambda: ph.fit_many(x), lambda: np.sort(x), 4
    )
    assert not fits.status.any()


def test_likelihood(against, x):
    fits = against(
        "100,000 x 50 by likelihood / SciPy's rate",
        lambda: ph.fit_many(x, "gev", "ml"),
        lambda: [stats.genextreme.fit(row) for row in x[:20]],
        1 / 3000,
        times=STATIONS / 20,
        rounds=3,
        peer_rounds=1,
    )
    assert not fits.status.any()


@pytest.mark.parametrize("method", ["lmom", "ml"])
def test_two_workers(against, x, method):
    fits = against(
        f"two workers / one, {method}",
        lambda: ph.fit_many(x, "gev", method, workers=2),
        lambda: ph.fit_many(x, "gev", method),
        1 / 1.7,
        rounds=20,
        peer_rounds=10,
    )
    assert np.array_equal(fits.return_levels, ph.fit_many(x, "gev", method).return_levels)


def test_what_two_threads_can_give(against, x):
    def sort(workers):
        out = np.empty_like(x)

        def block(part):
            out[part] = x[part]
            out[part].sort()

        run_blocks(block, shares(*x.shape, workers), workers)
        return out

    ordered = against("two workers / one, np.sort", lambda: sort(2), lambda: sort(1), rounds=10)
    assert np.array_equal(ordered, np.sort(x))


@pytest.mark.parametrize("method", ["lmom", "ml"])
def test_ten_times_the_stations(against, record_ratio, x, method):
    large = grid(10 * STATIONS)
    fits = against(
        f"1,000,000 stations / 100,000, {method}",
        lambda: ph.fit_many(large, "gev", method),
        lambda: ph.fit_many(x, "gev", method),
        11,
        rounds=3,
        peer_rounds=2,
    )
    tracemalloc.start()
    ph.fit_many(large, "gev", method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    sizes = f"{peak / 1e6:.0f} MB", f"{large.nbytes / 1e6:.0f} MB"
    record_ratio(f"extra memory / the input, {method}", *sizes, peak / large.nbytes, 2)
    assert fits.status.shape == (10 * STATIONS,)


def test_help(against):
    done = against(
        "pyhydro --help / import scipy.stats, pandas",
        lambda: subprocess.run([sys.executable, "-m", "pyhydro", "--help"], capture_output=True),
        lambda: subprocess.run([sys.executable, "-c", "import scipy.stats, pandas"], check=True),
        0.25,
    )
    assert b"Usage" in done.stdout


def test_a_fit_at_the_command_line(against):
    file = str(resources.files("pyhydro.records") / "examples" / "portpirie.csv")
    done = against(
        "pyhydro fit / import pandas, scipy.special",
        lambda: subprocess.run([sys.executable, "-m", "pyhydro", "fit", file], capture_output=True),
        lambda: subprocess.run([sys.executable, "-c", "import pandas, scipy.special"], check=True),
        1.5,
    )
    assert done.returncode == 0


def test_import(against):
    def importing(module):
        return lambda: subprocess.run([sys.executable, "-c", f"import {module}"], check=True)

    done = against(
        "import pyhydro and its fit / import scipy.stats",
        importing("pyhydro; pyhydro.fit"),
        importing("scipy.stats"),
        0.6,
    )
    assert done.returncode == 0
