"""The normal and log-normal distributions: Renard (2016), III.1.1 and 2."""

import math
from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.native import FAMILY
from pyhydro.distributions.law import Fixed, Kernel
from pyhydro.distributions.samples import Batch
from pyhydro.distributions.scaled import LOCATION_SCALE, Reduced, ScaledLaw

LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


class Normal(Reduced):
    def logpdf(self, u: Reals, *k: Reals) -> Any:
        return -u * u / 2 - LOG_ROOT_TWO_PI

    def probability(self, u: Reals, upper: bool, *k: Reals) -> Any:
        return special.ndtr(-u if upper else u)

    def quantile(self, q: Reals, upper: bool, *k: Reals) -> Any:
        return -special.ndtri(q) if upper else special.ndtri(q)

    def cumulants(self, *k: Reals) -> tuple[Any, ...]:
        return 0.0, 1.0, 0.0, 0.0

    def lmoments(self, *k: Reals) -> tuple[Any, Any]:
        return 0.0, 1 / math.sqrt(math.pi)

    def mode(self, *k: float) -> float:
        return 0.0

    def exponential_mode(self, t: float, *k: float) -> float:
        return -t

    def log_mgf(self, t: float, *k: float) -> float:
        return t * t / 2

    def match(self, method: str, third: Array, fourth: Array) -> tuple[Any, ...]:
        return 1.0, 0.0


class NormalLaw(ScaledLaw):
    def closed_form(self, method: str, batch: Batch, fixed: Fixed) -> Array | None:
        return super().closed_form("mom" if method == "ml" else method, batch, fixed)


class LogNormalLaw(NormalLaw):
    def closed_form(self, method: str, batch: Batch, fixed: Fixed) -> Array | None:
        """The moments are those of the values themselves, and not of their logarithms."""
        if method != "mom":
            return super().closed_form(method, batch, fixed)
        mean, deviation, _, _ = batch.moments()
        variance = np.log1p((deviation / mean) ** 2)
        if "scale" in fixed:
            variance = np.full_like(mean, fixed["scale"] ** 2)
        elif "location" in fixed:
            variance = 2 * (np.log(mean) - fixed["location"])
        return np.stack([np.log(mean) - variance / 2, np.sqrt(variance)], axis=1)


NORMAL = Normal()
_KERNEL = Kernel(FAMILY.galton)

LAWS = (
    NormalLaw(
        "normal",
        NORMAL,
        _KERNEL,
        LOCATION_SCALE,
        title="normal",
        aliases=("gauss",),
        pinned={"shape": 0.0},
        in_scipy=lambda *p: ("norm", p),
    ),
    LogNormalLaw(
        "lognormal",
        NORMAL,
        _KERNEL,
        LOCATION_SCALE,
        title="log-normal",
        aliases=("ln2",),
        pinned={"shape": 0.0},
        logarithmic=True,
        in_scipy=lambda location, scale: ("lognorm", (scale, 0.0, np.exp(location))),
    ),
)
