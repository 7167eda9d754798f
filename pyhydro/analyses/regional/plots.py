"""A region's two plots: the L-moment ratio diagram, and the growth curve over the pooled data."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.analyses.regional.model import RegionalFit
from pyhydro.base.arguments import Array
from pyhydro.base.axes import ACCENT, LINE, POINTS, finish
from pyhydro.base.messages import printable
from pyhydro.inference.intervals import Interval
from pyhydro.inference.positions import positions_of
from pyhydro.report import diagrams, plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMED = 12
_LONGEST_NAME = 24
#: More points than this are thinned, but for the rarest 2%.
_MOST_DRAWN = 4000


def ratio_diagram(ax: Axes, region: RegionalFit) -> Axes:
    """Draw each station's L-skewness and L-kurtosis, and name the discordant ones."""
    diagrams.lmoment_curves(ax, region.regional_ratios[1:], "region")
    _, skewness, kurtosis = region.ratios.T
    ax.plot(skewness, kurtosis, "o", markersize=3, color=POINTS, alpha=0.6, label="stations")
    discordant = region.discordant
    if discordant.any():
        marked = skewness[discordant], kurtosis[discordant]
        ax.plot(*marked, "o", markersize=8, mfc="none", color=ACCENT, label="discordant")
    worst_first = np.argsort(-np.nan_to_num(region.discordancy))
    for station in worst_first[: min(_MOST_NAMED, discordant.sum())]:
        name = printable(str(region.stations.names[station]))[:_LONGEST_NAME]
        point = skewness[station], kurtosis[station]
        ax.annotate(
            name, point, (6, 4), textcoords="offset points", fontsize="small", parse_math=False
        )
    ax.set_xlim(min(skewness.min() - 0.05, -0.05), max(skewness.max() + 0.1, 0.5))
    ax.set_ylim(min(kurtosis.min() - 0.05, 0), max(kurtosis.max() + 0.15, 0.45))
    return finish(ax, "L-moment ratios", "L-skewness", "L-kurtosis", ncols=3, loc="upper left")


def growth_plot(ax: Axes, region: RegionalFit, growth_curve: Callable[[Array], Interval]) -> Axes:
    """Draw the growth curve and its limits, over each station's values divided by its mean."""
    first = region.stations.members[0]
    positions = [positions_of(sample) for sample in region.stations]
    scaled = (each.values / mean for each, mean in zip(positions, region.index_floods, strict=True))
    values = np.concatenate(list(scaled))
    periods = np.concatenate([each.return_period for each in positions])
    step = 1 + len(values) // _MOST_DRAWN
    shown = (np.arange(len(values)) % step == 0) | (periods > np.quantile(periods, 0.98))
    label = "Each station over its mean"
    observed = plots.paper(periods[shown], first), values[shown]
    ax.plot(*observed, ".", markersize=3, color="#777777", label=label)
    grid = plots.period_axis(ax, first, periods, 200)
    curve = growth_curve(grid)
    x = plots.paper(grid, first)
    ax.plot(x, curve.estimate, color=LINE, label=f"Regional {region.law.title}")
    band_label = f"{100 * curve.confidence_level:g}% confidence interval"
    plots.band(ax, x, curve.lower, curve.upper, band_label)
    return finish(ax, "Growth curve", "Return period (years)", "Level over the mean")
