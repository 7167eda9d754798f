import numpy as np
import pytest
from scipy import stats
from studies import calibration

import pyhydro as ph

from support import FLOODS, RECORDS, law, lenient

pytestmark = lenient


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


def test_each_test_holds_its_level_and_the_nominal_one_does_not():
    *calibrated, nominal = calibration.goodness_rates(*calibration.FITS[1], records=2000)
    assert calibrated == pytest.approx([5] * 4, abs=1.5)
    assert nominal < 0.5


def test_moments_of_a_heavy_tail_hold_the_level():
    *calibrated, nominal = calibration.goodness_rates(*calibration.FITS[-1], 1000, ("ks", "ad"))
    assert calibrated == pytest.approx([5] * 2, abs=1.5)
    assert nominal < 6.5


@pytest.mark.parametrize("test", calibration.GOODNESS)
def test_a_wrong_law_is_rejected(test):
    x = law("lognormal", 0, 1).rvs(100, rng=1)
    assert ph.fit(x, "normal", uncertainty="none").goodness_of_fit(test).pvalue < 0.01
    assert ph.fit(RECORDS["counts"] * 4, "poisson").goodness_of_fit(test).pvalue < 0.01


def test_a_law_that_excludes_a_value_still_gets_a_number():
    fit = ph.fit(RECORDS["nile"], "exponential2", uncertainty="none")
    u = stats.expon.cdf(np.sort(RECORDS["nile"]), *fit.params.values())
    assert u[0] == 0
    logs = np.log(np.where(u == 0, 1e-4, u)) + np.log1p(-u[::-1])
    found = fit.goodness_of_fit("ad")
    assert found.statistic == pytest.approx(-100 - np.arange(1, 200, 2) @ logs / 100)
    assert found.pvalue < 0.05


def test_an_underflow_is_not_taken_for_a_bound():
    x = [*law("gumbel", 100, 1).rvs(99, rng=1), 80]
    fit = ph.fit(x, "gumbel", uncertainty="none")
    u = stats.gumbel_r.cdf(np.sort(x), *fit.params.values())
    assert u[0] == 0
    logs = np.log(np.maximum(u, 1e-300)) + np.log1p(-u[::-1])
    expected = -100 - np.arange(1, 200, 2) @ logs / 100
    assert fit.goodness_of_fit("ad").statistic == pytest.approx(expected)


def test_a_truncated_law_is_tested_above_its_threshold():
    x = np.random.default_rng(1).gamma(0.8, 12, 900) * np.tile([0, 0, 1], 300)
    fit = ph.fit(np.where(x < 2, 0, x), ph.truncated("pearson3", 2), uncertainty="none")
    assert fit.goodness_of_fit("ks", n_sim=99).pvalue > 0.05


def test_comparison_ranks_by_aic():
    result = ph.compare(FLOODS, n_sim=99)
    table = result.to_frame()
    assert table.aic.dropna().is_monotonic_increasing
    loglik = stats.gumbel_r.logpdf(FLOODS, *stats.gumbel_r.fit(FLOODS)).sum()
    row = table.loc["gumbel"]
    assert (row.aic, row.bic) == pytest.approx((4 - 2 * loglik, 2 * np.log(40) - 2 * loglik))
    assert row.level_100 == pytest.approx(result.fits["gumbel"].return_level(100).estimate)
    assert 0 < row.pvalue <= 1


def test_comparison_lists_failures_with_their_reason():
    result = ph.compare(20 - FLOODS, n_sim=19)
    assert "positive values" in result.failures["lognormal"]
    assert "no regular maximum" in result.to_frame().failure["lognormal3"]
    assert "log-normal failed" in result.summary()


def test_comparison_suits_the_sample():
    assert "gev_min" in ph.compare(FLOODS, extreme="low", n_sim=19).fits
    censored = ph.compare(ph.Censored.from_history(FLOODS, 50, 90, [95]), ["gev", "gumbel"])
    assert censored.to_frame().pvalue.isna().all()
    with pytest.raises(ph.DataError, match="mass"):
        ph.compare(RECORDS["counts"], ["poisson", "normal"])
    with pytest.raises(ph.DataError, match="constant"):
        ph.compare([3] * 30)
