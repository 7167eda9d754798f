"""Times as people write them, and spans of years."""

import datetime
import json

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pyhydro as ph
from pyhydro.records import time
from pyhydro.records.time import dates, stamps

from support import DAYS, river

FLOW = pd.Series(river(), DAYS)
RECORD = ph.Record(FLOW, "m3/s")
MOMENTS = pd.date_range("1999-12-31 22:17", periods=30, freq="437min", unit="s")


@pytest.mark.doubts("event_in_two_years")
def test_a_span_keeps_the_meaning_of_the_sample():
    lows = RECORD.annual_minima(window=7).between(1980, None)
    assert (lows.series.index[[0, -1]].tolist(), lows.extreme, lows.unit) == (
        [1980, 2019],
        "low",
        "m3/s",
    )
    assert RECORD.between("1980-03", "1981-06-30").series.equals(FLOW["1980-03":"1981-06-30"])
    peaks = RECORD.peaks_over_threshold(threshold=100).between(1980, 1989)
    assert peaks.events_per_year == pytest.approx(len(peaks) / (3653 / 365.25))
    for ends, cause in (
        ((1990, 1980), "ends before"),
        ((2030, None), "no value"),
        (("x", None), "neither"),
    ):
        with pytest.raises(ph.DataError, match=cause):
            RECORD.between(*ends)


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


@pytest.mark.doubts("beyond_record")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "first", "last"), [(10, "1979-10", "1990-09"), (4, "1980-04", "1991-03")]
)
def test_a_span_at_the_command_line_is_in_water_years(start, first, last, cli, write):
    file = write(FLOW.rename_axis("date").rename("flow").to_csv())
    span = ["--since", 1980, "--until", 1990, "--year-start", start, "--max-missing", 0]
    found = json.loads(cli("fit", file, *span, "--format", "json")[1])
    assert found["n"] == 11
    assert f"{len(FLOW[first:last]):,} of" in " ".join(found["notes"])
