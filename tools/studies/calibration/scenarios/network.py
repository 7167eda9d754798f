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
YEARS = np.arange(1980, 2020)
SHORT_YEARS = 10
#: The rows of each kind of site.
GAUGED = slice(0, 30)
SHORT = slice(30, 34)
UNGAUGED = slice(34, 40)
SITES = UNGAUGED.stop


class Field(NamedTuple):
    """A normal variable with an exponential covariance in space, and a part of each site's own."""

    sill: float
    range_km: float
    nugget: float

    def draw(self, rng: np.random.Generator, distances: Array, *count: int) -> Array:
        """Return values of the variable with a mean of zero. The sites run along the last axis."""
        covariance = self.sill * np.exp(-distances / self.range_km) + self.nugget * np.eye(SITES)
        return rng.normal(size=(*count, SITES)) @ np.linalg.cholesky(covariance).T


STORMS = Field(sill=0.75, range_km=250, nugget=0.25)
LOG_MEDIAN = Field(sill=0.15, range_km=120, nugget=0.01)
LOG_RATIO = Field(sill=0.05, range_km=120, nugget=0.02)
SHAPE = Field(sill=0.006, range_km=120, nugget=0.004)
MEAN_RATIO = 0.31
MEAN_SHAPE = -0.1


def _outcomes(
    rng: np.random.Generator, curves_vary: bool, label: str, standing: Standing
) -> Iterator[Outcome]:
    """Yield the outcomes at each kind of site of one simulated network."""
    positions = rng.uniform(0, WIDTH_KM, (SITES, 2))
    distances = cdist(positions, positions)
    areas = np.exp(rng.uniform(3.5, 7.5, SITES))
    medians = areas**0.8 * np.exp(LOG_MEDIAN.draw(rng, distances))
    scales = medians * MEAN_RATIO * np.exp(curves_vary * LOG_RATIO.draw(rng, distances))
    shapes = MEAN_SHAPE + curves_vary * SHAPE.draw(rng, distances)
    locations = medians - scales * stats.genextreme.median(shapes)
    parameters = np.array([shapes, locations, scales])[..., None]

    scores = STORMS.draw(rng, distances, len(YEARS)).T
    floods = np.maximum(stats.genextreme.ppf(special.ndtr(scores), *parameters), 0)
    for record in floods[SHORT]:
        first = rng.integers(len(YEARS) - SHORT_YEARS + 1)
        record[:first] = record[first + SHORT_YEARS :] = np.nan
    sites = pd.DataFrame(positions, columns=["x", "y"]).assign(area=areas)
    network = ph.network(pd.DataFrame(floods[: SHORT.stop].T, YEARS), sites, log="area", rng=rng)

    # A design level has the limits of the return level.
    design = network.design_level(PERIODS)
    missed = misses(label, "", design, stats.genextreme.isf(1 / PERIODS, *parameters))
    assert missed.below is not None
    assert missed.above is not None
    exceeded = np.array(stats.genextreme.sf(design.estimate, *parameters))
    for kind, rows in (("40 years", GAUGED), ("10 years", SHORT), ("no gauge", UNGAUGED)):
        sample = f"{kind}, {label}"
        yield Outcome(sample, "return level", standing, missed.below[rows], missed.above[rows])
        yield Outcome(sample, "design level", standing, exceeded=exceeded[rows])


def varying_curves(rng: np.random.Generator) -> Iterator[Outcome]:
    """Yield the outcomes where all three parameters vary among the sites, as the model says."""
    return _outcomes(rng, True, "growth curves vary", Standing.DEFAULT)


def one_curve(rng: np.random.Generator) -> Iterator[Outcome]:
    """Yield the outcomes where only the median varies, which is at the edge of the model."""
    return _outcomes(rng, False, "one growth curve", Standing.DEFAULT)


SCENARIOS = (
    Scenario("varying curves", varying_curves, quick_trials=15),
    Scenario("one curve", one_curve, quick_trials=15),
)
