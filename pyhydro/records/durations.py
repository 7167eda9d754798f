"""Durations, which are counted in minutes."""

import re
from functools import lru_cache
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, floats
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named

HOUR = 60
DAY = 1440
_LONGEST = 366 * DAY
#: Durations that differ by less than this share are equal but for rounding.
_ROUNDING = 1e-9
#: A duration may lie so far from a whole number of steps.
_SLACK_IN_STEPS = 1e-6
_UNITS = {"m|mn|mins?|minutes?": 1, "h|hrs?|hours?|heures?|std": HOUR, "d|j|days?|jours?": DAY}
_WRITTEN = re.compile(
    r"(?:[^\W\d]{1,12}[ _]?)?(?P<count>\d+(?:\.\d+)?)[ _-]?(?P<unit>[a-z]*)"
    r"(?:[ _]?[(\[](?P<brackets>.*)| mm|_mm)?"
)
#: A word that opens the brackets after a number, as in "6 (h)" or "6 [in hours; mm]".
_FIRST_WORD = re.compile(r"\s*(?:(?:en|in) )?([a-z]+)\.?\s*(?:[)\],;]|$)")


def minutes_in_unit(name: str) -> int | None:
    """Return the minutes in a unit of time such as "h" or "days", or None for any other word."""
    sizes = (size for names, size in _UNITS.items() if re.fullmatch(names, name.lower()))
    return next(sizes, None)


def _stated_unit(written: re.Match[str]) -> str | None:
    """Return the unit that follows a duration's number, in brackets or not, or else None."""
    if written["unit"]:
        return written["unit"]
    word = _FIRST_WORD.match(written["brackets"] or "")
    return word[1] if word and minutes_in_unit(word[1]) else None


def lacks_unit_of_time(label: Any) -> bool:
    """Return whether a label is a number with no unit of time, such as 24 or "24 (mm)"."""
    text = str(label).strip().lower()
    written = _WRITTEN.fullmatch(text)
    return written is not None and text[0].isdecimal() and _stated_unit(written) is None


@lru_cache(maxsize=256)
def _minutes_in_text(text: str) -> float | None:
    """Return the minutes that a text names, or None. A bare number is minutes."""
    if not (written := _WRITTEN.fullmatch(text.strip().lower())):
        return None
    size = minutes_in_unit(_stated_unit(written) or "min")
    return None if size is None else size * float(written["count"])


def minutes_in(label: Any) -> float | None:
    """Return the minutes in a label such as 90, "15min", "6 h" or a timedelta, or else None."""
    if hasattr(label, "total_seconds"):
        return float(label.total_seconds() / 60)
    if isinstance(label, np.timedelta64):
        return float(label / np.timedelta64(1, "m"))
    return _minutes_in_text(str(label))


def are_durations(labels: Any) -> bool:
    """Return whether there are labels, and each is a duration."""
    return len(labels) > 0 and all(minutes_in(label) is not None for label in labels)


def durations_of(given: Any, name: str) -> Array:
    """Return the minutes in the durations of the argument `name`, in the shape that they have."""
    labels = np.asarray(given)
    if labels.dtype.kind in "OUm":
        parsed = [minutes_in(label) for label in labels.flat]
        if None in parsed:
            raise DataError(
                f"{named(name)} takes minutes, or a duration such as 15min, 6h or 2d; not "
                f"{str(labels.flat[parsed.index(None)])!r:.40}"
            )
        labels = np.reshape(np.array(parsed), labels.shape)
    minutes = floats(labels, named(name))
    if (wrong := ~((minutes > 0) & (minutes <= _LONGEST))).any():
        raise DataError(
            f"{named(name)} must be above zero and at most a year, not {minutes[wrong][0]:g} "
            "minutes"
        )
    return minutes


def duration_of(given: Any, name: str) -> float:
    """Return the minutes in the argument `name`, which must be one duration."""
    if (minutes := durations_of(given, name)).ndim:
        raise DataError(f"{named(name)} takes one duration")
    return float(minutes)


def in_words(minutes: float, joint: str = " ") -> str:
    """Return a duration as text, such as "15 min", "6 h" or "2 d"."""
    if minutes > DAY and minutes % DAY == 0:
        return f"{minutes / DAY:g}{joint}d"
    return f"{minutes / HOUR:g}{joint}h" if minutes % HOUR == 0 else f"{minutes:g}{joint}min"


def steps_in(minutes: float, step: float) -> int:
    """Return the number of steps in a duration, and refuse one that is not whole."""
    count = round(minutes / step)
    if minutes < step * (1 - _ROUNDING):
        raise DataError(
            f"values at steps of {in_words(step)} say nothing of {in_words(minutes)}; that needs "
            "a gauge with a finer step"
        )
    if abs(count * step - minutes) > _SLACK_IN_STEPS * step:
        raise DataError(f"{in_words(minutes)} is not a whole number of steps of {in_words(step)}")
    return count
