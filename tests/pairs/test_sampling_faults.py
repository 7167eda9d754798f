"""Where two options of sampling meet."""

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import DAYS, codes, lenient, river

pytestmark = lenient
FLOW = pd.Series(river(), DAYS)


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


def test_short_gaps_do_not_hide_a_drought():
    whole, unread = drying()
    with pytest.raises(ph.DataError, match=r"7-day windows.*fill them") as refusal:
        ph.Record(unread).annual_minima(window=7)
    assert "months" not in str(refusal.value)
    assert ph.annual_minima(unread.to_frame("a").assign(b=whole), window=7).a.isna().all()
    assert codes(ph.Record(unread).annual_minima(window=7, max_missing=0.5)) == ["broken_windows"]
    filled = ph.Record(unread.interpolate(limit=3)).annual_minima(window=7).series
    true = whole.rolling(7, center=True).mean().groupby(DAYS.year).min()
    assert filled.to_numpy() == pytest.approx(true.to_numpy(), rel=1e-3)


@pytest.mark.parametrize("window", [6, 7])
def test_a_missing_day_costs_its_windows(window):
    flow = FLOW.mask(DAYS.isin(pd.to_datetime(["1981-06-01", "1982-01-01"])))

    def kept(year, lost):
        return year in ph.Record(flow).annual_minima(window=window, max_missing=lost / 365).series

    assert kept(1981, window)
    assert not kept(1981, window - 0.5)
    assert kept(1982, 4)
    assert not kept(1982, 3.5)


def test_the_ends_of_a_record_or_a_gauged_season_break_no_window():
    summers = FLOW[DAYS.month.isin([6, 7, 8])]
    assert len(ph.Record(summers).annual_minima(window=30, months=(6, 7, 8), max_missing=0)) == 50
    assert len(ph.Record(FLOW).annual_minima(window=90, max_missing=0)) == 50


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


def test_one_flood_entered_twice_is_doubted():
    dates = pd.to_datetime([f"{year}-03-14" for year in range(1981, 2001)] + ["1987-03-15"])
    floods = pd.Series(40 + FLOW.to_numpy()[[*range(0, 2000, 100), 600]], dates)
    assert "repeated_event" in codes(ph.fit(floods, "gumbel", uncertainty="none"))
    assert "repeated_event" in codes(ph.nonstationary(floods, "gumbel"))
    assert "repeated_event" not in codes(ph.fit(floods[:-1], "gumbel", uncertainty="none"))


def test_the_usual_separation_is_a_week():
    unstated, week = (ph.Record(FLOW).peaks_over_threshold(3, separation=s) for s in (None, 7))
    assert unstated.series.equals(week.series)


def test_a_separation_that_changes_nothing_is_noted(cli, write):
    file = write(FLOW.rename_axis("date").rename("flow").to_csv())
    assert "--separation changes nothing" in cli("fit", file, "--separation", 30)[2]
    assert "changes nothing" not in cli("fit", file, "--separation", 30, "--per-year", 2)[2]
