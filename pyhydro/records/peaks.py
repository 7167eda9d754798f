"""Independent peaks over a threshold, and their rate."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Times, real
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.records.time import ALL_MONTHS, Months, is_dated, month_lengths, month_of, year_length

if TYPE_CHECKING:
    import pandas as pd

#: The base flow is this quantile: the minimum itself may be a stray zero.
_BASE = 0.01
_USUAL_SEPARATION = 7.0


def _troughs(values: Array, ties_count: bool) -> Array:
    """For each value, the lowest one since the last that was higher; -inf if none was."""
    result = np.empty(len(values))
    stack = list[tuple[float, float]]()
    for i, value in enumerate(values.tolist()):
        low = value
        while stack and (stack[-1][0] < value or (stack[-1][0] == value and not ties_count)):
            low = min(low, stack.pop()[1])
        result[i] = low if stack else -np.inf
        stack.append((value, low))
    return result


def base_flow(values: Array) -> float:
    return float(np.nanquantile(values, _BASE, method="lower"))


class Independence(NamedTuple):
    #: The days between peaks.
    separation: float
    #: The share of a peak that the flow must fall below; 1 for no rule.
    trough: float


def independence(separation: float | None, trough: float | None) -> Independence:
    days = _USUAL_SEPARATION if separation is None else real(separation, "separation")
    if days < 0:
        raise DataError(f"{named('separation')} is a number of days from 0, not {days:g}")
    share = (2 / 3 if days else 1.0) if trough is None else real(trough, "trough")
    if not 0 < share <= 1:
        raise DataError(f"{named('trough')} is a fraction above 0, or 1 for no rule; not {share:g}")
    return Independence(days, share)


def independent_peaks(present: pd.Series, rule: Independence) -> pd.Series:
    """Every peak, however small."""
    import pandas as pd

    values = present.to_numpy()
    kept = np.ones(len(present), dtype=bool)
    if rule.separation:
        span = pd.Timedelta(days=min(rule.separation, 36500.0))
        before = present.rolling(span, closed="left").max().fillna(-np.inf).to_numpy()
        after = present[::-1].rolling(span, closed="left").max().fillna(-np.inf).to_numpy()[::-1]
        kept = (values > before) & (values >= after)
    if rule.trough < 1:
        lowest = np.maximum(_troughs(values, True), _troughs(values[::-1], False)[::-1])
        base = base_flow(values)
        kept &= lowest - base < (values - base) * rule.trough
    return present[kept]


@dataclass(frozen=True)
class Hydrograph:
    """The series that some peaks came from, and the rule that chose them."""

    present: pd.Series
    rule: Independence


def further_apart(
    peaks: pd.Series, source: Hydrograph | None, separation: float | None, trough: float | None
) -> tuple[pd.Series, Hydrograph | None]:
    """Those of a sample of peaks that meet a stricter rule; and their source, with that rule."""
    if separation is None and trough is None:
        return peaks, source
    again = "take the peaks from the daily series"
    if source is None:
        if trough not in (None, 1):
            raise DataError(
                f"a list of peaks has no flows between them for {named('trough')}; {again}"
            )
        rule = independence(separation or 0, 1)
        if rule.separation and not is_dated(peaks.index):
            raise DataError(f"{named('separation')} needs peaks that have their dates")
        return independent_peaks(peaks, rule), None
    if trough is None and source.rule.separation:
        trough = source.rule.trough
    rule = independence(source.rule.separation if separation is None else separation, trough)
    if rule.separation < source.rule.separation or rule.trough > source.rule.trough:
        raise DataError(
            f"these peaks were chosen by a stricter {named('separation')} or {named('trough')}, "
            f"and the others are gone; {again}"
        )
    kept = peaks.index.isin(independent_peaks(source.present, rule).index)
    return peaks[kept], Hydrograph(source.present, rule)


def thin_months(years: Array, months: Months) -> list[int]:
    """Return a season's months that were observed in clearly fewer `years`, from January on."""
    best = max(years[month - 1] for month in months)
    return [month for month in months if years[month - 1] < min(0.75 * best, best - 2.5)]


@dataclass(frozen=True)
class Exposure:
    """When a gauge was watching: the share of each day, from the record's first to its last."""

    days: Times
    observed: Array
    months: Months = ALL_MONTHS
    calendar: str | None = None

    def between(self, first: np.datetime64, end: np.datetime64) -> Exposure:
        kept = (self.days >= first) & (self.days < end)
        return Exposure(self.days[kept], self.observed[kept], self.months, self.calendar)

    def _by_month(self) -> Array:
        """Return for how many years each month of the calendar was observed."""
        days_observed = np.bincount(month_of(self.days, self.calendar) - 1, self.observed, 12)
        return days_observed / month_lengths(self.calendar)

    def thin_months(self) -> list[int]:
        """The months of the season that were observed clearly less than the best."""
        return thin_months(self._by_month(), self.months)

    def years(self) -> float:
        """Where gaps are seasonal, those of the best month."""
        by_month = self._by_month()[np.subtract(self.months, 1)]
        if self.thin_months():
            return float(by_month.max())
        if self.months == ALL_MONTHS:
            return float(self.observed.sum() / year_length(self.calendar))
        return float(by_month.mean())

    def weights(self, times: Times) -> Array:
        """What each peak adds to the yearly rate. Seasonal gaps weigh it by its own month."""
        if not self.thin_months():
            return np.full(len(times), 1 / self.years())
        by_month = 1 / np.maximum(self._by_month(), self.years() / 5)
        return by_month[month_of(times, self.calendar) - 1]

    def rate(self, times: Times) -> float:
        return float(self.weights(times).sum()) if self.thin_months() else len(times) / self.years()


@dataclass(frozen=True)
class Duration:
    """All that is known of the watch on a list of peaks: for how many years it was kept."""

    length: float
    months: Months = ALL_MONTHS

    def years(self) -> float:
        return self.length

    def weights(self, times: Times) -> Array:
        return np.full(len(times), 1 / self.length)

    def rate(self, times: Times) -> float:
        return len(times) / self.length


Watch = Exposure | Duration
