"""`annual_maxima` and `annual_minima` of many stations, by the rules of a Record."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial, reduce
from operator import or_
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask, floats, rows_along
from pyhydro.base.blocks import blocks
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy, about
from pyhydro.base.errors import DataError, locate
from pyhydro.base.messages import listed, warn, warn_of
from pyhydro.base.missing import warn_of_code
from pyhydro.records import door, forms, marks, time
from pyhydro.records.annual import Rules, Years
from pyhydro.records.coarser_steps import coarser_step
from pyhydro.records.description import Description
from pyhydro.records.door import StationsLike
from pyhydro.records.origin import broken_windows, incomplete_total, more_extreme
from pyhydro.records.rain import AnnualRain, moment_in_words, review_rain
from pyhydro.records.record import Record, annual_extremes
from pyhydro.records.sampling import exposure_of, has_many_gaps
from pyhydro.records.strays import rows_without_strays, stray_doubts
from pyhydro.records.time import Timeline

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

AnnualExtremes: TypeAlias = (
    "pd.DataFrame | xr.DataArray | Record | list[Record] | dict[Any, Record]"
)

#: About so many cells of a grid get the checks of rain.
_REVIEWED_CELLS = 20
#: A doubt names so many stations with their dates.
_MOST_NAMED = 5


class _GapMarks(NamedTuple):
    """What its gaps do to each station."""

    #: A year that is left out holds its extreme.
    hidden: Mask
    #: A largest total crosses a gap.
    incomplete: Mask
    #: Gaps break windows that may hold a year's extreme.
    broken: Mask
    #: Some of its amounts are further apart than the step.
    coarser: Mask
    #: Some months are often missing from the years that are kept.
    seasonal: Mask
    #: It has an infinite value, and so counts as one long gap.
    infinite: Mask


def _extremes(values: np.ndarray, years: Years) -> tuple[np.ndarray, ...]:
    """Return each station's extremes, the year of its lowest, and the fields of its `_GapMarks`.

    Time runs along the last axis. A station with an infinite value gets no extremes.
    """
    rows, shape = rows_along(values, -1)
    result = np.empty((len(rows), len(years.years)))
    gaps = _GapMarks._make(np.empty(len(rows), dtype=bool) for _ in _GapMarks._fields)
    for block in blocks(len(rows), max(rows.shape[1], len(years.timeline.days)) // 8):
        part = floats(rows[block])
        gaps.infinite[block] = np.isinf(part).any(axis=1)
        if gaps.infinite[block].any():
            part = np.where(gaps.infinite[block, None], np.nan, part)
        found = years.extremes(part.T)
        result[block] = np.where(found.complete, found.values, np.nan).T
        gaps.hidden[block] = found.hidden(years.rules.high).any(axis=0)
        gaps.incomplete[block] = (found.lower_bounds & found.complete).any(axis=0)
        gaps.broken[block] = found.doubted_windows.any(axis=0)
        gaps.coarser[block] = found.coarser_step.any(axis=0)
        gaps.seasonal[block] = False
        for row in np.flatnonzero(has_many_gaps(found)):
            exposure = exposure_of(part[row], years.timeline, years.rules.months)
            gaps.seasonal[block.start + row] = bool(exposure.thin_months())
    lowest = marks.lowest_years(result, years.years)
    by_station = (each.reshape(shape) for each in (lowest, *gaps))
    return result.reshape(*shape, -1), *by_station


def _infinite_values(
    rows: np.ndarray, infinite: Mask, name_of: Callable[[int], str], years: Years
) -> Iterator[Doubt]:
    """Yield a doubt that names the stations with an infinite value, and when each has it."""
    stations = np.flatnonzero(infinite)
    if not len(stations):
        return
    each = (
        f"{name_of(row)} on {moment_in_words(years.timeline.times[np.isinf(rows[row]).argmax()])}"
        for row in stations[:_MOST_NAMED]
    )
    more = " and others" if len(stations) > _MOST_NAMED else ""
    text = (
        f"{len(stations):,} of {infinite.size:,} stations have an infinite value, and so no "
        f"extremes ({'; '.join(each)}{more}); correct it, or mark it as missing"
    )
    yield Doubt(Code.NO_RESULT, text)


def _cell_in_words(grid: xr.DataArray, dim: Any, cell: int) -> str:
    """Return the coordinates of a cell, such as "lat=45, lon=3", from its place among them all."""
    sizes = {name: size for name, size in grid.sizes.items() if name != dim}
    places = zip(sizes, np.unravel_index(cell, tuple(sizes.values())), strict=True)
    return ", ".join(f"{name}={grid[name].to_numpy()[place]}" for name, place in places) or "it"


def _years(index: pd.Index | None, series: Description, rules: Rules) -> Years:
    if index is None or series.kind != "series":
        raise DataError(
            "annual extremes need dates, with several values a year, along the axis of time"
        )
    rules = replace(rules, unit=series.unit)
    warn_of(rules.doubts())
    return Years(Timeline(index, series.calendar), rules)


def _rows_without_strays(index: pd.Index | None) -> slice:
    """Return the rows of an index that are no stray dates, and warn of any others."""
    if index is None or not time.is_dated(index):
        return slice(None)
    times = index.to_numpy()
    rows = rows_without_strays(times)
    warn_of(stray_doubts(times, rows))
    return rows


def _along_the_window(
    index: pd.Index | None, clock: time.Clock | None, rules: Rules
) -> tuple[pd.Index | None, Integers | slice]:
    """Return the times along which the window slides, and the row of each."""
    moved = time.in_standard_time(index, clock) if rules.minutes and index is not None else None
    return moved or (index, slice(None))


def _review_stations(
    rows: np.ndarray, labels: Iterable[str], extremes: Array, years: Years, name: object = None
) -> Mask:
    """Return which stations' values raise a doubt, such as one of rain, and warn of each kind."""
    rules = years.rules
    times = years.timeline.times
    doubtful = np.zeros(len(rows), dtype=bool)
    by_code: dict[str, dict[str, Doubt]] = {}
    for row, label in enumerate(labels):
        values = np.ascontiguousarray(floats(rows[row]))
        if np.isinf(values).any():
            continue
        try:
            is_rain, doubts = review_rain(times, values, rules.unit, name, are_added=rules.total)
        except DataError as error:
            raise locate(error, label) from None
        if is_rain:
            doubts += AnnualRain.of(times, values, years.water_years).doubts(
                ~np.isnan(extremes[row])
            )
        doubtful[row] = bool(doubts)
        for doubt in doubts:
            by_code.setdefault(doubt.code, {})[label] = doubt
    for by_label in by_code.values():
        first, *others = by_label
        subject = f"{first} (and likewise {listed(others)})" if others else first
        warn(about(subject, by_label[first]))
    return doubtful


def _review_grid(grid: xr.DataArray, dim: Any, extremes: Array, years: Years) -> None:
    """Review some cells from all over a grid, whose faults are mostly common to them all."""
    rows, _ = rows_along(grid.to_numpy(), grid.get_axis_num(dim))
    cells = np.arange(0, len(rows), max(len(rows) // _REVIEWED_CELLS, 1))
    labels = (f"cell {cell}" for cell in cells)
    _review_stations(rows[cells], labels, extremes.reshape(len(rows), -1)[cells], years, grid.name)


def _attributes(years: Years, given: marks.Attributes, values: Array | None) -> dict[Any, Any]:
    description = years.rules.description()
    if description.unit == years.rules.unit:
        description = replace(description, unit=given.get("units"))
    notes = f"{years.rules.describe(years.timeline)}."
    return marks.for_stations(description, values) | {"notes": notes}


def _tell(values: Array, gaps: _GapMarks, names: pd.Index | None, rules: Rules) -> None:
    """Warn of the doubts about the extremes of many stations."""

    def at_stations(marked: Mask) -> str:
        which = "" if names is None else f" ({listed(names[marked])})"
        return f"of some year at {marked.sum():,} of {marked.size:,} stations{which}"

    hidden = gaps.hidden
    if rules.too_deep(values).any():
        warn(rules.impossible_rain())
    if hidden.any():
        remedy = Remedy("max_missing")
        which = "" if names is None else f" ({listed(names[hidden])})"
        text = (
            f"at {hidden.sum():,} of {hidden.size:,} stations a year left out as incomplete holds "
            f"a {more_extreme(rules.high, rules.unit)} than any kept{which}; fill the "
            f"gap, or raise {remedy}"
        )
        warn(Doubt(Code.HIDDEN_EXTREME, text, remedy))
    if gaps.incomplete.any():
        warn(incomplete_total(at_stations(gaps.incomplete)))
    if gaps.broken.any():
        warn(broken_windows(rules.window_in_words, at_stations(gaps.broken)))
    if gaps.seasonal.any():
        which = "" if names is None else f" ({listed(names[gaps.seasonal])})"
        text = (
            f"at {gaps.seasonal.sum():,} of {hidden.size:,} stations{which} some months are often "
            "missing, so extremes of that season are under-counted; fill the gaps, or study the "
            f"gauged season alone with {Remedy('months')}"
        )
        warn(Doubt(Code.SEASONAL_GAPS, text, Remedy("months")))
    if gaps.coarser.any():
        warn(coarser_step(at_stations(gaps.coarser), None, rules.window_in_words, None))
    if empty := int((np.isnan(values).all(axis=-1) & ~gaps.infinite).sum()):
        text = f"{empty:,} of {hidden.size:,} stations have no year that is complete enough"
        warn(Doubt(Code.NO_RESULT, text))


def _of_grid(grid: xr.DataArray, dim: str | None, rules: Rules) -> xr.DataArray:
    import xarray as xr

    if (dim := door.time_dimension(grid, None, dim)) is None:
        raise DataError(f"dim must name the dimension of time, one of {listed(grid.dims)}")
    if "year" in grid.dims and dim != "year":
        raise DataError("the result has the dimension 'year', so rename the one that the grid has")
    times = time.grid_times(grid, dim)
    index, order, calendar = time.in_time_order(times)
    kept = _rows_without_strays(index)
    index = None if index is None else index[kept]
    clock = time.clock_of_axis(times) if rules.minutes else None
    index, in_turn = _along_the_window(index, clock, rules)
    years = _years(index, marks.labelled(calendar | grid.attrs, index), rules)
    dims = ["year" if name == dim else name for name in grid.dims]
    grid = grid.isel({dim: order}).isel({dim: kept}).isel({dim: in_turn})
    grid = grid.drop_vars([n for n, c in grid.coords.items() if dim in c.dims])
    if grid.chunks and len(grid.chunksizes[dim]) > 1:
        grid = grid.chunk(dict.fromkeys(grid.dims, "auto") | {dim: -1})
    values, lowest, *by_cell = xr.apply_ufunc(
        _extremes,
        grid,
        kwargs={"years": years},
        input_core_dims=[[dim]],
        output_core_dims=[["year"], [], *([] for _ in _GapMarks._fields)],
        exclude_dims={dim},
        output_dtypes=[float, int, *(bool for _ in _GapMarks._fields)],
        dask="parallelized",
        dask_gufunc_kwargs={"output_sizes": {"year": len(years.years)}},
        keep_attrs=False,
    )
    if not grid.chunks:
        warn_of_code(grid.to_numpy())
        _review_grid(grid, dim, values.to_numpy(), years)
        gaps = _GapMarks._make(mark.to_numpy() for mark in by_cell)
        if gaps.infinite.any():
            rows, _ = rows_along(grid.to_numpy(), grid.get_axis_num(dim))
            warn_of(
                _infinite_values(rows, gaps.infinite, partial(_cell_in_words, grid, dim), years)
            )
        _tell(values.to_numpy(), gaps, None, years.rules)
    too_deep = xr.apply_ufunc(
        years.rules.too_deep, values, dask="parallelized", output_dtypes=[bool]
    )
    doubtful = reduce(or_, by_cell) | too_deep.any("year")
    coordinates = {"year": years.years, marks.DOUBTFUL: doubtful.variable}
    if not rules.high:
        coordinates[marks.LOWEST_YEAR] = lowest.variable
    attrs = _attributes(years, grid.attrs, None if grid.chunks else values.to_numpy())
    return values.assign_coords(coordinates).transpose(*dims).assign_attrs(attrs).rename(grid.name)


def _annual(data: Any, dim: str | None, rules: Rules) -> AnnualExtremes:
    import pandas as pd

    if forms.is_grid(data):
        return _of_grid(data, dim, rules)
    stations = door.as_stations(data, None, dim)
    if stations.records is not None:
        for row in np.flatnonzero(np.isinf(stations.rows[:, :1]).any(axis=1)):
            text = "an infinite value was taken as missing; correct it, if it stands for an extreme"
            warn(about(f"station {stations.name_of(int(row))}", Doubt(Code.MISSING_VALUES, text)))
        found = [annual_extremes(record, rules) for record in stations.records]
        if stations.names is not None and not isinstance(data, list | tuple):
            return dict(zip(stations.names, found, strict=True))
        return found if stations.shape else found[0]
    kept = _rows_without_strays(stations.index)
    index = None if stations.index is None else stations.index[kept]
    index, in_turn = _along_the_window(index, stations.clock, rules)
    rows = stations.rows[:, kept][:, in_turn]
    years = _years(index, stations.description, rules)
    warn_of_code(rows)
    values, lowest, *by_station = _extremes(rows, years)
    gaps = _GapMarks._make(by_station)
    warn_of(_infinite_values(rows, gaps.infinite, stations.name_of, years))
    labels = (f"station {stations.name_of(row)}" for row in range(len(rows)))
    odd_values = _review_stations(rows, labels, values, years)
    _tell(values, gaps, stations.names, years.rules)
    table = pd.DataFrame(values.T, pd.Index(years.years, name="year"), stations.names)
    doubtful = odd_values | reduce(or_, gaps) | years.rules.too_deep(values).any(axis=-1)
    of_columns = marks.for_columns(
        years.rules.description(), table.columns, marks.StationMarks(doubtful, lowest)
    )
    table.attrs = _attributes(years, data.attrs, values) | of_columns
    return table


def annual_maxima(
    data: StationsLike,
    year_start: int = 1,
    *,
    window: int | str = 1,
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
        `fit_many`; `doubtful` marks the stations whose gaps may hide an extreme.

    Examples
    --------
    >>> import pandas as pd
    >>> days = pd.date_range("2001-01-01", "2002-12-31")
    >>> annual_maxima(pd.DataFrame({"a": days.day_of_year, "b": days.year}, days)).b.tolist()
    [2001.0, 2002.0]
    """
    return _annual(data, dim, Rules.of("high", year_start, window, max_missing, months, total))


def annual_minima(
    data: StationsLike,
    year_start: int = 1,
    *,
    window: int | str = 1,
    max_missing: float = 0.1,
    months: Iterable[int] | None = None,
    total: bool = False,
    dim: str | None = None,
) -> AnnualExtremes:
    """As `annual_maxima`, for low flows."""
    return _annual(data, dim, Rules.of("low", year_start, window, max_missing, months, total))
