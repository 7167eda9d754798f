"""The generalised exponential distribution, u = E**shape for an exponential E: Brunet-Moret,
chapter VIII.

With scale and shape of opposite signs it is the GEV; with like signs, the GEV for minima.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.native import FAMILY
from pyhydro.distributions import gev, numerics
from pyhydro.distributions.law import SMALLEST_SHAPE, Kernel
from pyhydro.distributions.power import exponential_probability, exponential_quantile
from pyhydro.distributions.scaled import Reduced, ScaledLaw


@dataclass
class GeneralisedExponential(Reduced):
    #: The sign that the shape must have, with a positive scale; or 0 for any signs.
    side: int

    def __post_init__(self) -> None:
        self.from_zero = True
        self.reversible = self.side == 0
        self.shape_range = (-1 + 1e-9, -1e-6) if self.side < 0 else (1e-6, 30.0)

    def logpdf(self, u: Reals, *k: Reals) -> Any:
        e = np.power(u, 1 / k[0])
        density = special.xlogy(1 / k[0] - 1, u) - e - np.log(np.abs(k[0]))
        return np.where((u < 0) | np.isinf(e), -np.inf, density)

    def probability(self, u: Reals, upper: bool, *k: Reals) -> Any:
        e = np.abs(np.maximum(u, 0.0)) ** (1 / k[0])
        return np.where(
            k[0] > 0, exponential_probability(e, upper), exponential_probability(e, not upper)
        )

    def quantile(self, q: Reals, upper: bool, *k: Reals) -> Any:
        e = np.where(k[0] > 0, exponential_quantile(q, upper), exponential_quantile(q, not upper))
        return e ** k[0]

    def cumulants(self, *k: Reals) -> tuple[Any, ...]:
        first, *higher = (c * (-k[0]) ** r for r, c in enumerate(gev.GEV.cumulants(k[0]), 1))
        return 1 + first, *higher

    def lmoments(self, *k: Reals) -> tuple[Any, Any]:
        l1, l2 = gev.GEV.lmoments(k[0])
        return 1 - k[0] * l1, np.abs(k[0]) * l2

    def mode(self, *k: float) -> float:
        return float((1 - k[0]) ** k[0]) if k[0] < 1 else 0.0

    def inverse_mean(self, *k: float) -> float:
        return float(special.gamma(1 - k[0])) if k[0] < 1 else math.inf

    def heavy(self, upper: bool, *k: float) -> bool:
        return upper and not 0 < k[0] <= 1

    def lean(self, *k: float) -> float:
        return -1.0 if k[0] > 0 and gev.tau3(k[0]) > 0 else 1.0

    def fault(self, *k: float) -> str | None:
        if k[0] == 0 or k[0] * self.side < 0:
            return "the shape must " + ("not be zero", "be positive", "be negative")[self.side]
        return None

    def match(self, method: str, third: Array, fourth: Array) -> tuple[Any, ...]:
        """Two shapes share a skewness. Unless the side settles it, the nearer kurtosis does."""

        def shape_for(skewness: Array) -> tuple[Any, Any]:
            if method == "lmom":
                k = numerics.solve(gev.tau3, skewness, -1 + 1e-9, 30.0)
                reached = gev.tau4(k)
            else:
                k = gev.GEV.match(method, skewness, fourth)[1]
                _, k2, _, k4 = gev.GEV.cumulants(k)
                reached = k4 / k2**2
            miss = np.nan_to_num(np.abs(reached - fourth), nan=np.inf)
            return np.copysign(np.maximum(np.abs(k), 1e-6), k), miss

        if self.side:
            k = shape_for(-self.side * third)[0]
            return 1.0, np.where(k * self.side > 0, k, np.nan)
        (as_maxima, miss_maxima) = shape_for(third)
        (as_minima, miss_minima) = shape_for(-third)
        maxima = miss_maxima <= miss_minima
        k = np.where(maxima, as_maxima, as_minima)
        return np.where(maxima, -1, 1) * np.sign(k), k


def _in_scipy(location: float, scale: float, shape: float) -> tuple[str, tuple[float, ...]] | None:
    if scale > 0:
        return ("weibull_min" if shape > 0 else "invweibull"), (1 / abs(shape), location, scale)
    return ("weibull_max", (1 / shape, location, -scale)) if shape > 0 else None


_SMALL = SMALLEST_SHAPE

LAWS = (
    ScaledLaw(
        "genexp",
        GeneralisedExponential(0),
        Kernel(
            FAMILY.gev, (-6.0, 0.999), (-6.0, 6.0), bounded=True, senses=(1, -1), table=gev.SHAPES
        ),
        title="generalised exponential",
        in_scipy=_in_scipy,
    ),
    ScaledLaw(
        "goodrich",
        GeneralisedExponential(1),
        Kernel(
            FAMILY.gev, (_SMALL, 0.999), (_SMALL, 6.0), bounded=True, senses=(-1,), table=gev.SHAPES
        ),
        title="Weibull (Goodrich)",
        aliases=("weibull",),
        in_scipy=_in_scipy,
        why_refused=(
            "the distribution needs a skewness above Gumbel's for minima; try the GEV for minima, "
            "or the generalised exponential"
        ),
    ),
    ScaledLaw(
        "frechet",
        GeneralisedExponential(-1),
        Kernel(FAMILY.gev, (-6.0, -_SMALL), (-6.0, -_SMALL), bounded=True, table=gev.SHAPES),
        title="Fréchet",
        aliases=("ev2",),
        in_scipy=_in_scipy,
        why_refused=(
            "the distribution needs a skewness above Gumbel's; try the GEV, or the generalised "
            "exponential"
        ),
    ),
)
