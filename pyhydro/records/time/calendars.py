"""Months, seasons and water years, in our calendar or in a climate model's.

A model's days stand on our dates. Its 30-day February does not fit in ours, so it runs from
31 January to 1 March, and its March from the 2nd to the 31st. A month must therefore be found here,
and not by truncating a date.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask, Times, floats
from pyhydro.base.errors import DataError
from pyhydro.base.wording import option
from pyhydro.records.time.years import DAY, water_year

Months = tuple[int, ...]
ALL_MONTHS: Months = tuple(range(1, 13))
_THIRTY_DAY_MONTHS = "360_day"
_MODEL_YEAR_LENGTHS: dict[str | None, float] = {
    "noleap": 365.0,
    "365_day": 365.0,
    _THIRTY_DAY_MONTHS: 360.0,
}
_DAYS_OUTSIDE_FEBRUARY = 337


def season(months: Any) -> Months:
    """Return the checked months of a season in order, or all twelve for None."""
    if months is None:
        return ALL_MONTHS
    given = floats(
        sorted(months) if isinstance(months, set | frozenset) else months, "months"
    ).ravel()
    if not given.size or not np.isin(given, ALL_MONTHS).all():
        raise DataError(f"{option('months')} takes whole numbers from 1 to 12, not {months!r:.60}")
    return tuple(sorted({int(month) for month in given}))


def run_of_months(first: int, length: int) -> Months:
    """Return consecutive months in their order, through the new year if need be."""
    return tuple((first - 1 + step) % 12 + 1 for step in range(length))


def month_starts(months: Times, calendar: str | None) -> Times:
    """Return the date on which each of these months, such as 1990-02, starts in the calendar."""
    starts = months.astype("M8[D]")
    if calendar == _THIRTY_DAY_MONTHS:
        numbers = month_of(months)
        starts[numbers == 2] -= DAY
        starts[numbers == 3] += DAY
    return starts


def floor_to_month(times: Times, calendar: str | None) -> Times:
    """Return the month, such as 1990-02, in which each time falls in the calendar."""
    months = times.astype("M8[M]")
    if calendar == _THIRTY_DAY_MONTHS:
        months[times < month_starts(months, calendar)] -= 1
        months[times >= month_starts(months + 1, calendar)] += 1
    return months


def month_of(times: Times, calendar: str | None = None) -> Integers:
    """Return the number of each time's month, from 1 to 12."""
    return floor_to_month(times, calendar).astype(np.int64) % 12 + 1


def year_of(times: Times) -> Integers:
    """Return the calendar year of each time."""
    return times.astype("M8[Y]").astype(np.int64) + 1970


def days_around(times: Times, calendar: str | None) -> Times:
    """Return every day of the calendar, from a year before some sorted times to a year after."""
    first, last = times[[0, -1]].astype("M8[Y]")
    days: Times = np.arange((first - 1).astype("M8[D]"), (last + 2).astype("M8[D]"))
    if calendar not in _MODEL_YEAR_LENGTHS:
        return days
    month = month_of(days)
    day = (days - days.astype("M8[M]")).astype(int) + 1
    lacking = (month == 2) & (day == 29)
    if calendar == _THIRTY_DAY_MONTHS:
        lacking |= (day == 31) & (month > 3)
    model_days: Times = days[~lacking]
    return model_days


def year_length(calendar: str | None) -> float:
    """Return the mean length of the calendar's year, in days."""
    return _MODEL_YEAR_LENGTHS.get(calendar, 365.25)


def month_lengths(calendar: str | None) -> Array:
    """Return the mean length of each of the calendar's months, in days."""
    if calendar == _THIRTY_DAY_MONTHS:
        return np.full(12, 30.0)
    february = year_length(calendar) - _DAYS_OUTSIDE_FEBRUARY
    return np.array([31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


class WaterYears(NamedTuple):
    """Consecutive water years, of which only the months of a season count."""

    #: Each is named after the calendar year that holds most of it.
    labels: Integers
    year_start: int
    season: Months
    calendar: str | None

    @classmethod
    def spanning(
        cls, times: Times, year_start: int, season: Months, calendar: str | None
    ) -> WaterYears:
        """Return the years whose season lies, at least in part, within some sorted times."""
        first, last = floor_to_month(times[[0, -1]], calendar)
        months = np.arange(first, last + 1)
        months = months[np.isin(month_of(months), season)]
        if not months.size:
            raise DataError("the record has no value in the months asked for")
        labels = water_year(year_of(months), month_of(months), year_start)
        return cls(np.arange(labels[0], labels[-1] + 1), year_start, season, calendar)

    @property
    def months(self) -> Times:
        """The twelve months of each year, and last the month that follows them all."""
        first_year = self.labels[0] - (self.year_start > 6)
        first_month = (first_year - 1970) * 12 + self.year_start - 1
        return np.arange(first_month, first_month + 12 * len(self.labels) + 1).astype("M8[M]")

    def _rows_at(self, months: Times, times: Times) -> Integers:
        """Return the row of some sorted times at which each of these months starts."""
        starts = month_starts(months, self.calendar).astype(times.dtype)
        # NumPy searches whole numbers faster than times.
        return np.searchsorted(times.view(np.int64), starts.view(np.int64))

    def edges(self, times: Times) -> Integers:
        """Return each year's first row among sorted times, and the row after them all."""
        return self._rows_at(self.months[::12], times)

    def rows(self, times: Times) -> list[slice]:
        """Return the rows of sorted times that fall in each year."""
        return [slice(start, stop) for start, stop in pairwise(self.edges(times).tolist())]

    def in_season(self, times: Times) -> Mask:
        """Return which of some sorted times fall in the season of one of these years."""
        months = self.months
        edges = self._rows_at(months, times)
        chosen = np.zeros(len(times), dtype=bool)
        chosen_months = np.isin(month_of(months[:-1]), self.season)
        chosen[edges[0] : edges[-1]] = np.repeat(chosen_months, np.diff(edges))
        return chosen
