"""The GEV and Gumbel distributions, for maxima and minima: Renard (2016), III.1.5, 6, 9 and 10."""

from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.native import FAMILY, statistics
from pyhydro.distributions import numerics
from pyhydro.distributions.law import Kernel, ShapeTable
from pyhydro.distributions.power import (
    Power,
    exponential_probability,
    exponential_quantile,
    from_base,
)
from pyhydro.distributions.scaled import LOCATION_SCALE, ScaledLaw

_ORDERS = np.arange(2, 48)
_LOG_GAMMA_SERIES = (0.0, -np.euler_gamma, *((-1.0) ** _ORDERS * special.zeta(_ORDERS) / _ORDERS))
_LOG2 = np.log(2.0)
_LOG3 = np.log(3.0)


def _mean(k: Reals, gamma: Any) -> Any:
    near = np.euler_gamma - k * (0.9890559953279725 - 0.9074790760808863 * k)
    return np.where(np.abs(k) < 1e-4, near, (1 - gamma) / k)


def tau3(k: Reals) -> Any:
    return 2 * from_base(_LOG3, k) / from_base(_LOG2, k) - 3


def tau4(k: Reals) -> Any:
    return (5 * from_base(2 * _LOG2, k) - 10 * from_base(_LOG3, k)) / from_base(_LOG2, k) + 6


def exact_shape(skewness: Array) -> Array:
    """Without the error, up to 0.001, of the approximation that HYDRO 3 uses."""
    k: Array = statistics.gev_shapes(skewness, False)
    for _ in range(2):
        k = k - (tau3(k) - skewness) * 2e-5 / (tau3(k + 1e-5) - tau3(k - 1e-5))
    return k


class Gev(Power):
    def base_logpdf(self, y: Reals) -> Any:
        return -y - np.exp(-y)

    def base_probability(self, y: Reals, upper: bool) -> Any:
        return exponential_probability(np.exp(-y), not upper)

    def base_quantile(self, q: Reals, upper: bool) -> Any:
        return -np.log(exponential_quantile(q, not upper))

    def cumulants(self, *k: Reals) -> tuple[Any, ...]:
        shape = np.asarray(k[0], dtype=float)
        k2, k3, k4 = numerics.power_cumulants(
            shape, lambda t: special.gammaln(1 + t), _LOG_GAMMA_SERIES
        )
        values = _mean(shape, special.gamma(1 + shape)), k2, -k3, k4
        return tuple(np.where(r * shape > -1, c, np.inf) for r, c in enumerate(values, 1))

    def lmoments(self, *k: Reals) -> tuple[Any, Any]:
        gamma = np.where(k[0] > -1, special.gamma(1 + k[0]), np.nan)
        return _mean(k[0], gamma), from_base(_LOG2, k[0]) * gamma

    def mode(self, *k: float) -> float:
        return float(from_base(-np.log1p(-min(k[0], 1.0)), k[0]))

    def match(self, method: str, third: Array, fourth: Array) -> tuple[Any, ...]:
        if method == "mom":
            return 1.0, self.match_skewness(third, -1 / 3 + 1e-9, 12.0)
        return 1.0, self.shape_of(third)

    def shape_of(self, tau3: Array) -> Any:
        """By Hosking's approximation between -0.5 and 0.5, and by the root beyond."""
        return statistics.gev_shapes(tau3, False)

    def under(self, convention: str) -> "Gev":
        return ExactGev() if convention == "exact" else PublishedGev()


class ExactGev(Gev):
    def shape_of(self, tau3: Array) -> Any:
        return exact_shape(tau3)


class PublishedGev(Gev):
    """With HYDRO 3's formula for any shape, and its four digits of Euler's constant."""

    def shape_of(self, tau3: Array) -> Any:
        return statistics.gev_shapes(tau3, True)

    def summary(self, method: str, *k: Reals) -> tuple[Any, Any]:
        centre, spread = super().summary(method, *k)
        return np.where(k[0] == 0, 0.5772, centre), spread


GEV = Gev()
SHAPES = ShapeTable(np.linspace(-0.985, 5.0, 400), tau3)
_MAXIMA = Kernel(FAMILY.gev, (-6.0, 0.999), (-6.0, 6.0), table=SHAPES)
_MINIMA = Kernel(FAMILY.gev, _MAXIMA.regular, _MAXIMA.domain, senses=(-1,), table=SHAPES)
_NO_SHAPE = {"shape": 0.0}
_OF_SHAPE = {"lmom": "Hosking's formula for the shape"}
_OF_EULER = dict.fromkeys(("mom", "lmom"), "0.5772 for Euler's constant")
_REFUSED = "all the values but one are equal"

LAWS = (
    ScaledLaw(
        "gumbel",
        GEV,
        _MAXIMA,
        LOCATION_SCALE,
        title="Gumbel",
        aliases=("gum", "ev1"),
        pinned=_NO_SHAPE,
        in_scipy=lambda *p: ("gumbel_r", p),
        approximations=_OF_EULER,
    ),
    ScaledLaw(
        "gumbel_min",
        GEV,
        _MINIMA,
        LOCATION_SCALE,
        title="Gumbel for minima",
        pinned=_NO_SHAPE,
        sense=-1,
        in_scipy=lambda *p: ("gumbel_l", p),
        approximations=_OF_EULER,
    ),
    ScaledLaw(
        "gev",
        GEV,
        _MAXIMA,
        title="GEV",
        aliases=("generalised extreme value", "generalized extreme value"),
        in_scipy=lambda location, scale, shape: ("genextreme", (shape, location, scale)),
        why_refused=_REFUSED,
        approximations=_OF_SHAPE,
    ),
    ScaledLaw(
        "gev_min",
        GEV,
        _MINIMA,
        title="GEV for minima",
        sense=-1,
        why_refused=_REFUSED,
        approximations=_OF_SHAPE,
    ),
)
