"""Tables with a column for each day of the month, or for each month."""

import re
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Integers
from pyhydro.base.errors import DataError
from pyhydro.base.wording import ambiguous, option
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import dating, numbers
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.roles import Roles
from pyhydro.reading.tables.table import Table
from pyhydro.reading.tables.water_years import calendar_years
from pyhydro.records.time import dates, month_of, run_of_months, year_of


class Across(NamedTuple):
    """The columns that are each a "day" or a "month", with the number of each."""

    each: str
    numbers: dict[int, int]
    #: Beside columns of months, the one that counts the days.
    days: int | None = None


def _of_days(table: Table, roles: Roles) -> Across | None:
    named = {j: name for j, name in enumerate(table.names) if j not in roles.places.values()}
    days = {
        j: int(match[1])
        for j, name in named.items()
        if (match := re.fullmatch(r"(?:[a-z]{0,9}[ _]?)(\d\d?)", name.lower()))
    }
    # Stations may be numbered too, and further.
    if 28 <= len(days) <= 31 and sorted(days.values()) == list(range(1, len(days) + 1)):
        return Across("day", days)
    if not any(table.names) and len(table.names) == 33 and "year" in roles.places:
        roles.places = {"year": 0, "month": 1}
        return Across("day", {j: j - 1 for j in range(2, 33)})
    return None


def _counts_days(column: Column) -> bool:
    cells = column.cells(slice(31))
    return [int(cell) if cell.isdecimal() and len(cell) < 9 else 0 for cell in cells] == list(
        range(1, 32)
    )


def _beside_days(table: Table, j: int) -> Across | None:
    """Twelve columns beside the days 1 to 31 are months, in any language. The names that are known
    give their order; if none is, February must be the second, and short."""
    places = range(j + 1, j + 13)
    if places[-1] >= len(table.columns) or not _counts_days(table.columns[j]):
        return None
    known = [(at, dates.month_number(table.names[k])) for at, k in enumerate(places)]
    firsts = {(month - 1 - at) % 12 + 1 for at, month in known if month}
    padding = table.columns[places[1]].cells([29, 30])
    short = not any(
        numbers.is_number(cell) and re.search("[1-9]", cell) and cell[0] != "-" for cell in padding
    )
    if len(firsts) > 1 or not (firsts or short):
        return None
    return Across(
        "month", dict(zip(places, run_of_months(min(firsts, default=1), 12), strict=True)), j
    )


def find_across(table: Table, roles: Roles) -> Across | None:
    if found := _of_days(table, roles):
        return found
    for j in range(min(len(table.columns), 4)) if len(table.lines) >= 31 else ():
        if j != roles.places.get("year") and (found := _beside_days(table, j)):
            return found
    named = ((j, name) for j, name in enumerate(table.names) if j not in roles.places.values())
    months = {j: month for j, name in named if (month := dates.month_number(name))}
    return Across("month", months) if len(set(months.values())) == len(months) == 12 else None


def require_time(each: str, places: dict[str, int], is_wide: bool) -> None:
    """The error asks for all that is needed."""
    dated = places.keys() & {"date", "stamp"}
    if each == "day" and not (dated or "month" in places):
        raise DataError(
            "a table with a column for each day needs one of dates, or headed year and month; "
            f"name those with {option('time')}"
        )
    yearless = not (dated or "year" in places)
    cause = f"the table has a column for each {each}"
    if not is_wide:
        also = f", and no years, so it needs {option('year')} as well" if yearless else ""
        raise ambiguous(cause + also, "wide", [True])
    if yearless:
        raise ambiguous(
            f"{cause}, but none headed year (name one with {option('time')}, or give its one year)",
            "year",
        )


def _days_down(table: Table, places: dict[str, int], labels: Integers) -> Integers:
    """Without a column of days, 31 rows to a year are its days, and one is the whole months."""
    if "day" in places:
        return dating.whole_numbers(table.columns[places["day"]], "day")
    blocks = labels.reshape(-1, 31) if len(labels) % 31 == 0 else None
    if blocks is not None and (blocks == blocks[:, :1]).all():
        return np.tile(np.arange(1, 32), len(blocks))
    return np.ones_like(labels)


def cell_days(
    table: Table, places: dict[str, int], each: str, numbered: list[int], reading: Reading
) -> Any:
    """The day of each cell, row after row; NaT for those that only pad a short month."""
    number = np.tile(numbered, len(table.lines))
    coarse = {role: j for role, j in places.items() if role not in ("day", "time", "hour")}
    if each == "month" and "year" in places:
        years = dating.labelled_years(table, places, reading)
        day = np.repeat(_days_down(table, places, years.labels), 12)
        years = years._replace(labels=np.repeat(years.labels, 12))
        in_order = tuple(numbered) == run_of_months(numbered[0], 12)
        year = calendar_years(years, number, numbered[0] if in_order else None, reading)
        return dates.calendar_days(year, number, day)
    rows = dating.row_keys(table, coarse, reading)
    if rows.dtype.kind != "M":
        rows = (rows - 1970).astype("M8[Y]")
    rows = np.repeat(dating.real_days(rows, table.lines), len(numbered))
    if each == "day":
        return dates.calendar_days(year_of(rows), month_of(rows), number)
    day = np.repeat(_days_down(table, places, year_of(rows[::12])), 12)
    return dates.calendar_days(year_of(rows), number, day)


def unpivot(
    days: Any, cells: Column, reading: Reading, elsewhere: str | None, separator: str
) -> tuple[Any, Any, Any]:
    """The days, values and lines. A value on a day that does not exist is an error."""
    reading.log.used_rows.append(cells.lines)
    real = np.flatnonzero(~np.isnat(days))
    padding = np.flatnonzero(np.isnat(days))
    if len(padding):
        spare = cells.take(padding)
        wrong = (
            np.nan_to_num(
                numbers.parse_numbers(
                    spare,
                    reading.apart(),
                )
            )
            != 0
        )
        dating.real_days(days[padding][wrong], spare.lines[wrong])
    values = numbers.parse_numbers(cells.take(real), reading, elsewhere, separator)
    return days[real].astype("M8[s]"), values, cells.lines[real]
