"""Quasi-random points and samples, from a lattice rule with random shifts.

Each shifted lattice covers the unit cube more evenly than random points do, and each of its points
is uniform. The lattices are independent, so their scatter measures the Monte Carlo error.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers
from pyhydro.base.blocks import blocks
from pyhydro.base.native import likelihood

LATTICE_SIZE = 512
#: The multipliers of a rank-1 lattice, chosen component by component for the least P2 criterion,
#: with a weight of 0.5 / (1 + j / 2) ** 1.5 on dimension j.
_GENERATOR = 1, 189, 225, 149, 105, 155, 177, 235, 241, 199, 221, 247, 129, 17, 231, 245
#: The normal scores at which the quantiles of a gamma distribution are tabulated.
_SCORES = np.linspace(-6, 6, 769)
_LEAST_COORDINATE = 2.0**-53


def shifted_lattice(dimensions: int, rng: np.random.Generator) -> Array:
    """Return the points of one lattice in rows, strictly inside the unit cube."""
    points = _lattice(dimensions) + rng.random(dimensions)
    points -= np.floor(points)
    # The tent transformation spares the rule a jump at the faces of the cube.
    folded: Array = 1 - np.abs(2 * points - 1)
    return np.clip(folded, _LEAST_COORDINATE, 1 - _LEAST_COORDINATE)


def lattice_numbers(count: int) -> Integers:
    """Return the number of the lattice that each of `count` successive points belongs to."""
    return np.arange(count) // LATTICE_SIZE


@lru_cache(maxsize=len(_GENERATOR))
def _lattice(dimensions: int) -> Array:
    multiples = np.outer(np.arange(LATTICE_SIZE), _GENERATOR[:dimensions])
    return multiples % LATTICE_SIZE / LATTICE_SIZE


@lru_cache(maxsize=256)
def _log_gamma_quantiles(shape: int) -> Array:
    return np.asarray(np.log(special.gammaincinv(shape, special.ndtr(_SCORES))))


def _runs(spacings: int) -> list[tuple[int, int]]:
    """Return the first and last spacing of each run, counted from 1.

    The extremes of a sample matter most, so the runs start at both ends, and double in length.
    """
    runs = list[tuple[int, int]]()
    taken = 0
    while len(runs) + 3 <= len(_GENERATOR) and (reach := max(1, 2 * taken)) < spacings / 2:
        runs += [(spacings - reach + 1, spacings - taken), (taken + 1, reach)]
        taken = reach
    return [*runs, (taken + 1, spacings - taken)]


def sorted_uniforms(size: int, count: int, rng: np.random.Generator) -> Iterator[Array]:
    """Yield blocks of sorted uniform samples in rows, `count` in all, a lattice at a time.

    See spacings.f90. The count is a multiple of the lattice's size.
    """
    runs = _runs(size + 1)
    first, last = np.transpose(runs)
    log_totals = np.array([_log_gamma_quantiles(end - start + 1) for start, end in runs]).T
    for _ in range(count // LATTICE_SIZE):
        scores = special.ndtri(shifted_lattice(len(runs), rng))
        for block in blocks(LATTICE_SIZE, size):
            exponentials = rng.standard_exponential((block.stop - block.start, size + 1))
            yield likelihood.spaced_uniforms(
                first, last, _SCORES[-1], log_totals, scores[block].T, exponentials.T
            ).T
