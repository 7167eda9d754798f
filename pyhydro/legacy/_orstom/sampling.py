"""How the statistics of a sample vary: Brunet-Moret, 1.5.2, 3.5, 4.1.3, 4.2 and 7.1.3."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Numbers, Reals, confidence, reals, whole
from pyhydro.base.errors import DataError
from pyhydro.distributions.distribution import Distribution, require_distribution
from pyhydro.legacy._call import require_present
from pyhydro.legacy._orstom.fitting import sample
from pyhydro.legacy._orstom.functions import vchid, vstud

_MOST_UNIFORM_VALUES = 200


class StandardErrors(NamedTuple):
    """Those of a sample's `mean`, `variance`, `median` and standard `deviation`."""

    mean: float
    variance: float
    median: float
    deviation: float


class NormalLimits(NamedTuple):
    """The confidence limits of a normal population's mean and variance.

    They are `mean_lower`, `mean_upper`, `variance_lower` and `variance_upper`.
    """

    mean_lower: float
    mean_upper: float
    variance_lower: float
    variance_upper: float


@np.errstate(all="ignore")
def moment_variance(x: Numbers, order: int, *, as_listed: bool = False) -> float:
    """The sampling variance of the mean of x**order (1.5.2).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    order : int
        Of the moment, from 1 to 20.
    as_listed : bool
        Follow the printed formula, which gives the variance of one value's power and so is n times
        too large.

    Examples
    --------
    >>> round(moment_variance([1, 2, 4, 8], 1), 4)
    2.3958
    """
    values = sample("moment_variance", x)
    of_one_value = float(np.var(values ** whole(order, "order", 1, 20), ddof=1))
    if not math.isfinite(of_one_value):
        raise DataError(f"moment_variance: the values are too large for the power {order}")
    return of_one_value if as_listed else of_one_value / len(values)


@np.errstate(all="ignore")
def standard_errors(
    distribution: Distribution, n: int, *, as_listed: bool = False
) -> StandardErrors:
    """The standard errors in large samples from a known distribution (4.1.3 and 7.1.3).

    One that needs a moment which the distribution lacks is infinite.

    Parameters
    ----------
    distribution : Distribution
    n : int
        The size of the sample.
    as_listed : bool
        Take the median's error as 1.2533 times the mean's, as 7.1.3 does. That holds only for the
        normal distribution.

    Examples
    --------
    >>> import pyhydro as ph
    >>> round(standard_errors(ph.distribution("normal", location=0, scale=10), 100).median, 4)
    1.2533
    """
    _, variance, _, fourth = require_distribution(distribution).cumulants()
    root = math.sqrt(whole(n, "n", 2))
    of_mean = math.sqrt(variance) / root
    of_variance = math.sqrt(fourth + 2 * variance**2) / root
    of_deviation = of_variance / (2 * math.sqrt(variance)) if fourth < math.inf else math.inf
    of_median = float(np.divide(0.5 / root, distribution.pdf(distribution.median())))
    if as_listed:
        of_median = 1.2533 * of_mean
    return StandardErrors(of_mean, of_variance, of_median, of_deviation)


def _uniform_mean_density(u: float, n: int) -> float:
    """In exact fractions, since the terms alternate and nearly cancel."""
    if not 0 <= u <= 1:
        return 0.0
    total = Fraction(u) * n
    last = min(math.floor(total), n - 1)
    terms = ((-1) ** i * math.comb(n, i) * (total - i) ** (n - 1) for i in range(last + 1))
    return float(Fraction(n, math.factorial(n - 1)) * sum(terms))


def uniform_mean_pdf(u: Numbers, n: int) -> Reals:
    """The density of the mean of n values that are uniform between 0 and 1 (3.5).

    Parameters
    ----------
    u : array_like
        The mean.
    n : int
        The number of values, at most 200.

    Examples
    --------
    >>> uniform_mean_pdf(0.25, 2)
    1.0
    """
    count = whole(n, "n", 1, _MOST_UNIFORM_VALUES)
    means = require_present("uniform_mean_pdf", "u", u)
    densities = [_uniform_mean_density(mean, count) for mean in means.ravel().tolist()]
    return reals(np.reshape(densities, means.shape))


@np.errstate(all="ignore")
def normal_limits(x: Numbers, confidence_level: float = 0.9) -> NormalLimits:
    """The confidence limits of a normal sample's mean, by Student's distribution, and of its
    variance, by chi-square (4.2).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    confidence_level : float

    Examples
    --------
    >>> round(normal_limits([1, 2, 4, 8]).mean_upper, 3)
    7.393
    """
    values = sample("normal_limits", x)
    outside = 1 - confidence(confidence_level)
    if 1 - outside / 2 == 1:
        raise DataError("normal_limits: confidence_level is too close to 1 to compute with")
    freedom = len(values) - 1
    mean = float(values.mean())
    squares = float(((values - mean) ** 2).sum())
    if not math.isfinite(squares):
        raise DataError("normal_limits: the values are too large to compute with")
    margin = float(vstud(outside, freedom)) * math.sqrt(squares / freedom / len(values))
    return NormalLimits(
        mean_lower=mean - margin,
        mean_upper=mean + margin,
        variance_lower=squares / float(vchid(outside / 2, freedom)),
        variance_upper=squares / float(vchid(1 - outside / 2, freedom)),
    )
