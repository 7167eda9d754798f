"""A study as HYDRO 3 published it, one with exact roots, and the statistics behind both."""

import json
import pickle

import mpmath
import numpy as np
import pytest
from scipy import special, stats

import pyhydro as ph

from support import FLOODS, NILE, values_of

LOWS = [10, 11, 12, 13, 15, 16, 19, 22, 26, 31, 40, 55, 70, 90, 140]


def published_gev(x):
    """Renard (2016), III.1.9, with the erratum's sign."""
    l1, l2, t3 = stats.lmoment(x, [1, 2, 3])
    w = 2 / (3 + t3) - np.log(2) / np.log(3)
    shape = 7.8590 * w + 2.9554 * w**2
    scale = shape * l2 / ((1 - 2**-shape) * special.gamma(1 + shape))
    return np.array([l1 - scale / shape * (1 - special.gamma(1 + shape)), scale, shape])


def test_hydro3_keeps_its_formula_for_any_shape():
    fit = ph.fit(LOWS, "gev_min", extreme="low", convention="HYDRO 3", rng=1)
    assert values_of(fit) == pytest.approx(published_gev(-np.array(LOWS)) * [-1, 1, 1])
    level = fit.return_level(10)
    assert level.lower < level.estimate == pytest.approx(9.124, abs=5e-4)
    assert fit.uncertainty == "pboot"
    assert pickle.loads(pickle.dumps(fit)).params == fit.params


def test_the_bootstrap_refits_by_the_same_convention():
    fit = ph.fit(
        LOWS, "gev_min", "lmom", "boot", extreme="low", convention="hydro3", n_sim=5, rng=1
    )
    resampled = np.array(LOWS)[np.random.default_rng(1).integers(15, size=(5, 15))]
    assert fit.draws[:, 2] == pytest.approx([published_gev(-x)[2] for x in resampled])


@pytest.mark.doubts("rejected_law", "wrong_tail")
@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("method", ["mom", "lmom"])
def test_hydro3_has_four_digits_of_eulers_constant(method, sense):
    law = "gumbel" if sense > 0 else "gumbel_min"
    for convention, euler in (
        ("hydro3", 0.5772),
        (None, np.euler_gamma),
        ("exact", np.euler_gamma),
    ):
        fit = ph.fit(FLOODS, law, method, "none", convention=convention)
        location, scale = values_of(fit)
        assert sense * (FLOODS.mean() - location) / scale == pytest.approx(euler, rel=1e-12)
        assert ("0.5772 for Euler" in fit.summary()) == (convention == "hydro3")


@pytest.mark.slow
@pytest.mark.parametrize("skew", [-2.5, -0.2, 0.05, 0.6, 1.5, 4])
def test_exact_takes_the_roots(skew):
    x = stats.pearson3.ppf((np.arange(60) + 0.5) / 60, skew, 100, 20)
    t3 = stats.lmoment(x, 3)
    k = ph.fit(x, "gev", uncertainty="none", convention="exact").params["shape"]
    assert 2 * (1 - 3**-k) / (1 - 2**-k) - 3 == pytest.approx(t3, abs=1e-11)
    a = ph.fit(x, "pearson3", uncertainty="none", convention="exact").params["shape"]
    with mpmath.workdps(600):
        reached = 6 * mpmath.betainc(a, 2 * a, 0, mpmath.mpf(1) / 3, regularized=True) - 3
    assert float(reached) == pytest.approx(abs(t3), abs=1e-11)


@pytest.mark.doubts("trend", "break", "beyond_record", "runs_dry", "ranked_values")
@pytest.mark.slow
def test_the_summary_says_when_an_approximation_is_in_use(cli):
    assert "with --convention exact the shape is 0.11077" in cli("fit", NILE)[1]
    for flags in (["--convention", "exact"], ["--method", "ml"], ["--distribution", "glo"]):
        assert json.loads(cli("fit", NILE, *flags, "--format", "json")[1])["approximation"] is None
    assert "Approximation" not in ph.fit(LOWS, "gev_min", extreme="low").summary()
    assert "Hosking's formula" in ph.fit(FLOODS, "LP3").document().method_paragraph


def test_a_convention_that_does_not_apply():
    with pytest.raises(ph.DataError, match="HYDRO 3 does not have the generalised logistic"):
        ph.fit(FLOODS, "glo", convention="hydro3")
    with pytest.raises(ph.DataError, match="hydro3, exact"):
        ph.fit(FLOODS, convention="old")


def test_a_summary_has_the_samples_statistics():
    fit = ph.fit([*FLOODS, 0, 0], "LP3", uncertainty="none", split_zeros=True)
    scales = {"values": FLOODS, "log": np.log(FLOODS), "log10": np.log10(FLOODS)}
    for scale, x in scales.items():
        moments = [x.mean(), x.std(), x.std(ddof=1), stats.skew(x), stats.skew(x, bias=False)]
        expected = [40, *moments, *stats.lmoment(x, [2, 3, 4])]
        assert list(fit.to_dict()["statistics"][scale].values()) == pytest.approx(expected)
    assert f"{np.log10(FLOODS).std(ddof=1):.6f}" in fit.summary().partition("less zeros")[2]
