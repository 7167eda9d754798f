"""The frequency curve, and the peaks with their thresholds."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.bulletin17c.study import FloodStudy
from pyhydro.base.arguments import Array, Mask
from pyhydro.base.axes import ACCENT, LINE, POINTS, finish
from pyhydro.report.formatting import with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GREY = "#777777"
#: The annual exceedance probabilities that may be marked on the axis, in percent.
_TICK_PERCENTS = np.array([99.5, 98, 90, 70, 50, 30, 10, 4, 1, 0.2, 0.02])
#: The curve runs at least between these normal scores, whose AEPs are about 99.5% and 0.2%.
_FIRST_SCORE = -2.58
_LAST_SCORE = 2.9
#: It also runs so far past the score of the largest flood.
_SCORE_MARGIN = 0.1
_CURVE_POINTS = 40
#: An axis whose ends are further apart than this ratio has a tick only at each power of ten.
_WIDE_RATIO = 2e3
#: The confidence band may raise the top of the axis by at most this factor.
_MOST_STRETCH = 3
#: This share of the axis is added at the top, for the legend.
_LEGEND_SHARE = 0.3
_HALF_YEAR = 0.5


class _Symbol(NamedTuple):
    """How one kind of flood is drawn."""

    label: str
    years: Mask
    marker: str
    colour: str
    fill: str | None = None
    size: float = 4.5


def _format_flow_axis(ax: Axes) -> None:
    """Make the axis of flow logarithmic, with its numbers written out."""
    from matplotlib import ticker

    ax.set_yscale("log")
    bottom, top = ax.get_ylim()
    multiples = (1, 2, 5) if top < _WIDE_RATIO * bottom else (1,)
    ax.yaxis.set_major_locator(ticker.LogLocator(subs=multiples))
    ax.yaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    ax.yaxis.set_minor_formatter(ticker.NullFormatter())


def _format_probability_axis(ax: Axes) -> None:
    """Mark the axis of normal scores with their annual exceedance probabilities."""
    left, right = ax.get_xlim()
    scores = -special.ndtri(_TICK_PERCENTS / 100)
    is_inside = (left <= scores) & (scores <= right)
    ax.set_xticks(scores[is_inside], [f"{percent:g}" for percent in _TICK_PERCENTS[is_inside]])


def _draw_floods(ax: Axes, study: FloodStudy, x: Array) -> None:
    """Draw each year's flood at its `x`, and the threshold for low outliers."""
    intervals = study.intervals
    low = study.screening.low
    exact = intervals.exact
    can_be_drawn = np.isfinite(x) & (intervals.lower > 0)
    symbols = (
        _Symbol("Gauged", intervals.gauged & ~low, "o", POINTS),
        _Symbol("Estimated", intervals.estimated & ~low, "s", POINTS, fill="none"),
        _Symbol("Historic", exact & ~low & intervals.historic, "^", ACCENT),
        _Symbol("Low outlier", exact & low, "o", _GREY, fill="none"),
        _Symbol("At least", np.isinf(intervals.upper), "2", ACCENT, size=8.5),
    )
    for symbol in symbols:
        drawn = symbol.years & can_be_drawn
        if drawn.any():
            ax.plot(
                x[drawn],
                intervals.lower[drawn],
                symbol.marker,
                color=symbol.colour,
                mfc=symbol.fill,
                markersize=symbol.size,
                label=symbol.label,
                zorder=3,
            )
    bounded = can_be_drawn & ~exact & np.isfinite(intervals.upper)
    if bounded.any():
        lower = intervals.lower[bounded]
        upper = intervals.upper[bounded]
        ax.vlines(x[bounded], lower, upper, ACCENT, label="Interval", zorder=3)
    if threshold := study.screening.test.threshold:
        ax.axhline(threshold, color=_GREY, linestyle=":", label="Low-outlier threshold")


def years_plot(ax: Axes, study: FloodStudy) -> Axes:
    """Draw the peaks by year, and shade the flows that would have gone unrecorded."""
    intervals = study.intervals
    _draw_floods(ax, study, intervals.years.astype(float))
    thresholds = [
        ([period.first - _HALF_YEAR, period.last + _HALF_YEAR], period.threshold_lower)
        for period in intervals.perception_periods()
        if period.threshold_lower > 0
    ]
    for place, (span, flow) in enumerate(thresholds):
        label = "Perception threshold" if place == 0 else None
        ax.plot(span, [flow, flow], color=LINE, label=label)
    _format_flow_axis(ax)
    bottom, top = ax.get_ylim()
    for span, flow in thresholds:
        ax.fill_between(span, bottom, flow, color=LINE, alpha=0.12, linewidth=0)
    dry_years = intervals.years[intervals.upper == 0]
    if dry_years.size:
        on_the_axis = [bottom] * len(dry_years)
        ax.plot(dry_years, on_the_axis, "x", color=_GREY, clip_on=False, label="Zero")
    ax.set_ylim(bottom, top * (top / bottom) ** _LEGEND_SHARE)
    x_label = "Water year" if intervals.description.dated else "Position"
    y_label = with_unit("Peak flow", study.unit)
    return finish(ax, "Peaks and thresholds", x_label, y_label, ncols=3, loc="upper center")


def curve_plot(ax: Axes, study: FloodStudy, confidence_level: float) -> Axes:
    """Draw the frequency curve and its limits on normal probability paper, with the floods."""
    flood_scores = -special.ndtri(study.positions)
    _draw_floods(ax, study, flood_scores)
    last_score = max(_LAST_SCORE, np.nanmax(flood_scores, initial=0) + _SCORE_MARGIN)
    scores = np.linspace(_FIRST_SCORE, last_score, _CURVE_POINTS)
    curve = study.fit.flows_with_limits(special.ndtr(-scores), confidence_level)
    drawn = np.full(len(scores), True)
    if study.screening.test.threshold:
        # Among censored floods the curve may plunge, so it ends at half the smallest of them.
        peaks = study.intervals.lower
        drawn = curve.estimate > peaks[peaks > 0].min() / 2
    scores = scores[drawn]
    ax.plot(scores, curve.estimate[drawn], color=LINE, label="Log-Pearson III")
    if study.fit.skews.option != "station":
        flows = study.fit.station_skew_flows(special.ndtr(-scores))
        ax.plot(scores, flows, "--", color=LINE, linewidth=1, label="With the station skew")
    _format_flow_axis(ax)
    bottom, top = ax.get_ylim()
    lower = curve.lower[drawn]
    upper = curve.upper[drawn]
    label = f"{100 * confidence_level:g}% confidence interval"
    ax.fill_between(scores, lower, upper, color=LINE, alpha=0.18, linewidth=0, label=label)
    ax.set_ylim(bottom, np.clip(np.nanmax(upper, initial=top), top, _MOST_STRETCH * top))
    _format_probability_axis(ax)
    x_label = "Annual exceedance probability (%)"
    y_label = with_unit("Peak flow", study.unit)
    return finish(ax, "Frequency curve", x_label, y_label, loc="lower right")
