import numpy as np
import pytest
from scipy import stats
from studies import rejections

import pyhydro as ph
from pyhydro.checks import rounding
from pyhydro.checks.goodness import statistic_of
from pyhydro.inference.fitting import infer
from pyhydro.inference.model import make_model
from pyhydro.inference.sample import prepare

from support import FLOODS, RECORDS, law


@pytest.mark.slow
def test_statistics_against_scipy():
    x = law("gumbel", 100, 30).rvs(60, rng=1)
    fit = ph.fit(x, "gumbel", "ml", "none")
    cdf = fit.distribution.cdf
    ks, chi2 = fit.goodness_of_fit("ks"), fit.goodness_of_fit("chi2", classes=6)
    assert (ks.statistic, ks.pvalue_nominal) == pytest.approx(
        stats.kstest(x, cdf, method="exact")[:2]
    )
    assert fit.goodness_of_fit("cvm").statistic == pytest.approx(
        stats.cramervonmises(x, cdf).statistic
    )
    counts = np.histogram(cdf(x), np.linspace(0, 1, 7))[0]
    assert (chi2.statistic, chi2.pvalue_nominal) == pytest.approx(stats.chisquare(counts, ddof=2))
    peer = stats.goodness_of_fit(stats.gumbel_r, x, statistic="ad", n_mc_samples=1999, rng=1)
    ours = fit.goodness_of_fit("ad", n_sim=9999)
    assert ours.statistic == pytest.approx(peer.statistic)
    assert ours.pvalue == pytest.approx(peer.pvalue, abs=0.04)


@pytest.mark.simulation
@pytest.mark.doubts("excluded_values")
def test_each_test_holds_its_level_and_the_nominal_one_does_not():
    *calibrated, nominal = rejections.goodness_rates(*rejections.FITS[1], records=2000)
    assert calibrated == pytest.approx([5] * 4, abs=1.5)
    assert nominal < 0.5


@pytest.mark.simulation
@pytest.mark.doubts("wild_value")
def test_moments_of_a_heavy_tail_hold_the_level():
    *calibrated, nominal = rejections.goodness_rates(*rejections.FITS[-1], 1000, ("ks", "ad"))
    assert calibrated == pytest.approx([5] * 2, abs=1.5)
    assert nominal < 6.5


@pytest.mark.doubts("rejected_law")
@pytest.mark.parametrize("test", rejections.GOODNESS)
def test_a_wrong_law_is_rejected(test):
    x = law("lognormal", 0, 1).rvs(100, rng=1)
    assert ph.fit(x, "normal", uncertainty="none").goodness_of_fit(test).pvalue < 0.01
    assert ph.fit(RECORDS["counts"] * 4, "poisson").goodness_of_fit(test).pvalue < 0.01


@pytest.mark.doubts("excluded_values")
def test_a_law_that_excludes_a_value_still_gets_a_number():
    fit = ph.fit(RECORDS["nile"], "exponential2", uncertainty="none")
    u = stats.expon.cdf(np.sort(RECORDS["nile"]), *fit.params.values())
    assert u[0] == 0
    logs = np.log(np.where(u == 0, 1e-4, u)) + np.log1p(-u[::-1])
    found = fit.goodness_of_fit("ad")
    assert found.statistic == pytest.approx(-100 - np.arange(1, 200, 2) @ logs / 100)
    assert found.pvalue < 0.05


@pytest.mark.doubts("wild_value")
def test_an_underflow_is_not_taken_for_a_bound():
    x = [*law("gumbel", 100, 1).rvs(99, rng=1), 80]
    fit = ph.fit(x, "gumbel", uncertainty="none")
    u = stats.gumbel_r.cdf(np.sort(x), *fit.params.values())
    assert u[0] == 0
    logs = np.log(np.maximum(u, 1e-300)) + np.log1p(-u[::-1])
    expected = -100 - np.arange(1, 200, 2) @ logs / 100
    assert fit.goodness_of_fit("ad").statistic == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.doubts("too_many_years")
def test_a_truncated_law_is_tested_above_its_threshold():
    x = np.random.default_rng(1).gamma(0.8, 12, 900) * np.tile([0, 0, 1], 300)
    fit = ph.fit(np.where(x < 2, 0, x), ph.truncated("pearson3", 2), uncertainty="none")
    assert fit.goodness_of_fit("ks", n_sim=99).pvalue > 0.05


def fitted(x, law, **more):
    return infer(make_model(law, None, **more), prepare(x), "none", 0, 0)


def test_the_distance_of_counts_from_their_distribution():
    for x in (RECORDS["counts"], 9 - RECORDS["counts"] % 3):
        steps = np.arange(-1, x.max() + 1)
        gaps = stats.ecdf(x).cdf.evaluate(steps) - stats.poisson.cdf(steps, x.mean())
        assert statistic_of(fitted(x, "poisson"), "ks") == pytest.approx(np.abs(gaps).max())


def test_a_truncated_distribution_is_tested_above_its_threshold():
    result = fitted(FLOODS, ph.truncated("pearson3", 15))
    base = ph.Distribution(result.model.law, result.params)
    above = 1 - base.sf(FLOODS[FLOODS >= 15]) / (FLOODS >= 15).mean()
    assert statistic_of(result, "ks") == pytest.approx(stats.kstest(above, "uniform").statistic)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_nominal_p_value_of_a_long_sample(sign):
    x = sign * stats.gumbel_r.rvs(size=120, random_state=3)
    fit = ph.fit(x, "normal", uncertainty="none")
    peer = stats.kstest(x, stats.norm(*fit.params.values()).cdf, method="asymp")
    found = fit.goodness_of_fit("ks", n_sim=19)
    assert (found.statistic, found.pvalue_nominal) == pytest.approx(tuple(peer))


def test_a_grid_finer_than_the_closest_values_is_found():
    written = rounding.rounding_of(np.array([100.25, 100.25, 100.75, 101.5]), -np.inf, np.inf)
    assert written(np.array([100.45, 103.3])) == pytest.approx([100.5, 103.25])
