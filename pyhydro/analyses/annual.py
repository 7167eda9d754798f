"""`annual_maxima` and `annual_minima` of many stations, by the rules of a Record."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from pyhydro.base.arguments import Array, floats, refuse_infinite, rows_along
from pyhydro.base.blocks import blocks
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed, warn
from pyhydro.base.missing import warn_of_code
from pyhydro.base.wording import option
from pyhydro.records import door, forms, time
from pyhydro.records.annual import Rules, Years
from pyhydro.records.door import StationsLike
from pyhydro.records.record import Record
from pyhydro.records.time import Timeline
from pyhydro.records.units import spell_unit

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

AnnualExtremes: TypeAlias = (
    "pd.DataFrame | xr.DataArray | Record | list[Record] | dict[Any, Record]"
)


def _extremes(values: np.ndarray, years: Years) -> tuple[Array, np.ndarray]:
    """Time runs along the last axis. Also gives the stations whose gaps hide their extreme."""
    rows, shape = rows_along(values, -1)
    result = np.empty((len(rows), len(years.years)))
    hidden = np.empty(len(rows), dtype=bool)
    for block in blocks(len(rows), rows.shape[1] // 8):
        refuse_infinite(part := floats(rows[block]))
        found = years.extremes(part.T)
        result[block] = np.where(found.complete, found.values, np.nan).T
        hidden[block] = found.hidden(years.rules.high).any(axis=0)
    return result.reshape(*shape, -1), hidden.reshape(shape)


def _years(
    index: Any, attrs: Any, extreme: str, options: dict[str, Any]
) -> tuple[Years, dict[str, Any]]:
    """The years, and the attributes of the result."""
    if index is None or not time.is_subannual(index):
        raise DataError(
            "annual extremes need dates, with several values a year, along the axis of time"
        )
    unit = attrs.get("units") and (spell_unit(str(attrs["units"])) or attrs["units"])
    rules = Rules.of(extreme, **options, unit=unit)
    timeline = Timeline(index, attrs.get("calendar"))
    marks = {
        "extreme": extreme,
        "quantity": rules.quantity,
        "notes": f"{rules.describe(timeline)}.",
    }
    marks["units"] = attrs.get("units") if rules.new_unit == unit else rules.new_unit
    return Years(timeline, rules), {key: value for key, value in marks.items() if value}


def _tell(values: Array, hidden: np.ndarray, names: Any, rules: Rules) -> None:
    if hidden.any():
        warn(
            f"at {hidden.sum():,} of {hidden.size:,} stations a year left out as incomplete holds "
            f"a {'larger flood' if rules.high else 'lower low'} than any kept"
            f"{'' if names is None else f' ({listed(names[hidden])})'}; fill the gap, or raise "
            + option("max_missing")
        )
    if empty := int(np.isnan(values).all(axis=-1).sum()):
        warn(f"{empty:,} of {hidden.size:,} stations have no year that is complete enough")


def _of_grid(grid: Any, dim: Any, extreme: str, options: dict[str, Any]) -> Any:
    import xarray as xr

    if (dim := door.time_dimension(grid, None, dim)) is None:
        raise DataError(f"dim must name the dimension of time, one of {listed(grid.dims)}")
    if "year" in grid.dims and dim != "year":
        raise DataError("the result has the dimension 'year', so rename the one that the grid has")
    index, order, calendar = time.in_time_order(time.grid_times(grid, dim))
    years, attrs = _years(index, calendar | grid.attrs, extreme, options)
    dims = ["year" if name == dim else name for name in grid.dims]
    grid = grid.isel({dim: order}).drop_vars([n for n, c in grid.coords.items() if dim in c.dims])
    if grid.chunks and len(grid.chunksizes[dim]) > 1:
        grid = grid.chunk(dict.fromkeys(grid.dims, "auto") | {dim: -1})
    values, hidden = xr.apply_ufunc(
        _extremes,
        grid,
        kwargs={"years": years},
        input_core_dims=[[dim]],
        output_core_dims=[["year"], []],
        exclude_dims={dim},
        output_dtypes=[float, bool],
        dask="parallelized",
        dask_gufunc_kwargs={"output_sizes": {"year": len(years.years)}},
        keep_attrs=False,
    )
    if not grid.chunks:
        warn_of_code(grid.to_numpy())
        _tell(values.to_numpy(), hidden.to_numpy(), None, years.rules)
    values = values.assign_coords(year=years.years, doubtful=hidden.variable).transpose(*dims)
    return values.assign_attrs(attrs).rename(grid.name)


def _annual(data: Any, dim: str | None, extreme: str, **options: Any) -> AnnualExtremes:
    import pandas as pd

    def of(record: Record) -> Record:
        return record._annual(Rules.of(extreme, **options, unit=record.unit))

    if forms.is_grid(data):
        return _of_grid(data, dim, extreme, options)
    stations = door.as_stations(data, None, dim)
    if stations.records is not None:
        found = [of(record) for record in stations.records]
        if stations.names is not None and not isinstance(data, list | tuple):
            return dict(zip(stations.names, found, strict=True))
        return found if stations.shape else found[0]
    years, attrs = _years(stations.index, stations.attrs, extreme, options)
    warn_of_code(stations.rows)
    values, hidden = _extremes(stations.rows, years)
    _tell(values, hidden, stations.names, years.rules)
    table = pd.DataFrame(values.T, pd.Index(years.years, name="year"), stations.names)
    table.attrs = attrs | {"doubtful": table.columns[hidden].tolist()}
    return table


def annual_maxima(
    data: StationsLike,
    year_start: int = 1,
    *,
    window: int = 1,
    max_missing: float = 0.1,
    months: Iterable[int] | None = None,
    total: bool = False,
    dim: str | None = None,
) -> AnnualExtremes:
    """The largest value of each year at many stations. An incomplete year is NaN.

    Parameters
    ----------
    data : DataFrame or xarray.DataArray; or a Record or Series, or a list or dict of them
        A DataFrame has a row for each time and a column for each station.
    dim : str
        The dimension of time in a DataArray, where its name and type do not show it.

    The other arguments are those of `Record.annual_maxima`.

    Returns
    -------
    DataFrame or DataArray by year; or Records
        A DataArray stays lazy if dask backs it. The attributes carry the tail and the unit to
        `fit_many`; `doubtful` marks the stations where a year left out holds the largest value.

    Examples
    --------
    >>> import pandas as pd
    >>> days = pd.date_range("2001-01-01", "2002-12-31")
    >>> annual_maxima(pd.DataFrame({"a": days.day_of_year, "b": days.year}, days)).b.tolist()
    [2001.0, 2002.0]
    """
    return _annual(
        data,
        dim,
        "high",
        year_start=year_start,
        window=window,
        max_missing=max_missing,
        months=months,
        total=total,
    )


def annual_minima(
    data: StationsLike,
    year_start: int = 1,
    *,
    window: int = 1,
    max_missing: float = 0.1,
    months: Iterable[int] | None = None,
    total: bool = False,
    dim: str | None = None,
) -> AnnualExtremes:
    """As `annual_maxima`, for low flows."""
    return _annual(
        data,
        dim,
        "low",
        year_start=year_start,
        window=window,
        max_missing=max_missing,
        months=months,
        total=total,
    )
