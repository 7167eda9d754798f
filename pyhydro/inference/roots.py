"""The level at which a falling chance meets its target, in a few steps.

`laws.numerics.solve` is general, but needs `scipy.optimize`, whose import takes longer than a fit.
"""

from collections.abc import Callable

import numpy as np

from pyhydro.base.arguments import Array

_MOST_STEPS = 200


@np.errstate(all="ignore")
def falling_root(
    excess: Callable[[Array], Array], start: Array, low: Array, high: Array, within: float
) -> Array:
    """Where each element of `excess` is within so much of zero, between `low` and `high`.

    The secant method, inside a bracket. It is quick if `excess` has a slope near -1.
    """
    t = start
    last = before = np.full_like(start, np.nan)
    for _ in range(_MOST_STEPS):
        now = excess(t)
        low = np.where(now > 0, t, low)
        high = np.where(now > 0, high, t)
        secant = now * (t - last) / (before - now)
        ahead = t + np.where(np.isnan(secant), np.clip(now, -1, 1), secant)
        inside = (low < ahead) & (ahead < high)
        settled = ~(np.abs(now) > within) | (high - low < 1e-12)
        if settled.all():
            return np.where(np.isnan(now), np.nan, np.where(inside, ahead, t))
        last = t
        before = now
        t = np.where(settled, t, np.where(inside, ahead, (low + high) / 2))
    return np.where(settled, t, np.nan)
