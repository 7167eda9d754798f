"""A fit's posterior as weighted quasi-random points, which give steadier limits than its chain.

The chain shows where the posterior lies. The points come from a distribution with the chain's mean
and covariance and with heavy tails, and are weighted by importance sampling.
"""

from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers
from pyhydro.base.blocks import blocks
from pyhydro.base.native import likelihood
from pyhydro.inference.draws import kernel_sample
from pyhydro.inference.lattice import LATTICE_SIZE, lattice_numbers, shifted_lattice
from pyhydro.inference.model import SCALE, Model
from pyhydro.inference.sample import Sample

#: A point with less than this share of the mean weight is left out.
_LIGHTEST_POINT = 1e-4


class WeightedPoints(NamedTuple):
    """Rows of parameters, with weights that sum to 1 and the lattice that each comes from."""

    params: Array
    weights: Array
    lattices: Integers

    @property
    def effective_count(self) -> float:
        """The number of independent draws that the points would be worth if they were random."""
        return float(1 / (self.weights**2).sum())


def weighted_posterior(
    model: Model, mode: Array, sample: Sample, chain: Array, count: int, rng: np.random.Generator
) -> WeightedPoints | None:
    """Return the posterior from `count` points, or None if the chain has not moved enough."""
    problem = model.around(mode, wide=True)
    is_free = problem.held == 0
    coordinates = likelihood.working_forms(*problem, model.padded(chain).T)
    coordinates[SCALE] = np.log(coordinates[SCALE])
    # The shape comes first, so that it gets a coordinate of the lattice to itself.
    free = np.flatnonzero(is_free)[::-1]
    try:
        root = np.linalg.cholesky(np.atleast_2d(np.cov(coordinates[free])))
    except np.linalg.LinAlgError:
        return None
    uniforms = np.vstack([shifted_lattice(len(free), rng) for _ in range(count // LATTICE_SIZE)])
    # These are Student's variates with two degrees of freedom.
    variates = (2 * uniforms - 1) / np.sqrt(2 * uniforms * (1 - uniforms))
    log_weights = 1.5 * np.log(2 + variates**2).sum(axis=1)
    points = np.tile(coordinates.mean(axis=1), (count, 1))
    points[:, free] += variates @ root.T
    if is_free[SCALE]:
        log_weights += points[:, SCALE]
    points[:, SCALE] = np.exp(points[:, SCALE])
    data = kernel_sample(model, sample)
    for block in blocks(count, sample.size):
        log_densities, published = likelihood.posterior_densities(*problem, *data, points[block].T)
        log_weights[block] += log_densities
        points[block] = published.T
    if not np.isfinite(log_weights.max()):
        return None
    weights = np.exp(log_weights - log_weights.max())
    kept = weights > _LIGHTEST_POINT * weights.mean()
    return WeightedPoints(
        params=model.unpadded(points[kept]),
        weights=weights[kept] / weights[kept].sum(),
        lattices=lattice_numbers(count)[kept],
    )
