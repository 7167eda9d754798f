"""The Pearson III and log-Pearson III distributions: Renard (2016), III.1.11 and 12."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.native import FAMILY, likelihood
from pyhydro.distributions import numerics
from pyhydro.distributions.law import Kernel, ShapeTable
from pyhydro.distributions.normal import LOG_ROOT_TWO_PI, NORMAL
from pyhydro.distributions.scaled import Reduced, ScaledLaw

# Past this shape SciPy's incomplete gamma function loses its lower tail, and the kernel's
# near-normal expansion takes over.
_LARGE = 1e4
# The kernel's quantile is also quicker, so thousands of draws take it from this shape on.
_MANY_SHAPES = 2000
_LARGE_AMONG_MANY = 10.0
# A symmetric sample has an infinite shape. This one, a skewness of 1e-6, stands in for it.
_LARGEST = 4e12


def _split(
    usual: Callable[..., Any],
    large: Callable[..., Any],
    x: Reals,
    shape: Reals,
    least_large: float = _LARGE,
) -> Any:
    if not (np.any(shape > least_large) and np.size(x)):
        return usual(shape, x)
    x, shape = np.broadcast_arrays(x, shape)
    chosen = shape > least_large
    result = np.empty(x.shape)
    result[chosen] = large(shape[chosen], x[chosen])
    result[~chosen] = usual(shape[~chosen], x[~chosen])
    return result


def _log_less_linear(w: Reals) -> Any:
    """log(1 + w) - w."""
    r = w / (2 + w)
    near = 2 * r**3 * np.polyval(1 / np.arange(15, 1, -2), r * r) - r * w
    return np.where(np.abs(w) < 0.1, near, np.log1p(w) - w)


class Gamma(Reduced):
    from_zero = True
    reversible = True
    shape_range = (1e-6, _LARGEST)

    def logpdf(self, u: Reals, *k: Reals) -> Any:
        def large(a: Reals, x: Reals) -> Any:
            w = (x - a) / a
            constant = LOG_ROOT_TWO_PI + np.log(a) / 2 + (1 - 1 / (30 * a * a)) / (12 * a)
            return np.where(x <= 0, -np.inf, (a - 1) * _log_less_linear(w) - w - constant)

        def usual(a: Reals, x: Reals) -> Any:
            return np.where(x < 0, -np.inf, special.xlogy(a - 1, x) - x - special.gammaln(a))

        return _split(usual, large, u, k[0])

    def probability(self, u: Reals, upper: bool, *k: Reals) -> Any:
        def large(a: Reals, x: Reals) -> Any:
            return likelihood.pearson_tails((x - a) / np.sqrt(a), 2 / np.sqrt(a))[int(upper)]

        usual = special.gammaincc if upper else special.gammainc
        return np.where(np.isnan(u), np.nan, _split(usual, large, np.maximum(u, 0.0), k[0]))

    def quantile(self, q: Reals, upper: bool, *k: Reals) -> Any:
        def large(a: Reals, p: Reals) -> Any:
            scores = NORMAL.quantile(p, upper)
            u = a + np.sqrt(a) * likelihood.pearson_quantiles(scores, 2 / np.sqrt(a))
            return np.where(np.isfinite(scores), u, np.maximum(scores, 0.0))

        usual = special.gammainccinv if upper else special.gammaincinv
        least_large = _LARGE_AMONG_MANY if np.size(k[0]) > _MANY_SHAPES else _LARGE
        return _split(usual, large, q, k[0], least_large)

    def sample(self, rng: np.random.Generator, size: Any, *k: Reals) -> Any:
        return rng.standard_gamma(k[0], size)

    def cumulants(self, *k: Reals) -> tuple[Any, ...]:
        return k[0], k[0], 2 * k[0], 6 * k[0]

    def lmoments(self, *k: Reals) -> tuple[Any, Any]:
        return k[0], special.poch(k[0], 0.5) / math.sqrt(math.pi)

    def mode(self, *k: float) -> float:
        return max(k[0] - 1, 0.0)

    def exponential_mode(self, t: float, *k: float) -> float:
        if t <= -1:
            return math.inf if k[0] >= 1 else 0.0
        return self.mode(*k) / (1 + t)

    def inverse_mean(self, *k: float) -> float:
        return 1 / (k[0] - 1) if k[0] > 1 else math.inf

    def log_mgf(self, t: float, *k: float) -> float:
        return -k[0] * math.log1p(-t) if t < 1 else math.inf

    def match(self, method: str, third: Array, fourth: Array) -> tuple[Any, ...]:
        sign = np.where(third < 0, -1.0, 1.0)
        if method == "mom":
            return sign, np.minimum(4 / third**2, _LARGEST)
        # Hosking's rational approximations, as HYDRO 3 has them.
        w = 3 * np.pi * third**2
        v = 1 - np.abs(third)
        shape = np.where(
            np.abs(third) < 1 / 3,
            (1 + 0.2906 * w) / (w * (1 + w * (0.1882 + 0.0442 * w))),
            v
            * (0.36067 - v * (0.59567 - 0.25361 * v))
            / (1 - v * (2.78861 - v * (2.56096 - 0.77045 * v))),
        )
        return sign, np.where(v > 1e-12, np.minimum(shape, _LARGEST), np.nan)

    def under(self, convention: str) -> "Gamma":
        return ExactGamma() if convention == "exact" else self


def _tau3(log_shape: Array) -> Any:
    shape = np.exp(log_shape)
    return 6 * special.betainc(shape, 2 * shape, 1 / 3) - 3


class ExactGamma(Gamma):
    def match(self, method: str, third: Array, fourth: Array) -> tuple[Any, ...]:
        """Past a large shape the formula tends to the root, and is nearer to it than 1e-8."""
        sign, near = super().match(method, third, fourth)
        if method == "mom":
            return sign, near
        start = np.log(np.minimum(near, _LARGE))
        root = np.exp(numerics.solve(_tau3, np.abs(third), start - 0.01, start + 0.01))
        return sign, np.where((near < _LARGE) & np.isfinite(root), root, near)


def _in_scipy(location: float, scale: float, shape: float) -> tuple[str, tuple[float, ...]]:
    if scale > 0:
        return "gamma", (shape, location, scale)
    root = math.sqrt(shape)
    return "pearson3", (-2 / root, location + scale * shape, -scale * root)


GAMMA = Gamma()
# The working shape is the skewness: at 2 in size the gamma shape is 1.
_SHAPES = ShapeTable(2 * np.sinh(np.linspace(-2.6, 2.6, 81)))
_KERNEL = Kernel(FAMILY.pearson, (-1.999, 1.999), (-20.0, 20.0), bounded=True, table=_SHAPES)
_OF_SHAPE = {"lmom": "Hosking's formula for the shape"}
_REFUSED = "all the values but one are equal"

LAWS = (
    ScaledLaw(
        "pearson3",
        GAMMA,
        _KERNEL,
        title="Pearson III",
        aliases=("pe3", "p3", "piii"),
        in_scipy=_in_scipy,
        why_refused=_REFUSED,
        approximations=_OF_SHAPE,
    ),
    ScaledLaw(
        "logpearson3",
        GAMMA,
        _KERNEL,
        title="log-Pearson III",
        aliases=("lp3", "lpiii"),
        logarithmic=True,
        why_refused=_REFUSED,
        approximations=_OF_SHAPE,
    ),
)

MISTAKEN = {
    "gamma": (
        "the gamma distribution is pearson3, with its location fixed at 0 for the two-parameter "
        "form"
    )
}
