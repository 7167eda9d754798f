"""What one site's own floods say of its three parameters, given a normal prior for them."""

from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers
from pyhydro.base.errors import FitError
from pyhydro.base.native import FAMILY
from pyhydro.distributions.gev import GEV
from pyhydro.inference.design.points import Nodes, normal_points, standard_quantiles

POINTS = 1024
_WIDEST_SHAPE = 0.95
#: A prior that says little, for a gauge alone: the logarithm of the median is about its own.
_BROAD_MEANS = (0.0, -0.9, -0.1)
_BROAD_DEVIATIONS = (3.0, 1.5, 0.25)
#: Of the Student residual of a year's score, which keeps one odd year from ruling.
_DEGREES = 8
#: A proposal is this much wider than the posterior, and is settled when this share is of use.
_WIDER = 1.25
_ENOUGH = 0.35
_MOST_ROUNDS = 25
INDEPENDENT = np.eye(3)


class Floods(NamedTuple):
    years: Integers
    values: Array


class Normals(NamedTuple):
    """The three parameters run along the last axis."""

    means: Array
    variances: Array


class Weather(NamedTuple):
    """For each of a site's years, the normal score that its neighbours expect, and its variance."""

    means: Array
    variances: Array


class Posterior(NamedTuple):
    #: Parameters by points.
    points: Array
    weights: Array

    @property
    def normals(self) -> Normals:
        means = self.points @ self.weights
        return Normals(means, (self.points - means[:, None]) ** 2 @ self.weights)


def gev_nodes(parameters: Array, weights: Array | None = None) -> Nodes:
    """The three parameters run along the first axis."""
    median = np.exp(parameters[0])
    scale = median * np.exp(parameters[1])
    shape = np.clip(parameters[2], -_WIDEST_SHAPE, _WIDEST_SHAPE)
    return Nodes(
        median - scale * standard_quantiles(FAMILY.gev, True, 0.5, shape), scale, shape, weights
    )


@np.errstate(all="ignore")
def _log_likelihood(points: Array, values: Array, weather: Weather | None) -> Array:
    nodes = gev_nodes(points)
    total = nodes.log_likelihoods(values)
    if weather is not None:
        known = weather.variances < 1
        standard = (values[known, None] - nodes.location) / nodes.scale
        scores = np.clip(special.ndtri(GEV.probability(standard, False, nodes.shape)), -6, 6)
        squares = (scores - weather.means[known, None]) ** 2 / weather.variances[known, None]
        logs = scores**2 / 2 - (_DEGREES + 1) / 2 * np.log1p(squares / (_DEGREES - 2))
        total += logs.sum(axis=0)
    return np.where(np.isnan(total), -np.inf, total)


def _weights(logs: Array, least_share: float) -> tuple[Array, float]:
    """Flattened until so large a share of the points is of use; and the share before that."""
    logs = logs - logs.max()
    shares = []
    for power in 0.5 ** np.arange(30):
        weights = np.exp(power * logs)
        weights /= weights.sum()
        shares.append(1 / (weights @ weights) / len(weights))
        if shares[-1] >= least_share:
            break
    return weights, shares[0]


def posterior(
    values: Array,
    prior: Normals,
    start: Normals,
    seed: int,
    weather: Weather | None = None,
    coupling: Array = INDEPENDENT,
) -> Posterior:
    """By importance sampling, from a normal proposal that moves towards the posterior.

    `coupling` is the Cholesky factor of the prior's correlation.
    """
    whitening = np.linalg.inv(coupling) / np.sqrt(prior.variances)
    scores = normal_points(3, POINTS, seed)
    centre = start.means
    root = np.diag(np.sqrt(start.variances))
    for _ in range(_MOST_ROUNDS):
        points = centre[:, None] + _WIDER * root @ scores
        penalty = ((whitening @ (points - prior.means[:, None])) ** 2).sum(axis=0)
        logs = _log_likelihood(points, values, weather) + ((scores**2).sum(axis=0) - penalty) / 2
        if np.count_nonzero(np.isfinite(logs)) < 20:
            # A wider scale, and a shape nearer zero, give every flood a density.
            centre = centre * [1, 1, 0.5] + [0, 0.5, 0]
            continue
        weights, share = _weights(logs, 0.02)
        centre = points @ weights
        covariance = (points - centre[:, None]) * weights @ (points - centre[:, None]).T
        if share > _ENOUGH:
            break
        root = np.linalg.cholesky(covariance + 0.02 * root @ root.T)
    else:
        if np.count_nonzero(np.isfinite(logs)) < 20 or share < 0.02:
            raise FitError("no GEV describes its floods; look for a wrong value")
    return Posterior(points, weights)


def rough(values: Array) -> Normals:
    """From the quartiles, with about the errors that so many years leave."""
    low, median, high = np.quantile(values, [0.25, 0.5, 0.75])
    ratio = max((high - low) / 1.6, 0.3 * values.std()) / median
    variances = np.array([1.5 * min(ratio, 1) ** 2, 1.0, 0.6]) / len(values)
    return Normals(np.array([np.log(median), np.log(ratio), -0.1]), variances)


def alone(values: Array, seed: int) -> Posterior:
    start = rough(values)
    means = np.array([start.means[0], 0, 0]) + _BROAD_MEANS
    return posterior(values, Normals(means, np.square(_BROAD_DEVIATIONS)), start, seed)


def evidence(found: Posterior) -> Normals:
    """With the shape's prior divided out again, so that a network does not count it at every
    gauge."""
    means, variances = found.normals
    prior = _BROAD_DEVIATIONS[2] ** 2
    kept = min(variances[2], 0.9 * prior)
    variances[2] = 1 / (1 / kept - 1 / prior)
    means[2] = variances[2] * (means[2] / kept - _BROAD_MEANS[2] / prior)
    return Normals(means, variances)
