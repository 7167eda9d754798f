"""Reads an ordinary table."""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.base.wording import ambiguous, named, option
from pyhydro.reading.log import Log
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import RepeatedTimes, make_series
from pyhydro.reading.tables import dating, labels, lookup, numbers, wide
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.headings import Role, is_flow, is_level
from pyhydro.reading.tables.plan import (
    TablePlan,
    columns_that_part_stations,
    plan_of,
    settle_stations,
)
from pyhydro.reading.tables.rain_units import note_on_titles
from pyhydro.reading.tables.regular import regular_times
from pyhydro.reading.tables.roles import Roles
from pyhydro.reading.tables.siblings import plain_siblings
from pyhydro.reading.tables.side_by_side import doubt_other_dates, use_own_times
from pyhydro.reading.tables.table import Table
from pyhydro.reading.tables.unused import doubt_summary, log_unused_columns
from pyhydro.reading.tables.water_years import YearColumn, as_our_years, year_column
from pyhydro.records.record import Record, of_own_series
from pyhydro.records.units import find_unit, spell_unit

#: The times, values and lines of a series.
Cells = tuple[Any, Array, Any]
Screen = Callable[[Table, Array, Reading], None]


def _unit_in_cells(column: Column) -> str | None:
    if not numbers.may_have_words(column):
        return None
    unit = next(filter(None, (numbers.unit_in(cell)[1] for cell in column.sample)), None)
    return unit and (spell_unit(unit) or unit)


def _note_unit_in_titles(table: Table, reading: Reading) -> None:
    """Note a unit of rain in a table's titles, unless the unit was stated."""
    note = table.once("unit in titles", lambda: note_on_titles(table.texts))
    if note and not reading.options.unit:
        reading.note(note)


def _without_impossible_days(stamps: Any, values: Array, lines: Any, reading: Reading) -> Cells:
    """Return the cells less those of days such as 30 February, which must be empty."""
    if stamps is None or stamps.dtype.kind != "M" or not (impossible := np.isnat(stamps)).any():
        return stamps, values, lines
    filled = ~np.isnan(values)
    dating.real_days(stamps[filled], lines[filled])
    reading.skipped(lines[impossible], "as empty days that do not exist")
    return stamps[~impossible], values[~impossible], lines[~impossible]


def _of_grid(
    table: Table, roles: Roles, across: wide.Across, reading: Reading, decimal: str | None
) -> Cells:
    if reading.column is not None and not reading.options.wide:
        raise ambiguous(
            f"the columns are months and the rows days, so {named('column')} would give one month "
            "alone",
            "wide",
            [True],
        )
    reading.use("wide")
    wide.require_time(across.each, roles.places, reading.options.wide)
    roles.texts = [j for j in roles.texts if j not in across.numbers]
    days = wide.cell_days(table, roles.places, across.each, list(across.numbers.values()), reading)
    cells = Column.by_rows([table.columns[j] for j in across.numbers])
    reading.log.found["Values"] = f"a column for each {across.each}"
    return wide.unpivot(days, cells, reading, decimal, table.separator)


def row_times(table: Table, roles: Roles, reading: Reading) -> Any:
    """Return the time or the year of each row, or None if the rows have neither."""
    if reading.options.layout.start:
        return regular_times(table.lines, table.heading_line, reading)
    return dating.row_keys(table, roles.places, reading)


def _of_column(table: Table, roles: Roles, j: int, values: Array, reading: Reading) -> Cells:
    lookup.refuse_unread_time(table, roles, j)
    stamps = row_times(table, roles, reading)
    if stamps is not None and stamps.dtype.kind != "M":
        place = roles.places.get(Role.YEAR)
        years = YearColumn("", stamps, None) if place is None else year_column(table, place, stamps)
        stamps = as_our_years(years, reading)
    reading.log.found["Values"] = lookup.in_words(table, j)
    return _without_impossible_days(stamps, values, table.lines, reading)


def _time_in_words(table: Table, roles: Roles, reading: Reading) -> str:
    if reading.options.layout.start:
        return "from the stated start and step"
    parts = (
        f"{'date' if role == Role.STAMP else role} from {lookup.label(table, j)!r}"
        for role, j in roles.places.items()
        if role != Role.STATION
    )
    return ", ".join(parts) or "none, so each value counts as a year"


class _Knowledge(NamedTuple):
    """What is known of a table from its format."""

    #: An agency's format knows its other columns, so they need no note.
    is_ordinary: bool
    screen: Screen | None = None
    decimal: str | None = None


def read_named(table: Table, reading: Reading) -> Record:
    """Return a series of a table that has no lines, and so stores its names and its numbers."""
    describe_stored(table, reading)
    return _read(table, reading, _Knowledge(True, decimal="."))


def describe_stored(table: Table, reading: Reading) -> None:
    """Log the size of a table that has no lines, and refuse a line for its heading."""
    if reading.options.layout.header is not None:
        raise DataError(
            f"the file stores the names of its columns, so it takes no {named('header')}"
        )
    reading.log.found |= {"Columns": f"{len(table.names):,}", "Rows": f"{len(table.lines):,}"}


def read_ordinary(whole: Table, reading: Reading) -> Record:
    """Return a series of a table that is in no known format."""
    return _read(whole, reading, _Knowledge(True))


def read_table(
    whole: Table, reading: Reading, screen: Screen | None = None, decimal: str | None = None
) -> Record:
    """Return a series of a format that may `screen` its values, and know their `decimal` mark."""
    reading.log.found |= whole.once("words", whole.in_words)
    return _read(whole, reading, _Knowledge(False, screen, decimal))


def _read(whole: Table, reading: Reading, known: _Knowledge) -> Record:
    """Return a series. If its times repeat, a column of words may yet tell stations apart."""
    plan = plan_of(whole, reading)
    before = reading.log.copy()
    try:
        return _series(plan, reading, known)
    except RepeatedTimes as error:
        places = plan.table.once("stations", lambda: columns_that_part_stations(plan))
        if not places or Role.STATION in plan.roles.places:
            raise
        if len(places) > 1 or places[0] in plan.roles.values:
            names = tuple(lookup.label(plan.table, j) for j in places)
            cause = (
                f"{error.cause}, and {' and '.join(map(repr, names))} may tell stations apart (if "
                f"it is a part of the time, name the columns of time with {option('time')})"
            )
            raise ambiguous(cause, "station_column", [",".join(names)]) from None
    settle_stations(whole, places[0], reading)
    vars(reading.log).update(vars(before))
    return _series(plan_of(whole, reading), reading, known)


def _log_other_columns(plan: TablePlan, roles: Roles, read: list[int], reading: Reading) -> None:
    """Log the columns that are not read. Where all series are read, they share that account."""
    if not reading.lists("column") or not plan.roles.values[1:]:
        log_unused_columns(plan.table, roles, read, reading)
        return

    def work() -> Log:
        own = reading.apart(listed=("column",))
        every = lookup.series_columns(plan.table, plan.roles)
        log_unused_columns(plan.table, plan.roles, [*every, *read], own)
        return own.log

    reading.log.add(plan.table.once("unused", work))


def _series(plan: TablePlan, reading: Reading, known: _Knowledge) -> Record:
    table = copy.copy(plan.table)
    roles = plan.roles.copy()
    across = plan.across
    reading.log.rows = table.lines
    if known.is_ordinary:
        reading.log.siblings = partial(plain_siblings, plan, reading.options, known.decimal)
    name = labels.keep_station(table, roles, reading)
    variable = labels.keep_variable(table, roles, reading)
    if reading.options.wide and across is None:
        raise DataError(
            f"{option('wide', True)} needs a column for each day of the month, or for each month"
        )
    by_day = across is not None and across.each == "month" and "day" in roles.places
    if across and (reading.options.wide or reading.column is None or by_day):
        read = list(across.numbers)
        heading = variable or ""
        unit = labels.unit_of_rows(table, roles, None) or find_unit(heading)
        cells = _of_grid(table, roles, across, reading, known.decimal)
    else:
        j = lookup.choose_value(table, roles, reading)
        read = [j]
        doubt_other_dates(plan.table, roles, j, reading)
        doubt_summary(table, roles, j, name, reading)
        if roles.repeats:
            use_own_times(table, roles, j, reading)
        heading = variable or table.names[j]
        values = numbers.parse_numbers(
            table.columns[j], reading, known.decimal or plan.decimal, table.separator
        )
        in_rows = labels.unit_of_rows(table, roles, j)
        unit = find_unit(table.names[j], known=True) or in_rows or _unit_in_cells(table.columns[j])
        unit = unit or find_unit(heading) or find_unit(table.names[j])
        if known.screen:
            known.screen(table, values, reading)
        cells = _of_column(table, roles, j, values, reading)
    series = make_series(*cells, reading, heading or None)
    reading.log.found["Time"] = _time_in_words(table, roles, reading)
    if Role.STATION in roles.places:
        reading.log.found["Station"] = f"from {lookup.label(table, roles.places[Role.STATION])!r}"
    if is_level(heading):
        reading.note(f"The column {heading!r} is a level, not a flow.")
    if known.is_ordinary and not (unit or is_level(heading) or is_flow(heading)):
        _note_unit_in_titles(plan.table, reading)
    if known.is_ordinary:
        _log_other_columns(plan, roles, read, reading)
    labels.doubt_groups(table, roles, reading)
    return of_own_series(series, unit, name)
