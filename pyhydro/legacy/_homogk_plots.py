"""Figure 4 of Der Megreditchian (1986), the chart for using his test."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.arguments import real, whole
from pyhydro.base.axes import ACCENT, LINE, finish, new_axes
from pyhydro.base.errors import DataError
from pyhydro.legacy._homogk import megreditchian_critical

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEVELS = (0.001, 0.01, 0.05, 0.1, 0.2, 0.5)
#: The paper draws these two more heavily, and goes up to this many samples.
_USUAL_LEVELS = (0.01, 0.05)
_MOST_DRAWN = 100


def plot_megreditchian(
    z: float | None = None, k: int | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw the critical values of sqrt(n/2) G+ against the number of samples (figure 4).

    The curves follow the corrected limit, and not the formula that is printed in the figure.

    Parameters
    ----------
    z, k : optional
        A scaled statistic and its number of samples, to mark on the chart.
    ax : matplotlib.axes.Axes

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> len(plot_megreditchian(1.94, 20, ax=Figure().subplots()).lines)
    7
    """
    if (z is None) != (k is None):
        raise DataError("plot_megreditchian marks the statistic z of k samples, so it needs both")
    mark = None if k is None else (whole(k, "k", 2, 500), real(z, "z"))
    counts = np.arange(2, max(_MOST_DRAWN, mark[0] if mark else 0) + 1)
    ax = new_axes(ax)
    for alpha in _LEVELS:
        critical = np.asarray(megreditchian_critical(alpha, counts))
        ax.plot(counts, critical, color=LINE, linewidth=2.0 if alpha in _USUAL_LEVELS else 0.8)
        ax.annotate(
            f"α = {alpha:g}",
            (counts[-1], critical[-1]),
            (4, 0),
            textcoords="offset points",
            va="center",
            fontsize="small",
        )
    if mark:
        ax.plot(*mark, "o", color=ACCENT, label=f"Observed: {mark[1]:.2f} for {mark[0]} samples")
    ax.set_xlim(0, 1.13 * counts[-1])
    title = "Critical values of Der Megreditchian's test"
    return finish(ax, title, "Number of samples, k", "Scaled statistic, √(n/2) G+")
