"""A GEV whose uncertainty is a cloud of weighted points. Each row of an array is one site or
duration, and its columns are the points."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array
from pyhydro.base.native import FAMILY, posterior
from pyhydro.inference.roots import falling_root


@lru_cache(maxsize=8)
def normal_points(dimensions: int, count: int, seed: int | None = None) -> Array:
    """In columns: Sobol's points and their mirror images. Without a seed they are not scrambled."""
    from scipy.stats import qmc

    half = count // 2
    uniform = qmc.Sobol(dimensions, scramble=seed is not None, rng=seed).random(half)
    # These are every other one of `count` even steps, and their mirror images are the rest.
    scores = special.ndtri((2 * np.floor(half * uniform) + 0.5) / count)
    return np.concatenate([scores, -scores]).T


def _standard(kernel: Any, values: Any, shapes: Any) -> Array:
    values, shapes = np.broadcast_arrays(values, shapes)
    if not values.size:
        return np.empty(values.shape)
    return np.asarray(
        kernel(FAMILY.gev, True, values.ravel(), shapes.ravel()).reshape(values.shape)
    )


def standard_levels(q: Any, shapes: Any) -> Array:
    """Exceeded with the chance q, at a location of zero and a scale of one."""
    return _standard(posterior.node_quantiles, q, shapes)


class Cloud(NamedTuple):
    location: Array
    scale: Array
    shape: Array
    #: They sum to 1 along each row. None where all are equal.
    weights: Array | None = None

    def levels(self, q: Any) -> Array:
        """At each point, for a chance of exceedance that each row has, or that all share."""
        return self.location + self.scale * standard_levels(np.reshape(q, (-1, 1)), self.shape)

    def chances(self, levels: Array) -> Array:
        """That of exceeding each row's level, at each point."""
        z = (levels[:, None] - self.location) / self.scale
        return _standard(posterior.node_tails, z, self.shape)

    def mean(self, values: Array) -> Array:
        return np.asarray(np.average(values, axis=1, weights=self.weights))

    def percentiles(self, values: Array, shares: list[float]) -> Array:
        """A row for each share."""
        if self.weights is None:
            return np.asarray(np.quantile(values, shares, axis=1))
        found = [
            weighted_percentiles(*row, shares) for row in zip(values, self.weights, strict=True)
        ]
        return np.reshape(found, (-1, len(shares))).T

    def predictive(self, q: Any) -> Array:
        """The levels whose chance of being exceeded, averaged over the points, is q."""
        each = self.levels(q)
        centre = self.mean(each)
        unit = self.mean(self.scale)

        def excess(t: Array) -> Array:
            chance = self.mean(self.chances(centre + unit * np.sinh(t)))
            return np.asarray(special.logit(chance) - special.logit(q))

        low, high = (
            np.arcsinh((end - centre) / unit) for end in (each.min(axis=1), each.max(axis=1))
        )
        found = falling_root(excess, np.zeros(len(each)), low, high, within=1e-5)
        return np.asarray(centre + unit * np.sinh(found))


def weighted_percentiles(values: Array, weights: Array, shares: list[float]) -> Array:
    order = np.argsort(values)
    below = np.cumsum(weights[order]) - weights[order] / 2
    found = np.interp(shares, below, np.clip(values[order], -1e307, 1e307))
    return np.where(np.abs(found) > 1e290, np.copysign(np.inf, found), found)
