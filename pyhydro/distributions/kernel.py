"""How a distribution maps onto a likelihood family of fortran/kernels/likelihood/."""

from collections.abc import Callable
from dataclasses import dataclass

from pyhydro.base.arguments import Array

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
    """Shapes here are the family's working ones.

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
