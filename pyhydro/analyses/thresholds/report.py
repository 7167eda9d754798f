"""The choice of a threshold as a table, plots and plain data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.thresholds.model import RULE, SIMULATIONS, TriedThreshold
from pyhydro.base.axes import ACCENT, LINE, POINTS, finish
from pyhydro.base.messages import figure, in_unit
from pyhydro.inference.intervals import Interval
from pyhydro.inference.sample import Sample
from pyhydro.report import method, plots
from pyhydro.report import references as works
from pyhydro.report.answer import Answer
from pyhydro.report.document import HALF, WIDE, Document, Picture, Section, Step
from pyhydro.report.formatting import (
    Rows,
    in_form,
    number,
    probability,
    to_digits,
    whole_number,
    with_limits,
    with_unit,
)
from pyhydro.report.levels import (
    years,
)
from pyhydro.report.sample import document_on
from pyhydro.report.tables import (
    AnyColumn,
    EstimateColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CAPTIONS = {
    "level": "Above a good threshold the level stays put, and agrees with the annual maxima.",
    "mean_excess": "Above a good threshold the mean excess follows a straight line.",
    "shape": "Above a good threshold the shape stays put.",
}


@dataclass
class Stability:
    candidates: list[TriedThreshold]
    best: TriedThreshold
    #: The peaks over the best threshold.
    sample: Sample
    annual: Interval | None
    period: float
    confidence_level: float
    #: The number of draws, if one was given.
    n_sim: int | None
    seed: int

    @property
    def _level(self) -> str:
        return f"{years(self.period)}-year level"

    def rows(self) -> list[dict[str, Any]]:
        names = {"annual_level": "estimate", "annual_lower": "lower", "annual_upper": "upper"}
        annual = {key: getattr(self.annual, name, np.nan) for key, name in names.items()}
        return [row._asdict() | annual | {"suggested": row is self.best} for row in self.candidates]

    def plot(self, ax: Axes, kind: str) -> Axes:
        x, y, lower, upper = (
            [getattr(row, name) for row in self.candidates]
            for name in ("threshold", kind, f"{kind}_lower", f"{kind}_upper")
        )
        ax.plot(x, y, "o-", markersize=3.5, color=LINE, label="Peaks")
        if kind == "level" and self.annual:
            ax.axhline(self.annual.estimate, color=POINTS, label="Annual maxima")
            for limit in (self.annual.lower, self.annual.upper):
                ax.axhline(limit, color=POINTS, linestyle=":", linewidth=1)
        plots.band(ax, x, lower, upper, f"{100 * self.confidence_level:g}% confidence interval")
        ax.axvline(self.best.threshold, color=ACCENT, linestyle="--", label="Suggested")
        title = {"level": self._level, "mean_excess": "Mean excess", "shape": "Shape"}[kind]
        unit = self.sample.description.unit
        up = with_unit(title, None if kind == "shape" else unit)
        return finish(ax, title, with_unit("Threshold", unit), up)

    def _answer(self) -> str:
        best = self.best
        words = Answer(self.sample.description, number)
        threshold = in_unit(figure(best.threshold, 6), self.sample.description.unit)
        limits = words.confidence(best.level_lower, best.level_upper, self.confidence_level)
        return (
            f"The suggested threshold is {threshold}, which {best.n} peaks exceed, or "
            f"{best.per_year:.2f} a year. From them the {words.subject(self.period)} is "
            f"{words.amount(best.level)}{limits}."
        )

    def _method(self) -> Iterator[Step]:
        yield Step(
            f"The GPD was fitted by L-moments to the independent peaks over each of "
            f"{len(self.candidates)} thresholds, with its location fixed at the threshold",
            works.HOSKING_WALLIS,
        )
        yield Step(
            "Over a good threshold the mean excess is linear and the shape is constant", works.COLES
        )
        yield Step(RULE.removesuffix("."))
        yield from method.of_sample(self.sample)

    def _facts(self) -> Rows:
        best = self.best
        unit = self.sample.description.unit
        of_peaks = with_limits(best.level, best.level_lower, best.level_upper)
        facts = [
            ["Suggested", in_unit(figure(best.threshold, 6), unit)],
            [self._level, in_unit(of_peaks, unit)],
        ]
        if annual := self.annual:
            of_maxima = with_limits(annual.estimate, annual.lower, annual.upper)
            facts.append(["From annual maxima", in_unit(of_maxima, unit)])
        return facts

    def _table(self) -> ReportTable:
        rows = self.rows()
        for row in rows:
            verdict = "contradicted" if row["contradicts"] else ""
            row["verdict"] = "suggested" if row["suggested"] else verdict
        columns: list[AnyColumn] = [
            NumberColumn("Threshold", "threshold", to_digits(6)),
            NumberColumn("Peaks", "n", whole_number),
            NumberColumn("A year", "per_year", in_form(".2f")),
            NumberColumn("Mean excess", "mean_excess"),
            EstimateColumn("Shape", "shape", "shape_lower", "shape_upper", in_form(".2f")),
            EstimateColumn(self._level, "level", "level_lower", "level_upper"),
            NumberColumn("Fit p", "pvalue", partial(probability, n_sim=SIMULATIONS)),
            TextColumn("", "verdict"),
        ]
        return ReportTable(rows, columns)

    def document(self) -> Document:
        pictures = [
            Picture(caption, partial(self.plot, kind=kind), WIDE if kind == "level" else HALF)
            for kind, caption in CAPTIONS.items()
        ]
        title = f"GPD fits by L-moments, with {100 * self.confidence_level:g}% confidence intervals"
        section = Section(title, self._table(), RULE, pictures)
        found = document_on(
            self.sample, "Choice of threshold for peaks (POT)", self._facts(), [section]
        )
        data = {
            "return_period": self.period,
            "confidence_level": self.confidence_level,
            "n_sim": self.n_sim,
            "seed": self.seed,
            "suggested": self.best.threshold,
            "thresholds": self.rows(),
        }
        recipe = [] if self.n_sim is None else [("Options", f"n_sim={self.n_sim}")]
        recipe.append(("Seed", str(self.seed)))
        return replace(
            found,
            answer=self._answer(),
            method=list(self._method()),
            recipe=recipe,
            data=found.data | data,
            rows=self.rows(),
        )
