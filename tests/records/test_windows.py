"""One window, however it is asked for: by days, by text, at many stations, or for IDF curves."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pyhydro as ph
from pyhydro.base.messages import collected
from pyhydro.web.app import create_app

from support import codes, doubts_of

DAYS = pd.date_range("2001-01-01", "2012-12-31")
HOURS = pd.date_range("2001-01-01", "2010-12-31 23:00", freq="h")
#: Those that a short record of random rain may raise.
CHANCE_DOUBTS = "few_values", "rejected_law", "wild_value", "hidden_extreme", "event_in_two_years"


def showers(times, seed, wet=0.3):
    """Return whole millimetres, whose sums are exact and often tie."""
    rng = np.random.default_rng(seed)
    depths = np.ceil(rng.exponential(6, len(times))) * (rng.random(len(times)) < wet)
    depths[[0, -1]] = 1
    return pd.Series(depths, times)


def with_gaps(series, seed, share=0.01):
    missing = np.random.default_rng(seed).random(len(series)) < share
    missing[[0, -1]] = False
    return series.mask(missing)


def every_window(series, length, year_start=1, months=range(1, 13)):
    """Return the window about every step, added up value by value."""
    padded = np.pad(series.to_numpy(), length, constant_values=np.nan)
    first = length - length // 2
    parts = np.array([padded[first + k : first + k + len(series)] for k in range(length)])
    times = series.index
    year = times.year - (times.month < year_start) + (year_start > 6)
    table = {"total": np.nansum(parts, axis=0), "gap": np.isnan(parts).any(axis=0), "year": year}
    return pd.DataFrame(table, times)[times.month.isin(months)]


def largest_totals(windows, years):
    """Return the largest total of each of these years, and the years in which it has a gap."""
    windows = windows[windows.year.isin(years)]
    largest = windows[windows.total == windows.groupby("year").total.transform("max")]
    return largest.groupby("year").total.max().to_dict(), sorted(set(largest.year[largest.gap]))


def years_doubted(answer):
    """Return the years that the doubt about incomplete totals names."""
    text = "".join(doubt for doubt in answer.warnings if doubt.code == "incomplete_total")
    return [year for year in range(2000, 2014) if str(year) in text]


def planted_storms():
    """Return rain with a storm at the end of 2003, and a missing day inside one of 2007."""
    rain = pd.Series(0.0, DAYS)
    rain[DAYS.day == 15] = 5
    rain[(DAYS.month == 9) & (DAYS.day == 15)] = np.arange(37, 49)
    rain["2003-12-30":"2003-12-31"] = [70, 75]
    rain["2007-06-03":"2007-06-05"] = [60, np.nan, 50]
    return rain


#: The window about 1 January 2004 holds the 75 mm of the day before, but not the 70.
PLANTED_MAXIMA = [37, 38, 145, 75, 41, 42, 110, 44, 45, 46, 47, 48]


@pytest.mark.doubts("incomplete_total", "prior_conflict", *CHANCE_DOUBTS)
@pytest.mark.parametrize("rain", [planted_storms(), planted_storms().dropna()], ids=["NaN", "rows"])
def test_a_three_day_maximum_has_one_definition(rain):
    for window in (3, "3d", "72h"):
        maxima = ph.Record(rain, "mm").annual_maxima(window=window, total=True)
        assert maxima.series.tolist() == PLANTED_MAXIMA
        assert maxima.dates[[2003, 2004, 2007]].dt.strftime("%m-%d").tolist() == [
            "12-30",
            "01-01",
            "06-04",
        ]
        assert codes(maxima) == ["event_in_two_years", "incomplete_total"]
        assert years_doubted(maxima) == [2007]
    curves = ph.idf(rain, ["1d", "3d"])
    assert curves.maxima[3 * 1440].tolist() == PLANTED_MAXIMA
    doubts = {doubt.code: doubt for doubt in curves.warnings}
    assert "of 2007 (over 3 d) crosses" in doubts["incomplete_total"]
    assert "(2003 and 2004)" in doubts["event_in_two_years"]
    remedied = ph.idf(rain, ["1d", "3d"], year_start=doubts["event_in_two_years"].value)
    assert "event_in_two_years" not in codes(remedied)


@pytest.mark.doubts("incomplete_total", "event_in_two_years")
@pytest.mark.parametrize("window", [3, "3d"])
def test_many_stations_mark_a_total_across_a_gap(window):
    table = pd.DataFrame({"gappy": planted_storms(), "whole": planted_storms().fillna(0)})
    maxima, warnings = doubts_of(lambda: ph.annual_maxima(table, window=window, total=True))
    assert maxima.gappy.tolist() == maxima.whole.tolist() == PLANTED_MAXIMA
    assert "1 of 2 stations (gappy) crosses a gap" in warnings
    assert maxima.attrs["doubtful"] == ["gappy"]
    grid = xr.DataArray(table.rename_axis(index="time", columns="station"))
    for cells in (grid, grid.chunk(station=1)):
        maxima = ph.annual_maxima(cells, window=window, total=True)
        assert maxima.sel(station="gappy").to_numpy().tolist() == PLANTED_MAXIMA
        assert maxima.doubtful.to_numpy().tolist() == [True, False]


@pytest.mark.slow
@pytest.mark.doubts("incomplete_total", "beyond_record", "trend", "prior_conflict", *CHANCE_DOUBTS)
@pytest.mark.parametrize(
    "arguments", [("fit", "--window", "3", "--total"), ("idf", "--durations", "1d,3d")]
)
def test_the_command_doubts_a_total_across_a_gap(run, write, arguments):
    path = write(planted_storms().rename("rain (mm)").to_csv(index_label="date"))
    answer = json.loads(run(arguments[0], path, *arguments[1:], "--format", "json").out)
    assert "incomplete_total" in [doubt["code"] for doubt in answer["doubts"]]


@pytest.mark.slow
@pytest.mark.doubts("incomplete_total", "beyond_record", "trend", "prior_conflict", *CHANCE_DOUBTS)
@pytest.mark.parametrize(
    "choices", [{"analysis": "fit", "days": "3", "total": "yes"}, {"analysis": "idf"}]
)
def test_the_page_doubts_a_total_across_a_gap(choices):
    text = planted_storms().rename("rain (mm)").to_csv(index_label="date")
    upload = io.BytesIO(text.encode()), "rain.csv"
    client = create_app().test_client()
    page = client.post("/open", data={"upload": upload, **choices}, follow_redirects=True)
    assert "the largest total of 2007" in page.text.lower()


@pytest.mark.doubts("incomplete_total", "event_in_two_years")
def test_the_doubt_goes_with_its_year():
    maxima = ph.Record(planted_storms()).annual_maxima(window=3, total=True)
    assert "incomplete_total" in codes(maxima.between(2005, None))
    assert "incomplete_total" not in codes(maxima.between(2008, None))


@pytest.mark.doubts("broken_windows", "event_in_two_years")
def test_broken_windows_go_with_their_years():
    flow = showers(DAYS, 2, wet=1).mask(DAYS.year.isin([2003, 2009]) & (DAYS.day == 15))
    minima = ph.Record(flow).annual_minima(window=7, max_missing=0.3)

    def years_named(sample):
        text = "".join(doubt for doubt in sample.warnings if doubt.code == "broken_windows")
        return [year for year in range(2001, 2013) if str(year) in text]

    assert years_named(minima) == [2003, 2009]
    assert years_named(minima.between(2005, None)) == [2009]
    assert years_named(minima.between(2010, None)) == []


@pytest.mark.doubts("incomplete_total", "broken_windows", *CHANCE_DOUBTS)
@pytest.mark.parametrize(
    ("times", "length", "step"),
    [(DAYS, 2, "d"), (DAYS, 7, "d"), (DAYS, 30, "d"), (HOURS, 5, "h"), (HOURS, 48, "h")],
    ids=["2d", "7d", "30d", "5h", "48h"],
)
@pytest.mark.parametrize(
    "season", [{}, {"year_start": 10}, {"months": (6,)}, {"year_start": 12, "months": (12, 1)}]
)
def test_the_largest_totals_are_those_of_every_window(times, length, step, season):
    rain = with_gaps(showers(times, length), seed=1, share=0.3 / length / 4)
    window = f"{length}{step}"
    options = season | {"max_missing": 0.2}
    sample = ph.Record(rain).annual_maxima(window=window, total=True, **options)
    expected, lower_bounds = largest_totals(
        every_window(rain, length, **season), sample.series.index
    )
    assert len(expected) >= 9
    samples = [sample, ph.Record(rain.dropna()).annual_maxima(window=window, total=True, **options)]
    if step == "d":
        samples.append(ph.Record(rain).annual_maxima(window=length, total=True, **options))
    for sample in samples:
        assert sample.series.to_dict() == expected
        assert years_doubted(sample) == lower_bounds
    for curves in (
        ph.idf(rain, [window], "gumbel", **options),
        ph.idf(rain.dropna(), [window], "gumbel", **options),
        ph.idf(rain[rain != 0], [window], "gumbel", wet_only=True, **options),
        ph.idf(rain[rain != 0], [window], "gumbel", tip=1, step=f"1{step}", **options),
    ):
        assert curves.maxima.iloc[:, 0].to_dict() == expected
        assert years_doubted(curves) == lower_bounds


@pytest.mark.doubts("broken_windows", *CHANCE_DOUBTS)
@pytest.mark.parametrize(
    ("times", "length", "window"), [(DAYS, 4, 4), (DAYS, 4, "4d"), (HOURS, 6, "6h")]
)
@pytest.mark.parametrize(
    ("extreme", "total"), [("max", False), ("min", False), ("min", True)], ids=str
)
def test_means_and_the_smallest_totals_never_cross_a_gap(times, length, window, extreme, total):
    flow = with_gaps(showers(times, 2, wet=1), seed=3)
    windows = every_window(flow, length)
    whole = windows[~windows.gap].groupby("year").total
    expected = whole.agg(extreme) / (1 if total else length)
    for series in (flow, flow.dropna()):
        take = getattr(ph.Record(series), f"annual_{extreme}ima")
        sample = take(window=window, total=total, max_missing=0.3)
        assert sample.series.to_dict() == expected.to_dict()
        assert sample.dates.to_dict() == whole.agg(f"idx{extreme}").to_dict()


@pytest.mark.doubts("broken_windows")
@pytest.mark.parametrize("window", ["24h", "7d"])
def test_missing_hours_do_not_hide_a_drought_from_a_sliding_mean(window):
    hours = HOURS[HOURS.year == 2001]
    summer = hours.month.isin([7, 8])
    flow = pd.Series(np.where(summer, 1.0, 9.0), hours)
    assert codes(ph.Record(flow).annual_minima(window=window)) == []
    gappy = ph.Record(flow.mask(summer & (hours.hour == 3)))
    assert codes(gappy.annual_minima(window=window)) == ["broken_windows"]
    assert codes(gappy.annual_minima(window="6h")) == []
    assert codes(gappy.annual_maxima(window=window, total=True)) == []


def dry_hours():
    """Return two years of hours, each with one shower of 1 mm."""
    rain = pd.Series(0.0, HOURS[HOURS.year < 2003])
    rain[["2001-08-01 12:00", "2002-08-01 12:00"]] = 1
    return rain


@pytest.mark.doubts("event_in_two_years")
@pytest.mark.parametrize(
    ("window", "expected"), [("4h", [30, 30]), ("3h", [30, 20]), ("2h", [30, 20]), ("1h", [20, 1])]
)
@pytest.mark.parametrize("minutes_past", [0, 30])
def test_a_window_belongs_to_the_year_of_its_later_middle_step(window, expected, minutes_past):
    rain = dry_hours()
    rain["2001-12-31 22:00":"2001-12-31 23:00"] = [10, 20]
    rain.index += pd.Timedelta(minutes=minutes_past)
    maxima = ph.Record(rain).annual_maxima(window=window, total=True)
    assert maxima.series.tolist() == expected
    assert set(maxima.dates.dt.minute) == {minutes_past}


@pytest.mark.doubts("incomplete_total")
@pytest.mark.parametrize("window", [3, "3d"])
@pytest.mark.parametrize(
    ("missing_day", "doubted"), [(7, []), (8, [2001]), (12, [2001]), (13, [])], ids=str
)
def test_a_storm_beside_a_gap_is_doubted_though_a_whole_window_ties(window, missing_day, doubted):
    rain = pd.Series(0.0, DAYS[:365])
    rain["2001-05-10"] = 30
    rain[f"2001-05-{missing_day:02}"] = np.nan
    assert years_doubted(ph.Record(rain).annual_maxima(window=window, total=True)) == doubted


def test_a_dry_year_with_a_gap_has_no_storm_to_doubt():
    rain = pd.Series(0.0, DAYS[:365]).mask(DAYS[:365] == "2001-05-10")
    assert ph.Record(rain).annual_maxima(window=3, total=True).series.tolist() == [0]


@pytest.mark.doubts("incomplete_total", *CHANCE_DOUBTS, "gathered_total")
@pytest.mark.parametrize(("row", "year"), [(0, 2001), (-1, 2010)])
def test_a_storm_at_an_end_of_the_record_is_a_lower_bound(row, year):
    rain = showers(HOURS, 4, wet=0.1)
    rain.iloc[:96] = rain.iloc[-96:] = 0
    rain.iloc[[0, -1]] = 1
    rain.iloc[row] = 200
    for answer in (
        ph.Record(rain).annual_maxima(window="6h", total=True),
        ph.Record(rain).annual_maxima(window=3, total=True),
        ph.idf(rain, ["6h"], "gumbel"),
        ph.idf(rain[rain > 0], ["6h"], "gumbel", wet_only=True),
    ):
        assert years_doubted(answer) == [year]


@pytest.mark.doubts("incomplete_total", "broken_windows")
def test_a_gap_costs_the_largest_total_its_days_and_not_its_windows():
    rain = pd.Series(1.0, DAYS[:365]).mask(DAYS[:365].day == 15)
    assert ph.Record(rain).annual_maxima(window=40, total=True).series.tolist() == [39]


@pytest.mark.parametrize("window", [3, "3d"])
def test_a_total_of_values_that_can_be_negative_crosses_no_gap(window):
    inflow = pd.Series(-5.0, DAYS[:365])
    inflow["2001-05-10":"2001-05-12"] = [8, np.nan, 8]
    assert ph.Record(inflow).annual_maxima(window=window, total=True).series.tolist() == [-2]


@pytest.mark.doubts("incomplete_total")
def test_a_models_rounding_of_zero_is_not_negative_rain():
    rain = pd.Series(-1e-12, DAYS[:365])
    rain["2001-05-10":"2001-05-12"] = [8, np.nan, 8]
    assert ph.Record(rain).annual_maxima(window=3, total=True).series.tolist() == [16]


@pytest.mark.doubts("incomplete_total")
@pytest.mark.parametrize(
    ("unit", "hours_missing", "expected"),
    [("mm", 6, 180 + 24), ("mm", 18, 60 + 24), ("mm/h", 6, 240 + 24), ("mm/h", 18, 60 + 24)],
)
def test_a_day_that_lacks_some_hours_is_a_gap_in_a_total(unit, hours_missing, expected):
    """A rate that was read for half the day stands for all of it."""
    hours = HOURS[HOURS.year == 2001]
    rain = pd.Series(1.0, hours)
    rain["2001-05-10"] = 10
    rain[(hours.floor("D") == "2001-05-10") & (hours.hour < hours_missing)] = np.nan
    record = ph.Record(rain, unit)
    maxima = record.annual_maxima(window=2, total=True)
    assert maxima.series.tolist() == [expected]
    assert years_doubted(maxima) == [2001]


@pytest.mark.parametrize("unit", ["mm", "mm/h"])
def test_a_day_that_lacks_some_hours_never_lowers_the_smallest_total(unit):
    rain = pd.Series(1.0, HOURS[HOURS.year == 2001])
    rain["2001-05-10 03:00":"2001-05-10 08:00"] = np.nan
    assert ph.Record(rain, unit).annual_minima(window=2, total=True).series.tolist() == [48]


def model_rain(calendar, step, years):
    """Return dry weather in a model's calendar, with one shower in each June."""
    end = f"{2001 + years}-01-01"
    times = xr.date_range(
        "2001-01-01", end, freq=step, calendar=calendar, use_cftime=True, inclusive="left"
    )
    depths = [
        time.year - 2000.0 if (time.month, time.day, time.hour) == (6, 9, 0) else 0.0
        for time in times
    ]
    return xr.DataArray(depths, {"time": times}, attrs={"units": "mm"})


@pytest.mark.doubts(*CHANCE_DOUBTS, "absent_days")
@pytest.mark.parametrize(
    ("calendar", "eve"),
    [
        ("360_day", "2004-07-30"),
        ("360_day", "2004-02-29"),
        ("360_day", "2004-02-30"),
        ("noleap", "2004-02-28"),
    ],
)
@pytest.mark.parametrize(
    ("step", "windows"),
    [("D", [4, "4d"]), pytest.param("h", ["4h"], marks=pytest.mark.slow)],
    ids=["daily", "hourly"],
)
def test_a_window_is_counted_in_a_models_calendar(calendar, eve, step, windows):
    """A storm of four steps lies across a midnight after which our calendar has another day."""
    rain = model_rain(calendar, step, years=8)
    midnight = rain.sel(time=slice(None, eve)).size
    rain[midnight - 2 : midnight + 2] = 10
    expected = [1, 2, 3, 40, 5, 6, 7, 8]
    for window in windows:
        totals = ph.annual_maxima(rain, window=window, total=True, max_missing=0)
        assert totals.to_numpy().tolist() == expected
        means = ph.Record(rain).annual_maxima(window=window, max_missing=0)
        assert (4 * means.series).tolist() == expected
    curves = ph.idf(rain, [windows[-1]], "gumbel", max_missing=0)
    assert curves.maxima.iloc[:, 0].tolist() == expected
    assert "incomplete_total" not in codes(curves)


def test_a_calendar_with_days_that_ours_lacks_is_refused():
    with pytest.raises(ph.DataError, match="convert_calendar"):
        ph.annual_maxima(model_rain("all_leap", "D", years=2), window="3d", total=True)


def test_our_own_calendar_keeps_its_leap_day_under_any_name():
    rain = pd.Series(0.0, DAYS[DAYS.year == 2004])
    rain["2004-02-28":"2004-03-01"] = 10
    rain.attrs["calendar"] = "standard"
    assert ph.Record(rain).annual_maxima(window="2d", total=True).series.tolist() == [20]


def test_summer_time_makes_short_and_long_days_but_no_gap():
    hours = pd.date_range("2001", "2003", freq="h", tz="Europe/Paris", inclusive="left")
    record = ph.Record(pd.Series(1.0, hours))
    lows = record.annual_minima(window=2, total=True, max_missing=0.001)
    assert lows.series.tolist() == [47, 47]
    assert record.annual_maxima(window=2, total=True).series.tolist() == [49, 49]
    gappy = record.series.drop(pd.to_datetime(["2001-03-05 12:00", "2002-07-05 02:00"]))
    lows = ph.Record(gappy).annual_minima(total=True)
    assert lows.dates.dt.strftime("%m-%d").tolist() == ["03-25", "03-31"]


def test_a_daily_gauge_may_change_its_hour():
    rain = planted_storms()["2008":]
    rain.index += pd.to_timedelta(np.where(rain.index < "2010-09-15", 9, 7), "h")
    maxima = ph.Record(rain).annual_maxima(window="3d", total=True)
    assert maxima.series.tolist() == PLANTED_MAXIMA[-5:]


def test_a_window_does_not_slide_along_a_step_that_grows_finer():
    rain = dry_hours()
    rain[pd.Timestamp("2001-03-01 00:30")] = 1
    with pytest.raises(ph.DataError, match="finer than 1 h"):
        ph.Record(rain).annual_maxima(window="6h", total=True)


def test_a_gap_over_the_start_of_a_month_is_not_a_low_flow():
    flow = pd.Series(5.0, HOURS[HOURS.year == 2001])
    flow["2001-05-29":"2001-06-03"] = np.nan
    assert ph.Record(flow).annual_minima(window="6h").series.tolist() == [5]


@pytest.mark.doubts("incomplete_total")
def test_each_station_has_its_own_gaps_and_its_own_rule():
    table = pd.DataFrame({"rain": 0.0, "inflow": -5.0, "whole": 0.0}, HOURS[HOURS.year == 2001])
    table.loc["2001-05-10 01:00":"2001-05-10 03:00"] = [[8, 8, 8], [np.nan, np.nan, 4], [8, 8, 8]]
    maxima = ph.annual_maxima(table, window="3h", total=True)
    assert maxima.loc[2001].tolist() == [16, -2, 20]
    assert maxima.attrs["doubtful"] == ["rain"]


@pytest.mark.doubts(*CHANCE_DOUBTS)
@pytest.mark.parametrize("minutes_past", [0, 30])
def test_the_first_window_of_a_year_counts_though_it_ends_on_no_row(minutes_past):
    rain = showers(HOURS, 6, wet=0.1)
    rain["2003-12-31":"2004-01-01"] = 0
    rain["2003-12-31 23:00"] = 200
    rain.index += pd.Timedelta(minutes=minutes_past)
    curves = ph.idf(rain[rain > 0], ["2h"], "gumbel", wet_only=True)
    assert curves.maxima.loc[[2003, 2004], 120].tolist() == [200, 200]


@pytest.mark.doubts(*CHANCE_DOUBTS)
def test_curves_doubt_neither_windows_that_only_touch_nor_a_year_left_out():
    rain = showers(DAYS, 7)
    rain["2003-12-28":"2004-01-04"] = [0, 200, 50, 40, 40, 50, 200, 0]
    rain["2007-05-30":"2007-06-01"] = [0, 0, 150]
    rain["2007-06-02":"2007-09-01"] = np.nan
    curves = ph.idf(rain, ["3d"], "gumbel")
    assert curves.maxima.loc[[2003, 2004], 3 * 1440].tolist() == [290, 290]
    assert not {"event_in_two_years", "incomplete_total"} & set(codes(curves))


@pytest.mark.doubts("broken_windows", "incomplete_total")
@pytest.mark.parametrize(
    ("window", "last_missing"), [(30, "05-30"), ("30d", "05-30"), (7, "06-03")]
)
def test_a_flood_that_falls_inside_a_gap_is_doubted(window, last_missing):
    """The best window stops beside the gap, and so crosses none."""
    flow = pd.Series(10 + 300 * np.exp(-(((DAYS.day_of_year - 135) / 8) ** 2)), DAYS)
    assert codes(ph.Record(flow).annual_maxima(window=window, total=True)) == []
    flow["2005-05-01" : f"2005-{last_missing}"] = np.nan
    (doubt,) = ph.Record(flow).annual_maxima(window=window, total=True).warnings
    assert doubt.code == "broken_windows"
    assert "windows of 2005 that" in doubt
    assert codes(ph.Record(flow).annual_maxima(window=window, total=True, max_missing=0.05)) == []
    table = ph.annual_maxima(flow.to_frame("gappy"), window=window, total=True)
    assert table.attrs["doubtful"] == ["gappy"]


@pytest.mark.doubts("incomplete_total", "event_in_two_years")
@pytest.mark.parametrize("window", [3, "3d"])
def test_a_code_for_a_trace_of_rain_loses_no_storm(window):
    rain = planted_storms()
    rain["2011-01-05"] = -1
    maxima = ph.Record(rain, "mm").annual_maxima(window=window, total=True)
    assert maxima.series.tolist() == PLANTED_MAXIMA
    assert years_doubted(maxima) == [2007]


def test_a_clock_may_go_forward_in_november():
    hours = pd.date_range("2002", "2005", freq="h", tz="America/Sao_Paulo", inclusive="left")
    lows = ph.Record(pd.Series(1.0, hours)).annual_minima(window=60, total=True)
    assert lows.series.index.tolist() == [2002, 2003, 2004]


def hourly_floods(missing_hours):
    """Return flows with a flood of 100 each 10 June, which lack these hours for most of 2002."""
    hours = pd.date_range("2001", "2004", freq="h", inclusive="left")
    flow = pd.Series(10.0, hours).mask((hours.month == 6) & (hours.day == 10), 100)
    return flow.mask((hours.year == 2002) & (hours.month < 10) & hours.hour.isin(missing_hours))


@pytest.mark.doubts("broken_windows", "event_in_two_years")
@pytest.mark.parametrize("window", ["6h", "12h", "18h", "24h", "3d"])
def test_missing_readings_that_break_sliding_means_are_doubted_in_every_form(window):
    flow = hourly_floods([5, 17])
    assert "broken_windows" not in codes(ph.Record(hourly_floods([])).annual_maxima(window=window))
    warnings = ph.Record(flow).annual_maxima(window=window).warnings
    assert "windows of 2002 that" in next(
        each for each in warnings if each.code == "broken_windows"
    )
    stations = pd.DataFrame({"gappy": flow, "whole": hourly_floods([])})
    with pytest.warns(ph.FitWarning, match=r"gaps break the .* 1 of 2 stations \(gappy\)"):
        assert ph.annual_maxima(stations, window=window).attrs["doubtful"] == ["gappy"]


@pytest.mark.parametrize(("n_missing", "doubted"), [(48, False), (49, True)])
def test_a_tenth_of_the_sliding_windows_may_be_broken(n_missing, doubted):
    """Each missing hour breaks 18 windows, and a tenth of a year's is 876."""
    flow = hourly_floods([])
    flow[pd.date_range("2002-01-05", periods=n_missing, freq="72h")] = np.nan
    table = pd.DataFrame({"a": flow, "b": flow})
    with collected() as doubts:
        ph.annual_maxima(table, window="18h")
    assert [doubt.code for doubt in doubts] == ["broken_windows"] * doubted


@pytest.mark.doubts("broken_windows", "incomplete_total", *CHANCE_DOUBTS)
@pytest.mark.parametrize("max_missing", [0.1, 0.6])
@pytest.mark.parametrize("n_missing", [5, 6])
def test_totals_that_gaps_often_cut_are_doubted_however_they_are_asked_for(max_missing, n_missing):
    """Each missing day cuts 7 totals, and a tenth of a year's is 36.5."""
    rng = np.random.default_rng(1)
    rain = pd.Series(rng.gamma(0.7, 9, len(DAYS)) * (rng.random(len(DAYS)) < 0.3), DAYS)
    rain[pd.date_range("2005-01-10", periods=n_missing, freq="9D")] = np.nan
    record = ph.Record(rain, "mm")
    results = (
        record.annual_maxima(window=7, total=True, max_missing=max_missing),
        record.annual_maxima(window="7d", total=True, max_missing=max_missing),
        ph.idf(record, ["1d", "3d", "7d"], max_missing=max_missing),
    )
    for result in results:
        doubted = any("windows of 2005 that" in doubt for doubt in result.warnings)
        assert doubted == (n_missing == 6)


def logged(slow_step, since, until):
    """Return a steady rate at 10 minutes, but for a slower span, with a day of 50 in June 2002."""
    times = pd.date_range("2001", "2005", freq="10min", inclusive="left")
    slow = pd.date_range(since, until, freq=slow_step, inclusive="left")
    times = times[(times < since) | (times >= until)].union(slow)
    rate = pd.Series(1.0, times)
    rate[times.day_of_year == 200] = 2
    rate["2002-06-10":"2002-06-10"] = 50
    return rate


@pytest.mark.doubts("hidden_extreme", "broken_windows")
@pytest.mark.parametrize("total", [False, True])
@pytest.mark.parametrize(("step", "missing"), [("20min", "50%"), ("1h", "83%")])
def test_a_year_at_a_slower_pace_is_left_out_with_a_doubt(total, step, missing):
    rate = ph.Record(logged(step, "2002", "2003"), "mm/h")
    maxima = rate.annual_maxima(window="24h", total=total)
    hours = 24 if total else 1
    assert maxima.series.to_dict() == pytest.approx(dict.fromkeys([2001, 2003, 2004], 2 * hours))
    assert f"2002 ({missing} missing)" in "".join(maxima.notes)
    assert "windows of 2002 that" in maxima.warnings[-1]
    assert "broken_windows" not in codes(maxima.between(2003, None))
    assert rate.annual_maxima(window=1, total=total).series[2002] == pytest.approx(50 * hours)


@pytest.mark.doubts("broken_windows", "incomplete_total")
@pytest.mark.parametrize("extreme", ["maxima", "minima"])
@pytest.mark.parametrize("total", [False, True])
@pytest.mark.parametrize("step", ["15min", "3h"])
@pytest.mark.parametrize("spell", [("2002-06", "2002-07"), ("2002-06-09", "2002-06-12")])
def test_a_spell_at_a_slower_pace_is_doubted_in_a_record_and_a_table(extreme, total, step, spell):
    rate = logged(step, *spell)
    sample = getattr(ph.Record(rate, "mm/h"), f"annual_{extreme}")(window="24h", total=total)
    (doubt,) = (doubt for doubt in sample.warnings if doubt.code == "broken_windows")
    assert "windows of 2002 that" in doubt
    table = rate.to_frame("slow")
    table.attrs["units"] = "mm/h"
    samples = getattr(ph, f"annual_{extreme}")(table, window="24h", total=total)
    assert samples.attrs["doubtful"] == ["slow"]


def test_a_slower_pace_out_of_season_or_one_lost_reading_a_day_raises_no_doubt():
    rate = logged("1h", "2002-01", "2002-03")
    rate = rate.mask((rate.index.month == 4) & (rate.index.hour == 0) & (rate.index.minute == 0))
    totals = ph.Record(rate, "mm/h").annual_maxima(window="24h", total=True, months=range(4, 11))
    assert totals.series.tolist() == pytest.approx([48, 1200, 48, 48])


@pytest.mark.doubts("broken_windows")
def test_calendar_days_doubt_a_spell_with_under_half_its_readings():
    for step, expected in (("1h", ["broken_windows"]), ("15min", [])):
        rate = ph.Record(logged(step, "2002-03-05", "2002-03-15"), "mm/h")
        assert codes(rate.annual_maxima(window=1, total=True)) == expected


def test_a_slow_spell_in_a_year_that_was_hardly_gauged_raises_no_doubt():
    rate = logged("1h", "2003-01-01", "2003-01-10")
    rate["2003-01-10":"2003-10-01"] = np.nan
    assert codes(ph.Record(rate).annual_maxima(window="24h")) == []


def test_a_gap_among_negative_values_raises_no_doubt():
    cold = pd.Series(np.where(DAYS.day_of_year == 200, -1.0, -5.0), DAYS)
    gappy = cold.mask(DAYS == "2002-03-03")
    assert codes(ph.Record(gappy).annual_maxima(window=7)) == []
    table = pd.DataFrame({"whole": cold, "gappy": gappy, "warm": gappy + 10})
    assert ph.annual_maxima(table, window=7).attrs["doubtful"] == []


def test_amounts_at_a_slower_pace_leave_no_year_out():
    rain = logged("1h", "2002", "2003")
    with collected():
        totals = ph.Record(rain, "mm").annual_maxima(window="24h", total=True)
    assert totals.series[2002] == 24 * 50


@pytest.mark.doubts("broken_windows")
@pytest.mark.parametrize(("times", "window"), [(DAYS, 3), (DAYS, "3d"), (HOURS, "3h")])
@pytest.mark.parametrize(("flood", "doubted"), [(40, True), (29, False)])
def test_a_gap_in_a_flood_is_doubted_where_it_surely_lowers_the_mean(times, window, flood, doubted):
    flow = pd.Series(np.where(times.day_of_year // 5 == 20, 20.0, 1.0), times)
    peak = times.get_loc("2005-09-01 00:00")
    # The mean of these three is at least two thirds of the flood, and the year's other one is 20.
    flow.iloc[peak - 1 : peak + 2] = flood, np.nan, flood
    maxima = ph.Record(flow).annual_maxima(window=window)
    assert maxima.series[2005] == 20
    assert codes(maxima) == ["broken_windows"] * doubted
    assert ph.annual_maxima(flow.to_frame("a"), window=window).attrs["doubtful"] == ["a"] * doubted


@pytest.mark.doubts("impossible_rain")
@pytest.mark.parametrize(("inches_an_hour", "doubted"), [(3.2, False), (3.4, True)])
def test_impossible_rain_is_over_2000_mm_a_day_in_any_unit_and_window(inches_an_hour, doubted):
    rate = pd.Series(np.where(DAYS.month == 6, inches_an_hour, 0.0), DAYS)
    totals = ph.Record(rate, "in/h").annual_maxima(window=3, total=True)
    assert ("impossible_rain" in codes(totals)) == doubted


@pytest.mark.doubts("gathered_total")
def test_a_storm_reaches_the_first_window_of_the_last_month():
    rain = pd.Series(0.0, HOURS[HOURS < "2002-07"])
    rain[["2001-01-01 00:00", "2001-06-15 12:00", "2002-06-15 12:00", "2002-06-30 12:00"]] = 1
    rain["2002-05-31 22:00"] = 30
    maxima = ph.Record(rain, "mm").annual_maxima(window="6h", total=True, months=[6])
    assert maxima.series.to_dict() == {2001: 1, 2002: 30}
    assert maxima.dates[2002] == pd.Timestamp("2002-06-01")


@pytest.mark.doubts("broken_windows")
@pytest.mark.parametrize(("flood", "doubted"), [(2000, True), (270, False)])
def test_a_flood_between_gaps_is_doubted_in_a_year_that_is_left_out(flood, doubted):
    """A third of 270 is more than the year's whole windows, but not more than the other years'."""
    flow = pd.Series(np.where((DAYS.month == 5) & (DAYS.year != 2005), 100.0, 10.0), DAYS)
    flow["2005-06-08":"2005-08-01"] = np.nan
    flow["2005-06-10"] = flood
    maxima = ph.Record(flow).annual_maxima(window=3)
    assert 2005 not in maxima.series
    assert ["windows of 2005 that" in doubt for doubt in maxima.warnings] == [True] * doubted
    assert ph.annual_maxima(flow.to_frame("a"), window=3).attrs["doubtful"] == ["a"] * doubted


def test_a_mean_across_a_gap_that_only_ties_with_a_whole_one_raises_no_doubt():
    rain = pd.Series(np.where(DAYS.day_of_year == 100, 30.0, 0.0), DAYS)
    rain["2005-04-12"] = np.nan
    assert codes(ph.Record(rain).annual_maxima(window=3)) == []


@pytest.mark.doubts(*CHANCE_DOUBTS)
def test_a_season_is_named_in_the_order_of_its_year():
    maxima = ph.Record(showers(DAYS, 1, wet=1)).annual_maxima(months=[1, 2, 11, 12], year_start=11)
    assert "in Nov, Dec, Jan, Feb," in maxima.notes[0]


@pytest.mark.doubts("incomplete_total", "absent_days", *CHANCE_DOUBTS)
def test_a_storm_reaches_the_first_window_of_the_last_month_of_wet_steps():
    storms = {f"{year}-06-15 12:00": year - 2000.0 for year in range(2001, 2011)}
    ends = {"2001-01-01 00:00": 1, "2001-01-01 01:00": 1, "2010-06-30 23:00": 1}
    rain = pd.Series(storms | ends | {"2010-05-31 22:00": 30})
    rain = rain.set_axis(pd.to_datetime(rain.index)).sort_index()
    curves = ph.idf(rain, ["6h"], "gumbel", tip=1, step="1h", months=[6])
    assert curves.maxima.loc[2010, 360] == 30


@pytest.mark.doubts("broken_windows", *CHANCE_DOUBTS)
def test_a_flood_between_gaps_is_held_against_the_years_that_a_cut_leaves():
    """The flood gives a mean of at least 667, which only the year that is cut away exceeds."""
    flow = pd.Series(np.where(DAYS.month == 5, 100.0, 10.0), DAYS)
    flow["2002-05"] = 900
    flow["2005-06-08":"2005-08-01"] = np.nan
    flow["2005-06-10"] = 2000
    maxima = ph.Record(flow).annual_maxima(window=3)
    assert "broken_windows" not in codes(maxima)
    for cut in (maxima.between(2003), ph.Record(flow).between(2003).annual_maxima(window=3)):
        assert any("windows of 2005 that" in doubt for doubt in cut.warnings)
    assert "broken_windows" not in codes(maxima.between(2006))


@pytest.mark.parametrize("missing", [slice("2005-05-09", "2005-05-11", 2), slice(None, None, 7)])
def test_a_seasonal_gauge_is_told_of_its_season_whatever_its_other_gaps(missing):
    flow = pd.Series(10.0, DAYS).where(DAYS.month.isin(range(4, 11)))
    flow["2005-05-10"] = 600
    flow[missing] = np.nan
    with pytest.raises(ph.DataError, match=r"give months=\(4, 5, 6, 7, 8, 9, 10\)"):
        ph.Record(flow).annual_maxima(window=3)


@pytest.mark.doubts("broken_windows", *CHANCE_DOUBTS)
def test_a_flood_is_doubted_in_a_year_that_has_no_whole_window():
    flow = pd.Series(10.0, DAYS).where(DAYS.year != 2005)
    flow["2005-06-10"] = 2000
    doubts = ph.Record(flow).annual_maxima(window=3).warnings
    assert any("windows of 2005 that" in doubt for doubt in doubts)


@pytest.mark.doubts(*CHANCE_DOUBTS, "event_in_two_years")
@pytest.mark.parametrize(("span", "doubted"), [((2001, 2005), True), ((2005, 2010), False)])
def test_one_flood_in_two_years_is_doubted_while_a_cut_keeps_both(span, doubted):
    flow = pd.Series(np.where(DAYS.day_of_year == 150, 100.0, 10.0), DAYS)
    flow["2004-12-30":"2005-01-02"] = 500
    maxima = ph.Record(flow).annual_maxima().between(*span)
    assert ("event_in_two_years" in codes(maxima)) == doubted
