"""Scenarios for `idf`: 30 years of nine durations, which go together as real ones do."""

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

MINUTES = np.array([5, 10, 15, 30, 60, 120, 360, 720, 1440])
JUDGED = {"5 minutes": 5, "24 hours": 1440}
_APART = np.abs(np.subtract.outer(np.log(MINUTES), np.log(MINUTES)))
_CORRELATION_ROOT = np.linalg.cholesky(np.exp(-((_APART / 4) ** 1.4)))


def _depths(shape: float, minutes: Array | int) -> "stats.distributions.rv_frozen":
    """Return the true distribution of the annual maximum depth, in mm, over these durations."""
    ratio = (minutes + 6) / 66
    hours = minutes / 60
    return stats.genextreme(shape, 17 * ratio**-0.68 * hours, 5.5 * ratio**-0.72 * hours)


def _maxima(shape: float, years: int, rng: np.random.Generator) -> pd.DataFrame:
    scores = rng.normal(size=(years, len(MINUTES))) @ _CORRELATION_ROOT.T
    depths = _depths(shape, MINUTES).ppf(special.ndtr(scores))
    return pd.DataFrame(depths.clip(0.01), columns=MINUTES)


def _from_prior(years: int, rng: np.random.Generator) -> Iterator[Outcome]:
    shape = rng.normal(-0.12, 0.07)
    curves = ph.idf(_maxima(shape, years, rng))
    for duration, minutes in JUDGED.items():
        sample = f"{years} years, {duration}"
        true = _depths(shape, minutes)
        depths = true.isf(1 / PERIODS)
        design = curves.design_depth(minutes, PERIODS)
        _, exceedance = design_outcomes(sample, design, depths, true.sf)
        yield misses(sample, "depth", curves.depth(minutes, PERIODS), depths)
        yield exceedance
        storms = curves.return_period([minutes] * len(PERIODS), depths)
        yield misses(sample, "return period", storms, PERIODS)


def _other_models(rng: np.random.Generator) -> Iterator[Outcome]:
    depths = ph.idf(_maxima(-0.1, 30, rng), model="ml").depth(60, PERIODS)
    truth = _depths(-0.1, 60).isf(1 / PERIODS)
    yield misses("30 years, 1 hour, shape -0.1", "depth, `ml`", depths, truth, Standing.OPTIONAL)
    depths = ph.idf(_maxima(0, 30, rng), model="gumbel").depth(60, PERIODS)
    truth = _depths(0, 60).isf(1 / PERIODS)
    yield misses("30 years, 1 hour, shape 0", "depth, `gumbel`", depths, truth, Standing.PRESCRIBED)


def _far_from_prior(rng: np.random.Generator) -> Iterator[Outcome]:
    for shape in (0.0, -0.25):
        design = ph.idf(_maxima(shape, 30, rng)).design_depth(60, PERIODS)
        true = _depths(shape, 60)
        sample = f"30 years, 1 hour, shape {shape:g}"
        yield from design_outcomes(
            sample, design, true.isf(1 / PERIODS), true.sf, Standing.STRESSED
        )


SCENARIOS = (
    Scenario("short", partial(_from_prior, 15), quick_trials=30),
    Scenario("long", partial(_from_prior, 40), quick_trials=30),
    Scenario("other models", _other_models, quick_trials=5),
    Scenario("far from the prior", _far_from_prior, quick_trials=5),
)
