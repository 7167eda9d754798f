"""What every model of IDF curves gives, and the formula that sums up one curve.

The formula for the intensity i over d minutes is i = a / (d + b)^c. At a given b,

    log(i) = log(a) - c log(d + b)

is a straight line, so only b needs a search.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.inference.intervals import Interval, Values


class Curves(Protocol):
    """A fitted model of the annual maximum depth at any duration.

    Durations are in minutes, and `aep` is the annual exceedance probability. The arguments are
    flat and of one length. Limits come as two rows.
    """

    #: The method behind the limits.
    uncertainty: str

    def depths(self, minutes: Array, aep: Array) -> Array:
        """Return the estimated depth at each duration and annual exceedance probability."""

    def depth_limits(self, minutes: Array, aep: Array, confidence_level: float) -> Array:
        """Return the lower and upper limits of those depths, at this confidence level."""

    def aeps(self, minutes: Array, depths: Array) -> Array:
        """Return the estimated annual exceedance probability of each depth, at its duration."""

    def aep_limits(self, minutes: Array, depths: Array, confidence_level: float) -> Array:
        """Return the lower and upper limits of those probabilities, at this confidence level."""


@dataclass(frozen=True, eq=False, repr=False)
class DurationInterval(Interval[Values]):
    """An Interval whose first axis runs along its `durations`, in minutes."""

    durations: Any = field(init=False, default=np.nan)

    def __post_init__(self) -> None:
        """Name the labels of the first axis `durations`."""
        object.__setattr__(self, "durations", self.axes["duration"])


@dataclass(frozen=True, eq=False, repr=False)
class ChangedClimatePeriods(DurationInterval[Values]):
    """Return periods under a climate factor, beside those that the gauge's own climate gives."""

    climate_factor: float = field(kw_only=True)
    in_gauged_climate: Any = field(kw_only=True)

    def _further_columns(self) -> dict[str, Any]:
        """Return the factor that the estimates include, and the estimates without it."""
        return {
            "climate_factor": self.climate_factor,
            "in_gauged_climate": np.ravel(self.in_gauged_climate),
        }


#: The search for b tries so many values, and then as many again around the best, in so many rounds.
_TRIALS = 101
_ROUNDS = 4
#: Apart from zero, the first round's least b is the shortest duration over this.
_SHORTEST_OVER_LEAST_B = 100


class Formula(NamedTuple):
    """The terms of i = a / (d + b)^c for one return period, with d in minutes."""

    a: float
    b: float
    c: float
    #: The largest relative error in the intensity, over the durations that it was fitted to.
    error: float


def fit_formula(minutes: Array, intensities: Array) -> Formula:
    """Return the formula that fits the logarithms of the intensities, by least squares.

    Two durations cannot settle three terms, so b is then zero. Where the depth is zero, as it is at
    short return periods in a desert, so is every term.
    """
    if not intensities.all():
        return Formula(0.0, 0.0, 0.0, float(intensities.any()))
    log_intensities = np.log(intensities)
    trials = np.zeros(1)
    if len(minutes) > 2:
        least_b = minutes[0] / _SHORTEST_OVER_LEAST_B
        trials = np.append(trials, np.geomspace(least_b, minutes[-1], _TRIALS))
    for _ in range(_ROUNDS):
        log_durations = np.log(minutes + trials[:, None])
        centred = log_durations - log_durations.mean(axis=1, keepdims=True)
        slopes = centred @ log_intensities / (centred**2).sum(axis=1)
        residuals = log_intensities.mean() + slopes[:, None] * centred - log_intensities
        best = int((residuals**2).sum(axis=1).argmin())
        b = trials[best]
        below = trials[max(best - 1, 0)]
        above = trials[min(best + 1, len(trials) - 1)]
        trials = np.linspace(below, above, _TRIALS)
    c = -slopes[best]
    a = np.exp(log_intensities.mean() + c * log_durations[best].mean())
    error = np.abs(np.expm1(residuals[best])).max()
    return Formula(float(a), float(b), float(c), float(error))
