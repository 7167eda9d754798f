import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import pyhydro as ph
from pyhydro.base import blocks as _blocks

from support import daily, law, values_of

GRID = law("gev", 100, 30, -0.1).rvs((4, 6, 40), rng=1)
GRID[np.random.default_rng(1).random(GRID.shape) < 0.1] = np.nan


@pytest.mark.slow
@pytest.mark.doubts("doubtful_stations", "excluded_values", "missing_values", "no_regular_maximum")
@pytest.mark.parametrize("method", ["mom", "lmom", "ml", "bayes"])
@pytest.mark.parametrize("name", ["gev", "logpearson3", "gpd3"])
def test_each_station_equals_its_single_fit(name, method):
    fits = ph.fit_many(np.moveaxis(GRID, -1, 1), name, method, axis=1, return_periods=[10, 100])
    for at in np.ndindex(4, 6):
        single = ph.fit(GRID[at], name, method, "none")
        assert [values[at] for values in fits.params.values()] == pytest.approx(
            values_of(single), rel=1e-10
        )
        assert fits.return_levels[at] == pytest.approx(
            single.return_level([10, 100]).estimate, rel=1e-10
        )
        assert fits.doubtful[at] == any("missing" not in text for text in single.warnings)


@pytest.mark.parametrize("uncertainty", ["none", "auto"])
@pytest.mark.parametrize("method", ["lmom", "ml"])
def test_a_bad_station_stops_no_other(method, uncertainty):
    good = GRID[0, 0]
    rows = [good, [], [1, 2], [7] * 30, [*good, np.inf], [*good, -1], good]
    with pytest.warns(ph.FitWarning, match="5 of 7 stations have no fit"):
        fits = ph.fit_many(rows, "logpearson3", method, uncertainty, n_sim=50)
    assert [ph.Status(code).name for code in fits.status] == [
        "OK",
        "TOO_FEW",
        "TOO_FEW",
        "CONSTANT",
        "INFINITE",
        "OUTSIDE_LAW",
        "OK",
    ]
    assert (
        np.isnan(fits.return_levels[:, 0]).tolist()
        == np.isnan(fits.params["scale"]).tolist()
        == (fits.status != 0).tolist()
    )


@pytest.mark.slow
@pytest.mark.doubts("doubtful_stations")
@pytest.mark.parametrize(
    ("method", "uncertainty"), [("lmom", "pivotal"), ("ml", "boot"), ("bayes", "bayes")]
)
def test_seeded_results_ignore_workers_and_chunks(method, uncertainty, monkeypatch):
    options = {"method": method, "uncertainty": uncertainty, "n_sim": 60, "rng": 3}
    one = ph.fit_many(GRID, **options)
    grid = xr.DataArray(GRID, dims=("y", "x", "year")).chunk(y=3, x=2, year=15)
    lazy = ph.fit_many(grid, dim="year", **options).compute()
    assert np.array_equal(one.upper, ph.fit_many(GRID, workers=3, **options).upper)
    assert np.array_equal(one.upper, lazy.upper)
    assert (one.lower < one.return_levels).all()
    monkeypatch.setattr(_blocks, "BLOCK_VALUES", 100)
    assert np.array_equal(
        one.return_levels, ph.fit_many(GRID, method=method, workers=2).return_levels
    )


@pytest.mark.doubts("missing_values")
def test_options_reach_every_station():
    x = np.where(np.arange(40) < 5, 0, GRID[0])
    options = {
        "split_zeros": True,
        "extreme": "low",
        "events_per_year": 2,
        "fixed": {"location": 0},
    }
    fits, single = (
        ph.fit_many(x, "goodrich", "ml", "auto", return_periods=2, **options),
        ph.fit(x[3], "goodrich", "ml", **options).return_level(2),
    )
    assert (fits.return_levels[3, 0], fits.upper[3, 0]) == pytest.approx(
        (single.estimate, single.upper)
    )


@pytest.mark.doubts("missing_values")
def test_a_dataframe_has_a_column_for_each_station():
    table = ph.fit_many(pd.DataFrame(GRID[0].T, columns=list("abcdef"))).to_frame()
    assert table.loc["c", "level_100"] == pytest.approx(
        ph.fit(GRID[0, 2]).return_level(100).estimate
    )


def test_daily_values_are_refused():
    series = daily("2000-01-01", "2003-12-31").rename_axis("time")
    with pytest.raises(ph.DataError, match="annual"):
        ph.fit_many(series.to_frame())
    with pytest.raises(ph.DataError, match="annual"):
        ph.fit_many(series.to_xarray(), dim="time")


def test_a_dataarray_gives_a_dataset():
    grid = xr.DataArray(GRID, {"x": np.arange(6) * 10}, ("y", "x", "year"), attrs={"units": "mm"})
    fits = ph.fit_many(grid, dim="year", return_periods=[10, 100])
    assert (
        fits.return_levels.sel(x=20, return_period=100)[1]
        == ph.fit_many(GRID).return_levels[1, 2, 0]
    )
    assert fits.return_levels.units == "mm"
    assert ph.fit_many(grid, return_periods=[10, 100]).return_levels.equals(fits.return_levels)
    with pytest.raises(ph.DataError, match="dim"):
        ph.fit_many(grid.drop_vars("year", errors="ignore").rename(year="member"))


def test_an_interruption_stops_the_other_workers():
    from pyhydro.base.blocks import run_blocks

    started = []

    def work(part):
        started.append(part)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_blocks(work, (slice(i, i + 1) for i in range(1000)), 2)
    assert len(started) <= 2


@pytest.mark.doubts("no_result")
def test_stations_without_a_fit_do_not_count_as_records():
    with pytest.warns(ph.FitWarning) as caught:
        ph.fit_many(np.full((3, 5), np.nan))
    assert [str(w.message) for w in caught] == [
        "3 of 3 stations have no fit (TOO_FEW: 3); see status"
    ]
    with pytest.warns(ph.FitWarning, match="beyond the record's 12 years"):
        ph.fit_many([np.arange(12.0), np.ones(50)])


@pytest.mark.doubts(
    "doubtful_stations", "excluded_values", "few_values", "many_zeros", "wild_value"
)
def test_a_grid_marks_the_stations_that_fit_doubts():
    rows = stats.gumbel_r(100, 20).rvs((4, 40), random_state=1)
    rows[1, 3] = 1e5
    rows[2, :4] = 0
    rows[3, 8:] = np.nan
    alone = [bool(ph.fit(row[~np.isnan(row)], uncertainty="none").warnings) for row in rows]
    assert ph.fit_many(rows, "gev", axis=1).doubtful.tolist() == alone == [False, True, True, True]
