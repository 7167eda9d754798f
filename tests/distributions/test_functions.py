"""Each law against its definition, evaluated with mpmath."""

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

import pyhydro as ph

from support import law

TAILS = [1e-40, 1e-12, 1e-4, 0.2, 0.5]


def power(u, k):
    return -mp.log(max(1 - k * u, 0)) / k if k else u


def gamma(u, a):
    """Both tails, by the series of the lower one."""
    lower = mp.exp(a * mp.log(u) - u - mp.loggamma(a + 1)) * mp.hyp1f1(1, a + 1, u, maxterms=10**7)
    return lower, 1 - lower


def turned(p, scale):
    return p if scale > 0 else 1 - p


CDF = {
    "normal": lambda x, m, s: mp.ncdf((x - m) / s),
    "lognormal": lambda x, m, s: mp.ncdf((mp.log(x) - m) / s),
    "exponential1": lambda x, s: -mp.expm1(-x / s),
    "exponential2": lambda x, m, s: -mp.expm1(-(x - m) / s),
    "gumbel": lambda x, m, s: mp.exp(-mp.exp(-(x - m) / s)),
    "gumbel_min": lambda x, m, s: -mp.expm1(-mp.exp((x - m) / s)),
    "gpd2": lambda x, s, k: -mp.expm1(-power(x / s, k)),
    "gpd3": lambda x, m, s, k: -mp.expm1(-power((x - m) / s, k)),
    "gev": lambda x, m, s, k: mp.exp(-mp.exp(-power((x - m) / s, k))),
    "gev_min": lambda x, m, s, k: -mp.expm1(-mp.exp(-power((m - x) / s, k))),
    "glo": lambda x, m, s, k: 1 / (1 + mp.exp(-power((x - m) / s, k))),
    "pearson3": lambda x, m, s, a: gamma((x - m) / s, a)[int(s < 0)],
    "logpearson3": lambda x, m, s, a: gamma((mp.log(x) - m) / s, a)[int(s < 0)],
    "lognormal3": lambda x, m, s, k: mp.ncdf(mp.log((x - m) / s) / k),
    "genexp": lambda x, m, s, k: turned(-mp.expm1(-(((x - m) / s) ** (1 / k))), s * k),
    "beta4": lambda x, m, s, p, q: mp.betainc(p, q, 0, (x - m) / s, regularized=True),
}
CDF["goodrich"] = CDF["frechet"] = CDF["genexp"]
SHAPES = -0.2, -1e-3, -1e-9, 0.0, 1e-14, 1e-5, 0.09, 0.11
CASES = [
    *((name, 1.5, 0.5) for name in ("normal", "lognormal", "gumbel", "gumbel_min")),
    ("exponential1", 3.0),
    ("exponential2", 0.0, 3.0),
    ("gpd2", 2.0, -0.1),
    *((name, 0.0, 2.0, k) for name in ("gev", "gev_min", "glo", "gpd3") for k in SHAPES),
    *(("pearson3", 0.0, s, a) for s in (2.0, -2.0) for a in (0.4, 3.0, 500.0, 9e3, 2e4, 1e6)),
    ("logpearson3", 1.0, 0.05, 30.0),
    ("logpearson3", 3.0, -0.1, 20.0),
    ("lognormal3", 0.0, 2.0, 0.6),
    *(("genexp", 0.0, s, k) for s in (2.0, -2.0) for k in (-0.2, 0.01, 1.5)),
    ("goodrich", 0.0, 2.0, 0.5),
    ("frechet", 0.0, 2.0, -0.15),
    ("beta4", 0.0, 4.0, 2.5, 12.0),
    ("beta4", 0.0, 1.0, 0.7, 40.0),
]
cases = pytest.mark.parametrize("case", CASES, ids=str)


@pytest.mark.slow
@cases
@mp.workdps(80)
def test_both_tails_to_1e_10(case):
    d = law(*case)

    def cdf(x):
        return CDF[case[0]](mp.mpf(x), *map(mp.mpf, case[1:]))

    for upper in (False, True):
        for q in TAILS:
            x = (d.isf if upper else d.ppf)(q)
            if any(
                abs(x - bound) <= 1e-4 * abs(bound) for bound in d.support() if np.isfinite(bound)
            ):
                continue  # a double cannot place x finely enough next to a bound
            tail, density = (
                1 - cdf(x) if upper else cdf(x),
                mp.diff(cdf, x, h=(abs(x) or 1) * mp.mpf(1e-15)),
            )
            assert abs((d.sf if upper else d.cdf)(x) / tail - 1) < 1e-10
            assert abs(d.pdf(x) / density - 1) < 1e-10
            assert abs(tail - q) / density <= 1e-10 * max(abs(x), 1e-3 * (q == 0.5))


@pytest.mark.slow
@pytest.mark.parametrize("shape", [1e8, 1e10])
@mp.workdps(50)
def test_pearson_next_to_a_skewness_of_zero(shape):
    d, a = law("pearson3", 0.0, 1.0, shape), mp.mpf(shape)

    def density(u):
        return mp.exp((a - 1) * mp.log(u) - u - mp.loggamma(a))

    for z in (-8, -1, 0.5, 8):
        x = shape + z * shape**0.5
        tail = abs(mp.quad(density, [x + np.sign(z) * step * mp.sqrt(a) for step in (0, 1, 3, 15)]))
        assert abs(d.pdf(x) / density(x) - 1) < 1e-10
        assert abs((d.sf if z > 0 else d.cdf)(x) / tail - 1) < 1e-10
        assert (d.isf if z > 0 else d.ppf)(float(tail)) == pytest.approx(x, rel=1e-14)


@pytest.mark.parametrize("k", [*SHAPES, -0.099, 0.24])
@mp.workdps(120)
def test_cumulants_are_smooth_through_a_shape_of_zero(k):
    shape = mp.mpf(k or 1e-20)
    generating = {
        "gev": lambda t: mp.gamma(1 + t),
        "glo": lambda t: 1 / mp.sincpi(t),
        "gpd3": lambda t: 1 / (1 + t),
    }
    for name, moment in generating.items():
        m1, m2, m3, m4 = (moment(r * shape) for r in range(1, 5))
        exact = [
            (1 - m1) / shape,
            (m2 - m1**2) / shape**2,
            -(m3 - 3 * m1 * m2 + 2 * m1**3) / shape**3,
            (m4 - 4 * m1 * m3 - 3 * m2**2 + 12 * m1**2 * m2 - 6 * m1**4) / shape**4,
        ]
        assert law(name, 0, 1, k).cumulants() == pytest.approx(
            list(map(float, exact)), rel=1e-10, abs=1e-15
        )


def expectation(d, function):
    halves = (
        integrate.quad(
            lambda t, f=f: function(f(np.exp(-t))) * np.exp(-t), np.log(2), 300, limit=200
        )
        for f in (d.ppf, d.isf)
    )
    return sum(half[0] for half in halves)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", {(c[0], *np.sign(c[1:])): c for c in CASES if c[-1] < 1e3}.values(), ids=str
)
def test_summaries_against_quadrature(case):
    d = law(*case)
    mean = expectation(d, lambda x: x)
    m2, m3, m4 = (expectation(d, lambda x, r=r: (x - mean) ** r) for r in (2, 3, 4))
    assert (d.mean(), d.var(), d.skewness(), d.kurtosis()) == pytest.approx(
        (mean, m2, m3 / m2**1.5, m4 / m2**2 - 3), rel=1e-6, abs=1e-8
    )
    assert d.moment(2) == pytest.approx(m2 + mean**2)
    assert d.pwm(2) == pytest.approx(expectation(d, lambda x: x * d.sf(x) ** 2), rel=1e-6)
    grid = d.ppf(np.linspace(1e-9, 1 - 1e-9, 20001))
    assert d.mode() == pytest.approx(grid[np.argmax(d.pdf(grid))], abs=2e-3 * d.std())
    if d.support()[0] >= 0:
        assert d.geometric_mean() == pytest.approx(np.exp(expectation(d, np.log)))
        if d.harmonic_mean():
            assert d.harmonic_mean() == pytest.approx(1 / expectation(d, np.reciprocal))
    else:
        with pytest.raises(ph.DataError, match="positive"):
            d.harmonic_mean()


@pytest.mark.slow
@cases
def test_edges_random_values_and_scipy(case):
    d = law(*case)
    low, high = d.support()
    assert d.cdf([-np.inf, low - 1, high + 1, np.inf]).tolist() == [0, 0, 1, 1]
    assert d.sf([-np.inf, np.inf]).tolist() == [1, 0]
    assert d.pdf([-np.inf, low - 1, high + 1, np.inf]).tolist() == [0, 0, 0, 0]
    assert all(np.isnan(function(np.nan)) for function in (d.pdf, d.cdf, d.sf, d.ppf, d.isf))
    x = d.rvs(500, rng=1)
    assert stats.kstest(x, d.cdf).pvalue > 0.001
    assert d.to_scipy().cdf(x) == pytest.approx(d.cdf(x), abs=1e-9)


def test_moments_that_do_not_exist():
    assert law("gev", 0, 1, -0.4).cumulants()[2:] == (np.inf, np.inf)
    assert law("gev_min", 0, 1, -1.5).mean() == -np.inf
    assert law("logpearson3", 0, 0.6, 2).var() == np.inf
    assert law("exponential1", 2).harmonic_mean() == 0


@pytest.mark.parametrize("rate", [0.02, 3.1, 800.0, 1e6])
def test_poisson(rate):
    d, peer = law("poisson", rate), stats.poisson(rate)
    q = np.array([1e-9, 0.01, 0.5, 0.9, 0.999])
    k = peer.ppf(q)
    assert d.ppf(q).tolist() == k.tolist()
    assert d.isf(q).tolist() == peer.isf(q).tolist()
    assert d.cdf(k[1:] + 0.5) == pytest.approx(peer.cdf(k[1:]), rel=1e-10)
    with mp.workdps(40):
        assert d.logpdf(k) == pytest.approx(
            [float(v * mp.log(rate) - rate - mp.loggamma(v + 1)) for v in k], abs=1e-10
        )
    assert (d.pdf(0.5), d.cdf(-1), d.support()) == (0, 0, (0, np.inf))


@pytest.mark.parametrize(
    ("case", "extreme", "words"),
    [
        (("gev", 100, 30, -0.1), "high", "heavy tail"),
        (("gev", 100, 30, 0.1), "high", "bounded above at 400"),
        (("gpd2", 1, -0.1), "high", "heavy tail"),
        (("gumbel", 0, 1), "high", "light tail"),
        (("pearson3", 9, -1, 4), "high", "bounded above at 9"),
        (("gev_min", 10, 2, 0.5), "low", "bounded below at 6"),
        (("gev_min", 10, 2, -0.5), "low", "heavy tail"),
    ],
)
def test_the_tail_in_words(case, extreme, words):
    assert words in law(*case).tail(extreme)


def test_names_ignore_case_and_take_hydro3_spellings():
    spelled = ("GEV_min", "PearsonIII", "LogPearsonIII", "GPD3")
    assert [law(name, 0, 1, 0.5).law for name in spelled] == [
        "gev_min",
        "pearson3",
        "logpearson3",
        "gpd3",
    ]


@pytest.mark.parametrize(
    "case",
    [
        ("gev", 0, 0, 0),
        ("gev", 0, 1),
        ("gev", np.nan, 1, 0),
        ("pearson3", 0, 1, -1),
        ("goodrich", 0, 1, -1),
        ("frechet", 0, -1, -1),
        ("poisson", 0),
        ("weibul", 0, 1),
    ],
)
def test_invalid_parameters(case):
    with pytest.raises(ph.DataError):
        law(*case)


def test_order_statistics_for_any_law_and_size():
    d = law("gumbel", 0, 1)
    band = d.order_statistic_band(5000, 0.9)
    assert band.upper[-1] == pytest.approx(np.log(5000) - np.log(-np.log(0.95)))
    assert d.order_statistic_cdf(band.lower[99], 100, 5000) == pytest.approx(0.05)
    assert integrate.quad(d.order_statistic_pdf, -5, 1, (3, 7))[0] == pytest.approx(
        d.order_statistic_cdf(1, 3, 7)
    )
