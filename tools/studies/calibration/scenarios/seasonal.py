"""Scenarios for `seasonal`: seasons that are alike, and seasons of which one rules the tail.

To save time, the limits take 1,000 random draws. The default takes more from the same distribution.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd
from scipy import optimize

import pyhydro as ph
from pyhydro.base.arguments import Array
from studies.calibration.rivers import river_from_prior
from studies.calibration.scenario import (
    PERIODS,
    Outcome,
    Scenario,
    Standing,
    design_outcomes,
    misses,
)

LIKE = ph.distribution("gumbel", location=100, scale=25)
MELT = ph.distribution("gumbel", location=100, scale=12)
RAIN = ph.distribution("gev", location=50, scale=35, shape=-0.1)
YEARS = 30


def _tail_probability(seasons: Sequence[ph.Distribution], levels: Array | float) -> Array:
    return np.asarray(1 - np.array([season.cdf(levels) for season in seasons]).prod(axis=0))


def _true_levels(seasons: Sequence[ph.Distribution]) -> list[float]:
    def excess(level: float, period: float) -> float:
        return float(_tail_probability(seasons, level)) - 1 / period

    return [optimize.brentq(excess, 0, 1e5, args=(period,)) for period in PERIODS]


def _maxima(seasons: Sequence[ph.Distribution], rng: np.random.Generator) -> pd.DataFrame:
    columns = {f"season {i}": season.rvs(YEARS, rng) for i, season in enumerate(seasons)}
    return pd.DataFrame(columns, index=range(1990, 1990 + YEARS))


def _return_levels(
    sample: str, seasons: Sequence[ph.Distribution], rng: np.random.Generator
) -> Iterator[Outcome]:
    levels = ph.seasonal(_maxima(seasons, rng), n_sim=1000, rng=rng).return_level(PERIODS)
    yield misses(sample, "return level", levels, _true_levels(seasons))


def _melt_and_rain(rng: np.random.Generator) -> Iterator[Outcome]:
    """Yield the design levels of two seasons, and those of one distribution for the whole year."""
    seasons = MELT, RAIN
    truth = _true_levels(seasons)
    tail = partial(_tail_probability, seasons)
    maxima = _maxima(seasons, rng)
    design = ph.seasonal(maxima, uncertainty="none").design_level(PERIODS)
    yield from design_outcomes("melt and rain", design, truth, tail, Standing.STRESSED)
    design = ph.fit(maxima.max(axis=1), uncertainty="none").design_level(PERIODS)
    yield from design_outcomes("melt and rain, by `fit`", design, truth, tail, Standing.STRESSED)


def _by_likelihood(rng: np.random.Generator) -> Iterator[Outcome]:
    seasons = MELT, RAIN
    levels = ph.seasonal(_maxima(seasons, rng), method="ml", n_sim=400, rng=rng).return_level(
        PERIODS
    )
    quantity = "return level, `ml` with `pboot`"
    yield misses("melt and rain", quantity, levels, _true_levels(seasons), Standing.OPTIONAL)


def _from_the_prior(rng: np.random.Generator) -> Iterator[Outcome]:
    seasons = river_from_prior(rng, 0.2), river_from_prior(rng, 0.25, mean=90)
    design = ph.seasonal(_maxima(seasons, rng), uncertainty="none").design_level(PERIODS)
    tail = partial(_tail_probability, seasons)
    yield from design_outcomes("two seasons from the prior", design, _true_levels(seasons), tail)


SCENARIOS = (
    Scenario("two like", partial(_return_levels, "two like seasons", [LIKE] * 2), quick_trials=40),
    Scenario(
        "four like", partial(_return_levels, "four like seasons", [LIKE] * 4), quick_trials=100
    ),
    Scenario("unlike", partial(_return_levels, "melt and rain", [MELT, RAIN]), quick_trials=40),
    Scenario("likelihood", _by_likelihood, quick_trials=5),
    Scenario("unlike design", _melt_and_rain, quick_trials=5),
    Scenario("prior", _from_the_prior, quick_trials=20),
)
