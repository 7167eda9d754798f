"""HOMOGK on the years of a record or on any samples, for the command `homogk`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pyhydro.analyses.homogk import report as presenting
from pyhydro.analyses.homogk.options import SampleOptions
from pyhydro.base.errors import DataError
from pyhydro.base.messages import warn_of
from pyhydro.base.wording import named
from pyhydro.checks.ranks import LEVEL
from pyhydro.checks.screening import of_homogeneity
from pyhydro.framework.calls import apply
from pyhydro.framework.files import Files
from pyhydro.framework.homogeneity import HomogeneityInput, compare_samples, years_as_samples
from pyhydro.framework.intakes import ManySamples
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.sampling import SeasonOptions, SpanOptions
from pyhydro.framework.options.shared import ClassOptions
from pyhydro.framework.result import Result
from pyhydro.framework.sampling import span_calls
from pyhydro.legacy import megreditchian_critical
from pyhydro.records.record import Record, description_of
from pyhydro.report.document import Document


def _records_as_samples(records: dict[str, Record], span: SpanOptions) -> HomogeneityInput:
    if len({record.unit for record in records.values()} - {None}) > 1:
        raise DataError(f"the samples are in different units; choose one with {named('column')}")
    data = {name: apply(record, span_calls(span)) for name, record in records.items()}
    doubts = [doubt for record in records.values() for doubt in record.warnings]
    found = HomogeneityInput(
        data, None, notes=["Each column, station or file is a sample."], doubts=doubts
    )
    if any(record.kind == "series" for record in records.values()):
        found.arguments["effective_size"] = "auto"
    return found


def _grid_as_samples(files: Files, by_rows: bool) -> HomogeneityInput:
    from pyhydro.reading.grid import read_grid

    grid, log = files.open(files.chosen()).interpret(files.file_options(), read_grid)
    if by_rows:
        return HomogeneityInput(grid, None, of_reading=log.notes, doubts=log.warnings)
    if not grid.columns.is_unique:
        raise DataError(f"{files.chosen()}: two columns have one heading")
    data = {name: grid[name].dropna().to_numpy() for name in grid}
    notes = ["Each column is a sample, of its cells that are not empty."]
    return HomogeneityInput(data, None, of_reading=log.notes, notes=notes, doubts=log.warnings)


def samples_in(files: Files, chosen: Chosen) -> HomogeneityInput:
    """Return as samples the years of one record, several records, or a bare table's columns."""
    months = chosen.arguments([SeasonOptions]).get("months")
    samples = _samples_in(files, chosen, months)
    if months and "months" not in samples.arguments:
        samples.notes.append(
            f"{named('months')} changes nothing here: it is for the years of one dated series."
        )
    return samples


def _samples_in(files: Files, chosen: Chosen, months: list[int] | None) -> HomogeneityInput:
    span = chosen.of(SpanOptions)
    asked = chosen.of(SampleOptions)
    if asked.class_table and (len(files.names) > 1 or span != SpanOptions()):
        raise DataError(f"{named('class_table')} takes one file, and all its rows")
    if asked.class_table:
        return _grid_as_samples(files, by_rows=True)
    intake = ManySamples()
    stations = intake.read(files)
    warn_of(stations.left_out)
    records = intake.records(stations)
    first = next(iter(records.values()))
    if len(records) == 1:
        return years_as_samples(first, span, asked.year_start, months)
    if len(files.names) == 1 and not description_of(first).dated and span == SpanOptions():
        return _grid_as_samples(files, by_rows=False)
    return _records_as_samples(records, span)


class ComparedSamples(Result):
    """The `arguments` are those of `homogeneity`."""

    def __init__(
        self, samples: HomogeneityInput, classes: ClassOptions, seed: int, **arguments: Any
    ) -> None:
        self._one_side = "increase" if classes.side.lower() == "increase" else "decrease"
        super().__init__({}, samples.doubts)
        self._samples = samples
        self.tests = compare_samples(samples, classes, seed, **arguments)

    def _chart(self) -> presenting.Chart:
        sides = self.tests.sides
        scaled = float(sides["scaled"]["der_megreditchian", self._one_side])
        count = len(self.tests.samples)
        critical = {level: float(megreditchian_critical(level, count)) for level in (LEVEL, 0.01)}
        return presenting.Chart(self._one_side, scaled, critical)

    def _describe(self) -> Document:
        samples = self._samples
        notes = [*samples.of_reading, *self.tests.notes, *samples.notes]
        findings = of_homogeneity(self.tests)
        document = presenting.document(
            self.tests, findings, samples.name, samples.noun, self._chart()
        )
        return replace(document, notes=notes)
