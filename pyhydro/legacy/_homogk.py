"""The laws behind HOMOGK: Der Megreditchian (1986).

The functions broadcast over arrays. With `upper=True` each gives its complement, computed so that
it keeps its relative accuracy.
"""

from typing import Any

import numpy as np

from pyhydro.base import native as _native
from pyhydro.base.arguments import floats, plain, vector, whole
from pyhydro.base.errors import DataError
from pyhydro.legacy._call import evaluate, report, require_whole


def megreditchian_cdf(c: Any, n: Any, k: Any, *, upper: bool = False) -> Any:
    """P(G+ < c/n) for k samples of n values, by the exact determinant.

    Examples
    --------
    >>> round(megreditchian_cdf(2, 4, 2), 12)
    0.6
    """
    return evaluate("megreditchian_cdf", upper, c=c, n=n, k=k)


def megreditchian_determinant(
    n: int | None, *, theta: Any = None, steps: Any = None, upper: bool = False
) -> float:
    """The two general forms of equation 18; with n None, their limits (18').

    With `theta`: P(sup(F_i - F_j) < (theta_i - theta_j)/n for all i > j).
    With `steps`: P(sup(F_(i+1) - F_i) < steps_i/n for all i).
    In the limit, the unit is sqrt(2/n) in place of 1/n.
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
    *tails, status = _native.legacy.determinant_law(values, 0 if n is None else whole(n, "n", 1))
    report(routine, status, f"n={n}, k={values.size}")
    return float(tails[bool(upper)])


def megreditchian_limit(t: Any, k: Any, *, upper: bool = False) -> Any:
    """The limit of P(G+ < t sqrt(2/n)) for k samples."""
    return evaluate("megreditchian_limit", upper, t=t, k=k)


def megreditchian_critical(alpha: Any, k: Any) -> Any:
    """The t that sqrt(n/2) G+ exceeds with probability alpha in the limit (figure 4)."""
    return evaluate("megreditchian_critical", alpha=alpha, k=k)


def gnedenko_cdf(c: Any, n: Any, *, two_sided: bool = False, upper: bool = False) -> Any:
    """P(D+ < c/n), or P(D < c/n), for two samples of n values."""
    return evaluate("gnedenko_cdf", upper, c=c, n=n, two_sided=int(bool(two_sided)))


def smirnov_cdf(z: Any, *, upper: bool = False) -> Any:
    """The limit of P(D+ < z sqrt(1/n1 + 1/n2)) for two samples."""
    return evaluate("smirnov_cdf", upper, z=z)


def kolmogorov_cdf(z: Any, *, upper: bool = False) -> Any:
    """The limit of P(D < z sqrt(1/n1 + 1/n2)) for two samples."""
    return evaluate("kolmogorov_cdf", upper, z=z)


@np.errstate(divide="ignore")
def fisz_chang_limit(z: Any, k: Any, *, two_sided: bool = False, upper: bool = False) -> Any:
    """The limit law of the largest of Fisz and Chang's k - 1 scaled gaps (equations 15, 15')."""
    one = kolmogorov_cdf if two_sided else smirnov_cdf
    counts = floats(k, "k")
    megreditchian_limit(z, counts)
    if upper:
        return plain(0.0 - np.expm1((counts - 1) * np.log1p(-one(z, upper=True))))
    return plain(one(z) ** (counts - 1))


def ozols_cdf(c: Any, n: Any, *, upper: bool = False) -> Any:
    """P(G+ < c/n) for three samples of n values."""
    return evaluate("ozols_cdf", upper, c=c, n=n)


def ozols_limit(z: Any, *, upper: bool = False) -> Any:
    """The limit of P(G+ < z/sqrt(n)) for three samples."""
    return evaluate("ozols_limit", upper, z=z)


def david_cdf(c: Any, n: Any, *, upper: bool = False) -> Any:
    """P(D < c/n), where D is the largest of F2 - F1, F3 - F2 and F1 - F3."""
    return evaluate("david_cdf", upper, c=c, n=n)


def david_limit(z: Any, *, upper: bool = False) -> Any:
    """The limit of P(D < z/sqrt(n)) for David's statistic."""
    return evaluate("david_limit", upper, z=z)


def kiefer_cdf(a: Any, k: Any, *, upper: bool = False) -> Any:
    """The limit of P(D**2 <= a) for k samples, by Kiefer's Bessel series."""
    return evaluate("kiefer_cdf", upper, a=a, k=k)
