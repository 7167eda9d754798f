"""The months of a 360-day calendar, whose February does not fit in ours. xarray is the peer."""

import numpy as np
import pytest
import xarray as xr

import pyhydro as ph

from support import codes

pytestmark = pytest.mark.doubts("event_in_two_years", "few_values", "clustered_peaks")
YEARS = range(2001, 2013)


def model_rain(freq="D"):
    """Return twelve years whose wettest days lie on either side of the ends of February."""
    times = xr.date_range(
        "2001", "2013", freq=freq, inclusive="left", calendar="360_day", use_cftime=True
    )
    rng = np.random.default_rng(4)
    depths = rng.exponential(5, len(times)) * (rng.random(len(times)) < 0.5)
    rain = xr.DataArray(depths, {"time": times}, attrs={"units": "mm"})
    at_an_end = rain.time.dt.strftime("%m-%d").isin(["01-30", "02-01", "02-30", "03-01"])
    return rain.where(~at_an_end, rng.uniform(50, 100, len(times)))


def in_months(values, months):
    return values.sel(time=values.time.dt.month.isin(months))


@pytest.mark.parametrize("month", [1, 2, 3])
@pytest.mark.parametrize(("freq", "window", "steps"), [("D", 3, 3), ("6h", "18h", 3), ("D", 1, 1)])
def test_a_season_has_the_days_of_its_own_months(month, freq, window, steps):
    rain = model_rain(freq)
    totals = rain.rolling(time=steps, center=True, min_periods=1).sum()
    expected = in_months(totals, [month]).groupby("time.year").max().to_numpy()
    options = {"months": [month], "window": window, "total": True}
    assert ph.Record(rain).annual_maxima(**options).series.to_numpy() == pytest.approx(expected)
    assert ph.annual_maxima(rain, **options).to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize("month", [1, 2, 3])
def test_rainfall_curves_take_the_days_of_their_own_months(month):
    rain = model_rain()
    curves = ph.idf(ph.Record(rain), ["1d", "2d"], months=[month], max_missing=0)
    expected = in_months(rain, [month]).groupby("time.year").max().to_numpy()
    assert curves.maxima.iloc[:, 0].to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize("start", [2, 3])
def test_a_water_year_starts_on_the_first_day_of_its_month(start):
    rain = model_rain()
    years = (rain.time.dt.year - (rain.time.dt.month < start)).rename("year")
    expected = rain.groupby(years).max().sel(year=YEARS[:-1]).to_numpy()
    maxima = ph.Record(rain).annual_maxima(start, max_missing=0)
    assert maxima.series.to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize("month", [1, 2, 3])
@pytest.mark.parametrize("dated_by", [None, "MS", "ME"])
def test_a_monthly_mean_is_that_of_thirty_days(month, dated_by):
    daily = model_rain()
    means = daily.resample(time=dated_by or "MS").mean()
    lowest = ph.Record(means if dated_by else daily).monthly_minima(months=[month], max_missing=0)
    assert lowest.series.to_numpy() == pytest.approx(in_months(means, [month]).to_numpy())
    assert set(lowest.dates.dt.month) == {month}


@pytest.mark.parametrize("month", [1, 2, 3])
def test_the_peaks_of_a_season_and_their_rate(month):
    rain = model_rain()
    expected = in_months(rain, [month]).to_numpy()
    expected = expected[expected > 20]
    all_year = ph.Record(rain).peaks_over_threshold(threshold=20, separation=0)
    for record in ph.Record(rain), all_year:
        peaks = record.peaks_over_threshold(threshold=20, separation=0, months=[month])
        assert peaks.series.tolist() == expected.tolist()
        assert peaks.events_per_year == pytest.approx(len(expected) / len(YEARS))


@pytest.mark.doubts("floods_outside_seasons", "wild_value", "rejected_law", "few_values")
@pytest.mark.parametrize("day", ["02-01", "02-30"])
@pytest.mark.parametrize("in_a_season", [True, False])
def test_seasons_doubt_a_flood_of_february_only_if_they_leave_it_out(day, in_a_season):
    rain = model_rain()
    in_winter = rain.time.dt.month.isin([1, 2, 3])
    rain = rain.where(~in_winter, rain / 100)
    rain.loc[f"2005-{day}"] = 900
    winter = [2] if in_a_season else [1, 3]
    seasons = {"spring": [4, 5, 6], "rest": [7, 8, 9, 10, 11, 12]}
    seasons |= {f"month {month}": [month] for month in winter}
    result = ph.seasonal(ph.Record(rain), seasons, "gumbel", uncertainty="none")
    assert ("floods_outside_seasons" in codes(result)) == (not in_a_season)


def test_a_climate_model_has_its_own_years_in_a_test_of_homogeneity():
    rain = model_rain()
    years = (rain.time.dt.year - (rain.time.dt.month < 3)).to_numpy()
    samples = [rain.to_numpy()[years == year] for year in YEARS[:-1]]
    by_year = ph.homogeneity(ph.Record(rain), year_start=3)
    assert by_year.to_frame().equals(ph.homogeneity(samples).to_frame())


@pytest.mark.parametrize("dated_by", ["MS", "ME"])
def test_a_monthly_series_was_watched_to_the_end_of_its_last_month(dated_by):
    means = model_rain().resample(time=dated_by).mean()
    peaks = ph.Record(means).peaks_over_threshold(threshold=4, separation=0)
    assert peaks.events_per_year == pytest.approx(int((means > 4).sum()) / len(YEARS))


@pytest.mark.parametrize("month", ["2005-01", "2005-02", "2005-03"])
def test_a_span_of_months_has_their_thirty_days(month):
    rain = model_rain()
    assert ph.Record(rain).between(month, month).series.tolist() == rain.loc[month].data.tolist()
