"""Reads an ordinary table."""

import copy
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.base.wording import ambiguous, named, option
from pyhydro.reading.options import Layout
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.tables import columns, keys, labels, numbers, wide
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.columns import Roles
from pyhydro.reading.tables.stated import with_stated_time
from pyhydro.reading.tables.table import Table
from pyhydro.reading.tables.water_years import as_our_years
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


class _Plan(NamedTuple):
    """What holds for every station and column of a table."""

    table: Table
    roles: Roles
    across: wide.Across | None
    #: The decimal mark that some column of values proves.
    decimal: str | None

    @classmethod
    def of(cls, table: Table, layout: Layout) -> "_Plan":
        roles = columns.assign_roles(table)
        across = wide.find_across(table, roles)
        if across and across.days is not None:
            roles.without([across.days, *across.numbers])
            roles.places["day"] = across.days
        cells = (cell for j in roles.values[:50] for cell in table.columns[j].sample)
        decimal = numbers.decimal_evidence(cells)
        of_months = across is not None and across.each == "month"
        return cls(with_stated_time(table, roles, layout, of_months), roles, across, decimal)


def _without_impossible_days(stamps: Any, values: Array, lines: Any, reading: Reading) -> Cells:
    """A grid that was unrolled has rows for 30 February. They must be empty."""
    if stamps is None or stamps.dtype.kind != "M" or not (impossible := np.isnat(stamps)).any():
        return stamps, values, lines
    filled = ~np.isnan(values)
    keys.real_days(stamps[filled], lines[filled])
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


def _of_column(table: Table, roles: Roles, j: int, values: Array, reading: Reading) -> Cells:
    columns.refuse_unread_time(table, roles, j)
    stamps = keys.row_keys(table, roles.places, reading)
    if stamps is not None and stamps.dtype.kind != "M":
        stamps = as_our_years(stamps, reading)
    reading.log.found["Values"] = f"column {j + 1} {table.names[j]!r}".removesuffix(" ''")
    return _without_impossible_days(stamps, values, table.lines, reading)


def _time_in_words(table: Table, roles: Roles) -> str:
    parts = (
        f"{'date' if role == 'stamp' else role} from {columns.label(table, j)!r}"
        for role, j in roles.places.items()
        if role != "station"
    )
    return ", ".join(parts) or "none, so each value counts as a year"


def read_named(table: Table, reading: Reading) -> Record:
    """A table that has no lines, and so stores its own names and its numbers."""
    if reading.options.layout.header is not None:
        raise DataError(
            f"the file stores the names of its columns, so it takes no {named('header')}"
        )
    reading.log.found |= {"Columns": f"{len(table.names):,}", "Rows": f"{len(table.lines):,}"}
    return _read(table, reading, None, ".")


def read_table(
    whole: Table, reading: Reading, screen: Screen | None = None, decimal: str | None = None
) -> Record:
    """A format may `screen` the values by its flags, and know their `decimal` mark."""
    reading.log.found |= whole.once("words", whole.in_words)
    return _read(whole, reading, screen, decimal)


def _read(whole: Table, reading: Reading, screen: Screen | None, decimal: str | None) -> Record:
    plan = whole.once(
        reading.options.layout, lambda: _Plan.of(copy.copy(whole), reading.options.layout)
    )
    table = copy.copy(plan.table)
    roles = plan.roles.copy()
    across = plan.across
    reading.use("time", "year")
    reading.log.rows = table.lines
    name = labels.keep_station(table, roles, reading)
    variable = labels.keep_variable(table, roles, reading)
    if reading.options.wide and across is None:
        raise DataError(
            f"{option('wide', True)} needs a column for each day of the month, or for each month"
        )
    by_day = across is not None and across.each == "month" and "day" in roles.places
    if across and (reading.options.wide or reading.column is None or by_day):
        heading = variable or ""
        unit = labels.unit_of_rows(table, roles, None) or find_unit(heading)
        cells = _of_grid(table, roles, across, reading, decimal)
    else:
        j = columns.choose_value(table, roles, reading)
        heading = variable or table.names[j]
        values = numbers.parse_numbers(
            table.columns[j], reading, decimal or plan.decimal, table.separator
        )
        in_rows = labels.unit_of_rows(table, roles, j)
        unit = find_unit(table.names[j], known=True) or in_rows or _unit_in_cells(table.columns[j])
        unit = unit or find_unit(heading)
        if screen:
            screen(table, values, reading)
        cells = _of_column(table, roles, j, values, reading)
    series = make_series(*cells, reading, heading or None)
    reading.log.found["Time"] = _time_in_words(table, roles)
    if columns.is_level(heading):
        reading.note(f"The column {heading!r} is a level, not a flow.")
    labels.doubt_groups(table, roles, reading)
    return of_own_series(series, unit, name)
