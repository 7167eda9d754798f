"""Spans, seasons, totals, the rules for peaks, and the extremes of many stations."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pyhydro as ph

from support import DAYS, doubts_of, lenient, river

pytestmark = lenient
FLOW = pd.Series(river(), DAYS)
RECORD = ph.Record(FLOW, "m3/s")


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


def test_years_cut_from_a_record_are_not_taken_for_quiet_ones():
    with pytest.raises(ph.DataError, match="were cut"):
        RECORD.annual_maxima().between(2000, None).with_history(1900, 150)


def test_a_season_over_new_year_is_one_season():
    winters = RECORD.annual_maxima(months=(11, 12, 1, 2)).series
    assert winters.index[[0, -1]].tolist() == [1971, 2019]
    assert winters[1991] == FLOW["1990-11":"1991-02"].max()
    summer = FLOW[DAYS.month.isin([6, 7, 8])]
    expected = summer.groupby(summer.index.year).min().to_dict()
    assert ph.Record(summer).annual_minima(months=[6, 7, 8]).series.to_dict() == expected
    peaks = RECORD.peaks_over_threshold(threshold=80, months=[6, 7, 8])
    assert set(peaks.series.index.month) == {6, 7, 8}
    assert peaks.events_per_year == pytest.approx(len(peaks) / 50)


def test_totals_and_means_say_what_they_are():
    rain = ph.Record(FLOW, "mm")
    totals, means = (rain.annual_maxima(window=3, total=total) for total in (True, False))
    expected = FLOW.rolling(3, center=True).sum().groupby(DAYS.year).max()
    assert totals.series.to_numpy() == pytest.approx(expected.to_numpy())
    assert "3-day total (mm)" in ph.fit(totals).summary()
    assert "3-day mean (mm)" in ph.fit(means).summary()
    hourly = pd.Series(0.5, pd.date_range("2001", "2003", freq="h", inclusive="left"))
    assert ph.Record(hourly, "mm").annual_maxima(window=2, total=True).series.tolist() == [24, 24]
    assert RECORD.annual_maxima(window=3, total=True).unit == "m3/s × day"


def test_no_separation_gives_every_exceedance():
    peaks, said = doubts_of(lambda: RECORD.peaks_over_threshold(threshold=120, separation=0))
    assert peaks.series.equals(FLOW[FLOW > 120])
    assert "not separate events" in said


def test_the_rule_on_troughs_is_an_option():
    series = pd.Series(1.0, pd.date_range("2001-01-01", periods=1461))
    series.iloc[1000:1021] = [90, *[75] * 19, 80]
    for trough, count in ((None, 1), (0.95, 2), (1, 2)):
        assert len(ph.Record(series).peaks_over_threshold(threshold=10, trough=trough)) == count


def test_a_stray_zero_leaves_the_peaks_alone():
    steady = 100 + FLOW / 30
    spoiled = steady.mask(DAYS[5000] == DAYS, 0)
    one, other = (ph.Record(s).peaks_over_threshold(threshold=103) for s in (steady, spoiled))
    assert one.series.equals(other.series)


def test_a_seasonal_gauge_has_the_rate_of_its_river():
    flow = FLOW * np.where(DAYS.month.isin([5, 6, 7, 8]), 1, 0.15)
    gauged = ph.Record(flow[DAYS.month.isin(range(4, 10))])
    peaks, said = doubts_of(lambda: gauged.peaks_over_threshold(threshold=60))
    assert peaks.events_per_year == pytest.approx((flow.index.isin(peaks.series.index)).sum() / 50)
    assert "seasonal" in said
    with pytest.raises(ph.DataError, match=r"months=\(4, 5, 6, 7, 8, 9\)"):
        gauged.annual_maxima()


def test_dry_days_left_out_are_noticed():
    wet = FLOW[np.random.default_rng(1).random(len(DAYS)) < 0.7]
    assert "as zeros" in doubts_of(lambda: ph.Record(wet).peaks_over_threshold(2))[1]


@pytest.mark.parametrize(
    "options", [{}, {"year_start": 10, "window": 4}, {"months": (12, 1), "total": True}]
)
@pytest.mark.parametrize("name", ["annual_maxima", "annual_minima"])
def test_many_stations_follow_the_rules_of_one(name, options):
    table = pd.DataFrame({"a": FLOW, "b": river(seed=2)})["2000":]
    table.loc["2005-01":"2005-03", "b"] = np.nan
    grid = xr.DataArray(table.rename_axis(index="time", columns="station"), attrs={"units": "mm"})
    found, lazy = (
        getattr(ph, name)(data, **options) for data in (table, grid.chunk(time=999, station=1))
    )
    assert lazy.chunks
    assert lazy.units == "mm"
    for station in table:
        alone = getattr(ph.Record(table[station]), name)(**options)
        assert found[station].dropna().to_dict() == pytest.approx(alone.series.to_dict())
        assert lazy.sel(station=station).to_series().dropna().to_dict() == pytest.approx(
            alone.series.to_dict()
        )
    level = ph.fit(alone, "gumbel").return_level(100).estimate
    assert ph.fit_many(found, "gumbel").return_levels[1, 0] == pytest.approx(level)
    assert float(ph.fit_many(lazy, "gumbel", dim="year").return_levels[1, 0]) == pytest.approx(
        level
    )


def test_a_historic_peak_without_a_discharge_reached_the_threshold():
    floods = ph.Record(
        RECORD.annual_maxima().series, historical=pd.Series({1900: np.nan, 1913: 400})
    )
    sample, said = doubts_of(lambda: floods.with_history(1900, 300))
    assert "1900 have no discharge" in said
    assert (len(sample), (sample.upper == np.inf).sum(), (sample.upper == 300).sum()) == (
        120,
        1,
        68,
    )
