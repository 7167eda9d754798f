"""Design storms: the rain of each step, from the depth R(t) over t minutes at one return period."""

import re
from collections.abc import Callable

import numpy as np

from pyhydro.base.arguments import Array, choice
from pyhydro.base.errors import DataError

DepthOver = Callable[[Array], Array]
PATTERNS = {"alternating": "alternating block", "chicago": "Chicago", "euler2": "Euler type II"}
_OTHER_NAMES = {
    "alternatingblock": "alternating",
    "block": "alternating",
    "euler": "euler2",
    "eulerii": "euler2",
    "eulertypeii": "euler2",
}


def pattern_named(name: object) -> str:
    plain = re.sub(r"[ _-]", "", str(name).lower())
    return choice(_OTHER_NAMES.get(plain, plain), "pattern", PATTERNS)


def _alternating(count: int) -> np.ndarray:
    """The place of each block, from the largest: the middle, then right and left in turn."""
    ranks = np.arange(count)
    return np.asarray((count - 1) // 2 + np.where(ranks % 2, (ranks + 1) // 2, -ranks // 2))


def _euler(count: int) -> np.ndarray:
    """DWA-A 118: from 0.3 of the duration backwards to the start, and then on to the end."""
    peak = 3 * count // 10
    return np.concatenate([np.arange(peak, -1, -1), np.arange(peak + 1, count)])


def _chicago(depth_over: DepthOver, edges: Array, peak: float) -> Array:
    """Keifer and Chu (1957): every window about the peak holds the depth of its own duration."""
    from_peak = edges - peak * edges[-1]
    share = np.where(from_peak < 0, -peak, 1 - peak)
    windows = from_peak / share
    reached = windows > 1e-9 * edges[-1]
    mass = np.zeros(len(edges))
    mass[reached] = share[reached] * depth_over(windows[reached])
    return np.diff(mass)


def storm_depths(
    depth_over: DepthOver, step: float, count: int, pattern: str, peak: float
) -> Array:
    """They add up to the depth over the whole duration."""
    edges = np.linspace(0, step * count, count + 1)
    if pattern == "chicago":
        depths = _chicago(depth_over, edges, peak)
    else:
        depths = np.empty(count)
        places = _alternating(count) if pattern == "alternating" else _euler(count)
        depths[places] = np.sort(np.diff(depth_over(edges[1:]), prepend=0))[::-1]
    if depths.min() < -1e-6 * depths.sum():
        raise DataError(
            "at this return period the depth falls with duration, so it makes no storm; use the "
            "scaling model, or a longer return period"
        )
    return np.maximum(depths, 0)
