"""Tests for one shift in the mean: Alexandersson's (1986) SNHT, and Buishand's (1982)."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Integers, Seed, choice, first_argument, seed_of, whole
from pyhydro.base.blocks import blocks
from pyhydro.checks.ranks import BreakResult, Series
from pyhydro.records.door import StationsLike


def _standardised(sums: Array) -> Array:
    n = sums.shape[1] + 1
    return np.asarray(sums**2 / (np.arange(1, n) * np.arange(n - 1, 0, -1)))


#: From rows of the first n - 1 partial sums of the standard scores.
_STATISTICS: dict[str, Callable[[Array, int], Any]] = {
    "snht": lambda s, n: (n - 1) * _standardised(s).max(axis=1),
    "range": lambda s, n: (s.max(axis=1, initial=0) - s.min(axis=1, initial=0)) / n**0.5,
    "q": lambda s, n: np.abs(s).max(axis=1) / n**0.5,
    "u": lambda s, n: (s**2).sum(axis=1) / (n * (n + 1)),
    "likelihood": lambda s, n: np.sqrt(_standardised(s).max(axis=1)),
}


def _test(
    x: StationsLike, kind: str, null: str, n_sim: int, rng: Seed, axis: int | None
) -> BreakResult:
    null = choice(null, "null", ("permutation", "normal"))
    count = whole(n_sim, "n_sim", 19, 10**7)
    series = Series(x, axis)
    seed = seed_of(rng)
    measure = _STATISTICS[kind]

    def one(row: Array) -> tuple[Any, ...]:
        present = np.flatnonzero(~np.isnan(row))
        z = row[present] - row[present].mean()
        n = len(present)
        draw = np.random.default_rng(seed)
        if np.ptp(row[present]) == 0:
            return 0.0, 1.0, 0, 0
        z /= np.abs(z).max()
        z /= z.std()
        sums = z.cumsum()[None, :-1]
        observed = measure(sums, n)[0]
        above = 1.0
        for block in blocks(count, n):
            size = block.stop - block.start, n
            if null == "normal":
                others = draw.standard_normal(size)
                others = (others - others.mean(1, keepdims=True)) / others.std(1, keepdims=True)
            else:
                others = draw.permuted(np.broadcast_to(z, size), axis=1)
            found = measure(others.cumsum(axis=1)[:, :-1], n)
            # Ties count half: every shuffle that leaves one great flood at an end gives one SNHT.
            ties = np.isclose(found, observed, rtol=1e-12, atol=0)
            above += ((found > observed) & ~ties).sum() + ties.sum() / 2
        cut = (_standardised(sums) if kind == "snht" else np.abs(sums)).argmax()
        return observed, above / (count + 1), cut + 1, present[cut] + 1

    def work(rows: Array, _: Integers, sizes: Integers) -> Any:
        usable = (sizes > 2) & ~np.isinf(rows).any(axis=0)
        return np.transpose(
            [one(row) if ok else [np.nan] * 4 for row, ok in zip(rows.T, usable, strict=True)]
        )

    statistic, pvalue, position, last, n = series.run(work, 4, 1)
    return series.break_at(BreakResult, series.shaped(statistic), pvalue, position, last, n)


def snht(
    x: StationsLike | None = None,
    *,
    null: str = "permutation",
    n_sim: int = 9999,
    rng: Seed = 0,
    axis: int | None = None,
    data: StationsLike | None = None,
) -> BreakResult:
    """The standard normal homogeneity test, which is sensitive to a break near either end.

    Parameters
    ----------
    x, data, axis
        As in `mann_kendall`.
    null : {"permutation", "normal"}
        The p-value comes from shuffling the series, which holds for skewed values; or from normal
        samples, as in the paper's tables.
    n_sim, rng
        Of that simulation.

    Examples
    --------
    >>> import pyhydro
    >>> snht(pyhydro.example("nile")).year
    1898
    """
    x = first_argument(x, "x", data)
    return _test(x, "snht", null, n_sim, rng, axis)


def buishand(
    x: StationsLike | None = None,
    statistic: str = "range",
    *,
    null: str = "permutation",
    n_sim: int = 9999,
    rng: Seed = 0,
    axis: int | None = None,
    data: StationsLike | None = None,
) -> BreakResult:
    """Buishand's tests on the cumulative departures from the mean.

    `statistic` is "range" (R), "q", "u" or "likelihood" (V); the first two are divided by the root
    of n. The other arguments are those of `snht`.
    """
    x = first_argument(x, "x", data)
    return _test(x, choice(statistic, "statistic", list(_STATISTICS)[1:]), null, n_sim, rng, axis)
