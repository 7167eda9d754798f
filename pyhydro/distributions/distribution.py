"""A distribution with its parameters set."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.arguments import (
    Array,
    Integers,
    Numbers,
    Reals,
    Seed,
    choice,
    confidence,
    floats,
    generator,
    real,
    reals,
    whole,
)
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure
from pyhydro.distributions import numerics, wakeby
from pyhydro.distributions.law import Law
from pyhydro.distributions.moments import as_parameters, names_in_words
from pyhydro.distributions.registry import find_law

_quiet = np.errstate(all="ignore")


class Band(NamedTuple):
    """For each rank, the limits and the median of that order statistic."""

    rank: Integers
    lower: Array
    median: Array
    upper: Array


class Distribution:
    """A distribution with its parameters. Get one from `distribution` or `Fit.distribution`.

    As in SciPy, the functions take a value `x` or a probability `q`, or arrays of them, and pass
    NaN through as a missing value. A moment that does not exist is infinite.
    """

    def __init__(self, law: Law, values: Iterable[float]) -> None:
        self._law = law
        self._p = tuple(np.float64(value) for value in values)

    def __repr__(self) -> str:
        inside = ", ".join(f"{name}={value:.6g}" for name, value in self.params.items())
        return f"<Distribution {self.law}: {inside}>"

    @property
    def law(self) -> str:
        """The name of its family, such as "gev"."""
        return self._law.name

    @property
    def params(self) -> dict[str, float]:
        """Its parameters, by name."""
        return dict(zip(self._law.parameters, map(float, self._p), strict=True))

    @_quiet
    def logpdf(self, x: Numbers) -> Reals:
        """The logarithm of the density; for Poisson, or at a mass, of the probability."""
        return reals(self._law.logpdf(floats(x, "x"), *self._p))

    @_quiet
    def pdf(self, x: Numbers) -> Reals:
        """The density; for Poisson, or at a mass, the probability."""
        return reals(np.exp(self.logpdf(x)))

    @_quiet
    def cdf(self, x: Numbers) -> Reals:
        """The probability of non-exceedance."""
        return reals(self._law.probability(floats(x, "x"), False, *self._p))

    @_quiet
    def sf(self, x: Numbers) -> Reals:
        """The probability of exceedance, accurate where 1 - cdf would round to zero."""
        return reals(self._law.probability(floats(x, "x"), True, *self._p))

    def ppf(self, q: Numbers) -> Reals:
        """The inverse of cdf."""
        return self._quantile(q, False)

    def isf(self, q: Numbers) -> Reals:
        """The inverse of sf."""
        return self._quantile(q, True)

    @_quiet
    def _quantile(self, q: Any, upper: bool) -> Reals:
        q = floats(q, "the probability")
        if (wrong := (q < 0) | (q > 1)).any():
            raise DataError(f"a probability must lie between 0 and 1, not {q[wrong][0]:g}")
        return reals(np.where(np.isnan(q), np.nan, self._law.quantile(q, upper, *self._p)))

    @_quiet
    def rvs(self, size: int | tuple[int, ...] = (), rng: Seed = None) -> Reals:
        """Random values, in an array of this `size`."""
        shape = tuple(whole(n, "size", 0) for n in np.atleast_1d(size))
        return reals(self._law.sample(generator(rng), shape, *self._p))

    def support(self) -> tuple[float, float]:
        """The lower and the upper bound, which may be infinite."""
        return float(self.ppf(0.0)), float(self.isf(0.0))

    @_quiet
    def cumulants(self) -> tuple[float, ...]:
        """The first four cumulants."""
        return tuple(float(value) for value in self._law.cumulants(*self._p))

    def mean(self) -> float:
        """The mean."""
        return self.cumulants()[0]

    def var(self) -> float:
        """The variance."""
        return self.cumulants()[1]

    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(self.var())

    def skewness(self) -> float:
        """The coefficient of skewness."""
        return self._standardised(3)

    def kurtosis(self) -> float:
        """The kurtosis, in excess of the normal distribution's 3."""
        return self._standardised(4)

    @_quiet
    def _standardised(self, order: int) -> float:
        values = np.array(self.cumulants())
        value = values[order - 1]
        return float(value if np.isinf(value) else value / values[1] ** (order / 2))

    @_quiet
    def moment(self, order: int, *, central: bool = False) -> float:
        """A moment up to `order` 4, or 20 for Wakeby; about the mean if it is `central`."""
        order = whole(order, "order", 1, 20)
        last = self._law.central_moment(order, *self._p)
        mean = np.float64(self.mean())
        if central or math.isinf(last):
            return float(last)
        terms = ((r, self._law.central_moment(r, *self._p)) for r in range(order + 1) if r != 1)
        return float(sum(math.comb(order, r) * m * mean ** (order - r) for r, m in terms))

    def median(self) -> float:
        """The median."""
        return float(self.ppf(0.5))

    @_quiet
    def mode(self) -> float:
        """The highest point of the density, which may be a bound."""
        return float(self._law.mode(*self._p))

    def _reaches_zero(self, what: str) -> bool:
        if (low := self.support()[0]) < 0:
            raise DataError(
                f"the {what} needs a distribution of positive values; this one reaches {low:g}"
            )
        return bool(self.cdf(0.0) > 0)

    @_quiet
    def geometric_mean(self) -> float:
        """The geometric mean, for a distribution of positive values."""
        if self._reaches_zero("geometric mean"):
            return 0.0
        return math.exp(self._law.expect(np.log, *self._p))

    @_quiet
    def harmonic_mean(self) -> float:
        """The harmonic mean, which is zero where the mean of 1/X is infinite."""
        if self._reaches_zero("harmonic mean"):
            return 0.0
        return 1 / self._law.inverse_mean(*self._p)

    def _require_density(self, what: str) -> None:
        if self._law.discrete or self._law.massed:
            raise DataError(
                f"{what} are available for distributions that have a density throughout"
            )

    @_quiet
    def pwm(self, order: int, *, j: int = 0, power: int = 1) -> float:
        """The probability-weighted moment M(power, j, order) = E[X**power F**j (1 - F)**order]."""
        self._require_density("probability-weighted moments")
        order = whole(order, "order", 0, 20)
        j = whole(j, "j", 0, 20)
        if (j, whole(power, "power", 0, 8)) == (0, 1):
            return float(self._law.pwm(order, *self._p))
        return numerics.weighted_moment(
            lambda q, upper: self._law.quantile(q, upper, *self._p), int(power), j, order
        )

    def lmoments(self, n_moments: int = 4) -> Array:
        """The first `n_moments` of l1, l2 and the ratios t3, t4 and so on."""
        count = whole(n_moments, "n_moments", 1, 8)
        if math.isinf(self.mean()):
            raise DataError("this distribution has no finite mean, and so no L-moments")
        pwm = [self.pwm(k) for k in range(count)]
        result = np.array(
            [
                sum(
                    (-1) ** k * math.comb(r, k) * math.comb(r + k, k) * pwm[k] for k in range(r + 1)
                )
                for r in range(count)
            ]
        )
        result[2:] /= result[1:2]
        return result

    def order_statistic_cdf(self, x: Numbers, k: int, n: int) -> Reals:
        """The probability that the k-th smallest of n values is at most x."""
        k = whole(k, "k", 1, whole(n, "n", 1))
        return reals(special.betainc(k, n - k + 1, self.cdf(x)))

    @_quiet
    def order_statistic_pdf(self, x: Numbers, k: int, n: int) -> Reals:
        """The density of the k-th smallest of n values."""
        self._require_density("densities of order statistics")
        k = whole(k, "k", 1, whole(n, "n", 1))
        powers = special.xlogy(k - 1, self.cdf(x)) + special.xlogy(n - k, self.sf(x))
        return reals(np.exp(powers + self.logpdf(x) - special.betaln(k, n - k + 1)))

    def order_statistic_band(self, n: int, confidence_level: float = 0.9) -> Band:
        """Where each rank of a sample of n values falls: ITCO's limits, for any distribution and
        size.

        The limits take the parameters as known, and hold rank by rank.

        The result has each `rank`, with its `lower` limit, `median` and `upper` limit.
        """
        rank = np.arange(1, whole(n, "n", 1, 10**7) + 1)
        tail = (1 - confidence(confidence_level)) / 2
        below, median = (special.betaincinv(rank, rank[::-1], q) for q in (tail, 0.5))
        return Band(rank, *np.array([self.ppf(below), self.ppf(median), self.isf(below[::-1])]))

    def tail(self, extreme: str = "high") -> str:
        """The "high" or "low" `extreme` in words, since conventions for a shape's sign differ."""
        upper = choice(extreme, "extreme", ("high", "low")) == "high"
        bound = self.support()[upper]
        if math.isfinite(bound):
            return f"bounded {'above' if upper else 'below'} at {figure(bound)}"
        kind = "heavy" if self._law.heavy(upper, *self._p) else "light"
        return f"{kind} tail, with no {'upper' if upper else 'lower'} bound"

    def to_scipy(self) -> Any:
        """The same distribution as a frozen scipy.stats distribution."""
        from scipy import stats

        if native := self._law.scipy(*self._p):
            return getattr(stats, native[0])(*native[1])
        self._require_density("conversions to SciPy")
        names = "pdf", "logpdf", "cdf", "sf", "ppf", "isf"
        methods = {f"_{name}": staticmethod(_of_one(getattr(self, name))) for name in names}
        low, high = self.support()
        wrapper = type("Wrapped", (stats.rv_continuous,), methods)
        return wrapper(a=low, b=high, name=self.law, shapes="")()


def law_of(distribution: Distribution) -> Law:
    return distribution._law


def require_distribution(given: object) -> Distribution:
    if not isinstance(given, Distribution):
        raise DataError(f"expected a Distribution, from pyhydro.distribution, not {given!r:.60}")
    return given


def _of_one(function: Any) -> Any:
    return lambda x: np.asarray(function(x))


def distribution(law: str | Law, **params: float) -> Distribution:
    """The distribution named by `law`, with its `params` given as keywords.

    A distribution of up to three parameters also takes as many of `mean`, `sd` and `skew`. For one
    of logarithms they are `log_mean` and so on, or `log10_mean` for decimal logarithms.

    Examples
    --------
    >>> gev = distribution("gev", location=100, scale=30, shape=-0.1)
    >>> round(gev.isf(0.01), 1), gev.tail()
    (275.2, 'heavy tail, with no upper bound')
    """
    found = find_law(law)
    params = dict(as_parameters(found, params))
    if set(params) != set(found.parameters):
        raise DataError(
            f"{found.name} takes the parameters {names_in_words(found)}; "
            f"got {', '.join(params) or 'none'}"
        )
    values = [real(params[name], name) for name in found.parameters]
    if fault := found.fault(*values):
        raise DataError(f"invalid parameters for {found.name} ({params}): {fault}")
    return Distribution(found, values)


def wakeby_from_hosking(
    xi: float, alpha: float, beta: float, gamma: float, delta: float
) -> Distribution:
    """The Wakeby distribution from Hosking's xi, alpha, beta, gamma and delta.

    An exponent of zero becomes 1e-7.
    """
    alpha = real(alpha, "alpha")
    gamma = real(gamma, "gamma")
    b = float(wakeby.exponent(real(beta, "beta"))) if alpha else 0.0
    d = float(wakeby.exponent(real(delta, "delta"))) if gamma else 0.0
    a = alpha and alpha / b
    c = gamma and gamma / d
    return distribution("wakeby", a=a, b=b, c=c, d=d, e=real(xi, "xi") + a - c)


def wakeby_to_hosking(law: Distribution) -> dict[str, float]:
    """Hosking's xi, alpha, beta, gamma and delta of `law`, a Wakeby `Distribution`."""
    if not isinstance(law, Distribution) or law.law != "wakeby":
        raise DataError(f"expected a Wakeby distribution, not {law!r:.80}")
    a, b, c, d, _ = law.params.values()
    return {"xi": law.support()[0], "alpha": a * b, "beta": b, "gamma": c * d, "delta": d}
