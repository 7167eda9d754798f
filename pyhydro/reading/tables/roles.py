"""Decides what each column of a table is: time, station, flag, or a value."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.native import CELL
from pyhydro.base.native import text as kernels
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.headings import (
    Role,
    are_twins,
    hints_at_time,
    is_flow,
    role_by_name,
    words_of,
)
from pyhydro.reading.tables.splitting import (
    YEAR_IN_TEXT,
    Kind,
    are_years_of_a_record,
    counts_up,
    counts_years,
    kind_of,
    with_colon,
)
from pyhydro.reading.tables.table import Table
from pyhydro.records.time import (
    HOLDS_YEAR,
    MOST_YEARS,
    dates,
    from_numbers,
    spans_two_years,
    year_in,
)

_PACKED = re.compile(r"(1[5-9]|2[0-5])\d\d(0[1-9]|1[0-2])[0-3]\d([0-2]\d(\d\d){0,2})?")
_DECIMAL_YEAR = re.compile(r"\d{4}[.,]\d|\d\.\d+e\+03")


@dataclass
class Roles:
    """The places of a table's columns, by what each is for."""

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
    #: Columns with a heading of no known meaning, and no value.
    empty: list[int] = field(default_factory=list)
    #: The stated columns that together name a station.
    parts_of_key: list[int] = field(default_factory=list)
    #: The further columns of each role of time, as in tables side by side.
    repeats: dict[str, list[int]] = field(default_factory=dict)

    def copy(self) -> "Roles":
        """Return roles that can be changed, as long as each list is replaced and not edited."""
        fields: dict[str, Any] = vars(self) | {"places": dict(self.places)}
        return Roles(**fields)

    def without(self, columns: Collection[int]) -> None:
        """Take away whatever roles these columns had."""
        self.places = {role: j for role, j in self.places.items() if j not in columns}
        self.values = [j for j in self.values if j not in columns]
        self.texts = [j for j in self.texts if j not in columns]

    def set_time(self, places: dict[str, int]) -> None:
        """Take these columns for the time, and no others."""
        self.without(set(places.values()))
        self.places = {role: j for role, j in self.places.items() if role == "station"} | places
        self.unread = []
        self.repeats = {}
        self.stated = True


def _whole_within(cells: Sequence[str], low: int, high: int) -> bool:
    return all(re.fullmatch(r"[0-9]{1,9}", cell) and low <= int(cell) <= high for cell in cells)


def _plain_numbers(cells: Sequence[str]) -> Any:
    try:
        return np.array([float(cell.replace(",", ".")) for cell in cells])
    except ValueError:
        return None


def rises_steadily(column: Column) -> bool:
    """Return whether numbers rise or fall in even steps, but for gaps and unequal months."""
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
    """Return whether numbers under any heading are packed dates, serials or decimal years."""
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
    """Return whether small numbers go up and down, under a heading that means nothing else."""
    if len(column) > MOST_YEARS or role_by_name(name) or hints_at_time(name):
        return False
    values, forms = column.run(kernels.read_numbers)
    if CELL.other in forms:
        is_other = forms == CELL.other
        if _present(set(column.cells(is_other))):
            return False
        values = values[~is_other]
    numbers = values.tolist()
    ordered = sorted(set(numbers))
    if len(ordered) < 2 or numbers in (ordered, ordered[::-1]) or ordered[0] >= 1e5:
        return False
    # Such numbers may be years, whole or decimal.
    return bool(ordered[0] < 1000 or ordered[-1] > 2500 or _is_jagged(numbers))


def _is_jagged(numbers: Sequence[float]) -> bool:
    """Return whether numbers rise and fall about as often, and span too much to be years."""
    falls = sum(later < earlier for earlier, later in pairwise(numbers))
    return 0.25 < falls / len(numbers) < 0.75 and max(numbers) - min(numbers) > 2 * MOST_YEARS


class _Evidence:
    """What the rules see of a column: its heading, a sample of its cells, and those before it."""

    def __init__(self, name: str, column: Column, earlier: Roles) -> None:
        self.name = name
        self.column = column
        self.earlier = earlier
        self.words = words_of(name)
        self.named = role_by_name(name)
        self.cells = _present(column.sample) or _present(column.distinct[:500])
        self._kinds = Counter(map(kind_of, self.cells))
        self.variety = len(set(self.cells))

    def share(self, kind: Kind) -> float:
        return self._kinds[kind] / len(self.cells)

    @cached_property
    def integers(self) -> bool:
        return all(re.fullmatch(r"\d+(\.0+)?", cell) for cell in self.cells)

    @cached_property
    def counts_up(self) -> bool:
        return counts_up([cell for cell in self.column.cells(slice(400)) if cell])

    @property
    def is_headed_as_time(self) -> bool:
        return hints_at_time(self.name) or self.named in (Role.MONTH, Role.DAY)


def _present(cells: Iterable[str]) -> list[str]:
    """Return the cells that are no marks for a missing value."""
    return [cell for cell in cells if kind_of(cell) is not Kind.MISSING]


def _empty(seen: _Evidence) -> Role | None:
    """Return the role of a column that has no value, which its heading alone can give."""
    if seen.cells:
        return None
    if seen.named is not None:
        return Role.FLAG
    return Role.VALUE if is_flow(seen.name) else Role.EMPTY


def _labelled_years(seen: _Evidence) -> Role | None:
    """Return the year for cells such as 1990/91 or WY1991."""
    cells = seen.cells
    if sum(map(spans_two_years, cells)) > len(cells) / 2:
        return Role.YEAR
    labels = seen.share(Kind.TEXT) > 0.5 and seen.named != Role.STATION
    return Role.YEAR if labels and seen.variety > 2 and all(map(year_in, cells)) else None


def _written_times(seen: _Evidence) -> Role | None:
    """Return the date or the time of day, for cells that are written as one."""
    may_be_packed = seen.variety > 1 and seen.named != Role.STATION and not is_flow(seen.name)
    if seen.share(Kind.DATE) > 0.5 or (may_be_packed and all(map(_PACKED.fullmatch, seen.cells))):
        return Role.DATE
    if all(with_colon(cell) != cell for cell in seen.cells):
        return Role.DATE
    return Role.TIME if seen.share(Kind.TIME) > 0.5 else None


def _headed_years(seen: _Evidence) -> Role | None:
    """Return the year, or a decimal year, for a column that is headed so."""
    if seen.named != Role.YEAR:
        return None
    fractions = seen.share(Kind.NUMBER) == 1 and not seen.integers
    return Role.STAMP if fractions and any(map(_DECIMAL_YEAR.match, seen.cells)) else Role.YEAR


def _headed_parts_of_time(seen: _Evidence) -> Role | None:
    """Return the month, day, hour or minute, for whole numbers that are headed so."""
    if seen.named == Role.MONTH and all(map(dates.month_number, seen.cells)):
        return Role.MONTH
    if seen.named not in (Role.MONTH, Role.DAY, Role.HOUR, Role.MINUTE) or not seen.integers:
        return None
    if len(seen.cells[0]) > 4:
        return Role.STAMP
    # "mm" is also millimetres.
    return seen.named if seen.words != "mm" or _whole_within(seen.cells, 1, 12) else Role.VALUE


def _headed_stations(seen: _Evidence) -> Role | None:
    """Return the station for names, or for numbers that repeat or come first."""
    if seen.named != Role.STATION or (seen.words == "id" and seen.counts_up):
        return None
    if seen.share(Kind.NUMBER) < 0.5:
        return Role.STATION
    numbers = (cell for cell in seen.cells if kind_of(cell) is Kind.NUMBER)
    numbered = seen.integers or all(map(str.isalnum, numbers))
    repeated = seen.variety <= max(1, len(seen.cells) / 2)
    earlier = seen.earlier
    is_first = not (earlier.places or earlier.values or earlier.texts)
    return Role.STATION if numbered and (repeated or is_first) else Role.VALUE


def _headed_flags_and_flows(seen: _Evidence) -> Role | None:
    """Return a flag or a value, for a heading such as "quality" or "discharge"."""
    if seen.named == Role.FLAG:
        return Role.FLAG
    return Role.VALUE if is_flow(seen.name) else None


def _unheaded_years(seen: _Evidence) -> Role | None:
    """Return the year for a run of years under any other heading."""
    if Role.YEAR in seen.earlier.places or not seen.integers:
        return None
    if not all(1000 <= float(cell) <= 2500 for cell in seen.cells):
        return None
    if seen.counts_up or hints_at_time(seen.name):
        return Role.YEAR
    return Role.YEAR if _counts_up_by_station(seen.column) else None


def _counts_up_by_station(column: Column) -> bool:
    """Return whether numbers are runs of years, as of one station after another."""
    values = _plain_numbers(column.cells(slice(400)))
    if values is None or len(values) < 12 or not 1800 <= values.min() <= values.max() <= 2200:
        return False
    steps = np.diff(values)
    return bool(np.mean((steps >= 0) & (steps <= 2)) > 0.8 and np.mean(steps == 1) > 0.4)


def _words(seen: _Evidence) -> Role | None:
    """Return text for a column of words, unless they look like times that cannot be read."""
    if seen.share(Kind.NUMBER) >= 0.5:
        return None
    cells = seen.cells
    with_years = seen.named is None and seen.variety > 12 and all(map(HOLDS_YEAR.search, cells))
    with_digits = seen.is_headed_as_time and seen.variety > 2 and any(map(str.isdigit, cells[0]))
    return Role.UNREAD if with_years or with_digits else Role.TEXT


def _numbers_for_times(seen: _Evidence) -> Role | None:
    """Return a stamp for numbers that are headed as a time, or that rise as one does."""
    steady = rises_steadily(seen.column)
    headed = seen.is_headed_as_time and (seen.words != "data" or steady)
    if headed and seen.earlier.places and " " in seen.words and not (steady or seen.integers):
        # After the table's own time, fractions under a heading such as Date Creek are values.
        values = _plain_numbers(seen.cells)
        headed = values is None or not 0.25 < np.mean(values[1:] < values[:-1]) < 0.75
    return Role.STAMP if headed or _stands_for_time(seen.cells, steady) else None


def _row_numbers(seen: _Evidence) -> Role | None:
    """Return a counter for numbers that only count the rows."""
    return Role.COUNTER if seen.named in (Role.COUNTER, Role.STATION) and seen.counts_up else None


#: The first rule that gives a role settles it. A column that meets none holds values.
_RULES = (
    _empty,
    _labelled_years,
    _written_times,
    _headed_years,
    _headed_parts_of_time,
    _headed_stations,
    _headed_flags_and_flows,
    _unheaded_years,
    _words,
    _numbers_for_times,
    _row_numbers,
)


def _role(table: Table, j: int, earlier: Roles) -> Role:
    name = table.names[j]
    column = table.columns[j]
    if _is_plainly_a_value(name, column):
        return Role.VALUE
    if Role.YEAR in earlier.places and _is_second_year(table, earlier.places[Role.YEAR], j):
        return Role.YEAR
    seen = _Evidence(name, column, earlier)
    return next(filter(None, (rule(seen) for rule in _RULES)), Role.VALUE)


def _unnamed_calendar(table: Table, roles: Roles) -> None:
    """In a table with no headings, find a month and a day on either side of the year."""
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


def _drop_label_of_day(table: Table, roles: Roles) -> None:
    """Beside a year, a month and a day, take a column such as "01-Jan" for no date."""
    if {Role.DATE, Role.YEAR, Role.MONTH, Role.DAY} <= roles.places.keys():
        cells = table.columns[roles.places[Role.DATE]].sample
        if all(len(re.findall(r"\d+|[^\W\d]+", cell)) < 3 and len(cell) < 8 for cell in cells):
            del roles.places[Role.DATE]


def _is_second_year(table: Table, year: int, j: int) -> bool:
    """Return whether a column has years too, by its heading or by their unbroken run."""
    column = table.columns[j]
    if are_twins(table.names, year, j):
        return all(map(year_in, _present(column.sample)))
    is_between = year + 1 < j < len(table.names) - 1
    return (
        is_between and YEAR_IN_TEXT.fullmatch(column[0]) is not None and counts_years(column.sample)
    )


def _years_under_a_corner(table: Table, roles: Roles) -> None:
    """Take a first column of years as such, where "Station" over it labels the row of headings."""
    if roles.places == {Role.STATION: 0} and are_years_of_a_record(
        table.columns[0].sample, table.names
    ):
        roles.places = {Role.YEAR: 0}


def assign_roles(table: Table, stated: Mapping[int, Role] | None = None) -> Roles:
    """Return the role of each column, which is guessed unless it is `stated`."""
    roles = Roles()
    spare: list[int] = []
    lists = {
        Role.VALUE: roles.values,
        Role.TEXT: roles.texts,
        Role.COUNTER: spare,
        Role.UNREAD: roles.unread,
        Role.EMPTY: roles.empty,
        Role.PART_OF_KEY: roles.parts_of_key,
        Role.FLAG: [],
    }
    stated = stated or {}
    roles.places = {
        role: j for j, role in sorted(stated.items(), reverse=True) if role not in lists
    }
    for j, column in enumerate(table.columns):
        role = stated.get(j) or _role(table, j, roles)
        if role in lists:
            lists[role].append(j)
        elif role == Role.STATION and roles.places.get(role, j) != j:
            roles.alias = j if roles.alias is None else roles.alias
        else:
            # Of several dates, those that only bound the query do not vary.
            earlier = table.columns[roles.places.setdefault(role, j)]
            is_time = role in (Role.DATE, Role.STAMP)
            if is_time and len(set(earlier.sample)) == 1 < len(set(column.sample)):
                roles.places[role] = j
            elif roles.places[role] != j:
                roles.repeats.setdefault(role, []).append(j)
    if Role.STATION not in stated.values():
        _years_under_a_corner(table, roles)
    _unnamed_calendar(table, roles)
    _drop_label_of_day(table, roles)
    if not roles.values:
        # Row numbers come first, so a rising run after the dates is a value after all.
        first = min([*roles.places.values(), *roles.texts], default=-1)
        roles.values = [j for j in spare if j > first]
    return roles
