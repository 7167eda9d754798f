"""Fits for many stations at once, a block at a time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pyhydro._arguments import Array, Integers
from pyhydro._blocks import run_blocks, shares
from pyhydro._errors import FitError
from pyhydro._missing import is_code
from pyhydro.inference import intervals
from pyhydro.inference.estimate import Status, estimate
from pyhydro.inference.fitting import SHORT, excluded, infer
from pyhydro.inference.mcmc import MCMC
from pyhydro.inference.model import Model
from pyhydro.inference.sample import prepare
from pyhydro.laws.composite import Massed
from pyhydro.laws.samples import Batch


@dataclass(frozen=True)
class Plan:
    """Everything about a run but its data. It travels to dask's workers."""

    model: Model
    periods: Array
    uncertainty: str
    confidence_level: float
    n_sim: int
    entropy: int
    extreme: str
    events_per_year: float
    split_zeros: bool
    mcmc: MCMC | None
    workers: int


class Stations(NamedTuple):
    """A row for each station."""

    params: Array
    return_levels: Array
    lower: Array
    upper: Array
    status: Integers
    n: Integers
    doubtful: np.ndarray


def fit_rows(rows: np.ndarray, numbers: Integers | range, plan: Plan) -> Stations:
    """`numbers` gives each row's place in the whole grid, from which its seed comes."""
    count, periods = len(rows), len(plan.periods)
    drawn = plan.uncertainty != "none"
    lower, upper = np.full((2, count, periods), np.nan)
    out = Stations(
        np.empty((count, len(plan.model.law.parameters))),
        np.empty((count, periods)),
        lower,
        upper,
        status=np.empty(count, dtype=np.int8),
        n=np.empty(count, dtype=np.int32),
        doubtful=np.empty(count, dtype=bool),
    )

    @np.errstate(all="ignore")
    def estimates(part: slice) -> None:
        _estimate_block(rows[part], plan, Stations._make(column[part] for column in out))

    @np.errstate(all="ignore")
    def limits_of(part: slice) -> None:
        if out.status[i := part.start] == Status.OK:
            seed = np.random.SeedSequence(plan.entropy, spawn_key=(int(numbers[i]),))
            out.lower[i], out.upper[i], doubtful = _limits(rows[i], plan, seed)
            out.doubtful[i] |= doubtful

    parts = shares(count, rows.shape[1] * plan.model.cost, plan.workers)
    run_blocks(estimates, parts, plan.workers)
    if drawn:
        run_blocks(limits_of, (slice(i, i + 1) for i in range(count)), plan.workers)
    return out


def _estimate_block(rows: np.ndarray, plan: Plan, out: Stations) -> None:
    model, upper = plan.model, plan.extreme == "high"
    batch = Batch.of(rows)
    out.n[:], law, mass = batch.sizes, model.law, []
    negative = plan.split_zeros and batch.smallest < 0
    if plan.split_zeros:
        batch = Batch.of(np.where(batch.values == 0, np.nan, batch.values))
        law, mass = Massed(law, 0.0), [1 - batch.sizes[:, None] / out.n[:, None]]
    params, status, held = estimate(model, batch)
    status[negative], params[negative] = Status.OUTSIDE_LAW, np.nan
    out.params[:], out.status[:] = params, status
    doubts = (
        held
        | is_code(batch.smallest)
        | excluded(model, params.T, batch.smallest, batch.largest)
        | model.law.stands_in(*params.T)
    )
    out.doubtful[:] = (doubts | (batch.sizes < SHORT)) & (status == 0)
    q = intervals.tail_probability(plan.periods, plan.events_per_year)
    out.return_levels[:] = law.quantile(q, upper, *params.T[..., None], *mass)
    out.return_levels[status != 0] = np.nan


def _limits(row: Any, plan: Plan, seed: np.random.SeedSequence) -> tuple[Any, Any, bool]:
    sample = prepare(row, plan.extreme, plan.events_per_year, plan.split_zeros)
    sample.warnings.clear()
    try:
        result = infer(plan.model, sample, plan.uncertainty, plan.n_sim, seed, plan.mcmc)
    except FitError:
        return np.nan, np.nan, True
    levels = intervals.return_level(result, plan.periods, plan.confidence_level)
    return (
        levels.lower,
        levels.upper,
        bool(result.warnings) or np.isnan(levels.lower + levels.upper).any(),
    )
