"""Reads an ordinary table. HYDAT, HydroPortail and GRDC files are ones with known headings."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Integers
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.base.wording import ambiguous, option
from pyhydro.reading.options import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.tables import columns, labels, numbers
from pyhydro.reading.tables.columns import Roles
from pyhydro.reading.tables.splitting import spread_sample
from pyhydro.reading.tables.table import Table
from pyhydro.records import dates, times
from pyhydro.records.record import Record
from pyhydro.records.units import FLOW_UNITS, find_unit, spell_unit


def _integers(table: Table, j: int, what: str) -> Integers:
    known = {}
    for cell in dict.fromkeys(table.columns[j]):
        if what == "year" and times.spans_two_years(cell):
            known[cell] = int(cell[:4])
        elif match := re.fullmatch(
            r"(\d{1,4}|\d[,. \u00a0\u202f']\d{3})(?:[.,]0+)?", cell, re.ASCII
        ):
            known[cell] = int(re.sub(r"\D", "", match[1]))
        elif what == "month" and (month := dates.month_number(cell)):
            known[cell] = month
        else:
            line = table.lines[table.columns[j].index(cell)]
            raise DataError(f"line {line}: {cell!r:.40} is not a {what}")
    return np.array([known[cell] for cell in table.columns[j]])


def _real_days(days: Any, lines: Sequence[int]) -> Any:
    if np.isnat(days).any():
        raise DataError(f"line {lines[int(np.argmax(np.isnat(days)))]}: there is no such date")
    return days.astype("datetime64[s]")


def _keys(table: Table, places: dict[str, int], reading: Reading) -> Any:
    """Timestamps, years, or None."""

    def part(name: str, default: int) -> Any:
        return _integers(table, places[name], name) if name in places else default

    year = part("year", 0)
    if "year" in places and ("date" in places or not {"month", "day"} & places.keys()):
        distinct = len(np.unique(year)) == len(year)
        if distinct or "date" not in places:
            return year
    if "date" in places:
        stamps = reading.dates(table.columns[places["date"]], table.lines)
    elif "serial" in places:
        days = numbers.parse_numbers(table.columns[places["serial"]], table.lines, Reading())
        stamps = _real_days(
            np.datetime64("1899-12-30") + np.round(days * 86400).astype("m8[s]"), table.lines
        )
        reading.warn(
            f"Numbers were read as spreadsheet dates, from {stamps.min().astype('M8[D]')}."
        )
    elif "year" in places:
        if "month" in places:
            days = dates.calendar_days(year, part("month", 1), part("day", 1))
        else:
            days = dates.calendar_days(year, 0 * year + 1, 1) + (part("day", 1) - 1)
        stamps = _real_days(days, table.lines)
    else:
        if {"month", "day", "time", "hour"} & places.keys():
            raise DataError("the table has months, days or hours, but no year to date them by")
        return None
    if "time" in places:
        clocks = [
            f"1970-01-01 {t}" if t not in numbers.MISSING else "1970-01-01"
            for t in table.columns[places["time"]]
        ]
        return stamps + reading.dates(clocks, table.lines).astype(np.int64)
    return stamps + 3600 * part("hour", 0) + 60 * part("minute", 0)


def _wide_columns(table: Table, roles: Roles) -> tuple[str, dict[int, int]]:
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


def _unpivot(
    table: Table, roles: Roles, each: str, wide: dict[int, int], reading: Reading
) -> tuple[Any, Array, Any]:
    needed = ("year", "month") if each == "day" else ("year",)
    if not set(needed) <= roles.places.keys():
        raise DataError(
            f"a table with a column for each {each} needs columns of {' and '.join(needed)}"
        )
    year, *month = (np.repeat(_integers(table, roles.places[n], n), len(wide)) for n in needed)
    number = np.tile(list(wide.values()), len(table.lines))
    days = (
        dates.calendar_days(year, month[0], number)
        if month
        else dates.calendar_days(year, number, 1)
    )
    cells = np.array([table.columns[j] for j in wide], dtype=object).T.ravel()
    lines = np.repeat(table.lines, len(wide))
    real = ~np.isnat(days)
    padding = numbers.parse_numbers(
        list(cells[~real]), list(lines[~real]), Reading(missing=reading.missing), "."
    )
    _real_days(
        days[~real][np.nan_to_num(padding) != 0], list(lines[~real][np.nan_to_num(padding) != 0])
    )
    values = numbers.parse_numbers(
        list(cells[real]), list(lines[real]), reading, None, table.separator
    )
    return days[real].astype("datetime64[s]"), values, lines[real]


def _hydat(table: Table, reading: Reading) -> str | None:
    """Keeps the flows (PARAM 1), or the levels (PARAM 2) if those are asked for."""
    if not {"ID", "PARAM"} <= set(table.names):
        return None
    levels = str(reading.column).lower() == "level"
    if levels:
        reading.column = None
    if (wanted := "2" if levels else "1") not in table["PARAM"]:
        raise ambiguous(
            f"the file has no {'levels' if levels else 'flows'} (PARAM {wanted})",
            "column",
            ["level"],
        )
    table.keep(table["PARAM"], wanted, reading, "as flows" if levels else "as water levels")
    for name in {"PARAM", "TYPE"} & set(table.names):
        table.names[table.names.index(name)] = "code"
    return "m" if levels else "m3/s"


def _hydroportail(table: Table, j: int, unit: str | None, reading: Reading) -> None:
    if not {"Statut", "Qualification"} <= set(table.names):
        return
    if unit and unit not in FLOW_UNITS and reading.column is None:
        raise ambiguous(
            f"the values are in {unit}, so they are water levels, not flows",
            "column",
            [table.names[j]],
        )
    if doubtful := table["Qualification"].count("12"):
        reading.notes.append(
            f"{counted(doubtful, 'value')} marked doubtful by the producer, and kept."
        )


def _grdc(preamble: str) -> tuple[str | None, str | None]:
    """The station and the unit, from the comments."""
    fields = dict(re.findall(r"^# *([^:\n]+):[ \t]*(.*?) *$", preamble, re.MULTILINE))
    if "GRDC-No." not in fields:
        return None, None
    name = " ".join(filter(None, (fields.get(key) for key in ("GRDC-No.", "River", "Station"))))
    unit = fields.get("Unit of measure") or fields.get("Unit") or ""
    return name, spell_unit(unit.replace("\ufffd", "3")) or unit or None


def read_table(table: Table, reading: Reading) -> Record:
    name, unit = _grdc(table.preamble)
    is_grdc = name is not None
    unit = _hydat(table, reading) or unit
    roles = columns.assign_roles(table)
    name = labels.keep_station(table, roles, reading) or name
    variable = labels.keep_variable(table, roles, reading)
    each, wide = _wide_columns(table, roles)
    if reading.wide and not wide:
        raise DataError(
            f"{option('wide', True)} needs a column for each day of the month, or for each month"
        )
    if wide and (reading.wide or reading.column is None):
        if not reading.wide:
            rows = "month" if each == "day" else "year"
            raise ambiguous(
                f"the table has a row for each {rows} and a column for each {each}", "wide", [True]
            )
        roles.texts = [j for j in roles.texts if j not in wide]
        heading, in_rows = variable or "", labels.unit_of_rows(table, roles, None)
        unit = unit or in_rows or find_unit(heading)
        series = make_series(*_unpivot(table, roles, each, wide, reading), reading)
    else:
        j = columns.choose_value(table, roles, reading)
        heading, in_rows = variable or table.names[j], labels.unit_of_rows(table, roles, j)
        unit = unit or find_unit(table.names[j], known=True) or in_rows or find_unit(heading)
        _hydroportail(table, j, unit, reading)
        others = [cell for k in roles.values if k != j for cell in spread_sample(table.columns[k])]
        shown = "." if is_grdc else numbers.decimal_evidence(others)
        values = numbers.parse_numbers(
            table.columns[j], table.lines, reading, shown, table.separator
        )
        series = make_series(_keys(table, roles.places, reading), values, table.lines, reading)
    if columns.is_level(heading):
        reading.notes.append(f"The column {heading!r} is a level, not a flow.")
    labels.doubt_groups(table, roles, reading)
    return Record(series.rename(heading or None), unit, name)
