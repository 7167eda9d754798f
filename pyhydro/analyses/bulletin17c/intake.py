"""The intake of Bulletin 17C: a record, a table of intervals, or a PeakFQ specification."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, ClassVar, NamedTuple, TypeAlias

from pyhydro.base.errors import DataError, locate
from pyhydro.base.messages import listed
from pyhydro.base.wording import named
from pyhydro.framework.calls import Call, apply, chained
from pyhydro.framework.files import Files, opened
from pyhydro.framework.intakes import Intake, extended
from pyhydro.framework.options.option import About, Chosen
from pyhydro.framework.options.sampling import ExtensionOptions

if TYPE_CHECKING:
    import pandas as pd

    from pyhydro.records.record import Record
    from pyhydro.report.document import Document


@dataclass
class SpecificationOptions:
    TITLE: ClassVar = "A PeakFQ specification"

    peaks: Annotated[
        Path | None, About("For a .psf: its peak file, if that has moved.", page=None)
    ] = None


class SpecificationFile(NamedTuple):
    files: Files
    name: str


_Peaks: TypeAlias = "Record | pd.DataFrame | SpecificationFile"


def _specification_in(files: Files) -> str | None:
    from pyhydro.analyses.bulletin17c.peakfq import reading as peakfq

    return files.first_that(peakfq.is_specification)


def _calls(record: "Record") -> list[Call]:
    return [Call("annual_maxima", {"year_start": 10})] if record.kind == "series" else []


def _specified(given: SpecificationFile, chosen: Chosen, groups: tuple[type, ...]) -> object:
    from pyhydro.analyses.bulletin17c.peakfq.specification import Specified

    if stated := [named(key) for key in chosen.stated(groups, chosen.values)]:
        raise DataError(f"a specification states its own study, so it takes no {listed(stated)}")
    files = given.files
    moved = chosen.of(SpecificationOptions).peaks
    weighting = chosen.values.get("weighting")
    assert weighting is None or isinstance(weighting, str)
    return Specified.of(
        files.open(given.name),
        lambda wanted: opened(moved) if moved else files.companion(given.name, wanted),
        files.reading(),
        weighting,
        files.most_stations,
    )


class AnnualPeaks(Intake):
    """`stated` are the analysis's groups of options that a specification states itself."""

    groups = (ExtensionOptions, SpecificationOptions)

    def __init__(self, stated: tuple[type, ...]) -> None:
        self._stated = (*stated, ExtensionOptions)

    def claims(self, files: Files) -> bool:
        from pyhydro.analyses.bulletin17c.peakfq import reading as peakfq

        intervals = len(files.names) == 1 and files.first_that(peakfq.is_interval_table)
        return bool(intervals or _specification_in(files))

    def stated_by(self, files: Files) -> tuple[type, ...]:
        return self._stated if _specification_in(files) else ()

    def words(self, files: Files) -> list[str]:
        if (name := _specification_in(files)) is None:
            return super().words(files)
        others = [other for other in files.names if other != name]
        peaks = ["--peaks", files.path(others[0])] if len(others) == 1 else []
        return [files.path(name), *peaks]

    def read(self, files: Files) -> _Peaks:
        from pyhydro.analyses.bulletin17c.peakfq import reading as peakfq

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

    def describe(self, data: _Peaks) -> "Document":
        """Return a view of the record or the table, or say that the file is a specification."""
        from pyhydro.records.record import Record
        from pyhydro.report import contents
        from pyhydro.report.document import Document

        if isinstance(data, SpecificationFile):
            return Document("", "A PeakFQ specification, which states its own study", [], [])
        return contents.of_record(data) if isinstance(data, Record) else contents.of_intervals(data)

    def take(self, data: _Peaks, chosen: Chosen) -> object:
        from pyhydro.records.record import Record

        if isinstance(data, SpecificationFile):
            return _specified(data, chosen, self._stated)
        if chosen.of(SpecificationOptions).peaks:
            raise DataError(
                f"{named('peaks')} goes with a PeakFQ specification, which this file is not"
            )
        if isinstance(data, Record):
            return extended(data, chosen, lambda record: apply(record, _calls(record)))
        if chosen.of(ExtensionOptions) != ExtensionOptions():
            raise DataError("a table of intervals cannot be extended; give its gauged peaks")
        return data

    def script(self, files: Files, data: _Peaks, chosen: Chosen) -> list[str]:
        from pyhydro.records.record import Record

        if isinstance(data, SpecificationFile):
            return []
        if isinstance(data, Record):
            return [f"sample = {chained(files.call_to_read(files.chosen()), _calls(data))}"]
        path = files.path(files.chosen())
        return ["import pandas as pd", f"sample = pd.read_csv({path!r}, sep=None, engine='python')"]
