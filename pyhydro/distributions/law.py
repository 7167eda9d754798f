"""What every distribution provides.

The functions broadcast over values and parameters, check nothing, and expect floating-point
warnings to be off. `upper` chooses the tail, so that a small probability keeps its digits.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, SupportsIndex

import numpy as np

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.errors import DataError
from pyhydro.distributions import numerics
from pyhydro.distributions.samples import Batch

#: How near zero a shape may come, in a law that is published with a bound for its location.
SMALLEST_SHAPE = 1e-3


@dataclass(frozen=True, eq=False)
class ShapeTable:
    """Where a family's L-skewness is tabulated, to carry a design level's prior to its shape."""

    shapes: Array
    #: Without a closed form, it is integrated from the family's quantiles.
    lskewness: Callable[[Array], Array] | None = None


@dataclass(frozen=True)
class Kernel:
    """How a distribution maps onto a likelihood family of fortran/kernels/likelihood/.

    Shapes here are the family's working ones.
    `regular` is the range in which the likelihood can have a regular maximum. `domain` is wider,
    and serves where that does not matter: in a posterior, or once the distribution's bound is
    fixed. `senses` has -1 if the family sees the mirrored sample, and both signs if the data
    decide.
    """

    #: One of `native.FAMILY`.
    family: int
    regular: tuple[float, float] = (0.0, 0.0)
    domain: tuple[float, float] = (0.0, 0.0)
    bounded: bool = False
    senses: tuple[int, ...] = (1,)
    #: By default, shapes spread evenly over the regular range.
    table: ShapeTable | None = None


Fixed = Mapping[str, float]
METHODS = ("mom", "lmom", "ml", "bayes")
#: Which of HYDRO 3's approximations an estimator keeps: all, or none. None keeps the usual ones.
CONVENTIONS = ("hydro3", "exact")


class Law(ABC):
    name: str
    #: Its name in a sentence, which is also accepted as input.
    title: str
    parameters: tuple[str, ...]
    aliases: tuple[str, ...] = ()
    methods: tuple[str, ...] = METHODS
    kernel: Kernel | None = None
    #: Parameters of the kernel that the law's definition sets.
    pinned: Fixed = MappingProxyType({})
    #: The kernel sees the logarithms.
    logarithmic = False
    discrete = False
    #: The law has a mass at one value beside its density.
    massed = False
    stand_in = ""
    #: What finds the law by its name. The registry sets it.
    finder: Callable[[str], "Law"] | None = None

    def __repr__(self) -> str:
        return f"<distribution {self.name}: {', '.join(self.parameters)}>"

    @property
    def in_words(self) -> str:
        """As in "the GEV distribution for minima"."""
        family = self.title.removesuffix(" for minima")
        return f"the {family} distribution{self.title.removeprefix(family)}"

    @property
    def for_minima(self) -> bool:
        """Whether the distribution is made for the lower tail."""
        return False

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        """A registered distribution travels to another process by its name."""
        return (self.finder, (self.name,)) if self.finder else super().__reduce_ex__(protocol)

    @abstractmethod
    def logpdf(self, x: Reals, *p: Reals) -> Any: ...

    @abstractmethod
    def probability(self, x: Reals, upper: bool, *p: Reals) -> Any: ...

    @abstractmethod
    def quantile(self, q: Reals, upper: bool, *p: Reals) -> Any: ...

    @abstractmethod
    def cumulants(self, *p: float) -> tuple[float, ...]:
        """The first four. One that does not exist is infinite."""

    @abstractmethod
    def fault(self, *p: float) -> str | None:
        """What is wrong with these finite parameters, if anything."""

    def support(self, *p: Reals) -> tuple[Any, Any]:
        return self.quantile(np.float64(0), False, *p), self.quantile(np.float64(0), True, *p)

    def heavy(self, upper: bool, *p: float) -> bool:
        """Whether that tail falls more slowly than any exponential."""
        return False

    def loglik(self, x: Array, *p: float) -> float:
        return float(np.sum(self.logpdf(x, *p)))

    def sample(self, rng: np.random.Generator, size: Any, *p: Reals) -> Any:
        return self.quantile(numerics.open_uniform(rng, size), False, *p)

    def mode(self, *p: float) -> float:
        """The highest point of the density."""
        q = numerics.peak(lambda q: self.logpdf(self.quantile(q, False, *p), *p))
        return float(self.quantile(q, False, *p))

    def nodes(self, *p: Reals) -> tuple[Array, Array]:
        """Values and weights that give the expectation of a smooth function."""
        return numerics.quantile_nodes(lambda q, upper: self.quantile(q, upper, *p))

    def expect(self, function: Callable[[Array], Array], *p: float) -> float:
        values, weights = self.nodes(*p)
        return float(np.nan_to_num(function(values), posinf=0.0, neginf=0.0) @ weights)

    def inverse_mean(self, *p: float) -> float:
        """The mean of 1/X, for a distribution of positive values."""
        return self.expect(np.reciprocal, *p)

    def central_moment(self, order: int, *p: float) -> float:
        if order > 4:
            raise DataError(f"the moments of {self.in_words} are available up to order 4")
        _, k2, k3, k4 = self.cumulants(*p)
        return (1.0, 0.0, k2, k3, k4 + 3 * k2 * k2 if math.isfinite(k2) else math.inf)[order]

    def pwm(self, order: int, *p: float) -> float:
        """The mean of X (1 - F(X))**order."""
        values, weights = Law.nodes(self, *p)
        mean = self.cumulants(*p)[0]
        if order == 0 or mean == -math.inf:
            return mean
        values = np.nan_to_num(values, posinf=0.0, neginf=0.0)
        return float((values * numerics.ABOVE**order) @ weights)

    def scipy(self, *p: float) -> tuple[str, tuple[float, ...]] | None:
        """The name and arguments of the same distribution in scipy.stats, if it has one."""
        return None

    def fixable(self) -> tuple[str, ...]:
        return self.parameters

    def fixed_fault(self, fixed: Fixed) -> str | None:
        return None

    def outside(self, batch: Batch) -> tuple[Any, str]:
        """The samples that no parameters could explain, and what the distribution needs."""
        return False, ""

    def closed_form(self, method: str, batch: Batch, fixed: Fixed) -> Array | None:
        """A row of parameters for each sample, NaN where there are none.

        None means that the method has no closed form here, and needs a search.
        """
        return None

    def under(self, convention: str | None) -> "Law":
        """The same distribution, with the closed forms of that convention."""
        return self

    def approximation(self, method: str) -> str | None:
        """What HYDRO 3 approximates in that estimator, if anything."""
        return None

    def refusal(self) -> str:
        """Why a closed form may have no solution."""
        return "the distribution cannot take this sample's shape"

    def stands_in(self, *p: Reals) -> Any:
        """Whether an estimate with these parameters is the fallback that `stand_in` describes."""
        return False
