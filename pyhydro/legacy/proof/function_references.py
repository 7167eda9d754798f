"""Modern references for the legacy functions, and the grids on which they are compared."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from scipy import special, stats

from pyhydro.legacy import _homogk, _itco, _laumon
from pyhydro.legacy._orstom import functions

Case = tuple[str, str, str, float, bool, Callable[..., Any], dict[str, Any]]

_P = np.concatenate([np.geomspace(1e-6, 0.01, 9), np.linspace(0.02, 0.98, 49)])
_P = np.concatenate([_P, 1 - _P[:9]])
_NU = (1, 2, 3, 4, 9, 30, 101, 1000)
_F0 = 0.4
_ABSOLUTE = "probability"
_RELATIVE = "relative"


def _pair(name: str, label: str, law: Callable[..., Any], **grid: Any) -> list[Case]:
    """F and V of a distribution. The reference takes the shapes and the sign of the scale."""
    forward = getattr(functions, f"f{name}")
    inverse = getattr(functions, f"v{name}")
    f0 = _F0 if name.endswith("t") else 0.0
    rest = (0.0, f0) if f0 else (0.0,)

    def turned(function: str, mirror: str, x: Any, *k: Any) -> Any:
        reduced = law(*k[:-1])
        sign = k[-1]
        return np.where(sign > 0, getattr(reduced, function)(x), getattr(reduced, mirror)(x))

    def cdf(x: Any, *k: Any) -> Any:
        return f0 + (1 - f0) * turned("cdf", "sf", x / k[-1], *k)

    def of_forward(p: Any, *k: Any) -> Any:
        x = k[-1] * turned("ppf", "isf", p, *k)
        return forward(x, *k, *rest) - cdf(x, *k)

    def of_inverse(p: Any, *k: Any) -> Any:
        goal = f0 + (1 - f0) * p
        return cdf(inverse(goal, *k, *rest), *k) - goal

    full = {"p": _P, **grid, "s": grid.get("s", (1,))}
    # VGAMA's stopping tolerance of 1e-7 adds to the 5e-8 at which FGAMA cuts its series.
    claim = 1.5e-7 if name.startswith("gama") else 1e-7
    return [
        (f"f{name}", label, _ABSOLUTE, 1e-7, True, of_forward, full),
        (f"v{name}", label, _ABSOLUTE, claim, True, of_inverse, full),
    ]


class _PowerOfExponential:
    def __init__(self, de: Any) -> None:
        self._laws = stats.weibull_min(1 / np.abs(de)), stats.invweibull(1 / np.abs(de))
        self._positive = de > 0

    def __getattr__(self, name: str) -> Callable[[Any], Any]:
        return lambda x: np.where(self._positive, *(getattr(law, name)(x) for law in self._laws))


def _tails(name: str, label: str, sf: Callable[..., Any], isf: Callable[..., Any]) -> list[Case]:
    forward = getattr(functions, f"f{name}")
    inverse = getattr(functions, f"v{name}")
    grid = {"p": _P, "nu": _NU}
    return [
        (f"f{name}", label, _ABSOLUTE, 1e-7, True, lambda p, nu: forward(isf(p, nu), nu) - p, grid),
        (f"v{name}", label, _ABSOLUTE, 1e-7, True, lambda p, nu: sf(inverse(p, nu), nu) - p, grid),
    ]


def _hzk(f: Any, n: Any, share: Any) -> Any:
    k = np.ceil(share * n)
    return _itco.hzk(f, n, k) - special.betainc(k, n - k + 1, f)


def _q(f: Any, nu1: Any, nu2: Any) -> Any:
    reference = stats.f.sf(f, nu1, nu2)
    return np.where(reference > 1e-280, _laumon.q(f, nu1, nu2) / reference - 1, 0)


def _two_samples(
    law: Callable[..., Any], side: Literal["two-sided", "greater", "less"]
) -> Callable[..., Any]:
    def error(c: Any, n: Any) -> Any:
        samples = ((np.arange(m) + gap - 0.5, np.arange(m)) for gap, m in zip(c, n, strict=True))
        exact = [stats.ks_2samp(*pair, alternative=side, method="exact").pvalue for pair in samples]
        return law(c, n) / exact - 1

    return error


def determinant(c: Any, n: Any, k: Any) -> Any:
    def one(step: float, size: float, count: float) -> Any:
        shift = step * (np.arange(count) - np.arange(count)[:, None])
        logs = special.gammaln(size + 1) - special.gammaln(size + shift + 1) + shift * np.log(size)
        return np.linalg.det(np.exp(logs))

    return np.vectorize(one)(c, n, k)


def _gaussian_determinant(t: Any, k: Any) -> Any:
    lags = [np.arange(count) - np.arange(count)[:, None] for count in k]
    return [np.linalg.det(np.exp(-((step * lag) ** 2))) for step, lag in zip(t, lags, strict=True)]


def _kiefer(a: Any, k: Any) -> Any:
    def one(level: float, h: float) -> Any:
        zeros = special.jn_zeros(int(h / 2 - 1), 80)
        terms = zeros ** (h - 2) * np.exp(-(zeros**2) / (2 * level)) / special.jv(h / 2, zeros) ** 2
        return 4 * terms.sum() / (special.gamma(h / 2) * (2 * level) ** (h / 2))

    return _homogk.kiefer_cdf(a, k) - np.vectorize(one)(a, k - 1)


def _david(c: Any, n: Any) -> Any:
    """A walk over the lattice of counts, one value at a time."""

    def one(gap: float, size: int) -> Any:
        i, j, k = np.indices((size + 1,) * 3)
        allowed = (j - i < gap) & (k - j < gap) & (i - k < gap)
        paths = (i + j + k == 0).astype(float)
        for _ in range(3 * size):
            padded = np.pad(paths, (1, 0))
            paths = allowed * (padded[:-1, 1:, 1:] + padded[1:, :-1, 1:] + padded[1:, 1:, :-1])
        return paths[-1, -1, -1] * special.factorial(size) ** 3 / special.factorial(3 * size)

    return _homogk.david_cdf(c, n) - np.vectorize(one)(c, n.astype(int))


def own(routine: str, reference: str, measure: str, bound: float, error: Any, **grid: Any) -> Case:
    return routine, reference, measure, bound, False, error, grid


_Z = np.concatenate([np.linspace(0.02, 4, 200), [10.3, 100.2, 1000.7]])
_SIGMAS = (0.05, 0.3, 1, 2.5)
_GAMMAS = (0.1, 0.5, 1, 2.5, 9, 17, 30, 60, 112.9)
_DELTAS = (-2, -0.5, -0.1, 0.1, 0.5, 1, 3)
_SHAPES = (1, 1.5, 3, 20, 300)
_DIGITS = (1, 2, 3, 9, 20, 241, 5000)
_SMALL = {"c": (1, 2, 5, 9), "n": (10, 20)}
_T = np.linspace(0.3, 3, 28)

CASES: list[Case] = [
    (
        "hzk",
        "special.betainc",
        _ABSOLUTE,
        1e-3,
        True,
        _hzk,
        {"f": np.linspace(0, 1, 41), "n": (1, 10, 40, 60, 85), "k/n": np.linspace(0.01, 1, 12)},
    ),
    own(
        "q",
        "stats.f",
        _RELATIVE,
        1e-11,
        _q,
        f=np.geomspace(1e-3, 1e4, 15),
        nu1=_DIGITS,
        nu2=_DIGITS,
    ),
    *_pair("norm", "stats.norm", stats.norm),
    *_pair("gumb", "stats.gumbel_r", stats.gumbel_r, s=(1, -1)),
    *_pair("logn", "stats.lognorm", stats.lognorm, si=_SIGMAS),
    *_pair("lognt", "stats.lognorm", stats.lognorm, si=_SIGMAS),
    *_pair("gama", "stats.gamma", stats.gamma, gc=_GAMMAS),
    *_pair("gamat", "stats.gamma", stats.gamma, gc=_GAMMAS),
    *_pair("exge", "stats.weibull_min, invweibull", _PowerOfExponential, de=_DELTAS, s=(1, -1)),
    *_pair("exget", "stats.weibull_min, invweibull", _PowerOfExponential, de=_DELTAS),
    *_pair("beta", "stats.beta", stats.beta, shape_p=_SHAPES[1:], shape_q=_SHAPES[1:]),
    *_tails(
        "stud", "stats.t", lambda t, nu: 2 * stats.t.sf(t, nu), lambda p, nu: stats.t.isf(p / 2, nu)
    ),
    *_tails("chid", "stats.chi2", stats.chi2.sf, stats.chi2.isf),
    own(
        "vgamma",
        "special.gamma",
        _RELATIVE,
        1e-7,
        lambda g, side: special.gammaln(functions.vgamma(g, side)) - np.log(g),
        g=np.geomspace(0.886, 1e30, 60),
        side=(-1, 1),
    ),
    own(
        "psi",
        "special.digamma",
        "absolute",
        2e-5,
        lambda z: functions.psi(z) - special.digamma(z),
        z=_Z,
    ),
    own(
        "vpsi",
        "special.digamma",
        "absolute",
        2e-5,
        lambda y: special.digamma(functions.vpsi(y)) - y,
        y=np.linspace(-20, 8, 141),
    ),
    own(
        "psipr",
        "special.polygamma",
        "absolute",
        2e-7,
        lambda z: functions.psipr(z) - special.polygamma(1, z),
        z=_Z,
    ),
    own(
        "megreditchian_cdf",
        "linalg.det",
        _ABSOLUTE,
        1e-10,
        lambda c, n, k: _homogk.megreditchian_cdf(c, n, k) - determinant(c, n, k),
        c=(3, 10, 25),
        n=(30, 100),
        k=(2, 3, 20),
    ),
    own(
        "megreditchian_limit",
        "linalg.det",
        _ABSOLUTE,
        1e-10,
        lambda t, k: _homogk.megreditchian_limit(t, k) - _gaussian_determinant(t, k),
        t=_T,
        k=(2, 3, 20),
    ),
    own(
        "gnedenko_cdf",
        "stats.ks_2samp",
        _RELATIVE,
        1e-10,
        _two_samples(
            lambda c, n: _homogk.gnedenko_cdf(c, n, two_sided=True, upper=True), "two-sided"
        ),
        c=(2, 5, 9),
        n=(10, 20, 200),
    ),
    own(
        "smirnov_cdf",
        "special.expm1",
        _RELATIVE,
        1e-12,
        lambda z: _homogk.smirnov_cdf(z) / special.expm1(-2 * z * z) + 1,
        z=_T,
    ),
    own(
        "kolmogorov_cdf",
        "special.kolmogorov",
        _RELATIVE,
        1e-12,
        lambda z: _homogk.kolmogorov_cdf(z, upper=True) / special.kolmogorov(z) - 1,
        z=_T,
    ),
    own(
        "ozols_cdf",
        "linalg.det",
        _ABSOLUTE,
        1e-10,
        lambda c, n: _homogk.ozols_cdf(c, n) - determinant(c, n, 3),
        **_SMALL,
    ),
    own("david_cdf", "a count of lattice paths", _ABSOLUTE, 1e-10, _david, **_SMALL),
    own(
        "kiefer_cdf",
        "special.jn_zeros, jv",
        _ABSOLUTE,
        1e-10,
        _kiefer,
        a=(0.5, 2, 5, 10, 20),
        k=(3, 5, 21, 41),
    ),
]
