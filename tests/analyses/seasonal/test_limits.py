"""The limits of a sum of hazards, against cases that have exact answers."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import pyhydro as ph
from pyhydro.analyses.seasonal.limits import _extreme_total, total_hazard_limits
from pyhydro.base.codes import Code

from support import flood_prior

SCORES = special.ndtri((np.arange(20_000) + 0.5) / 20_000)
SIDES = stats.norm.ppf([0.05, 0.95])


def limits(*seasons):
    return total_hazard_limits(np.array([seasons, seasons]), SIDES)


def test_a_sum_of_normal_hazards_has_its_normal_limits():
    found = limits(20 + 3 * SCORES, 30 + 4 * SCORES, 1 + 0 * SCORES)
    assert found == pytest.approx(51 + 5 * SIDES, abs=0.1)


def test_a_season_that_rules_gives_its_own_limits():
    assert limits(np.exp(SCORES), 0 * SCORES) == pytest.approx(np.exp(SIDES), rel=3e-3)


def test_a_squared_distance_has_the_limits_of_the_noncentral_chi_square():
    """For four normal means that are seen at 3, the percentiles of the draws are 6 too high."""
    ends = np.array([stats.ncx2.cdf(36, 4, end) for end in limits(*[(3 + SCORES) ** 2] * 4)])
    assert ends == pytest.approx([0.95, 0.05], abs=0.01)


def test_hazards_that_are_mostly_zero_have_a_lower_limit_of_zero():
    bounded = np.maximum(SCORES - 0.5, 0)
    lower, upper = limits(bounded, bounded)
    assert lower == 0 < upper


def test_the_least_sum_of_bounded_hazards_is_that_of_a_search_of_the_whole_sphere():
    def hazards(*scores):
        """Return those of three GEVs with a shape of 0.25, whose bounds are uncertain."""
        bounds = 0.8, 1.2, 3
        return [np.maximum(1 + z / bound, 0) ** 4 for z, bound in zip(scores, bounds, strict=True)]

    a, b = np.meshgrid(*[np.linspace(0, np.pi / 2, 300)] * 2)
    sphere = -2 * np.array([np.cos(a), np.sin(a) * np.cos(b), np.sin(a) * np.sin(b)])
    least = np.sum(hazards(*sphere), axis=0).min()
    ordered = np.array([hazards(SCORES, SCORES, SCORES)])
    # The sum at the origin is 3, so this is a third of a percent of the way from there.
    assert _extreme_total(ordered, np.array([-2.0])) == pytest.approx(least, abs=0.01)


@pytest.mark.slow
@pytest.mark.doubts("beyond_record")
def test_the_limits_of_like_seasons_rise_with_the_return_period():
    maxima = np.random.default_rng(27).gumbel(100, 30, (30, 4))
    year = ph.seasonal(pd.DataFrame(maxima, range(1950, 1980), list("abcd")), n_sim=6144, rng=1)
    levels = year.return_level(np.geomspace(1e5, 1e7, 7))
    assert (np.diff([levels.lower, levels.upper]) > 0).all()


MAXIMA = pd.DataFrame(
    np.random.default_rng(1).lognormal([4.6, 4], [0.2, 0.7], (40, 2)),
    range(1980, 2020),
    ["melt", "rain"],
)


@pytest.mark.slow
def test_each_season_has_the_prior_of_its_own_lcv_unless_one_is_given():
    both = ph.seasonal(MAXIMA, uncertainty="none")
    stated = both.to_dict(100)["design_prior"]
    for name, maxima in MAXIMA.items():
        assert (
            f"{ph.priors.normal(*flood_prior(maxima))!r} for the shape of gev in {name}" in stated
        )
    prior = ph.priors.normal(-0.1, 0.1)
    data = both.to_dict(100, design_prior=prior)
    assert data["design_prior"] == "normal(-0.1, 0.1) for the shape of gev"
    assert data["return_levels"][0]["design_level"] == both.design_level(100, prior=prior).estimate


@pytest.mark.slow
@pytest.mark.doubts("many_zeros", "high_variability")
def test_the_design_level_splits_off_the_zeros_of_a_season():
    table = MAXIMA.where(np.arange(40)[:, None] % [2, 3] == 0, 0)
    through, apart = (
        ph.seasonal(table, uncertainty="none", split_zeros=split).design_level([1.2, 50])
        for split in (False, True)
    )
    assert through.estimate[0] == 0
    pd.testing.assert_frame_equal(through.to_frame(), apart.to_frame(), rtol=1e-3)


@pytest.mark.slow
def test_a_summary_says_when_the_limits_depend_on_the_seed():
    def notes(**options):
        return " ".join(ph.seasonal(MAXIMA, rng=1, **options).document([100, 10]).notes)

    uppers = [
        ph.seasonal(MAXIMA, n_sim=200, rng=seed).return_level(100).upper for seed in range(25)
    ]
    stated = re.search(r"upper limit of the 100-year level .* about ([\d.]+)", notes(n_sim=200))
    assert 0.4 < float(stated[1]) / np.std(uppers) < 2.5
    assert "use n_sim=" in notes(n_sim=200)
    assert "seed" not in notes(law="gumbel")


@pytest.mark.slow
@pytest.mark.doubts("beyond_record")
def test_a_small_season_with_a_heavy_tail_does_not_lower_the_limits():
    rng = np.random.default_rng(3)
    table = MAXIMA.assign(rain=rng.lognormal(1, 1.3, 40))
    both = ph.seasonal(table, rng=1)
    periods = np.geomspace(2, 1e5, 25)
    year = both.return_level(periods)
    for fit in both.fits.values():
        alone = fit.return_level(periods)
        assert (year.lower > 0.995 * alone.lower).all()
        assert (year.upper > 0.995 * alone.upper).all()
    assert (np.diff(year.upper) > 0).all()


@pytest.mark.doubts(*Code)
def test_a_season_with_hardly_a_flood_is_named_when_it_leaves_no_design_level():
    both = ph.seasonal(MAXIMA.assign(rain=np.r_[np.zeros(38), 3, 4]), uncertainty="none")
    with pytest.raises(ph.DataError, match=r"in the season rain, .* join its months"):
        both.design_level(100)


@pytest.mark.simulation
@pytest.mark.doubts(*Code)
@pytest.mark.parametrize("method", ["lmom", "bayes"])
def test_the_default_limits_of_flat_brook_move_by_under_one_percent(method):
    daily = ph.example("flatbrook")
    levels = [ph.seasonal(daily, method=method, rng=seed).return_level(100) for seed in range(60)]
    limits = np.array([[level.lower, level.upper] for level in levels])
    assert (limits.std(axis=0, ddof=1) < 0.01 * limits.mean(axis=0)).all()
