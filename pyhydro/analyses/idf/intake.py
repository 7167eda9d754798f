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
    """The option that makes a file be read as the tips of a bucket."""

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
    """A file of rain, and what was read from it."""

    files: Files
    #: A series, or the maxima by duration. A file of tips may be neither.
    contents: "Record | dict[str, Record] | DataError"


def _span_calls(data: RainFile, chosen: Chosen) -> list[Call]:
    """Return the calls that cut a record to the chosen span of years."""
    year_start = 1 if isinstance(data.contents, dict) else chosen.values.get("year_start", 1)
    assert isinstance(year_start, int)
    return span_calls(chosen.of(SpanOptions), year_start)


def _without_own_step(files: Files) -> Files:
    """Return the files without `step`, which is that of their rows only beside a start."""
    return files if files.options.start else files.with_options(step=None)


class RainIntake(Intake):
    """The way from a file of rain to the data of `idf`."""

    groups = (SpanOptions, TipOptions)

    def read(self, files: Files) -> RainFile:
        """Return the contents of the file, or its error, since it may yet be read as tips."""
        from pyhydro.reading.limits import PastLimit
        from pyhydro.reading.rain import rain_in

        files = _without_own_step(files)
        file = files.open(files.chosen())
        try:
            return RainFile(files, rain_in(file, files.file_options()))
        except PastLimit:
            raise
        except DataError as error:
            return RainFile(files, error)

    def describe(self, data: RainFile) -> "Document":
        """Return a view of the series, or a table with a row for each duration."""
        from pyhydro.report import contents, table_contents
        from pyhydro.report.document import Document

        if isinstance(data.contents, DataError):
            return Document("", "no series, though perhaps the tips of a bucket", [], [])
        if isinstance(data.contents, dict):
            return table_contents.of_stations(data.contents, "duration")
        return contents.of_record(data.contents)

    def take(self, data: RainFile, chosen: Chosen) -> "Record | dict[str, Record]":
        """Return the series, the tips or the maxima by duration, in the chosen span of years."""
        from pyhydro.reading.rain import tips_in

        files = data.files
        rain = data.contents
        if chosen.of(TipOptions).tip is not None and not isinstance(rain, dict):
            rain = tips_in(files.open(files.chosen()), files.file_options())
        if isinstance(rain, DataError):
            raise rain
        calls = _span_calls(data, chosen)
        if isinstance(rain, dict):
            return {duration: apply(record, calls) for duration, record in rain.items()}
        sample: Record = apply(rain, calls)
        return sample

    def script(self, files: Files, data: RainFile, chosen: Chosen) -> list[str]:
        """Return the lines of Python that read the same data. There are none for tips."""
        calls = _span_calls(data, chosen)
        if chosen.of(TipOptions).tip is not None:
            return []
        files = _without_own_step(files)
        if isinstance(data.contents, dict):
            every = files.call_to_read(files.chosen(), "read_many")
            return [f"sample = {{name: {chained('r', calls)} for name, r in {every}.items()}}"]
        return [f"sample = {chained(files.call_to_read(files.chosen()), calls)}"]
