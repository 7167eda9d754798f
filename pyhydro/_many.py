"""`fit_many` and its results, for arrays, DataFrames and xarray grids."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro import _arguments as check
from pyhydro._arguments import Array, Integers, Seed
from pyhydro._errors import DataError
from pyhydro._fit import check_sampler
from pyhydro._messages import listed, warn
from pyhydro._tabular import Tabular, frame
from pyhydro.inference.estimate import Status
from pyhydro.inference.fitting import choose_uncertainty, refuse_second_mass
from pyhydro.inference.intervals import beyond_record, tail_probability, unlikely_tail
from pyhydro.inference.many import Plan, Stations, fit_rows
from pyhydro.inference.mcmc import MCMC
from pyhydro.inference.model import make_model
from pyhydro.inference.sample import as_record, refuse_hydrograph
from pyhydro.laws.law import Law
from pyhydro.priors import Prior
from pyhydro.records.record import Record

if TYPE_CHECKING:
    import pandas as pd

_BY_PERIOD = ("return_levels", "lower", "upper")


@dataclass(frozen=True, repr=False, eq=False)
class ManyFits(Tabular):
    """Arrays in the shape of the grid of stations.

    Attributes
    ----------
    params : dict of arrays
    return_levels, lower, upper : arrays
        With one more axis, last, for `return_periods`. The limits are NaN without intervals.
    status : array of int
        A `Status`: 0 where there is a fit; anything else comes with NaN.
    n : array of int
        The values present.
    doubtful : array of bool
        Where `fit` would warn of something other than missing values.
    """

    params: dict[str, Array]
    return_levels: Array
    lower: Array
    upper: Array
    status: Integers
    n: Integers
    doubtful: np.ndarray
    return_periods: Array
    uncertainty: str
    _stations: Any = None

    def __repr__(self) -> str:
        return (
            f"<ManyFits: {int((self.status == 0).sum()):,} of {self.status.size:,} stations fitted>"
        )

    def to_frame(self) -> pd.DataFrame:
        """A row for each station."""
        import pandas as pd

        columns = {"status": self.status, "n": self.n, "doubtful": self.doubtful, **self.params}
        for i, period in enumerate(self.return_periods):
            columns[f"level_{period:g}"] = self.return_levels[..., i]
            if self.uncertainty != "none":
                columns[f"lower_{period:g}"] = self.lower[..., i]
                columns[f"upper_{period:g}"] = self.upper[..., i]
        index = self._stations
        if self.status.ndim > 1:
            index = pd.MultiIndex.from_product([range(n) for n in self.status.shape])
        return frame({name: np.ravel(values) for name, values in columns.items()}, index=index)


def _in_shape(found: Stations, shape: tuple[int, ...]) -> list[Any]:
    """Each parameter, then the other fields."""
    columns = [*found.params.T, *found[1:]]
    return [column.reshape((*shape, *column.shape[1:])) for column in columns]


def _tell(found: Stations, plan: Plan) -> None:
    total = len(found.status)
    if found.status.any():
        causes = Counter(found.status[found.status != 0].tolist())
        why = ", ".join(f"{Status(code).name}: {count:,}" for code, count in causes.items())
        warn(f"{causes.total():,} of {total:,} stations have no fit ({why}); see status")
    if doubtful := int(found.doubtful.sum()):
        warn(f"{doubtful:,} of {total:,} stations have a doubtful fit; see doubtful")
    if longest := found.n.max(initial=0, where=found.status == 0):
        for message in beyond_record(plan.periods, longest / plan.events_per_year):
            warn(message)


def _numeric(data: Any) -> np.ndarray:
    """Arrays keep their type, and each block is converted as it is fitted."""
    if type(data) is np.ndarray and data.dtype.kind in "iuf":
        return data
    if isinstance(data, list | tuple) and data and all(hasattr(row, "__len__") for row in data):
        rows = [check.floats(row) for row in data]
        if all(row.ndim == 1 for row in rows):
            width = max(map(len, rows))
            return np.array([np.pad(r, (0, width - len(r)), constant_values=np.nan) for r in rows])
    return check.floats(data)


def _refuse_hydrograph(times: Any, events_per_year: float | None) -> None:
    import pandas as pd

    if events_per_year is None and times is not None:
        if hasattr(times, "calendar"):
            # A model's calendar may have days that ours lacks; only the spacing matters here.
            times = pd.to_datetime([(t - times[0]).days * 366 // 360 for t in times], unit="D")
        refuse_hydrograph(Record(pd.Series(np.zeros(len(times)), index=times)))


def _fit_chunk(values: np.ndarray, numbers: Integers, plan: Plan) -> tuple[Any, ...]:
    rows, shape = check.rows_along(_numeric(values), -1)
    return tuple(_in_shape(fit_rows(rows, np.ravel(numbers), plan), shape))


def _fit_grid(grid: Any, dim: str, plan: Plan) -> Any:
    import xarray as xr

    others = {name: size for name, size in grid.sizes.items() if name != dim}
    numbers = xr.DataArray(
        np.arange(math.prod(others.values())).reshape(tuple(others.values())), dims=list(others)
    )
    if grid.chunks and len(grid.chunksizes[dim]) > 1:
        grid = grid.chunk({dim: -1} | dict.fromkeys(others, "auto"))
    names = [*plan.model.law.parameters, *Stations._fields[1:]]
    parts = xr.apply_ufunc(
        _fit_chunk,
        grid,
        numbers,
        kwargs={"plan": plan},
        input_core_dims=[[dim], []],
        output_core_dims=[["return_period"] * (name in _BY_PERIOD) for name in names],
        output_dtypes=[float] * (len(names) - 3) + [np.int8, np.int32, bool],
        dask="parallelized",
        dask_gufunc_kwargs={"output_sizes": {"return_period": len(plan.periods)}},
        keep_attrs=False,
    )
    fits = xr.Dataset(dict(zip(names, parts, strict=True)), {"return_period": plan.periods})
    fits.attrs = {
        "law": plan.model.law.name,
        "method": plan.model.method,
        "uncertainty": plan.uncertainty,
    }
    for name in _BY_PERIOD if "units" in grid.attrs else ():
        fits[name].attrs["units"] = grid.attrs["units"]
    if not grid.chunks:
        _tell(Stations(np.empty(0), *(np.ravel(fits[name]) for name in Stations._fields[1:])), plan)
    return fits.drop_vars(["lower", "upper"]) if plan.uncertainty == "none" else fits


def fit_many(
    data: Any,
    law: str | Law = "gev",
    method: str | None = None,
    uncertainty: str = "none",
    *,
    axis: int | None = None,
    dim: str | None = None,
    return_periods: Any = (100,),
    confidence_level: float = 0.9,
    n_sim: int = 1000,
    rng: Seed = None,
    workers: int = 1,
    priors: Mapping[str, Prior] | None = None,
    fixed: Mapping[str, float] | None = None,
    extreme: str | None = None,
    events_per_year: float | None = None,
    split_zeros: bool = False,
    mcmc: MCMC | None = None,
) -> Any:
    """Fits one law to many stations. A bad station gets a status and NaN, and stops no other.

    Parameters
    ----------
    data : array_like, list of samples, DataFrame or xarray.DataArray
        NaN marks a gap, or pads a shorter record.
    axis : int
        The axis of time: by default the last, or the rows of a DataFrame.
    dim : str
        The dimension of time in a DataArray.
    workers : int
        Threads. Seeded results depend neither on them nor on chunking.

    The other arguments are those of `fit`, and of `Fit.return_level`.

    Returns
    -------
    ManyFits or xarray.Dataset
        A DataArray gives a Dataset of the same fields, which stays lazy if dask backs the array.

    Examples
    --------
    >>> grid = np.random.default_rng(1).gumbel(100, 30, (2, 3, 50))
    >>> fit_many(grid, "gumbel", return_periods=[10, 100]).return_levels.shape
    (2, 3, 2)
    """
    model = make_model(law, method, fixed, priors)
    check_sampler(model.method, mcmc)
    rate = 1.0 if events_per_year is None else check.positive(events_per_year, "events_per_year")
    periods = np.array(check.floats(return_periods, "the return periods")).ravel()
    tail_probability(periods, rate)
    refuse_second_mass(model, split_zeros)
    plan = Plan(
        model,
        periods,
        choose_uncertainty(model, uncertainty),
        check.confidence(confidence_level),
        check.whole(n_sim, "n_sim", 2, 10**7),
        int(check.generator(rng).integers(2**63)),
        check.choice("high" if extreme is None else extreme, "extreme", ("high", "low")),
        rate,
        bool(split_zeros),
        mcmc,
        check.whole(workers, "workers", 1, 1024),
    )
    for message in unlikely_tail(model.law.name, plan.extreme, extreme is not None):
        warn(message)
    if hasattr(data, "dims"):
        if not hasattr(data, "dtype") or data.dtype.kind not in "iuf":
            raise DataError(
                "fit_many takes one numeric DataArray; choose a variable of the Dataset"
            )
        if dim is None and axis is not None:
            dim = data.dims[check.whole(axis, "axis", -data.ndim, data.ndim - 1)]
        if dim is None or dim not in data.dims:
            raise DataError(f"dim must name the dimension of time, one of {listed(data.dims)}")
        _refuse_hydrograph(data.indexes.get(dim), events_per_year)
        return _fit_grid(data, dim, plan)
    if dim is not None:
        raise DataError("dim is for an xarray DataArray; use axis")
    if hasattr(data, "dask"):
        raise DataError("wrap a dask array in an xarray DataArray, so that it stays lazy")
    stations = None
    if hasattr(data, "columns"):
        axis = check.whole(axis or 0, "axis", -2, 1)
        _refuse_hydrograph(data.axes[axis], events_per_year)
        stations = data.axes[1 - axis % 2]
    elif events_per_year is None and (record := as_record(data)) is not None:
        refuse_hydrograph(record)
    rows, shape = check.rows_along(_numeric(data), -1 if axis is None else axis)
    found = fit_rows(rows, range(len(rows)), plan)
    _tell(found, plan)
    columns, k = _in_shape(found, shape), len(model.law.parameters)
    params = dict(zip(model.law.parameters, columns[:k], strict=True))
    fields = dict(zip(Stations._fields[1:], columns[k:], strict=True))
    return ManyFits(
        params, **fields, return_periods=periods, uncertainty=plan.uncertainty, _stations=stations
    )
