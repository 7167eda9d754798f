"""The formula i = a / (d + b)^c, which drainage manuals and programs take."""

from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array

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
