import json
import time
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.analyses.bulletin17c.peakfq.examples import cases, table_of

from support import ROOT, network_of, rain_maxima

pytestmark = pytest.mark.filterwarnings("ignore")

X = stats.genextreme.rvs(-0.1, 100, 30, size=40, random_state=1)


def scipy_fit():
    return stats.genextreme.fit(X)


def stations(count):
    return dict(enumerate(stats.genextreme.rvs(-0.1, 100, 30, size=(count, 50), random_state=1)))


@pytest.mark.parametrize("law", ["gev", "pearson3"])
def test_design_level(against, law):
    fit = ph.fit(X, law, uncertainty="none")
    label = f"{law}: a design level / one SciPy GEV fit"
    target = 0.1 if law == "gev" else 0.3
    assert against(label, lambda: fit.design_level(100), scipy_fit, target).estimate > X.mean()


def test_regional(against):
    few, many, rng = stations(22), stations(1000), np.random.default_rng(1)
    region = against(
        "regional tests, 22 stations / the same", lambda: ph.regional(few, rng=1), scipy_fit, 0.5
    )
    bounds = against(
        "regional bounds / the same",
        lambda: region.growth_curve(100, correlation=rng.random()),
        scipy_fit,
        1.5,
    )
    against(
        "regional tests, 1,000 stations / 45 times 22",
        lambda: ph.regional(many, rng=1),
        lambda: ph.regional(few, rng=1),
        1.2,
        times=1000 / 22,
        rounds=2,
    )
    assert bounds.lower < bounds.upper


def test_bulletin17c(against):
    american = table_of(next(case for case in cases() if "American" in case["name"]))
    for label, data, target in (("40 years", X, 0.05), ("the American River", american, None)):
        levels = against(
            f"Bulletin 17C with its limits, {label} / one SciPy GEV fit",
            lambda data=data: ph.bulletin17c(data, 0.1, 0.2).to_frame(),
            scipy_fit,
            target,
        )
        assert (levels["lower"] < levels["upper"]).all()


def test_a_trend(against):
    floods = ph.Record(pd.Series(X, range(1980, 2020)))
    label = "a trend in the location, 40 values / one SciPy GEV fit"
    assert against(label, lambda: ph.nonstationary(floods), scipy_fit, 0.03, rounds=100).n == 40


def test_rating_errors(against):
    case = json.loads((ROOT / "reference_outputs/rating.json").read_text())
    lower, upper = (np.array(case[side], dtype=float) for side in ("lower", "upper"))
    data = ph.Censored(np.nan_to_num(lower, nan=-np.inf), np.nan_to_num(upper, nan=np.inf))
    priors = {1: ph.priors.triangular(0.8, 1.1, 1.6), 2: ph.priors.triangular(0.85, 1, 1.15)}
    errors = ph.RatingErrors(case["group"], priors)
    fit = against(
        "10,000 sweeps with rating errors / one SciPy GEV fit",
        lambda: ph.fit(data, "gev", "bayes", rating_errors=errors, mcmc=ph.MCMC(), rng=1),
        scipy_fit,
        2,
    )
    assert len(fit.draws) == 1000


def test_idf(against, tmp_path):
    table = rain_maxima()
    against("IDF curves from a table / one SciPy GEV fit", lambda: ph.idf(table), scipy_fit, 0.1)
    times = pd.date_range("1991", "2021", freq="5min", inclusive="left", name="time")
    rng = np.random.default_rng(1)
    rain = pd.Series(rng.exponential(0.3, len(times)) * (rng.random(len(times)) < 0.05), times)
    for label, series in (("every step", rain), ("wet steps", rain[rain > 0])):
        series.round(2).to_csv(path := tmp_path / "rain.csv")
        against(
            f"30 years of 5 minutes, {label}, to curves / reading the file",
            lambda path=path, wet=label == "wet steps": ph.idf(ph.read(path), wet_only=wet),
            lambda path=path: ph.read(path),
            3,
            rounds=2,
            peer_rounds=1,
        )


def test_network(against, record_ratio):
    def fitted(floods, sites):
        net = ph.network(floods, sites, ["area"], 1, log=["area"])
        net.design_level(100)
        return net

    floods, sites = network_of(350)
    label = "A network of 350 gauges, all predicted / one SciPy GEV fit"
    net = against(label, lambda: fitted(floods, sites), scipy_fit, 20, rounds=3)
    others = sites.sample(10_000, replace=True, random_state=1).reset_index(drop=True)
    against(
        "10,000 ungauged sites / ten times 1,000",
        lambda: net.design_level(100, at=others),
        lambda: net.design_level(100, at=others[:1000]),
        1.2,
        times=10,
        rounds=1,
        peer_rounds=1,
    )
    large = network_of(1000, width=600)
    tracemalloc.start()
    start = time.perf_counter()
    fitted(*large)
    seconds = time.perf_counter() - start
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    record_ratio("1,000 gauges, traced / a minute", f"{seconds:.1f} s", "60 s", seconds / 60, 1)
    record_ratio("Their memory / 1 GB", f"{peak / 1e6:.0f} MB", "1000 MB", peak / 1e9, 1)
