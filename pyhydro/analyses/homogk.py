"""HOMOGK on the years of a record or on any samples, for its own command and for `check`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pyhydro.analyses.options import typed
from pyhydro.analyses.options.homogk import ClassOptions, SampleOptions
from pyhydro.analyses.options.option import Chosen
from pyhydro.analyses.options.sampling import SpanOptions
from pyhydro.analyses.result import Result
from pyhydro.analyses.steps.calls import apply
from pyhydro.analyses.steps.files import Files
from pyhydro.analyses.steps.intakes import ManySamples
from pyhydro.analyses.steps.sampling import span_calls
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.checks.homogeneity import homogeneity
from pyhydro.records.record import Record, description_of
from pyhydro.report import homogk as presenting
from pyhydro.report.document import Document


def _is_finer_than_daily(record: Record) -> bool:
    if record.kind != "series":
        return False
    ends = record.series.index.to_numpy()[[0, -1]].astype("M8[D]")
    days = int(np.ptp(ends).astype(int)) + 1
    return len(record) > 1.5 * days


@dataclass
class Samples:
    """What `homogeneity` is to take, and what is known of it."""

    data: Any
    name: str | None
    #: What one of them is called.
    noun: str = "sample"
    #: Arguments of `homogeneity`, which the user's own replace.
    arguments: dict[str, Any] = field(default_factory=dict)
    of_reading: Iterable[str] = ()
    notes: list[str] = field(default_factory=list)
    doubts: Iterable[Doubt] = ()

    @classmethod
    def of_years(cls, whole: Record, span: SpanOptions, year_start: int) -> Samples:
        record = apply(whole, span_calls(span, year_start))
        found = cls(record, whole.name, "year", of_reading=whole.notes, doubts=whole.warnings)
        found.arguments["year_start"] = year_start
        if _is_finer_than_daily(record):
            found.data = replace(record, series=record.series.resample("D").mean())
            found.notes.append("The years are compared by their daily means.")
            found.arguments["n_sim"] = 199
        return found

    @classmethod
    def of_records(cls, records: dict[str, Record], span: SpanOptions) -> Samples:
        if len({record.unit for record in records.values()} - {None}) > 1:
            raise DataError(
                f"the samples are in different units; choose one with {named('column')}"
            )
        data = {name: apply(record, span_calls(span)) for name, record in records.items()}
        doubts = [doubt for record in records.values() for doubt in record.warnings]
        found = cls(data, None, notes=["Each column, station or file is a sample."], doubts=doubts)
        if any(record.kind == "series" for record in records.values()):
            found.arguments["effective_size"] = "auto"
        return found

    @classmethod
    def of_grid(cls, files: Files, by_rows: bool) -> Samples:
        reading = files.reading()
        grid = files.open(files.chosen()).grid(reading)
        if by_rows:
            return cls(grid, None, of_reading=reading.notes, doubts=reading.warnings)
        if not grid.columns.is_unique:
            raise DataError(f"{files.chosen()}: two columns have one heading")
        data = {name: grid[name].dropna().to_numpy() for name in grid}
        notes = ["Each column is a sample, of its cells that are not empty."]
        return cls(data, None, of_reading=reading.notes, notes=notes, doubts=reading.warnings)


def samples_in(files: Files, chosen: Chosen) -> Samples:
    """The years of one record; or each of several records; or the columns of a bare table."""
    span = chosen.of(SpanOptions)
    asked = chosen.of(SampleOptions)
    if asked.class_table and (len(files.names) > 1 or span != SpanOptions()):
        raise DataError(f"{named('class_table')} takes one file, and all its rows")
    if asked.class_table:
        return Samples.of_grid(files, by_rows=True)
    records = ManySamples().read(files).records
    first = next(iter(records.values()))
    if len(records) == 1:
        return Samples.of_years(first, span, asked.year_start)
    if len(files.names) == 1 and not description_of(first).dated and span == SpanOptions():
        return Samples.of_grid(files, by_rows=False)
    return Samples.of_records(records, span)


class ComparedSamples(Result):
    """`notes` say what the `tests` rest on. The `arguments` are those of `homogeneity`."""

    def __init__(
        self, samples: Samples, classes: ClassOptions, seed: int, **arguments: Any
    ) -> None:
        super().__init__({}, samples.doubts)
        self._samples = samples
        self.notes = samples.notes
        edges = typed.numbers(classes.classes, "classes") or []
        self.tests = homogeneity(
            samples.data,
            classes.side,
            classes=edges[0] if len(edges) == 1 else edges,
            from_classes=classes.from_classes,
            regroup=classes.regroup,
            rng=seed,
            **samples.arguments | arguments,
        )

    def _describe(self) -> Document:
        samples = self._samples
        notes = [*samples.of_reading, *self.tests.notes, *self.notes]
        return replace(presenting.document(self.tests, samples.name, samples.noun), notes=notes)
