"""From one station's hydrograph to a sample of extremes, with the notes that go with it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.base.wording import named, option
from pyhydro.records import peaks
from pyhydro.records.annual import Extremes, Rules, Years
from pyhydro.records.origin import Origin, seasonal_gaps
from pyhydro.records.time import DAY, Months, Timeline, month_of, season

if TYPE_CHECKING:
    import pandas as pd


def _timeline(series: pd.Series) -> Timeline:
    if not series.notna().any():
        raise DataError("the record has no values")
    return Timeline(series.index, series.attrs.get("calendar"))


def _exposure(series: pd.Series, timeline: Timeline, months: Months) -> peaks.Exposure:
    observed = timeline.observed(series.to_numpy()[:, None])[:, 0]
    spanned = timeline.spanned()
    return peaks.Exposure(timeline.days[spanned], observed[spanned], timeline.year_length, months)


def _shared_events(series: pd.Series, years: Years, found: Extremes) -> Iterator[int]:
    """The later of two years whose extremes are one flood, or one drought."""
    rules = years.rules
    when = found.when[:, 0]
    values = found.values[:, 0]
    reach = (rules.window + 6 if rules.high else max(rules.window, 45)) * DAY
    near = found.complete[1:, 0] & found.complete[:-1, 0] & (np.diff(when) <= reach)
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


def _quietest_month(when: Any) -> int:
    """The month whose first day lies furthest from the dates of the extremes."""
    angles = (
        2 * np.pi * ((when - when.astype("M8[Y]")) / DAY / 365.25 - np.arange(12)[:, None] / 12)
    )
    return int(np.exp(8 * np.cos(angles)).sum(axis=1).argmin()) + 1


def annual_extremes(
    series: pd.Series, rules: Rules
) -> tuple[pd.Series, pd.Series, list[str], Origin]:
    """The extremes by year, their dates, notes, and their origin."""
    import pandas as pd

    timeline = _timeline(series)
    years = Years(timeline, rules)
    found = years.extremes(series.to_numpy()[:, None])
    index = pd.Index(years.years, name="year")
    values, when, missing, complete = Extremes._make(column[:, 0] for column in found)
    thin = _exposure(series, timeline, rules.months).thin_months() if missing.any() else []
    if not complete.any():
        raise DataError(
            f"no year is complete enough: the best lacks {missing.min():.0%} of its days, and "
            f"{named('max_missing')} is {rules.max_missing:.0%}"
            + (f"; {seasonal_gaps(thin, rules.months)}" if thin else "")
        )
    notes = [f"{rules.describe(timeline)}: {counted(int(complete.sum()), 'year')} kept."]
    left = pd.DataFrame({"value": values, "missing": missing}, index)[~complete]
    if len(left):
        each = (f"{year} ({share:.0%} missing)" for year, share in left["missing"].items())
        notes.append(f"{counted(len(left), 'incomplete year')} left out: {listed(each, 500)}.")
    if len(gappy := index[complete & (missing > 1e-9)]):
        notes.append(
            f"Years kept despite gaps, which may hide their extreme: {listed(gappy, 500)}."
        )
    twice = tuple(_shared_events(series, years, found))
    seasonal = thin and (missing[complete] > 0.04).mean() > 0.25
    origin = Origin(
        left,
        twice,
        _quietest_month(when[complete]) if twice else 1,
        remarks=(seasonal_gaps(thin, rules.months),) if seasonal else (),
    )
    extremes = pd.Series(values, index, name=series.name)[complete]
    return extremes, pd.Series(when, index, name=series.name)[complete], notes, origin


def _in_season(series: pd.Series, months: Months) -> pd.Series:
    return series[np.isin(month_of(series.index.to_numpy()), months)]


@dataclass(frozen=True)
class IndependentPeaks:
    """Every independent peak of a series, from which those over any threshold can be taken."""

    series: pd.Series
    #: The lowest threshold that makes sense.
    floor: float
    exposure: peaks.Exposure
    annual: pd.Series | None
    #: None where the peaks came ready made.
    separation: float | None = None
    step: float = 0.0

    @classmethod
    def of(
        cls, series: pd.Series, separation: Any, trough: Any, months: Months
    ) -> IndependentPeaks:
        import pandas as pd

        days, share = peaks.independence(separation, trough)
        timeline = _timeline(series)
        present = series.dropna()
        found = _in_season(peaks.independent_peaks(present, days, share), months)
        exposure = _exposure(series, timeline, months)
        if not exposure.years():
            raise DataError("the record has no value in the months asked for")
        # The check against annual maxima wants years that cut no flood season in two.
        start = _quietest_month(found.nlargest(round(exposure.years()) + 1).index.to_numpy())
        gauged = [month for month in months if month not in exposure.thin_months()]
        years = Years(timeline, Rules.of("high", start, 1, 0.1, gauged, False, None))
        values, when, _, complete = years.extremes(series.to_numpy()[:, None])
        annual = pd.Series(values[complete], when[complete])
        return cls(found, float(present.min()), exposure, annual, days, timeline.step)

    @classmethod
    def again(
        cls, series: pd.Series, threshold: float, origin: Origin, months: Any
    ) -> IndependentPeaks:
        """From a sample of peaks, for a higher threshold or a season."""
        assert origin.exposure is not None
        if months is None:
            return cls(series.dropna(), threshold, origin.exposure, origin.annual)
        exposure = replace(origin.exposure, months=season(months))
        return cls(_in_season(series.dropna(), exposure.months), threshold, exposure, None)

    def threshold_for(self, per_year: float) -> float:
        return self.exposure.threshold_for(self.series, per_year, self.floor)

    def over(self, threshold: float) -> tuple[pd.Series, float, str, Origin]:
        """The peaks, their rate per observed year, a note, and their origin."""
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
        noun = "value" if self.separation == 0 else "independent peak"
        note = f"{counted(len(kept), noun)} over {threshold:g}"
        note += f", more than {self.separation:g} days apart" if self.separation else ""
        note += f", in the months {listed(months, 12)}" * (len(months) < 12)
        rate = self.exposure.rate(times)
        note += f": {rate:.3g} a year in {self.exposure.years():.1f} observed years."
        following = float((np.diff(times) / DAY < 1.5 * self.step).sum() / len(times))
        clustered = (
            f"{following:.0%} of the values follow straight on another, so they are not separate "
            f"events, and the levels are too high; give {option('separation', 7)}",
        ) * (following > 0.25)
        return (
            kept,
            rate,
            note,
            Origin(exposure=self.exposure, annual=self.annual, remarks=clustered),
        )
