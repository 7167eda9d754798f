"""How a sample was rounded, so that simulated ones can be rounded alike."""

from collections.abc import Callable

import numpy as np

from pyhydro.base.arguments import Array


def _to_digits(x: Array, digits: int) -> Array:
    unit = 10.0 ** (np.floor(np.log10(np.abs(x) + (x == 0))) + 1 - digits)
    rounded: Array = np.round(x / unit) * unit
    return rounded


def _step(distinct: Array) -> float:
    """The widest grid that holds every value, or zero. A change of unit may have blurred it."""
    gaps = np.diff(distinct)
    span = distinct[-1] - distinct[0]
    for parts in (1, 2, 3, 4, 5, 10):
        counts = np.round(gaps / (gaps.min() / parts))
        step = span / counts.sum()
        if np.abs(gaps / step - counts).max() < 0.05:
            return float(step)
    return 0.0


def rounding_of(x: Array, low: float, high: float) -> Callable[[Array], Array]:
    """Only ties show that rounding matters. No value is rounded onto a bound of the fit."""
    distinct = np.unique(x)
    if len(distinct) == len(x) or len(distinct) < 3:
        return np.asarray
    step = _step(distinct)
    digits = next((n for n in (1, 2, 3) if np.allclose(_to_digits(x, n), x, 1e-9, 0)), None)
    if not (step or digits):
        return np.asarray

    def written(values: Array) -> Array:
        rounded = x[0] + np.round((values - x[0]) / step) * step if step else values
        rounded = _to_digits(rounded, digits) if digits else rounded
        return np.where((rounded > low) & (rounded < high), rounded, values)

    return written
