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
def test_gaps_seasons_and_water_years():
    gappy = RAIN.mask((HOURS.year == 2003) & (HOURS.month < 4))
    gappy["2003-07-01 12:00"] = 90
    gappy["2005"] = 0
    for curves in (ph.idf(gappy), ph.idf(gappy.dropna()), ph.idf(gappy[gappy != 0], wet_only=True)):
        assert "2003 (25% missing), 2005 (100% missing)" in " ".join(curves.notes)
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


@pytest.mark.doubts("few_values")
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


HOURLY = np.random.default_rng(1).gumbel(20, 6, 30)


@pytest.mark.parametrize("form", [dict, pd.DataFrame])
@pytest.mark.parametrize("headings", [("1h (mm)", "24h (in)"), ("1h [mm]", "24h [in]")])
def test_headings_in_two_units_are_refused(form, headings):
    table = form(dict(zip(headings, [HOURLY, 3 * HOURLY / 25.4], strict=True)))
    with pytest.raises(ph.DataError, match=r"several units \(in, mm\)"):
        ph.idf(table)


@pytest.mark.parametrize("form", [dict, pd.DataFrame])
@pytest.mark.parametrize(
    ("headings", "factors", "options"),
    [
        (("1h (mm/h)", "6h (mm/hr)"), (1, 1 / 6), {}),
        (("1h [in]", "6h [inches]"), (1 / 25.4, 1 / 25.4), {}),
        (("60 (1h)", "360 (6h)"), (1, 1), {}),
        (("60 [min]", "360 [min]"), (1, 1), {}),
        (("1h (mm)", "6h (9am)"), (1, 1), {}),
        (("1h (cm)", "6h (cm)"), (0.1, 0.1), {}),
        (("1h (0.1mm)", "6h (0.1 mm)"), (10, 10), {}),
        (("1h (mm)", "6h (in)"), (1, 1), {"unit": "mm"}),
    ],
)
def test_headings_in_one_unit_are_read_however_they_spell_it(form, headings, factors, options):
    depths = np.outer([1, 2], HOURLY)
    table = form(dict(zip(headings, depths * np.c_[list(factors)], strict=True)))
    curves = ph.idf(table, model="gumbel", depth_unit="mm", **options)
    assert pytest.approx(depths) == curves.maxima.to_numpy().T


@pytest.mark.doubts("hidden_extreme", "few_values", "event_in_two_years")
def test_a_cloudburst_in_a_year_that_is_left_out_is_named_at_its_own_duration():
    rain = RAIN.copy()
    rain["2006-01-05":"2006-12-25"] = np.nan
    rain["2006-07-01 12:00"] = RAIN.max() + 1
    (doubt,) = (each for each in ph.idf(rain).warnings if each.code == "hidden_extreme")
    assert doubt.startswith("1 h:")


@pytest.mark.doubts("unknown_unit")
@pytest.mark.parametrize("form", ["dict", "frame", "file"])
@pytest.mark.parametrize("remark", ["1/10 mm", "pouces", "daily", "AM", "points", "x10", "0.1"])
def test_brackets_that_hold_no_known_unit_are_named(form, remark, write):
    def table(first):
        return table_as(form, [first, f"24h ({remark})"], [HOURLY, 3 * HOURLY], write)

    for first in ("1h (mm)", "1h", f"1h ({remark})"):
        curves = ph.idf(table(first), model="gumbel")
        (doubt,) = curves.warnings
        assert (doubt.code, f"24h ({remark})" in doubt) == ("unknown_unit", True)
        assert curves.maxima[1440].to_numpy() == pytest.approx(3 * HOURLY)
    with pytest.raises(ph.DataError, match="no known unit of rain, and other columns are in mm/h"):
        ph.idf(table("1h (mm/h)"), model="gumbel")
    assert not ph.idf(table("1h (mm)"), model="gumbel", unit="mm").warnings


def test_a_flow_or_a_word_that_pint_takes_for_a_length_is_no_unit_of_rain():
    with pytest.raises(ph.DataError, match="is a flow"):
        ph.idf({"1h (m3/s)": HOURLY, "6h (m3/s)": 2 * HOURLY})
    for unit in ("AM", "points/h"):
        with pytest.raises(ph.DataError, match="not known as a depth or a rate of rain; give"):
            ph.idf(ph.Record(RAIN, unit))


def table_as(form, headings, depths, write):
    columns = dict(zip(headings, depths, strict=True))
    frame = pd.DataFrame(columns, pd.RangeIndex(1990, 2020, name="year"))
    return {"dict": columns, "frame": frame, "file": write(frame.to_csv())}[form]


@pytest.mark.parametrize("form", ["dict", "frame", "file"])
@pytest.mark.parametrize(
    ("heading", "minutes", "factors"),
    [
        ("{} (h)", 60, (1, 1)),
        ("{} [Hrs.]", 60, (1, 1)),
        ("{} (in days)", 1440, (1, 1)),
        ("{} (h) [cm]", 60, (10, 10)),
        ("{}h (Inches)", 60, (25.4, 25.4)),
        ("{}h (in) max", 60, (25.4, 25.4)),
        ("{}h (m)", 60, (1000, 1000)),
        # A litre a second on a hectare is 0.36 mm an hour.
        ("{}h [l/(s·ha)]", 60, (0.36, 6 * 0.36)),
        ("{}h (l/s/km2)", 60, (0.0036, 6 * 0.0036)),
    ],
)
def test_brackets_give_the_unit_of_time_and_of_rain(form, heading, minutes, factors, write):
    depths = np.outer([1, 2], HOURLY)
    headings = [heading.format(1), heading.format(6)]
    table = table_as(form, headings, depths / np.c_[list(factors)], write)
    curves = ph.idf(table, model="gumbel", depth_unit="mm")
    assert curves.maxima.columns.tolist() == [minutes, 6 * minutes]
    assert pytest.approx(depths) == curves.maxima.to_numpy().T


@pytest.mark.parametrize("form", ["dict", "frame", "file"])
@pytest.mark.parametrize("heading", ["{}", "{} (mm)", "{} (Stunden)"])
def test_hours_without_a_known_unit_of_time_are_refused(form, heading, write):
    table = table_as(form, [heading.format(1), heading.format(24)], [HOURLY, 3 * HOURLY], write)
    with pytest.raises(ph.DataError, match="look like hours"):
        ph.idf(table, unit="mm")
