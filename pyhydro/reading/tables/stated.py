"""Puts what the user says of a table's headings, stations and time in place of what was guessed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.base.wording import ambiguous, named
from pyhydro.reading.options import Layout
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.headings import Role, role_by_name
from pyhydro.reading.tables.lookup import label, named_column
from pyhydro.reading.tables.roles import Roles
from pyhydro.reading.tables.splitting import Kind, kind_of
from pyhydro.reading.tables.table import Table
from pyhydro.records.time import year_in
from pyhydro.records.units import RAIN_UNITS, Measure, find_unit, usual_measure

_PARTS = ("year", "month", "day", "hour", "minute")


def _places(table: Table, names: tuple[str, ...], argument: str) -> list[int]:
    """Return the columns that an argument names. One name may be several, parted by commas."""
    each = (part for name in names for part in ([name] if name in table.names else name.split(",")))
    found = [named_column(table, name, argument) for name in each]
    if len(set(found)) < len(found):
        raise DataError(f"{named(argument)} names one column twice")
    return found


def _with_unit_of(old: str, new: str) -> str:
    """Return a stated heading with the unit of the one that it replaces, unless it has its own."""
    unit = find_unit(old, known=True) or find_unit(old)
    is_measured = unit is not None and (usual_measure(unit) != Measure.UNKNOWN or "/" in unit)
    if not new or role_by_name(new) or find_unit(new) or not (is_measured or unit in RAIN_UNITS):
        return new
    return f"{new} ({unit})"


def with_stated_names(table: Table, reading: Reading) -> Table:
    """Return the table under the stated headings. A column that gets none is emptied."""
    stated = reading.options.layout.names
    if not stated:
        return table
    reading.use("names")
    beyond = table.columns[len(stated) :]
    if len(stated) > len(table.columns) or any(any(column.distinct) for column in beyond):
        own = [
            name or repr(column[0][:20])
            for name, column in zip(table.names, table.columns, strict=True)
        ]
        raise DataError(
            f"{named('names')} gives {counted(len(stated), 'heading')}, and the table has "
            f"{counted(len(own), 'column')} ({listed(own, 40)}); give one for each, with - for any "
            "to leave out"
        )
    if not any(stated):
        raise DataError(f"{named('names')} leaves out every column")
    names = [_with_unit_of(old, new) for old, new in zip(table.names, stated, strict=False)]
    if any(table.names):
        shown = listed(name or "-" for name in names)
        reading.note(f"The headings {listed(table.names)} were read as {shown}.")
    if dropped := [label(table, j) for j, name in enumerate(stated) if not name]:
        reading.note(f"Columns left out, as {named('names')} says: {listed(dropped)}.")
    nowhere = np.zeros(len(table.lines), np.int32)
    blank = Column.at(b" ", table.lines, nowhere, nowhere)
    columns = [table.columns[j] if name else blank for j, name in enumerate(names)]
    return replace(table, names=names, columns=columns, known={})


def joined(table: Table, places: Sequence[int]) -> Column:
    """Return the cells of some columns as one label for each row, with hyphens between them."""
    parts = [table.columns[j].filled_down() for j in places]
    if len(parts) == 1:
        return parts[0]
    codes = np.column_stack([part.coded[0] for part in parts])
    _, firsts, inverse = np.unique(codes, return_index=True, return_inverse=True, axis=0)
    labels = map("-".join, zip(*(part.cells(firsts) for part in parts), strict=True))
    return Column.of(labels, table.lines[firsts]).repeated(inverse.ravel(), table.lines)


def with_stated_stations(table: Table, reading: Reading) -> tuple[Table, dict[int, Role]]:
    """Return the table with one column for its stations, and the roles that the user has stated."""
    layout = reading.options.layout
    by_name = (
        (j, role_by_name(name)) for j, name in enumerate(table.names if layout.names else ())
    )
    stations = [j for j, role in by_name if role == Role.STATION]
    if layout.station_column:
        reading.use("station_column")
        stations = _places(table, layout.station_column, "station_column")
    if len(stations) < 2 or not layout.station_column:
        return table, dict.fromkeys(stations, Role.STATION)
    heading = "-".join(label(table, j) for j in stations)
    roles = dict.fromkeys(stations, Role.PART_OF_KEY) | {len(table.names): Role.STATION}
    return table.with_column(heading, joined(table, stations)), roles


def _cells(column: Column) -> list[str]:
    return [cell for cell in column.sample if kind_of(cell) is not Kind.MISSING]


def _holds(column: Column, kind: Kind) -> bool:
    cells = _cells(column)
    return sum(kind_of(cell) is kind for cell in cells) > len(cells) / 2


def _holds_years(column: Column) -> bool:
    return all(year_in(cell) or (cell.isdecimal() and len(cell) < 3) for cell in _cells(column))


def _whole_time(column: Column) -> str:
    """The role of a column that is not only a month or a day."""
    if _holds_years(column):
        return "year"
    packed = all(cell.isdecimal() and len(cell) in (8, 10, 12, 14) for cell in _cells(column))
    return "stamp" if _holds(column, Kind.NUMBER) and not packed else "date"


def _roles_in_order(table: Table, places: list[int], has_year: bool, of_months: bool) -> list[str]:
    """By their headings where those tell them apart, and otherwise from the year down."""
    columns = [table.columns[j] for j in places]
    by_name = [role_by_name(table.names[j]) for j in places]
    if len(places) > 1 and len(set(by_name) & set(_PARTS)) == len(places):
        return [str(role) for role in by_name]
    first = "year" if has_year else _whole_time(columns[0])
    finer = [
        part
        for part in _PARTS[1 if first == "year" else 3 :]
        if not (of_months and part == "month")
    ]
    roles = [] if has_year else [first]
    for column in columns[len(roles) :]:
        if not finer:
            raise DataError(f"{named('time')} names more columns than a date and a time have")
        if finer[0] == "month" and any(
            cell.isdecimal() and float(cell) > 12 for cell in _cells(column)
        ):
            # It is the day of the year.
            finer.pop(0)
        roles.append("time" if _holds(column, Kind.TIME) else finer[0])
        finer.pop(0)
    return roles


def _with_column(table: Table, name: str, cells: list[str]) -> Table:
    return table.with_column(name, Column.of(cells, table.lines))


def _formatted(table: Table, roles: Roles, places: list[int], layout: Layout) -> tuple[Table, int]:
    """A column that holds the whole time as text, after the year if that was stated."""
    if not places:
        guessed = [roles.places[role] for role in ("date", "stamp", "time") if role in roles.places]
        places = guessed or roles.unread[:1] or roles.texts[:1]
    if not places:
        raise ambiguous(f"it is not clear which column {named('time_format')} is for", "time")
    roles.without(places)
    if len(places) == 1 and layout.year is None:
        return table, places[0]
    first = "" if layout.year is None else f"{layout.year:04} "
    rows = zip(*(table.columns[j].cells() for j in places), strict=True)
    name = " and ".join(label(table, j) for j in places)
    return _with_column(table, name, [first + " ".join(row) for row in rows]), len(table.names)


def with_stated_time(table: Table, roles: Roles, layout: Layout, of_months: bool) -> Table:
    """Changes the roles. The table gains a column where the year or a format is stated."""
    places = _places(table, layout.time, "time")
    if layout.time_format:
        table, place = _formatted(table, roles, places, layout)
        roles.set_time({"date": place})
        return table
    if places:
        has_year = layout.year is not None or (table.year_from_titles and "year" in roles.places)
        own = {"year": roles.places["year"]} if table.year_from_titles else {}
        roles.set_time(
            own
            | dict(zip(_roles_in_order(table, places, has_year, of_months), places, strict=True))
        )
    if layout.year is None:
        return table
    dating = next(
        (roles.places[role] for role in ("date", "stamp", "year") if role in roles.places), None
    )
    one_title = table.year_from_titles and len(table.columns[roles.places["year"]].distinct) == 1
    if dating is not None and not one_title:
        raise DataError(
            f"{named('year')} is for a table without years, but the column "
            f"{label(table, dating)!r} "
            f"has them; if it does not, name the columns of time with {named('time')}"
        )
    roles.places["year"] = len(table.names)
    return _with_column(table, f"the year {layout.year}", [f"{layout.year:04}"] * len(table.lines))
