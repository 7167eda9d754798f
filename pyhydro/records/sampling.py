"""From one station's hydrograph to a sample of extremes, with the notes that go with it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Mask, Times
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.base.missing import code_doubts
from pyhydro.base.tabular import frame
from pyhydro.base.wording import named
from pyhydro.records import peaks
from pyhydro.records.annual import Extremes, Rules, Years
from pyhydro.records.coarser_steps import coarser_step
from pyhydro.records.description import Description
from pyhydro.records.origin import Origin, broken_windows, seasonal_gaps
from pyhydro.records.rain import AnnualRain, review_rain
from pyhydro.records.strays import rows_without_strays, stray_doubts
from pyhydro.records.time import DAY, Months, Timeline, is_dated, month_of, season

if TYPE_CHECKING:
    import pandas as pd


class Taken(NamedTuple):
    """A sample, and what its Record should know of it."""

    series: pd.Series
    description: Description
    origin: Origin
    notes: list[str]
    dates: pd.Series | None = None


class ScreenedSeries(NamedTuple):
    """A series that is ready to be sampled, and the doubts about its dates and values."""

    series: pd.Series
    is_rain: bool
    doubts: list[Doubt]

    def doubts_by_year(self, years: Years, complete: Mask) -> list[Doubt]:
        """Return those doubts, and any about the rain of the complete years."""
        if not self.is_rain:
            return self.doubts
        rain = AnnualRain.of(years.timeline.times, self.series.to_numpy(), years.water_years)
        return [*self.doubts, *rain.doubts(complete)]


def screen(series: pd.Series, unit: str | None, are_added: bool = False) -> ScreenedSeries:
    """Return a series without its stray dates, after the checks that every analysis needs."""
    if not is_dated(series.index):
        return ScreenedSeries(series, False, code_doubts(series))
    times = series.index.to_numpy()
    rows = rows_without_strays(times)
    values = series.to_numpy()[rows]
    rain = review_rain(times[rows], values, unit, series.name, are_added=are_added)
    doubts = [*stray_doubts(times, rows), *code_doubts(values), *rain.doubts]
    kept = series if len(values) == len(series) else series.iloc[rows]
    return ScreenedSeries(kept, rain.is_rain, doubts)


def _timeline(series: pd.Series, calendar: str | None) -> Timeline:
    if not series.notna().any():
        raise DataError("the record has no values")
    return Timeline(series.index, calendar)


def exposure_of(series: pd.Series | Array, timeline: Timeline, months: Months) -> peaks.Exposure:
    observed = timeline.observed(np.asarray(series)[:, None])[:, 0]
    spanned = timeline.spanned()
    return peaks.Exposure(timeline.days[spanned], observed[spanned], months, timeline.calendar)


def _shared_events(series: pd.Series, years: Years, found: Extremes) -> Iterator[int]:
    """The later of two years whose extremes are one flood, or one drought."""
    rules = years.rules
    when = found.when
    values = found.values
    reach = (rules.window + 6 if rules.high else max(rules.window, 45)) * DAY
    near = found.complete[1:] & found.complete[:-1] & (np.diff(when) <= reach)
    for i in np.flatnonzero(near):
        between = series[when[i] : when[i + 1]].dropna()
        if when[i + 1] - when[i] < rules.window * DAY:
            same = True
        elif rules.total or (not rules.high and values[i] == values[i + 1] == 0):
            same = False
        elif rules.high:
            base = peaks.base_flow(series.to_numpy())
            same = between.min() - base >= (values[i : i + 2].min() - base) * 2 / 3
        else:
            same = between.max() <= max(series.quantile(0.25), values[i : i + 2].max())
        if same:
            yield int(years.years[i + 1])


def quietest_month(when: Times) -> int:
    """Return the month whose first day lies furthest from the dates of the extremes."""
    angles = (
        2 * np.pi * ((when - when.astype("M8[Y]")) / DAY / 365.25 - np.arange(12)[:, None] / 12)
    )
    return int(np.exp(8 * np.cos(angles)).sum(axis=1).argmin()) + 1


def _coarser_years(years: Years, found: Extremes) -> pd.DataFrame | None:
    """Return the years with amounts at a coarser step, as `Origin` holds them, or None."""
    if not found.coarser_step.any():
        return None
    columns = {"minutes": found.coarser_step, "as_gaps": found.coarser_as_gaps}
    return frame(columns, index=years.years)[found.coarser_step > 0]


def _no_complete_year(years: Years, found: Extremes, thin: list[int]) -> DataError:
    rules = years.rules
    parts = "days" if rules.window == 1 else f"{rules.window}-day windows"
    cause = (
        f"no year is complete enough: the best lacks {found.missing.min():.0%} of its {parts}, and "
        f"{named('max_missing')} is {rules.max_missing:.0%}"
    )
    causes = [cause]
    if thin:
        causes.append(seasonal_gaps(thin, rules.months))
    if (broken := found.broken | found.slow).any():
        causes.append(broken_windows(rules.window_in_words, f"of {listed(years.years[broken])}"))
    if found.coarser_as_gaps.any():
        which = f"of {listed(years.years[found.coarser_as_gaps])}"
        causes.append(coarser_step(which, found.coarser_step.max(), rules.window_in_words, True))
    return DataError("; ".join(causes))


def _notes_on(years: Years, found: Extremes) -> Iterator[str]:
    kept = counted(int(found.complete.sum()), "year")
    yield f"{years.rules.describe(years.timeline)}: {kept} kept."
    if left := int((~found.complete).sum()):
        shares = zip(years.years[~found.complete], found.missing[~found.complete], strict=True)
        each = (f"{year} ({share:.0%} missing)" for year, share in shares)
        yield f"{counted(left, 'incomplete year')} left out: {listed(each, 500)}."
    if len(gappy := years.years[found.complete & (found.missing > 1e-9)]):
        yield f"Years kept despite gaps, which may hide their extreme: {listed(gappy, 500)}."


def has_many_gaps(found: Extremes) -> Mask:
    """Return whether over a quarter of each station's kept years lack half a month or more."""
    gappy = found.complete & (found.missing > 0.04)
    return np.asarray(4 * gappy.sum(axis=0) > found.complete.sum(axis=0))


def _doubts_on(years: Years, found: Extremes, thin: list[int]) -> Iterator[Doubt]:
    rules = years.rules
    yield from rules.doubts()
    if rules.too_deep(found.values).any():
        yield rules.impossible_rain()
    if thin and has_many_gaps(found):
        yield seasonal_gaps(thin, rules.months)


def annual_extremes(series: pd.Series, rules: Rules, calendar: str | None) -> Taken:
    import pandas as pd

    screened = screen(series, rules.unit, rules.total)
    series = screened.series
    timeline = _timeline(series, calendar)
    years = Years(timeline, rules)
    found = years.extremes(series.to_numpy()[:, None]).of_station(0)
    complete = found.complete
    thin = exposure_of(series, timeline, rules.months).thin_months() if found.missing.any() else []
    if not complete.any():
        raise _no_complete_year(years, found, thin)
    index = pd.Index(years.years, name="year")
    twice = tuple(_shared_events(series, years, found))
    by_year = {"value": found.values, "missing": found.missing, "beside_gaps": found.beside_gaps}
    origin = Origin(
        left_out=pd.DataFrame(by_year, index)[~complete],
        twice=twice,
        better_start=quietest_month(found.when[complete]) if twice else 1,
        lower_bounds=tuple(years.years[complete & found.lower_bounds].tolist()),
        broken=tuple(years.years[found.doubted_windows].tolist()),
        window=rules.window_in_words,
        coarser=_coarser_years(years, found),
        remarks=(*screened.doubts_by_year(years, complete), *_doubts_on(years, found, thin)),
        of_daily_values=timeline.what == "daily values" and rules.quantity is None,
    )
    extremes = pd.Series(found.values, index, name=series.name)[complete]
    dates = pd.Series(found.when, index, name=series.name)[complete]
    return Taken(extremes, rules.description(), origin, list(_notes_on(years, found)), dates)


def maxima_of_cut(cut: pd.Series, rules: Rules, calendar: str | None, kept: pd.Series) -> pd.Series:
    """By year, the maxima that fall in the part of a series that was cut."""
    import pandas as pd

    whole = pd.concat([cut, kept]).sort_index()
    whole = whole.iloc[rows_without_strays(whole.index.to_numpy())]
    years = Years(_timeline(whole, calendar), rules)
    found = years.extremes(whole.to_numpy()[:, None]).of_station(0)
    outside = (found.when < kept.index[0].to_numpy()) | (found.when > kept.index[-1].to_numpy())
    maxima: pd.Series = pd.Series(found.values, years.years)[outside]
    return maxima.dropna()


def _in_season(series: pd.Series, months: Months, calendar: str | None) -> pd.Series:
    return series[np.isin(month_of(series.index.to_numpy(), calendar), months)]


@dataclass(frozen=True)
class IndependentPeaks:
    """Every independent peak of a series, from which those over any threshold can be taken."""

    series: pd.Series
    #: The lowest threshold that makes sense.
    floor: float
    exposure: peaks.Watch
    annual: pd.Series | None
    hydrograph: peaks.Hydrograph | None
    #: None where the peaks came ready made.
    separation: float | None = None
    step: float = 0.0
    remarks: tuple[Doubt, ...] = ()

    @classmethod
    def of(
        cls,
        series: pd.Series,
        separation: float | None,
        trough: float | None,
        months: Months,
        description: Description,
    ) -> IndependentPeaks:
        import pandas as pd

        rule = peaks.independence(separation, trough)
        calendar = description.calendar
        screened = screen(series, description.unit)
        series = screened.series
        timeline = _timeline(series, calendar)
        present = series.dropna()
        found = _in_season(peaks.independent_peaks(present, rule), months, calendar)
        exposure = exposure_of(series, timeline, months)
        if not exposure.years():
            raise DataError("the record has no value in the months asked for")
        # The check against annual maxima wants years that cut no flood season in two.
        start = quietest_month(found.nlargest(round(exposure.years()) + 1).index.to_numpy())
        gauged = [month for month in months if month not in exposure.thin_months()]
        years = Years(timeline, Rules.of("high", start, months=gauged))
        maxima = years.extremes(series.to_numpy()[:, None]).of_station(0)
        doubts = screened.doubts
        if screened.is_rain:
            # Archives fill a gap with zeros by the calendar year.
            calendar_years = Years(timeline, Rules.of("high", months=gauged))
            complete = calendar_years.extremes(series.to_numpy()[:, None]).complete[:, 0]
            doubts = screened.doubts_by_year(calendar_years, complete)
        return cls(
            series=found,
            floor=float(present.min()),
            exposure=exposure,
            annual=pd.Series(maxima.values, maxima.when)[maxima.complete],
            hydrograph=peaks.Hydrograph(present, rule),
            separation=rule.separation,
            step=timeline.step,
            remarks=tuple(doubts),
        )

    @classmethod
    def again(
        cls,
        series: pd.Series,
        description: Description,
        origin: Origin,
        separation: float | None,
        trough: float | None,
        months: Iterable[int] | None,
    ) -> IndependentPeaks:
        """From a sample of peaks, for a higher threshold, a stricter rule or a season."""
        present = series.dropna()
        floor = float(present.min()) if description.threshold is None else description.threshold
        kept, source = peaks.further_apart(present, origin.hydrograph, separation, trough)
        exposure = description.exposure
        if exposure is None:
            if months is not None:
                raise DataError(
                    f"these peaks do not say when the gauge was watching, so {named('months')} "
                    "cannot give them a new rate; take the peaks from the daily series"
                )
            duration = peaks.Duration(len(present) / description.events_per_year)
            return cls(kept, floor, duration, origin.annual, source)
        if months is None:
            return cls(kept, floor, exposure, origin.annual, source)
        if lacking := [month for month in season(months) if month not in exposure.months]:
            raise DataError(
                f"these peaks are of a season without the months {listed(lacking, 12)}; take the "
                "peaks from the daily series"
            )
        exposure = replace(exposure, months=season(months))
        kept = _in_season(kept, exposure.months, exposure.calendar)
        return cls(kept, floor, exposure, None, source)

    def threshold_for(self, per_year: float) -> float:
        """The highest peak that is not among those wanted."""
        ranked = self.series.sort_values(ascending=False, kind="stable")
        weights = self.exposure.weights(ranked.index.to_numpy())
        if not len(ranked) or weights.sum() + weights[-1] / 2 < per_year:
            raise DataError(
                f"the record has {weights.sum():.3g} independent peaks a year, fewer than the "
                f"{per_year:g} asked for; lower {named('per_year')}"
            )
        last = int(np.argmin(np.abs(weights.cumsum() - per_year)))
        lower = ranked[ranked < ranked.iloc[last]]
        return float(lower.iloc[0] if len(lower) else self.floor)

    def _clustered(self, times: Times) -> Iterator[Doubt]:
        if not self.step:
            return
        following = float((np.diff(times) / DAY < 1.5 * self.step).sum() / len(times))
        if following > 0.25:
            remedy = Remedy("separation", 7)
            text = (
                f"{following:.0%} of the values follow straight on another, so they are not "
                f"separate events, and the levels are too high; give {remedy}"
            )
            yield Doubt(Code.CLUSTERED_PEAKS, text, remedy)

    def over(self, threshold: float) -> Taken:
        if self.separation is None and threshold < self.floor:
            raise DataError(f"the record has only its peaks over {self.floor:g}")
        kept = self.series[self.series > threshold]
        if kept.empty:
            raise DataError(
                f"no value exceeds the threshold {threshold:g}; the largest is "
                f"{self.series.max():g}"
            )
        times = kept.index.to_numpy()
        months = self.exposure.months
        rate = self.exposure.rate(times)
        noun = "value" if self.separation == 0 else "independent peak"
        note = f"{counted(len(kept), noun)} over {threshold:g}"
        note += f", more than {self.separation:g} days apart" if self.separation else ""
        note += f", in the months {listed(months, 12)}" if len(months) < 12 else ""
        note += f": {rate:.3g} a year in {self.exposure.years():.1f} observed years."
        exposure = self.exposure if isinstance(self.exposure, peaks.Exposure) else None
        description = Description(rate=rate, threshold=threshold, months=months, exposure=exposure)
        remarks = (*self.remarks, *self._clustered(times))
        origin = Origin(annual=self.annual, hydrograph=self.hydrograph, remarks=remarks)
        return Taken(kept, description, origin, [note])
