"""Where a unit meets a total, a tail or a floor."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import pyhydro as ph
from pyhydro.records import units

from support import DAYS, codes, doubts_of, river

STEPS = pd.date_range("1990", "1996", freq="3h", inclusive="left")
MM_AN_HOUR = pd.Series(np.random.default_rng(8).exponential(0.5, len(STEPS)), STEPS)
#: By unit: a millimetre an hour in it, and the unit of its totals in millimetres.
RATES = {
    **dict.fromkeys(["mm/h", "mm h-1", "mm hr-1", "mm/hour"], (1, 1)),
    **dict.fromkeys(["mm d-1", "kg m-2 day-1"], (24, 1)),
    **dict.fromkeys(["mm/s", "kg m**-2 s**-1", "kg m^-2 s^-1", "kg/m^2/s"], (1 / 3600, 1)),
    "m s-1": (1 / 3.6e6, 1000),
    "in/hr": (1 / 25.4, 25.4),
}


@pytest.mark.parametrize("unit", RATES)
def test_every_spelling_of_a_rate_has_the_same_total(unit):
    factor, millimetres = RATES[unit]
    totals = ph.Record(MM_AN_HOUR * factor, unit).annual_maxima(total=True)
    days = 3 * MM_AN_HOUR.resample("D").sum()
    expected = days.groupby(days.index.year).max().to_numpy()
    assert millimetres * totals.series.to_numpy() == pytest.approx(expected)
    assert not totals.warnings


@pytest.mark.doubts("event_in_two_years", "impossible_rain")
def test_rain_that_was_converted_already_is_doubted():
    flux = xr.DataArray(river() / 86400, {"time": DAYS}, attrs={"units": "kg m-2 s-1"})
    converted = (flux * 86400).assign_attrs(flux.attrs)
    clean = ph.Record(flux).annual_maxima(window=3, total=True)
    assert "times 86,400" in clean.notes[0]
    assert "impossible_rain" not in codes(clean)
    assert "impossible_rain" in codes(ph.fit(ph.Record(converted).annual_maxima(total=True)))
    _, said = doubts_of(lambda: ph.annual_maxima(converted, total=True))
    assert "more rain than has ever fallen" in said
    assert ph.annual_maxima(converted.chunk(), total=True).doubtful.compute()
    assert not ph.annual_maxima(flux.chunk(), total=True).doubtful.compute()


def test_a_design_temperature_has_no_floor():
    cold = (6 - stats.gumbel_r(0, 1.6).rvs(40, random_state=9)).clip(0.3)
    celsius, kelvin = (
        ph.fit(ph.Record(cold + zero, unit), "gumbel_min", extreme="low").design_level(200)
        for unit, zero in (("°C", 0), ("K", 273.15))
    )
    assert celsius.estimate == pytest.approx(kelvin.estimate - 273.15, abs=1e-3)
    assert celsius.estimate < -4
    assert not celsius.warnings


@pytest.mark.doubts("lost_tail")
def test_minima_with_their_sign_changed_lose_their_tail():
    table = pd.DataFrame({"a": river(), "b": river(seed=2)}, DAYS)
    grid = xr.DataArray(table, dims=("time", "station"))
    turned = -ph.annual_minima(table, window=7)
    expected = ph.fit(turned.a.to_numpy(), "gev", uncertainty="none").return_level(10).estimate
    for stations in (turned, -ph.annual_minima(grid, window=7)):
        found, said = doubts_of(lambda s=stations: ph.fit_many(s, "gev", return_periods=[10]))
        assert np.ravel(found.return_levels)[0] == pytest.approx(expected)
        assert "changed sign" in said
    column = ph.fit(turned.a, "gev", uncertainty="none")
    assert column.return_level(10).estimate == expected
    assert "lost_tail" in codes(column)


def test_numbers_degrees_and_masses_in_a_unit():
    assert units.total_of("0.1 mm/h") == ("mm", pytest.approx(2.4))
    assert units.total_of("kg m-2 h-1") == ("mm", pytest.approx(24))
    assert units.total_of("dm3 s-1").unit == "l/s × day"
    assert units.measure_of("deg F") is units.Measure.TEMPERATURE


@pytest.mark.parametrize("unit", units.USUAL)
def test_the_usual_units_mean_what_pint_says(unit):
    assert units.parsed_measure(unit) is units.USUAL[unit].measure


def test_a_unit_is_found_at_the_end_of_a_very_long_name():
    assert units.find_unit("peak_" * 100_000 + "cfs") == "ft3/s"
