"""An uncertain distribution as weighted points, and its predictive quantile.

Node i is a distribution with location m_i, scale s_i and shape k_i, and has the weight w_i. With
S(z; k) the tail probability of the family's standard variate, the predictive tail probability of a
level y is

    P(y) = sum_i w_i S((y - m_i) / s_i; k_i),

and the predictive quantile, or design level, for the probability q is the root of P(y) = q.

A fit has its nodes from a quadrature or a sampler, a network's site from importance sampling, and
rainfall curves from a normal approximation.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers, Reals
from pyhydro.base.native import FAMILY, posterior
from pyhydro.inference.roots import falling_root

#: The search for a predictive quantile ends when the log-odds of its probability are so close.
_LOG_ODDS_TOLERANCE = 1e-5
#: This stands in for infinity in an interpolation, and a result beyond the next is infinite again.
_NEARLY_INFINITE = 1e307
_LARGEST_FINITE = 1e290


@lru_cache(maxsize=8)
def normal_points(dimensions: int, count: int, seed: int | None = None) -> Array:
    """Return `count` quasi-random points of the standard normal distribution, in columns.

    They are Sobol's points and their mirror images. Without a seed they are not scrambled.
    """
    from scipy.stats import qmc

    half = count // 2
    uniform = qmc.Sobol(dimensions, scramble=seed is not None, rng=seed).random(half)
    # These are every other one of `count` even steps, and their mirror images are the rest.
    scores = special.ndtri((2 * np.floor(half * uniform) + 0.5) / count)
    return np.concatenate([scores, -scores]).T


def _call_kernel(
    kernel: Callable[..., Array], family: int, upper: bool, values: Reals, shapes: Array
) -> Array:
    """Return a Fortran function of flat values and shapes, for arrays that broadcast together."""
    pairs = np.empty((2, *np.broadcast(values, shapes).shape))
    pairs[0] = values
    pairs[1] = shapes
    if not pairs.size:
        return np.empty(pairs.shape[1:])
    flat_values, flat_shapes = pairs.reshape(2, -1)
    return kernel(family, upper, flat_values, flat_shapes).reshape(pairs.shape[1:])


def standard_quantiles(family: int, upper: bool, probability: Reals, shapes: Array) -> Array:
    """Return a family's quantiles at a location of 0 and a scale of 1.

    The probability is that of the upper tail if `upper`, and otherwise that of the lower.
    """
    return _call_kernel(posterior.node_quantiles, family, upper, probability, shapes)


def weighted_percentiles(values: Array, weights: Array, shares: Sequence[float]) -> Array:
    """Return the values below which these shares of the weight lie. Values may be infinite."""
    order = np.argsort(values)
    ordered_weights = weights[order]
    weight_below = np.cumsum(ordered_weights) - ordered_weights / 2
    finite_values = np.clip(values[order], -_NEARLY_INFINITE, _NEARLY_INFINITE)
    percentiles = np.interp(shares, weight_below, finite_values)
    infinite = np.abs(percentiles) > _LARGEST_FINITE
    return np.where(infinite, np.copysign(np.inf, percentiles), percentiles)


def systematic_sample(weights: Array, count: int) -> Integers:
    """Return the places of `count` points of equal weight that stand for these, in their order."""
    return np.searchsorted(weights.cumsum(), (np.arange(count) + 0.5) / count)


def limit_shares(confidence_level: float) -> list[float]:
    """Return the shares of a distribution that lie below the two limits of a central interval."""
    return [(1 - confidence_level) / 2, (1 + confidence_level) / 2]


@dataclass(frozen=True, eq=False)
class Nodes:
    """Weighted distributions of one family, which together stand for an uncertain one.

    The nodes run along the last axis of each array. An axis before it, if there is one, has a row
    for each site or duration. The parameters are the working ones of `families.f90`.
    """

    location: Array
    scale: Array
    shape: Array
    #: They sum to 1 along the last axis. None where all are equal.
    weights: Array | None = None
    family: int = FAMILY.gev
    #: Whether a tail probability is that above a level, and not that below it.
    upper: bool = True

    @property
    def effective_count(self) -> float:
        """The effective sample size of the nodes, which have one row."""
        if self.weights is None:
            return float(len(self.shape))
        return float(1 / (self.weights**2).sum())

    def quantiles(self, probability: Reals) -> Array:
        """Return each node's level at a tail probability, which broadcasts against the nodes."""
        standard = standard_quantiles(self.family, self.upper, probability, self.shape)
        return self.location + self.scale * standard

    def tail_probabilities(self, level: Reals) -> Array:
        """Return each node's probability beyond a level, which broadcasts against the nodes."""
        standard = (level - self.location) / self.scale
        return _call_kernel(posterior.node_tails, self.family, self.upper, standard, self.shape)

    def log_likelihoods(self, values: Array) -> Array:
        """Return the log-likelihood of a sample at each node of one row.

        It is minus infinity at a node whose support lacks one of the values.
        """
        log_likelihoods: Array = posterior.node_log_likelihoods(
            self.family, np.sort(values), self.location, self.scale, self.shape
        )
        return log_likelihoods

    def mean(self, values: Array) -> Array:
        """Return the weighted mean, in each row, of a value that each node has."""
        if self.weights is None:
            return np.asarray(values.mean(axis=-1))
        return np.asarray(np.vecdot(values, self.weights))

    def percentiles(self, values: Array, shares: Sequence[float]) -> Array:
        """Return percentiles of a value that each node has. The shares run along the first axis."""
        if self.weights is None:
            return np.asarray(np.quantile(values, shares, axis=-1))
        if values.ndim == 1:
            return weighted_percentiles(values, self.weights, shares)
        percentiles = np.empty((len(shares), len(values)))
        for row, weights in enumerate(self.weights):
            percentiles[:, row] = weighted_percentiles(values[row], weights, shares)
        return percentiles

    def resample(self, count: int, rng: np.random.Generator) -> "Nodes":
        """Return `count` nodes of equal weight from one row, by systematic resampling, shuffled."""
        weights = self.weights
        if weights is None:
            weights = np.full(len(self.shape), 1 / len(self.shape))
        chosen = systematic_sample(weights, count)
        rng.shuffle(chosen)
        return replace(
            self,
            location=self.location[chosen],
            scale=self.scale[chosen],
            shape=self.shape[chosen],
            weights=None,
        )

    def predictive_quantile(self, probability: Reals, quantiles: Array | None = None) -> Array:
        """Return the level in each row whose mean tail probability is `probability`.

        There is one probability, or one for each row. A caller that has the nodes' `quantiles` at
        it saves their cost by giving them. The root lies between the least and the greatest.
        """
        if quantiles is None:
            quantiles = self.quantiles(np.asarray(probability)[..., None])
        # With level = centre + unit * sinh(t), the log-odds fall nearly straight in t. The centre
        # is the median, because a few nodes with heavy tails can carry the mean far off.
        centre = self.percentiles(quantiles, [0.5])[0]
        unit = self.mean(self.scale) * (1 if self.upper else -1)
        target = special.logit(probability)

        def excess_log_odds(t: Array) -> Array:
            level = np.asarray(centre + unit * np.sinh(t))
            mean_probability = self.mean(self.tail_probabilities(level[..., None]))
            # The weights may sum to a little over 1, by rounding.
            return np.asarray(special.logit(np.minimum(mean_probability, 1)) - target)

        at_least = np.arcsinh((quantiles.min(axis=-1) - centre) / unit)
        at_greatest = np.arcsinh((quantiles.max(axis=-1) - centre) / unit)
        low = np.minimum(at_least, at_greatest)
        high = np.maximum(at_least, at_greatest)
        root = falling_root(excess_log_odds, np.zeros_like(low), low, high, _LOG_ODDS_TOLERANCE)
        return np.asarray(centre + unit * np.sinh(root))
