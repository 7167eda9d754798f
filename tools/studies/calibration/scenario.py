"""What an analysis supplies to the study: scenarios, each of whose trials gives some outcomes."""

import importlib
from collections.abc import Callable, Iterable
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import pyhydro as ph
from pyhydro.base.arguments import Array

PERIODS = np.array([2.0, 10.0, 100.0])
TRIALS = 1000


class Standing(StrEnum):
    """What is asked of a row."""

    #: The analysis gives this by default, and its model is true. The target applies.
    DEFAULT = "default"
    #: A guideline or an old program prescribes the method.
    PRESCRIBED = "prescribed"
    #: The user has to ask for the method.
    OPTIONAL = "optional"
    #: The data break the model or lie far out in its prior, to show what that costs.
    STRESSED = "stressed"


class Outcome(NamedTuple):
    """One trial's part in one row of the table.

    The last axis of each array runs over the `PERIODS`, or has one element for a quantity that has
    no return period. Any axis before it runs over sites or durations, which are averaged.
    """

    sample: str
    quantity: str
    standing: Standing
    #: Whether the truth lies below the lower limit, and above the upper. NaN where there is none.
    below: Array | None = None
    above: Array | None = None
    #: For a design level, its true probability of being exceeded in a year.
    exceeded: Array | None = None


def misses(
    sample: str,
    quantity: str,
    interval: ph.Interval,
    truth: ArrayLike,
    standing: Standing = Standing.DEFAULT,
) -> Outcome:
    """Return on which side, if any, the 90% interval misses the truth."""
    lower, upper, true = np.atleast_1d(interval.lower, interval.upper, truth)
    failed = np.isnan(lower) | np.isnan(upper)
    below = np.where(failed, np.nan, true < lower)
    above = np.where(failed, np.nan, true > upper)
    return Outcome(sample, quantity, standing, below, above)


def design_outcomes(
    sample: str,
    design: ph.Interval,
    truth: ArrayLike,
    tail_probability: Callable[[Array], ArrayLike],
    standing: Standing = Standing.DEFAULT,
) -> list[Outcome]:
    """Return the misses of a design level's limits, and its true chance of being exceeded."""
    exceeded = np.asarray(tail_probability(np.asarray(design.estimate)), dtype=float)
    return [
        misses(sample, "limits of the design level", design, truth, standing),
        Outcome(sample, "design level", standing, exceeded=exceeded),
    ]


class Scenario(NamedTuple):
    """One way to simulate data, with the analyses of them that give some rows."""

    name: str
    trial: Callable[[np.random.Generator], Iterable[Outcome]]
    trials: int = TRIALS
    #: The trials of the short run that tests make, which should take about two seconds.
    quick_trials: int = 60


def scenarios_of(analysis: str) -> tuple[Scenario, ...]:
    """Return the scenarios of a registered analysis. One that has no module here is an error."""
    module = importlib.import_module(f"studies.calibration.scenarios.{analysis}")
    return tuple(module.SCENARIOS)
