"""Bulletin 17C's view of a record: for each water year, the interval that holds its peak, and the
range in which a peak would have been measured."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask, floats, real, whole
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, listed_by_year, spans
from pyhydro.base.missing import code_doubts
from pyhydro.base.tabular import frame
from pyhydro.base.wording import either, named, option
from pyhydro.records.record import Record

if TYPE_CHECKING:
    import pandas as pd

#: PeakFQ writes infinity so.
ENDLESS = 1e20
_LONGEST = 100_000
COLUMNS = ("lower", "upper", "threshold_lower", "threshold_upper", "historic")


class Year(NamedTuple):
    lower: float
    upper: float
    threshold_lower: float = 0.0
    threshold_upper: float = np.inf
    historic: bool = False


#: A year of which nothing is known, whatever threshold covers it.
UNKNOWN = Year(0.0, np.inf)


def _flow(value: Any, name: str) -> float:
    number = (
        np.inf if value is None or np.all(floats(value, name) >= ENDLESS) else real(value, name)
    )
    if number < 0:
        raise DataError(f"{name} must not be negative, as {number:g} is")
    return number


def _with_reason(given: Any) -> tuple[tuple[Any, ...], str]:
    """Numbers, and any text that follows them."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        return (), ""
    items = tuple(given)
    if items and isinstance(items[-1], str):
        return items[:-1], " ".join(items[-1].split())
    return items, ""


@dataclass
class Ledger:
    """Built a step at a time, and then `checked`."""

    record: Record | None = None
    years: dict[int, Year] = field(default_factory=dict)
    dated: bool = True
    notes: list[str] = field(default_factory=list)
    warnings: list[Doubt] = field(default_factory=list)
    #: The years that a threshold was stated for, even one of zero.
    covered: set[int] = field(default_factory=set)
    #: Advice names PeakFQ's keywords, and not options.
    in_specification: bool = False
    #: By year, the floods that the record held and the sample does not: cut, or in a gappy year.
    withheld: dict[int, float] = field(default_factory=dict)
    #: By year, why it has its thresholds; and why its flood has its interval.
    threshold_reasons: dict[int, str] = field(default_factory=dict)
    interval_reasons: dict[int, str] = field(default_factory=dict)
    #: The years whose thresholds follow from a code.
    _bounds: dict[int, tuple[float, float]] = field(default_factory=dict)
    _regulated: set[int] = field(default_factory=set)
    _left_out: dict[int, str] = field(default_factory=dict)

    def set_peak(self, year: int, peak: float, codes: str, regulated: bool) -> None:
        """The codes are the USGS's."""
        self._bounds.pop(year, None)
        self._left_out.pop(year, None)
        self._regulated.discard(year)
        self.years[year] = UNKNOWN
        if {"6", "C"} & set(codes) and not regulated:
            self._regulated.add(year)
        elif "3" in codes or ("O" in codes and "7" not in codes):
            self._left_out[year] = "from a dam failure or opportunistic (code 3 or O)"
        elif np.isnan(peak):
            self._left_out[year] = "without a discharge"
        elif "4" in codes:
            self.years[year] = Year(0.0, peak)
            self._bounds[year] = (peak, np.inf)
        elif "8" in codes:
            self.years[year] = Year(peak, np.inf)
            self._bounds[year] = (0.0, peak)
        else:
            self.years[year] = Year(peak, peak)
        self.years[year] = self.years[year]._replace(historic="7" in codes)

    def set_interval(self, year: Any, lower: Any, upper: Any, reason: str = "") -> None:
        year = self.year(year)
        self.interval_reasons[year] = reason
        self._regulated.discard(year)
        self._left_out.pop(year, None)
        self.withheld.pop(year, None)
        known = self.years.get(year, UNKNOWN)
        self.years[year] = Year(_flow(lower, "a flow"), _flow(upper, "a flow"), *known[2:])

    def year(self, year: Any) -> int:
        if not self.dated:
            raise DataError("thresholds and intervals need peaks that have their years")
        return whole(year, "a year", -_LONGEST, datetime.date.today().year + 1)

    def set_thresholds(self, periods: Iterable[Any], literally: bool = False) -> None:
        """A later period wins. Unless taken `literally`, as PeakFQ does, a threshold does not apply
        to a gauge that measured peaks below it."""
        chosen: dict[int, tuple[float, float]] = {}
        for given in periods:
            period, reason = _with_reason(given)
            if len(period) not in (3, 4):
                raise DataError(
                    f"each of the {named('thresholds')} is a first year, a last year, a flow, and "
                    f"perhaps an upper flow and a reason; not {given!r:.60}"
                )
            first, last = (self.year(year) for year in period[:2])
            low, high = (_flow(end, "a threshold") for end in (*period[2:], None)[:2])
            if first > last or (low >= high and low < np.inf):
                raise DataError(f"the threshold {tuple(period)} runs backwards")
            span = set(range(first, last + 1))
            gauged = {
                y: v
                for y in span
                if (v := self.years.get(y)) and v.lower == v.upper and not v.historic
            }
            if not literally and low < np.inf and any(v.upper < low for v in gauged.values()):
                span -= gauged.keys()
                self.notes.append(
                    f"The threshold {figure(low)} is not applied to the gauged years "
                    f"{spans(gauged)}, since smaller peaks were measured then."
                )
            chosen |= dict.fromkeys(span, (low, high))
            self.threshold_reasons |= dict.fromkeys(span, reason)
        for year, (low, high) in chosen.items():
            if low == np.inf:
                if self.years.pop(year, UNKNOWN)[:2] != UNKNOWN[:2]:
                    self._left_out[year] = "under an infinite threshold"
            elif year in self.years or low > 0:
                known = self.years.get(year, Year(0.0, low))
                self.years[year] = known._replace(threshold_lower=low, threshold_upper=high)
        self.covered |= chosen.keys()

    def forget(self, years: Iterable[int]) -> dict[int, float]:
        """As if the file had no peak in those years. Gives the floods that were known."""
        floods = {}
        for year in years:
            self._regulated.discard(year)
            self._left_out.pop(year, None)
            self._bounds.pop(year, None)
            known = self.years.pop(year)
            if known[:2] != UNKNOWN[:2]:
                floods[year] = known.lower
        return floods

    def keep(self, first: float, last: float) -> list[int]:
        """Gives the years whose peaks are cut."""
        outside = [year for year in self.years if not first <= year <= last]
        self._regulated -= set(outside)
        return [year for year in outside if self.years.pop(year).lower > 0]

    def keep_span(self, since: int | None, until: int | None) -> None:
        if since is None and until is None:
            return
        if not self.dated:
            raise DataError("a span needs peaks that have their years")
        first = -np.inf if since is None else real(since, "since")
        last = np.inf if until is None else real(until, "until")
        if cut := self.keep(first, last):
            self.notes.append(f"Peaks outside the span left out: {spans(cut)}.")

    def amend(self, thresholds: Any, intervals: Any, ignore_historic: bool) -> None:
        """With the arguments of `bulletin17c`."""
        if ignore_historic and (historic := [y for y, v in self.years.items() if v.historic]):
            self.years |= dict.fromkeys(historic, UNKNOWN)
            self.notes.append(f"Historic peaks left out, as asked: {spans(historic)}.")
        gauged = set(self.years)
        intervals = {} if intervals is None else intervals
        if not isinstance(intervals, Mapping) or any(
            len(_with_reason(v)[0]) != 2 for v in intervals.values()
        ):
            raise DataError("intervals must be a dict from a year to its lower and upper flow")
        for year, given in intervals.items():
            (lower, upper), reason = _with_reason(given)
            self.set_interval(year, lower, upper, reason)
        if not isinstance(thresholds, Iterable | None):
            raise DataError("thresholds must be a list of (first year, last year, flow)")
        self.set_thresholds(() if thresholds is None else thresholds)
        if bare := [y for y in intervals if y not in self.covered and y not in gauged]:
            text = (
                f"the floods of {spans(bare)} lie outside the gauged years and have no threshold, "
                "so they count as ordinary years; if they are known for their size, give one"
            )
            self.warnings.append(Doubt(Code.NO_PERCEPTION_THRESHOLD, text, Remedy("thresholds")))

    def _tell_losses(self) -> None:
        if self._regulated:
            remedy = Remedy("regulated", True)
            keep = "Urb/Reg Yes" if self.in_specification else remedy
            text = (
                f"{counted(len(self._regulated), 'regulated or urban peak')} (code 6 or C) left "
                f"out: {spans(self._regulated)}; {keep} keeps them"
            )
            if sum(v.lower > 0 for v in self.years.values()) < 10:
                raise DataError(f"too few peaks remain, with {text}")
            self.warnings.append(Doubt(Code.REGULATED, text, remedy))
        for reason in dict.fromkeys(self._left_out.values()):
            years = [year for year, why in self._left_out.items() if why == reason]
            text = f"{counted(len(years), 'peak')} {reason} left out: {spans(years)}"
            self.warnings.append(Doubt(Code.PEAKS_LEFT_OUT, text))

    def _refuse_bare_history(self) -> None:
        bare = {y: v for y, v in self.years.items() if v.historic and v.threshold_lower == 0}
        if unstated := sorted(bare.keys() - self.covered):
            floods = listed_by_year((y, bare[y].lower or bare[y].upper) for y in unstated)
            how = either("thresholds=[(FIRST, LAST, FLOW)]", option("threshold", "FIRST,LAST,FLOW"))
            how += f"; or leave them out with {option('ignore_historic', True)}"
            error = DataError(
                f"the historic peaks of {floods} have no perception threshold. Say over which "
                "years, and above which flow, any flood would be known, with "
                + ("a PCPT_Thresh line" if self.in_specification else how)
            )
            error.option = "thresholds"
            raise error
        if bare:
            text = (
                f"the historic peaks of {spans(bare)} have a threshold of zero, so they count as "
                "ordinary years, which overstates the floods"
            )
            self.warnings.append(Doubt(Code.NO_PERCEPTION_THRESHOLD, text, Remedy("thresholds")))

    def _refuse_belied_thresholds(self) -> None:
        belied = {
            year: flood
            for year, flood in sorted(self.withheld.items())
            if year in self.years
            and self.years[year].lower == 0
            and flood >= self.years[year].upper
        }
        if belied:
            floods = listed_by_year(belied.items())
            raise DataError(
                f"the floods of {floods} were cut from the record or left out as incomplete, but "
                "reached their perception threshold, so they cannot count as below it; keep those "
                f"years, or give the floods with {either('intervals=', option('interval'))}"
            )

    def checked(self) -> FloodYears:
        for year, (low, high) in self._bounds.items():
            if v := self.years.get(year):
                low = max(low, v.threshold_lower)
                high = min(high, v.threshold_upper)
                self.years[year] = v._replace(threshold_lower=min(low, high), threshold_upper=high)
        self.years = {y: v for y, v in sorted(self.years.items()) if v[:2] != UNKNOWN[:2]}
        self._tell_losses()
        self._refuse_bare_history()
        self._refuse_belied_thresholds()
        years = np.array(list(self.years), dtype=int)
        rows = np.array(list(self.years.values()), dtype=float).reshape(-1, len(COLUMNS))
        lower, upper, seen_from, seen_to, historic = rows.T
        for wrong, cause in (
            ((rows < 0).any(axis=1), "a negative flow, which has no logarithm"),
            ((lower > upper) | (seen_from > seen_to), "a lower bound above its upper one"),
            (np.isinf(lower), "an infinite flow"),
        ):
            if wrong.any():
                code = "".join(f"; {text}" for text in code_doubts(lower))
                raise DataError(
                    f"{'year' if self.dated else 'value'} {spans(years[wrong])} has {cause}{code}"
                )
        if (unseen := (lower == upper) & ((upper < seen_from) | (lower > seen_to))).any():
            text = (
                f"the peaks of {spans(years[unseen])} lie outside their perception thresholds, "
                "and still count as exact; check the thresholds"
            )
            self.warnings.append(Doubt(Code.OUTSIDE_THRESHOLDS, text, Remedy("thresholds")))
        gaps = set(range(years[0], years[-1])) - self.years.keys() if len(years) else ()
        if self.dated and gaps:
            self.notes.append(f"Years with no peak and no threshold do not count: {spans(gaps)}.")
        return FloodYears(years, lower, upper, seen_from, seen_to, historic > 0, self)


class Perceived(NamedTuple):
    first: int
    last: int
    threshold_lower: float
    threshold_upper: float
    reason: str


class FloodYears(NamedTuple):
    years: Integers
    lower: Array
    upper: Array
    threshold_lower: Array
    threshold_upper: Array
    historic: Mask
    origin: Ledger

    @property
    def estimated(self) -> Mask:
        """The years whose peaks come from another gauge."""
        record = self.origin.record
        marked = np.isin(self.years, () if record is None else record.estimated)
        return np.asarray(marked & (self.lower == self.upper))

    @property
    def gauged(self) -> Mask:
        return np.asarray((self.lower == self.upper) & ~self.historic & ~self.estimated)

    def runs(self) -> list[Perceived]:
        """Successive years that share their thresholds, and the reason for them."""
        found: list[Perceived] = []
        columns = self.years, self.threshold_lower, self.threshold_upper
        for year, low, high in zip(*(column.tolist() for column in columns), strict=True):
            own = Perceived(year, year, low, high, self.origin.threshold_reasons.get(year, ""))
            if found and found[-1]._replace(first=year, last=found[-1].last + 1) == own:
                found[-1] = found[-1]._replace(last=year)
            else:
                found.append(own)
        return found

    def to_frame(self) -> pd.DataFrame:
        return frame({name: getattr(self, name) for name in COLUMNS}, index=self.years).rename_axis(
            "year"
        )
