"""A clock whose offset from UTC changes, as with summer time.

A record keeps its times as that clock showed them, so that each reading stays on its own day. Steps
and sliding windows need the time that has passed, and take it from here as standard time.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.arguments import Integers, Times

if TYPE_CHECKING:
    import pandas as pd

_SECOND = np.timedelta64(1, "s")
#: A series is daily or coarser if at most this share of its rows lie under half a day apart.
_FEW_CLOSE_ROWS = 0.01
_HALF_A_DAY = np.timedelta64(12, "h")
STANDARD_TIME_NOTE = (
    "The clock has summer time, so steps and windows were counted in standard time."
)


def are_days_apart(times: Times) -> bool:
    """Return whether some sorted times are those of a daily gauge, or of a slower one."""
    intervals = np.diff(times)
    intervals = intervals[intervals.astype(bool)]
    return bool(np.count_nonzero(intervals < _HALF_A_DAY) <= _FEW_CLOSE_ROWS * len(intervals))


def _common_interval(times: Times) -> int:
    """Return the longest step, in seconds, on which all these times lie."""
    return int(np.gcd.reduce(np.diff(times) // _SECOND))


@dataclass(frozen=True, eq=False)
class Clock:
    """The times of some rows, from `dates.on_the_clock`, and their offsets from UTC in seconds."""

    times: Times
    offsets: Integers

    @classmethod
    def of(cls, times: Times, offsets: Integers | None) -> Clock | None:
        """Return the clock of these rows, or None if its offset never changes."""
        if offsets is None or offsets.min() == offsets.max():
            return None
        return cls(times, offsets)

    def _seconds_ahead(self, times: Times) -> Integers:
        """Return how far each of some times is ahead of standard time."""
        order = np.argsort(self.times, kind="stable")
        known = self.times[order]
        ahead = (self.offsets[order] - self.offsets.min()).astype(np.int64)
        # The hour that comes twice was kept apart by a second.
        ahead[1:] += (np.diff(known) == _SECOND) & (np.diff(ahead) < 0)
        rows = np.searchsorted(known, times.astype(known.dtype), "right") - 1
        return np.asarray(ahead[np.maximum(rows, 0)])

    def standard_times(self, times: Times) -> tuple[Times, Integers] | None:
        """Return sorted times in standard time, and the row that each had on the clock.

        The result is None for a gauge that keeps to the clock, as one that is read each day does.
        """
        if are_days_apart(times):
            return None
        standard = times - self._seconds_ahead(times) * _SECOND
        rows = np.argsort(standard, kind="stable")
        standard = standard[rows]
        merges_rows = np.count_nonzero(np.diff(standard)) < np.count_nonzero(np.diff(times))
        if merges_rows or _common_interval(standard) < _common_interval(times):
            return None
        return standard, rows


def in_standard_time(index: pd.Index, clock: Clock | None) -> tuple[pd.Index, Integers] | None:
    """Return an index in standard time with the order of its rows, or None if it needs none."""
    import pandas as pd

    moved = None if clock is None else clock.standard_times(index.to_numpy())
    if moved is None:
        return None
    times, rows = moved
    return pd.Index(times, name=index.name), rows
