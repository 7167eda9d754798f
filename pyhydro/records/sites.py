"""Sites: where each is, and the descriptors of its catchment."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, choice
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, listed
from pyhydro.base.missing import CODES
from pyhydro.base.wording import either, named, option
from pyhydro.records import coordinates as placing
from pyhydro.records.coordinates import CoordinateColumns
from pyhydro.records.site_table import SiteKey, SiteTable, as_site_table, matching_rows, site_key

_EARTH = 6371.0
#: Squares of larger descriptors overflow.
_LARGEST_DESCRIPTOR = 1e100
#: Where more than this share of the sites lack a value, its column is at fault and not they.
_MOST_LACKING = 1 / 3
_LIKE_A_NUMBER = re.compile(r"[-+<>~]? ?[\d.,]*\d ?\S{0,5}")
_IDENTIFIER = re.compile(
    r"(?:station|site|gauge|gage|object|f|o|sta)?[ _]?(?:id|n[or°º]\.?|number|#)"
    r"|station|site|unnamed: 0|index"
)


@dataclass(frozen=True)
class Sites:
    """Sites that have been checked, with their positions and their descriptors."""

    names: list[Any]
    #: A row for each site: its longitude and latitude, or x and y in km.
    positions: Array
    #: How the table gave them: "degrees", "m", "km", or "ft" by its headings.
    coordinates: str
    #: Their headings were a latitude and a longitude, whatever they held.
    is_geographic: bool
    #: A row for each site, and a column for each of `columns`; after any logarithm.
    descriptors: Array
    columns: list[Any]
    logged: list[Any]
    #: The site that each other name in the table stands for, such as its river's.
    aliases: Mapping[str, Any] = field(default_factory=dict)
    #: Why each of the table's other sites cannot be used.
    left_out: Mapping[Any, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def in_degrees(self) -> bool:
        """Whether the positions are longitudes and latitudes."""
        return self.coordinates == "degrees"

    @property
    def labels(self) -> list[str]:
        return [f"log({name})" if name in self.logged else str(name) for name in self.columns]

    def take(self, rows: Integers | slice) -> Sites:
        names = self.names[rows] if isinstance(rows, slice) else [self.names[row] for row in rows]
        return replace(
            self, names=names, positions=self.positions[rows], descriptors=self.descriptors[rows]
        )

    def swapped(self) -> Sites:
        return replace(self, positions=self.positions[:, ::-1])

    def _in_space(self) -> Array:
        if not self.in_degrees:
            return self.positions
        east, north = np.radians(self.positions).T
        directions = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
        return np.asarray(_EARTH * np.column_stack(directions))

    def distances_to(self, others: Sites) -> Array:
        """In km along a straight line, which is 0.1% short of the way round at 1,000 km."""
        from scipy.spatial.distance import cdist

        return np.asarray(cdist(self._in_space(), others._in_space()))


class CheckedSites(NamedTuple):
    """The sites of a table, and what was left out or assumed on the way."""

    sites: Sites
    notes: list[str]
    doubts: list[Doubt]


def refuse_without_coordinates(headings: Sequence[Any]) -> CoordinateColumns:
    """Return the headings of a table's coordinates, and refuse a table that has none."""
    if (found := placing.coordinates_among(headings)) is None:
        advice = either("rename them, or give read_many the file and ", "give ") + option("names")
        raise DataError(
            "the table of sites needs the columns latitude and longitude, or x and y, and has "
            f"{listed(map(repr, headings), 30)}; if two of those are its coordinates, {advice} "
            "with a heading for each column"
        )
    return found


def _values(table: SiteTable, headings: Sequence[Any]) -> Array:
    """Return these columns side by side, with NaN for what is missing."""
    values = np.empty((len(table), len(headings)))
    for j, heading in enumerate(headings):
        column = table.numbers.get(heading)
        if isinstance(column, DataError):
            raise column
        if column is None:
            first = table.labels[heading][0]
            raise DataError(f"the column {heading!r} must be numbers, but has {first!r:.40}")
        values[:, j] = np.where(np.isfinite(column) & ~np.isin(column, CODES), column, np.nan)
    return values


def _named(wanted: Any, available: Sequence[Any], argument: str) -> list[Any]:
    """Return the columns that an argument names, each by its name or by the start of it."""
    if not isinstance(wanted, Iterable):
        raise DataError(f"{named(argument)} takes the names of columns, not {wanted!r:.40}")
    found = []
    for name in [wanted] if isinstance(wanted, str) else wanted:
        matches = [own for own in available if own == name] or [
            own for own in available if str(own).lower().startswith(str(name).lower())
        ]
        if len(matches) != 1:
            known = listed(available, 30) or "no descriptor"
            cause = f"the sites have {known}"
            if argument == "log":
                cause = f"the model has {known}; give one of the {named('descriptors')}"
            raise DataError(f"{named(argument)} names {name!r}, but {cause}")
        found += matches
    return list(dict.fromkeys(found))


def _faults(
    table: SiteTable,
    names: Sequence[Any],
    headings: Sequence[Any],
    logged: Sequence[Any],
    most: float,
) -> dict[int, str]:
    """Return why each row cannot be used, and refuse a larger share of such rows than `most`."""
    values = _values(table, headings)
    faults: dict[int, str] = {}
    for heading, column in zip(headings, values.T, strict=True):
        reasons = {"is missing": np.isnan(column)}
        if heading in logged:
            reasons["is not positive, so it has no logarithm"] = column <= 0
        for reason, wrong in reasons.items():
            rows = np.flatnonzero(wrong).tolist()
            faults = dict.fromkeys(rows, f"its {heading} {reason}") | faults
            if len(faults) > most * len(names):
                raise DataError(
                    f"the {heading} of {listed(names[row] for row in rows)} {reason}; give it, or "
                    f"leave out those sites, or choose other {named('descriptors')}"
                )
    return faults


def _descriptors(
    values: Array, names: Sequence[Any], columns: Sequence[Any], logged: Sequence[Any]
) -> Array:
    """Return the descriptors after any logarithm, and refuse one that no regression can take."""
    for j, heading in enumerate(columns):
        if heading in logged:
            values[:, j] = np.log(values[:, j])
        elif (huge := np.abs(values[:, j]) > _LARGEST_DESCRIPTOR).any():
            row = int(huge.argmax())
            raise DataError(
                f"the {heading} of {names[row]} is {figure(values[row, j])}, which describes no "
                f"catchment; if it is a missing value, give NaN, or {option('missing')} in a file"
            )
    return values


def _refuse_repeats(names: Sequence[Any]) -> None:
    uses = Counter(map(str, names))
    if twice := [name or "a site with no name" for name, count in uses.items() if count > 1]:
        raise DataError(f"the table of sites has {listed(twice)} twice")


def _with_each_site_once(table: SiteTable, key: SiteKey) -> tuple[SiteTable, SiteKey, list[str]]:
    """Return the table less any row that repeats another, with a name for each site, and notes."""
    cells = zip(key.names, *(table.labels[heading] for heading in table.headings), strict=True)
    firsts = {tuple(map(str, row)): place for place, row in reversed(list(enumerate(cells)))}
    rows = sorted(firsts.values())
    is_named = [str(name) not in ("", "nan", "None") for name in key.names]
    names = [key.names[row] if is_named[row] else f"row {row + 1}" for row in rows]
    _refuse_repeats(names)
    notes = []
    if copies := len(table) - len(rows):
        notes.append(f"{counted(copies, 'row')} of the sites skipped, as copies of others.")
    if not all(is_named):
        notes.append('A site that has no name is called by its row, as in "row 3".')
    return table.take(rows), key._replace(names=names), notes


def _usual_descriptors(table: SiteTable, key: SiteKey) -> list[Any]:
    """Return every column of numbers that neither names nor places the sites."""
    first, *others = placing.coordinate_pairs(table.headings)
    # A plain x and y beside a latitude are its projection.
    plain = [each for pair in others for each in pair if str(each).strip().lower() in ("x", "y")]
    return [
        heading
        for heading, values in table.numbers.items()
        if heading not in (*key.headings, *first, *plain)
        and not _IDENTIFIER.fullmatch(str(heading).strip().lower())
        and (isinstance(values, DataError) or not np.isnan(values).all())
        and not isinstance(table.labels[heading][0], bool)
    ]


def _aliases(table: SiteTable, key: SiteKey) -> dict[str, Any]:
    """Return the site of each name that stands once in the table's columns of words."""
    words = [table.labels[heading] for heading in table.headings if heading not in table.numbers]
    pairs = [
        (str(cell), name) for cells in words for cell, name in zip(cells, key.names, strict=True)
    ]
    uses = Counter(alias for alias, _ in pairs)
    return {alias: name for alias, name in pairs if uses[alias] == 1}


def _column_account(
    table: SiteTable, used: Container[Any], chosen: bool
) -> tuple[list[str], list[Doubt]]:
    """Return a note on the columns that are not used, and a doubt if one may be a descriptor."""
    unused = [heading for heading in table.headings if heading not in used]
    notes = [f"Columns of the sites not used: {listed(unused, 30)}."] if unused else []
    mixed = [
        heading
        for heading in unused
        if heading not in table.numbers
        and any(_LIKE_A_NUMBER.fullmatch(str(cell)) for cell in table.labels[heading])
        and not _IDENTIFIER.fullmatch(str(heading).strip().lower())
    ]
    if chosen or not mixed:
        return notes, []
    text = (
        f"{listed(map(repr, mixed))} among the sites holds numbers among words, and is no "
        f"descriptor; correct its cells, or name the columns to use with {option('descriptors')}"
    )
    return notes, [Doubt(Code.UNREAD_COLUMN, text, Remedy("descriptors"))]


def sites_of(
    given: Any, stations: Sequence[Any], descriptors: Any, log: Any, coordinates: str | None
) -> CheckedSites:
    """Return the sites of a table, under the names in the column that has these stations."""
    table = as_site_table(given)
    pair = refuse_without_coordinates(table.headings)
    if not len(table):
        raise DataError("the table of sites has no rows")
    key = site_key(table, stations)
    table, key, of_rows = _with_each_site_once(table, key)
    if descriptors is None:
        columns = _usual_descriptors(table, key)
    else:
        offered = [heading for heading in table.headings if heading not in key.headings]
        columns = _named(descriptors, offered, "descriptors")
    logged = _named(() if log is None else log, columns, "log")
    faults = _faults(table, key.names, [*pair, *columns], logged, most=_MOST_LACKING)
    every_position = _values(table, pair)
    is_geographic = placing.is_geographic(pair)
    if is_geographic and coordinates in (None, "degrees"):
        at_origin = np.flatnonzero(~every_position.any(axis=1)).tolist()
        faults |= dict.fromkeys(at_origin, "its latitude and its longitude are both zero")
    rows = [row for row in range(len(key.names)) if row not in faults]
    names = [key.names[row] for row in rows]
    positions = every_position[rows]
    notes, doubts = _column_account(
        table, [*key.headings, *pair, *columns], descriptors is not None
    )
    if coordinates is None:
        kind, of_kind = placing.unstated_kind(pair, positions)
        doubts += of_kind
    else:
        kind = choice(coordinates, "kind of coordinates", placing.KINDS)
    if key.headings != (table.key,):
        notes.append(
            f"The sites are named by {listed(map(repr, key.headings))}, as the floods are."
        )
    has_other_pairs = len(placing.coordinate_pairs(table.headings)) > 1
    if kind != "degrees" or not is_geographic or has_other_pairs:
        notes.append(f"The sites are placed by {pair.east!r} and {pair.north!r}, in {kind}.")
    left_out = {key.names[row]: reason for row, reason in sorted(faults.items())}
    sites = Sites(
        names=names,
        positions=placing.in_degrees_or_km(names, positions, kind),
        coordinates=kind,
        is_geographic=is_geographic,
        descriptors=_descriptors(_values(table, columns)[rows], names, columns, logged),
        columns=columns,
        logged=logged,
        aliases=_aliases(table, key),
        left_out=left_out,
    )
    return CheckedSites(sites, [*table.notes, *of_rows, *notes], [*table.doubts, *doubts])


def sites_like(given: Any, known: Sites) -> Sites:
    """Return other sites, with the same descriptors and the same kind of coordinates."""
    table = as_site_table(given)
    names = table.labels[table.key]
    _refuse_repeats(names)
    if lacking := [name for name in known.columns if name not in table.labels]:
        raise DataError(f"the new sites lack the descriptors {listed(lacking)}")
    pair = refuse_without_coordinates(table.headings)
    _faults(table, names, [*pair, *known.columns], known.logged, most=0)
    if placing.is_geographic(pair) != known.is_geographic:
        raise DataError(
            "the new sites and the network must both have a latitude and a longitude, or both x "
            "and y"
        )
    return replace(
        known,
        names=names,
        positions=placing.in_degrees_or_km(names, _values(table, pair), known.coordinates),
        descriptors=_descriptors(_values(table, known.columns), names, known.columns, known.logged),
    )


def _rejoined(names: Sequence[Any], known: Iterable[Any]) -> list[Any]:
    """Return the names, in which any that was typed with a comma in it is whole again."""
    with_commas = {re.sub(r" *, *", ",", str(name)): name for name in known if "," in str(name)}
    longest = max((name.count(",") + 1 for name in with_commas), default=1)
    whole = []
    at = 0
    while at < len(names):
        texts = {n: ",".join(map(str, names[at : at + n])) for n in range(longest, 1, -1)}
        count = next((n for n, text in texts.items() if text in with_commas), 1)
        whole.append(with_commas[texts[count]] if count > 1 else names[at])
        at += count
    return whole


def rows_of(names: Sequence[Any], sites: Sites) -> Integers:
    """Return where the sites that were asked for stand, by any name that their table has."""
    every = [*sites.names, *sites.left_out]
    names = _rejoined(names, [*every, *sites.aliases])
    rows = []
    for name, row in zip(names, matching_rows(names, every), strict=True):
        if row is None and str(name) in sites.aliases:
            row = every.index(sites.aliases[str(name)])
        if row is None:
            raise DataError(
                f"the table of sites lacks {name}, that was asked for; it has {listed(every)}"
            )
        if row >= len(sites):
            raise DataError(f"site {name} was left out, since {sites.left_out[every[row]]}")
        rows.append(row)
    return np.array(rows, dtype=np.int64)
