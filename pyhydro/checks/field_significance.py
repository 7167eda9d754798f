"""Whether several samples together show more trend, or more of a break, than chance would give.

Among many stations some show a change by chance, and neighbours share their wet and dry years, so
their tests are not independent. The years are therefore shuffled, in the same way at every station,
which keeps that dependence and removes any change. For n centred ranks r in the order of time, the
two statistics of one station are

    trend:  Spearman's  z = sum(i r[i]) / sqrt(sum(r^2) n (n + 1) / 12)
    break:  Pettitt's   k = max |r[1] + ... + r[i]| / sqrt(sum(r^2))

Their sum of squares over the stations finds a change that many share, and their maximum finds a
large one at a few. The smaller of those two p-values is compared with its own shuffled values. The
years are taken as independent of each other, as in the tests of one record.
"""

from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.blocks import blocks
from pyhydro.inference.dependence import midranks

SHUFFLES = 399
#: With fewer values, a station's order says nothing.
_FEWEST = 3


class FieldSignificance(NamedTuple):
    """The p-value of each kind of change, over all the samples."""

    trend: float
    break_: float


def _unit_ranks(values: Array) -> Array:
    """Return a station's ranks about their mean, with a sum of squares of 1, and 0 in its gaps."""
    present = ~np.isnan(values)
    ranks = np.zeros(len(values))
    if present.sum() >= _FEWEST:
        ranks[present] = midranks(values[present])
        ranks[present] -= ranks[present].mean()
    return np.asarray(ranks / (np.linalg.norm(ranks) or 1))


def change_statistics(table: Array, orders: Array) -> tuple[Array, Array]:
    """Return the sizes of z and k, by order of the years and by station.

    The table has a row for each year and a column for each station. Each row of `orders` lists the
    table's rows in one order.
    """
    ranks = np.column_stack([_unit_ranks(column) for column in table.T]).astype(np.float32)
    present = ~np.isnan(table)
    sizes = present.sum(axis=0)
    shape = len(orders), table.shape[1]
    summed = np.zeros(shape, np.float32)
    largest = np.zeros(shape, np.float32)
    for block in blocks(len(orders), table.shape[1]):
        running = np.zeros_like(summed[block])
        for years in orders[block].T:
            running += ranks[years]
            # Since the ranks add up to zero, the partial sums add up to -sum(i r[i]).
            summed[block] += running * present[years]
            np.maximum(largest[block], np.abs(running), out=largest[block])
    deviations = np.sqrt(np.maximum(sizes, 1) * (sizes + 1) / 12)
    return np.abs(summed) / deviations, largest.astype(float)


def _share_as_large(statistics: Array) -> Array:
    """Return, for each statistic, the share of them that are as large but for rounding."""
    smaller = np.searchsorted(np.sort(statistics), statistics * (1 - 1e-5))
    return np.asarray(1 - smaller / len(statistics))


def _combined_pvalue(statistics: Array) -> float:
    """Return the p-value of the first row of statistics, among the shuffled rows after it."""
    shared = _share_as_large((statistics**2).sum(axis=1))
    strongest = _share_as_large(statistics.max(axis=1))
    smaller = np.minimum(shared, strongest)
    return float(np.mean(smaller <= smaller[0]))


def field_significance(table: Array) -> FieldSignificance:
    """Return the p-values of a trend and of a break, in a table of years by stations.

    NaN is a gap. The shuffles have a seed of their own, so one table always has one answer.
    """
    in_time = np.arange(len(table))
    shuffled = np.random.default_rng(0).permuted(np.tile(in_time, (SHUFFLES, 1)), axis=1)
    trends, breaks = change_statistics(table, np.vstack([in_time, shuffled]))
    return FieldSignificance(_combined_pvalue(trends), _combined_pvalue(breaks))
