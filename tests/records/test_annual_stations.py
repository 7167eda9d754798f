"""The annual extremes of many stations, and of grids."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pyhydro as ph

from support import DAYS, codes, river

FLOW = pd.Series(river(), DAYS)


@pytest.mark.doubts("hidden_extreme", "missing_values")
def test_a_column_remembers_its_lost_flood():
    flow = FLOW.copy()
    flow["1983-03-02"] = 900
    flow["1983-03-03":"1983-06-30"] = np.nan
    maxima = ph.annual_maxima(pd.DataFrame({"a": flow, "b": FLOW}))
    assert "hidden_extreme" in codes(ph.fit(maxima.a, rng=1))
    assert "hidden_extreme" not in codes(ph.fit(maxima.b, rng=1))


def test_the_years_of_a_grid_are_its_time():
    grid = xr.DataArray(np.stack([FLOW, 2 * FLOW]), {"station": ["a", "b"], "time": DAYS})
    assert ph.fit_many(ph.annual_maxima(grid), "gev").doubtful.dims == ("station",)


@pytest.mark.slow
@pytest.mark.doubts("beyond_record", "doubtful_stations", "event_in_two_years", "impossible_level")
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


@pytest.mark.doubts("hidden_extreme")
def test_a_grid_marks_a_drought_that_a_gap_hides():
    flow = FLOW.copy()
    flow["1983-03-02"] = 0.1
    flow["1983-03-03":"1983-06-30"] = np.nan
    table = pd.DataFrame({"a": flow, "b": flow.clip(lower=3)})
    assert ph.annual_minima(table).attrs["doubtful"] == ["a"]


def test_the_axis_of_a_grid_counts_from_either_end():
    grid = xr.DataArray(np.arange(12.0).reshape(3, 4))
    assert ph.mann_kendall(grid, axis=-2).n.tolist() == [3] * 4
    assert ph.mann_kendall(grid, axis=1).n.tolist() == [4] * 3
    with pytest.raises(ph.DataError, match="axis"):
        ph.mann_kendall(grid, axis=2)
