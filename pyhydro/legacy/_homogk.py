"""The distributions behind HOMOGK: Der Megreditchian (1986).

The functions broadcast over arrays. With `upper=True` each gives its complement, computed so that
it keeps its relative accuracy.
"""

import numpy as np

from pyhydro.base.arguments import Array, Numbers, Reals, floats, vector, whole
from pyhydro.base.blocks import interruptible
from pyhydro.base.errors import DataError
from pyhydro.base.native import der_megreditchian as fortran
from pyhydro.legacy._call import evaluate, report, require_whole

#: The exact laws take no noticeable time up to so many samples, and so many values in all.
_QUICK_SAMPLES = 50
_QUICK_VALUES = 2000


def megreditchian_cdf(c: Numbers, n: Numbers, k: Numbers, *, upper: bool = False) -> Reals:
    """P(G+ < c/n) for k samples of n values, by the exact determinant (equation 18).

    Parameters
    ----------
    c : array_like
        The gap, in steps of 1/n.
    n : array_like
        The size of each sample.
    k : array_like
        The number of samples.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(megreditchian_cdf(2, 4, 2), 12)
    0.6
    """
    return evaluate(fortran.megreditchian_cdf, upper, c=c, n=n, k=k)


def megreditchian_determinant(
    n: int | None,
    *,
    theta: Numbers | None = None,
    steps: Numbers | None = None,
    upper: bool = False,
) -> float:
    """The two general forms of equation 18; with n None, their limits (18').

    With `theta`: P(sup(F_i - F_j) < (theta_i - theta_j)/n for all i > j).
    With `steps`: P(sup(F_(i+1) - F_i) < steps_i/n for all i).
    In the limit, the unit is sqrt(2/n) in place of 1/n.

    Parameters
    ----------
    n : int or None
        The size of each sample.
    theta, steps : array_like
        Give one of them.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(megreditchian_determinant(4, steps=[2]), 4)
    0.6
    """
    routine = "megreditchian_determinant"
    if (theta is None) == (steps is None):
        raise DataError(f"{routine}: give either theta or steps")
    values = (
        vector(theta, "theta") if steps is None else np.append(0, vector(steps, "steps").cumsum())
    )
    if not values.size:
        raise DataError(f"{routine}: theta is empty")
    if n is not None:
        require_whole(routine, "each step", values)
    determinant = interruptible(fortran.megreditchian_determinant, values.size > _QUICK_SAMPLES)
    *tails, status = determinant(values, 0 if n is None else whole(n, "n", 1))
    report(routine, status, f"n={n}, k={values.size}")
    return float(tails[bool(upper)])


def megreditchian_limit(t: Numbers, k: Numbers, *, upper: bool = False) -> Reals:
    """The limit of P(G+ < t sqrt(2/n)) for k samples (equation 18').

    Parameters
    ----------
    t : array_like
        The scaled gap.
    k : array_like
        The number of samples.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(megreditchian_limit(0.5, 3), 4)
    0.0979
    """
    return evaluate(fortran.megreditchian_limit, upper, t=t, k=k)


def megreditchian_critical(alpha: Numbers, k: Numbers) -> Reals:
    """The t that sqrt(n/2) G+ exceeds with probability alpha in the limit (figure 4).

    Parameters
    ----------
    alpha : array_like
        The level of the test.
    k : array_like
        The number of samples.

    Examples
    --------
    >>> round(megreditchian_critical(0.05, 2), 4)
    1.2239
    """
    return evaluate(fortran.megreditchian_critical, alpha=alpha, k=k)


def gnedenko_cdf(c: Numbers, n: Numbers, *, two_sided: bool = False, upper: bool = False) -> Reals:
    """P(D+ < c/n), or P(D < c/n), for two samples of n values (equations 3 to 6').

    Parameters
    ----------
    c : array_like
        The gap, in steps of 1/n.
    n : array_like
        The size of each sample.
    two_sided : bool
        Take the gap in either direction.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(gnedenko_cdf(2, 4), 4)
    0.6
    """
    law = fortran.gnedenko_two_sided_cdf if two_sided else fortran.gnedenko_cdf
    return evaluate(law, upper, c=c, n=n)


def smirnov_cdf(z: Numbers, *, upper: bool = False) -> Reals:
    """The limit of P(D+ < z sqrt(1/n1 + 1/n2)) for two samples (equations 3 to 6').

    Parameters
    ----------
    z : array_like
        The scaled gap.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(smirnov_cdf(1), 4)
    0.8647
    """
    return evaluate(fortran.smirnov_cdf, upper, z=z)


def kolmogorov_cdf(z: Numbers, *, upper: bool = False) -> Reals:
    """The limit of P(D < z sqrt(1/n1 + 1/n2)) for two samples (equations 3 to 6').

    Parameters
    ----------
    z : array_like
        The scaled gap.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(kolmogorov_cdf(1), 4)
    0.73
    """
    return evaluate(fortran.kolmogorov_cdf, upper, z=z)


def fisz_chang_limit(
    z: Numbers, k: Numbers, *, two_sided: bool = False, upper: bool = False
) -> Reals:
    """The limit distribution of the largest of Fisz and Chang's k - 1 scaled gaps (equations 15,
    15').

    Parameters
    ----------
    z : array_like
        The scaled gap.
    k : array_like
        The number of samples.
    two_sided : bool
        Take the gap in either direction.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(float(fisz_chang_limit(1, 3)), 4)
    0.7476
    """
    return evaluate(fortran.fisz_chang_limit, upper, z=z, k=k, two_sided=1 if two_sided else 0)


def ozols_cdf(c: Numbers, n: Numbers, *, upper: bool = False) -> Reals:
    """P(G+ < c/n) for three samples of n values (equations 3 to 6').

    Parameters
    ----------
    c : array_like
        The gap, in steps of 1/n.
    n : array_like
        The size of each sample.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(ozols_cdf(2, 4), 4)
    0.2981
    """
    return evaluate(fortran.ozols_cdf, upper, c=c, n=n)


def ozols_limit(z: Numbers, *, upper: bool = False) -> Reals:
    """The limit of P(G+ < z/sqrt(n)) for three samples (equations 3 to 6').

    Parameters
    ----------
    z : array_like
        The scaled gap.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(ozols_limit(1), 4)
    0.3455
    """
    return evaluate(fortran.ozols_limit, upper, z=z)


def david_cdf(c: Numbers, n: Numbers, *, upper: bool = False) -> Reals:
    """P(D < c/n), where D is the largest of F2 - F1, F3 - F2 and F1 - F3 (equations 3 to 6').

    Parameters
    ----------
    c : array_like
        The gap, in steps of 1/n.
    n : array_like
        The size of each sample.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(david_cdf(3, 8), 4)
    0.1699
    """
    return evaluate(fortran.david_cdf, upper, c=c, n=n)


def david_limit(z: Numbers, *, upper: bool = False) -> Reals:
    """The limit of P(D < z/sqrt(n)) for David's statistic (equations 3 to 6').

    Parameters
    ----------
    z : array_like
        The scaled gap.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> bool(abs(david_limit(1.5) - david_cdf(150, 10000)) < 0.001)
    True
    """
    return evaluate(fortran.david_limit, upper, z=z)


def kiefer_cdf(a: Numbers, k: Numbers, *, upper: bool = False) -> Reals:
    """The limit of P(D**2 <= a) for k samples, by Kiefer's Bessel series (equation 9).

    Parameters
    ----------
    a : array_like
        The statistic.
    k : array_like
        The number of samples.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(kiefer_cdf(1.5, 2), 4)
    0.9004
    """
    return evaluate(fortran.kiefer_cdf, upper, a=a, k=k)


def fisz_chang_cdf(
    z: Numbers, sizes: Numbers, *, two_sided: bool = False, upper: bool = False
) -> float:
    """P(each sample's gap from the pool of those before it is under z), exactly (14 and 14').

    Parameters
    ----------
    z : array_like
        One gap for all, or one for each sample after the first.
    sizes : array_like
        The size of each sample, at most 100,000 in all.
    two_sided : bool
        Count gaps of both signs.
    upper : bool
        Give the complement.

    Examples
    --------
    >>> round(fisz_chang_cdf(0.5, [4, 4]), 12)
    0.6
    """
    routine = "fisz_chang_cdf"
    counts = vector(sizes, "sizes")
    gaps = floats(z, "z")
    require_whole(routine, "each size", counts)
    if len(counts) < 2 or gaps.shape not in ((), (len(counts) - 1,)):
        raise DataError(f"{routine}: give two sizes or more, and one z or one fewer than sizes")
    gaps = np.broadcast_to(gaps, len(counts) - 1)
    exact = interruptible(fortran.fisz_chang_cdf, counts.sum() > _QUICK_VALUES)
    *tails, status = exact(gaps, counts[0], counts[1:], bool(two_sided))
    report(routine, status, f"k={len(counts)}, {counts.sum():g} values")
    return float(tails[bool(upper)])


def shape_coefficients(sigma: float, mu3: float, mu4: float) -> tuple[float, float]:
    """BETA1 and BETA2 of table 1. A constant sample has no shape, and is given zero."""
    return (mu3 / sigma**3, mu4 / sigma**4 - 3) if sigma else (0.0, 0.0)


def entropy(frequencies: Array) -> float:
    """In bits, from the relative frequencies of the classes (table 1)."""
    used = frequencies[frequencies > 0]
    return float(used @ np.log2(1 / used))
