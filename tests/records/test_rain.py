"""The checks of rain, in every analysis that takes a series."""

import json
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pyhydro as ph

DAYS = pd.date_range("1996", "2015-12-31", unit="s", name="time")
HOURS = pd.date_range("2001", "2010-12-31 23:00", freq="h", unit="s")
HALVES = {"first": range(1, 7), "second": range(7, 13)}


def showers(times, wet_share, seed=0):
    """Return rain that falls independently in this share of the steps, to 0.01 mm."""
    rng = np.random.default_rng(seed)
    depths = rng.exponential(6, len(times)).round(2) * (rng.random(len(times)) < wet_share)
    rain = pd.Series(depths, times)
    rain.attrs["units"] = "mm"
    return rain


def changed(series, when, value):
    series = series.copy()
    series.loc[when] = value
    return series


def as_table(series):
    table = pd.DataFrame({"good": RAIN, "odd": series})
    table.attrs["units"] = "mm"
    return table


def running(series, period):
    totals = series.groupby(series.index.to_period(period)).cumsum()
    totals.attrs = series.attrs
    return totals


RAIN = showers(DAYS, 0.3)
ANALYSES = {
    "fit": lambda rain: ph.fit(ph.Record(rain).annual_maxima(window=3, total=True)),
    "peaks": lambda rain: ph.Record(rain).peaks_over_threshold(2),
    "seasonal": lambda rain: ph.seasonal(rain, HALVES),
    "regional": lambda rain: ph.regional(
        ph.annual_maxima({"a": rain, "b": showers(DAYS, 0.3, 1), "c": showers(DAYS, 0.3, 2)}), rng=1
    ),
    "table": lambda rain: ph.annual_maxima(as_table(rain)),
    "grid": lambda rain: ph.annual_maxima(
        xr.DataArray(rain.rename_axis("time"), attrs=rain.attrs).expand_dims(x=2)
    ),
    "idf": ph.idf,
}
every_analysis = pytest.mark.parametrize("analysis", ANALYSES.values(), ids=ANALYSES)


def doubts_of(analysis, data):
    """Return the text of the doubts that an analysis raises, by their code."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        analysis(data)
    raised = [each.message.args[0] for each in caught if each.category is ph.FitWarning]
    return {
        doubt.code: " ".join(each for each in raised if each.code == doubt.code) for doubt in raised
    }


@pytest.mark.slow
@every_analysis
def test_ordinary_rain_raises_no_doubt_of_rain(analysis):
    of_rain = {"missing_code", "gathered_total", "absent_days", "dry_years", "running_total"}
    assert not of_rain & set(doubts_of(analysis, RAIN))


@pytest.mark.parametrize("analysis", [*ANALYSES.values(), ph.thresholds, ph.homogeneity])
def test_a_running_total_is_refused(analysis):
    with pytest.raises(ph.DataError, match="cumulative"):
        doubts_of(analysis, running(RAIN, "M"))


@pytest.mark.parametrize(
    "totals",
    [running(showers(HOURS, 0.06), "D"), running(showers(DAYS, 0.06), "M"), running(RAIN, "W")],
)
def test_a_total_that_is_reset_after_few_rises_is_refused(totals):
    with pytest.raises(ph.DataError, match="cumulative"):
        ph.Record(totals).annual_maxima()


@pytest.mark.slow
@pytest.mark.parametrize("command", ["fit", "compare", "seasonal", "thresholds", "check", "idf"])
def test_the_commands_refuse_a_running_total(command, cli, write):
    code, _, said = cli(command, write(running(RAIN, "M").rename("rain").to_csv()))
    assert (code, "cumulative" in said) == (2, True)


@pytest.mark.parametrize("place", ["Snowdon", "Levelland", "Flowery Branch", "Snow Hill"])
def test_the_name_of_a_place_does_not_hide_a_running_total(place):
    with pytest.raises(ph.DataError, match="cumulative"):
        ph.Record(running(RAIN, "M").rename(f"{place} rain (mm)"), "mm").annual_maxima()


def test_a_running_total_of_unknown_kind_is_doubted():
    unlabelled = pd.Series(running(RAIN, "M").to_numpy(), DAYS)
    assert "running_total" in doubts_of(ph.annual_maxima, unlabelled)


def test_a_level_or_a_snow_pack_in_millimetres_is_no_running_total():
    day = DAYS.day_of_year.to_numpy()
    snow = np.interp(day, [0, 200, 220], [0, 600, 0]) + DAYS.year.to_numpy() % 7 * (day < 220)
    reservoir = 1000.0 + day
    for values in (snow, reservoir):
        assert not doubts_of(ph.annual_maxima, ph.Record(pd.Series(values, DAYS), "mm"))


@pytest.mark.slow
@every_analysis
@pytest.mark.parametrize(("code", "storm"), [(99.99, 0), (99.99, 130), (88.88, 0)])
def test_a_repeated_code_is_named(analysis, code, storm):
    coded = changed(changed(RAIN, DAYS[100::1300], code), DAYS[5], storm)
    assert f"{code} is used as data 6 times" in doubts_of(analysis, coded)["missing_code"]


@pytest.mark.parametrize("code", [999.9, 9999, 9.96921e36])
def test_a_code_among_annual_values_is_named(code):
    floods = np.append(np.random.default_rng(1).gumbel(100, 30, 30), [code, code])
    doubts = doubts_of(lambda values: ph.fit(values, "gumbel"), floods)
    assert f"{code:g} is used as data 2 times" in doubts["missing_code"]


def test_a_flow_that_is_held_at_one_value_is_no_code():
    flow = (50 + RAIN).clip(upper=70)
    assert "missing_code" not in doubts_of(ph.annual_maxima, ph.Record(flow, "m3/s"))


@every_analysis
def test_a_fill_value_is_refused_by_its_date(analysis):
    filled = changed(RAIN, "2001-02-03", float(np.float32(9.96921e36)))
    with pytest.raises(ph.DataError, match=r"9.96921e\+36, as on 2001-02-03.*fill value"):
        doubts_of(analysis, filled)


@pytest.mark.slow
@every_analysis
def test_a_largest_value_after_a_gap_may_be_gathered(analysis):
    gathered = changed(changed(RAIN, slice("2001-02-01", "2001-02-09"), np.nan), "2001-02-10", 80)
    for series in (gathered, gathered.dropna()):
        doubt = doubts_of(analysis, series)["gathered_total"]
        assert "80 on 2001-02-10, follows 9 missing steps" in doubt


def test_a_lone_step_far_above_the_others_may_be_gathered():
    rain = changed(showers(HOURS, 0.06), slice("2004-05-01", "2004-05-02"), 0)
    rain["2004-05-01 09:00"] = 150
    assert "2004-05-01 09:00" in doubts_of(ph.annual_maxima, rain)["gathered_total"]


def test_one_depth_at_every_duration_may_be_gathered():
    hourly = np.random.default_rng(1).gumbel(20, 4, 30)
    table = pd.DataFrame({15: hourly / 2, 60: hourly, 1440: 3 * hourly}, range(1990, 2020))
    assert "1994 (70 up to 24 h)" in doubts_of(ph.idf, changed(table, 1994, 70))["gathered_total"]
    # A dry year's only shower may well be its largest at every duration.
    assert "gathered_total" not in doubts_of(ph.idf, changed(table, 1994, 12))


@pytest.mark.slow
@every_analysis
def test_a_year_of_zeros_in_a_wet_place_is_named(analysis):
    doubts = doubts_of(analysis, changed(RAIN, "2003", 0))
    assert "2003" in doubts["dry_years" if analysis is ph.idf else "absent_days"]


@pytest.mark.slow
@pytest.mark.doubts("dry_years", "beyond_record")
def test_the_dry_years_of_a_desert_count():
    rain = showers(pd.date_range("1981", "2020-12-31"), 1 / 365)
    maxima = rain.groupby(rain.index.year).max()
    wet = maxima[maxima > 0]
    share = len(wet) / len(maxima)
    periods = np.array([2, 10, 100])
    # Gumbel's frequency factor, as agencies round it, at the probability within the wet years.
    factors = -np.sqrt(6) / np.pi * (0.5772 + np.log(-np.log(1 - 1 / periods / share)))
    expected = wet.mean() + factors * wet.std()
    curves = ph.idf(rain, model="gumbel")
    assert (curves.n, share < 0.8) == (40, True)
    for same in (curves, ph.idf(curves.maxima, model="gumbel")):
        assert same.depth("1d", periods).estimate == pytest.approx(expected)
    assert curves.return_period("1d", expected).estimate == pytest.approx(periods)
    assert curves.depth("1d", 1.1).estimate == 0
    of_wet_years = ph.idf(curves.maxima.loc[wet.index])
    assert ph.idf(rain).design_depth("2d", 20).estimate == pytest.approx(
        of_wet_years.design_depth("2d", 20 * share).estimate
    )
    assert "nan" not in ph.idf(rain).summary([1.1, 10]).lower()


@pytest.mark.slow
@pytest.mark.doubts("duplicate_rows", "few_values", "beyond_record", "event_in_two_years")
def test_tips_within_one_minute_are_added_up(cli, write):
    rng = np.random.default_rng(1)
    minutes = pd.date_range("2001", "2010-12-31 23:59", freq="min")
    starts = np.sort(rng.choice(len(minutes) - 1, 500, replace=False))
    wet = minutes[np.unique([0, *starts, *(starts + 1), len(minutes) - 1])]
    counts = pd.Series(1 + rng.poisson(2, len(wet)), wet)
    file = write(pd.Series(0.5, wet.repeat(counts), name="rain_mm").rename_axis("time").to_csv())
    assert ph.read(file).series.tolist() == (0.5 * counts).tolist()
    depths = pd.Series(0.5, wet.repeat(counts), name="rain_mm").rename_axis("time")
    depths[:"2004"] = 0.2
    depths.iloc[-1] = 1.0
    other_buckets = ph.read(write(depths.to_csv(), "buckets.csv")).series
    assert other_buckets.tolist() == pytest.approx(depths.groupby(level=0).sum().tolist())
    assert set(ph.read(file, duplicates="first").series) == {0.5}
    added = json.loads(cli("idf", file, "--wet-only", "--format", "json")[1])
    assert added["params"] == pytest.approx(ph.idf(counts, tip=0.5).params)


def test_copies_of_the_rows_of_a_series_are_not_added_up(write):
    rain = showers(HOURS[:2000], 0.1).clip(upper=0.2).round(1).replace(0.1, 0.2).rename("rain_mm")
    twice = pd.concat([rain, rain]).sort_index().rename_axis("time")
    assert ph.read(write(twice.to_csv())).series.tolist() == rain.tolist()


@pytest.mark.slow
@pytest.mark.parametrize("analysis", [*ANALYSES.values(), ph.thresholds, ph.homogeneity])
def test_a_stray_date_is_named_and_costs_no_memory(analysis):
    stray = changed(RAIN, pd.Timestamp("9999-12-31").as_unit("s"), 0)
    assert "9999-12-31" in doubts_of(analysis, stray)["stray_dates"]
    if analysis in (ph.idf, ANALYSES["fit"], ANALYSES["table"]):
        tracemalloc.start()
        doubts_of(analysis, stray)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        # One number for each day up to that date would take 23 MB.
        assert peak < 20e6


@pytest.mark.parametrize(
    "analysis", [ph.idf, ph.seasonal, ph.thresholds, ph.homogeneity, ph.annual_maxima]
)
def test_an_empty_series_is_refused(analysis):
    with pytest.raises(ph.DataError, match="has no values"):
        analysis(RAIN[:0])


def test_a_year_with_few_wet_days_is_doubted_only_if_its_rain_is_low_too():
    year = RAIN["2003"]
    few_days = year.where(year >= year.nlargest(10).min(), 0)
    drought = changed(RAIN, year.index, few_days * 0.15 * year.sum() / few_days.sum())
    storms = changed(RAIN, year.index, few_days * 0.5 * year.sum() / few_days.sum())
    assert "2003" in doubts_of(ph.annual_maxima, drought)["absent_days"]
    assert "absent_days" not in doubts_of(ph.annual_maxima, storms)


def test_a_largest_value_is_not_gathered_for_one_missing_step_or_for_standing_alone():
    hourly = showers(HOURS, 0.06)
    largest = 1.5 * hourly.max()
    alone = changed(changed(hourly, HOURS[499:502], 0.0), HOURS[500], largest)
    assert not doubts_of(ph.annual_maxima, alone)
    wet_only = changed(changed(hourly, HOURS[499], np.nan), HOURS[500], largest)
    wet_only = changed(wet_only, HOURS[501], 0.5)
    assert "gathered_total" not in doubts_of(ph.idf, wet_only)
    assert "gathered_total" not in doubts_of(lambda rain: ph.idf(rain, wet_only=True), wet_only)


def test_a_steady_rise_that_never_rests_is_no_running_total():
    filling = pd.Series(np.arange(len(DAYS)) % 100 + 1.0, DAYS, name="storage")
    assert "running_total" not in doubts_of(ph.annual_maxima, filling)


@pytest.mark.doubts("duplicate_rows")
def test_overlapping_downloads_of_wet_steps_are_not_added_up(write):
    rng = np.random.default_rng(1)
    steps = pd.date_range("2001", "2003-12-31", freq="5min", name="time")
    wet = steps[rng.random(len(steps)) < 0.01]
    rain = pd.Series(rng.choice([0.2, 0.4, 2.4], len(wet), p=[0.8, 0.18, 0.02]), wet, name="rain")
    overlapping = pd.concat([rain[:"2002"], rain["2002":]])
    assert ph.read(write(overlapping.to_csv())).series.tolist() == rain.tolist()


def test_a_total_spread_over_some_days_is_no_code():
    spread = changed(RAIN, DAYS[100:108], 77.7)
    assert "missing_code" not in doubts_of(ph.annual_maxima, ph.Record(spread))
    four_times = changed(RAIN, DAYS[100:5000:1300], 77.7)
    assert "77.7 is used" in doubts_of(ph.annual_maxima, ph.Record(four_times))["missing_code"]


@pytest.mark.parametrize(("larger", "is_code"), [(1, True), (2, False)])
def test_a_depth_of_99_is_a_code_only_if_the_larger_ones_are_rarer(larger, is_code):
    rain = changed(changed(RAIN, DAYS[100:5000:1300], 99.0), DAYS[7 : 7 + larger], 104.0)
    assert ("missing_code" in doubts_of(ph.annual_maxima, ph.Record(rain))) == is_code
