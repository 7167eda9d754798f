"""Puts what the user says of a table's time in place of what was guessed."""

from dataclasses import replace

from pyhydro.base.errors import DataError
from pyhydro.base.wording import ambiguous, named
from pyhydro.reading.options import Layout
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.columns import Roles, label, named_column, role_by_name
from pyhydro.reading.tables.splitting import Kind, kind_of
from pyhydro.reading.tables.table import Table
from pyhydro.records.time import year_in

_PARTS = ("year", "month", "day", "hour", "minute")


def _places(table: Table, names: tuple[str, ...]) -> list[int]:
    """One name may be several, parted by commas."""
    each = (part for name in names for part in ([name] if name in table.names else name.split(",")))
    found = [named_column(table, name, "time") for name in each]
    if len(set(found)) < len(found):
        raise DataError(f"{named('time')} names one column twice")
    return found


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
            cell.isdecimal() and int(cell) > 12 for cell in _cells(column)
        ):
            # It is the day of the year.
            finer.pop(0)
        roles.append("time" if _holds(column, Kind.TIME) else finer[0])
        finer.pop(0)
    return roles


def _with_column(table: Table, name: str, cells: list[str]) -> Table:
    added = Column.of(cells, table.lines)
    return replace(table, names=[*table.names, name], columns=[*table.columns, added], known={})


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
    places = _places(table, layout.time)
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
