"""Point estimates for a batch of samples: a single fit, a bootstrap and a grid are one call."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers
from pyhydro.base.blocks import LONG_SAMPLE, interruptible
from pyhydro.base.errors import DataError
from pyhydro.base.native import FAMILY, STATUS, likelihood
from pyhydro.distributions.composite import Truncated
from pyhydro.distributions.law import Law
from pyhydro.distributions.mixture import Mixture
from pyhydro.distributions.samples import Batch
from pyhydro.inference.mixture import fit_mixtures
from pyhydro.inference.model import LOCATION, SCALE, Model
from pyhydro.inference.sample import NO_INTERVALS


class Status(IntEnum):
    """Why a station of `fit_many` has no fit. Every status but OK, which is 0, comes with NaN."""

    __module__ = "pyhydro"

    OK = 0
    TOO_FEW = 1
    CONSTANT = 2
    INFINITE = 3
    OUTSIDE_LAW = 4
    NO_FIT = 5


class Estimates(NamedTuple):
    #: A row for each sample, NaN unless its status is OK.
    params: Array
    status: Integers
    #: The likelihood has no regular maximum, and a shape was held.
    held: np.ndarray


def estimate(
    model: Model,
    batch: Batch,
    intervals: Array = NO_INTERVALS,
    weights: Array | None = None,
    start: Array | None = None,
) -> Estimates:
    """`weights` counts each sample's observations in each interval. `start` is a nearby answer."""
    status = screen(model, batch, intervals, weights)
    if not status.any():
        params, held = _solve(model, batch, intervals, weights, start)
    else:
        params = np.full((len(batch), len(model.law.parameters)), np.nan)
        held = np.zeros(len(batch), dtype=bool)
        good = status == 0
        if good.any():
            kept = None if weights is None else weights[good]
            params[good], held[good] = _solve(model, batch.only(good), intervals, kept, start)
    if not np.isfinite(params).all():
        failed = ~np.isfinite(params).all(axis=1)
        params[failed] = np.nan
        held[failed] = False
        status[failed & (status == 0)] = Status.NO_FIT
    return Estimates(params, status, held)


def screen(model: Model, batch: Batch, intervals: Array, weights: Array | None) -> Integers:
    status = np.zeros(len(batch), dtype=np.int8)
    low = batch.smallest
    high = batch.largest
    sizes = batch.sizes
    status[model.law.outside(batch)[0]] = Status.OUTSIDE_LAW
    if weights is not None and len(intervals):
        sizes = sizes + weights.sum(axis=1)
        # If one value agrees with every observation, the best law has no width.
        floor = np.fmax(high, np.where(weights > 0, intervals[:, 0], -np.inf).max(axis=1))
        ceiling = np.fmin(low, np.where(weights > 0, intervals[:, 1], np.inf).min(axis=1))
        status[floor <= ceiling] = Status.CONSTANT
    elif not model.law.discrete:
        status[low == high] = Status.CONSTANT
    status[sizes < model.fewest] = Status.TOO_FEW
    status[np.isinf(low) | np.isinf(high)] = Status.INFINITE
    return status


def _solve(
    model: Model, batch: Batch, intervals: Array, weights: Array | None, start: Array | None
) -> tuple[Array, np.ndarray]:
    law = model.law
    if model.is_given:
        given = [model.fixed[name] for name in law.parameters]
        return np.tile(given, (len(batch), 1)), np.zeros(len(batch), dtype=bool)
    if not (len(intervals) or model.priors):
        params = law.under(model.convention).closed_form(
            "ml" if model.method == "bayes" else model.method, batch, model.fixed
        )
        if params is not None:
            for name, value in model.fixed.items():
                if name in law.parameters:
                    column = params[:, law.parameters.index(name)]
                    column[np.isfinite(column)] = value
            return params, np.zeros(len(batch), dtype=bool)
    if isinstance(law, Truncated):
        return _truncated(law, batch, intervals, weights)
    if isinstance(law, Mixture):
        return fit_mixtures(law, model.method, batch, start, _part), np.zeros(
            len(batch), dtype=bool
        )
    return maximise(model, batch, intervals, weights)


def _part(law: Law, x: Array) -> Array:
    params: Array = estimate(Model(law, "ml"), Batch.of(x[None])).params[0]
    return params


def for_kernel(
    model: Model, batch: Batch, intervals: Array, weights: Array | None
) -> tuple[Array, Array, Array]:
    """Values, intervals and weights, a column for each sample. No array may be empty."""
    values = batch.values
    if weights is None or not len(intervals):
        intervals = np.ones((1, 2))
        weights = np.zeros((len(batch), 1))
    if model.law.logarithmic:
        values = np.log(values)
        intervals = np.log(np.maximum(intervals, 0.0))
    return values.T, intervals.T, weights.T


def _start(model: Model, batch: Batch) -> Array:
    """L-moment estimates. The kernel mends a start that is NaN or excludes a value."""
    if model.kernel.family == FAMILY.beta and not model.fixed.keys() >= {"location", "scale"}:
        start = model.law.closed_form("mom", batch, {})
    else:
        try:
            start = model.law.closed_form("lmom", batch, model.fixed)
        except DataError:
            start = model.law.closed_form("mom", batch, {})
    assert start is not None
    return model.padded(start)


def maximise(
    model: Model, batch: Batch, intervals: Array, weights: Array | None
) -> tuple[Array, np.ndarray]:
    """The best regular maximum over the branches, or failing that the best held one."""
    arguments = (
        *for_kernel(model, batch, intervals, weights),
        _start(model, batch).T,
    )
    search = interruptible(likelihood.maximise, batch.values.shape[1] >= LONG_SAMPLE)
    padded, best, status = search(*model.branches[0], *arguments)
    for problem in model.branches[1:]:
        other, value, code = search(*problem, *arguments)
        better = (code <= 0) & (
            (status > 0) | (code > status) | ((code == status) & (value > best))
        )
        padded[:, better] = other[:, better]
        best[better] = value[better]
        status[better] = code[better]
    if model.kernel.family == FAMILY.pareto:
        # Rounding must not carry the threshold past the smallest value, or leave it just short.
        touching = padded[LOCATION] > batch.smallest - 1e-9 * padded[SCALE]
        padded[LOCATION] = np.where(touching, batch.smallest, padded[LOCATION])
    params = model.unpadded(padded.T)
    params[status > 0] = np.nan
    return params, status == STATUS.shape_at_limit


def _truncated(
    law: Truncated, batch: Batch, intervals: Array, weights: Array | None
) -> tuple[Array, np.ndarray]:
    """The likelihood of the values above the threshold, given that they are (6.5, 7.5, 8.5).

    Dividing by the probability of the threshold is an interval with a negative weight. Where that
    would leave a negative mass, the mass is zero and the small values are merely censored. Values
    that overflowed the gauge count among those above (2.7).
    """
    model = Model(law.whole, "ml", {"location": law.floor})
    kept = Batch.of(np.where(batch.values >= law.threshold, batch.values, np.nan))
    counts = weights if weights is not None and len(intervals) else np.zeros((len(batch), 0))
    sizes = batch.sizes + counts.sum(axis=1)
    high = intervals[:, 0] >= law.threshold
    above = kept.sizes + counts[:, high].sum(axis=1)

    def with_interval(rows: Any, bounds: list[float], count: Array) -> tuple[Array, np.ndarray]:
        every = np.column_stack([counts[:, high], count])[rows]
        return maximise(
            model, Batch(kept.values[rows]), np.vstack([intervals[high], bounds]), every
        )

    params, held = with_interval(slice(None), [law.threshold, np.inf], -above)
    f0 = 1 - above / sizes / law.whole.probability(law.threshold, True, *params.T)
    if (full := (f0 < 0) | held).any():
        params[full], held[full] = with_interval(full, [-np.inf, law.threshold], sizes - above)
        f0[full] = 0.0
    return np.column_stack([params[:, 1:], f0]), held
