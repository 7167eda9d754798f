"""Censoring together with truncation or zeros, and mixtures by moments and of three laws."""

import numpy as np
import pytest
from scipy import optimize, special, stats

import pyhydro as ph

TIGHT = {"method": "Nelder-Mead", "options": {"xatol": 1e-9, "fatol": 1e-12, "maxiter": 5000}}


@pytest.mark.slow
def test_a_rain_gauge_that_overflows():
    rng = np.random.default_rng(0)
    rain = rng.gamma(0.8, 12, 3000) * (rng.random(3000) < 0.4)
    kept, over = rain[(rain >= 2) & (rain < 40)], int((rain >= 40).sum())

    def cost(p):
        law = stats.gamma(p[1], 0, p[0])
        return (len(kept) + over) * law.logsf(2) - law.logpdf(kept).sum() - over * law.logsf(40)

    scale, shape = optimize.minimize(cost, [12, 0.8], **TIGHT).x
    sample = ph.Censored(np.minimum(rain, 40), np.where(rain < 40, rain, np.inf))
    fit = ph.fit(sample, ph.truncated("pearson3", 2), n_sim=20, rng=0)
    f0 = 1 - np.mean(rain >= 2) / stats.gamma.sf(2, shape, 0, scale)
    assert fit.params == pytest.approx({"scale": scale, "shape": shape, "f0": f0}, rel=1e-5)
    assert fit.uncertainty == "boot"
    with pytest.raises(ph.DataError, match="reaches its threshold"):
        ph.fit(ph.Censored.from_history(rain, 10, 50), ph.truncated("pearson3", 2))


@pytest.mark.slow
def test_zeros_with_history_maximise_the_joint_likelihood():
    gauged = np.r_[np.random.default_rng(1).lognormal(3, 0.8, 30), np.zeros(10)]
    exact = np.r_[gauged[:30], 150, 210]

    def cost(p):
        law, wet = stats.lognorm(p[1], 0, np.exp(p[0])), special.expit(p[2])
        quiet = 148 * np.log1p(-wet * law.sf(120))
        return -(law.logpdf(exact).sum() + 32 * np.log(wet) + 10 * np.log1p(-wet) + quiet)

    best = optimize.minimize(cost, [3, 0.8, 1], **TIGHT)
    sample = ph.Censored.from_history(gauged, 150, 120, [150, 210])
    fit = ph.fit(sample, "lognormal", split_zeros=True)
    assert (fit.n, fit.loglik) == (190, pytest.approx(-best.fun))
    assert fit.zero_probability == pytest.approx(special.expit(-best.x[2]), rel=1e-5)
    level = stats.lognorm.isf(0.01 / special.expit(best.x[2]), best.x[1], 0, np.exp(best.x[0]))
    for uncertainty in ("profile", "boot", "normal"):
        found = ph.fit(sample, "lognormal", "ml", uncertainty, split_zeros=True, n_sim=200, rng=0)
        found = found.return_level(100)
        assert found.lower < found.estimate == pytest.approx(level, rel=1e-5)
        assert level < found.upper < 2 * level


@pytest.mark.doubts("too_many_years")
def test_a_mixture_by_moments_has_the_samples_five_moments():
    rng = np.random.default_rng(2)
    x = np.r_[rng.normal(10, 1, 700), rng.normal(15, 2, 300)]
    w, *p = ph.fit(x, ph.mixture("normal", "normal"), "mom", "none").params.values()
    for order in range(1, 6):
        parts = [stats.norm(*own).moment(order) for own in (p[:2], p[2:])]
        assert np.dot([w, 1 - w], parts) == pytest.approx(np.mean(x**order), rel=1e-7)
    assert w == pytest.approx(0.7, abs=0.1)


@pytest.mark.slow
@pytest.mark.doubts("too_many_years")
@pytest.mark.parametrize("method", ["ml", "mom"])
def test_a_mixture_of_three_laws(method):
    rng = np.random.default_rng(3)
    groups = rng.normal(0, 1, 500), rng.normal(12, 1.5, 300), rng.normal(25, 1, 200)
    law = ph.mixture("normal", "normal", "normal")
    fit = ph.fit(np.concatenate(groups), law, method, "none")
    apart = [0.5, 0.3, *(value for group in groups for value in (group.mean(), group.std()))]
    assert list(fit.params.values()) == pytest.approx(apart, abs=1e-3 if method == "ml" else 0.1)
    drawn = fit.distribution.rvs(20_000, rng=0)
    assert np.histogram(drawn, [-9, 6, 19, 40])[0] / 20_000 == pytest.approx([0.5, 0.3, 0.2], 0.05)


def test_chi_square_on_ones_own_classes():
    x, edges = np.random.default_rng(4).normal(50, 10, 80), [40, 45, 50, 55, 62]
    fit = ph.fit(x, "normal", "ml", "none")
    expected = 80 * np.diff(stats.norm.cdf([-np.inf, *edges, np.inf], x.mean(), x.std()))
    peer = stats.chisquare(np.histogram(x, [-np.inf, *edges, np.inf])[0], expected, ddof=2)
    ours = fit.goodness_of_fit("chi2", classes=edges, n_sim=199)
    assert (ours.statistic, ours.pvalue_nominal) == pytest.approx(tuple(peer))
    with pytest.raises(ph.DataError, match="must rise"):
        fit.goodness_of_fit("chi2", classes=[50, 40])
