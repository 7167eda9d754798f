"""What a Bulletin 17C study is stored in: PeakFQ's specification file, or a table of intervals.

A specification has a keyword and its values on each line. `I` names the peak file, `O` sets the
output, and each `Station` opens a block. An apostrophe starts a comment.
"""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from pyhydro.analyses.bulletin17c.perception import ENDLESS
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.base.tabular import frame
from pyhydro.base.wording import named
from pyhydro.reading.account import close_account_of_table
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables.numbers import parse_numbers
from pyhydro.records import marks
from pyhydro.records.time import names_time

if TYPE_CHECKING:
    import pandas as pd

#: The words that a table of intervals may have in place of numbers.
_WORDS = {"inf": ENDLESS, "infinity": ENDLESS, "true": 1, "false": 0, "yes": 1, "no": 0}
#: A column of such a table is read if its heading has one of these parts.
_HEADING_PARTS = ("lower", "upper", "thresh", "hist")
_LARGEST_YEAR = 1e6
#: Two lines look like comments, and are not. The second is pyhydro's own.
NO_HISTORY = "'NO"
SKEW_SOURCE = "'Skew source:"
_NO_HISTORY = re.compile(r"\s*'?no\s+historic", re.IGNORECASE)
_SKEW_SOURCE = re.compile(rf"\s*{SKEW_SOURCE}(?P<source>.*)")
_COMMENT_MARKS = ("'", "#", "!")


class Line(NamedTuple):
    """One line of a specification."""

    number: int
    #: The keyword, in the case in which it was written.
    keyword: str
    values: list[str]

    @property
    def word(self) -> str:
        """The first value in lower case, or "" if there is none."""
        return self.values[0].lower() if self.values else ""

    def fault(self, need: str) -> DataError:
        """Return the error which says that the keyword needs other values."""
        return DataError(
            f"line {self.number}: {self.keyword} needs {need}, not {' '.join(self.values)!r:.60}"
        )

    def reason(self, count: int) -> str:
        """Return the text that follows the first `count` values."""
        return " ".join(self.values[count:]).lstrip("'")

    def numbers(self, count: int) -> list[float]:
        """Return the first `count` values as numbers. Anything after them is a comment."""
        try:
            # Fortran may write an exponent with a D.
            numbers = [float(value.lower().replace("d", "e")) for value in self.values[:count]]
        except ValueError:
            numbers = []
        if len(numbers) < count or any(map(math.isnan, numbers)):
            raise self.fault(counted(count, "number"))
        return numbers

    def first_number(self) -> float:
        """Return the first value as a number."""
        (number,) = self.numbers(1)
        return number


class StationBlock(NamedTuple):
    """A station's number, and the lines that apply to it."""

    name: str
    lines: list[Line]


@dataclass
class Specification:
    """The lines of a specification, sorted by what they apply to."""

    peak_file: str | None = None
    output: list[Line] = field(default_factory=list)
    #: The lines that stand before every station.
    shared: list[Line] = field(default_factory=list)
    #: Each block starts with the shared lines. Without any, every station of the peak file is run.
    stations: list[StationBlock] = field(default_factory=list)


def is_specification(source: Source) -> bool:
    """Return whether the file has a line that only a PeakFQ specification would have."""
    return source.has(r"(?i:(\t[ \t]*)?(I[ \t]+(ASCI|ASCII|RDB|WDM)|PCPT_Thresh|SkewOpt)\s)")


def _parse_line(number: int, text: str) -> Line | None:
    """Return the keyword and values of a line, or None if it is blank or a comment."""
    if _NO_HISTORY.match(text):
        return Line(number, NO_HISTORY, [])
    if match := _SKEW_SOURCE.match(text):
        return Line(number, SKEW_SOURCE, match["source"].split())
    words = text.split()
    if not words or words[0].startswith(_COMMENT_MARKS):
        return None
    keyword, *values = words
    return Line(number, keyword, values)


def _without_prefix(line: Line) -> Line:
    """Return the line that follows the prefix O or All."""
    keyword, *values = line.values
    return Line(line.number, keyword, values)


def read_specification(source: Source) -> Specification:
    """Return the lines of a specification, without judging their values."""
    specification = Specification()
    stations = specification.stations
    for number, text in enumerate(source.text(Reading()), 1):
        line = _parse_line(number, text)
        if line is None:
            continue
        keyword = line.keyword.lower()
        if keyword == "i" and len(line.values) > 1:
            if line.word == "wdm":
                raise DataError(f"line {number}: WDM files are not read; export the peaks as text")
            _keyword, _file_type, path = text.split(maxsplit=2)
            specification.peak_file = path.strip().strip('"')
        elif keyword in ("o", "0") and line.values:
            specification.output.append(_without_prefix(line))
        elif keyword == "station":
            if not line.values:
                raise line.fault("its number")
            stations.append(StationBlock(line.values[0], list(specification.shared)))
        elif keyword == "all" and line.values:
            specification.shared.append(_without_prefix(line))
            for station in stations:
                station.lines.append(_without_prefix(line))
        elif stations:
            stations[-1].lines.append(line)
        else:
            specification.shared.append(line)
    return specification


def is_interval_table(source: Source) -> bool:
    """Return whether the file has the columns lower and upper."""
    return source.is_headed("lower", "upper")


def _column_key(heading: str) -> str:
    """Return a heading as `bulletin17c` names its column, such as threshold_lower."""
    return "_".join(heading.lower().split())


def read_intervals(source: Source, reading: Reading) -> pd.DataFrame:
    """Return a file's table of flow intervals by year, with its unit and its notes."""
    table = source.table_under(("lower", "upper"), reading)
    year_heading = next(filter(names_time, table.names), None)
    if year_heading is None:
        raise DataError("a table of intervals needs a column named year")
    words = {
        spelling: value
        for word, value in _WORDS.items()
        for spelling in (word, word.title(), word.upper())
    }
    used = [
        heading
        for heading in table.names
        if heading == year_heading or any(part in heading.lower() for part in _HEADING_PARTS)
    ]
    if unused := [heading for heading in table.names if heading not in used]:
        reading.note(f"Columns not used: {', '.join(unused)}.")
    columns = {
        _column_key(heading): parse_numbers(
            table[heading], reading, None, table.separator, words=words
        )
        for heading in used
    }
    years = columns.pop(_column_key(year_heading))
    is_year = (years % 1 == 0) & (abs(years) < _LARGEST_YEAR)
    if not is_year.all():
        raise DataError(f"line {table.lines[~is_year][0]} has no whole year")
    intervals = frame(columns, index=years.astype(int)).rename_axis("year")
    if reading.scale not in (None, 1):
        # The unit is that of the values after the scale, so it would be wrong without it.
        reading.note(
            f"A table of intervals is not scaled, so {named('value_scale')} and any "
            f"{named('unit')} were not used, and the flows are in the file's own unit."
        )
    elif reading.options.unit:
        intervals.attrs["units"] = reading.options.unit
    reading.use("scale", "unit")
    reading.log.used_rows.append(table.lines)
    close_account_of_table(reading)
    marks.keep_notes(intervals, reading.log.notes)
    return intervals
