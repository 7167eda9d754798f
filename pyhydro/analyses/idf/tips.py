"""A bucket's tips as steps: from the time of each tip, or from their counts at a fixed step."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pyhydro.analyses.idf.steps import (
    FEW_ZEROS,
    FEWEST_ROWS,
    RainSteps,
    at_whole_days,
    refuse_negative,
    steps_from_series,
)
from pyhydro.base.arguments import Array, Integers, Times
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named, option
from pyhydro.records.durations import DAY, in_words, steps_in, whole_seconds_in
from pyhydro.records.rain import review_rain
from pyhydro.records.time import refuse_summer_time
from pyhydro.records.windows import StepAxis

#: In seconds. Tips that are timed more finely are added up by the minute, unless a step is given.
_MINUTE = 60
#: Counts keep to one of these steps, in seconds, if this share of the wet rows lie on it.
_USUAL_STEPS = 3600, 1800, 900, 600, 300
_ON_THE_STEP = 0.95
_HOUR = 3600
#: Of the wet rows of counts, so few follow the last row sooner than a step. Up to so many times
#: that is still one step. At least such a share lie within such a share of the step from it.
_FEW_SOONER = 0.05
_ONE_STEP = 1.6
_OFTEN = 0.25
_JITTER = 0.05
#: No shorter interval, in seconds, is taken for a step at which counts were read.
_SHORTEST_READING = 240
#: That step may put this share of the wet rows together with another.
_FEW_MERGED = 0.01
#: So many empty rows at one interval, with no tip between them, mark one long gap.
_MARKS_OF_AN_OUTAGE = 6
#: A count may lie so far from a whole number, as the difference of two running totals does.
_SLACK_IN_COUNTS = 1e-6


def _step_of_counts(seconds: Integers, counts: Array) -> int:
    """Return the step in seconds on which some rows lie, in spite of a few that lie between."""
    common = int(np.gcd.reduce(np.diff(seconds)))
    wet = np.unique(seconds[counts > 0])
    if len(wet) >= FEWEST_ROWS:
        for usual in _USUAL_STEPS:
            if usual > common and np.bincount(wet % usual).max() >= _ON_THE_STEP * len(wet):
                return usual
    return max(common, _MINUTE)


def _reading_interval(seconds: Integers, counts: Array) -> int | None:
    """Return the interval at which counts were read, in seconds; or None for timed tips.

    A wet row hardly ever follows the row before it by less, and often by just that. The tips of a
    bucket follow each other at all intervals.
    """
    intervals = np.diff(seconds)[counts[1:] > 0]
    if len(intervals) < FEWEST_ROWS or (shortest := np.quantile(intervals, _FEW_SOONER)) <= 0:
        return None
    usual = float(np.median(intervals[intervals < _ONE_STEP * shortest]))
    if usual < _SHORTEST_READING or np.mean(np.abs(intervals / usual - 1) < _JITTER) < _OFTEN:
        return None
    unit = _HOUR if usual > (1 - _JITTER) * _HOUR else _MINUTE
    return round(usual / unit) * unit


def _on_their_step(times: Times, counts: Array) -> Times:
    """Return the times of counts that were read at a fixed interval, without the clock's errors."""
    seconds = times.view(np.int64)
    interval = _reading_interval(seconds, counts)
    if interval is None or interval > DAY * _MINUTE or not (np.diff(seconds) % interval).any():
        return times
    if (counts == 0).any():
        refuse_summer_time(times)
    turns = np.exp(2j * np.pi * (seconds % interval) / interval)
    phase = round(np.angle(turns.mean()) / (2 * np.pi) * interval / _MINUTE) * _MINUTE
    by_the_clock = (seconds - phase + interval // 2) // interval
    # Where the time of reading moves by half a step, only the intervals tell the steps apart.
    passed = (np.diff(seconds, prepend=seconds[0]) + interval // 2) // interval
    for steps in (by_the_clock, by_the_clock[0] + np.cumsum(passed)):
        if np.mean(np.diff(steps[counts > 0]) == 0) <= _FEW_MERGED:
            return np.asarray((steps * interval + phase).astype("M8[s]"))
    return times


def _coarsest_step(times: Times, counts: Array, step: float | None) -> int:
    """Return the counts' own step in seconds. Without a `step`, refuse one that changes."""
    seconds = times.view(np.int64)
    years = np.arange(times[0].astype("M8[Y]"), times[-1].astype("M8[Y]") + 1)
    edges = np.append(np.searchsorted(times, years.astype(times.dtype)), len(times))
    by_year = {
        str(year): _step_of_counts(seconds[start:end], counts[start:end])
        for year, start, end in zip(years, edges[:-1], edges[1:], strict=True)
        if np.count_nonzero(np.diff(seconds[start:end])) >= FEWEST_ROWS
    }
    if not by_year:
        return _step_of_counts(seconds, counts)
    finest = min(by_year, key=by_year.__getitem__)
    coarsest = max(by_year, key=by_year.__getitem__)
    common = int(np.lcm.reduce(list(by_year.values())))
    if step is None and by_year[finest] != by_year[coarsest]:
        raise DataError(
            f"the tips are counted in steps of {in_words(by_year[coarsest] / _MINUTE)} in "
            f"{coarsest}, and of {in_words(by_year[finest] / _MINUTE)} in {finest}; add them all "
            f"up with {option('step', in_words(common / _MINUTE, ''))}"
        )
    return common


def _added_up(times: Times, counts: Array, seconds: int) -> tuple[Times, Array]:
    """Return the start of each step that has a row, and its count, which is NaN if any row's is."""
    step_numbers = times.view(np.int64) // seconds
    first_rows = np.flatnonzero(np.diff(step_numbers, prepend=step_numbers[0] - 1))
    starts = (step_numbers[first_rows] * seconds).astype("M8[s]")
    return starts, np.add.reduceat(counts, first_rows)


def _lists_dry_steps(starts: Times, counts: Array, seconds: int) -> bool:
    """Return whether counts of zero follow step by step, and are no logger's signs of life."""
    is_dry = counts[:-1] == 0
    if np.count_nonzero(is_dry) <= FEW_ZEROS * np.count_nonzero(~np.isnan(counts)):
        return False
    return bool(np.median(np.diff(starts.view(np.int64))[is_dry]) == seconds)


def _doubts_on_lone_gaps(starts: Times, counts: Array, seconds: int) -> Iterator[Doubt]:
    """Yield a doubt if empty rows follow each other at one interval longer than the step."""
    both_empty = np.isnan(counts[:-1]) & np.isnan(counts[1:])
    if np.count_nonzero(both_empty) < _MARKS_OF_AN_OUTAGE:
        return
    intervals = np.where(both_empty, np.diff(starts.view(np.int64)), 0)
    runs = sliding_window_view(intervals, _MARKS_OF_AN_OUTAGE)
    if ((runs[:, 0] > seconds) & (runs == runs[:, :1]).all(axis=1)).any():
        text = (
            f"each empty count marks only its own {in_words(seconds / _MINUTE)} as a gap, and the "
            "time between two of them was taken as dry; if the gauge was out all that time, the "
            "depths are too low, so give an empty count for every step of it"
        )
        yield Doubt(Code.ABSENT_DAYS, text)


def _steps_of_wet_rows(
    times: Times, counts: Array, seconds: int, calendar: str | None
) -> RainSteps:
    """Return the counts in steps of so many seconds, where a step without a row is dry."""
    review = review_rain(times, counts, is_known_rain=True, absent_are_dry=True)
    starts, sums = _added_up(times, counts, seconds)
    wet = sums > 0
    return RainSteps(
        step=seconds / _MINUTE,
        wet_times=starts[wet],
        wet_depths=sums[wet],
        first=starts[0],
        last=starts[-1],
        listed=starts[np.isnan(sums)],
        absent_are_dry=True,
        doubts=[*review.doubts, *_doubts_on_lone_gaps(starts, sums, seconds)],
        axis=StepAxis(starts, seconds, calendar),
    )


def steps_from_tips(
    times: Times,
    counts: Array,
    tip: float,
    step: float | None,
    wet_only: bool,
    calendar: str | None,
) -> RainSteps:
    """Return the depths of the tips, at the counts' own step or added up to a longer `step`.

    A count that is NaN marks its step as not observed. Counts that list their dry steps are a
    series like any other, in which an absent step is a gap.
    """
    if not len(times) or np.isnan(counts).all():
        raise DataError("the record has no tips")
    refuse_negative(times, counts)
    if tip != 1 and (np.abs(counts - np.round(counts)) > _SLACK_IN_COUNTS).any():
        raise DataError(
            f"with {named('tip')} the values count tips, but these are not whole numbers; if they "
            f"are depths already, give {option('tip', 1)}"
        )
    asked = None if step is None else whole_seconds_in(step, "step")
    times = at_whole_days(times.astype("M8[s]", copy=False))
    times = _on_their_step(times, counts)
    seconds = min(_coarsest_step(times, counts, step), DAY * _MINUTE)
    is_timed_finely = seconds == _MINUTE
    if asked is not None and asked % seconds and not is_timed_finely:
        raise DataError(
            f"the tips are counted in steps of {in_words(seconds / _MINUTE)}, so {named('step')} "
            "must be a whole number of those; give a longer one, or leave it out"
        )
    starts, sums = _added_up(times, counts, seconds)
    if _lists_dry_steps(starts, sums, seconds) and not (asked or seconds) % seconds:
        if not is_timed_finely:
            refuse_summer_time(times)
        steps = steps_from_series(starts, sums, wet_only, calendar)
    else:
        seconds = (asked or seconds) if is_timed_finely else seconds
        steps = _steps_of_wet_rows(times, counts, seconds, calendar)
    steps = replace(steps, wet_depths=tip * steps.wet_depths)
    if step is None or steps_in(step, steps.step) == 1:
        return steps
    return replace(steps, step=step)
