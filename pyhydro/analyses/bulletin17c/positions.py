"""Hirsch and Stedinger's (1987) plotting positions for records with thresholds."""

import numpy as np

from pyhydro.analyses.bulletin17c.outliers import logarithms
from pyhydro.analyses.bulletin17c.perception import FloodYears
from pyhydro.base.arguments import Array


def hirsch_stedinger(table: FloodYears) -> Array:
    """Each year's exceedance probability; NaN for one that stayed under its threshold."""
    lower, upper, seen = map(logarithms, (table.lower, table.upper, table.threshold_lower))
    value = np.where(np.isinf(upper), lower, (lower + upper) / 2)
    observed = value >= seen
    found = np.full(len(value), np.nan)
    above = 0.0
    ceiling = np.inf
    for threshold in np.unique(seen)[::-1]:
        inside = np.flatnonzero(observed & (value >= threshold) & (value < ceiling))
        below = int(np.where(observed, value < threshold, seen <= threshold).sum())
        step = (1 - above) * len(inside) / max(len(inside) + below, 1)
        ranked = inside[np.argsort(-value[inside], kind="stable")]
        found[ranked] = above + step * np.arange(1, len(inside) + 1) / (len(inside) + 1)
        above = above + step
        ceiling = threshold
    return found
