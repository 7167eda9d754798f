"""From a hydrograph to annual extremes or independent peaks."""

from __future__ import annotations

import calendar
import datetime
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro._arguments import Array, Integers
from pyhydro._errors import DataError
from pyhydro._messages import counted, listed

if TYPE_CHECKING:
    import pandas as pd

_DAY = np.timedelta64(1, "D")
_YEAR = 365.25


def time_index(index: Any) -> Any:
    """Periods, date objects and ISO texts become plain local timestamps; all else is kept."""
    if index is None or index.dtype.kind in "iuf" or not len(index):
        return index
    import pandas as pd

    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index[0], datetime.date | str) and not isinstance(index, pd.DatetimeIndex):
        try:
            index = pd.to_datetime(index, format="ISO8601" if isinstance(index[0], str) else None)
        except (ValueError, TypeError):
            return index
    if isinstance(index, pd.DatetimeIndex):
        if index.hasnans:
            raise DataError("the series has a value without a date")
        return index.tz_localize(None)
    return index


def is_dated(series: pd.Series) -> bool:
    return bool(series.index.dtype.kind == "M")


def is_subannual(series: pd.Series) -> bool:
    """Three annual extremes always span a year or more, wherever the years are cut."""
    if not is_dated(series):
        return False
    times = series.index.to_numpy()
    return bool(((times[2:] - times[:-2]) < 365 * _DAY).any())


def years_of(series: pd.Series, any_era: bool = False) -> Integers | None:
    """The year of each value, or None if the index only counts them."""
    index = series.index
    if is_dated(series):
        return np.asarray(index.year, dtype=np.int64)
    if index.dtype.kind not in "iu" or not len(index) or np.array_equal(index, range(len(index))):
        return None
    return np.asarray(index, dtype=np.int64) if any_era or index.min() >= 500 else None


def times_of(series: pd.Series) -> Array:
    """The time of each value in years, or its position from 1 if the index has no time."""
    if is_dated(series):
        days: Array = (series.index.to_numpy().astype("M8[s]") - np.datetime64(0, "s")) / _DAY
        return 1970 + days / _YEAR
    years = years_of(series)
    return np.arange(1.0, len(series) + 1) if years is None else years.astype(float)


def water_year(year: Any, month: Any, year_start: int) -> Any:
    return year - (month < year_start) + (year_start > 6)


def _step_days(series: pd.Series) -> float:
    steps = np.diff(series.index.to_numpy()) / _DAY
    if (steps == 0).any():
        raise DataError(f"the date {series.index[int(np.argmin(steps))]} occurs more than once")
    return float(np.median(steps))


def _observed_days(series: pd.Series) -> pd.Series:
    """How much of each day, or each month of a monthly series, was observed; in days."""
    step, present = _step_days(series), series.dropna()
    if 28 <= step <= 31:
        return present * 0 + present.index.days_in_month
    if step > 1.01:
        raise DataError(
            f"the values are typically {step:.0f} days apart, which is neither a daily nor a "
            "monthly series; if they are peaks, give fit their rate as events_per_year"
        )
    counts = present.resample("D").count()
    if step > 0.99:
        return counts.clip(upper=1).astype(float)
    # Loggers change their pace, so a day is judged against the pace of its own month.
    usual = counts.where(counts > 0).rolling(31, center=True, min_periods=1).median()
    return (counts / usual).clip(upper=1).fillna(0.0)


def annual_extremes(
    series: pd.Series, high: bool, year_start: int, window: int, max_missing: float, monthly: bool
) -> tuple[pd.Series, pd.Series, list[str]]:
    """The extremes by year, their dates, and notes."""
    import pandas as pd

    if not series.notna().any():
        raise DataError("the record has no values")
    observed, step = _observed_days(series), _step_days(series)
    what = "daily values" if 0.99 < step < 1.01 else "monthly values" if step > 1 else "readings"
    values = series.dropna()
    if monthly:
        shares = observed.resample("MS").sum()
        values = values.resample("MS").mean()
        values = values[shares >= (1 - max_missing) * shares.index.days_in_month - 1e-9]
        what = "monthly means"
    elif window > 1:
        if step > 1.01:
            raise DataError("means over days need daily or finer values")
        daily = values.resample("D").mean().where(observed >= 0.5)
        values, what = daily.rolling(window, center=True).mean().dropna(), f"{window}-day means"
        # A running sum leaves dust where every flow in the window is zero.
        values = values.where(daily.abs().rolling(window, center=True).max() > 0, 0.0)
        observed = observed.where(observed >= 0.5, 0.0)

    def label(index: pd.DatetimeIndex) -> Any:
        return np.asarray(water_year(index.year, index.month, year_start), dtype=np.int64)

    ends = label(series.index[[0, -1]])
    years = pd.Index(np.arange(ends[0], ends[1] + 1), name="year")
    february = years + (2 < year_start <= 6)
    length = np.array([365 + calendar.isleap(year) for year in february])
    missing = (
        1 - observed.groupby(label(observed.index)).sum().reindex(years, fill_value=0) / length
    )
    groups = values.groupby(label(values.index))
    counts = groups.size().reindex(years, fill_value=0)
    complete = (missing <= max_missing + 1e-9) & (counts >= (12 if monthly else 1))
    if not complete.any():
        raise DataError(
            f"no year is complete enough: the best lacks {missing.min():.0%} of its days, and "
            f"max_missing is {max_missing:.0%}"
        )
    kept = years[complete]
    notes = [
        f"Annual {'maxima' if high else 'minima'} of {what}, in years that start in "
        f"{calendar.month_name[year_start]}: {counted(len(kept), 'year')} kept."
    ]
    if not complete.all():
        left = (f"{year} ({share:.0%} missing)" for year, share in missing[~complete].items())
        notes.append(
            f"{counted(int((~complete).sum()), 'incomplete year')} left out: {listed(left, 500)}."
        )
    if len(gappy := years[complete & (missing > 1e-9)]):
        notes.append(
            f"Years kept despite gaps, which may hide their extreme: {listed(gappy, 500)}."
        )
    extremes, dates = (groups.max(), groups.idxmax()) if high else (groups.min(), groups.idxmin())
    return extremes.reindex(kept), dates.reindex(kept), notes


def _troughs(values: Array, ties_count: bool) -> Array:
    """For each value, the lowest one since the last that was higher; -inf if none was."""
    result, stack = np.empty(len(values)), list[tuple[float, float]]()
    for i, value in enumerate(values.tolist()):
        low = value
        while stack and (stack[-1][0] < value or (stack[-1][0] == value and not ties_count)):
            low = min(low, stack.pop()[1])
        result[i] = low if stack else -np.inf
        stack.append((value, low))
    return result


def independent_peaks(
    series: pd.Series, per_year: float | None, threshold: float | None, separation: float
) -> tuple[pd.Series, float, float, str]:
    """The peaks, their threshold, their rate per observed year, and a note."""
    import pandas as pd

    present = series.dropna()
    if present.empty:
        raise DataError("the record has no values")
    years = float(_observed_days(series).sum()) / _YEAR
    values = present.to_numpy()
    span = pd.Timedelta(days=min(separation, 36500.0))
    before = present.rolling(span, closed="left").max().fillna(-np.inf).to_numpy()
    after = present[::-1].rolling(span, closed="left").max().fillna(-np.inf).to_numpy()[::-1]
    trough = np.maximum(_troughs(values, True), _troughs(values[::-1], False)[::-1])
    floor = values.min()
    peaks = present[
        (values > before) & (values >= after) & (trough - floor < (values - floor) * 2 / 3)
    ]
    if threshold is None:
        ranked, wanted = np.sort(peaks.to_numpy())[::-1], max(round((per_year or 0) * years), 1)
        lower = ranked[ranked < ranked[min(wanted, len(ranked)) - 1]]
        if wanted > len(ranked):
            raise DataError(
                f"the record has {len(ranked) / years:.3g} independent peaks a year, fewer than "
                f"the {per_year:g} asked for"
            )
        threshold = float(lower[0] if len(lower) else floor)
    peaks = peaks[peaks > threshold]
    if peaks.empty:
        raise DataError(
            f"no value exceeds the threshold {threshold:g}; the largest is {values.max():g}"
        )
    rate = len(peaks) / years
    note = (
        f"{counted(len(peaks), 'independent peak')} over {threshold:g}, more than {separation:g} "
        f"days apart: {rate:.3g} a year in {years:.1f} observed years."
    )
    return peaks, threshold, rate, note
