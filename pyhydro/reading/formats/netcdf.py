"""NetCDF files, classic or version 4, through xarray."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.missing import CODES
from pyhydro.reading import isolation, limits
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables.table import NoRows
from pyhydro.records import marks
from pyhydro.records.record import Record, description_of
from pyhydro.records.units import spell_unit

NAME = "NetCDF"
HOLDS = "series"
_CDF_5 = b"CDF\x05"


def recognises(source: Source) -> bool:
    return source.data.startswith((b"\x89HDF", b"CDF\x01", b"CDF\x02", _CDF_5))


def _refuse_past_limit(about: dict[str, Any]) -> None:
    """Raise an error if the worker found the file to be past a limit."""
    allowed = limits.allowance()
    advice = allowed.advice or "open it with xarray"
    if about.get("past") == "rows":
        raise DataError(f"a dimension is past the limit of {allowed.rows:,} rows; {advice}")
    if about.get("past") == "cells":
        limit = f"the limit of {allowed.cells:,} values"
        raise DataError(f"the variable {about['variable']!r} is past {limit}; {advice}")
    if about.get("past") == "series":
        limits.Tally().expect(about["count"])


def _variable(source: Source, column: Any, of_every_station: bool) -> tuple[Any, bytes]:
    if source.data.startswith(_CDF_5):
        raise DataError(
            "this kind of NetCDF, CDF-5 or 64-bit data, is not read; convert it with nccopy -k nc4"
        )
    if not all(map(find_spec, ("xarray", "h5netcdf", "h5py"))):
        raise DataError('NetCDF needs the extra "grid": in the checkout, run pip install ".[grid]"')
    allowed = limits.allowance()
    about, body = isolation.convert(
        Path(__file__).parents[1] / "workers" / "netcdf.py",
        source.data,
        6 * limits.BYTES,
        "the NetCDF file is damaged, or past the limit on memory",
        column=None if column is None else str(column),
        most_rows=allowed.rows,
        most_cells=allowed.cells,
        most_series=allowed.series if of_every_station else None,
    )
    _refuse_past_limit(about)
    return about, body


def read(source: Source, reading: Reading) -> Record:
    of_every_station = reading.options.every and reading.station is None

    def converted(column: str | int | None) -> tuple[Any, bytes]:
        return source.once(
            ("netcdf", column), reading, lambda _: _variable(source, column, of_every_station)
        )

    about, body = converted(reading.column)
    if "variables" in about:
        about, body = converted(reading.choose_column(about["variables"]))
    reading.use("column")
    if not body:
        raise NoRows
    import xarray as xr

    stations = dict(about["stations"])
    station = reading.choose_station(stations)
    # Each time and each value has eight bytes, and each mark of an invalid value one.
    count = len(body) // (8 + 9 * len(stations))
    times = np.frombuffer(body, float, count)
    every = np.frombuffer(body, float, count * len(stations), times.nbytes).reshape(-1, count)
    invalid = np.frombuffer(body, bool, offset=times.nbytes + every.nbytes).reshape(-1, count)
    place = list(stations).index(station)
    values = every[place].copy()
    # The library's own fill value, in a file that declares none.
    values[(np.abs(values) > 9e36) | np.isin(values, CODES)] = np.nan
    reading.rejected(values, invalid[place], "outside the file's valid range")
    record = Record(xr.DataArray(values, {"time": ("time", times, about["time"])}, "time"))
    series = make_series(
        record.series.index.to_numpy(),
        record.series.to_numpy(),
        np.arange(len(values)) + 1,
        reading,
    )
    series.attrs = marks.for_series(description_of(record), series)
    name = (
        f"{station} {stations[station]}".strip() if len(stations) > 1 or stations[station] else None
    )
    return Record(
        series.rename(about["variable"]), spell_unit(about["unit"]) or about["unit"] or None, name
    )
