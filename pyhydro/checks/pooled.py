"""k samples pooled and sorted, their classes, and how dependent their values are."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Integers, vector, whole
from pyhydro.base.blocks import blocks
from pyhydro.base.errors import DataError
from pyhydro.inference.dependence import autocorrelation_time, autocovariances, midranks

# The smallest expected count at which the chi-square law is trusted.
THIN = 5
#: A persistence is taken as unmeasured where the variogram's rise at half a sample is so many times
#: that at an eighth. A random walk gives four, and a persistence that soon fades gives one.
_STILL_RISING = 1.8


class Pooled:
    def __init__(self, samples: Sequence[Array], classes: Any, from_classes: bool) -> None:
        self.sizes = np.array([len(sample) for sample in samples], dtype=float)
        values = np.concatenate(samples)
        order = np.argsort(values, kind="stable")
        values = values[order]
        #: The sample of each sorted value, from 1.
        self.labels = np.repeat(np.arange(1, len(samples) + 1), self.sizes.astype(int))[
            order
        ].astype(np.int32)
        self.edges = _edges(classes, values)
        #: Where each class ends among the sorted values, and where each run of ties does.
        self.class_ends: Integers = np.searchsorted(values, self.edges[1:], "right")
        ties = np.append(np.flatnonzero(np.diff(values)) + 1, len(values))
        self.ends: Integers = (
            np.unique(self.class_ends[self.class_ends > 0]) if from_classes else ties
        )

    def counts(self) -> Integers:
        """A row for each sample and a column for each class."""
        parts = np.split(self.labels, self.class_ends[:-1])
        return np.array([np.bincount(part, minlength=len(self.sizes) + 1)[1:] for part in parts]).T

    def heavily_tied(self) -> bool:
        """Whether two values taken at random are equal more than once in a hundred times."""
        runs = np.diff(self.ends, prepend=0).astype(float)
        n = float(len(self.labels))
        return bool((runs * (runs - 1)).sum() > 0.01 * n * (n - 1))

    def expected(self, ends: Integers) -> float:
        """The smallest expected count in the classes that end there."""
        return float(np.diff(ends, prepend=0).min() * self.sizes.min() / len(self.labels))

    def merged_ends(self) -> Integers:
        """Neighbouring classes joined until none is thin, or else in two halves."""
        total = len(self.labels)
        ends = [0]
        least = THIN * total / self.sizes.min()
        for end in self.class_ends:
            if min(end - ends[-1], total - end) >= least:
                ends.append(end)
        inner = self.class_ends[(self.class_ends > 0) & (self.class_ends < total)]
        if len(ends) == 1 and inner.size:
            ends.append(inner[np.argmin(np.abs(inner - total / 2))])
        return np.array([*ends[1:], total])

    def ends_without_thin_extremes(self) -> Integers:
        """The paper's rule: only the two outer classes grow, until each holds five values."""
        total = len(self.labels)
        inner = self.class_ends[(self.class_ends >= THIN) & (self.class_ends <= total - THIN)]
        return np.append(inner, total)

    def permuted(self, measure: Callable[[Integers], Array], count: int, rng: Any) -> Array:
        """The measure's columns, for each random assignment of the values to the samples."""
        parts = (
            measure(rng.permuted(np.tile(self.labels, (block.stop - block.start, 1)), axis=1).T)
            for block in blocks(count, len(self.labels))
        )
        return np.concatenate(list(parts), axis=-1)


def _edges(classes: Any, values: Array) -> Array:
    if np.ndim(classes) == 0:
        return np.linspace(values[0], values[-1], whole(classes, "classes", 2, 10**4) + 1)
    edges = vector(classes, "the class edges")
    if (
        len(edges) < 3
        or not (np.diff(edges) > 0).all()
        or values[0] < edges[0]
        or values[-1] > edges[-1]
    ):
        raise DataError(
            f"class edges must be three or more, rise, and cover {values[0]:g} to {values[-1]:g}"
        )
    return edges


def _without_seasons(years: list[Array]) -> list[Array]:
    """A cycle that every year shares does not make years differ, so it is not dependence."""
    longest = max(map(len, years))
    table = np.array([np.pad(y, (0, longest - len(y)), constant_values=np.nan) for y in years])
    cycle = np.nanmean(table, axis=0)
    return [year - cycle[: len(year)] for year in years]


def _ranked(samples: Sequence[Array], seasonal: bool) -> list[Array]:
    """Return each sample's ranks in the pool, less any seasonal cycle."""
    cuts = list(itertools.accumulate(len(sample) for sample in samples))[:-1]
    ranked = np.split(midranks(np.concatenate(samples)), cuts)
    return _without_seasons(ranked) if seasonal else ranked


def outlasts_samples(samples: Sequence[Array], seasonal: bool) -> bool:
    """Return whether the persistence is too long for `independent_share` to measure.

    The variogram within the samples shows it, and no shift between them changes that.
    """
    ranked = _ranked(samples, seasonal)
    size = max(map(len, ranked))

    def variogram(lag: int) -> float:
        return float(np.mean(np.concatenate([each[lag:] - each[:-lag] for each in ranked]) ** 2))

    nugget = variogram(1)
    return variogram(size // 2) - nugget > _STILL_RISING * (variogram(max(size // 8, 1)) - nugget)


def independent_share(samples: Sequence[Array], seasonal: bool) -> float:
    """The effective size of a sample over its size, from the autocorrelation of the ranks.

    Each sample is taken about its own mean, so that a real shift does not pass for dependence.
    That centring lowers every autocovariance alike, and the sum is corrected for it.
    """
    total = np.zeros(max(map(len, samples)))
    for ranks in _ranked(samples, seasonal):
        total[: len(ranks)] += autocovariances(ranks)
    if total[0] <= 0:
        return 1.0
    n = sum(map(len, samples)) / len(samples)
    time = 1.0
    remaining = np.maximum(1 - np.arange(len(total)) / n, 0)
    for _ in range(2):
        share = min(time / n, 0.5)
        corrected = total + total[0] * share / (1 - share) * remaining
        time = max(autocorrelation_time(corrected[: max(int(n) // 4, 2)]), 1.0)
    return float(1 / min(time, n))
