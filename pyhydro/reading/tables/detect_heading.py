"""Finds the names of a table's columns, in the rows over its body."""

import re
from collections.abc import Sequence

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.bounds import holds_values
from pyhydro.reading.tables.headings import TIME_ROLES, Role, hints_at_time, role_by_name
from pyhydro.reading.tables.rain_units import RAIN_UNIT
from pyhydro.reading.tables.splitting import (
    TYPED,
    Kind,
    Row,
    cell_at,
    counts_up,
    kind_of,
)
from pyhydro.records.coordinates import coordinates_among
from pyhydro.records.units import find_unit

_DEGREES = re.compile(r"(?:dec\w*\.? ?)?(?:deg\w*\.?|°|dd)(?: ?[NSEW])?|km", re.IGNORECASE)
_UNIT_OF_TIME = re.compile(r"mn|mins?|minutes?|h|hrs?|hours?|d|days?", re.IGNORECASE)


def strays_under_heading(above: Sequence[Row], typed: list[int]) -> int:
    """Return how many rows with numbers, such as one of means, part a heading from the body."""
    key = typed[0]

    def is_stray(row: Row) -> bool:
        cells = [cell_at(row, j) for j in typed[1:]]
        # Durations, or the numbers of stations, under a wider heading.
        are_names = not cell_at(row, key) and len(cells) > 1 and all(map(str.isdecimal, cells))
        return holds_values(row, typed) and not (are_names or _names_key(cell_at(row, key)))

    count = next((n for n, row in enumerate(reversed(above)) if not is_stray(row)), 0)
    names = [cell_at(above[-count - 1], j) for j in typed] if count else []
    is_each_named = all(kind_of(name) is Kind.TEXT or name.isdecimal() for name in names)
    return count if len(set(names)) == len(typed) and is_each_named and _names_key(names[0]) else 0


def _names_key(heading: str) -> bool:
    return role_by_name(heading) in (*TIME_ROLES, Role.STATION) or hints_at_time(heading)


def is_unit(cell: str) -> bool:
    """Return whether a cell is a unit: alone or in brackets, and not after a name."""
    bare = cell.strip("()[]")
    return not re.search(r"[(\[]", bare) and find_unit(f"({bare})", known=True) is not None


def _gives_units(row: Row, upper: Row) -> bool:
    """Return whether a row has the units of the headings above it, which may be durations."""
    pairs = zip(upper, row, strict=False)
    timed = [_UNIT_OF_TIME.fullmatch(b.strip("()[].")) for a, b in pairs if a[:1].isdigit() and b]
    is_under_coordinates = (
        len(upper) == len(row)
        and coordinates_among(upper) is not None
        and any(_DEGREES.fullmatch(cell.strip("()[]")) for cell in row)
    )
    are_of_time = len(timed) > 1 and all(timed)
    are_of_rain = sum(RAIN_UNIT.fullmatch(cell.strip("()[]")) is not None for cell in row) > 1
    return any(map(is_unit, row)) or are_of_time or are_of_rain or is_under_coordinates


def _is_rule(row: Row) -> bool:
    """Return whether a row is dashes, or the widths that the USGS writes under its names."""
    return bool(re.fullmatch(r"[-=_+: ]*|(?:\d+[sdn]){2,}", "".join(row)))


def heading_over(above: list[Row], typed: list[int]) -> tuple[list[str], int]:
    """Return the column names, and how many of the rows just above the body they take."""

    def names_columns(row: Row) -> bool:
        return bool(cell_at(row, max(typed))) or sum(map(bool, row)) > 1

    rules = next((n for n, row in enumerate(above[::-1]) if not _is_rule(row)), 0)
    above = above[: len(above) - rules]
    if not above or not names_columns(above[-1]):
        return [], 0
    names = [name.lstrip("#%/ ") for name in above[-1]]
    if len(above) > 1 and _gives_units(names, above[-2]) and names_columns(above[-2]):
        upper = [cell_at(above[-2], j) for j in range(max(len(names), len(above[-2])))]
        lower = [cell_at(names, j).strip("()[]") for j in range(len(upper))]
        return [f"{a} ({b})" if b else a for a, b in zip(upper, lower, strict=True)], 2 + rules
    return names, 1 + rules


def stated_heading(
    by_line: dict[int, Row], header: int, spaced: bool, reading: Reading
) -> list[str]:
    """Return the names on the stated line, with any line of units just under them."""
    if not any(row := by_line.get(header, ())):
        raise DataError(f"{named('header')} counts every line from 1, and line {header} is empty")
    row = row[1:] if spaced and row[0] in ("#", "%") else row
    if all(kind_of(cell) in TYPED for cell in row if cell) and not counts_up(row[1:]):
        text = (
            f"Line {header} was taken for the names, but looks like data; {named('header')} counts "
            "the lines from 1, and 0 says that there are no names."
        )
        reading.warn(Doubt(Code.STATED_LAYOUT, text, Remedy("header")))
    under = by_line.get(header + 1, ())
    if _gives_units(under, row) and not any(kind_of(cell) in TYPED for cell in under):
        return heading_over([row, under], [0])[0]
    return [name.lstrip("#%/ ") for name in row]
