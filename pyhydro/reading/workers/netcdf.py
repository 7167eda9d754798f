"""Takes the dated variables out of a NetCDF file, each with a column for each station."""

import io
import itertools
import os
from typing import Any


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


def convert(data: bytes, column: str | None, most_bytes: int) -> tuple[dict[str, Any], list[bytes]]:
    """Without a choice among several variables, only their names."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import numpy as np
    import xarray as xr

    try:
        engine = "scipy" if data.startswith(b"CDF") else "h5netcdf"
        whole = xr.open_dataset(io.BytesIO(data), engine=engine, decode_times=False)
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
    if 8 * grid.size > most_bytes:
        return {
            "error": f"the variable {chosen[0]!r} is past the limit of {most_bytes // 10**6:,} MB; "
            "open it with xarray"
        }, []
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
    return about, [np.asarray(part.values, dtype=float).tobytes() for part in (time, grid)]
