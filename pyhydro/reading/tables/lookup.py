"""Finds a table's column by its name or its position, and chooses that of the values."""

from collections.abc import Callable

from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import ambiguous, option
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.headings import (
    Role,
    is_flow,
    is_level,
    words_of,
)
from pyhydro.reading.tables.roles import Roles, rises_steadily
from pyhydro.reading.tables.splitting import Kind, kind_of
from pyhydro.reading.tables.table import Table
from pyhydro.records.time import (
    MOST_YEARS,
)


def refuse_unread_time(table: Table, roles: Roles, value: int) -> None:
    """Rows that nothing dates would count as years, so no column that may date them is dropped."""
    if roles.stated or roles.places.keys() & {"date", "stamp", "month", "day"}:
        return
    if not roles.unread and len(table.lines) <= MOST_YEARS:
        return
    if "year" in roles.places and len(table.columns[roles.places["year"]].coded[1]) == len(
        table.lines
    ):
        return
    others = roles.values if len(table.lines) > MOST_YEARS else []
    rising = table.once("rising", lambda: [j for j in others if rises_steadily(table.columns[j])])
    for j in (j for j in roles.unread + rising if j != value):
        raise DataError(
            f"the column {label(table, j)!r} looks like time, but {table.columns[j][0]!r:.40} is "
            f"no date that can be read; say how it is written with {option('time_format')}, name "
            f"the columns of time with {option('time')}, or delete the column if it is not time"
        )


def label(table: Table, j: int) -> str:
    """Return a column's heading, or its position if it has none."""
    return table.names[j] or str(j + 1)


def in_words(table: Table, j: int) -> str:
    """Return a column's position and its heading, as in "column 2 'flow'"."""
    return f"column {j + 1} {table.names[j]!r}".removesuffix(" ''")


def _places_by(table: Table, form: Callable[[str], str]) -> dict[str, list[int]]:
    def index() -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for j, name in enumerate(table.names):
            places.setdefault(form(name), []).append(j)
        return places

    return table.once(form, index)


def _named(table: Table, text: str) -> list[int] | None:
    matches = _places_by(table, str).get(text)
    if not matches and words_of(text):
        return _places_by(table, words_of).get(words_of(text))
    return matches


def has_column(table: Table, name: str) -> bool:
    """Return whether some column has this heading, with or without its unit."""
    return bool(_named(table, name.strip()))


def _several_named(heading: str, places: list[int]) -> str:
    return f"several columns are named {heading!r} (those at {listed(j + 1 for j in places)})"


def named_column(table: Table, wanted: str | int, argument: str = "column") -> int:
    """By name, with or without its unit, or else by position from 1."""
    text = str(wanted).strip()
    matches = _named(table, text)
    if not matches and text.isdecimal() and 1 <= float(text) <= len(table.names):
        matches = [int(text) - 1]
    if not matches:
        names = listed((label(table, j) for j in range(len(table.names))), 40)
        raise DataError(f"there is no column {text!r}; the file has {names}")
    if len(matches) > 1:
        cause = _several_named(text, matches)
        measured = [j + 1 for j in _without_codes(table, matches)]
        raise ambiguous(cause, argument, measured if argument == "column" else ())
    return matches[0]


def asked_column(table: Table, reading: Reading, usual: str = "") -> int:
    """Return the place of the column that was asked for, or else of the `usual` one."""
    if reading.column is None:
        return named_column(table, usual)
    matches = _named(table, str(reading.column).strip()) or []
    if len(measured := _without_codes(table, matches)) > 1:
        cause = _several_named(str(reading.column).strip(), matches)
        return reading.choose("column", [j + 1 for j in measured], cause) - 1
    place = named_column(table, reading.column)
    reading.use("column")
    return place


def with_column_named(table: Table, reading: Reading) -> Reading:
    """Return the reading with the heading of a column that was asked for by its position."""
    if not str(reading.column).isdecimal():
        return reading
    return reading.with_options(column=table.names[named_column(table, str(reading.column))])


def _is_code(name: str, column: Column) -> bool:
    """Return whether a column never changes, or only says yes or no."""
    if len(column) <= 2 or len(set(column.cells(slice(None, None, -len(column) // 7)))) > 2:
        return False
    if len(set(column.sample)) > 2:
        return False
    if is_flow(name):
        return False
    distinct = set(column.distinct)
    yes_or_no = distinct == {"0", "1"} and len(column) > MOST_YEARS
    return yes_or_no or (len(distinct) == 1 and distinct != {"0"})


def _without_codes(table: Table, places: list[int]) -> list[int]:
    if len(places) == 1:
        return places

    def is_code(j: int) -> bool:
        return table.once(("code", j), lambda: _is_code(table.names[j], table.columns[j]))

    return [j for j in places if not is_code(j)] or places


def _measured(table: Table, roles: Roles) -> list[int]:
    """Return the columns of values, less codes, and less levels where there are flows."""
    found = _without_codes(table, roles.values)
    if any(is_flow(table.names[j]) for j in found):
        return [j for j in found if not is_level(table.names[j])]
    return found


def series_columns(table: Table, roles: Roles) -> list[int]:
    """Return the columns that are each a series, where every one is read.

    Among several, one that is empty or spoilt by words is a station too, so that it is not lost.
    """
    found = _measured(table, roles)
    if len(found) < 2 or Role.STATION in roles.places:
        return found
    others = [j for j in found if not is_flow(table.names[j])]
    if len(others) > max(2, len(roles.values) / 2):
        # The headings are the names of stations, of which one may be H or Stage Creek.
        found = _without_codes(table, roles.values)
    empty = [j for j in roles.empty if table.names[j]]
    spoilt = [j for j in roles.texts if Kind.NUMBER in map(kind_of, table.columns[j].sample)]
    return sorted([*found, *empty, *spoilt])


def choose_value(table: Table, roles: Roles, reading: Reading) -> int:
    """Return the column of values that was asked for, or the only one."""
    if reading.column is not None:
        chosen = asked_column(table, reading)
        if chosen in (roles.places.get(role) for role in ("date", "time")):
            raise DataError(f"the column {label(table, chosen)!r} holds dates or times, not values")
        roles.places = {role: j for role, j in roles.places.items() if j != chosen}
        roles.texts = [j for j in roles.texts if j != chosen]
        return chosen
    found = series_columns(table, roles) if reading.options.every else _measured(table, roles)
    if not found and roles.texts:
        # Reading it gives the line and the cell that is not a number.
        return roles.texts[0]
    if not found:
        names = listed(label(table, j) for j in range(len(table.names)))
        spare = [label(table, j) for j in range(len(table.names)) if j not in roles.places.values()]
        cause = (
            f"no column holds values, only years, dates or codes ({names}); other headings can be "
            f"given with {option('names')}"
        )
        raise ambiguous(cause, "column", spare) if spare else DataError(cause)
    if len(found) > 1:
        names = listed((label(table, j) for j in found), 40)
        places = _places_by(table, str)
        choices = [
            table.names[j] if table.names[j] and len(places[table.names[j]]) == 1 else j + 1
            for j in found
        ]
        reading.choose("column", choices, f"the file has several value columns ({names})")
        roles.texts = [j for j in roles.texts if j != found[0]]
    return found[0]
