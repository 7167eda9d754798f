"""Bulletin 17C's view of a record: a flow interval and perception thresholds for each water year.

The flow interval holds the year's peak. The perception thresholds bound the range in which a peak
would have been measured. The fit comes from the intervals, and its uncertainty from the thresholds.
"""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask, floats, real, whole
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.idle import idle_notes
from pyhydro.base.messages import counted, figure, listed_by_year, spans
from pyhydro.base.missing import code_doubts
from pyhydro.base.tabular import frame
from pyhydro.base.wording import either, named, option
from pyhydro.inference.sources import sources_of
from pyhydro.records.description import Description
from pyhydro.records.history import overruled_estimates
from pyhydro.records.known_floods import Flood
from pyhydro.records.record import Record, origin_of

if TYPE_CHECKING:
    import pandas as pd

#: PeakFQ writes this number for infinity.
ENDLESS = 1e20
#: Bulletin 17C asks for at least so many years.
FEWEST_YEARS = 10
_EARLIEST_YEAR = -100_000

# These are the USGS's qualification codes of a peak.
DAM_FAILURE = "3"
LESS_THAN = "4"
REGULATED = "6"
HISTORIC = "7"
MORE_THAN = "8"
URBAN = "C"
OPPORTUNISTIC = "O"


class FlowInterval(NamedTuple):
    """What is known of one year's peak."""

    lower: float
    upper: float
    threshold_lower: float = 0.0
    threshold_upper: float = np.inf
    historic: bool = False

    @property
    def is_exact(self) -> bool:
        """Whether the peak was measured, and not only bounded."""
        return self.lower == self.upper

    @property
    def is_unknown(self) -> bool:
        """Whether the peak could have been any flow."""
        return self.lower == 0 and self.upper == np.inf


COLUMNS = FlowInterval._fields
#: A year of which nothing is known, whatever threshold covers it.
UNKNOWN = FlowInterval(0.0, np.inf)


class PerceptionPeriod(NamedTuple):
    """Successive years that share their perception thresholds, and the reason for them."""

    first: int
    last: int
    threshold_lower: float
    threshold_upper: float
    reason: str


@dataclass(frozen=True, eq=False)
class FlowIntervals:
    """The checked years of a study, in order. Undated values are numbered from one."""

    years: Integers
    lower: Array
    upper: Array
    threshold_lower: Array
    threshold_upper: Array
    historic: Mask
    description: Description
    #: The record that the peaks came from. A table of intervals has none.
    record: Record | None
    notes: list[str]
    doubts: list[Doubt]
    #: By year, why it has its thresholds, and why its flood has its interval.
    threshold_reasons: dict[int, str]
    interval_reasons: dict[int, str]
    #: The years whose peak the agency coded as less than a flow.
    less_than: Mask
    #: The years of a specification that have no card in its peak file, and no Peak line.
    without_card: Mask
    #: The years whose peaks were estimated from another gauge.
    estimated: Mask

    def __len__(self) -> int:
        """Return the number of years that count."""
        return len(self.years)

    @property
    def exact(self) -> Mask:
        """The years whose peak is known exactly."""
        return np.asarray(self.lower == self.upper)

    @property
    def gauged(self) -> Mask:
        """The years whose peaks this gauge measured in its systematic record."""
        return self.exact & ~self.historic & ~self.estimated

    @property
    def under_every_peak(self) -> Mask:
        """The censored years that lie under every exact peak of the systematic record."""
        smallest = self.upper[self.exact & ~self.historic].min(initial=ENDLESS)
        return np.asarray(~self.exact & (self.upper <= smallest))

    @property
    def tested_bounds(self) -> Mask:
        """The censored years whose upper bounds enter the test for low outliers."""
        return self.under_every_peak & ~self.without_card

    @property
    def sources(self) -> list[str]:
        """The files that the record was read from, if any."""
        return sources_of([self.record])

    def by_year(self) -> dict[int, FlowInterval]:
        """Return the interval of each year."""
        columns = (getattr(self, name).tolist() for name in COLUMNS)
        return dict(zip(self.years.tolist(), map(FlowInterval, *columns), strict=True))

    def perception_periods(self) -> list[PerceptionPeriod]:
        """Return each run of successive years that share their thresholds and their reason."""
        periods: list[PerceptionPeriod] = []
        for year, interval in self.by_year().items():
            reason = self.threshold_reasons.get(year, "")
            shared = interval.threshold_lower, interval.threshold_upper, reason
            if periods and periods[-1] == PerceptionPeriod(periods[-1].first, year - 1, *shared):
                periods[-1] = periods[-1]._replace(last=year)
            else:
                periods.append(PerceptionPeriod(year, year, *shared))
        return periods

    def to_frame(self) -> pd.DataFrame:
        """Return the table of intervals, as `bulletin17c` takes it."""
        columns = {name: getattr(self, name) for name in COLUMNS}
        return frame(columns, index=self.years).rename_axis("year")


def _check_flow(value: Any, name: str) -> float:
    """Return a flow that is not negative. None and PeakFQ's 1E+20 stand for infinity."""
    if value is None or np.all(floats(value, name) >= ENDLESS):
        return np.inf
    flow = real(value, name)
    if flow < 0:
        raise DataError(f"{name} must not be negative, as {flow:g} is")
    return flow


def _split_reason(given: Any) -> tuple[tuple[Any, ...], str]:
    """Return the numbers of a threshold or an interval, and any text that follows them."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        return (), ""
    items = tuple(given)
    if items and isinstance(items[-1], str):
        return items[:-1], " ".join(items[-1].split())
    return items, ""


def _is_pair_of_flows(given: Any) -> bool:
    flows, _reason = _split_reason(given)
    return len(flows) == 2


def _replaced_periods(periods: list[PerceptionPeriod]) -> Iterator[Doubt]:
    """Yield a doubt for each period whose every year a later one gives another threshold."""
    for place, period in enumerate(periods):
        later = periods[place + 1 :]
        if any(each._replace(reason=period.reason) == period for each in later):
            continue
        years = set(range(period.first, period.last + 1))
        if not years.difference(*(range(each.first, each.last + 1) for each in later)):
            text = (
                f"the threshold {figure(period.threshold_lower)} for {period.first} to "
                f"{period.last} is not used, since a later one of the {named('thresholds')} covers "
                "all its years; to use both, give the longer period first"
            )
            yield Doubt(Code.UNUSED_HISTORY, text, Remedy("thresholds"))


@dataclass
class FlowIntervalBuilder:
    """Gathers the peaks, intervals and thresholds of a study. `checked` gives the outcome."""

    #: It is `dated` only if the values have their water years.
    description: Description
    record: Record | None = None
    years: dict[int, FlowInterval] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    #: The years that a threshold was stated for, even one of zero.
    years_with_threshold: set[int] = field(default_factory=set)
    #: If this is true, advice names PeakFQ's keywords in place of options.
    in_specification: bool = False
    #: In a specification, the years that have a card or a Peak line. Otherwise it is None.
    years_with_card: set[int] | None = None
    #: By year, the floods that the record held and the sample does not: cut, or in a gappy year.
    withheld_floods: dict[int, float] = field(default_factory=dict)
    #: The years whose peaks are still estimates from another gauge.
    estimated_years: set[int] = field(default_factory=set)
    _threshold_reasons: dict[int, str] = field(default_factory=dict)
    _interval_reasons: dict[int, str] = field(default_factory=dict)
    #: By year, the lower and upper thresholds that follow from the code of its peak.
    _coded_thresholds: dict[int, tuple[float, float]] = field(default_factory=dict)
    _regulated_years: set[int] = field(default_factory=set)
    #: By year, why its peak is left out.
    _left_out: dict[int, str] = field(default_factory=dict)

    def check_year(self, year: Any) -> int:
        """Return a whole year that is not in the future, for peaks that have their years."""
        if not self.description.dated:
            raise DataError("thresholds and intervals need peaks that have their years")
        return whole(year, "a year", _EARLIEST_YEAR, datetime.date.today().year + 1)

    def _restore(self, year: int) -> None:
        """Stop counting a year among those whose peak is left out."""
        self._regulated_years.discard(year)
        self._left_out.pop(year, None)

    def set_peak(self, year: int, peak: float, codes: str, keep_regulated: bool) -> None:
        """Set a year's interval from its peak and the USGS's qualification codes."""
        self._restore(year)
        self._coded_thresholds.pop(year, None)
        is_historic = HISTORIC in codes
        lower = UNKNOWN.lower
        upper = UNKNOWN.upper
        if (REGULATED in codes or URBAN in codes) and not keep_regulated:
            self._regulated_years.add(year)
        elif DAM_FAILURE in codes or (OPPORTUNISTIC in codes and not is_historic):
            self._left_out[year] = "from a dam failure or opportunistic (code 3 or O)"
        elif np.isnan(peak):
            self._left_out[year] = "without a discharge"
        elif LESS_THAN in codes:
            upper = peak
            self._coded_thresholds[year] = (peak, np.inf)
        elif MORE_THAN in codes:
            lower = peak
            self._coded_thresholds[year] = (0.0, peak)
        else:
            lower = upper = peak
        self.years[year] = FlowInterval(lower, upper, historic=is_historic)

    def set_interval(self, year: Any, lower: Any, upper: Any, reason: str = "") -> None:
        """Set the two flows between which a year's peak lies, and keep the year's thresholds."""
        year = self.check_year(year)
        self._restore(year)
        self._interval_reasons[year] = reason
        self.withheld_floods.pop(year, None)
        self.estimated_years.discard(year)
        self.years[year] = self.years.get(year, UNKNOWN)._replace(
            lower=_check_flow(lower, "a flow"), upper=_check_flow(upper, "a flow")
        )

    def _check_period(self, given: Any) -> PerceptionPeriod:
        """Return one of the `thresholds` of `bulletin17c`, checked."""
        numbers, reason = _split_reason(given)
        if len(numbers) not in (3, 4):
            raise DataError(
                f"each of the {named('thresholds')} is a first year, a last year, a flow, and "
                f"perhaps an upper flow and a reason; not {given!r:.60}"
            )
        first, last, lower, *upper = numbers
        period = PerceptionPeriod(
            first=self.check_year(first),
            last=self.check_year(last),
            threshold_lower=_check_flow(lower, "a threshold"),
            threshold_upper=_check_flow(upper[0], "a threshold") if upper else np.inf,
            reason=reason,
        )
        has_no_range = period.threshold_upper <= period.threshold_lower < np.inf
        if period.first > period.last or has_no_range:
            raise DataError(f"the threshold {numbers} runs backwards")
        return period

    def _spare_gauged_years(self, years: set[int], threshold: float) -> set[int]:
        """Return the years without the gauged ones, if any of those has a smaller peak."""
        intervals = ((year, self.years.get(year, UNKNOWN)) for year in years)
        peaks = {
            year: each.upper
            for year, each in intervals
            if each.is_exact and not each.historic and year not in self.estimated_years
        }
        if threshold == np.inf or not any(peak < threshold for peak in peaks.values()):
            return years
        self.notes.append(
            f"The threshold {figure(threshold)} is not applied to the gauged years "
            f"{spans(peaks)}, since smaller peaks were measured then."
        )
        return years - peaks.keys()

    def _overrule_estimates(self, years: set[int], threshold: float) -> set[int]:
        """Forget each estimate that reaches the threshold, and return the years that it covers.

        What is known of a year outranks its estimate. One under the threshold agrees, and stays.
        """
        estimated = sorted(years & self.estimated_years & self.years.keys())
        flows = {year: self.years[year].lower for year in estimated if self.years[year].is_exact}
        too_high = {year: flow for year, flow in flows.items() if flow >= threshold > 0}
        if too_high:
            floods = [Flood(year, flow, flow) for year, flow in too_high.items()]
            self.doubts.append(overruled_estimates(floods))
            self.forget(too_high)
            self.estimated_years -= too_high.keys()
        return years if threshold == np.inf else years - (flows.keys() - too_high.keys())

    def _apply_period(self, year: int, period: PerceptionPeriod) -> None:
        """Give a year its thresholds. A year without a peak stayed under the lower one."""
        lower = period.threshold_lower
        self._threshold_reasons[year] = period.reason
        self.years_with_threshold.add(year)
        if lower == np.inf:
            if not self.years.pop(year, UNKNOWN).is_unknown:
                self._left_out[year] = "under an infinite threshold"
        elif year in self.years or lower > 0:
            interval = self.years.get(year, FlowInterval(0.0, lower))
            self.years[year] = interval._replace(
                threshold_lower=lower, threshold_upper=period.threshold_upper
            )

    def set_thresholds(self, thresholds: Iterable[Any], literally: bool = False) -> None:
        """Set the perception thresholds of each period. A later period overrides an earlier one.

        Unless it is taken `literally`, as PeakFQ takes it, a threshold does not apply to a gauge
        that measured peaks below it.
        """
        period_by_year: dict[int, PerceptionPeriod] = {}
        periods = list(map(self._check_period, thresholds))
        if not literally:
            self.doubts += _replaced_periods(periods)
        for period in periods:
            years = set(range(period.first, period.last + 1))
            if not literally:
                years = self._spare_gauged_years(years, period.threshold_lower)
                years = self._overrule_estimates(years, period.threshold_lower)
            period_by_year |= dict.fromkeys(years, period)
        for year, period in period_by_year.items():
            self._apply_period(year, period)

    def forget(self, years: Iterable[int]) -> dict[int, float]:
        """Act as if the file had no peak in these years, and return the floods that it had."""
        floods = {}
        for year in years:
            self._restore(year)
            self._coded_thresholds.pop(year, None)
            interval = self.years.pop(year)
            if not interval.is_unknown:
                floods[year] = interval.lower
        return floods

    def cut_outside(self, first: float, last: float) -> list[int]:
        """Remove every year before `first` or after `last`, and return those that had a peak."""
        outside = [year for year in self.years if not first <= year <= last]
        with_peak = [year for year in outside if self.years[year].lower > 0]
        for year in outside:
            del self.years[year]
            self._regulated_years.discard(year)
        return with_peak

    def keep_span(self, since: int | None, until: int | None) -> None:
        """Keep only the years of a span, and note the peaks that go."""
        if since is None and until is None:
            return
        if not self.description.dated:
            raise DataError("a span needs peaks that have their years")
        first = -np.inf if since is None else real(since, "since")
        last = np.inf if until is None else real(until, "until")
        count = len(self.years)
        if self.record is not None:
            self.doubts += origin_of(self.record).cut_after_extension(first, last)
        outside = (year for year in self.years_with_threshold if not first <= year <= last)
        if perceived := [year for year in outside if year in self.years]:
            self.notes.append(
                f"Outside the span, {named('thresholds')} changes nothing: {spans(perceived)}."
            )
        if cut := self.cut_outside(first, last):
            self.notes.append(f"Peaks outside the span left out: {spans(cut)}.")
        # An extension may have been cut to the span already.
        if len(self.years) == count and not (self.record and self.record.estimated):
            self.notes += idle_notes(
                "No year lies outside the span", since=since is not None, until=until is not None
            )

    @property
    def historic_years(self) -> list[int]:
        """The years whose peaks are historic."""
        return [year for year, interval in self.years.items() if interval.historic]

    def ignore_historic(self) -> None:
        """Leave out the historic peaks, so that nothing is known of their years."""
        if historic := self.historic_years:
            self.years |= dict.fromkeys(historic, UNKNOWN)
            self.notes.append(f"Historic peaks left out, as asked: {spans(historic)}.")
        else:
            self.notes += idle_notes("The record has no historic peak", ignore_historic=True)

    def amend(self, thresholds: Any, intervals: Any) -> None:
        """Add the `thresholds` and `intervals` that were given to `bulletin17c`."""
        recorded_years = set(self.years)
        intervals = {} if intervals is None else intervals
        if not isinstance(intervals, Mapping) or not all(
            map(_is_pair_of_flows, intervals.values())
        ):
            raise DataError("intervals must be a dict from a year to its lower and upper flow")
        for year, given in intervals.items():
            (lower, upper), reason = _split_reason(given)
            self.set_interval(year, lower, upper, reason)
        if not isinstance(thresholds, Iterable | None):
            raise DataError("thresholds must be a list of (first year, last year, flow)")
        self.set_thresholds(() if thresholds is None else thresholds)
        watched_years = recorded_years | self.years_with_threshold
        if isolated := [int(year) for year in intervals if year not in watched_years]:
            text = (
                f"the floods of {spans(isolated)} lie outside the gauged years and have no "
                "threshold, so they count as ordinary years; if they are known for their size, "
                "give one"
            )
            self.doubts.append(Doubt(Code.NO_PERCEPTION_THRESHOLD, text, Remedy("thresholds")))

    def _apply_coded_thresholds(self) -> None:
        """Narrow the thresholds of each peak that is coded as less or more than its flow."""
        for year, (coded_lower, coded_upper) in self._coded_thresholds.items():
            if interval := self.years.get(year):
                lower = max(coded_lower, interval.threshold_lower)
                upper = min(coded_upper, interval.threshold_upper)
                self.years[year] = interval._replace(
                    threshold_lower=min(lower, upper), threshold_upper=upper
                )

    def _doubt_peaks_left_out(self) -> None:
        """Add a doubt for each cause that left peaks out."""
        if regulated := self._regulated_years:
            remedy = Remedy("regulated", True)
            advice = "Urb/Reg Yes" if self.in_specification else remedy
            text = (
                f"{counted(len(regulated), 'regulated or urban peak')} (code 6 or C) left out: "
                f"{spans(regulated)}; {advice} keeps them"
            )
            if sum(interval.lower > 0 for interval in self.years.values()) < FEWEST_YEARS:
                raise DataError(f"too few peaks remain, with {text}")
            self.doubts.append(Doubt(Code.REGULATED, text, remedy))
        for reason in dict.fromkeys(self._left_out.values()):
            years = [year for year, cause in self._left_out.items() if cause == reason]
            text = f"{counted(len(years), 'peak')} {reason} left out: {spans(years)}"
            self.doubts.append(Doubt(Code.PEAKS_LEFT_OUT, text))

    def _check_historic_thresholds(self) -> None:
        """Refuse a historic peak that has no threshold, and doubt one whose threshold is zero."""
        floods = {
            year: interval.lower or interval.upper
            for year, interval in self.years.items()
            if interval.historic and interval.threshold_lower == 0
        }
        if unstated := sorted(floods.keys() - self.years_with_threshold):
            peaks = listed_by_year((year, floods[year]) for year in unstated)
            how = either("thresholds=[(FIRST, LAST, FLOW)]", option("threshold", "FIRST,LAST,FLOW"))
            how += f"; or leave them out with {option('ignore_historic', True)}"
            advice = "a PCPT_Thresh line" if self.in_specification else how
            error = DataError(
                f"the historic peaks of {peaks} have no perception threshold. Say over which "
                f"years, and above which flow, any flood would be known, with {advice}"
            )
            error.option = "thresholds"
            raise error
        if floods:
            text = (
                f"the historic peaks of {spans(floods)} have a threshold of zero, so they count as "
                "ordinary years, which overstates the floods"
            )
            self.doubts.append(Doubt(Code.NO_PERCEPTION_THRESHOLD, text, Remedy("thresholds")))

    def floods_counted_too_low(self, floods: Mapping[int, float]) -> list[tuple[int, float]]:
        """Return each of these floods whose year counts as below a flow that the flood reached."""
        return [
            (year, flood)
            for year, flood in sorted(floods.items())
            if year in self.years and self.years[year].lower == 0
            if flood >= self.years[year].upper
        ]

    def _refuse_contradicted_thresholds(self) -> None:
        """Refuse a threshold that a flood reached, if that flood was withheld from the sample."""
        if floods := self.floods_counted_too_low(self.withheld_floods):
            raise DataError(
                f"the floods of {listed_by_year(floods)} were cut from the record or left out as "
                "incomplete, but reached their perception threshold, so they cannot count as "
                "below it; keep those years, or give the floods with "
                f"{either('intervals=', option('interval'))}"
            )

    def _refuse_impossible_flows(self, years: Integers, rows: Array) -> None:
        """Refuse the rows, of the `COLUMNS`, that no year could have."""
        lower, upper, threshold_lower, threshold_upper, _historic = rows.T
        is_reversed = (lower > upper) | (threshold_lower > threshold_upper)
        faults = {
            "a negative flow, which has no logarithm": (rows < 0).any(axis=1),
            "a lower bound above its upper one": is_reversed,
            "an infinite flow": np.isinf(lower),
        }
        noun = "year" if self.description.dated else "value"
        for cause, is_wrong in faults.items():
            if is_wrong.any():
                missing_code = "".join(f"; {text}" for text in code_doubts(lower))
                raise DataError(f"{noun} {spans(years[is_wrong])} has {cause}{missing_code}")

    def _doubt_imperceptible_peaks(self) -> None:
        """Doubt the exact peaks that their thresholds say could not have been measured."""
        years = [
            year
            for year, each in self.years.items()
            if each.is_exact and not each.threshold_lower <= each.lower <= each.threshold_upper
        ]
        if years:
            text = (
                f"the peaks of {spans(years)} lie outside their perception thresholds, and still "
                "count as exact; check the thresholds"
            )
            self.doubts.append(Doubt(Code.OUTSIDE_THRESHOLDS, text, Remedy("thresholds")))

    def _note_gaps(self) -> None:
        """Note the years within the record of which nothing is known."""
        if not (self.description.dated and self.years):
            return
        if gaps := set(range(min(self.years), max(self.years))) - self.years.keys():
            self.notes.append(f"Years with no peak and no threshold do not count: {spans(gaps)}.")

    def checked(self) -> FlowIntervals:
        """Return the years of which something is known, with every note and doubt about them."""
        self._apply_coded_thresholds()
        in_order = sorted(self.years.items())
        self.years = {year: interval for year, interval in in_order if not interval.is_unknown}
        self._doubt_peaks_left_out()
        self._check_historic_thresholds()
        self._refuse_contradicted_thresholds()
        years = np.array(list(self.years), dtype=int)
        rows = np.array(list(self.years.values()), dtype=float).reshape(-1, len(COLUMNS))
        self._refuse_impossible_flows(years, rows)
        self._doubt_imperceptible_peaks()
        self._note_gaps()
        lower, upper, threshold_lower, threshold_upper, historic = rows.T
        less_than = [year for year, (flow, _) in self._coded_thresholds.items() if flow > 0]
        with_card = self.years if self.years_with_card is None else self.years_with_card
        return FlowIntervals(
            years=years,
            lower=lower,
            upper=upper,
            threshold_lower=threshold_lower,
            threshold_upper=threshold_upper,
            historic=historic > 0,
            description=self.description,
            record=self.record,
            notes=self.notes,
            doubts=self.doubts,
            threshold_reasons=self._threshold_reasons,
            interval_reasons=self._interval_reasons,
            less_than=np.isin(years, less_than),
            without_card=~np.isin(years, list(with_card)),
            estimated=np.isin(years, list(self.estimated_years)) & (lower == upper),
        )
