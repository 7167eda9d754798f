"""The growth curve, and its accuracy by simulation (chapter 6)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.regional.ratios import simulated
from pyhydro.base.arguments import Array, Integers
from pyhydro.distributions import gev
from pyhydro.distributions.law import Law
from pyhydro.distributions.samples import Batch

#: The curve is tabulated at this many normal scores a unit, out to this score.
_DENSITY = 512
_REACH = 7


def fit_curves(law: Law, ratios: Array) -> Array:
    """A row of parameters for each column of t, t3, t4 and t5. The mean is 1."""
    fixed: dict[str, Array] = {}
    if law.name in ("gev", "gev_min"):
        fixed["shape"] = gev.exact_shape(ratios[1] * (1 if law.name == "gev" else -1))
    batch = Batch.with_lmoments(np.vstack([np.ones(ratios.shape[1]), ratios]))
    params = law.closed_form("lmom", batch, fixed)  # type: ignore[arg-type]
    assert params is not None
    return params


class Refits(NamedTuple):
    """A row for each simulated region."""

    params: Array
    means: Array


def refits(
    law: Law,
    params: Array,
    sizes: Integers,
    correlation: float,
    count: int,
    rng: np.random.Generator,
) -> Refits:
    scores = np.arange(-_REACH * _DENSITY, _REACH * _DENSITY + 2) / _DENSITY
    tails = special.ndtr(-np.abs(scores))
    curve = np.where(scores < 0, *(law.quantile(tails, up, *params) for up in (False, True)))
    slopes = np.diff(curve)
    weights = sizes / sizes.sum()

    def start(regions: int) -> Callable[[int], Array]:
        shared = rng.standard_normal((regions, sizes.max())) * np.sqrt(correlation)
        shared = (shared + _REACH) * _DENSITY

        def draw(n: int) -> Array:
            place = rng.standard_normal((regions, n))
            place *= np.sqrt(1 - correlation) * _DENSITY
            place += shared[:, :n]
            place.sort(axis=1)
            cell = np.clip(place, 0, 2 * _REACH * _DENSITY, out=place).astype(np.intp)
            place -= cell
            place *= slopes.take(cell)
            place += curve.take(cell)
            return place

        return draw

    parts = [(block[1:] @ weights, block[0]) for block in simulated(sizes, count, start)]
    regional, means = (
        np.concatenate(c, axis) for axis, c in zip((1, 0), zip(*parts, strict=True), strict=True)
    )
    found = fit_curves(law, regional)
    good = np.isfinite(found).all(axis=1)
    return Refits(found[good], means[good])


def accuracy(estimate: Array, ratios: Array, level: float) -> Array:
    """Rows of the lower limit, the upper limit and the RMSE, from refitted over true values."""
    high, low = np.quantile(ratios, [(1 + level) / 2, (1 - level) / 2], axis=0, method="weibull")
    rmse = np.abs(estimate) * np.sqrt(np.mean((ratios - 1) ** 2, axis=0))
    ends = np.sort([estimate / high, estimate / np.maximum(low, 0.0)], axis=0)
    return np.array([*ends, rmse])
