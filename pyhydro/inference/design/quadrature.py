"""The posterior of a distribution as weighted nodes, with no random number: see quadrature.f90."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.blocks import blocks
from pyhydro.base.errors import FitError
from pyhydro.base.native import FAMILY, posterior
from pyhydro.inference.design.points import Nodes
from pyhydro.inference.design.shapes import Carrier
from pyhydro.inference.model import LOCATION, Problem
from pyhydro.inference.sample import Sample

_SHAPES = 28
_SCOUTS = 17
_FINE = 2001
#: The shapes kept are those whose log-density is within this of the highest.
_DROP = 11.5
#: The largest second difference of a log-density that a parabola is trusted with.
_SMOOTH = 16.0
NO_POSTERIOR = (
    "the record and the prior leave this distribution no posterior; try another distribution or "
    "prior"
)


@cache
def _rule(half: int, reach: float, shift: float, count: int) -> tuple[Array, Array]:
    """For `count` slices, trapezoids that widen outwards, and their log-weights. Each slice is
    shifted by its own fraction of a step, so that together they cover the plane evenly."""
    shifts = (shift * np.arange(count) + 0.5) % 1 - 0.5
    t = (np.arange(-half, half + 1)[:, None] + shifts) * (reach / half if half else 0.0)
    return 2.5 * np.sinh(t), np.log(np.cosh(t))


def _part_ties(x: Array) -> Array:
    """Values tied with the smallest are spread over half the gap to the next. On the bound of a
    J-shaped distribution they would have an infinite density."""
    tied = int(np.searchsorted(x, x[0], "right"))
    if 1 < tied < len(x):
        x[:tied] += (x[tied] - x[0]) * np.arange(tied) / (2 * tied)
    return x


def in_upper_tail(problem: Problem, sample: Sample) -> bool:
    """Return whether the sample's extremes lie in the upper tail of the problem's family."""
    return (sample.extreme == "high") == (problem.sense > 0)


class Surface:
    """The likelihood of one sample, integrated over location and scale at any shape."""

    def __init__(self, problem: Problem, sample: Sample, logarithmic: bool) -> None:
        x = sample.exact
        intervals = sample.intervals
        if logarithmic:
            x = np.log(x)
            intervals = np.log(np.maximum(intervals, 0.0))
        x = np.sort(problem.sense * x)
        intervals = np.sort(problem.sense * intervals, axis=1)
        ends = np.array(
            [
                np.concatenate([x, intervals[:, 1]]).min(),
                np.concatenate([x, intervals[:, 0]]).max(),
            ]
        )
        held = np.zeros(2, dtype=bool)
        if problem.held[LOCATION]:
            location = problem.sense * problem.given[LOCATION]
            held[side := int(location >= ends[1])] = True
            ends[side] = location
        self._family = problem.family
        self._upper = in_upper_tail(problem, sample)
        if x.size and (not self._upper or problem.family in (FAMILY.pearson, FAMILY.pareto)):
            x = -_part_ties(-_part_ties(x)[::-1])[::-1]
        exact = ~held & (ends == (x[[0, -1]] if x.size else np.nan))
        self.origin = ends[0]
        self.unit = ends[1] - ends[0]
        self.size = len(x) + 8 * len(intervals)
        inner = np.append(x[int(exact[0]) : len(x) - int(exact[1])], 0.0)
        weights = sample.fitted_weights
        if not weights.size:
            intervals = np.ones((1, 2))
            weights = np.zeros(1)
        data = (inner - self.origin) / self.unit, (intervals.T - self.origin) / self.unit, weights
        self._held = held
        self._problem = (problem.family, problem.bounded, held, exact, *data)

    def _slices(self, shapes: Array, low: Array, high: Array) -> list[Array]:
        parts = [
            posterior.slices(*self._problem, shapes[block], low[:, block], high[:, block])
            for block in blocks(len(shapes), self.size * (len(low) * len(high) + 30) // 16)
        ]
        return [np.concatenate(column, axis=-1) for column in zip(*parts, strict=True)]

    def marginal(self, shapes: Array) -> Array:
        """Its logarithm, by Laplace's approximation."""
        return self._slices(shapes, *np.zeros((2, 1, len(shapes))))[0].ravel()

    def nodes(self, shapes: Array, log_weights: Array) -> Nodes:
        half, reach = (7, 2.03) if self.size < 5000 else (4, 1.52)
        halves = np.where(self._held, 0, half * (7 if self._held.any() else 1)).tolist()
        low, low_widths = _rule(halves[0], reach, 0.7548776662, len(shapes))
        high, high_widths = _rule(halves[1], reach, 0.5698402910, len(shapes))
        log_mass, location, scale = self._slices(shapes, low, high)
        log_mass = (log_mass + high_widths[:, None] + low_widths + log_weights).T
        if not np.isfinite(log_mass.max()):
            raise FitError(NO_POSTERIOR)
        weights = np.exp(log_mass - log_mass.max())
        kept = weights > 1e-9
        return Nodes(
            self.origin + self.unit * location.T[kept],
            self.unit * scale.T[kept],
            np.broadcast_to(shapes[:, None, None], kept.shape)[kept],
            weights[kept] / weights[kept].sum(),
            self._family,
            self._upper,
        )


def refined(coarse: Array, values: Array, fine: Array) -> Array:
    """A smooth log-density between equally spaced nodes, by the nearest parabola."""
    values = np.maximum(values, values.max() - 1e6)
    place: Array = (fine - coarse[0]) / (coarse[1] - coarse[0])
    i = np.clip(np.rint(place).astype(int), 1, len(coarse) - 2)
    t = place - i
    (before, here, after) = (values[i + step] for step in (-1, 0, 1))
    parabola = here + t * ((after - before) / 2 + t * (after + before - 2 * here) / 2)
    # Beside a cliff a parabola overshoots.
    steep = np.abs(after + before - 2 * here) > _SMOOTH
    return np.asarray(np.where(steep, np.interp(fine, coarse, values), parabola))


class Integrated(NamedTuple):
    nodes: Nodes
    #: The reference shape that the record alone prefers.
    preferred: float
    #: Twice the log-density lost by reconciling record and prior: a squared normal score.
    conflict: float


def integrate(surface: Surface, carrier: Carrier, prior: Callable[[Array], Array]) -> Integrated:
    """Closes in on the reference shapes that matter, and lays the nodes there."""
    low, high = carrier.span
    best = -np.inf
    preferred = np.nan
    top = -np.inf
    for _ in range(24):
        coarse = np.linspace(low, high, _SCOUTS)
        fine = np.linspace(low, high, _FINE)
        marginal = surface.marginal(carrier.working(coarse))
        if not np.isfinite(marginal.max()):
            raise FitError(NO_POSTERIOR)
        likelihood = refined(coarse, marginal, fine)
        belief = prior(fine)
        if not np.isfinite(belief.max()):
            raise FitError(NO_POSTERIOR)
        top = max(top, belief.max())
        if marginal.max() > best:
            best = marginal.max()
            preferred = fine[likelihood.argmax()]
            if np.sort(marginal)[-2] > best - 8:
                best = likelihood.max()
        joint = likelihood + belief
        first, last = np.flatnonzero(joint > joint.max() - _DROP)[[0, -1]]
        if last - first > _FINE // 4:
            break
        # Between scouts the peak is only guessed, so the next round takes in two more on each side.
        margin = 2 * _FINE // (_SCOUTS - 1)
        low = fine[max(first - margin, 0)]
        high = fine[min(last + margin, _FINE - 1)]
    # The brink of a cliff, and perhaps the peak, may lie anywhere between its two scouts.
    step = _FINE // (_SCOUTS - 1)
    cliffs = ~(np.abs(np.diff(marginal)) < _DROP)
    if first and cliffs[(first - 1) // step]:
        first = (first - 1) // step * step
    if last < _FINE - 1 and cliffs[last // step]:
        last = (last // step + 1) * step
    count = _SHAPES if surface.size < 5000 else _SHAPES // 2
    for finer in (1, 4, 16):
        places = (np.arange(count * finer) + 0.5) / (count * finer)
        references = fine[first] + (fine[last] - fine[first]) * places
        nodes = surface.nodes(carrier.working(references), prior(references))
        # A normal law gives no slice more than this. A narrow peak with a long tail needs more.
        slices = np.unique(nodes.shape, return_inverse=True)[1]
        if np.bincount(slices, nodes.weights).max() < 5.6 / count:
            break
    return Integrated(nodes, float(preferred), float(2 * (best + top - joint.max())))
