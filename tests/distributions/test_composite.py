import numpy as np
import pytest
from scipy import optimize, stats

import pyhydro as ph
from pyhydro import legacy

from support import values_of

RAIN = np.random.default_rng(1).gamma(0.8, 12, 6000) * np.tile([0, 0, 1], 2000)
TWO = ph.mixture("gumbel", "normal")
MIXED = ph.distribution(TWO, weight=0.7, location_1=100, scale_1=15, location_2=260, scale_2=30)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old"),
    [("pearson3", legacy.pgamat), ("lognormal3", legacy.plognt), ("goodrich", legacy.pexget)],
)
def test_truncated_fits_agree_with_the_original_routines(name, old):
    fit, expected = (
        ph.fit(RAIN, ph.truncated(name, 2), n_sim=60, rng=1, events_per_year=365.25),
        old(RAIN, 0, 2),
    )
    assert values_of(fit) == pytest.approx([expected.scale, expected.shape, expected.f0], rel=5e-3)
    level = fit.return_level(10)
    assert fit.distribution.sf(level.estimate) == pytest.approx(1 / 3652.5)
    assert level.lower < level.estimate < level.upper


def test_truncated_law_functions():
    d = ph.distribution(ph.truncated("pearson3", 1), scale=10, shape=0.8, f0=0.6)
    assert d.cdf([0, 5, 50]) == pytest.approx(legacy.fgamat([0, 5, 50], 0.8, 10, 0, 0.6), abs=1e-7)
    assert d.ppf([0.3, 0.8]) == pytest.approx([0, stats.gamma.ppf(0.5, 0.8, scale=10)])
    assert [d.moment(r) for r in (1, 2, 3, 4)] == pytest.approx(
        [0.4 * stats.gamma.moment(r, 0.8, scale=10) for r in (1, 2, 3, 4)]
    )
    assert (d.mode(), d.median(), d.geometric_mean(), d.cdf(-1)) == (0, 0, 0, 0)


@pytest.mark.doubts("too_many_years")
def test_truncation_without_room_for_a_mass_is_censoring():
    x = np.random.default_rng(2).gamma(3, 5, 400)
    x = x[x > 4]
    with pytest.warns(ph.FitWarning, match="f0 is held at zero"):
        fit = ph.fit(x, ph.truncated("pearson3", 5), "ml", "none")
    shape, _, scale = stats.gamma.fit(
        stats.CensoredData(x[x >= 5], left=[5] * (x < 5).sum()), floc=0
    )
    assert values_of(fit) == pytest.approx([scale, shape, 0], rel=1e-3)


def test_mixture_functions():
    x = np.array([60, 130, 200, 400.0])
    assert MIXED.sf(x) == pytest.approx(
        0.7 * stats.gumbel_r.sf(x, 100, 15) + 0.3 * stats.norm.sf(x, 260, 30)
    )
    assert MIXED.isf(MIXED.sf(x[1:])) == pytest.approx(x[1:], rel=1e-12)
    assert MIXED.ppf(MIXED.cdf(x[:3])) == pytest.approx(x[:3], rel=1e-12)
    assert MIXED.support() == (-np.inf, np.inf)
    assert MIXED.moment(3) == pytest.approx(
        0.7 * stats.gumbel_r.moment(3, 100, 15) + 0.3 * stats.norm.moment(3, 260, 30)
    )
    assert MIXED.mode() == pytest.approx(100, abs=1e-3)
    assert stats.kstest(MIXED.rvs(2000, rng=1), MIXED.cdf).pvalue > 0.01


@pytest.mark.slow
@pytest.mark.doubts("few_draws")
def test_mixture_fit_is_the_maximum():
    x = MIXED.rvs(200, rng=2)
    fit = ph.fit(x, TWO, n_sim=20, rng=1)

    def cost(p):
        return -np.log(
            p[0] * stats.gumbel_r.pdf(x, *p[1:3]) + (1 - p[0]) * stats.norm.pdf(x, *p[3:])
        ).sum()

    best = optimize.minimize(cost, values_of(MIXED), method="Nelder-Mead", options={"xatol": 1e-6})
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-5)
    assert values_of(fit) == pytest.approx(best.x, rel=1e-3)
    assert fit.uncertainty == "pboot"
    assert fit.return_level(50).lower < MIXED.isf(0.02) < fit.return_level(50).upper


@pytest.mark.slow
def test_a_mixture_of_one_law_twice_puts_the_lower_part_first():
    x = np.concatenate(
        [stats.norm.ppf((np.arange(n) + 0.5) / n, m, 1) for n, m in ((30, 500), (70, 0))]
    )
    fit = ph.fit(x, ph.mixture("normal", "normal"), uncertainty="none")
    assert values_of(fit) == pytest.approx([0.7, 0, 1, 500, 1], abs=0.03)
