"""References for the approximations, the limit distributions and the papers' smaller formulas."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate, interpolate, special, stats

from pyhydro.distributions.distribution import distribution
from pyhydro.legacy import _homogk, _homogk_densities, _itco, _laumon
from pyhydro.legacy._orstom import approximations, sampling, truncation
from pyhydro.legacy._orstom.inversion import invert
from pyhydro.legacy.proof.function_references import Case, determinant, own

_ABSOLUTE = "probability"
_RELATIVE = "relative"
_P = np.linspace(0.001, 0.999, 41)
_T = np.linspace(0.3, 3, 28)
_WAKEBY = {"a": 0.5, "b": 2.0, "c": 1.5, "d": 0.2, "e": -1.0}
_BETA = {"location": 0, "scale": 1, "p": 2, "q": 3}


@np.vectorize
def _itco_limits(n: float, level: float) -> float:
    """The chance that a rank falls outside each of its limits, against the one asked for."""
    found = _itco.itco(int(n), 0, level, **_WAKEBY)
    f = distribution("wakeby", **_WAKEBY).cdf([found.lower[0], found.upper[0]])
    below_lower, below_upper = special.betainc(found.k, n - found.k + 1, f)
    return float(np.abs(np.array([below_lower, 1 - below_upper]) - (100 - level) / 200).max())


@np.vectorize
def _largest_terms(n: float, f: float) -> float:
    k, j = np.meshgrid(np.arange(1, n + 1), np.arange(n))
    a = k * special.comb(n, k) * special.comb(n - k, j)
    found = _itco.largest_terms(int(n), f)
    return float(
        max(abs(found.a / a.max() - 1), abs(found.b / (a * f ** (k + j) / (k + j)).max() - 1))
    )


@np.vectorize
def _q_terms(f: float, nu1: float, nu2: float) -> float:
    """Summed over the count of terms for four digits, Q has those digits."""
    if not _laumon.q_terms(f, nu1, nu2, 4) > 0:
        return math.inf
    return float(_laumon.q(f, nu1, nu2, 4) / stats.f.sf(f, nu1, nu2) - 1)


@np.vectorize
def _uniform_mean(u: float, n: float) -> float:
    spline = interpolate.BSpline.basis_element(np.linspace(0, 1, int(n) + 1))
    return float(sampling.uniform_mean_pdf(u, int(n)) / (n * spline(u)) - 1)


@np.vectorize
def _inversion(u: float) -> float:
    goal = special.ndtr(u)
    found = [
        invert(special.ndtr, goal, u / 2, 1.5 * u, u / 4, method=method, slope=stats.norm.pdf)
        for method in ("two chords", "chord", "tangent and chord", "tangent")
    ]
    return float(np.abs(special.ndtr(found) - goal).max())


@np.vectorize
def _fisz_chang(z: float, first: float, second: float) -> float:
    """Of two samples that lie z apart."""
    test = stats.ks_2samp(np.arange(first) / first + z, np.arange(second) / second, method="exact")
    found = _homogk.fisz_chang_cdf(test.statistic, [first, second], two_sided=True, upper=True)
    return float(found / test.pvalue - 1)


def _integrated(density: Callable[[float], Any], cdf: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return np.vectorize(lambda z: integrate.quad(density, 0, z)[0] - cdf(z))


def _david_limit(z: Any) -> Any:
    """The exact distribution tends to its limit as 1/n."""
    return _homogk.david_limit(z) - _homogk.david_cdf(np.round(300 * z), 300**2)


def _truncated_quantile(p: Any) -> Any:
    x = truncation.truncated_quantile(0.1 + 0.7 * p, distribution("beta4", **_BETA), 0.1, 0.8)
    return stats.beta.cdf(x, 2, 3) - p


def _truncated_cdf(x: Any) -> Any:
    found = truncation.truncated_cdf(x, distribution("beta4", **_BETA), 0.1, 0.8)
    return found - 0.1 - 0.7 * stats.beta.cdf(x, 2, 3)


def _stated(
    routine: str, reference: str, measure: str, claim: float, error: Any, **grid: Any
) -> Case:
    return routine, reference, measure, claim, True, error, grid


CASES: list[Case] = [
    own(
        "fac",
        "special.factorial",
        _RELATIVE,
        1e-14,
        lambda n: _itco.fac(n) / special.factorial(n) - 1,
        n=range(171),
    ),
    _stated(
        "itco", "special.betainc", _ABSOLUTE, 1e-5, _itco_limits, n=(10, 40, 60), level=(80, 90, 99)
    ),
    own(
        "largest_terms", "special.comb", _RELATIVE, 1e-11, _largest_terms, n=(5, 40, 85), f=(0.5, 1)
    ),
    _stated(
        "q_terms",
        "stats.f",
        "relative, of Q",
        1e-4,
        _q_terms,
        f=(0.5, 2, 10),
        nu1=(1, 5, 9),
        nu2=(3, 19, 60),
    ),
    _stated(
        "approximate_normal_cdf",
        "special.ndtr",
        _ABSOLUTE,
        2.5e-4,
        lambda u: approximations.approximate_normal_cdf(u) - special.ndtr(u),
        u=np.linspace(-5, 5, 201),
    ),
    _stated(
        "approximate_normal_quantile",
        "special.ndtri",
        "absolute",
        4.5e-4,
        lambda p: approximations.approximate_normal_quantile(p) - special.ndtri(p),
        p=_P,
    ),
    own(
        "approximate_gamma_cdf",
        "stats.gamma",
        _ABSOLUTE,
        1e-3,
        lambda p, gc: approximations.approximate_gamma_cdf(stats.gamma.ppf(p, gc), gc) - p,
        p=_P,
        gc=(8, 20, 100),
    ),
    own(
        "approximate_gamma",
        "special.gamma",
        _RELATIVE,
        1.5e-6,
        lambda z: approximations.approximate_gamma(z) / special.gamma(z) - 1,
        z=np.linspace(0.05, 30, 600),
    ),
    own(
        "approximate_log_gamma",
        "special.gammaln",
        "absolute",
        1e-7,
        lambda z: approximations.approximate_log_gamma(z) - special.gammaln(z),
        z=np.geomspace(0.05, 1000, 200),
    ),
    own(
        "uniform_mean_pdf",
        "interpolate.BSpline",
        _RELATIVE,
        1e-11,
        _uniform_mean,
        u=(0.1, 0.5, 0.77),
        n=(2, 3, 12, 50),
    ),
    _stated("invert", "special.ndtr", _ABSOLUTE, 1e-6, _inversion, u=(-2.5, -1, 0.5, 2)),
    own("truncated_cdf", "stats.beta", _ABSOLUTE, 1e-12, _truncated_cdf, x=_P),
    own("truncated_quantile", "stats.beta", _ABSOLUTE, 1e-12, _truncated_quantile, p=_P),
    own(
        "megreditchian_determinant",
        "linalg.det",
        _ABSOLUTE,
        1e-10,
        np.vectorize(
            lambda c, n: _homogk.megreditchian_determinant(n, steps=[c] * 4) - determinant(c, n, 5)
        ),
        c=(3, 10),
        n=(30, 100),
    ),
    own(
        "megreditchian_critical",
        "the limit distribution",
        _RELATIVE,
        1e-8,
        lambda alpha, k: (
            _homogk.megreditchian_limit(_homogk.megreditchian_critical(alpha, k), k, upper=True)
            / alpha
            - 1
        ),
        alpha=(0.001, 0.01, 0.05, 0.5),
        k=(2, 3, 20, 100),
    ),
    own(
        "ozols_limit",
        "linalg.det",
        _ABSOLUTE,
        1e-10,
        np.vectorize(
            lambda z: (
                _homogk.ozols_limit(z)
                - np.linalg.det(np.exp(-((z * np.subtract.outer(range(3), range(3))) ** 2) / 2))
            )
        ),
        z=_T,
    ),
    own(
        "david_limit",
        "the exact distribution",
        _ABSOLUTE,
        10 / 300**2,
        _david_limit,
        z=(0.8, 1.2, 2),
    ),
    own(
        "fisz_chang_cdf",
        "stats.ks_2samp",
        _RELATIVE,
        1e-9,
        _fisz_chang,
        z=(0.213, 0.417),
        first=(10, 31),
        second=(7, 40),
    ),
    own(
        "fisz_chang_limit",
        "stats.kstwobign",
        _ABSOLUTE,
        1e-12,
        lambda z, k: (
            _homogk.fisz_chang_limit(z, k, two_sided=True) - stats.kstwobign.cdf(z) ** (k - 1)
        ),
        z=_T,
        k=(2, 3, 20),
    ),
    own(
        "smirnov_pdf",
        "stats.rayleigh",
        "density",
        1e-12,
        lambda z: _homogk_densities.smirnov_pdf(z) - stats.rayleigh.pdf(z, scale=0.5),
        z=_T,
    ),
    own(
        "kolmogorov_pdf",
        "integrate.quad",
        _ABSOLUTE,
        1e-9,
        _integrated(_homogk_densities.kolmogorov_pdf, stats.kstwobign.cdf),
        z=(0.6, 1, 2),
    ),
    own(
        "megreditchian_pdf",
        "integrate.quad",
        _ABSOLUTE,
        1e-9,
        _integrated(
            lambda t: _homogk_densities.megreditchian_pdf(t, 20),
            lambda t: _homogk.megreditchian_limit(t, 20),
        ),
        t=(1.2, 1.6, 2.5),
    ),
]
