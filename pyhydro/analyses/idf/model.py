"""One GEV for every duration, whose location and scale fall as powers of the duration.

The model and its working parameters p are those of `duration_scaling` in the Fortran.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.idf.maxima import RainMaxima
from pyhydro.base.arguments import Array, Mask
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.native import KERNEL, idf
from pyhydro.base.prior import Prior, kind_of, values_of
from pyhydro.base.wording import named, option
from pyhydro.inference.design.points import Nodes, limit_shares, normal_points
from pyhydro.records.durations import HOUR

#: It was measured on Canadian gauges.
USUAL_PRIOR = Prior("normal", (-0.12, 0.07))
WIDEST_SHAPE = 0.9
_SHAPE = 2
_THETA = 3
#: p holds the logarithm of theta and so many minutes.
_OFFSET = 5.0
_LONGEST_THETA = 240.0
_POINTS = 1024
_EULER = 0.5772156649


class _Penalty(NamedTuple):
    mean: float
    precision: float
    #: One storm sets several durations, so the likelihood overstates what it knows by so much.
    weight: float

    @classmethod
    def of(cls, prior: Prior | None, durations: int) -> _Penalty:
        weight = (durations + 1) / 2
        if prior is None or (isinstance(prior, Prior) and kind_of(prior) == "flat"):
            return cls(0.0, 0.0, weight)
        if not isinstance(prior, Prior) or kind_of(prior) != "normal":
            raise DataError(
                f"the {named('prior')} of the shape is normal(mean, sd) or flat(), not "
                f"{prior!r:.60}"
            )
        mean, deviation = values_of(prior)
        if abs(mean) >= WIDEST_SHAPE:
            raise DataError(
                f"the shape lies within {WIDEST_SHAPE} of zero, so its prior's mean cannot be "
                f"{mean:g}"
            )
        return cls(mean, deviation**-2, weight)


def _depth_nodes(points: Array, minutes: Array) -> Nodes:
    """Of the depths. Durations run down, and the points of p across."""
    log_location, log_scale, shape, shifted, eta, scale_eta = points
    minutes = minutes[:, None]
    theta = np.maximum(np.exp(shifted) - _OFFSET, 0)
    ratio = np.log((minutes + theta) / (HOUR + theta))
    hours = minutes / HOUR
    location = hours * np.exp(log_location - eta * ratio)
    return Nodes(location, hours * np.exp(log_scale - scale_eta * ratio), shape)


@dataclass
class Scaling:
    p: Array
    lowest: Array
    highest: Array
    #: Of the intensities, as if all were independent, and without the prior.
    loglik: float
    #: The gradient of each year's log-likelihood, in columns; and minus the Hessian of them all.
    _scores: Array
    _information: Array
    _penalty: _Penalty
    uncertainty: str = "sandwich"

    @property
    def params(self) -> dict[str, float]:
        log_location, log_scale, shape, shifted, eta, scale_eta = self.p.tolist()
        return {
            "location": float(np.exp(log_location)),
            "scale": float(np.exp(log_scale)),
            "shape": shape,
            "theta": 0.0 if shifted == self.lowest[_THETA] else float(np.exp(shifted) - _OFFSET),
            "eta": eta,
            "eta2": scale_eta - eta,
        }

    def _covariance(self, free: Mask) -> Array | None:
        """The sandwich, which allows for the durations of one year going together."""
        _, precision, weight = self._penalty
        prior = np.diag(precision * (np.arange(len(free)) == _SHAPE))
        bread = (self._information + weight * prior)[np.ix_(free, free)]
        if np.linalg.eigvalsh(bread)[0] <= 0:
            return None
        scores = self._scores - self._scores.mean(axis=1, keepdims=True)
        years = scores.shape[1]
        meat = years / (years - free.sum()) * scores @ scores.T + weight**2 * prior
        inverse = np.linalg.inv(bread)
        return np.asarray(inverse @ meat[np.ix_(free, free)] @ inverse)

    @cached_property
    def points(self) -> Array:
        """Parameters by points, which stand for their uncertainty. Those that rest on a limit are
        held there if the likelihood has no peak in them."""
        inside = (self.lowest < self.p) & (self.p < self.highest)
        for free in (self.lowest < self.highest, inside):
            if (covariance := self._covariance(free)) is not None:
                root = np.linalg.cholesky(covariance + 1e-14 * np.eye(len(covariance)))
                points = np.repeat(self.p[:, None], _POINTS, axis=1)
                points[free] += root @ normal_points(KERNEL.scaling_size, _POINTS)[: free.sum()]
                return np.clip(points, self.lowest[:, None], self.highest[:, None])
        raise FitError(
            f"the curves have no confidence limits on these maxima; try {option('model', 'gumbel')}"
        )

    def depths(self, minutes: Array, q: Array) -> Array:
        return _depth_nodes(self.p[:, None], minutes).quantiles(q[:, None])[:, 0]

    def depth_limits(self, minutes: Array, q: Array, level: float) -> Array:
        nodes = _depth_nodes(self.points, minutes)
        return nodes.percentiles(nodes.quantiles(q[:, None]), limit_shares(level))

    def chances(self, minutes: Array, depths: Array) -> Array:
        return _depth_nodes(self.p[:, None], minutes).tail_probabilities(depths[:, None])[:, 0]

    def chance_limits(self, minutes: Array, depths: Array, level: float) -> Array:
        nodes = _depth_nodes(self.points, minutes)
        return nodes.percentiles(nodes.tail_probabilities(depths[:, None]), limit_shares(level))

    def design_depths(self, minutes: Array, q: Array) -> Array:
        return _depth_nodes(self.points, minutes).predictive_quantile(q)


def _start(minutes: Array, intensities: Array, theta: float) -> Array:
    """Lines through the logs of Gumbel's moments. With no shape, every value has a density."""
    known = intensities >= 0
    counts = known.sum(axis=1)
    means = np.where(known, intensities, 0).sum(axis=1) / counts
    squares = np.where(known, intensities - means[:, None], 0) ** 2
    scales = np.sqrt(6 * squares.sum(axis=1) / counts) / np.pi
    scales = np.maximum(scales, 0.05 * means)
    locations = np.maximum(means - _EULER * scales, 0.2 * means)
    ratio = np.log((minutes + theta) / (HOUR + theta))
    slopes, heights = np.polyfit(ratio, np.log([locations, scales]).T, 1, w=np.sqrt(counts))
    return np.array([*heights, 0.0, np.log(theta + _OFFSET), *-slopes])


def _limits(minutes: Array, bounded: bool) -> tuple[Array, Array]:
    """Only short durations can show where the curves bend."""
    longest, steepest = (_LONGEST_THETA, 1.0) if bounded else (np.inf, np.inf)
    if len(minutes) < 4 or minutes[0] > 30:
        longest = 0.0
    lowest = [-np.inf, -np.inf, -WIDEST_SHAPE, np.log(_OFFSET), 0, 0]
    highest = [np.inf, np.inf, WIDEST_SHAPE, np.log(longest + _OFFSET), steepest, steepest]
    return np.array(lowest), np.array(highest)


def fit_scaling(maxima: RainMaxima, prior: Prior | None, bounded: bool) -> Scaling:
    """Unless `bounded`, theta and the exponents have no upper limit, and curves may cross."""
    minutes = maxima.minutes
    if len(minutes) < 2:
        raise DataError(
            f"one duration makes no curve; give two or more, or {option('model', 'gumbel')}"
        )
    intensities = np.nan_to_num(maxima.depths * HOUR / minutes, nan=-1.0).T
    penalty = _Penalty.of(prior, len(minutes))
    lowest, highest = _limits(minutes, bounded)
    thetas = (5.0, 0.0, 40.0) if highest[_THETA] > lowest[_THETA] else (0.0,)
    found = []
    for theta in thetas:
        p, height, status = idf.scale_durations(
            minutes,
            intensities,
            lowest,
            highest,
            penalty.mean,
            penalty.weight * penalty.precision,
            _start(minutes, intensities, theta),
        )
        if not status:
            found.append((height, p))
            if bounded:
                break
    if not found:
        raise FitError(
            "the likelihood of the curves has no maximum on these depths; look for a wrong value, "
            f"or try {option('model', 'gumbel')}"
        )
    p = max(found, key=lambda climb: climb[0])[1]
    loglik, scores, hessian = idf.yearly_slopes(minutes, intensities, p)
    return Scaling(p, lowest, highest, float(loglik), scores, -hessian, penalty)
