"""Stray dates, such as a database's 9999-12-31, which lie centuries from the rest of a series.

They are left out before the series is laid on a calendar, whose memory follows the span.
"""

from __future__ import annotations

import numpy as np

from pyhydro.base.arguments import Times
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import counted, listed
from pyhydro.records.time import MOST_YEARS, year_of

#: A part of a series is stray if it has at most this share of the rows of the longest part.
_STRAY_SHARE = 0.05


def rows_without_strays(times: Times) -> slice:
    """Return the rows of sorted times that remain without the stray dates at either end."""
    if not len(times) or np.ptp(year_of(times[[0, -1]])) <= MOST_YEARS:
        return slice(0, len(times))
    after_gaps = np.flatnonzero(np.diff(year_of(times)) > MOST_YEARS) + 1
    edges = np.concatenate([[0], after_gaps, [len(times)]])
    sizes = np.diff(edges)
    long_parts = np.flatnonzero(sizes > _STRAY_SHARE * sizes.max())
    return slice(int(edges[long_parts[0]]), int(edges[long_parts[-1] + 1]))


def stray_doubts(times: Times, kept: slice) -> list[Doubt]:
    """Return a doubt that names the dates outside the `kept` rows, if there are any."""
    strays = np.concatenate([times[: kept.start], times[kept.stop :]])
    if not len(strays):
        return []
    first, last = year_of(times[[kept.start, kept.stop - 1]])
    text = (
        f"{counted(len(strays), 'row')} dated {listed(np.unique(strays.astype('M8[D]')), 3)} left "
        f"out, as centuries from the others, which run from {first} to {last}; correct any date "
        "that is a slip"
    )
    return [Doubt(Code.STRAY_DATES, text)]
