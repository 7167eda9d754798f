"""The ways in which studies have estimated parameters, and then turned them into levels.

An estimator takes a batch of samples, and gives a row of parameters for each, or NaN.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from scipy import special

from pyhydro.analyses.bulletin17c.data import as_peaks
from pyhydro.analyses.bulletin17c.model import Skews, expected_moments
from pyhydro.analyses.bulletin17c.outliers import screen
from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError, FitError
from pyhydro.distributions.distribution import law_of
from pyhydro.distributions.law import Fixed, Law
from pyhydro.distributions.samples import Batch
from pyhydro.distributions.scaled import ScaledLaw
from pyhydro.inference.estimate import estimate
from pyhydro.inference.model import Model
from pyhydro.inference.positions import spread_positions
from pyhydro.legacy import OrstomFit, approximate_normal_quantile

#: How far a search may stop from its answer, as a share of a level's distance from the mean.
SEARCH = 3e-4


class Estimator(ABC):
    #: How far another program that uses this method may lie from ours, beyond its rounding.
    slack = 0.0
    #: What it takes from n, in the divisor of the variance.
    ddof = 1

    @abstractmethod
    def params(self, law: Law, batch: Batch, fixed: Fixed) -> Array: ...

    def working(self, law: Law, batch: Batch) -> dict[str, float]:
        """Its own statistics of one sample, where they are not among the usual ones."""
        return {}


def _fitted_values(law: Law, batch: Batch) -> Batch:
    return batch.logarithms() if law.logarithmic else batch


def _matched(law: Law, method: str, statistics: Any, fixed: Fixed) -> Array:
    return cast(ScaledLaw, law).match(method, statistics, fixed)


@dataclass
class Ours(Estimator):
    """One of `fit`'s."""

    method: str
    convention: str | None = None

    def __post_init__(self) -> None:
        self.slack = SEARCH if self.method == "ml" else 0.0
        self.ddof = 0 if self.method == "mom" else 1

    def params(self, law: Law, batch: Batch, fixed: Fixed) -> Array:
        return estimate(Model(law, self.method, fixed, convention=self.convention), batch).params


#: From the biased skew and the size of the sample, another skew.
Correction = Callable[[Array, Any], Array]


def biased(skew: Array, n: Any) -> Array:
    return skew


def corrected(skew: Array, n: Any) -> Array:
    """Fisher's, which is Excel's SKEW and the station skew of Bulletin 17."""
    return np.asarray(skew * np.sqrt(n * (n - 1)) / (n - 2))


def over_cubed_deviation(skew: Array, n: Any) -> Array:
    """The third moment by n, over the cube of the deviation by n - 1."""
    return np.asarray(skew * ((n - 1) / n) ** 1.5)


def all_by_n_less_one(skew: Array, n: Any) -> Array:
    return np.asarray(skew * np.sqrt((n - 1) / n))


def hazen(skew: Array, n: Any) -> Array:
    return np.asarray(corrected(skew, n) * (1 + 8.5 / n))


def to_a_tenth(skew: Array, n: Any) -> Array:
    """To enter a printed table of frequency factors."""
    return np.round(corrected(skew, n), 1)


@dataclass
class ByMoments(Estimator):
    """Of the logarithms, for a distribution of logarithms."""

    ddof: int = 1
    correction: Correction = corrected

    def _moments(self, batch: Batch) -> tuple[Array, ...]:
        mean, deviation, skew, kurtosis = batch.moments()
        n = batch.sizes.astype(float)
        return mean, deviation * np.sqrt(n / (n - self.ddof)), self.correction(skew, n), kurtosis

    def params(self, law: Law, batch: Batch, fixed: Fixed) -> Array:
        return _matched(law, "mom", self._moments(_fitted_values(law, batch)), fixed)

    def working(self, law: Law, batch: Batch) -> dict[str, float]:
        if "shape" not in law.parameters or self.correction in (biased, corrected):
            return {}
        return {"Skew that it uses": float(self._moments(_fitted_values(law, batch))[2][0])}


class MomentsOfValues(ByMoments):
    """The log-normal distribution that has the mean and deviation of the values themselves."""

    def params(self, law: Law, batch: Batch, fixed: Fixed) -> Array:
        mean, deviation, *_ = self._moments(batch)
        variance = np.log1p((deviation / mean) ** 2)
        params = np.stack([np.log(mean) - variance / 2, np.sqrt(variance)], axis=1)
        return np.where(batch.smallest[:, None] > 0, params, np.nan)


def _gumbel(law: Law, mean: Array, deviation: Array, centre: Any, spread: Any) -> Array:
    """From the mean and the deviation that are taken for the reduced variate."""
    scale = deviation / spread
    return np.stack([mean - cast(ScaledLaw, law).sense * centre * scale, scale], axis=1)


def _reduced_variates(n: int, formula: str) -> Array:
    return np.asarray(-np.log(-np.log(spread_positions(n, formula))))


@dataclass
class GumbelConstants(ByMoments):
    """The scale is `per_deviation` times the deviation, and the mean lies `centre` scales off."""

    per_deviation: float = math.sqrt(6) / math.pi
    centre: float = 0.5772

    def params(self, law: Law, batch: Batch, fixed: Fixed) -> Array:
        mean, deviation, *_ = self._moments(batch)
        return _gumbel(law, mean, deviation, self.centre, 1 / self.per_deviation)


class GumbelTable(ByMoments):
    """Gumbel's table has the mean and deviation of n reduced variates, to four decimals."""

    slack = 1e-4

    def params(self, law: Law, batch: Batch, fixed: Fixed) -> Array:
        mean, deviation, *_ = self._moments(batch)
        y = _reduced_variates(int(batch.sizes[0]), "weibull")
        return _gumbel(law, mean, deviation, y.mean(), y.std())

    def working(self, law: Law, batch: Batch) -> dict[str, float]:
        y = _reduced_variates(int(batch.sizes[0]), "weibull")
        return {"Reduced mean, yn": float(y.mean()), "Reduced deviation, sn": float(y.std())}


@dataclass
class GumbelLine(Estimator):
    """The line of least squares of the values on their reduced variates."""

    formula: str

    def params(self, law: Law, batch: Batch, fixed: Fixed) -> Array:
        y = _reduced_variates(int(batch.sizes[0]), self.formula)
        sense = cast(ScaledLaw, law).sense
        slope = batch.values @ (sense * (y - y.mean())[::sense]) / (len(y) * y.var())
        return _gumbel(law, batch.lmoments[0], slope, y.mean(), 1.0)


@dataclass
class WeightedByPositions(Estimator):
    """Probability-weighted moments from plotting positions. No formula means (i - 0.35)/n."""

    formula: str | None
    convention: str | None = None

    def _lmoments(self, law: Law, batch: Batch) -> tuple[Array, ...]:
        n = int(batch.sizes[0])
        f = spread_positions(n, self.formula) if self.formula else (np.arange(1, n + 1) - 0.35) / n
        x = _fitted_values(law, batch).values
        l1, l2, l3, l4 = (x @ special.eval_sh_legendre(order, f) / n for order in range(4))
        return l1, l2, l3 / l2, l4 / l2

    def params(self, law: Law, batch: Batch, fixed: Fixed) -> Array:
        return _matched(law.under(self.convention), "lmom", self._lmoments(law, batch), fixed)

    def working(self, law: Law, batch: Batch) -> dict[str, float]:
        _, l2, t3, _ = self._lmoments(law, batch)
        return {"l2 from the positions": float(l2[0]), "t3 from the positions": float(t3[0])}


class OneByOne(Estimator):
    """A program that takes one sample at a time."""

    slack = SEARCH

    @abstractmethod
    def _of_one(self, law: Law, x: Array) -> Any: ...

    def params(self, law: Law, batch: Batch, fixed: Fixed) -> Array:
        rows = np.full((len(batch), len(law.parameters)), np.nan)
        for row, x in zip(rows, batch.values, strict=True):
            with suppress(DataError, FitError):
                row[:] = self._of_one(law, x)
        return rows


@dataclass
class Orstom(OneByOne):
    routine: Callable[..., OrstomFit]
    options: dict[str, Any]

    def _of_one(self, law: Law, x: Array) -> Any:
        """The sample's skew settles whether Gumbel's distribution is the one for minima."""
        fitted = self.routine(x, **self.options).distribution
        return (
            list(fitted.params.values()) if law_of(fitted).for_minima == law.for_minima else np.nan
        )


class ByExpectedMoments(OneByOne):
    """Bulletin 17C with the station skew, after the multiple Grubbs-Beck test."""

    def _moments(self, x: Array) -> tuple[list[float], int]:
        years = as_peaks(x, regulated=False).checked()
        fit = expected_moments(years, screen(years, None), Skews("station", None, None, "peakfq"))
        mean, variance, skew = fit.theta
        return [mean * math.log(10), math.sqrt(variance) * math.log(10), skew], int(fit.low.sum())

    def _of_one(self, law: Law, x: Array) -> Any:
        return _matched(law, "mom", np.array([*self._moments(x)[0], np.nan])[:, None], {})[0]

    def working(self, law: Law, batch: Batch) -> dict[str, float]:
        return {"Low outliers": self._moments(batch.values[0])[1]}


#: From a normal quantile and a skew, the frequency factor of Pearson III.
Factor = Callable[[Array, Array], Array]


def wilson_hilferty(z: Array, skew: Array) -> Array:
    """(2/g)((1 + kz - k²)³ - 1) with k = g/6, in a form that holds at no skew."""
    k = skew / 6
    return (z - k) * (1 + k * (z - k) + (k * (z - k)) ** 2 / 3)


def kite(z: Array, skew: Array) -> Array:
    """The same series, as textbooks print it, with the other sign on its last term."""
    return wilson_hilferty(z, skew) + 2 * (skew / 6) ** 5 / 3


def kite_by_hand(z: Array, skew: Array) -> Array:
    """With the rational approximation of the normal quantile."""
    return kite(
        np.asarray(approximate_normal_quantile(np.clip(special.ndtr(z), 1e-15, 1 - 1e-15))), skew
    )
