"""The statistics of HOMOGK's four tests, and the distribution that gives each its p-value."""

from __future__ import annotations

import math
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
    """The statistic, the scaled one that the p-value comes from, and the method behind that.

    `pvalue_nominal` is that of the paper's limit distribution, whatever the sizes and the ties, or
    None where it has none. `degrees_of_freedom` are the paper's for χ², which count empty classes.
    `n_sim` is the number of permutations, if the p-value is by permutation.
    """

    statistic: float
    scaled: float
    pvalue: float
    method: str
    pvalue_nominal: float | None = None
    degrees_of_freedom: int | None = None
    n_sim: int | None = None


def method_in_words(method: str) -> str:
    """The value of `method` is public, and keeps the papers' word for a distribution."""
    return method.replace("chi-square law", "chi-square distribution")


def _chi_square_method(freedom: int) -> str:
    return f"chi-square law, {freedom} degrees of freedom"


def as_in_1986(test: HomogeneityTest) -> HomogeneityTest:
    """Return the test with the paper's p-value in place of today's, where the paper has one."""
    if test.pvalue_nominal is None:
        return test
    freedom = test.degrees_of_freedom
    method = "limit" if freedom is None else _chi_square_method(freedom)
    return replace(test, pvalue=test.pvalue_nominal, method=method, n_sim=None)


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

    def _by_permutation(self, test: HomogeneityTest, pvalue: float) -> HomogeneityTest:
        return replace(test, pvalue=float(pvalue), method="permutation", n_sim=self.count)

    def der_megreditchian(self) -> HomogeneityTest:
        gaps = self.successive(self.observed)
        sizes = self.pooled.sizes
        g = float(gaps.max())
        z = float((gaps * self.pair_scale).max() * self.share**0.5)
        n = int(sizes[0])
        nominal = None
        if self.side:
            nominal = float(laws.megreditchian_limit(z, self.k, upper=True))
        elif self.k == 2:
            nominal = float(laws.kolmogorov_cdf(z, upper=True))
        test = HomogeneityTest(g, z, math.nan if nominal is None else nominal, "limit", nominal)
        lawful = not self.tied and sizes.min() == sizes.max()
        if lawful and self.side and self.share == 1:
            exact = laws.megreditchian_cdf(round(g * n), n, self.k, upper=True)
            return replace(test, pvalue=float(exact), method="exact")
        if lawful and self.side:
            return test
        if lawful and self.k == 2 and self.share == 1 and n <= 100_000:
            exact = laws.gnedenko_cdf(round(g * n), n, two_sided=True, upper=True)
            return replace(test, pvalue=float(exact), method="exact")
        p = self._permutation(
            lambda labels: (self.successive(labels) * self.pair_scale).max(axis=0), z
        )
        return self._by_permutation(test, p)

    def fisz_chang_and_kiefer(self) -> tuple[HomogeneityTest, HomogeneityTest]:
        def measure(labels: Integers) -> Array:
            gaps, squares = self.against_pool(labels)
            return np.array([(gaps * self.pool_scale).max(axis=0), squares])

        gaps, (squared,) = self.against_pool(self.observed)
        z, a = measure(self.observed)[:, 0] * [self.share**0.5, self.share]
        p_fisz = float(laws.fisz_chang_limit(z, self.k, two_sided=not self.side, upper=True))
        p_kiefer = float(laws.kiefer_cdf(a, self.k, upper=True))
        fisz = HomogeneityTest(float(gaps.max()), float(z), p_fisz, "limit", p_fisz)
        kiefer = HomogeneityTest(float(squared), float(a), p_kiefer, "limit", p_kiefer)
        if self.tied or self.pooled.sizes.min() < 20:
            p_fisz, p_kiefer = self._permutation(measure, [z, a])
            fisz = self._by_permutation(fisz, p_fisz)
            kiefer = self._by_permutation(kiefer, p_kiefer)
        if self.share == 1 and len(self.pooled.ends) == len(self.observed) <= _MOST_EXACT:
            exact = laws.fisz_chang_cdf(
                z / self.pool_scale[:, 0], self.pooled.sizes, two_sided=not self.side, upper=True
            )
            fisz = replace(fisz, pvalue=exact, method="exact", n_sim=None)
        return fisz, kiefer

    def chi_square(self, class_ends: Integers) -> HomogeneityTest:
        ends = np.unique(class_ends[class_ends > 0])

        def measure(labels: Integers) -> Any:
            return statistics.chi_square(labels, ends, self.pooled.sizes)

        total = float(measure(self.observed)[0])
        scaled = total * self.share
        freedom = (self.k - 1) * (len(ends) - 1)
        paper_freedom = (self.k - 1) * (len(class_ends) - 1)
        nominal = float(special.chdtrc(paper_freedom, scaled)) if paper_freedom else None
        method = _chi_square_method(freedom)
        test = HomogeneityTest(total, scaled, math.nan, method, nominal, paper_freedom)
        if freedom and self.pooled.expected(ends) >= THIN:
            return replace(test, pvalue=float(special.chdtrc(freedom, scaled)))
        return self._by_permutation(test, self._permutation(measure, scaled))
