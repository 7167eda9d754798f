"""Measures every legacy routine against a modern reference."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.messages import collected


class CrossCheck(NamedTuple):
    """A routine's worst error, and where it occurs.

    `measure` says what the error is. `claim` is the accuracy or stopping tolerance that the paper
    states if `stated` is true, and otherwise the bound that this translation documents.
    """

    routine: str
    reference: str
    measure: str
    error: float
    where: str
    claim: float
    stated: bool

    @property
    def within(self) -> bool:
        return self.error <= self.claim


def _on_grid(error: Callable[..., Any], grid: dict[str, Any]) -> tuple[float, str]:
    points = np.array(list(itertools.product(*grid.values())), dtype=float)
    errors = np.nan_to_num(np.abs(error(*points.T)), nan=np.inf)
    at = int(np.argmax(errors))
    where = ", ".join(f"{name}={v:.6g}" for name, v in zip(grid, points[at], strict=True))
    return float(errors[at]), where


def _checks() -> Iterator[CrossCheck]:
    from pyhydro.legacy.proof import (
        fit_references,
        formula_references,
        function_references,
        moment_references,
    )

    on_grids = [*function_references.CASES, *formula_references.CASES]
    for routine, reference, measure, claim, stated, error, grid in on_grids:
        yield CrossCheck(routine, reference, measure, *_on_grid(error, grid), claim, stated)
    for routine, measure, claim, stated, miss in [*fit_references.CASES, *moment_references.CASES]:
        worst, seed = max((abs(miss(np.random.default_rng(seed))), seed) for seed in range(20))
        where = f"seeded sample {seed}"
        yield CrossCheck(routine, "its equations, by SciPy", measure, worst, where, claim, stated)


def crosscheck() -> list[CrossCheck]:
    """Each routine's worst error against SciPy, over a grid or over seeded samples."""
    with collected(), np.errstate(all="ignore"):
        return list(_checks())
