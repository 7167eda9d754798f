"""The time of each row: from a date, a year, a number that stands for one, or their parts."""

import datetime
import re
from typing import Any

import numpy as np

from pyhydro.base.arguments import Integers
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.native import CELL, KERNEL
from pyhydro.base.native import text as kernels
from pyhydro.base.wording import ambiguous, named, option
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import numbers
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.splitting import with_colon
from pyhydro.reading.tables.table import Table
from pyhydro.reading.tables.water_years import (
    YearColumn,
    calendar_years,
    start_by_order,
    year_column,
)
from pyhydro.records import time
from pyhydro.records.time import dates

#: Over so many days, a time that changes on such a share of them is not that of the rows.
_FEWEST_DAYS = 28
_CHANGING_SHARE = 0.25


def _order(cells: list[str], dayfirst: bool | None) -> int | None:
    """Return the order of plain dates, where a sample of them settles it."""
    if re.match(r"\d{4}", cells[0]):
        return int(KERNEL.year_first)
    if dayfirst is None:
        pairs = [m.groups() for cell in cells if (m := re.match(r"(\d\d?)\D(\d\d?)\D", cell))]
        dayfirst = next((int(a) > 12 for a, b in pairs if max(int(a), int(b)) > 12), None)
    return None if dayfirst is None else int(KERNEL.day_first if dayfirst else KERNEL.month_first)


def has_plain_dates(column: Column, dayfirst: bool | None) -> bool:
    """Return whether all the cells are dates in figures, in one order that is known."""
    order = _order(column.sample, dayfirst)
    return order is not None and bool(column.run(kernels.read_dates, order)[2])


def on_the_clock(local: Any, offsets: Any, reading: Reading) -> Any:
    """Return times as the clock showed them, and log that clock if its offset changes."""
    times = dates.on_the_clock(local, offsets)
    if times is not local:
        reading.log.clock = time.Clock(times, offsets)
    return times


def _by_format(column: Column, form: str, reading: Reading) -> Any:
    """Return the times that are written in a stated format, or years if it has no more."""
    reading.use("time_format")
    if reading.options.layout.year is not None:
        form = f"%Y {form}"
    codes = set(re.findall(r"%(.)", form))
    if not codes & set("YyGcx"):
        raise ambiguous(f"{named('time_format')} has no year", "year")

    def moment(cell: str) -> datetime.datetime:
        try:
            return datetime.datetime.strptime(cell, form)
        except (ValueError, re.error):
            where = column.where(column.first_row(cell))
            raise DataError(
                f"{where}: {cell!r:.40} is no time in the format {form!r:.40}"
            ) from None

    moments = [moment(cell) for cell in column.distinct]
    years = np.array([each.year for each in moments])
    if "y" in codes:
        years = dates.full_years(years % 100, reading.warn)
    if codes <= set("Yy"):
        return years[column.coded[0]]
    parts = [
        (
            m.month,
            m.day,
            3600 * m.hour + 60 * m.minute + m.second,
            (m.utcoffset() or datetime.timedelta()).total_seconds(),
        )
        for m in moments
    ]
    month, day, seconds, offsets = np.array(parts, dtype=np.int64)[column.coded[0]].T
    days = real_days(dates.calendar_days(years[column.coded[0]], month, day), column.lines)
    return on_the_clock(days + seconds, offsets, reading)


def parse_dates(column: Column, reading: Reading, dayfirst: bool | None = None) -> Any:
    """`dayfirst` is the format's own order. Unless every cell is plain, each is read by itself."""
    if reading.options.layout.time_format:
        return _by_format(column, reading.options.layout.time_format, reading)
    if dayfirst is None:
        dayfirst = reading.options.dayfirst
        if not re.match(r"\d{4}", column.sample[0]):
            reading.use("dayfirst")
    if order := _order(column.sample, dayfirst):
        seconds, offsets, plain = column.run(kernels.read_dates, order)
        if plain:
            return on_the_clock(seconds.view("M8[s]"), offsets, reading)
    codes, firsts = column.coded
    local, offsets = dates.dates_and_offsets(
        list(map(with_colon, column.distinct)),
        dayfirst,
        lambda i: column.where(firsts[i]),
        reading.warn,
    )
    return on_the_clock(local, offsets, reading)[codes]


def whole_numbers(column: Column, what: str) -> Integers:
    """Return a column of years, months, days, hours or minutes, as `what` says."""

    def number(cell: str) -> int:
        if what == "year" and (year := time.year_in(cell)):
            return year
        if match := re.fullmatch(
            r"(\d{1,4}|[12][,. \u00a0\u202f']\d{3})(?:[.,]0+)?", cell, re.ASCII
        ):
            return int(re.sub(r"\D", "", match[1]))
        if what == "month" and (month := dates.month_number(cell)):
            return month
        raise DataError(
            f"{column.where(column.first_row(cell))}: {cell!r:.40} is not a {what}; if its column "
            f"holds no {what}s, give the headings with {option('names')}"
        )

    values, forms = column.run(kernels.read_numbers)
    if (
        (forms == CELL.whole) | (forms == CELL.hundreds)
    ).all() and 0 <= values.min() <= values.max() <= 9999:
        return np.asarray(values, np.int64)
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
    """Return the days as times, and refuse any that does not exist."""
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
        reading.warn(Doubt(Code.GUESSED_DATES, text))
        return stamps
    found = time.from_numbers(values, name if "since" in name else "date", f"the column {name!r}")
    if found is None:
        raise DataError(
            f"the column {name!r} looks like time, but {column[0]!r} is no date that can be read; "
            f"say how it is written with {option('time_format')}, or name the column of time with "
            f"{option('time')}"
        )
    if found.dtype.kind == "M":
        reading.note(f"The column {name or j + 1!r} was read as dates: {column[0]} is {found[0]}.")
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


def _part(table: Table, places: dict[str, int], name: str, *finer: str) -> Column:
    """Return a part of the time, which may stand on its first row only if finer ones follow."""
    found = table.columns[places[name]]
    return found.filled_down() if places.keys() & finer else found


def labelled_years(table: Table, places: dict[str, int], reading: Reading) -> YearColumn:
    """Return the year that labels each row, with what the table shows of those years."""
    labels = years(_part(table, places, "year", "month", "day", "date"), reading)
    return year_column(table, places["year"], labels)


def _days_of_year(labelled: YearColumn, day: Integers, reading: Reading) -> Any:
    """Return the dates of days that count from the first day of the table's year."""
    first_month = np.full_like(day, reading.options.year_start or 1)
    year = calendar_years(labelled, first_month, None, reading)
    first = dates.calendar_days(year, first_month, 1)
    days = first + (day - 1)
    return np.where((day >= 1) & (day <= 366), days, np.datetime64("NaT", "D"))


def _from_parts(table: Table, places: dict[str, int], reading: Reading) -> Any:
    """NaT where there is no such day."""
    labelled = labelled_years(table, places, reading)
    day = np.ones_like(labelled.labels)
    if "day" in places:
        day = whole_numbers(_part(table, places, "day", "time", "hour"), "day")
    if (
        "month" not in places
        and day.max() <= 31
        and len(day) > 31 * len(np.unique(labelled.labels))
    ):
        raise ambiguous(
            "the table has years and days of the month, but no column headed month", "time"
        )
    if "month" not in places or day.max() > 31:
        return _days_of_year(labelled, day, reading)
    month = whole_numbers(_part(table, places, "month", "day"), "month")
    year = calendar_years(labelled, month, start_by_order(labelled.labels, month), reading)
    return dates.calendar_days(year, month, day)


def _times_are_of_events(days: Any, table: Table, places: dict[str, int], reading: Reading) -> bool:
    """With one row for each day, a time that comes and goes is that of something in the day."""
    if "time" not in places or reading.options.layout.time or len(days) < _FEWEST_DAYS:
        return False
    steps = np.abs(np.diff(days))
    daily = steps.min() == np.median(steps) == time.DAY
    if not daily or np.mean(np.diff(table.columns[places["time"]].coded[0]) != 0) < _CHANGING_SHARE:
        return False
    name = table.names[places["time"]] or places["time"] + 1
    reading.note(
        f"There is one row for each day, so the times in the column {name!r} were not used."
    )
    return True


def row_keys(table: Table, places: dict[str, int], reading: Reading) -> Any:
    """Timestamps, years, or None. A year, month and day that make no date give NaT."""
    whole = places.keys() & {"date", "stamp"}
    if "year" in places and (whole or not places.keys() & {"month", "day"}):
        year = years(_part(table, places, "year", "month", "day", "date"), reading)
        if not whole or len(np.unique(year)) == len(year):
            return year
    if "date" in places:
        stamps = parse_dates(_part(table, places, "date", "time", "hour"), reading)
    elif "year" in places and ("month" in places or "stamp" not in places):
        stamps = _from_parts(table, places, reading).astype("M8[s]")
    elif "stamp" in places:
        stamps = _from_numbers(table, places["stamp"], reading)
    elif places.keys() & {"month", "day", "time", "hour"}:
        raise DataError(
            "the table has months, days or hours, but no year to date them by; give "
            f"{option('year')}, "
            f"or name the columns of time with {option('time')}"
        )
    else:
        return None
    if stamps.dtype.kind != "M" or not places.keys() & {"time", "hour", "minute"}:
        return stamps
    real = stamps[~np.isnat(stamps)]
    if (real.astype("M8[D]") != real).any() or _times_are_of_events(real, table, places, reading):
        return stamps
    seconds, offsets = _clock(table, places)
    return on_the_clock(stamps + seconds, offsets, reading)
