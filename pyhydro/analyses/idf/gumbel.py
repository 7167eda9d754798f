"""Each duration alone, by Gumbel's distribution and moments, as agencies' tables are made."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from pyhydro.analyses.idf.samples import depth_table, fitted_minutes
from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.inference.samples import Samples
from pyhydro.records.durations import in_words

#: As the agencies round them: Euler's constant, and the terms of a quantile's variance in K.
_EULER = 0.5772
_LINEAR = 1.1396
_SQUARE = 1.1
_FEWEST = 5


def _factor(q: Array) -> Array:
    return np.asarray(-np.sqrt(6) / np.pi * (_EULER + np.log(-np.log1p(-q))))


def _chance(factor: Array) -> Array:
    return np.asarray(-np.expm1(-np.exp(-factor * np.pi / np.sqrt(6) - _EULER)))


@dataclass
class EachAlone:
    minutes: Array
    means: Array
    deviations: Array
    counts: Array
    uncertainty: str = "normal"

    @classmethod
    def of(cls, samples: Samples) -> "EachAlone":
        minutes = fitted_minutes(samples)
        depths = depth_table(samples)
        counts = (~np.isnan(depths)).sum(axis=0)
        if counts.min() < _FEWEST:
            raise DataError(
                f"alone, a duration needs {_FEWEST} years, and "
                f"{in_words(minutes[counts.argmin()])} "
                f"has {counts.min()}"
            )
        means = np.nanmean(depths, axis=0)
        return cls(minutes, means, np.nanstd(depths, axis=0, ddof=1), 1.0 * counts)

    def _at(self, values: Array, minutes: Array) -> Array:
        """Along straight lines between the logarithms, which go on beyond the ends."""
        if len(self.minutes) == 1:
            if (minutes != self.minutes[0]).any():
                raise DataError(
                    f"only {in_words(self.minutes[0])} was fitted, which makes no curve"
                )
            return np.full(len(minutes), values[0])
        before = np.clip(np.searchsorted(self.minutes, minutes) - 1, 0, len(self.minutes) - 2)
        along = np.log(minutes / self.minutes[before]) / np.diff(np.log(self.minutes))[before]
        return np.asarray(values[before] * (values[before + 1] / values[before]) ** along)

    def _reach(self, minutes: Array, level: float) -> Array:
        counts = np.interp(np.log(minutes), np.log(self.minutes), self.counts)
        return np.asarray(special.ndtri((1 + level) / 2) / np.sqrt(counts))

    def depths(self, minutes: Array, q: Array) -> Array:
        return self._at(self.means, minutes) + _factor(q) * self._at(self.deviations, minutes)

    def depth_limits(self, minutes: Array, q: Array, level: float) -> Array:
        k = _factor(q)
        error = self._at(self.deviations, minutes) * np.sqrt(1 + _LINEAR * k + _SQUARE * k**2)
        return np.asarray(
            self.depths(minutes, q) + np.outer([-1, 1], self._reach(minutes, level) * error)
        )

    def _factors(self, minutes: Array, depths: Array) -> Array:
        return (depths - self._at(self.means, minutes)) / self._at(self.deviations, minutes)

    def chances(self, minutes: Array, depths: Array) -> Array:
        return _chance(self._factors(minutes, depths))

    def chance_limits(self, minutes: Array, depths: Array, level: float) -> Array:
        """Where the limits of the depth meet the one observed, which is a quadratic in K."""
        observed = self._factors(minutes, depths)
        spread = self._reach(minutes, level) ** 2
        a = 1 - _SQUARE * spread
        half_b = observed + _LINEAR * spread / 2
        root = np.sqrt(half_b**2 - a * (observed**2 - spread))
        return np.where(a > 0, _chance((half_b + np.outer([1, -1], root)) / a), [[0.0], [1.0]])
