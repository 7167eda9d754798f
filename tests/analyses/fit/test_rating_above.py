"""Errors of rating above a flow, and groups that say nothing or are chosen by size."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro import priors
from pyhydro.framework.calls import literal

from support import DAYS, codes, river

FLOODS = pd.Series(stats.genextreme(-0.1, 60, 22).rvs(60, random_state=1), range(1960, 2020))
WIDE = priors.uniform(0.5, 1.5)


def true(recorded, factor, pivot=80):
    return np.where(recorded > pivot, pivot + factor * (recorded - pivot), recorded)


@pytest.mark.parametrize("law", ["gev", "gumbel_min", "lognormal", "pearson3"])
def test_a_known_factor_is_a_correction(law):
    errors = ph.RatingErrors.above(80, priors.normal(1.4, 1e-6))
    found = ph.fit(FLOODS, law, rating_errors=errors, uncertainty="none")
    plain = ph.fit(true(FLOODS, 1.4), law, "ml", "none")
    assert found.params == pytest.approx(plain.params, rel=2e-3)
    assert found.loglik == pytest.approx(plain.loglik + (FLOODS > 80).sum() * np.log(1.4), abs=1e-3)


def test_a_threshold_of_history_is_corrected_too():
    errors = ph.RatingErrors.above(80, priors.normal(0.6, 1e-6))
    found = ph.fit(ph.Record(FLOODS).with_history(1900, 180, [230]), "gev", rating_errors=errors)
    right = ph.Record(pd.Series(true(FLOODS, 0.6), FLOODS.index)).with_history(1900, 140, [170])
    assert found.params == pytest.approx(ph.fit(right, "gev").params, rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("law", ["gumbel", "lognormal"])
def test_the_posterior_of_the_factor_against_a_grid(law):
    x = FLOODS.to_numpy()[:25]
    fit = ph.fit(x, law, rating_errors=ph.RatingErrors.above(70, WIDE), rng=1)
    location, scale = fit.params.values()
    locations = location + scale * np.linspace(-1.5, 1.5, 60)[:, None, None]
    scales = scale * np.linspace(0.3, 2.6, 60)[:, None]
    density = stats.gumbel_r(locations, scales)
    if law == "lognormal":
        density = stats.lognorm(scales, scale=np.exp(locations))
    factors = np.linspace(0.505, 1.495, 100)
    mass = np.array([density.pdf(true(x, f, 70)).prod(axis=-1).sum() for f in factors])
    mass *= factors ** (x > 70).sum()
    shares = np.interp(
        np.quantile(fit.rating_draws, [0.1, 0.5, 0.9]), factors + 0.005, mass.cumsum()
    )
    assert shares / mass.sum() == pytest.approx([0.1, 0.5, 0.9], abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 2, 6])
def test_the_factor_is_the_median_of_its_posterior_and_not_an_edge_of_its_prior(seed):
    """The true factor is 1, and on these records the posterior's mode is 0.7 or 1.3."""
    x = stats.genextreme(-0.1, 300, 100).rvs(80, random_state=seed)
    errors = ph.RatingErrors.above(400, priors.uniform(0.7, 1.3))
    fit = ph.fit(x, "gev", rating_errors=errors, rng=1)
    locations = np.linspace(250, 370, 25)[:, None, None, None]
    scales = np.linspace(60, 160, 25)[:, None, None]
    density = stats.genextreme(np.linspace(-0.7, 0.3, 21)[:, None], locations, scales)
    factors = np.linspace(0.715, 1.285, 20)
    likelihoods = (np.exp(density.logpdf(true(x, f, 400)).sum(axis=-1) + 480) for f in factors)
    mass = np.array([each.sum() for each in likelihoods]) * factors ** (x > 400).sum()
    median = np.interp(0.5, mass.cumsum() / mass.sum(), factors + 0.015)
    (factor,) = fit.rating_factors().estimate
    assert factor == pytest.approx(median, abs=0.02)
    corrected = ph.fit(true(x, factor, 400), "gev", "ml").return_level(100).estimate
    assert fit.return_level(100).estimate == pytest.approx(corrected, rel=1e-3)


def test_groups_that_are_split_by_size_are_refused():
    large = FLOODS.quantile(0.7) < FLOODS
    nearly = large.copy()
    nearly[FLOODS[large].idxmin()], nearly[FLOODS[~large].idxmax()] = False, True
    years = {(year, year): WIDE for year in FLOODS.nlargest(3).index}
    for data, errors in (
        *((FLOODS, ph.RatingErrors(1 * groups, {1: WIDE})) for groups in (large, ~large, nearly)),
        (FLOODS, ph.RatingErrors.by_years(years)),
        (np.sort(FLOODS), ph.RatingErrors(np.sort(1 * large), {1: WIDE})),
    ):
        with pytest.raises(ph.DataError, match=r"by their size.*RatingErrors.above"):
            ph.fit(data, "gev", rating_errors=errors)


def test_a_run_of_years_may_stand_apart():
    early = FLOODS.index < 1980
    recorded = FLOODS.where(~early, FLOODS / 4.5)
    errors = ph.RatingErrors(1 * early, {1: priors.lognormal(np.log(4), 0.5)})
    found = ph.fit(recorded, "gev", rating_errors=errors, rng=1).rating_factors()
    assert found.lower < 4.5 < found.upper


@pytest.mark.doubts("no_exact_rating", "poor_mixing")
@pytest.mark.parametrize("law", ["gev", "pearson3", "lognormal", "exponential1"])
def test_a_factor_on_every_year_keeps_its_prior(law):
    fit = ph.fit(FLOODS, law, rating_errors=ph.RatingErrors(np.ones(60), {1: WIDE}), rng=1)
    assert "no_exact_rating" in codes(fit)
    assert np.quantile(fit.rating_draws, [0.1, 0.5, 0.9]) == pytest.approx([0.6, 1, 1.4], abs=0.05)
    assert fit.rating_factors().estimate == pytest.approx([1], abs=0.01)


@pytest.mark.doubts("no_exact_rating")
def test_nor_does_the_design_level_move_that_factor():
    """The true flood is the recorded one's predictive flood times an independent factor."""
    fit = ph.fit(FLOODS, "gumbel", rating_errors=ph.RatingErrors(np.ones(60), {1: WIDE}), rng=1)
    recorded = ph.fit(FLOODS, "gumbel", "ml").distribution
    chance = recorded.sf(fit.design_level(2).estimate / np.linspace(0.5, 1.5, 200)).mean()
    assert chance == pytest.approx(0.5, abs=0.025)


def test_peaks_take_errors_above_their_threshold():
    peaks = ph.Record(pd.Series(river(), DAYS)).peaks_over_threshold(threshold=60)

    def fit(flow):
        errors = ph.RatingErrors.above(flow, priors.normal(1.2, 1e-6))
        return ph.fit(peaks, "exponential2", fixed={"location": 60}, rating_errors=errors)

    assert fit(90).params["scale"] == pytest.approx(true(peaks.series, 1.2, 90).mean() - 60, 1e-3)
    with pytest.raises(ph.DataError, match="move the threshold"):
        fit(59)


@pytest.mark.slow
def test_the_command_and_its_one_acceptance_rate(cli, write):
    file = write(FLOODS.rename_axis("year").rename("flow").to_csv())
    errors = ph.RatingErrors.above(80, WIDE)
    expected = ph.fit(FLOODS, "gev", rating_errors=errors, rng=1)
    for text in ("above 80=uniform(0.5,1.5)", ">80=uniform(0.5,1.5)"):
        found = json.loads(cli("fit", file, "--rating-error", text, "--format", "json")[1])
        assert found["rating_errors"]["factors"][0]["label"] == "flows above 80"
        assert found["params"] == pytest.approx(expected.params)
    assert repr(eval(literal(errors))) == repr(errors)
    assert "Acceptance" not in expected.summary()
    assert f"{expected.diagnostics.acceptance['shape']:.0%} of the moves" in expected.summary()
    both = ("--rating-error", text, "--rating-error", "1960-1970=uniform(0.5,1.5)")
    assert cli("fit", file, *both)[0] == 2


@pytest.mark.doubts("no_exact_rating")
def test_years_under_a_threshold_count_in_their_groups_share():
    history = ph.Record(FLOODS).with_history(1900, 180, [230])
    errors = ph.RatingErrors.by_years({(1900, 1959): WIDE, (1960, 2019): priors.normal(1, 1e-4)})
    pinned = ph.fit(history, "gumbel", rating_errors=errors, rng=1)
    assert pinned._result.rating.shares == pytest.approx([0.5, 0.5])


def test_spans_that_share_a_year_are_refused():
    with pytest.raises(ph.DataError, match="overlaps"):
        ph.RatingErrors.by_years({(1970, 1980): WIDE, (1960, 1970): WIDE})
