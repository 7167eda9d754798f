"""The extreme of each year, for one station or for many that share their times."""

from __future__ import annotations

import calendar
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pyhydro.base.arguments import Array, Integers, Mask, Times, real, whole
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import named, option
from pyhydro.records import durations
from pyhydro.records.description import Description
from pyhydro.records.time import ALL_MONTHS, Months, Timeline, month_of, season, water_year, year_of
from pyhydro.records.units import Total, is_rain, is_unknown_rate, millimetres_in, total_of

#: So small a share of a year's windows is unlikely to hide its extreme.
_FEW_WINDOWS = 0.1
#: In millimetres, a little above the 1,825 that fell on Réunion in January 1966.
_WETTEST_DAY = 2000


@dataclass(frozen=True)
class Rules:
    high: bool
    year_start: int
    window: int
    max_missing: float
    months: Months
    total: bool
    #: Take monthly means first.
    monthly: bool
    unit: str | None
    #: Of a window that slides step by step, and not day by day.
    minutes: float | None = None

    @classmethod
    def of(
        cls,
        extreme: str,
        year_start: int = 1,
        window: int | str = 1,
        max_missing: float = 0.1,
        months: Iterable[int] | None = None,
        total: bool = False,
        unit: str | None = None,
        monthly: bool = False,
    ) -> Rules:
        """A year that would cut the season in two starts with the season instead, and a season
        inside one calendar year belongs to that year."""
        start = whole(year_start, "year_start", 1, 12)
        chosen = season(months)
        if not 0 <= real(max_missing, "max_missing") < 1:
            raise DataError(
                f"{named('max_missing')} is a fraction of the year from 0 to below 1, "
                f"not {max_missing:g}"
            )
        while chosen != ALL_MONTHS and start in chosen and (start - 2) % 12 + 1 in chosen:
            start = (start - 2) % 12 + 1
        if chosen != ALL_MONTHS and not min(chosen) < start <= max(chosen):
            start = 1
        minutes = None
        if isinstance(window, str) and window.strip().isdecimal():
            window = int(window)
        elif isinstance(window, str) or hasattr(window, "total_seconds"):
            minutes = durations.duration_of(window, "window")
            window = math.ceil(minutes / durations.DAY)
        days = whole(window, "window", 1, 366)
        high = extreme == "high"
        return cls(high, start, days, max_missing, chosen, bool(total), monthly, unit, minutes)

    @property
    def quantity(self) -> str | None:
        """What the values are, where they are no longer the gauge's own."""
        if self.monthly:
            return "monthly mean"
        if self.minutes:
            return f"{durations.in_words(self.minutes, '-')} {'total' if self.total else 'mean'}"
        if self.total or self.window > 1:
            return f"{self.window}-day {'total' if self.total else 'mean'}"
        return None

    @property
    def adding(self) -> Total:
        return total_of(self.unit) if self.total else Total(self.unit)

    def doubts(self) -> list[Doubt]:
        if not (self.total and is_unknown_rate(self.unit)):
            return []
        text = (
            f"the unit {self.unit!r:.40} cannot be parsed, so the daily values are simply added; "
            "unless they are amounts a day, give the record a unit such as mm/h"
        )
        return [Doubt("unknown_unit", text)]

    def too_deep(self, totals: Array) -> Mask:
        """The totals of a rate of rain that are more than has ever fallen."""
        adding = self.adding
        if adding.per_day is None or not is_rain(self.unit):
            return np.zeros(totals.shape, dtype=bool)
        return totals * millimetres_in(str(adding.unit)) > _WETTEST_DAY * self.window

    def impossible_rain(self) -> Doubt:
        text = (
            f"as a rate in {self.unit}, these values give more rain than has ever fallen in a day; "
            "if you have converted them, give the record their new unit, such as mm/day"
        )
        return Doubt("impossible_rain", text)

    def description(self) -> Description:
        """What the extremes are."""
        return Description(
            extreme="high" if self.high else "low",
            dated=True,
            year_start=self.year_start,
            months=self.months,
            unit=self.adding.unit,
            quantity=self.quantity,
            totals=self.total,
        )

    def describe(self, timeline: Timeline) -> str:
        what = f"{self.quantity}s" if self.quantity else timeline.what
        order = sorted(self.months, key=lambda month: (month - self.year_start) % 12)
        names = listed((calendar.month_abbr[month] for month in order), 12)
        during = f" in {names}" if len(order) < 12 else ""
        if (factor := self.adding.per_day) not in (None, 1):
            what += f" (a day's mean in {self.unit}, times {factor:,g}, is its {self.adding.unit})"
        return (
            f"Annual {'maxima' if self.high else 'minima'} of {what}{during}, in years that start "
            f"in {calendar.month_name[self.year_start]}"
        )


class Extremes(NamedTuple):
    """A row for each year, and a column for each station. Incomplete years have their value too."""

    values: Array
    when: Times
    #: The share of the year's windows that are not whole; and the share of its days alone.
    missing: Array
    missing_days: Array
    complete: Mask

    def of_station(self, column: int) -> Extremes:
        return Extremes._make(table[:, column] for table in self)

    @property
    def broken(self) -> Mask:
        """The years in which short gaps cost far more windows than days."""
        return self.missing > np.maximum(2 * self.missing_days, _FEW_WINDOWS)

    def hidden(self, high: bool) -> Mask:
        """The incomplete years that go beyond every complete one."""
        signed = self.values if high else -self.values
        kept = np.where(self.complete, signed, -np.inf).max(axis=0, initial=-np.inf)
        beyond: Mask = (signed > kept) & self.complete.any(axis=0)
        return beyond


def _in_whole_windows(observed: Array, window: int) -> Array:
    """Of one year's days, with none where a gap breaks the window that is centred on it."""
    absent = observed == 0
    if window == 1 or not absent.any():
        return observed
    before = window // 2
    gaps_so_far = np.pad(absent, [(before + 1, window - before - 1), (0, 0)]).cumsum(axis=0)
    return np.where(gaps_so_far[window:] > gaps_so_far[:-window], 0.0, observed)


class Years:
    """A timeline cut into years by some rules."""

    def __init__(self, timeline: Timeline, rules: Rules) -> None:
        if timeline.monthly and (rules.window > 1 or rules.total or rules.minutes):
            raise DataError(f"{option('window')} and {option('total')} need daily or finer values")
        if rules.total and timeline.step < 0.99 and is_unknown_rate(rules.unit):
            raise DataError(
                f"the unit {rules.unit!r:.40} cannot be parsed, so it is not known whether to add "
                "these readings or to integrate them; give the record a unit such as mm or mm/h"
            )
        self.timeline = timeline
        self.rules = rules
        self.in_season = np.isin(month_of(timeline.days), rules.months)

    def label(self, times: Times) -> Integers:
        years: Integers = water_year(year_of(times), month_of(times), self.rules.year_start)
        return years

    @cached_property
    def years(self) -> Integers:
        labels = self.label(self.timeline.days[self.in_season & self.timeline.spanned()])
        if not labels.size:
            raise DataError("the record has no value in the months asked for")
        return np.arange(labels[0], labels[-1] + 1)

    def _spans(self, times: Times) -> list[slice]:
        start = self.rules.year_start
        first = (np.append(self.years, self.years[-1] + 1) - 1970 - (start > 6)) * 12 + start - 1
        edges = np.searchsorted(times, first.astype("M8[M]").astype(times.dtype))
        return [slice(*edges[i : i + 2]) for i in range(len(self.years))]

    def _slid(self, values: Array, minutes: float) -> Array:
        """Each window is dated by its end. Among the highest totals a missing step counts as
        nothing; any other window must be whole."""
        rules = self.rules
        times = self.timeline.times
        step = self.timeline.step * durations.DAY
        steps = durations.steps_in(minutes, step)
        counts = durations.sliding_sums(times, 1.0 * ~np.isnan(values), minutes)
        if counts.max() > steps:
            raise DataError(
                f"the step changes, and is in places finer than {durations.in_words(step)}; bring "
                "the series to one step, or take its parts one by one"
            )
        sums = durations.sliding_sums(times, np.nan_to_num(values), minutes)
        sums[counts < (1 if rules.total and rules.high else steps)] = np.nan
        per_day = rules.adding.per_day
        if not rules.total:
            return sums / steps
        return sums if per_day is None else sums * per_day * self.timeline.step

    def candidates(self, values: Array, observed: Array) -> tuple[Times, Array]:
        """The times and the values among which the extremes are sought."""
        timeline = self.timeline
        rules = self.rules
        if rules.quantity is None:
            return timeline.times, values
        if rules.minutes:
            return timeline.times, self._slid(values, rules.minutes)
        sums = timeline.by_day(np.nan_to_num(values))
        counts = timeline.by_day(1.0 * ~np.isnan(values))
        if rules.monthly:
            months, starts, lengths = np.unique(
                timeline.days.astype("M8[M]"), return_index=True, return_counts=True
            )
            sums, counts, seen = (np.add.reduceat(a, starts) for a in (sums, counts, observed))
            enough = seen >= (1 - rules.max_missing) * lengths[:, None] - 1e-9
            return months, np.where(enough, sums / counts, np.nan)
        factor = rules.adding.per_day
        daily = sums if rules.total and factor is None else sums / counts * (factor or 1)
        observed[observed < 0.5] = 0
        # Each window is summed afresh: a running sum leaves dust where every flow is zero.
        windows = sliding_window_view(np.where(observed > 0, daily, np.nan), rules.window, axis=0)
        totals = windows.sum(axis=-1)
        middles = timeline.days[rules.window // 2 :][: len(totals)]
        return middles, totals if rules.total else totals / rules.window

    @np.errstate(all="ignore")
    def extremes(self, values: Array) -> Extremes:
        rules = self.rules
        observed = self.timeline.observed(values)
        times, candidates = self.candidates(values, observed)
        if rules.months != ALL_MONTHS:
            chosen = np.isin(month_of(times), rules.months)
            times = times[chosen]
            candidates = candidates[chosen]
            observed = observed[self.in_season]
        shape = len(self.years), values.shape[1]
        best = np.full(shape, np.nan)
        missing = np.empty(shape)
        missing_days = np.empty(shape)
        counts = np.zeros(shape)
        when = np.full(shape, np.datetime64("NaT"), dtype=self.timeline.times.dtype)
        days = self._spans(self.timeline.days[self.in_season])
        for i, span in enumerate(self._spans(times)):
            missing_days[i] = 1 - observed[days[i]].mean(axis=0)
            missing[i] = 1 - _in_whole_windows(observed[days[i]], rules.window).mean(axis=0)
            part = candidates[span]
            if len(part):
                absent = np.isnan(part)
                at = np.where(absent, -np.inf, part if rules.high else -part).argmax(axis=0)
                best[i] = part[at, np.arange(shape[1])]
                when[i] = times[span][at]
                counts[i] = len(part) - absent.sum(axis=0)
        enough = counts >= (len(rules.months) if rules.monthly else 1)
        complete = (missing <= rules.max_missing + 1e-9) & enough
        return Extremes(best, when, missing, missing_days, complete)
