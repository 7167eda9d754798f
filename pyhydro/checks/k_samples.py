"""The statistics of HOMOGK's four tests, and the distribution that gives each its p-value."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers, Seed, generator
from pyhydro.base.native import statistics
from pyhydro.checks.pooled import THIN, Pooled
from pyhydro.legacy import _homogk as laws

# Past this many values the exact law of Fisz and Chang is slow, and its limit is close.
_MOST_EXACT = 5000


@dataclass(frozen=True)
class HomogeneityTest:
    """The statistic, the scaled one that the p-value comes from, and the method behind that."""

    statistic: float
    scaled: float
    pvalue: float
    method: str


def method_in_words(method: str) -> str:
    """The value of `method` is public, and keeps the papers' word for a distribution."""
    return method.replace("chi-square law", "chi-square distribution")


class Tests:
    """Each measure gives scaled statistics for columns of labels. Dependence shrinks only the
    observed ones, so they are judged against what independent values would give."""

    def __init__(self, pooled: Pooled, side: int, share: float, count: int, rng: Seed) -> None:
        self.pooled = pooled
        self.side = side
        self.share = share
        self.count = count
        self.seed = int(generator(rng).integers(2**63))
        sizes = pooled.sizes
        self.k = len(sizes)
        self.observed = pooled.labels[:, None]
        self.tied = pooled.heavily_tied()
        self.pair_scale = (1 / sizes[1:] + 1 / sizes[:-1])[:, None] ** -0.5
        self.pool_scale = (1 / sizes[1:] + 1 / sizes.cumsum()[:-1])[:, None] ** -0.5

    def successive(self, labels: Integers) -> Any:
        return statistics.successive_gaps(labels, self.pooled.ends, self.pooled.sizes, self.side)

    def against_pool(self, labels: Integers) -> Any:
        return statistics.pooled_gaps(labels, self.pooled.ends, self.pooled.sizes, self.side)

    def _permutation(self, measure: Callable[[Integers], Array], observed: Any) -> Any:
        null = self.pooled.permuted(measure, self.count, generator(self.seed))
        reached = null >= np.asarray(observed)[..., None] * (1 - 1e-12)
        return (1 + reached.sum(axis=-1)) / (1 + self.count)

    def der_megreditchian(self) -> HomogeneityTest:
        gaps = self.successive(self.observed)
        sizes = self.pooled.sizes
        g = float(gaps.max())
        z = float((gaps * self.pair_scale).max() * self.share**0.5)
        n = int(sizes[0])
        lawful = not self.tied and sizes.min() == sizes.max()
        if lawful and self.side and self.share == 1:
            return HomogeneityTest(
                g, z, float(laws.megreditchian_cdf(round(g * n), n, self.k, upper=True)), "exact"
            )
        if lawful and self.side:
            return HomogeneityTest(
                g, z, float(laws.megreditchian_limit(z, self.k, upper=True)), "limit"
            )
        if lawful and self.k == 2 and self.share == 1 and n <= 100_000:
            return HomogeneityTest(
                g, z, float(laws.gnedenko_cdf(round(g * n), n, two_sided=True, upper=True)), "exact"
            )
        p = self._permutation(
            lambda labels: (self.successive(labels) * self.pair_scale).max(axis=0), z
        )
        return HomogeneityTest(g, z, float(p), "permutation")

    def fisz_chang_and_kiefer(self) -> tuple[HomogeneityTest, HomogeneityTest]:
        def measure(labels: Integers) -> Array:
            gaps, squares = self.against_pool(labels)
            return np.array([(gaps * self.pool_scale).max(axis=0), squares])

        gaps, (squared,) = self.against_pool(self.observed)
        z, a = measure(self.observed)[:, 0] * [self.share**0.5, self.share]
        if self.tied or self.pooled.sizes.min() < 20:
            method = "permutation"
            p = self._permutation(measure, [z, a])
        else:
            fisz = laws.fisz_chang_limit(z, self.k, two_sided=not self.side, upper=True)
            method = "limit"
            p = (fisz, laws.kiefer_cdf(a, self.k, upper=True))
        first = HomogeneityTest(float(gaps.max()), float(z), float(p[0]), method)
        if self.share == 1 and len(self.pooled.ends) == len(self.observed) <= _MOST_EXACT:
            exact = laws.fisz_chang_cdf(
                z / self.pool_scale[:, 0], self.pooled.sizes, two_sided=not self.side, upper=True
            )
            first = replace(first, pvalue=exact, method="exact")
        return (
            first,
            HomogeneityTest(float(squared), float(a), float(p[1]), method),
        )

    def chi_square(self, ends: Integers) -> HomogeneityTest:
        ends = np.unique(ends[ends > 0])

        def measure(labels: Integers) -> Any:
            return statistics.chi_square(labels, ends, self.pooled.sizes)

        total = float(measure(self.observed)[0])
        scaled = total * self.share
        freedom = (self.k - 1) * (len(ends) - 1)
        if freedom and self.pooled.expected(ends) >= THIN:
            method = f"chi-square law, {freedom} degrees of freedom"
            return HomogeneityTest(total, scaled, float(special.chdtrc(freedom, scaled)), method)
        return HomogeneityTest(
            total, scaled, float(self._permutation(measure, scaled)), "permutation"
        )
