"""The four-parameter kappa distribution of Hosking and Wallis (1997), A.10.

With h = -1, 0 and 1 it is the generalised logistic, the GEV and the generalised Pareto
distribution.
"""

from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.native import statistics
from pyhydro.distributions import numerics
from pyhydro.distributions.power import (
    exponential_probability,
    exponential_quantile,
    from_base,
    to_base,
)
from pyhydro.distributions.scaled import WITH_SHAPE, Reduced, ScaledLaw


def _moments(k: Any, h: Any) -> Array:
    """l1, l2, tau3, tau4, and the logarithm of the mean of 1 - k u divided by k."""
    k, h = np.broadcast_arrays(k, h)
    found: Array = statistics.kappa_moments(k.ravel(), h.ravel()).T.reshape(5, *k.shape)
    return found


class Kappa(Reduced):
    shapes = ("shape", "h")

    def logpdf(self, u: Reals, *k: Reals) -> Any:
        y = to_base(u, k[0])
        minus_log = to_base(np.exp(-y), k[1])
        density = (k[0] - 1) * y - (1 - k[1]) * np.where(k[1] == 1, 0.0, minus_log)
        return np.where(np.isinf(y) | (k[1] * np.exp(-y) > 1), -np.inf, density)

    def probability(self, u: Reals, upper: bool, *k: Reals) -> Any:
        return exponential_probability(to_base(np.exp(-to_base(u, k[0])), k[1]), not upper)

    def quantile(self, q: Reals, upper: bool, *k: Reals) -> Any:
        return from_base(-np.log(from_base(exponential_quantile(q, not upper), k[1])), k[0])

    def lmoments(self, *k: Reals) -> tuple[Any, Any]:
        l1, l2, *_ = _moments(*k)
        return l1, l2

    def cumulants(self, *k: Any) -> tuple[Any, ...]:
        shape, h = k
        orders = np.arange(1, 5)
        mean = _moments(shape, h)[0]
        if abs(shape) * max(1, -h) < 0.1:
            # The closed form cancels here, and the tails are light enough for quadrature.
            u, weights = numerics.quantile_nodes(lambda q, up: self.quantile(q, up, *k))
            usable = np.isfinite(u)
            raw = (u[usable] - mean) ** orders[:, None] @ weights[usable]
        else:
            rates = _moments(orders * shape, h)[4]
            raw = np.exp(orders * shape * rates) / (-shape) ** orders
        values = mean, *numerics.cumulants_from_raw(*raw)[1:]
        exists = (orders * shape > -1) & (orders * shape * min(h, 0) > -1)
        return tuple(np.where(exists, values, np.inf * (-np.sign(shape)) ** orders))

    def mode(self, *k: float) -> float:
        q = numerics.peak(lambda q: self.logpdf(self.quantile(q, False, *k), *k))
        return float(self.quantile(np.float64(q), False, *k))

    def fault(self, *k: float) -> str | None:
        return None

    def heavy(self, upper: bool, *k: float) -> bool:
        return k[0] < 0 if upper else k[0] > 0 > k[1]

    def match(self, method: str, third: Array, fourth: Array) -> tuple[Any, ...]:
        """On and above the logistic distribution's curve, that distribution stands in."""
        above = (fourth >= (1 + 5 * third**2) / 6) & (np.abs(third) < 1 - 1e-12)
        shape, h = statistics.kappa_match(third, fourth)
        return 1.0, np.where(above, -third, shape), np.where(above, -1.0, h)


class KappaLaw(ScaledLaw):
    methods = ("lmom",)
    stand_in = (
        "the sample's L-kurtosis is above that of any kappa distribution with h of -1 or more; "
        "this is the generalised logistic distribution, written as a kappa with h = -1"
    )

    def fixable(self) -> tuple[str, ...]:
        return ()

    def stands_in(self, *p: Reals) -> Any:
        return p[3] == -1


KAPPA = KappaLaw(
    "kappa",
    Kappa(),
    None,
    (*WITH_SHAPE, "h"),
    title="kappa",
    aliases=("kap", "kappa4"),
    in_scipy=lambda location, scale, shape, h: ("kappa4", (h, shape, location, scale)),
    why_refused="the sample's L-kurtosis is too low for a kappa distribution",
)
LAWS = (KAPPA,)
