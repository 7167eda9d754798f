"""Decides what each column of a table is: time, station, flag, or a value."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.native import CELL
from pyhydro.base.native import text as kernels
from pyhydro.base.wording import ambiguous, option
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.splitting import Kind, counts_up, kind_of
from pyhydro.reading.tables.table import Table
from pyhydro.records.time import (
    HOLDS_YEAR,
    MOST_YEARS,
    dates,
    from_numbers,
    spans_two_years,
    year_in,
)
from pyhydro.records.units import Measure, find_unit, usual_measure

_BY_NAME = {
    "year": r"(?:(?:water|hydro\w*|calendar|climat\w*|flood) ?)?(?:years?|yr)|wy|yyyy|yy|ans?"
    r"|annees?(?: hydro\w*)?|ann?o|jahr|jaar|rok",
    "month": r"months?|mnth|mth|mon?|mm|mois|mes|mese|monat",
    "day": r"days?|dd|jours?|jj|dia|giorno|tag|doy|day of year|julian day",
    "hour": r"hours?|hr|hh|heures?|stunde",
    "minute": r"minutes?",
    "station": r"(?:(?:code|no|n|num\w*|id|nom|name) (?:de (?:la )?|du )?)?"
    r"(?:station|site|stn|gauge|gage|poste|estacion|messstelle|grdc)"
    r"(?: ?(?:no|nr|num\w*|id|code|name|nom))?|id|identifier|staid|station(?:s| )?(?:id|name)|"
    r".*station number|river|riviere|name|nom",
    "counter": r"|index|row|no?|nr|obs|unnamed 0|x|y",
    "flag": r"(?:.* )?(?:quality|qualite|qualification|qualifiers?|qc|flags?|code|cd|status|statut"
    r"|methode?|continuite|sym|symbol\w*|remar\w+|comments?|notes?|grade|lat\w*|lon|longitude"
    r"|no days|full month|rank|rang)",
}
_NAMES = {role: re.compile(form) for role, form in _BY_NAME.items()}
_FLOW = re.compile(
    r"flow|discharge|debit|abfluss|durchfluss|caudal|portata|vazao|^q(max|min|j|mj)?\b"
)
_LEVEL = re.compile(
    r"level|stage|height|\bht\b|hauteur|niveau|\bcote\b|wasserstand|pegel|nivel|^h\b"
)
_DATED = re.compile(
    r"date|time|datum|fecha|\bdata\b|yyyymm|aaaamm|\bzeit|\bdato\b|epoch|since\b|dec\w* ?(?:year|"
    r"yr)|^period$"
)


@dataclass
class Roles:
    #: The column of each of date, time, year, month, day, hour, minute and station.
    places: dict[str, int] = field(default_factory=dict)
    values: list[int] = field(default_factory=list)
    #: Columns of words, of no known meaning.
    texts: list[int] = field(default_factory=list)
    #: A second column of stations, as for names beside numbers.
    alias: int | None = None
    #: Columns that look like time, and cannot be read as such.
    unread: list[int] = field(default_factory=list)
    #: The user has named the columns of time.
    stated: bool = False

    def copy(self) -> "Roles":
        places = dict(self.places)
        return Roles(places, self.values[:], self.texts[:], self.alias, self.unread, self.stated)

    def without(self, columns: Collection[int]) -> None:
        self.places = {role: j for role, j in self.places.items() if j not in columns}
        self.values = [j for j in self.values if j not in columns]
        self.texts = [j for j in self.texts if j not in columns]

    def set_time(self, places: dict[str, int]) -> None:
        """No other column is then used for time."""
        self.without(set(places.values()))
        self.places = {role: j for role, j in self.places.items() if role == "station"} | places
        self.unread = []
        self.stated = True


@lru_cache(maxsize=256)
def words_of(name: str) -> str:
    bare = re.sub(r"[(\[].*", "", dates.plain_text(name))
    return " ".join(re.findall(r"[^\W_]+", bare))


@lru_cache(maxsize=256)
def role_by_name(name: str) -> str | None:
    words = words_of(name)
    return next((role for role, form in _NAMES.items() if form.fullmatch(words)), None)


@lru_cache(maxsize=256)
def is_flow(name: str) -> bool:
    return bool(_FLOW.search(words_of(name))) or usual_measure(find_unit(name)) is Measure.FLOW


def is_level(name: str) -> bool:
    return bool(_LEVEL.search(words_of(name))) and not is_flow(name)


def _whole_within(cells: Sequence[str], low: int, high: int) -> bool:
    return all(cell.isascii() and cell.isdigit() and low <= int(cell) <= high for cell in cells)


def _plain_numbers(cells: Sequence[str]) -> Any:
    try:
        return np.array([float(cell.replace(",", ".")) for cell in cells])
    except ValueError:
        return None


def _rises_steadily(column: Column) -> bool:
    """In even steps, allowing for gaps and for months and years of unequal length."""
    values = _plain_numbers(column.cells(slice(400)))
    if values is None or len(values) < 12:
        return False
    steps = np.diff(values) * np.sign(values[-1] - values[0])
    return bool(
        (steps > 0).all()
        and np.mean(np.abs(steps / np.median(steps) - 1) < 0.5) > 0.85
        and np.ptp(np.quantile(steps, [0.2, 0.8])) < 0.6 * np.median(steps)
    )


def _stands_for_time(cells: Sequence[str], steady: bool) -> bool:
    """Whether numbers under no telling heading are packed dates, serials or decimal years."""
    values = _plain_numbers(cells)
    if values is None or len(set(cells)) < 3 or not np.isfinite(values).all():
        return False
    if steady and 1e4 < values.min() <= values.max() < 8e4 and len(cells) > 200:
        return True
    try:
        found = from_numbers(values, "", "") if steady or values.min() > 1e5 else None
    except DataError:
        return True
    return found is not None and found.dtype.kind == "M"


def _is_plainly_a_value(name: str, column: Column) -> bool:
    """Small fractions that go up and down, under a heading that means nothing else."""
    if len(column) > MOST_YEARS or role_by_name(name) or _DATED.search(words_of(name)):
        return False
    values, forms = column.run(kernels.read_numbers)
    if not (forms == CELL.point).any() or (forms == CELL.other).any():
        return False
    rising = values[1:] > values[:-1]
    return bool(rising.any() and not rising.all() and values.min() < 1e5)


def _role(name: str, column: Column, roles: Roles) -> str:
    if _is_plainly_a_value(name, column):
        return "value"
    words = words_of(name)
    cells = [cell for cell in column.sample if kind_of(cell) is not Kind.MISSING]
    cells = cells or [cell for cell in column.distinct[:500] if kind_of(cell) is not Kind.MISSING]
    named = role_by_name(name)
    if not cells:
        return "value" if is_flow(name) and named is None else "flag"
    kinds = [kind_of(cell) for cell in cells]
    share = {kind: kinds.count(kind) / len(cells) for kind in Kind}
    stamps = all(
        re.fullmatch(r"(1[5-9]|2[0-5])\d\d(0[1-9]|1[0-2])[0-3]\d([0-2]\d(\d\d){0,2})?", c)
        for c in cells
    )
    labelled = share[Kind.TEXT] > 0.5 and named != "station" and all(map(year_in, cells))
    if sum(map(spans_two_years, cells)) > len(cells) / 2 or (labelled and len(set(cells)) > 2):
        return "year"
    if share[Kind.DATE] > 0.5 or (
        stamps and len(set(cells)) > 1 and named != "station" and not is_flow(name)
    ):
        return "date"
    if share[Kind.TIME] > 0.5:
        return "time"
    integers = all(re.fullmatch(r"\d+(\.0+)?", cell) for cell in cells)
    runs = counts_up([cell for cell in column.cells(slice(400)) if cell])
    yearly = integers and all(1000 <= float(cell) <= 2500 for cell in cells)
    if (
        named == "year"
        and share[Kind.NUMBER] == 1
        and not integers
        and any(re.match(r"\d{4}[.,]\d|\d\.\d+e\+03", c) for c in cells)
    ):
        return "stamp"
    if named == "year" or (named == "month" and all(map(dates.month_number, cells))):
        return named
    if named in ("month", "day", "hour", "minute") and integers:
        if len(cells[0]) > 4:
            return "stamp"
        # "mm" is also millimetres, and "day" may head a plain count of rows.
        return named if words != "mm" or _whole_within(cells, 1, 12) else "value"
    if named == "station" and not (words == "id" and runs):
        numbered = integers or all(map(str.isalnum, cells))
        repeated = len(set(cells)) <= max(1, len(cells) / 2)
        first = not (roles.places or roles.values or roles.texts)
        return named if share[Kind.NUMBER] < 0.5 or (numbered and (repeated or first)) else "value"
    if named == "flag":
        return "flag"
    if is_flow(name):
        return "value"
    if yearly and (runs or _DATED.search(words)) and "year" not in roles.places:
        return "year"
    timed = bool(_DATED.search(words)) or named in ("month", "day")
    if share[Kind.NUMBER] < 0.5:
        holds_year = named is None and len(set(cells)) > 12 and all(map(HOLDS_YEAR.search, cells))
        return (
            "unread"
            if holds_year or (timed and len(set(cells)) > 2 and any(map(str.isdigit, cells[0])))
            else "text"
        )
    steady = _rises_steadily(column)
    if _stands_for_time(cells, steady) or (timed and (words != "data" or steady)):
        return "stamp"
    return "counter" if runs and named in ("counter", "station") else "value"


def _unnamed_calendar(table: Table, roles: Roles) -> None:
    """Without a header, a month and a day stand next to the year, on either side."""
    if all(table.names):
        return
    columns = [column.sample for column in table.columns]
    for year in sorted({*roles.values, roles.places.get("year", -1)} - {-1}):
        if table.names[year] or not _whole_within(columns[year], 1500, 2200):
            continue
        for month, day in ((year + 1, year + 2), (year - 1, year - 2), (year + 1, -1)):
            wanted = {month: 12, day: 31} if day >= 0 else {month: 12}
            inside = all(
                0 <= j < len(columns) and _whole_within(columns[j], 1, top)
                for j, top in wanted.items()
            )
            if (
                inside
                and set(roles.values) - {year, *wanted}
                and len(set(columns[year])) < len(columns[year])
            ):
                roles.places |= dict(zip(("year", "month", "day"), (year, *wanted), strict=False))
                roles.values = [j for j in roles.values if j not in (year, *wanted)]
                return


def assign_roles(table: Table) -> Roles:
    roles = Roles()
    spare = []
    for j, (name, column) in enumerate(zip(table.names, table.columns, strict=True)):
        role = _role(name, column, roles)
        if role == "value":
            roles.values.append(j)
        elif role == "text":
            roles.texts.append(j)
        elif role == "counter":
            spare.append(j)
        elif role == "unread":
            roles.unread.append(j)
        elif role == "station" and role in roles.places:
            roles.alias = j if roles.alias is None else roles.alias
        elif role != "flag":
            # Of several dates, those that only bound the query do not vary.
            first = roles.places.setdefault(role, j)
            if role in ("date", "stamp") and len(set(table.columns[first].sample)) == 1 < len(
                set(column.sample)
            ):
                roles.places[role] = j
    _unnamed_calendar(table, roles)
    if not roles.values:
        # Row numbers come first, so a rising run after the dates is a value after all.
        first = min([*roles.places.values(), *roles.texts], default=-1)
        roles.values = [j for j in spare if j > first]
    return roles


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
    rising = table.once("rising", lambda: [j for j in others if _rises_steadily(table.columns[j])])
    for j in (j for j in roles.unread + rising if j != value):
        raise DataError(
            f"the column {label(table, j)!r} looks like time, but {table.columns[j][0]!r:.40} is "
            f"no date that can be read; say how it is written with {option('time_format')}, name "
            f"the columns of time with {option('time')}, or delete the column if it is not time"
        )


def label(table: Table, j: int) -> str:
    return table.names[j] or str(j + 1)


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
    return bool(_named(table, name.strip()))


def _several_named(heading: str, places: list[int]) -> str:
    return f"several columns are named {heading!r} (those at {listed(j + 1 for j in places)})"


def named_column(table: Table, wanted: str | int, argument: str = "column") -> int:
    """By name, with or without its unit, or else by position from 1."""
    text = str(wanted).strip()
    matches = _named(table, text)
    if not matches and text.isdecimal() and 1 <= int(text) <= len(table.names):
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
    """It never changes, or only says yes or no."""
    if len(column) <= 2 or len(set(column.cells(slice(8)))) > 2 or len(set(column.sample)) > 2:
        return False
    if is_flow(name):
        return False
    distinct = set(column.distinct)
    yes_or_no = distinct == {"0", "1"} and len(column) > MOST_YEARS
    return yes_or_no or (len(distinct) == 1 and distinct != {"0"})


def _without_codes(table: Table, places: list[int]) -> list[int]:
    if len(places) == 1:
        return places
    return [j for j in places if not _is_code(table.names[j], table.columns[j])] or places


def choose_value(table: Table, roles: Roles, reading: Reading) -> int:
    if reading.column is not None:
        chosen = asked_column(table, reading)
        if chosen in (roles.places.get(role) for role in ("date", "time")):
            raise DataError(f"the column {label(table, chosen)!r} holds dates or times, not values")
        roles.places = {role: j for role, j in roles.places.items() if j != chosen}
        roles.texts = [j for j in roles.texts if j != chosen]
        return chosen
    found = _without_codes(table, roles.values)
    if any(is_flow(table.names[j]) for j in found):
        found = [j for j in found if not is_level(table.names[j])]
    if not found and roles.texts:
        # Reading it gives the line and the cell that is not a number.
        return roles.texts[0]
    if not found:
        names = listed(label(table, j) for j in range(len(table.names)))
        spare = [label(table, j) for j in range(len(table.names)) if j not in roles.places.values()]
        cause = f"no column holds values, only years, dates or codes ({names})"
        raise ambiguous(cause, "column", spare) if spare else DataError(cause)
    if len(found) > 1:
        names = listed((label(table, j) for j in found), 40)
        places = _places_by(table, str)
        choices = [
            table.names[j] if table.names[j] and len(places[table.names[j]]) == 1 else j + 1
            for j in found
        ]
        reading.choose("column", choices, f"the file has several value columns ({names})")
        return found[0]
    if ignored := [label(table, j) for j in roles.values if j != found[0]]:
        reading.note(f"Read the column {label(table, found[0])!r}, not {listed(ignored)}.")
    return found[0]
