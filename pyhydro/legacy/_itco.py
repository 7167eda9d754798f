"""ITCO and its functions: Bobée and Boucher (1979), annex A."""

from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Numbers, Reals, floats, whole
from pyhydro.base.errors import DataError
from pyhydro.base.native import bobee_boucher as fortran
from pyhydro.laws.distribution import distribution
from pyhydro.legacy._call import evaluate


class ItcoResult(NamedTuple):
    """The ranks kept, their plotting positions, the law there, and limits by (level, rank)."""

    k: Integers
    probability: Array
    z: Array
    lower: Array
    upper: Array
    levels: Array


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


def itco(
    n: int, ipe: int, levels: Numbers, a: float, b: float, c: float, d: float, e: float
) -> ItcoResult:
    """Confidence limits of the Wakeby law -a (1-F)**b + c (1-F)**(-d) + e, by order statistics
    (A.3, A.4).

    Parameters
    ----------
    n : int
        The sample size, at most 85.
    ipe : int
        The plotting position: 0 Hazen, 1 Weibull, 2 Chegodayev.
    levels : array_like
        Confidence levels in percent, as on the original card.
    a, b, c, d, e : float
        The law's parameters.

    Examples
    --------
    >>> itco(40, 0, [90], 0.5, 2.0, 1.5, 0.2, -1.0).k[:3].tolist()
    [1, 2, 3]
    """
    n, ipe = whole(n, "n", 1), whole(ipe, "ipe", 0, 2)
    hzk(0.5, n, 1)
    percent = floats(levels, "levels").flatten()
    if not percent.size or not ((percent >= 1) & (percent < 100)).all():
        raise DataError(f"levels are percentages from 1 to below 100, not {percent.tolist()}")
    law = list(distribution("wakeby", a=a, b=b, c=c, d=d, e=e).params.values())
    tails = (100 - percent) / 200
    kept, probability, z, limits, status = fortran.itco(
        n, ipe, np.concatenate([tails, 1 - tails]), *law
    )
    if status.any():
        raise DataError(
            f"at n={n}, a limit at {percent.max():g}% lies outside ITCO's search interval "
            "(0.00001, 0.99999); use pyhydro.distribution(...).order_statistic_band"
        )
    rows = np.flatnonzero(kept)
    lower, upper = np.split(limits[:, rows], 2)
    return ItcoResult(rows + 1, probability[rows], z[rows], lower, upper, percent)
