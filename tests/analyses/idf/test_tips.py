"""Counts of a bucket's tips give the curves of the same depths."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import codes

pytestmark = pytest.mark.doubts("few_values", "beyond_record", "incomplete_total")

HOURS = pd.date_range("2001", "2013", freq="h", inclusive="left", name="time")
_rng = np.random.default_rng(5)
_wet = np.convolve(_rng.random(len(HOURS)) < 0.012, np.ones(5), "same") > 0
_wet &= ~HOURS.day_of_year.isin([*range(1, 8), *range(359, 367)])
COUNTS = pd.Series(np.ceil(_rng.exponential(8, len(HOURS))).astype(int) * _wet, HOURS, name="tips")
COUNTS.iloc[[0, -1]] = 1
WET = COUNTS[COUNTS > 0]


def by_pandas(counts, steps):
    return (0.2 * counts.rolling(steps).sum().groupby(counts.index.year).max()).tolist()


@pytest.mark.parametrize(
    "data",
    [COUNTS, WET, WET.index.repeat(WET), (0.2 * COUNTS).cumsum().diff().fillna(0.2) / 0.2],
    ids=["every step", "wet steps", "times", "differences"],
)
def test_hourly_counts_have_a_step_of_an_hour(data):
    curves = ph.idf(data, tip=0.2)
    assert curves.maxima.columns.tolist() == [60, 120, 360, 720, 1440]
    assert curves.maxima[120].tolist() == pytest.approx(by_pandas(COUNTS, 2))
    with pytest.raises(ph.DataError, match="counted in steps of 1 h"):
        ph.idf(data, tip=0.2, step="5min")


def test_daily_counts_give_curves_from_one_day_up():
    daily = COUNTS.resample("D").sum()
    for counts in (daily, daily[daily > 0]):
        maxima = ph.idf(counts, tip=0.2).maxima
        assert maxima.columns[0] == 1440
        assert maxima[1440].tolist() == pytest.approx(by_pandas(daily, 1))


def test_a_few_rows_between_the_hours_make_no_step_of_a_minute():
    strays = pd.Series(1, pd.date_range("2001-03-01 00:07", periods=24, freq="180D"))
    assert ph.idf(pd.concat([WET, strays]), tip=0.2).maxima.columns[0] == 60


@pytest.mark.doubts("hidden_extreme")
@pytest.mark.parametrize("step", [None, "3h"])
def test_empty_and_absent_counts_are_gaps(step):
    holed = COUNTS.mask(HOURS.year.isin([2003, 2008]) & HOURS.month.isin([6, 7, 8]))
    for counts in (holed, holed.dropna(), holed[holed != 0]):
        years = ph.idf(counts, tip=0.2, step=step).maxima.index
        assert set(HOURS.year) - set(years) == {2003, 2008}


@pytest.mark.doubts("absent_days")
def test_an_outage_that_is_marked_once_a_day_is_doubted():
    holed = COUNTS.mask((HOURS.year == 2003) & HOURS.month.isin([6, 7, 8]))
    marked_daily = holed[(holed > 0) | (holed.isna() & (HOURS.hour == 0))]
    assert "absent_days" in codes(ph.idf(marked_daily, tip=0.2))


def test_counts_whose_step_changes_are_added_up_as_advised():
    coarse = COUNTS.resample("3h").sum()
    mixed = pd.concat([coarse[:"2004"], COUNTS["2005":]])
    for counts in (mixed, mixed[mixed > 0]):
        with pytest.raises(ph.DataError, match="add them all up with step='3h'"):
            ph.idf(counts, tip=0.2)
    for counts in (mixed, mixed[mixed > 0], COUNTS):
        maxima = ph.idf(counts, tip=0.2, step="3h").maxima
        assert maxima[360].tolist() == pytest.approx(by_pandas(coarse, 2))


def test_a_loggers_signs_of_life_make_no_gaps():
    tips = WET.index.repeat(WET) + pd.to_timedelta(_rng.integers(1, 3600, WET.sum()), "s")
    log = pd.concat([pd.Series(1, tips), pd.Series(0, HOURS)])
    maxima = ph.idf(log, tip=0.2, step="1h").maxima
    assert maxima[60].tolist() == pytest.approx(by_pandas(COUNTS, 1))


@pytest.mark.slow
@pytest.mark.parametrize("header", [True, False])
def test_a_files_counts_are_no_fractions_of_a_second(run, write, header):
    path = write(WET.to_csv(header=header))
    assert ph.read(path).series.tolist() == WET.tolist()
    answer = json.loads(run("idf", path, "--tip", 0.2, "--format", "json").out)
    assert answer["params"] == pytest.approx(ph.idf(0.2 * COUNTS).params)


@pytest.mark.slow
@pytest.mark.parametrize("heading", ["time\n", ""])
def test_fractions_of_a_second_are_no_counts(run, write, heading):
    tips = WET.index.repeat(WET) + pd.to_timedelta(_rng.integers(1, 3600, WET.sum()), "s")
    rows = (f"{time},{_rng.integers(1000):03}\n" for time in tips.sort_values())
    path = write(heading + "".join(rows))
    answer = json.loads(run("idf", path, "--tip", 0.2, "--step", "1h", "--format", "json").out)
    assert answer["params"] == pytest.approx(ph.idf(0.2 * COUNTS).params)


@pytest.mark.slow
def test_a_path_gives_every_tip_of_its_file(write):
    times = WET.index.repeat(WET)
    for text in ("time\n" + "\n".join(map(str, times)), pd.Series(1, times, name="n").to_csv()):
        maxima = ph.idf(write(text), tip=0.2).maxima
        assert maxima[60].tolist() == pytest.approx(by_pandas(COUNTS, 1))


def test_whole_numbers_after_seconds_are_read_with_named_columns():
    record = ph.read(io.StringIO(WET[:50].to_csv()), time="time", column="tips")
    assert record.series.tolist() == WET[:50].tolist()


def test_equal_maxima_show_no_change():
    counts = np.minimum(COUNTS, 17).mask((HOURS.year == 2006) & (COUNTS > 20), 18)
    maxima = ph.idf(counts, ["1h", "24h"], "gumbel", tip=0.2).maxima
    assert maxima[60].nunique() == 2


@pytest.mark.doubts("seasonal_gaps", "hidden_extreme")
@pytest.mark.parametrize("year_start", [1, 10])
def test_a_gauge_that_misses_one_month_is_doubted(year_start):
    rain = (0.2 * COUNTS).mask(HOURS.month == 7)
    for data, wet_only in ((rain, False), (rain.dropna(), False), (rain[rain != 0], True)):
        curves = ph.idf(data, wet_only=wet_only, year_start=year_start)
        (doubt,) = (doubt for doubt in curves.warnings if doubt.code == "seasonal_gaps")
        assert "Jul is often missing" in doubt
    assert "seasonal_gaps" not in codes(ph.idf(rain, months=doubt.value))
