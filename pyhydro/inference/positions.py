"""Plotting positions: the empirical probabilities of a sample."""

from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, choice
from pyhydro.base.errors import DataError
from pyhydro.base.messages import warn_of
from pyhydro.base.missing import code_doubts
from pyhydro.inference.sample import Sample, prepare
from pyhydro.records.door import SampleLike

# The constant a of (rank - a)/(n + 1 - 2a).
_FORMULAS = {
    "hazen": 0.5,
    "weibull": 0.0,
    "chegodayev": 0.3,
    "benard": 0.3,
    "median": 0.3175,
    "blom": 0.375,
    "cunnane": 0.4,
    "gringorten": 0.44,
}


class Positions(NamedTuple):
    """The exact values in rising order, with their non-exceedance and their return periods."""

    values: Array
    probability: Array
    return_period: Array


def _spread(n: int, a: float) -> Array:
    return (np.arange(1, n + 1) - a) / (n + 1 - 2 * a)


def spread_positions(n: int, formula: str) -> Array:
    return _spread(n, _FORMULAS[formula])


def _under_thresholds(x: Array, thresholds: Array, counts: Array, a: float) -> Array:
    """Hirsch and Stedinger (1987), where counts[i] observations lie below thresholds[i]."""
    probability = np.empty(len(x))
    top = 1.0
    high = len(x)
    for threshold in np.unique(thresholds)[::-1]:
        low = int(np.searchsorted(x, threshold))
        below = low + counts[thresholds <= threshold].sum()
        bottom = top * below / (below + high - low)
        probability[low:high] = bottom + (top - bottom) * _spread(high - low, a)
        top = bottom
        high = low
    probability[:high] = top * _spread(high, a)
    return probability


def positions_of(sample: Sample, formula: str = "hazen") -> Positions:
    a = _FORMULAS[choice(formula, "formula", _FORMULAS)]
    x = np.concatenate([np.zeros(sample.zeros), sample.exact])
    (lower, upper) = sample.intervals.T
    counts = sample.weights
    below = np.isinf(lower)
    above = np.isinf(upper)
    if (below.any() and above.any()) or not (below | above).all():
        # An interval ranks as its middle, and a value above a bound as the bound itself.
        ranked = np.where(above, lower, (lower + upper) / 2)[~below]
        stand_ins = np.repeat(ranked, counts[~below].astype(int))
        order = np.argsort(np.concatenate([x, stand_ins]), kind="stable")
        pooled = np.concatenate([x, stand_ins])[order]
        probability = _under_thresholds(pooled, upper[below], counts[below], a)[order < len(x)]
    elif above.any():
        probability = 1 - _under_thresholds(-x[::-1], -lower, counts, a)[::-1]
    else:
        probability = _under_thresholds(x, upper, counts, a)
    tail = 1 - probability if sample.extreme == "high" else probability
    return Positions(x, probability, 1 / (tail * sample.events_per_year))


def plotting_positions(
    data: SampleLike,
    formula: str = "hazen",
    *,
    extreme: str | None = None,
    events_per_year: float | None = None,
) -> Positions:
    """Empirical probabilities and return periods. Censored data allow for their thresholds.

    The formula is hazen, weibull, chegodayev (or benard), median, blom, cunnane or gringorten.

    `extreme` and `events_per_year` are as in `fit`.

    Examples
    --------
    >>> plotting_positions([30, 10, 20], "weibull").probability.tolist()
    [0.25, 0.5, 0.75]
    """
    sample = prepare(data, extreme, events_per_year)
    if not sample.exact.size:
        raise DataError("the sample has no exact value to plot")
    warn_of(sample.losses() + code_doubts(sample.batch.smallest))
    return positions_of(sample, formula)
