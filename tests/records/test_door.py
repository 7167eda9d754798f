"""The same data, in every accepted form, through every public function, give the same answer."""

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import stats

import pyhydro as ph

from support import DAYS, doubts_of, river

FEW_DAYS = pd.date_range("1990-01-01", "1995-12-31")
FLOW = np.random.default_rng(1).lognormal(4, 0.6, len(FEW_DAYS))
MAXIMA = pd.Series(FLOW, FEW_DAYS).groupby(FEW_DAYS.year).max()
_DECIMAL = FEW_DAYS.year + (FEW_DAYS.day_of_year - 1) / (365 + FEW_DAYS.is_leap_year)

INDEXES = {
    "day first": FEW_DAYS.strftime("%d/%m/%Y"),
    "month first": FEW_DAYS.strftime("%m/%d/%Y"),
    "month names": FEW_DAYS.strftime("%d %b %Y"),
    "YYYYMMDD": FEW_DAYS.strftime("%Y%m%d").astype(int),
    "YYYYMMDD as floats": FEW_DAYS.strftime("%Y%m%d").astype(float),
    "YYYYMMDDHH": FEW_DAYS.strftime("%Y%m%d12").astype(int),
    "DDMMYYYY": FEW_DAYS.strftime("%d%m%Y").astype(int),
    "YYYYDDD": FEW_DAYS.strftime("%Y%j"),
    "Unix": FEW_DAYS.as_unit("s").astype("int64"),
    "Unix ms": FEW_DAYS.as_unit("ms").astype("int64"),
    "decimal years": _DECIMAL,
    "rounded decimal years": np.round(_DECIMAL, 3),
    "offsets as text": [str(t) for t in FEW_DAYS.tz_localize("America/New_York")],
    "offsets as objects": pd.Index(
        [pd.Timestamp(str(t)) for t in FEW_DAYS.tz_localize("Europe/Paris")], dtype=object
    ),
    "time zone": FEW_DAYS.tz_localize("Australia/Sydney"),
    "dates": FEW_DAYS.date,
    "periods": FEW_DAYS.to_period("D"),
    "categories": pd.CategoricalIndex(FEW_DAYS),
    "station and date": pd.MultiIndex.from_arrays([["a"] * len(FEW_DAYS), FEW_DAYS]),
    "year, month, day": pd.MultiIndex.from_arrays(
        [FEW_DAYS.year, FEW_DAYS.month, FEW_DAYS.day], names=["year", "month", "day"]
    ),
    "days since": pd.Index(range(len(FEW_DAYS)), name="days since 1990-01-01"),
    "cftime": pd.Index([cftime.DatetimeGregorian(t.year, t.month, t.day) for t in FEW_DAYS]),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", INDEXES)
def test_an_index_that_looks_like_time_is_read(form):
    series = pd.Series(FLOW, INDEXES[form])
    record = ph.Record(series)
    assert (record.series.index.normalize() == FEW_DAYS).all()
    assert record.annual_maxima().series.to_dict() == MAXIMA.to_dict()
    together = ph.annual_maxima(series.to_frame("a"))["a"]
    assert ph.Record(together).series.to_dict() == MAXIMA.to_dict()
    for function in (ph.fit, ph.fit_many, ph.compare, ph.plotting_positions):
        with pytest.raises(ph.DataError, match="several values a year"):
            function(series)


@pytest.mark.parametrize(
    ("index", "cause"),
    [
        (FEW_DAYS.year, "no dates"),
        (FEW_DAYS.strftime("week %W of %Y, day %w").rename("when"), "'when' looks like time"),
        (pd.Index(range(32874, 32874 + len(FLOW)), name="date"), "'date' looks like time"),
        (FEW_DAYS - FEW_DAYS[0], "durations"),
        (pd.MultiIndex.from_arrays([FEW_DAYS.day % 2, FEW_DAYS], names=["site", "t"]), "'site'"),
        ([19900231, *FEW_DAYS.strftime("%Y%m%d").astype(int)[1:]], "19900231"),
    ],
)
def test_or_refused_by_name(index, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.Record(pd.Series(FLOW, index)).annual_maxima()


def test_containers_of_one_station_keep_their_dates():
    series = pd.Series(FLOW, FEW_DAYS).rename_axis("time")
    counted = xr.DataArray(
        FLOW, {"t": ("t", np.arange(len(FLOW)), {"units": "days since 1990-1-1"})}
    )
    parts = {"year": FEW_DAYS.year, "month": FEW_DAYS.month, "day": FEW_DAYS.day}
    for data in (
        series.to_frame("flow"),
        series.reset_index(name="flow"),
        pd.DataFrame(parts | {"flow": FLOW}),
        series.to_xarray(),
        series.to_xarray().expand_dims(station=["a"]),
        series.to_xarray().to_dataset(name="q"),
        counted,
        ph.Record(series),
    ):
        assert ph.Record(data).annual_maxima().series.to_dict() == MAXIMA.to_dict()
    with pytest.raises(ph.DataError, match="several values a year"):
        ph.fit_many(counted, dim="t")
    assert ph.Record(series.to_xarray().assign_attrs(units="m3 s-1")).unit == "m3/s"


@pytest.mark.slow
@pytest.mark.parametrize(("calendar", "length"), [("noleap", 365), ("360_day", 360)])
def test_a_models_calendar_has_no_gaps(calendar, length):
    time = xr.date_range("2001-01-01", periods=8 * length, calendar=calendar, use_cftime=True)
    grid = xr.DataArray(river(len(time)), {"time": time})
    expected = grid.rolling(time=7, center=True).mean().groupby("time.year").min()
    lows = ph.Record(grid).annual_minima(window=7, max_missing=0)
    assert lows.series.to_numpy() == pytest.approx(expected.to_numpy())
    assert ph.annual_minima(grid, window=7).to_numpy() == pytest.approx(expected.to_numpy())
    assert ph.Record(grid).peaks_over_threshold(2).events_per_year == pytest.approx(2)


def test_hourly_values_keep_the_hour_that_comes_twice():
    times = pd.date_range("2000", "2003", freq="h", tz="America/New_York", inclusive="left")
    series = pd.Series(river(len(times)), times)
    record = ph.Record(series)
    assert len(record) == len(series)
    assert record.annual_maxima().series.to_dict() == series.groupby(times.year).max().to_dict()
    assert record.peaks_over_threshold(2).events_per_year == pytest.approx(2, abs=0.01)


def one_station(series):
    dated = series.set_axis(pd.to_datetime(series.index.astype(str)))
    return [
        series[::-1],
        series.to_dict(),
        series.set_axis(series.index.astype(str)),
        series.set_axis(series.index.astype(float)),
        series.rename(lambda year: f"WY{year}"),
        dated,
        dated.to_period("Y"),
        series.to_frame("q"),
        series.rename_axis("year").reset_index(name="q"),
        series.rename_axis("year").to_xarray(),
        ph.Record(series),
    ]


def several_stations(table):
    grid = xr.DataArray(table.rename_axis(index="year", columns="station"))
    return [
        table,
        table[::-1],
        table.rename_axis("year").reset_index(),
        table.rename_axis(index="year").unstack(),
        dict(table.items()),
        [ph.Record(table[name], name=name) for name in table],
        grid,
        grid.T,
    ]


def _many(data):
    if not isinstance(data, xr.DataArray):
        return np.ravel(ph.fit_many(data).return_levels)
    return np.ravel(ph.fit_many(data, dim="year").return_levels)


TOGETHER = {
    "fit_many": _many,
    "mann_kendall": lambda data: np.ravel(ph.mann_kendall(data, slope=True).slope),
    "pettitt": lambda data: np.ravel(ph.pettitt(data).year),
    "lmoments": lambda data: np.sort(np.ravel(ph.lmoments(data))),
}
ALONE = {
    "fit": lambda data: ph.fit(data, uncertainty="none").return_level(100).estimate,
    "compare": lambda data: ph.compare(data, ["gumbel"], n_sim=19).to_frame()["level_100"].iloc[0],
    "positions": lambda data: ph.plotting_positions(data).values,
}


@pytest.mark.slow
@pytest.mark.doubts("beyond_record")
@settings(max_examples=6, phases=[Phase.generate])
@given(st.integers(0, 10**6), st.sets(st.integers(1900, 2020), min_size=12, max_size=40))
def test_every_form_gives_the_same_answer(seed, years):
    values = np.random.default_rng(seed).gumbel(100, 30, (len(years), 2))
    table = pd.DataFrame(values, sorted(years), ["a", "b"])
    for name, function in (ALONE | TOGETHER).items():
        expected = function(table["a"])
        for form in one_station(table["a"]):
            assert function(form) == pytest.approx(expected, rel=1e-10), (name, form)
    for name, function in TOGETHER.items():
        expected = np.sort(np.concatenate([function(table[column]) for column in table]))
        for form in several_stations(table):
            assert np.sort(function(form)) == pytest.approx(expected, rel=1e-10), (name, form)


def test_the_rank_tests_see_a_frames_years_and_names():
    years = np.r_[1950:1965, 1990:2005]
    series = pd.Series(2.0 * (years - 1950) + np.random.default_rng(0).normal(size=30), years)
    table = pd.DataFrame({"a": series, "b": series})[::-1]
    found = ph.mann_kendall(table, slope=True).to_frame()
    assert found["slope"].to_dict() == pytest.approx(
        dict.fromkeys("ab", stats.theilslopes(series, years).slope)
    )
    assert ph.pettitt(table).to_frame()["year"].to_dict() == {"a": 1964, "b": 1964}
    assert ph.lmoments(table)[:, 1] == pytest.approx(stats.lmoment(series))


@pytest.mark.slow
@pytest.mark.doubts(
    "doubtful_stations", "event_in_two_years", "excluded_values", "peaks_contradict_maxima"
)
def test_each_record_keeps_its_tail_and_its_rate():
    records = [ph.Record(pd.Series(river(seed=seed), DAYS)) for seed in (0, 1)]
    lows = [record.annual_minima(window=7) for record in records]
    peaks = [record.peaks_over_threshold(n) for record, n in zip(records, (5, 2), strict=True)]
    for samples, law in (
        (lows, "lognormal"),
        (peaks, "gpd3"),
        ([peaks[0], lows[0], peaks[0]], "normal"),
    ):
        alone = [ph.fit(sample, law).return_level(10).estimate for sample in samples]
        assert ph.fit_many(samples, law, return_periods=10).return_levels[:, 0] == pytest.approx(
            alone
        )
    with pytest.raises(ph.DataError, match="station 2 has several values a year"):
        ph.fit_many([lows[0], records[0]])


@pytest.mark.doubts("default_law", "event_in_two_years", "few_values", "lost_rate", "lost_tail")
def test_a_sliced_series_keeps_its_meaning_or_says_that_it_has_lost_it():
    record = ph.Record(pd.Series(river(), DAYS))
    lows, peaks = record.annual_minima(window=7), record.peaks_over_threshold(0.2)
    assert ph.Record(lows.series.loc[1980:]).extreme == ph.fit(lows.series * 35.3).extreme == "low"
    mirrored, said = doubts_of(lambda: ph.fit(-lows.series))
    assert (mirrored.extreme, "changed sign" in said) == ("high", True)
    assert ph.Record(peaks.series).events_per_year == peaks.events_per_year
    assert "lost their rate" in doubts_of(lambda: ph.fit(peaks.series.iloc[::2], "gumbel"))[1]


@pytest.mark.parametrize("name", ["location", "n", "shape", "return_period", "doubtful"])
def test_a_dimension_may_have_any_name(name):
    values = np.random.default_rng(1).gumbel(100, 30, (3, 40))
    fits = ph.fit_many(xr.DataArray(values, {name: list("abc")}, (name, "year")), dim="year")
    assert fits.return_levels.sel({name: "b"}) == pytest.approx(
        ph.fit_many(values).return_levels[1]
    )
    assert f"fit_{name}" in fits.variables
