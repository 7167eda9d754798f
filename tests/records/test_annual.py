import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import DAYS, codes, daily, river

SERIES = daily("1999-06-15", "2010-03-10")
RECORD = ph.Record(SERIES, unit="m3/s")
FLOW = pd.Series(river(), DAYS)
RIVER = ph.Record(FLOW, "m3/s")


@pytest.mark.parametrize(
    ("month", "first", "span"),
    [
        (1, 2000, ("2003-01-01", "2003-12-31")),
        (10, 2000, ("2002-10-01", "2003-09-30")),
        (4, 2000, ("2003-04-01", "2004-03-31")),
    ],
)
def test_water_years(month, first, span):
    floods = RECORD.annual_maxima(year_start=month)
    assert floods.series.index[0] == first
    assert floods.series[2003] == SERIES[span[0] : span[1]].max()
    assert floods.dates[2003] == SERIES[span[0] : span[1]].idxmax()
    assert floods.unit == "m3/s"


def test_incomplete_years_are_left_out_and_listed():
    gappy = SERIES.drop(SERIES["2002-02":"2002-04"].index).drop(SERIES["2005"].index)
    gappy["2007-05-01":"2007-05-10"] = np.nan
    floods = ph.Record(gappy).annual_maxima()
    assert list(floods.series.index) == [2000, 2001, 2003, 2004, 2006, 2007, 2008, 2009]
    assert "2002 (24% missing), 2005 (100% missing)" in floods.notes[1]
    assert floods.notes[2].endswith("2007.")
    assert 2007 not in ph.Record(gappy).annual_maxima(max_missing=0).series
    with pytest.raises(ph.DataError, match="no year is complete"):
        ph.Record(SERIES[:100]).annual_maxima()


def test_low_flows_carry_their_tail_into_the_fit():
    lows = RECORD.annual_minima(window=7)
    means = pd.Series(np.convolve(SERIES, np.ones(7) / 7, "same"), SERIES.index)
    assert lows.series[2004] == pytest.approx(means["2004"].min())
    assert ph.fit(lows, "lognormal").return_level(10).estimate < lows.series.median()
    assert RECORD.monthly_minima().series[2004] == pytest.approx(
        min(SERIES[f"2004-{m}"].mean() for m in range(1, 13))
    )


def test_a_mean_never_spans_a_gap_and_a_dry_week_is_exactly_zero():
    series = pd.Series(10.1, pd.date_range("2001-01-01", "2002-12-31"))
    series["2001-06-01":"2001-06-09"] = 1.0
    series["2002-06-01":"2002-06-09"] = 0.0
    lows = ph.Record(series.drop(pd.Timestamp("2001-06-05"))).annual_minima(window=7).series
    assert lows.tolist() == [pytest.approx((4 + 3 * 10.1) / 7), 0]


@pytest.mark.doubts("hidden_extreme")
def test_readings_whose_pace_changes():
    times = pd.date_range("2001-01-01", "2002-12-31 23:00", freq="h").union(
        pd.date_range("2003-01-01", "2004-06-30", freq="15min")
    )
    floods = ph.Record(pd.Series(np.arange(len(times), dtype=float), times)).annual_maxima()
    assert list(floods.series.index) == [2001, 2002, 2003]


@pytest.mark.parametrize(
    "call",
    [
        lambda: RECORD.annual_maxima(13),
        lambda: RECORD.annual_maxima(max_missing=10),
        lambda: RECORD.peaks_over_threshold(),
        lambda: RECORD.peaks_over_threshold(300),
        lambda: RECORD.peaks_over_threshold(threshold=1e9),
        lambda: RECORD.annual_minima().annual_maxima(),
        lambda: RECORD.annual_maxima().annual_minima(window=7),
        lambda: RECORD.annual_maxima().annual_minima(),
        lambda: ph.Record(pd.concat([SERIES, SERIES[:3]])).annual_maxima(),
    ],
)
def test_refusals(call):
    with pytest.raises(ph.DataError):
        call()


@pytest.mark.parametrize(("months", "start"), [((8, 9, 10), 10), ((2, 3), 6), ((11, 12), 10)])
def test_a_season_inside_a_calendar_year_belongs_to_it(months, start):
    maxima = ph.Record(FLOW).annual_maxima(start, months=months)
    season = FLOW[DAYS.month.isin(months)]
    assert maxima.series.to_dict() == season.groupby(season.index.year).max().to_dict()


def test_a_season_across_new_year_keeps_its_water_year():
    maxima = ph.Record(FLOW).annual_maxima(10, months=(12, 1))
    assert maxima.series[1981] == FLOW["1980-12-01":"1981-01-31"].max()


def drying():
    wave = 11 + 9.5 * np.cos(2 * np.pi * (DAYS.day_of_year - 50) / 365.25)
    flow = pd.Series(wave, DAYS) * np.random.default_rng(3).lognormal(0, 0.2, 50)[DAYS.year - 1970]
    return flow, flow.mask(DAYS.month.isin([7, 8, 9, 10]) & (DAYS.day_of_week == 6))


@pytest.mark.doubts("broken_windows", "no_result")
def test_short_gaps_do_not_hide_a_drought():
    whole, unread = drying()
    with pytest.raises(ph.DataError, match=r"7-day windows.*fill the gaps") as refusal:
        ph.Record(unread).annual_minima(window=7)
    assert "months" not in str(refusal.value)
    assert ph.annual_minima(unread.to_frame("a").assign(b=whole), window=7).a.isna().all()
    assert codes(ph.Record(unread).annual_minima(window=7, max_missing=0.5)) == ["broken_windows"]
    filled = ph.Record(unread.interpolate(limit=3)).annual_minima(window=7).series
    true = whole.rolling(7, center=True).mean().groupby(DAYS.year).min()
    assert filled.to_numpy() == pytest.approx(true.to_numpy(), rel=1e-3)


@pytest.mark.doubts("event_in_two_years")
@pytest.mark.parametrize("window", [6, 7])
def test_a_missing_day_costs_its_windows(window):
    flow = FLOW.mask(DAYS.isin(pd.to_datetime(["1981-06-01", "1982-01-01"])))

    def kept(year, lost):
        return year in ph.Record(flow).annual_minima(window=window, max_missing=lost / 365).series

    assert kept(1981, window)
    assert not kept(1981, window - 0.5)
    assert kept(1982, 4)
    assert not kept(1982, 3.5)


@pytest.mark.doubts("event_in_two_years")
def test_the_ends_of_a_record_or_a_gauged_season_break_no_window():
    summers = FLOW[DAYS.month.isin([6, 7, 8])]
    assert len(ph.Record(summers).annual_minima(window=30, months=(6, 7, 8), max_missing=0)) == 50
    assert len(ph.Record(FLOW).annual_minima(window=90, max_missing=0)) == 50


@pytest.mark.doubts("repeated_event")
def test_one_flood_entered_twice_is_doubted():
    dates = pd.to_datetime([f"{year}-03-14" for year in range(1981, 2001)] + ["1987-03-15"])
    floods = pd.Series(40 + FLOW.to_numpy()[[*range(0, 2000, 100), 600]], dates)
    assert "repeated_event" in codes(ph.fit(floods, "gumbel", uncertainty="none"))
    assert "repeated_event" in codes(ph.nonstationary(floods, "gumbel"))
    assert "repeated_event" not in codes(ph.fit(floods[:-1], "gumbel", uncertainty="none"))


def test_a_season_over_new_year_is_one_season():
    winters = RIVER.annual_maxima(months=(11, 12, 1, 2)).series
    assert winters.index[[0, -1]].tolist() == [1971, 2019]
    assert winters[1991] == FLOW["1990-11":"1991-02"].max()
    summer = FLOW[DAYS.month.isin([6, 7, 8])]
    expected = summer.groupby(summer.index.year).min().to_dict()
    assert ph.Record(summer).annual_minima(months=[6, 7, 8]).series.to_dict() == expected
    peaks = RIVER.peaks_over_threshold(threshold=80, months=[6, 7, 8])
    assert set(peaks.series.index.month) == {6, 7, 8}
    assert peaks.events_per_year == pytest.approx(len(peaks) / 50)


@pytest.mark.doubts("event_in_two_years")
def test_totals_and_means_say_what_they_are():
    rain = ph.Record(FLOW, "mm")
    totals, means = (rain.annual_maxima(window=3, total=total) for total in (True, False))
    expected = FLOW.rolling(3, center=True).sum().groupby(DAYS.year).max()
    assert totals.series.to_numpy() == pytest.approx(expected.to_numpy())
    assert "3-day total (mm)" in ph.fit(totals).summary()
    assert "3-day mean (mm)" in ph.fit(means).summary()
    hourly = pd.Series(0.5, pd.date_range("2001", "2003", freq="h", inclusive="left"))
    assert ph.Record(hourly, "mm").annual_maxima(window=2, total=True).series.tolist() == [24, 24]
    assert RIVER.annual_maxima(window=3, total=True).unit == "m3/s × day"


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


def test_a_mean_of_finer_readings_leaves_out_a_missing_one():
    hours = pd.date_range("2000-01-01", "2000-12-31 23:00", freq="h")
    flow = pd.Series(5.0, hours).mask(hours.hour == 3)
    assert ph.Record(flow).annual_minima(window=2).series.tolist() == [5]


@pytest.mark.doubts("event_in_two_years", "hidden_extreme")
def test_the_share_that_keeps_a_gappy_year_is_just_enough():
    flow = FLOW.copy()
    flow["1983-03-02"] = 900
    flow["1983-03-03":"1983-05-14"] = np.nan
    doubt = ph.Record(flow).annual_maxima().warnings[0]
    assert (doubt.option, doubt.value) == ("max_missing", 0.21)


@pytest.mark.doubts("event_in_two_years")
@pytest.mark.parametrize(("between", "twice"), [(1075, True), (1060, False)])
def test_a_flood_at_new_year_is_measured_from_the_base_flow(between, twice):
    """Two peaks of 100 over a base flow of 1,000 are one unless it falls by a third between."""
    flow = pd.Series(1000.0, DAYS)
    flow[(DAYS.month == 6) & (DAYS.day == 1)] = 1050
    flow["1999-12-30":"2000-01-02"] = [1100, between, between, 1101]
    assert ("event_in_two_years" in codes(ph.Record(flow).annual_maxima())) is twice


def test_the_lowest_monthly_mean():
    flow = pd.Series(river(), DAYS)
    expected = flow.resample("MS").mean().resample("YS").min()
    assert ph.Record(flow).monthly_minima().series.to_numpy() == pytest.approx(expected.to_numpy())
