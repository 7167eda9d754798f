"""Fits for many stations at once, a block at a time."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.fit_many import doubts as causes
from pyhydro.analyses.fit_many.doubts import Cause, Causes
from pyhydro.base.arguments import Array, Integers, floats
from pyhydro.base.blocks import run_blocks, shares
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError
from pyhydro.checks.doubts import of_fit, of_levels, of_sample
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import (
    review,
)
from pyhydro.distributions.composite import Massed
from pyhydro.distributions.samples import Batch, Digest
from pyhydro.distributions.scaled import ScaledLaw
from pyhydro.inference import intervals
from pyhydro.inference.design.levels import predictive
from pyhydro.inference.estimate import Status, estimate
from pyhydro.inference.fitting import infer
from pyhydro.inference.mcmc import MCMC
from pyhydro.inference.model import Model
from pyhydro.inference.sample import Sample, prepare
from pyhydro.priors import Prior
from pyhydro.records.description import Description, doubts_about
from pyhydro.records.periods import tail_probability
from pyhydro.records.record import Record, origin_of


@dataclass(frozen=True)
class Plan:
    """Everything about a run but its data. It travels to dask's workers."""

    model: Model
    periods: Array
    uncertainty: str
    confidence_level: float
    n_sim: int
    entropy: int
    split_zeros: bool
    mcmc: MCMC | None
    workers: int
    design: bool
    design_prior: Prior | None
    #: What the stations' values are.
    description: Description = field(default_factory=Description)


class Fits(NamedTuple):
    """A row for each station."""

    params: Array
    return_levels: Array
    lower: Array
    upper: Array
    status: Integers
    n: Integers
    causes: Causes
    #: These have no column unless the plan asks for them.
    design_levels: Array
    design_lower: Array
    design_upper: Array


def fit_rows(rows: np.ndarray, numbers: Integers | range, plan: Plan) -> Fits:
    """`numbers` gives each row's place in the whole grid, from which its seed comes."""
    count = len(rows)
    periods = len(plan.periods)
    drawn = plan.uncertainty != "none"
    lower, upper = np.empty((2, count, periods))
    out = Fits(
        np.empty((count, len(plan.model.law.parameters))),
        np.empty((count, periods)),
        lower,
        upper,
        np.empty(count, dtype=np.int8),
        np.empty(count, dtype=np.int32),
        np.empty(count, dtype=np.uint8),
        *np.full((3, count, periods * plan.design), np.nan),
    )

    @np.errstate(all="ignore")
    def estimates(part: slice) -> None:
        _estimate_block(rows[part], plan, Fits._make(column[part] for column in out))

    @np.errstate(all="ignore")
    def limits_of(part: slice) -> None:
        if out.status[i := part.start] == Status.OK:
            seed = np.random.SeedSequence(plan.entropy, spawn_key=(int(numbers[i]),))
            doubtful = _limits(rows[i], plan, seed, Fits._make(column[i] for column in out))
            out.causes[i] |= np.uint8(Cause.DOUBTFUL_INTERVAL * doubtful)

    cost = rows.shape[1] * plan.model.cost
    parts = shares(count, max(cost // 3, 16) if _digestible(rows, plan) else cost, plan.workers)
    run_blocks(estimates, parts, plan.workers)
    if drawn or plan.design:
        run_blocks(limits_of, (slice(i, i + 1) for i in range(count)), plan.workers)
    return out


def _digestible(rows: np.ndarray, plan: Plan) -> bool:
    law = plan.model.law
    simple = plan.model.method == "lmom" and isinstance(law, ScaledLaw) and not law.logarithmic
    return simple and rows.size > 0 and not plan.split_zeros


def _estimate_block(rows: np.ndarray, plan: Plan, out: Fits) -> None:
    model = plan.model
    upper = plan.description.extreme == "high"
    batch = Digest(rows, not upper) if _digestible(rows, plan) else Batch.of(rows)
    out.lower[:] = out.upper[:] = np.nan
    out.n[:] = batch.sizes
    law = model.law
    mass = []
    if plan.split_zeros:
        batch = batch.without_zeros()
        law = Massed(law, 0.0)
        mass = [1 - batch.sizes[:, None] / out.n[:, None]]
    negative = plan.split_zeros and batch.smallest < 0
    params, status, held = estimate(model, batch)
    status[negative] = Status.OUTSIDE_LAW
    params[negative] = np.nan
    out.params[:] = params
    out.status[:] = status
    q = tail_probability(plan.periods, plan.description.events_per_year)
    out.return_levels[:] = law.quantile(q, upper, *params.T[..., None], *mass)
    out.causes[:] = causes.of_batch(model, batch, plan.description, params, held, out.return_levels)
    if status.any():
        out.return_levels[status != 0] = np.nan
        out.causes[status != 0] = 0


def _limits(row: Array, plan: Plan, seed: np.random.SeedSequence, out: Fits) -> bool:
    """Fills one station's limits and design levels, and says whether they are doubtful."""
    sample = Sample.of(floats(row), plan.description, plan.split_zeros)
    doubts: list[Doubt] = []
    try:
        result = infer(plan.model, sample, plan.uncertainty, plan.n_sim, seed, plan.mcmc)
        if plan.uncertainty != "none":
            levels = intervals.return_level(result, plan.periods, plan.confidence_level)
            out.lower[:] = levels.lower
            out.upper[:] = levels.upper
            doubts += review(Case.of(result), [of_fit.draws]) + of_levels.estimate_outside(levels)
            doubts += [doubt for doubt in levels.warnings if doubt.code == Code.FAILED_LIMIT]
        if plan.design:
            law = predictive(result, plan.design_prior)
            found = law.levels(plan.periods, plan.confidence_level)
            out.design_levels[:] = found.estimate
            out.design_lower[:] = found.lower
            out.design_upper[:] = found.upper
            doubts += found.warnings
            doubts += of_levels.unsafe_design(Case(sample), plan.periods, found.estimate)
    except (DataError, FitError):
        return True
    return bool(doubts)


@np.errstate(all="ignore")
def sampling_is_doubtful(record: Record, description: Description, plan: Plan) -> bool:
    """For a station that has a fit: the doubts that need its Record, and not its values alone."""
    if record.warnings or doubts_about(description, 0):
        return True
    if origin_of(record).annual is None and record.historical.empty:
        return False
    sample = prepare(record, description.extreme, description.rate, plan.split_zeros)
    case = Case.of(infer(plan.model, sample, "none", 0, 0))
    return bool(review(case, [of_sample.unused_history, of_fit.against_annual_maxima]))
