"""The units of rain, and their conversion to depths."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Note, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named, option
from pyhydro.records.durations import DAY
from pyhydro.records.record import Record
from pyhydro.records.units import (
    UNIT_IN_TITLE,
    Measure,
    has_gauge_lengths,
    measure_of,
    millimetres_in,
    total_of,
)

_INCHES = "in", "inch", "inches"
_MEASURES_OF_RAIN = Measure.DEPTH, Measure.STAGE, Measure.INTENSITY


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


def is_unit_of_rain(unit: str) -> bool:
    """Return whether a text is a depth or a rate of rain."""
    if str(unit).lower() in _INCHES:
        return True
    return measure_of(unit) in _MEASURES_OF_RAIN and has_gauge_lengths(unit)


def doubts_on_titles(records: Iterable[Record]) -> list[Doubt]:
    """Return a doubt for values that are taken as mm, under a title that names another unit."""
    notes = (note for record in records for note in record.notes if isinstance(note, Note))
    note = next((note for note in notes if note.code == UNIT_IN_TITLE), None)
    if note is None:
        return []
    text = f"{note} They were taken as mm; give their unit with {option('unit')}."
    return [Doubt(Code.UNKNOWN_UNIT, text, Remedy("unit"))]


def depth_conversion(unit: str | None) -> DepthConversion:
    """Return the conversion from the data's unit, and refuse a unit that is not one of rain."""
    if unit is None:
        note = f"The values have no unit, and were taken as mm; otherwise give {option('unit')}."
        return DepthConversion("mm", factor=1.0, is_rate=False, notes=[note])
    if not isinstance(unit, str):
        raise DataError(f"{named('unit')} is a text such as 'mm' or 'in/h', not {unit!r:.40}")
    if unit == "mm":
        return DepthConversion("mm", factor=1.0, is_rate=False, notes=[])
    if str(unit).lower() in _INCHES:
        return DepthConversion("in", factor=1.0, is_rate=False, notes=[])
    if not is_unit_of_rain(unit):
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
