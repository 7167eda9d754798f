"""The durations of a table's headings, where some are numbers without a unit of time.

Such a number counts minutes. Only the whole table shows whether that can be right: 5, 15 and 60 are
minutes, and 1, 6 and 24 are not. A letter before it settles nothing alone, since the h of h15 is
often a height, and the D of D60 a duration.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Mask
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import option
from pyhydro.records.durations import (
    DAY,
    HOUR,
    duration_label,
    durations_of,
    in_words,
    lacks_unit_of_time,
)

_HOURS_IN_A_DAY = DAY // HOUR
#: The minutes in the unit that a letter before the number may stand for.
_PREFIX_UNITS = {"h": HOUR, "d": DAY, "j": DAY}
#: Tables of minutes mostly have multiples of the first number, and reach at least the second.
_ROUND_MINUTES = 5
_QUARTER_HOUR = 15


class HeadingDurations(NamedTuple):
    """The minutes that each heading names, and what was assumed to find them."""

    minutes: Array
    notes: list[str]
    doubts: list[Doubt]


def headings_advice() -> str:
    """Return the advice on how to state the durations of a table."""
    return (
        "write each duration with its unit, as in 15min, 6h or 2d, or give a file its headings "
        f"with {option('names')}"
    )


def _include_a_day_in_hours(numbers: Array) -> bool:
    """Return whether 24 is among numbers that do not go on as the minutes of a 6-minute gauge."""
    return _HOURS_IN_A_DAY in numbers and (numbers.max() < 2 * HOUR or HOUR not in numbers)


def _may_not_be_minutes(numbers: Array) -> bool:
    """Return whether some numbers would be as usual for hours or for days as for minutes."""
    are_round = not (numbers % _ROUND_MINUTES).any()
    return _include_a_day_in_hours(numbers) or (numbers.max() < 2 * HOUR and not are_round)


def _are_unlike_minutes(numbers: Array) -> bool:
    """Return whether tables of minutes hardly ever have these numbers."""
    longest = numbers.max()
    ends_as_minutes_do = longest >= _QUARTER_HOUR and longest % _ROUND_MINUTES == 0
    if _include_a_day_in_hours(numbers):
        return True
    return _may_not_be_minutes(numbers) and not ends_as_minutes_do


def _is_ordered(minutes: Array) -> bool:
    """Return whether durations rise from the first to the last, or fall."""
    changes = np.diff(minutes)
    return bool((changes > 0).all() or (changes < 0).all())


def _prefix_is_unit(size: int, numbers: Array) -> bool:
    """Return whether the numbers after one letter count the unit of `size` minutes."""
    # D1 to D24 are durations in hours, more likely than days.
    ends_as_hours_do = np.isin([_HOURS_IN_A_DAY // 2, _HOURS_IN_A_DAY], numbers).any()
    if size == DAY and ends_as_hours_do:
        return False
    return _are_unlike_minutes(numbers) and _is_ordered(numbers)


def _order_shows_minutes(minutes: Array, is_bare: Mask) -> bool:
    """Return whether the columns are in order only if the bare numbers among them are minutes."""
    as_hours = np.where(is_bare, HOUR * minutes, minutes)
    return _is_ordered(minutes) and not _is_ordered(as_hours)


def _prefix(heading: Any) -> str:
    """Return the letters before a heading's number, in lower case."""
    label = duration_label(str(heading))
    return "" if label is None else label.prefix


def _doubts_on_minutes(headings: list[Any], numbers: Array) -> list[Doubt]:
    """Return a doubt if some bare numbers may not be minutes, and refuse those that are not."""
    shown = listed(map(repr, headings), 6)
    # A number that is no text was given in Python, where every duration is in minutes.
    are_text = all(isinstance(heading, str) for heading in headings)
    if _include_a_day_in_hours(numbers) or (are_text and _are_unlike_minutes(numbers)):
        raise DataError(
            f"the durations {shown} look like hours or days, but bare numbers are minutes; "
            f"{headings_advice()}"
        )
    has_letter = any(_prefix(heading) in _PREFIX_UNITS for heading in headings)
    if not (_may_not_be_minutes(numbers) or (has_letter and numbers.max() < HOUR)):
        return []
    text = (
        f"the durations {shown} were taken as minutes, but may be hours or days; "
        f"{headings_advice()}"
    )
    return [Doubt(Code.UNKNOWN_UNIT, text)]


def heading_durations(headings: list[Any]) -> HeadingDurations:
    """Return the duration of each heading, and refuse a table that has one twice."""
    labels = np.array(headings, object)
    minutes = durations_of(labels, "durations").copy()
    is_bare = np.array([lacks_unit_of_time(heading) for heading in headings])
    prefixes = np.array([_prefix(heading) for heading in headings])
    notes = []
    for prefix, size in _PREFIX_UNITS.items():
        group = is_bare & (prefixes == prefix)
        if group.any() and _prefix_is_unit(size, minutes[group]):
            minutes[group] *= size
            is_bare &= ~group
            taken_as = listed(map(in_words, minutes[group]))
            notes.append(f"The headings {listed(labels[group])} were taken as {taken_as}.")
    doubts = []
    if is_bare.any() and not _order_shows_minutes(minutes, is_bare):
        doubts = _doubts_on_minutes(labels[is_bare].tolist(), minutes[is_bare])
    distinct, counts = np.unique(minutes, return_counts=True)
    if (counts > 1).any():
        twice = labels[minutes == distinct[counts.argmax()]]
        raise DataError(
            f"the table has one duration twice, as {listed(map(repr, twice), 3)}; "
            f"{headings_advice()}"
        )
    return HeadingDurations(minutes, notes, doubts)
