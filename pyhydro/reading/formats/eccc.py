"""The IDF files of Environment and Climate Change Canada, whose first table has the maxima."""

import re

from pyhydro.base.errors import DataError
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.reading.tables.table import Table
from pyhydro.records.durations import minutes_in
from pyhydro.records.record import Record

NAME = "ECCC IDF"
_HEADING = r"Year(?: +\d+ (?:min|h))+"
_MISSING = "-99.9"


def recognises(source: Source) -> bool:
    return source.has(r"Table 1 *: Annual Maximum") and source.has(_HEADING)


def _maxima(source: Source, reading: Reading) -> Table:
    text = source.text(reading)
    first = text.starting(rf" *{_HEADING}")[0]
    ends = [line for line in text.starting(r" *-{20}") if line > first]
    if not ends:
        raise DataError("the table of annual maxima is cut short")
    names = ["year", *re.findall(r"\d+ \w+", text.line(first))]
    rows = {line: text.line(line).split() for line in range(first + 1, ends[0])}
    rows = {line: cells for line, cells in rows.items() if cells and cells[0].isdecimal()}
    if short := [line for line, cells in rows.items() if len(cells) < len(names)]:
        raise DataError(f"line {short[0]} lacks a duration")
    return Table.of(names, list(rows.values()), list(rows))


def read(source: Source, reading: Reading) -> Record:
    table = source.once(NAME, reading, lambda own: _maxima(source, own))
    by_minutes = {minutes_in(name): name for name in table.names[1:]}
    reading = reading.with_options(
        column=by_minutes.get(minutes_in(reading.column), reading.column)
    )
    duration = reading.choose_column(table.names[1:])
    station = source.field(r"^={20,}\s+(\S.*)")
    reading.choose_station({station.rpartition(" ")[2]: station})
    values = numbers.parse_numbers(table[duration], reading, missing=[_MISSING])
    series = make_series(
        dating.years(table["year"], reading), values, table.lines, reading, duration
    )
    return Record(series, "mm", f"ECCC {station}", quantity=f"{duration.replace(' ', '-')} total")
