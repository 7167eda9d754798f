"""Checks the whole columns of a table of many stations at once, to find those that read alike.

Two stations read alike if their cells are plain, no time of theirs repeats, and they have the same
marks for missing values and the same unit. The usual reader then needs to see only one of them:
the others have its notes. Any station that is not so plain is left to that reader.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.errors import Choice, DataError
from pyhydro.base.native import CELL
from pyhydro.base.native import text as kernels
from pyhydro.reading.log import Fork, Sibling
from pyhydro.reading.options import FileOptions
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import dating, labels, lookup, numbers
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.headings import Role, is_flow, is_level, is_only_summary
from pyhydro.reading.tables.plan import TablePlan
from pyhydro.reading.tables.unused import heads_a_summary
from pyhydro.records.units import find_unit

if TYPE_CHECKING:
    import pandas as pd

#: Earlier years may be written short, and are then judged station by station.
_FIRST_PLAIN_YEAR = 1500
_MONTHS = 12


class _Parsed(NamedTuple):
    """The cells of all the stations, one station after another."""

    values: Array
    #: For a missing value, the number of its mark, from 1; otherwise 0.
    marks: Integers
    #: It is no plain number, and no mark.
    is_odd: Mask


def _parsed(cells: Column, plan: TablePlan, options: FileOptions, decimal: str | None) -> _Parsed:
    decimal = options.decimal or decimal or plan.decimal
    forms = cells.run(kernels.read_numbers)[1]
    values = numbers.parse_numbers(cells, Reading(options), decimal, plan.table.separator)
    plain = {".": (CELL.point, CELL.point_unsure), ",": (CELL.comma, CELL.comma_unsure), None: ()}
    is_missing = np.isnan(values)
    marks = np.zeros(len(values), np.int64)
    marks[is_missing] = 1 + cells.take(np.flatnonzero(is_missing)).coded[0]
    is_plain = np.isin(forms, (CELL.whole, CELL.hundreds, *plain[decimal]))
    overflows = np.isinf(numbers.scaled(values, options.scale))
    return _Parsed(values, marks, ~(is_plain | is_missing) | overflows)


def _times(plan: TablePlan, options: FileOptions) -> Any:
    """Return the years or the days of the rows, or None if any station's own could differ."""
    places = {role: j for role, j in plan.roles.places.items() if role != Role.STATION}
    if set(places) == {Role.YEAR, Role.DATE} and Role.STATION in plan.roles.places:
        # Where no year repeats, the dates are not used.
        del places[Role.DATE]
    if list(places) not in ([Role.YEAR], [Role.DATE]):
        return None
    reading = Reading(options)
    times = dating.row_keys(plan.table, places, reading)
    if reading.log.notes or reading.log.clock:
        return None
    if "dayfirst" in reading.log.used_options:
        column = plan.table.columns[places[Role.DATE]]
        if not dating.has_plain_dates(column, options.dayfirst):
            return None
    if times.dtype.kind != "M":
        return times if times.min() >= _FIRST_PLAIN_YEAR else None
    return times if (times.astype("M8[D]") == times).all() else None


def _kinds(parsed: _Parsed, times: Any, starts: Integers) -> list[Hashable | None]:
    """Return each station's counts of the marks for a missing value, or None if it is not plain."""
    is_out_of_order = np.append(False, times[1:] <= times[:-1])
    is_out_of_order[starts] = False
    lowest = np.fmin.reduceat(parsed.values, starts)
    highest = np.fmax.reduceat(parsed.values, starts)
    is_plain = (lowest >= 0) & ~np.isin(highest, list(numbers.LARGE_CODES))
    is_plain &= ~np.logical_or.reduceat(parsed.is_odd | is_out_of_order, starts)
    counts = [
        np.add.reduceat(parsed.marks == mark, starts).tolist()
        for mark in range(parsed.marks.max() + 1)
    ]
    of_marks = zip(*counts[1:], strict=True) if counts[1:] else [()] * len(starts)
    return [each if plain else None for each, plain in zip(of_marks, is_plain, strict=True)]


def _show_their_order(plan: TablePlan, options: FileOptions, times: Any, starts: Integers) -> Mask:
    """Return, for each station, whether its own dates leave no doubt which number is the month."""
    is_stated = options.dayfirst is not None or options.layout.time_format
    if times.dtype.kind != "M" or is_stated:
        return np.ones(len(starts), bool)
    is_year_first = plan.table.columns[plan.roles.places[Role.DATE]][0][:4].isdecimal()
    days_into_month = (times - times.astype("M8[M]")).astype("m8[D]").astype(int)
    return np.asarray(is_year_first | (np.maximum.reduceat(days_into_month, starts) >= _MONTHS))


def _split(values: Array, times: Any, starts: Integers, heading: str | None) -> list[pd.Series]:
    """Return a Series for each station. Slicing one is far quicker than making each."""
    import pandas as pd

    index = pd.Index(times, name="date" if times.dtype.kind == "M" else "year")
    whole = pd.Series(values, index, name=heading)
    stations = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(values)))
    return [series for _, series in whole.groupby(stations, sort=False)]


def _of_stations(
    plan: TablePlan, options: FileOptions, decimal: str | None, times: Any
) -> dict[Choice, Sibling]:
    table = plan.table
    roles = plan.roles.copy()
    measured = lookup.series_columns(table, roles)
    is_plain_choice = len(roles.values) == 1 or (
        len(measured) == 1 and is_flow(table.names[measured[0]])
    )
    if options.column is None and not is_plain_choice:
        return {}
    j = lookup.choose_value(table, roles, Reading(options))
    if roles.places != plan.roles.places:
        return {}
    stations, names = labels.station_columns(table, roles, options)
    groups = stations.groups
    rows = np.concatenate(list(groups.values()))
    starts = np.cumsum([0, *map(len, groups.values())])[:-1]
    firsts = rows[starts]
    if (np.diff(times[rows]).astype(int) <= 0).sum() >= len(starts):
        numbered = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(rows)))
        rows = rows[np.lexsort((times[rows], numbered))]
    parsed = _parsed(table.columns[j].take(rows), plan, options, decimal)
    kinds = _kinds(parsed, times[rows], starts)
    for place in np.flatnonzero(~_show_their_order(plan, options, times[rows], starts)):
        kinds[place] = None
    parts = _split(
        numbers.scaled(parsed.values, options.scale), times[rows], starts, table.names[j] or None
    )
    titles = [""] * len(groups) if names is None else names.cells(firsts)
    return {
        station: Sibling(series, kind, " ".join(f"{station} {title}".split()), None)
        for station, series, kind, title in zip(groups, parts, kinds, titles, strict=True)
        if kind is not None and not is_only_summary(station)
    }


def _of_columns(
    plan: TablePlan, options: FileOptions, decimal: str | None, times: Any, asked: Sequence[Choice]
) -> dict[Choice, Sibling]:
    table = plan.table
    chosen = set(asked)
    places = [
        j for j in plan.roles.values if table.names[j] in chosen and not is_level(table.names[j])
    ]
    if not places:
        return {}
    height = len(table.lines)
    order = np.argsort(times, kind="stable")
    by_rows = Column.by_rows([table.columns[j] for j in places])
    cells = by_rows.take(np.arange(len(by_rows)).reshape(height, -1)[order].T.ravel())
    starts = height * np.arange(len(places))
    parsed = _parsed(cells, plan, options, decimal)
    every_time = np.tile(times[order], len(places))
    kinds = _kinds(parsed, every_time, starts)
    parts = _split(numbers.scaled(parsed.values, options.scale), every_time, starts, None)
    siblings: dict[Choice, Sibling] = {}
    for j, series, kind in zip(places, parts, kinds, strict=True):
        heading = series.name = table.names[j]
        if kind is not None:
            in_words = lookup.in_words(table, j)
            likeness = (
                kind,
                find_unit(heading),
                is_flow(heading),
                heads_a_summary(heading) and heading,
            )
            siblings[heading] = Sibling(series, likeness, None, in_words)
    return siblings


def plain_siblings(
    plan: TablePlan, options: FileOptions, decimal: str | None, fork: Fork
) -> dict[Choice, Sibling]:
    """Return the plain ones among the series that a choice of stations or of columns offers."""
    moves_years = options.year_label or options.year_start not in (None, 1)
    changes_values = options.zero or moves_years or options.layout.start
    labelling = (plan.table.columns[j] for j in labels.label_columns(plan.table, plan.roles))
    has_stations = Role.STATION in plan.roles.places
    if changes_values or plan.across or plan.roles.unread or plan.roles.repeats:
        return {}
    if any(len(column.distinct) > 1 or not has_stations for column in labelling):
        return {}
    try:
        if (times := _times(plan, options)) is None:
            return {}
        if fork.option == "station" and has_stations:
            return _of_stations(plan, options, decimal, times)
        if fork.option == "column" and not has_stations:
            return _of_columns(plan, options, decimal, times, fork.choices)
    except DataError:
        # The usual reader will name the cell, and leave out only its station.
        pass
    return {}
