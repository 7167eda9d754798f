"""The document of a Bulletin 17C study: its tables, its method and its plain data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.analyses.bulletin17c import perception
from pyhydro.analyses.bulletin17c.doubts import Trend, trend_in
from pyhydro.analyses.bulletin17c.model import ExpectedMoments, hirsch_stedinger
from pyhydro.analyses.bulletin17c.outliers import Screen
from pyhydro.analyses.bulletin17c.peakfq.writing import Stated
from pyhydro.analyses.bulletin17c.plots import FloodPlots
from pyhydro.analyses.bulletin17c.site_report import Beyond
from pyhydro.analyses.bulletin17c.years_report import (
    flow_cell,
    thresholds_section,
    years_of,
    years_section,
)
from pyhydro.base.arguments import Array
from pyhydro.base.messages import counted, in_unit
from pyhydro.inference.intervals import Interval
from pyhydro.records.description import Description
from pyhydro.records.record import origin_of
from pyhydro.report import references as works
from pyhydro.report.answer import Answer
from pyhydro.report.document import Attachment, Document, Picture, Section, Step
from pyhydro.report.formatting import (
    Rows,
    in_form,
    number,
    significant,
    whole_number,
    with_unit,
)
from pyhydro.report.levels import (
    level_columns,
    level_rows,
)
from pyhydro.report.sample import extension_method
from pyhydro.report.tables import (
    AnyColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
    yes_or_blank,
)

if TYPE_CHECKING:
    import pandas as pd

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


class Particulars(NamedTuple):
    """What the report says of the gauge and the study, and what changes no number of the fit."""

    drainage_area: float | None = None
    skew_source: str | None = None
    position: str = ""


@dataclass
class FloodStudy:
    table: perception.FloodYears
    screen: Screen
    moments: ExpectedMoments
    notes: list[str]
    particulars: Particulars
    beyond: Beyond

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

    @property
    def plots(self) -> FloodPlots:
        return FloodPlots(
            self.table, self.moments, self.screen.threshold, self.positions, self.unit
        )

    @cached_property
    def trend(self) -> Trend | None:
        return trend_in(self.table)

    @cached_property
    def years(self) -> pd.DataFrame:
        return years_of(self.table, self.screen, self.moments.low, self.positions)

    def rows(self, levels: Interval) -> list[dict[str, Any]]:
        aep = 1 / levels.at
        variances = self.moments.variances(aep).tolist()
        own = self.moments.station_levels(aep).tolist()
        return [
            {"aep": 1 / row["return_period"], **row, "unit": self.unit}
            | {"variance": variance, "station_skew_flow": flow}
            for row, variance, flow in zip(level_rows(levels), variances, own, strict=True)
        ]

    def data(self, levels: Interval) -> dict[str, Any]:
        table = self.table
        asked = self.moments.skews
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
            "years": self.years.reset_index().to_dict("records"),
            "notice": NOTICE,
            "thresholds": [run._asdict() for run in table.runs()],
            "drainage_area": self.particulars.drainage_area,
            "position": self.particulars.position or None,
            "regional_skew_source": self.particulars.skew_source,
            "trend": self.trend and self.trend._asdict(),
            **self.beyond.data(levels),
        }

    def _facts(self) -> Rows:
        table = self.table
        count = int(self.moments.low.sum())
        exact = table.lower == table.upper
        kinds = {
            "gauged": table.gauged,
            "estimated by MOVE.3": table.estimated,
            "historic": exact & table.historic,
            "below a threshold": ~exact & (table.lower == 0),
            "in an interval": ~exact & (table.lower > 0),
        }
        span = f", {table.years[0]} to {table.years[-1]}" if table.origin.dated else ""
        parts = ", ".join(f"{where.sum()} {kind}" for kind, where in kinds.items() if where.any())
        low = (
            f"{count} under {flow_cell(self.screen.threshold)}" if self.screen.threshold else "none"
        )
        return [
            ["Record", f"{counted(len(table.years), 'year')}{span}: {parts}"],
            ["Distribution", "log-Pearson III, by the expected moments algorithm (EMA)"],
            [
                "Logarithms",
                "mean {mean:.4f}, deviation {sd:.4f}, skew {skew:.3f}".format(**self.params),
            ],
            ["Low outliers", f"{low}, by {_RULES[self.screen.rule]}"],
            *self._particular_facts(),
            ["Notice", NOTICE],
        ]

    def _particular_facts(self) -> Iterator[list[str]]:
        if trend := self.trend:
            slope = f"{in_unit(significant(trend.slope, 5), self.unit)} a year"
            yield [
                "Trend",
                f"Kendall's tau {trend.tau:.3f}, p-value {trend.pvalue:.3f} and median slope "
                f"{slope}, over {trend.n} gauged peaks",
            ]
        if area := self.particulars.drainage_area:
            record = self.table.origin.record
            of_file = record is not None and origin_of(record).site.drainage_area == area
            yield ["Drainage area", f"{area:g} square miles" if of_file else f"{area:g}"]
        if self.particulars.position:
            yield ["Position", self.particulars.position]

    def _skew_section(self) -> Section:
        asked = self.moments.skews
        rows = [
            {"name": name, "skew": skew, "mse": mse, "used": name == asked.option}
            for name, (skew, mse) in self.skews.items()
        ]
        columns: list[AnyColumn] = [
            TextColumn("Skew", "name"),
            NumberColumn("Value", "skew", in_form(".3f")),
            NumberColumn("Mean square error", "mse", in_form(".4f")),
            TextColumn("Used", "used", yes_or_blank),
        ]
        aside = "No regional skew was given; the Bulletin asks for one where it exists."
        if asked.regional is not None:
            rule = _WEIGHTINGS[asked.weighting]
            source = (self.particulars.skew_source or "not stated").rstrip(".")
            aside = f"Weighted by {rule}. " if asked.option == "weighted" else ""
            aside += f"Source of the regional skew: {source}."
        return Section("Skew", ReportTable(rows, columns), aside)

    def _outlier_section(self) -> Section:
        flows = self.screen.flows
        pvalues = self.screen.pvalues
        tested = dict(zip(flows.tolist(), pvalues.tolist(), strict=True))
        low = np.flatnonzero(self.moments.low)
        low = low[np.argsort(self.table.upper[low], kind="stable")]
        ranked = iter(zip(flows.tolist(), pvalues.tolist(), strict=True))
        rows = []
        for year, flow in zip(self.table.years[low], self.table.upper[low], strict=True):
            p = next((p for value, p in ranked if value == flow), None) if flow in tested else None
            rows.append({"year": year, "flow": flow, "pvalue": p})
        columns = [
            NumberColumn("Year", "year", whole_number),
            NumberColumn(with_unit("Flow", self.unit), "flow", flow_cell),
            NumberColumn("p-value", "pvalue", in_form(".4f")),
        ]
        aside = "Each is known to the fit only as lying under the threshold."
        if len(pvalues):
            aside += " A peak goes, with all below it, at p < 0.005; or at p < 0.10 if those do."
        return Section("Low outliers", ReportTable(rows, columns), aside)

    def _answer(self, levels: Interval) -> str:
        if not len(levels.at):
            return ""
        words = Answer(Description(unit=self.unit), number, "flood")
        further = self.beyond.answer(levels, words)
        return f"The {words.of_level(levels)}. " + (
            further or "Under Bulletin 17C that estimate is the value to design for."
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
        yield from extension_method(table.origin.record)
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
        yield from self.beyond.method()

    def specification(self, level: float) -> Attachment:
        stated = Stated(self.table, self.screen, self.moments.skews, level, *self.particulars[:2])
        return Attachment("PeakFQ files", ".psf", stated.files)

    def document(self, levels: Interval) -> Document:
        table = self.table
        level = levels.confidence_level
        description = Description(unit=self.unit)
        rows = self.rows(levels)
        columns = level_columns(levels, None, description, with_unit("Flow", self.unit), number)
        columns.append(NumberColumn("Variance", "variance", in_form(".4f")))
        if self.moments.skews.option != "station":
            columns.append(NumberColumn("With the station skew", "station_skew_flow"))
        caption = "The fitted distribution, with the floods at their Hirsch-Stedinger positions."
        sections = [
            Section(
                "Flood frequency",
                ReportTable(rows, columns),
                "The AEP is the annual exceedance probability. The confidence limits are Cohn's, "
                "and two-sided. The variance is that of the flow's decimal logarithm.",
                [Picture(caption, partial(self.plots.curve, level=level))],
            ),
            self._skew_section(),
            *([self._outlier_section()] if self.moments.low.any() else []),
            *self.beyond.sections(levels, self.unit),
            thresholds_section(table, self.plots.years),
            years_section(self.years, table, self.unit),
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
            rows=self.beyond.with_columns(rows, levels),
            sources=[record.source] if record is not None and record.source else [],
            attachments={"psf": self.specification(level)},
            answer=self._answer(levels),
            method=list(self._method(level)),
        )
