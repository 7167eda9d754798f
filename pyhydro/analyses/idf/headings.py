"""The units that the headings of a table of maxima state, and the doubts about their text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from pyhydro.analyses.idf.bare_numbers import headings_advice
from pyhydro.analyses.idf.units import depth_conversion, is_unit_of_rain
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import option
from pyhydro.records.durations import duration_label, lacks_unit_of_time, without_preposition
from pyhydro.records.record import Record, origin_of
from pyhydro.records.units import (
    Measure,
    find_unit,
    measure_of,
    spell_unit,
)

#: The hour at which a gauge is read.
_TIME_OF_DAY = re.compile(r"[\d:. ]+[ap]m", re.IGNORECASE)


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
    return is_unit_of_rain(text) or measure_of(text) is Measure.FLOW


def _as_unit(remark: str) -> str:
    """Return a remark's usual spelling. "in mm" gives "mm", but "in h-1" is inches an hour."""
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
    is_scaled = origin_of(record).factor is not None
    return is_scaled or record.unit not in (None, find_unit(str(heading)))


def time_unit_doubts(headings: list[Any]) -> list[Doubt]:
    """Return a doubt if a number was taken as minutes beside text that may be its unit of time."""
    bare = filter(lacks_unit_of_time, headings)
    unknown = [heading for heading in bare if not all(map(_is_unit, _possible_units(heading)))]
    if not unknown:
        return []
    text = (
        f"the brackets of {listed(map(repr, unknown), 3)} hold no known unit of time, and minutes "
        f"were taken; {headings_advice()}"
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
