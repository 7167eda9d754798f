"""A table of sites as it was given, and the column of it that names the stations of the floods."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, floats
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import option
from pyhydro.records import forms
from pyhydro.records.coordinates import coordinates_among, degrees_in

if TYPE_CHECKING:
    import pandas as pd

_STATION_HEADINGS = "station", "site", "site_no", "id"
#: So many columns are tried in pairs, as the two parts of a station's name.
_MOST_PAIRED = 6
#: A label such as "Station ID:", an agency's mark, or the X that R puts before a number.
_PREFIX = re.compile(
    r"^(?:(?:station|site|gauge|gage)(?: (?:id|no|number|name))?(?:[.:] ?| (?=\d)))?"
    r"(?:(?:[a-z]+[-_:. ] ?|x)(?=\d))?"
)
_UNIT_OF_VALUES = re.compile(r" ?[(\[](?:m[3³]/s|ft[3³]/s|cfs|cumecs|l/s|ml/d(?:ay)?|mm)[)\]]$")
_NUMBER_AND_NAME = re.compile(r"(\S*\d\S*?)[,:]?(?: [-–])? [^\W\d]")
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d) ?(%|‰|°|[^\W\d_][\w/²³^]{0,7})")


@dataclass(frozen=True, repr=False, eq=False)
class SiteTable:
    """The columns of a table that has a row for each site."""

    #: By heading, the cells of each column as they are written. A DataFrame's index is under None.
    labels: dict[Any, list[Any]]
    #: By heading, the values of each column of numbers, or why they cannot be read.
    numbers: dict[Any, Array | DataError]
    #: The column that names the sites, unless another matches the floods better.
    key: Any
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    path: str | None = None
    #: The Python that reads it, which a recipe writes for it.
    recipe: str = "sites"

    def __repr__(self) -> str:
        """Return the Python that reads it."""
        return self.recipe

    def __len__(self) -> int:
        """Return the number of sites."""
        return len(self.labels[self.key])

    @property
    def headings(self) -> list[Any]:
        """Those of its columns, in their order."""
        return [heading for heading in self.labels if heading is not None]

    def take(self, rows: Sequence[int]) -> SiteTable:
        """Return the table with only these rows."""
        labels = {name: [cells[row] for row in rows] for name, cells in self.labels.items()}
        numbers = {
            name: values if isinstance(values, DataError) else values[list(rows)]
            for name, values in self.numbers.items()
        }
        return replace(self, labels=labels, numbers=numbers)

    def unreadable_columns(self) -> list[Doubt]:
        """Return a doubt for each column of numbers that cannot be read."""
        others = (values for heading, values in self.numbers.items() if heading != self.key)
        errors = (values for values in others if isinstance(values, DataError))
        return [Doubt(Code.UNREAD_COLUMN, str(error)) for error in errors]


def without_common_unit(cells: Sequence[str]) -> tuple[list[str], str | None]:
    """Return cells such as "45%" or "12 km2" as bare numbers, with the one unit that most have."""
    matches = [_WITH_UNIT.fullmatch(cell) for cell in cells]
    units = Counter(match[2] for match in matches if match)
    unit, count = units.most_common(1)[0] if units else (None, 0)
    if count <= sum(any(map(str.isdigit, cell)) for cell in cells) / 2:
        return list(cells), None
    pairs = zip(cells, matches, strict=True)
    return [match[1] if match and match[2] == unit else cell for cell, match in pairs], unit


def _number_in(text: str, is_angle: bool) -> float | None:
    try:
        return float(text)
    except ValueError:
        return degrees_in(text) if is_angle else None


def _numbers_in(column: pd.Series, is_angle: bool) -> Array | DataError | None:
    """Return a DataFrame's column as numbers, or why it is not; or None if it is one of words."""
    if column.dtype.kind in "iufb":
        return floats(column.to_numpy(float, na_value=np.nan))
    if column.dtype.kind != "O":
        return None
    present = column.notna().to_numpy()
    cells = [str(cell).strip() for cell in column[present]]
    texts = cells if is_angle else without_common_unit(cells)[0]
    numbers = [_number_in(text, is_angle) for text in texts]
    # Numbers among objects count, so that one stray word is an error and loses no descriptor.
    has_number = any(isinstance(cell, int | float) for cell in column[present])
    if not (has_number or is_angle or numbers.count(None) < len(numbers) / 2):
        return None
    if None in numbers:
        wrong = cells[numbers.index(None)]
        return DataError(f"the column {column.name!r} must be numbers, but has {wrong!r:.40}")
    values = np.full(len(column), np.nan)
    values[present] = numbers
    return values


def as_site_table(given: Any) -> SiteTable:
    """Return the table of sites in a DataFrame, or in what was read from a file."""
    if isinstance(table := getattr(given, "site_table", given), SiteTable):
        return table
    if not forms.is_frame(given):
        raise DataError("the sites are a DataFrame by station, with a latitude and a longitude")
    if not given.columns.is_unique:
        raise DataError("the table of sites has two columns of one name")
    headed = (name for name in given if str(name).strip().lower() in _STATION_HEADINGS)
    key = next(headed, None) if given.index.name is None else None
    placing = coordinates_among(list(given.columns)) or ()
    labels = {None: given.index.tolist()} | {name: given[name].tolist() for name in given}
    if key is not None and labels[None] == list(range(len(given))):
        del labels[None]
    parsed = {name: _numbers_in(given[name], name in placing) for name in given}
    numbers = {name: values for name, values in parsed.items() if values is not None}
    return SiteTable(labels, numbers, key)


def _text(label: Any) -> str:
    is_whole = isinstance(label, float) and label.is_integer()
    return " ".join(str(int(label) if is_whole else label).split())


def _bare(label: Any) -> str:
    """Return a station's label in lower case, less any prefix, unit or zeros around its number."""
    text = _text(label).lower()
    bare = _PREFIX.sub("", _UNIT_OF_VALUES.sub("", text))
    return re.sub(r"^(\d+)\.0+$", r"\1", bare).lstrip("0") or text


def _number(label: Any) -> str:
    """Return the number of a label such as "27009 Ouse at York", and else the bare label."""
    bare = _bare(label)
    numbered = _NUMBER_AND_NAME.match(bare)
    return numbered[1] if numbered else bare


def matching_rows(names: Iterable[Any], labels: Sequence[Any]) -> list[int | None]:
    """Return the row that has each name, or None.

    A number is the same as its digits. Failing that, a name matches the one label that differs from
    it only in its case, its leading zeros, a prefix such as "USGS-", a unit, or a river's name that
    one of the two has after its number.
    """
    names = list(names)
    exact = {_text(label): row for row, label in reversed(list(enumerate(labels)))}
    rows = [exact.get(_text(name)) for name in names]
    for of_name, of_label in ((_bare, _bare), (_number, _bare), (_bare, _number)):
        if None not in rows:
            break
        taken = set(rows)
        free = {row: of_label(label) for row, label in enumerate(labels) if row not in taken}
        uses = Counter(free.values())
        wanted = Counter(map(of_name, names))
        loose = {key: row for row, key in free.items() if uses[key] == 1 == wanted[key]}
        pairs = zip(names, rows, strict=True)
        rows = [loose.get(of_name(name)) if row is None else row for name, row in pairs]
    return rows


class SiteKey(NamedTuple):
    """The column, or pair of columns, that names the sites."""

    headings: tuple[Any, ...]
    names: list[Any]


def _may_name(table: SiteTable, heading: Any) -> bool:
    values = table.numbers.get(heading)
    return not isinstance(values, np.ndarray) or not (np.nan_to_num(values) % 1).any()


def _pairs(table: SiteTable, headings: Sequence[Any]) -> Iterable[SiteKey]:
    for pair in permutations(headings[:_MOST_PAIRED], 2):
        rows = zip(*(table.labels[heading] for heading in pair), strict=True)
        yield SiteKey(pair, ["-".join(filter(None, map(_text, row))) for row in rows])


def _matches(stations: Sequence[Any], key: SiteKey) -> tuple[int, int]:
    """Return how many of the stations a column has, and how many of those just as written."""
    found = sum(row is not None for row in matching_rows(stations, key.names))
    return found, len(set(map(_text, stations)) & set(map(_text, key.names)))


def site_key(table: SiteTable, stations: Sequence[Any]) -> SiteKey:
    """Return the column of the table that has the most of these stations."""
    placing = coordinates_among(table.headings) or ()
    usable = [each for each in table.labels if each not in placing and _may_name(table, each)]
    others = [heading for heading in usable if heading != table.key]
    keys = [SiteKey((heading,), table.labels[heading]) for heading in (table.key, *others)]
    if keys[0].names == list(range(len(keys[0].names))) and table.key is None:
        # The rows' own numbers name the sites only if no column does.
        keys = [*keys[1:], keys[0]]
    counts = [_matches(stations, key) for key in keys]
    if max(counts)[0] < len(stations):
        keys += _pairs(table, [heading for heading in usable if heading is not None])
        counts += (_matches(stations, key) for key in keys[len(counts) :])
    if not max(counts)[0]:
        return SiteKey((table.key,), table.labels[table.key])
    best, *rivals = (key for key, count in zip(keys, counts, strict=True) if count == max(counts))
    rows = matching_rows(stations, best.names)
    is_headed = str(best.headings[0]).lower().startswith(("station", "site"))
    for rival in () if is_headed or None in best.headings else rivals:
        if None not in rival.headings and matching_rows(stations, rival.names) != rows:
            raise DataError(
                f"the stations of the floods are under both {listed(map(repr, best.headings))} and "
                f"{listed(map(repr, rival.headings))} among the sites, on different rows; head the "
                f'right one "station", as {option("names")} does for a file'
            )
    return best
