"""The level whose hazard, summed over some years, has a given size; and its profile limits.

A year's hazard is minus the logarithm of its probability of staying below the level. For the
Pareto distribution it is the probability that one event exceeds it, times that year's rate of
events over the sample's own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.nonstationary.model import Regression
from pyhydro.base.arguments import Array, Numbers
from pyhydro.base.blocks import blocks
from pyhydro.base.native import FAMILY, nonstationary
from pyhydro.distributions.power import from_base, to_base
from pyhydro.inference.intervals import ENDS, Interval, Values
from pyhydro.inference.roots import falling_root


@dataclass(frozen=True, eq=False, repr=False)
class ConditionalInterval(Interval[Values]):
    """An `Interval` at stated covariates.

    Attributes
    ----------
    standard_error
        That of each estimate.
    covariates : dict
        Their values, by name. If they are sequences, they run along the first axis.
    years : int or None
        For a lifetime level, the length of the life.
    """

    standard_error: Any = np.nan
    covariates: dict[str, Array] = field(default_factory=dict)
    years: int | None = None

    def _index_names(self) -> list[str]:
        return [self._subject]

    def _further_columns(self) -> dict[str, Any]:
        columns: dict[str, Any] = {"standard_error": np.ravel(self.standard_error)}
        return columns if self.years is None else columns | {"years": self.years}


#: The columns that a table of levels has beside its covariates.
_COLUMNS = *ENDS, "return_period", "probability", "aep", "design_level", "standard_error"


def axis_name(covariate: str) -> str:
    """Return the heading of a covariate in a table of levels, which no other column has."""
    return f"covariate_{covariate}" if covariate in _COLUMNS else covariate


class Lifetime(NamedTuple):
    first: int
    last: int
    level: ConditionalInterval
    #: The covariates that keep one value, for want of a scenario.
    held: dict[str, Numbers]


#: In standard errors, a limit further than this counts as none.
_FARTHEST = 1e5


def _variate(model: Regression, hazard: Array) -> Array:
    return -np.log(np.expm1(hazard) if model.family == FAMILY.logistic else hazard)


def _solve(model: Regression, thetas: Array, at: Array, hazard: float) -> Array:
    location, scale, shape = model.laws(thetas, at)
    rates = model.rates(thetas, at)
    each = location + scale * from_base(_variate(model, hazard / len(at) / rates), shape)
    if len(at) == 1:
        return np.asarray(each[:, 0])
    unit = scale.mean(axis=1)

    def excess(t: Array) -> Array:
        hazards = np.exp(-to_base(((t * unit)[:, None] - location) / scale, shape))
        if model.family == FAMILY.logistic:
            hazards = np.log1p(hazards)
        return np.asarray(np.log((rates * hazards).sum(axis=1) / hazard))

    # The level lies between those that each year would give alone.
    each = each / unit[:, None]
    found = falling_root(excess, each.mean(axis=1), each.min(axis=1), each.max(axis=1), 1e-10)
    return np.asarray(unit * found)


def level(model: Regression, thetas: Array, at: Array, hazard: float) -> Array:
    """In standard units, for each row of thetas."""
    return np.concatenate(
        [_solve(model, thetas[b], at, hazard) for b in blocks(len(thetas), len(at))]
    )


def standard_error(model: Regression, at: Array, hazard: float) -> float:
    theta = model.maximum.theta
    size = len(model.names)
    steps = 1e-5 * np.eye(len(theta))[:size]
    ahead, behind = level(model, theta + np.vstack([steps, -steps]), at, hazard).reshape(2, size)
    gradient = (ahead - behind) / 2e-5
    return float(np.sqrt(gradient @ model.covariance @ gradient))


class _Tangent:
    """The tangent exponential model of Fraser and Reid, which corrects the signed root of the
    likelihood ratio to third order. Counts are an exponential family already, so the rate's
    coefficients are their own canonical parameters."""

    def __init__(self, model: Regression) -> None:
        self._model = model
        theta = model.maximum.theta
        location, scale, (k,) = model.laws(theta, model.design)
        z = (model.y - location) / scale
        w = to_base(z, k)
        by_shape = (from_base(w, k + 1e-6) - from_base(w, k - 1e-6)) / 2e-6
        self._directions = self._by_parameter(np.ones(len(z)), scale * z, scale * by_shape)
        self._top, slopes = self._canonical(theta)
        self._volume = np.sqrt(np.linalg.det(model.information)) / abs(np.linalg.det(slopes))

    def _by_parameter(self, location: Array, scale: Array, shape: Array) -> Array:
        model = self._model
        design = self._model.design
        parts = (
            design[:, : model.split].T * location,
            design[:, model.split : model.of_rate.start].T * scale,
            np.zeros_like(design[:, model.of_rate].T),
            shape,
        )
        return np.vstack(parts)[: len(model.names)]

    def _canonical(self, theta: Array) -> tuple[Array, Array]:
        model = self._model
        location, scale, (k,) = model.laws(theta, model.design)
        z = (model.y - location) / scale
        first, second, mixed = nonstationary.value_slopes(model.family, z, k).T / scale
        slopes = self._by_parameter(-second / scale, -first - z * second, mixed)
        canonical = self._directions @ first
        by_theta = self._directions @ slopes.T
        if model.rate:
            canonical[model.of_rate] = theta[model.of_rate]
            by_theta[model.of_rate, model.of_rate] = np.eye(1 + len(model.rate))
        return canonical, by_theta

    def corrected(self, root: float, theta: Array, hessian: Array, normal: Array) -> float:
        size = len(self._top)
        information = -hessian[:size, :size]
        normal = normal[:size]
        canonical, slopes = self._canonical(theta)
        try:
            q = abs(
                np.linalg.det(slopes) * (normal @ np.linalg.solve(slopes, self._top - canonical))
            )
            tangent = np.linalg.det(information) * (normal @ np.linalg.solve(information, normal))
        except np.linalg.LinAlgError:
            return root
        found = root + np.log(q * self._volume / np.sqrt(tangent) / root) / root
        return float(np.clip(found, root / 2.5, root * 2.5)) if np.isfinite(found) else root


def _end(
    model: Regression,
    at: Array,
    hazard: float,
    start: float,
    step: float,
    goal: float,
    tangent: _Tangent | None,
) -> float:
    """Walks away from the estimate until the root reaches the goal, then closes in."""
    top = model.maximum
    inside = (0.0, 0.0)
    outside = (math.inf, math.nan)
    theta = top.theta
    multiplier = 0.0
    t = goal / 2
    stiffness = 2.0 * len(model.y)
    for _ in range(120):
        found, pull, height, hessian, normal, status = nonstationary.hold_level(
            *model.arguments,
            model.y,
            at,
            start + t * step,
            math.log(hazard),
            stiffness,
            theta,
            multiplier,
        )
        if status:
            t = (inside[0] + t) / 2
            if t - inside[0] < 1e-7:
                break
            continue
        root = math.sqrt(2 * max(top.height - height, 0.0))
        if tangent and root > 0.02 and found[-1] < 0.99:
            root = tangent.corrected(root, found, hessian, normal)
        if abs(root - goal) < 1e-4:
            return start + t * step
        if root > goal:
            outside = t, root
        else:
            inside = (t, root)
            theta = found
            multiplier = pull
        (a, low) = inside
        (b, high) = outside
        if a > _FARTHEST:
            return math.inf * step
        if math.isinf(b):
            t = a * min(max(goal / max(low, 1e-9), 1.0) ** 1.6 + 0.02, 2.0)
        elif b - a < 1e-5 * b:
            return start + t * step
        else:
            t = a + (b - a) * min(max((goal - low) / (high - low), 0.03), 0.97)
    return math.nan


def profile(model: Regression, at: Array, hazard: float, confidence: float, adjust: bool) -> Array:
    """The two limits, in standard units."""
    estimate = float(level(model, model.maximum.theta[None], at, hazard)[0])
    error = standard_error(model, at, hazard)
    goal = float(special.ndtri((1 + confidence) / 2))
    error = error if 0 < error < math.inf else 0.3
    tangent = _Tangent(model) if adjust and not model.maximum.held else None
    return np.array(
        [_end(model, at, hazard, estimate, side * error, goal, tangent) for side in (-1, 1)]
    )
