"""One parameter across the network, by generalised least squares with kriging.

At a site with the p standardised descriptors x, the parameter is

    theta = b0 + x'b + f + u,

and a gauge's estimate of it is theta + e. All the terms are normal, and independent of each other:

    b0, b   the coefficients, which have wide priors and are integrated out;
    f       a random field, with cov(f_i, f_j) = (sill + drift x_i'x_j / p) exp(-d_ij / range);
    u       the site's own part, whose variance is the nugget;
    e       the sampling error, whose covariance between gauges is given.

This is Stedinger and Tasker's (1985) regression, with the field added. The drift lets the slopes
change from place to place, as the exponent of the area does between a wet coast and a dry interior.

With C the covariance of the gauges' estimates y, and c their covariance with theta at a site, the
prediction there has the mean c' inv(C) y, and the variance var(theta) - c' inv(C) c.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers

#: The row among the gauges of a site that is not one of them.
NO_GAUGE = -1
#: A weak normal prior for the logarithm of the range in km. Its mean is that of 100 km.
_LOG_RANGE_MEAN = 4.6
_LOG_RANGE_DEVIATION = 1.5
#: The standard deviation of the intercept's prior, about the weighted mean of the estimates.
_INTERCEPT_DEVIATION = 10.0
#: The limits of the search, and the relative gain at which it ends.
_LOG_VARIANCE_BOUNDS = -14, 5
_LOG_RANGE_BOUNDS = 0, 9
_SEARCH_TOLERANCE = 1e-7


class Variogram(NamedTuple):
    """The exponential variogram of what the regression leaves unexplained."""

    #: The variance of the field, at the mean descriptors.
    sill: float
    #: The variance of a site's own part.
    nugget: float
    range_km: float
    #: The variance that the drift of the slopes adds, one standard deviation from the mean site.
    drift: float

    def field_covariance(self, distances: Array, products: Array) -> Array:
        """Return the field's covariance for pairs of sites, given their descriptors' products."""
        return np.asarray((self.sill + self.drift * products) * np.exp(-distances / self.range_km))


def _descriptor_products(design: Array, other_design: Array) -> Array:
    """Return the mean product of the standardised descriptors, for each pair of two sites."""
    descriptors = design.shape[1] - 1
    return design[:, 1:] @ other_design[:, 1:].T / max(descriptors, 1)


def _initial_variogram(values: Array, error_covariance: Array, design: Array) -> Variogram:
    """Return a start for the search, from the residuals of ordinary least squares."""
    residuals = values - design @ np.linalg.lstsq(design, values)[0]
    sampling_variance = error_covariance.diagonal().mean()
    model_variance = max(residuals.var() - sampling_variance, sampling_variance / 4)
    return Variogram(
        sill=model_variance / 2,
        nugget=model_variance / 4,
        range_km=np.exp(_LOG_RANGE_MEAN),
        drift=model_variance / 20,
    )


def _fit_variogram(
    values: Array, known_covariance: Array, distances: Array, products: Array, start: Variogram
) -> Variogram:
    """Return the variogram that maximises the marginal likelihood times the prior of the range.

    `known_covariance` is the part of the values' covariance that does not depend on the variogram:
    that of the coefficients and of the sampling errors.
    """
    from scipy import linalg, optimize

    # Fresh matrices at each step would cost as much as the arithmetic. The order is LAPACK's.
    correlation, field, covariance = (np.empty_like(distances, order="F") for _ in range(3))
    known_covariance, distances, products = known_covariance.T, distances.T, products.T
    diagonal = np.diag_indices_from(covariance)

    def loss_and_gradient(log_parameters: Array) -> tuple[float, Array]:
        variogram = Variogram(*np.exp(log_parameters))
        np.multiply(distances, -1 / variogram.range_km, out=correlation)
        np.exp(correlation, out=correlation)
        np.multiply(products, variogram.drift, out=field)
        np.add(field, variogram.sill, out=field)
        np.multiply(field, correlation, out=field)
        np.add(known_covariance, field, out=covariance)
        covariance[diagonal] += variogram.nugget

        root = linalg.cholesky(covariance, lower=True, overwrite_a=True, check_finite=False)
        log_determinant = 2 * np.log(root.diagonal()).sum()
        dual_weights = linalg.cho_solve((root, True), values, check_finite=False)
        range_score = (np.log(variogram.range_km) - _LOG_RANGE_MEAN) / _LOG_RANGE_DEVIATION
        loss = float(values @ dual_weights + log_determinant + range_score**2) / 2

        # The derivatives of the loss in the lower triangle of the covariance, and zeros above it.
        precision, _ = linalg.lapack.dpotri(root, lower=True, overwrite_c=True)
        by_covariance = linalg.blas.dsyr(-1, dual_weights, lower=1, a=precision, overwrite_a=1)
        by_covariance[diagonal] /= 2
        by_sills = np.multiply(correlation, by_covariance, out=correlation)
        by_log_field = np.multiply(field, by_covariance, out=field)
        by_log_range = np.vdot(by_log_field.T, distances.T) / variogram.range_km
        gradient = [
            variogram.sill * by_sills.sum(),
            variogram.nugget * by_covariance.trace(),
            by_log_range + range_score / _LOG_RANGE_DEVIATION,
            variogram.drift * np.vdot(by_sills.T, products.T),
        ]
        return loss, np.array(gradient)

    bounds = [_LOG_VARIANCE_BOUNDS, _LOG_VARIANCE_BOUNDS, _LOG_RANGE_BOUNDS, _LOG_VARIANCE_BOUNDS]
    minimum = optimize.minimize(
        loss_and_gradient,
        np.log(start),
        jac=True,
        method="L-BFGS-B",
        bounds=bounds,
        options={"ftol": _SEARCH_TOLERANCE},
    )
    variogram = Variogram(*np.exp(minimum.x).tolist())
    # Without descriptors there is no slope to drift.
    return variogram if products.any() else variogram._replace(drift=0.0)


class Prediction(NamedTuple):
    """The normal prediction of one parameter at some sites."""

    #: The regression's part of the means.
    from_descriptors: Array
    means: Array
    variances: Array
    #: Sites by gauges: the kriging weight of each gauge's estimate.
    weights: Array


@dataclass
class Kriging:
    """The regression and the field of one parameter, fitted to the gauges' estimates."""

    variogram: Variogram
    #: The weighted mean of the estimates, from which they are counted.
    _centre: float
    #: Gauges by terms. The first term is the intercept.
    _design: Array
    #: The variance of the prior of each term's coefficient.
    _prior_variances: Array
    #: The inverse of the estimates' covariance.
    _precision: Array
    #: Its product with the centred estimates.
    _dual_weights: Array

    @classmethod
    def fit(
        cls,
        estimates: Array,
        error_covariance: Array,
        design: Array,
        distances: Array,
        slope_deviation: float,
    ) -> "Kriging":
        """Return the model of the gauges' estimates, given the covariance of their sampling errors.

        `slope_deviation` is the standard deviation of the prior of each slope.
        """
        centre = float(np.average(estimates, weights=1 / error_covariance.diagonal()))
        values = estimates - centre
        prior_variances = np.full(design.shape[1], slope_deviation**2)
        prior_variances[0] = _INTERCEPT_DEVIATION**2
        known_covariance = error_covariance + (design * prior_variances) @ design.T
        products = _descriptor_products(design, design)
        start = _initial_variogram(values, error_covariance, design)
        variogram = _fit_variogram(values, known_covariance, distances, products, start)
        covariance = known_covariance + variogram.field_covariance(distances, products)
        covariance += variogram.nugget * np.eye(len(values))
        precision = np.linalg.inv(covariance)
        return cls(variogram, centre, design, prior_variances, precision, precision @ values)

    def coefficients(self) -> tuple[Array, Array]:
        """Return the coefficients of the standardised descriptors, and their standard errors.

        The intercept comes first.
        """
        coefficients = self._prior_variances * (self._dual_weights @ self._design)
        coefficients[0] += self._centre
        information = np.einsum("gi,gi->i", self._design, self._precision @ self._design)
        variances = self._prior_variances - self._prior_variances**2 * information
        return coefficients, np.sqrt(np.maximum(variances, 0))

    def _unconditional_variances(self, design: Array) -> Array:
        """Return the parameter's variance at each site, before any gauge is seen."""
        descriptors = design.shape[1] - 1
        mean_squares = (design[:, 1:] ** 2).sum(axis=1) / max(descriptors, 1)
        field_variances = self.variogram.field_covariance(np.zeros(1), mean_squares)
        return design**2 @ self._prior_variances + field_variances + self.variogram.nugget

    def explain(self, covariance: Array, gauge_rows: Integers) -> tuple[Array, Array]:
        """Return the kriging weights and the means of some normal values with a prior mean of zero.

        Each has a row of its `covariance` with the gauges' estimates, and a row among the gauges
        whose estimate is left out for it, or NO_GAUGE.
        """
        weights = covariance @ self._precision
        means = covariance @ self._dual_weights
        # Leaving gauge g out takes P[:, g] P[g, :] / P[g, g] from the precision P, with no refit.
        sites = np.flatnonzero(gauge_rows != NO_GAUGE)
        gauges = gauge_rows[sites]
        shares = weights[sites, gauges] / self._precision[gauges, gauges]
        means[sites] -= shares * self._dual_weights[gauges]
        weights[sites] -= shares[:, None] * self._precision[gauges]
        return weights, means

    def predict(self, design: Array, distances: Array, gauge_rows: Integers) -> Prediction:
        """Return the prediction at some sites, whose `distances` to the gauges are in rows.

        `gauge_rows` has each site's row among the gauges, or NO_GAUGE. A site that is a gauge is
        predicted without its own estimate.
        """
        regression_covariance = (design * self._prior_variances) @ self._design.T
        products = _descriptor_products(design, self._design)
        covariance = regression_covariance + self.variogram.field_covariance(distances, products)
        weights, means = self.explain(covariance, gauge_rows)
        from_descriptors = regression_covariance @ self._dual_weights
        sites = np.flatnonzero(gauge_rows != NO_GAUGE)
        gauges = gauge_rows[sites]
        shares = np.vecdot(regression_covariance[sites], self._precision[gauges])
        shares /= self._precision[gauges, gauges]
        from_descriptors[sites] -= shares * self._dual_weights[gauges]

        explained = (weights * covariance).sum(axis=1)
        variances = np.maximum(self._unconditional_variances(design) - explained, 0)
        return Prediction(self._centre + from_descriptors, self._centre + means, variances, weights)
