"""A study as PeakFQ takes it: a specification, and a file of peak cards beside it.

They state the years as the study used them, so no code or option has to be judged again.
"""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import PurePath

from pyhydro.analyses.bulletin17c.peakfq.names import SIGNATURE, SPECIFICATION, peak_file_name
from pyhydro.analyses.bulletin17c.peakfq.reading import NO_HISTORY, SKEW_SOURCE
from pyhydro.analyses.bulletin17c.perception import HISTORIC, LESS_THAN, FlowInterval
from pyhydro.analyses.bulletin17c.study import FloodStudy
from pyhydro.base.errors import DataError
from pyhydro.base.version import __version__
from pyhydro.records.record import origin_of
from pyhydro.report.document import Attachment

#: PeakFQ reads so many characters of a line.
_LINE_WIDTH = 120
#: The widths of a card's fields. That of a flow is also that of the drainage area.
_STATION_WIDTH = 15
_NAME_WIDTH = 48
_FLOW_WIDTH = 7
#: The blanks between the station's number and the agency, and between it and the drainage area.
_BEFORE_AGENCY = " " * 16
_BEFORE_AREA = " " * 32
_NO_MONTH_OR_DAY = " " * 4
_UNNUMBERED = "00000000"
#: The USGS's qualification code of a discharge that is an estimate.
_ESTIMATED = "2"


def _in_full(value: float) -> str:
    """Return a number with every digit, and infinity as PeakFQ writes it."""
    return "1E+20" if math.isinf(value) else repr(float(value)).removesuffix(".0")


def _in_field(value: float) -> str:
    """Return a number with as many digits as a card's field holds."""
    longest_first = (f"{value:.{digits}g}" for digits in range(_FLOW_WIDTH, 0, -1))
    with_short_exponent = (re.sub(r"e\+?(-?)0?", r"E\1", text) for text in longest_first)
    fitting = next(text for text in with_short_exponent if len(text) <= _FLOW_WIDTH)
    return fitting.rjust(_FLOW_WIDTH)


def _stayed_under(interval: FlowInterval) -> bool:
    """Return whether all that is known of a year is that it stayed under its threshold."""
    return interval.lower == 0 and interval.upper == interval.threshold_lower


def _is_less_than(interval: FlowInterval) -> bool:
    """Return whether a card with the code for "less than" gives a year its own threshold."""
    return _stayed_under(interval) and float(_in_field(interval.upper)) == interval.upper


def _in_ascii(text: str) -> str:
    """Return the text on one line, with a question mark for any character outside ASCII."""
    return " ".join(text.encode("ascii", "replace").decode().split())


def _file_text(lines: Iterable[str]) -> str:
    """Return the lines with the endings of Windows, where PeakFQ runs."""
    return "".join(f"{line.rstrip()}\r\n" for line in lines)


@dataclass(frozen=True)
class SpecificationWriter:
    """Writes the gauge's own study, without any regression or transfer."""

    study: FloodStudy
    confidence_level: float

    @property
    def _station_number(self) -> str:
        record = self.study.intervals.record
        number = None if record is None else origin_of(record).site.number
        return number or _UNNUMBERED

    def _censored_cards(self) -> dict[int, str]:
        """Return, by year, the code of each card that a censored year needs beside its Interval.

        PeakFQ tests a censored year for low outliers only if it has a card, and takes a card
        without an Interval as an exact flow.
        """
        intervals = self.study.intervals
        by_year = intervals.by_year()
        years = intervals.years[intervals.tested_bounds | intervals.less_than].tolist()
        return {year: LESS_THAN if _is_less_than(by_year[year]) else "" for year in years}

    def _cards(self) -> Iterator[str]:
        """Yield the lines of the peak file, in WATSTORE's format."""
        intervals = self.study.intervals
        station = self._station_number.ljust(_STATION_WIDTH)
        name = _in_ascii(self.study.name or "").removeprefix(f"USGS {self._station_number}")
        area = self.study.details.drainage_area
        yield f"Z{station}{_BEFORE_AGENCY}USGS"
        yield f"H{station}{_BEFORE_AREA}{_in_field(area) if area else ''}"
        yield f"N{station}{name.strip()[:_NAME_WIDTH]}"
        codes = dict.fromkeys(intervals.years[intervals.estimated].tolist(), _ESTIMATED)
        codes |= self._censored_cards()
        for year, interval in intervals.by_year().items():
            if interval.is_exact or interval.historic or year in codes:
                flow = _in_field(interval.lower or interval.upper)
                code = HISTORIC if interval.historic else codes.get(year, "")
                yield f"3{station}{year:04}{_NO_MONTH_OR_DAY}{flow}{code}"

    def _threshold_lines(self) -> Iterator[str]:
        """Yield a line for each perception period, and an infinite threshold for each gap."""
        next_year = int(self.study.intervals.years[0])
        for first, last, lower, upper, reason in self.study.intervals.perception_periods():
            if first > next_year:
                yield f"PCPT_Thresh {next_year} {first - 1} 1E+20 1E+20 No record"
            flows = f"{_in_full(lower)} {_in_full(upper)}"
            yield f"PCPT_Thresh {first} {last} {flows} {_in_ascii(reason)}"
            next_year = last + 1

    def _flood_lines(self) -> Iterator[str]:
        """Yield a line for each flood that neither a card nor a threshold gives exactly."""
        intervals = self.study.intervals
        with_card = self._censored_cards()
        for year, interval in intervals.by_year().items():
            if interval.is_exact:
                if float(_in_field(interval.lower)) != interval.lower:
                    code = "H" if interval.historic else ""
                    yield f"Peak {year} {_in_full(interval.lower)} {code}"
            elif interval.historic or year in with_card or not _stayed_under(interval):
                flows = f"{_in_full(interval.lower)} {_in_full(interval.upper)}"
                reason = _in_ascii(intervals.interval_reasons.get(year, ""))
                yield f"Interval {year} {flows} {reason}"

    def _skew_lines(self) -> Iterator[str]:
        skews = self.study.fit.skews
        yield f"SkewOpt {skews.option.capitalize()}"
        if skews.regional is not None and skews.regional_mse is not None:
            if source := self.study.details.skew_source:
                yield f"{SKEW_SOURCE} {_in_ascii(source)}"
            yield f"GenSkew {_in_full(skews.regional)}"
            yield f"SkewSE {math.sqrt(skews.regional_mse):.12g}"
        yield f"WeightOpt {'HWN' if skews.weighting == 'peakfq' else 'INV'}"

    def _station_lines(self) -> Iterator[str]:
        """Yield the lines of the station's block."""
        intervals = self.study.intervals
        first = intervals.years[0]
        last = intervals.years[-1]
        yield "Analyze EMA"
        yield from self._threshold_lines()
        yield f"BegYear {first}"
        yield f"EndYear {last}"
        if intervals.historic.any():
            yield f"HistPeriod {last - first + 1}"
        else:
            yield f"{NO_HISTORY} Historic Period in use"
        yield from self._flood_lines()
        yield from self._skew_lines()
        test = self.study.screening.test
        if test.rule == "given":
            yield "LOType FIXED"
            yield f"LoThresh {_in_full(test.threshold)}"
        else:
            yield "LOType MGBT"

    def _files(self, name: str) -> dict[str, str]:
        """Return, by name, the text of the specification and of its peak file."""
        intervals = self.study.intervals
        if not intervals.description.dated or intervals.years[0] < 1:
            raise DataError("PeakFQ's files need peaks that have their years, from the year 1 on")
        stem = PurePath(name).stem
        peak_file = peak_file_name(name)
        lines = [
            f"{SIGNATURE} {__version__}",
            f"I ASCI {peak_file}",
            f"O File {stem}.prt",
            f"O ConfInterval {self.confidence_level:g}",
            f"Station {self._station_number}",
            *(f"     {line}"[:_LINE_WIDTH] for line in self._station_lines()),
        ]
        return {name: _file_text(lines), peak_file: _file_text(self._cards())}

    def attachment(self) -> Attachment:
        """Return the two files, whose text is made only when they are written."""
        return Attachment("PeakFQ files", ".psf", self._files, SPECIFICATION)
