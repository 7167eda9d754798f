"""What holds for every station and column of a table: its headings, and the role of each."""

import copy
import re
from itertools import combinations
from typing import NamedTuple

from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.reading.log import Log
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import lookup, numbers, reshaping, stated, wide
from pyhydro.reading.tables.blocks import with_titles_as_stations
from pyhydro.reading.tables.column import count_distinct_rows
from pyhydro.reading.tables.headings import TIME_ROLES, Role, is_flow
from pyhydro.reading.tables.roles import Roles, assign_roles
from pyhydro.reading.tables.table import Table

#: So many columns are tried as the stations', and so many of those in pairs.
_MOST_TRIED = 12
_MOST_PAIRED = 5
#: A column tells the stations apart if it leaves each row a time of its own, but for this share.
_REPEATED_SHARE = 0.02


class TablePlan(NamedTuple):
    """A table as it is to be read."""

    table: Table
    roles: Roles
    across: wide.Across | None
    #: The decimal mark that some column of values proves.
    decimal: str | None
    log: Log


def _without_times(table: Table, roles: Roles) -> None:
    """Refuse a stated start for rows that have times, and set aside any count of hours or days."""
    for role in (Role.DATE, Role.STAMP, Role.YEAR):
        if role in roles.places:
            raise DataError(
                f"{named('start')} is for rows without times, but the column "
                f"{lookup.label(table, roles.places[role])!r} has them; if it is not to be read, "
                f"head it - in {named('names')}"
            )
    roles.set_time({})


def _plan(table: Table, reading: Reading) -> TablePlan:
    layout = reading.options.layout
    table = stated.with_stated_names(table, reading)
    table, known = stated.with_stated_stations(table, reading)
    table, known = reshaping.with_years_down(table, known, reading)
    roles = assign_roles(table, known)
    table = with_titles_as_stations(table, roles, reading)
    across = None if layout.start else wide.find_across(table, roles)
    if across and across.days is not None:
        roles.without([across.days, *across.numbers])
        roles.places[Role.DAY] = across.days
    of_months = across is not None and across.each == "month"
    table = stated.with_stated_time(table, roles, layout, of_months)
    reading.use("time", "year")
    if layout.start:
        _without_times(table, roles)
    table = reshaping.with_durations_as_variables(table, roles)
    cells = (cell for j in roles.values[:50] for cell in table.columns[j].sample)
    return TablePlan(table, roles, across, numbers.decimal_evidence(cells), reading.log)


def _key(table: Table, reading: Reading) -> tuple[object, ...]:
    options = reading.options
    return options.layout, reshaping.names_a_column(table, reading), options.duplicates is None


def plan_of(table: Table, reading: Reading) -> TablePlan:
    """Return the plan of a table, which is worked out once for all its series."""

    def work() -> TablePlan:
        return _plan(copy.copy(table), reading.apart(column=reading.column))

    plan = table.once(_key(table, reading), work)
    reading.log.add(plan.log)
    return plan


def _is_measured(table: Table, j: int) -> bool:
    fractions = (re.fullmatch(r"\d*[.,]\d*[1-9]\d*", cell) for cell in table.columns[j].sample)
    return is_flow(table.names[j]) or any(fractions)


def columns_that_part_stations(plan: TablePlan) -> list[int]:
    """Return the first column, or else pair, under which no station has a time twice."""
    table = plan.table
    taken = set(plan.roles.places.values())
    if Role.STATION in plan.roles.places or not plan.roles.places.keys() & TIME_ROLES:
        return []
    others = [j for j in range(len(table.columns)) if j not in taken][:_MOST_TRIED]
    labels = [j for j in others if 1 < len(table.columns[j].coded[1]) <= len(table.lines) / 2]
    labels = [j for j in labels if not _is_measured(table, j)]
    # Words are likelier labels than numbers are.
    labels.sort(key=lambda j: j in plan.roles.values)
    singles = [[j] for j in labels]
    for places in (*singles, *map(list, combinations(sorted(labels[:_MOST_PAIRED]), 2))):
        distinct = count_distinct_rows(*(table.columns[j].filled_down() for j in (*taken, *places)))
        if distinct >= (1 - _REPEATED_SHARE) * len(table.lines):
            return places
    return []


def settle_stations(table: Table, place: int, reading: Reading) -> None:
    """Take a column of words as the stations' in every later reading of the table."""
    plan = plan_of(table, reading)
    roles = plan.roles.copy()
    roles.without([place])
    roles.places[Role.STATION] = place
    log = plan.log.copy()
    log.notes.append(f"The column {lookup.label(plan.table, place)!r} was taken as the stations.")
    table.known[_key(table, reading)] = plan._replace(roles=roles, log=log)
