"""A rain gauge's series as steps of one length, of which only the wet ones are kept."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pyhydro.base.arguments import Array, Integers, Times
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.missing import impossible_value_advice
from pyhydro.base.wording import either, named, option
from pyhydro.records.coarser_steps import coarser_readings, coarser_step, may_have_coarser_spell
from pyhydro.records.durations import DAY, in_words
from pyhydro.records.rain import SELDOM_DRY, moment_in_words, review_rain
from pyhydro.records.time import are_days_apart, refuse_summer_time, year_of
from pyhydro.records.windows import StepAxis, StepSeries, gap_edges

_SECONDS_IN_A_MINUTE = 60
#: A year with fewer rows says too little of its step.
FEWEST_ROWS = 30
#: So many rows show whether a series is monthly, daily or finer.
_FIRST_ROWS = 1000
_SHORTEST_MONTH = 28 * DAY
#: Under this share of the rows may be extra reports, between those of the regular step.
_MOST_EXTRA_ROWS = 0.4
#: A step with less than this share of the mean is as good as dry.
_NEARLY_DRY = 0.05
#: A series lists only its wet steps if it has so many absent steps, and so few zeros.
_MANY_ABSENT = 0.25
FEW_ZEROS = 0.05
#: A series lists its dry steps if it has so many zeros. More than a few absent ones are then gaps.
_MANY_ZEROS = 0.5
_FEW_ABSENT = 0.01
#: Rain is doubted with few dry or absent steps, and refused with under this share of them.
_NEVER_DRY = 0.01


@dataclass(frozen=True)
class RainSteps:
    """The wet steps of a gauge, and when it was observed."""

    #: The step by which totals slide, in minutes. That of the `axis` may be a part of it.
    step: float
    wet_times: Times
    wet_depths: Array
    #: The times of the record's first step and of its last.
    first: np.datetime64
    last: np.datetime64
    #: The steps that were observed; or, where absent ones are dry, those that were not.
    listed: Times
    absent_are_dry: bool
    doubts: list[Doubt]
    #: It numbers the steps in the record's own calendar.
    axis: StepAxis
    #: Whether some step has no row, and would be a gap unless the user said that it is dry.
    lacks_rows: bool = False

    @property
    def sliding_axis(self) -> StepAxis:
        """The steps by which totals slide."""
        seconds = round(_SECONDS_IN_A_MINUTE * self.step)
        if seconds == self.axis.step:
            return self.axis
        return StepAxis(np.array([self.first, self.last]), seconds, self.axis.calendar)

    def count_steps(self, dates: Times) -> tuple[Array, Array]:
        """Return the observed and the expected number of steps from each date to the next."""
        edges = dates.astype("M8[s]")
        seconds = self.axis.elapsed_seconds(edges)
        expected = np.diff(seconds) / self.axis.step
        listed = np.diff(np.searchsorted(self.listed, edges)).astype(float)
        if not self.absent_are_dry:
            return listed, expected
        start, last = self.axis.elapsed_seconds(np.array([self.first, self.last]))
        within_record = np.diff(np.clip(seconds, start, last + self.axis.step)) / self.axis.step
        return within_record - listed, expected

    def to_series(self) -> StepSeries:
        """Return the wet steps and the edges of the gaps, along which a window can slide."""
        series = self._at_own_step()
        axis = self.sliding_axis
        if axis is self.axis:
            return series
        longer_steps = series.steps // (axis.step // self.axis.step)
        steps, first_rows = np.unique(longer_steps, return_index=True)
        depths = np.add.reduceat(series.values, first_rows)
        gaps = np.logical_or.reduceat(series.gaps, first_rows)
        return StepSeries(axis, steps, depths, gaps, omits_dry_steps=True)

    def _at_own_step(self) -> StepSeries:
        """Return the wet steps and the edges of the gaps, at the step of the readings."""
        axis = self.axis
        depths = self.wet_depths[:, None]
        no_gaps = np.zeros(depths.shape, dtype=bool)
        wet = StepSeries(axis, axis.to_steps(self.wet_times), depths, no_gaps, omits_dry_steps=True)
        if not self.absent_are_dry:
            return wet.with_empty_rows(gap_edges(axis, self.listed), are_gaps=True)
        first, last = axis.to_steps(np.array([self.first, self.last]))
        missing = np.concatenate([[first - 1], axis.to_steps(self.listed), [last + 1]])
        inside_gap = np.zeros(len(missing), dtype=bool)
        inside_gap[1:-1] = missing[2:] - missing[:-2] == 2
        return wet.with_empty_rows(missing[~inside_gap], are_gaps=True)


def _common_step(times: Times, lists_dry_steps: bool) -> float:
    """Return the step of sorted times in minutes, and refuse one that differs between years."""
    clock: Integers = times.view(np.int64)
    seconds: Integers = np.diff(clock)
    if not seconds.all():
        raise DataError(
            f"the time {times[seconds.argmin()]} occurs twice; if these are the tips of a bucket, "
            f"give {option('tip')}"
        )
    if seconds.min() == seconds.max() >= _SECONDS_IN_A_MINUTE:
        # No row is absent, so the years need not be compared.
        return int(seconds[0]) / _SECONDS_IN_A_MINUTE
    years = np.arange(times[0].astype("M8[Y]"), times[-1].astype("M8[Y]") + 1)
    starts = np.searchsorted(times, years.astype(times.dtype))
    ends = np.append(starts[1:], len(times)) - 1
    by_year = {
        str(year): int(np.gcd.reduce(seconds[start:end]))
        for year, start, end in zip(years, starts, ends, strict=True)
        if end - start >= FEWEST_ROWS
    }
    steps = list(by_year.values()) or [int(np.gcd.reduce(seconds))]
    if min(steps) < _SECONDS_IN_A_MINUTE:
        if np.median(seconds) % _SECONDS_IN_A_MINUTE == 0:
            refuse_summer_time(times)
        raise DataError(
            "the times follow no fixed step of a minute or more; if they are the tips of a bucket, "
            f"give the depth of one with {option('tip')}"
        )
    if lists_dry_steps:
        _refuse_extra_reports(times, min(steps) / _SECONDS_IN_A_MINUTE)
    changes = [pair for pair in pairwise(by_year) if by_year[pair[0]] != by_year[pair[1]]]
    if changes:
        before, year = changes[-1]
        later_years = either(f"record.between({year}, None)", option("since", year))
        raise DataError(
            f"the step changes in {year}, from {in_words(by_year[before] / _SECONDS_IN_A_MINUTE)} "
            f"to {in_words(by_year[year] / _SECONDS_IN_A_MINUTE)}; add the rain up to one step, or "
            f"take the later years alone, with {later_years}"
        )
    return steps[0] / _SECONDS_IN_A_MINUTE


def refuse_negative(times: Times, values: Array) -> None:
    """Raise an error for a negative value, and name the first that is lowest."""
    row = np.nanargmin(values)
    if (lowest := values[row]) >= 0:
        return
    advice = impossible_value_advice(lowest)
    raise DataError(
        f"a depth of rain cannot be {figure(lowest)}, as on {moment_in_words(times[row])}; {advice}"
    )


def _are_irregular(intervals: Integers, rows: int) -> bool:
    """Return whether the intervals before the extra rows are few, or have no usual length."""
    if len(intervals) < _FEW_ABSENT * rows:
        return True
    return bool(2 * np.count_nonzero(intervals == np.median(intervals)) < len(intervals))


def _refuse_extra_reports(times: Times, step: float) -> None:
    """Raise an error if a few rows between the regular ones have made the step too short."""
    clock: Integers = times.view(np.int64)
    seconds: Integers = np.diff(clock)
    usual = int(np.median(seconds[:: len(seconds) // _FIRST_ROWS | 1]))
    if usual <= _SECONDS_IN_A_MINUTE * step:
        return
    phases = clock % usual
    is_extra = phases != np.bincount(phases).argmax()
    # The rows of a finer step follow each other at one interval, and extra reports do not.
    intervals = seconds[is_extra[1:]]
    if 0 < is_extra.mean() < _MOST_EXTRA_ROWS and _are_irregular(intervals, len(times)):
        raise DataError(
            f"most rows are {in_words(usual / _SECONDS_IN_A_MINUTE)} apart, but "
            f"{np.count_nonzero(is_extra):,} lie between them, from "
            f"{moment_in_words(times[is_extra][0])} on; keep only the regular rows if each has all "
            "the rain since the last, as an airport's routine reports do, and otherwise add the "
            "rain up to that step"
        )


def _doubts_on_dry_steps(values: Array, expected: float, wet_only: bool) -> Iterator[Doubt]:
    """Yield the doubts about the shares of dry and absent steps, or refuse the series.

    There would be `expected` values if no step were absent.
    """
    dry = np.count_nonzero(values <= _NEARLY_DRY * values.mean()) / len(values)
    zeros = np.count_nonzero(values == 0) / len(values)
    absent = 1 - len(values) / expected
    if not wet_only and absent > _MANY_ABSENT and zeros < FEW_ZEROS:
        raise DataError(
            f"{absent:.0%} of the steps are absent, and hardly any is dry; if the series lists "
            f"only its wet steps, say so with {option('wet_only', True)}"
        )
    if wet_only and zeros > _MANY_ZEROS and absent > _FEW_ABSENT:
        text = (
            f"the series lists its dry steps, so the {absent:.0%} that are absent may be gaps, and "
            f"not dry as {named('wet_only')} says"
        )
        yield Doubt(Code.ABSENT_DAYS, text, Remedy("wet_only", False))
    if dry < SELDOM_DRY and absent < SELDOM_DRY:
        text = (
            f"only {dry:.0%} of the steps are dry, so these values look like a flow or a level, "
            "and not rain"
        )
        if dry < _NEVER_DRY:
            raise DataError(text)
        yield Doubt(Code.NOT_RAIN, text)


def at_whole_days(times: Times) -> Times:
    """Return a daily gauge's times as dates, since its hour may change, and others as they are."""
    first_times = np.unique(times[:_FIRST_ROWS])
    if len(first_times) < 2 or not (are_days_apart(first_times) and are_days_apart(times)):
        return times
    usual_step = np.median(np.diff(first_times)) / np.timedelta64(1, "m")
    if usual_step >= _SHORTEST_MONTH:
        raise DataError("the values are a month apart or more, and IDF curves need a day or less")
    return times.astype("M8[D]").astype("M8[s]") if usual_step >= DAY else times


def _without_coarser_readings(times: Times, values: Array, step: int) -> tuple[Array, list[Doubt]]:
    """Return the depths with NaN where they lie further apart than so many seconds, and a doubt."""
    if not may_have_coarser_spell(times, values, step):
        return values, []
    readings = coarser_readings(times, values, step, window=step, slides=True)
    is_doubted = readings.doubted > 0
    if not is_doubted.any():
        return values, []
    years = listed(np.unique(year_of(times[is_doubted])))
    minutes = readings.doubted.max() / _SECONDS_IN_A_MINUTE
    window = in_words(step / _SECONDS_IN_A_MINUTE, "-")
    doubt = coarser_step(f"of {years}", minutes, window, are_gaps=True)
    if not readings.covered.any():
        raise DataError(f"{doubt}; or leave out the empty rows, if they are no gaps")
    return np.where(readings.covered > 0, values, np.nan), [doubt]


def steps_from_series(
    times: Times, values: Array, wet_only: bool, calendar: str | None
) -> RainSteps:
    """Return the steps of a series of depths, in which NaN is a step that was not observed."""
    times = times.astype("M8[s]", copy=False)
    present = ~np.isnan(values)
    if np.count_nonzero(present) < 2:
        raise DataError("the record has no values")
    times = at_whole_days(times)
    lists_dry_steps = not wet_only and float(np.mean(values == 0)) > _MANY_ZEROS
    step = _common_step(times, lists_dry_steps)
    if step > DAY:
        raise DataError(f"the values are {in_words(step)} apart, and IDF curves need a day or less")
    known = values if present.all() else values[present]
    refuse_negative(times, values)
    review = review_rain(times, values, is_known_rain=True, absent_are_dry=wet_only)
    gaps = len(values) - len(known)
    axis = StepAxis(times, round(_SECONDS_IN_A_MINUTE * step), calendar)
    expected = float(np.ptp(axis.to_steps(times[[0, -1]]))) + 1 - gaps
    doubts = [*review.doubts, *_doubts_on_dry_steps(known, expected, wet_only)]
    if not wet_only and step < DAY and (gaps or len(known) < expected):
        values, of_step = _without_coarser_readings(times, values, axis.step)
        doubts += of_step
        present = ~np.isnan(values)
    wet = np.flatnonzero(values > 0)
    listed_times = times
    if wet_only:
        listed_times = times[~present]
    elif not present.all():
        listed_times = times[present]
    return RainSteps(
        step=step,
        wet_times=times[wet],
        wet_depths=values[wet],
        first=times[0],
        last=times[-1],
        listed=listed_times,
        absent_are_dry=wet_only,
        doubts=doubts,
        axis=axis,
        lacks_rows=len(known) < expected,
    )
