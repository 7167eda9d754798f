"""The intake of IDF curves: a series of rain, a table of its maxima, or a bucket's tips."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, ClassVar, NamedTuple

from pyhydro.base.errors import DataError
from pyhydro.framework.calls import Call, apply, chained
from pyhydro.framework.files import Files
from pyhydro.framework.intakes import Intake
from pyhydro.framework.options.option import About, Chosen, Control, Fold
from pyhydro.framework.options.sampling import SpanOptions
from pyhydro.framework.sampling import span_calls

if TYPE_CHECKING:
    from pyhydro.records.record import Record
    from pyhydro.report.document import Document


@dataclass
class TipOptions:
    TITLE: ClassVar = "Taking the maxima from a series"

    tip: Annotated[
        float | None,
        About(
            "The file has a bucket's tips, each of this depth.",
            "DEPTH",
            page=Control("The file has tips, each of", Fold.SAMPLE),
        ),
    ] = None


class RainFile(NamedTuple):
    files: Files
    #: A series, or the maxima by duration. A file of tips may be neither.
    found: "Record | dict[str, Record] | DataError"


def _calls(data: RainFile, chosen: Chosen) -> list[Call]:
    start = 1 if isinstance(data.found, dict) else chosen.values.get("year_start", 1)
    assert isinstance(start, int)
    return span_calls(chosen.of(SpanOptions), start)


class Rain(Intake):
    groups = (SpanOptions, TipOptions)

    def read(self, files: Files) -> RainFile:
        from pyhydro.reading.rain import rain_in

        file = files.open(files.chosen())
        try:
            return RainFile(files, rain_in(file, files.reading()))
        except DataError as error:
            return RainFile(files, error)

    def describe(self, data: RainFile) -> "Document":
        """Return a view of the series, or a table with a row for each duration."""
        from pyhydro.report import contents
        from pyhydro.report.document import Document

        if isinstance(data.found, DataError):
            return Document("", "no series, though perhaps the tips of a bucket", [], [])
        if isinstance(data.found, dict):
            return contents.of_stations(data.found, "duration")
        return contents.of_record(data.found)

    def take(self, data: RainFile, chosen: Chosen) -> "Record | dict[str, Record]":
        from pyhydro.reading.rain import tips_in

        files, found = data
        if chosen.of(TipOptions).tip is not None:
            found = tips_in(files.open(files.chosen()), files.reading())
        if isinstance(found, DataError):
            raise found
        calls = _calls(data, chosen)
        if isinstance(found, dict):
            return {duration: apply(record, calls) for duration, record in found.items()}
        sample: Record = apply(found, calls)
        return sample

    def script(self, files: Files, data: RainFile, chosen: Chosen) -> list[str]:
        calls = _calls(data, chosen)
        if chosen.of(TipOptions).tip is not None:
            return []
        if isinstance(data.found, dict):
            every = files.call_to_read(files.chosen(), "read_many")
            return [f"sample = {{name: {chained('r', calls)} for name, r in {every}.items()}}"]
        return [f"sample = {chained(files.call_to_read(files.chosen()), calls)}"]
