"""The form u = (1 - exp(-k y))/k, which turns a distribution of y into a family with shape k."""

from abc import abstractmethod
from typing import Any

import numpy as np

from pyhydro.base.arguments import Reals
from pyhydro.distributions.scaled import Reduced

_TINY = 1e-200


def from_base(y: Reals, k: Reals) -> Any:
    return np.where(np.abs(k) < _TINY, y, -np.expm1(-k * y) / k)


def to_base(u: Reals, k: Reals) -> Any:
    return np.where(np.abs(k) < _TINY, u, -np.log1p(np.maximum(-k * u, -1.0)) / k)


def exponential_quantile(q: Reals, upper: bool) -> Any:
    return 0.0 - (np.log(q) if upper else np.log1p(np.negative(q)))


def exponential_probability(e: Reals, upper: bool) -> Any:
    return np.exp(-e) if upper else -np.expm1(-e)


class Power(Reduced):
    @abstractmethod
    def base_logpdf(self, y: Reals) -> Any: ...

    @abstractmethod
    def base_probability(self, y: Reals, upper: bool) -> Any: ...

    @abstractmethod
    def base_quantile(self, q: Reals, upper: bool) -> Any: ...

    def logpdf(self, u: Reals, *k: Reals) -> Any:
        y = to_base(u, k[0])
        return np.where(np.isinf(y), -np.inf, k[0] * y + self.base_logpdf(y))

    def probability(self, u: Reals, upper: bool, *k: Reals) -> Any:
        return self.base_probability(to_base(u, k[0]), upper)

    def quantile(self, q: Reals, upper: bool, *k: Reals) -> Any:
        return from_base(self.base_quantile(q, upper), k[0])

    def fault(self, *k: float) -> str | None:
        return None

    def heavy(self, upper: bool, *k: float) -> bool:
        return upper and k[0] < 0
