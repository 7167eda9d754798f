"""Figures 3 and 4 of Bobée and Boucher (1979), for any size of sample and any parameters."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.arguments import Numbers, floats
from pyhydro.base.axes import LINE, POINTS, finish, new_axes
from pyhydro.base.errors import DataError
from pyhydro.legacy._itco import ItcoResult, hzk

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES = ("--", "-.", ":")


def plot_hzk(n: int, k: Numbers, *, ax: Axes | None = None) -> Axes:
    """Draws the distribution functions of order statistics (figure 3).

    Parameters
    ----------
    n : int
        The size of the sample, at most 85.
    k : array_like
        The ranks.
    ax : matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> len(plot_hzk(39, [1, 10, 20, 30, 39], ax=Figure().subplots()).lines)
    5
    """
    f = np.linspace(0, 1, 201)
    curves = {rank: hzk(f, n, rank) for rank in floats(k, "k").ravel().tolist()}
    ax = new_axes(ax)
    for rank, curve in curves.items():
        ax.plot(f, curve, label=f"k = {rank:g}")
    return finish(ax, f"Order statistics of {n} values", "Probability of non-exceedance", "H")


def plot_itco(result: ItcoResult, *, ax: Axes | None = None) -> Axes:
    """Draws ITCO's curve and its confidence limits, on a logit scale of probability (figure 4).

    Parameters
    ----------
    result : ItcoResult
    ax : matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from pyhydro.legacy import itco
    >>> result = itco(40, 0, [99, 90], 0.5, 2.0, 1.5, 0.2, -1.0)
    >>> len(plot_itco(result, ax=Figure().subplots()).lines)
    5
    """
    if not isinstance(result, ItcoResult):
        raise DataError(f"plot_itco takes the result of itco, not {result!r:.60}")
    ax = new_axes(ax)
    ax.plot(result.probability, result.z, color=POINTS, label="Wakeby distribution")
    for place, level in enumerate(result.levels):
        dashes = _DASHES[place % len(_DASHES)]
        ax.plot(result.probability, result.lower[place], dashes, color=LINE, label=f"{level:g}%")
        ax.plot(result.probability, result.upper[place], dashes, color=LINE)
    ax.set_xscale("logit")
    return finish(ax, "Confidence limits by order statistics", "Probability of non-exceedance", "Z")
