"""Distributions of a reduced variate u = (x - location)/scale, and their closed-form estimators."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Reals
from pyhydro.distributions import numerics
from pyhydro.distributions.law import Fixed, Kernel, Law
from pyhydro.distributions.samples import Batch

LOCATION_SCALE = ("location", "scale")
WITH_SHAPE = (*LOCATION_SCALE, "shape")


class Reduced(ABC):
    """The distribution of u, given its shapes."""

    shapes: tuple[str, ...] = ("shape",)
    #: u starts at zero, so the location is a bound.
    from_zero = False
    #: The scale may be negative, which turns the law over.
    reversible = False
    #: Where to look for a shape that matches a coefficient of variation.
    shape_range = (1e-6, 1e3)

    @abstractmethod
    def logpdf(self, u: Reals, *k: Reals) -> Any: ...

    @abstractmethod
    def probability(self, u: Reals, upper: bool, *k: Reals) -> Any: ...

    @abstractmethod
    def quantile(self, q: Reals, upper: bool, *k: Reals) -> Any: ...

    @abstractmethod
    def cumulants(self, *k: Reals) -> tuple[Any, ...]: ...

    @abstractmethod
    def lmoments(self, *k: Reals) -> tuple[Any, Any]:
        """l1 and l2."""

    @abstractmethod
    def mode(self, *k: float) -> float: ...

    @abstractmethod
    def match(self, method: str, third: Array, fourth: Array) -> tuple[Any, ...]:
        """The scale's sign, then the shapes: from tau3 and tau4, or from skewness and kurtosis."""

    def under(self, convention: str) -> "Reduced":
        """Itself, unless HYDRO 3 has an approximation for it."""
        return self

    def summary(self, method: str, *k: Reals) -> tuple[Any, Any]:
        """The centre and spread that the method matches."""
        if method == "lmom":
            return self.lmoments(*k)
        mean, variance = self.cumulants(*k)[:2]
        return mean, np.sqrt(variance)

    def _skewness(self, k: Array) -> Any:
        _, k2, k3, _ = self.cumulants(k)
        return k3 / k2**1.5

    def match_skewness(self, skewness: Array, low: float, high: float) -> Any:
        return numerics.solve_from_table(self._skewness, skewness, low, high)

    def match_ratio(self, method: str, ratio: Array) -> Any:
        """The shape whose centre is `ratio` times its spread."""
        low, high = self.shape_range
        low = max(low, -0.5 + 1e-9) if method == "mom" else low
        return numerics.solve(lambda k: np.divide(*self.summary(method, k)), ratio, low, high)

    def lean(self, *k: float) -> float:
        """The sign of the skewness."""
        return 1.0

    def fault(self, *k: float) -> str | None:
        return "the shape must be positive" if min(k) <= 0 else None

    def heavy(self, upper: bool, *k: float) -> bool:
        return False

    def inverse_mean(self, *k: float) -> float:
        """The mean of 1/u, where u starts at zero."""
        return math.inf

    def log_mgf(self, t: float, *k: float) -> float:
        """log E[exp(t u)], which a distribution of logarithms needs for its moments."""
        raise NotImplementedError

    def exponential_mode(self, t: float, *k: float) -> float:
        """Return the u at which exp(t u) has its mode, for a distribution of logarithms."""

        def log_density(q: Reals) -> Reals:
            u = self.quantile(q, False, *k)
            return np.asarray(self.logpdf(u, *k) - t * u)

        return float(self.quantile(np.float64(numerics.peak(log_density)), False, *k))

    def sample(self, rng: np.random.Generator, size: Any, *k: Reals) -> Any:
        return self.quantile(numerics.open_uniform(rng, size), False, *k)


@dataclass(frozen=True, repr=False, eq=False)
class ScaledLaw(Law):
    name: str
    reduced: Reduced
    kernel: Kernel | None
    parameters: tuple[str, ...] = WITH_SHAPE
    title: str = field(kw_only=True)
    aliases: tuple[str, ...] = ()
    pinned: Fixed = field(default_factory=dict)
    #: -1 for a law of minima: u = -(x - location)/scale.
    sense: int = 1
    logarithmic: bool = False
    #: The law's name in scipy.stats and its arguments there, from the parameters.
    in_scipy: Callable[..., tuple[str, tuple[float, ...]] | None] | None = None
    why_refused: str = "the distribution cannot take this sample's shape"
    #: By method, what HYDRO 3 approximates.
    approximations: Mapping[str, str] = field(default_factory=dict)

    @property
    def for_minima(self) -> bool:
        return self.sense < 0

    def _full(self, p: tuple[Any, ...]) -> tuple[Any, Any, tuple[Any, ...]]:
        """Location, signed scale and shapes, with the pinned ones put in."""
        if "location" in self.pinned:
            p = (self.pinned["location"], *p)
        if "shape" in self.pinned:
            p = (*p, self.pinned["shape"])
        return p[0], self.sense * p[1], p[2:]

    def _reduce(self, x: Reals, location: Reals, scale: Reals) -> Any:
        return ((np.log(np.maximum(x, 0.0)) if self.logarithmic else x) - location) / scale

    def _restore(self, u: Reals, location: Reals, scale: Reals) -> Any:
        return np.exp(location + scale * u) if self.logarithmic else location + scale * u

    @staticmethod
    def _by_sign(function: Callable[..., Any], x: Any, upper: bool, scale: Any, k: Any) -> Any:
        turned = np.less(scale, 0)
        if not turned.any():
            return function(x, upper, *k)
        if turned.all():
            return function(x, not upper, *k)
        return np.where(turned, function(x, not upper, *k), function(x, upper, *k))

    def logpdf(self, x: Reals, *p: Reals) -> Any:
        location, scale, k = self._full(p)
        u = self._reduce(x, location, scale)
        density = self.reduced.logpdf(u, *k) - np.log(np.abs(scale))
        return np.where(np.isinf(u), -np.inf, density - np.log(x) if self.logarithmic else density)

    def probability(self, x: Any, upper: bool, *p: Any) -> Any:
        location, scale, k = self._full(p)
        u = self._reduce(x, location, scale)
        return self._by_sign(self.reduced.probability, u, upper, scale, k)

    def quantile(self, q: Any, upper: bool, *p: Any) -> Any:
        location, scale, k = self._full(p)
        u = self._by_sign(self.reduced.quantile, q, upper, scale, k)
        return self._restore(u, location, scale)

    def sample(self, rng: np.random.Generator, size: Any, *p: Reals) -> Any:
        location, scale, k = self._full(p)
        return self._restore(self.reduced.sample(rng, size, *k), location, scale)

    def cumulants(self, *p: float) -> tuple[float, ...]:
        location, scale, k = self._full(tuple(np.float64(value) for value in p))
        if self.logarithmic:
            return self._log_cumulants(location, scale, k)
        k1, k2, k3, k4 = (c * scale**r for r, c in enumerate(self.reduced.cumulants(*k), 1))
        return float(location + k1), float(k2), float(k3), float(k4)

    def _log_cumulants(self, location: float, scale: float, k: Any) -> tuple[float, ...]:
        logs = [self.reduced.log_mgf(r * scale, *k) for r in range(1, 5)]
        mean = np.exp(location + logs[0])
        if math.isfinite(logs[3]) and logs[3] - 4 * logs[0] < 0.5:
            # A narrow law's raw moments cancel; its deviations from the mean do not.
            u, weights = numerics.quantile_nodes(lambda q, up: self.reduced.quantile(q, up, *k))
            raw = [np.expm1(scale * u - logs[0]) ** r @ weights for r in range(1, 5)]
        else:
            raw = [np.exp(value - r * logs[0]) for r, value in enumerate(logs, 1)]
        higher = numerics.cumulants_from_raw(*raw)
        return float(mean), *(
            float(higher[r - 1] * mean**r) if math.isfinite(logs[r - 1]) else math.inf
            for r in (2, 3, 4)
        )

    def mode(self, *p: float) -> float:
        location, scale, k = self._full(p)
        u = self.reduced.exponential_mode(scale, *k) if self.logarithmic else self.reduced.mode(*k)
        return float(self._restore(u, location, scale))

    def inverse_mean(self, *p: float) -> float:
        location, scale, k = self._full(p)
        if self.logarithmic:
            return float(np.exp(self.reduced.log_mgf(-scale, *k) - location))
        if self.reduced.from_zero and location == 0:
            return float(self.reduced.inverse_mean(*k) / scale)
        return super().inverse_mean(*p)

    def heavy(self, upper: bool, *p: float) -> bool:
        _, scale, k = self._full(p)
        if self.logarithmic:
            return upper and scale > 0
        return self.reduced.heavy(upper == (scale > 0), *k)

    def scipy(self, *p: float) -> tuple[str, tuple[float, ...]] | None:
        return self.in_scipy(*p) if self.in_scipy else None

    def fault(self, *p: float) -> str | None:
        return self.fixed_fault(dict(zip(self.parameters, p, strict=True)))

    def fixed_fault(self, fixed: Fixed) -> str | None:
        scale = fixed.get("scale", 1.0)
        if self.reduced.reversible and "location" not in self.pinned:
            if scale == 0:
                return "the scale must not be zero"
        elif scale <= 0:
            return "the scale must be positive"
        shapes = [fixed[name] for name in self.reduced.shapes if name in fixed]
        return self.reduced.fault(*shapes) if shapes else None

    def outside(self, batch: Batch) -> tuple[Any, str]:
        if self.logarithmic:
            return batch.smallest <= 0, "positive values"
        if "location" in self.pinned:
            bound = self.pinned["location"]
            return batch.smallest < bound, f"values of at least {bound:g}"
        return False, ""

    def under(self, convention: str | None) -> "ScaledLaw":
        if convention is None or not self.approximations:
            return self
        return replace(self, reduced=self.reduced.under(convention))

    def approximation(self, method: str) -> str | None:
        return self.approximations.get(method)

    def refusal(self) -> str:
        return self.why_refused

    def closed_form(self, method: str, batch: Batch, fixed: Fixed) -> Array | None:
        if method not in ("mom", "lmom"):
            return None
        batch = batch.logarithms() if self.logarithmic else batch
        return self.match(method, batch.lmoments if method == "lmom" else batch.moments(), fixed)

    def match(self, method: str, statistics: Any, fixed: Any) -> Array:
        """The parameters that give a centre, a spread, and two measures of shape.

        Each known parameter drops one equation: the highest when the location is a known bound,
        otherwise the one that would have given that parameter.
        """
        reduced = self.reduced
        known = {**self.pinned, **fixed}
        centre, spread, third, fourth = statistics
        from_bound = reduced.from_zero and "location" in known
        sign: Any = 1.0
        if "shape" in known:
            k: tuple[Any, ...] = (np.float64(known["shape"]),)
            if reduced.reversible:
                sign = np.where(third * reduced.lean(*k) < 0, -1.0, 1.0)
        elif from_bound and "scale" not in known:
            k = (reduced.match_ratio(method, np.abs(centre - known["location"]) / spread),)
        else:
            sign, *shapes = reduced.match(method, self.sense * third, fourth)
            k = tuple(shapes)
        unit_centre, unit_spread = reduced.summary(method, *k)
        if "scale" in known:
            agrees = "shape" in known or sign * known["scale"] > 0
            scale = np.where(agrees, known["scale"], np.nan)
        elif from_bound:
            scale = (centre - known["location"]) / unit_centre
        elif "location" in known and method == "mom":
            scale = np.hypot(spread, centre - known["location"]) / np.hypot(
                unit_spread, unit_centre
            )
        else:
            scale = sign * spread / unit_spread
        scale = np.where(scale != 0 if reduced.reversible else scale > 0, scale, np.nan)
        location = known.get("location", centre - self.sense * scale * unit_centre)
        columns = dict(zip((*LOCATION_SCALE, *reduced.shapes), (location, scale, *k), strict=True))
        result = np.empty((len(self.parameters), len(centre)))
        for row, name in zip(result, self.parameters, strict=True):
            row[:] = columns[name]
        return result.T
