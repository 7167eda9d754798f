"""Where covariates meet a water year, a missing-value code or a lifetime."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph

from support import DAYS, codes, river

RNG = np.random.default_rng(5)
#: By water year. Each year's flood comes in November, and rises by 25 with it.
NAO = pd.Series(RNG.normal(size=52), range(1969, 2021), name="nao")
STORMS = DAYS[(DAYS.month == 11) & (DAYS.day == 15)]
DATED = pd.Series(100 + 25 * NAO[STORMS.year + 1].to_numpy() + RNG.gumbel(0, 8, 50), STORMS)
BY_WATER_YEAR = DATED.set_axis(STORMS.year + 1)
DAILY = ph.Record(DATED.reindex(DAYS, fill_value=10))


def fitted(data, table, **more):
    return ph.nonstationary(data, covariates=table, location=["nao"], **more)


def slope(data, table, **more):
    return fitted(data, table, **more).params["location_nao"]


RIGHT = slope(BY_WATER_YEAR.to_numpy(), {"nao": NAO.loc[1971:].to_numpy()})


@pytest.mark.parametrize("name", ["WY", "yr", "annee", "Année", "Jahr", "water_year", "Year"])
def test_a_column_of_years_is_seen_under_any_name(name):
    table = pd.DataFrame({name: NAO.index, "nao": NAO.to_numpy()})
    assert slope(BY_WATER_YEAR, table) == pytest.approx(RIGHT)
    assert pytest.approx(25, abs=2) == RIGHT
    with pytest.raises(ph.DataError, match="no row for 2019"):
        slope(BY_WATER_YEAR, table[:50])


@pytest.mark.slow
@pytest.mark.doubts("covariate_years")
def test_dated_values_say_in_which_years_they_are_matched():
    unsaid = fitted(DATED, NAO)
    assert "covariate_years" in codes(unsaid)
    assert "by year, in years that start in January" in unsaid.summary()
    for said in (fitted(DATED, NAO, year_start=10), fitted(DATED, NAO.rename_axis("WY"))):
        assert said.params["location_nao"] == pytest.approx(RIGHT)
        assert "start in October" in " ".join(said.to_dict()["notes"])
        assert not said.warnings
    assert not fitted(DATED, NAO.rename_axis("calendar_year")).warnings
    assert not fitted(DATED.shift(90, freq="D"), NAO).warnings


@pytest.mark.doubts("covariate_years")
def test_calendar_maxima_against_water_years_are_doubted():
    table = NAO.rename_axis("water year")
    assert "covariate_years" in codes(fitted(DAILY.annual_maxima(), table))
    assert "covariate_years" not in codes(fitted(DAILY.annual_maxima(10), table))


@pytest.mark.doubts("covariate_years")
@pytest.mark.slow
def test_the_command_takes_the_start_of_the_covariates_year(cli, write):
    floods = write(DATED.rename_axis("date").rename("flow").to_csv())
    table = write(NAO.rename_axis("year").to_csv(), "nao.csv")
    words = [
        "nonstationary",
        floods,
        "--covariates",
        table,
        "--location",
        "nao",
        "--format",
        "json",
    ]
    assert "--year-start" in " ".join(json.loads(cli(*words)[1])["warnings"])
    found = json.loads(cli(*words, "--year-start", 10)[1])
    assert found["params"]["location_nao"] == pytest.approx(RIGHT)


@pytest.mark.doubts("wild_covariate")
@pytest.mark.parametrize("count", [1, 2, 15])
def test_a_repeated_code_in_a_covariate_is_doubted(count):
    coded = NAO.copy()
    coded.iloc[5 : 5 + count] = -99.9
    assert "wild_covariate" in codes(fitted(BY_WATER_YEAR, coded))


YEARS = np.arange(1960, 2020)
RISING = pd.Series(
    stats.genextreme(-0.1, 60, 22).rvs(60, random_state=1) + (YEARS - 1960) / 2, YEARS
)


def test_a_pair_of_years_is_a_span():
    fit = ph.nonstationary(RISING)
    location, slope, log_scale, shape = fit.params.values()
    for span in ((2020, 2040), [2020, 2040], range(2020, 2041)):
        life = fit.lifetime_level(0.1, at={"year": span})
        each = stats.genextreme(shape, location + slope * np.arange(2020, 2041), np.exp(log_scale))
        assert each.cdf(life.estimate).prod() == pytest.approx(0.9)
        assert life.years == life.to_frame()["years"].item() == 21
    assert fit.lifetime_level(0.1, at={"year": (2020, 2021)}).years == 2
    assert fit.lifetime_level(0.1, at={"year": [2020] * 30}).years == 30
    for broken in (range(2020, 2070, 10), np.arange(2020, 2022, 0.25)):
        with pytest.raises(ph.DataError, match="consecutive"):
            fit.lifetime_level(0.1, at={"year": broken})


@pytest.mark.doubts("far_covariate")
def test_a_covariate_for_one_year_does_not_freeze_a_scenario():
    warming = pd.Series(np.linspace(0, 3, 120), range(1960, 2080), name="warming")
    fit = ph.nonstationary(RISING, covariates=warming, location=["warming"])
    life = fit.to_dict(at={"warming": 1}, lifetime=(2030, 2079))["lifetime_level"]
    followed = fit.lifetime_level(0.1, at={"warming": warming.loc[2030:].to_numpy()})
    assert (life["estimate"], life["years"]) == (pytest.approx(followed.estimate), 50)
    beyond = fit.summary(at={"warming": 1}, lifetime=(2030, 2099))
    assert "warming is held at 1 throughout" in " ".join(beyond.split())


@pytest.mark.doubts("few_values", "wild_covariate")
def test_a_wild_covariate_in_a_short_record_is_doubted():
    """24 holds 77% of the variance, yet lies only two ranges from the rest."""
    x = np.r_[np.arange(9.0), 24]
    assert (x[-1] - x.mean()) ** 2 > 0.75 * 10 * x.var()
    fit = ph.nonstationary(BY_WATER_YEAR[:10].to_numpy(), "gumbel", {"x": x}, ["x"])
    assert "wild_covariate" in codes(fit)


def test_a_start_that_the_sample_contradicts_is_refused():
    with pytest.raises(ph.DataError, match="daily record with year_start=10"):
        fitted(DAILY.annual_maxima(), NAO, year_start=10)
    whole_years = DAILY.annual_maxima(10)
    assert slope(whole_years, NAO, year_start=10) == slope(whole_years, NAO)


def test_a_missing_covariate_is_named_by_its_row():
    x = np.arange(20.0)
    with pytest.raises(ph.DataError, match="missing in row 4"):
        ph.nonstationary(river(20), covariates={"x": np.where(x == 3, np.nan, x)}, location=["x"])
