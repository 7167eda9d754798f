"""The plot of a legacy fit beside today's."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyhydro.analyses.routines.comparison import distribution_of
from pyhydro.analyses.routines.summary import LegacySummary, levels_of
from pyhydro.base.axes import ACCENT, LINE, finish
from pyhydro.report.plots import paper, probability_paper
from pyhydro.report.sample import level_heading

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def old_beside_today(ax: Axes, routine: str, summary: LegacySummary) -> Axes:
    """Draw the observations, the routine's curve and today's, on probability paper."""
    sample = summary.sample
    periods = probability_paper(ax, sample, max(200.0, float(summary.periods.max())))
    x = paper(periods, sample)
    ax.plot(
        x, levels_of(distribution_of(summary.old), sample, periods), color=ACCENT, label=routine
    )
    if summary.today is not None:
        levels = levels_of(summary.today.distribution, sample, periods)
        ax.plot(x, levels, "--", color=LINE, label="Today's fit")
    return finish(ax, "Return levels", "Return period (years)", level_heading(sample))
