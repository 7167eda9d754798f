"""Spells in which a gauge's amounts, such as mm of rain, are further apart than its usual step.

Each such reading may be all the rain since the last, as when an hourly gauge came before one of
five minutes. Or the readings between them may be missing. Either way it is no reading of one step.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask, Times
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import listed
from pyhydro.base.wording import either, option
from pyhydro.records.durations import in_words
from pyhydro.records.time import year_of

_MINUTE = 60
_DAY = 86400
#: So many equal intervals in a row are no chance, even where half the readings are missing.
_FEWEST_INTERVALS = 12
#: A logger may slow down in dry weather. So many equal intervals without rain show that it did.
_FEWEST_DRY_INTERVALS = 3
#: A station has a step of its own if under this share of its intervals are shorter.
_FEW_SHORTER = 0.01
#: Spells with under this share of the other readings' rain per hour may lack some of their own.
_TOO_LITTLE_RAIN = 0.7
#: So many wet rows in a row do not lie on every other step by chance.
_WET_RUN = 40
#: Rows may lie on one of these grids but for such a share of it, if it has so many steps.
_USUAL_MINUTES = (5, 10, 15, 30, 60, 180, 360, 720, 1440)
_CLOCK_ERROR = 0.03
_FEWEST_STEPS = 5


class _Spells(NamedTuple):
    """Runs of readings at equal intervals."""

    #: The rows of each spell's first reading and of its last.
    first: Integers
    last: Integers
    #: The interval in seconds, and how often it comes.
    interval: Integers
    length: Integers
    #: The sum of the readings between those two, either of which may belong to a neighbour.
    amount: Array

    def where(self, kept: Mask) -> _Spells:
        """Return the spells that are marked."""
        return _Spells._make(column[kept] for column in self)

    def without_ends(self) -> _Spells:
        """Return the spells less their first and last rows, which may be of another year."""
        return self._replace(first=self.first + 1, last=self.last - 1)

    def on_rows(self, values: Integers, size: int) -> Integers:
        """Return each spell's value on its rows, and zero on the other rows of a series."""
        result = np.zeros(size, dtype=np.int64)
        for first, last, value in zip(self.first, self.last, values, strict=True):
            result[first : last + 1] = value
        return result


def may_have_coarser_spell(times: Times, values: Array, step: int | None = None) -> bool:
    """Return whether several intervals in a row are over so many seconds, or over the shortest."""
    missing = np.isnan(values)
    intervals = np.diff(times[~missing] if missing.any() else times)
    if not len(intervals):
        return False
    longer = np.flatnonzero(intervals > (np.timedelta64(step, "s") if step else intervals.min()))
    reach = _FEWEST_DRY_INTERVALS - 1
    return bool((longer[reach:] - longer[:-reach] == reach).any())


def _even_spells(times: Times, values: Array) -> _Spells:
    """Return the spells in which one station's readings come at equal intervals of up to a day."""
    rows = np.flatnonzero(~np.isnan(values))
    seconds: Integers = times[rows].astype("M8[s]", copy=False).view(np.int64)
    intervals: Integers = np.diff(seconds)
    if (intervals % _MINUTE).any() and np.median(intervals) > _MINUTE:
        # A logger's clock may be a few seconds out.
        intervals = (intervals + _MINUTE // 2) // _MINUTE * _MINUTE
    starts = np.flatnonzero(np.diff(intervals, prepend=-1))
    lengths = np.diff(starts, append=len(intervals))
    ends = starts + lengths
    sum_so_far = np.cumsum(np.abs(values[rows]))
    sums = sum_so_far[ends - 1] - sum_so_far[starts]
    spells = _Spells(rows[starts], rows[ends], intervals[starts], lengths, sums)
    return spells.where((lengths >= _FEWEST_DRY_INTERVALS) & (spells.interval <= _DAY))


class CoarserReadings(NamedTuple):
    """What the spells at a coarser step make of each row of one station."""

    #: The seconds that the row's reading covers, which are zero if it has none or cannot be used.
    covered: Integers
    #: The interval of a spell that is in doubt, in seconds, and zero on any other row.
    doubted: Integers


def coarser_readings(
    times: Times, values: Array, step: int, window: int, slides: bool
) -> CoarserReadings:
    """Return how far one station's amounts serve for totals over a window.

    A spell serves if no empty value lies between its readings, and the window is a whole number of
    its intervals. The `step` and the `window` are in seconds. A window that `slides` by the step
    is only tried at the coarser one, so its totals are then in doubt too.
    """
    present = ~np.isnan(values)
    every = _even_spells(times, values)
    spells = every.where(every.interval > step)
    is_padded = spells.last - spells.first > spells.length
    is_dry = (spells.amount == 0) & ~is_padded
    is_long = spells.length >= _FEWEST_INTERVALS
    # A station in a table has empty rows wherever another's step is finer.
    by_interval = np.bincount(every.interval, every.length, _DAY + 1)
    shorter = np.cumsum(by_interval)[spells.interval - 1]
    is_own_step = shorter < _FEW_SHORTER * np.count_nonzero(present)
    fits_window = window % spells.interval == 0
    serves = is_dry | (is_long & fits_window & (is_own_step | ~is_padded))
    in_doubt = is_long & ~is_dry & (slides | is_padded | ~serves)
    if (clear := is_long & ~in_doubt).any():
        in_doubt |= clear & _has_too_little_rain(spells.where(clear), values, step)

    served = spells.where(serves)
    covered = np.maximum(served.on_rows(served.interval, len(times)), step) * present
    lost = spells.where(is_long & ~serves)
    covered[lost.on_rows(lost.interval, len(times)) > 0] = 0
    doubted = spells.where(in_doubt & (spells.amount > 0)).without_ends()
    return CoarserReadings(covered, doubted.on_rows(doubted.interval, len(times)) * present)


def _has_too_little_rain(spells: _Spells, values: Array, step: int) -> bool:
    """Return whether some spells have far less rain in an hour than the other readings have."""
    in_spells = spells.on_rows(spells.interval, len(values)) > 0
    others = values[~in_spells & ~np.isnan(values)]
    if not len(others) or not spells.amount.any():
        return False
    rate = spells.amount.sum() / (spells.interval @ spells.length)
    return bool(rate < _TOO_LITTLE_RAIN * others.mean() / step)


def coarser_step(which: str, minutes: float | None, window: str, are_gaps: bool | None) -> Doubt:
    """Return the doubt about the coarser readings of some years, such as those "of 1990 and 1991".

    They lie so many `minutes` apart, and either `are_gaps` or were used. For many stations,
    neither is known.
    """
    apart = "further apart" if minutes is None else f"{in_words(minutes)} apart, which is further"
    cause = f"the readings {which} are {apart} than the record's usual step"
    if are_gaps is None:
        text = (
            f"{cause}; they count as gaps, unless they can be added up to {window} totals, which "
            "may then be too low; add the rain up to one step"
        )
    elif are_gaps:
        text = (
            f"{cause}. They give no {window} totals that can be compared with the others, and "
            "count as gaps; to use them, add all the rain up to that step if each is all that "
            "fell since the last, and otherwise fill the gaps between them"
        )
    else:
        text = (
            f"{cause}. Each was taken as all that fell since the last, so their {window} totals "
            "are a little low, and far too low if readings between them are missing; if so, mark "
            "them as missing, and otherwise add all the rain up to that step"
        )
    return Doubt(Code.COARSER_STEP, text)


def mixed_step_doubts(times: Times, depths: Array, are_rates: bool) -> Iterator[Doubt]:
    """Yield a doubt if depths or rates of rain that are compared as they stand differ in step."""
    if not may_have_coarser_spell(times, depths):
        return
    spells = _even_spells(times, depths)
    spells = spells.where((spells.length >= _FEWEST_INTERVALS) & (spells.amount > 0))
    if len(np.unique(spells.interval)) < 2:
        return
    finest = spells.interval.min()
    coarse = spells.where(spells.interval > finest).without_ends()
    years = np.unique(year_of(times[coarse.on_rows(coarse.interval, len(times)) > 0]))
    window = in_words(coarse.interval.max() / _MINUTE, "")
    totals = f"{option('window', window)} and {option('total', True)}"
    cause = (
        f"the readings of {listed(years)} are up to {in_words(coarse.interval.max() / _MINUTE)} "
        f"apart, and others {in_words(finest / _MINUTE)}"
    )
    if are_rates:
        text = (
            f"{cause}, so their rates are smoother, and the levels are too low for the finer step; "
            "average the rates over one step, or leave those years out"
        )
        yield Doubt(Code.COARSER_STEP, text)
        return
    text = (
        f"{cause}, so they hold more rain each, and the levels are too high for the finer step; "
        f"add the rain up to one step, or {either('take annual maxima with', 'give')} {totals}"
    )
    yield Doubt(Code.COARSER_STEP, text, Remedy("window", window))


def coarser_wet_rows(wet_times: Times, step: int) -> Iterator[Doubt]:
    """Yield a doubt if, for days on end, all the wet rows lie on a grid coarser than the step.

    It is for a series that lists only its wet steps, whose `step` is in seconds.
    """
    seconds: Integers = wet_times.astype("M8[s]", copy=False).view(np.int64)
    runs = (len(seconds) - 1) // _WET_RUN
    intervals = np.diff(seconds[: runs * _WET_RUN + 1]).reshape(runs, _WET_RUN)
    grids = np.gcd.reduce(intervals, axis=1)
    for grid in (_MINUTE * minutes for minutes in _USUAL_MINUTES):
        # A clock that is a little out may move a row by one step.
        slack = max(step, _CLOCK_ERROR * grid)
        if grid >= _FEWEST_STEPS * step:
            errors = np.abs(intervals - grid * np.maximum(np.round(intervals / grid), 1))
            grids = np.where((errors <= slack).all(axis=1), np.maximum(grids, grid), grids)
    is_coarser = (grids > step) & (intervals.sum(axis=1) > _DAY)
    if not is_coarser.any():
        return
    years = np.unique(year_of(wet_times[_WET_RUN // 2 :: _WET_RUN][:runs][is_coarser]))
    remedy = Remedy("step", in_words(int(np.lcm.reduce(grids[is_coarser])) / _MINUTE, ""))
    text = (
        f"in {listed(years)} the wet rows lie for a time on steps of up to "
        f"{in_words(grids.max() / _MINUTE)}, and each is taken as the rain of "
        f"{in_words(step / _MINUTE)}, so the short durations are too deep; add the rain up to "
        f"one step, which for tips {remedy} does, or mark those times as missing"
    )
    yield Doubt(Code.COARSER_STEP, text)
