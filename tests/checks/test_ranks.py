import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats
from scipy.signal import lfilter

import pyhydro as ph

from support import PEERS, RECORDS


@pytest.mark.parametrize("name", RECORDS)
def test_agreement_with_hydroportailstats(name):
    peer, trend, change = (
        PEERS["records"][name],
        ph.mann_kendall(RECORDS[name]),
        ph.pettitt(RECORDS[name]),
    )
    assert (abs(trend.statistic), trend.pvalue) == pytest.approx(
        (abs(peer["mann_kendall"]["stat"]), peer["mann_kendall"]["pval"]), rel=1e-9
    )
    assert {
        "stat": change.statistic,
        "position": change.position,
        "pval": change.pvalue,
    } == pytest.approx(peer["pettitt"], rel=1e-9)


def test_the_nile_falls_and_breaks_after_1898():
    assert ph.pettitt(ph.example("nile")).year == 1898
    assert ph.mann_kendall(ph.example("nile")).statistic == pytest.approx(-4.1280665228441)


@pytest.mark.slow
@given(st.lists(st.integers(0, 6), min_size=3, max_size=40))
def test_against_the_definitions(values):
    signs = np.sign(np.subtract.outer(values, values))
    u = [abs(signs[:k, k:].sum()) for k in range(len(values))]
    assert ph.mann_kendall(values).s == np.tril(signs).sum()
    assert (ph.pettitt(values).statistic, ph.pettitt(values).position) == (max(u), np.argmax(u))


def test_a_million_values_need_64_bits():
    n = 1_000_000
    assert ph.mann_kendall(np.arange(n)).s == n * (n - 1) // 2
    assert ph.pettitt(np.arange(n)).statistic == n * n // 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "decimals", "trend"), [(50, 9, 0.1), (2101, 9, 0.1), (2102, 0, 0.01), (2100, 0, 0)]
)
def test_sens_slope(n, decimals, trend):
    x = (np.random.default_rng(1).normal(size=n) + trend * np.arange(n)).round(decimals)
    assert ph.mann_kendall(x, slope=True).slope == pytest.approx(
        stats.theilslopes(x).slope, rel=1e-9
    )


def test_gaps_keep_their_years():
    series = pd.Series(
        [1, np.nan, 3, 4, 20, 21, 22.0], index=[1900, 1901, 1902, 1903, 1919, 1920, 1921]
    )
    with pytest.warns(ph.FitWarning, match="1 missing value"):
        trend, change = ph.mann_kendall(series, slope=True), ph.pettitt(series)
    assert (trend.slope, trend.n, change.position, change.year) == (1, 6, 3, 1903)


@pytest.mark.slow
def test_allowing_for_autocorrelation_cuts_false_alarms():
    x = signal.lfilter([1], [1, -0.6], np.random.default_rng(1).normal(size=(600, 100)))
    plain, allowed = (
        np.mean(ph.mann_kendall(x, autocorrelation=flag).pvalue < 0.05) for flag in (False, True)
    )
    assert plain > 0.25
    assert allowed < 0.08


@pytest.mark.doubts("missing_values", "no_result")
@pytest.mark.parametrize("test", [ph.mann_kendall, ph.pettitt])
def test_along_an_axis(test):
    x = np.random.default_rng(1).normal(size=(30, 2, 4))
    x[::7, 0, 1], x[2:, 1, 1], x[0, 1, 2] = np.nan, np.nan, np.inf
    found = test(x, axis=0, workers=2)
    assert found.pvalue[0, 1] == test(x[:, 0, 1]).pvalue
    assert np.argwhere(np.isnan(found.pvalue)).tolist() == [[1, 1], [1, 2]]
    assert np.array_equal(test(pd.DataFrame(x[:, 0])).pvalue, found.pvalue[0])


@pytest.mark.parametrize("test", [ph.mann_kendall, ph.pettitt])
def test_degenerate_series(test):
    assert (test([4] * 20).statistic, test([4] * 20).pvalue) == (0, 1)
    for x in ([], [1, 2], [np.nan] * 5, [1, 2, np.inf]):
        with pytest.raises(ph.DataError):
            test(x)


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
