"""Joins floods from before the gauge to the years that were gauged.

A history is one period or more, each with a perception threshold. A period lasts until the next one
starts, and the last until the record ends. Each ungauged year of it stayed under its threshold,
unless a flood is known for that year.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers, real, whole
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, listed, warn_of
from pyhydro.records.censored import Censored, Past, PerceptionThreshold, with_past
from pyhydro.records.known_floods import (
    Flood,
    FloodsLike,
    checked_floods,
    dated_floods,
    floods_in_words,
    lacking,
    repeated_floods,
    years_as_flows,
)
from pyhydro.records.origin import Origin
from pyhydro.records.time import years_in

if TYPE_CHECKING:
    import pandas as pd

_EARLIEST_YEAR = -10_000
#: A threshold is doubted if so many years would stay under it with a smaller chance than this.
_UNLIKELY_CHANCE = 1e-6
#: It takes so many other years to judge a threshold.
_FEWEST_OTHER_YEARS = 10


def _log_combinations(total: float, chosen: Array) -> Array:
    return np.asarray(-np.log1p(total) - special.betaln(total - chosen + 1, chosen + 1))


def unlikely_threshold(
    threshold: float, years: int, years_under: int, other_flows: Array, remedy: Remedy
) -> Iterator[Doubt]:
    """Yield a doubt if too many of a period's years are said to have stayed under its threshold.

    Such a threshold is too low, or in another unit. The other years tell the chance of reaching it
    only roughly, so the count of floods that reach it is beta-binomial.
    """
    if len(other_flows) < _FEWEST_OTHER_YEARS:
        return
    others_under = int((other_flows <= threshold).sum())
    others_over = len(other_flows) - others_under
    reaching = np.arange(years - years_under + 1.0)
    log_chances = (
        _log_combinations(years, reaching)
        + special.betaln(reaching + others_over + 1, years - reaching + others_under + 1)
        - special.betaln(others_over + 1, others_under + 1)
    )
    if np.exp(log_chances).sum() < _UNLIKELY_CHANCE:
        text = (
            f"{years_under} of {years} years are taken to have stayed under {figure(threshold)}, "
            f"which only {others_under / len(other_flows):.0%} of the other years do; check that "
            "threshold and its unit, since it lowers the floods"
        )
        yield Doubt(Code.UNLIKELY_THRESHOLD, text, remedy)


def overruled_estimates(floods: Sequence[Flood]) -> Doubt:
    """Return the doubt about estimated floods that reach a threshold which their years did not."""
    text = (
        f"the estimated floods of {floods_in_words(floods)} reach the threshold, but no flood is "
        "known for those years, so they count as below it; check that the threshold is not too low"
    )
    return Doubt(Code.DOUBTFUL_ESTIMATES, text)


class HistoricalPeriod(NamedTuple):
    """From this year on, every flood that reached the threshold is known."""

    since: int
    threshold: float
    #: The floods that were given with it, or None for the record's own.
    floods: tuple[Flood, ...] | None

    def merged_with(self, other: HistoricalPeriod) -> HistoricalPeriod:
        """Return the period with the floods of another that starts in the same year."""
        if other.threshold != self.threshold:
            raise DataError(
                f"two historical periods start in {self.since}, with the thresholds "
                f"{self.threshold:g} and {other.threshold:g}; give each its own first year"
            )
        if self.floods is None or other.floods is None or self.floods == other.floods:
            return other if self.floods is None else self
        if repeated := [each for each in other.floods if each.year is None and each in self.floods]:
            raise DataError(
                f"the historical floods {floods_in_words(repeated)} are given twice for the period "
                f"since {self.since}; give all its floods in one list"
            )
        return self._replace(floods=(*self.floods, *other.floods))


@dataclass
class _Observations:
    """What the periods add to the gauged years, and what there is to say of it."""

    floods: list[Flood] = field(default_factory=list)
    #: A flood with no lower bound, for each year that stayed under its threshold.
    quiet: list[Flood] = field(default_factory=list)
    #: The years among which the floods that have none are shared.
    spare_years: list[int] = field(default_factory=list)
    #: The years whose estimates from another gauge give way to the history.
    overruled_years: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class History:
    """A record of annual maxima, and its historical periods in the order of their first years."""

    #: The Record, which this file cannot import, and the parts of it that a history needs.
    record: Any
    series: pd.Series
    historical: pd.Series
    origin: Origin
    periods: tuple[HistoricalPeriod, ...] = ()

    @property
    def _years(self) -> Integers:
        """The year of each value. A dated maximum may fall in the same year as the next one."""
        index = self.series.dropna().index
        return np.asarray(years_in(index) if len(index) else [], dtype=int)

    @property
    def _estimated_years(self) -> list[int]:
        return [year for year in self.origin.estimated if year in self.series.index]

    @property
    def _end(self) -> int:
        return int(self._years.max(initial=0))

    def with_period(self, since: int, threshold: float, floods: FloodsLike | None) -> Censored:
        """Return the sample of the gauged years and of every period, with this one among them."""
        period = HistoricalPeriod(
            whole(since, "since", _EARLIEST_YEAR, self._end),
            real(threshold, "threshold"),
            None if floods is None else checked_floods(floods),
        )
        by_start = {each.since: each for each in self.periods}
        if period.since in by_start:
            period = by_start[period.since].merged_with(period)
        by_start[period.since] = period
        return replace(self, periods=tuple(by_start[year] for year in sorted(by_start)))._sample()

    def _given_by_year(self) -> dict[int, Flood]:
        """Return the dated floods that were given. Each counts in the period of its own year."""
        by_year: dict[int, Flood] = {}
        for flood in (flood for period in self.periods for flood in period.floods or ()):
            if flood.year is not None and by_year.setdefault(flood.year, flood) != flood:
                both = floods_in_words([by_year[flood.year], flood])
                raise DataError(f"one year is given two historical floods: {both}; give one")
        measured = set(self._years.tolist()) - set(self._estimated_years)
        if unfit := [year for year in by_year if year > self._end or year in measured]:
            raise DataError(
                f"historical floods must fall in ungauged years up to {self._end}, unlike those "
                f"of {listed(unfit)}"
            )
        return by_year

    def _leave_out_early(self, given: dict[int, Flood], joined: _Observations) -> None:
        """Say which floods lie before the first period. One that may matter raises a doubt."""
        first = self.periods[0]
        own = {flood.year: flood for flood in dated_floods(self.historical)}
        early = [each for year, each in (own | given).items() if (year or 0) < first.since]
        if early:
            years = listed(sorted(flood.year or 0 for flood in early))
            joined.notes.append(f"Historical floods before {first.since} left out: {years}.")
        largest = self.series.max()
        if lost := [each for each in early if each.year in given or each.lower > largest]:
            text = (
                f"the historical floods of {floods_in_words(lost)} are left out, since the history "
                f"starts in {first.since}; to use them, start it earlier, or add an earlier period "
                "with its own threshold"
            )
            joined.doubts.append(Doubt(Code.UNUSED_HISTORY, text))

    def _known_floods(
        self, period: HistoricalPeriod, years: range, given: dict[int, Flood], joined: _Observations
    ) -> list[Flood]:
        """Return the floods of one period: those given, or else the record's own."""
        known = [flood for year, flood in given.items() if year in years]
        known += [flood for flood in period.floods or () if flood.year is None]
        own = [flood for flood in dated_floods(self.historical) if flood.year in years]
        if period.floods is not None:
            reaching = (flood for flood in own if not flood.lower < period.threshold)
            if unused := lacking(reaching, known):
                text = (
                    f"the record's own historical floods of {floods_in_words(unused)} are not "
                    "among those given, so their years count as below the threshold; give them too"
                )
                joined.doubts.append(Doubt(Code.UNUSED_HISTORY, text))
            return known
        own = lacking(own, known)
        if unmeasured := [flood.year for flood in own if np.isnan(flood.lower)]:
            text = (
                f"The historical floods of {listed(unmeasured)} have no discharge, and are taken "
                "to have reached the threshold."
            )
            joined.doubts.append(Doubt(Code.UNMEASURED_FLOODS, text))
            joined.notes.append(text)
        return known + [
            Flood(flood.year, period.threshold, np.inf) if flood.year in unmeasured else flood
            for flood in own
        ]

    def _withheld_floods(
        self, threshold: float, years: range, known: list[Flood], joined: _Observations
    ) -> list[Flood]:
        """Return a lower bound for each incomplete year that reached the threshold.

        A flood that was cut from the record, and reached it, is refused.
        """

        def reaching(floods: list[Flood]) -> list[Flood]:
            large = (each for each in floods if each.year in years and each.lower >= threshold)
            return lacking(large, known)

        if cut := reaching(dated_floods(self.origin.cut)):
            raise DataError(
                f"the floods of {floods_in_words(cut)} were cut from the record, but reached the "
                "threshold, so they cannot count as below it; keep those years, or give them among "
                "the historical floods"
            )
        left_out = self.origin.left_out
        seen = reaching(dated_floods(None if left_out is None else left_out["value"]))
        if seen:
            incomplete = listed(flood.year for flood in seen)
            joined.notes.append(
                f"The incomplete years {incomplete} reached at least their largest value."
            )
        return [flood._replace(upper=np.inf) for flood in seen]

    def _reaching(
        self, period: HistoricalPeriod, known: list[Flood], joined: _Observations
    ) -> list[Flood]:
        """Return the floods that may have reached the threshold. The others count as below it."""
        small = [flood for flood in known if flood.upper < period.threshold]
        if small:
            joined.notes.append(
                f"The years of {counted(len(small), 'historical flood')} under the threshold count "
                f"only as below it: {floods_in_words(small)}."
            )
        given = {flood for each in self.periods for flood in each.floods or ()}
        if lost := [flood for flood in small if flood in given]:
            text = (
                f"the historical floods {floods_in_words(lost)} are under their threshold of "
                f"{period.threshold:g}, so their sizes are not used; check the floods, and the "
                "threshold"
            )
            joined.doubts.append(Doubt(Code.UNUSED_HISTORY, text))
        return [flood for flood in known if flood not in small]

    def _overruled_years(
        self, threshold: float, years: range, known: list[Flood], joined: _Observations
    ) -> list[int]:
        """Return the estimated years of which the history knows better."""
        estimated = self.series.loc[self._estimated_years]
        estimates = [flood for flood in dated_floods(estimated) if flood.year in years]
        known_years = {flood.year for flood in known}
        replaced = [flood for flood in estimates if flood.year in known_years]
        if replaced:
            joined.notes.append(
                f"Known floods replace the estimates of {floods_in_words(replaced)}."
            )
        too_high = [each for each in estimates if each not in replaced and each.lower >= threshold]
        if too_high:
            joined.doubts.append(overruled_estimates(too_high))
        return [flood.year for flood in (*replaced, *too_high) if flood.year is not None]

    def _add_period(
        self, period: HistoricalPeriod, years: range, given: dict[int, Flood], joined: _Observations
    ) -> str:
        """Add the ungauged years of one period, and return the sentence that describes them."""
        threshold = period.threshold
        undated = [flood for flood in period.floods or () if flood.year is None]
        every_year = range(self.periods[0].since, self._end + 1)
        joined.doubts += years_as_flows(undated, every_year, threshold, self.series.max())
        known = self._known_floods(period, years, given, joined)
        known += self._withheld_floods(threshold, years, known, joined)
        overruled = self._overruled_years(threshold, years, known, joined)
        floods = self._reaching(period, known, joined)
        gauged = [year for year in self._years.tolist() if year in years and year not in overruled]
        ungauged = max(len(years) - len(gauged), 0)
        if len(floods) > ungauged:
            raise DataError(
                f"{len(floods)} floods cannot fit in {ungauged} ungauged years, from {years[0]} to "
                f"{years[-1]}"
            )
        spare = sorted(set(years) - set(gauged) - {flood.year for flood in floods})
        quiet_count = ungauged - len(floods)
        quiet_years = [*spare, *[None] * quiet_count][:quiet_count]
        joined.floods += floods
        joined.quiet += [Flood(year, -np.inf, threshold) for year in quiet_years]
        joined.spare_years += spare
        joined.overruled_years += overruled
        flows = self.series.dropna().to_numpy()
        remedy = Remedy("historical_threshold")
        joined.doubts += unlikely_threshold(threshold, ungauged, quiet_count, flows, remedy)
        bounded = [flood for flood in floods if not flood.is_exact]
        if bounded:
            joined.notes.append(f"Floods known only by their bounds: {floods_in_words(bounded)}.")
        return (
            f"History: of {counted(ungauged, 'ungauged year')} from {years[0]} to {years[-1]}, "
            f"{len(floods)} reached {threshold:g} and the rest are taken to have stayed below it."
        )

    def _sample(self) -> Censored:
        """Return the gauged years with those of every period, and warn of each doubt."""
        joined = _Observations()
        given = self._given_by_year()
        self._leave_out_early(given, joined)
        starts = [period.since for period in self.periods]
        spans = map(range, starts, [*starts[1:], self._end + 1])
        sentences = [
            self._add_period(period, years, given, joined)
            for period, years in zip(self.periods, spans, strict=True)
        ]
        undated = (flood for flood in joined.floods if flood.year is None)
        dated = [flood for flood in joined.floods if flood.year is not None]
        joined.doubts += repeated_floods(undated, [*dated, *dated_floods(self.series.dropna())])
        record = self.record
        if joined.overruled_years:
            record = replace(record, series=record.series.drop(joined.overruled_years))
        flows = record.series.dropna().tolist()
        years = [year for year in self._years.tolist() if year not in joined.overruled_years]
        observations = [
            *map(Flood, years, flows, flows),
            *(flood for flood in joined.floods if flood.is_exact),
            *joined.quiet,
            *(flood for flood in joined.floods if not flood.is_exact),
        ]
        every_year, lower, upper = np.array(observations, dtype=float).reshape(-1, 3).T
        sample = Censored(lower, upper)
        sample.notes = (*sentences, *joined.notes)
        warn_of(joined.doubts)
        past = Past(
            years=every_year,
            spare_years=np.array(joined.spare_years, dtype=int),
            doubts=tuple(joined.doubts),
            source=record,
            thresholds=[
                PerceptionThreshold(period.since, until, period.threshold)
                for period, until in zip(
                    self.periods, [*(year - 1 for year in starts[1:]), None], strict=True
                )
            ],
            with_period=self.with_period,
        )
        return with_past(sample, past)
