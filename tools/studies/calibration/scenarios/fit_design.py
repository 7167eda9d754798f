"""Scenarios for the design level of `fit`: rivers from its prior, and rivers far out in it."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

import pyhydro as ph
from pyhydro.base.arguments import Array
from studies.calibration.rivers import gev_with, river_from_prior
from studies.calibration.scenario import PERIODS, Outcome, Scenario, Standing, design_outcomes

HUMID = 0.2
DRY = 0.45
_AEPS = 1 / PERIODS


def _of_floods(
    sample: str, fit: ph.Fit, river: ph.Distribution, standing: Standing = Standing.DEFAULT
) -> list[Outcome]:
    return design_outcomes(sample, fit.design_level(PERIODS), river.isf(_AEPS), river.sf, standing)


def _floods(river: ph.Distribution, years: int, rng: np.random.Generator) -> Array:
    """Return annual floods. The few that the GEV puts below zero are dry years."""
    return np.maximum(river.rvs(years, rng), 0)


def _from_prior(lcv: float, years: int, rng: np.random.Generator) -> list[Outcome]:
    river = river_from_prior(rng, lcv)
    fit = ph.fit(_floods(river, years, rng), "gev", uncertainty="none")
    return _of_floods(f"{years} years, L-CV {lcv}", fit, river)


def _far_from_prior(shape: float, rng: np.random.Generator) -> list[Outcome]:
    river = gev_with(HUMID, shape)
    fit = ph.fit(_floods(river, 20, rng), "gev", uncertainty="none")
    return _of_floods(f"20 years, L-CV {HUMID}, shape {shape}", fit, river, Standing.STRESSED)


def _stages(rng: np.random.Generator) -> list[Outcome]:
    river = ph.distribution("gev", location=4, scale=0.3, shape=rng.normal(-0.05, 0.2))
    fit = ph.fit(ph.Record(_by_year(river.rvs(30, rng)), "m"), "gev", uncertainty="none")
    return _of_floods("30 years of stages", fit, river)


def _by_year(values: Array | float) -> pd.Series:
    return pd.Series(values, range(2020 - np.size(values), 2020))


def _with_history(rng: np.random.Generator) -> list[Outcome]:
    river = river_from_prior(rng, 0.35)
    threshold = float(river.isf(0.02))
    earlier = _floods(river, 100, rng)
    known = earlier[earlier >= threshold]
    sample = ph.Censored.from_history(_floods(river, 30, rng), 100, threshold, known)
    fit = ph.fit(sample, "gev", uncertainty="none")
    return _of_floods("30 years and a history, L-CV 0.35", fit, river)


def _with_zeros(rng: np.random.Generator) -> list[Outcome]:
    wet = 0.8
    river = river_from_prior(rng, 0.35)
    floods = _floods(river, 40, rng) * (rng.random(40) < wet)
    design = ph.fit(floods, "gev", uncertainty="none").design_level(PERIODS)
    truth = river.isf(_AEPS / wet)
    return design_outcomes("40 years, a fifth dry", design, truth, lambda x: wet * river.sf(x))


def _peaks(rng: np.random.Generator) -> list[Outcome]:
    """Return the outcomes for peaks whose annual maxima are those of a river from the prior."""
    rate = 3
    years = 20
    annual = river_from_prior(rng, HUMID)
    location, scale, shape = annual.params.values()
    threshold = location + scale * (1 - rate**shape) / shape
    peaks = ph.distribution("gpd3", location=threshold, scale=scale * rate**shape, shape=shape)
    count = rng.poisson(rate * years)
    fit = ph.fit(
        peaks.rvs(count, rng),
        "gpd3",
        uncertainty="none",
        fixed={"location": threshold},
        events_per_year=count / years,
    )
    design = fit.design_level(PERIODS)
    truth = peaks.isf(_AEPS / rate)
    return design_outcomes("3 peaks a year, 20 years", design, truth, lambda x: rate * peaks.sf(x))


def _low_flows(rng: np.random.Generator) -> Iterator[Outcome]:
    shape = float(np.clip(rng.normal(0.35, 0.25), -0.5, 0.95))
    river = ph.distribution("gev_min", location=100, scale=5, shape=shape)
    fit = ph.fit(river.rvs(30, rng), "gev_min", uncertainty="none", extreme="low")
    design = fit.design_level(PERIODS)
    yield from design_outcomes("30 years of minima", design, river.ppf(_AEPS), river.cdf)


DESIGN_SCENARIOS = (
    Scenario("design, humid", partial(_from_prior, HUMID, 20), 2000),
    Scenario("design, dry", partial(_from_prior, DRY, 20), 2000),
    Scenario("design, dry and long", partial(_from_prior, DRY, 60), 2000),
    Scenario("design, stages", _stages),
    Scenario("design, history", _with_history),
    Scenario("design, zeros", _with_zeros),
    Scenario("design, peaks", _peaks),
    Scenario("design, minima", _low_flows),
    Scenario("design, light tail", partial(_far_from_prior, 0.2), quick_trials=5),
    Scenario("design, heavy tail", partial(_far_from_prior, -0.4), quick_trials=5),
)
