"""A table of sites: where each is, and the descriptors of its catchment."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pyhydro.base.arguments import Array, Integers, floats
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.missing import CODES
from pyhydro.base.wording import named
from pyhydro.records import forms

if TYPE_CHECKING:
    import pandas as pd

_EARTH = 6371.0
#: No river is gauged further south, and no map in km is wider.
_SOUTHMOST = -60
_WIDEST = 20_000
_NORTH = "latitude", "lat", "dec_lat_va"
_EAST = "longitude", "lon", "long", "lng", "dec_long_va"
_NAMES = "station", "site", "site_no", "id"


def _column(names: Iterable[Any], wanted: Sequence[str]) -> Any:
    return next((name for name in names if str(name).strip().lower() in wanted), None)


def coordinates_among(names: Sequence[Any]) -> tuple[Any, Any] | None:
    """The names of the longitude and latitude, or else of x and y."""
    for east, north in ((_EAST, _NORTH), (("x",), ("y",))):
        if None not in (found := (_column(names, east), _column(names, north))):
            return found
    return None


@dataclass(frozen=True)
class Sites:
    names: list[Any]
    #: A row for each site: its longitude and latitude, or x and y in km.
    positions: Array
    in_degrees: bool
    #: A row for each site, and a column for each of `columns`; after any logarithm.
    descriptors: Array
    columns: list[Any]
    logged: list[Any]

    def __len__(self) -> int:
        return len(self.names)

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


def _by_station(table: Any) -> pd.DataFrame:
    if not forms.is_frame(table):
        raise DataError("the sites are a DataFrame by station, with a latitude and a longitude")
    if table.index.name is None and (column := _column(table.columns, _NAMES)) is not None:
        table = table.set_index(column)
    if not table.columns.is_unique:
        raise DataError("the table of sites has two columns of one name")
    keys = table.index.astype(str)
    if not keys.is_unique:
        raise DataError(f"the table of sites has {listed(keys[keys.duplicated()])} twice")
    return cast("pd.DataFrame", table)


def _values(table: pd.DataFrame, columns: Sequence[Any]) -> Array:
    values = np.empty((len(table), len(columns)))
    for j, name in enumerate(columns):
        values[:, j] = floats(table[name].to_numpy(), f"the column {name!r}")
        if (lacking := ~np.isfinite(values[:, j]) | np.isin(values[:, j], CODES)).any():
            raise DataError(
                f"the {name} of {listed(table.index[lacking])} is missing; give it, or leave out "
                f"those sites, or choose other {named('descriptors')}"
            )
    return values


def _refuse_impossible(names: pd.Index, positions: Array, in_degrees: bool) -> None:
    east, north = positions.T
    if not in_degrees:
        if np.abs(positions).max(initial=0) > _WIDEST:
            raise DataError("x and y are in km, and these look like metres; divide them by 1,000")
        return
    if (wrong := (north > 90) | (north < _SOUTHMOST) | (np.abs(east) > 360)).any():
        at = int(wrong.argmax())
        raise DataError(
            f"site {names[at]} is at latitude {figure(north[at])} and longitude "
            f"{figure(east[at])}, where no river is; they are in decimal degrees, and may have "
            "been swapped"
        )


def _named(wanted: Any, available: Sequence[Any], argument: str) -> list[Any]:
    """Each by its name, or by the start of it."""
    found = []
    for name in [wanted] if isinstance(wanted, str) else wanted:
        matches = [own for own in available if own == name] or [
            own for own in available if str(own).lower().startswith(str(name).lower())
        ]
        if len(matches) != 1:
            raise DataError(
                f"{named(argument)} names {name!r}, but the sites have "
                f"{listed(available, 30) or 'no descriptor'}"
            )
        found += matches
    return list(dict.fromkeys(found))


def _sites(table: pd.DataFrame, columns: list[Any], logged: list[Any]) -> Sites:
    coordinates = coordinates_among(list(table.columns))
    if coordinates is None:
        raise DataError(
            "the table of sites needs the columns latitude and longitude, or x and y in km"
        )
    positions = _values(table, coordinates)
    in_degrees = str(coordinates[0]).strip().lower() != "x"
    _refuse_impossible(table.index, positions, in_degrees)
    descriptors = _values(table, columns)
    for j in (j for j, name in enumerate(columns) if name in logged):
        if (wrong := descriptors[:, j] <= 0).any():
            raise DataError(
                f"the {columns[j]} of {listed(table.index[wrong])} is not positive, so it has no "
                "logarithm"
            )
        descriptors[:, j] = np.log(descriptors[:, j])
    return Sites(table.index.tolist(), positions, in_degrees, descriptors, columns, logged)


def _is_numeric(column: pd.Series) -> bool:
    """Numbers among objects count, so that one stray word is an error and loses no descriptor."""
    if column.dtype.kind in "iuf":
        return bool(column.notna().any())
    return column.dtype.kind == "O" and any(
        isinstance(cell, int | float) and cell == cell for cell in column
    )


def sites_of(given: Any, descriptors: Any, log: Any) -> Sites:
    table = _by_station(given)
    placing = {
        *(coordinates_among(list(table.columns)) or ()),
        _column(table, ("x",)),
        _column(table, ("y",)),
    }
    if descriptors is None:
        columns = [
            name for name in table.columns if name not in placing and _is_numeric(table[name])
        ]
    else:
        columns = _named(descriptors, list(table.columns), "descriptors")
    return _sites(table, columns, _named(() if log is None else log, columns, "log"))


def sites_like(given: Any, known: Sites) -> Sites:
    """Other sites, with the same descriptors."""
    table = _by_station(given)
    if lacking := [name for name in known.columns if name not in table]:
        raise DataError(f"the new sites lack the descriptors {listed(lacking)}")
    found = _sites(table, known.columns, known.logged)
    if found.in_degrees != known.in_degrees:
        raise DataError("the new sites and the network must both be in degrees, or both in km")
    return found


def rows_of(names: Sequence[Any], sites: Sites, whose: str) -> Integers:
    """Where these stations stand among the sites. A number is the same as its digits."""
    places = {str(name): row for row, name in enumerate(sites.names)}
    absent = [str(name) for name in names if str(name) not in places]
    if not absent:
        return np.array([places[str(name)] for name in names], dtype=np.int64)
    bare = {key.lstrip("0"): key for key in places}
    if alike := next((name for name in absent if name.lstrip("0") in bare), None):
        raise DataError(
            f"station {alike} {whose} is {bare[alike.lstrip('0')]} among the sites, so one of them "
            "has lost a leading zero; keep the identifiers as text in both"
        )
    raise DataError(
        f"the table of sites lacks {listed(absent)}, {whose}; add each, or leave it out"
    )
