"""The document of a Bulletin 17C study: its tables, its method and its plain data."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from pyhydro.analyses.bulletin17c.peakfq.writing import SpecificationWriter
from pyhydro.analyses.bulletin17c.plots import curve_plot
from pyhydro.analyses.bulletin17c.site_report import SiteReport
from pyhydro.analyses.bulletin17c.study import FloodLevels, FloodStudy
from pyhydro.analyses.bulletin17c.years_report import flow_cell, thresholds_section, years_section
from pyhydro.base.messages import counted, in_unit
from pyhydro.records.description import Description
from pyhydro.records.record import origin_of
from pyhydro.report import references
from pyhydro.report.answer import Answer
from pyhydro.report.document import Document, Picture, Section, Step
from pyhydro.report.formatting import in_form, number, significant, whole_number, with_unit
from pyhydro.report.levels import level_columns, level_rows
from pyhydro.report.sample import extension_method
from pyhydro.report.tables import AnyColumn, NumberColumn, ReportTable, TextColumn, yes_or_blank

TITLE = "Bulletin 17C flood frequency"
_NOTICE = (
    "pyhydro follows PeakFQ 7.5.1, but is not a USGS product, and the USGS has not approved it."
)
_OUTLIER_RULES = {
    "multiple": "the multiple Grubbs-Beck test",
    "single": "the single Grubbs-Beck test, since half the peaks are zero",
    "given": "the threshold given",
}
_WEIGHTING_RULES = {"peakfq": "PeakFQ 7.5's rule", "bulletin": "the Bulletin's rule"}


@dataclass(frozen=True)
class StudyReport:
    """Presents a study, and flows that have been computed and reviewed."""

    study: FloodStudy
    levels: FloodLevels
    notes: list[str]

    @property
    def _site_report(self) -> SiteReport:
        return SiteReport(self.study.adjustments, self.levels, self.study.unit)

    def _level_rows(self) -> list[dict[str, Any]]:
        """Return a row for each of the gauge's flows."""
        rows = level_rows(self.levels.gauge)
        variances = self.levels.variances.tolist()
        station_skew_flows = self.levels.station_skew_flows.tolist()
        return [
            {
                "aep": 1 / row["return_period"],
                **row,
                "unit": self.study.unit,
                "variance": variance,
                "station_skew_flow": flow,
            }
            for row, variance, flow in zip(rows, variances, station_skew_flows, strict=True)
        ]

    def _data(self) -> dict[str, Any]:
        """Return the study as plain data, for JSON."""
        study = self.study
        test = study.screening.test
        skews = study.fit.skews_with_errors()
        return {
            "name": study.name,
            "unit": study.unit,
            "n": len(study.intervals),
            "params": study.params,
            "skew_option": study.fit.skews.option,
            "weighting": study.fit.skews.weighting,
            "regional_skew_weight": study.fit.regional_weight,
            "skews": {name: {"skew": skew, "mse": mse} for name, (skew, mse) in skews.items()},
            "low_outliers": len(study.low_outliers),
            "low_outlier_threshold": test.threshold or None,
            "low_outlier_test": [
                {"flow": flow, "pvalue": pvalue}
                for flow, pvalue in zip(test.flows, test.pvalues, strict=True)
            ],
            "confidence_level": self.levels.gauge.confidence_level,
            "return_levels": self._level_rows(),
            "years": study.years.reset_index().to_dict("records"),
            "notice": _NOTICE,
            "thresholds": [period._asdict() for period in study.intervals.perception_periods()],
            "drainage_area": study.details.drainage_area,
            "position": study.details.position or None,
            "regional_skew_source": study.details.skew_source,
            "trend": study.trend and study.trend._asdict(),
            **self._site_report.data(),
        }

    def _record_in_words(self) -> str:
        """Return the length and span of the record, and how many years are of each kind."""
        intervals = self.study.intervals
        kinds = {
            "gauged": intervals.gauged,
            "estimated by MOVE.3": intervals.estimated,
            "historic": intervals.exact & intervals.historic,
            "below a threshold": ~intervals.exact & (intervals.lower == 0),
            "in an interval": ~intervals.exact & (intervals.lower > 0),
        }
        counts = ", ".join(f"{years.sum()} {kind}" for kind, years in kinds.items() if years.any())
        length = counted(len(intervals), "year")
        if not intervals.description.dated:
            return f"{length}: {counts}"
        return f"{length}, {intervals.years[0]} to {intervals.years[-1]}: {counts}"

    def _facts(self) -> Iterator[list[str]]:
        """Yield the label and the text of each fact that heads the report."""
        study = self.study
        test = study.screening.test
        yield ["Record", self._record_in_words()]
        yield ["Distribution", "log-Pearson III, by the expected moments algorithm (EMA)"]
        moments = "mean {mean:.4f}, deviation {sd:.4f}, skew {skew:.3f}".format(**study.params)
        yield ["Logarithms", moments]
        outliers = "none"
        if test.threshold:
            outliers = f"{len(study.low_outliers)} under {flow_cell(test.threshold)}"
        yield ["Low outliers", f"{outliers}, by {_OUTLIER_RULES[test.rule]}"]
        if trend := study.trend:
            slope = in_unit(significant(trend.slope, 5), study.unit)
            text = (
                f"Kendall's tau {trend.tau:.3f}, p-value {trend.pvalue:.3f} and median slope "
                f"{slope} a year, over {trend.n} gauged peaks"
            )
            yield ["Trend", text]
        if area := study.details.drainage_area:
            record = study.intervals.record
            is_from_file = record is not None and origin_of(record).site.drainage_area == area
            yield ["Drainage area", f"{area:g} square miles" if is_from_file else f"{area:g}"]
        if study.details.position:
            yield ["Position", study.details.position]
        yield ["Notice", _NOTICE]

    def _frequency_section(self) -> Section:
        """Return the table and the plot of the gauge's flows."""
        levels = self.levels.gauge
        heading = with_unit("Flow", self.study.unit)
        columns = level_columns(levels, None, Description(), heading, number)
        columns.append(NumberColumn("Variance", "variance", in_form(".4f")))
        if self.study.fit.skews.option != "station":
            columns.append(NumberColumn("With the station skew", "station_skew_flow"))
        aside = (
            "The AEP is the annual exceedance probability. The confidence limits are Cohn's, and "
            "two-sided. The variance is that of the flow's decimal logarithm."
        )
        caption = "The fitted distribution, with the floods at their Hirsch-Stedinger positions."
        draw = partial(curve_plot, study=self.study, confidence_level=levels.confidence_level)
        table = ReportTable(self._level_rows(), columns)
        return Section("Flood frequency", table, aside, [Picture(caption, draw)])

    def _skew_section(self) -> Section:
        """Return the table of the skews, with the source of the regional one."""
        skews = self.study.fit.skews
        rows = [
            {"name": name, "skew": skew, "mse": mse, "used": name == skews.option}
            for name, (skew, mse) in self.study.fit.skews_with_errors().items()
        ]
        columns: list[AnyColumn] = [
            TextColumn("Skew", "name"),
            NumberColumn("Value", "skew", in_form(".3f")),
            NumberColumn("Mean square error", "mse", in_form(".4f")),
            TextColumn("Used", "used", yes_or_blank),
        ]
        aside = "No regional skew was given; the Bulletin asks for one where it exists."
        if skews.regional is not None:
            source = (self.study.details.skew_source or "not stated").rstrip(".")
            aside = f"Source of the regional skew: {source}."
        if skews.option == "weighted":
            aside = (
                f"Weighted by {_WEIGHTING_RULES[skews.weighting]}, which gives the regional skew a "
                f"weight of {self.study.fit.regional_weight:.3g}. {aside}"
            )
            if not self.study.intervals.exact.all() or self.study.low_outliers:
                aside += (
                    " The weight enters each round of the algorithm, in which the censored years "
                    "follow the skew of the round before, so the weighted skew is not the simple "
                    "mean of the two."
                )
        return Section("Skew", ReportTable(rows, columns), aside)

    def _outlier_section(self) -> Section:
        """Return the table of the low outliers."""
        rows = [outlier._asdict() for outlier in self.study.low_outliers]
        columns = [
            NumberColumn("Year", "year", whole_number),
            NumberColumn(with_unit("Flow", self.study.unit), "flow", flow_cell),
            NumberColumn("p-value", "pvalue", in_form(".4f")),
        ]
        aside = "Each is known to the fit only as lying under the threshold."
        if self.study.screening.test.rule == "multiple":
            aside += " A peak goes, with all below it, at p < 0.005; or at p < 0.10 if those do."
        return Section("Low outliers", ReportTable(rows, columns), aside)

    def _sections(self) -> Iterator[Section]:
        yield self._frequency_section()
        yield self._skew_section()
        if self.study.low_outliers:
            yield self._outlier_section()
        yield from self._site_report.sections()
        yield thresholds_section(self.study)
        yield years_section(self.study)

    def _answer(self) -> str:
        """Return the sentences that give the design flood."""
        levels = self.levels.gauge
        if not len(levels.at):
            return ""
        words = Answer(Description(unit=self.study.unit), number, "flood")
        usual_advice = "Under Bulletin 17C that estimate is the value to design for."
        period = levels.at[words.place(levels.at)]
        further = self._site_report.answer(words, period)
        return f"The {words.of_level(levels)}. {further or usual_advice}"

    def _skew_in_words(self) -> str:
        """Return the step of the method that says which skew was used."""
        skews = self.study.fit.skews
        if skews.option == "station":
            return "The skew is the station's own"
        regional = (
            f"regional skew, {skews.regional:g}, whose mean square error is {skews.regional_mse:g}"
        )
        if skews.option == "regional":
            return f"The skew is the {regional}"
        rule = _WEIGHTING_RULES[skews.weighting]
        return f"By {rule}, the station skew was weighted with a {regional}"

    def _method(self) -> Iterator[Step]:
        """Yield each step of the method, with the works that it cites."""
        intervals = self.study.intervals
        yield Step("The analysis follows Bulletin 17C", references.BULLETIN_17C)
        yield from extension_method(intervals.record)
        inexact = int((~intervals.exact).sum())
        bounded = f", {inexact} of them known only by bounds," if inexact else ""
        yield Step(
            f"The log-Pearson III distribution was fitted to the peaks of {len(intervals)} "
            f"years{bounded} by the expected moments algorithm (EMA)",
            references.COHN_MOMENTS,
        )
        rule = self.study.screening.test.rule
        low_floods = counted(len(self.study.low_outliers), "low flood")
        cited = [references.COHN_OUTLIERS] if rule == "multiple" else []
        yield Step(f"The fit censors {low_floods}, by {_OUTLIER_RULES[rule]}", *cited)
        yield Step(self._skew_in_words())
        percent = 100 * self.levels.gauge.confidence_level
        yield Step(f"The {percent:g}% confidence limits are two-sided", references.COHN_LIMITS)
        yield from self._site_report.method()

    def document(self) -> Document:
        """Return the document, with the doubts about its flows."""
        writer = SpecificationWriter(self.study, self.levels.gauge.confidence_level)
        return Document(
            TITLE,
            self.study.name,
            list(self._facts()),
            list(self._sections()),
            warnings=self.levels.warnings,
            notes=self.notes,
            data=self._data(),
            rows=self._site_report.with_columns(self._level_rows()),
            sources=self.study.intervals.sources,
            attachments={"psf": writer.attachment()},
            answer=self._answer(),
            method=list(self._method()),
        )
