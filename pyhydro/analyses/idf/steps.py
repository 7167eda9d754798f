"""A rain gauge's series as steps of one length, of which only the wet ones are kept."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Integers, Times
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure
from pyhydro.base.missing import code_doubts
from pyhydro.base.wording import named, option
from pyhydro.records.durations import DAY, in_words
from pyhydro.records.time import refuse_summer_time
from pyhydro.records.windows import StepAxis, StepSeries, gap_edges

#: A year with fewer rows says too little of its step.
_FEWEST_ROWS = 30
#: A step with less than this share of the mean is as good as dry.
_NEARLY_DRY = 0.05


@dataclass
class RainSteps:
    #: In minutes.
    step: float
    wet_times: Times
    wet_depths: Array
    first: np.datetime64
    last: np.datetime64
    #: The steps that were observed; or, where absent ones are dry, those that were not.
    listed: Times
    absent_are_dry: bool
    doubts: list[Doubt]
    #: Numbers the steps in the record's own calendar.
    axis: StepAxis

    def observed(self, edges: Times) -> Array:
        """How many steps were observed between each edge and the next."""
        counts = np.diff(np.searchsorted(self.listed, edges))
        if not self.absent_are_dry:
            return np.asarray(counts, float)
        start, last = self.axis.elapsed_seconds(np.array([self.first, self.last]))
        seconds = np.clip(self.axis.elapsed_seconds(edges), start, last + self.axis.step)
        return np.asarray(np.diff(seconds) / self.axis.step - counts)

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


def _common_step(times: Times) -> float:
    """In minutes. Every year must have the same."""
    clock: Integers = times.view(np.int64)
    seconds: Integers = np.diff(clock)
    if not seconds.all():
        raise DataError(
            f"the time {times[seconds.argmin()]} occurs twice; if these are the tips of a bucket, "
            f"give {option('tip')}"
        )
    years = np.arange(times[0].astype("M8[Y]"), times[-1].astype("M8[Y]") + 1)
    starts = np.searchsorted(times, years.astype(times.dtype))
    ends = np.append(starts[1:], len(times)) - 1
    by_year = {
        str(year): int(np.gcd.reduce(seconds[start:end]))
        for year, start, end in zip(years, starts, ends, strict=True)
        if end - start >= _FEWEST_ROWS
    }
    steps = list(by_year.values()) or [int(np.gcd.reduce(seconds))]
    if min(steps) < 60:
        if np.median(seconds) % 60 == 0:
            refuse_summer_time(times)
        raise DataError(
            "the times follow no fixed step of a minute or more; if they are the tips of a bucket, "
            f"give the depth of one with {option('tip')}"
        )
    for year, step in by_year.items():
        if step != steps[0]:
            raise DataError(
                f"the step changes in {year}, from {in_words(steps[0] / 60)} to "
                f"{in_words(step / 60)}; add the rain up to one step, or choose a span of years"
            )
    return steps[0] / 60


def _refuse_other_than_rain(values: Array) -> None:
    if (lowest := values.min()) < 0:
        code = "".join(f"; {doubt}" for doubt in code_doubts(values))
        raise DataError(f"a depth of rain cannot be {figure(lowest)}{code}")
    rises = np.count_nonzero(values[1:] > values[:-1])
    falls = np.count_nonzero(values[1:] < values[:-1])
    if rises > 30 + 4 * falls:
        raise DataError(
            "the values seldom fall, so the gauge seems to be cumulative; give the rain of each "
            "step, which is the difference of successive readings"
        )


def _doubts_on_dry_steps(values: Array, expected: float, wet_only: bool) -> Iterator[Doubt]:
    dry = np.count_nonzero(values <= _NEARLY_DRY * values.mean()) / len(values)
    zeros = np.count_nonzero(values == 0) / len(values)
    absent = 1 - len(values) / expected
    if not wet_only and absent > 0.25 and zeros < 0.05:
        raise DataError(
            f"{absent:.0%} of the steps are absent, and hardly any is dry; if the series lists "
            f"only its wet steps, say so with {option('wet_only', True)}"
        )
    if wet_only and zeros > 0.5 and absent > 0.01:
        text = (
            f"the series lists its dry steps, so the {absent:.0%} that are absent may be gaps, and "
            f"not dry as {named('wet_only')} says"
        )
        yield Doubt(Code.ABSENT_DAYS, text, Remedy("wet_only", False))
    if dry < 0.15 and absent < 0.15:
        text = (
            f"only {dry:.0%} of the steps are dry, so these values look like a flow or a level, "
            "and not rain"
        )
        if dry < 0.01:
            raise DataError(text)
        yield Doubt(Code.NOT_RAIN, text)


def steps_from_series(times: Any, values: Array, wet_only: bool, calendar: str | None) -> RainSteps:
    """Return the steps of a series of depths, in which NaN is a step that was not observed."""
    times = times.astype("M8[s]", copy=False)
    present = ~np.isnan(values)
    if np.count_nonzero(present) < 2:
        raise DataError("the record has no values")
    usual = np.median(np.diff(times[:1000])) / np.timedelta64(1, "m")
    if usual >= 28 * DAY:
        raise DataError("the values are a month apart or more, and IDF curves need a day or less")
    if usual >= DAY:
        # The hour at which a daily gauge is read may change.
        times = times.astype("M8[D]").astype("M8[s]")
    step = _common_step(times)
    if step > DAY:
        raise DataError(f"the values are {in_words(step)} apart, and IDF curves need a day or less")
    known = values if present.all() else values[present]
    _refuse_other_than_rain(known)
    gaps = len(values) - len(known)
    axis = StepAxis(times, round(60 * step), calendar)
    expected = float(np.ptp(axis.to_steps(times[[0, -1]]))) + 1 - gaps
    doubts = list(_doubts_on_dry_steps(known, expected, wet_only))
    wet = np.flatnonzero(values > 0)
    listed = times[~present] if wet_only else times[present] if gaps else times
    return RainSteps(
        step, times[wet], values[wet], times[0], times[-1], listed, wet_only, doubts, axis
    )


def steps_from_tips(
    times: Any, counts: Array, tip: float, step: float, calendar: str | None
) -> RainSteps:
    """Return the tips added up in steps. A count that is NaN marks its step as not observed."""
    if not len(times) or np.isnan(counts).all():
        raise DataError("the record has no tips")
    _refuse_other_than_rain(counts[~np.isnan(counts)])
    if (np.nan_to_num(counts) % 1).any() and tip != 1:
        raise DataError(
            f"with {named('tip')} the values count tips, but these are not whole numbers; if they "
            f"are depths already, give {option('tip', 1)}"
        )
    seconds = round(60 * step)
    slots, each = np.unique(times.astype("M8[s]").astype(np.int64) // seconds, return_inverse=True)
    starts = (slots * seconds).astype("M8[s]")
    depths: Array = np.asarray(tip * np.bincount(each, counts))
    wet = depths > 0
    gaps = starts[np.isnan(depths)]
    axis = StepAxis(starts, seconds, calendar)
    return RainSteps(step, starts[wet], depths[wet], starts[0], starts[-1], gaps, True, [], axis)
