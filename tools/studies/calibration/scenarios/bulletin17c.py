"""Scenarios for `bulletin17c`. The Bulletin prescribes every one of these intervals."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy import special, stats

import pyhydro as ph
from pyhydro.base.arguments import Array
from studies.calibration.scenario import PERIODS, Outcome, Scenario, Standing, misses

LAST_YEAR = 2020
#: Of the decimal logarithms of the floods.
MEAN = 3.0
DEVIATION = 0.25
REGIONAL_SKEW = -0.1
REGIONAL_SKEW_MSE = 0.1
REGRESSION_VARIANCE = 0.028


def _quantiles(probabilities: Array, skew: float) -> Array:
    return np.asarray(10 ** stats.pearson3.ppf(probabilities, skew, MEAN, DEVIATION))


def _by_year(floods: Array) -> pd.Series:
    return pd.Series(floods, range(LAST_YEAR - len(floods) + 1, LAST_YEAR + 1))


def _skew_from_region(rng: np.random.Generator) -> float:
    return rng.normal(REGIONAL_SKEW, np.sqrt(REGIONAL_SKEW_MSE))


def _misses(sample: str, quantity: str, levels: ph.Interval, skew: float) -> Outcome:
    return misses(sample, quantity, levels, _quantiles(1 - 1 / PERIODS, skew), Standing.PRESCRIBED)


def _gauged(years: int, rng: np.random.Generator) -> Iterator[Outcome]:
    skew = _skew_from_region(rng)
    floods = _by_year(_quantiles(rng.random(years), skew))
    sample = f"{years} years"
    levels = ph.bulletin17c(floods).return_level(PERIODS)
    yield _misses(sample, "flow, station skew", levels, skew)
    error = 10 ** rng.normal(0, np.sqrt(REGRESSION_VARIANCE))
    flows = error * _quantiles(1 - 1 / PERIODS, skew)
    regression = {
        period: (flow, REGRESSION_VARIANCE) for period, flow in zip(PERIODS, flows, strict=True)
    }
    study = ph.bulletin17c(floods, REGIONAL_SKEW, REGIONAL_SKEW_MSE, regression=regression)
    yield _misses(sample, "flow, weighted skew", study.return_level(PERIODS), skew)
    yield _misses(sample, "flow weighted with a regression", study.weighted_level(), skew)


def _with_history(rng: np.random.Generator) -> Iterator[Outcome]:
    skew = _skew_from_region(rng)
    floods = _by_year(_quantiles(rng.random(130), skew))
    threshold = float(_quantiles(np.array(0.98), skew))
    is_historic = np.arange(130) < 100
    is_unseen = is_historic & (floods < threshold)
    columns = {
        "year": floods.index,
        "lower": np.where(is_unseen, 0, floods),
        "upper": np.where(is_unseen, threshold, floods),
        "threshold_lower": np.where(is_historic, threshold, 0),
        "threshold_upper": np.inf,
        "historic": is_historic,
    }
    study = ph.bulletin17c(pd.DataFrame(columns), REGIONAL_SKEW, REGIONAL_SKEW_MSE)
    yield _misses(
        "30 years and a history", "flow, weighted skew", study.return_level(PERIODS), skew
    )


def _extended(rng: np.random.Generator) -> Iterator[Outcome]:
    skew = _skew_from_region(rng)
    scores = rng.multivariate_normal([0, 0], [[1, 0.9], [0.9, 1]], 70)
    short, long = (_by_year(_quantiles(special.ndtr(column), skew)) for column in scores.T)
    study = ph.bulletin17c(ph.extend(short.iloc[-20:], long), REGIONAL_SKEW, REGIONAL_SKEW_MSE)
    yield _misses("20 years, extended", "flow, weighted skew", study.return_level(PERIODS), skew)


SCENARIOS = (
    Scenario("short", partial(_gauged, 15), quick_trials=5),
    Scenario("long", partial(_gauged, 50), quick_trials=5),
    Scenario("history", _with_history, quick_trials=5),
    Scenario("extended", _extended, quick_trials=5),
)
