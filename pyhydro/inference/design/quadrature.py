"""The posterior of a distribution as weighted nodes, with no random number.

At a shape k, `quadrature.f90` lays a slice of nodes over the location m and the scale s. Their
masses add up to the marginal likelihood

    M(k) = integral of L(m, s, k) dm ds / s.

The posterior of the shape is proportional to M(k) p(k), for its prior p. This module finds the
range of shapes in which that product is not negligible, and lays slices there by the midpoint rule.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.blocks import blocks
from pyhydro.base.errors import FitError
from pyhydro.base.native import FAMILY, posterior
from pyhydro.inference.design.points import Nodes
from pyhydro.inference.design.shapes import ShapeMapping, log_prior
from pyhydro.inference.model import LOCATION, Problem
from pyhydro.inference.sample import Sample
from pyhydro.priors import Prior

NO_POSTERIOR = (
    "the record and the prior leave this distribution no posterior; try another distribution or "
    "prior"
)

#: The marginal likelihood is computed on a coarse grid of shapes, and interpolated on a fine one.
_COARSE_POINTS = 17
_FINE_POINTS = 2001
_FINE_PER_COARSE = _FINE_POINTS // (_COARSE_POINTS - 1)
_MOST_ZOOMS = 24
#: The shapes kept are those whose log-density is within this of the highest.
_NEGLIGIBLE_DROP = 11.5
#: The largest second difference of a log-density that a parabola is trusted with.
_LARGEST_CURVATURE = 16.0
#: An interpolated peak is trusted if the second highest coarse point is within this of the highest.
_RESOLVED_DROP = 8
#: This far below its peak, a log-density is cut off so that it can be interpolated.
_DEEPEST_DROP = 1e6

_SLICES = 28
#: Their number is multiplied by each of these in turn, until no slice has so many times the mean
#: weight of the first set. A normal posterior gives none so much, but a narrow peak does.
_REFINEMENTS = 1, 4, 16
_HEAVIEST_SLICE = 5.6
#: A node with less than this share of the heaviest one's weight is left out.
_LIGHTEST_NODE = 1e-9

#: A sample that costs as much as so many exact values has a nearly normal posterior, and gets half
#: the slices and a smaller rule. An interval costs as much as several exact values.
_LARGE_SAMPLE = 5000
_INTERVAL_COST = 8
#: The search for a slice's mode costs about as much as so many nodes, and so many terms of a
#: likelihood count as one value in a block of work.
_MODE_COST = 30
_TERMS_PER_VALUE = 16


class _RuleSize(NamedTuple):
    """The size of a trapezoidal rule in t, whose nodes lie at _STRETCH * sinh(t) deviations."""

    nodes_each_side: int
    largest_t: float


_USUAL_RULE = _RuleSize(7, 2.03)
_SMALL_RULE = _RuleSize(4, 1.52)
_STRETCH = 2.5
#: With the location held one coordinate is left, and it gets so many times the nodes.
_DENSER_IN_ONE_DIMENSION = 7
#: From one slice to the next, the two rules shift by these fractions of a step. They are 1 / g and
#: 1 / g^2 for the plastic number g, whose multiples cover a square evenly.
_LOW_SHIFT = 0.7548776662
_HIGH_SHIFT = 0.5698402910


@cache
def _rule(nodes_each_side: int, largest_t: float, shift: float, count: int) -> tuple[Array, Array]:
    """Return the nodes and log-weights of a rule that widens outwards, for each of `count` slices.

    Each slice is a column. It is shifted by its own fraction of a step, so that together they
    cover the plane evenly.
    """
    shifts = (shift * np.arange(count) + 0.5) % 1 - 0.5
    step = largest_t / nodes_each_side if nodes_each_side else 0.0
    t = (np.arange(-nodes_each_side, nodes_each_side + 1)[:, None] + shifts) * step
    return _STRETCH * np.sinh(t), np.log(np.cosh(t))


def _part_ties(values: Array) -> Array:
    """Return sorted values, with those that tie for the smallest spread over half the next gap.

    On the bound of a J-shaped distribution they would have an infinite density. The array is
    changed in place.
    """
    tied = int(np.searchsorted(values, values[0], "right"))
    if 1 < tied < len(values):
        values[:tied] += (values[tied] - values[0]) * np.arange(tied) / (2 * tied)
    return values


def in_upper_tail(problem: Problem, sample: Sample) -> bool:
    """Return whether the sample's extremes lie in the upper tail of the problem's family."""
    return (sample.extreme == "high") == (problem.sense > 0)


class SampleLikelihood:
    """The likelihood of one sample, to be integrated over location and scale at any shape.

    The Fortran takes the sample in units that put a low anchor at 0 and a high one at 1. An anchor
    is a held location, or else the sample's extreme on that side.
    """

    def __init__(self, problem: Problem, sample: Sample, logarithmic: bool) -> None:
        self._family = problem.family
        self._upper = in_upper_tail(problem, sample)
        values = sample.exact
        intervals = sample.intervals
        if logarithmic:
            values = np.log(values)
            intervals = np.log(np.maximum(intervals, 0.0))
        values = np.sort(problem.sense * values)
        intervals = np.sort(problem.sense * intervals, axis=1)
        #: The work of one evaluation, in exact values.
        self.cost = len(values) + _INTERVAL_COST * len(intervals)

        low_anchor = np.concatenate([values, intervals[:, 1]]).min()
        high_anchor = np.concatenate([values, intervals[:, 0]]).max()
        anchors = np.array([low_anchor, high_anchor])
        self._held = np.zeros(2, dtype=bool)
        if problem.held[LOCATION]:
            location = problem.sense * problem.given[LOCATION]
            side = int(location >= high_anchor)
            self._held[side] = True
            anchors[side] = location
        self._origin = anchors[0]
        self._unit = anchors[1] - anchors[0]

        may_be_j_shaped = not self._upper or problem.family in (FAMILY.pearson, FAMILY.pareto)
        if values.size and may_be_j_shaped:
            values = _part_ties(values)
            values = -_part_ties(-values[::-1])[::-1]
        extremes = values[[0, -1]] if values.size else np.nan
        is_exact = ~self._held & (anchors == extremes)
        inner_values = values[int(is_exact[0]) : len(values) - int(is_exact[1])]

        # The binding takes no empty array, so it gets a spare value, and an interval of no weight.
        inner_values = np.append(inner_values, 0.0)
        weights = sample.fitted_weights
        if not weights.size:
            intervals = np.ones((1, 2))
            weights = np.zeros(1)
        self._kernel_arguments = (
            problem.family,
            problem.bounded,
            self._held,
            is_exact,
            (inner_values - self._origin) / self._unit,
            (intervals.T - self._origin) / self._unit,
            weights,
        )

    def _slices(self, shapes: Array, low_rule: Array, high_rule: Array) -> list[Array]:
        """Return the nodes' log-masses, locations and scales, by high node, low node and shape."""
        evaluations = len(low_rule) * len(high_rule) + _MODE_COST
        parts = [
            posterior.slices(
                *self._kernel_arguments, shapes[block], low_rule[:, block], high_rule[:, block]
            )
            for block in blocks(len(shapes), self.cost * evaluations // _TERMS_PER_VALUE)
        ]
        return [np.concatenate(column, axis=-1) for column in zip(*parts, strict=True)]

    def log_marginal(self, shapes: Array) -> Array:
        """Return the log marginal likelihood at each working shape, by Laplace's approximation."""
        at_mode = np.zeros((1, len(shapes)))
        log_mass, _, _ = self._slices(shapes, at_mode, at_mode)
        return log_mass.ravel()

    def nodes(self, shapes: Array, log_priors: Array) -> Nodes:
        """Return the posterior as a slice of nodes at each working shape, given its log-prior."""
        each_side, largest_t = _USUAL_RULE if self.cost < _LARGE_SAMPLE else _SMALL_RULE
        if self._held.any():
            each_side *= _DENSER_IN_ONE_DIMENSION
        low_count, high_count = np.where(self._held, 0, each_side).tolist()
        low_rule, low_log_weights = _rule(low_count, largest_t, _LOW_SHIFT, len(shapes))
        high_rule, high_log_weights = _rule(high_count, largest_t, _HIGH_SHIFT, len(shapes))
        log_mass, location, scale = self._slices(shapes, low_rule, high_rule)
        log_mass = (log_mass + high_log_weights[:, None] + low_log_weights + log_priors).T
        if not np.isfinite(log_mass.max()):
            raise FitError(NO_POSTERIOR)
        weights = np.exp(log_mass - log_mass.max())
        kept = weights > _LIGHTEST_NODE
        return Nodes(
            location=self._origin + self._unit * location.T[kept],
            scale=self._unit * scale.T[kept],
            shape=np.broadcast_to(shapes[:, None, None], kept.shape)[kept],
            weights=weights[kept] / weights[kept].sum(),
            family=self._family,
            upper=self._upper,
        )


def interpolate_log_density(coarse: Array, log_densities: Array, fine: Array) -> Array:
    """Return a log-density at the `fine` points, by parabolas through a `coarse`, even grid."""
    log_densities = np.maximum(log_densities, log_densities.max() - _DEEPEST_DROP)
    position: Array = (fine - coarse[0]) / (coarse[1] - coarse[0])
    nearest = np.clip(np.rint(position).astype(int), 1, len(coarse) - 2)
    offset = position - nearest
    before = log_densities[nearest - 1]
    here = log_densities[nearest]
    after = log_densities[nearest + 1]
    curvature = after + before - 2 * here
    parabola = here + offset * ((after - before) / 2 + offset * curvature / 2)
    # Beside a cliff a parabola overshoots.
    steep = np.abs(curvature) > _LARGEST_CURVATURE
    return np.asarray(np.where(steep, np.interp(fine, coarse, log_densities), parabola))


class _ShapeRange(NamedTuple):
    """The reference shapes that hold nearly all of the posterior, and what their search saw."""

    lowest: float
    highest: float
    likeliest_shape: float
    conflict: float


def _widen_to_cliffs(first: int, last: int, log_marginal: Array) -> tuple[int, int]:
    """Return the ends of a range of fine points, moved out to a coarse point beside any cliff.

    The brink of a cliff, and perhaps the peak, may lie anywhere between its two coarse points.
    """
    step = _FINE_PER_COARSE
    is_cliff = ~(np.abs(np.diff(log_marginal)) < _NEGLIGIBLE_DROP)
    if first > 0 and is_cliff[(first - 1) // step]:
        first = (first - 1) // step * step
    if last < _FINE_POINTS - 1 and is_cliff[last // step]:
        last = (last // step + 1) * step
    return first, last


def _find_shape_range(
    likelihood: SampleLikelihood, mapping: ShapeMapping, prior: Prior
) -> _ShapeRange:
    """Return the shapes that matter, by zooming in until they fill a quarter of the grid."""
    low, high = mapping.span
    likelihood_peak = -np.inf
    prior_peak = -np.inf
    likeliest_shape = np.nan
    for _ in range(_MOST_ZOOMS):
        coarse = np.linspace(low, high, _COARSE_POINTS)
        fine = np.linspace(low, high, _FINE_POINTS)
        log_marginal = likelihood.log_marginal(mapping.to_working(coarse))
        log_priors = log_prior(prior, fine)
        if not (np.isfinite(log_marginal.max()) and np.isfinite(log_priors.max())):
            raise FitError(NO_POSTERIOR)
        log_likelihoods = interpolate_log_density(coarse, log_marginal, fine)
        prior_peak = max(prior_peak, log_priors.max())
        if log_marginal.max() > likelihood_peak:
            likelihood_peak = log_marginal.max()
            likeliest_shape = fine[log_likelihoods.argmax()]
            if np.sort(log_marginal)[-2] > likelihood_peak - _RESOLVED_DROP:
                likelihood_peak = log_likelihoods.max()
        log_posterior = log_likelihoods + log_priors
        kept = np.flatnonzero(log_posterior > log_posterior.max() - _NEGLIGIBLE_DROP)
        first = int(kept[0])
        last = int(kept[-1])
        if last - first > _FINE_POINTS // 4:
            break
        # Between coarse points the peak is only guessed, so the next grid takes in two more of
        # them on each side.
        margin = 2 * _FINE_PER_COARSE
        low = fine[max(first - margin, 0)]
        high = fine[min(last + margin, _FINE_POINTS - 1)]
    first, last = _widen_to_cliffs(first, last, log_marginal)
    conflict = 2 * (likelihood_peak + prior_peak - log_posterior.max())
    return _ShapeRange(fine[first], fine[last], float(likeliest_shape), float(conflict))


class Quadrature(NamedTuple):
    """A posterior, and how well its record agrees with its prior."""

    nodes: Nodes
    #: The reference shape that the record alone prefers.
    likeliest_shape: float
    #: Twice the log-density lost by reconciling record and prior: a squared normal score.
    conflict: float


def integrate(likelihood: SampleLikelihood, mapping: ShapeMapping, prior: Prior) -> Quadrature:
    """Return the posterior of all three parameters, under a prior for the reference shape."""
    lowest, highest, likeliest_shape, conflict = _find_shape_range(likelihood, mapping, prior)
    fewest_slices = _SLICES if likelihood.cost < _LARGE_SAMPLE else _SLICES // 2
    for refinement in _REFINEMENTS:
        count = fewest_slices * refinement
        midpoints = (np.arange(count) + 0.5) / count
        references = lowest + (highest - lowest) * midpoints
        nodes = likelihood.nodes(mapping.to_working(references), log_prior(prior, references))
        _, slice_numbers = np.unique(nodes.shape, return_inverse=True)
        slice_weights = np.bincount(slice_numbers, nodes.weights)
        if slice_weights.max() < _HEAVIEST_SLICE / fewest_slices:
            break
    return Quadrature(nodes, likeliest_shape, conflict)
