"""Gumbel's distribution, fitted by moments to each duration alone, as agencies' tables are made.

With the mean m and the standard deviation s of n years, the depth is m + K s. The frequency factor
K, and the standard error of that depth, are

    K = -(sqrt(6) / pi) (0.5772 + log(-log(1 - aep))),    s sqrt((1 + 1.1396 K + 1.1 K^2) / n).
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from pyhydro.analyses.idf.table import fitted_minutes, wet_depth_table
from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.inference.samples import Samples
from pyhydro.records.durations import in_words

#: These are Euler's constant and the terms of the variance in K, as the agencies round them.
_EULER = 0.5772
_LINEAR_TERM = 1.1396
_SQUARE_TERM = 1.1
_FEWEST_YEARS = 5


def _frequency_factor(aep: Array) -> Array:
    """Return K at each annual exceedance probability."""
    return np.asarray(-np.sqrt(6) / np.pi * (_EULER + np.log(-np.log1p(-aep))))


def _exceedance_probability(frequency_factor: Array) -> Array:
    """Return the annual exceedance probability at each K."""
    return np.asarray(-np.expm1(-np.exp(-frequency_factor * np.pi / np.sqrt(6) - _EULER)))


@dataclass
class GumbelByDuration:
    """The moments of each duration. Its methods take their arguments as those of `Curves` do."""

    minutes: Array
    means: Array
    standard_deviations: Array
    n_years: Array
    uncertainty: str = "normal"

    def _interpolate(self, moments: Array, minutes: Array) -> Array:
        """Return a moment at any duration, on lines between logarithms that go on past the ends."""
        fitted = self.minutes
        if len(fitted) == 1:
            if (minutes != fitted[0]).any():
                raise DataError(f"only {in_words(fitted[0])} was fitted, which makes no curve")
            return np.full(len(minutes), moments[0])
        shorter = np.clip(np.searchsorted(fitted, minutes) - 1, 0, len(fitted) - 2)
        longer = shorter + 1
        fraction = np.log(minutes / fitted[shorter]) / np.log(fitted[longer] / fitted[shorter])
        return np.asarray(moments[shorter] * (moments[longer] / moments[shorter]) ** fraction)

    def _margin_of_mean(self, minutes: Array, confidence_level: float) -> Array:
        """Return z / sqrt(n), the margin of error of the mean in standard deviations."""
        n_years = np.interp(np.log(minutes), np.log(self.minutes), self.n_years)
        return np.asarray(special.ndtri((1 + confidence_level) / 2) / np.sqrt(n_years))

    def _standardise(self, minutes: Array, depths: Array) -> Array:
        """Return the frequency factor K of each depth, at its duration."""
        means = self._interpolate(self.means, minutes)
        return (depths - means) / self._interpolate(self.standard_deviations, minutes)

    def depths(self, minutes: Array, aep: Array) -> Array:
        """Return the estimated depth at each duration and annual exceedance probability."""
        means = self._interpolate(self.means, minutes)
        deviations = self._interpolate(self.standard_deviations, minutes)
        return means + _frequency_factor(aep) * deviations

    def depth_limits(self, minutes: Array, aep: Array, confidence_level: float) -> Array:
        """Return the lower and upper limits of those depths, at this confidence level."""
        factor = _frequency_factor(aep)
        variance_ratio = 1 + _LINEAR_TERM * factor + _SQUARE_TERM * factor**2
        deviations = self._interpolate(self.standard_deviations, minutes)
        margin = self._margin_of_mean(minutes, confidence_level) * deviations
        margin *= np.sqrt(variance_ratio)
        depths = self.depths(minutes, aep)
        return np.array([depths - margin, depths + margin])

    def aeps(self, minutes: Array, depths: Array) -> Array:
        """Return the estimated annual exceedance probability of each depth, at its duration."""
        return _exceedance_probability(self._standardise(minutes, depths))

    def aep_limits(self, minutes: Array, depths: Array, confidence_level: float) -> Array:
        """Return the lower and upper limits of those probabilities, at this confidence level.

        They lie where a limit of the depth meets the observed one, at the roots of a quadratic
        a K^2 - 2 h K + c. Unless a is positive, the years are too few to set any limit.
        """
        observed = self._standardise(minutes, depths)
        squared_margin = self._margin_of_mean(minutes, confidence_level) ** 2
        a = 1 - _SQUARE_TERM * squared_margin
        h = observed + _LINEAR_TERM * squared_margin / 2
        c = observed**2 - squared_margin
        root = np.sqrt(h**2 - a * c)
        lower = np.where(a > 0, _exceedance_probability((h + root) / a), 0.0)
        upper = np.where(a > 0, _exceedance_probability((h - root) / a), 1.0)
        return np.array([lower, upper])


def fit_gumbel(samples: Samples) -> GumbelByDuration:
    """Return the moments of each duration, from the years that it has."""
    depths = wet_depth_table(samples)
    n_years = np.count_nonzero(~np.isnan(depths), axis=0).astype(float)
    if n_years.min() < _FEWEST_YEARS:
        raise DataError(
            f"alone, a duration needs {_FEWEST_YEARS} years, and "
            f"{samples.labels[n_years.argmin()]} has {n_years.min():.0f}"
        )
    return GumbelByDuration(
        minutes=fitted_minutes(samples),
        means=np.nanmean(depths, axis=0),
        standard_deviations=np.nanstd(depths, axis=0, ddof=1),
        n_years=n_years,
    )
