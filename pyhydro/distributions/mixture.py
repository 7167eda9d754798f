"""A mixture of two or three distributions (Brunet-Moret, 1.6)."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.errors import DataError
from pyhydro.distributions import numerics
from pyhydro.distributions.composite import blend
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import find_law
from pyhydro.distributions.samples import Batch
from pyhydro.distributions.scaled import ScaledLaw


class Mixture(Law):
    methods = ("mom", "ml")

    def __init__(self, *parts: ScaledLaw) -> None:
        self.parts = parts
        *earlier, last = (part.name for part in parts)
        self.name = f"mixture of {', '.join(earlier)} and {last}"
        self.title = f"mixed {' and '.join(part.title for part in parts)}"
        self.parameters = (
            *("weight", "weight_2")[: len(earlier)],
            *(f"{name}_{i}" for i, part in enumerate(parts, 1) for name in part.parameters),
        )

    def split(self, p: Sequence[Any]) -> list[tuple[Any, ScaledLaw, tuple[Any, ...]]]:
        """Each part's weight, distribution and parameters."""
        cut = len(self.parts) - 1
        return [
            (weight, part, tuple(p[cut : (cut := cut + len(part.parameters))]))
            for weight, part in zip([*p[:cut], 1 - sum(p[:cut])], self.parts, strict=True)
        ]

    def logpdf(self, x: Reals, *p: Reals) -> Any:
        terms = (np.log(w) + law.logpdf(x, *own) for w, law, own in self.split(p))
        return reduce(np.logaddexp, terms)

    def refusal(self) -> str:
        return f"none was found that has the sample's first {len(self.parameters)} moments"

    def probability(self, x: Reals, upper: bool, *p: Reals) -> Any:
        return sum(w * law.probability(x, upper, *own) for w, law, own in self.split(p))

    def quantile(self, q: Reals, upper: bool, *p: Reals) -> Any:
        ends = [law.quantile(q, upper, *own) for _, law, own in self.split(p)]
        low = reduce(np.minimum, ends)
        high = reduce(np.maximum, ends)

        def on_side(side: bool, goal: Any) -> Any:
            return numerics.solve(
                lambda x, *own: np.log(np.maximum(self.probability(x, side, *own), 1e-320)),
                np.log(goal), low, high, *p,
            )  # fmt: skip

        x = np.where(np.less(q, 0.5), on_side(upper, q), on_side(not upper, 1 - np.asarray(q)))
        return np.where(np.isnan(x), np.where(np.less(q, 0.5) == upper, high, low), x)

    def sample(self, rng: np.random.Generator, size: Any, *p: Reals) -> Any:
        u = numerics.open_uniform(rng, size)
        *earlier, (weight, last, own) = self.split(p)
        x = last.quantile((1 - u) / weight * (1 - 2.0**-53), True, *own)
        for weight, part, own in earlier:
            x = np.where((u > 0) & (u < weight), part.quantile(u / weight, False, *own), x)
            u = u - weight
        return x

    def cumulants(self, *p: float) -> tuple[float, ...]:
        return blend([(w, law.cumulants(*own)) for w, law, own in self.split(p)])

    def nodes(self, *p: Reals) -> tuple[Array, Array]:
        parts = [(w, *law.nodes(*own)) for w, law, own in self.split(p)]
        return np.concatenate([x for _, x, _ in parts]), np.concatenate(
            [w * v for w, _, v in parts]
        )

    def inverse_mean(self, *p: float) -> float:
        return float(sum(w * law.inverse_mean(*own) for w, law, own in self.split(p)))

    def heavy(self, upper: bool, *p: float) -> bool:
        return any(law.heavy(upper, *own) for _, law, own in self.split(p))

    def fault(self, *p: float) -> str | None:
        if not all(0 < weight < 1 for weight, _, _ in self.split(p)):
            return (
                "the weight must lie between 0 and 1, for each distribution and for those before "
                "the last"
            )
        return next(filter(None, (law.fault(*own) for _, law, own in self.split(p))), None)

    def fixable(self) -> tuple[str, ...]:
        return ()

    def outside(self, batch: Batch) -> tuple[Any, str]:
        faults, needs = zip(*(part.outside(batch) for part in self.parts), strict=True)
        return reduce(np.logical_or, faults), next(filter(None, needs), "")


def mixture(first: str, second: str, third: str | None = None) -> Law:
    """A mixture of two or three distributions, to pass to `fit` or `distribution`.

    The parameter `weight` is that of the `first`. If there is a `third`, `weight_2` is that of the
    `second`. Then come each distribution's own parameters, ending in _1, _2 and _3.
    """
    found = [find_law(name) for name in (first, second, *([] if third is None else [third]))]
    parts = [law for law in found if isinstance(law, ScaledLaw)]
    if len(parts) < len(found):
        raise DataError("a mixture takes continuous distributions that have a likelihood")
    return Mixture(*parts)
