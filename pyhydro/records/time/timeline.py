"""The days that a hydrograph spans, and how much of each was observed."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import Array, Mask, Times
from pyhydro.base.errors import DataError
from pyhydro.base.wording import option
from pyhydro.records.time.calendars import days_around, floor_to_month, month_of, month_starts
from pyhydro.records.time.years import DAY, is_dated

if TYPE_CHECKING:
    import pandas as pd

_SECOND = np.timedelta64(1, "s")
_HOUR = np.timedelta64(1, "h")
#: Times keep to their step if this share of them lie within this part of a step from it.
_NEARLY_ALL = 0.99
_JITTER = 0.1
#: The months in which clocks go forward, in the north and in the south.
_SPRING_MONTHS = 3, 4, 9, 10, 11


def _repeated_hours(times: Times) -> Times:
    """Return the times that come twice as summer time ends, and were kept apart by a second."""
    intervals = np.diff(times)
    repeated = intervals == _SECOND
    if 2 * np.count_nonzero(repeated) > len(intervals):
        # The logger itself reads every second.
        return times[:0]
    repeated_times: Times = times[:-1][repeated]
    return repeated_times


def refuse_summer_time(times: Times, other_advice: str = "") -> None:
    """Raise an error if the clock of these times goes back, so that its steps are not in order."""
    if len(repeated := _repeated_hours(times)):
        raise DataError(
            f"the time {repeated[0].astype('M8[m]')} comes twice, as when summer time ends, so a "
            "window cannot slide along this clock; give the times with their offsets from UTC, or "
            "in standard time" + other_advice
        )


class Timeline:
    """Sorted times, which any number of stations may share. Their values have a column each."""

    def __init__(self, index: pd.Index, calendar: str | None = None) -> None:
        if not is_dated(index):
            raise DataError(
                "the index has several values for a year but no dates, so the years cannot be "
                "checked for gaps; index the values by date"
            )
        self.times = index.to_numpy()
        self.calendar = calendar
        steps = np.diff(self.times).view(np.int64)
        if not steps.all():
            raise DataError(f"the date {index[int(np.argmin(steps))]} occurs more than once")
        self.step = float(
            np.median(steps[:: len(steps) // 50_000 | 1])
            / (DAY / np.diff(self.times[:2])[0] * steps[0])
        )
        self.monthly = 28 <= self.step <= 31
        if self.step > 1.01 and not self.monthly:
            raise DataError(
                f"the values are typically {self.step:.0f} days apart, which is neither a daily "
                "nor a monthly series; if days without rain or flow are left out, put them back as "
                f"zeros, and if these are peaks, give their rate with {option('events_per_year')}"
            )

    @property
    def what(self) -> str:
        return (
            "monthly values" if self.monthly else "daily values" if self.step > 0.99 else "readings"
        )

    @cached_property
    def keeps_to_its_step(self) -> bool:
        """Whether nearly all the times lie a whole number of steps apart."""
        steps = np.diff(self.times) / DAY / self.step
        return bool(np.mean(np.abs(steps - np.round(steps)) < _JITTER) >= _NEARLY_ALL)

    @cached_property
    def days(self) -> Any:
        """Every day of the calendar, from a year before the record to a year after."""
        return days_around(self.times, self.calendar)

    @cached_property
    def _day_of_each(self) -> tuple[Any, Any]:
        """The days that have readings, as places among `days`, and the first reading of each."""
        starts = np.searchsorted(self.times, self.days.astype(self.times.dtype))
        places = np.flatnonzero(np.diff(starts, append=len(self.times)))
        return places, starts[places]

    def by_day(self, values: Array) -> Array:
        """Each day's sum."""
        places, starts = self._day_of_each
        result = np.zeros((len(self.days), values.shape[1]))
        result[places] = values if len(starts) == len(values) else np.add.reduceat(values, starts)
        return result

    def observed(self, values: Array) -> Array:
        """The share of each day that was observed."""
        import pandas as pd

        counts = self.by_day(1.0 * ~np.isnan(values))
        if self.monthly:
            _, starts, month = np.unique(
                floor_to_month(self.days, self.calendar), return_index=True, return_inverse=True
            )
            counts = np.add.reduceat(counts, starts)[month]
        elif self.step <= 0.99:
            # Loggers change their pace, so a day is judged against the pace of its own month.
            paces = pd.DataFrame(np.where(counts > 0, counts, np.nan))
            counts = (
                counts / paces.rolling(31, center=True, min_periods=1).median().fillna(1).to_numpy()
            )
        return np.minimum(counts, 1.0)

    @cached_property
    def _short_days(self) -> Mask:
        """Return which days have 23 hours, because the clock skips one in a night of spring."""
        if not len(_repeated_hours(self.times)):
            return np.zeros(len(self.days), dtype=bool)
        step = round(self.step * (DAY / _SECOND)) * _SECOND
        after_skip = self.times[1:][np.diff(self.times) == step + _HOUR]
        dates = after_skip.astype("M8[D]")
        at_night = after_skip - dates <= 4 * _HOUR
        in_spring = np.isin(month_of(dates), _SPRING_MONTHS)
        return np.isin(self.days, dates[at_night & in_spring])

    def whole_days(self, observed: Array) -> Mask:
        """Return which days lack no reading, given the share of each that was observed."""
        day_lengths = np.where(self._short_days, 23 / 24, 1.0)
        return observed >= day_lengths[:, None] - 1e-9

    def spanned(self) -> Mask:
        """Return which days lie between the first time and the last, or in their months."""
        if self.monthly:
            first, last = floor_to_month(self.times[[0, -1]], self.calendar)
            start, end = month_starts(np.array([first, last + 1]), self.calendar)
        else:
            start, last = self.times[[0, -1]].astype("M8[D]")
            end = last + 1
        spanned: Mask = (self.days >= start) & (self.days < end)
        return spanned
