"""Scenarios for `regional`: one growth curve for its levels, and unlike shapes for its design."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy import special, stats

import pyhydro as ph
from pyhydro.base.arguments import Array
from studies.calibration.scenario import (
    PERIODS,
    Outcome,
    Scenario,
    Standing,
    design_outcomes,
    misses,
)

YEARS = np.arange(1980, 2020)
STATIONS = 12
SHORT_YEARS = 10
#: The stations that are judged, by their records. All the others have every year too.
JUDGED = {"40 years": [0, 1], "10 years": [10, 11]}
LOCATION = 100.0
SCALE = 35.0
HEAVY_SCALE = 55.0
MEAN_SHAPE = -0.1
SHAPE_DEVIATION = 0.12
CORRELATION = 0.5


def _scores(rng: np.random.Generator, years: int, stations: int, correlation: float) -> Array:
    """Return normal scores by year and station, with one correlation between any two stations."""
    shared = rng.normal(size=(years, 1))
    apart = rng.normal(size=(years, stations))
    return np.asarray(np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * apart)


def _region(rng: np.random.Generator, shapes: Array, correlation: float) -> ph.Region:
    """Return the analysis of stations with these shapes, whose normal scores are correlated."""
    scores = _scores(rng, len(YEARS), STATIONS, correlation)
    floods = np.array(stats.genextreme.ppf(special.ndtr(scores), shapes, LOCATION, SCALE))
    floods[:-SHORT_YEARS, JUDGED["10 years"]] = np.nan
    return ph.regional(pd.DataFrame(floods, YEARS), rng=rng)


def _label(correlation: float) -> str:
    """Return the words for stations with this correlation."""
    return "correlated" if correlation else "independent"


def one_curve(rng: np.random.Generator, correlation: float) -> Iterator[Outcome]:
    """Yield the misses of the index flood method, in a homogeneous region."""
    region = _region(rng, np.full(STATIONS, MEAN_SHAPE), correlation)
    levels = stats.genextreme.isf(1 / PERIODS, MEAN_SHAPE, LOCATION, SCALE)
    mean = float(stats.genextreme.mean(MEAN_SHAPE, LOCATION, SCALE))
    label = _label(correlation)
    # A summary takes the measured correlation, and the methods take none unless it is given.
    used = max(region.correlation, 0) if correlation else 0
    growth = region.growth_curve(PERIODS, correlation=used)
    yield misses(f"12 stations, {label}", "growth curve", growth, levels / mean)
    for record, stations in JUDGED.items():
        gauged = region.return_level(PERIODS, correlation=used, at=stations)
        yield misses(f"{record}, {label}", "return level", gauged, levels)
    ungauged = region.return_level(PERIODS, correlation=used, index_flood=mean)
    yield misses(f"true index flood, {label}", "return level", ungauged, levels)
    if correlation:
        sample = "12 stations, correlation ignored"
        growth = region.growth_curve(PERIODS)
        yield misses(sample, "growth curve", growth, levels / mean, Standing.STRESSED)


def unlike_shapes(rng: np.random.Generator, correlation: float) -> Iterator[Outcome]:
    """Yield the outcomes of the design levels, where the stations' shapes are normal."""
    shapes = rng.normal(MEAN_SHAPE, SHAPE_DEVIATION, STATIONS)
    region = _region(rng, shapes, correlation)
    for record, stations in JUDGED.items():
        floods = stats.genextreme(shapes[stations, None], LOCATION, SCALE)
        design = region.design_level(PERIODS, at=stations)
        sample = f"{record}, {_label(correlation)}, shapes vary"
        yield from design_outcomes(sample, design, floods.isf(1 / PERIODS), floods.sf)


def low_flows(rng: np.random.Generator) -> Iterator[Outcome]:
    """Yield the misses of the growth curve of independent stations with Weibull minima."""
    flows = stats.weibull_min(2.0, scale=SCALE)
    minima = flows.rvs((STATIONS, 25), random_state=rng)
    growth = ph.regional(minima, extreme="low", rng=rng).growth_curve(PERIODS)
    truth = flows.ppf(1 / PERIODS) / flows.mean()
    yield misses("12 stations, 25 years of minima", "growth curve", growth, truth)


def heavy_curve(
    rng: np.random.Generator, shape: float, stations: int, years: int, correlation: float
) -> Iterator[Outcome]:
    """Yield the misses of the growth curve of a homogeneous region with a heavy tail."""
    floods = stats.genextreme(shape, LOCATION, HEAVY_SCALE)
    maxima = floods.ppf(special.ndtr(_scores(rng, years, stations, correlation)))
    region = ph.regional(pd.DataFrame(maxima, YEARS[:years]), rng=rng)
    used = max(region.correlation, 0) if correlation else 0
    growth = region.growth_curve(PERIODS, correlation=used)
    sample = f"{stations} stations, {years} years, {_label(correlation)}, shape {shape}"
    yield misses(sample, "growth curve", growth, floods.isf(1 / PERIODS) / floods.mean())


def _first_design_levels(rng: np.random.Generator, maxima: Array) -> ph.Interval:
    """Return the design levels of the first two stations, which need no simulated regions."""
    return ph.regional(maxima, n_sim=20, rng=rng).design_level(PERIODS, at=[0, 1])


def heavy_shapes(rng: np.random.Generator) -> Iterator[Outcome]:
    """Yield the outcomes of the design levels where tails are heavy, and no flood is near zero."""
    shapes = rng.normal(-0.45, 0.1, (15, 1))
    maxima = stats.genextreme(shapes, LOCATION, 40).rvs((15, 20), random_state=rng)
    floods = stats.genextreme(shapes[:2], LOCATION, 40)
    design = _first_design_levels(rng, maxima)
    sample = "20 years, shapes near -0.45"
    yield from design_outcomes(sample, design, floods.isf(1 / PERIODS), floods.sf)


def dry_rivers(rng: np.random.Generator) -> Iterator[Outcome]:
    """Yield the outcomes of the design levels for Weibull floods, many of which are near zero."""
    floods = stats.weibull_min(0.85, scale=LOCATION)
    design = _first_design_levels(rng, floods.rvs((15, 20), random_state=rng))
    truth = floods.isf(1 / PERIODS)
    yield from design_outcomes("20 years, dry rivers", design, truth, floods.sf, Standing.STRESSED)


SCENARIOS = (
    Scenario("independent", partial(one_curve, correlation=0), quick_trials=40),
    Scenario("correlated", partial(one_curve, correlation=CORRELATION), quick_trials=30),
    Scenario("low flows", low_flows, quick_trials=40),
    Scenario("independent shapes", partial(unlike_shapes, correlation=0), quick_trials=20),
    Scenario("correlated shapes", partial(unlike_shapes, correlation=CORRELATION), quick_trials=20),
    Scenario(
        "heavy curve",
        partial(heavy_curve, shape=-0.3, stations=12, years=30, correlation=CORRELATION),
        quick_trials=20,
    ),
    Scenario(
        "very heavy curve",
        partial(heavy_curve, shape=-0.4, stations=10, years=25, correlation=0),
        quick_trials=20,
    ),
    Scenario("heavy shapes", heavy_shapes, quick_trials=20),
    Scenario("dry rivers", dry_rivers, quick_trials=20),
)
