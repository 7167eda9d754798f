"""Totals and means over a window that slides along a series, and each year's extreme of them.

Every sample that has a window is taken here, by three rules.

- A window is a whole number of steps in the record's own calendar. The days that a climate model
  lacks take no time.
- A window belongs to the year and the season of its middle step. Of two middle steps, the later
  one counts.
- A mean never crosses a gap. A total across a gap is a lower bound, so it may be a year's maximum,
  which is then marked, but never its minimum. The time before and after the record is a gap.

In every table here, time runs down the rows and each station has a column.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pyhydro.base.arguments import Array, Integers, Mask, Times
from pyhydro.base.errors import DataError
from pyhydro.base.wording import option
from pyhydro.records.durations import in_words
from pyhydro.records.time import (
    ALL_MONTHS,
    WaterYears,
    days_around,
    floor_to_month,
    month_starts,
    refuse_summer_time,
)

SECONDS_IN_A_DAY = 86400
#: Totals that differ by less than this share are equal but for rounding.
_TIE = 1e-9
#: Negative values that add up to less than this share of the positive ones are slips, codes for a
#: trace or a model's rounding, and do not show a quantity that can be negative.
_NEGLIGIBLE_NEGATIVES = 0.01
#: So small a share of a year's windows is unlikely to hide its extreme.
FEW_WINDOWS = 0.1
#: Missing shares that differ by less than this are equal but for rounding.
ROUNDING = 1e-9
#: With more steps than this to a row, a search for a step is quicker than a table of them all.
_MOST_STEPS_TO_A_ROW = 32


class StepAxis:
    """The steps of a record, numbered one after another in its own calendar.

    Parameters
    ----------
    times : array of datetime64
        The record's times, in order.
    step : int
        The length of a step, in seconds.
    calendar : str or None
        A climate model's calendar, where it lacks days that ours has.
    """

    def __init__(self, times: Times, step: int, calendar: str | None = None) -> None:
        self.step = step
        self.calendar = calendar
        self._first_and_last = times[[0, -1]]
        self._model_days = days_around(times, calendar) if calendar else None
        #: How far into its step a reading is timed, as at half past each hour.
        self._offset = int(self.elapsed_seconds(times[:1])[0]) % step

    def elapsed_seconds(self, times: Times) -> Integers:
        """Return the seconds from a fixed midnight to each time, in the record's calendar."""
        seconds = times.astype("M8[s]", copy=False).view(np.int64)
        if self._model_days is None:
            return seconds
        days = np.searchsorted(self._model_days, times.astype("M8[D]"))
        return days * SECONDS_IN_A_DAY + seconds % SECONDS_IN_A_DAY

    def to_steps(self, times: Times) -> Integers:
        """Return the number of the step in which each time falls."""
        return self.elapsed_seconds(times) // self.step

    def to_times(self, steps: Integers) -> Times:
        """Return the time of each numbered step."""
        seconds = steps * self.step + self._offset
        if self._model_days is None:
            return seconds.view("M8[s]")
        days, time_of_day = np.divmod(seconds, SECONDS_IN_A_DAY)
        times: Times = self._model_days[days] + time_of_day.view("m8[s]")
        return times

    def first_steps_of_months(self) -> Integers:
        """Return the first step of each month of the record, and of the month after it."""
        first, last = floor_to_month(self._first_and_last, self.calendar)
        starts = month_starts(np.arange(first, last + 2), self.calendar)
        seconds = self.elapsed_seconds(starts) - self._offset
        return np.ceil(seconds / self.step).astype(np.int64)


def _insert_rows(table: np.ndarray, rows: Integers, value: float) -> np.ndarray:
    """Return a table with a row of one value inserted before each of these rows."""
    if table.shape[1] == 1:
        # NumPy inserts into a vector several times as fast.
        return np.insert(table[:, 0], rows, value)[:, None]
    return np.insert(table, rows, value, axis=0)


@dataclass(frozen=True)
class StepSeries:
    """The values of some steps of an axis.

    Dry steps need no row. Nor does the inside of a gap, since a window cannot reach it from an
    observed step without passing the gap's first step or its last, which do have rows.
    """

    axis: StepAxis
    #: The step of each row, in order.
    steps: Integers
    #: What was observed in the step, which is zero if nothing was.
    values: Array
    #: Where the step was not observed, or only in part.
    gaps: Mask
    #: Whether a step without a row may be dry, or is always missing.
    omits_dry_steps: bool = False

    def with_empty_rows(self, steps: Integers, are_gaps: bool) -> StepSeries:
        """Return the series with a row of zeros at each of some sorted steps that has none yet."""
        rows = np.searchsorted(self.steps, steps, "left")
        absent = rows == np.searchsorted(self.steps, steps, "right")
        if not absent.any():
            return self
        rows = rows[absent]
        return replace(
            self,
            steps=np.insert(self.steps, rows, steps[absent]),
            values=_insert_rows(self.values, rows, 0.0),
            gaps=_insert_rows(self.gaps, rows, are_gaps),
        )


class Windows(NamedTuple):
    """The windows among which the extremes of a series lie, with a row for each."""

    #: The time of each window's middle step, in order.
    middles: Times
    #: Its total or mean. NaN marks a window that does not count.
    values: Array
    #: Where the value is a total across a gap. None stands for nowhere.
    lower_bounds: Mask | None = None


class AnnualWindows(NamedTuple):
    """The extreme window of each year, with a row for each year."""

    #: NaN marks a year without a window.
    values: Array
    middles: Times
    #: Where a total across a gap is the largest, or ties with it, so that the truth may be larger.
    lower_bounds: Mask


def gap_edges(axis: StepAxis, observed: Times) -> Integers:
    """Return the first and last step of each gap, and the steps on either side of the record."""
    rows = np.flatnonzero(np.diff(axis.elapsed_seconds(observed)) > axis.step)
    before_gaps = np.append(observed[rows], observed[-1:])
    after_gaps = np.append(observed[:1], observed[rows + 1])
    return np.union1d(axis.to_steps(before_gaps) + 1, axis.to_steps(after_gaps) - 1)


def series_of_readings(axis: StepAxis, times: Times, values: Array) -> StepSeries:
    """Return readings at a fixed step as a series, in which NaN and an absent row are both gaps."""
    gaps = np.isnan(values)
    if gaps.any():
        observed = ~gaps.all(axis=1)
        times = times[observed]
        gaps = gaps.compress(observed, axis=0)
        values = values.compress(observed, axis=0)
        values[gaps] = 0
    steps = axis.to_steps(times)
    if not np.diff(steps).all():
        refuse_summer_time(times, f", or take calendar days, as in {option('window', 3)}")
        raise DataError(
            f"the step changes, and is in places finer than {in_words(axis.step / 60)}; bring the "
            "series to one step, or take its parts one by one"
        )
    series = StepSeries(axis, steps, values, gaps)
    return series.with_empty_rows(gap_edges(axis, times), are_gaps=True)


def may_cross_gaps(values: Array, total: bool, high: bool) -> Mask:
    """Return, for each station, whether a window with a gap counts among its extremes.

    Only the largest totals do. Where values are often negative, as a net inflow's are, a total
    across a gap is not a lower bound, so there it does not count either.
    """
    if not (total and high):
        return np.zeros(values.shape[1], dtype=bool)
    if not np.fmin.reduce(values, axis=None, initial=0.0) < 0:
        return np.ones(values.shape[1], dtype=bool)
    negative_sums = np.fmin(values, 0.0).sum(axis=0)
    positive_sums = np.fmax(values, 0.0).sum(axis=0)
    return np.asarray(-negative_sums <= _NEGLIGIBLE_NEGATIVES * positive_sums)


def _cumulative(table: Array) -> Array:
    """Return the sum of the rows before each row, and last the sum of them all."""
    cumulative = np.zeros((len(table) + 1, table.shape[1]))
    np.cumsum(table, axis=0, out=cumulative[1:])
    return cumulative


def _any_in_window(marks: Mask, length: int) -> Mask:
    """Return whether each run of `length` consecutive rows has a mark."""
    rows_covered = 1
    while rows_covered < length:
        # Two runs that touch or overlap make one that is up to twice as long.
        shift = min(rows_covered, length - rows_covered)
        marks = marks[:-shift] | marks[shift:]
        rows_covered += shift
    return marks


def _sum_every_day(series: StepSeries, length: int) -> tuple[Integers, Array, Mask]:
    """Return the last step, the sum and the mark of a gap of each window of consecutive days.

    Each window is summed afresh, so that equal low flows give equal sums in every year. The
    rounding of a running sum would part them.
    """
    sums = sliding_window_view(series.values, length, axis=0).sum(axis=-1)
    return series.steps[length - 1 :], sums, _any_in_window(series.gaps, length)


def _first_rows(steps: Integers, lengths: Sequence[int]) -> Iterator[Integers]:
    """Yield, for each length, the first row of the window that ends on each of these steps."""
    longest = max(lengths)
    if len(lengths) == 1 or steps[-1] - steps[0] + longest > _MOST_STEPS_TO_A_ROW * len(steps):
        for length in lengths:
            yield np.searchsorted(steps, steps - length, "right")
        return
    # The table starts one whole window before the first row, so that every window finds its place.
    places = steps - (steps[0] - longest)
    rows_up_to = np.repeat(np.arange(len(steps)), np.diff(places, prepend=0))
    for length in lengths:
        yield rows_up_to.take(places - length)


def _steps_since_gap(series: StepSeries, longest: int) -> Integers:
    """Return how far each row lies after the latest gap, or at least `longest` if there is none."""
    steps = series.steps[:, None]
    long_before = series.steps[0] - longest
    latest_gap = np.maximum.accumulate(np.where(series.gaps, steps, long_before), axis=0)
    steps_since: Integers = steps - latest_gap
    return steps_since


def _sum_listed_steps(
    series: StepSeries, lengths: Sequence[int]
) -> Iterator[tuple[Integers, Array, Mask]]:
    """Yield, for each length, the last step, the sum and the mark of a gap of some windows.

    A sliding window gains a value, or a gap, only as its end reaches a row. So the extreme of a
    year or a season either ends on a row, or is the first window of a month. All the lengths share
    their rows and their running sums.
    """
    steps_after_middle = (np.array(lengths) - 1) // 2
    last_steps = np.unique(series.axis.first_steps_of_months()[:, None] + steps_after_middle)
    series = series.with_empty_rows(last_steps, are_gaps=not series.omits_dry_steps)
    sum_so_far = _cumulative(series.values)
    steps_since_gap = _steps_since_gap(series, max(lengths))
    for length, first_rows in zip(lengths, _first_rows(series.steps, lengths), strict=True):
        sums = sum_so_far[1:] - sum_so_far.take(first_rows, axis=0)
        yield series.steps, sums, steps_since_gap < length


def slide_windows(
    series: StepSeries, lengths: Sequence[int], total: bool, across_gaps: Mask
) -> Iterator[Windows]:
    """Yield the totals or the means over each of several windows that slide along a series.

    Parameters
    ----------
    series : StepSeries
        A daily one must have a row for every day, unless it omits its dry steps.
    lengths : sequence of int
        The number of steps in each window.
    total : bool
        Take totals, and not means.
    across_gaps : array of bool
        The stations at which a window with a gap counts, from `may_cross_gaps`.
    """
    summed: Iterator[tuple[Integers, Array, Mask]]
    if series.axis.step == SECONDS_IN_A_DAY and not series.omits_dry_steps:
        summed = (_sum_every_day(series, length) for length in lengths)
    else:
        summed = _sum_listed_steps(series, lengths)
    for length, (last_steps, sums, has_gap) in zip(lengths, summed, strict=True):
        middles = series.axis.to_times(last_steps - (length - 1) // 2)
        lower_bounds: Mask | None = has_gap
        if not across_gaps.all():
            sums[has_gap & ~across_gaps] = np.nan
            lower_bounds = has_gap & across_gaps if across_gaps.any() else None
        yield Windows(middles, sums if total else sums / length, lower_bounds)


def slide_window(series: StepSeries, length: int, total: bool, across_gaps: Mask) -> Windows:
    """Return the totals or the means over one window, as `slide_windows` gives them."""
    (windows,) = slide_windows(series, [length], total, across_gaps)
    return windows


def _observed_in_whole_windows(observed: Array, length: int) -> Array:
    """Return the observed share of each day, or zero where a gap breaks the window about it."""
    absent = observed == 0
    if length == 1 or not absent.any():
        return observed
    days_before_middle = length // 2
    padding = (days_before_middle, length - days_before_middle - 1)
    broken = _any_in_window(np.pad(absent, [padding, (0, 0)]), length)
    return np.where(broken, 0.0, observed)


class MissingShares(NamedTuple):
    """What each year's season lacks, with a row for each year."""

    #: The share of its windows that have a gap.
    windows: Array
    #: The share of its time that was not observed.
    time: Array

    @property
    def broken_by_short_gaps(self) -> Mask:
        """The years in which short gaps cost far more windows than time."""
        return self.windows > np.maximum(2 * self.time, FEW_WINDOWS)

    def broken_totals(self, max_missing: float) -> Mask:
        """Return the years in which gaps cut so many totals that the largest may be far too low."""
        return self.broken_by_short_gaps | (self.windows > max_missing + ROUNDING)


def missing_shares(days: Times, observed: Array, length: int, years: WaterYears) -> MissingShares:
    """Return what each year lacks for a window of days, from the observed share of each day."""
    if years.season != ALL_MONTHS:
        in_season = years.in_season(days)
        days = days[in_season]
        observed = observed[in_season]
    shape = len(years.labels), observed.shape[1]
    missing = MissingShares(np.empty(shape), np.empty(shape))
    for year, rows in enumerate(years.rows(days)):
        missing.windows[year] = 1 - _observed_in_whole_windows(observed[rows], length).mean(axis=0)
        missing.time[year] = 1 - observed[rows].mean(axis=0)
    return missing


def count_windows(windows: Windows, years: WaterYears) -> Integers:
    """Return how many windows have a value, by year and station."""
    windows = _in_season(windows, years)
    year_rows = years.rows(windows.middles)
    return np.array([(~np.isnan(windows.values[rows])).sum(axis=0) for rows in year_rows])


def _in_season(windows: Windows, years: WaterYears) -> Windows:
    """Return the windows whose middle lies in the season."""
    if years.season == ALL_MONTHS:
        return windows
    chosen = years.in_season(windows.middles)
    lower_bounds = None if windows.lower_bounds is None else windows.lower_bounds[chosen]
    return Windows(windows.middles[chosen], windows.values[chosen], lower_bounds)


def _largest_lower_bounds(windows: Windows, year_edges: Integers) -> Array:
    """Return the largest window across a gap by year and station, or NaN where there is none."""
    station_count = windows.values.shape[1]
    largest = np.full((len(year_edges) - 1, station_count), np.nan)
    if windows.lower_bounds is None:
        return largest
    rows, stations = np.divmod(np.flatnonzero(windows.lower_bounds), station_count)
    in_some_year = (rows >= year_edges[0]) & (rows < year_edges[-1])
    rows = rows[in_some_year]
    stations = stations[in_some_year]
    years = np.searchsorted(year_edges[1:], rows, "right")
    np.fmax.at(
        largest.reshape(-1), years * station_count + stations, windows.values[rows, stations]
    )
    return largest


def without_gaps(windows: Windows) -> Windows:
    """Return the windows, of which those across a gap no longer count."""
    if windows.lower_bounds is None:
        return windows
    return Windows(windows.middles, np.where(windows.lower_bounds, np.nan, windows.values))


def floods_beside_gaps(windows: Windows, maxima: Array, years: WaterYears) -> Array:
    """Return each year's largest lower bound, or NaN where its largest whole window is as large."""
    windows = _in_season(windows, years)
    largest = _largest_lower_bounds(windows, years.edges(windows.middles))
    # In a year with no whole window, any lower bound counts.
    largest_whole = np.nan_to_num(maxima, nan=-np.inf)
    return np.where(exceeds(largest, largest_whole), largest, np.nan)


def exceeds(lower_bounds: Array, maxima: Array | float) -> Mask:
    """Return whether each lower bound lies above a maximum by more than rounding."""
    return np.asarray((1 - _TIE) * lower_bounds > maxima)


def with_exact_ties(extremes: Array) -> Array:
    """Return each column's extremes, of which those that are equal but for rounding are made equal.

    Sums of the same depths differ in their last digits, which a test of ranks takes for a change.
    """
    order = np.argsort(extremes, axis=0)
    ranked = np.take_along_axis(extremes, order, axis=0)
    rises = np.diff(ranked, axis=0, prepend=np.nan)
    is_tied = rises <= _TIE * np.abs(ranked)
    if not rises[is_tied].any():
        return extremes
    ranks = np.arange(len(ranked))[:, None]
    first_of_tie = np.maximum.accumulate(np.where(is_tied, 0, ranks), axis=0)
    tied = np.empty_like(extremes)
    np.put_along_axis(tied, order, np.take_along_axis(ranked, first_of_tie, axis=0), axis=0)
    return tied


def annual_windows(windows: Windows, years: WaterYears, high: bool) -> AnnualWindows:
    """Return the highest or lowest window of each year. Of equal windows, the first is taken."""
    windows = _in_season(windows, years)
    year_edges = years.edges(windows.middles)
    stations = np.arange(windows.values.shape[1])
    shape = len(years.labels), len(stations)
    extremes = np.full(shape, np.nan)
    middles = np.full(shape, np.datetime64("NaT"), dtype=windows.middles.dtype)
    # The extreme is the highest of these, in which a window that does not count comes last.
    ranked = windows.values if high else -windows.values
    if np.isnan(ranked).any():
        ranked = np.fmax(ranked, -np.inf)
    starts = year_edges[:-1]
    stops = year_edges[1:]
    has_windows = stops > starts
    bounds = zip(starts[has_windows].tolist(), stops[has_windows].tolist(), strict=True)
    places_in_year = np.array([ranked[start:stop].argmax(axis=0) for start, stop in bounds], int)
    extreme_rows = starts[has_windows, None] + places_in_year.reshape(
        len(places_in_year), len(stations)
    )
    extremes[has_windows] = windows.values[extreme_rows, stations]
    middles[has_windows] = windows.middles[extreme_rows]
    lower_bounds = _largest_lower_bounds(windows, year_edges) > (1 - _TIE) * np.abs(extremes)
    return AnnualWindows(extremes, middles, lower_bounds)
