"""Tables that stand side by side, each with its own column of years or dates."""

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.wording import option
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.headings import Role, are_twins
from pyhydro.reading.tables.lookup import label
from pyhydro.reading.tables.roles import Roles
from pyhydro.reading.tables.table import Table


def _own_column(places: list[int], value: int, values_lead: bool) -> int:
    """Return the nearest of these columns, on the side on which the first table has its time."""
    if values_lead:
        return min((j for j in places if j > value), default=places[-1])
    return max((j for j in places if j < value), default=places[0])


def use_own_times(table: Table, roles: Roles, value: int, reading: Reading) -> None:
    """Date a column of values by its own table, and drop the rows that only the others fill."""
    if not roles.repeats.keys() & {Role.YEAR, Role.DATE, Role.STAMP}:
        return
    has_years = Role.YEAR in roles.places and not roles.places.keys() & {Role.MONTH, Role.DAY}
    # Beside one year for each row, the dates are those of the peaks, and are not used.
    dating = [Role.YEAR] if has_years else list(roles.repeats)
    dated_by = None
    for role in (role for role in dating if role in roles.repeats and role in roles.places):
        first = roles.places[role]
        places = sorted([first, *roles.repeats[role]])
        own = _own_column(places, value, min(roles.values, default=value) < places[0])
        is_between = any(places[0] < j < places[-1] for j in roles.values)
        twins = [j for j in places if j != first and are_twins(table.names[first], table.names[j])]
        if is_between and twins:
            dated_by = dated_by or role
        if is_between and own in twins:
            roles.places[role] = own
        elif is_between and table.columns[own].sample != table.columns[first].sample:
            text = (
                f"The column {label(table, value)!r} was dated by {label(table, first)!r}, and not "
                f"by {label(table, own)!r} beside it; if that is its time, give "
                f"{option('time', own + 1)} and {option('column', value + 1)}."
            )
            reading.warn(Doubt(Code.GUESSED_DATES, text, Remedy("time", own + 1)))
    if dated_by is not None:
        cells = (table.columns[j] for j in (value, roles.places[dated_by]))
        filled = next(cells).map(bool) | next(cells).map(bool)
        table.keep(filled, reading, "as only of the tables beside it")
