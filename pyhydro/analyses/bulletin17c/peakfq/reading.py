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
from pyhydro.reading.options import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables.numbers import parse_numbers
from pyhydro.records import marks
from pyhydro.records.time import names_time

if TYPE_CHECKING:
    import pandas as pd

_WORDS = {"inf": ENDLESS, "infinity": ENDLESS, "true": 1, "false": 0, "yes": 1, "no": 0}
#: Two lines look like comments, and are not. The second is pyhydro's own.
NO_HISTORY = "'NO"
SKEW_SOURCE = "'Skew source:"
_NO_HISTORY = re.compile(r"\s*'?no\s+historic", re.IGNORECASE)
_SKEW_SOURCE = re.compile(rf"\s*{SKEW_SOURCE}(.*)")


class Line(NamedTuple):
    number: int
    #: As it was written.
    keyword: str
    values: list[str]

    @property
    def word(self) -> str:
        return " ".join(self.values[:1]).lower()

    def fault(self, need: str) -> DataError:
        return DataError(
            f"line {self.number}: {self.keyword} needs {need}, not {' '.join(self.values)!r:.60}"
        )

    def reason(self, count: int) -> str:
        """The text after so many numbers."""
        return " ".join(self.values[count:]).lstrip("'")

    def numbers(self, count: int) -> list[float]:
        """Anything after them is a comment."""
        try:
            found = [float(v.lower().replace("d", "e")) for v in self.values[:count]]
        except ValueError:
            found = []
        if len(found) < count or any(map(math.isnan, found)):
            raise self.fault(counted(count, "number"))
        return found


@dataclass
class Specification:
    peak_file: str | None = None
    output: list[Line] = field(default_factory=list)
    #: The lines that stand before every station.
    shared: list[Line] = field(default_factory=list)
    #: Each station's lines, after those. Without any, every station of the peak file is run.
    stations: list[tuple[str, list[Line]]] = field(default_factory=list)


def is_specification(source: Source) -> bool:
    return source.has(r"(?i:\s*I\s+(ASCI|ASCII|RDB|WDM)\s|\s*(PCPT_Thresh|SkewOpt)\s)")


def read_specification(source: Source) -> Specification:
    found = Specification()
    shared = found.shared
    for number, text in enumerate(source.text(Reading()), 1):
        keyword, *values = text.split() or ["'"]
        if _NO_HISTORY.match(text):
            keyword, values = NO_HISTORY, []
        elif source_of_skew := _SKEW_SOURCE.match(text):
            keyword, values = SKEW_SOURCE, source_of_skew[1].split()
        elif keyword[0] in "'#!":
            continue
        if keyword.lower() == "i" and len(values) > 1:
            if values[0].lower() == "wdm":
                raise DataError(f"line {number}: WDM files are not read; export the peaks as text")
            found.peak_file = text.split(None, 2)[2].strip().strip('"')
        elif keyword.lower() in ("o", "0") and values:
            found.output.append(Line(number, values[0], values[1:]))
        elif keyword.lower() == "station":
            if not values:
                raise Line(number, keyword, values).fault("its number")
            found.stations.append((values[0], list(shared)))
        elif keyword.lower() == "all" and values:
            for lines in (shared, *(lines for _, lines in found.stations)):
                lines.append(Line(number, values[0], values[1:]))
        else:
            (found.stations[-1][1] if found.stations else shared).append(
                Line(number, keyword, values)
            )
    return found


def is_interval_table(source: Source) -> bool:
    return source.is_headed("lower", "upper")


def read_intervals(source: Source, reading: Reading) -> pd.DataFrame:
    table = source.table_under(("lower", "upper"), reading)
    timed = [name for name in table.names if names_time(name)]
    if not timed:
        raise DataError("a table of intervals needs a column named year")
    words = {spelt: v for word, v in _WORDS.items() for spelt in (word, word.title(), word.upper())}
    used = [
        n
        for n in table.names
        if n == timed[0] or any(p in n.lower() for p in ("lower", "upper", "thresh", "hist"))
    ]
    if others := [name for name in table.names if name not in used]:
        reading.notes.append(f"Columns not used: {', '.join(others)}.")
    columns = {
        "_".join(name.lower().split()): parse_numbers(
            table[name], reading, None, table.separator, words=words
        )
        for name in used
    }
    years = columns.pop("_".join(timed[0].lower().split()))
    if (odd := ~((years % 1 == 0) & (abs(years) < 1e6))).any():
        raise DataError(f"line {table.lines[odd][0]} has no whole year")
    found = frame(columns, index=years.astype(int)).rename_axis("year")
    marks.keep_notes(found, reading.notes)
    return found
