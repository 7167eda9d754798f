"""Tables with a column for each day of the month, or for each month."""

import re
from typing import Any

import numpy as np

from pyhydro.reading.options import Reading
from pyhydro.reading.tables import keys, numbers
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.columns import Roles
from pyhydro.reading.tables.table import Table
from pyhydro.records.time import dates


def wide_columns(table: Table, roles: Roles) -> tuple[str, dict[int, int]]:
    """Whether the columns are days or months, and the number of each."""
    named = {j: name for j, name in enumerate(table.names) if j not in roles.places.values()}
    days = {
        j: int(match[1])
        for j, name in named.items()
        if (match := re.fullmatch(r"(?:[a-z]{0,9}[ _]?)(\d\d?)", name.lower()))
    }
    if len(days) >= 28 and sorted(days.values()) == list(range(1, len(days) + 1)):
        return "day", days
    if not any(table.names) and len(table.names) == 33 and "year" in roles.places:
        roles.places = {"year": 0, "month": 1}
        return "day", {j: j - 1 for j in range(2, 33)}
    months = {j: month for j, name in named.items() if (month := dates.month_number(name))}
    return ("month", months) if len(set(months.values())) == len(months) == 12 else ("", {})


def can_unpivot(each: str, places: dict[str, int]) -> bool:
    dated = bool(places.keys() & {"date", "stamp"})
    return dated or ("year" in places and (each == "month" or "month" in places))


def cell_days(
    table: Table, places: dict[str, int], each: str, numbered: list[int], reading: Reading
) -> Any:
    """The day of each cell, row after row; NaT for those that only pad a short month."""
    by_day = each == "month" and "day" in places
    rows = keys.row_keys(
        table, {r: j for r, j in places.items() if r not in ("day", "time", "hour")}, reading
    )
    months = rows.astype("M8[M]").astype(np.int64) if rows.dtype.kind == "M" else (rows - 1970) * 12
    year, month = (np.repeat(part, len(numbered)) for part in np.divmod(months + 1970 * 12, 12))
    number = np.tile(numbered, len(rows))
    if each == "day":
        return dates.calendar_days(year, month + 1, number)
    day = (
        np.repeat(keys.whole_numbers(table.columns[places["day"]], "day"), len(numbered))
        if by_day
        else 1
    )
    return dates.calendar_days(year, number, day)


def unpivot(
    days: Any, cells: Column, reading: Reading, elsewhere: str | None, separator: str
) -> tuple[Any, Any, Any]:
    """The days, values and lines. A value on a day that does not exist is an error."""
    real = np.flatnonzero(~np.isnat(days))
    padding = np.flatnonzero(np.isnat(days))
    if len(padding):
        spare = cells.take(padding)
        wrong = np.nan_to_num(numbers.parse_numbers(spare, Reading(missing=reading.missing))) != 0
        keys.real_days(days[padding][wrong], spare.lines[wrong])
    values = numbers.parse_numbers(cells.take(real), reading, elsewhere, separator)
    return days[real].astype("M8[s]"), values, cells.lines[real]
