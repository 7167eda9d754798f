"""The frequency curve, and the peaks with their thresholds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from pyhydro.analyses.bulletin17c.model import ExpectedMoments
from pyhydro.analyses.bulletin17c.perception import FloodYears
from pyhydro.base.arguments import Array
from pyhydro.base.axes import ACCENT, LINE, POINTS, finish
from pyhydro.report.formatting import with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TICKS = np.array([99.5, 98, 90, 70, 50, 30, 10, 4, 1, 0.2, 0.02])


@dataclass
class FloodPlots:
    table: FloodYears
    moments: ExpectedMoments
    low_threshold: float
    positions: Array
    unit: str | None

    def _flow_axis(self, ax: Axes) -> None:
        from matplotlib import ticker

        ax.set_yscale("log")
        low, high = ax.get_ylim()
        ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 2e3 * low else (1,)))
        ax.yaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
        ax.yaxis.set_minor_formatter(ticker.NullFormatter())

    def _floods(self, ax: Axes, x: Array) -> None:
        table = self.table
        low = self.moments.low
        exact = table.lower == table.upper
        shown = np.isfinite(x) & (table.lower > 0)
        for where, marker, colour, fill, label in (
            (table.gauged & ~low, "o", POINTS, None, "Gauged"),
            (table.estimated & ~low, "s", POINTS, "none", "Estimated"),
            (exact & ~low & table.historic, "^", ACCENT, None, "Historic"),
            (exact & low, "o", "#777777", "none", "Low outlier"),
            (np.isinf(table.upper), "2", ACCENT, None, "At least"),
        ):
            if (where := where & shown).any():
                ax.plot(
                    x[where],
                    table.lower[where],
                    marker,
                    color=colour,
                    mfc=fill,
                    markersize=4.5 + 4 * (marker == "2"),
                    label=label,
                    zorder=3,
                )
        if (between := shown & ~exact & np.isfinite(table.upper)).any():
            ax.vlines(
                x[between],
                table.lower[between],
                table.upper[between],
                ACCENT,
                label="Interval",
                zorder=3,
            )
        if self.low_threshold:
            ax.axhline(
                self.low_threshold, color="#777777", linestyle=":", label="Low-outlier threshold"
            )

    def years(self, ax: Axes) -> Axes:
        table = self.table
        self._floods(ax, table.years.astype(float))
        runs = [run for run in table.runs() if run.threshold_lower > 0]
        for i, (first, last, level, *_) in enumerate(runs):
            ax.plot(
                [first - 0.5, last + 0.5],
                [level] * 2,
                color=LINE,
                label=None if i else "Perception threshold",
            )
        self._flow_axis(ax)
        bottom, top = ax.get_ylim()
        for first, last, level, *_ in runs:
            ax.fill_between(
                [first - 0.5, last + 0.5], bottom, level, color=LINE, alpha=0.12, linewidth=0
            )
        if (zero := table.upper == 0).any():
            ax.plot(
                table.years[zero],
                [bottom] * zero.sum(),
                "x",
                color="#777777",
                clip_on=False,
                label="Zero",
            )
        ax.set_ylim(bottom, top * (top / bottom) ** 0.3)
        across = "Water year" if table.origin.dated else "Position"
        return finish(
            ax,
            "Peaks and thresholds",
            across,
            with_unit("Peak flow", self.unit),
            ncols=3,
            loc="upper center",
        )

    def curve(self, ax: Axes, level: float) -> Axes:
        x = -special.ndtri(self.positions)
        self._floods(ax, x)
        grid = np.linspace(-2.58, max(2.9, np.nanmax(x, initial=0) + 0.1), 40)
        estimate, lower, upper = self.moments.levels(special.ndtr(-grid), level)
        if self.low_threshold:
            kept = estimate > self.table.lower[self.table.lower > 0].min() / 2
            grid, estimate, lower, upper = (v[kept] for v in (grid, estimate, lower, upper))
        ax.plot(grid, estimate, color=LINE, label="Log-Pearson III")
        if self.moments.skews.option != "station":
            own = self.moments.station_levels(special.ndtr(-grid))
            ax.plot(grid, own, "--", color=LINE, linewidth=1, label="With the station skew")
        self._flow_axis(ax)
        bottom, top = ax.get_ylim()
        ax.fill_between(
            grid,
            lower,
            upper,
            color=LINE,
            alpha=0.18,
            linewidth=0,
            label=f"{100 * level:g}% confidence interval",
        )
        ax.set_ylim(bottom, np.clip(np.nanmax(upper, initial=top), top, 3 * top))
        ticks = _TICKS[-special.ndtri(_TICKS / 100) <= ax.get_xlim()[1]]
        ticks = ticks[-special.ndtri(ticks / 100) >= ax.get_xlim()[0]]
        ax.set_xticks(-special.ndtri(ticks / 100), [f"{tick:g}" for tick in ticks])
        return finish(
            ax,
            "Frequency curve",
            "Annual exceedance probability (%)",
            with_unit("Peak flow", self.unit),
            loc="lower right",
        )
