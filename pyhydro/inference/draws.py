"""Parameter draws: the two bootstraps, the normal approximation, and the pivotal method."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array
from pyhydro.base.blocks import blocks
from pyhydro.base.errors import FitError
from pyhydro.base.native import FAMILY, KERNEL, likelihood
from pyhydro.base.wording import option
from pyhydro.distributions.numerics import open_uniform
from pyhydro.distributions.samples import Batch
from pyhydro.inference.estimate import Estimates, estimate, for_kernel
from pyhydro.inference.lattice import sorted_uniforms
from pyhydro.inference.model import LOCATION, SCALE, Model
from pyhydro.inference.sample import Sample

Rng = np.random.Generator

#: A multiple of this many pivotal draws is quasi-random. It makes four lattices.
QUASI_RANDOM_MULTIPLE = 2048


def kernel_sample(model: Model, sample: Sample) -> tuple[Array, Array, Array]:
    values, intervals, weights = for_kernel(
        model, sample.batch, sample.intervals, sample.fitted_weights[None]
    )
    return values[:, 0], intervals, weights[:, 0]


def simulate(
    model: Model,
    params: Array,
    n: int,
    count: int,
    rng: Rng,
    written: Callable[[Array], Array] = np.asarray,
) -> Iterator[tuple[Batch, Estimates]]:
    """Samples from the fitted distribution with their own fits, a block at a time.

    `written` rounds the values as the record's were.
    """
    for block in blocks(count, n * model.cost):
        batch = Batch.of(written(model.law.sample(rng, (block.stop - block.start, n), *params)))
        yield batch, estimate(model, batch, start=params)


def resample(
    model: Model, params: Array, sample: Sample, count: int, rng: Rng
) -> Iterator[Estimates]:
    """Fits to the observations drawn with replacement, censored ones included."""
    exact = sample.exact
    kinds = len(sample.weights)
    interval = np.repeat(np.arange(1, kinds + 1), sample.weights.astype(int))
    values = np.concatenate([exact, np.full(len(interval), np.nan)])
    labels = np.concatenate([np.zeros(len(exact), dtype=int), interval])
    for block in blocks(count, len(values) * model.cost):
        chosen = rng.integers(len(values), size=(block.stop - block.start, len(values)))
        weights = None
        if kinds:
            counts = [np.bincount(row, minlength=kinds + 1)[1:] for row in labels[chosen]]
            weights = np.array(counts, dtype=float) * sample.nonzero
        yield estimate(model, Batch.of(values[chosen]), sample.intervals, weights, params)


def _normal_factor(model: Model, params: Array, sample: Sample) -> Array:
    """Return a row of steps for each parameter that can move, from the observed information.

    The product of the rows' transpose with the rows is the inverse of that information.
    """
    padded = model.padded(params)
    _, hessian, pressed = likelihood.curvature(
        *model.around(params), *kernel_sample(model, sample), padded
    )
    moving = [slot for slot in range(len(padded)) if slot not in model.held and not pressed[slot]]
    try:
        root = np.linalg.cholesky(np.linalg.inv(-hessian[np.ix_(moving, moving)]))
    except np.linalg.LinAlgError:
        raise FitError(
            "the likelihood is not curved at this estimate, so it has no normal approximation; "
            f"use {option('uncertainty', 'boot')}"
        ) from None
    factor = np.zeros((len(moving), len(padded)))
    factor[:, moving] = root.T
    return factor


def _displaced(model: Model, params: Array, steps: Array) -> Array:
    moved = likelihood.displace(*model.around(params, wide=True), model.padded(params), steps.T)
    return model.unpadded(moved.T)


def normal(model: Model, params: Array, sample: Sample, count: int, rng: Rng) -> tuple[Array, bool]:
    """Draws with the inverse of the observed information as covariance (II.3.3).

    Also whether a parameter rests on a limit, where it has no such variance and is held.
    """
    factor = _normal_factor(model, params, sample)
    steps = rng.standard_normal((count, len(factor))) @ factor
    return _displaced(model, params, steps), len(factor) < len(model.free)


def normal_covariance(model: Model, params: Array, sample: Sample) -> Array:
    """Return the inverse of the observed information, with zeros for a parameter that is held."""
    # The steps are in the search's coordinates, so a short one gives the parameters' own slope.
    short = 1e-4
    steps = short * _normal_factor(model, params, sample)
    slopes = (_displaced(model, params, steps) - _displaced(model, params, -steps)) / (2 * short)
    return slopes.T @ slopes


def has_pivot(model: Model) -> bool:
    kernel = model.law.kernel
    if kernel is None or kernel.family in (FAMILY.beta, FAMILY.poisson):
        return False
    return SCALE not in model.held and (
        LOCATION not in model.held or kernel.family == FAMILY.pareto
    )


@cache
def pearson_table() -> Array:
    """See pearson_table.f90: interpolation at Chebyshev's nodes, and symmetry for negative skew."""
    order = np.arange(KERNEL.table_order)
    nodes = np.cos(np.pi * (order + 0.5) / len(order))
    scores, skews = (
        np.arange(first, last)[:, None] + (nodes + 1) / 2
        for first, last in ((-KERNEL.table_scores, KERNEL.table_scores), (0, KERNEL.table_skews))
    )
    y, g = np.broadcast_arrays(scores[None, :, :, None], skews[:, None, None, :])
    z = likelihood.pearson_quantiles(y.ravel(), g.ravel()).reshape(y.shape)
    powers = nodes[:, None] ** order
    half = np.linalg.solve(powers, np.linalg.solve(powers, z).swapaxes(2, 3))
    return np.concatenate([-half[::-1, ::-1] * (-1.0) ** (order + order[:, None]), half]).ravel()


def _random_uniforms(size: int, count: int, rng: Rng) -> Iterator[Array]:
    for block in blocks(count, size):
        yield np.sort(open_uniform(rng, (block.stop - block.start, size)), axis=1)


def is_quasi_random(count: int) -> bool:
    """Return whether so many pivotal draws come from lattices."""
    return count % QUASI_RANDOM_MULTIPLE == 0


def pivotal(model: Model, params: Array, sample: Sample, count: int, rng: Rng) -> Array:
    """Return a row of parameters for each pivotal draw, with NaN where it has none."""
    batch = sample.batch.logarithms() if model.law.logarithmic else sample.batch
    l1, l2, tau3, _ = batch.lmoments[:, 0]
    problem = model.around(params)
    padded = model.padded(params)
    n = len(sample.exact)
    parts = []
    table = pearson_table() if problem.family == FAMILY.pearson else np.zeros(1)
    uniforms = sorted_uniforms if is_quasi_random(count) else _random_uniforms
    for u in uniforms(n, count, rng):
        if problem.family in (FAMILY.pearson, FAMILY.galton):
            special.ndtri(u, out=u)
        parts.append(likelihood.pivotal(*problem, (l1, l2, tau3 * l2), padded, u.T, table).T)
    return model.unpadded(np.concatenate(parts))
