"""What pandas' and xarray's `attrs` may carry. Only this file gives them a meaning.

Attributes outlive arithmetic: -minima still says that it holds minima. So they carry two things.

- Labels, which are taken as given: `calendar`, `year_start`, `units` and `quantity`;
  `estimated_years`, after an extension; and `doubtful`, for the stations whose sampling raised a
  doubt.
- Claims, each with a witness that the values must still bear out. The low tail's witness is the
  year of the lowest value. That of a rate of peaks is their count and their sum. A claim that
  fails is not used, and becomes a doubt.

In a DataArray, what differs between stations is a coordinate, so that a selection keeps its own.
"""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.records import time
from pyhydro.records.description import Description
from pyhydro.records.units import spell_unit

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Attributes = Mapping[Any, Any]
DOUBTFUL = "doubtful"
LOWEST_YEAR = "lowest_year"
_ESTIMATED = "estimated_years"
#: For a station that has no such witness.
NO_YEAR = -(2**31)
_PEAKS = ("events_per_year", "threshold", "count", "sum")


class StationMarks(NamedTuple):
    """A value for each station, or one for all."""

    doubtful: Mask
    lowest_year: Integers


def labelled(attrs: Attributes, index: pd.Index | None) -> Description:
    """From the labels, and the claim of a low tail, which the caller must still put to `turned`."""
    unit = attrs.get("units") and str(attrs["units"])
    return Description(
        extreme="low" if str(attrs.get("extreme")).lower() == "low" else "high",
        year_start=attrs.get("year_start") and int(attrs["year_start"]),
        calendar=attrs.get("calendar"),
        unit=(spell_unit(unit) or unit) if unit else None,
        quantity=attrs.get("quantity"),
    ).along(index)


def lowest_years(rows: Array, years: Integers) -> Integers:
    found = years[np.where(np.isnan(rows), np.inf, rows).argmin(axis=-1)]
    return np.where(np.isnan(rows).all(axis=-1), NO_YEAR, found)


def turned(rows: Array, lowest_year: Integers, years: Integers | None, positive: bool) -> Mask:
    """The stations whose minima have changed sign: what was lowest is now highest. Where that
    year has been cut, values that were `positive` and are now negative give it away."""
    highest = np.fmax.reduce(rows, axis=-1, initial=-np.inf, dtype=float)
    lowest = np.fmin.reduce(rows, axis=-1, initial=np.inf, dtype=float)
    by_sign: Mask = positive & (lowest < 0) & (highest <= 0)
    if years is None:
        return by_sign
    in_that_year = np.where(years == np.asarray(lowest_year)[..., None], rows, np.nan)
    witness = np.fmax.reduce(in_that_year, axis=-1, initial=np.nan)
    return np.where(np.isnan(witness), by_sign, (witness == highest) & (lowest < highest))


def _without_its_tail(description: Description) -> Description:
    return replace(description, extreme="high", lost="extreme")


def of_columns(attrs: Attributes, names: list[object]) -> StationMarks:
    """For a DataFrame's columns, or a Series that was one."""
    lowest = attrs.get(LOWEST_YEAR, NO_YEAR)
    if isinstance(lowest, str):
        by_name = json.loads(lowest)
        lowest = [by_name.get(str(name), NO_YEAR) for name in names]
    doubtful = attrs.get(DOUBTFUL, False)
    if isinstance(doubtful, list):
        marked = set(map(str, doubtful))
        doubtful = [str(name) in marked for name in names]
    return StationMarks(
        np.broadcast_to(doubtful, len(names)).astype(bool), np.broadcast_to(lowest, len(names))
    )


def coordinates(grid: xr.DataArray) -> dict[str, xr.Variable]:
    """Those that are marks, and not a user's own of the same name."""
    kinds = {DOUBTFUL: "b", LOWEST_YEAR: "i"}
    return {
        name: grid[name].variable
        for name, kind in kinds.items()
        if name in grid.coords and name not in grid.dims and grid[name].dtype.kind == kind
    }


def of_grid(grid: xr.DataArray, dim: object) -> StationMarks:
    sizes = {name: size for name, size in grid.sizes.items() if name != dim}
    found = {name: np.ravel(mark.set_dims(sizes)) for name, mark in coordinates(grid).items()}
    return StationMarks(
        found.get(DOUBTFUL, np.array(False)), found.get(LOWEST_YEAR, np.array(NO_YEAR))
    )


def of_one_station(grid: xr.DataArray) -> dict[Any, Any]:
    """The attributes, with the station's coordinates among them."""
    own = {name: mark for name, mark in coordinates(grid).items() if mark.size == 1}
    return dict(grid.attrs) | {name: mark.to_numpy().item() for name, mark in own.items()}


def describe_stations(
    attrs: Attributes, index: pd.Index | None, rows: Array, marks: StationMarks
) -> tuple[Description, Mask]:
    """What rows that share an index are; and which of them are doubtful."""
    description = labelled(attrs, index)
    if description.extreme == "high":
        return description, marks.doubtful
    years = None if index is None else time.years_in(index)
    changed = turned(rows, marks.lowest_year, years, bool(attrs.get("positive")))
    present = ~np.isnan(rows).all(axis=-1)
    if 2 * changed.sum() > present.sum():
        return _without_its_tail(description), marks.doubtful
    return description, marks.doubtful | changed


def describe_grid(grid: xr.DataArray, dim: object) -> tuple[Description, xr.Variable]:
    """The same for a DataArray, which may be lazy. Its values cannot then be seen in time to
    change the tail, so a station whose minima have changed sign is only marked doubtful."""
    import xarray as xr

    index = time.grid_times(grid, dim)
    index = None if index is None else time.time_index(index)
    description = labelled(grid.attrs, index)
    own = coordinates(grid)
    doubtful = own.get(DOUBTFUL, xr.Variable((), False))
    if description.extreme == "high":
        return description, doubtful
    changed = xr.apply_ufunc(
        partial(
            turned,
            years=None if index is None else time.years_in(index),
            positive=bool(grid.attrs.get("positive")),
        ),
        grid.variable.chunk({dim: -1}) if grid.chunks else grid.variable,
        own.get(LOWEST_YEAR, NO_YEAR),
        input_core_dims=[[dim], []],
        output_dtypes=[bool],
        dask="parallelized",
    )
    if not changed.chunks and 2 * changed.sum() > (grid.count(dim) > 0).sum():
        return _without_its_tail(description), doubtful
    return description, doubtful | changed


def describe_series(series: pd.Series, attrs: Attributes) -> tuple[Description, bool]:
    """What a Series is, and whether it is the column of a doubtful station."""
    if not attrs:
        return Description().along(series.index), False
    rows = series.to_numpy()[None]
    marks = of_columns(attrs, [series.name])
    description, doubtful = describe_stations(attrs, series.index, rows, marks)
    # Until they had names, a release wrote the same four numbers as a list.
    claim = dict(zip(_PEAKS, attrs["events"], strict=False)) if _is_list(attrs) else attrs
    if all(name in claim for name in _PEAKS):
        if (claim["count"], claim["sum"]) == (len(series), float(series.sum())):
            description = replace(
                description, rate=claim["events_per_year"], threshold=claim["threshold"]
            )
        else:
            description = replace(description, lost="events_per_year")
    return description, bool(doubtful[0])


def _is_list(attrs: Attributes) -> bool:
    return isinstance(attrs.get("events"), list)


def estimated_years(attrs: Attributes) -> tuple[int, ...]:
    """Return the years that are marked as estimated from another gauge."""
    years = attrs.get(_ESTIMATED)
    return tuple(years) if isinstance(years, list) else ()


def for_series(
    description: Description, series: pd.Series, estimated: Sequence[int] = ()
) -> dict[Any, Any]:
    """What a Record's series takes along when a user slices it, and brings it back."""
    labels = {"calendar": description.calendar, "year_start": description.year_start}
    attrs: dict[Any, Any] = {name: value for name, value in labels.items() if value}
    if estimated:
        attrs[_ESTIMATED] = list(estimated)
    if description.extreme == "low":
        attrs["extreme"] = "low"
        attrs["positive"] = bool(series.max() > 0)
        years = None if description.subannual else time.years_in(series.index)
        if years is not None and len(series):
            attrs[LOWEST_YEAR] = int(lowest_years(series.to_numpy(), years))
    if description.rate:
        attrs["events_per_year"] = description.rate
        attrs["threshold"] = description.threshold
        attrs["count"] = len(series)
        attrs["sum"] = float(series.sum())
    return attrs


def for_stations(description: Description, values: Array | None) -> dict[Any, Any]:
    """The attributes of annual extremes. `values` is None where they are yet to be computed."""
    attrs = {
        "extreme": description.extreme,
        "quantity": description.quantity,
        "units": description.unit,
        "year_start": description.year_start,
    }
    if description.extreme == "low" and values is not None:
        attrs["positive"] = int(np.fmin.reduce(values, axis=None, initial=0) >= 0)
    return {name: value for name, value in attrs.items() if value}


def for_levels(grid: xr.DataArray) -> dict[Any, Any]:
    return {name: grid.attrs[name] for name in ("units", "quantity") if name in grid.attrs}


def for_columns(description: Description, names: pd.Index, marks: StationMarks) -> dict[Any, Any]:
    """The years are one string, since pandas copies every attribute at each operation."""
    attrs: dict[Any, Any] = {DOUBTFUL: names[marks.doubtful].tolist()}
    if description.extreme == "low":
        years = zip(map(str, names), marks.lowest_year.tolist(), strict=True)
        attrs[LOWEST_YEAR] = json.dumps(dict(years))
    return attrs


def keep_notes(table: pd.DataFrame, notes: list[str]) -> None:
    """For a table of intervals, which is no Record."""
    table.attrs["reading"] = list(notes)


def notes_of(table: pd.DataFrame) -> list[str]:
    return list(table.attrs.get("reading", ()))
