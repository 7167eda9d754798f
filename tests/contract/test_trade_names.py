"""The trade's names for the arguments, and for the distributions, in every analysis and face."""

import json
import math

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.distributions.registry import all_laws, find_law
from pyhydro.framework.registry import analyses

from support import DAYS, FLOODS, river, snowmelt

YEARLY = pd.Series(FLOODS, pd.Index(range(1910, 1950), name="year"), name="flow")
DAILY = ph.Record(pd.Series(river().round(2), DAYS.rename("date"), name="flow"), "m3/s")
TABLE = pd.DataFrame(np.random.default_rng(1).gumbel(90, 20, (40, 5)), YEARLY.index, list("abcde"))
SEASONS = {"melt": (4, 5, 6, 7), "rain": (8, 9, 10, 11, 12, 1, 2, 3)}
ANALYSES = {
    "fit": lambda **given: ph.fit(YEARLY, rng=1, **given),
    "nonstationary": lambda **given: ph.nonstationary(YEARLY, **given),
    "regional": lambda **given: ph.regional(TABLE, n_sim=50, rng=1, **given),
    "seasonal": lambda **given: ph.seasonal(snowmelt(), SEASONS, n_sim=50, rng=1, **given),
}


@pytest.mark.doubts("excluded_values")
@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("GEV", "gev"),
        ("LP3", "logpearson3"),
        ("Log-Pearson III", "logpearson3"),
        ("GPD", "gpd3"),
        ("Generalized Pareto", "gpd3"),
        ("PE3", "pearson3"),
        ("LN3", "lognormal3"),
        ("LN2", "lognormal"),
        ("EV1", "gumbel"),
        ("GLO", "glo"),
    ],
)
def test_the_usual_abbreviations(given, name):
    assert ph.fit(FLOODS, distribution=given, uncertainty="none").law == name


def test_a_name_that_is_printed_can_be_typed():
    assert [name for name, law in all_laws().items() if find_law(law.title) is not law] == []


@pytest.mark.slow
@pytest.mark.doubts("discordant_stations", "heterogeneous_region")
@pytest.mark.parametrize("name", ANALYSES)
def test_distribution_is_law(name):
    run = ANALYSES[name]
    assert run(distribution="GLO").to_dict(100) == run(law="glo").to_dict(100)
    with pytest.raises(ph.DataError, match="two names for one argument"):
        run(law="gev", distribution="glo")


def test_distribution_in_a_comparison_and_for_many_stations():
    assert set(ph.compare(FLOODS, distributions=["GEV", "EV1"], test=None).fits) == {
        "gev",
        "gumbel",
    }
    assert list(ph.fit_many(TABLE, distribution="EV1").params) == ["location", "scale"]


@pytest.mark.slow
@pytest.mark.doubts("discordant_stations", "heterogeneous_region")
@pytest.mark.parametrize("name", [*ANALYSES, "bulletin17c"])
def test_the_aep_of_annual_values_is_one_over_the_return_period(name):
    result = ANALYSES.get(name, lambda: ph.bulletin17c(YEARLY))()
    for method in ("return_level", "design_level", "growth_curve", "to_frame"):
        if call := getattr(result, method, None):
            by_aep, by_period = (
                found if method == "to_frame" else found.to_frame()
                for found in (call(aep=[0.02, 0.005]), call([50, 200]))
            )
            pd.testing.assert_frame_equal(by_aep, by_period)
    assert result.to_dict(aep=0.02) == result.to_dict(50)
    with pytest.raises(ph.DataError, match="not both"):
        result.summary(100, aep=0.02)
    with pytest.raises(ph.DataError, match="give return_periods"):
        result.return_level()


@pytest.mark.slow
@pytest.mark.doubts("event_in_two_years", "peaks_contradict_maxima")
def test_the_aep_of_peaks_is_the_chance_that_a_year_has_one_or_more():
    peaks = DAILY.peaks_over_threshold(3)
    fit = ph.fit(peaks, "GPD", fixed={"location": peaks.threshold}, rng=1)
    level = fit.return_level(aep=0.5).estimate
    assert math.exp(-peaks.events_per_year * fit.distribution.sf(level)) == pytest.approx(0.5)
    assert (DAILY.annual_maxima().series > level).mean() == pytest.approx(0.5, abs=0.1)
    half = [1 / math.log(2)]
    assert ph.fit_many([peaks], "GPD", aep=0.5).return_periods == pytest.approx(half)
    assert ph.nonstationary(peaks).return_level(aep=[0.5]).at == pytest.approx(half)
    assert ph.thresholds(DAILY, aep=0.5).to_dict()["return_period"] == pytest.approx(half[0])
    assert "level_1.4427" in ph.compare(peaks, aep=0.5, test=None).to_frame()
    with pytest.raises(ph.DataError, match=r"must be under 0\.95"):
        fit.return_level(aep=0.99)
    with pytest.raises(ph.DataError, match="two kinds of station apart"):
        ph.fit_many([peaks, DAILY.annual_maxima()], aep=0.5)


@pytest.mark.doubts("event_in_two_years")
def test_the_aep_of_a_low_flow_is_the_chance_of_a_lower_one():
    fit = ph.fit(DAILY.annual_minima(window=7), "LN2", rng=1)
    assert fit.distribution.cdf(fit.return_level(aep=0.1).estimate) == pytest.approx(0.1)


@pytest.mark.parametrize("aep", [0, 1, 5, -0.1, math.nan])
def test_an_aep_is_a_probability(aep):
    with pytest.raises(ph.DataError, match=r"between 0 and 1, such as 0\.01 for 1%"):
        ph.fit(FLOODS).return_level(aep=aep)


@pytest.mark.slow
def test_the_flags(cli, write):
    file = write(YEARLY.to_csv())

    def levels(*flags):
        return json.loads(cli("fit", file, "--format", "json", *flags)[1])["return_levels"]

    usual = levels("--law", "logpearson3", "--return-periods", "100,200")
    assert levels("--distribution", "LP3", "--aep", "1%,0.5%") == usual
    assert levels("--distribution", "LP3", "--aep", "0.01,0.005") == usual
    assert "after every number or after none" in cli("fit", file, "--aep", "1%,0.5")[2]
    assert "--return-periods or --aep" in cli("fit", file, "--aep", "1%", "--return-periods", 9)[2]
    assert "level_200" in cli("batch", file, "--aep", "0.5%")[1]


@pytest.mark.parametrize("name", analyses())
def test_every_analysis_has_the_flags(name, cli):
    text = cli(name, "--help")[1]
    assert ("--aep" in text) == analyses()[name].estimates
    assert ("--law" in text) == ("--distribution" in text)
