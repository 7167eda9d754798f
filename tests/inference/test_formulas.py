"""The formulas inside the estimates and samplers, each against a peer or a derivation."""

import datetime

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro import priors
from pyhydro.analyses.regional.ratios import mean_correlation
from pyhydro.base.native import KERNEL
from pyhydro.inference import draws, joint, mcmc
from pyhydro.inference.dependence import autocorrelation_time, midranks
from pyhydro.inference.design import quadrature
from pyhydro.inference.sample import prepare

from support import FLOODS, codes, lenient

pytestmark = lenient
YEARLY = pd.Series(FLOODS, range(1910, 1950))


def test_the_table_of_pearsons_quantiles_for_either_sign_of_skew():
    order = KERNEL.table_order
    table = draws.pearson_table().reshape(2 * KERNEL.table_skews, -1, order, order)
    for skew in (-1.3, 0.4, 2.7):
        for score in (-1.6, 0.3, 2.2):
            cell = table[int(skew // 1) + KERNEL.table_skews, int(score // 1) + KERNEL.table_scores]
            found = np.polynomial.polynomial.polyval2d(
                2 * (skew % 1) - 1, 2 * (score % 1) - 1, cell
            )
            assert found == pytest.approx(stats.pearson3.ppf(stats.norm.cdf(score), skew), abs=1e-7)


@pytest.mark.parametrize(
    ("law", "shape", "peer", "sign"),
    [
        ("pearson3", 9, stats.gamma, 1),
        ("pearson3", 9, stats.gamma, -1),
        ("lognormal3", 0.3, stats.lognorm, 1),
    ],
)
def test_a_fixed_shape_is_the_peers(law, shape, peer, sign):
    x = FLOODS + 50
    location, scale = peer.fit(x, shape, loc=0, scale=10, f0=shape)[1:]
    found = ph.fit(sign * x, law, "ml", "none", fixed={"shape": shape})
    assert found.loglik == pytest.approx(peer.logpdf(x, shape, location, scale).sum(), abs=1e-4)


def test_split_r_hat_and_the_effective_size():
    chain = np.random.default_rng(1).normal(size=40) + np.repeat([0, 0.7], 20)
    scores = stats.norm.ppf((stats.rankdata(chain) - 0.5) / 40)
    halves = scores.reshape(2, 20)
    within = halves.var(axis=1, ddof=1).mean()
    between = 20 * halves.mean(axis=1).var(ddof=1)
    sums = np.correlate(scores, scores, "full")[39:]
    expected = 40 / autocorrelation_time(sums), np.sqrt((19 * within + between) / 20 / within)
    assert mcmc.quality(chain) == pytest.approx(expected)
    assert autocorrelation_time(np.array([4.0, 2, 1, 0.5, -1, 0, 3, 3])) == 1 + 2 * 3.5 / 4
    assert midranks(np.array([3.0, 1, 3, 2])).tolist() == [3.5, 1, 3.5, 2]


def test_the_most_draws_are_counted_after_the_burn_in():
    mcmc.Keeper(ph.MCMC(cycles=40_000, thin=1))
    with pytest.raises(ph.DataError, match=r"keep 2,000,050 draws.* thin to 2 or more"):
        mcmc.Keeper(ph.MCMC(cycles=40_001, thin=1))


def test_each_factor_has_its_own_diagnostics():
    prior = priors.normal(1, 0.1)
    errors = ph.RatingErrors.by_years({(1910, 1919): prior, (1920, 1929): prior})
    assert len(errors.groups) == 20
    fit = ph.fit(YEARLY, "gumbel", rating_errors=errors, rng=1)
    for name, column in zip(("gamma1", "gamma2"), fit.rating_draws.T, strict=True):
        assert fit.diagnostics.effective_size[name] == mcmc.quality(column)[0]


class Recorded:
    """A posterior whose sweeps stay where they are, and remember what they were given."""

    def __init__(self):
        self.calls = []

    def sweeps(self, centre, root, freedom, fresh, steps, exponential, u):
        self.calls.append((centre + root @ u, root, steps))
        return np.tile(centre + root @ u, (steps.shape[1], 1)).T, np.zeros(2)


def test_a_pilot_that_cannot_move_narrows_its_steps():
    posterior = Recorded()
    target = joint.Target(
        posterior.sweeps, lambda points: np.where(points[:, 0] > 1, 0, -np.inf), 1
    )
    shape = joint.explore(target, np.zeros(16), np.eye(16))
    points, roots, steps = zip(*posterior.calls, strict=True)
    # The start was impossible, so it is the first point found near it that is not.
    assert points[0][0] > 1
    assert np.abs(points[0]).max() < 3
    assert all((point == shape.point).all() for point in points)
    assert [root[0, 0] for root in roots[:3]] == [1, 1 / 4, 1 / 16]
    assert steps[0].std() == pytest.approx(2 / 16**0.5, rel=0.05)
    assert (len(steps), steps[0].shape[1]) == (6 * 3, 150 * 3)


def test_the_sampler_starts_where_the_pilots_ended():
    posterior = Recorded()
    shape = joint.Shape(np.array([1.0, 2]), 3 * np.eye(2), np.array([5.0, 7]))
    target = joint.Target(posterior.sweeps, None, 1)
    found, *_ = joint.sample(target, shape, np.asarray, {"a": 0}, None, np.random.default_rng(1))
    assert found[0] == pytest.approx(shape.point)


def test_ties_on_a_bound_are_spread_over_half_the_gap():
    assert quadrature._part_ties(np.array([1.0, 1, 1, 7])).tolist() == [1, 2, 3, 7]


def test_the_slices_of_a_quadrature_are_shifted_evenly():
    nodes, _ = quadrature._rule(2, 1.0, 0.3, 3)
    steps = np.arange(-2, 3)[:, None] + [0, 0.3, -0.4]
    assert nodes == pytest.approx(2.5 * np.sinh(steps / 2))


@pytest.mark.parametrize("law", ["gev", "pearson3"])
def test_draws_give_the_design_level_of_the_quadrature(law):
    """A prior too wide to matter sends the design level through the draws."""
    settings = ph.MCMC(cycles=600, thin=5)
    vague = {"location": priors.uniform(-1e5, 1e5)}
    x = stats.gamma(1.8, 10, 10).ppf((np.arange(25) + 0.5) / 25)
    drawn = ph.fit(x, law, "bayes", priors=vague, mcmc=settings, rng=1).design_level(50)
    assert drawn.estimate == pytest.approx(ph.fit(x, law).design_level(50).estimate, rel=0.015)
    assert "few_draws" not in codes(drawn)
    few = ph.fit(x, law, "bayes", priors=vague, mcmc=ph.MCMC(cycles=5), rng=1)
    assert "few_draws" in codes(few.design_level(50))
    with pytest.raises(ph.DataError, match="needs the draws of method='bayes'"):
        ph.fit(x, law, "ml", priors=vague).design_level(50)


def test_too_few_draws_name_the_confidence():
    (doubt,) = ph.fit(FLOODS, n_sim=30, rng=1).return_level(10, 0.95).warnings
    assert doubt == "30 draws are too few for a 95% confidence interval"


def test_a_bootstrap_of_a_history_with_zeros_keeps_the_years_under_the_threshold():
    record = ph.Record(YEARLY.where(YEARLY > 12, 0))
    history = record.with_history(1850, 60, [70, 95, 65, 80])
    sample = prepare(history, split_zeros=True)
    assert sum(sample.zero_posterior) == pytest.approx(44 + 1)
    profile, boot = (
        ph.fit(history, "lognormal", "ml", how, split_zeros=True, rng=1).param_intervals()
        for how in ("profile", "boot")
    )
    assert (boot.lower[0] + boot.upper[0]) / 2 == pytest.approx(profile.estimate[0], abs=0.03)


def test_the_likelihood_of_an_interval_in_the_lower_half():
    fit = ph.fit(ph.Censored([*FLOODS, 5], [*FLOODS, 15]), "gumbel")
    law = stats.gumbel_r(*fit.params.values())
    assert fit.loglik == pytest.approx(law.logpdf(FLOODS).sum() + np.log(law.cdf(15) - law.cdf(5)))


def test_positions_above_a_bound_mirror_those_below():
    x = np.array([1.0, 2, 4, 8, 9])
    below = ph.plotting_positions(ph.Censored([*x, -np.inf, -np.inf], [*x, 3, 3]))
    above = ph.plotting_positions(ph.Censored([*-x, -3, -3], [*-x, np.inf, np.inf]))
    assert above.probability == pytest.approx(1 - below.probability[::-1])


def test_a_return_period_beyond_a_bound_has_no_upper_limit():
    fit = ph.fit(stats.genextreme(0.5, 100, 20).rvs(100, random_state=1), "gev", "ml")
    far = fit.return_period([-1e4, 1e4])
    assert (far.upper[0], far.lower[1]) == (1, np.inf)


def test_the_mean_correlation_of_stations_with_tied_values():
    x = np.array([0, 0, 0, 0, 1.0, 2, 3, 9])
    y = np.array([1, 1, 1, 5, 1.0, 7, 4, 6])
    scores = stats.norm.ppf(stats.rankdata([x, y], axis=1) / 9)
    years = np.arange(2000, 2008)
    assert mean_correlation([years, years], [x, y]) == pytest.approx(np.corrcoef(scores)[0, 1])


def test_a_gumbel_under_change_has_a_posterior():
    bayes, likelihood = (
        ph.nonstationary(YEARLY, "gumbel", method=m, rng=1) for m in ("bayes", "ml")
    )
    ours, theirs = bayes.return_level(10), likelihood.return_level(10)
    assert ours.estimate == theirs.estimate
    assert (ours.lower, ours.upper) == pytest.approx((theirs.lower, theirs.upper), rel=0.04)


def test_covariates_that_are_nearly_collinear():
    x, noise = np.random.default_rng(1).normal(size=(2, 40))
    with pytest.raises(ph.DataError, match="collinear"):
        ph.nonstationary(FLOODS, "gumbel", {"a": x, "b": x + 1e-5 * noise}, ["a", "b"])


def test_a_study_by_bulletin_17c_counts_its_years():
    gappy = YEARLY.mask(YEARLY.index.isin([1915, 1920]))
    study = ph.bulletin17c(gappy, thresholds=[(1950, datetime.date.today().year + 1, 200)])
    assert "2 years without a value." in study.notes
    assert ph.bulletin17c(YEARLY, until=1939).n == 30
    assert ph.bulletin17c(pd.DataFrame({"lower": FLOODS, "upper": FLOODS})).n == 40
    assert study.to_frame([50]).filter(like="aep").squeeze() == pytest.approx(0.02)


def test_a_region_counts_the_stations_that_it_cannot_list():
    with pytest.raises(ph.DataError, match="and 2 more"):
        ph.regional(np.ones((5, 20)))


def test_the_fewest_draws_are_counted_after_the_burn_in():
    ph.MCMC(cycles=1, burn=0.5, thin=5)
    with pytest.raises(ph.DataError, match="10 draws or more"):
        ph.MCMC(cycles=1, burn=0.6, thin=5)
