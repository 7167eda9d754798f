"""Poland's IMGW: daily flows and daily rain, with no header.

Years of flow start in November and are named by their end. Those of rain are calendar years.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.messages import spans
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, lookup, numbers
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.splitting import split_line
from pyhydro.reading.tables.table import Table
from pyhydro.reading.text import Text
from pyhydro.records.record import Record
from pyhydro.records.time import DAY, dates

NAME = "IMGW"
_FLOWS = (
    *("number", "name", "river", "year", "month of year", "day"),
    *("level", "flow", "temperature", "month"),
)
_RAIN = (
    *("number", "name", "year", "month", "day", "rain", "status", "kind"),
    *(f"snow {j}" for j in range(1, 9)),
)
_UNITS = {"flow": "m3/s", "level": "cm", "temperature": "°C", "rain": "mm"}
_MISSING = {"flow": "99999.999", "level": "9999", "temperature": "99.9"}
_FIRST_MONTH = 11
_NOT_MEASURED = "8"
#: In a monthly file, the day's field is 1 for the minimum, 2 for the mean and 3 for the maximum.
_STATISTICS = 3
_FRACTION = re.compile(r"[.,]0*[1-9]")
_THREE_DECIMALS = re.compile(r"[.,]\d{3}$")
#: A line that is one quoted cell, with the station's number and the other cells inside it.
_QUOTED_LINE = re.compile(r'" ?\d{8,9}[,;].*" *')


def _names_of(cells: Sequence[str]) -> tuple[str, ...] | None:
    """Of the fields, if the cells are a row of either kind."""
    filled = (names for names in (_FLOWS, _RAIN) if not any(cells[len(names) :]))
    names = next((names for names in filled if len(cells) >= len(names)), None)
    if names is None:
        return None
    row = dict(zip(names, cells, strict=False))
    day = " ".join(row[part] for part in ("year", "month", "day"))
    if not re.fullmatch(r"[12]\d{3} \d\d? \d\d?", day):
        return None
    of_year = (int(row["month"]) - _FIRST_MONTH) % 12 + 1
    return names if names == _RAIN or row["month of year"].lstrip("0") == str(of_year) else None


class _Start(NamedTuple):
    line: int
    names: tuple[str, ...]
    separator: str
    is_quoted: bool


def _unquoted(data: bytes) -> bytes:
    """Return lines that are each one quoted cell as the rows that those cells hold."""
    return re.sub(rb'(?m)^"|"[ \r]*+$', b"", data).replace(b'""', b'"')


def _start(source: Source) -> _Start | None:
    """The first row, above which a user may have put a title or names."""
    for number, line in enumerate(source.head.split("\n")[:10], 1):
        if start := re.match(r'"? ?\d{8,9}"?([,;\t])', line):
            is_quoted = _QUOTED_LINE.fullmatch(line) is not None
            row = _unquoted(line.encode()).decode() if is_quoted else line
            names = _names_of(split_line(row[:1000], start[1]))
            return None if names is None else _Start(number, names, start[1], is_quoted)
    return None


def recognises(source: Source) -> bool:
    return _start(source) is not None


def _put_level_before_flow(table: Table, reading: Reading) -> None:
    """Exchange the two columns in any year that has them in the other order.

    A level has no decimals and a flow has three, and files of several years are often joined.
    """
    places = table.place("level"), table.place("flow")
    years = dating.whole_numbers(table["year"], "year")

    def years_with(form: re.Pattern[str], j: int) -> set[int]:
        return set(years[table.columns[j].map(lambda cell: bool(form.search(cell)), bool)].tolist())

    swapped = set()
    for form in (_FRACTION, _THREE_DECIMALS):
        swapped |= years_with(form, places[0]) - years_with(form, places[1])
    if not swapped:
        return
    both = Column.by_rows([table.columns[j] for j in places])
    is_swapped = np.isin(years, list(swapped))
    for j, is_second in zip(places, (is_swapped, ~is_swapped), strict=True):
        table.columns[j] = both.take(2 * np.arange(len(years)) + is_second)
    reading.note(
        f"The file has the flow before the level in {spans(swapped)}, as the decimals show."
    )


def _table(source: Source, reading: Reading) -> Table:
    start = _start(source)
    assert start is not None
    first, names, separator, is_quoted = start
    reading.skipped(range(1, first), "as text above the table")
    text = source.text(reading, 1250)
    if is_quoted:
        text = Text(_unquoted(text.data))
    table = Table.between(
        text, first, len(text) + 1, names, separator, reading, names.index("year")
    )
    # A spreadsheet drops a number's leading zero.
    table.columns[0] = Column.of((cell.zfill(9) for cell in table["number"].cells()), table.lines)
    if names == _FLOWS:
        _put_level_before_flow(table, reading)
    return table


def _variable(table: Table, reading: Reading) -> str:
    reading = lookup.with_column_named(table, reading)
    return reading.choose_column([name for name in _UNITS if name in table], ["flow"])


def _days(table: Table) -> Any:
    year, month, day = (
        dating.whole_numbers(table[part], part) for part in ("year", "month", "day")
    )
    if "month of year" in table:
        year = year - (month >= _FIRST_MONTH)
    return dating.real_days(dates.calendar_days(year, month, day), table.lines)


def _refuse_monthly(table: Table) -> None:
    """Raise an error for a file of monthly flows, which has the same fields as a daily one."""
    if "flow" not in table or dating.whole_numbers(table["day"], "day").max() > _STATISTICS:
        return
    if len(table["month"].distinct) > 1:
        raise DataError(
            "this is IMGW's monthly file (mies), whose three rows for each month are its minimum, "
            "mean and maximum, and not days; give the daily file (codz)"
        )


def _dry_days(listed: Any) -> Any:
    """A month that has any row leaves out its dry days."""
    months = listed.astype("M8[M]")
    every = np.arange(months.min(), months.max() + 1, DAY, dtype="M8[D]").astype(listed.dtype)
    return every[np.isin(every.astype("M8[M]"), months) & ~np.isin(every, listed)]


def read(source: Source, reading: Reading) -> Record:
    table = replace(source.once(NAME, reading, lambda own: _table(source, own)))
    reading.log.found |= table.in_words()
    station = table.keep_station(table["number"], reading, table["name"])
    variable = _variable(table, reading)
    _refuse_monthly(table)
    days = _days(table)
    values = numbers.parse_ungrouped(table[variable], reading, [_MISSING.get(variable, "")])
    lines = table.lines
    if variable == "rain":
        not_measured = table.marked("status", _NOT_MEASURED)
        values[not_measured] = np.nan
        after_gap = np.isin(days - DAY, days[not_measured]) & (values > 0)
        reading.flagged(values, after_gap, "perhaps accumulated over the unmeasured days before")
        dry = _dry_days(days)
        reading.note(f"The days that a month does not list, {len(dry):,} in all, were read as dry.")
        days = np.append(days, dry)
        values = np.append(values, np.zeros(len(dry)))
        lines = np.append(lines, np.zeros(len(dry), int))
    if variable == "level":
        reading.note("The values are levels, not flows.")
    return Record(make_series(days, values, lines, reading), _UNITS[variable], f"IMGW {station}")
