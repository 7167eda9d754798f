"""Poland's IMGW: daily flows and daily rain, with no header.

Years of flow start in November and are named by their end. Those of rain are calendar years.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import columns, keys, numbers
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.splitting import split_line
from pyhydro.reading.tables.table import Table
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


def _start(source: Source) -> _Start | None:
    """The first row, above which a user may have put a title or names."""
    for number, line in enumerate(source.head.split("\n")[:10], 1):
        if start := re.match(r'"? ?\d{8,9}"?([,;\t])', line):
            names = _names_of(split_line(line[:1000], start[1]))
            return None if names is None else _Start(number, names, start[1])
    return None


def recognises(source: Source) -> bool:
    return _start(source) is not None


def _table(source: Source, reading: Reading) -> Table:
    start = _start(source)
    assert start is not None
    first, names, separator = start
    reading.skipped(range(1, first), "as text above the table")
    text = source.text(reading, 1250)
    table = Table.between(
        text, first, len(text) + 1, names, separator, reading, names.index("year")
    )
    # A spreadsheet drops a number's leading zero.
    table.columns[0] = Column.of((cell.zfill(9) for cell in table["number"].cells()), table.lines)
    return table


def _variable(table: Table, reading: Reading) -> str:
    reading = columns.with_column_named(table, reading)
    return reading.choose_column([name for name in _UNITS if name in table], ["flow"])


def _days(table: Table) -> Any:
    year, month, day = (keys.whole_numbers(table[part], part) for part in ("year", "month", "day"))
    if "month of year" in table:
        year = year - (month >= _FIRST_MONTH)
    return keys.real_days(dates.calendar_days(year, month, day), table.lines)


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
    days = _days(table)
    values = numbers.parse_ungrouped(table[variable], reading, [_MISSING.get(variable, "")])
    lines = table.lines
    if variable == "rain":
        values[table.marked("status", _NOT_MEASURED)] = np.nan
        dry = _dry_days(days)
        reading.note(f"The days that a month does not list, {len(dry):,} in all, were read as dry.")
        days = np.append(days, dry)
        values = np.append(values, np.zeros(len(dry)))
        lines = np.append(lines, np.zeros(len(dry), int))
    if variable == "level":
        reading.note("The values are levels, not flows.")
    return Record(make_series(days, values, lines, reading), _UNITS[variable], f"IMGW {station}")
