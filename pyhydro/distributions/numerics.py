"""Numerical tools that the distributions share."""

import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from math import comb
from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.errors import DataError

# The double-exponential rule on (0, 1): each node's distance to both ends, and its weight.
_STEP = 1 / 8
_GRID = np.arange(-45, 46) * _STEP
BELOW: Array = special.expit(np.pi * np.sinh(_GRID))
ABOVE: Array = BELOW[::-1]
_WEIGHTS: Array = _STEP * np.pi * np.cosh(_GRID) * BELOW * ABOVE


def quantile_nodes(quantile: Callable[[Array, bool], Array]) -> tuple[Array, Array]:
    """A quantile function at the rule's nodes, along the last axis, and their weights."""
    half = len(_GRID) // 2
    halves = quantile(BELOW[:half], False), quantile(ABOVE[half:], True)
    return np.concatenate(halves, axis=-1), _WEIGHTS


def weighted_moment(quantile: Callable[[Array, bool], Array], power: int, j: int, k: int) -> float:
    """The mean of X**power F**j (1 - F)**k. Each tail beyond the rule goes on as a power of F."""
    x, weights = quantile_nodes(quantile)
    usable = np.isfinite(x)
    x = x[usable]
    below = BELOW[usable]
    above = ABOVE[usable]
    logs = special.xlogy(power, np.abs(x)) + j * np.log(below) + k * np.log(above)
    total = float(np.sign(x) ** power @ np.exp(logs + np.log(weights[usable])))
    for (last, inner), tail in (((0, 1), np.log(below)), ((-1, -2), np.log(above))):
        decay = 1 + (logs[last] - logs[inner]) / (tail[last] - tail[inner])
        if x[last] and decay < 1e-9:
            total += math.inf * np.sign(x[last]) ** power
        elif np.exp(logs[last] + tail[last]) > 1e-9 * decay * abs(total):
            raise DataError("this moment is too close to infinite to be computed")
    return float(total)


def lmoments_at_nodes(values: Array, orders: int) -> Array:
    """l1, l2, tau3, ... along the first axis, from quantiles at the rule's nodes."""
    legendre = special.eval_sh_legendre(np.arange(orders)[:, None], BELOW) * _WEIGHTS
    centre = values[..., len(_GRID) // 2]
    result = np.tensordot(legendre, values - centre[..., None], axes=(1, -1))
    result[0] += centre
    result[2:] /= result[1:2]
    return result


def open_uniform(rng: np.random.Generator, size: Any) -> Any:
    """Uniform numbers that are never 0, whose quantile may be infinite."""
    return np.maximum(rng.random(size), 2.0**-54)


def solve(
    function: Callable[..., Any], target: Any, low: Any, high: Any, *args: Any, within: float = 0.0
) -> Any:
    """Where a monotonic function reaches each target, or NaN if not between low and high."""
    from scipy.optimize import elementwise

    found = elementwise.find_root(
        lambda x, goal, *rest: function(x, *rest) - goal,
        (low, high),
        args=(target, *args),
        tolerances={"xatol": within} if within else None,
    )
    return np.where(found.success, found.x, np.nan)


@lru_cache(maxsize=8)
def _tabulated(function: Callable[[Array], Any], low: float, high: float) -> tuple[Array, Array]:
    """Nodes that crowd towards both ends, and the values there, in rising order of value."""
    nodes = np.r_[low, low + (high - low) * special.expit(np.linspace(-18, 18, 4000)), high]
    values = function(nodes)
    return (nodes, values) if values[0] < values[-1] else (nodes[::-1], values[::-1])


def solve_from_table(function: Callable[[Array], Any], target: Any, low: float, high: float) -> Any:
    """As `solve`, in far fewer steps, for a shape that is sought again and again."""
    nodes, values = _tabulated(function, low, high)
    # A spare node on each side keeps the root inside, whatever the rounding.
    ends = nodes.take(np.add.outer([-2, 1], np.searchsorted(values, target)), mode="clip")
    # Past 1e-13, further steps would only chase the rounding in the function.
    return solve(function, target, ends.min(axis=0), ends.max(axis=0), within=1e-13)


def peak(height: Callable[[Any], Any]) -> float:
    """The probability in [0, 1] at which a function of it is highest."""
    from scipy.optimize import minimize_scalar

    grid = np.concatenate([[0.0], special.expit(np.linspace(-25, 25, 2001)), [1.0]])
    best = int(np.nanargmax(height(grid[1:-1]))) + 1
    if best in (1, len(grid) - 2):
        return float(best > 1)
    bounds = grid[best - 1], grid[best + 1]
    found = minimize_scalar(lambda q: -height(q), bounds=bounds, options={"xatol": 1e-14})
    return float(found.x)


def cumulants_from_raw(m1: Any, m2: Any, m3: Any, m4: Any) -> tuple[Any, ...]:
    k2 = m2 - m1**2
    return (
        m1,
        k2,
        m3 - 3 * m1 * m2 + 2 * m1**3,
        m4 - 4 * m1 * m3 - 3 * m2**2 + 6 * m1**2 * (m2 + k2),
    )


def raw_from_cumulants(k1: float, k2: float, k3: float, k4: float) -> tuple[float, ...]:
    m4 = k4 + 4 * k3 * k1 + 3 * k2**2 + 6 * k2 * k1**2 + k1**4
    return k1, k2 + k1**2, k3 + 3 * k2 * k1 + k1**3, m4


@cache
def _central_series(log_series: tuple[float, ...]) -> list[Array]:
    """Taylor series in k of the central moments 2 to 4 of W/E[W], each divided by k**order."""
    series = np.array(log_series)
    powers = np.arange(len(series))
    moments = []
    for j in range(5):
        exponent = powers * series * (float(j) ** powers - j)
        moment = np.ones(len(series))
        for n in powers[1:]:
            moment[n] = exponent[1 : n + 1] @ moment[n - 1 :: -1] / n
        moments.append(moment)
    return [
        np.sum([(-1) ** (r - j) * comb(r, j) * moments[j] for j in range(r + 1)], axis=0)[r:]
        for r in (2, 3, 4)
    ]


def power_cumulants(
    k: Reals, log_moment: Callable[[Any], Any], log_series: Sequence[float]
) -> tuple[Any, ...]:
    """Cumulants 2 to 4 of W/k, where log E[W**j] = log_moment(j k) has the given Taylor series.

    Near k = 0 the usual differences of moments cancel, and their series stand in for them.
    """
    raw = [np.exp(log_moment(j * k) - j * log_moment(k)) for j in range(1, 5)]
    direct = [value / k**r for r, value in enumerate(cumulants_from_raw(*raw)[1:], 2)]
    near = [np.polynomial.polynomial.polyval(k, c) for c in _central_series(tuple(log_series))]
    near[2] = near[2] - 3 * near[0] ** 2
    mean = np.exp(log_moment(k))
    return tuple(np.where(np.abs(k) < 0.1, near[i], direct[i]) * mean ** (i + 2) for i in range(3))
