"""The plots of IDF curves, and of a design storm."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pyhydro.analyses.idf.fitted import FittedCurves
from pyhydro.analyses.idf.storms import Storm
from pyhydro.analyses.idf.table import wet_depth_table
from pyhydro.base.arguments import Array
from pyhydro.base.axes import LINE, POINTS, finish
from pyhydro.records.durations import HOUR, in_words
from pyhydro.report.levels import years

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A curve is drawn through the fitted durations, and so many more.
_POINTS_ON_A_CURVE = 60
#: Beyond this share of the colour map, the lines would be too pale.
_PALEST = 0.85


def _logarithmic_axes(ax: Axes, minutes: Array) -> None:
    """Make both axes logarithmic, with a tick at each duration and plain numbers for intensity."""
    from matplotlib import ticker

    ax.set(xscale="log", yscale="log")
    ax.set_xticks(minutes, [in_words(duration) for duration in minutes])
    ax.xaxis.set_minor_locator(ticker.NullLocator())
    ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    ax.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
    ax.yaxis.set_minor_formatter(ticker.NullFormatter())


def curves_plot(ax: Axes, fitted: FittedCurves, periods: Array) -> Axes:
    """Draw intensity against duration for each return period, over the annual maxima."""
    from matplotlib import colormaps

    minutes = fitted.minutes
    observed = wet_depth_table(fitted.samples) * HOUR / minutes
    observed_minutes = np.broadcast_to(minutes, observed.shape)
    ax.plot(
        observed_minutes.ravel(),
        observed.ravel(),
        "o",
        color=POINTS,
        markersize=2.5,
        alpha=0.4,
        label="Annual maxima",
    )
    shortest = minutes[0]
    longest = minutes[-1]
    between = np.geomspace(shortest, longest, _POINTS_ON_A_CURVE).clip(shortest, longest)
    grid = np.union1d(minutes, between)
    colours = colormaps["viridis"](np.linspace(0, _PALEST, len(periods)))
    longest_first = np.sort(periods)[::-1]
    for period, colour in zip(longest_first, colours, strict=True):
        label = f"{years(period)} years"
        ax.plot(grid, fitted.intensities(grid, period), color=colour, label=label)
    _logarithmic_axes(ax, minutes)
    uplift = "" if fitted.climate_factor == 1 else f", times {fitted.climate_factor:g}"
    return finish(ax, f"IDF curves{uplift}", "Duration", f"Intensity ({fitted.unit}/h)")


def hyetograph(ax: Axes, storm: Storm) -> Axes:
    """Draw the depth of each step of a design storm."""
    edges = storm.step * np.arange(len(storm.depths) + 1)
    ax.stairs(storm.depths, edges, color=LINE, fill=True)
    return finish(ax, "", "Minutes", f"Depth in {in_words(storm.step)} ({storm.unit})")
