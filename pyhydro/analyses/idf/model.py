"""One GEV for every duration, whose location and scale fall as powers of the duration.

With r = (d + theta) / (60 + theta), the annual maximum intensity over d minutes is a GEV with

    location mu r^(-eta),    scale sigma r^(-eta - eta2),    shape k.

The working parameters, as in `duration_scaling` of the Fortran, are

    p = (log(mu), log(sigma), k, log(theta + 5), eta, eta + eta2).

The estimate maximises l(p) - w (k - k0)^2 / (2 s^2). Here l is the log-likelihood of all years and
durations as if they were independent, the prior of k is normal with mean k0 and deviation s, and
w = (durations + 1) / 2.

Its covariance is the sandwich inv(H) J inv(H), which allows for the durations of one year going
together. H is minus the Hessian of that objective, and J is the variance of its gradient, from the
years' scores and the prior. Design depths come from points of that normal distribution. So do the
limits, but about the mean of the parameters, which the skewed likelihood puts beyond the estimate.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.idf.table import fitted_minutes, wet_depth_table
from pyhydro.base.arguments import Array, Mask
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.native import KERNEL, idf
from pyhydro.base.prior import Prior, kind_of, values_of
from pyhydro.base.wording import named, option
from pyhydro.inference.design.points import Nodes, limit_shares, normal_points
from pyhydro.inference.samples import Samples
from pyhydro.records.durations import HOUR

#: This prior of the shape was measured on Canadian gauges.
USUAL_PRIOR = Prior("normal", (-0.12, 0.07))
WIDEST_SHAPE = 0.9
_NARROWEST_PRIOR = 1e-12
#: These are the places of the shape and of theta in p.
_SHAPE = 2
_THETA = 3
#: p holds the logarithm of theta plus so many minutes, so that theta may be zero.
_THETA_OFFSET = 5.0
_LONGEST_THETA = 240.0
_STEEPEST_EXPONENT = 1.0
#: Theta is held at zero unless there are so many durations, and one of at most so many minutes.
#: Only short durations can show where the curves bend.
_FEWEST_DURATIONS_FOR_THETA = 4
_SHORT_DURATION = 30
#: The searches start from these values of theta, in turn.
_INITIAL_THETAS = 5.0, 0.0, 40.0
#: A first guess of a duration's scale and location is at least so many times its mean.
_LEAST_SCALE = 0.05
_LEAST_LOCATION = 0.2
#: The Fortran takes a negative intensity as missing.
_MISSING = -1.0
_POINTS = 1024
#: This is added to each variance, so that rounding cannot stop Cholesky's factorisation.
_JITTER = 1e-14
#: In standard errors: the step of a second difference, and the longest shift from the mode to the
#: mean. Beyond that the expansion behind the shift does not hold.
_DIFFERENCE_STEP = 0.01
_LONGEST_SHIFT = 1.0
#: The usual interval for n clusters has the factor n / (n - 1), and Student's t with n - 1 degrees
#: of freedom, whose variance is (n - 1) / (n - 3). Their product is n / (n - 3).
_LOST_BY_STUDENT = 3


class _Penalty(NamedTuple):
    """The normal prior of the shape, and its weight beside the likelihood."""

    mean: float
    #: It is zero for a flat prior.
    precision: float
    #: One storm sets several durations, so the likelihood overstates what it knows by so much.
    weight: float


def _shape_penalty(prior: Prior | None, durations: int) -> _Penalty:
    """Return the penalty for a normal or flat prior and so many durations. Refuse other priors."""
    weight = (durations + 1) / 2
    if prior is None or (isinstance(prior, Prior) and kind_of(prior) == "flat"):
        return _Penalty(mean=0.0, precision=0.0, weight=weight)
    if not isinstance(prior, Prior) or kind_of(prior) != "normal":
        raise DataError(
            f"the {named('prior')} of the shape is normal(mean, sd) or flat(), not {prior!r:.60}"
        )
    mean, deviation = values_of(prior)
    if abs(mean) >= WIDEST_SHAPE:
        raise DataError(
            f"the shape lies within {WIDEST_SHAPE} of zero, so its prior's mean cannot be {mean:g}"
        )
    if deviation < _NARROWEST_PRIOR:
        raise DataError(
            f"the {named('prior')} of the shape needs a standard deviation of at least "
            f"{_NARROWEST_PRIOR:g}, not {deviation:g}"
        )
    return _Penalty(mean=mean, precision=deviation**-2, weight=weight)


def _log_duration_ratio(minutes: Array, theta: float | Array) -> Array:
    """Return log(r), which is zero at one hour."""
    return np.log((minutes + theta) / (HOUR + theta))


def _depth_nodes(points: Array, minutes: Array) -> Nodes:
    """Return the GEV of the depth, with a row for each duration and a node for each column of p."""
    log_location, log_scale, shape, log_shifted_theta, eta, scale_eta = points
    theta = np.maximum(np.exp(log_shifted_theta) - _THETA_OFFSET, 0)
    log_ratio = _log_duration_ratio(minutes[:, None], theta)
    hours = minutes[:, None] / HOUR
    location = hours * np.exp(log_location - eta * log_ratio)
    scale = hours * np.exp(log_scale - scale_eta * log_ratio)
    return Nodes(location, scale, shape)


@dataclass
class Scaling:
    """The fitted model. Its methods take their arguments as those of `Curves` do."""

    #: The working parameters, and their limits.
    p: Array
    lowest: Array
    highest: Array
    #: The log-likelihood of the intensities, as if all were independent, and without the prior.
    loglik: float
    #: The gradient of each year's log-likelihood, in columns; and minus the Hessian of them all.
    _scores: Array
    _information: Array
    _penalty: _Penalty
    #: The gradient of the whole log-likelihood, at any p.
    _gradient: Callable[[Array], Array]
    uncertainty: str = "sandwich"

    @property
    def params(self) -> dict[str, float]:
        """The published parameters. The location and scale are of the intensity over an hour."""
        log_location, log_scale, shape, log_shifted_theta, eta, scale_eta = self.p.tolist()
        theta = float(np.exp(log_shifted_theta) - _THETA_OFFSET)
        return {
            "location": float(np.exp(log_location)),
            "scale": float(np.exp(log_scale)),
            "shape": shape,
            "theta": 0.0 if log_shifted_theta == self.lowest[_THETA] else theta,
            "eta": eta,
            "eta2": scale_eta - eta,
        }

    @property
    def _prior_precision(self) -> Array:
        precision = np.zeros_like(self._information)
        precision[_SHAPE, _SHAPE] = self._penalty.precision
        return precision

    def _bread(self, free: Mask) -> Array:
        """Return minus the Hessian of the penalised log-likelihood, in the `free` parameters."""
        curvature = self._information + self._penalty.weight * self._prior_precision
        return curvature[np.ix_(free, free)]

    def _skewness_shift(self, free: Mask, root: Array) -> Array:
        """Return how far the mean of the `free` parameters lies from their mode.

        The likelihood falls more slowly towards a wide scale than towards a narrow one. The mean
        is where the gradient averages zero over the uncertainty, whose covariance has this `root`.
        That is one Newton step away, by the second order of Laplace's approximation.
        """
        steps = np.zeros((len(root), len(self.p)))
        steps[:, free] = _DIFFERENCE_STEP * root.T
        at_mode = self._scores.sum(axis=1)
        second_differences = sum(
            self._gradient(self.p + step) + self._gradient(self.p - step) - 2 * at_mode
            for step in steps
        )
        mean_gradient = np.asarray(second_differences)[free] / (2 * _DIFFERENCE_STEP**2)
        shift = np.linalg.solve(self._bread(free), mean_gradient)
        length = np.linalg.norm(np.linalg.solve(root, shift))
        if not np.isfinite(length):
            return np.zeros_like(shift)
        return np.asarray(shift / max(length / _LONGEST_SHIFT, 1))

    def _sandwich_covariance(self, free: Mask, lost_degrees: int) -> Array | None:
        """Return the covariance of the `free` parameters, or None if they are not at a peak.

        The variance of the years' scores has `lost_degrees` fewer degrees of freedom than years.
        """
        weight = self._penalty.weight
        bread = self._bread(free)
        if np.linalg.eigvalsh(bread).min() <= 0:
            return None
        scores = self._scores - self._scores.mean(axis=1, keepdims=True)
        years = scores.shape[1]
        small_sample_factor = years / (years - lost_degrees)
        meat = small_sample_factor * scores @ scores.T + weight**2 * self._prior_precision
        inverse = np.linalg.inv(bread)
        return np.asarray(inverse @ meat[np.ix_(free, free)] @ inverse)

    def prior_conflict(self) -> float:
        """Return how many standard errors the record's own shape lies above the prior's mean.

        That shape is one Newton step from the estimate, along the likelihood alone. Its variance is
        the sandwich's, plus the prior's. The result is zero where it cannot be known.
        """
        free = (self.lowest < self.p) & (self.p < self.highest)
        information = self._information[free][:, free]
        if (
            not (self._penalty.precision and free[_SHAPE])
            or np.linalg.eigvalsh(information)[0] <= 0
        ):
            return 0.0
        shift_by_year = np.linalg.solve(information, self._scores[free])[_SHAPE]
        years = len(shift_by_year)
        shape = self.p[_SHAPE] + shift_by_year.sum()
        variance = shift_by_year.var() * years**2 / (years - free.sum())
        return float((shape - self._penalty.mean) / np.sqrt(variance + 1 / self._penalty.precision))

    def _points(self, for_limits: bool) -> Array:
        """Return values of p, in columns of equal weight, that stand for its uncertainty.

        Parameters that rest on a limit are held there if the likelihood has no peak in them.
        """
        not_held = self.lowest < self.highest
        inside_limits = (self.lowest < self.p) & (self.p < self.highest)
        for free in (not_held, inside_limits):
            lost_degrees = _LOST_BY_STUDENT if for_limits else int(free.sum())
            if (covariance := self._sandwich_covariance(free, lost_degrees)) is not None:
                root = np.linalg.cholesky(covariance + _JITTER * np.eye(len(covariance)))
                points = np.repeat(self.p[:, None], _POINTS, axis=1)
                points[free] += root @ normal_points(KERNEL.scaling_size, _POINTS)[: free.sum()]
                if for_limits:
                    points[free] += self._skewness_shift(free, np.asarray(root))[:, None]
                return np.clip(points, self.lowest[:, None], self.highest[:, None])
        raise FitError(
            f"the curves have no confidence limits on these maxima; try {option('model', 'gumbel')}"
        )

    @cached_property
    def points(self) -> Array:
        """The points of the confidence limits, about the mean of the parameters."""
        return self._points(for_limits=True)

    @cached_property
    def _design_points(self) -> Array:
        """The points of the design depths, about the estimate, as tested on real gauges."""
        return self._points(for_limits=False)

    def depths(self, minutes: Array, aep: Array) -> Array:
        """Return the estimated depth at each duration and annual exceedance probability."""
        estimate = _depth_nodes(self.p[:, None], minutes)
        return estimate.quantiles(aep[:, None])[:, 0]

    def depth_limits(self, minutes: Array, aep: Array, confidence_level: float) -> Array:
        """Return the lower and upper limits of those depths, at this confidence level."""
        nodes = _depth_nodes(self.points, minutes)
        return nodes.percentiles(nodes.quantiles(aep[:, None]), limit_shares(confidence_level))

    def aeps(self, minutes: Array, depths: Array) -> Array:
        """Return the estimated annual exceedance probability of each depth, at its duration."""
        estimate = _depth_nodes(self.p[:, None], minutes)
        return estimate.tail_probabilities(depths[:, None])[:, 0]

    def aep_limits(self, minutes: Array, depths: Array, confidence_level: float) -> Array:
        """Return the lower and upper limits of those probabilities, at this confidence level."""
        nodes = _depth_nodes(self.points, minutes)
        return nodes.percentiles(
            nodes.tail_probabilities(depths[:, None]), limit_shares(confidence_level)
        )

    def design_depths(self, minutes: Array, aep: Array) -> Array:
        """Return the predictive quantile at each duration and annual exceedance probability."""
        if not len(minutes):
            return np.empty(0)
        return _depth_nodes(self._design_points, minutes).predictive_quantile(aep)


def _initial_guess(minutes: Array, intensities: Array, theta: float) -> Array:
    """Return a p from Gumbel's moment estimates at each duration, by lines through their logs.

    Its shape is zero, so every value has a density.
    """
    present = intensities >= 0
    counts = present.sum(axis=1)
    means = np.where(present, intensities, 0).sum(axis=1) / counts
    squares = np.where(present, intensities - means[:, None], 0) ** 2
    scales = np.sqrt(6 * squares.sum(axis=1) / counts) / np.pi
    scales = np.maximum(scales, _LEAST_SCALE * means)
    locations = np.maximum(means - np.euler_gamma * scales, _LEAST_LOCATION * means)
    log_ratio = _log_duration_ratio(minutes, theta)
    # The two lines are fitted by least squares, with each duration weighted by its years.
    weights = counts / counts.sum()
    logarithms = np.log([locations, scales])
    centred = log_ratio - weights @ log_ratio
    slopes = logarithms @ (weights * centred) / (weights @ centred**2)
    intercepts = logarithms @ weights - slopes * (weights @ log_ratio)
    return np.array([*intercepts, 0.0, np.log(theta + _THETA_OFFSET), *-slopes])


def _parameter_limits(minutes: Array, bounded: bool) -> tuple[Array, Array]:
    """Return the lowest and the highest p for these durations."""
    longest_theta = _LONGEST_THETA if bounded else np.inf
    steepest = _STEEPEST_EXPONENT if bounded else np.inf
    if len(minutes) < _FEWEST_DURATIONS_FOR_THETA or minutes[0] > _SHORT_DURATION:
        longest_theta = 0.0
    longest_shifted = longest_theta + _THETA_OFFSET
    lowest = [-np.inf, -np.inf, -WIDEST_SHAPE, np.log(_THETA_OFFSET), 0, 0]
    highest = [np.inf, np.inf, WIDEST_SHAPE, np.log(longest_shifted), steepest, steepest]
    return np.array(lowest), np.array(highest)


def _total_gradient(minutes: Array, intensities: Array, p: Array) -> Array:
    """Return the gradient of the log-likelihood of all the years."""
    _, by_year, _ = idf.yearly_derivatives(minutes, intensities, p)
    return np.asarray(by_year.sum(axis=1))


def fit_scaling(samples: Samples, prior: Prior | None, bounded: bool) -> Scaling:
    """Return the model that is fitted to the annual maxima of two or more durations.

    Unless `bounded`, theta and the exponents have no upper limit, and curves may cross. The best
    of several searches is then kept, and otherwise the first that converges.
    """
    minutes = fitted_minutes(samples)
    if len(minutes) < 2:
        raise DataError(
            f"one duration makes no curve; give two or more, or {option('model', 'gumbel')}"
        )
    intensities = np.nan_to_num(wet_depth_table(samples) * HOUR / minutes, nan=_MISSING).T
    penalty = _shape_penalty(prior, len(minutes))
    lowest, highest = _parameter_limits(minutes, bounded)
    theta_is_free = highest[_THETA] > lowest[_THETA]
    best_p = None
    best_objective = -np.inf
    for theta in _INITIAL_THETAS if theta_is_free else (0.0,):
        p, objective, status = idf.scale_durations(
            minutes,
            intensities,
            lowest,
            highest,
            penalty.mean,
            penalty.weight * penalty.precision,
            _initial_guess(minutes, intensities, theta),
        )
        if not status and objective > best_objective:
            best_p = p
            best_objective = objective
            if bounded:
                break
    if best_p is None:
        raise FitError(
            "the likelihood of the curves has no maximum on these depths; look for a wrong value, "
            f"or try {option('model', 'gumbel')}"
        )
    loglik, scores, hessian = idf.yearly_derivatives(minutes, intensities, best_p)
    gradient = partial(_total_gradient, minutes, intensities)
    return Scaling(best_p, lowest, highest, float(loglik), scores, -hessian, penalty, gradient)
