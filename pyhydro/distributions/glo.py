"""The generalised logistic distribution, in the form of Hosking and Wallis (1997)."""

from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.native import FAMILY
from pyhydro.distributions import numerics
from pyhydro.distributions.law import Kernel, ShapeTable
from pyhydro.distributions.power import Power, from_base
from pyhydro.distributions.scaled import ScaledLaw

# The Taylor series of log(pi t / sin(pi t)).
_LOG_SERIES = tuple(2 * special.zeta(n) / n if n and n % 2 == 0 else 0.0 for n in range(48))


class Logistic(Power):
    def base_logpdf(self, y: Reals) -> Any:
        return special.log_expit(y) + special.log_expit(-y)

    def base_probability(self, y: Reals, upper: bool) -> Any:
        return special.expit(-y if upper else y)

    def base_quantile(self, q: Reals, upper: bool) -> Any:
        return -special.logit(q) if upper else special.logit(q)

    def lmoments(self, *k: Reals) -> tuple[Any, Any]:
        shape = k[0]
        l2 = np.where(np.abs(shape) < 1, 1 / np.sinc(shape), np.nan)
        angle = np.pi * shape
        near = -np.pi * angle * (1 / 6 + angle**2 * (7 / 360 + angle**2 * 31 / 15120))
        return np.where(np.abs(shape) < 5e-3, near, (1 - l2) / shape), l2

    def cumulants(self, *k: Reals) -> tuple[Any, ...]:
        shape = np.asarray(k[0], dtype=float)
        k2, k3, k4 = numerics.power_cumulants(shape, lambda t: -np.log(np.sinc(t)), _LOG_SERIES)
        return tuple(
            np.where(r * np.abs(shape) < 1, c, np.inf * (-np.sign(shape)) ** r)
            for r, c in enumerate((self.lmoments(shape)[0], k2, -k3, k4), 1)
        )

    def mode(self, *k: float) -> float:
        return float(from_base(2 * np.arctanh(np.clip(k[0], -1, 1)), k[0]))

    def heavy(self, upper: bool, *k: float) -> bool:
        return k[0] < 0 if upper else k[0] > 0

    def match(self, method: str, third: Array, fourth: Array) -> tuple[Any, ...]:
        if method == "lmom":
            return 1.0, np.where(np.abs(third) < 1 - 1e-12, -third, np.nan)
        return 1.0, self.match_skewness(third, -1 / 3 + 1e-9, 1 / 3 - 1e-9)


_SHAPES = ShapeTable(np.linspace(-0.985, 0.985, 9), np.negative)
LAWS = (
    ScaledLaw(
        "glo",
        Logistic(),
        Kernel(FAMILY.logistic, (-0.999, 0.999), (-6.0, 6.0), table=_SHAPES),
        title="generalised logistic",
        aliases=("generalized logistic",),
        why_refused="all the values but one are equal",
    ),
)
