"""Galton's three-parameter log-normal distribution: Brunet-Moret, chapter VI."""

from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.native import FAMILY
from pyhydro.distributions import numerics
from pyhydro.distributions.law import SMALLEST_SHAPE, Kernel, ShapeTable
from pyhydro.distributions.normal import NORMAL
from pyhydro.distributions.scaled import Reduced, ScaledLaw


def _tau3(sigma: Any) -> Any:
    return (1 - 12 * special.owens_t(sigma / np.sqrt(2), 1 / np.sqrt(3))) / special.erf(sigma / 2)


class Galton(Reduced):
    """A pivotal draw may lean the other way: its scale and shape are then both negative."""

    from_zero = True
    shape_range = (1e-6, 12.0)

    def logpdf(self, u: Reals, *k: Reals) -> Any:
        density = NORMAL.logpdf(np.log(u) / k[0]) - np.log(u) - np.log(np.abs(k[0]))
        return np.where(u <= 0, -np.inf, density)

    def probability(self, u: Reals, upper: bool, *k: Reals) -> Any:
        return NORMAL.probability(np.log(np.maximum(u, 0.0)) / np.abs(k[0]), upper)

    def quantile(self, q: Reals, upper: bool, *k: Reals) -> Any:
        return np.exp(np.abs(k[0]) * NORMAL.quantile(q, upper))

    def cumulants(self, *k: Reals) -> tuple[Any, ...]:
        mean = np.exp(k[0] ** 2 / 2)
        v = np.expm1(k[0] ** 2)
        fourth = mean**4 * v**3 * (16 + v * (15 + v * (6 + v)))
        return mean, mean**2 * v, mean**3 * v**2 * (v + 3), fourth

    def lmoments(self, *k: Reals) -> tuple[Any, Any]:
        mean = np.exp(k[0] ** 2 / 2)
        return mean, mean * special.erf(k[0] / 2)

    def mode(self, *k: float) -> float:
        return float(np.exp(-k[0] * k[0]))

    def inverse_mean(self, *k: float) -> float:
        return float(np.exp(k[0] * k[0] / 2))

    def heavy(self, upper: bool, *k: float) -> bool:
        return upper

    def match(self, method: str, third: Array, fourth: Array) -> tuple[Any, ...]:
        if method == "lmom":
            return 1.0, numerics.solve(_tau3, third, 1e-5, 9.0)
        # The skewness is c (c**2 + 3), where c is the coefficient of variation of u.
        variation = 2 * np.sinh(np.arcsinh(third / 2) / 3)
        return 1.0, np.where(variation > 1e-6, np.sqrt(np.log1p(variation**2)), np.nan)


_SHAPES = ShapeTable(np.linspace(-4.0, 4.0, 321))
LAWS = (
    ScaledLaw(
        "lognormal3",
        Galton(),
        Kernel(
            FAMILY.galton,
            (-4.5, -SMALLEST_SHAPE),
            (-6.0, -SMALLEST_SHAPE),
            bounded=True,
            table=_SHAPES,
        ),
        title="3-parameter log-normal",
        aliases=("galton", "ln3"),
        in_scipy=lambda location, scale, shape: ("lognorm", (shape, location, scale)),
        why_refused=(
            "the distribution needs a sample with positive skewness; Pearson III takes either sign"
        ),
    ),
)

MISTAKEN = {"gno": "that distribution is lognormal3 here, whose location is its lower bound"}
