"""Pearson's χ² statistic of a fit, which today's tests and Brunet-Moret's share.

Each function takes a batch: a row for each sample.
"""

import numpy as np

from pyhydro.base.arguments import Array, Numbers, floats
from pyhydro.base.errors import DataError
from pyhydro.distributions.law import Law


def usual_class_count(size: int, n_estimated: int) -> int:
    """Return a number of classes that each expect five values, but leave a degree of freedom."""
    return max(min(size // 5, round(2 * size**0.4)), n_estimated + 2)


def on_equal_classes(probabilities: Array, classes: int) -> Array:
    """Return χ² for classes of equal probability, from each value's probability under the fit."""
    rows, size = probabilities.shape
    in_row = np.clip((probabilities * classes).astype(int), 0, classes - 1)
    cells = in_row + classes * np.arange(rows)[:, None]
    counts = np.bincount(cells.ravel(), minlength=classes * rows).reshape(-1, classes)
    statistic: Array = (counts**2).sum(axis=1) * classes / size - size
    return statistic


def class_probabilities(law: Law, edges: Array, params: Array) -> Array:
    """Return the probability of each class that the edges part, for each row of parameters."""
    upto: Array = law.probability(edges, False, *params.T[..., None])
    return np.diff(upto, prepend=0, append=1)


def on_given_classes(law: Law, edges: Array, x: Array, params: Array) -> Array:
    """Return χ² for the classes that the edges part. A value on an edge is in the class below."""
    upto = np.stack([(x <= edge).mean(axis=1) for edge in edges], axis=1)
    seen = np.diff(upto, prepend=0, append=1)
    expected = class_probabilities(law, edges, params)
    terms = np.where(seen == expected, 0.0, (seen - expected) ** 2 / expected)
    statistic: Array = np.minimum(x.shape[1] * terms.sum(axis=1), 1e300)
    return statistic


def checked_edges(classes: Numbers, threshold: float | None) -> Array:
    """Return the finite edges. Values under the `threshold` of a truncated fit are one class."""
    edges = floats(classes, "classes")
    if edges.ndim != 1 or np.isnan(edges).any() or not (np.diff(edges) > 0).all():
        raise DataError("the values that part the classes must rise")
    edges = edges[np.isfinite(edges)]
    if threshold is not None and (edges < threshold).any():
        raise DataError(f"classes cannot part the values under the threshold {threshold:g}")
    if not edges.size:
        raise DataError("it takes at least one finite value to part two classes")
    return edges
