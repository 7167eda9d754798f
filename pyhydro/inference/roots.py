"""The roots of many decreasing functions at once, by the secant method inside a bracket.

`distributions.numerics.solve` is general, but needs `scipy.optimize`, whose import takes longer
than a fit.
"""

from collections.abc import Callable

import numpy as np

from pyhydro.base.arguments import Array

_MOST_STEPS = 200
#: A bracket as narrow as this holds a jump of the function, which is taken for the root.
_NARROWEST_BRACKET = 1e-12


@np.errstate(all="ignore")
def falling_root(
    function: Callable[[Array], Array], start: Array, low: Array, high: Array, tolerance: float
) -> Array:
    """Return where each element of a decreasing function is within `tolerance` of zero.

    Each root is sought between `low` and `high`, and does not depend on the others. It is NaN
    where the function is, or where the search does not converge. The first step takes the slope
    for -1, so the search is quickest for a function of about that slope.
    """
    trial = start
    last_trial = np.full_like(start, np.nan)
    last_value = np.full_like(start, np.nan)
    roots = np.full_like(start, np.nan)
    solved = np.zeros_like(start, dtype=bool)
    for _ in range(_MOST_STEPS):
        value = function(trial)
        low = np.where(value > 0, trial, low)
        high = np.where(value > 0, high, trial)
        secant_step = value * (trial - last_trial) / (last_value - value)
        has_secant = ~np.isnan(secant_step)
        proposal = trial + np.where(has_secant, secant_step, np.clip(value, -1, 1))
        in_bracket = (low < proposal) & (proposal < high)
        converged = (np.abs(value) <= tolerance) | (high - low < _NARROWEST_BRACKET)
        undefined = np.isnan(value)
        if (newly_solved := (converged | undefined) & ~solved).any():
            # One more secant step costs nothing, and gains several digits.
            best = np.where(has_secant & in_bracket, proposal, trial)
            roots = np.where(newly_solved & ~undefined, best, roots)
            solved = solved | newly_solved
        if solved.all():
            break
        last_trial = trial
        last_value = value
        trial = np.where(solved, trial, np.where(in_bracket, proposal, (low + high) / 2))
    return roots
