"""The Wakeby distribution, x = -a (1-F)**b + c (1-F)**(-d) + e: Bobée and Boucher (1979).

Its lower bound is m = e + c - a. The functions work in y = -log(1 - F).
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Reals
from pyhydro.distributions import numerics
from pyhydro.distributions.law import Fixed, Law
from pyhydro.distributions.power import exponential_probability, exponential_quantile
from pyhydro.distributions.samples import Batch

# The form has no exponential limit. An exponent this small stands in for zero.
SMALLEST_EXPONENT = 1e-7


def _rise(y: Reals, a: Reals, b: Reals, c: Reals, d: Reals) -> Any:
    """x - m. An absent term stays zero however large y is."""
    first = np.where(a * b == 0, 0.0, -a * np.expm1(-b * y))
    second = np.where(c * d == 0, 0.0, c * np.expm1(d * y))
    return np.where(np.isnan(first + second) & (y > 1), np.inf, first + second)


def _log_rise(log_y: Any, *p: Reals) -> Any:
    return np.log(np.clip(_rise(np.exp(log_y), *p), 1e-320, 1e308))


def _bound(a: Reals, c: Reals, e: Reals) -> Any:
    return e - a + c


def exponent(value: Any) -> Any:
    return np.copysign(np.maximum(np.abs(value), SMALLEST_EXPONENT), value)


class Wakeby(Law):
    name = "wakeby"
    title = "Wakeby"
    parameters = ("a", "b", "c", "d", "e")
    methods = ("lmom",)
    stand_in = (
        "no valid Wakeby distribution has the sample's L-moments; this is the generalised Pareto "
        "distribution (GPD), written as a Wakeby with one term set to zero"
    )

    def _reduced(self, x: Reals, *p: Reals) -> Any:
        a, b, c, d, e = p
        rise = x - _bound(a, c, e)
        size = np.abs(a) + np.abs(c)
        y = numerics.solve(_log_rise, np.log(rise / size), -700.0, 6.62, a / size, b, c / size, d)
        beyond = np.where(rise < _rise(1.0, a, b, c, d), 0.0, np.inf)
        y = np.where(np.isnan(y) | (x >= self.quantile(0.0, True, *p)), beyond, np.exp(y))
        return np.where(np.isnan(rise), np.nan, y)

    def logpdf(self, x: Reals, *p: Reals) -> Any:
        a, b, c, d, e = p
        y = self._reduced(x, *p)
        slope = np.where(a * b == 0, 0, a * b * np.exp(-b * y))
        slope = slope + np.where(c * d == 0, 0, c * d * np.exp(d * y))
        return np.where((x < _bound(a, c, e)) | np.isinf(y), -np.inf, -y - np.log(slope))

    def probability(self, x: Reals, upper: bool, *p: Reals) -> Any:
        return exponential_probability(self._reduced(x, *p), upper)

    def quantile(self, q: Reals, upper: bool, *p: Reals) -> Any:
        a, b, c, d, e = p
        return _bound(a, c, e) + _rise(exponential_quantile(q, upper), a, b, c, d)

    def fault(self, *p: float) -> str | None:
        """Table 1: where the density is positive."""
        a, b, c, d, _ = p
        if a * b + c * d <= 0 and not (a * b + c * d == 0 and a * b * (b + d) < 0):
            return "a*b + c*d must be positive"
        if c * d < 0 and b + d > 0:
            return "with c*d negative, b + d must not be positive"
        if a * b < 0 and b + d < 0:
            return "with a*b negative, b + d must not be negative"
        return None

    @staticmethod
    def _growth(*p: float) -> float:
        """The power of 1/(1 - F) at which x grows. Moments exist below its inverse."""
        a, b, c, d, _ = p
        return max(-b if a else 0.0, d if c else 0.0)

    def heavy(self, upper: bool, *p: float) -> bool:
        return upper and self._growth(*p) > 0

    def _moment(self, order: int, central: bool, *p: float) -> Fraction:
        """Equations 4 and 8, in exact fractions, since their terms nearly cancel."""
        a, b, c, d, e = (Fraction(value) for value in p)
        shift = e - self._moment(1, False, *p) if central else e
        total = Fraction(0)
        for i in range(order + 1 if a else 1):
            for j in range(order + 1 - i if c else 1):
                ways = math.comb(order, i) * math.comb(order - i, j)
                total += ways * (-a) ** i * c**j * shift ** (order - i - j) / (1 + i * b - j * d)
        return total

    def central_moment(self, order: int, *p: float) -> float:
        if order * self._growth(*p) >= 1:
            return math.inf
        moment = self._moment(order, True, *p) if order else Fraction(1)
        return float(moment) if abs(moment) < 1e308 else math.inf

    def cumulants(self, *p: float) -> tuple[float, ...]:
        m2, m3, m4 = (self.central_moment(order, *p) for order in (2, 3, 4))
        return self.pwm(0, *p), m2, m3, m4 - 3 * m2 * m2 if math.isfinite(m4) else m4

    def pwm(self, order: int, *p: float) -> float:
        """Equation 13."""
        a, b, c, d, e = p
        n = order + 1
        if self._growth(*p) >= n:
            return math.inf
        rise = (a * b / (n + b) if a else 0.0) + (c * d / (n - d) if c else 0.0)
        return float(_bound(a, c, e) + rise) / n

    def fixable(self) -> tuple[str, ...]:
        return ("m",)

    def closed_form(self, method: str, batch: Batch, fixed: Fixed) -> Array:
        """Equations 23 to 28, or the GPD where they give no valid Wakeby distribution."""
        l1, l2, t3, t4, t5 = batch.higher_lmoments(5)
        origin = fixed.get("m", l1)
        # (k + 1) M(k) of the sample (x - origin)/l2, from its L-moments.
        minima = (l1 - origin) / l2 + np.array(
            [
                0 * t3,
                0 * t3 - 1,
                (t3 - 3) / 2,
                (5 * t3 - t4 - 9) / 5,
                (20 * t3 - 7 * t4 + t5 - 28) / 14,
            ]
        )
        full, valid = _solve(minima, "m" in fixed)
        a, b, c, d, m = np.where(valid, full, _pareto(minima, "m" in fixed))
        a = a * l2
        c = c * l2
        return np.stack([a, b, c, d, origin + m * l2 + a - c], axis=1)

    def refusal(self) -> str:
        return "neither a Wakeby nor a generalised Pareto distribution has the sample's L-moments"

    def stands_in(self, *p: Reals) -> Any:
        return (p[0] == 0) | (p[2] == 0)


def _solve(minima: Array, known_bound: bool) -> tuple[Array, Any]:
    """a, b, c, d and m, and whether they are valid."""
    n = np.arange(1.0, 6.0)[:, None]
    differences = [np.diff(n**j * minima, 2 if known_bound else 3, axis=0) for j in (2, 1, 0)]
    (n1, c1), (n2, c2), (n3, c3) = (difference[:2] for difference in differences)
    # b and -d are the two roots of one quadratic.
    square = n2 * c3 - n3 * c2
    linear = n1 * c3 - n3 * c1
    constant = n1 * c2 - n2 * c1
    spread = np.sqrt(linear**2 - 4 * square * constant) / np.abs(2 * square)
    b = exponent(spread - linear / (2 * square))
    d = exponent(spread + linear / (2 * square))
    braces = (n + b) * (n - d) * minima
    m = 0 * b if known_bound else (braces[2] + braces[0] - 2 * braces[1]) / 2
    a = (1 + b) * (2 + b) / (b * (b + d)) * (braces[1] / (2 + b) - braces[0] / (1 + b) - m)
    c = (1 - d) * (2 - d) / (d * (b + d)) * (braces[0] / (1 - d) - braces[1] / (2 - d) + m)
    return np.array([a, b, c, d, m]), (d < 1) & (c * d >= 0) & (a * b + c * d >= 0)


def _pareto(minima: Array, known_bound: bool) -> Array:
    first = minima[0] - minima[1]
    second = minima[1] - minima[2]
    k = minima[0] - 2 if known_bound else (3 * second - first) / (first - second)
    k = exponent(np.where((k > -1 + 1e-12) & (k < 1e12), k, np.nan))
    size = (1 + k) * (2 + k) / np.abs(k)
    zero = 0 * k
    m = zero if known_bound else minima[0] - (2 + k)
    return np.where(k > 0, [size, k, zero, zero, m], [zero, zero, size, -k, m])


LAWS = (Wakeby(),)
