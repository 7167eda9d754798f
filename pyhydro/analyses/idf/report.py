"""The document of IDF curves. It lays out what `IDF` has computed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pyhydro.analyses.idf.corrections import CORRECTIONS
from pyhydro.analyses.idf.curves import ChangedClimatePeriods, DurationInterval, Formula
from pyhydro.analyses.idf.fitted import FittedCurves
from pyhydro.analyses.idf.model import USUAL_PRIOR
from pyhydro.analyses.idf.plots import curves_plot, hyetograph
from pyhydro.analyses.idf.storms import Storm
from pyhydro.analyses.idf.table import depth_table
from pyhydro.base.arguments import Array
from pyhydro.base.messages import counted, listed
from pyhydro.base.wording import option
from pyhydro.inference.intervals import columns_of, member_of
from pyhydro.records.description import Description
from pyhydro.records.durations import HOUR, in_words
from pyhydro.report import references
from pyhydro.report.answer import Answer
from pyhydro.report.document import LOW, Document, Picture, Section, Step
from pyhydro.report.formatting import (
    Rows,
    in_form,
    number,
    percent,
    significant,
    to_digits,
    whole_number,
    with_unit,
)
from pyhydro.report.levels import PERIOD_COLUMN, design_rows, level_rows, years
from pyhydro.report.tables import (
    AnyColumn,
    EstimateColumn,
    LimitsColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
    rows_from,
)

_MODELS = {
    "scaling": "one GEV that scales with duration, with a prior on its shape",
    "ml": "one GEV that scales with duration, by maximum likelihood",
    "gumbel": "Gumbel by moments, each duration alone",
}
_DURATION_COLUMN = TextColumn("Duration", "duration", in_words)
#: A storm with more steps is left to its files.
_MOST_STORM_ROWS = 72


def _sample_in_words(fitted: FittedCurves) -> str:
    """Return the number and the span of the years, and those of the durations."""
    span = ""
    if fitted.samples.description.dated:
        span = f", {fitted.years[0]} to {fitted.years[-1]}"
    labels = fitted.samples.labels
    extent = labels[0] if len(labels) == 1 else f"{labels[0]} to {labels[-1]}"
    durations = f"{counted(len(labels), 'duration')}, {extent}"
    return f"{counted(len(fitted.years), 'year')}{span}; {durations}"


def _years_in_words(fitted: FittedCurves) -> str:
    """Return the number of years at each duration, such as "12 at 5 min, 1 h; 64 at 24 h"."""
    counts = fitted.years_by_duration
    return "; ".join(
        f"{count} at {listed(map(in_words, fitted.minutes[counts == count]), len(counts))}"
        for count in dict.fromkeys(counts.tolist())
    )


def _correction_in_words(fitted: FittedCurves) -> str | None:
    """Return the correction for fixed steps, or what is lost without one."""
    if fitted.correction:
        return f"for fixed steps, after {CORRECTIONS[fitted.correction]}"
    loss = fitted.fixed_step_loss
    if loss is None:
        return None
    return (
        f"none, so the maxima over {in_words(fitted.minutes[0])} are about {loss:.0%} too low; "
        f"{option('correction', 'weiss')} allows for the fixed steps"
    )


def _facts(fitted: FittedCurves) -> Rows:
    """Return the labelled lines at the head of the document."""
    facts = [["Sample", _sample_in_words(fitted)], ["Model", _MODELS[fitted.model]]]
    if (fitted.years_by_duration < len(fitted.years)).any():
        facts.insert(1, ["Years by duration", _years_in_words(fitted)])
    if fitted.prior is not None:
        region = ", which suits Canada" if fitted.prior == USUAL_PRIOR else ""
        facts.append(["Prior of the shape", f"{fitted.prior!r}{region}"])
    if fitted.scaling is not None:
        params = fitted.scaling.params.items()
        each_parameter = (f"{name} {significant(value, 4)}" for name, value in params)
        facts.append(["Parameters", ", ".join(each_parameter)])
    if correction := _correction_in_words(fitted):
        facts.append(["Correction", correction])
    if fitted.climate_factor != 1:
        uplift = f"{fitted.climate_factor:g}, on every depth, limit and storm"
        facts.append(["Climate factor", uplift])
    return facts


def _method(fitted: FittedCurves, confidence: str) -> Iterator[Step]:
    """Yield the steps of the method, for limits at a `confidence` such as "90%"."""
    gauge = "" if fitted.step is None else f", from a gauge with steps of {in_words(fitted.step)}"
    yield Step(
        f"The sample has the largest depths of {len(fitted.years)} years over "
        f"{counted(len(fitted.samples), 'duration')}{gauge}"
    )
    if fitted.wet_share < 1:
        yield Step(
            f"The curves were fitted to the {fitted.wet_share:.0%} of the years that had rain, and "
            "their probabilities were multiplied by that share"
        )
    if fitted.correction:
        yield Step(f"They were corrected {_correction_in_words(fitted)}")
    if fitted.model == "gumbel":
        yield Step("The Gumbel distribution was fitted to each duration alone, by moments")
        yield Step(f"The {confidence} confidence limits are those of the normal approximation")
    else:
        prior = f", with the prior {fitted.prior!r} for the shape" if fitted.prior else ""
        yield Step(
            "The intensity follows a GEV whose location and scale fall as powers of the "
            f"duration, fitted by maximum likelihood{prior}",
            references.KOUTSOYIANNIS,
            references.FAUER,
        )
        yield Step(
            f"The {confidence} confidence limits and the design depths come from a sandwich "
            "covariance, which allows for one storm setting several durations"
        )
    if fitted.climate_factor != 1:
        yield Step(f"Every depth was multiplied by a climate factor of {fitted.climate_factor:g}")


def _with_maxima(fitted: FittedCurves, document: Document) -> Document:
    """Return the document with a last section, which lists the annual maxima."""
    row_heading = "Year" if fitted.samples.description.dated else "Row"
    values: dict[object, Any] = {"year": fitted.years}
    columns = [NumberColumn(row_heading, "year", whole_number)]
    for minutes, depths in zip(fitted.minutes, depth_table(fitted.samples).T, strict=True):
        values[minutes] = depths
        columns.append(NumberColumn(in_words(minutes), minutes, to_digits(4)))
    table = ReportTable(rows_from(values), columns)
    maxima = Section(f"The annual maxima ({fitted.unit})", table)
    return replace(document, sections=[*document.sections, maxima])


def _period_heading(period: float) -> str:
    """Return a heading such as "100 y (1%)"."""
    return f"{years(period)} y ({percent(1 / period)})"


def _duration_table(depths: DurationInterval, table: Array) -> ReportTable:
    """Return a table of numbers by the durations and the return periods of these depths."""
    values: dict[object, Array] = {"duration": depths.durations}
    columns: list[AnyColumn] = [_DURATION_COLUMN]
    for place, period in enumerate(depths.at):
        values[place] = table[:, place]
        columns.append(NumberColumn(_period_heading(period), place))
    return ReportTable(rows_from(values), columns)


def _limits_table(depths: DurationInterval) -> ReportTable:
    """Return the confidence limits of the depths, by duration and return period."""
    values: dict[object, Array] = {"duration": depths.durations}
    columns: list[AnyColumn] = [_DURATION_COLUMN]
    for place, period in enumerate(depths.at):
        values["lower", place] = depths.lower[:, place]
        values["upper", place] = depths.upper[:, place]
        columns.append(LimitsColumn(_period_heading(period), ("lower", place), ("upper", place)))
    return ReportTable(rows_from(values), columns)


def _storm_section(storm: Storm) -> Section:
    """Return the table and the hyetograph of a design storm."""
    ends = storm.starts + storm.step
    rows = rows_from({"start": storm.starts, "end": ends, "depth": storm.depths})
    aside = storm.in_words
    if len(rows) > _MOST_STORM_ROWS:
        rows = [rows[storm.depths.argmax()]]
        aside += " The table has its wettest step."
    columns = [
        NumberColumn("From (min)", "start", to_digits(6)),
        NumberColumn("To", "end", to_digits(6)),
        NumberColumn(with_unit("Depth", storm.unit), "depth", in_form(".3f")),
    ]
    picture = Picture("Its hyetograph.", partial(hyetograph, storm=storm), LOW)
    return Section("The design storm", ReportTable(rows, columns), aside, [picture])


@dataclass
class IdfReport:
    """The fitted curves, and the answers to what was asked of them."""

    fitted: FittedCurves
    name: str | None
    notes: list[str]
    #: By the fitted durations and the return periods. The Gumbel model has no design depths.
    depths: DurationInterval
    design: DurationInterval | None
    #: There is one for each return period, or none if only one duration was fitted.
    formulas: Sequence[Formula]
    #: The return periods of any storms that were observed.
    observed: DurationInterval | None
    storm: Storm | None

    @property
    def _confidence(self) -> str:
        """The confidence level, as a percentage."""
        return f"{100 * self.depths.confidence_level:g}%"

    def _level_rows(self) -> list[dict[str, Any]]:
        """Return a row for each duration and return period."""
        designs = design_rows(self.depths, self.design)
        counts = dict(zip(self.fitted.minutes, self.fitted.years_by_duration.tolist(), strict=True))
        correction = {"correction": self.fitted.correction} if self.fitted.correction else {}
        return [
            {
                "duration": row["duration"],
                "return_period": row["return_period"],
                "aep": 1 / row["return_period"],
                "estimate": row["estimate"],
                "lower": row["lower"],
                "upper": row["upper"],
                "design_level": design["design_level"],
                "intensity": row["estimate"] * HOUR / row["duration"],
                "unit": self.fitted.unit,
                "climate_factor": self.fitted.climate_factor,
                "n": counts[row["duration"]],
                **correction,
            }
            for row, design in zip(level_rows(self.depths), designs, strict=True)
        ]

    def _formula_rows(self) -> list[dict[str, Any]]:
        """Return a row for each formula."""
        formulas = zip(self.depths.at, self.formulas, strict=False)
        return [{"return_period": period, **formula._asdict()} for period, formula in formulas]

    def _observed_rows(self) -> list[dict[str, float]]:
        """Return a row for each observed storm, with its return period."""
        if self.observed is None:
            return []
        keys = {"estimate": "return_period", "lower": "shortest_period", "upper": "longest_period"}
        columns = columns_of(self.observed)
        if isinstance(self.observed, ChangedClimatePeriods):
            columns["in_gauged_climate"] = np.ravel(self.observed.in_gauged_climate)
        return rows_from({keys.get(key, key): values for key, values in columns.items()})

    def _answer(self) -> str:
        """Return the answer in words, for the duration that is nearest to an hour."""
        if not self.depths.estimate.size:
            return ""
        row = int(np.abs(np.log(self.depths.durations / HOUR)).argmin())
        quantity = f"over {in_words(self.depths.durations[row])}"
        wording = Answer(Description(unit=self.fitted.unit, quantity=quantity), number, "depth")
        design = None if self.design is None else member_of(self.design, row)
        answer = wording.of_fit(member_of(self.depths, row), design)
        included = []
        if self.fitted.correction:
            included.append(f"a correction {_correction_in_words(self.fitted)}")
        if self.fitted.climate_factor != 1:
            included.append(f"a climate factor of {self.fitted.climate_factor:g}")
        return f"{answer} These include {', and '.join(included)}." if included else answer

    def _depth_sections(self) -> Iterator[Section]:
        """Yield the depths, the design depths, the confidence limits and the intensities."""
        depths = self.depths
        unit = self.fitted.unit
        draw_curves = partial(curves_plot, fitted=self.fitted, periods=depths.at)
        yield Section(
            f"Depth ({unit})",
            _duration_table(depths, depths.estimate),
            "Beside each return period, in years, is its annual exceedance probability (AEP).",
            [Picture("The fitted curves, with the observed maxima.", draw_curves)],
        )
        if self.design is not None:
            yield Section(
                f"Design depth ({unit})",
                _duration_table(depths, self.design.estimate),
                "It allows for the uncertainty of the curves, and is the predictive quantile.",
            )
        yield Section(f"{self._confidence} confidence limits ({unit})", _limits_table(depths))
        intensities = depths.estimate * HOUR / depths.durations[:, None]
        yield Section(f"Intensity ({unit}/h)", _duration_table(depths, intensities))

    def _formula_section(self) -> Section:
        """Return the terms of the formula, by return period."""
        columns: list[AnyColumn] = [
            PERIOD_COLUMN,
            *(NumberColumn(term, term, to_digits(5)) for term in ("a", "b", "c")),
            NumberColumn("Largest error", "error", lambda error: percent(round(error, 4))),
        ]
        aside = (
            f"i is in {self.fitted.unit}/h, and d in minutes. The error is against the estimates, "
            "at the fitted durations."
        )
        table = ReportTable(self._formula_rows(), columns)
        return Section("The formula i = a / (d + b)^c", table, aside)

    def _observed_section(self) -> Section:
        """Return the return periods of the observed storms."""
        heading = f"Return period (years), with {self._confidence} limits"
        columns: list[AnyColumn] = [
            _DURATION_COLUMN,
            NumberColumn(f"Depth ({self.fitted.unit})", "depth", to_digits(5)),
            EstimateColumn(heading, "return_period", "shortest_period", "longest_period"),
        ]
        if self.fitted.climate_factor == 1:
            return Section("Observed storms", ReportTable(self._observed_rows(), columns))
        columns.append(NumberColumn("In the gauged climate", "in_gauged_climate", to_digits(3)))
        aside = (
            "The return periods with limits are those in the changed climate, with its factor of "
            f"{self.fitted.climate_factor:g}. The last column says how rare each storm has been."
        )
        return Section("Observed storms", ReportTable(self._observed_rows(), columns), aside)

    def _sections(self) -> Iterator[Section]:
        """Yield every section that has something to show."""
        yield from self._depth_sections()
        if self.formulas:
            yield self._formula_section()
        if self.observed is not None:
            yield self._observed_section()
        if self.storm is not None:
            yield _storm_section(self.storm)

    def document(self) -> Document:
        """Return the document, without its warnings."""
        fitted = self.fitted
        scaling = fitted.scaling
        rows = self._level_rows()
        data = {
            "name": self.name,
            "unit": fitted.unit,
            "n": len(fitted.years),
            "model": fitted.model,
            "prior": None if fitted.prior is None else repr(fitted.prior),
            "params": None if scaling is None else scaling.params,
            "loglik": None if scaling is None else scaling.loglik,
            "correction": fitted.correction,
            "climate_factor": fitted.climate_factor,
            "confidence_level": self.depths.confidence_level,
            "return_levels": rows,
            "formulas": self._formula_rows(),
            "observed": self._observed_rows(),
            "storm": None if self.storm is None else self.storm.data(),
        }
        return Document(
            "Rainfall intensity-duration-frequency (IDF) curves",
            self.name,
            _facts(fitted),
            list(self._sections()),
            notes=self.notes,
            data=data,
            rows=rows,
            sources=fitted.samples.sources,
            in_full=partial(_with_maxima, fitted),
            answer=self._answer(),
            method=list(_method(fitted, self._confidence)),
            attachments={} if self.storm is None else self.storm.attachments(),
        )
