"""A rain gauge's series as steps of one length, of which only the wet ones are kept."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pyhydro.base.arguments import Array, Integers, Times
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure
from pyhydro.base.missing import impossible_value_advice
from pyhydro.base.wording import named, option
from pyhydro.records.durations import DAY, in_words, whole_seconds_in
from pyhydro.records.rain import SELDOM_DRY, moment_in_words, review_rain
from pyhydro.records.time import refuse_summer_time
from pyhydro.records.windows import StepAxis, StepSeries, gap_edges

_SECONDS_IN_A_MINUTE = 60
#: A year with fewer rows says too little of its step.
_FEWEST_ROWS = 30
#: So many rows show whether a series is monthly, daily or finer.
_FIRST_ROWS = 1000
_SHORTEST_MONTH = 28 * DAY
#: Under this share of the rows may be extra reports, between those of the regular step.
_MOST_EXTRA_ROWS = 0.4
#: A step with less than this share of the mean is as good as dry.
_NEARLY_DRY = 0.05
#: A series lists only its wet steps if it has so many absent steps, and so few zeros.
_MANY_ABSENT = 0.25
_FEW_ZEROS = 0.05
#: A series lists its dry steps if it has so many zeros. More than a few absent ones are then gaps.
_MANY_ZEROS = 0.5
_FEW_ABSENT = 0.01
#: Rain is doubted with few dry or absent steps, and refused with under this share of them.
_NEVER_DRY = 0.01


@dataclass(frozen=True)
class RainSteps:
    """The wet steps of a gauge, and when it was observed."""

    #: The length of a step, in minutes.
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
        if end - start >= _FEWEST_ROWS
    }
    steps = list(by_year.values()) or [int(np.gcd.reduce(seconds))]
    if min(steps) < _SECONDS_IN_A_MINUTE:
        if np.median(seconds) % _SECONDS_IN_A_MINUTE == 0:
            refuse_summer_time(times)
        raise DataError(
            "the times follow no fixed step of a minute or more; if they are the tips of a bucket, "
            f"give the depth of one with {option('tip')}"
        )
    first_step = steps[0] / _SECONDS_IN_A_MINUTE
    if lists_dry_steps:
        _refuse_extra_reports(times, min(steps) / _SECONDS_IN_A_MINUTE)
    for year, step in by_year.items():
        if step != steps[0]:
            raise DataError(
                f"the step changes in {year}, from {in_words(first_step)} to "
                f"{in_words(step / _SECONDS_IN_A_MINUTE)}; add the rain up to one step, or choose "
                "a span of years"
            )
    return first_step


def _refuse_negative(times: Times, values: Array) -> None:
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
    if not wet_only and absent > _MANY_ABSENT and zeros < _FEW_ZEROS:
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


def steps_from_series(
    times: Times, values: Array, wet_only: bool, calendar: str | None
) -> RainSteps:
    """Return the steps of a series of depths, in which NaN is a step that was not observed."""
    times = times.astype("M8[s]", copy=False)
    present = ~np.isnan(values)
    if np.count_nonzero(present) < 2:
        raise DataError("the record has no values")
    usual_step = np.median(np.diff(times[:_FIRST_ROWS])) / np.timedelta64(1, "m")
    if usual_step >= _SHORTEST_MONTH:
        raise DataError("the values are a month apart or more, and IDF curves need a day or less")
    if usual_step >= DAY:
        # The hour at which a daily gauge is read may change.
        times = times.astype("M8[D]").astype("M8[s]")
    lists_dry_steps = not wet_only and float(np.mean(values == 0)) > _MANY_ZEROS
    step = _common_step(times, lists_dry_steps)
    if step > DAY:
        raise DataError(f"the values are {in_words(step)} apart, and IDF curves need a day or less")
    known = values if present.all() else values[present]
    _refuse_negative(times, values)
    review = review_rain(times, values, is_known_rain=True, absent_are_dry=wet_only)
    gaps = len(values) - len(known)
    axis = StepAxis(times, round(_SECONDS_IN_A_MINUTE * step), calendar)
    expected = float(np.ptp(axis.to_steps(times[[0, -1]]))) + 1 - gaps
    doubts = [*review.doubts, *_doubts_on_dry_steps(known, expected, wet_only)]
    wet = np.flatnonzero(values > 0)
    listed = times
    if wet_only:
        listed = times[~present]
    elif gaps:
        listed = times[present]
    return RainSteps(
        step=step,
        wet_times=times[wet],
        wet_depths=values[wet],
        first=times[0],
        last=times[-1],
        listed=listed,
        absent_are_dry=wet_only,
        doubts=doubts,
        axis=axis,
    )


def steps_from_tips(
    times: Times, counts: Array, tip: float, step: float, calendar: str | None
) -> RainSteps:
    """Return the tips added up in steps. A count that is NaN marks its step as not observed."""
    if not len(times) or np.isnan(counts).all():
        raise DataError("the record has no tips")
    _refuse_negative(times, counts)
    review = review_rain(times, counts, is_known_rain=True, absent_are_dry=True)
    if (np.nan_to_num(counts) % 1).any() and tip != 1:
        raise DataError(
            f"with {named('tip')} the values count tips, but these are not whole numbers; if they "
            f"are depths already, give {option('tip', 1)}"
        )
    seconds = whole_seconds_in(step, "step")
    step_of_each_row = times.astype("M8[s]").astype(np.int64) // seconds
    step_numbers, places = np.unique(step_of_each_row, return_inverse=True)
    starts = (step_numbers * seconds).astype("M8[s]")
    depths: Array = np.asarray(tip * np.bincount(places, counts))
    wet = depths > 0
    return RainSteps(
        step=step,
        wet_times=starts[wet],
        wet_depths=depths[wet],
        first=starts[0],
        last=starts[-1],
        listed=starts[np.isnan(depths)],
        absent_are_dry=True,
        doubts=review.doubts,
        axis=StepAxis(starts, seconds, calendar),
    )
