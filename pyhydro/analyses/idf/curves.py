"""What every model of IDF curves gives, and the formula i = a / (d + b)^c that sums them up."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.inference.intervals import Interval


class Curves(Protocol):
    """Durations are in minutes, and q is the annual exceedance probability. The arguments are flat
    and of one length. Limits come as two rows."""

    #: The method behind the limits.
    uncertainty: str

    def depths(self, minutes: Array, q: Array) -> Array: ...

    def depth_limits(self, minutes: Array, q: Array, level: float) -> Array: ...

    def chances(self, minutes: Array, depths: Array) -> Array: ...

    def chance_limits(self, minutes: Array, depths: Array, level: float) -> Array: ...


@dataclass(frozen=True, eq=False, repr=False)
class DurationInterval(Interval):
    """An Interval whose first axis runs along its `durations`, in minutes."""

    durations: Any = field(init=False, default=np.nan)

    def __post_init__(self) -> None:
        """Name the labels of the first axis `durations`."""
        object.__setattr__(self, "durations", self.axes["duration"])


_TRIALS = 101
_REFINEMENTS = 4


class Formula(NamedTuple):
    a: float
    b: float
    c: float
    #: The largest relative error in the intensity, over the durations that it was fitted to.
    error: float


def fit_formula(minutes: Array, intensities: Array) -> Formula:
    """By least squares on the logarithm of the intensity. For each b that is a straight line."""
    logs = np.log(intensities)
    trials = (
        np.r_[0, np.geomspace(minutes[0] / 100, minutes[-1], _TRIALS)]
        if len(minutes) > 2
        else np.zeros(1)
    )
    for _ in range(_REFINEMENTS):
        x = np.log(minutes + trials[:, None])
        centred = x - x.mean(axis=1, keepdims=True)
        slopes = centred @ logs / (centred**2).sum(axis=1)
        residuals = logs.mean() + slopes[:, None] * centred - logs
        best = int((residuals**2).sum(axis=1).argmin())
        b = trials[best]
        trials = np.linspace(
            trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)], _TRIALS
        )
    a = np.exp(logs.mean() - slopes[best] * x[best].mean())
    return Formula(
        float(a), float(b), float(-slopes[best]), float(np.abs(np.expm1(residuals[best])).max())
    )
