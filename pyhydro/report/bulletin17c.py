"""A Bulletin 17C study as a reviewer reads it: tables, plots and plain data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array
from pyhydro.base.axes import ACCENT, LINE, POINTS, finish
from pyhydro.base.messages import counted
from pyhydro.inference.bulletin17c.moments import ExpectedMoments
from pyhydro.inference.bulletin17c.outliers import Screen
from pyhydro.inference.bulletin17c.positions import hirsch_stedinger
from pyhydro.inference.intervals import Interval
from pyhydro.records.bulletin17c import perception
from pyhydro.records.description import Description
from pyhydro.report import references as works
from pyhydro.report.answer import Answer
from pyhydro.report.document import LOW, Document, Picture, Section, Step
from pyhydro.report.formatting import Figures, Rows, in_form, number, significant, with_unit
from pyhydro.report.levels import level_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PERIODS = (1 / 0.99, 1 / 0.9, 1.25, 2, 5, 10, 25, 50, 100, 200, 500)
NOTICE = (
    "pyhydro follows PeakFQ 7.5.1, but is not a USGS product, and the USGS has not approved it."
)
_RULES = {
    "multiple": "the multiple Grubbs-Beck test",
    "single": "the single Grubbs-Beck test, since half the peaks are zero",
    "given": "the threshold given",
}
_WEIGHTINGS = {"peakfq": "PeakFQ 7.5's rule", "bulletin": "the Bulletin's rule"}
_TICKS = np.array([99.5, 98, 90, 70, 50, 30, 10, 4, 1, 0.2, 0.02])


def _flow(value: float) -> str:
    return "inf" if np.isinf(value) else significant(value, 6)


def _year(year: int) -> str:
    return in_form(int(year), "d")


@dataclass
class FloodStudy:
    table: perception.FloodYears
    screen: Screen
    moments: ExpectedMoments
    notes: list[str]

    @property
    def name(self) -> str | None:
        return None if self.table.origin.record is None else self.table.origin.record.name

    @property
    def unit(self) -> str | None:
        return None if self.table.origin.record is None else self.table.origin.record.unit

    @cached_property
    def positions(self) -> Array:
        return hirsch_stedinger(self.table)

    @property
    def params(self) -> dict[str, float]:
        mean, variance, skew = self.moments.theta.tolist()
        return {"mean": mean, "sd": variance**0.5, "skew": skew}

    @property
    def skews(self) -> dict[str, tuple[float, float]]:
        """Each skew that is known, with its mean square error."""
        fit = self.moments
        asked = self.moments.skews
        found = {"station": (float(fit.station_skew), float(fit.station_mse))}
        if asked.regional is not None and asked.regional_mse is not None:
            found["regional"] = asked.regional, asked.regional_mse
            if asked.option == "weighted":
                mse = fit.station_mse * asked.regional_mse / (fit.station_mse + asked.regional_mse)
                found["weighted"] = float(fit.theta[2]), mse
        return found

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
            (exact & ~low & ~table.historic, "o", POINTS, None, "Gauged"),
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
        if self.screen.threshold:
            ax.axhline(
                self.screen.threshold, color="#777777", linestyle=":", label="Low-outlier threshold"
            )

    def plot_years(self, ax: Axes) -> Axes:
        table = self.table
        self._floods(ax, table.years.astype(float))
        runs = [run for run in self._runs() if run[2] > 0]
        for i, (first, last, level, _) in enumerate(runs):
            ax.plot(
                [first - 0.5, last + 0.5],
                [level] * 2,
                color=LINE,
                label=None if i else "Perception threshold",
            )
        self._flow_axis(ax)
        bottom, top = ax.get_ylim()
        for first, last, level, _ in runs:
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

    def plot_curve(self, ax: Axes, level: float) -> Axes:
        x = -special.ndtri(self.positions)
        self._floods(ax, x)
        grid = np.linspace(-2.58, max(2.9, np.nanmax(x, initial=0) + 0.1), 40)
        estimate, lower, upper = self.moments.levels(special.ndtr(-grid), level)
        if self.screen.threshold:
            kept = estimate > self.table.lower[self.table.lower > 0].min() / 2
            grid, estimate, lower, upper = (v[kept] for v in (grid, estimate, lower, upper))
        ax.plot(grid, estimate, color=LINE, label="Log-Pearson III")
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

    def _runs(self) -> list[tuple[int, int, float, float]]:
        """Successive years that share their thresholds."""
        t = self.table
        same = (t.threshold_lower[1:] == t.threshold_lower[:-1]) & (
            t.threshold_upper[1:] == t.threshold_upper[:-1]
        )
        runs = np.split(np.arange(len(t.years)), np.flatnonzero(~same | (np.diff(t.years) > 1)) + 1)
        return [
            (
                int(t.years[r[0]]),
                int(t.years[r[-1]]),
                t.threshold_lower[r[0]],
                t.threshold_upper[r[0]],
            )
            for r in runs
        ]

    def rows(self, levels: Interval) -> list[dict[str, Any]]:
        columns = 1 / levels.at, levels.at, levels.estimate, levels.lower, levels.upper
        keys = "aep", "return_period", "estimate", "lower", "upper"
        return [
            dict(zip(keys, row, strict=True), unit=self.unit)
            for row in np.transpose(columns).tolist()
        ]

    def data(self, levels: Interval) -> dict[str, Any]:
        table = self.table
        asked = self.moments.skews
        years = table.to_frame().assign(low_outlier=self.moments.low, position=self.positions)
        return {
            "name": self.name,
            "unit": self.unit,
            "n": len(table.years),
            "params": self.params,
            "skew_option": asked.option,
            "weighting": asked.weighting,
            "skews": {name: {"skew": g, "mse": mse} for name, (g, mse) in self.skews.items()},
            "low_outliers": int(self.moments.low.sum()),
            "low_outlier_threshold": self.screen.threshold or None,
            "low_outlier_test": [
                {"flow": flow, "pvalue": p}
                for flow, p in zip(self.screen.flows, self.screen.pvalues, strict=True)
            ],
            "confidence_level": levels.confidence_level,
            "return_levels": self.rows(levels),
            "years": years.reset_index().to_dict("records"),
            "notice": NOTICE,
        }

    def _facts(self) -> Rows:
        table = self.table
        count = int(self.moments.low.sum())
        exact = table.lower == table.upper
        kinds = {
            "gauged": exact & ~table.historic,
            "historic": exact & table.historic,
            "below a threshold": ~exact & (table.lower == 0),
            "in an interval": ~exact & (table.lower > 0),
        }
        span = f", {table.years[0]} to {table.years[-1]}" if table.origin.dated else ""
        parts = ", ".join(f"{where.sum()} {kind}" for kind, where in kinds.items() if where.any())
        low = f"{count} under {_flow(self.screen.threshold)}" if self.screen.threshold else "none"
        return [
            ["Record", f"{counted(len(table.years), 'year')}{span}: {parts}"],
            ["Distribution", "log-Pearson III, by the expected moments algorithm (EMA)"],
            [
                "Logarithms",
                "mean {mean:.4f}, deviation {sd:.4f}, skew {skew:.3f}".format(**self.params),
            ],
            ["Low outliers", f"{low}, by {_RULES[self.screen.rule]}"],
            ["Notice", NOTICE],
        ]

    def _skew_section(self) -> Section:
        asked = self.moments.skews
        rows = [
            [name, in_form(g, ".3f"), in_form(mse, ".4f"), "yes" if name == asked.option else ""]
            for name, (g, mse) in self.skews.items()
        ]
        aside = "No regional skew was given; the Bulletin asks for one where it exists."
        if asked.regional is not None:
            rule = _WEIGHTINGS[asked.weighting]
            aside = f"Weighted by {rule}." if asked.option == "weighted" else ""
        return Section("Skew", [["Skew", "Value", "Mean square error", "Used"], *rows], aside)

    def _outlier_section(self) -> Section:
        flows = self.screen.flows
        pvalues = self.screen.pvalues
        tested = dict(zip(flows.tolist(), pvalues.tolist(), strict=True))
        low = np.flatnonzero(self.moments.low)
        low = low[np.argsort(self.table.upper[low], kind="stable")]
        ranked = iter(zip(flows.tolist(), pvalues.tolist(), strict=True))
        rows = [["Year", with_unit("Flow", self.unit), "p-value"]]
        for year, flow in zip(self.table.years[low], self.table.upper[low], strict=True):
            p = next((p for value, p in ranked if value == flow), None) if flow in tested else None
            rows.append([_year(year), _flow(flow), "-" if p is None else in_form(p, ".4f")])
        aside = "Each is known to the fit only as lying under the threshold."
        if len(pvalues):
            aside += " A peak goes, with all below it, at p < 0.005; or at p < 0.10 if those do."
        return Section("Low outliers", rows, aside)

    def _answer(self, levels: Interval) -> str:
        if not len(levels.at):
            return ""
        words = Answer(Description(unit=self.unit), number, "flood")
        return (
            f"The {words.of_level(levels)}. Under Bulletin 17C that estimate is the value to "
            "design for."
        )

    def _skew_in_words(self) -> str:
        asked = self.moments.skews
        if asked.option == "station":
            return "The skew is the station's own"
        regional = f"regional skew, {asked.regional:g}, whose mean square error is"
        if asked.option == "regional":
            return f"The skew is the {regional} {asked.regional_mse:g}"
        rule = _WEIGHTINGS[asked.weighting]
        return f"By {rule}, the station skew was weighted with a {regional} {asked.regional_mse:g}"

    def _method(self, level: float) -> Iterator[Step]:
        table = self.table
        yield Step("The analysis follows Bulletin 17C", works.BULLETIN_17C)
        inexact = int((table.lower != table.upper).sum())
        bounded = f", {inexact} of them known only by bounds," if inexact else ""
        yield Step(
            f"The log-Pearson III distribution was fitted to the peaks of {len(table.years)} "
            f"years{bounded} by the expected moments algorithm (EMA)",
            works.COHN_MOMENTS,
        )
        low = counted(int(self.moments.low.sum()), "low flood")
        cited = [works.COHN_OUTLIERS] if self.screen.rule == "multiple" else []
        yield Step(f"The fit censors {low}, by {_RULES[self.screen.rule]}", *cited)
        yield Step(self._skew_in_words())
        yield Step(f"The {100 * level:g}% confidence limits are two-sided", works.COHN_LIMITS)

    def document(self, levels: Interval) -> Document:
        table = self.table
        level = levels.confidence_level
        description = Description(unit=self.unit)
        curve = level_table(levels, None, description, with_unit("Flow", self.unit), number)
        thresholds = [
            [_year(a), _year(b), _flow(low), _flow(high)] for a, b, low, high in self._runs()
        ]
        caption = "The fitted distribution, with the floods at their Hirsch-Stedinger positions."
        sections = [
            Section(
                "Flood frequency",
                curve,
                "The AEP is the annual exceedance probability. The confidence limits are Cohn's, "
                "and two-sided.",
                [Picture(caption, partial(self.plot_curve, level=level))],
                0,
            ),
            self._skew_section(),
            *([self._outlier_section()] if self.moments.low.any() else []),
            Section(
                "Perception thresholds",
                [["First year", "Last year", "Measured from", "up to"], *thresholds],
                pictures=[
                    Picture(
                        "In a shaded year, a smaller flood would have gone unrecorded.",
                        self.plot_years,
                        (LOW[0], 3.4),
                    )
                ],
            ),
        ]
        listing = [
            (
                f"{year} historic" if old else _year(year),
                _flow(a) if a == b else Figures(f"{_flow(a)} to {_flow(b)}", a, b),
            )
            for year, a, b, seen, old in zip(*table[:4], table.historic, strict=True)
            if a > 0 or b != seen or a == b
        ]
        record = table.origin.record
        return Document(
            "Bulletin 17C flood frequency",
            self.name,
            self._facts(),
            sections,
            warnings=list(levels.warnings),
            notes=self.notes,
            data=self.data(levels),
            rows=self.rows(levels),
            sources=[record.source] if record is not None and record.source else [],
            listing_title=with_unit("The peaks", self.unit),
            listing=listing,
            answer=self._answer(levels),
            method=list(self._method(level)),
        )
