"""The intake of Bulletin 17C: a record, a table of intervals, or a PeakFQ specification."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from pyhydro.analyses.options.bulletin17c import (
    CurveOptions,
    SiteOptions,
    SpecificationOptions,
    StudyOptions,
)
from pyhydro.analyses.options.option import Chosen
from pyhydro.analyses.options.sampling import ExtensionOptions
from pyhydro.analyses.steps.calls import Call, apply, chained
from pyhydro.analyses.steps.extension import extended
from pyhydro.analyses.steps.files import Files, opened
from pyhydro.analyses.steps.intakes import Intake
from pyhydro.base.errors import DataError, locate
from pyhydro.base.messages import listed
from pyhydro.base.wording import named

if TYPE_CHECKING:
    import pandas as pd

    from pyhydro.records.record import Record


#: What a specification states itself.
_STATED: tuple[type, ...] = (StudyOptions, SiteOptions, ExtensionOptions)


class SpecificationFile(NamedTuple):
    files: Files
    name: str


def _specification_in(files: Files) -> str | None:
    from pyhydro.reading import peakfq

    return files.first_that(peakfq.is_specification)


def _calls(record: Record) -> list[Call]:
    return [Call("annual_maxima", {"year_start": 10})] if record.kind == "series" else []


def _specified(given: SpecificationFile, chosen: Chosen) -> object:
    from pyhydro.analyses.specification import Specified

    if stated := [named(key) for key in chosen.stated(_STATED, chosen.values)]:
        raise DataError(f"a specification states its own study, so it takes no {listed(stated)}")
    files = given.files
    moved = chosen.of(SpecificationOptions).peaks
    return Specified.of(
        files.open(given.name),
        lambda wanted: opened(moved) if moved else files.companion(given.name, wanted),
        files.reading(),
        chosen.of(CurveOptions).weighting,
        files.most_stations,
    )


class AnnualPeaks(Intake):
    groups = (ExtensionOptions, SpecificationOptions)

    def claims(self, files: Files) -> bool:
        from pyhydro.reading import peakfq

        intervals = len(files.names) == 1 and files.first_that(peakfq.is_interval_table)
        return bool(intervals or _specification_in(files))

    def stated_by(self, files: Files) -> tuple[type, ...]:
        return _STATED if _specification_in(files) else ()

    def words(self, files: Files) -> list[str]:
        if (name := _specification_in(files)) is None:
            return super().words(files)
        others = [other for other in files.names if other != name]
        peaks = ["--peaks", files.path(others[0])] if len(others) == 1 else []
        return [files.path(name), *peaks]

    def read(self, files: Files) -> Record | pd.DataFrame | SpecificationFile:
        from pyhydro.reading import peakfq

        if name := _specification_in(files):
            return SpecificationFile(files, name)
        file = files.open(files.chosen())
        reading = files.reading()
        if source := file.sole_source():
            try:
                if peakfq.is_interval_table(sheet := source.sheet(reading)):
                    return peakfq.read_intervals(sheet, reading)
            except DataError as error:
                raise locate(error, file.title) from None
        return files.record()

    def take(self, data: Record | pd.DataFrame | SpecificationFile, chosen: Chosen) -> object:
        from pyhydro.records.record import Record

        if isinstance(data, SpecificationFile):
            return _specified(data, chosen)
        if chosen.of(SpecificationOptions).peaks:
            raise DataError(
                f"{named('peaks')} goes with a PeakFQ specification, which this file is not"
            )
        if isinstance(data, Record):
            return extended(data, chosen, lambda record: apply(record, _calls(record)))
        if chosen.of(ExtensionOptions) != ExtensionOptions():
            raise DataError("a table of intervals cannot be extended; give its gauged peaks")
        return data

    def script(
        self, files: Files, data: Record | pd.DataFrame | SpecificationFile, chosen: Chosen
    ) -> list[str]:
        from pyhydro.records.record import Record

        if isinstance(data, SpecificationFile):
            return []
        if isinstance(data, Record):
            return [f"sample = {chained(files.call_to_read(files.chosen()), _calls(data))}"]
        path = files.path(files.chosen())
        return ["import pandas as pd", f"sample = pd.read_csv({path!r}, sep=None, engine='python')"]
