"""Takes the values, times and labels out of pandas' and xarray's containers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.records import times

if TYPE_CHECKING:
    import pandas as pd

_CALENDAR_PARTS = ("year", "month", "day", "hour", "minute")


def is_frame(data: Any) -> bool:
    return hasattr(data, "columns") and hasattr(data, "iloc")


def is_grid(data: Any) -> bool:
    return hasattr(data, "dims") and hasattr(data, "coords")


def with_time_index(frame: pd.DataFrame) -> pd.DataFrame:
    """A column of dates or years is the frame's time, and never a station."""
    import pandas as pd

    if times.is_dated(frame.index) or frame.shape[1] < 2 or not frame.columns.is_unique:
        return frame
    names = {str(name).lower(): name for name in frame.columns}
    found = [names[part] for part in _CALENDAR_PARTS if part in names]
    dated = [
        n
        for n, kind in frame.dtypes.items()
        if kind.kind == "M" or isinstance(kind, pd.PeriodDtype)
    ]
    dated += [
        n for n in frame.columns if isinstance(n, str) and n not in found and times.names_time(n)
    ]
    if not (chosen := dated[:1] or found) or len({*dated, *found}) == frame.shape[1]:
        return frame
    return frame.set_index(chosen).drop(columns=[n for n in {*dated, *found} if n not in chosen])


def grid_times(grid: Any, dim: Any) -> pd.Index | None:
    """The coordinate of a dimension, with "days since" decoded."""
    import pandas as pd
    import xarray as xr

    along = [name for name, c in grid.coords.items() if c.dims == (dim,)]
    timed = [n for n in along if grid[n].dtype.kind == "M" or times.names_time(n)]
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
            raise DataError(
                f"the coordinate {name!r} is in {unit!r}, which cannot be decoded; install cftime, "
                "or give it dates"
            ) from None
    return (
        grid.indexes[dim]
        if name == dim and not unit
        else pd.Index(coordinate.to_numpy(), name=name)
    )


def time_dimension(grid: Any) -> Any:
    """The one dimension that looks like time, or None."""
    found = [
        d
        for d in grid.dims
        if times.names_time(d) or (d in grid.coords and grid[d].dtype.kind == "M")
    ]
    return found[0] if len(found) == 1 else None


def one_series(data: Any) -> pd.Series | None:
    """One station's labelled values as a Series, with their attributes; None for anything else."""
    labelled = is_frame(data) or is_grid(data) or hasattr(data, "iloc") or isinstance(data, Mapping)
    if not labelled:
        return None
    import pandas as pd

    if is_grid(data):
        if hasattr(data, "data_vars"):
            return one_series(next(iter(data.values()))) if len(data) == 1 else None
        long = [dim for dim, size in data.sizes.items() if size != 1] or list(data.dims[-1:])
        if len(long) != 1:
            return None
        series = pd.Series(data.to_numpy().ravel(), grid_times(data, long[0]), name=data.name)
    elif is_frame(data):
        if (frame := with_time_index(data)).shape[1] != 1:
            return None
        series = frame.iloc[:, 0]
    elif isinstance(data, Mapping):
        return pd.Series(data) if data and not any(map(np.ndim, data.values())) else None
    else:
        return data
    series.attrs = dict(data.attrs)
    return series
