"""A study as PeakFQ takes it: a specification, and a file of peak cards beside it.

They state the years as the study used them, so no code or option has to be judged again.
"""

import math
import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

from pyhydro.analyses.bulletin17c.model import Skews
from pyhydro.analyses.bulletin17c.outliers import Screen
from pyhydro.analyses.bulletin17c.peakfq.reading import NO_HISTORY, SKEW_SOURCE
from pyhydro.analyses.bulletin17c.perception import FloodYears, Year
from pyhydro.base.errors import DataError
from pyhydro.base.version import __version__
from pyhydro.records.record import origin_of

#: PeakFQ reads so much of a line.
_WIDTH = 120
#: The columns of a card's flow, and of its drainage area.
_FIELD = 7
_UNNUMBERED = "00000000"


def _exact(value: float) -> str:
    return "1E+20" if math.isinf(value) else repr(float(value)).removesuffix(".0")


def _in_field(value: float) -> str:
    """As many digits as the columns hold."""
    forms = (
        re.sub(r"e\+?(-?)0?", r"E\1", f"{value:.{digits}g}") for digits in range(_FIELD, 0, -1)
    )
    return next(form for form in forms if len(form) <= _FIELD).rjust(_FIELD)


def _plain(text: str) -> str:
    return " ".join(text.encode("ascii", "replace").decode().split())


class Stated(NamedTuple):
    table: FloodYears
    screen: Screen
    skews: Skews
    confidence_level: float
    drainage_area: float | None
    skew_source: str | None

    @property
    def _number(self) -> str:
        record = self.table.origin.record
        return (record is not None and origin_of(record).site.number) or _UNNUMBERED

    def _years(self) -> dict[int, Year]:
        columns = (getattr(self.table, name).tolist() for name in Year._fields)
        return dict(zip(self.table.years.tolist(), map(Year, *columns), strict=True))

    def _cards(self) -> Iterator[str]:
        record = self.table.origin.record
        number = self._number.ljust(15)
        name = "" if record is None else _plain(record.name or "")
        yield f"Z{number}{'':16}USGS"
        yield f"H{number}{'':32}{_in_field(self.drainage_area) if self.drainage_area else ''}"
        yield f"N{number}{name.removeprefix(f'USGS {self._number}').strip()[:48]}"
        estimated = self.table.years[self.table.estimated]
        for year, known in self._years().items():
            if known.lower == known.upper or known.historic:
                code = "7" if known.historic else "2" if year in estimated else ""
                yield f"3{number}{year:04}    {_in_field(known.lower or known.upper)}{code}"

    def _thresholds(self) -> Iterator[str]:
        following = int(self.table.years[0])
        for first, last, low, high, reason in self.table.runs():
            if first > following:
                yield f"PCPT_Thresh {following} {first - 1} 1E+20 1E+20 No record"
            yield f"PCPT_Thresh {first} {last} {_exact(low)} {_exact(high)} {_plain(reason)}"
            following = last + 1

    def _floods(self) -> Iterator[str]:
        """Those that neither a card nor a threshold gives exactly."""
        for year, known in self._years().items():
            if known.lower == known.upper:
                if float(_in_field(known.lower)) != known.lower:
                    yield f"Peak {year} {_exact(known.lower)} {'H' if known.historic else ''}"
            elif known.historic or (known.lower, known.upper) != (0, known.threshold_lower):
                reason = _plain(self.table.origin.interval_reasons.get(year, ""))
                yield f"Interval {year} {_exact(known.lower)} {_exact(known.upper)} {reason}"

    def _keywords(self) -> Iterator[str]:
        first, last = self.table.years[[0, -1]]
        yield "Analyze EMA"
        yield from self._thresholds()
        yield f"BegYear {first}"
        yield f"EndYear {last}"
        historic = self.table.historic.any()
        yield (
            f"HistPeriod {last - first + 1}" if historic else f"{NO_HISTORY} Historic Period in use"
        )
        yield from self._floods()
        yield f"SkewOpt {self.skews.option.capitalize()}"
        if self.skews.regional is not None and self.skews.regional_mse is not None:
            yield from [f"{SKEW_SOURCE} {_plain(self.skew_source)}"] if self.skew_source else []
            yield f"GenSkew {_exact(self.skews.regional)}"
            yield f"SkewSE {math.sqrt(self.skews.regional_mse):.12g}"
        yield f"WeightOpt {'HWN' if self.skews.weighting == 'peakfq' else 'INV'}"
        if self.screen.rule == "given":
            yield "LOType FIXED"
            yield f"LoThresh {_exact(self.screen.threshold)}"
        else:
            yield "LOType MGBT"

    def files(self, name: str) -> dict[str, str]:
        """By name, the text of the specification and of its peak file."""
        if not self.table.origin.dated or self.table.years[0] < 1:
            raise DataError("PeakFQ's files need peaks that have their years, from the year 1 on")
        stem = PurePath(name).stem
        peak_file = f"{stem}-peaks.txt"
        lines = [
            f"'Written by pyhydro {__version__}",
            f"I ASCI {peak_file}",
            f"O File {stem}.prt",
            f"O ConfInterval {self.confidence_level:g}",
            f"Station {self._number}",
            *(f"     {line}"[:_WIDTH] for line in self._keywords()),
        ]
        texts = {name: lines, peak_file: list(self._cards())}
        return {
            file: "".join(f"{line.rstrip()}\r\n" for line in own) for file, own in texts.items()
        }
