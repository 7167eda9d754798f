"""Counts how often each analysis raises any doubt about clean records whose shape is -0.1."""

import sys
import warnings
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy import special, stats

import pyhydro as ph
from pyhydro.base.arguments import Array

SHAPE = -0.1
RECORDS = 1000
YEARS = pd.RangeIndex(1971, 2021, name="year")
FLOODS = stats.genextreme(SHAPE, 100, 30)
_THRESHOLD = 100
_MINUTES = np.array([10, 30, 60, 180, 360, 720, 1440])
Generator = np.random.Generator


def _floods(rng: Generator) -> pd.Series:
    return pd.Series(FLOODS.rvs(len(YEARS), rng), YEARS)


def _correlated_floods(rng: Generator, correlations: Array) -> Array:
    """Return a column of floods for each row of the correlations between their normal scores."""
    scores = rng.normal(size=(len(YEARS), len(correlations))) @ np.linalg.cholesky(correlations).T
    return np.asarray(FLOODS.ppf(special.ndtr(scores)))


def _daily_flows(rng: Generator) -> ph.Record:
    """Return a base flow with about five storms a year, whose excesses follow the GPD."""
    days = pd.date_range(str(YEARS[0]), f"{YEARS[-1]}-12-31")
    flows = rng.uniform(10, 20, len(days))
    possible = np.arange(4, len(days), 8)
    storms = possible[rng.random(len(possible)) < 5 * 8 / 365]
    flows[storms] = stats.genpareto(-SHAPE, _THRESHOLD, 30).rvs(len(storms), rng)
    return ph.Record(pd.Series(flows, days), "m3/s")


def _of_peaks(rng: Generator) -> ph.Document:
    peaks = _daily_flows(rng).peaks_over_threshold(threshold=_THRESHOLD)
    return ph.fit(peaks, "gpd3", fixed={"location": _THRESHOLD}, rng=rng).document()


def _with_history(rng: Generator) -> ph.Document:
    threshold = FLOODS.isf(0.02)
    earlier = FLOODS.rvs(100, rng)
    sample = ph.Record(_floods(rng)).with_history(1871, threshold, earlier[earlier >= threshold])
    return ph.fit(sample).document()


def _extended(rng: Generator) -> ph.Document:
    short, long = _correlated_floods(rng, np.array([[1, 0.95], [0.95, 1]])).T
    extended = ph.extend(pd.Series(short, YEARS)[-20:], pd.Series(long, YEARS))
    return ph.bulletin17c(extended).document()


def _seasonal(rng: Generator) -> ph.Document:
    return ph.seasonal({"spring": _floods(rng), "autumn": 0.8 * _floods(rng)}, rng=rng).document()


def _idf(rng: Generator) -> ph.Document:
    apart = np.abs(np.subtract.outer(np.log(_MINUTES), np.log(_MINUTES)))
    depths = 0.2 * (_MINUTES / 60) ** 0.35 * _correlated_floods(rng, np.exp(-apart / 8))
    table = pd.DataFrame(np.sort(depths, axis=1), YEARS, [f"{each}min" for each in _MINUTES])
    return ph.idf(table).document()


def _regional(rng: Generator) -> ph.Document:
    floods = _correlated_floods(rng, np.eye(10)) * rng.lognormal(0, 1, 10)
    return ph.regional(pd.DataFrame(floods, YEARS), rng=rng).document()


def _network(rng: Generator, has_ungauged_site: bool = False) -> ph.Network:
    """Return a network of 30 gauges that share their storms."""
    count = 30
    x, y = rng.uniform(0, 300, (2, count))
    sites = pd.DataFrame({"x": x, "y": y, "area": np.exp(rng.uniform(3.5, 7.5, count))})
    sites = sites.rename("g{}".format)
    distances = np.hypot(np.subtract.outer(x, x), np.subtract.outer(y, y))
    field = np.linalg.cholesky(0.15 * np.exp(-distances / 120) + 0.01 * np.eye(count))
    index_floods = sites["area"].to_numpy() ** 0.8 * np.exp(field @ rng.normal(size=count))
    growth = _correlated_floods(rng, 0.75 * np.exp(-distances / 250) + 0.25 * np.eye(count))
    floods = pd.DataFrame(index_floods * growth / 100, YEARS, sites.index)
    if has_ungauged_site:
        sites.loc["bridge"] = sites.median()
    return ph.network(floods, sites, log="area", coordinates="km", rng=rng)


def _verify(rng: Generator) -> ph.Document:
    floods = _floods(rng)
    level = ph.fit(floods, uncertainty="none").return_level(100).estimate
    return ph.verify(floods, "gev", {100.0: f"{level:.3f}"}).document()


#: By analysis and kind of sample, the summary of one clean record. Each analysis needs one.
CASES: dict[tuple[str, str], Callable[[Generator], ph.Document]] = {
    ("fit", "annual maxima"): lambda rng: ph.fit(_floods(rng), rng=rng).document(),
    ("fit", "five peaks a year"): _of_peaks,
    ("fit", "with 100 years of history"): _with_history,
    ("compare", "annual maxima"): lambda rng: ph.compare(_floods(rng), n_sim=199).document(),
    ("thresholds", "daily flows"): lambda rng: ph.thresholds(_daily_flows(rng)).document(),
    ("bulletin17c", "annual maxima"): lambda rng: ph.bulletin17c(_floods(rng)).document(),
    ("bulletin17c", "20 years, extended"): _extended,
    ("nonstationary", "no change"): lambda rng: ph.nonstationary(_floods(rng), rng=rng).document(),
    ("seasonal", "two seasons"): _seasonal,
    ("idf", "seven durations"): _idf,
    ("regional", "10 independent stations"): _regional,
    ("network", "all of 30 gauges"): lambda rng: _network(rng).document(),
    ("network", "one of 30 gauges"): lambda rng: _network(rng).document(at="g0"),
    ("network", "an ungauged site"): lambda rng: _network(rng, True).document(at="bridge"),
    ("verify", "a right level"): _verify,
}


def codes_raised(trial: tuple[tuple[str, str], int]) -> set[str]:
    """Return the codes of the doubts about the record that a case has with this seed."""
    case, seed = trial
    with warnings.catch_warnings(action="ignore", category=ph.FitWarning):
        try:
            document = CASES[case](np.random.default_rng([seed, *" ".join(case).encode()]))
        except (ph.DataError, ph.FitError):
            return {"a refusal"}
    return {doubt.code for doubt in document.warnings}


def main(records: int = RECORDS, *names: str) -> None:
    """Print the table of the manual, for the analyses that are named or else for all."""
    print("| Analysis | Sample | Any doubt (%) | The commonest |\n|---|---|--:|---|")
    with ProcessPoolExecutor() as pool:
        for case in (case for case in CASES if case[0] in names or not names):
            trials = [(case, seed) for seed in range(records)]
            raised = list(pool.map(codes_raised, trials, chunksize=10))
            counts = Counter(code for codes in raised for code in codes).most_common(3)
            each = ", ".join(f"`{code}` {100 * count / records:.1f}" for code, count in counts)
            share = 100 * sum(map(bool, raised)) / records
            print(f"| `{case[0]}` | {case[1]} | {share:.1f} | {each} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else RECORDS, *sys.argv[2:])
