"""Independent peaks over a threshold, and their rate."""

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import DAYS, daily, doubts_of, river

FLOW = pd.Series(river(), DAYS)
SERIES = daily("1999-06-15", "2010-03-10")
RECORD = ph.Record(SERIES, unit="m3/s")
RIVER = ph.Record(FLOW, "m3/s")


def test_peaks_can_be_taken_further_apart():
    record = ph.Record(FLOW)
    peaks = record.peaks_over_threshold(per_year=5)
    direct = record.peaks_over_threshold(threshold=peaks.threshold, separation=30)
    again = peaks.peaks_over_threshold(threshold=peaks.threshold, separation=30)
    assert again.series.equals(direct.series)
    assert again.events_per_year == direct.events_per_year < 4
    assert again.peaks_over_threshold(threshold=peaks.threshold).series.equals(direct.series)
    with pytest.raises(ph.DataError, match="stricter separation"):
        again.peaks_over_threshold(threshold=peaks.threshold, separation=7)


def test_a_list_of_peaks_is_separated_by_its_dates():
    dates = pd.to_datetime(["2000-01-01", "2000-01-20", "2000-06-01", "2001-03-01"])
    peaks = ph.Record(pd.Series([5.0, 7, 6, 8], dates), events_per_year=2, threshold=4)
    apart = peaks.peaks_over_threshold(threshold=4, separation=30)
    assert (apart.series.tolist(), apart.events_per_year) == ([7, 6, 8], 1.5)
    with pytest.raises(ph.DataError, match="no flows between"):
        peaks.peaks_over_threshold(threshold=4, trough=0.5)


def test_the_peaks_of_a_season_cannot_serve_a_longer_one():
    summer = ph.Record(FLOW).peaks_over_threshold(per_year=1, months=(6, 7, 8))
    with pytest.raises(ph.DataError, match="without the months 9"):
        summer.peaks_over_threshold(threshold=summer.threshold, months=(8, 9))


def test_the_usual_separation_is_a_week():
    unstated, week = (ph.Record(FLOW).peaks_over_threshold(3, separation=s) for s in (None, 7))
    assert unstated.series.equals(week.series)


@pytest.mark.doubts("event_in_two_years")
@pytest.mark.slow
def test_a_separation_that_changes_nothing_is_noted(cli, write):
    file = write(FLOW.rename_axis("date").rename("flow").to_csv())
    assert "--separation changes nothing" in cli("fit", file, "--separation", 30)[2]
    assert "changes nothing" not in cli("fit", file, "--separation", 30, "--per-year", 2)[2]


def test_independent_peaks_and_their_rate():
    series = pd.Series(1.0, pd.date_range("2001-01-01", periods=1461))
    series.iloc[[100, 103, 300, 301, 700]] = 50, 60, 40, 40, 20
    series.iloc[1000:1021] = [90, *[75] * 19, 80]
    peaks = ph.Record(series).peaks_over_threshold(threshold=10)
    assert (peaks.series.tolist(), peaks.events_per_year) == ([60, 40, 20, 90], 1)
    by_rate = ph.Record(series).peaks_over_threshold(per_year=0.5)
    assert (by_rate.series.tolist(), by_rate.threshold) == ([60, 90], 40)
    assert len(ph.Record(series).peaks_over_threshold(threshold=10, separation=2)) == 5


def test_the_rate_reaches_the_return_periods():
    peaks = RECORD.peaks_over_threshold(per_year=3)
    fit = ph.fit(peaks, "exponential2", "ml", fixed={"location": peaks.threshold})
    assert peaks.events_per_year == pytest.approx(3, abs=0.05)
    expected = peaks.threshold + (peaks.series.mean() - peaks.threshold) * np.log(
        20 * peaks.events_per_year
    )
    assert fit.return_level(20).estimate == pytest.approx(expected)


@pytest.mark.doubts("event_in_two_years")
def test_years_cut_from_a_record_are_not_taken_for_quiet_ones():
    with pytest.raises(ph.DataError, match="were cut"):
        RIVER.annual_maxima().between(2000, None).with_history(1900, 150)


@pytest.mark.doubts("clustered_peaks")
def test_no_separation_gives_every_exceedance():
    peaks, said = doubts_of(lambda: RIVER.peaks_over_threshold(threshold=120, separation=0))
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


@pytest.mark.doubts("seasonal_gaps")
def test_a_seasonal_gauge_has_the_rate_of_its_river():
    flow = FLOW * np.where(DAYS.month.isin([5, 6, 7, 8]), 1, 0.15)
    gauged = ph.Record(flow[DAYS.month.isin(range(4, 10))])
    peaks, said = doubts_of(lambda: gauged.peaks_over_threshold(threshold=60))
    assert peaks.events_per_year == pytest.approx((flow.index.isin(peaks.series.index)).sum() / 50)
    assert "seasonal" in said
    with pytest.raises(ph.DataError, match=r"months=\(4, 5, 6, 7, 8, 9\)"):
        gauged.annual_maxima()


@pytest.mark.doubts("absent_days")
def test_dry_days_left_out_are_noticed():
    wet = FLOW[np.random.default_rng(1).random(len(DAYS)) < 0.7]
    assert "as zeros" in doubts_of(lambda: ph.Record(wet).peaks_over_threshold(2))[1]


def test_the_rate_of_a_list_of_peaks():
    peaks = ph.Record(np.arange(1.0, 41), events_per_year=4, threshold=0)
    taken = peaks.peaks_over_threshold(per_year=1.5)
    assert (taken.threshold, taken.events_per_year) == (25, 1.5)
    assert len(peaks.peaks_over_threshold(per_year=4.04)) == 40
    with pytest.raises(ph.DataError, match="has 4 independent peaks a year"):
        peaks.peaks_over_threshold(per_year=4.06)


@pytest.mark.doubts("absent_days")
def test_the_share_of_days_that_are_absent():
    (doubt,) = ph.Record(FLOW[np.arange(len(FLOW)) % 5 > 0]).peaks_over_threshold(3).warnings
    assert doubt.startswith("20% of the days are absent")


@pytest.mark.doubts("absent_days")
def test_a_peak_may_stand_alone_between_gaps():
    flow = pd.Series(np.nan, DAYS[:3650])
    flow.iloc[::30] = np.arange(122.0)
    assert len(ph.Record(flow).peaks_over_threshold(threshold=100.5, trough=1)) == 21
