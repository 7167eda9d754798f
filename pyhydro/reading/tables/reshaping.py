"""Turns a table with its years across, or its durations down, into one that is read as usual."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyhydro.base.messages import listed
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.column import Column, count_distinct_rows
from pyhydro.reading.tables.headings import TIME_ROLES, Role, role_by_name, words_of
from pyhydro.reading.tables.lookup import has_column, label
from pyhydro.reading.tables.roles import Roles
from pyhydro.reading.tables.splitting import counts_up, counts_years
from pyhydro.reading.tables.table import Table
from pyhydro.records.durations import lacks_unit_of_time, minutes_in
from pyhydro.records.time import dates

_YEAR = re.compile(r"(?:wy|x|y)?[ _]?((?:1[6-9]|20)\d\d)(?:\.0+)?", re.IGNORECASE)
_DURATION = re.compile(r"(?:\w+ )?(?:dur|durations?|durees?|dauer\w*|durata|duracion|duracao)\b.*")
#: A table of durations has at least this share of its years at each of them.
_FILLED_SHARE = 0.5
#: It has so many rows a year, and this share of them have a year and a duration of their own.
_FEWEST_ROWS_A_YEAR = 1.5
_DISTINCT_SHARE = 0.95


def is_headed_duration(name: str) -> bool:
    """Return whether a heading says that its column holds durations."""
    return _DURATION.fullmatch(words_of(name)) is not None


def _duration_labels(heading: str, column: Column) -> Column:
    """Return a column of durations, in which each bare number has the unit of the heading."""
    words = re.findall(r"[^\W\d_]+", heading)[1:]
    unit = next((word for word in words if minutes_in(f"1 {word}") and word != "m"), "")
    labels = [
        f"{cell} {unit}".strip() if lacks_unit_of_time(cell) else cell for cell in column.distinct
    ]
    codes, first_rows = column.coded
    return Column.of(labels, column.lines[first_rows]).repeated(codes, column.lines)


def years_across(headings: Sequence[str]) -> dict[int, str]:
    """Return the year of each column that has one, if the headings have a run of years."""
    matches = list(map(_YEAR.fullmatch, headings))
    if matches.count(None) > len(headings) / 2:
        return {}
    years = {j: match[1] for j, match in enumerate(matches) if match}
    return years if counts_years(list(years.values())) else {}


def names_a_column(table: Table, reading: Reading) -> bool:
    """Return whether the user asked for one of the table's own columns, by name or by position."""
    asked = str(reading.column)
    if reading.column is None or "column" in reading.options.listed:
        return False
    return asked.isdecimal() or has_column(table, asked)


def with_years_down(
    table: Table, stated: dict[int, Role], reading: Reading
) -> tuple[Table, dict[int, Role]]:
    """Return a table that has a column for each year with a row for each, and its known roles."""
    if not (years := years_across(table.names)):
        return table, stated
    labels = [j for j in range(len(table.names)) if j not in years]
    is_timed = any(
        role_by_name(table.names[j]) in TIME_ROLES or _is_timed(table.columns[j]) for j in labels
    )
    if is_timed or not labels or reading.options.layout.time or names_a_column(table, reading):
        return table, stated
    rows = np.repeat(np.arange(len(table.lines)), len(years))
    lines = table.lines[rows]
    headed = [j for j in labels if role_by_name(table.names[j]) == Role.STATION]
    key = next((j for j, role in stated.items() if role == Role.STATION), (headed or labels)[0])
    keys = table.columns[key]
    with_units = (
        minutes_in(cell) and cell[:1].isdigit() and not lacks_unit_of_time(cell)
        for cell in keys.sample
    )
    of_durations = is_headed_duration(table.names[key]) or all(with_units)
    if of_durations:
        keys = _duration_labels(table.names[key], keys)
    each_year = np.tile(np.arange(len(years)), len(table.lines))
    year = Column.of(years.values(), lines[: len(years)]).repeated(each_year, lines)
    values = Column.by_rows([table.columns[j] for j in years])
    reading.note(f"The table has a column for each year, and a row for each {label(table, key)!r}.")
    if others := [label(table, j) for j in labels if j != key and j not in stated]:
        reading.note(f"Columns not used: {listed(others)}.")
    turned = replace(
        table,
        names=["variable" if of_durations else label(table, key), "year", "value"],
        columns=[keys.take(rows), year, values],
        titles=None,
        known={},
    )
    return turned, {0: Role.TEXT if of_durations else Role.STATION, 1: Role.YEAR, 2: Role.VALUE}


def _is_timed(column: Column) -> bool:
    """Return whether a column holds a run of years, or dates."""
    cells = column.cells(slice(50))
    return (counts_up(cells) and all(map(_YEAR.fullmatch, cells))) or (
        dates.is_date(cells[0]) and not cells[0].isdecimal()
    )


def with_durations_as_variables(table: Table, roles: Roles) -> Table:
    """Return a table that has a row for each year and duration, with the durations as variables."""
    places = (j for j in (*roles.values, *roles.texts) if is_headed_duration(table.names[j]))
    j = next(places, None)
    if j is None or Role.YEAR not in roles.places or roles.values == [j]:
        return table
    column = table.columns[j]
    keyed = [table.columns[roles.places[r]] for r in (Role.YEAR, Role.STATION) if r in roles.places]
    keys = [each.filled_down() for each in keyed]
    years = count_distinct_rows(*keys)
    durations = len(column.distinct)
    pairs = count_distinct_rows(*keys, column)
    is_filled = pairs >= max(_FILLED_SHARE * durations, _FEWEST_ROWS_A_YEAR) * years
    has_each_once = pairs >= _DISTINCT_SHARE * len(column)
    if durations < 2 or not (is_filled and has_each_once):
        return table
    roles.without([j])
    names = [*table.names[:j], "variable", *table.names[j + 1 :]]
    columns = [
        *table.columns[:j],
        _duration_labels(table.names[j], column),
        *table.columns[j + 1 :],
    ]
    return replace(table, names=names, columns=columns, known={})
