"""Scenarios for `nonstationary`, whose level to design for is the lifetime level."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, stats

import pyhydro as ph
from studies.calibration.scenario import PERIODS, Outcome, Scenario, Standing, misses

_NOW = 2019
_LIFE = np.arange(2020, 2070)
_RISK = 0.1
_THRESHOLD = 25.0
_MEAN_EXCESS = 12.0
#: It saves time, and samples the same posterior.
_SHORT_CHAIN = ph.MCMC(cycles=20, thin=1)


def _floods(years: Any, shape: float) -> Any:
    """Return the GEV distribution of these years, whose location rises by 0.3 a year."""
    return stats.genextreme(shape, 100 + 0.3 * (years - 2000), 30)


def _trend(
    sample: str,
    size: int,
    shape: float,
    options: dict[str, Any],
    standing: Standing,
    rng: np.random.Generator,
) -> Iterator[Outcome]:
    years = np.arange(_NOW + 1 - size, _NOW + 1)
    floods = pd.Series(_floods(years, shape).rvs(random_state=rng), years)
    fitted = ph.nonstationary(floods, "gev", rng=rng, **options)
    levels = fitted.return_level(PERIODS, {"year": _NOW})
    yield misses(
        sample, "last year's level", levels, _floods(_NOW, shape).isf(1 / PERIODS), standing
    )
    life = _floods(_LIFE, shape)
    true = optimize.brentq(lambda level: life.logcdf(level).sum() - np.log1p(-_RISK), 100, 1e5)
    lifetime = fitted.lifetime_level(_RISK, {"year": _LIFE})
    yield misses(sample, "50-year lifetime level", lifetime, true, standing)


def _scenario(
    title: str, size: int, shape: float, standing: Standing = Standing.DEFAULT, **options: Any
) -> Scenario:
    sample = f"{title}, {size} years"
    trial = partial(_trend, sample, size, shape, options, standing)
    return Scenario(sample, trial, quick_trials=20)


def _peaks(growth: float, rng: np.random.Generator) -> Iterator[Outcome]:
    """Exponential peaks come twice a year, at a rate that grows by this factor in 30 years."""

    def rate(years: Any) -> Any:
        return 2 * growth ** ((np.asarray(years) - 2005) / 30)

    days = pd.date_range("1990-01-01", f"{_NOW}-12-31")
    is_wet = rng.random(len(days)) < rate(days.year) / 365.25
    rain = pd.Series(is_wet * (_THRESHOLD + rng.exponential(_MEAN_EXCESS, len(days))), days)
    peaks = ph.Record(rain).peaks_over_threshold(threshold=_THRESHOLD, separation=0)
    if growth == 1:
        sample = "Peaks, scale by year, 30 years"
        fitted = ph.nonstationary(peaks)
    else:
        sample = "Peaks, rate by year, 30 years"
        fitted = ph.nonstationary(peaks, scale=[], rate=["year"])
    levels = _THRESHOLD + _MEAN_EXCESS * np.log(rate(_NOW) * PERIODS)
    yield misses(sample, "last year's level", fitted.return_level(PERIODS, {"year": _NOW}), levels)
    true = _THRESHOLD + _MEAN_EXCESS * np.log(rate(_LIFE).sum() / -np.log1p(-_RISK))
    lifetime = fitted.lifetime_level(_RISK, {"year": _LIFE})
    yield misses(sample, "50-year lifetime level", lifetime, true)


SCENARIOS = (
    _scenario("GEV with a trend, heavy tail", 30, -0.2),
    _scenario("GEV with a trend, bounded", 60, 0.1),
    _scenario("GEV with a trend, `adjust=False`", 30, 0.1, Standing.OPTIONAL, adjust=False),
    _scenario("GEV with a trend by `bayes`", 40, -0.1, method="bayes", mcmc=_SHORT_CHAIN),
    Scenario("steady rate", partial(_peaks, 1), quick_trials=20),
    Scenario("changing rate", partial(_peaks, 2), quick_trials=20),
)
