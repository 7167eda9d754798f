"""A code for a missing value that arrives in an array is never used without a word."""

import warnings

import numpy as np
import pytest

import pyhydro as ph

from support import FLOODS, daily


def hydrograph(x):
    series = daily("2000-01-01", "2005-12-31")
    series.iloc[100] = x[-1]
    return ph.Record(series)


USES = {
    "fit": lambda x: ph.fit(x, "normal"),
    "compare": lambda x: ph.compare(x, ["normal", "gumbel"], n_sim=19, rng=1),
    "lmoments": ph.lmoments,
    "plotting_positions": ph.plotting_positions,
    "mann_kendall": ph.mann_kendall,
    "pettitt": lambda x: ph.pettitt(np.stack([x, x])),
    "homogeneity": lambda x: ph.homogeneity([x[:20], x[20:]], rng=1),
    "annual_minima": lambda x: hydrograph(x).annual_minima(window=7),
    "peaks": lambda x: hydrograph(x).peaks_over_threshold(threshold=1),
}


@pytest.mark.parametrize("code", [-999, np.float32(-9999.9)])
@pytest.mark.parametrize("use", USES)
def test_a_code_gets_a_warning(use, code):
    with pytest.warns(ph.FitWarning, match=f"{code:g} is used as data, but looks like a code"):
        USES[use](np.append(FLOODS, code))


def test_a_code_makes_its_station_doubtful():
    rows = [[*FLOODS, last] for last in (-9999, np.nan, -98)]
    with pytest.warns(ph.FitWarning, match="1 of 3 stations have a doubtful fit"):
        assert ph.fit_many(rows, "normal").doubtful.tolist() == [True, False, False]


def test_among_lower_values_it_is_an_ordinary_number():
    with warnings.catch_warnings(action="error"):
        assert ph.fit(np.arange(-1010, -990), "normal").params["location"] == -1000.5
