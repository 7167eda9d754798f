"""Takes the dated variables out of a NetCDF file, each with a column for each station."""

import io
import itertools
import math
import os
from typing import Any

#: By type. Bytes have none, and that of floats is too large to miss.
_DEFAULT_FILLS = {
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "i8": -9223372036854775806,
    "u8": 18446744073709551614,
}


def _labels(grid: Any, whole: Any, dim: Any) -> list[list[str]]:
    """For each station along a dimension: its number, then any names."""
    import numpy as np

    along = [v for name, v in whole.variables.items() if name != dim and v.dims == (dim,)]
    columns = [v.values for v in along if v.dtype.kind in "OSU" or "cf_role" in v.attrs]
    if dim in grid.coords or not columns:
        columns.insert(
            0, grid[dim].values if dim in grid.coords else np.arange(grid.sizes[dim]) + 1
        )
    return [
        [(x.decode("utf-8", "replace") if isinstance(x, bytes) else str(x)).strip() for x in row]
        for row in zip(*columns, strict=True)
    ]


def _unsigned(values: Any, attrs: dict[str, Any]) -> Any:
    """The classic format has only signed whole numbers, and marks those that are not."""
    marked = str(attrs.get("_Unsigned")).lower() == "true" and values.dtype.kind == "i"
    return values.astype(f"u{values.dtype.itemsize}") if marked else values


def _unfilled(packed: Any) -> Any:
    """Where the library left its own fill, in a variable of whole numbers that declares none."""
    import numpy as np

    fill = _DEFAULT_FILLS.get(packed.dtype.str[1:])
    if fill is None or "_FillValue" in packed.attrs:
        return np.zeros(packed.shape, bool)
    return packed.values == fill


def _invalid(packed: Any, unpacked: Any) -> Any:
    """The valid range is of the packed values, unless its type shows that it is of the others."""
    import numpy as np

    attrs = packed.attrs
    ends = [attrs.get("valid_min"), attrs.get("valid_max")]
    if np.size(attrs.get("valid_range")) == 2:
        ends = list(attrs["valid_range"])
    outside = np.zeros(packed.shape, bool)
    for end, beyond in zip(map(np.asarray, ends), (np.less, np.greater), strict=True):
        if end.dtype.kind == "f" and packed.dtype.kind != "f":
            outside |= beyond(unpacked, end)
        elif end.dtype.kind == "f":
            outside |= beyond(packed.values, end.astype(packed.dtype))
        elif end.dtype.kind in "iu":
            outside |= beyond(_unsigned(packed.values, attrs), _unsigned(end, attrs))
    return outside


def _starts(time: Any, whole: Any) -> Any:
    """Of each value's period, where the file bounds it."""
    bounds = whole.variables.get(time.attrs.get("bounds"))
    if bounds is None or bounds.ndim != 2 or time.dims[0] not in bounds.dims:
        return time.values
    return bounds.transpose(time.dims[0], ...).values.min(axis=1)


def _longest_dimension(data: bytes) -> int:
    """Return the longest dimension of a file that may be compressed, without reading any value.

    xarray would decode every coordinate as it opens the file.
    """
    import h5netcdf

    with h5netcdf.File(io.BytesIO(data), "r") as file:
        return max((dimension.size for dimension in file.dimensions.values()), default=0)


def convert(
    data: bytes, column: str | None, most_rows: int, most_cells: int, most_series: int | None
) -> tuple[dict[str, Any], list[bytes]]:
    """Return the times, the values and which are invalid, before which all limits are checked.

    Without a choice of variable it returns only their names, and past a limit only which one.
    """
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import numpy as np

    try:
        engine = "scipy" if data.startswith(b"CDF") else "h5netcdf"
        if engine == "h5netcdf" and _longest_dimension(data) > most_rows:
            return {"past": "rows"}, []
        import xarray as xr

        packed = xr.open_dataset(io.BytesIO(data), engine=engine, decode_cf=False)
        whole = xr.decode_cf(packed.copy(), decode_times=False)
    except Exception as error:
        return {"error": f"the file is not a readable NetCDF file ({error!s:.200})"}, []
    timed = [
        v
        for v in whole.variables.values()
        if v.ndim == 1 and " since " in str(v.attrs.get("units"))
    ]
    if not timed:
        return {
            "error": "the NetCDF file has no time in a unit such as 'days since 2001-01-01'"
        }, []
    time = max(timed, key=len)
    names = [
        str(name)
        for name, v in whole.data_vars.items()
        if time.dims[0] in v.dims
        and v.dtype.kind in "iuf"
        and " since " not in str(v.attrs.get("units"))
        and name != time.attrs.get("bounds")
    ]
    chosen = [
        n for i, n in enumerate(names, 1) if column is None or column.lower() in (n.lower(), str(i))
    ]
    if len(chosen) != 1:
        return {"variables": names}, []
    grid = whole[chosen[0]].transpose(..., time.dims[0])
    if grid.size > most_cells:
        return {"past": "cells", "variable": chosen[0]}, []
    if most_series is not None and math.prod(grid.shape[:-1]) > most_series:
        return {"past": "series", "count": math.prod(grid.shape[:-1])}, []
    places = itertools.product(*(_labels(grid, whole, dim) for dim in grid.dims[:-1]))
    about = {
        "variable": chosen[0],
        "unit": str(grid.attrs.get("units", "")),
        "time": {key: str(time.attrs[key]) for key in ("units", "calendar") if key in time.attrs},
        "stations": [
            [",".join(p[0] for p in place), " ".join(n for p in place for n in p[1:])]
            for place in places
        ],
    }
    stored = packed[chosen[0]].transpose(*grid.dims)
    values = np.where(_unfilled(stored), np.nan, np.asarray(grid.values, dtype=float))
    times = np.asarray(_starts(time, whole), dtype=float)
    return about, [times.tobytes(), values.tobytes(), _invalid(stored, grid.values).tobytes()]
