"""The fit by expected moments, with its weighted skew, Cohn's limits and the plotting positions."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.bulletin17c.outliers import Screen, logarithms
from pyhydro.analyses.bulletin17c.perception import FloodYears
from pyhydro.base.arguments import Array, Mask
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.native import bulletin17c, likelihood
from pyhydro.base.wording import named

LEAST_SKEW = 0.06324555
LOWEST_SKEW = -1.41
#: PeakFQ's annual exceedance probabilities, along which it makes its limits monotone.
_LISTED = np.r_[
    (0.995, 0.99, 0.98, 0.975, 0.96, 0.95, 0.9, 0.8, 0.7, 0.6667, 0.6, 0.5704, 0.5),
    (0.4292, 0.4, 0.3, 0.2, 0.1, 0.05, 0.04, 0.025, 0.02, 0.01, 0.005, 0.002),
]


class Skews(NamedTuple):
    #: "station", "weighted" or "regional".
    option: str
    regional: float | None
    regional_mse: float | None
    #: "peakfq" or "bulletin".
    weighting: str


def _distinct(lower: Array, upper: Array) -> tuple[Array, Array]:
    """Pairs in columns, and how often each occurs. Neither array is empty."""
    pairs = np.empty(len(lower), dtype=complex)
    pairs.real = lower
    pairs.imag = upper
    pairs, counts = np.unique(pairs, return_counts=True)
    if not len(pairs):
        return np.ones((2, 1)), np.zeros(1)
    return np.array([pairs.real, pairs.imag]), counts.astype(float)


def quantiles(theta: Array, scores: Array) -> Array:
    """With the normal scores on a new first axis."""
    y, skew = np.broadcast_arrays(scores.reshape(-1, *[1] * (theta.ndim - 1)), theta[2])
    z = likelihood.pearson_quantiles(y.ravel(), skew.ravel()).reshape(y.shape)
    return np.asarray(theta[0] + np.sqrt(theta[1]) * z)


def _deviations(points: Array, weights: Array, scores: Array) -> Array:
    """Of the quantiles at the points of each grid, from their mean. The outer grid is the first."""
    y = quantiles(points, scores)
    return np.asarray(y - (y * weights).sum(axis=1, keepdims=True))


def _cohn(theta: Array, points: Array, weights: Array, scores: Array, level: float) -> Array:
    """Student's limits, corrected for the correlation of a quantile with its standard error."""
    y = _deviations(points, weights, scores)
    variances = (y**2 * weights).sum(axis=1)
    outer = weights[:, 0]
    s = np.sqrt(variances[:, 1:])
    s -= (s @ outer)[:, None]
    variance = variances[:, 0]
    beta = (y[..., 0] * s) @ outer / variance
    nu = np.maximum(5, variance / (2 * np.maximum(s**2 @ outer - beta**2 * variance, 1e-300)))
    z = special.ndtri((1 + level) / 2)
    near = z / np.sqrt((1 - 1 / (4 * nu)) ** 2 - z**2 / (2 * nu))
    t = np.where((nu > 20) & np.isfinite(near), near, special.stdtrit(nu, (1 + level) / 2))
    t = t * np.array([[-1], [1]])
    return np.asarray(
        quantiles(theta, scores) + np.sqrt(variance) * t / np.maximum(0.5, 1 - beta * t)
    )


@dataclass
class ExpectedMoments:
    #: The mean, variance and skewness of the decimal logarithms.
    theta: Array
    #: The same with the station's own skew.
    station: Array
    station_mse: float
    #: The skew's share of a complete record's information, and the regional skew's weight.
    information: float
    share: float
    skews: Skews
    low: np.ndarray
    _perception: tuple[Any, ...]
    _solved: bool
    #: Of the years in which a zero would have been seen: those with a flow, and all.
    _flowing: tuple[int, int]

    @property
    def station_skew(self) -> float:
        return float(self.station[2])

    def is_dry(self, aep: Array) -> Mask:
        """Whether so many years cannot exceed any flow, since fewer have one."""
        flowing, years = self._flowing
        return aep * years > flowing * (1 + 1e-12)

    def _when_dry(self, aep: Array, level: float) -> Array:
        """The upper limit is zero too if the count of dry years is enough to say so."""
        flowing, years = self._flowing
        sure = special.bdtr(flowing, years, aep) < (1 - level) / 2
        return np.array([np.zeros_like(aep), np.zeros_like(aep), np.where(sure, 0, np.nan)])

    def station_levels(self, aep: Array) -> Array:
        return np.where(self.is_dry(aep), 0, 10 ** quantiles(self.station, -special.ndtri(aep)))

    def variances(self, aep: Array) -> Array:
        """Of the decimal logarithms of the quantiles."""
        scores = -special.ndtri(aep)
        found = np.zeros(len(aep))
        for weight, _, points, weights, _ in self._grids:
            found += weight * _deviations(points, weights, scores)[:, :, 0] ** 2 @ weights[:, 0]
        return np.where(self.is_dry(aep), np.nan, found)

    @cached_property
    def _grids(self) -> list[tuple[Any, ...]]:
        """Near zero skew, PeakFQ interpolates the limits between two sides."""
        skew = self.theta[2]
        option = self.skews.option
        sides = {skew: 1.0}
        if abs(skew) <= LEAST_SKEW:
            sides = {g: (1 + skew / g) / 2 for g in (-LEAST_SKEW, LEAST_SKEW)}
        regional = (
            np.inf if option == "station" else self.skews.regional_mse,
            option == "weighted",
        )
        thetas = [np.array([*self.theta[:2], g]) for g in sides]
        return [
            (weight, theta, *bulletin17c.grids(*self._perception, theta, *regional))
            for weight, theta in zip(sides.values(), thetas, strict=True)
        ]

    @property
    def solved(self) -> bool:
        """Whether every covariance that the skew and the limits use was solved in full."""
        own = self._solved or self.skews.option != "weighted"
        return own and all(grid[-1] for grid in self._grids)

    def levels(self, aep: Array, level: float) -> Array:
        """Rows of flows: the estimates and their limits."""
        span = aep.min(initial=0.5), aep.max(initial=0.5)
        every = np.union1d(aep, _LISTED[(span[0] <= _LISTED) & (span[1] >= _LISTED)])
        scores = -special.ndtri(every)
        ends = np.zeros((2, len(every)))
        for weight, theta, points, weights, _ in self._grids:
            ends += weight * _cohn(theta, points, weights, scores, level)
        middle = int(np.searchsorted(every, 0.5))
        ends[:, middle:] = np.minimum.accumulate(ends[:, middle:], axis=1)
        ends[:, middle::-1] = np.maximum.accumulate(ends[:, middle::-1], axis=1)
        rows = np.vstack([quantiles(self.theta, scores), ends])
        flows: Array = 10 ** rows[:, np.searchsorted(every, aep)]
        if (dry := self.is_dry(aep)).any():
            flows[:, dry] = self._when_dry(aep[dry], level)
        return flows


def expected_moments(table: FloodYears, screen: Screen, skews: Skews) -> ExpectedMoments:
    low = table.upper < screen.threshold
    exact = (table.lower == table.upper) & ~low
    x = logarithms(table.lower[exact])
    if (table.upper[~low] == 0).any():
        raise DataError(
            "the record has zeros that no threshold censors, and zero has no logarithm; give a "
            f"positive {named('low_outlier_threshold')}"
        )
    if len(x) < 3 or x.min() == x.max():
        raise DataError(
            f"the fit needs 3 exact peaks above the low outliers, not all equal; it has {len(x)}"
        )
    ceiling = np.log10(screen.ceiling)
    lower = np.where(low, min(-6.0, ceiling - 3), logarithms(table.lower))
    upper = np.where(low, ceiling, logarithms(table.upper))
    intervals = _distinct(lower[~exact], upper[~exact])
    seen_from = np.maximum(table.threshold_lower, screen.threshold)
    seen = _distinct(
        logarithms(seen_from), logarithms(np.maximum(table.threshold_upper, seen_from))
    )
    perception = *seen, screen.rule == "multiple" and screen.threshold > 0

    def fit(share: float) -> Array:
        theta, status = bulletin17c.moments(x, *intervals, skews.regional or 0.0, share)
        if status:
            raise FitError(
                "the expected moments do not settle: the intervals and thresholds contradict the "
                "peaks, or censor too many of them"
            )
        return np.asarray(theta)

    station = fit(0.0)
    share = float(skews.option == "regional")
    mse, information, solved = bulletin17c.station_error(*perception, station)
    if skews.option == "weighted":
        weight = mse * (information if skews.weighting == "peakfq" else 1.0)
        if not 0 < weight < np.inf:
            raise FitError(
                "the station skew has no usable error, so it cannot be weighted; use the station "
                "or the regional skew alone"
            )
        share = weight / (weight + skews.regional_mse)
    theta = fit(share) if share else station
    zeros = table.upper == 0
    seen_years = int((zeros | (table.threshold_lower == 0)).sum())
    flowing = seen_years - int(zeros.sum()), seen_years
    return ExpectedMoments(
        theta, station, mse, information, share, skews, low, perception, bool(solved), flowing
    )


def hirsch_stedinger(table: FloodYears) -> Array:
    """Return Hirsch and Stedinger's (1987) exceedance probability for each year's flood.

    It is NaN for a year that stayed under its threshold.
    """
    lower, upper, seen = map(logarithms, (table.lower, table.upper, table.threshold_lower))
    value = np.where(np.isinf(upper), lower, (lower + upper) / 2)
    observed = value >= seen
    found = np.full(len(value), np.nan)
    above = 0.0
    ceiling = np.inf
    for threshold in np.unique(seen)[::-1]:
        inside = np.flatnonzero(observed & (value >= threshold) & (value < ceiling))
        below = int(np.where(observed, value < threshold, seen <= threshold).sum())
        step = (1 - above) * len(inside) / max(len(inside) + below, 1)
        ranked = inside[np.argsort(-value[inside], kind="stable")]
        found[ranked] = above + step * np.arange(1, len(inside) + 1) / (len(inside) + 1)
        above = above + step
        ceiling = threshold
    return found
