import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import daily, lenient

SERIES = daily("1999-06-15", "2010-03-10")
RECORD = ph.Record(SERIES, unit="m3/s")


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


@lenient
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


def test_readings_whose_pace_changes():
    times = pd.date_range("2001-01-01", "2002-12-31 23:00", freq="h").union(
        pd.date_range("2003-01-01", "2004-06-30", freq="15min")
    )
    floods = ph.Record(pd.Series(np.arange(len(times), dtype=float), times)).annual_maxima()
    assert list(floods.series.index) == [2001, 2002, 2003]


def test_independent_peaks_and_their_rate():
    series = pd.Series(1.0, pd.date_range("2001-01-01", periods=1461))
    series.iloc[[100, 103, 300, 301, 700]] = 50, 60, 40, 40, 20
    series.iloc[1000:1021] = [90, *[75] * 19, 80]
    peaks = ph.Record(series).peaks_over_threshold(threshold=10)
    assert (peaks.series.tolist(), peaks.events_per_year) == ([60, 40, 20, 90], 1)
    by_rate = ph.Record(series).peaks_over_threshold(per_year=0.5)
    assert (by_rate.series.tolist(), by_rate.threshold) == ([60, 90], 40)
    assert len(ph.Record(series).peaks_over_threshold(threshold=10, separation=2)) == 5


@lenient
def test_the_rate_reaches_the_return_periods():
    peaks = RECORD.peaks_over_threshold(per_year=3)
    fit = ph.fit(peaks, "exponential2", "ml", fixed={"location": peaks.threshold})
    assert peaks.events_per_year == pytest.approx(3, abs=0.05)
    expected = peaks.threshold + (peaks.series.mean() - peaks.threshold) * np.log(
        20 * peaks.events_per_year
    )
    assert fit.return_level(20).estimate == pytest.approx(expected)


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
