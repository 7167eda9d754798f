"""The formulas inside the checks, each written out plainly. A rate of rejection cannot pin them."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

import pyhydro as ph
from pyhydro.analyses.thresholds import model as stability
from pyhydro.checks import pooled, rounding, slopes
from pyhydro.checks.goodness import statistic_of
from pyhydro.checks.pooled import Pooled
from pyhydro.inference.fitting import infer
from pyhydro.inference.model import make_model
from pyhydro.inference.sample import prepare

from support import FLOODS, RECORDS, lenient

pytestmark = lenient
RNG = np.random.default_rng(7)


def lagged(x, lag):
    x = x - x.mean()
    return x[lag:] @ x[: len(x) - lag]


@pytest.mark.parametrize(("memory", "first_order"), [([1, 0.6, 0.2], True), ([1, 0, 1], False)])
def test_hamed_and_raos_factor(memory, first_order):
    n = 89
    years = np.arange(1980, 1980 + n)
    x = lfilter(memory, [1], np.random.default_rng(6).normal(size=n)) + 0.2 * np.arange(n)
    ranks = stats.rankdata(x - stats.theilslopes(x, years).slope * years)
    rho = {lag: lagged(ranks, lag) / lagged(ranks, 0) for lag in range(1, n)}
    unbiased = max((n * rho[1] + 2) / (n - 4), 0)
    sums = [
        sum((n - i) * (n - i - 1) * (n - i - 2) * r for i, r in chosen.items())
        for chosen in (
            {i: r for i, r in rho.items() if abs(r) > stats.norm.ppf(0.975) / np.sqrt(n)},
            {i: unbiased**i for i in rho},
        )
    ]
    assert (sums[1] > sums[0]) == first_order
    factor = 1 + 2 * max(sums) / (n * (n - 1) * (n - 2))
    found = ph.mann_kendall(pd.Series(x, years), autocorrelation=True)
    assert found.variance == pytest.approx(factor * n * (n - 1) * (2 * n + 5) / 18)


@pytest.mark.parametrize("step", [1e-3, 1e3])
def test_bisection_finds_every_listed_slope(step, monkeypatch):
    x = np.round(np.random.default_rng(1).normal(size=12)) * 1e-4
    times = step * np.arange(12.0)
    first, second = np.triu_indices(12, 1)
    listed = np.sort((x[second] - x[first]) / (times[second] - times[first]))
    monkeypatch.setattr(slopes, "_PAIRWISE", 0)
    found = [slopes.Slopes(x, times)._ranked(rank) for rank in range(len(listed))]
    assert found == pytest.approx(listed, rel=1e-10, abs=0)


def test_sens_limits_where_times_are_tied_or_values_few():
    tied = [(np.repeat(np.arange(3.0), 4), level) for level in np.linspace(0.5, 0.95, 10)]
    for times, level in (*tied, (np.arange(4.0), 0.999)):
        n = len(times)
        x = times + np.random.default_rng(2).normal(size=n)
        found = slopes.Slopes(x, times).limits(n * (n - 1) * (2 * n + 5) / 18, level)
        assert found == pytest.approx(stats.theilslopes(x, times, level)[2:])


def test_the_correction_for_centring_each_sample():
    n = 48
    samples = list(lfilter([1], [1, -0.6], np.random.default_rng(1).normal(size=(6, n))))
    ranks = stats.rankdata(samples).reshape(6, n)
    sums = np.array([sum(lagged(row, lag) for row in ranks) for lag in range(n // 4)])
    time = 1
    for _ in range(2):
        # The mean of a sample has time/n of the variance, which every product then lacks.
        lost = sums[0] / (1 - time / n) - sums[0]
        whole = sums + lost * (n - np.arange(n // 4)) / n
        pairs = whole[::2] + whole[1::2]
        time = 2 * pairs[np.cumprod(pairs > 0) > 0].sum() / whole[0] - 1
    assert pooled.independent_share(samples, False) == pytest.approx(1 / time)


def test_the_scaled_statistics_of_samples_of_unequal_size():
    samples = [RNG.normal(size=n) for n in (30, 60, 45)]
    found = ph.homogeneity(samples, effective_size=9, classes=[-9, -0.5, 0.5, 9], n_sim=19)
    share = 9 / 45
    assert found.effective_size == pytest.approx(9)

    def scaled(a, b):
        return stats.ks_2samp(a, b).statistic * np.sqrt(share * len(a) * len(b) / (len(a) + len(b)))

    first, second, third = samples
    successive = [scaled(first, second), scaled(second, third)]
    assert found.pairs["scaled"].tolist() == pytest.approx(successive)
    assert found.der_megreditchian.scaled == pytest.approx(max(successive))
    assert found.fisz_chang.scaled == pytest.approx(
        max(successive[0], scaled(np.r_[first, second], third))
    )
    assert found.gikhman_kiefer.scaled == pytest.approx(share * found.gikhman_kiefer.statistic)
    table = stats.chi2_contingency(found.classes.to_numpy())
    assert found.chi_square.pvalue == pytest.approx(
        stats.chi2.sf(share * table.statistic, table.dof)
    )


def test_a_permutation_counts_the_observed_order_once():
    apart = ph.homogeneity([np.arange(12.0), np.arange(15.0) + 20], n_sim=19, rng=1)
    assert apart.gikhman_kiefer.pvalue == apart.der_megreditchian.pvalue == 1 / 20
    assert ph.homogeneity([[1.0, 2, 3], [1.0, 2, 3]], n_sim=19).gikhman_kiefer.pvalue == 1
    stepped = np.r_[np.zeros(20), np.ones(20)] + RNG.normal(0, 0.01, 40)
    assert ph.snht(stepped, n_sim=19).pvalue == 1 / 20


def test_ties_in_a_shuffled_break_count_half():
    """One great flood stands at an end in a fifth of the shuffles, and none goes further."""
    assert ph.snht(np.r_[9.0, np.zeros(9)]).pvalue == pytest.approx(0.1, abs=0.01)


def test_the_classes_and_ties_of_a_pool():
    values = np.arange(120.0)
    pool = Pooled([values[::3], np.delete(values, np.s_[::3])], 12, False)
    assert pool.class_ends.tolist() == list(range(10, 121, 10))
    assert pool.ends.tolist() == list(range(1, 121))
    assert pool.expected(pool.class_ends) == pytest.approx(10 / 3)
    assert pool.merged_ends().tolist() == list(range(20, 121, 20))
    assert Pooled([values[:3], values[3:]], 12, False).merged_ends().tolist() == [60, 120]
    for run, heavy in ((12, False), (13, True)):
        # A run of 13 makes 156 of the 14,280 ordered pairs.
        tied = np.maximum(values, run - 1)
        assert Pooled([tied[:60], tied[60:]], 12, False).heavily_tied() is heavy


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


def test_the_rule_for_a_threshold():
    def suggested(pvalues, levels):
        blank = stability.TriedThreshold._make([0] * len(stability.TriedThreshold._fields))
        rows = [
            blank._replace(n=i, pvalue=p, level=level, level_lower=level - 1, level_upper=level + 1)
            for i, (p, level) in enumerate(zip(pvalues, levels, strict=True))
        ]
        return stability.suggest(rows).n

    assert suggested([1, 1, 1, 1, 0, 1], [5] * 6) == 0
    assert suggested([1, 1, 1, 0, 1, 1], [5] * 6) == 4
    assert suggested([1] * 6, [5, 9, 5, 5, 5, 5]) == 2


def test_the_remedy_for_a_break_starts_in_the_next_year():
    doubts = ph.fit(ph.example("nile"), uncertainty="none").document().warnings
    assert [doubt.value for doubt in doubts if doubt.code == "break"] == [1899]


def test_a_nested_model_needs_two_values_for_each_parameter_and_two_more():
    floods = pd.Series(FLOODS[:12], range(2000, 2012))
    for size, remark in ((12, None), (11, "no fit")):
        table = ph.nonstationary(floods[:size], "glo").compare().set_index(["location", "scale"])
        assert (table.remark["year", "year"] == "no fit") is bool(remark)
    with pytest.raises(ph.DataError, match="9 values are too few for 4 parameters, which need 10"):
        ph.nonstationary(floods[:9], "glo")


@pytest.mark.parametrize(("gap", "noted"), [(0.45, False), (0.55, True)])
def test_skews_that_differ_by_a_half_are_noted(gap, noted):
    station = stats.skew(np.log(FLOODS), bias=False)
    study = ph.bulletin17c(FLOODS, station + gap, 0.3, low_outlier_threshold=0)
    assert any("differ by more than 0.5" in note for note in study.notes) is noted


def test_a_flood_is_wild_in_bulletin_17c_only_if_its_logarithm_is():
    """Both largest floods are twenty times the next; only the first is 3.5 deviations out."""
    for deviation, wild in ((0.2, True), (1.2, False)):
        logs = 3 + deviation * stats.norm.ppf((np.arange(40) + 0.5) / 40)
        study = ph.bulletin17c(10 ** np.r_[logs, logs[-1] + 1.3], low_outlier_threshold=0)
        assert any(doubt.code == "wild_value" for doubt in study.warnings) is wild
