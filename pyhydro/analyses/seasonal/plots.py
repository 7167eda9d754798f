"""The plots of a seasonal analysis: the whole year, and one season."""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING

from pyhydro.analyses.seasonal.model import AnnualDistribution
from pyhydro.base.axes import ACCENT, LINE, finish
from pyhydro.inference.fitting import Inference
from pyhydro.inference.intervals import Interval
from pyhydro.inference.sample import Sample
from pyhydro.priors import Prior
from pyhydro.report import plots
from pyhydro.report.sample import level_heading

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SEASON_COLOURS = ("#2e8b57", "#8b5a9f", "#b8860b", "#666666")
#: The limits take longer than the curve, and are drawn at fewer return periods.
_PERIODS_PER_LIMIT = 4


def whole_year_plot(
    ax: Axes,
    annual: Sample,
    distribution: AnnualDistribution,
    design: Interval | None,
    confidence_level: float,
    longest: float = 200,
) -> Axes:
    """Draw the annual maxima, the year's curve with any design levels, and each season's curve."""
    periods = plots.probability_paper(ax, annual, longest)
    x = plots.paper(periods, annual)
    ax.plot(x, distribution.estimates(1 / periods), color=LINE, linewidth=2, label="The whole year")
    if design is not None:
        at = plots.paper(design.at, annual)
        ax.plot(at, design.estimate, "--", color=ACCENT, label="Design level")
    colours = itertools.cycle(_SEASON_COLOURS)
    for name, alone in distribution.season_levels(periods).items():
        ax.plot(x, alone, ":", color=next(colours), label=f"Only {name}")
    if distribution.first.uncertainty != "none":
        levels = distribution.return_level(periods[::_PERIODS_PER_LIMIT], confidence_level)
        label = f"{100 * confidence_level:g}% confidence interval"
        plots.band(ax, x[::_PERIODS_PER_LIMIT], levels.lower, levels.upper, label)
    return finish(ax, "Return levels", "Return period (years)", level_heading(annual))


def season_plot(
    ax: Axes,
    name: str,
    fitted: Inference,
    confidence_level: float,
    design_prior: Prior | None = None,
) -> Axes:
    """Draw one season's maxima and their fit."""
    plots.return_levels(ax, fitted, confidence_level, design_prior=design_prior)
    return finish(ax, f"Season: {name}", ax.get_xlabel(), ax.get_ylabel())
