"""The default prior of a design level's shape, which follows the river's variability.

Rivers whose floods vary more have heavier tails. With t the L-CV of the annual maxima, l2 / l1,
the GEV's shape has the prior

    normal(-0.05 - 0.65 max(t - 0.2, 0), 0.15).

The L-CV depends on the zero. Where that is arbitrary, as for a stage, the prior is a fixed one.
"""

from typing import NamedTuple

import numpy as np

from pyhydro import priors
from pyhydro.base.arguments import Array
from pyhydro.inference.sample import Sample
from pyhydro.priors import Prior

#: For maxima that have no L-CV.
ARBITRARY_ZERO = priors.normal(-0.05, 0.2)
#: A low flow is bounded below, like a Weibull law. This spans Weibull shapes from about 1.2 up.
LOW_FLOWS = priors.normal(0.35, 0.25)

#: The prior's mean is this shape up to this L-CV, and then falls with this slope.
_HUMID_SHAPE = -0.05
_HUMID_LCV = 0.2
_SHAPE_PER_LCV = -0.65
_SHAPE_DEVIATION = 0.15

_MOST_REDISTRIBUTIONS = 200
_SETTLED_PROBABILITY = 1e-10


class _Empirical(NamedTuple):
    """A discrete distribution."""

    #: In rising order.
    values: Array
    probabilities: Array


def _stand_ins(sample: Sample, known: Array) -> Array:
    """Return a value for each censoring interval that holds none of the sorted `known` values."""
    lower, upper = sample.intervals.T
    is_empty = np.searchsorted(known, lower) == np.searchsorted(known, upper, "right")
    middles = (np.maximum(lower, 0) + upper) / 2
    return np.asarray(np.where(np.isinf(upper), lower, middles)[is_empty])


def _empirical_distribution(sample: Sample, with_zeros: bool) -> _Empirical:
    """Return Turnbull's self-consistent estimate of the distribution of the values.

    Each censored observation is shared among the values in its interval, in proportion to their
    probabilities. For a history, that is the usual weighting of the floods under its threshold.
    """
    known = np.concatenate([np.zeros(sample.zeros if with_zeros else 0), sample.exact])
    if not sample.weights.size:
        return _Empirical(known, np.full(len(known), 1 / len(known)))
    values = np.union1d(known, _stand_ins(sample, known))
    counts = np.bincount(np.searchsorted(values, known), minlength=len(values))
    weights = sample.weights if with_zeros else sample.fitted_weights
    first = np.searchsorted(values, sample.intervals[:, 0])
    after_last = np.searchsorted(values, sample.intervals[:, 1], "right")
    # A year under a threshold did not have a flood that reached it.
    is_bound = np.isneginf(sample.intervals[:, 0])
    before_bound = np.searchsorted(values, sample.intervals[:, 1])
    after_last = np.where(is_bound & (before_bound > first), before_bound, after_last)
    probabilities = np.maximum(counts, 1) / np.maximum(counts, 1).sum()
    for _ in range(_MOST_REDISTRIBUTIONS):
        below = np.concatenate([[0.0], probabilities.cumsum()])
        density = weights / (below[after_last] - below[first])
        entering = np.bincount(first, density, len(below))
        leaving = np.bincount(after_last, density, len(below))
        shared = probabilities * (entering - leaving).cumsum()[:-1]
        updated = (counts + shared) / (counts.sum() + weights.sum())
        change = np.abs(updated - probabilities).max()
        probabilities = updated
        if change < _SETTLED_PROBABILITY:
            break
    return _Empirical(values, probabilities)


def annual_lcv(sample: Sample, with_zeros: bool = True) -> float | None:
    """Return the L-CV of the annual maxima, or None for minima and where the zero is arbitrary.

    For peaks it is that of the annual maxima that they give at a Poisson rate, in which a year
    without a peak counts as the least of them. Zeros that were split off count only `with_zeros`.
    """
    description = sample.description
    if sample.extreme == "low" or not description.has_floor or description.threshold == 0:
        return None
    if not sample.exact.size and not sample.weights.size:
        return None
    values, probabilities = _empirical_distribution(sample, with_zeros)
    if values[0] < 0 or values[-1] <= 0:
        return None
    non_exceedance = probabilities.cumsum()[:-1]
    if sample.kind == "peaks":
        non_exceedance = np.exp(-sample.events_per_year * (1 - non_exceedance))
    gaps = np.diff(values)
    mean = values[0] + gaps @ (1 - non_exceedance)
    lscale = gaps @ (non_exceedance * (1 - non_exceedance))
    # This factor gives the unbiased l2. A year that is only bounded on one side does not count.
    bounded = sample.weights[np.isfinite(sample.intervals).all(axis=1)].sum()
    count = max(len(sample.exact) + with_zeros * sample.zeros + bounded, 2)
    return float(lscale / mean * count / (count - 1))


def default_prior(sample: Sample, are_excesses: bool = False) -> Prior:
    """Return the default prior of the reference shape, for the values that are not split off.

    Peaks that `are_excesses` over their threshold have lost the river's zero.
    """
    if sample.extreme == "low":
        return LOW_FLOWS
    lcv = None if are_excesses else annual_lcv(sample, with_zeros=False)
    if lcv is None:
        return ARBITRARY_ZERO
    mean = _HUMID_SHAPE + _SHAPE_PER_LCV * max(lcv - _HUMID_LCV, 0)
    return priors.normal(mean, _SHAPE_DEVIATION)
