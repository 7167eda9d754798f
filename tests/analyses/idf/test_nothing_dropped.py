"""Short durations, units, storms and options, each of which counts or is named."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph

from support import codes

MINUTES = np.array([5, 15, 60, 360, 1440])
YEARS = np.arange(1961, 2021)
HOURS = pd.date_range("2001", "2017", freq="h", inclusive="left")
_rng = np.random.default_rng(6)
_wet = (_rng.random(len(HOURS)) < 0.05) & ~HOURS.day_of_year.isin([1, 365, 366])
RAIN = pd.Series(_rng.exponential(3, len(HOURS)).round(1) * _wet, HOURS)


def table_with_shape(shape):
    """Return a GEV's quantiles in an order that has no trend, scaled to each duration."""
    places = np.arange(len(YEARS)) * 37 % len(YEARS)
    hourly = stats.genextreme(shape, 20, 5).ppf((places + 0.5) / len(YEARS))
    return pd.DataFrame(np.outer(hourly, (MINUTES / 60) ** 0.4), YEARS, MINUTES)


TABLE = table_with_shape(-0.1)
CURVES = ph.idf(TABLE)


def with_few_years(count, durations):
    table = TABLE.copy()
    table.loc[YEARS[:-count], durations] = np.nan
    return table


@pytest.mark.doubts("few_values")
def test_a_duration_of_under_eight_years_is_left_out_or_refused():
    curves = ph.idf(with_few_years(7, [5]))
    assert curves.params == pytest.approx(ph.idf(TABLE.drop(columns=5)).params)
    assert "5 min (7 years)" in curves.warnings[0]
    with pytest.raises(ph.DataError, match=r"5 min \(7 years\).*durations="):
        ph.idf(with_few_years(7, [5]), [5, 15, 60])
    ragged = with_few_years(3, MINUTES[:-1])
    with pytest.raises(ph.DataError, match=r"durations='24h' and model='gumbel'"):
        ph.idf(ragged)
    assert ph.idf(ragged, durations="24h", model="gumbel").n == 60


@pytest.mark.doubts("few_values", "beyond_record")
def test_each_duration_counts_its_own_years():
    curves = ph.idf(with_few_years(10, [5, 15]))
    assert codes(curves) == ["few_values"]
    assert "5 min (10 years), 15 min (10 years)" in curves.warnings[0]
    assert not curves.depth([60, 1440], 100).warnings
    for minutes in (5, 30):
        (doubt,) = curves.depth([minutes, 60], 100).warnings
        assert "the record's 10 years" in doubt
    assert "beyond_record" in codes(curves.return_period(5, 20))
    with pytest.warns(ph.FitWarning, match="the record's 10 years"):
        curves.storm(100, "6h", "15min")
    document = curves.document([10])
    assert [row["n"] for row in document.rows] == [10, 10, 60, 60, 60]
    assert "10 at 5 min, 15 min; 60 at 1 h, 6 h, 24 h" in document.text()


def test_a_unit_in_a_heading_counts_in_a_frame_and_in_a_dict():
    inches = TABLE / 25.4
    by_key = {f"{minutes}min (in)": depths for minutes, depths in inches.items()}
    for data in (inches.rename(columns="{}min [in]".format), by_key):
        assert ph.idf(data, depth_unit="mm").maxima.to_numpy() == pytest.approx(TABLE.to_numpy())


@pytest.mark.doubts("impossible_rain")
@pytest.mark.parametrize("data", [TABLE, RAIN], ids=["table", "series"])
def test_inches_that_are_taken_for_millimetres_are_too_shallow(data):
    for options in ({}, {"depth_unit": "in"}):
        (doubt,) = ph.idf(data / 25.4, **options).warnings
        assert (doubt.code, doubt.option, doubt.value) == ("impossible_rain", "unit", "in")
    assert not ph.idf(data / 25.4, unit="in").warnings
    assert codes(ph.idf(data / 1000, unit="mm")) == ["impossible_rain"]


@pytest.mark.parametrize("dated", [True, False])
def test_rows_of_statistics_are_no_years(dated):
    table = TABLE if dated else TABLE.reset_index(drop=True)
    table = pd.concat([table, table.agg(["mean", "max"]).rename(str.title)])
    for data in (table, dict(table.items()), table.rename(str)):
        with pytest.raises(ph.DataError, match="'Mean', 'Max'"):
            ph.idf(data)


@pytest.mark.doubts("unknown_unit", "impossible_rain")
def test_numbers_that_may_be_hours_are_doubted():
    assert "unknown_unit" in codes(ph.idf(TABLE.iloc[:, :4].set_axis([1, 2, 6, 12], axis=1)))


@pytest.mark.parametrize("peak", [0.01, 0.25, 0.4, 0.5, 0.99])
@pytest.mark.parametrize(("count", "step"), [(24, 5), (24, 60), (10, 30), (2, 60), (1, 60)])
def test_a_chicago_storm_has_its_whole_burst_in_one_step(peak, count, step):
    storm = CURVES.storm(100, count * step, step, "chicago", peak=peak)
    assert storm.max() == pytest.approx(CURVES.depth(step, 100).estimate)
    assert storm.sum() == pytest.approx(CURVES.depth(count * step, 100).estimate)
    assert storm.idxmax() <= peak * count * step < storm.idxmax() + step


def test_a_centred_chicago_storm_holds_the_depth_of_every_window_about_its_peak():
    storm = CURVES.storm(10, 70, 10, "chicago", peak=0.5).to_numpy()
    windows = [storm[3 - side : 4 + side].sum() for side in range(4)]
    assert windows == pytest.approx(CURVES.depth([10, 30, 50, 70], 10).estimate)


def test_an_observed_storm_has_its_return_period_in_both_climates():
    depth = CURVES.depth(60, 50).estimate
    warmer = ph.idf(TABLE, climate_factor=1.3)
    periods = warmer.return_period(60, depth).to_frame()
    assert periods["in_gauged_climate"].item() == pytest.approx(50)
    assert periods["climate_factor"].item() == 1.3
    document = warmer.document([10], observed={60: depth})
    assert document.data["observed"][0]["in_gauged_climate"] == pytest.approx(50)
    assert "in the changed climate" in document.text()


@pytest.mark.doubts("prior_conflict", "design_level_exceeded")
@pytest.mark.parametrize(("shape", "tail"), [(-0.5, "heavier"), (0.45, "lighter")])
def test_a_record_that_contradicts_the_prior_is_doubted(shape, tail):
    table = table_with_shape(shape)
    (doubt,) = (doubt for doubt in ph.idf(table).warnings if doubt.code == "prior_conflict")
    assert tail in doubt
    assert not ph.idf(table, prior=ph.priors.flat()).warnings
    assert not ph.idf(table, prior=ph.priors.normal(shape, 0.07)).warnings


@pytest.mark.parametrize(
    ("data", "options", "name"),
    [
        (TABLE, {"step": 5}, "step"),
        (TABLE, {"depth_unit": "mm"}, "depth_unit"),
        (RAIN, {"step": 60}, "step"),
        (RAIN, {"wet_only": True}, "wet_only"),
        (RAIN, {"max_missing": 0.3}, "max_missing"),
        (RAIN, {"year_start": 10, "months": [6, 7, 8]}, "year_start"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_option_of_the_data_that_changes_nothing_gets_a_note(data, options, name):
    assert any(f"{name} changes nothing" in note for note in ph.idf(data, **options).notes)


def test_a_unit_that_replaces_the_datas_own_gets_a_note():
    notes = ph.idf(ph.Record(RAIN / 25.4, "mm"), unit="in").notes
    assert any("mm, was replaced by in" in note for note in notes)


@pytest.mark.parametrize(
    "options",
    [{"wet_only": True}, {"tip": 0.2}, {"year_start": 10}, {"months": [6]}, {"max_missing": 0.3}],
    ids=str,
)
def test_a_table_refuses_each_option_of_a_series_by_name(options):
    for data in (TABLE, dict(TABLE.items())):
        with pytest.raises(ph.DataError, match=f"leave out {next(iter(options))}$"):
            ph.idf(data, **options)


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"pattern": "chicago"}, "pattern"),
        ({"peak": 0.3}, "peak"),
        ({"design": True}, "design"),
        ({"storm": (10, 60, 5), "peak": 0.3}, "peak"),
    ],
)
def test_an_option_of_a_storm_that_changes_nothing_gets_a_note(options, name):
    notes = CURVES.to_dict([10], **options)["notes"]
    assert any(f"{name} changes nothing" in note for note in notes)
    assert "peak changes nothing" in CURVES.storm(10, 60, 5, peak=0.3).attrs["notes"]


@pytest.mark.slow
def test_the_answer_and_its_rows_name_the_correction_and_the_factor(run, write):
    flags = "--step", "5min", "--correction", "weiss", "--climate-factor", 1.2, "--peak", 0.3
    path = write(TABLE.rename_axis("year").to_csv())
    data = json.loads(run("idf", path, *flags, "--format", "json").out)
    assert "Weiss" in data["answer"]
    assert "climate factor of 1.2" in data["answer"]
    assert any("--peak changes nothing" in note for note in data["notes"])
    assert "leave out --tip" in run("idf", path, "--tip", 0.2, code=2).err
    heading, row, *_ = run("idf", path, *flags, "--format", "csv").out.splitlines()
    cells = dict(zip(heading.split(","), row.split(","), strict=True))
    assert (cells["correction"], cells["climate_factor"]) == ("weiss", "1.2")


@pytest.mark.doubts("wild_value", "rejected_law", "falling_depths", "prior_conflict")
@pytest.mark.doubts("impossible_rain")
@pytest.mark.parametrize("minutes", [5, 60, 1440])
def test_a_wild_value_of_one_duration_reaches_the_result(minutes):
    table = TABLE.copy()
    table.loc[1990, minutes] = 8 * table[minutes].max()
    curves = ph.idf(table, model="gumbel") if minutes == 5 else ph.idf(table)
    assert any(doubt.code == "wild_value" and "(1990)" in doubt for doubt in curves.warnings)


@pytest.mark.doubts("hidden_extreme", "gathered_total")
def test_a_storm_that_one_duration_has_lost_reaches_the_result():
    lossy = RAIN.mask((HOURS.year == 2005) & (HOURS.month > 6))
    lossy["2005-03-01 12:00"] = 90
    totals = {
        window: ph.Record(rain, "mm").annual_maxima(window=window, total=True)
        for window, rain in {"1h": RAIN, "6h": lossy, "24h": RAIN}.items()
    }
    doubts = ph.idf(totals).warnings
    assert any(doubt.code == "hidden_extreme" and doubt.startswith("6 h") for doubt in doubts)
