"""The model in standard units, its maximum likelihood, and its posterior."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.blocks import blocks
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import listed
from pyhydro.base.native import FAMILY, STATUS, nonstationary
from pyhydro.inference import joint
from pyhydro.inference.model import prior_arrays
from pyhydro.laws.numerics import open_uniform
from pyhydro.laws.power import Power
from pyhydro.laws.scaled import ScaledLaw
from pyhydro.priors import Prior


class Maximum(NamedTuple):
    theta: Array
    #: Of the standardised values.
    height: float
    #: There is no regular maximum, and the shape rests on its limit.
    held: bool


@dataclass(frozen=True, eq=False)
class Regression:
    """The kernels see sense * (values - centre) / unit, and covariates of mean 0 and deviation 1.
    theta always ends in the shape, which is zero for a law that has none."""

    law: ScaledLaw
    values: Array
    columns: Mapping[str, Array]
    location: Sequence[str]
    scale: Sequence[str]
    threshold: float | None

    @cached_property
    def _standard(self) -> tuple[float, float]:
        x = np.sort(self.values)
        if self.threshold is not None:
            return self.threshold, float(x.mean() - self.threshold)
        return x[len(x) // 2], float(x[-1 - len(x) // 4] - x[len(x) // 4]) or float(np.ptp(x))

    @cached_property
    def _moments(self) -> dict[str, tuple[float, float]]:
        return {name: (x.mean(), x.std()) for name, x in self.columns.items()}

    @cached_property
    def y(self) -> Array:
        return self.law.sense * (self.values - self._standard[0]) / self._standard[1]

    def restored(self, y: Any) -> Any:
        return self._standard[0] + self.law.sense * self._standard[1] * y

    @property
    def base(self) -> Power:
        assert isinstance(self.law.reduced, Power)
        return self.law.reduced

    @property
    def family(self) -> int:
        assert self.law.kernel is not None
        return self.law.kernel.family

    @cached_property
    def split(self) -> int:
        return 0 if self.family == FAMILY.pareto else 1 + len(self.location)

    @cached_property
    def names(self) -> list[str]:
        location = ["location", *(f"location_{name}" for name in self.location)][: self.split]
        scale = ["log_scale", *(f"log_scale_{name}" for name in self.scale)]
        shape = ["shape"] if "shape" in self.law.parameters else []
        return location + scale + shape

    @cached_property
    def _terms(self) -> list[str | None]:
        return [*[None, *self.location][: self.split], None, *self.scale]

    def design_at(self, columns: Mapping[str, Array], rows: int) -> Array:
        design = np.ones((rows, len(self._terms)), order="F")
        for j, name in enumerate(self._terms):
            if name is not None:
                design[:, j] = (columns[name] - self._moments[name][0]) / self._moments[name][1]
        return design

    @cached_property
    def design(self) -> Array:
        return self.design_at(self.columns, len(self.values))

    @cached_property
    def arguments(self) -> tuple[Any, ...]:
        assert self.law.kernel is not None
        shapes = self.law.kernel.regular if "shape" in self.names else (0.0, 0.0)
        return self.family, self.split, shapes, self.design

    @cached_property
    def affine(self) -> tuple[Array, Array]:
        """The published parameters are offset + map @ theta."""
        (centre, unit) = self._standard
        size = len(self.names)
        matrix = np.eye(size)
        offset = np.zeros(size)
        for j, name in enumerate(self._terms):
            if name is not None:
                mean, deviation = self._moments[name]
                matrix[j, j] = 1 / deviation
                matrix[0 if j < self.split else self.split, j] = -mean / deviation
        matrix[: self.split] *= self.law.sense * unit
        offset[0] = centre
        offset[self.split] = np.log(unit)
        return matrix, offset

    def published(self, theta: Array) -> Array:
        return np.asarray(self.affine[1] + theta[..., : len(self.names)] @ self.affine[0].T)

    def padded(self, points: Any) -> Array:
        if "shape" in self.names:
            return np.asarray(points)
        return np.concatenate([points, 0 * points[..., :1]], axis=-1)

    def laws(self, theta: Array, design: Array) -> tuple[Array, Array, Array]:
        """The standard location, scale and shape, with the design's rows on the last axis."""
        s = self.split
        return (
            theta[..., :s] @ design[:, :s].T,
            np.exp(theta[..., s:-1] @ design[:, s:].T),
            theta[..., -1:],
        )

    def loglik(self, height: float) -> float:
        return float(height - len(self.values) * np.log(self._standard[1]))

    def refuse_degenerate(self) -> None:
        n = len(self.values)
        size = len(self.names)
        if n < 2 * size + 2:
            raise DataError(
                f"{n} values are too few for {size} parameters, which need {2 * size + 2}"
            )
        if self.values.min() == self.values.max():
            raise DataError(f"the sample is constant: all {n} values are equal")
        for name, (mean, deviation) in self._moments.items():
            if not deviation > 1e-10 * abs(mean):
                raise DataError(f"the covariate {name} is constant, so its effect cannot be fitted")
        for names, first in ((self.location, 1), (self.scale, self.split + 1)):
            if len(names) > 1:
                _, spread, axes = np.linalg.svd(
                    self.design[:, first : first + len(names)], full_matrices=False
                )
                if spread[-1] < 1e-5 * spread[0]:
                    tied = (name for name, w in zip(names, axes[-1], strict=True) if abs(w) > 1e-3)
                    raise DataError(f"the covariates {listed(tied)} are collinear; leave one out")

    @cached_property
    def maximum(self) -> Maximum:
        theta, height, status = nonstationary.regress(*self.arguments, self.y[:, None], True)
        if status[0] > 0:
            raise FitError(
                f"no {self.law.name} fit: the likelihood has no maximum, as when the scale can "
                "shrink onto a few values; try fewer covariates"
            )
        return Maximum(theta[:, 0], float(height[0]), bool(status[0] == STATUS.shape_at_limit))

    @cached_property
    def information(self) -> Array:
        size = len(self.names)
        return np.asarray(
            -nonstationary.hessian(*self.arguments, self.y, self.maximum.theta)[1][:size, :size]
        )

    @cached_property
    def covariance(self) -> Array:
        """Of theta. A held shape has none."""
        size = len(self.names) - self.maximum.held
        found = np.zeros_like(self.information)
        found[:size, :size] = np.linalg.pinv(self.information[:size, :size], hermitian=True)
        return found

    def simulate(self, theta: Array, count: int, rng: np.random.Generator) -> Any:
        """Blocks of standard samples, in rows."""
        location, scale, shape = self.laws(theta, self.design)
        for block in blocks(count, 32 * len(self.y)):
            u = open_uniform(rng, (block.stop - block.start, len(self.y)))
            yield location + scale * self.base.quantile(u, False, shape)

    def refit(self, samples: Array) -> tuple[Array, Array]:
        """Rows of theta, and the heights: NaN where there is no fit."""
        theta, heights, status = nonstationary.regress(*self.arguments, samples.T, False)
        return theta.T, np.where(status > 0, np.nan, heights)

    def target(self, priors: Mapping[str, Prior]) -> joint.Target:
        placed = prior_arrays({self.names.index(n): p for n, p in priors.items()}, len(self.names))
        arguments = (*self.arguments, self.y, *self.affine, *placed)
        return joint.Target(
            partial(nonstationary.regression_sweeps, *arguments),
            lambda points: nonstationary.regression_densities(*arguments, points.T),
            len(self.y),
        )
