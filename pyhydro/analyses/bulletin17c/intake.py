"""The intake of Bulletin 17C: a record, a table of intervals, or a PeakFQ specification."""

from collections.abc import Callable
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

    from pyhydro.analyses.bulletin17c.peakfq.specification import SpecifiedStations
    from pyhydro.framework.result import Result
    from pyhydro.records.record import Record
    from pyhydro.report.document import Document

#: The water year of the United States starts in October.
_WATER_YEAR_START = 10


@dataclass
class SpecificationOptions:
    """The option that goes only with a PeakFQ specification."""

    TITLE: ClassVar = "A PeakFQ specification"

    peaks: Annotated[
        Path | None, About("Read the peaks of a .psf from this file, if it has moved.", page=None)
    ] = None


class SpecificationFile(NamedTuple):
    """The files that were given, and the name of the specification among them."""

    files: Files
    name: str


_Peaks: TypeAlias = "Record | pd.DataFrame | SpecificationFile"


def _specification_name(files: Files) -> str | None:
    """Return the name of the first file that is a specification, if any is."""
    from pyhydro.analyses.bulletin17c.peakfq.reading import is_specification

    return files.first_that(is_specification)


def _sampling_calls(record: "Record") -> list[Call]:
    """Return the calls that take a record's annual peaks. Annual values need none."""
    if record.kind != "series":
        return []
    return [Call("annual_maxima", {"year_start": _WATER_YEAR_START})]


def _annual_peaks(record: "Record", chosen: Chosen) -> "Record":
    """Return the peaks. Before an extension, both records are cut to the study's span."""
    if chosen.of(ExtensionOptions) == ExtensionOptions():
        peaks: Record = apply(record, _sampling_calls(record))
        return peaks
    cut = Call("between", {name: chosen.values.get(name) for name in ("since", "until")})

    def within_span(whole: "Record") -> "Record":
        sample: Record = apply(whole, [*_sampling_calls(whole), cut])
        return sample

    regulated = bool(chosen.values.get("regulated"))
    return extended(within_span(record), chosen, within_span, regulated)


class AnnualPeaks(Intake):
    """Takes annual peaks, a table of flow intervals, or the stations of a specification."""

    groups = (ExtensionOptions, SpecificationOptions)

    def __init__(self, stated: tuple[type, ...]) -> None:
        """Keep the analysis's groups of options that are `stated` by a specification itself."""
        self._stated = (*stated, ExtensionOptions)

    def claims(self, files: Files) -> bool:
        """Return whether the files are one table of intervals, or hold a specification."""
        from pyhydro.analyses.bulletin17c.peakfq.reading import is_interval_table

        is_table = len(files.names) == 1 and files.first_that(is_interval_table)
        return bool(is_table or _specification_name(files))

    def stated_by(self, files: Files) -> tuple[type, ...]:
        """Return the groups of options that a specification settles, if there is one."""
        return self._stated if _specification_name(files) else ()

    def words(self, files: Files) -> list[str]:
        """Return the files as the command takes them, with a peak file after --peaks."""
        name = _specification_name(files)
        if name is None:
            return super().words(files)
        others = [other for other in files.names if other != name]
        peak_file = ["--peaks", files.path(others[0])] if len(others) == 1 else []
        return [files.path(name), *peak_file]

    def read(self, files: Files) -> _Peaks:
        """Return the record or the table. A specification is read later, with its options."""
        from pyhydro.analyses.bulletin17c.peakfq.reading import is_interval_table, read_intervals
        from pyhydro.reading.reading import Reading

        if name := _specification_name(files):
            return SpecificationFile(files, name)
        file = files.open(files.chosen())
        reading = Reading(files.file_options())
        if source := file.sole_source():
            try:
                sheet = source.sheet(reading)
                if is_interval_table(sheet):
                    return read_intervals(sheet, reading)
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

    def _take_stations(self, given: SpecificationFile, chosen: Chosen) -> "SpecifiedStations":
        """Return a specification's stations, and refuse any option that it states itself."""
        from pyhydro.analyses.bulletin17c.peakfq.specification import read_stations

        if refused := [named(key) for key in chosen.stated(self._stated, chosen.values)]:
            raise DataError(
                f"a specification states its own study, so it takes no {listed(refused)}"
            )
        files = given.files
        moved = chosen.of(SpecificationOptions).peaks
        return read_stations(
            files.open(given.name),
            lambda wanted: opened(moved) if moved else files.companion(given.name, wanted),
            files.file_options(),
            files.most_stations,
            has_moved=moved is not None,
        )

    def take(self, data: _Peaks, chosen: Chosen) -> "Record | pd.DataFrame | SpecifiedStations":
        """Return the annual peaks, the table of intervals, or the stations of the specification."""
        from pyhydro.records.record import Record

        if isinstance(data, SpecificationFile):
            return self._take_stations(data, chosen)
        if chosen.of(SpecificationOptions).peaks:
            raise DataError(
                f"{named('peaks')} goes with a PeakFQ specification, which this file is not"
            )
        if isinstance(data, Record):
            return _annual_peaks(data, chosen)
        if given := chosen.stated([ExtensionOptions], chosen.values):
            raise DataError(
                "a table of intervals cannot be extended; give its gauged peaks, or leave out "
                + listed(map(named, given))
            )
        return data

    def function_for(self, sample: object) -> "Callable[..., Result] | None":
        """Return the function that runs a specification, if the sample is its stations."""
        from pyhydro.analyses.bulletin17c.peakfq.specification import (
            SpecifiedStations,
            run_specification,
        )

        return run_specification if isinstance(sample, SpecifiedStations) else None

    def script(self, files: Files, data: _Peaks, chosen: Chosen) -> list[str]:
        """Return the Python that reads the sample. There is none for a specification."""
        from pyhydro.records.record import Record

        if isinstance(data, SpecificationFile):
            return []
        if isinstance(data, Record):
            call_to_read = files.call_to_read(files.chosen())
            return [f"sample = {chained(call_to_read, _sampling_calls(data))}"]
        path = files.path(files.chosen())
        return ["import pandas as pd", f"sample = pd.read_csv({path!r}, sep=None, engine='python')"]
