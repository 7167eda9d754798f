"""The beta distribution between two bounds (Pearson I): Brunet-Moret, chapter IX."""

import math
from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.errors import DataError
from pyhydro.base.native import FAMILY
from pyhydro.base.wording import option
from pyhydro.distributions import numerics
from pyhydro.distributions.law import Fixed, Kernel
from pyhydro.distributions.scaled import LOCATION_SCALE, Reduced, ScaledLaw


class Beta(Reduced):
    shapes = ("p", "q")
    from_zero = True

    def logpdf(self, u: Reals, *k: Reals) -> Any:
        p, q = k
        density = special.xlogy(p - 1, u) + special.xlog1py(q - 1, -u) - special.betaln(p, q)
        return np.where((u < 0) | (u > 1), -np.inf, density)

    def probability(self, u: Reals, upper: bool, *k: Reals) -> Any:
        return (special.betaincc if upper else special.betainc)(k[0], k[1], np.clip(u, 0.0, 1.0))

    def quantile(self, q: Reals, upper: bool, *k: Reals) -> Any:
        u = (special.betainccinv if upper else special.betaincinv)(k[0], k[1], q)
        # SciPy gives up far into a tail, where the first term of the series is exact.
        a, b = k[::-1] if upper else k
        edge = np.exp((np.log(q) + np.log(a) + special.betaln(a, b)) / a)
        usable = np.isnan(u) | (edge * np.maximum(b, 1) < 1e-17)
        return np.where(usable, 1 - edge if upper else edge, u)

    def sample(self, rng: np.random.Generator, size: Any, *k: Reals) -> Any:
        return rng.beta(k[0], k[1], size)

    def cumulants(self, *k: Reals) -> tuple[Any, ...]:
        p, q = k
        n = p + q
        k2 = p * q / (n**2 * (n + 1))
        kurtosis = 6 * ((p - q) ** 2 * (n + 1) - p * q * (n + 2)) / (p * q * (n + 2) * (n + 3))
        return p / n, k2, 2 * k2 * (q - p) / (n * (n + 2)), kurtosis * k2**2

    def lmoments(self, *k: Reals) -> tuple[Any, Any]:
        p, q = k
        spread = 2 * np.exp(special.betaln(2 * p, 2 * q) - 2 * special.betaln(p, q)) / (p + q)
        return p / (p + q), spread

    def mode(self, *k: float) -> float:
        p, q = k
        return (p - 1) / (p + q - 2) if min(k) > 1 else float(p > q)

    def inverse_mean(self, *k: float) -> float:
        return (k[0] + k[1] - 1) / (k[0] - 1) if k[0] > 1 else math.inf

    def match(self, method: str, third: Array, fourth: Array) -> tuple[Any, ...]:
        if method == "lmom":
            return 1.0, *self._match_lmoments(np.stack([third, fourth]))
        total = 3 * (fourth - third**2 + 2) / (1.5 * third**2 - fourth)
        total = np.where(total > 1e-9, total, np.nan)
        lean = (total + 2) * third / np.sqrt(((total + 2) * third) ** 2 + 16 * (total + 1))
        return 1.0, total * (1 - lean) / 2, total * (1 + lean) / 2

    def _match_lmoments(self, target: Array) -> Array:
        """Newton's method on the logarithms of p and q, which run off where there is no fit."""

        def ratios(logs: Array) -> Array:
            p, q = np.exp(logs)[..., None]
            values = numerics.quantile_nodes(lambda at, up: self._bounded(at, up, p, q))[0]
            return numerics.lmoments_at_nodes(values, 4)[2:]

        logs = 0.5 + np.outer([-2.0, 2.0], target[0])
        result = np.full_like(target, np.nan)
        active = np.flatnonzero(np.isfinite(target).all(axis=0))
        for _ in range(40):
            here = logs[:, active]
            reached = ratios(here)
            miss = reached - target[:, active]
            done = np.abs(miss).max(axis=0) < 1e-10
            result[:, active[done]] = np.exp(here[:, done])
            (a, c), (b, d) = (
                (ratios(here + 1e-6 * e[:, None]) - reached) / 1e-6 for e in np.eye(2)
            )
            step = np.stack([b * miss[1] - d * miss[0], c * miss[0] - a * miss[1]]) / (
                a * d - b * c
            )
            logs[:, active] += step / np.maximum(1, np.abs(step).max(axis=0))
            active = active[~done & ((logs[:, active] > -3) & (logs[:, active] < 9)).all(axis=0)]
            if not active.size:
                break
        return result

    @staticmethod
    def _bounded(at: Array, upper: bool, p: Array, q: Array) -> Array:
        values = np.full((len(p), len(at)), float(upper))
        inner = at > 1e-14
        values[:, inner] = special.betaincinv(p, q, 1 - at[inner] if upper else at[inner])
        return values


class BetaLaw(ScaledLaw):
    def match(self, method: str, statistics: Any, fixed: Fixed) -> Array:
        """With known bounds, the equations of 9.2.1 and 9.2.2."""
        if not fixed:
            return super().match(method, statistics, fixed)
        centre, spread, skewness, _ = statistics
        if fixed.keys() - set(LOCATION_SCALE) or (method == "lmom" and len(fixed) < 2):
            raise DataError(
                "beta4 by moments can fix its location, its scale or both, and by L-moments only "
                f"both; use {option('method', 'ml')} to fix other parameters"
            )
        # Standardised bounds a < 0 < b satisfy skewness (1 - a b) = 2 (a + b).
        if "location" not in fixed:
            width = fixed["scale"] / spread
            low = self._low_for_width(skewness, width)
        else:
            low = (fixed["location"] - centre) / spread
            width = (skewness - 2 * low) / (2 + skewness * low) - low
            width = fixed["scale"] / spread if "scale" in fixed else width
        share = np.where((low < 0) & (width > -low), -low / width, np.nan)
        total = -low * (low + width) - 1
        if method == "lmom":
            total = numerics.solve(
                lambda n, m: self.reduced.lmoments(n * m, n * (1 - m))[1],
                1 / width,
                1e-6,
                1e7,
                share,
            )
        total = np.where(total > 0, total, np.nan)
        columns = centre + low * spread, width * spread, total * share, total * (1 - share)
        return np.stack(columns, axis=1)

    @staticmethod
    def _low_for_width(skewness: Array, width: Array) -> Array:
        # With m midway between the bounds: skewness m**2 + 4 m = skewness (1 + width**2/4).
        constant = 1 + width**2 / 4
        middle: Array = skewness * constant / (2 + np.sqrt(4 + skewness**2 * constant))
        return middle - width / 2


LAWS = (
    BetaLaw(
        "beta4",
        Beta(),
        # The working shapes are 1/sqrt(p) and 1/sqrt(q).
        Kernel(FAMILY.beta, (0.02, 0.9995), (0.001, 10.0), bounded=True),
        (*LOCATION_SCALE, "p", "q"),
        title="4-parameter beta",
        in_scipy=lambda location, scale, p, q: ("beta", (p, q, location, scale)),
        why_refused=(
            "the sample's kurtosis is out of the beta distribution's reach for its skewness"
        ),
    ),
)
