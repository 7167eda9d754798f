"""The Poisson distribution: Renard (2016), III.1.13."""

import math
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.native import FAMILY
from pyhydro.distributions.law import Fixed, Kernel, Law
from pyhydro.distributions.pearson import GAMMA
from pyhydro.distributions.samples import Batch


class Poisson(Law):
    """Its probabilities are those of a gamma distribution of shape k + 1, taken at the rate."""

    name = "poisson"
    title = "Poisson"
    parameters = ("rate",)
    kernel = Kernel(FAMILY.poisson)
    pinned: Fixed = {"location": 0.0, "shape": 0.0}  # noqa: RUF012
    discrete = True

    def logpdf(self, x: Reals, *p: Reals) -> Any:
        impossible = (x < 0) | (x > np.floor(x)) | np.isinf(x)
        return np.where(impossible, -np.inf, GAMMA.logpdf(p[0], np.where(impossible, 0, x) + 1))

    def probability(self, x: Reals, upper: bool, *p: Reals) -> Any:
        tail = GAMMA.probability(p[0], not upper, np.floor(np.clip(x, 0, 1e300)) + 1)
        return np.where(x < 0, float(upper), tail)

    def quantile(self, q: Reals, upper: bool, *p: Reals) -> Any:
        """The smallest count whose probability of non-exceedance reaches the goal."""
        q, rate = np.broadcast_arrays(q, p[0])
        short = np.full(q.shape, -1.0)
        enough = np.ceil(rate + 40 * np.sqrt(rate) + 200)
        for _ in range(int(np.log2(np.nanmax(enough, initial=1))) + 2):
            middle = np.ceil((short + enough) / 2)
            tail = self.probability(middle, upper, rate)
            reached = tail <= q if upper else tail >= q
            short = np.where(reached, short, middle)
            enough = np.where(reached, middle, enough)
        return np.where(np.isnan(q), np.nan, np.where(q == float(not upper), np.inf, enough))

    def sample(self, rng: np.random.Generator, size: Any, *p: Reals) -> Any:
        return np.asarray(rng.poisson(p[0], size), dtype=float)

    def cumulants(self, *p: float) -> tuple[float, ...]:
        return p * 4

    def mode(self, *p: float) -> float:
        return float(math.floor(p[0]))

    def fault(self, *p: float) -> str | None:
        return None if 0 < p[0] < 1e15 else "the rate must be positive, and below 1e15"

    def scipy(self, *p: float) -> tuple[str, tuple[float, ...]]:
        return "poisson", p

    def outside(self, batch: Batch) -> tuple[Any, str]:
        fractional = (batch.values > np.floor(batch.values)).any(axis=1)
        return (batch.smallest < 0) | fractional, "counts: whole numbers from zero"

    def closed_form(self, method: str, batch: Batch, fixed: Fixed) -> Array:
        mean = batch.lmoments[0]
        return np.where((mean > 0) & (mean < 1e15), mean, np.nan)[:, None]

    def refusal(self) -> str:
        return "the mean count must be positive, and below 1e15"


LAWS = (Poisson(),)
