"""The unit of rain, as the data or a table's headings state it, and the way to depths."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import option
from pyhydro.records.durations import DAY, minutes_in, minutes_in_unit
from pyhydro.records.units import (
    Measure,
    find_unit,
    has_gauge_lengths,
    measure_of,
    millimetres_in,
    spell_unit,
    total_of,
)

_INCHES = "in", "inch", "inches"
_MEASURES_OF_RAIN = Measure.DEPTH, Measure.STAGE, Measure.INTENSITY
#: The hour at which a gauge is read.
_TIME_OF_DAY = re.compile(r"[\d:. ]+[ap]m", re.IGNORECASE)
#: The text in a pair of brackets, which may hold another pair, as "[l/(s ha)]" does.
_IN_BRACKETS = re.compile(r"[(\[]\s*(?:(?:en|in) )?((?:[^()\[\]]|[(\[][^()\[\]]*[)\]])*)")


class DepthConversion(NamedTuple):
    """How values in the data's unit become depths in "mm" or "in"."""

    unit: str
    #: The depth of one unit of the data; or, for a rate, of one unit that lasts a minute.
    factor: float
    is_rate: bool
    notes: list[str]

    def to_depths(self, values: Array, minutes: Array | float) -> Array:
        """Return the depths of values that each cover so many minutes."""
        depths = values * self.factor
        return depths * minutes if self.is_rate else depths


def _is_unit_of_rain(unit: str) -> bool:
    """Return whether a text is a depth or a rate of rain."""
    if str(unit).lower() in _INCHES:
        return True
    return measure_of(unit) in _MEASURES_OF_RAIN and has_gauge_lengths(unit)


def depth_conversion(unit: str | None) -> DepthConversion:
    """Return the conversion from the data's unit, and refuse a unit that is not one of rain."""
    if unit is None:
        note = f"The values have no unit, and were taken as mm; otherwise give {option('unit')}."
        return DepthConversion("mm", factor=1.0, is_rate=False, notes=[note])
    if unit == "mm":
        return DepthConversion("mm", factor=1.0, is_rate=False, notes=[])
    if str(unit).lower() in _INCHES:
        return DepthConversion("in", factor=1.0, is_rate=False, notes=[])
    if not _is_unit_of_rain(unit):
        kind = f"not known as a depth or a rate of rain; give the right one with {option('unit')}"
        if measure_of(unit) is Measure.FLOW:
            kind = "a flow"
        raise DataError(f"IDF curves are of rain, in mm or in, but the unit {unit!r:.40} is {kind}")
    length, per_day = total_of(unit)
    depth_unit = "in" if length in _INCHES else "mm"
    factor = 1.0 if depth_unit == "in" else millimetres_in(str(length))
    if per_day is not None:
        factor = factor * per_day / DAY
    is_rate = per_day is not None
    notes = []
    if is_rate or factor != 1:
        notes.append(f"The values in {unit} were converted to depths in {depth_unit}.")
    return DepthConversion(depth_unit, factor, is_rate, notes)


def common_unit(stated: Iterable[str | None]) -> str | None:
    """Return the one unit that the durations state, however it is spelt, and refuse several."""
    units = sorted(set(filter(None, stated)))
    conversions = map(depth_conversion, units)
    if len(units) > 1 and len({(each.unit, each.factor, each.is_rate) for each in conversions}) > 1:
        raise DataError(
            f"the durations are in several units ({listed(units)}); convert them to one"
        )
    return next(iter(units), None)


def bracketed_text(heading: Any) -> str | None:
    """Return the text in the brackets that end a heading, as a reader takes it for the unit."""
    return find_unit(heading) if str(heading).rstrip().endswith((")", "]")) else None


def _tells_time(text: str, heading: Any) -> bool:
    """Return whether a text is the heading's duration, its unit of time or a time of day."""
    is_unit_of_time = minutes_in_unit(text.rstrip(".")) is not None and not _is_unit_of_rain(text)
    is_duration = minutes_in(text) == minutes_in(heading)
    return is_unit_of_time or is_duration or bool(_TIME_OF_DAY.fullmatch(text))


def _possible_units(heading: Any) -> set[str]:
    """Return the text in each of a heading's brackets, but for any that tells of time."""
    texts = (spell_unit(text) or text.strip() for text in _IN_BRACKETS.findall(str(heading)))
    return {text for text in texts if text and not _tells_time(text, heading)}


def heading_unit(headings: list[Any]) -> tuple[str | None, list[Doubt]]:
    """Return the one unit in the headings' brackets, and a doubt about any other text there."""
    texts = {heading: _possible_units(heading) for heading in headings}
    # A flow is among the units, so that it is refused.
    units = {
        text
        for text in set().union(*texts.values())
        if _is_unit_of_rain(text) or measure_of(text) is Measure.FLOW
    }
    unit = common_unit(units)
    unknown = [heading for heading in headings if texts[heading] - units]
    if not unknown:
        return unit, []
    cause = f"the brackets of {listed(map(repr, unknown), 3)} hold no known unit of rain"
    advice = f"bring every column to one unit, and give it with {option('unit')}"
    if unit not in (None, "mm"):
        raise DataError(f"{cause}, and other columns are in {unit}; {advice}")
    doubt = Doubt(Code.UNKNOWN_UNIT, f"{cause}, and mm was taken; {advice}", Remedy("unit"))
    return unit, [doubt]
