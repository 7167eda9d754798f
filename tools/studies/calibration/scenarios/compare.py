"""`compare` gives the limits and design levels of `fit`, for each distribution that it ranks.

They do not allow for the choice among those distributions. This scenario shows what that costs.
"""

from collections.abc import Iterator

import numpy as np

import pyhydro as ph
from studies.calibration.rivers import gev_with
from studies.calibration.scenario import PERIODS, Outcome, Scenario, Standing, misses

RIVER = gev_with(lcv=0.25, shape=-0.1)


def _first_in_rank(rng: np.random.Generator) -> Iterator[Outcome]:
    comparison = ph.compare(RIVER.rvs(40, rng), test=None, rng=rng)
    levels = next(iter(comparison.fits.values())).return_level(PERIODS)
    truth = RIVER.isf(1 / PERIODS)
    yield misses(
        "40 years of a GEV", "return level of the first in rank", levels, truth, Standing.STRESSED
    )


SCENARIOS = (Scenario("first in rank", _first_in_rank, quick_trials=5),)
