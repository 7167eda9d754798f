"""The generalised Pareto and exponential distributions: Renard (2016), III.1.3, 4, 7 and 8."""

from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.native import FAMILY
from pyhydro.distributions.law import Fixed, Kernel, ShapeTable
from pyhydro.distributions.power import Power, exponential_probability, exponential_quantile
from pyhydro.distributions.samples import Batch
from pyhydro.distributions.scaled import LOCATION_SCALE, ScaledLaw


class Pareto(Power):
    from_zero = True

    def base_logpdf(self, y: Reals) -> Any:
        return np.where(y < 0, -np.inf, -y)

    def base_probability(self, y: Reals, upper: bool) -> Any:
        return exponential_probability(np.maximum(y, 0.0), upper)

    def base_quantile(self, q: Reals, upper: bool) -> Any:
        return exponential_quantile(q, upper)

    def cumulants(self, *k: Reals) -> tuple[Any, ...]:
        shape = np.asarray(k[0], dtype=float)
        a, b, c, d = (1 + r * shape for r in range(1, 5))
        values = (
            1 / a,
            1 / (a**2 * b),
            2 * (1 - shape) / (a**3 * b * c),
            6 * (1 - shape - 6 * shape**2 + 2 * shape**3) / (a**4 * b**2 * c * d),
        )
        return tuple(np.where(r * shape > -1, c, np.inf) for r, c in enumerate(values, 1))

    def lmoments(self, *k: Reals) -> tuple[Any, Any]:
        l1 = np.where(k[0] > -1 + 1e-12, 1 / (1 + k[0]), np.nan)
        return l1, l1 / (2 + k[0])

    def mode(self, *k: float) -> float:
        return 1 / k[0] if k[0] > 1 else 0.0

    def match(self, method: str, third: Array, fourth: Array) -> tuple[Any, ...]:
        if method == "mom":
            return 1.0, self.match_skewness(third, -1 / 3 + 1e-9, 1e6)
        return 1.0, np.where(third > -1 + 1e-12, (1 - 3 * third) / (1 + third), np.nan)

    def match_ratio(self, method: str, ratio: Array) -> Any:
        return ratio - 2 if method == "lmom" else (ratio**2 - 1) / 2


class ThresholdLaw(ScaledLaw):
    """HYDRO 3 puts the threshold on the smallest value, in two of its estimators."""

    def closed_form(self, method: str, batch: Batch, fixed: Fixed) -> Array | None:
        exponential = "shape" in self.pinned
        if method == "ml" and exponential:
            method = "mom"
        elif method != "mom" or exponential or "shape" in fixed:
            return super().closed_form(method, batch, fixed)
        known = {"location": batch.smallest, **self.pinned, **fixed}
        return self.match(method, batch.moments(), known)


_PARETO = Pareto()


def _tau3(k: Array) -> Array:
    return (1 - k) / (3 + k)


SHAPES = ShapeTable(-1 + np.geomspace(0.012, 7, 300), _tau3)
_KERNEL = Kernel(FAMILY.pareto, (-6.0, 0.999), (-6.0, 6.0), table=SHAPES)
_REFUSED = "the sample's L-moments lie outside what a distribution with a finite mean can take"

LAWS = (
    ThresholdLaw(
        "exponential1",
        _PARETO,
        _KERNEL,
        ("scale",),
        title="1-parameter exponential",
        pinned={"location": 0.0, "shape": 0.0},
        in_scipy=lambda scale: ("expon", (0.0, scale)),
    ),
    ThresholdLaw(
        "exponential2",
        _PARETO,
        _KERNEL,
        LOCATION_SCALE,
        title="exponential",
        pinned={"shape": 0.0},
        in_scipy=lambda *p: ("expon", p),
    ),
    ThresholdLaw(
        "gpd2",
        _PARETO,
        _KERNEL,
        ("scale", "shape"),
        title="2-parameter GPD",
        pinned={"location": 0.0},
        in_scipy=lambda scale, shape: ("genpareto", (-shape, 0.0, scale)),
        why_refused=_REFUSED,
    ),
    ThresholdLaw(
        "gpd3",
        _PARETO,
        _KERNEL,
        title="GPD",
        aliases=("gpa", "gp", "generalised Pareto", "generalized Pareto"),
        in_scipy=lambda location, scale, shape: ("genpareto", (-shape, location, scale)),
        why_refused=_REFUSED,
    ),
)
