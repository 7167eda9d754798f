"""Tables that stand side by side, each with its own column of years or dates."""

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.wording import option
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.headings import Role, are_twins, role_by_name
from pyhydro.reading.tables.lookup import label
from pyhydro.reading.tables.roles import Roles
from pyhydro.reading.tables.splitting import YEAR_IN_TEXT, counts_years
from pyhydro.reading.tables.table import Table
from pyhydro.records.time import year_in


def _other_time_doubt(table: Table, value: int, used: int, beside: int) -> Doubt:
    text = (
        f"The column {label(table, value)!r} was dated by {label(table, used)!r}, and not by "
        f"{label(table, beside)!r} beside it; if that is its time, give "
        f"{option('time', beside + 1)} and {option('column', value + 1)}."
    )
    return Doubt(Code.GUESSED_DATES, text, Remedy("time", beside + 1))


def _own_column(places: list[int], value: int, values_lead: bool) -> int:
    """Return the nearest of these columns: after the values if they lead, and else before them."""
    if values_lead:
        return min((j for j in places if j > value), default=places[-1])
    return max((j for j in places if j < value), default=places[0])


def doubt_other_dates(table: Table, roles: Roles, value: int, reading: Reading) -> None:
    """Doubt values that are dated by a year, and follow a column of dates of quite other years."""
    year = roles.places.get(Role.YEAR)
    date = roles.places.get(Role.DATE)
    if year is None or date is None or not any(year < j < date < value for j in roles.values):
        return
    pairs = zip(table.columns[year].sample, table.columns[date].sample, strict=True)
    years = [(year_in(label), YEAR_IN_TEXT.search(cell)) for label, cell in pairs]
    gaps = [abs(label - int(dated[0])) for label, dated in years if label and dated]
    if sum(gap > 1 for gap in gaps) > len(gaps) / 2:
        reading.warn(_other_time_doubt(table, value, year, date))


def _are_kinds_of_year(table: Table, first: int, j: int) -> bool:
    """Return whether two columns give one year in two ways, as a water and a calendar year do."""
    if are_twins(table.names, first, j) or role_by_name(table.names[j]) is not Role.YEAR:
        return False
    pairs = zip(table.columns[first].sample, table.columns[j].sample, strict=True)
    years = ((year_in(ours), year_in(theirs)) for ours, theirs in pairs)
    return all(ours and theirs and abs(ours - theirs) <= 1 for ours, theirs in years)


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
        if not any(places[0] < j < places[-1] for j in roles.values):
            continue
        dated_by = dated_by or role
        values_lead = min(roles.values) < places[0] and max(roles.values) < places[-1]
        own = _own_column(places, value, values_lead)
        if own == first or _are_kinds_of_year(table, first, own):
            continue
        if are_twins(table.names, first, own) or counts_years(table.columns[own].sample):
            roles.places[role] = own
        elif table.columns[own].sample != table.columns[first].sample:
            reading.warn(_other_time_doubt(table, value, first, own))
    if dated_by is not None:
        has_value = table.columns[value].map(bool)
        has_time = table.columns[roles.places[dated_by]].map(bool)
        table.keep(has_value | has_time, reading, "as only of the tables beside it")
