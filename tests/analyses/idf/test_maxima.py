"""From a rain gauge to maxima over several durations."""

import json

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.analyses.idf.maxima import usual_durations

from support import SHARED, codes

HOURS = pd.date_range("2001-01-01", "2010-12-31 23:00", freq="h")
_rng = np.random.default_rng(1)
_wet = np.convolve(_rng.random(len(HOURS)) < 0.012, np.ones(5), "same") > 0
RAIN = pd.Series(0.2 * np.ceil(_rng.exponential(8, len(HOURS))) * _wet, HOURS)
RAIN.iloc[[0, -1]] = 0.2
# A storm that ends with 2003, so that the year of a window matters.
RAIN["2003-12-31 20:00":"2003-12-31 23:00"] = 9


def by_pandas(series, hours, how="sum"):
    """Return the annual maxima of centred windows, of which a total may overhang the record."""
    windows = series.rolling(hours, center=True, min_periods=1 if how == "sum" else hours)
    return getattr(windows, how)().groupby(series.index.year).max()


@pytest.mark.doubts("event_in_two_years", "few_values")
def test_the_maxima_of_a_series_are_those_of_sliding_sums():
    maxima = ph.idf(RAIN).maxima
    assert maxima.columns.tolist() == [60, 120, 360, 720, 1440]
    for minutes, depths in maxima.items():
        assert depths.tolist() == pytest.approx(by_pandas(RAIN, minutes // 60).tolist())


@pytest.mark.doubts("event_in_two_years", "beyond_record")
@pytest.mark.slow
def test_annual_maxima_take_a_window_in_hours(cli, write):
    record = ph.Record(RAIN, "mm")
    totals = record.annual_maxima(window="6h", total=True)
    assert totals.series.tolist() == pytest.approx(by_pandas(RAIN, 6).tolist())
    assert totals.quantity == "6-h total"
    means = ph.annual_maxima(RAIN.to_frame("a"), window="120min")["a"]
    assert means.tolist() == pytest.approx(by_pandas(RAIN, 2, "mean").tolist())
    rates = ph.Record(24 * RAIN, "mm/day").annual_maxima(window="6h", total=True)
    assert (rates.unit, rates.series.tolist()) == ("mm", pytest.approx(totals.series.tolist()))
    out = cli("fit", write(RAIN.to_csv()), "--window", "6h", "--total", "--format", "json")[1]
    assert json.loads(out)["params"] == pytest.approx(dict(ph.fit(totals, rng=1).params))
    for window, cause in (
        ("90min", "whole number of steps"),
        ("15min", "finer step"),
        ("soon", "such as"),
    ):
        with pytest.raises(ph.DataError, match=cause):
            record.annual_maxima(window=window)


@pytest.mark.doubts("broken_windows")
def test_a_window_of_a_low_flow_must_be_whole():
    flow = (RAIN + 5).mask(HOURS.hour == 3)
    assert ph.Record(flow).annual_minima(window="6h").series.tolist() == pytest.approx([5] * 10)


@pytest.mark.doubts("event_in_two_years", "beyond_record", "few_values")
@pytest.mark.slow
def test_wet_steps_tips_rates_and_totals_give_one_table(cli, write):
    wet = RAIN[RAIN > 0]
    counts = (wet / 0.2).round().astype(int)
    tips = wet.index.repeat(counts)
    tips += pd.to_timedelta(_rng.integers(0, 3600, len(tips)), "s")
    totals = {
        w: ph.Record(RAIN).annual_maxima(window=w, total=True)
        for w in ("1h", "2h", "6h", "12h", "24h")
    }
    expected = ph.idf(RAIN)
    for curves in (
        ph.idf(wet, wet_only=True),
        ph.idf(tips, tip=0.2, step="1h"),
        ph.idf(counts, tip=0.2, step=60),
        ph.idf(ph.Record(RAIN / 3600, "kg m-2 s-1")),
        ph.idf(totals),
    ):
        assert curves.maxima.to_numpy() == pytest.approx(expected.maxima.to_numpy())
    file = write("time\n" + "\n".join(map(str, tips.sort_values())))
    code, out, said = cli("idf", file, "--tip", 0.2, "--step", "1h", "--format", "json")
    assert code == 0, said
    assert json.loads(out)["params"] == pytest.approx(expected.params)


@pytest.mark.doubts("event_in_two_years", "few_values", "hidden_extreme", "wild_value")
@pytest.mark.doubts("dry_years", "gathered_total")
def test_gaps_seasons_and_water_years():
    gappy = RAIN.mask((HOURS.year == 2003) & (HOURS.month < 4))
    gappy["2003-07-01 12:00"] = 90
    gappy["2005"] = 0
    for curves in (ph.idf(gappy), ph.idf(gappy.dropna()), ph.idf(gappy[gappy != 0], wet_only=True)):
        assert "2003 (25% missing), 2005 (no rain)" in " ".join(curves.notes)
        assert "hidden_extreme" in codes(curves)
    summer = ph.idf(gappy, months=[6, 7, 8]).maxima[60]
    in_summer = gappy[gappy.index.month.isin([6, 7, 8])]
    assert summer.to_dict() == by_pandas(in_summer, 1).drop(2005).pipe(
        lambda s: pytest.approx(s.to_dict())
    )
    water = ph.idf(RAIN, year_start=10).maxima[60]
    assert water.index.tolist() == list(range(2002, 2011))
    assert water.tolist() == pytest.approx(ph.Record(RAIN).annual_maxima(10).series.tolist())


@pytest.mark.doubts("event_in_two_years", "beyond_record", "few_values")
@pytest.mark.parametrize(
    ("rule", "factors"),
    [
        ("weiss", [1.143, 1.067, 1.043, 1.032, 1.021]),
        ("hershfield", [1.13, 1.04, 1.03, 1.03, 1.02]),
    ],
)
def test_the_correction_for_fixed_steps(rule, factors):
    durations = [60, 120, 180, 240, 360]
    plain, corrected = ph.idf(RAIN, durations), ph.idf(RAIN, durations, correction=rule)
    expected = np.maximum.accumulate(plain.maxima.to_numpy() * factors, axis=1)
    assert corrected.maxima.to_numpy() == pytest.approx(expected, rel=1e-3)
    assert rule.capitalize() in corrected.summary()
    assert "12% too low" in plain.summary()
    assert ph.idf(plain.maxima, step="1h", correction=rule).maxima.equals(corrected.maxima)


@pytest.mark.doubts("event_in_two_years", "few_values")
def test_daily_rain_gives_curves_from_one_day_up():
    daily = RAIN.resample("D").sum()
    curves = ph.idf(daily)
    assert (curves.maxima.columns // 1440).tolist() == [1, 2, 3, 4, 5, 7]
    for below in (
        lambda: curves.depth("6h", 10),
        lambda: curves.storm(10, "1d", "1h"),
        lambda: ph.idf(daily, [60, 1440]),
    ):
        with pytest.raises(ph.DataError, match="finer step"):
            below()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (ph.example("flatbrook"), "a flow"),
        (RAIN + 5, "look like a flow"),
        (RAIN.cumsum(), "cumulative"),
        (RAIN.groupby(HOURS.year).cumsum(), "cumulative"),
        (RAIN[RAIN > 0], "wet_only=True"),
        (
            pd.concat([RAIN[:"2004"].resample("3h").sum(), RAIN["2005":]]),
            "step changes in 2005, from 3 h to 1 h",
        ),
        (RAIN.mask(HOURS[9] == HOURS, -999), "looks like a code"),
        (RAIN[:"2004"], "need 8 years"),
        (RAIN.resample("MS").sum(), "a day or less"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.idf(data)


@pytest.mark.skipif(not (SHARED / "idf").is_dir(), reason="the rain gauges are absent")
@pytest.mark.doubts("incomplete_total")
def test_the_maxima_of_a_real_gauge_are_the_peers():
    theirs = json.loads((SHARED / "idf/peer.json").read_text())["goerlitz"]["maxima"]
    curves = ph.idf(ph.read(SHARED / "idf/goerlitz-5min.csv.gz"), wet_only=True, max_missing=0.6)
    assert curves.maxima.to_numpy() == pytest.approx(np.array(list(theirs.values())), abs=1e-3)


@pytest.mark.doubts("event_in_two_years", "few_values", "not_rain")
def test_rain_that_seldom_stops_is_doubted():
    drizzle = RAIN + np.where(HOURS.hour < 22, 1 + HOURS.hour % 2, 0)
    assert "not_rain" in codes(ph.idf(drizzle))


@pytest.mark.doubts("few_values", "dry_years")
def test_a_season_without_rain_is_a_gap_though_its_year_had_rain():
    dry_summer = RAIN.mask((HOURS.year == 2005) & HOURS.month.isin([6, 7, 8]), 0)
    assert 2005 not in ph.idf(dry_summer, months=[6, 7, 8]).maxima.index


@pytest.mark.parametrize(
    ("step", "minutes"),
    [
        (60, [60, 120, 360, 720, 1440]),
        (1440, [1440, 2880, 4320, 5760, 7200, 10080]),
        (11, [11, 22, 44, 88, 176, 352]),
    ],
)
def test_the_default_durations_are_whole_steps(step, minutes):
    assert usual_durations(step).tolist() == minutes


@pytest.mark.doubts("hidden_extreme", "few_values", "event_in_two_years", "gathered_total")
def test_a_cloudburst_in_a_year_that_is_left_out_is_named_at_its_own_duration():
    rain = RAIN.copy()
    rain["2006-01-05":"2006-12-25"] = np.nan
    rain["2006-07-01 12:00"] = RAIN.max() + 1
    (doubt,) = (each for each in ph.idf(rain).warnings if each.code == "hidden_extreme")
    assert doubt.startswith("1 h:")
