"""What a fit says of its prior, of its location, and of the arguments that it had no use for."""

import numpy as np
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.base.messages import collected

from support import FLOODS, GAUGES, doubts_with, flood_prior


@pytest.mark.doubts("beyond_record", "prior_dependent")
def test_a_design_level_beyond_the_fitted_bound_shows_what_it_owes_to_the_prior():
    fit = ph.fit(FLOODS, rng=1)
    design = fit.design_level(10_000)
    assert design.estimate > fit.distribution.support()[1]
    (doubt,) = doubts_with(design, "prior_dependent")
    assert "passes the fitted bound" in doubt
    assert doubt in fit.document([100, 10_000]).warnings
    for centre in np.round(flood_prior(FLOODS)[0] + np.array([0.1, -0.1]), 2):
        other = fit.design_level(10_000, prior=ph.priors.normal(centre, 0.15))
        assert f"{other.estimate:.4g} under normal({centre}, 0.15)" in doubt
        assert not doubts_with(other, "prior_dependent")
    assert not doubts_with(fit.design_level([100, 500]), "prior_dependent")
    assert not doubts_with(ph.fit(FLOODS, "gumbel").design_level(10_000), "prior_dependent")


@pytest.mark.doubts("excluded_values", "ranked_values", "rejected_law")
@pytest.mark.parametrize("convention", [None, "exact"])
def test_the_gpd_by_moments_says_that_it_does_not_match_the_skew(convention):
    x = np.round(100 - 20 * np.log(-np.log((np.arange(40) + 0.5) / 40)))
    fit = ph.fit(x, "gpd3", "mom", convention=convention, rng=1)
    assert fit.params["location"] == x.min()
    assert abs(fit.distribution.skewness() - stats.skew(x)) > 0.5
    assert "the smallest value" in fit.summary()
    assert "but not its skew" in fit.to_dict()["location_rule"]
    assert ph.fit(x, "gpd3", "lmom", rng=1).to_dict()["location_rule"] is None


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ({"method": "ml", "n_sim": 50}, "n_sim"),
        ({"method": "bayes", "n_sim": 50}, "n_sim"),
        ({"method": "bayes", "uncertainty": "none", "mcmc": ph.MCMC(cycles=50)}, "mcmc"),
        ({"method": "ml", "fixed": {"location": 27, "scale": 17}}, "method"),
        ({"convention": "exact"}, "convention"),
        ({"split_zeros": True}, "split_zeros"),
    ],
)
def test_an_argument_that_changes_nothing_gets_a_note(arguments, name):
    fit = ph.fit(FLOODS, "gumbel", rng=1, **arguments)
    (note,) = fit.notes
    assert note.endswith(f"so {name} changes nothing.")
    assert fit.to_dict()["notes"] == [note]


def test_an_argument_that_is_heeded_gets_none():
    zeros = np.r_[FLOODS, 0, 0]
    assert ph.fit(zeros, "gev", n_sim=50, convention="exact", split_zeros=True).notes == []


@pytest.mark.doubts("failed_limit", "no_regular_maximum", "tied_values", "unbounded_interval")
@pytest.mark.parametrize("law", ["gpd3", "gev"])
def test_a_limit_that_ties_have_broken_names_them_and_the_advice_gives_one(law):
    x = [75, 100, 75, 125, 150, 75, 100, 175, 75, 150, 75, 125, 100, 75, 150]
    level = ph.fit(x, law, "ml").return_level(2)
    assert not np.isfinite(level.lower)
    (doubt,) = doubts_with(level, "tied_values")
    assert "5 distinct ones, and 6 are tied at 75" in doubt
    with collected():
        advised = ph.fit(x, law, rng=1, **{doubt.option: doubt.value}).return_level(2)
    assert 75 < advised.lower < np.median(x) < advised.upper


def pettitt_pvalue(x):
    signs = np.sign(np.subtract.outer(x, x)).sum(axis=1)
    return 2 * np.exp(-6 * np.abs(signs.cumsum()).max() ** 2 / (len(x) ** 3 + len(x) ** 2))


@pytest.mark.slow
@pytest.mark.doubts("break", "trend", "rejected_law", "prior_conflict")
def test_a_break_that_the_checks_show_has_a_doubt_or_a_note():
    supported = set()
    for x in np.random.default_rng(0).gumbel(100, 30, (150, 60)) + 12 * (np.arange(60) > 30):
        if 0.015 < pettitt_pvalue(x) < 0.05:
            has_support = stats.kendalltau(range(60), x).pvalue < 0.06
            document = ph.fit(x, "gumbel", uncertainty="none").document()
            assert bool(doubts_with(document, "break")) == has_support
            assert any("Pettitt" in note for note in document.notes) != has_support
            supported.add(has_support)
    assert supported == {True, False}


@pytest.mark.skipif(not GAUGES.exists(), reason="the agencies' files are not here")
@pytest.mark.doubts("break")
def test_the_break_of_the_saginaw_is_doubted():
    sample = ph.read(GAUGES / "watstore-04157000.txt").with_history(1873, 50_000)
    (doubt,) = doubts_with(ph.fit(sample).document(), "break")
    assert (doubt.option, doubt.value) == ("since", 1968)
