"""Peaks counted month by month, against the time for which the gauge was watching."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.arguments import Array, Integers, Reals
from pyhydro.records import time
from pyhydro.records.description import Description
from pyhydro.records.peaks import Exposure

if TYPE_CHECKING:
    import pandas as pd

#: A list whose span is this much longer or shorter than its rate implies has gaps that it hides.
_UNEXPLAINED = 0.15


@dataclass(frozen=True)
class Counts:
    """A row for each spell of the watch: a month, a day, or a year of peaks that have no dates."""

    #: Its first day, or its year; and its middle, in years.
    starts: pd.Index
    times: Array
    #: Its month, from 0; and how much of one such month it watched.
    months: Integers
    watched: Array
    peaks: Array
    #: The years that the sample's rate implies, over those that the spells add up to.
    stretch: float = 1.0
    #: The peaks came as a list, so the gauge is taken to have watched from the first to the last.
    assumed: bool = False

    @property
    def hides_gaps(self) -> bool:
        return self.assumed and abs(self.stretch - 1) > _UNEXPLAINED

    def years(self, relative: Reals = 1.0) -> Array:
        """What each spell is worth. A month counts by its share of the year's peaks, so a gap in
        the flood season costs more. `relative` is the rate of each spell, where that changes."""
        exposed = np.bincount(self.months, self.watched * relative)
        rates = np.bincount(self.months, self.peaks) / np.where(exposed > 0, exposed, 1)
        return np.asarray(self.stretch * self.watched * (rates / rates.sum())[self.months])

    def by_year(self, values: Array) -> Array:
        """Sums over the calendar years, from the first to the last."""
        years = np.floor(self.times).astype(int)
        return np.bincount(years - years[0], values).astype(float)


def _of_watch(moments: pd.Index, exposure: Exposure, daily: bool) -> Counts:
    import pandas as pd

    days = exposure.days
    spells = days if daily else time.floor_to_month(days, exposure.calendar)
    firsts = np.flatnonzero(np.r_[True, spells[1:] != spells[:-1]])
    starts = days[firsts]
    months = time.month_of(starts, exposure.calendar)
    observed = np.add.reduceat(exposure.observed, firsts)
    place = np.searchsorted(starts, moments.to_numpy().astype(days.dtype), "right") - 1
    peaks = np.bincount(np.maximum(place, 0), minlength=len(starts)).astype(float)
    # A day with a peak was watched, whatever else it lacks.
    observed = np.where(peaks > 0, np.maximum(observed, 1), observed)
    kept = np.isin(months, exposure.months) & (observed > 0)
    into_year = (starts - starts.astype("M8[Y]")) / time.DAY + np.diff(firsts, append=len(days)) / 2
    return Counts(
        starts=pd.DatetimeIndex(starts[kept].astype("M8[s]")),
        times=(time.year_of(starts) + into_year / 365.25)[kept],
        months=months[kept] - 1,
        watched=(observed / time.month_lengths(exposure.calendar)[months - 1])[kept],
        peaks=peaks[kept],
    )


def _of_list(moments: pd.Index, daily: bool) -> Counts:
    import pandas as pd

    if time.is_dated(moments):
        first, last = moments.to_numpy()[[0, -1]].astype("M8[D]")
        days = np.arange(first, last + 1)
        return _of_watch(moments, Exposure(days, np.ones(len(days))), daily)
    years = np.arange(moments[0], moments[-1] + 1)
    peaks = np.bincount(moments - moments[0]).astype(float)
    months = np.zeros(len(years), dtype=int)
    return Counts(pd.Index(years), years.astype(float), months, np.ones(len(years)), peaks)


def counts_of(peaks: pd.Series, description: Description, daily: bool = False) -> Counts:
    """The peaks have their dates or years."""
    moments = peaks.dropna().index
    rate = description.events_per_year
    if (exposure := description.exposure) is not None and time.is_dated(moments):
        stretch = exposure.rate(moments.to_numpy()) / rate
        return replace(_of_watch(moments, exposure, daily), stretch=stretch)
    counts = _of_list(moments, daily)
    return replace(counts, stretch=len(moments) / rate / counts.years().sum(), assumed=True)
