import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter
from studies import rejections

import pyhydro as ph
from pyhydro.checks import pooled
from pyhydro.checks.pooled import Pooled

from support import daily

RNG = np.random.default_rng(1)
SAMPLES = [RNG.normal(mean, 1, 60) for mean in (0, 0, -0.8, -0.8)]


def ecdfs(samples):
    pooled = np.concatenate(samples)
    return np.array([(sample[:, None] <= pooled).mean(axis=0) for sample in samples])


@pytest.mark.parametrize(
    ("alternative", "direct"),
    [("two-sided", np.abs), ("decrease", np.positive), ("increase", np.negative)],
)
@pytest.mark.parametrize("decimals", [0, 9])
def test_statistics_against_their_definitions(alternative, direct, decimals):
    samples = [
        sample[:n].round(decimals) for sample, n in zip(SAMPLES, (60, 35, 50, 41), strict=True)
    ]
    f, n = ecdfs(samples), np.array([len(sample) for sample in samples])[:, None]
    before = (n * f).cumsum(axis=0) / n.cumsum(axis=0)
    result = ph.homogeneity(samples, alternative)
    assert result.pairs.gap.tolist() == pytest.approx(direct(np.diff(f, axis=0)).max(axis=1))
    assert result.der_megreditchian.statistic == result.pairs.gap.max()
    assert result.fisz_chang.statistic == pytest.approx(direct(f[1:] - before[:-1]).max())
    assert result.gikhman_kiefer.statistic == pytest.approx(
        (n * (f - before[-1]) ** 2).sum(axis=0).max()
    )
    table = result.classes.loc[:, result.classes.sum() > 0]
    assert result.chi_square_unmerged.statistic == pytest.approx(
        stats.chi2_contingency(table).statistic
    )
    assert result.der_megreditchian.method == "permutation"
    assert result.fisz_chang.method == ("exact" if decimals else "permutation")


@pytest.mark.parametrize(("ours", "theirs"), [("two-sided", "two-sided"), ("decrease", "less")])
def test_two_samples_are_smirnovs_test(ours, theirs):
    found, peer = (
        ph.homogeneity(SAMPLES[1:3], ours).der_megreditchian,
        stats.ks_2samp(*SAMPLES[1:3], theirs),
    )
    assert (found.statistic, found.pvalue, found.method) == (
        pytest.approx(peer.statistic),
        pytest.approx(peer.pvalue),
        "exact",
    )


def test_permutation_agrees_with_the_exact_law_for_unequal_sizes():
    pair = SAMPLES[0][:25], SAMPLES[2][:40] + 0.7
    assert ph.homogeneity(pair, n_sim=20000).der_megreditchian.pvalue == pytest.approx(
        stats.ks_2samp(*pair).pvalue, rel=0.2
    )


def test_the_output_shows_where_the_break_is():
    result = ph.homogeneity(SAMPLES, "decrease")
    assert result.pairs.loc[result.pairs.gap.idxmax(), ["first", "second"]].tolist() == [2, 3]
    assert (result.to_frame().pvalue < 0.05).all()
    row, x = result.samples.loc[1], SAMPLES[0]
    expected = (
        x.std(),
        stats.skew(x),
        stats.kurtosis(x),
        stats.entropy(result.classes.loc[1], base=2),
    )
    assert (row.sd, row.skewness, row["kurtosis"], row.entropy) == pytest.approx(expected)


def test_statistics_from_classes():
    result = ph.homogeneity(SAMPLES, "decrease", classes=6, from_classes=True)
    cumulative = result.classes.cumsum(axis=1) / 60
    assert result.der_megreditchian.statistic == pytest.approx(cumulative.diff().max().max())


def test_merging_thin_classes():
    samples = [
        np.repeat([0.5, 1.5, 2.5, 3.5], counts) for counts in ([1, 20, 18, 1], [2, 9, 29, 0])
    ]
    found = ph.homogeneity(samples, classes=[0, 1, 2, 3, 4]).chi_square
    assert (found.statistic, found.pvalue) == pytest.approx(
        stats.chi2_contingency([[21, 19], [11, 29]], correction=False)[:2]
    )


@pytest.mark.slow
def test_a_daily_record_splits_into_years():
    series = daily("2000-03-01", "2005-12-31").rolling(10, min_periods=1).mean()
    result = ph.homogeneity(series)
    assert result.samples.n.to_dict() == {2001: 365, 2002: 365, 2003: 365, 2004: 366, 2005: 365}
    assert "2000" in result.notes[0]
    assert result.effective_size == pytest.approx(36.5, rel=0.35)
    assert ph.homogeneity(series, effective_size=100).effective_size == pytest.approx(100)


@pytest.mark.simulation
@pytest.mark.parametrize(("series", "most"), [((5, 50, 0.0, 0.0), 6.5), ((5, 100, 0.7, 0.0), 8)])
@pytest.mark.parametrize("side", ["two-sided", "decrease"])
def test_false_alarms(series, most, side):
    assert rejections.homogeneity_rates(*series, side, records=1000).max() <= most


def test_degenerate_samples():
    constant = ph.homogeneity([[2, 2, 2], [2, 2, 2]], effective_size="auto")
    assert (constant.to_frame().pvalue == 1).all()
    assert not constant.samples.isna().any().any()
    for samples in (
        [],
        [[1, 2, 3]],
        [[1, 2], []],
        [[1, 2], [3, np.inf]],
        [1, 2, 3],
        5,
        ph.example("nile"),
    ):
        with pytest.raises(ph.DataError):
            ph.homogeneity(samples)


@pytest.mark.slow
def test_a_seasonal_cycle_does_not_hide_a_break():
    series = np.log(daily("2000-01-01", "2009-12-31"))
    series += np.sin(2 * np.pi * series.index.day_of_year / 365) + 0.6 * (series.index.year > 2004)
    result = ph.homogeneity(series)
    assert result.effective_size > 200
    assert result.der_megreditchian.pvalue < 0.01


def test_the_papers_regrouping_touches_only_the_extreme_classes():
    counts = np.array([[1, 9, 1, 12, 2], [1, 11, 1, 8, 1]])
    samples = [np.repeat(np.arange(5) + 0.5, row) for row in counts]
    result = ph.homogeneity(samples, classes=range(6), regroup="extremes", n_sim=19)
    merged = np.add.reduceat(counts, [0, 2, 3], axis=1)
    assert result.chi_square.statistic == pytest.approx(stats.chi2_contingency(merged).statistic)
    assert result.regroup == "extremes"
    assert result.cumulative.to_numpy() == pytest.approx(counts.cumsum(1) / [[25], [22]])


def test_one_run_gives_every_side():
    first, second = np.random.default_rng(0).normal([[0.5], [0]], 1, (2, 30))
    sides = ph.homogeneity([first, second[:25]], n_sim=19).sides.loc["fisz_chang"]
    for ours, theirs in (("decrease", "less"), ("increase", "greater"), ("two-sided",) * 2):
        peer = stats.ks_2samp(first, second[:25], theirs, "exact")
        assert sides.loc[ours, ["statistic", "pvalue"]].tolist() == pytest.approx(peer[:2])


def test_the_scaled_gap_of_a_pair():
    first, second = np.arange(30.0), np.arange(50.0) + 10.5
    gap = stats.ks_2samp(first, second).statistic
    for size, share in ((None, 1), (10, 0.25)):
        found = ph.homogeneity([first, second], effective_size=size, n_sim=19).pairs["scaled"]
        assert found.iloc[0] == pytest.approx(gap * (share * 30 * 50 / 80) ** 0.5)


def lagged(x, lag):
    x = x - x.mean()
    return x[lag:] @ x[: len(x) - lag]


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
    rng = np.random.default_rng(7)
    samples = [rng.normal(size=n) for n in (30, 60, 45)]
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
    stepped = np.r_[np.zeros(20), np.ones(20)] + np.random.default_rng(7).normal(0, 0.01, 40)
    assert ph.snht(stepped, n_sim=19).pvalue == 1 / 20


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
