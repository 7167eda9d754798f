"""The arithmetic of times, units and samples, against pandas and against counting."""

import datetime
import json

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pyhydro as ph
from pyhydro.records import time, units
from pyhydro.records.time import dates, stamps

from support import DAYS, lenient, river

pytestmark = lenient
MOMENTS = pd.date_range("1999-12-31 22:17", periods=30, freq="437min", unit="s")
FLOW = pd.Series(river(), DAYS)


def read(index, name=None):
    return time.time_index(pd.Index(index, name=name)).tolist()


def test_times_keep_their_hours_and_minutes():
    expected = MOMENTS.tolist()
    precise = MOMENTS + pd.Timedelta(seconds=41)
    assert read(precise.strftime("%Y%m%d%H%M%S").astype(int)) == precise.tolist()
    assert read(precise.strftime("%Y-%m-%d %I:%M:%S %p")) == precise.tolist()
    assert read([cftime.DatetimeNoLeap(*t.timetuple()[:5]) for t in MOMENTS]) == expected
    parts = {name: getattr(MOMENTS, name) for name in ("year", "month", "day", "hour", "minute")}
    assert time.time_index(pd.MultiIndex.from_frame(pd.DataFrame(parts))).tolist() == expected
    hours = (MOMENTS - pd.Timestamp("1999-12-01 06:00")) / pd.Timedelta(hours=1)
    assert read(hours, "hours since 1999-12-01 06") == expected
    lengths = np.where(MOMENTS.is_leap_year, 366, 365)
    into = (MOMENTS - MOMENTS.to_period("Y").start_time) / pd.Timedelta(days=1)
    assert read(MOMENTS.year + into / lengths) == expected


def test_an_offset_has_its_minutes():
    assert dates.clock_of("10:00+05:30") == (36000, 19800)
    assert dates.clock_of("10:00-03:30") == (36000, -12600)


@pytest.mark.parametrize("offset", [0, 0.5, 0.75])
def test_decimal_years_of_months_and_of_days(offset):
    months = pd.date_range("1950-01-01", periods=40, freq="MS")
    assert read(1950 + (np.arange(40) + offset) / 12) == months.tolist()
    days = pd.date_range("1951-03-01", periods=3000)
    assert read(1951 + (59 + offset + np.arange(3000)) / 365.25) == days.tolist()


def test_a_year_of_360_days_keeps_its_order():
    model = xr.date_range("2001-01-29", periods=36, calendar="360_day", use_cftime=True)
    assert time.time_index(model).tolist() == pd.date_range("2001-01-29", periods=36).tolist()


def test_two_digit_years_in_no_order_are_in_the_past():
    years = datetime.date.today().year - np.array([3, 60, 10, 90, 0, 45])
    assert dates.full_years(years % 100, lambda _: None).tolist() == years.tolist()


def test_packed_dates_that_read_two_ways_take_the_orderly_one():
    days = pd.to_datetime([f"2000-{month}-{day}" for month in (10, 11, 12) for day in (10, 11, 12)])
    for form in ("%d%m%Y", "%m%d%Y"):
        assert read(days.strftime(form).astype(int)) == days.tolist()


def test_small_numbers_are_no_unix_times():
    assert stamps.unix_times(np.arange(10**6, 10**7, 600_000), True) is None
    assert stamps.unix_times(np.array([10**10, 10**10 + 1]), True) is None


def test_numbers_degrees_and_masses_in_a_unit():
    assert units.total_of("0.1 mm/h") == ("mm", pytest.approx(2.4))
    assert units.total_of("kg m-2 h-1") == ("mm", pytest.approx(24))
    assert units.total_of("dm3 s-1").unit == "l/s × day"
    assert units.measure_of("deg F") is units.Measure.TEMPERATURE


@pytest.mark.parametrize(
    ("start", "first", "last"), [(10, "1979-10", "1990-09"), (4, "1980-04", "1991-03")]
)
def test_a_span_at_the_command_line_is_in_water_years(start, first, last, cli, write):
    file = write(FLOW.rename_axis("date").rename("flow").to_csv())
    span = ["--since", 1980, "--until", 1990, "--year-start", start, "--max-missing", 0]
    found = json.loads(cli("fit", file, *span, "--format", "json")[1])
    assert found["n"] == 11
    assert f"{len(FLOW[first:last]):,} of" in " ".join(found["notes"])


def test_a_year_starts_with_a_season_that_it_would_cut():
    maxima = ph.Record(FLOW).annual_maxima(2, months=(10, 11, 12, 1, 2))
    assert "start in October" in maxima.notes[0]


def test_a_month_may_lack_just_its_share_of_days():
    def kept(lost):
        flow = FLOW.mask((DAYS.year == 1980) & (DAYS.month == 6) & (DAYS.day <= lost))
        return 1980 in ph.Record(flow).monthly_minima().series

    assert kept(3)
    assert not kept(4)


def test_the_mean_of_finer_readings_and_a_day_half_read():
    hours = pd.date_range("2000-01-01", "2001-12-31 23:00", freq="h")
    flow = pd.Series(np.random.default_rng(1).uniform(1, 2, len(hours)), hours)
    means = flow.resample("D").mean().rolling(2).mean()
    found = ph.Record(flow).annual_maxima(window=2).series
    assert found.tolist() == pytest.approx(means.groupby(means.index.year).max().tolist())
    thinned = flow.mask((hours.year == 2001) & (hours.day % 5 == 0) & (hours.hour < 18))
    assert "2001 (15% missing)" in " ".join(ph.Record(thinned).annual_maxima().notes)


def test_a_grid_marks_a_drought_that_a_gap_hides():
    flow = FLOW.copy()
    flow["1983-03-02"] = 0.1
    flow["1983-03-03":"1983-06-30"] = np.nan
    table = pd.DataFrame({"a": flow, "b": flow.clip(lower=3)})
    assert ph.annual_minima(table).attrs["doubtful"] == ["a"]


def test_the_rate_of_a_list_of_peaks():
    peaks = ph.Record(np.arange(1.0, 41), events_per_year=4, threshold=0)
    taken = peaks.peaks_over_threshold(per_year=1.5)
    assert (taken.threshold, taken.events_per_year) == (25, 1.5)
    assert len(peaks.peaks_over_threshold(per_year=4.04)) == 40
    with pytest.raises(ph.DataError, match="has 4 independent peaks a year"):
        peaks.peaks_over_threshold(per_year=4.06)


def test_the_share_of_days_that_are_absent():
    (doubt,) = ph.Record(FLOW[np.arange(len(FLOW)) % 5 > 0]).peaks_over_threshold(3).warnings
    assert doubt.startswith("20% of the days are absent")


def test_a_history_counts_the_floods_without_a_discharge():
    floods = pd.Series(np.arange(10.0, 30), range(1980, 2000)).drop(1999 - 1)
    record = ph.Record(floods, historical=pd.Series({1960: 50, 1965: np.nan, 1970: 60}))
    assert (
        "of 31 ungauged years from 1950 to 1999, 3 reached"
        in record.with_history(1950, 40).notes[0]
    )


def test_a_missing_covariate_is_named_by_its_row():
    x = np.arange(20.0)
    with pytest.raises(ph.DataError, match="missing in row 4"):
        ph.nonstationary(river(20), covariates={"x": np.where(x == 3, np.nan, x)}, location=["x"])


def test_the_axis_of_a_grid_counts_from_either_end():
    grid = xr.DataArray(np.arange(12.0).reshape(3, 4))
    assert ph.mann_kendall(grid, axis=-2).n.tolist() == [3] * 4
    assert ph.mann_kendall(grid, axis=1).n.tolist() == [4] * 3
    with pytest.raises(ph.DataError, match="axis"):
        ph.mann_kendall(grid, axis=2)


def test_a_mean_of_finer_readings_leaves_out_a_missing_one():
    hours = pd.date_range("2000-01-01", "2000-12-31 23:00", freq="h")
    flow = pd.Series(5.0, hours).mask(hours.hour == 3)
    assert ph.Record(flow).annual_minima(window=2).series.tolist() == [5]


def test_the_share_that_keeps_a_gappy_year_is_just_enough():
    flow = FLOW.copy()
    flow["1983-03-02"] = 900
    flow["1983-03-03":"1983-05-14"] = np.nan
    doubt = ph.Record(flow).annual_maxima().warnings[0]
    assert (doubt.option, doubt.value) == ("max_missing", 0.21)
