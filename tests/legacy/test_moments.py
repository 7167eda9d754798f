import mpmath as mp
import numpy as np
import pytest
from scipy import special, stats

import pyhydro as ph
from pyhydro import legacy

from support import FLOODS

K = [stats.kstat(FLOODS, order) for order in (1, 2, 3, 4)]
RAIN = np.random.default_rng(1).gamma(0.8, 10, 3000) * np.tile([0, 0, 1], 1000)
LAWS = {
    legacy.galton_moments: lambda f: stats.lognorm(f.shape, f.location, f.scale),
    legacy.gamma_moments: lambda f: stats.gamma(f.shape, f.location, f.scale),
    legacy.genexp_moments: lambda f: stats.weibull_min(1 / f.shape, f.location, f.scale),
}


@pytest.mark.slow
def test_cumulants_and_normality():
    assert legacy.cumulants(FLOODS) == pytest.approx(K)
    check = legacy.normality(FLOODS)
    assert check[:2] == pytest.approx(
        (stats.skew(FLOODS, bias=False), stats.kurtosis(FLOODS, bias=False))
    )
    scores = np.array(
        [legacy.normality(x)[2:] for x in np.random.default_rng(1).normal(size=(4000, 15))]
    )
    assert scores.std(axis=0) == pytest.approx([1, 1], abs=0.05)


@pytest.mark.doubts("wrong_tail")
def test_gumbel():
    fit = legacy.gumbel_moments(-FLOODS)
    assert (fit.scale, fit.location) == pytest.approx(
        (-0.78 * K[1] ** 0.5, -K[0] + 0.5772 * 0.78 * K[1] ** 0.5)
    )


@pytest.mark.parametrize("routine", LAWS)
def test_free_known_bound_and_truncated_forms(routine):
    assert LAWS[routine](routine(FLOODS)).stats("mvs") == pytest.approx(
        (*K[:2], K[2] / K[1] ** 1.5)
    )
    bounded = LAWS[routine](routine(FLOODS, 2))
    assert (bounded.support()[0], *bounded.stats()) == pytest.approx((2, K[0], FLOODS.var()))
    fit = routine(RAIN, 0, truncated=True)
    raw = [(1 - fit.f0) * LAWS[routine](fit).moment(r) for r in (1, 2, 3)]
    assert raw == pytest.approx([np.mean(RAIN**r) for r in (1, 2, 3)])


@pytest.mark.parametrize(("ss", "ds"), [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_genexp_in_all_four_signs(ss, ds):
    x = ss * np.random.default_rng(2).exponential(size=3000) ** (0.2 * ds)
    for xo in (None, 0):
        fit = legacy.genexp_moments(x, xo, ss=ss, ds=ds)
        assert (fit.shape, fit.scale) == pytest.approx((0.2 * ds, ss), rel=0.25)
        assert fit.location + fit.scale * special.gamma(1 + fit.shape) == pytest.approx(x.mean())


def test_improved_gamma_follows_sections_7_2_1_and_7_4():
    r1, r2, r3, r4 = (np.sum(RAIN ** (r + 1)) / np.sum(RAIN**r) for r in range(4))
    better = r2 - (r1 + r3 - 2 * r2) * 2 / (3 + 7 / (r1 / (r2 - r1) + 1))
    assert legacy.gamma_moments(RAIN, 0, improved=True).scale == pytest.approx(better - r1)
    g, r = (2 * r2 - r3) / (r3 - r2), r2 + r4 - 2 * r3
    divisor = 3 + 37 / (g + 1) + 39 / (g + 1) / (g + 2)
    a, b = r2 - 2 * r / divisor, r3 - r * (7 + 16 / (g + 1)) / divisor
    fit = legacy.gamma_moments(RAIN, 0, improved=True, truncated=True)
    assert (fit.scale, fit.shape, fit.f0) == pytest.approx(
        (b - a, (2 * a - b) / (b - a), 1 - r1 / (2 * a - b))
    )


@pytest.mark.doubts("legacy_fit")
@pytest.mark.parametrize(
    ("known", "orders"),
    [
        ({}, 4),
        ({"xo": 1}, 3),
        ({"x1": 120}, 3),
        ({"s": 120}, 3),
        ({"xo": 1, "x1": 99}, 2),
        ({"x1": 99, "s": 98}, 2),
    ],
)
def test_beta(known, orders):
    fit = legacy.beta_moments(FLOODS, **known)
    sample = FLOODS.mean(), FLOODS.var(), stats.skew(FLOODS), stats.kurtosis(FLOODS)
    assert stats.beta.stats(fit.p, fit.q, fit.location, fit.scale, "mvsk")[
        :orders
    ] == pytest.approx(sample[:orders])
    found = {"xo": fit.location, "x1": fit.location + fit.scale, "s": fit.scale}
    assert {name: found[name] for name in known} == pytest.approx(known)


@pytest.mark.parametrize("routine", [legacy.galton_moments, legacy.gamma_moments])
def test_negative_skewness_has_no_fit(routine):
    with pytest.raises(ph.FitError):
        routine(-FLOODS)


def test_approximations_are_as_good_as_claimed():
    u, p = np.linspace(-6, 6, 601), np.linspace(1e-6, 1 - 1e-6, 999)
    assert legacy.approximate_normal_cdf(u) == pytest.approx(special.ndtr(u), abs=0.00025)
    assert legacy.approximate_normal_quantile(p) == pytest.approx(special.ndtri(p), abs=0.00045)
    p = np.linspace(0.05, 0.99, 95)
    assert legacy.approximate_gamma_cdf(special.gammaincinv(8, p), 8) == pytest.approx(p, abs=1e-3)
    assert legacy.approximate_gamma_cdf(special.gammaincinv(50, p), 50, "square") == pytest.approx(
        p, abs=1e-2
    )
    z = np.concatenate([np.linspace(0.01, 5, 500), [18, 40.5, 170.5]])
    assert legacy.approximate_gamma(z) == pytest.approx(special.gamma(z), rel=1.5e-6)
    assert legacy.approximate_log_gamma(z) == pytest.approx(
        [float(mp.loggamma(v)) for v in z], abs=1e-7
    )


def test_randu():
    assert legacy.randu(1, 5, integers=True).tolist() == [65539, 393225, 1769499, 7077969, 26542323]
    assert legacy.randu(1234567, 9999)[-1] == 1234567 * pow(65539, 9999, 2**31) % 2**31 / (
        2**31 - 1
    )
    with pytest.raises(ph.DataError, match="odd"):
        legacy.randu(2, 5)
