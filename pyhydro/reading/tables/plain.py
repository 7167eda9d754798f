"""Reads an ordinary table."""

from collections.abc import Callable

from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.base.wording import ambiguous, option
from pyhydro.reading.options import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.tables import columns, keys, labels, numbers, wide
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record
from pyhydro.records.units import find_unit, spell_unit

Screen = Callable[[Table, Array, Reading], None]


def _unit_in_cells(column: Column) -> str | None:
    unit = next(filter(None, (numbers.unit_in(cell)[1] for cell in column.sample)), None)
    return unit and (spell_unit(unit) or unit)


def read_table(
    table: Table, reading: Reading, screen: Screen | None = None, decimal: str | None = None
) -> Record:
    """A format may `screen` the values by its flags, and know their `decimal` mark."""
    roles = columns.assign_roles(table)
    name = labels.keep_station(table, roles, reading)
    variable = labels.keep_variable(table, roles, reading)
    each, across = wide.wide_columns(table, roles)
    if reading.wide and not across:
        raise DataError(
            f"{option('wide', True)} needs a column for each day of the month, or for each month"
        )
    if across and (reading.wide or reading.column is None):
        if not wide.can_unpivot(each, roles.places):
            needed = "year and month" if each == "day" else "year"
            raise DataError(
                f"a table with a column for each {each} needs one of dates, or headed {needed}"
            )
        if not reading.wide:
            raise ambiguous(f"the table has a column for each {each}", "wide", [True])
        roles.texts = [j for j in roles.texts if j not in across]
        heading = variable or ""
        unit = labels.unit_of_rows(table, roles, None) or find_unit(heading)
        days = wide.cell_days(table, roles.places, each, list(across.values()), reading)
        cells = Column.by_rows([table.columns[j] for j in across])
        series = make_series(*wide.unpivot(days, cells, reading, decimal, table.separator), reading)
    else:
        j = columns.choose_value(table, roles, reading)
        heading = variable or table.names[j]
        in_rows = labels.unit_of_rows(table, roles, j)
        unit = find_unit(table.names[j], known=True) or in_rows or _unit_in_cells(table.columns[j])
        unit = unit or find_unit(heading)
        others = [cell for k in roles.values[:50] if k != j for cell in table.columns[k].sample]
        values = numbers.parse_numbers(
            table.columns[j], reading, decimal or numbers.decimal_evidence(others), table.separator
        )
        if screen:
            screen(table, values, reading)
        columns.refuse_unread_time(table, roles, j)
        series = make_series(
            keys.row_keys(table, roles.places, reading), values, table.lines, reading
        )
    if columns.is_level(heading):
        reading.notes.append(f"The column {heading!r} is a level, not a flow.")
    labels.doubt_groups(table, roles, reading)
    return Record(series.rename(heading or None), unit, name)
