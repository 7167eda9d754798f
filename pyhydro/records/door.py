"""The one door: every public function learns here what its data are.

One station becomes a Record, and several become Stations. Bare numbers stay an array, so that they
cost no import of pandas.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask, floats, rows_along, whole
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed, warn
from pyhydro.records import forms, marks, time
from pyhydro.records.censored import Censored
from pyhydro.records.description import Description
from pyhydro.records.record import Record, description_of, refuse_empty
from pyhydro.records.usgs import frames

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from numpy.typing import ArrayLike

#: One station's values.
SeriesLike: TypeAlias = (
    "Record | pd.Series | pd.DataFrame | xr.DataArray | Mapping[Any, float] | ArrayLike"
)
#: A sample to fit.
SampleLike: TypeAlias = "SeriesLike | Censored"
#: The values of one station, or of several.
StationsLike: TypeAlias = "SeriesLike | Sequence[SeriesLike] | Mapping[Any, SeriesLike] | Stations"


def as_record(data: Any) -> Record | None:
    """The data as a Record, if they are one station's and carry labels."""
    if isinstance(data, Record):
        return data
    if frames.table_in(data) is not None:
        return Record(data)
    series = forms.one_series(data)
    return None if series is None else Record(series)


def to_record(data: Any) -> Record:
    """Return one station's data as a Record, whether or not they carry labels."""
    record = as_record(data)
    return Record(data) if record is None else record


def own_order(data: object, record: Record | None) -> Integers | slice:
    """What puts a companion of the data, given value by value, in the order of their Record."""
    if record is None or record is data or not description_of(record).dated:
        return slice(None)
    labelled = forms.one_series(data)
    if labelled is None or labelled.index.equals(record.series.index):
        return slice(None)
    order: Integers | slice = time.in_time_order(labelled.index)[1]
    return order


@dataclass(frozen=True)
class Stations:
    """Series side by side: a row for each, padded with NaN."""

    #: Numbers of any real type. A large array is not copied, unless to sort it by time.
    rows: np.ndarray
    #: The shape of the grid of stations; () for a single one.
    shape: tuple[int, ...]
    names: pd.Index | None = None
    #: The times that the rows share; or each row's own Record.
    index: pd.Index | None = None
    records: list[Record] | None = None
    #: What the rows are, unless each has its own Record.
    description: Description = field(default_factory=Description)
    #: The stations whose sampling raised a doubt.
    doubtful: Mask = field(default_factory=lambda: np.zeros((), dtype=bool))
    #: Where time stood among the axes of the data.
    axis: int = -1
    #: The clock of the shared times, where its offset from UTC changes.
    clock: time.Clock | None = None

    def index_of(self, i: int) -> pd.Index | None:
        return self.index if self.records is None else self.records[i].series.index

    def description_of(self, i: int) -> Description:
        return self.description if self.records is None else description_of(self.records[i])

    def name_of(self, i: int) -> str:
        own = self.records[i].name if self.records else None
        return own or str(i + 1 if self.names is None else self.names[i])


def numeric(data: Any) -> np.ndarray:
    """Arrays keep their type, and rows of unequal length are padded."""
    if type(data) is np.ndarray and data.dtype.kind in "iuf":
        return data
    if isinstance(data, list | tuple) and data and all(hasattr(row, "__len__") for row in data):
        rows = [floats(row) for row in data]
        if all(row.ndim == 1 for row in rows):
            table: Array = np.full((len(rows), max(map(len, rows))), np.nan)
            for padded, row in zip(table, rows, strict=True):
                padded[: len(row)] = row
            return table
    return floats(data)


def time_dimension(grid: Any, axis: int | None, dim: Any) -> Any:
    """The dimension asked for; or else the one that looks like time, if there is one."""
    if not hasattr(grid, "dtype") or grid.dtype.kind not in "iuf":
        raise DataError("the data must be one numeric DataArray; choose a variable of the Dataset")
    if dim is None and axis is not None:
        return grid.dims[whole(axis, "axis", -grid.ndim, grid.ndim - 1)]
    if dim is not None and dim not in grid.dims:
        raise DataError(f"dim must name the dimension of time, one of {listed(grid.dims)}")
    return time.time_dimension(grid) if dim is None else dim


def _of_grid(grid: Any, axis: int | None, dim: Any) -> Stations:
    import pandas as pd

    dim = time_dimension(grid, axis, dim) or grid.dims[-1]
    index, order, calendar = time.in_time_order(time.grid_times(grid, dim))
    rows, shape = rows_along(grid.to_numpy(), grid.get_axis_num(dim))
    labels = [grid.get_index(other) for other in grid.dims if other != dim]
    names = pd.MultiIndex.from_product(labels) if len(labels) > 1 else next(iter(labels), None)
    rows = rows[:, order]
    description, doubtful = marks.describe_stations(
        calendar | grid.attrs, index, rows, marks.of_grid(grid, dim)
    )
    return Stations(
        rows,
        shape,
        names,
        index,
        description=description,
        doubtful=doubtful,
        axis=grid.get_axis_num(dim),
    )


def _of_frame(frame: pd.DataFrame, axis: int | None) -> Stations:
    across = whole(axis or 0, "axis", -2, 1) % 2 == 1
    table = frame.T if across else time.with_time_index(frame)
    index, order, calendar = time.in_time_order(table.index)
    if axis is None and not time.has_time(table.index) and table.shape[1] > 4:
        years = [time.year_in(str(name)[:4]) or 0 for name in table.columns]
        if min(years) >= 1800 and (np.diff(years) == 1).mean() > 0.8:
            text = (
                "the columns look like years, but are taken as stations; if they are, give axis=1"
            )
            warn(Doubt(Code.YEARS_AS_STATIONS, text, Remedy("axis", 1)))
    rows = numeric(table.to_numpy()).T[:, order]
    description, doubtful = marks.describe_stations(
        calendar | frame.attrs, index, rows, marks.of_columns(frame.attrs, list(table.columns))
    )
    return Stations(
        rows,
        (len(rows),),
        table.columns,
        index,
        description=description,
        doubtful=doubtful,
        axis=int(across),
        clock=time.clock_of_axis(table.index),
    )


def _of_several(items: Sequence[Any], names: Sequence[Any] | None) -> Stations:
    import pandas as pd

    records = []
    infinite = np.zeros(len(items), dtype=bool)
    for i, item in enumerate(items):
        try:
            if isinstance(item, Censored):
                raise DataError(
                    "a censored sample, as with a history, can only be fitted alone, by fit"
                )
            if frames.table_in(item) is not None:
                item = Record(item)
            if not isinstance(item, Record):
                series = forms.one_series(item)
                # An infinite value fails its own station later, and stops no other.
                wrong = np.isinf(values := floats(item if series is None else series))
                infinite[i] = wrong.any()
                finite: Any = np.where(wrong, np.nan, values) if series is None else series
                if series is not None and infinite[i]:
                    finite = series.mask(wrong)
                item = Record(finite)
        except DataError as error:
            raise DataError(f"station {names[i] if names else i!r:.60}: {error}") from error
        records.append(item)
    if names is None:
        own = [record.name or record.series.name for record in records]
        names = own if None not in own and len(set(own)) == len(own) else None
    rows = numeric(records)
    rows[infinite, :1] = np.inf
    labels = None if names is None else pd.Index(names, tupleize_cols=False)
    return Stations(rows, (len(rows),), labels, records=records)


def _is_labelled(item: Any) -> bool:
    return (
        isinstance(item, Record | Mapping | Censored)
        or hasattr(item, "iloc")
        or forms.is_grid(item)
    )


def _unstacked(data: Any) -> Any:
    """A Series by station and time becomes a dict of Series, and the USGS's table Records."""
    if (table := frames.table_in(data)) is not None:
        stations = frames.by_station(table)
        if len(stations) < 2:
            return Record(data)
        return {number: to_record(rows) for number, rows in stations.items()}
    if not hasattr(data, "iloc") or data.index.nlevels != 2:
        return data
    series = data.iloc[:, 0] if forms.is_frame(data) and data.shape[1] == 1 else data
    levels = [series.index.get_level_values(i) for i in (0, 1)]
    timed = [time.is_dated(level) or time.names_time(level.name) for level in levels]
    if not any(timed):
        timed = [time.years_in(time.time_index(level)) is not None for level in levels]
    if series.ndim > 1 or sum(timed) != 1:
        return data
    station = timed.index(False)
    return {
        name: part.droplevel(station) for name, part in series.groupby(level=station, sort=False)
    }


def as_stations(
    data: Any, axis: int | None = None, dim: Any = None, squeeze: bool = False
) -> Stations:
    """Time runs along `axis` or `dim`: by default a DataFrame's rows, a DataArray's dimension of
    time, and otherwise the last axis. With `squeeze`, a DataFrame of one column is one series."""
    if isinstance(data, Stations):
        return data
    data = _unstacked(data)
    if (
        squeeze
        and axis is None
        and forms.is_frame(data)
        and (series := forms.one_series(data)) is not None
    ):
        data = series
    if forms.is_grid(data):
        return _of_grid(data, axis, dim)
    if dim is not None:
        raise DataError("dim is for an xarray DataArray; use axis")
    if forms.is_frame(data):
        return _of_frame(data, axis)
    if (record := as_record(data)) is not None:
        refuse_empty(record)
        rows, shape = rows_along(record.series.to_numpy(), -1 if axis is None else axis)
        return Stations(rows, shape, records=[record])
    if isinstance(data, Mapping):
        if not data or axis not in (None, -1, 1):
            raise DataError("a dict must hold a sample for each station, and takes no axis")
        return _of_several(list(data.values()), list(data))
    if isinstance(data, list | tuple) and any(map(_is_labelled, data)) and axis in (None, -1, 1):
        return _of_several(data, None)
    axis = -1 if axis is None else axis
    return Stations(*rows_along(numeric(data), axis), axis=axis)
