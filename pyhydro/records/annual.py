"""The extreme of each year, for one station or for many that share their times."""

from __future__ import annotations

import calendar
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask, Times, real, whole
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import named, option
from pyhydro.records import durations, windows
from pyhydro.records.coarser_steps import coarser_readings, may_have_coarser_spell
from pyhydro.records.description import Description
from pyhydro.records.time import (
    ALL_MONTHS,
    Months,
    Timeline,
    WaterYears,
    floor_to_month,
    month_starts,
    season,
)
from pyhydro.records.units import Total, is_rain, is_unknown_rate, millimetres_in, total_of
from pyhydro.records.windows import (
    ROUNDING,
    SECONDS_IN_A_DAY,
    MissingShares,
    StepAxis,
    StepSeries,
    Windows,
)

#: In millimetres, a little above the 1,825 that fell on Réunion in January 1966.
_WETTEST_DAY = 2000
#: Readings that cover less than this share of a day do not give its mean.
_ENOUGH_OF_A_DAY = 0.5
#: Successive days with under this share of the record's steps were logged at a slower pace.
_USUAL_PACE = 0.9
#: A logger whose clock drifts may have only this share of a day's readings, and lack none.
_NEARLY_ALL = 0.99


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
    def window_in_words(self) -> str:
        """The length of the window as an adjective, such as "7-day"."""
        return durations.in_words(self.minutes, "-") if self.minutes else f"{self.window}-day"

    @property
    def quantity(self) -> str | None:
        """What the values are, where they are no longer the gauge's own."""
        if self.monthly:
            return "monthly mean"
        if self.minutes or self.total or self.window > 1:
            return f"{self.window_in_words} {'total' if self.total else 'mean'}"
        return None

    @property
    def adding(self) -> Total:
        return total_of(self.unit) if self.total else Total(self.unit)

    @property
    def adds_amounts(self) -> bool:
        """Whether the readings are amounts to add, such as mm, and not flows or rates."""
        return self.total and self.adding.per_day is None

    def doubts(self) -> list[Doubt]:
        if not (self.total and is_unknown_rate(self.unit)):
            return []
        text = (
            f"the unit {self.unit!r:.40} cannot be parsed, so the daily values are simply added; "
            "unless they are amounts a day, give the record a unit such as mm/h"
        )
        return [Doubt(Code.UNKNOWN_UNIT, text)]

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
        return Doubt(Code.IMPOSSIBLE_RAIN, text)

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
    #: The share of the year's windows that gaps rule out, or of its days where totals cross gaps.
    missing: Array
    complete: Mask
    #: Where the largest total crosses a gap.
    lower_bounds: Mask
    #: Where gaps break so many windows that they may hide the extreme.
    broken: Mask
    #: Where a logger was slower, so that its readings may hold the extreme but serve no window.
    slow: Mask
    #: A lower bound of the largest mean where it exceeds the year's whole windows, and else NaN.
    beside_gaps: Array
    #: The minutes between amounts that are further apart than the record's step, and else zero.
    coarser_step: Array
    #: Where those amounts count as gaps.
    coarser_as_gaps: Mask

    @property
    def doubted_windows(self) -> Mask:
        """The years that raise the doubt about broken windows.

        A year that is left out raises it if its lower bound exceeds the largest maximum kept.
        """
        largest_kept = np.where(self.complete, self.values, -np.inf).max(axis=0)
        in_kept_year = self.complete & (self.beside_gaps > 0)
        lost_flood = in_kept_year | windows.exceeds(self.beside_gaps, largest_kept)
        return (self.broken & self.complete) | self.slow | lost_flood

    def of_station(self, column: int) -> Extremes:
        return Extremes._make(table[:, column] for table in self)

    def hidden(self, high: bool) -> Mask:
        """The incomplete years that go beyond every complete one."""
        signed = self.values if high else -self.values
        kept = np.where(self.complete, signed, -np.inf).max(axis=0, initial=-np.inf)
        beyond: Mask = (signed > kept) & self.complete.any(axis=0)
        return beyond


def _at_most(observed: Array, covered: Array) -> Array:
    """Return the observed share of each day, cut to what its readings cover if that is less."""
    return np.where(covered < _NEARLY_ALL * observed, covered, observed)


class Years:
    """A timeline cut into years by some rules."""

    def __init__(self, timeline: Timeline, rules: Rules) -> None:
        if timeline.monthly and (rules.window > 1 or rules.total or rules.minutes):
            raise DataError(f"{option('window')} and {option('total')} need daily or finer values")
        if rules.total and timeline.step < 0.99 and is_unknown_rate(rules.unit):
            raise DataError(
                f"the unit {rules.unit!r:.40} cannot be parsed, so it is not known whether to add "
                "these readings or to integrate them; give the record a unit such as mm or mm/h, "
                f"with {option('unit')}"
            )
        self.timeline = timeline
        self.rules = rules
        self.water_years = WaterYears.spanning(
            timeline.times, rules.year_start, rules.months, timeline.calendar
        )
        self.years = self.water_years.labels

    @cached_property
    def _axis(self) -> StepAxis:
        """Return the steps by which the window slides, which are days or the record's own."""
        timeline = self.timeline
        if self.rules.minutes and timeline.step <= 0.99:
            seconds = max(round(timeline.step * SECONDS_IN_A_DAY), 1)
            return StepAxis(timeline.times, seconds, timeline.calendar)
        return StepAxis(timeline.days, SECONDS_IN_A_DAY, timeline.calendar)

    def _monthly_means(self, values: Array, observed: Array) -> Windows:
        """Return the mean of each month, or NaN where it lacks too many days."""
        timeline = self.timeline
        months, starts, lengths = np.unique(
            floor_to_month(timeline.days, timeline.calendar), return_index=True, return_counts=True
        )
        sums = np.add.reduceat(timeline.by_day(np.nan_to_num(values)), starts)
        counts = np.add.reduceat(timeline.by_day(1.0 * ~np.isnan(values)), starts)
        days_observed = np.add.reduceat(observed, starts)
        enough = days_observed >= (1 - self.rules.max_missing) * lengths[:, None] - ROUNDING
        # A model's February starts on our 31 January, which would name the wrong month.
        first_days = np.maximum(month_starts(months, timeline.calendar), months)
        return Windows(first_days, np.where(enough, sums / counts, np.nan))

    def _daily_series(self, values: Array, observed: Array, across_gaps: Mask) -> StepSeries:
        """Return the total or the mean of each calendar day.

        Half a day's readings give its mean, and so the total of a rate. Amounts are added, so
        their total falls short if any reading is missing.
        """
        timeline = self.timeline
        per_day = self.rules.adding.per_day
        absent = np.isnan(values)
        daily = timeline.by_day(np.where(absent, 0.0, values))
        gaps = ~timeline.whole_days(observed)
        if not self.rules.adds_amounts:
            daily /= np.maximum(timeline.by_day(1.0 * ~absent), 1)
            daily *= per_day or 1
            too_few_readings = observed < _ENOUGH_OF_A_DAY
            # Such a day adds only what passed while it was observed.
            np.multiply(daily, observed, out=daily, where=too_few_readings)
            gaps = too_few_readings | (gaps & across_gaps)
        return StepSeries(self._axis, self._axis.to_steps(timeline.days), daily, gaps)

    def _observed_steps(self, values: Array) -> Array:
        """Return the share of each day's steps that have a reading."""
        readings = self.timeline.by_day(1.0 * ~np.isnan(values))
        return np.minimum(readings / (SECONDS_IN_A_DAY // self._axis.step), 1.0)

    def _step_series(
        self, values: Array, observed: Array, across_gaps: Mask
    ) -> tuple[StepSeries, Array]:
        """Return the series that the window slides along, and the share of each day that serves."""
        step = self._axis.step
        if step == SECONDS_IN_A_DAY:
            series = self._daily_series(values, observed, across_gaps)
            unused_days = (observed < _ENOUGH_OF_A_DAY) | (series.gaps & ~across_gaps)
            return series, np.where(unused_days, 0.0, observed)
        per_day = self.rules.adding.per_day
        if per_day is not None:
            values = values * (per_day * step / SECONDS_IN_A_DAY)
        if not self.rules.adds_amounts:
            # A flow or a rate stands for one step, so a logger's slower pace leaves gaps.
            observed = self._observed_steps(values)
        return windows.series_of_readings(self._axis, self.timeline.times, values), observed

    def _slow_years(self, observed: Array, serving: Array) -> Mask:
        """Return the years with three successive days that have readings, but too few of them.

        A year that lacks too many whole days is not among them, since it is lost at any pace.
        """
        slides_by_day = self._axis.step == SECONDS_IN_A_DAY
        has_readings = observed > 0
        thin = has_readings & (serving < (_ENOUGH_OF_A_DAY if slides_by_day else _USUAL_PACE))
        in_slow_spell = thin[:-2] & thin[1:-1] & thin[2:]
        spells = Windows(self.timeline.days[1:-1], np.where(in_slow_spell, 1.0, np.nan))
        slow = windows.count_windows(spells, self.water_years) > 0
        if not slow.any():
            return slow
        days_missing = self._missing_shares(has_readings.astype(float)).time
        return slow & (days_missing <= self.rules.max_missing + ROUNDING)

    def _broken_by_missing_steps(self, values: Array, candidates: Windows) -> Mask:
        """Return the years in which single missing readings break many of the sliding windows.

        A day that lacks one reading is nearly whole for `max_missing`, yet no mean can slide
        across that reading.
        """
        timeline = self.timeline

        def counts(times: Times, table: Array) -> Integers:
            return windows.count_windows(Windows(times, table), self.water_years)

        days = counts(timeline.days, np.ones((len(timeline.days), 1)))
        steps = days * SECONDS_IN_A_DAY / self._axis.step
        missing = MissingShares(
            windows=1 - counts(candidates.middles, candidates.values) / steps,
            time=1 - counts(timeline.times, values) / steps,
        )
        # A whole year loses windows only at the ends of the record, or to its neighbours' gaps.
        return missing.broken_by_short_gaps & (missing.time > ROUNDING)

    def _annual(self, candidates: Windows, shares: MissingShares, across_gaps: Mask) -> Extremes:
        """Return each year's extreme among some values, and whether the year is complete."""
        rules = self.rules
        annual = windows.annual_windows(candidates, self.water_years, rules.high)
        missing = np.where(across_gaps, shares.time, shares.windows)
        enough = ~np.isnan(annual.values)
        if rules.monthly:
            enough = windows.count_windows(candidates, self.water_years) == len(rules.months)
        complete = (missing <= rules.max_missing + ROUNDING) & enough
        broken_totals = complete & shares.broken_totals(rules.max_missing)
        broken = np.where(across_gaps, broken_totals, shares.broken_by_short_gaps)
        # A year that was never gauged has no total, though its windows reach its neighbours.
        ungauged = across_gaps & (shares.time == 1)
        extremes = np.where(ungauged, np.nan, annual.values)
        if rules.quantity is not None:
            extremes = windows.with_exact_ties(extremes)
        when = annual.middles.astype(self.timeline.times.dtype)
        return Extremes(
            extremes,
            when,
            missing,
            complete,
            annual.lower_bounds,
            broken,
            slow=np.zeros_like(broken),
            beside_gaps=np.full(broken.shape, np.nan),
            coarser_step=np.zeros(broken.shape),
            coarser_as_gaps=np.zeros_like(broken),
        )

    def _missing_shares(self, observed: Array) -> MissingShares:
        """Return what each year lacks, given the share of each day that serves."""
        days = self.timeline.days
        return windows.missing_shares(days, observed, self.rules.window, self.water_years)

    def _extreme_windows(self, values: Array, observed: Array, across_gaps: Mask) -> Extremes:
        """Return each year's extreme total or mean, and mark the years whose gaps may hide it."""
        rules = self.rules
        step = self._axis.step
        length = durations.steps_in(rules.minutes, step / 60) if rules.minutes else rules.window
        series, serving = self._step_series(values, observed, across_gaps)
        shares = self._missing_shares(serving)
        lacks_readings = (serving[self.timeline.spanned()] < 1).any()
        if rules.high and not rules.total and lacks_readings:
            # A mean across a gap never counts, but with the gap as zero it is a lower bound.
            are_positive = windows.may_cross_gaps(values, total=True, high=True)
            bounds = windows.slide_window(series, length, total=False, across_gaps=are_positive)
            candidates = windows.without_gaps(bounds)
            annual = self._annual(candidates, shares, across_gaps)
            floods = windows.floods_beside_gaps(bounds, annual.values, self.water_years)
            gauged = shares.time < 1
            annual = annual._replace(beside_gaps=np.where(gauged, floods, np.nan))
        else:
            candidates = windows.slide_window(series, length, rules.total, across_gaps)
            annual = self._annual(candidates, shares, across_gaps)
        if self.timeline.step <= 0.99 and not rules.adds_amounts and lacks_readings:
            annual = annual._replace(slow=self._slow_years(observed, serving))
        if step < SECONDS_IN_A_DAY and not across_gaps.all() and lacks_readings:
            broken_means = self._broken_by_missing_steps(values, candidates) & ~across_gaps
            annual = annual._replace(broken=annual.broken | broken_means)
        return annual

    def _largest_by_year(self, by_row: Integers) -> Array:
        """Return the largest of some numbers in each year's season, by station."""
        rows = Windows(self.timeline.times, by_row.astype(float))
        return np.nan_to_num(windows.annual_windows(rows, self.water_years, high=True).values)

    def _extreme_amounts(self, values: Array, observed: Array, across_gaps: Mask) -> Extremes:
        """Return each year's extreme total of amounts that are finer than a day.

        A flow may be read at any pace, but each missing amount is lost to the total. So a day is
        judged by the time that its readings cover, and not by the pace of its month.
        """
        timeline = self.timeline
        rules = self.rules
        step = max(round(timeline.step * SECONDS_IN_A_DAY), 1)
        slides = rules.minutes is not None
        counts = timeline.by_day(1.0 * ~np.isnan(values))
        steps_in_a_day = SECONDS_IN_A_DAY // step
        lacks_readings = (counts > 0) & (counts < _NEARLY_ALL * steps_in_a_day)
        if not lacks_readings.any() or not (slides or timeline.keeps_to_its_step):
            return self._extreme_windows(values, observed, across_gaps)
        stations = [
            station
            for station in np.flatnonzero(lacks_readings.any(axis=0))
            if may_have_coarser_spell(timeline.times, values[:, station], step)
        ]
        if not stations:
            observed = _at_most(observed, counts / steps_in_a_day)
            return self._extreme_windows(values, observed, across_gaps)
        window = round(60 * rules.minutes) if rules.minutes else SECONDS_IN_A_DAY
        covered = step * ~np.isnan(values)
        doubted = np.zeros_like(covered)
        for station in stations:
            # Only a largest total can slide across the empty steps between coarser readings.
            usable = window if across_gaps[station] or not slides else step
            covered[:, station], doubted[:, station] = coarser_readings(
                timeline.times, values[:, station], step, usable, slides
            )
        observed = _at_most(observed, timeline.by_day(covered / step) / steps_in_a_day)
        if covered.any():
            values = np.where(covered > 0, values, np.nan)
        annual = self._extreme_windows(values, observed, across_gaps)
        if not doubted.any():
            return annual
        intervals = self._largest_by_year(doubted)
        as_gaps = self._largest_by_year(doubted * (covered == 0)) > 0
        return annual._replace(
            # The empty steps between coarser readings that were used are no gaps.
            lower_bounds=annual.lower_bounds & ~((intervals > 0) & ~as_gaps & slides),
            coarser_step=intervals / 60,
            coarser_as_gaps=as_gaps,
        )

    @np.errstate(all="ignore")
    def extremes(self, values: Array) -> Extremes:
        """Return each year's extreme at each station, of values that have a column for each."""
        rules = self.rules
        across_gaps = windows.may_cross_gaps(values, rules.total, rules.high)
        observed = self.timeline.observed(values)
        if rules.quantity is None:
            candidates = Windows(self.timeline.times, values)
        elif rules.monthly:
            candidates = self._monthly_means(values, observed)
        elif rules.adds_amounts and self.timeline.step <= 0.99:
            return self._extreme_amounts(values, observed, across_gaps)
        else:
            return self._extreme_windows(values, observed, across_gaps)
        return self._annual(candidates, self._missing_shares(observed), across_gaps)
