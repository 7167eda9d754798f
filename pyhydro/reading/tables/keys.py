"""The time of each row: from a date, a year, a number that stands for one, or their parts."""

import re
from typing import Any

import numpy as np

from pyhydro.base.arguments import Integers
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.native import KERNEL
from pyhydro.base.native import text as kernels
from pyhydro.reading.options import Reading
from pyhydro.reading.tables import numbers
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.table import Table
from pyhydro.records import time
from pyhydro.records.time import dates


def _order(cells: list[str], dayfirst: bool | None) -> int | None:
    """The order of plain dates, where a sample of them settles it."""
    if re.match(r"\d{4}", cells[0]):
        return int(KERNEL.year_first)
    if dayfirst is None:
        pairs = [m.groups() for cell in cells if (m := re.match(r"(\d\d?)\D(\d\d?)\D", cell))]
        dayfirst = next((int(a) > 12 for a, b in pairs if max(int(a), int(b)) > 12), None)
    return None if dayfirst is None else int(KERNEL.day_first if dayfirst else KERNEL.month_first)


def parse_dates(column: Column, reading: Reading, dayfirst: bool | None = None) -> Any:
    """`dayfirst` is the format's own order. Unless every cell is plain, each is read by itself."""
    dayfirst = reading.dayfirst if dayfirst is None else dayfirst
    if order := _order(column.sample, dayfirst):
        seconds, offsets, plain = column.run(kernels.read_dates, order)
        if plain:
            return dates.on_the_clock(seconds.view("M8[s]"), offsets)
    codes, firsts = column.coded
    return dates.parse_dates(
        column.distinct, dayfirst, lambda i: column.where(firsts[i]), reading.warn
    )[codes]


def whole_numbers(column: Column, what: str) -> Integers:
    def number(cell: str) -> int:
        if what == "year" and (year := time.year_in(cell)):
            return year
        if match := re.fullmatch(
            r"(\d{1,4}|[12][,. \u00a0\u202f']\d{3})(?:[.,]0+)?", cell, re.ASCII
        ):
            return int(re.sub(r"\D", "", match[1]))
        if what == "month" and (month := dates.month_number(cell)):
            return month
        raise DataError(f"{column.where(column.first_row(cell))}: {cell!r:.40} is not a {what}")

    return column.map(number, np.int64)


def years(column: Column, reading: Reading) -> Integers:
    """Years that count from 0 or 1 are left as they are."""
    found = whole_numbers(column, "year")
    if found.max() < 100 and (found[0] > 1 or column[0][:1] == "0" != column[0]):
        found = dates.full_years(found, reading.warn)
    elif found.min() < 500 and np.median(found) > 1500:
        row = int(found.argmin())
        raise DataError(f"{column.where(row)}: {found[row]} is not a year of this record")
    return found


def real_days(days: Any, lines: Any) -> Any:
    if np.isnat(days).any():
        raise DataError(f"line {lines[int(np.argmax(np.isnat(days)))]}: there is no such date")
    return days.astype("datetime64[s]")


def _from_numbers(table: Table, j: int, reading: Reading) -> Any:
    column = table.columns[j]
    name = table.names[j]
    values = numbers.parse_numbers(
        column, Reading(), numbers.decimal_evidence(column.sample) or "."
    )
    if np.isnan(values).any():
        raise DataError(f"{column.where(int(np.isnan(values).argmax()))}: the date is missing")
    if (
        100 <= values.min() <= values.max() < 10**5
        and not (1000 <= values.min() <= values.max() <= 2600)
        and "since" not in name
    ):
        epoch = np.datetime64("1904-01-01" if table.from_1904 else "1899-12-30")
        stamps = epoch + np.round(values * 86400).astype("m8[s]")
        text = f"Numbers were read as spreadsheet dates, from {stamps.min().astype('M8[D]')}."
        reading.warn(Doubt("guessed_dates", text))
        return stamps
    found = time.from_numbers(values, name if "since" in name else "date", f"the column {name!r}")
    if found is None:
        raise DataError(
            f"the column {name!r} looks like time, but {column[0]!r} is no date that can be read"
        )
    if found.dtype.kind == "M":
        reading.notes.append(
            f"The column {name or j + 1!r} was read as dates: {column[0]} is {found[0]}."
        )
    return found


def _clock(table: Table, places: dict[str, int]) -> Any:
    """Seconds since midnight, and offsets from UTC."""
    if "time" in places:
        column = table.columns[places["time"]]

        def read(cell: str) -> tuple[int, int]:
            if (found := dates.clock_of("" if cell.lower() in numbers.MISSING else cell)) is None:
                raise DataError(
                    f"{column.where(column.first_row(cell))}: {cell!r:.40} is not a time"
                )
            return found[0], found[1] or 0

        return column.map(read).T
    hour, minute = (
        whole_numbers(table.columns[places[p]], p) if p in places else 0 for p in ("hour", "minute")
    )
    if np.max(hour) > 24:
        hour, minute = np.divmod(hour, 100)
    return 3600 * hour + 60 * minute, np.zeros(1)


def row_keys(table: Table, places: dict[str, int], reading: Reading) -> Any:
    """Timestamps, years, or None."""

    def column(name: str, *finer: str) -> Column:
        found = table.columns[places[name]]
        return found.filled_down() if places.keys() & finer else found

    year = None
    if "year" in places:
        year = years(column("year", "month", "day", "date"), reading)
        whole = places.keys() & {"date", "stamp"}
        if len(np.unique(year)) == len(year) if whole else not places.keys() & {"month", "day"}:
            return year
    if "date" in places:
        stamps = parse_dates(column("date", "time", "hour"), reading)
    elif year is not None and "month" in places:
        day = whole_numbers(column("day", "time", "hour"), "day") if "day" in places else 1
        month = whole_numbers(column("month", "day"), "month")
        if np.max(day) > 31:
            month, day, later = np.ones_like(year), 1, day - 1
        else:
            later = 0
        stamps = real_days(dates.calendar_days(year, month, day) + later, table.lines)
    elif "stamp" in places:
        stamps = _from_numbers(table, places["stamp"], reading)
        if stamps.dtype.kind != "M":
            return stamps
    elif year is not None:
        day = whole_numbers(column("day"), "day")
        if day.max() <= 31 and len(day) > 31 * len(np.unique(year)):
            raise DataError("the table has years and days of the month, but no column headed month")
        stamps = real_days(
            dates.calendar_days(year, np.ones_like(year), 1) + (day - 1), table.lines
        )
    elif places.keys() & {"month", "day", "time", "hour"}:
        raise DataError("the table has months, days or hours, but no year to date them by")
    else:
        return None
    if not places.keys() & {"time", "hour", "minute"} or (stamps.astype("M8[D]") != stamps).any():
        return stamps
    seconds, offsets = _clock(table, places)
    return dates.on_the_clock(stamps + seconds, offsets)
