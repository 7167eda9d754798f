"""One parameter across the network: a regression on the descriptors, a field that is alike at near
places, and a part of each site's own. It is Stedinger and Tasker's (1985) generalised least
squares, with kriging. The coefficients have normal priors, and are integrated out. They may drift
from place to place, as the exponent of the area does between a wet coast and a dry interior."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers

#: A weak prior for the logarithm of the field's range, in km.
_USUAL_RANGE = 4.6
_RANGE_DEVIATION = 1.5
_WIDE_INTERCEPT = 10.0
#: For a site that is no gauge of the network.
NO_GAUGE = -1


class Spread(NamedTuple):
    #: The variances of the field and of the sites' own parts; and the field's range in km.
    sill: float
    nugget: float
    reach: float
    #: The variance that the drift of the slopes adds, one standard deviation from the mean site.
    drift: float

    def of_field(self, distances: Array, likeness: Array) -> Array:
        return np.asarray((self.sill + self.drift * likeness) * np.exp(-distances / self.reach))


def _likeness(design: Array, others: Array) -> Array:
    """The mean product of two sites' standardised descriptors."""
    return design[:, 1:] @ others[:, 1:].T / max(design.shape[1] - 1, 1)


class Prediction(NamedTuple):
    from_descriptors: Array
    means: Array
    variances: Array
    #: Sites by gauges: what each gauge's estimate counts for.
    weights: Array


def _likeliest(
    values: Array, known: Array, distances: Array, likeness: Array, guess: float
) -> Spread:
    """`known` is the covariance that has no unknown in it."""
    from scipy import linalg, optimize

    def loss(logs: Array) -> tuple[float, Array]:
        spread = Spread(*np.exp(logs))
        decay = np.exp(-distances / spread.reach)
        sills = spread.sill + spread.drift * likeness
        total = known + sills * decay
        total[np.diag_indices_from(total)] += spread.nugget
        root = linalg.cholesky(total, lower=True, overwrite_a=True, check_finite=False)
        log_determinant = 2 * np.log(root.diagonal()).sum()
        lower = linalg.lapack.dpotri(root, lower=True, overwrite_c=True)[0]
        inverse = lower + np.tril(lower, -1).T
        pull = inverse @ values
        slopes = (inverse - np.outer(pull, pull)) / 2
        off = (logs[2] - _USUAL_RANGE) / _RANGE_DEVIATION
        decay *= slopes
        gradient = [
            spread.sill * decay.sum(),
            spread.nugget * slopes.trace(),
            np.vdot(sills * decay, distances) / spread.reach + off / _RANGE_DEVIATION,
            spread.drift * np.vdot(decay, likeness),
        ]
        return float(values @ pull + log_determinant + off**2) / 2, np.array(gradient)

    start = [np.log(guess / 2), np.log(guess / 4), _USUAL_RANGE, np.log(guess / 20)]
    bounds = [(-14, 5), (-14, 5), (0, 9), (-14, 5)]
    found = optimize.minimize(
        loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-9}
    )
    spread = Spread(*np.exp(found.x).tolist())
    return spread if likeness.any() else spread._replace(drift=0.0)


@dataclass
class Field:
    spread: Spread
    #: What the gauges' estimates are counted from.
    _centre: float
    #: Gauges by terms, the first being the intercept; and the variance of each term's prior.
    _design: Array
    _prior: Array
    #: The inverse of the estimates' covariance, and its product with them.
    _precision: Array
    _pull: Array

    @classmethod
    def of(
        cls,
        estimates: Array,
        errors: Array,
        design: Array,
        distances: Array,
        slope_deviation: float,
    ) -> "Field":
        """`errors` is the covariance of the errors of sampling."""
        centre = float(np.average(estimates, weights=1 / errors.diagonal()))
        values = estimates - centre
        prior = np.r_[_WIDE_INTERCEPT, np.full(design.shape[1] - 1, slope_deviation)] ** 2
        known = errors + design * prior @ design.T
        residuals = values - design @ np.linalg.lstsq(design, values)[0]
        guess = max(residuals.var() - errors.diagonal().mean(), errors.diagonal().mean() / 4)
        likeness = _likeness(design, design)
        spread = _likeliest(values, known, distances, likeness, guess)
        total = known + spread.of_field(distances, likeness) + spread.nugget * np.eye(len(values))
        precision = np.linalg.inv(total)
        return cls(spread, centre, design, prior, precision, precision @ values)

    def coefficients(self) -> tuple[Array, Array]:
        """With their standard errors."""
        found = self._prior * (self._pull @ self._design)
        found[0] += self._centre
        explained = np.einsum("gi,gi->i", self._design, self._precision @ self._design)
        return found, np.sqrt(np.maximum(self._prior - self._prior**2 * explained, 0))

    def predict(self, design: Array, distances: Array, own: Integers) -> Prediction:
        """At some sites. A site that is the gauge `own` leaves that gauge's estimate out."""
        regression = design * self._prior @ self._design.T
        shared = regression + self.spread.of_field(distances, _likeness(design, self._design))
        weights = shared @ self._precision
        from_descriptors = regression @ self._pull
        means = shared @ self._pull
        sites = np.flatnonzero(own != NO_GAUGE)
        gauges = own[sites]
        without = self._precision[gauges] / self._precision[gauges, gauges][:, None]
        from_descriptors[sites] -= (regression[sites] * without).sum(axis=1) * self._pull[gauges]
        means[sites] -= (shared[sites] * without).sum(axis=1) * self._pull[gauges]
        weights[sites] -= weights[sites, gauges][:, None] * without
        oddness = (design[:, 1:] ** 2).sum(axis=1) / max(design.shape[1] - 1, 1)
        whole = design**2 @ self._prior + self.spread.of_field(np.zeros(1), oddness)
        whole += self.spread.nugget
        variances = np.maximum(whole - (weights * shared).sum(axis=1), 0)
        return Prediction(self._centre + from_descriptors, self._centre + means, variances, weights)
