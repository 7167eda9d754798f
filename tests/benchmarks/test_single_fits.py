import timeit

import lmoments3.distr
import numpy as np
import pandas as pd
import pyextremes
import pytest
from scipy import stats
from studies.rivers import michigan

import pyhydro as ph

from support import REAL

pytestmark = pytest.mark.filterwarnings("ignore")

X = stats.genextreme.rvs(-0.1, 100, 30, size=40, random_state=1)
PEERS = {"gev": stats.genextreme, "pearson3": stats.pearson3}


def test_lmoments_with_parametric_bootstrap(against):
    samples = stats.genextreme.rvs(-0.1, 100, 30, size=(1000, 40), random_state=2)
    fit = against(
        "L-moments + 1,000 pboot refits / 1,000 lmoments3 fits",
        lambda: ph.fit(X, "gev", "lmom", "pboot", rng=1),
        lambda: [lmoments3.distr.gev.lmom_fit(sample) for sample in samples],
        1 / 25,
    )
    assert fit.params["shape"] == pytest.approx(lmoments3.distr.gev.lmom_fit(X)["c"], abs=1e-3)


@pytest.mark.parametrize("law", PEERS)
@pytest.mark.parametrize(
    ("label", "method", "uncertainty", "target"),
    [
        ("one likelihood fit", "ml", "none", 1 / 200),
        ("likelihood + 1,000 boot refits", "ml", "boot", 1 / 2),
        ("likelihood + 1,000 pboot refits", "ml", "pboot", 1 / 2),
        ("Bayes, 10,000 iterations", "bayes", "bayes", 1 / 2),
        ("L-moments + 1,000 pivotal draws", "lmom", "pivotal", 1 / 4),
    ],
)
def test_against_one_scipy_fit(against, law, label, method, uncertainty, target):
    fit = against(
        f"{law}: {label} / one SciPy fit",
        lambda: ph.fit(X, law, method, uncertainty, rng=1),
        lambda: PEERS[law].fit(X),
        target if law == "gev" else None,
        rounds=200 if uncertainty == "none" else 7,
    )
    theirs = PEERS[law].logpdf(X, *PEERS[law].fit(X)).sum()
    assert method == "lmom" or fit.loglik >= theirs - 1e-8


@pytest.mark.parametrize("name", ["simulated", "flatbrook"])
def test_a_default_fit_with_its_summary(against, name):
    record = X if name == "simulated" else ph.example(name).annual_maxima()
    values = X if name == "simulated" else record.series.to_numpy()
    summary = against(
        f"{name}: a default fit with its summary and design levels / one SciPy fit",
        lambda: ph.fit(record, rng=1).summary(),
        lambda: stats.genextreme.fit(values),
        1,
    )
    assert "Design level" in summary


def test_profile_interval(against):
    level = against(
        "gev: likelihood + profile interval / one SciPy fit",
        lambda: ph.fit(X, "gev", "ml").return_level(100),
        lambda: stats.genextreme.fit(X),
    )
    assert level.lower < level.estimate < level.upper


def test_from_daily_values_to_an_interval(against):
    days = pd.date_range("1970-01-01", "2009-12-31")
    series = pd.Series(np.random.default_rng(1).gumbel(100, 30, len(days)), index=days)

    def peer():
        model = pyextremes.EVA(series)
        model.get_extremes("BM", block_size="365.2425D")
        model.fit_model("MLE", "genextreme")
        return model.get_return_value(100, alpha=0.9, n_samples=40)

    level = against(
        "daily series to a level, 40 bootstrap refits / pyextremes",
        lambda: ph.fit(
            ph.Record(series).annual_maxima(), "gev", "ml", "boot", n_sim=40
        ).return_level(100),
        peer,
        peer_rounds=1,
    )
    assert level.estimate == pytest.approx(peer()[0], rel=0.01)


def test_a_long_sample(against):
    long = stats.genextreme.rvs(-0.1, 100, 30, size=1_000_000, random_state=3)
    fit = against(
        "likelihood fit, 1,000,000 values / 10 x 100,000 values",
        lambda: ph.fit(long, "gev", "ml", "none"),
        lambda: ph.fit(long[:100_000], "gev", "ml", "none"),
        times=10,
    )
    assert fit.params["shape"] == pytest.approx(-0.1, abs=0.005)


@pytest.mark.parametrize("law", ["pearson3", "logpearson3"])
def test_pearson_pivotal(against, law):
    long = stats.genextreme.rvs(-0.1, 100, 30, size=10_000, random_state=1)
    level = against(
        f"{law}: 1,000 pivotal draws and a level / one SciPy GEV fit",
        lambda: ph.fit(X, law, n_sim=1000, rng=1).return_level(100),
        lambda: stats.genextreme.fit(X),
        0.15,
    )
    against(
        f"{law}: the same on 10,000 values / our GEV",
        lambda: ph.fit(long, law, rng=1),
        lambda: ph.fit(long, "gev", rng=1),
        2,
        rounds=2,
        peer_rounds=1,
    )
    assert level.lower < level.upper


def test_likelihood_on_real_records(record_ratio):
    """Each peer gets its best ordinary call: for SciPy, a start from the moments."""
    records = list(REAL.values()) + ([x.to_numpy() for x in michigan().values()][::6])

    def seconds(work, *arguments, **options):
        return min(timeit.repeat(lambda: work(*arguments, **options), number=1, repeat=3))

    rows = []
    for x in records:
        start = {"loc": x.mean() - 0.45 * x.std(), "scale": 0.78 * x.std()}
        theirs = min(seconds(stats.genextreme.fit, x), seconds(stats.genextreme.fit, x, 0, **start))
        rows.append((seconds(ph.fit, x, "gev", "ml", "none"), theirs))
        best = stats.genextreme.logpdf(x, *stats.genextreme.fit(x, 0, **start)).sum()
        assert ph.fit(x, "gev", "ml", "none").loglik > best - 1e-6
    ours, theirs = np.transpose(rows)
    times = (f"{1e3 * np.median(t):.3f} ms" for t in (ours, theirs))
    label = f"a GEV likelihood fit, median of {len(rows)} real records / SciPy"
    record_ratio(label, *times, np.median(ours / theirs), None)
