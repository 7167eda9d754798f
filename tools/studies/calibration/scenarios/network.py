"""Scenarios for `network`: gauges that share their storms, with sites of ten years or none."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special, stats
from scipy.spatial.distance import cdist

import pyhydro as ph
from pyhydro.base.arguments import Array
from studies.calibration.scenario import PERIODS, Outcome, Scenario, Standing, misses

WIDTH_KM = 300
FIRST_YEAR = 1980
SHORT_YEARS = 10


class Layout(NamedTuple):
    """How many years a network has, and how many sites of each kind."""

    years: int
    gauged: int
    short: int
    ungauged: int


LONG_RECORDS = Layout(years=40, gauged=30, short=4, ungauged=6)
SHORT_RECORDS = Layout(years=12, gauged=20, short=0, ungauged=4)


class Field(NamedTuple):
    """A normal variable with an exponential covariance in space, and a part of each site's own."""

    sill: float
    range_km: float
    nugget: float

    def draw(self, rng: np.random.Generator, distances: Array, *count: int) -> Array:
        """Return values of the variable with a mean of zero. The sites run along the last axis."""
        sites = len(distances)
        covariance = self.sill * np.exp(-distances / self.range_km) + self.nugget * np.eye(sites)
        return rng.normal(size=(*count, sites)) @ np.linalg.cholesky(covariance).T


STORMS = Field(sill=0.75, range_km=250, nugget=0.25)
LOG_MEDIAN = Field(sill=0.15, range_km=120, nugget=0.01)
LOG_RATIO = Field(sill=0.05, range_km=120, nugget=0.02)
SHAPE = Field(sill=0.006, range_km=120, nugget=0.004)
MEAN_RATIO = 0.31
MEAN_SHAPE = -0.1


def _outcomes(
    rng: np.random.Generator, layout: Layout, curves_vary: bool, label: str
) -> Iterator[Outcome]:
    """Yield the outcomes at each kind of site of one simulated network."""
    years = FIRST_YEAR + np.arange(layout.years)
    gauged = slice(0, layout.gauged)
    short = slice(gauged.stop, gauged.stop + layout.short)
    ungauged = slice(short.stop, short.stop + layout.ungauged)
    positions = rng.uniform(0, WIDTH_KM, (ungauged.stop, 2))
    distances = cdist(positions, positions)
    areas = np.exp(rng.uniform(3.5, 7.5, len(positions)))
    medians = areas**0.8 * np.exp(LOG_MEDIAN.draw(rng, distances))
    scales = medians * MEAN_RATIO * np.exp(curves_vary * LOG_RATIO.draw(rng, distances))
    shapes = MEAN_SHAPE + curves_vary * SHAPE.draw(rng, distances)
    locations = medians - scales * stats.genextreme.median(shapes)
    parameters = np.array([shapes, locations, scales])[..., None]

    scores = STORMS.draw(rng, distances, layout.years).T
    floods = np.maximum(stats.genextreme.ppf(special.ndtr(scores), *parameters), 0)
    for record in floods[short]:
        first = rng.integers(layout.years - SHORT_YEARS + 1)
        record[:first] = record[first + SHORT_YEARS :] = np.nan
    sites = pd.DataFrame(positions, columns=["x", "y"]).assign(area=areas)
    network = ph.network(pd.DataFrame(floods[: short.stop].T, years), sites, log="area", rng=rng)

    # A design level has the limits of the return level.
    design = network.design_level(PERIODS)
    missed = misses(label, "", design, stats.genextreme.isf(1 / PERIODS, *parameters))
    assert missed.below is not None
    assert missed.above is not None
    exceeded = np.array(stats.genextreme.sf(design.estimate, *parameters))
    standing = Standing.DEFAULT
    kinds = {f"{layout.years} years": gauged, "10 years": short, "no gauge": ungauged}
    for kind, rows in kinds.items():
        if rows.start == rows.stop:
            continue
        sample = f"{kind}, {label}"
        yield Outcome(sample, "return level", standing, missed.below[rows], missed.above[rows])
        yield Outcome(sample, "design level", standing, exceeded=exceeded[rows])


def varying_curves(rng: np.random.Generator) -> Iterator[Outcome]:
    """Yield the outcomes where all three parameters vary among the sites, as the model says."""
    return _outcomes(rng, LONG_RECORDS, True, "growth curves vary")


def one_curve(rng: np.random.Generator) -> Iterator[Outcome]:
    """Yield the outcomes where only the median varies, which is at the edge of the model."""
    return _outcomes(rng, LONG_RECORDS, False, "one growth curve")


def short_records(rng: np.random.Generator) -> Iterator[Outcome]:
    """Yield the outcomes where the curves vary, and no gauge has more than the same few years."""
    return _outcomes(rng, SHORT_RECORDS, True, "20 short records")


SCENARIOS = (
    Scenario("varying curves", varying_curves, quick_trials=15),
    Scenario("one curve", one_curve, quick_trials=15),
    Scenario("short records", short_records, quick_trials=15),
)
