"""The posterior of one site's GEV, from its own floods and a normal prior.

The three parameters are nearly uncorrelated, and only the first has a unit:

    theta = (log(median), log(scale / median), shape).

With f and F the GEV's density and distribution function, a flood x has the likelihood f(x). Where
the neighbours expect that year's normal score z = inv(Phi)(F(x)) to have a mean m and a variance v,
it has instead

    f(x) t(z; m, v) / phi(z),

in which t is Student's density with that mean and variance, and phi is the standard normal one. So
low floods in years that were dry all around do not make a site's median low. Where many of the
least floods tie, as under the base of a gauge, each has the likelihood F(b) at a b above them.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers
from pyhydro.base.errors import FitError
from pyhydro.base.native import posterior as kernels
from pyhydro.inference.design.points import Nodes, normal_points
from pyhydro.inference.design.ties import censoring_bound

#: The place of each parameter in theta.
LOG_MEDIAN = 0
LOG_RATIO = 1
SHAPE = 2
#: By default, so many weighted points stand for a posterior.
POINTS = 1024
#: They fall into so many batches, each evenly spread, whose differences show their error.
_BATCHES = 8
#: The first proposal only shows where the posterior lies, for which so many are enough.
_PILOT_POINTS = 128
_GUMBEL_MEDIAN = -np.log(np.log(2))
_WIDEST_SHAPE = 0.95
_UNCORRELATED = np.eye(3)

#: A prior that says little, for a gauge alone. It centres the log median on the sample's.
_VAGUE_LOG_RATIO = -0.9
_USUAL_SHAPE = -0.1
_VAGUE_VARIANCES = np.square([3.0, 1.5, 0.25])
#: A gauge's variance of the shape counts as at most this share of the prior's, so that some
#: precision is left when the prior is divided out.
_LARGEST_VARIANCE_SHARE = 0.9

#: Of Student's distribution of a year's score. Its heavy tails keep one odd year from ruling.
_DEGREES_OF_FREEDOM = 8
#: The normal scores, from -6 to 6, of Gumbel variates at even steps over their span.
_VARIATE_SPAN = -np.log(-special.log_ndtr([-6.0, 6.0]))
_SCORE_TABLE = special.ndtri_exp(-np.exp(-np.linspace(_VARIATE_SPAN[0], _VARIATE_SPAN[1], 2048)))

#: A proposal's standard deviations are so many times the posterior's. Its scores z are stretched
#: to sinh(a z) / a, with this a, so that no point far out in a skewed posterior has a great weight.
_PROPOSAL_INFLATION = 1.15
_TAIL_STRETCH = 0.5
#: The effective sample size, as a share of the points, at which the proposal is good enough; and
#: that below which the weights are tempered.
_GOOD_EFFICIENCY = 0.35
_LEAST_EFFICIENCY = 0.02
#: Each proposal keeps this share of the last one's covariance, so that it cannot collapse.
_KEPT_COVARIANCE = 0.02
#: A proposal needs so many points at which every flood has a density.
_FEWEST_SUPPORTED = 20
#: Two are usual. A wild value sets the first one far off, and may need dozens.
_MOST_PROPOSALS = 100
_MOST_TEMPERINGS = 30

#: A Gumbel distribution's interquartile range is about so many scales.
_QUARTILE_RANGE = 1.6
#: A first guess of the scale is at least so many standard deviations, in case the quartiles tie.
_LEAST_SCALE = 0.3
#: Roughly, n times the sampling variances of the median in scales, of the log scale and the shape.
_UNIT_VARIANCES = 1.5, 1.0, 0.6


class Floods(NamedTuple):
    """A site's annual maxima, with the year of each."""

    years: Integers
    values: Array


class Normals(NamedTuple):
    """Normal distributions of the three parameters, which run along the last axis."""

    means: Array
    variances: Array

    def take(self, rows: Integers | slice) -> "Normals":
        """Return the distributions of the sites in these rows."""
        return Normals(self.means[rows], self.variances[rows])


class ConditionalScores(NamedTuple):
    """The distribution of a site's normal score in each of its years, given its neighbours' scores.

    The variance is 1 in a year of which they say nothing.
    """

    means: Array
    variances: Array


class Posterior(NamedTuple):
    """A site's posterior, as weighted points."""

    #: Parameters by points.
    points: Array
    weights: Array

    @property
    def normals(self) -> Normals:
        """The mean and the variance of each parameter."""
        means = self.points @ self.weights
        return Normals(means, (self.points - means[:, None]) ** 2 @ self.weights)


def standard_points(seed: int, count: int) -> Array:
    """Return quasi-random normal points: three rows for theta, and three for a period's error."""
    return normal_points(6, count, seed)


def batches_of_points(count: int) -> Integers:
    """Return the number of each standard point's batch, which has its mirror image too."""
    return np.tile(np.repeat(np.arange(_BATCHES), count // (2 * _BATCHES)), 2)


def gev_nodes(parameters: Array, weights: Array | None = None) -> Nodes:
    """Return the GEV at each value of theta, whose three parameters run along the first axis."""
    median = np.exp(parameters[LOG_MEDIAN])
    scale = median * np.exp(parameters[LOG_RATIO])
    shape = np.clip(parameters[SHAPE], -_WIDEST_SHAPE, _WIDEST_SHAPE)
    # The standard GEV's median is (1 - log(2)^k) / k, written so that the shape may be zero.
    location = median - scale * _GUMBEL_MEDIAN * special.exprel(-_GUMBEL_MEDIAN * shape)
    return Nodes(location, scale, shape, weights)


def _log_copula(nodes: Nodes, values: Array, conditional: ConditionalScores) -> Array:
    """Return the sum over the years of log(t(z; m, v) / phi(z)) at each node, up to a constant."""
    informed = conditional.variances < 1
    if not informed.any():
        return np.zeros(len(nodes.shape))
    log_copulas: Array = kernels.node_log_copulas(
        values[informed],
        conditional.means[informed],
        conditional.variances[informed],
        _DEGREES_OF_FREEDOM,
        _VARIATE_SPAN,
        _SCORE_TABLE,
        nodes.location,
        nodes.scale,
        nodes.shape,
    )
    return log_copulas


@np.errstate(all="ignore")
def _log_likelihoods(
    points: Array, values: Array, conditional: ConditionalScores | None, bound: float | None = None
) -> Array:
    """Return the floods' log-likelihood at each point, or minus infinity where they have none.

    Floods under a `bound` are known only to lie there.
    """
    nodes = gev_nodes(points)
    if bound is None:
        log_likelihoods = nodes.log_likelihoods(values)
    else:
        is_exact = values > bound
        log_likelihoods = nodes.log_likelihoods(values[is_exact])
        log_likelihoods += np.count_nonzero(~is_exact) * np.log1p(-nodes.tail_probabilities(bound))
        if conditional is not None:
            conditional = conditional._replace(
                variances=np.where(is_exact, conditional.variances, 1.0)
            )
    if conditional is not None:
        log_likelihoods += _log_copula(nodes, values, conditional)
    return np.where(np.isnan(log_likelihoods), -np.inf, log_likelihoods)


def _tempered_weights(log_weights: Array) -> tuple[Array, float]:
    """Return weights that sum to 1, and their efficiency before any tempering.

    Weights that rest on too few points are tempered, by taking square roots until they do not.
    """
    log_weights = log_weights - log_weights.max()
    efficiencies = []
    for power in 0.5 ** np.arange(_MOST_TEMPERINGS):
        weights = np.exp(power * log_weights)
        weights /= weights.sum()
        efficiencies.append(1 / (weights @ weights) / len(weights))
        if efficiencies[-1] >= _LEAST_EFFICIENCY:
            break
    return weights, efficiencies[0]


@lru_cache(maxsize=4)
def _proposal_scores(seed: int, count: int | None) -> tuple[Array, Array]:
    """Return the stretched scores of a proposal, or with no `count` of the pilot.

    The second array has their log-densities, up to a constant.
    """
    if count is None:
        scores = normal_points(3, _PILOT_POINTS, seed)
    else:
        scores = standard_points(seed, count)[:3]
    log_densities = -(scores**2 / 2 + np.log(np.cosh(_TAIL_STRETCH * scores))).sum(axis=0)
    return np.sinh(_TAIL_STRETCH * scores) / _TAIL_STRETCH, log_densities


def posterior(
    values: Array,
    prior: Normals,
    start: Normals,
    seed: int,
    conditional: ConditionalScores | None = None,
    correlation_root: Array = _UNCORRELATED,
    count: int = POINTS,
) -> Posterior:
    """Return the posterior of a site with these floods, as `count` importance-sampled points.

    The proposal begins at `start`, and moves towards the posterior. `correlation_root` is
    the Cholesky factor of the correlation of the parameters in the prior.
    """
    whitening = np.linalg.inv(correlation_root) / np.sqrt(prior.variances)
    bound = censoring_bound(np.sort(values))
    centre = start.means
    covariance_root = np.diag(np.sqrt(start.variances))
    for proposal in range(_MOST_PROPOSALS):
        is_pilot = proposal == 0
        scores, log_proposal = _proposal_scores(seed, None if is_pilot else count)
        points = centre[:, None] + _PROPOSAL_INFLATION * covariance_root @ scores
        log_prior = -((whitening @ (points - prior.means[:, None])) ** 2).sum(axis=0) / 2
        log_likelihoods = _log_likelihoods(points, values, conditional, bound)
        log_weights = log_likelihoods + (log_prior - log_proposal)
        if np.count_nonzero(np.isfinite(log_weights)) < _FEWEST_SUPPORTED:
            # A wider scale, and a shape nearer zero, give every flood a density.
            centre = np.array([centre[LOG_MEDIAN], centre[LOG_RATIO] + 0.5, centre[SHAPE] / 2])
            efficiency = 0.0
            continue
        weights, efficiency = _tempered_weights(log_weights)
        if efficiency > _GOOD_EFFICIENCY and not is_pilot:
            break
        centre = points @ weights
        deviations = points - centre[:, None]
        covariance = (deviations * weights) @ deviations.T
        covariance += _KEPT_COVARIANCE * covariance_root @ covariance_root.T
        covariance_root = np.linalg.cholesky(covariance)
    if efficiency < _LEAST_EFFICIENCY:
        raise FitError("no GEV describes its floods; look for a wrong value")
    return Posterior(points, weights)


def initial_guess(values: Array) -> Normals:
    """Return the parameters from the quartiles, with about the variances of so many years."""
    shares = np.linspace(0, 1, len(values))
    lower_quartile, median, upper_quartile = np.interp([0.25, 0.5, 0.75], shares, np.sort(values))
    scale = max((upper_quartile - lower_quartile) / _QUARTILE_RANGE, _LEAST_SCALE * values.std())
    ratio = scale / median
    variances = np.array(_UNIT_VARIANCES)
    variances[LOG_MEDIAN] *= min(ratio, 1) ** 2
    means = np.array([np.log(median), np.log(ratio), _USUAL_SHAPE])
    return Normals(means, variances / len(values))


def at_site_posterior(values: Array, seed: int, count: int = POINTS) -> Posterior:
    """Return the posterior from a gauge's floods alone, under the vague prior."""
    start = initial_guess(values)
    prior_means = np.array([start.means[LOG_MEDIAN], _VAGUE_LOG_RATIO, _USUAL_SHAPE])
    return posterior(values, Normals(prior_means, _VAGUE_VARIANCES), start, seed, count=count)


def _usual_variances(variances: Array, lengths: Sequence[int]) -> Array:
    """Return the power of the length of record that best fits the gauges' sampling variances."""
    log_lengths = np.log(lengths)
    design = np.column_stack([np.ones(len(lengths)), log_lengths - log_lengths.mean()])
    return np.asarray(np.exp(design @ np.linalg.lstsq(design, np.log(variances))[0]))


def at_site_estimates(at_site: Sequence[Normals], lengths: Sequence[int]) -> Normals:
    """Return the gauges' estimates and sampling variances, from their at-site posteriors' moments.

    The prior of the shape is divided out, so that a network does not count it at every gauge.

    A record that by chance has a heavy tail or a wide spread seems to know it better, and would
    weigh more. So the variances of the shape and the ratio are the usual ones for its length.
    """
    means, variances = np.stack(at_site, axis=1)
    variances[:, LOG_RATIO] = _usual_variances(variances[:, LOG_RATIO], lengths)
    prior_variance = _VAGUE_VARIANCES[SHAPE]
    posterior_variances = np.minimum(variances[:, SHAPE], _LARGEST_VARIANCE_SHARE * prior_variance)
    own_variances = 1 / (1 / posterior_variances - 1 / prior_variance)
    variances[:, SHAPE] = _usual_variances(own_variances, lengths)
    shrinkage = prior_variance / (prior_variance + variances[:, SHAPE])
    means[:, SHAPE] = _USUAL_SHAPE + (means[:, SHAPE] - _USUAL_SHAPE) / shrinkage
    return Normals(means, variances)
