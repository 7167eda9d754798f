"""The papers' formulas that no original program carries."""

import itertools
import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, stats

import pyhydro as ph
from pyhydro import legacy

from support import FLOODS, law

WAKEBY = law("wakeby", 0.5, 2.0, 1.5, 0.2, -1.0)


def test_the_variance_of_a_moment_is_that_of_a_mean():
    assert legacy.moment_variance(FLOODS, 3) == pytest.approx(stats.sem(FLOODS**3) ** 2)
    assert legacy.moment_variance(FLOODS, 2, as_listed=True) == pytest.approx(stats.tvar(FLOODS**2))
    with pytest.raises(ph.DataError, match="too large"):
        legacy.moment_variance(1e30 * FLOODS, 20)


def test_standard_errors_are_the_papers():
    normal = legacy.standard_errors(law("normal", 5, 3), 50)
    root = math.sqrt(50)
    expected = 3 / root, 9 * math.sqrt(2) / root, 1.2533 * 3 / root, 3 / 10
    assert normal == pytest.approx(expected, rel=2e-5)
    gamma = legacy.standard_errors(law("pearson3", 5, 3, 2), 50, as_listed=True)
    assert gamma == pytest.approx((0.6, 9 * math.sqrt(0.4), 1.2533 * 0.6, 3 * math.sqrt(0.05)))


def test_the_error_of_a_skewed_median_is_not_the_normal_one():
    """The density of the exponential distribution at its median is a half."""
    assert legacy.standard_errors(law("pearson3", 0, 1, 1), 100).median == pytest.approx(0.1)
    assert legacy.standard_errors(law("gev", 0, 1, -0.6), 100).deviation == math.inf


def test_the_mean_of_uniform_values_has_the_papers_densities():
    u = np.array([-1, 0.2, 0.5, 0.9, 2])
    assert legacy.uniform_mean_pdf(u, 2) == pytest.approx([0, 0.8, 2, 0.4, 0])
    assert legacy.uniform_mean_pdf(u, 3) == pytest.approx([0, 0.54, 2.25, 0.135, 0])
    assert legacy.uniform_mean_pdf([0, 1], 1).tolist() == [1, 1]
    assert legacy.uniform_mean_pdf(0.5, 200) == pytest.approx(math.sqrt(1200 / math.pi), rel=1e-3)


def test_the_limits_of_a_normal_sample():
    found = legacy.normal_limits(FLOODS, 0.95)
    assert found[:2] == pytest.approx(stats.ttest_1samp(FLOODS, 0).confidence_interval(), rel=1e-6)
    squares = 40 * FLOODS.var()
    assert found[2:] == pytest.approx(squares / stats.chi2.ppf([0.975, 0.025], 39), rel=1e-6)


def test_truncation_on_both_sides():
    beta = law("beta4", 10, 5, 2, 3)
    x = np.array([9, 11, 14, 16])
    p = legacy.truncated_cdf(x, beta, 0.1, 0.8)
    assert p == pytest.approx(0.1 + 0.7 * stats.beta.cdf(x, 2, 3, 10, 5))
    assert legacy.truncated_quantile(p, beta, 0.1, 0.8) == pytest.approx([10, 11, 14, 15], rel=1e-5)
    with pytest.raises(ph.DataError, match="fo < f1"):
        legacy.truncated_cdf(x, beta, 0.8, 0.1)
    with pytest.raises(ph.DataError, match="between 0 and 1"):
        legacy.truncated_quantile(1.5, beta, 0.1, 0.8)


def inverted(method, side=1):
    calls = []

    def cdf(u):
        calls.append(u)
        return stats.norm.cdf(u)

    goal = stats.norm.cdf(2 * side)
    found = legacy.invert(cdf, goal, side, 3 * side, side / 2, method=method, slope=stats.norm.pdf)
    return found, len(calls)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("method", ["two chords", "chord", "tangent and chord", "tangent"])
def test_inversion_on_either_side_of_the_mode(method, side):
    assert stats.norm.cdf(side * inverted(method, side)[0]) == pytest.approx(0.97724987, abs=1e-6)


def test_one_chord_is_the_slow_method():
    quick = (inverted(method)[1] for method in ("two chords", "tangent and chord", "tangent"))
    assert max(quick) < 16 < inverted("chord")[1]


@pytest.mark.parametrize(
    ("points", "method", "cause"),
    [
        ((1, 3), "two chords", "needs uk"),
        ((1,), "tangent", "needs slope"),
        ((1, 1.5), "chord", "between ui and uj"),
    ],
)
def test_an_inversion_says_what_it_lacks(points, method, cause):
    with pytest.raises(ph.DataError, match=cause):
        legacy.invert(stats.norm.cdf, 0.975, *points, method=method)


@pytest.mark.parametrize("orders", [(0, 1, 0), (1, 3, 2), (2, 0, 1)])
@pytest.mark.parametrize("from_zero", [False, True])
def test_any_weighted_moments_give_wakebys_parameters(orders, from_zero):
    a, b, c, d, e = 0.5, 2.0, 1.5, 0.2, -1.0 if from_zero else 3.0
    k = np.arange(7)
    moments = e / (k + 1) - a / (b + k + 1) + c / (k - d + 1)
    found = legacy.wakeby_from_pwm(moments, *orders, from_zero=from_zero)
    assert list(found.params.values()) == pytest.approx([a, b, c, d, e], rel=1e-7)


def test_weighted_moments_that_are_too_few_or_fit_nothing():
    with pytest.raises(ph.DataError, match=r"M\(0\) to M\(5\)"):
        legacy.wakeby_from_pwm([1, 0.3, 0.2, 0.1, 0.05], second=2)
    with pytest.raises(ph.FitError, match="no Wakeby"):
        legacy.wakeby_from_pwm([-WAKEBY.pwm(order) for order in range(5)])


@pytest.mark.parametrize("n", range(1, 20))
def test_the_largest_terms_by_trying_every_one(n):
    places = [(k, j) for k, j in itertools.product(range(1, n + 1), range(n)) if k + j <= n]
    a = {(k, j): k * math.comb(n, k) * math.comb(n - k, j) for k, j in places}
    b = {place: a[place] * 0.75 ** sum(place) / sum(place) for place in places}
    found = legacy.largest_terms(n, 0.75)
    assert (found.a, (found.a_k, found.a_j)) == (max(a.values()), max(a, key=a.get))
    assert found.b == pytest.approx(max(b.values())) == b[found.b_k, found.b_j]


@pytest.mark.parametrize(
    ("density", "cdf"),
    [
        (legacy.kolmogorov_pdf, stats.kstwobign.cdf),
        (legacy.smirnov_pdf, stats.rayleigh(scale=0.5).cdf),
        (lambda t: legacy.megreditchian_pdf(t, 20), lambda t: legacy.megreditchian_limit(t, 20)),
    ],
)
def test_a_density_integrates_to_its_distribution(density, cdf):
    for z in (0.6, 1.4, 2.5):
        assert integrate.quad(density, 0, z)[0] == pytest.approx(cdf(z), rel=1e-8)
    assert density(np.array([0, 1e-200, 1e200])).tolist() == pytest.approx([0, 0, 0])


@pytest.mark.slow
def test_itcos_figures_show_its_numbers(cli, write, tmp_path):
    result = legacy.itco(40, 0, [99, 90], *WAKEBY.params.values())
    lines = legacy.plot_itco(result, ax=Figure().subplots()).lines
    assert lines[4].get_ydata().tolist() == result.upper[1].tolist()
    f, h = legacy.plot_hzk(39, [1, 20], ax=Figure().subplots()).lines[0].get_data()
    assert h == pytest.approx(1 - (1 - f) ** 39, abs=1e-9)
    card = "   40    0    3   99   95   90       0.5       2.0       1.5       0.2      -1.0"
    cli("itco", write(card), "--report", tmp_path / "itco.html")
    assert (tmp_path / "itco.html").read_text().count("<img") == 2
