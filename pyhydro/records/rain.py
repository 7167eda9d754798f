"""The checks of rain, which hold whichever analysis takes it.

A series does not say that it is rain, and runoff or a level may share its unit. So each check asks
for the marks of rain too, unless the caller knows what the values are.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask, Times
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, reworded
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.missing import fill_value_in, high_code_doubts, missing_advice
from pyhydro.records.coarser_steps import mixed_step_doubts
from pyhydro.records.durations import in_words
from pyhydro.records.time import ALL_MONTHS, DAY, WaterYears
from pyhydro.records.units import Measure, is_rain, measure_of, total_of, usual_measure

_RAIN_WORDS = re.compile(
    r"rain|pr[eé]cip|prcp|pluie|pluvi|lluvia|chuva|pioggia|regen|niederschlag|neerslag|opad|雨"
    r"|(?<![a-z])(?:rr|pr|tp|ppt)(?![a-z])",
    re.IGNORECASE,
)
_NOT_RAIN_WORDS = re.compile(
    r"(?:flows?|runoff|discharge|drain(?:age)?|d[eé]bits?|stage|levels?|snow(?:depth|pack|melt)?)"
    r"(?![a-z])|(?<![a-z])(?:q|swe)(?![a-z])",
    re.IGNORECASE,
)
#: Rain is dry in at least this share of its steps, in which a running total stands still.
SELDOM_DRY = 0.15
#: A river recedes for longer than it rises. Rain falls off at most so many times for each rise.
_MOST_FALLS_PER_RISE = 1.5
#: The mean spell of rain lasts at most so many days.
_LONGEST_SPELL = 20
#: A running total rises so many times for each fall, and so many times more.
_RISES_PER_FALL = 4
_SPARE_RISES = 30
#: Fewer rises will do where this share of the falls come at one time of the day or the month.
_RISES_PER_TIMED_RESET = 1.3
_TIMED_SHARE = 0.9
#: A reset takes a total under this share of itself. Other falls undo at most so much of its rise.
_AFTER_RESET = 0.5
_MOST_GRADUAL_LOSS = 0.25
#: A gathered total follows a gap of so many steps or more.
_SHORTEST_GAP = 2
#: One that follows no gap stands alone in a step of at most an hour, so many times the next value.
_LONGEST_LONE_STEP = np.timedelta64(1, "h")
_LONE_STEP_RATIO = 2.0
#: In a table, it has one depth over durations so many times apart, and so many times the next.
_GATHERED_SPAN = 12
_GATHERED_RATIO = 1.5
#: Where the usual year has at most so many wet days, a year may have none.
_ARID_WET_DAYS = 10
#: Where it has at least so many, a year with under these shares of its rain and days is suspect.
_HUMID_WET_DAYS = 20
_SUSPECT_RAIN = 0.25
_SUSPECT_WET_DAYS = 0.5
#: So many rows show the usual step.
_FIRST_ROWS = 1000


class RainReview(NamedTuple):
    """Whether a series is one of rain, and the doubts about its values."""

    is_rain: bool
    doubts: list[Doubt]


class _Changes(NamedTuple):
    """Where each value is above the one before it, and where below."""

    rises: Mask
    falls: Mask

    @property
    def counts(self) -> tuple[int, int]:
        """The numbers of rises and of falls."""
        return int(np.count_nonzero(self.rises)), int(np.count_nonzero(self.falls))


def moment_in_words(moment: np.datetime64) -> str:
    """Return a time such as "1996-03-02 14:05", or only its date at midnight."""
    return str(moment.astype("M8[m]")).replace("T", " ").removesuffix(" 00:00")


def _labelled_as_rain(unit: str | None, name: object, are_added: bool) -> bool | None:
    """Return whether a unit, a heading or the wish for totals says rain; None if nothing tells."""
    # In "Snow Hill rain" the last word tells.
    after = _NOT_RAIN_WORDS.split(str(name))
    if len(after) > 1 and not (_RAIN_WORDS.match(str(name)) or _RAIN_WORDS.search(after[-1])):
        return False
    if measure_of(unit) is not Measure.UNKNOWN:
        return is_rain(unit)
    return True if are_added or _RAIN_WORDS.search(str(name)) else None


def _resets_by_the_clock(times: Times, changes: _Changes) -> bool:
    """Return whether nearly all the falls, and few rises, come at one hour, weekday or date."""
    days = times[1:].astype("M8[D]")
    hours = (times[1:] - days) // np.timedelta64(1, "h")
    days_of_month = (days - days.astype("M8[M]")) // DAY
    days_of_week = days.view(np.int64) % 7
    for positions in (hours, days_of_month, days_of_week):
        # Summer time moves the hour of a reset, and a weekend its day.
        count = 1 if positions is days_of_week else 2
        commonest = np.argsort(np.bincount(positions[changes.falls], minlength=2))[-count:]
        at_reset = np.isin(positions, commonest)
        if at_reset[changes.falls].mean() >= _TIMED_SHARE > 2 * at_reset[changes.rises].mean():
            return True
    return False


def _keeps_rising(times: Times, changes: _Changes) -> bool:
    """Return whether the values seldom fall, or fall only when a clock would reset them."""
    rises, falls = changes.counts
    if rises > _SPARE_RISES + _RISES_PER_FALL * falls:
        return True
    rises_more = rises > _SPARE_RISES + _RISES_PER_TIMED_RESET * falls
    return rises_more and _resets_by_the_clock(times, changes)


def _rests_and_resets(values: Array, changes: _Changes) -> bool:
    """Return whether the values often stand still, and fall all at once, as no level does."""
    if 1 - sum(changes.counts) / len(values) < SELDOM_DRY:
        return False
    increments = np.diff(values)
    is_gradual = changes.falls & (values[1:] > _AFTER_RESET * values[:-1])
    gradual_loss = -increments[is_gradual].sum()
    return bool(gradual_loss < _MOST_GRADUAL_LOSS * increments[changes.rises].sum())


def _is_showery(times: Times, values: Array, changes: _Changes) -> bool:
    """Return whether the values are often zero, in between short spells that do not recede."""
    is_wet = values != 0
    wet_share = np.count_nonzero(is_wet) / len(values)
    rises, falls = changes.counts
    if wet_share > 1 - SELDOM_DRY or falls > _MOST_FALLS_PER_RISE * rises:
        return False
    spells = np.count_nonzero(is_wet[:-1] & ~is_wet[1:])
    wet_days = wet_share * ((times[-1] - times[0]) / DAY)
    return bool(wet_days <= _LONGEST_SPELL * spells)


def _running_total() -> str:
    """Return what to say of the readings of a cumulative gauge."""
    return (
        "the values seldom fall, or only at a reset, so the gauge seems to be cumulative; give the "
        "rain of each step, which is the difference of successive readings, and after a reset the "
        "reading itself"
    )


def _refuse_fill_value(times: Times, values: Array) -> None:
    """Raise an error for a fill value, beside which every sum would lose its digits."""
    if (fill := fill_value_in(values)) is not None:
        raise DataError(
            f"a depth of rain cannot be {fill:g}, as on {moment_in_words(times[values.argmax()])}; "
            f"it is a fill value, so {missing_advice(fill)}"
        )


def _gathered_in_series(times: Times, values: Array, absent_are_dry: bool) -> Iterator[Doubt]:
    """Yield a doubt if the largest value follows a gap, or stands alone far above the others."""
    (rows,) = np.nonzero(values == np.fmax.reduce(values))
    row = int(rows[0])
    if row < _SHORTEST_GAP or len(rows) > 1:
        return
    previous = row - 1
    if np.isnan(values[previous]):
        previous -= int(np.isnan(values[previous::-1]).argmin())
    if np.isnan(values[previous]):
        return
    intervals = np.sort(np.diff(times[:_FIRST_ROWS]))
    step = intervals[len(intervals) // 2]
    gap = row - previous - 1
    if not absent_are_dry:
        gap = round((times[row] - times[previous]) / step) - 1
    largest = f"the largest value, {figure(values[row])} on {moment_in_words(times[row])},"
    advice = "check it, and if it was gathered, mark it as missing"
    if gap >= _SHORTEST_GAP:
        text = f"{largest} follows {gap:,} missing steps, and may be their total; {advice}"
        yield Doubt(Code.GATHERED_TOTAL, text)
        return
    is_alone = np.nansum(values[row - 1 : row + 2]) == values[row]
    if step > _LONGEST_LONE_STEP or not is_alone:
        return
    before = np.fmax.reduce(values[:row])
    next_largest = np.fmax.reduce(values[row + 1 :], initial=before)
    if values[row] > _LONE_STEP_RATIO * next_largest > 0:
        text = (
            f"{largest} lies between dry steps and far above the next, {figure(next_largest)}, as "
            f"a total that was gathered over many steps does; {advice}"
        )
        yield Doubt(Code.GATHERED_TOTAL, text)


def review_rain(
    times: Times,
    values: Array,
    unit: str | None = None,
    name: object = None,
    *,
    are_added: bool = False,
    is_known_rain: bool = False,
    absent_are_dry: bool = False,
) -> RainReview:
    """Return whether a series is rain, and the doubts about its values. Refuse a running total.

    Parameters
    ----------
    times, values : arrays
        The series, in order. NaN is missing.
    unit, name
        The series' unit and its heading, which may say what it is.
    are_added : bool
        The caller takes totals of the values, as is done of rain.
    is_known_rain : bool
        The caller takes nothing but rain.
    absent_are_dry : bool
        A step without a row is dry, and not a gap.
    """
    not_rain = RainReview(False, [] if is_known_rain else high_code_doubts(values))
    if not is_known_rain and usual_measure(unit) in (Measure.FLOW, Measure.STAGE):
        return not_rain
    present = ~np.isnan(values)
    known_times, known = (times, values) if present.all() else (times[present], values[present])
    if len(known) < 2:
        return not_rain
    changes = _Changes(known[1:] > known[:-1], known[1:] < known[:-1])
    if _keeps_rising(known_times, changes) and (is_known_rain or _rests_and_resets(known, changes)):
        labelled = is_known_rain or _labelled_as_rain(unit, name, are_added)
        if labelled:
            raise DataError(_running_total())
        if labelled is None:
            doubt = Doubt(Code.RUNNING_TOTAL, f"if this is rain, {_running_total()}")
            return RainReview(False, [*not_rain.doubts, doubt])
    if not (is_known_rain or _labelled_as_rain(unit, name, are_added)):
        return not_rain
    of_steps = []
    if not (are_added or is_known_rain):
        of_steps = list(mixed_step_doubts(times, values, total_of(unit).per_day is not None))
    if not (is_known_rain or _is_showery(known_times, known, changes)):
        # A level in mm is never zero, and its step does not matter.
        is_often_dry = np.mean(known == 0) > SELDOM_DRY
        if_rain = [reworded(each, f"if this is rain, {each}") for each in of_steps if is_often_dry]
        return RainReview(False, [*not_rain.doubts, *if_rain])
    _refuse_fill_value(known_times, known)
    codes = high_code_doubts(known, of_rain=True)
    doubts = codes or list(_gathered_in_series(times, values, absent_are_dry))
    return RainReview(True, [*doubts, *of_steps])


def gathered_in_table(minutes: Array, years: Integers, depths: Array) -> Iterator[Doubt]:
    """Yield a doubt for the years whose maxima, by year and duration, look like one reading."""
    shortest = np.nan_to_num(depths[:, 0])
    has_long_twin = (depths == depths[:, :1]) & (minutes >= _GATHERED_SPAN * minutes[0])
    is_flat = has_long_twin.any(axis=1)
    next_largest = shortest[~is_flat].max(initial=0.0)
    gathered = np.flatnonzero(is_flat & (shortest > _GATHERED_RATIO * next_largest))
    if not len(gathered) or not next_largest:
        return
    each = (
        f"{years[row]} ({figure(shortest[row])} up to {in_words(minutes[has_long_twin[row]][-1])})"
        for row in gathered
    )
    text = (
        f"the depth over {in_words(minutes[0])} is far above the next, {figure(next_largest)}, and "
        f"does not grow with duration in {listed(each)}, as a total that was gathered over many "
        "steps does not; check it, and if it was gathered, mark the short durations as missing"
    )
    yield Doubt(Code.GATHERED_TOTAL, text)


class AnnualRain(NamedTuple):
    """The rain of each year's season, and the number of days on which it fell."""

    years: Integers
    totals: Array
    wet_days: Integers

    @classmethod
    def of(cls, times: Times, depths: Array, years: WaterYears) -> AnnualRain:
        """Return the rain by year, from depths in order of time."""
        is_wet = depths > 0
        if years.season != ALL_MONTHS:
            is_wet &= years.in_season(times)
        wet = np.flatnonzero(is_wet)
        edges = years.edges(times[wet])
        days = times[wet].astype("M8[D]").view(np.int64)
        starts_day = np.diff(days, prepend=days[:1] - 1) > 0
        rain_so_far = np.append(0.0, np.cumsum(depths[wet]))
        days_so_far = np.append(0, np.cumsum(starts_day))
        return cls(years.labels, np.diff(rain_so_far[edges]), np.diff(days_so_far[edges]))

    def is_arid(self, complete: Mask) -> bool:
        """Return whether rain is so rare in the complete years that one may well have none."""
        wet_days = self.wet_days[complete & (self.totals > 0)]
        return bool(len(wet_days) and np.median(wet_days) <= _ARID_WET_DAYS)

    def doubts(self, kept: Mask) -> Iterator[Doubt]:
        """Yield a doubt for kept years so dry that a gap may have been written as zeros."""
        rained = kept & (self.totals > 0)
        if not rained.any() or (usual_days := np.median(self.wet_days[rained])) < _HUMID_WET_DAYS:
            return
        has_little_rain = self.totals < _SUSPECT_RAIN * np.median(self.totals[rained])
        has_few_days = self.wet_days < _SUSPECT_WET_DAYS * usual_days
        if len(suspect := self.years[kept & has_little_rain & has_few_days]):
            text = (
                f"{listed(suspect)} had under {_SUSPECT_RAIN:.0%} of the usual year's rain, so a "
                "gap may have been taken for dry weather; mark it as missing"
            )
            yield Doubt(Code.ABSENT_DAYS, text)
