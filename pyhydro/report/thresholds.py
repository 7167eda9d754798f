"""The choice of a threshold as a table, plots and plain data."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.messages import figure
from pyhydro.checks.stability import RULE, Candidate
from pyhydro.inference.intervals import Interval
from pyhydro.inference.sample import Sample
from pyhydro.report import plots
from pyhydro.report.document import HALF, WIDE, Document, Picture, Section
from pyhydro.report.formatting import Rows, number, probability, with_unit
from pyhydro.report.sample import document_on

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CAPTIONS = {
    "level": "Above a good threshold the level stays put, and agrees with the annual maxima.",
    "mean_excess": "Above a good threshold the mean excess follows a straight line.",
    "shape": "Above a good threshold the shape stays put.",
}


def _spanned(*values: float) -> str:
    return "{} ({} to {})".format(*map(number, values))


@dataclass
class Stability:
    candidates: list[Candidate]
    best: Candidate
    #: The peaks over the best threshold.
    sample: Sample
    annual: Interval | None
    period: float
    confidence_level: float
    seed: int

    @property
    def _level(self) -> str:
        return f"{self.period:g}-year level"

    def rows(self) -> list[dict[str, Any]]:
        names = {"annual_level": "estimate", "annual_lower": "lower", "annual_upper": "upper"}
        annual = {key: getattr(self.annual, name, np.nan) for key, name in names.items()}
        return [row._asdict() | annual | {"suggested": row is self.best} for row in self.candidates]

    def plot(self, ax: Axes, kind: str) -> Axes:
        x, y, lower, upper = (
            [getattr(row, name) for row in self.candidates]
            for name in ("threshold", kind, f"{kind}_lower", f"{kind}_upper")
        )
        ax.plot(x, y, "o-", markersize=3.5, color=plots.LINE, label="Peaks")
        if kind == "level" and self.annual:
            ax.axhline(self.annual.estimate, color=plots.POINTS, label="Annual maxima")
            for limit in (self.annual.lower, self.annual.upper):
                ax.axhline(limit, color=plots.POINTS, linestyle=":", linewidth=1)
        plots.band(ax, x, lower, upper, f"{100 * self.confidence_level:g}% confidence interval")
        ax.axvline(self.best.threshold, color=plots.ACCENT, linestyle="--", label="Suggested")
        title = {"level": self._level, "mean_excess": "Mean excess", "shape": "Shape"}[kind]
        unit = self.sample.description.unit
        up = with_unit(title, None if kind == "shape" else unit)
        return plots.finish(ax, title, with_unit("Threshold", unit), up)

    def _facts(self) -> Rows:
        best = self.best
        unit = f" {self.sample.description.unit or ''}".rstrip()
        count = f"{best.n} peaks, {best.per_year:.2f} a year"
        facts = [
            ["Suggested", f"{figure(best.threshold, 6)}{unit}: {count}"],
            [self._level, _spanned(best.level, best.level_lower, best.level_upper) + unit],
        ]
        if annual := self.annual:
            levels = _spanned(annual.estimate, annual.lower, annual.upper)
            facts.append(["From annual maxima", levels + unit])
        return facts

    def _table(self) -> Rows:
        table = [["Threshold", "Peaks", "A year", "Mean excess", "Shape", self._level, "Fit p", ""]]
        for row in self.candidates:
            verdict = "contradicted" if row.contradicts else ""
            table.append(
                [
                    figure(row.threshold, 6),
                    str(row.n),
                    f"{row.per_year:.2f}",
                    number(row.mean_excess),
                    f"{row.shape:.2f} ({row.shape_lower:.2f} to {row.shape_upper:.2f})",
                    _spanned(row.level, row.level_lower, row.level_upper),
                    probability(row.pvalue),
                    "suggested" if row is self.best else verdict,
                ]
            )
        return table

    def document(self) -> Document:
        pictures = [
            Picture(caption, partial(self.plot, kind=kind), WIDE if kind == "level" else HALF)
            for kind, caption in CAPTIONS.items()
        ]
        title = (
            f"Pareto fits by L-moments, with {100 * self.confidence_level:g}% confidence intervals"
        )
        section = Section(title, self._table(), RULE, pictures, left=0)
        found = document_on(self.sample, "Choice of threshold", self._facts(), [section])
        data = {
            "return_period": self.period,
            "confidence_level": self.confidence_level,
            "seed": self.seed,
            "suggested": self.best.threshold,
            "thresholds": self.rows(),
        }
        recipe = [("Seed", str(self.seed))]
        return replace(found, recipe=recipe, data=found.data | data, rows=self.rows())
