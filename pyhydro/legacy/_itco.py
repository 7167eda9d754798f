"""ITCO and its functions: Bobée and Boucher (1979), annex A."""

import math
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Numbers, Reals, floats, real, vector, whole
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import warn
from pyhydro.base.native import STATUS
from pyhydro.base.native import bobee_boucher as fortran
from pyhydro.distributions.registry import find_law
from pyhydro.legacy._call import evaluate


class ItcoResult(NamedTuple):
    """ITCO's table.

    It has the ranks `k` that were kept, their plotting position `probability` and their quantile
    `z`. The `lower` and `upper` limits have a row for each of the `levels`.
    """

    k: Integers
    probability: Array
    z: Array
    lower: Array
    upper: Array
    levels: Array


class LargestTerms(NamedTuple):
    """The largest coefficient `a` and term `b` of H's sum, and where each first occurs.

    That is at the rank `a_k` and the index `a_j`, and at `b_k` and `b_j`.
    """

    a: float
    a_k: int
    a_j: int
    b: float
    b_k: int
    b_j: int


def largest_b(f: float, n: int, first: int, last: int) -> list[Reals]:
    """Over the ranks from first to last: B, its k and its j."""
    return [
        evaluate(fortran.largest_term, output, f=f, n=n, first=first, last=last)
        for output in range(3)
    ]


def largest_terms(n: int, f: float = 1.0) -> LargestTerms:
    """The maxima of A(k, j) and B(k, j), which set the digits that HZK needs (A.1).

    Parameters
    ----------
    n : int
        The size of the sample, at most 170.
    f : float
        A probability of non-exceedance.

    Examples
    --------
    >>> largest_terms(4).a
    24.0
    """
    n = whole(n, "n", 1, 170)
    # (k - 1)! j! (n - k - j)! is least where its three parts are as equal as they can be.
    parts = [(n - 1) // 3, n // 3, (n + 1) // 3]
    a = math.factorial(n) // math.prod(map(math.factorial, parts))
    b, b_k, b_j = largest_b(real(f, "f"), n, 1, n)
    return LargestTerms(float(a), parts[0] + 1, parts[1], float(b), int(b_k), int(b_j))


def fac(n: Numbers) -> Reals:
    """n!, for n from 0 to 170 (annex A).

    Parameters
    ----------
    n : array_like
        A whole number.

    Examples
    --------
    >>> fac(5)
    120.0
    """
    return evaluate(fortran.fac, n=n)


def hzk(f: Numbers, n: Numbers, k: Numbers) -> Reals:
    """The probability that the k-th smallest of n values lies below the quantile of f; n <= 85
    (A.2).

    Parameters
    ----------
    f : array_like
        A probability of non-exceedance.
    n, k : array_like
        The size of the sample, and the rank.

    Examples
    --------
    >>> round(hzk(0.05, 40, 1), 3)
    0.871
    """
    return evaluate(fortran.hzk, f=f, n=n, k=k)


def sample_pwm(x: Numbers, k: Numbers) -> Reals:
    """A sample's unbiased estimate of M(1, 0, k), the mean of X (1 - F)**k (equation 29).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    k : array_like
        The order: a whole number below the size of the sample.

    Examples
    --------
    >>> sample_pwm([1, 2, 6], [0, 1]).round(4).tolist()
    [3.0, 0.6667]
    """
    values = np.sort(vector(x))
    orders = floats(k, "k")
    n = len(values)
    if np.isnan(values).any():
        raise DataError("sample_pwm: a value is missing (NaN)")
    if not np.isin(orders, np.arange(n)).all():
        raise DataError(f"sample_pwm: k must be a whole number from 0 to n - 1, and n is {n}")
    weights = np.full(n, 1 / max(n, 1))
    moments = []
    for order in range(int(orders.max(initial=0)) + 1):
        moments.append(weights @ values)
        weights = weights * np.maximum(np.arange(n)[::-1] - order, 0) / max(n - 1 - order, 1)
    found: Array = np.array(moments)[orders.astype(int)]
    return found if orders.ndim else float(found)


def itco(
    n: int, ipe: int, levels: Numbers, a: float, b: float, c: float, d: float, e: float
) -> ItcoResult:
    """Confidence limits of the Wakeby distribution -a (1-F)**b + c (1-F)**(-d) + e, by order
    statistics (A.3, A.4).

    Parameters
    ----------
    n : int
        The sample size, at most 85.
    ipe : int
        The plotting position: 0 (or less) Hazen, 1 Weibull, 2 (or more) Chegodayev.
    levels : array_like
        Confidence levels in percent, as on the original card.
    a, b, c, d, e : float
        The distribution's parameters. Like the original, ITCO runs on any; if they define no
        distribution, it warns.

    Examples
    --------
    >>> itco(40, 0, [90], 0.5, 2.0, 1.5, 0.2, -1.0).k[:3].tolist()
    [1, 2, 3]
    """
    n = whole(n, "n", 1)
    ipe = whole(ipe, "ipe", -9999, 99999)
    hzk(0.5, n, 1)
    percent = floats(levels, "levels").flatten()
    if not percent.size or not ((percent >= 1) & (percent < 100)).all():
        raise DataError(f"levels are percentages from 1 to below 100, not {percent.tolist()}")
    law = [real(value, name) for name, value in zip("abcde", (a, b, c, d, e), strict=True)]
    if fault := find_law("wakeby").fault(*law):
        text = f"itco: these parameters define no distribution, so the limits mean nothing: {fault}"
        warn(Doubt(Code.INVALID_PARAMETERS, text))
    rows, k, probability, z, lower, upper, status = fortran.itco(n, ipe, percent, *law)
    if status == STATUS.overflow:
        raise DataError("itco: the parameters are so large that a limit overflows")
    if status:
        raise DataError(
            f"at n={n}, a limit at {percent.max():g}% lies outside ITCO's search interval "
            "(0.00001, 0.99999); use pyhydro.distribution(...).order_statistic_band"
        )
    ranks = k[:rows].astype(np.int64)
    return ItcoResult(ranks, probability[:rows], z[:rows], lower[:rows].T, upper[:rows].T, percent)
