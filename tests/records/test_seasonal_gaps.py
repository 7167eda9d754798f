"""A month that is always missing is doubted in a table and a grid, as it is in a Record."""

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

DAYS = pd.date_range("1990", "2009-12-31", name="time")
_FLOWS = pd.Series(np.random.default_rng(0).gumbel(100, 20, len(DAYS)), DAYS)
TABLE = pd.DataFrame(
    {
        "whole": _FLOWS,
        "no July": _FLOWS.mask(DAYS.month == 7),
        "any month": _FLOWS.mask(DAYS.month == DAYS.year % 12 + 1),
    }
).rename_axis(columns="station")


def test_only_the_station_that_lacks_a_season_is_marked():
    with pytest.warns(ph.FitWarning, match=r"1 of 3 stations \(no July\) some months"):
        maxima = ph.annual_maxima(TABLE)
    assert maxima.attrs["doubtful"] == ["no July"]
    with pytest.warns(ph.FitWarning, match="1 of 3 stations some months"):
        grid = ph.annual_maxima(TABLE.stack().to_xarray().sel(station=TABLE.columns))
    assert grid["doubtful"].to_numpy().tolist() == [False, True, False]
    assert ph.annual_maxima(TABLE.iloc[:, :2], months=range(8, 13)).attrs["doubtful"] == []
