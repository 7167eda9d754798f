"""Totals of a gauge whose readings are further apart in some years, or scattered with gaps."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pyhydro as ph

from support import codes, doubts_of

pytestmark = pytest.mark.doubts("coarser_step", "gathered_total", "few_values", "beyond_record")

HOURS = pd.date_range("2001", "2011", freq="h", inclusive="left", name="time")
_rng = np.random.default_rng(4)
_wet = np.convolve(_rng.random(len(HOURS)) < 0.012, np.ones(5), "same") > 0
_wet &= ~HOURS.day_of_year.isin([1, 2, 364, 365, 366])
RAIN = pd.Series(_rng.exponential(2, len(HOURS)).round(1) * _wet, HOURS, name="rain")
EARLY = HOURS.year < 2004
COARSE = RAIN[EARLY].resample("3h").sum()
MIXED = pd.concat([COARSE, RAIN[~EARLY]])
THINNED = RAIN.mask(EARLY & (HOURS.hour % 3 > 0))


def by_pandas(series, steps):
    return series.rolling(steps).sum().groupby(series.index.year).max()


def maxima(series, window):
    return ph.Record(series, "mm").annual_maxima(window=window, total=True)


@pytest.mark.parametrize("series", [MIXED, MIXED.asfreq("h")], ids=["absent", "empty"])
def test_coarser_readings_give_no_totals_over_a_shorter_window(series):
    sample = maxima(series, "2h")
    assert sample.series.to_dict() == pytest.approx(by_pandas(RAIN[~EARLY], 2).to_dict())
    (doubt,) = (doubt for doubt in sample.warnings if doubt.code != "gathered_total")
    assert doubt.code == "coarser_step"
    assert "of 2001, 2002, 2003 are 3 h apart" in doubt
    assert "too low" not in doubt
    assert "coarser_step" not in codes(sample.between(2005, None))


def test_coarser_readings_serve_a_window_that_holds_them_whole():
    sample = maxima(MIXED, "6h")
    expected = pd.concat([by_pandas(COARSE, 2), by_pandas(RAIN[~EARLY], 6)])
    assert sample.series.to_dict() == pytest.approx(expected.to_dict())
    assert codes(sample) == ["coarser_step"]
    daily = maxima(MIXED, 1)
    assert daily.series.tolist() == pytest.approx(by_pandas(RAIN.resample("D").sum(), 1).tolist())
    assert not daily.warnings


@pytest.mark.parametrize("window", ["6h", 1, 3])
def test_years_that_lack_two_readings_in_three_are_left_out(window):
    sample = maxima(THINNED, window)
    assert sample.series.index.tolist() == list(range(2004, 2011))
    assert codes(sample) == ["coarser_step"]
    assert "coarser_step" in codes(maxima(THINNED.dropna(), window))


@pytest.mark.doubts("hidden_extreme")
@pytest.mark.parametrize("window", ["6h", 1])
def test_scattered_gaps_count_against_their_year(window):
    gappy = RAIN.mask(EARLY & (np.random.default_rng(1).random(len(HOURS)) < 0.25))
    for series in (gappy, gappy.dropna()):
        sample = maxima(series, window)
        assert sample.series.index.tolist() == list(range(2004, 2011))
        assert "coarser_step" not in codes(sample)


def test_a_logger_may_slow_down_in_dry_weather():
    is_wet_day = RAIN.groupby(HOURS.date).transform("sum") > 0
    sample = maxima(RAIN[is_wet_day | (HOURS.hour % 4 == 0)], 1)
    assert sample.series.tolist() == pytest.approx(by_pandas(RAIN.resample("D").sum(), 1).tolist())
    assert "coarser_step" not in codes(sample)


def test_readings_of_two_steps_are_not_compared_in_silence():
    record = ph.Record(MIXED, "mm")
    for sample in (record.annual_maxima(), record.peaks_over_threshold(2)):
        (doubt,) = sample.warnings
        assert (doubt.code, doubt.option, doubt.value) == ("coarser_step", "window", "3h")
        assert "too high" in doubt


def test_a_table_marks_the_station_with_a_coarser_step():
    table = ph.annual_maxima(pd.DataFrame({"a": RAIN, "b": MIXED}), window="2h", total=True)
    assert table.attrs["doubtful"] == ["b"]
    assert table.count().tolist() == [10, 7]


@pytest.mark.doubts("incomplete_total")
def test_a_coarser_month_is_a_gap_in_rainfall_curves():
    is_coarse = (HOURS.year == 2005) & (HOURS.month == 2)
    coarse = RAIN[is_coarse].resample("6h").sum()
    coarse.iloc[40] = 3 * RAIN.max()
    curves = ph.idf(pd.concat([RAIN[~is_coarse], coarse]))
    assert curves.maxima[60].tolist() == pytest.approx(by_pandas(RAIN[~is_coarse], 1).tolist())
    assert "coarser_step" in codes(curves)


@pytest.mark.slow
@pytest.mark.doubts("trend", "break", "prior_conflict")
def test_seasons_take_a_window_in_hours(run, write):
    halves = {"first": range(1, 7), "second": range(7, 13)}
    means = RAIN.rolling(3, center=True).mean()
    by_half = {name: means[HOURS.month.isin(months)] for name, months in halves.items()}
    table = {name: part.groupby(part.index.year).max() for name, part in by_half.items()}
    expected = ph.seasonal(table, rng=1).return_level(10).estimate
    in_python = ph.seasonal(ph.Record(RAIN), halves, window="3h", rng=1)
    assert in_python.return_level(10).estimate == pytest.approx(expected)
    flags = "--season", "first=1-6", "--season", "second=7-12", "--return-periods", 10
    printed = run("seasonal", write(RAIN.to_csv()), *flags, "--window", "3h", "--format", "json")
    assert json.loads(printed.out)["return_levels"][0]["estimate"] == pytest.approx(expected)


def test_equal_totals_stay_equal_after_a_running_sum():
    rain = 0.1 * (RAIN > 0)
    assert maxima(rain, "3h").series.nunique() == 1


@pytest.mark.slow
@pytest.mark.doubts("broken_windows")
def test_the_command_is_not_advised_to_use_pandas(run, write):
    flow = (RAIN + 5).mask(HOURS.hour == 3)
    printed = run("fit", write(flow.to_csv()), "--window", "6h", "--format", "json").out
    (text,) = (d["text"] for d in json.loads(printed)["doubts"] if d["code"] == "broken_windows")
    assert "fill the gaps in the file" in text


@pytest.mark.doubts("no_result", "missing_values")
@pytest.mark.parametrize("infinite", [np.inf, -np.inf])
def test_an_infinite_value_ends_only_its_own_station(infinite):
    daily = RAIN.resample("D").sum()
    table = pd.DataFrame({"a": daily, "b": daily.mask(daily.index == "2003-04-05", infinite)})
    grid = xr.DataArray(table.rename_axis(columns="site"))
    expected = by_pandas(daily, 1).tolist()
    for data in (grid, grid.chunk(site=1)):
        result = ph.annual_maxima(data).compute()
        assert result.sel(site="a").to_numpy().tolist() == expected
        assert result.sel(site="b").isnull().all()
        assert result.doubtful.to_numpy().tolist() == [False, True]
    assert "site=b on 2003-04-05" in doubts_of(lambda: ph.annual_maxima(grid))[1]
    assert "b on 2003-04-05" in doubts_of(lambda: ph.annual_maxima(table))[1]
    assert "b: an infinite" in doubts_of(lambda: ph.annual_maxima(dict(table.items())))[1]
