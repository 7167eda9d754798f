"""What `idf` refuses, and the advice that it gives."""

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

HOURLY = np.random.default_rng(1).gumbel(20, 6, 30)
TABLE = pd.DataFrame({"15min": HOURLY / 2, "1h": HOURLY, "6h": 2 * HOURLY}, range(1990, 2020))
_HOURS = pd.date_range("2001", "2010-12-31 23:00", freq="h")
_rng = np.random.default_rng(2)
RAIN = pd.Series(_rng.poisson(3, len(_HOURS)) * (_rng.random(len(_HOURS)) < 0.1), _HOURS, float)


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (RAIN, {"durations": []}, "durations is empty"),
        (RAIN, {"durations": 60 * np.arange(1, 302)}, "at most 300 durations, not 301"),
        (pd.DataFrame(np.outer(HOURLY, range(1, 302)), columns=range(5, 306)), {}, "at most 300"),
        (RAIN, {"tip": 1e308}, "the depth of one tip"),
        (RAIN, {"tip": 1, "step": 5e-324}, "whole number of seconds"),
        (RAIN, {"tip": 1, "step": 0.001}, "whole number of seconds"),
        (TABLE, {"correction": "weiss", "step": 5e-324}, "whole number of seconds"),
        (TABLE, {"unit": np.nan}, "unit is a text"),
        (TABLE, {"prior": ph.priors.normal(-0.1, 5e-324)}, "standard deviation of at least"),
        (TABLE * 1e-200, {"model": "gumbel"}, "which no rain has"),
        (TABLE * 1e200, {}, "which no rain has"),
        (RAIN.mask(_HOURS == "2002-03-04 05:00", -0.3), {}, "-0.3, as on 2002-03-04 05:00"),
        (TABLE.replace(HOURLY[4], -0.3), {}, "-0.3, as in 1994 under '1h'"),
        (TABLE.replace(HOURLY[4], 9.96921e36), {}, r"9.96921e\+36, as in 1994"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(data, options, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.idf(data, **options)


def test_odd_requests_of_the_curves():
    curves = ph.idf(TABLE)
    assert curves.design_depth([], 10).estimate.shape == (0,)
    assert curves.design_depth(60, []).estimate.shape == (0,)
    with pytest.raises(ph.DataError, match="a return period, a duration and a step"):
        curves.summary(storm=100)
    with pytest.raises(ph.DataError, match="at most 5,000 durations"):
        curves.depth(np.linspace(15, 60, 5001))


def test_only_a_table_like_intensities_is_said_to_hold_them():
    with pytest.raises(ph.DataError, match="so they are intensities"):
        ph.idf(TABLE / [0.25, 1, 6])
    muddled = TABLE.set_axis(["1h", "6h", "15min"], axis=1)
    for table, unit in ((muddled, None), (muddled, "mm"), (muddled.add_suffix("_mm"), None)):
        with pytest.raises(ph.DataError, match=r"over 15 min to .* over 1 h.*names=$"):
            ph.idf(table, unit=unit)


def test_extra_reports_between_the_hours_are_named():
    rng = np.random.default_rng(3)
    extra = _HOURS[rng.choice(len(_HOURS), 3000, replace=False)]
    extra += pd.to_timedelta(rng.integers(1, 60, len(extra)), "min")
    with pytest.raises(ph.DataError, match="most rows are 1 h apart, but 3,000 lie between"):
        ph.idf(pd.concat([RAIN, pd.Series(1.0, extra)]))


def test_a_step_that_becomes_finer_is_not_taken_for_extra_reports():
    coarse = RAIN[:"2009"].resample("3h").sum()
    with pytest.raises(ph.DataError, match="step changes in 2010"):
        ph.idf(pd.concat([coarse, RAIN["2010":]]))


@pytest.mark.doubts("few_values", "hidden_extreme", "event_in_two_years")
def test_rain_in_a_year_that_is_left_out_is_called_no_flood():
    rain = RAIN.mask((_HOURS.year == 2006) & (_HOURS.month > 6))
    rain["2006-03-01 12:00"] = RAIN.max() + 1
    (doubt,) = (each for each in ph.idf(rain).warnings if each.code == "hidden_extreme")
    assert "holds a larger value" in doubt


@pytest.mark.doubts("few_values", "event_in_two_years")
def test_the_water_data_apis_frame_of_daily_rain_is_a_series():
    daily = RAIN[_HOURS.hour == 0] / 25.4
    labels = {"monitoring_location_id": "USGS-99000800", "parameter_code": "00045"}
    frame = pd.DataFrame(
        labels | {"time": daily.index, "value": daily.to_numpy(), "unit_of_measure": "in"}
    )
    maxima = ph.idf(frame).maxima[1440]
    assert maxima.tolist() == pytest.approx(daily.groupby(daily.index.year).max().tolist())
