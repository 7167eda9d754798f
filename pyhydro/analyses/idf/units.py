"""The unit of rain, as the data or a table's headings state it, and the way to depths."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import option
from pyhydro.records.durations import DAY, duration_label, lacks_unit_of_time, without_preposition
from pyhydro.records.record import Record, origin_of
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


def _common_unit(stated: Iterable[str | None]) -> str | None:
    """Return the one unit that the durations state, however it is spelt, and refuse several."""
    units = sorted(set(filter(None, stated)))
    conversions = map(depth_conversion, units)
    if len(units) > 1 and len({(each.unit, each.factor, each.is_rate) for each in conversions}) > 1:
        raise DataError(
            f"the durations are in several units ({listed(units)}); convert them to one"
        )
    return next(iter(units), None)


def _is_unit(text: str) -> bool:
    """Return whether a text is a unit of rain, or one of flow, which is to be refused."""
    return _is_unit_of_rain(text) or measure_of(text) is Measure.FLOW


def _as_unit(remark: str) -> str:
    """Return a remark as a unit is usually spelt. Its first word "in" may or may not be inches."""
    text = spell_unit(remark) or remark
    if not _is_unit(text):
        text = without_preposition(remark)
    return spell_unit(text) or text


def _possible_units(heading: Any) -> set[str]:
    """Return each remark in a heading, but for its duration and a time of day."""
    label = duration_label(str(heading))
    remarks = () if label is None else label.remarks
    return {_as_unit(remark) for remark in remarks if not _TIME_OF_DAY.fullmatch(remark)}


def _overrules_heading(record: Record, heading: Any) -> bool:
    """Return whether a record was scaled, or has a unit that was not just read from its heading."""
    return origin_of(record).scaled or record.unit not in (None, find_unit(str(heading)))


def time_unit_doubts(headings: list[Any]) -> list[Doubt]:
    """Return a doubt if a number was taken as minutes beside text that may be its unit of time."""
    bare = filter(lacks_unit_of_time, headings)
    unknown = [heading for heading in bare if not all(map(_is_unit, _possible_units(heading)))]
    if not unknown:
        return []
    text = (
        f"the brackets of {listed(map(repr, unknown), 3)} hold no known unit of time, and minutes "
        "were taken; write each duration with its unit, as in 15min or 6h"
    )
    return [Doubt(Code.UNKNOWN_UNIT, text)]


def table_unit(
    headings: list[Any], records: Sequence[Record] | None
) -> tuple[str | None, list[Doubt]]:
    """Return the one unit that the records or else the headings give, and doubt any other text."""
    pairs = [] if records is None else zip(headings, records, strict=True)
    own_units = {
        heading: record.unit for heading, record in pairs if _overrules_heading(record, heading)
    }
    texts = {heading: _possible_units(heading) for heading in headings if heading not in own_units}
    units = set(filter(_is_unit, set().union(*texts.values())))
    unit = _common_unit([*units, *own_units.values()])
    unknown = [heading for heading in texts if texts[heading] - units]
    if not unknown:
        return unit, []
    advice = f"bring every column to one unit, and give it with {option('unit')}"
    without_unit = [heading for heading in unknown if not texts[heading] & units]
    if without_unit and unit not in (None, "mm"):
        raise DataError(
            f"the brackets of {listed(map(repr, without_unit), 3)} hold no known unit of rain, and "
            f"other columns are in {unit}; {advice}"
        )
    text = (
        f"the headings {listed(map(repr, unknown), 3)} hold text that is no known unit of rain, "
        f"and the unit {unit or 'mm'!r} was taken; {advice}"
    )
    return unit, [Doubt(Code.UNKNOWN_UNIT, text, Remedy("unit"))]
