"""Finds the column or the dimension that holds time, in a DataFrame or a DataArray."""

from __future__ import annotations

from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.records.time.clock import Clock
from pyhydro.records.time.index import calendar_of, changing_clock, time_index
from pyhydro.records.time.years import has_time, is_dated, names_time

if TYPE_CHECKING:
    import pandas as pd

_CALENDAR_PARTS = ("year", "month", "day", "hour", "minute")


def with_time_index(frame: pd.DataFrame) -> pd.DataFrame:
    """A column of dates or years is the frame's time, and never a station."""
    import pandas as pd

    if is_dated(frame.index) or frame.shape[1] < 2 or not frame.columns.is_unique:
        return frame
    names = {str(name).lower(): name for name in frame.columns}
    found = [names[part] for part in _CALENDAR_PARTS if part in names]
    dated = [
        n
        for n, kind in frame.dtypes.items()
        if kind.kind == "M" or isinstance(kind, pd.PeriodDtype)
    ]
    dated += [n for n in frame.columns if isinstance(n, str) and n not in found and names_time(n)]
    if not (chosen := dated[:1] or found) or len({*dated, *found}) == frame.shape[1]:
        return frame
    return frame.set_index(chosen).drop(columns=[n for n in {*dated, *found} if n not in chosen])


def _undecoded(name: Any, unit: str) -> DataError:
    cause = "which cannot be decoded"
    if unit.lower().startswith(("month", "year")):
        cause = "but months and years have no fixed length"
    elif not find_spec("cftime"):
        cause += " without cftime"
    return DataError(
        f"the coordinate {name!r} is in {unit!r}, {cause}; give it dates, or days since a date"
    )


def grid_times(grid: Any, dim: Any) -> pd.Index | None:
    """The coordinate of a dimension, with "days since" decoded."""
    import pandas as pd
    import xarray as xr

    along = [name for name, c in grid.coords.items() if c.dims == (dim,)]
    timed = [n for n in along if grid[n].dtype.kind == "M" or names_time(n)]
    if not (names := timed or [name for name in along if name == dim]):
        return None
    name = dim if dim in names else names[0]
    coordinate = grid[name]
    unit = str(coordinate.attrs.get("units", ""))
    if " since " in unit and coordinate.dtype.kind in "iuf":
        try:
            coordinate = xr.decode_cf(
                xr.Dataset({"decoded": coordinate.variable.to_base_variable()})
            )["decoded"]
        except (ValueError, ImportError, OverflowError):
            raise _undecoded(name, unit) from None
    times: pd.Index = (
        grid.indexes[dim]
        if name == dim and not unit
        else pd.Index(coordinate.to_numpy(), name=name)
    )
    return times


def time_dimension(grid: Any) -> Any:
    """The one dimension that looks like time, or None."""
    found = [
        d for d in grid.dims if names_time(d) or (d in grid.coords and grid[d].dtype.kind == "M")
    ]
    return found[0] if len(found) == 1 else None


def clock_of_axis(raw: Any) -> Clock | None:
    """Return the clock of an axis whose offset from UTC changes, and otherwise None."""
    return None if raw is None else changing_clock(raw, time_index(raw))


def in_time_order(raw: Any) -> tuple[pd.Index | None, Any, dict[str, Any]]:
    """The times of an axis, what puts the axis in their order, and the calendar as an attribute."""
    if raw is None:
        return None, slice(None), {}
    index = time_index(raw)
    calendar = calendar_of(raw)
    ordered = not has_time(index) or index.is_monotonic_increasing
    order = slice(None) if ordered else np.argsort(index.to_numpy(), kind="stable")
    return index[order], order, {"calendar": calendar} if calendar else {}
