"""`fit_many` and its results, for arrays, DataFrames and xarray grids."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.fit_many.doubts import Cause
from pyhydro.analyses.fit_many.model import Fits, Plan, fit_rows, sampling_is_doubtful
from pyhydro.base import arguments as check
from pyhydro.base.arguments import Array, Integers, Mask, Numbers, Seed
from pyhydro.base.blocks import blocks
from pyhydro.base.choices import EstimationMethod, Tail, UncertaintyMethod
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import if_shared, listed, warn, warn_of
from pyhydro.base.tabular import Tabular, frame
from pyhydro.checks.doubts import of_fit, of_levels
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import law_asked
from pyhydro.distributions.samples import Batch
from pyhydro.inference.design.levels import refuse_design
from pyhydro.inference.estimate import Status
from pyhydro.inference.fitting import choose_uncertainty, refuse_second_mass
from pyhydro.inference.intervals import Interval
from pyhydro.inference.mcmc import MCMC, check_sampler
from pyhydro.inference.model import make_model
from pyhydro.inference.sample import negligible_note
from pyhydro.inference.samples import gathered_notes
from pyhydro.priors import Prior
from pyhydro.records import door, forms, marks
from pyhydro.records.description import EXTREMES, Description, doubts_about
from pyhydro.records.door import Stations, StationsLike
from pyhydro.records.periods import aep_of, periods_asked, tail_probability
from pyhydro.records.record import Record, description_of
from pyhydro.report.levels import levels_frame

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_BY_PERIOD = ("return_levels", "lower", "upper")
_FIELDS = (*_BY_PERIOD, "status", "n", "doubtful")
_DESIGN = ("design_levels", "design_lower", "design_upper")
#: It stands for any sample of events, whose AEP does not depend on their rate.
_EVENTS = Description(rate=2.0)
#: No value over this share of the largest can be negligible.
_SMALL = 1e-5
_TYPES = {"status": np.int8, "n": np.int32, "doubtful": np.uint8}


@dataclass(frozen=True, repr=False, eq=False)
class ManyFits(Tabular):
    """Arrays in the shape of the grid of stations.

    Attributes
    ----------
    params : dict of arrays
    return_levels, lower, upper : arrays
        With one more axis, last, for `return_periods`. The confidence limits are NaN unless
        `uncertainty` asks for them.
    status : array of int
        A `Status`: 0 where there is a fit; anything else comes with NaN.
    n : array of int
        The values present.
    doubtful : array of bool
        Where `fit` would warn of something other than missing values.
    return_periods : array
    uncertainty : str
        The method of the confidence intervals that ran.
    design_levels, design_lower, design_upper : arrays or None
        As `return_levels`, if `design=True` asked for them.
    unit : str or None
        That of the levels, if it is known and every station has the same.
    name : str or None
        That of the record, if there is only one.
    notes : list of str
        What was assumed or left out on the way to the stations' records.
    """

    params: dict[str, Array]
    return_levels: Array
    lower: Array
    upper: Array
    status: Integers
    n: Integers
    doubtful: Mask
    return_periods: Array
    uncertainty: str
    _stations: Any = None
    design_levels: Array | None = None
    design_lower: Array | None = None
    design_upper: Array | None = None
    unit: str | None = None
    name: str | None = None
    notes: list[str] = field(default_factory=list)
    #: Whether each station's values are events that come at a rate, which sets their AEP.
    _counts_events: Mask | bool = False

    def __repr__(self) -> str:
        return (
            f"<ManyFits: {int((self.status == 0).sum()):,} of {self.status.size:,} stations fitted>"
        )

    def levels_frame(self) -> pd.DataFrame:
        """Return each station's levels, in the columns of `Fit.levels_frame`.

        In a grid without names, a station is its place in the flattened grid.
        """
        shape = self.status.size, len(self.return_periods)
        names = list(range(self.status.size)) if self._stations is None else list(self._stations)
        ends = (np.reshape(each, shape) for each in (self.return_levels, self.lower, self.upper))
        estimate, lower, upper = ends
        levels = Interval(
            self.return_periods, estimate, lower, upper, np.nan, "", axes={"station": names}
        )
        design = None
        if self.design_levels is not None:
            design = replace(levels, estimate=self.design_levels.reshape(shape))
        table = levels_frame(levels, design, Description())
        of_events = np.broadcast_to(np.reshape(self._counts_events, (-1, 1)), shape).ravel()
        table["aep"] = np.where(of_events, aep_of(table["return_period"], _EVENTS), table["aep"])
        return table

    def to_frame(self) -> pd.DataFrame:
        """A row for each station."""
        import pandas as pd

        columns = {"status": self.status, "n": self.n, "doubtful": self.doubtful, **self.params}
        for i, period in enumerate(self.return_periods):
            columns[f"level_{period:g}"] = self.return_levels[..., i]
            if self.uncertainty != "none":
                columns[f"lower_{period:g}"] = self.lower[..., i]
                columns[f"upper_{period:g}"] = self.upper[..., i]
        for i, period in enumerate(self.return_periods):
            for name in () if self.design_levels is None else _DESIGN:
                columns[f"{name.removesuffix('s')}_{period:g}"] = getattr(self, name)[..., i]
        index = self._stations
        if self.status.ndim > 1 and index is None:
            index = pd.MultiIndex.from_product([range(n) for n in self.status.shape])
        return frame({name: np.ravel(values) for name, values in columns.items()}, index=index)


def _fields(plan: Plan) -> tuple[str, ...]:
    return _FIELDS + _DESIGN if plan.design else _FIELDS


def _in_shape(found: Fits, shape: tuple[int, ...], plan: Plan) -> list[Any]:
    """Each parameter, then the other fields."""
    columns = [*found.params.T, *found[1 : 1 + len(_fields(plan))]]
    return [column.reshape((*shape, *column.shape[1:])) for column in columns]


def _tell(
    status: Integers, causes: Integers, n: Integers, rates: Array | float, periods: Array
) -> None:
    total = status.size
    if status.any():
        counts = Counter(status[status != 0].tolist())
        why = ", ".join(f"{Status(code).name}: {count:,}" for code, count in counts.items())
        text = f"{counts.total():,} of {total:,} stations have no fit ({why}); see status"
        warn(Doubt(Code.NO_RESULT, text))
    if (marked := causes[causes != 0]).size:
        why = ", ".join(
            f"{c.words}: {k:,}" for c in Cause if (k := np.count_nonzero(marked & c.value))
        )
        text = (
            f"{marked.size:,} of {total:,} stations have a doubtful fit ({why}); see doubtful, and "
            "fit such a station alone for the detail and the remedy"
        )
        warn(Doubt(Code.DOUBTFUL_STATIONS, text))
    years = np.where(status == 0, n, 0) / rates
    if longest := years.max(initial=0):
        warn_of(of_levels.beyond_record(periods, longest))


@dataclass(frozen=True)
class _Asked:
    """A plan, and what the caller said of the data."""

    plan: Plan
    law_named: bool
    extreme: str | None
    rate: float | None
    return_periods: Numbers | None
    aep: Numbers | None

    def periods(self, description: Description) -> Array:
        asked = periods_asked(self.return_periods, self.aep, description)
        return np.array(check.floats(100 if asked is None else asked, "the return periods")).ravel()

    def described(self, claimed: Description, whose: str) -> Description:
        description = claimed.stated(self.extreme, self.rate)
        description.require(EXTREMES, whose=whose)
        tail_probability(self.periods(description), description.events_per_year)
        return description

    def doubts(self, description: Description) -> list[Doubt]:
        """Those that are the same for every station of this description."""
        found = of_levels.unlikely_tail(self.plan.model.law, description)
        found += doubts_about(description, 0)
        return found if self.law_named else found + of_fit.default_law(description)

    def plan_for(self, claimed: Description, whose: str) -> Plan:
        description = self.described(claimed, whose)
        warn_of(self.doubts(description))
        return self.plan_of(description)

    def plan_of(self, description: Description) -> Plan:
        return replace(self.plan, description=description, periods=self.periods(description))


def _fit_records(
    stations: Stations, records: list[Record], asked: _Asked
) -> tuple[Fits, list[Description], Plan]:
    """Return the fits, each station's description and a plan. Like stations are fitted together."""
    descriptions = [
        asked.described(
            description_of(record),
            f"station {stations.name_of(i)}" if stations.shape else "the series",
        )
        for i, record in enumerate(records)
    ]
    if asked.aep is not None and len({own.counts_events for own in descriptions}) > 1:
        raise DataError(
            "an AEP is one return period for peaks and another for annual extremes, so fit the two "
            "kinds of station apart, or give return_periods"
        )
    groups: dict[Description, list[int]] = {}
    for i, own in enumerate(descriptions):
        groups.setdefault(replace(own, exposure=None), []).append(i)
    one_of_each = {(own.kind, own.lost): replace(own, threshold=None) for own in descriptions}
    warn_of(dict.fromkeys(doubt for own in one_of_each.values() for doubt in asked.doubts(own)))
    parts = []
    for shared, members in groups.items():
        plan = asked.plan_of(shared)
        parts.append(part := fit_rows(stations.rows[members], np.array(members), plan))
        for j, i in enumerate(members):
            if not part.status[j] and sampling_is_doubtful(records[i], descriptions[i], plan):
                part.causes[j] |= np.uint8(Cause.DOUBTFUL_SAMPLING)
    order = np.argsort([i for members in groups.values() for i in members])
    found = Fits._make(np.concatenate(column)[order] for column in zip(*parts, strict=True))
    return found, descriptions, plan


def _fit_marked(rows: np.ndarray, numbers: Integers | range, marked: Mask, plan: Plan) -> Fits:
    found = fit_rows(rows, numbers, plan)
    if np.any(marked):
        found.causes[marked & (found.status == 0)] |= np.uint8(Cause.DOUBTFUL_SAMPLING)
    return found


def _fit_chunk(values: np.ndarray, numbers: Integers, marked: Mask, plan: Plan) -> tuple[Any, ...]:
    rows, shape = check.rows_along(door.numeric(values), -1)
    marked = np.broadcast_to(marked, shape).ravel()
    return tuple(_in_shape(_fit_marked(rows, np.ravel(numbers), marked, plan), shape, plan))


def _fit_grid(grid: Any, axis: int | None, named: str | None, asked: _Asked) -> Any:
    import xarray as xr

    dim = door.time_dimension(grid, axis, named)
    if dim is None:
        raise DataError(f"dim must name the dimension of time, one of {listed(grid.dims)}")
    claimed, marked = marks.describe_grid(grid, dim)
    plan = asked.plan_for(claimed, "the grid")
    grid = grid.drop_vars(list(marks.coordinates(grid)))
    others = {name: size for name, size in grid.sizes.items() if name != dim}
    numbers = xr.DataArray(
        np.arange(math.prod(others.values())).reshape(tuple(others.values())), dims=list(others)
    )
    if grid.chunks and len(grid.chunksizes[dim]) > 1:
        grid = grid.chunk({dim: -1} | dict.fromkeys(others, "auto"))
        marked = marked.chunk({name: grid.chunksizes[name] for name in marked.dims})

    def free(name: str) -> str:
        """The grid keeps its own names, so ours give way."""
        return free(f"fit_{name}") if name in (*others, *grid.coords) and name != dim else name

    names = [*plan.model.law.parameters, *_fields(plan)]
    by_period = _BY_PERIOD + _DESIGN if plan.design else _BY_PERIOD
    parts = xr.apply_ufunc(
        _fit_chunk,
        grid,
        numbers,
        marked,
        kwargs={"plan": plan},
        input_core_dims=[[dim], [], []],
        output_core_dims=[[free("return_period")] if name in by_period else [] for name in names],
        output_dtypes=[_TYPES.get(name, float) for name in names],
        dask="parallelized",
        dask_gufunc_kwargs={"output_sizes": {free("return_period"): len(plan.periods)}},
        keep_attrs=False,
    )
    found = dict(zip(names, parts, strict=True))
    if not grid.chunks:
        status, n, causes = (found[name].to_numpy() for name in _FIELDS[-3:])
        _tell(status, causes, n, plan.description.events_per_year, plan.periods)
    found["doubtful"] = found["doubtful"] != 0
    for name in by_period:
        found[name].attrs = marks.for_levels(grid)
    if plan.uncertainty == "none":
        del found["lower"], found["upper"]
    attrs = {
        "law": plan.model.law.name,
        "method": plan.model.method,
        "uncertainty": plan.uncertainty,
    }
    if plan.split_zeros:
        attrs["zeros"] = "values of no more than a millionth of a cell's third largest"
    variables = {free(name): part for name, part in found.items()}
    return xr.Dataset(
        variables,
        {free("return_period"): plan.periods},
        attrs | {"extreme": plan.description.extreme},
    )


def _notes_of(stations: Stations) -> list[str]:
    """Return the notes of the stations' records, after the keys of any that have one alone."""
    notes = [record.notes for record in stations.records or ()]
    if not any(notes):
        return []
    keys = range(len(notes)) if stations.names is None else stations.names
    return gathered_notes([str(key) for key in keys], notes, are_stations=True)


def _negligible_notes(rows: np.ndarray) -> list[str]:
    """Return a note on the negligible values that were split off as zeros, if there are any."""
    count = 0
    for block in blocks(len(rows), rows.shape[1]):
        values = rows[block]
        # Sorting takes long, and only a station with a small value needs it.
        limit = _SMALL * float(np.fmax.reduce(values, None, initial=0))
        is_small = (values <= limit) & (values != 0)
        if is_small.any():
            batch = Batch.of(values[is_small.any(axis=1)])
            zeros = batch.zeros
            count += int(zeros.sum() - np.count_nonzero(batch.values[zeros > 0] == 0))
    return [negligible_note(count)] if count else []


def fit_many(
    data: StationsLike,
    law: str | Law | None = None,
    method: EstimationMethod | None = None,
    uncertainty: UncertaintyMethod = "none",
    *,
    axis: int | None = None,
    dim: str | None = None,
    return_periods: Numbers | None = None,
    aep: Numbers | None = None,
    confidence_level: float = 0.9,
    n_sim: int = 1000,
    rng: Seed = None,
    workers: int = 1,
    priors: Mapping[str, Prior] | None = None,
    fixed: Mapping[str, float] | None = None,
    extreme: Tail | None = None,
    events_per_year: float | None = None,
    split_zeros: bool = False,
    mcmc: MCMC | None = None,
    design: bool = False,
    design_prior: Prior | None = None,
    distribution: str | Law | None = None,
) -> ManyFits | xr.Dataset:
    """Fits one distribution to many stations. A bad station gets a status and NaN, and stops no
    other.

    Parameters
    ----------
    data : array_like, list or dict of samples, DataFrame or xarray.DataArray
        NaN marks a gap, or pads a shorter record. A Record keeps its own tail and rate of events.
    axis : int
        The axis of time: by default the last, or the rows of a DataFrame.
    dim : str
        The dimension of time in a DataArray, where its name and type do not show it.
    workers : int
        Threads. Seeded results depend neither on them nor on chunking.
    design : bool
        Also give each station's design levels, which take some milliseconds.
    design_prior : Prior
        The `prior` of `Fit.design_level`. It implies `design`.
    return_periods, aep : array_like
        By default, 100 years.
    uncertainty : str
        As in `fit`, except that there are no confidence intervals by default.
    law, distribution, method, priors, fixed, extreme, events_per_year, split_zeros, mcmc
        As in `fit`. Each station's estimate equals the one that `fit` gives.

    Returns
    -------
    ManyFits or xarray.Dataset
        A DataArray gives a Dataset of the same fields, which stays lazy if dask backs the array.
        It has a variable for each parameter. A name that the grid already uses gets ``fit_`` before
        it.

    Examples
    --------
    >>> grid = np.random.default_rng(1).gumbel(100, 30, (2, 3, 50))
    >>> fit_many(grid, "gumbel", return_periods=[10, 100]).return_levels.shape
    (2, 3, 2)
    """
    law = law_asked(law, distribution)
    model = make_model("gev" if law is None else law, method, fixed, priors)
    if model.is_given:
        raise DataError("every parameter is fixed, so there is nothing to fit; use distribution()")
    check_sampler(model.method, mcmc)
    refuse_second_mass(model, split_zeros)
    if design := bool(design) or design_prior is not None:
        refuse_design(model, design_prior)
    plan = Plan(
        model=model,
        # They wait for the description of the data.
        periods=np.empty(0),
        uncertainty=choose_uncertainty(model, uncertainty),
        confidence_level=check.confidence(confidence_level),
        n_sim=check.whole(n_sim, "n_sim", 2, 10**7),
        entropy=int(check.generator(rng).integers(2**63)),
        split_zeros=bool(split_zeros),
        mcmc=mcmc,
        workers=check.whole(workers, "workers", 1, 1024),
        design=design,
        design_prior=design_prior,
    )
    asked = _Asked(plan, law is not None, extreme, events_per_year, return_periods, aep)
    if forms.is_grid(data):
        return _fit_grid(data, axis, dim, asked)
    if hasattr(data, "dask"):
        raise DataError("wrap a dask array in an xarray DataArray, so that it stays lazy")
    stations = door.as_stations(data, axis, dim)
    if stations.records is not None:
        found, described, plan = _fit_records(stations, stations.records, asked)
    else:
        plan = asked.plan_for(stations.description, "the table")
        found = _fit_marked(stations.rows, range(len(stations.rows)), stations.doubtful, plan)
        described = [plan.description]
    rates = np.array([each.events_per_year for each in described])
    _tell(found.status, found.causes, found.n, rates, plan.periods)
    columns = _in_shape(found._replace(causes=found.causes != 0), stations.shape, plan)
    k = len(model.law.parameters)
    records = stations.records or []
    return ManyFits(
        dict(zip(model.law.parameters, columns[:k], strict=True)),
        **dict(zip(_fields(plan), columns[k:], strict=True)),
        return_periods=plan.periods,
        uncertainty=plan.uncertainty,
        _stations=stations.names,
        unit=if_shared(each.unit for each in described),
        name=records[0].name if len(records) == 1 else None,
        notes=_notes_of(stations) + (_negligible_notes(stations.rows) if split_zeros else []),
        _counts_events=np.array([each.counts_events for each in described]),
    )
