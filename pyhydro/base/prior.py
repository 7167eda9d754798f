"""What a prior is made of. `pyhydro.priors` has the functions that make one."""

from dataclasses import dataclass


@dataclass(frozen=True, repr=False)
class Prior:
    """A prior for one parameter. Get one from the functions of `pyhydro.priors`."""

    __module__ = "pyhydro.priors"

    _kind: str
    _values: tuple[float, ...]

    def __repr__(self) -> str:
        if self._kind == "beta":
            return "gev_shape()"
        shown = self._values
        if self._kind == "triangular":
            low, high, peak = self._values
            shown = low, peak, high
        return f"{self._kind}({', '.join(f'{value:g}' for value in shown)})"


def kind_of(prior: Prior) -> str:
    """One of the names in `native.PRIOR`."""
    return prior._kind


def values_of(prior: Prior) -> tuple[float, ...]:
    """In the order that the kernels take them."""
    return prior._values
