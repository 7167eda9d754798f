import numpy as np
import pyhomogeneity
import pymannkendall
import pytest
from scipy import stats

import pyhydro as ph


def series(n):
    return np.random.default_rng(n).normal(size=n)


@pytest.mark.parametrize("n", [100, 10_000, 1_000_000])
def test_mann_kendall_against_scipy(against, n):
    x, t = series(n), np.arange(n)
    result = against(
        f"Mann-Kendall, n = {n:,} / kendalltau",
        lambda: ph.mann_kendall(x),
        lambda: stats.kendalltau(t, x),
        1 if n < 10**6 else None,
        rounds=30 if n < 10**6 else 2,
    )
    assert result.s == pytest.approx(stats.kendalltau(t, x).statistic * n * (n - 1) / 2)


def test_corrected_mann_kendall_against_pymannkendall(against):
    noise = series(100)
    x = np.convolve(noise, np.ones(4), "same")
    result = against(
        "Hamed-Rao test and Sen's slope, n = 100 / pymannkendall",
        lambda: ph.mann_kendall(x, slope=True, autocorrelation=True),
        lambda: pymannkendall.hamed_rao_modification_test(x),
    )
    theirs = pymannkendall.hamed_rao_modification_test(x)
    assert (result.s, result.slope) == pytest.approx((theirs.s, theirs.slope))
    assert result.variance >= theirs.var_s * (1 - 1e-9)


@pytest.mark.parametrize("n", [100, 10_000])
def test_pettitt(against, n):
    x = series(n)
    result = against(
        f"Pettitt, n = {n:,} / pyhomogeneity without simulation",
        lambda: ph.pettitt(x),
        lambda: pyhomogeneity.pettitt_test(x, sim=None),
        1,
        rounds=30,
        peer_rounds=30,
    )
    assert result.statistic == pyhomogeneity.pettitt_test(x, sim=None).U
