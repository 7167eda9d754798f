"""What a fit says of its prior, of its location, and of the arguments that it had no use for."""

import numpy as np
import pytest
from scipy import stats

import pyhydro as ph

from support import FLOODS, doubts_with


@pytest.mark.doubts("beyond_record", "prior_dependent")
def test_a_design_level_beyond_the_fitted_bound_shows_what_it_owes_to_the_prior():
    fit = ph.fit(FLOODS, rng=1)
    design = fit.design_level(10_000)
    assert design.estimate > fit.distribution.support()[1]
    (doubt,) = doubts_with(design, "prior_dependent")
    assert "passes the fitted bound" in doubt
    assert doubt in fit.document([100, 10_000]).warnings
    for centre in (0.05, -0.15):
        other = fit.design_level(10_000, prior=ph.priors.normal(centre, 0.2))
        assert f"{other.estimate:.4g} under normal({centre}, 0.2)" in doubt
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
