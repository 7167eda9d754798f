"""The fit by expected moments, with its weighted skew, Cohn's limits and the plotting positions.

The decimal logarithm X of a peak follows Pearson III, with the mean M, variance V and skew G. Of
the N years, n have an exact peak x, and the others an interval. The expected moments algorithm
(Cohn and others, 1997) repeats these steps, with each expectation E taken over a year's interval
under the last moments:

    M = (sum x + sum E[X]) / N
    V = (b2 sum (x - M)^2 + sum E[(X - M)^2]) / N,            b2 = n / (n - 1)
    g = (b3 sum (x - M)^3 + sum E[(X - M)^3]) / (N V^1.5),    b3 = n^2 / ((n - 1) (n - 2))
    G = max((1 - w) g + w G_R, -1.41)

The weight w of the regional skew G_R is 0 for the station skew, and 1 for the regional skew alone.
For the weighted skew,

    w = W MSE / (W MSE + MSE_R),

where MSE and MSE_R are the mean square errors of the station and regional skews. In PeakFQ's rule,
W is the share of a complete record's information on the skew that censoring leaves. In the
Bulletin's rule it is 1.

The logarithm of the flow whose annual exceedance probability is p is y = M + K(G, 1 - p) sqrt(V),
where K is the frequency factor. Its confidence limits (Cohn and others, 2001) allow for the
correlation of y with its standard error s:

    y + t sd(y) / max(0.5, 1 - beta t),    beta = cov(y, s) / var(y),

where t is the lower or upper quantile of Student's distribution, whose degrees of freedom are

    nu = max(5, var(y) / (2 (var(s) - beta^2 var(y)))).

These variances come from an outer grid of eight weighted points about (M, V, G), and s at each of
those points from an inner grid about it. The Fortran kernel does the iteration and makes the grids.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.bulletin17c.outliers import FEWEST_EXACT, ROUNDING, Screening, logarithms
from pyhydro.analyses.bulletin17c.perception import FlowIntervals
from pyhydro.base.arguments import Array, Mask, choice, real
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.native import bulletin17c, likelihood
from pyhydro.base.wording import named

#: The skew is not allowed under this floor.
LOWEST_SKEW = -1.41
#: For a skew nearer to zero than this, PeakFQ interpolates the limits between the two sides.
_NEAR_ZERO_SKEW = 0.06324555
LARGEST_REGIONAL_SKEW = 3
#: A low outlier's interval starts at this logarithm, or so many decades under its ceiling if that
#: is lower.
_LOW_OUTLIER_FLOOR = -6.0
_LOW_OUTLIER_DECADES = 3
_FEWEST_DEGREES_OF_FREEDOM = 5
#: With more degrees of freedom, PeakFQ approximates Student's quantile.
_MOST_EXACT_DEGREES_OF_FREEDOM = 20
_SMALLEST_DIVISOR = 0.5
_TINY_VARIANCE = 1e-300
#: The places of the grids along their last axis.
_OUTER_GRID = 0
_INNER_GRIDS = slice(1, None)
_MEDIAN_AEP = 0.5
#: PeakFQ's annual exceedance probabilities, along which it makes its limits monotone.
_PEAKFQ_AEPS = np.r_[
    (0.995, 0.99, 0.98, 0.975, 0.96, 0.95, 0.9, 0.8, 0.7, 0.6667, 0.6, 0.5704, 0.5),
    (0.4292, 0.4, 0.3, 0.2, 0.1, 0.05, 0.04, 0.025, 0.02, 0.01, 0.005, 0.002),
]


class Skews(NamedTuple):
    """Which skew the fit is to use, and what is known of the region's."""

    #: It is "station", "weighted" or "regional".
    option: str
    regional: float | None
    regional_mse: float | None
    #: It is "peakfq" or "bulletin".
    weighting: str


def choose_skews(
    option: str | None, regional: float | None, mse: float | None, weighting: str
) -> Skews:
    """Return the checked choice of skew. By default it is weighted, if there is a regional one."""
    if (regional is None) != (mse is None):
        raise DataError(
            f"{named('regional_skew')} and {named('regional_skew_mse')}, the square of its "
            "standard error, go together"
        )
    if option is None:
        option = "station" if regional is None else "weighted"
    option = choice(option, "skew", ("station", "weighted", "regional"))
    if regional is not None and mse is not None:
        regional = real(regional, "regional_skew")
        mse = real(mse, "regional_skew_mse")
        if mse < 0 or abs(regional) > LARGEST_REGIONAL_SKEW:
            raise DataError(
                f"a regional skew lies within {LARGEST_REGIONAL_SKEW} of zero, and its mean square "
                f"error is not negative; not {regional:g} and {mse:g}"
            )
    elif option != "station":
        raise DataError(f"a {option} skew needs {named('regional_skew')} and its mean square error")
    return Skews(option, regional, mse, choice(weighting, "weighting", ("peakfq", "bulletin")))


class LogMoments(NamedTuple):
    """The moments of the decimal logarithms of the peaks."""

    mean: float
    variance: float
    skew: float

    @property
    def sd(self) -> float:
        """The standard deviation."""
        return float(np.sqrt(self.variance))


class FlowLimits(NamedTuple):
    """Flows with their confidence limits."""

    estimate: Array
    lower: Array
    upper: Array


class _Tally(NamedTuple):
    """Distinct ranges of logarithms, each in a column, and how many years have each."""

    ranges: Array
    counts: Array


class _Perception(NamedTuple):
    """What the kernel needs to know of the censoring, to give the errors of the moments."""

    thresholds: Array
    counts: Array
    #: If the multiple test found low outliers, the skew's error is that of a complete record.
    has_tested_outliers: bool


class _Quadrature(NamedTuple):
    """The outer grid about one set of moments, and an inner grid about each of its points."""

    #: The weight of these moments, where the limits are interpolated between two skews.
    share: float
    centre: LogMoments
    #: Its axes are the moment, the point and the grid.
    points: Array
    #: Its axes are the point and the grid.
    weights: Array
    #: Whether every covariance behind the grids was solved in full.
    solved: bool

    def deviations(self, scores: Array) -> Array:
        """Return each quantile less its mean over the grid, by normal score, point and grid."""
        quantiles = _log_quantiles(self.points, scores)
        return np.asarray(quantiles - (quantiles * self.weights).sum(axis=1, keepdims=True))

    def variances(self, scores: Array) -> Array:
        """Return the variance of each quantile over the outer grid."""
        deviations = self.deviations(scores)[..., _OUTER_GRID]
        return np.asarray(deviations**2 @ self.weights[:, _OUTER_GRID])

    def cohn_limits(self, scores: Array, confidence_level: float) -> Array:
        """Return the logarithms of the lower and upper limits, in two rows."""
        deviations = self.deviations(scores)
        variance_by_grid = (deviations**2 * self.weights).sum(axis=1)
        variance = variance_by_grid[:, _OUTER_GRID]
        outer_weights = self.weights[:, _OUTER_GRID]
        standard_errors = np.sqrt(variance_by_grid[:, _INNER_GRIDS])
        error_deviations = standard_errors - (standard_errors @ outer_weights)[:, None]
        beta = (deviations[..., _OUTER_GRID] * error_deviations) @ outer_weights / variance
        residual_variance = error_deviations**2 @ outer_weights - beta**2 * variance
        nu = variance / (2 * np.maximum(residual_variance, _TINY_VARIANCE))
        upper_t = _student_quantile(np.maximum(_FEWEST_DEGREES_OF_FREEDOM, nu), confidence_level)
        t = np.array([-upper_t, upper_t])
        offsets = np.sqrt(variance) * t / np.maximum(_SMALLEST_DIVISOR, 1 - beta * t)
        return np.asarray(_log_quantiles(self.centre, scores) + offsets)


def _normal_scores(aep: Array) -> Array:
    """Return the standard normal quantile that is exceeded with each probability."""
    return np.asarray(-special.ndtri(aep))


def _log_quantiles(moments: LogMoments | Array, scores: Array) -> Array:
    """Return the quantiles of Pearson III, with the normal scores along a new first axis."""
    mean, variance, skew = moments
    score_column = scores.reshape(-1, *[1] * np.ndim(skew))
    every_score, every_skew = np.broadcast_arrays(score_column, skew)
    frequency_factors = likelihood.pearson_quantiles(every_score.ravel(), every_skew.ravel())
    return np.asarray(mean + np.sqrt(variance) * frequency_factors.reshape(every_score.shape))


def _student_quantile(nu: Array, confidence_level: float) -> Array:
    """Return Student's quantile for the upper limit on `nu` degrees of freedom, as PeakFQ does."""
    probability = (1 + confidence_level) / 2
    z = special.ndtri(probability)
    approximation = z / np.sqrt((1 - 1 / (4 * nu)) ** 2 - z**2 / (2 * nu))
    is_approximated = (nu > _MOST_EXACT_DEGREES_OF_FREEDOM) & np.isfinite(approximation)
    return np.where(is_approximated, approximation, special.stdtrit(nu, probability))


@dataclass
class ExpectedMoments:
    """The fitted distribution, and what measures its uncertainty."""

    #: The fitted moments, with the skew that was asked for.
    theta: LogMoments
    #: The moments with the station skew, and the mean square error of that skew.
    station: LogMoments
    station_mse: float
    skews: Skews
    #: The weight of the regional skew in each round of the algorithm, from 0 to 1.
    regional_weight: float
    #: Which of the study's years were censored as low outliers.
    low: Mask
    _perception: _Perception
    _station_mse_solved: bool
    #: The number of years in which a zero would have been seen, and how many of them had a flow.
    _watched_years: int
    _flowing_years: int

    def skews_with_errors(self) -> dict[str, tuple[float, float]]:
        """Return each skew that is known, by name, with its mean square error."""
        skews = {"station": (self.station.skew, self.station_mse)}
        regional_mse = self.skews.regional_mse
        if self.skews.regional is not None and regional_mse is not None:
            skews["regional"] = self.skews.regional, regional_mse
            if self.skews.option == "weighted":
                weighted_mse = self.station_mse * regional_mse / (self.station_mse + regional_mse)
                skews["weighted"] = self.theta.skew, weighted_mse
        return skews

    def censored_station_mse(self) -> float:
        """Return the station skew's mean square error, allowing for every threshold.

        Where the multiple test finds low outliers, PeakFQ takes that of a complete record instead.
        """
        thresholds, counts, has_tested_outliers = self._perception
        if not has_tested_outliers:
            return self.station_mse
        mse, _, _ = bulletin17c.station_error(thresholds, counts, False, np.array(self.station))
        return float(mse)

    def is_dry(self, aep: Array) -> Mask:
        """Return whether each probability is above the share of years that had any flow."""
        return aep * self._watched_years > self._flowing_years * (1 + ROUNDING)

    def _dry_upper_limits(self, aep: Array, confidence_level: float) -> Array:
        """Return zero where the count of dry years shows that the flow is zero, and else NaN."""
        chance = special.bdtr(self._flowing_years, self._watched_years, aep)
        return np.where(chance < (1 - confidence_level) / 2, 0, np.nan)

    def _flows(self, moments: LogMoments, aep: Array) -> Array:
        return np.where(self.is_dry(aep), 0, 10 ** _log_quantiles(moments, _normal_scores(aep)))

    def flows(self, aep: Array) -> Array:
        """Return the flow at each annual exceedance probability."""
        return self._flows(self.theta, aep)

    def station_skew_flows(self, aep: Array) -> Array:
        """Return the flows of the fit with the station skew."""
        return self._flows(self.station, aep)

    def variances(self, aep: Array) -> Array:
        """Return the variance of each flow's decimal logarithm, or NaN where the flow is zero."""
        scores = _normal_scores(aep)
        variances = np.zeros(len(aep))
        for quadrature in self._quadratures:
            variances += quadrature.share * quadrature.variances(scores)
        return np.where(self.is_dry(aep), np.nan, variances)

    def _quadrature(self, skew: float, share: float) -> _Quadrature:
        """Return the grids about the fitted mean and variance, with this skew."""
        centre = self.theta._replace(skew=skew)
        regional_mse = np.inf if self.skews.option == "station" else self.skews.regional_mse
        is_weighted = self.skews.option == "weighted"
        points, weights, solved = bulletin17c.grids(
            *self._perception, np.array(centre), regional_mse, is_weighted
        )
        return _Quadrature(share, centre, points, weights, bool(solved))

    @cached_property
    def _quadratures(self) -> list[_Quadrature]:
        """The grids at the fitted skew; or on each side of zero, if the skew is near to that."""
        skew = self.theta.skew
        if abs(skew) > _NEAR_ZERO_SKEW:
            return [self._quadrature(skew, share=1.0)]
        sides = -_NEAR_ZERO_SKEW, _NEAR_ZERO_SKEW
        return [self._quadrature(side, share=(1 + skew / side) / 2) for side in sides]

    @property
    def solved(self) -> bool:
        """Whether every covariance that the skew and the limits use was solved in full."""
        if self.skews.option == "weighted" and not self._station_mse_solved:
            return False
        return all(quadrature.solved for quadrature in self._quadratures)

    def _log_limits(self, aep: Array, confidence_level: float) -> Array:
        """Return Cohn's two rows of limits, made monotone outward from the median."""
        rarest = aep.min(initial=_MEDIAN_AEP)
        commonest = aep.max(initial=_MEDIAN_AEP)
        is_on_the_way = (rarest <= _PEAKFQ_AEPS) & (commonest >= _PEAKFQ_AEPS)
        every_aep = np.union1d(aep, _PEAKFQ_AEPS[is_on_the_way])
        scores = _normal_scores(every_aep)
        limits = np.zeros((2, len(every_aep)))
        for quadrature in self._quadratures:
            limits += quadrature.share * quadrature.cohn_limits(scores, confidence_level)
        median = int(np.searchsorted(every_aep, _MEDIAN_AEP))
        towards_common = slice(median, None)
        towards_rare = slice(median, None, -1)
        limits[:, towards_common] = np.minimum.accumulate(limits[:, towards_common], axis=1)
        limits[:, towards_rare] = np.maximum.accumulate(limits[:, towards_rare], axis=1)
        return limits[:, np.searchsorted(every_aep, aep)]

    def flows_with_limits(self, aep: Array, confidence_level: float) -> FlowLimits:
        """Return the flow at each annual exceedance probability, with its confidence limits."""
        lower, upper = 10 ** self._log_limits(aep, confidence_level)
        is_dry = self.is_dry(aep)
        lower[is_dry] = 0
        upper[is_dry] = self._dry_upper_limits(aep[is_dry], confidence_level)
        return FlowLimits(self.flows(aep), lower, upper)


def _tally(lower: Array, upper: Array) -> _Tally:
    """Return the distinct ranges. The kernel takes no empty array, so one may have no year."""
    if not len(lower):
        return _Tally(np.ones((2, 1)), np.zeros(1))
    # Pairs are sorted much faster as complex numbers than as rows.
    pairs = np.empty(len(lower), dtype=complex)
    pairs.real = lower
    pairs.imag = upper
    distinct, counts = np.unique(pairs, return_counts=True)
    return _Tally(np.array([distinct.real, distinct.imag]), counts.astype(float))


def _exact_logarithms(intervals: FlowIntervals, screening: Screening) -> Array:
    """Return the logarithms of the exact historic peaks and of the sample."""
    if (intervals.upper[~screening.low] == 0).any():
        raise DataError(
            "the record has zeros that no threshold censors, and zero has no logarithm; give a "
            f"positive {named('low_outlier_threshold')}"
        )
    historic_peaks = intervals.lower[intervals.exact & intervals.historic & ~screening.low]
    log_peaks = logarithms(np.concatenate([historic_peaks, screening.sample.given]))
    if len(log_peaks) < FEWEST_EXACT or log_peaks.min() == log_peaks.max():
        raise DataError(
            f"the fit needs {FEWEST_EXACT} exact peaks above the low outliers, not all equal; it "
            f"has {len(log_peaks)}"
        )
    return log_peaks


def _censored_years(intervals: FlowIntervals, screening: Screening) -> _Tally:
    """Return the intervals of the low outliers, and of the other years that are not exact."""
    ceiling = np.log10(screening.test.ceiling)
    floor = min(_LOW_OUTLIER_FLOOR, ceiling - _LOW_OUTLIER_DECADES)
    lower = np.where(screening.low, floor, logarithms(intervals.lower))
    upper = np.where(screening.low, ceiling, logarithms(intervals.upper))
    is_censored = screening.low | ~intervals.exact
    return _tally(lower[is_censored], upper[is_censored])


def _perception(intervals: FlowIntervals, screening: Screening) -> _Perception:
    """Return the perception thresholds, with none under the threshold for low outliers."""
    test = screening.test
    lower = np.maximum(intervals.threshold_lower, test.threshold)
    upper = np.maximum(intervals.threshold_upper, lower)
    thresholds, counts = _tally(logarithms(lower), logarithms(upper))
    has_tested_outliers = test.rule == "multiple" and test.threshold > 0
    return _Perception(thresholds, counts, has_tested_outliers)


def _regional_weight(skews: Skews, station_mse: float, information: float) -> float:
    """Return the weight of the regional skew, from 0 to 1."""
    if skews.option != "weighted":
        return 1.0 if skews.option == "regional" else 0.0
    assert skews.regional_mse is not None
    effective_mse = station_mse * information if skews.weighting == "peakfq" else station_mse
    if not 0 < effective_mse < np.inf:
        raise FitError(
            "the station skew has no usable error, so it cannot be weighted; use the station or "
            "the regional skew alone"
        )
    return effective_mse / (effective_mse + skews.regional_mse)


def expected_moments(
    intervals: FlowIntervals, screening: Screening, skews: Skews
) -> ExpectedMoments:
    """Fit with the station skew, and then again if the regional skew has any weight."""
    log_peaks = _exact_logarithms(intervals, screening)
    censored = _censored_years(intervals, screening)
    perception = _perception(intervals, screening)

    def iterate(regional_weight: float) -> LogMoments:
        regional_skew = skews.regional or 0.0
        theta, status = bulletin17c.moments(log_peaks, *censored, regional_skew, regional_weight)
        if status:
            raise FitError(
                "the expected moments do not settle: the intervals and thresholds contradict the "
                "peaks, or censor too many of them"
            )
        return LogMoments(*theta.tolist())

    station = iterate(regional_weight=0.0)
    station_mse, information, solved = bulletin17c.station_error(*perception, np.array(station))
    regional_weight = _regional_weight(skews, station_mse, information)
    is_zero = intervals.upper == 0
    is_watched = is_zero | (intervals.threshold_lower == 0)
    return ExpectedMoments(
        theta=iterate(regional_weight) if regional_weight else station,
        station=station,
        station_mse=float(station_mse),
        skews=skews,
        regional_weight=float(regional_weight),
        low=screening.low,
        _perception=perception,
        _station_mse_solved=bool(solved),
        _watched_years=int(is_watched.sum()),
        _flowing_years=int((is_watched & ~is_zero).sum()),
    )


def hirsch_stedinger(intervals: FlowIntervals) -> Array:
    """Return Hirsch and Stedinger's (1987) exceedance probability for each year's flood.

    It is NaN for a year that stayed under its threshold.
    """
    lower = logarithms(intervals.lower)
    upper = logarithms(intervals.upper)
    thresholds = logarithms(intervals.threshold_lower)
    floods = np.where(np.isinf(upper), lower, (lower + upper) / 2)
    is_observed = floods >= thresholds
    positions = np.full(len(floods), np.nan)
    # Each band runs from one threshold up to the next, and the highest comes first.
    band_top = np.inf
    chance_above = 0.0
    for threshold in np.unique(thresholds)[::-1]:
        in_band = np.flatnonzero(is_observed & (floods >= threshold) & (floods < band_top))
        is_below = np.where(is_observed, floods < threshold, thresholds <= threshold)
        count = len(in_band)
        band_chance = (1 - chance_above) * count / max(count + int(is_below.sum()), 1)
        largest_first = in_band[np.argsort(-floods[in_band], kind="stable")]
        ranks = np.arange(1, count + 1)
        positions[largest_first] = chance_above + band_chance * ranks / (count + 1)
        chance_above += band_chance
        band_top = threshold
    return positions
