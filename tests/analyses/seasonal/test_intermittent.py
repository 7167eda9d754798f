"""A kind of flood that does not come in every year, and the prior of the seasons."""

import json

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import codes

YEARS = np.arange(1020, 2020)
_RNG = np.random.default_rng(2)
MELT = pd.Series(_RNG.gumbel(100, 15, len(YEARS)), YEARS)
STORMS = pd.Series(100 + _RNG.exponential(80, len(YEARS)), YEARS)[_RNG.random(len(YEARS)) < 0.3]
TABLE = pd.DataFrame({"melt": MELT, "hurricane": STORMS})


def fitted(data, **options):
    return ph.seasonal(data, uncertainty="none", rng=1, **options)


@pytest.mark.doubts("intermittent_season", "missing_values")
@pytest.mark.parametrize(
    "data",
    [
        {"melt": MELT, "hurricane": STORMS},
        TABLE,
        {"melt": MELT.to_numpy()[:80], "hurricane": STORMS.to_numpy()[:24]},
    ],
)
def test_a_season_that_lacks_many_years_is_doubted(data):
    (doubt,) = (each for each in fitted(data).warnings if each.code == "intermittent_season")
    assert doubt.startswith("hurricane lacks")


def test_the_advice_gives_the_true_floods():
    """They solve exp(-exp(-(x - 100) / 15)) (1 - 0.3 exp(-(x - 100) / 80)) = 1 - 1 / T."""
    advised = fitted(TABLE.fillna(0), split_zeros=True)
    assert advised.return_level([2, 10]).estimate == pytest.approx([114, 190], rel=0.05)


@pytest.mark.doubts("intermittent_season", "missing_values")
def test_annual_peaks_sorted_by_cause_are_doubted_even_with_zeros():
    by_cause = TABLE.where(TABLE.eq(TABLE.max(axis=1), axis=0))
    for result in (fitted(by_cause), fitted(by_cause.fillna(0), split_zeros=True)):
        assert any("sorted by cause" in doubt for doubt in result.warnings)


@pytest.mark.doubts("excluded_values", "rejected_law", "wrong_tail")
def test_an_option_that_cannot_serve_is_told_of():
    seasons = {"melt": MELT[:40], "rain": MELT[::-1].set_axis(YEARS)[:40]}
    assert fitted(seasons, split_zeros=True).notes == [
        "No value is zero, so split_zeros changes nothing."
    ]
    doubts = fitted(seasons, law="gev_min").document(10).warnings
    assert [(each.option, each.value) for each in doubts if each.code == "wrong_tail"] == [
        ("law", "gev")
    ]


def test_a_few_gaps_are_no_intermittence():
    seasons = {"melt": MELT[:40], "rain": MELT[::-1].set_axis(YEARS)[3:40]}
    assert not codes(fitted(seasons))


@pytest.mark.slow
@pytest.mark.doubts("prior_conflict", "rejected_law")
def test_a_prior_of_a_heavy_tail_raises_the_design_level(cli, write):
    days = pd.date_range("1981", "2010-12-31", name="date")
    daily = pd.Series(np.random.default_rng(1).exponential(20, len(days)), days, name="flow")
    flags = "--season", "wet=1-6", "--season", "dry=7-12", "--n-sim", 50, "--format", "json"

    def design_level(*more):
        data = json.loads(cli("seasonal", write(daily.to_csv()), *flags, *more)[1])
        return data["return_levels"][-1]["design_level"]

    assert design_level("--prior", "shape=normal(-0.4,0.05)") > 1.2 * design_level()
