"""Annual peaks with the USGS's qualification codes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Note
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, listed
from pyhydro.records.origin import Origin, Site
from pyhydro.records.time import dates, dates_by_year, water_year

if TYPE_CHECKING:
    import pandas as pd

#: From times or years, values, and the line or row of each, to a series without repeats.
Combine = Callable[[Any, Array, Any], "pd.Series"]
_DOUBTS = {
    "56": "affected by regulation or diversion",
    "C": "affected by urbanisation or other changes to the basin",
    "3": "affected by a dam failure",
    "A": "of an unknown or inexact year",
}
_FLOW_DOUBTS = {
    "4": "censored: the flow was less than the value given",
    "8": "censored: the flow was greater than the value given",
}
_STAGE_DOUBTS = {
    "1": "with a stage affected by backwater",
    "2": "with a stage that is not the year's highest",
    "3": "with a stage at another site or datum",
    "4": "with a stage below what could be recorded",
    "6": "in a year when the gauge's datum changed",
    "7": "with a stage affected by debris or mud",
    "8": "with a stage affected by the tide",
}
#: The codes that Bulletin 17C acts on.
_DOUBT_CODES = {"3": Code.DAM_FAILURE, "4": Code.CENSORED_PEAKS, "8": Code.CENSORED_PEAKS}
_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[ T].*)?)?)?")


class RecordParts(NamedTuple):
    """The fields of a Record."""

    series: pd.Series
    unit: str | None
    name: str | None
    notes: list[str]
    origin: Origin
    historical: pd.Series | None = None
    dates: pd.Series | None = None


def when_of(cells: Sequence[str], lines: Any) -> tuple[Integers, Any]:
    """The water years, October to September, and the days. An unknown month or day is written as
    zero, and its day is NaT."""
    parts = []
    for cell, line in zip(cells, lines, strict=True):
        if not (match := _DATE.fullmatch(cell)):
            raise DataError(f"line {line}: {cell!r:.40} is not a date")
        parts.append([int(part or 0) for part in match.groups()])
    year, month, day = np.array(parts).T
    return water_year(year, month, 10), dates.calendar_days(year, month, day)


def _marked(codes: Sequence[str], wanted: str) -> Mask:
    return np.array([not set(wanted).isdisjoint(text) for text in codes], dtype=bool)


class CodedPeaks(NamedTuple):
    years: Integers
    days: Any
    values: Array
    lines: Any
    #: Those of the discharges.
    codes: Sequence[str]
    are_flows: bool
    #: Where the values are stages, their own codes.
    stage_codes: Sequence[str] | None = None

    def _doubts(self) -> Iterator[Doubt]:
        meanings = [(_DOUBTS, self.codes)]
        if self.are_flows:
            meanings.append((_FLOW_DOUBTS, self.codes))
        elif self.stage_codes is not None:
            meanings.append((_STAGE_DOUBTS, self.stage_codes))
        for doubts, codes in meanings:
            for wanted, meaning in doubts.items():
                if (marked := _marked(codes, wanted)).any():
                    text = (
                        f"{counted(int(marked.sum()), 'peak')} {meaning} (code "
                        f"{' or '.join(wanted)}): {listed(self.years[marked])}."
                    )
                    code = _DOUBT_CODES.get(wanted) if self.are_flows else None
                    yield Doubt(code or Code.CODED_PEAKS, text)

    def _remarks(self, historic: Mask, chance: Mask) -> Iterator[str]:
        yield from self._doubts()
        if daily := int(_marked(self.codes, "1").sum()):
            yield f"{counted(daily, 'peak')} given as a daily mean (code 1)."
        if historic.any():
            text = (
                f"{counted(int(historic.sum()), 'historic peak')} kept apart from the systematic "
                f"record: {listed(self.years[historic], 30)}."
            )
            yield Note("historic_peaks", text)
        if chance.any():
            pairs = zip(self.years[chance], self.values[chance], strict=True)
            each = (f"{year} ({figure(value)})" for year, value in pairs)
            text = (
                f"{counted(int(chance.sum()), 'opportunistic peak')} left out, as neither "
                f"systematic nor historic (code O): {listed(each)}."
            )
            yield Doubt(Code.OPPORTUNISTIC_PEAKS, text)

    def parts(
        self, unit: str | None, name: str | None, site: Site, combine: Combine
    ) -> RecordParts:
        import pandas as pd

        historic = _marked(self.codes, "7")
        chance = _marked(self.codes, "O") & ~historic
        systematic = ~historic & ~chance
        series, history = (
            combine(self.years[rows], self.values[rows], self.lines[rows])
            for rows in (systematic, historic)
        )
        notes = list(self._remarks(historic, chance))
        listing = pd.DataFrame({"peak": self.values, "codes": list(self.codes)}, self.years)
        origin = Origin(
            coded=listing if self.are_flows else None,
            read=tuple(note for note in notes if isinstance(note, Doubt)),
            site=site,
        )
        when = dates_by_year(self.years[systematic], self.days[systematic])
        return RecordParts(series, unit, name, notes, origin, history, when)
