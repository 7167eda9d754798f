"""Takes the values, times and labels out of pandas' and xarray's containers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeGuard, cast

import numpy as np

from pyhydro.records import marks, time

if TYPE_CHECKING:
    import pandas as pd


def is_frame(data: Any) -> TypeGuard[pd.DataFrame]:
    return hasattr(data, "columns") and hasattr(data, "iloc")


def is_grid(data: Any) -> bool:
    return hasattr(data, "dims") and hasattr(data, "coords")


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
        series = pd.Series(data.to_numpy().ravel(), time.grid_times(data, long[0]), name=data.name)
    elif is_frame(data):
        if (frame := time.with_time_index(data)).shape[1] != 1:
            return None
        series = frame.iloc[:, 0]
    elif isinstance(data, Mapping):
        return pd.Series(data) if data and not any(map(np.ndim, data.values())) else None
    else:
        return cast("pd.Series", data)
    series.attrs = marks.of_one_station(data) if is_grid(data) else dict(data.attrs)
    return series
