"""The model in standard units, its maximum likelihood, and its posterior."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.blocks import blocks
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import listed
from pyhydro.base.native import FAMILY, STATUS, nonstationary
from pyhydro.distributions.numerics import open_uniform
from pyhydro.distributions.power import Power
from pyhydro.distributions.scaled import ScaledLaw
from pyhydro.inference import joint
from pyhydro.inference.model import prior_arrays
from pyhydro.priors import Prior
from pyhydro.records.counts import Counts


class Maximum(NamedTuple):
    theta: Array
    #: Of the standardised values.
    height: float
    #: There is no regular maximum, and the shape rests on its limit.
    held: bool


class Spells(NamedTuple):
    """The counts of peaks, for a rate that follows covariates."""

    counts: Counts
    columns: Mapping[str, Array]
    events_per_year: float
    #: What each spell is worth, in years.
    years: Array

    @property
    def expected(self) -> Array:
        """The peaks that the sample's own rate would give."""
        return self.events_per_year * self.years


#: What the kernels take for a constant rate.
_NO_WATCH = np.zeros((1, 2))


@dataclass(frozen=True, eq=False)
class Regression:
    """The kernels see sense * (values - centre) / unit, and covariates of mean 0 and deviation 1.
    theta has the coefficients of the location, the log-scale and the log-rate, and ends in the
    shape, which is zero for a distribution that has none. The rate is over the sample's own."""

    law: ScaledLaw
    values: Array
    columns: Mapping[str, Array]
    location: Sequence[str]
    scale: Sequence[str]
    threshold: float | None
    rate: Sequence[str] = ()
    spells: Spells | None = None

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
        rate = ["log_rate", *(f"log_rate_{name}" for name in self.rate)] if self.rate else []
        return location + scale + rate + shape

    @cached_property
    def _terms(self) -> list[str | None]:
        """The covariate of each coefficient; None for an intercept."""
        rate = [None, *self.rate] if self.rate else []
        return [*[None, *self.location][: self.split], None, *self.scale, *rate]

    @cached_property
    def of_rate(self) -> slice:
        """The rate's places in theta, and in a design."""
        return slice(self.split + 1 + len(self.scale), len(self._terms))

    @property
    def of_sizes(self) -> Regression:
        """Without the rate, on which the sizes of the peaks do not depend."""
        return replace(self, rate=()) if self.rate else self

    def design_at(self, columns: Mapping[str, Array], rows: int) -> Array:
        design = np.ones((rows, len(self._terms)), order="F")
        for j, name in enumerate(self._terms):
            if name is not None and name in columns:
                design[:, j] = (columns[name] - self._moments[name][0]) / self._moments[name][1]
        return design

    @cached_property
    def design(self) -> Array:
        return self.design_at(self.columns, len(self.values))

    @cached_property
    def spell_design(self) -> Array:
        assert self.spells is not None
        return self.design_at(self.spells.columns, len(self.spells.years))

    @property
    def _watch(self) -> Array:
        if self.spells is None or not self.rate:
            return _NO_WATCH
        columns = self.spells.expected, self.spells.counts.peaks, self.spell_design[:, self.of_rate]
        return np.asfortranarray(np.column_stack(columns))

    @cached_property
    def arguments(self) -> tuple[Any, ...]:
        assert self.law.kernel is not None
        shapes = self.law.kernel.regular if "shape" in self.names else (0.0, 0.0)
        return self.family, self.split, shapes, self.design[:, : self.of_rate.start], self._watch

    @cached_property
    def affine(self) -> tuple[Array, Array]:
        """The published parameters are offset + map @ theta."""
        (centre, unit) = self._standard
        size = len(self.names)
        matrix = np.eye(size)
        offset = np.zeros(size)
        for j, name in enumerate(self._terms):
            if name is None:
                intercept = j
            else:
                mean, deviation = self._moments[name]
                matrix[j, j] = 1 / deviation
                matrix[intercept, j] = -mean / deviation
        matrix[: self.split] *= self.law.sense * unit
        offset[0] = centre
        offset[self.split] = np.log(unit)
        if self.rate and self.spells:
            offset[self.of_rate.start] = np.log(self.spells.events_per_year)
        return matrix, offset

    def published(self, theta: Array) -> Array:
        return np.asarray(self.affine[1] + theta[..., : len(self.names)] @ self.affine[0].T)

    def padded(self, points: Any) -> Array:
        if "shape" in self.names:
            return np.asarray(points)
        return np.concatenate([points, 0 * points[..., :1]], axis=-1)

    def laws(self, theta: Array, design: Array) -> tuple[Array, Array, Array]:
        """The standard location, scale and shape, with the design's rows on the last axis."""
        location = slice(self.split)
        scale = slice(self.split, self.of_rate.start)
        return (
            theta[..., location] @ design[:, location].T,
            np.exp(theta[..., scale] @ design[:, scale].T),
            theta[..., -1:],
        )

    def rates(self, theta: Array, design: Array) -> Array:
        """The rate of peaks over the sample's own, with the design's rows on the last axis."""
        return np.asarray(np.exp(theta[..., self.of_rate] @ design[:, self.of_rate].T))

    def fitted_peaks(self, theta: Array) -> Array:
        """Those that the rate gives each spell."""
        assert self.spells is not None
        return self.spells.expected * self.rates(theta, self.spell_design)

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
        firsts = 1, self.split + 1, self.of_rate.start + 1
        for names, first in zip((self.location, self.scale, self.rate), firsts, strict=True):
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
                f"no {self.law.title} fit: the likelihood has no maximum, as when the scale can "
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
