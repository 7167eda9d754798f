"""A distribution with a mass at its lower bound (Brunet-Moret, 1.4)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Reals, real
from pyhydro.base.errors import DataError
from pyhydro.distributions import numerics
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import find_law
from pyhydro.distributions.samples import Batch
from pyhydro.distributions.scaled import ScaledLaw


def blend(parts: Sequence[tuple[float, tuple[float, ...]]]) -> tuple[float, ...]:
    """The cumulants of a mixture, from each part's weight and cumulants."""
    mean = sum(weight * k[0] for weight, k in parts if weight)
    raw = sum(
        weight * np.array(numerics.raw_from_cumulants(np.float64(k[0]) - mean, *k[1:]))
        for weight, k in parts
        if weight
    )
    higher = numerics.cumulants_from_raw(*np.asarray(raw))[1:]
    return mean, *(math.inf if math.isnan(value) else float(value) for value in higher)


class Massed(Law):
    """A mass f0 at `floor`, and another distribution above it. What that distribution puts lower
    joins the mass."""

    massed = True

    def __init__(self, base: Law, floor: float) -> None:
        self.base = base
        self.floor = floor
        self.name = base.name
        self.title = base.title
        self.parameters = (*base.parameters, "f0")

    def logpdf(self, x: Reals, *p: Reals) -> Any:
        """At the floor, the logarithm of the mass."""
        above = np.log1p(-p[-1]) + self.base.logpdf(x, *p[:-1])
        mass = np.log(self.probability(self.floor, False, *p))
        return np.where(x < self.floor, -np.inf, np.where(x == self.floor, mass, above))

    def probability(self, x: Reals, upper: bool, *p: Reals) -> Any:
        tail = (1 - p[-1]) * self.base.probability(x, upper, *p[:-1])
        return np.where(x < self.floor, float(upper), tail if upper else p[-1] + tail)

    @staticmethod
    def base_probability(q: Reals, upper: bool, f0: Any) -> Any:
        return np.clip((q if upper else q - f0) / (1 - f0), 0.0, 1.0)

    def quantile(self, q: Reals, upper: bool, *p: Reals) -> Any:
        inner = self.base_probability(q, upper, p[-1])
        x = np.maximum(self.base.quantile(inner, upper, *p[:-1]), self.floor)
        return np.where((inner == float(upper)) & (p[-1] > 0), self.floor, x)

    def cumulants(self, *p: float) -> tuple[float, ...]:
        above = self.base.cumulants(*p[:-1])
        below = float(self.base.probability(self.floor, False, *p[:-1]))
        mass = p[-1] + (1 - p[-1]) * below
        if below > 0 and not self.base.discrete:
            x, weights = numerics.quantile_nodes(
                lambda q, up: self.base.quantile(
                    q * (1 - below) + (0 if up else below), up, *p[:-1]
                )
            )
            mean = x @ weights
            _, *higher = numerics.cumulants_from_raw(
                *((x - mean) ** r @ weights for r in range(1, 5))
            )
            exists = np.array(above) < np.inf
            above = tuple(np.where(exists, [mean, *higher], np.inf))
        elif below > 0:
            mass = p[-1]
        return blend([(mass, (self.floor, 0.0, 0.0, 0.0)), (1 - mass, above)])

    def nodes(self, *p: Reals) -> tuple[Array, Array]:
        x, weights = self.base.nodes(*p[:-1])
        return np.append(np.maximum(x, self.floor), self.floor), np.append(
            weights * (1 - p[-1]), p[-1]
        )

    def mode(self, *p: float) -> float:
        return self.floor if p[-1] > 0 else max(self.floor, self.base.mode(*p[:-1]))

    def heavy(self, upper: bool, *p: float) -> bool:
        return upper and self.base.heavy(upper, *p[:-1])

    def fault(self, *p: float) -> str | None:
        return self.base.fault(*p[:-1]) if 0 <= p[-1] < 1 else "f0 must be at least 0 and below 1"


class Truncated(Massed):
    """Values under the threshold are counted but not trusted."""

    methods: tuple[str, ...] = ("mom", "ml")
    stand_in = "the fit leaves no room for a mass at the bound, so f0 is held at zero"

    def __init__(self, whole: ScaledLaw, location: float, threshold: float) -> None:
        base = replace(
            whole, parameters=("scale", "shape"), pinned={"location": location}, in_scipy=None
        )
        super().__init__(base, location)
        self.whole = whole
        self.threshold = threshold
        self.name = f"truncated {whole.name}"
        self.title = f"truncated {whole.title}"

    def fixable(self) -> tuple[str, ...]:
        return ()

    def outside(self, batch: Batch) -> tuple[Any, str]:
        kept = np.where(batch.values >= self.threshold, batch.values, np.inf)
        few = (np.isfinite(kept).sum(axis=1) < 3) | (kept.min(axis=1) >= batch.largest)
        return (batch.smallest < self.floor) | few, (
            f"values of at least {self.floor:g}, of which three or more, not all equal, reach "
            f"the threshold {self.threshold:g}"
        )

    def loglik(self, x: Array, *p: float) -> float:
        kept = x >= self.threshold
        below = np.log(self.probability(self.threshold, False, *p)) * (~kept).sum()
        return super().loglik(x[kept], *p) + (0.0 if kept.all() else float(below))

    def closed_form(self, method: str, batch: Batch, fixed: Any) -> Array | None:
        """The ratios of the first three sums of powers, to which small values add little."""
        if method != "mom":
            return None
        unit = batch.lmoments[0] - self.floor
        scaled = np.nan_to_num((batch.values - self.floor) / unit[:, None])
        m2, m3 = ((scaled**r).sum(axis=1) / batch.sizes for r in (2, 3))

        def raw(k: Reals) -> tuple[Any, ...]:
            return numerics.raw_from_cumulants(*self.whole.reduced.cumulants(k))

        def ratio(k: Reals) -> Any:
            u1, u2, u3, _ = raw(k)
            return np.log(u3 / u2 * u1 / u2)

        low, high = self.whole.reduced.shape_range
        shape = numerics.solve(ratio, np.log(m3 / m2**2), low, high if high > 1e3 else 6.0)
        u1, u2, _, _ = raw(shape)
        scale = m2 * u1 / u2
        return np.stack([scale * unit, shape, np.maximum(1 - 1 / (scale * u1), 0.0)], axis=1)

    def stands_in(self, *p: Reals) -> Any:
        return p[-1] == 0


def truncated(law: str, threshold: float, *, location: float = 0.0) -> Law:
    """Brunet-Moret's truncated distribution for daily rainfall, to pass to `fit` or `distribution`.

    Its parameters are scale, shape and f0, the mass at the known `location` (the dry days).

    Parameters
    ----------
    law : {"pearson3", "lognormal3", "goodrich"}
    threshold : float
        The likelihood counts the values below it, but does not use their size.
    location : float
        The lower bound.
    """
    whole = find_law(law)
    if not isinstance(whole, ScaledLaw) or whole.name not in ("pearson3", "lognormal3", "goodrich"):
        raise DataError(
            f"a truncated distribution is pearson3, lognormal3 or goodrich, not {whole.name}"
        )
    location = real(location, "location")
    threshold = real(threshold, "threshold")
    if threshold <= location:
        raise DataError(f"the threshold {threshold:g} must lie above the location {location:g}")
    return Truncated(whole, location, threshold)
