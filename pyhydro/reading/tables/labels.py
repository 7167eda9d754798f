"""Columns of text that say what each row holds: its station, its variable or its unit."""

import re
from functools import lru_cache

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import option
from pyhydro.reading.options import FileOptions
from pyhydro.reading.reading import Reading, matching_stations
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.headings import is_flow, is_level, words_of
from pyhydro.reading.tables.lookup import label
from pyhydro.reading.tables.numbers import MISSING
from pyhydro.reading.tables.roles import Roles
from pyhydro.reading.tables.table import Table
from pyhydro.records.units import Measure, spell_unit, usual_measure

_PARAMETER = r"(?:para?m|paramet(?:er|re))(?: name| code| cd| id)?"
_VARIABLE = r"(?:variable|measure|quantity|characteristic|grandeur)(?: name| code| id)?"
_UNIT = r"(?:(?:flow|discharge|value|result) )?(?:unite?s?|uom|einheit|unidad)(?: of measure\w*)?"


def _distinct(column: Column) -> list[str]:
    return [cell for cell in dict.fromkeys(column.distinct) if cell]


@lru_cache(maxsize=256)
def _is_headed(name: str, form: str) -> bool:
    return re.fullmatch(form, words_of(name)) is not None


def _headed(table: Table, form: str) -> list[int]:
    def find() -> list[int]:
        return [j for j, name in enumerate(table.names) if _is_headed(name, form)]

    return list(table.once(form, find))


def station_columns(
    table: Table, roles: Roles, options: FileOptions
) -> tuple[Column, Column | None]:
    """Return the column that tells the stations apart, and any other that has their names."""
    numbers = table.columns[roles.places["station"]].filled_down()
    names = None if roles.alias is None else table.columns[roles.alias].filled_down()
    is_stated = options.layout.station_column
    if names is not None and not is_stated and len(names.groups) > len(numbers.groups):
        return names, numbers
    return numbers, names


def keep_station(table: Table, roles: Roles, reading: Reading) -> str | None:
    """Keeps the rows of the station asked for, or of the only one, and gives its name."""
    if "station" not in roles.places and reading.station is not None and roles.texts:
        holding = (
            j
            for j in roles.texts
            if matching_stations(reading.station, dict.fromkeys(_distinct(table.columns[j]), ""))
        )
        roles.places["station"] = next(holding, roles.texts[0])
    j = roles.places.get("station")
    if j is None or reading.column in (table.names[j], j + 1):
        return None
    numbers, names = station_columns(table, roles, reading.options)
    try:
        return table.keep_station(numbers, reading, names)
    except DataError as error:
        if table.columns[j] is table.titles and error.option and not reading.options.layout.names:
            advice = f"if those titles stand over parts of one record, give {option('names')}"
            error.args = (f"{error}. Or, {advice}",)
        raise


def keep_variable(table: Table, roles: Roles, reading: Reading) -> str | None:
    """In a table with a row for each variable, keeps those of one, and gives any name it has.

    `column` may name the variable. Otherwise flows are taken where all the rest are levels.
    """
    found = [j for j in _headed(table, f"{_VARIABLE}|{_PARAMETER}") if j not in roles.values]
    # Agencies also name their parameters by number.
    found += [
        j
        for j in _headed(table, _PARAMETER)
        if roles.values != [j] and all(map(str.isdigit, _distinct(table.columns[j])))
    ]
    if not found or not _distinct(column := table.columns[found[0]]):
        return None
    roles.values = [j for j in roles.values if j != found[0]]
    names = list({name.lower(): name for name in _distinct(column)[::-1]}.values())[::-1]
    if chosen := [name for name in names if name.lower() == str(reading.column).lower()]:
        reading.use("column")
    elif any(map(is_flow, names)):
        chosen = [name for name in names if not is_level(name)]
    if len(chosen := chosen or names) > 1:
        reading.choose("column", chosen, f"the rows hold several variables ({listed(names, 40)})")
    if len(names) > 1:
        # Where each variable is read in its turn, only those that none takes are left out.
        unread = [name for name in names if is_level(name)] if reading.lists("column") else names
        log = reading if set(unread) - {chosen[0]} else reading.apart()
        kept = column.map(lambda cell: cell.lower() == chosen[0].lower())
        table.keep(kept, log, f"of variables other than {chosen[0]!r}")
        reading.log.rows = table.lines
    return None if chosen[0].isdigit() else chosen[0]


def _unit_columns(table: Table, roles: Roles) -> list[int]:
    return [j for j in _headed(table, _UNIT) if j not in roles.values] + [
        j
        for j in roles.texts
        if usual_measure(spell_unit(next(filter(None, table.columns[j].sample), "")))
        is Measure.FLOW
    ]


def label_columns(table: Table, roles: Roles) -> list[int]:
    """Return the columns that give each row's variable or unit."""
    return _headed(table, f"{_VARIABLE}|{_PARAMETER}") + _unit_columns(table, roles)


def unit_of_rows(table: Table, roles: Roles, value: int | None) -> str | None:
    """The unit that each row gives, for one column of values or for all. It must not vary."""
    found = _unit_columns(table, roles)
    if value is not None and value + 1 in found:
        found = [value + 1]
    elif not found or (value is not None and len(roles.values) > 1):
        return None
    cells = table.columns[found[0]]
    first: dict[str, int] = {}
    for cell in _distinct(cells):
        if (unit := spell_unit(cell)) or cell.lower() not in MISSING:
            first.setdefault(unit or cell, table.lines[cells.first_row(cell)])
        if len(first) > 1:
            where = listed(f"{unit} from line {line}" for unit, line in first.items())
            raise DataError(f"the values are in several units ({where}); convert them to one")
    return next(iter(first), None)


def doubt_groups(table: Table, roles: Roles, reading: Reading) -> None:
    """Warns of a column, of no known meaning, that may tell stations apart.

    Among dated rows, only labels that come in blocks could. Flags are short, or come and go.
    """
    if "station" in roles.places or not roles.texts:
        return
    known = label_columns(table, roles)
    for j in roles.texts:
        if len((column := table.columns[j]).coded[1]) > 10_000:
            continue
        names = _distinct(column)
        if j in known or not 2 <= len(names) <= len(table.lines) / 3 or min(map(len, names)) < 3:
            continue
        blocks = 1 + np.count_nonzero(np.diff(column.coded[0][column.map(bool)]))
        if blocks == len(names) or not roles.places:
            text = (
                f"The column {label(table, j)!r} divides the rows into {listed(names)}, and all "
                "were read as one record; if those are stations, say so with "
                f"{option('station_column', label(table, j))}, or choose one with "
                f"{option('station')}."
            )
            reading.warn(Doubt(Code.MIXED_STATIONS, text, Remedy("station")))
