"""Every analysis has the same idea of a sample, and the same doubts."""

import numpy as np
import pandas as pd
import xarray as xr

import pyhydro as ph

from support import DAYS, codes, lenient, river, snowmelt

pytestmark = lenient
FLOW = pd.Series(river(), DAYS)


def test_values_with_a_rate_are_peaks():
    values = ph.Record(FLOW).peaks_over_threshold(per_year=5).series.to_numpy()
    assert "gpd3" in ph.compare(values, test=None, events_per_year=5).fits
    assert values.min() <= ph.thresholds(ph.Record(values, events_per_year=5)).suggested


def test_a_region_doubts_the_upper_tail_of_a_distribution_for_minima():
    lows = np.random.default_rng(1).weibull(2, (8, 30))
    assert "wrong_tail" in codes(ph.regional(lows, "gev_min", rng=1).return_level(10))


def test_a_column_remembers_its_lost_flood():
    flow = FLOW.copy()
    flow["1983-03-02"] = 900
    flow["1983-03-03":"1983-06-30"] = np.nan
    maxima = ph.annual_maxima(pd.DataFrame({"a": flow, "b": FLOW}))
    assert "hidden_extreme" in codes(ph.fit(maxima.a, rng=1))
    assert "hidden_extreme" not in codes(ph.fit(maxima.b, rng=1))


def test_peaks_under_change_are_checked_against_the_maxima():
    peaks = ph.Record(snowmelt()).peaks_over_threshold(per_year=4)
    assert "peaks_contradict_maxima" in codes(ph.nonstationary(peaks))


def test_the_years_of_a_grid_are_its_time():
    grid = xr.DataArray(np.stack([FLOW, 2 * FLOW]), {"station": ["a", "b"], "time": DAYS})
    assert ph.fit_many(ph.annual_maxima(grid), "gev").doubtful.dims == ("station",)
