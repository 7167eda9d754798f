"""Durations, which are counted in minutes."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, floats
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named

HOUR = 60
DAY = 1440
_SECONDS_IN_A_MINUTE = 60
_LONGEST = 366 * DAY
#: Durations that differ by less than this share are equal but for rounding.
_ROUNDING = 1e-9
#: A duration may lie so far from a whole number of steps.
_SLACK_IN_STEPS = 1e-6
#: The names of each unit of time, in lower case, with its minutes.
_UNITS = {
    "m|mns?|mins?|minut(?:e[ns]?|os?|i|y|er|en)?|menit|dk|dakika|мин(?:ут)?"
    "|分[間钟鐘]?|분|['′’]": 1,
    "hs?|hrs?|hours?|heures?|std|stunden?|horas?|or[ae]|uur|uren|timm(?:e|ar)|timer|godz|hod|jam"
    "|saat|ч|час(?:а|ов)?|時間|小[时時]|시간": HOUR,
    "d|j|days?|jours?|tage?|d[ií]as?|giorn[oi]|gg|dag(?:en|ar|er)?|dygn|dni|hari|gün|сут(?:ок)?"
    "|日間?|天|일": DAY,
}
_WRITTEN = re.compile(
    r"(?:(?P<prefix>[^\W\d]{1,12})[ _]?)?"
    r"(?:(?P<clock>\d{1,4}(?::[0-5]\d){1,2})"
    r"|(?P<hours>\d{1,4}) ?h ?(?P<minutes>[0-5]\d)(?: ?(?:min|mn|m|'))?"
    r"|(?P<count>\d+(?:[.,/]\d+)?)[ _-]?(?:(?P<unit>[^\W\d_]+|['′’])\.?)?)"
    r"(?:[ _]?(?P<brackets>[(\[].*)|[ _](?P<suffix>mm))?",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"[1-9]\d?,\d{3}")
#: A comma is a decimal mark only in a usual fraction, since "5,10min" may be a list.
_DECIMAL_COMMA = re.compile(r"0,\d+|\d+,(?:00?|50?|25|75)")
_SIMPLE_FRACTION = re.compile(r"([13])/([246])")
#: The text in a pair of brackets, which may hold another pair, as "[l/(s ha)]" does.
_IN_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|[(\[][^()\[\]]*[)\]])*)[)\]]?")
_PREPOSITION = re.compile(r"^(?:en|in) +")


class DurationLabel(NamedTuple):
    """What a text such as "6h" or "6 (h) [mm]" says."""

    minutes: float
    #: Whether the text gives a unit of time. If not, its number counts minutes.
    has_unit: bool
    #: Each piece of the text that is no part of the duration, such as "mm".
    remarks: tuple[str, ...]
    #: The letters before the number, in lower case, such as the "h" of "H24".
    prefix: str


def without_preposition(remark: str) -> str:
    """Return a remark such as "in mm" or "en heures" without its first word."""
    return _PREPOSITION.sub("", remark)


def _minutes_in_unit(name: str) -> int | None:
    """Return the minutes in a unit of time such as "h" or "days", or None for any other word."""
    sizes = (size for names, size in _UNITS.items() if re.fullmatch(names, name.lower()))
    return next(sizes, None)


def _minutes_in_bracketed_unit(remark: str) -> int | None:
    """Return the minutes in a remark that is a unit of time, or None. In brackets, m is metres."""
    name = without_preposition(remark).rstrip(".")
    return None if name.lower() == "m" else _minutes_in_unit(name)


def _remarks(written: re.Match[str]) -> list[str]:
    """Return the pieces of text after a duration, which brackets or commas set apart."""
    inside_and_outside = _IN_BRACKETS.split(written["brackets"] or written["suffix"] or "")
    pieces = (piece.strip(" _:") for text in inside_and_outside for piece in re.split(";|, ", text))
    return [piece for piece in pieces if piece]


def _count(text: str, size: int | None) -> float | None:
    """Return a number such as 1.5, "0,5" or "1/2" of units of `size` minutes, or else None."""
    if _THOUSANDS.fullmatch(text) and size in (None, 1):
        return float(text.replace(",", ""))
    if size is not None and _DECIMAL_COMMA.fullmatch(text):
        return float(text.replace(",", "."))
    if size is not None and (fraction := _SIMPLE_FRACTION.fullmatch(text)):
        return int(fraction[1]) / int(fraction[2])
    return None if "," in text or "/" in text else float(text)


def _minutes_and_unit(
    written: re.Match[str], prefix: str, remarks: list[str]
) -> tuple[float | None, int | None]:
    """Return the minutes in a duration, and those in its unit. Either is None if it is unknown."""
    if written["clock"]:
        parts = map(int, written["clock"].split(":"))
        return sum(part * HOUR ** (1 - place) for place, part in enumerate(parts)), HOUR
    if written["hours"]:
        return HOUR * int(written["hours"]) + int(written["minutes"]), HOUR
    if written["unit"]:
        size = _minutes_in_unit(written["unit"])
        if size is None:
            return None, None
    else:
        size = next(filter(None, map(_minutes_in_bracketed_unit, remarks)), None)
    # One letter may as well stand for a height, a duration or a maximum.
    if size is None and len(prefix) > 1:
        size = _minutes_in_unit(prefix)
    count = _count(written["count"], size)
    return None if count is None else count * (size or 1), size


@lru_cache(maxsize=256)
def duration_label(text: str) -> DurationLabel | None:
    """Return the duration that a text names and the text's other remarks, or else None."""
    if not (written := _WRITTEN.fullmatch(text.strip())):
        return None
    remarks = _remarks(written)
    prefix = (written["prefix"] or "").strip("_").lower()
    minutes, size = _minutes_and_unit(written, prefix, remarks)
    if minutes is None:
        return None

    def is_duration(remark: str) -> bool:
        """Return whether a remark gives the unit of time, or the same duration again."""
        repeats_unit = size is not None and _minutes_in_bracketed_unit(remark) == size
        # A bare number, such as the mark of a footnote, states no duration.
        ends_in_unit = remark[-1].isalpha()
        return repeats_unit or (ends_in_unit and minutes_in(remark) == minutes)

    others = tuple(remark for remark in remarks if not is_duration(remark))
    has_unit = size is not None or len(others) < len(remarks)
    return DurationLabel(float(minutes), has_unit, others, prefix)


def minutes_in(label: Any) -> float | None:
    """Return the minutes in a label such as 90, "15min", "6 h" or a timedelta, or else None."""
    if hasattr(label, "total_seconds"):
        return float(label.total_seconds() / 60)
    if isinstance(label, np.timedelta64):
        return float(label / np.timedelta64(1, "m"))
    written = duration_label(str(label))
    return None if written is None else written.minutes


def lacks_unit_of_time(label: Any) -> bool:
    """Return whether a label is a number with no unit of time, such as 24 or "24 (mm)"."""
    written = duration_label(str(label))
    return written is not None and not written.has_unit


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


def whole_seconds_in(minutes: float, name: str) -> int:
    """Return the seconds in the argument `name`, and refuse a part of a second."""
    seconds = round(_SECONDS_IN_A_MINUTE * minutes)
    if not seconds or abs(seconds - _SECONDS_IN_A_MINUTE * minutes) > _SLACK_IN_STEPS * seconds:
        raise DataError(f"{named(name)} must be a whole number of seconds, not {minutes:g} minutes")
    return seconds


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
