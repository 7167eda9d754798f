"""Counts the columns of an ordinary table that a reading does not use, and doubts a summary."""

from collections.abc import Collection

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import listed
from pyhydro.base.wording import option
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import labels, lookup
from pyhydro.reading.tables.headings import Role, are_twins, is_level, is_only_summary, is_summary
from pyhydro.reading.tables.roles import Roles
from pyhydro.reading.tables.splitting import Kind, kind_of
from pyhydro.reading.tables.table import Table
from pyhydro.records.coordinates import coordinates_among


def _reason(j: int, roles: Roles, values: Collection[int]) -> str:
    if j in values:
        return "other values"
    if j in roles.texts:
        return "text"
    return "empty" if j in roles.empty else "flags, codes or other times"


def _has_measurements(table: Table, j: int) -> bool:
    """Return whether a column is mostly fractions that vary, as no flag or time is."""
    cells = [cell for cell in table.columns[j].sample if kind_of(cell) is not Kind.MISSING]
    fractions = [cell for cell in cells if kind_of(cell) is Kind.NUMBER and not cell.isdecimal()]
    return len(set(fractions)) > max(len(cells) / 2, 4)


def log_unused_columns(table: Table, roles: Roles, read: Collection[int], reading: Reading) -> None:
    """Note each column that is not `read`, and dates or labels none that is.

    Where every column was to be read, one that looks like measurements raises a doubt.
    """
    used = {*read, *roles.places.values(), *roles.parts_of_key, *labels.label_columns(table, roles)}
    if Role.YEAR in roles.places and Role.MONTH not in roles.places:
        used -= {roles.places.get(Role.STAMP)}
    used |= {
        j
        for role, places in roles.repeats.items()
        for j in places
        if are_twins(table.names, roles.places.get(role, j), j)
    }
    values = set(roles.values)
    unused: dict[str, list[int]] = {}
    for j, name in enumerate(table.names):
        if j not in used and j != roles.alias and (name or any(table.columns[j].sample)):
            unused.setdefault(_reason(j, roles, values), []).append(j)
    if not unused:
        return
    parts = (
        f"{listed(lookup.label(table, j) for j in places)} ({reason})"
        for reason, places in unused.items()
    )
    reading.note(f"Columns not used: {'; '.join(parts)}.")
    if not reading.lists("column"):
        return
    placing = coordinates_among(table.names) or ()
    measured = [
        lookup.label(table, j)
        for places in unused.values()
        for j in places
        if table.names[j] not in placing
        and not is_level(table.names[j])
        and j != roles.places.get(Role.STAMP)
        if _has_measurements(table, j)
    ]
    if measured:
        text = (
            f"For its heading, {listed(map(repr, measured))} was not read as a series, though it "
            f"holds numbers; if it is one, give it another heading with {option('names')}."
        )
        reading.warn(Doubt(Code.UNREAD_COLUMN, text))


def heads_a_summary(name: str) -> bool:
    """Return whether a column's heading is that of a total, a mean or a standard deviation."""
    return is_summary(name) or name.lower() in ("all", "sd", "s.d.", "cv")


def doubt_summary(
    table: Table, roles: Roles, j: int, station: str | None, reading: Reading
) -> None:
    """Doubt a column or a station such as "Total" that is read as one series among stations."""
    if station and reading.lists("station") and is_only_summary(station):
        text = (
            f"The rows of {station!r} were read as a station; if they sum up others, delete them."
        )
        reading.warn(Doubt(Code.MIXED_STATIONS, text))
    if not (reading.lists("column") and heads_a_summary(table.names[j])):
        return
    stations = [place for place in roles.values if not heads_a_summary(table.names[place])]
    if len(stations) > len(roles.values) / 2:
        text = (
            f"The column {table.names[j]!r} was read as a series of its own; if it sums up the "
            f"others, head it - in {option('names')}."
        )
        reading.warn(Doubt(Code.MIXED_STATIONS, text))
