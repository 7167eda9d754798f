"""The equations of each ORSTOM fit, written again with SciPy, and a seeded sample for each.

Each function fits one sample and gives how far the answer is from satisfying them, in the terms
of the paper's stopping rule.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special, stats

from pyhydro.base.arguments import Array
from pyhydro.legacy._orstom import fits, fitting

Rng = np.random.Generator
_N = 200
_THRESHOLD = 2.0


def _pnorm(rng: Rng) -> Any:
    x = rng.normal(50, 9, _N)
    return fits.pnorm(x).scale / stats.tstd(x) - 1


def _pgumb(rng: Rng) -> Any:
    x = rng.gumbel(50, 9, _N)
    s = fits.pgumb(x).scale
    v = s + special.softmax(-x / s) @ x
    return (v - x.mean()) / x.mean()


def _plogn(rng: Rng) -> Any:
    x = 10 + rng.lognormal(3, 0.6, _N)
    d = x - fits.plogn(x, -1e4).location
    return (np.log(d).mean() - np.average(np.log(d), weights=1 / d)) / np.log(d).var() - 1


def _plognp(rng: Rng) -> Any:
    x = rng.lognormal(3, 0.6, _N)
    shape = fits.plognp(x, 0).shape
    assert shape is not None
    return shape / stats.lognorm.fit(x, floc=0)[0] - 1


def _rain(rng: Rng, amounts: Array) -> tuple[Array, Array]:
    x = amounts * (rng.random(amounts.size) < 0.4)
    return x, x[x >= _THRESHOLD]


def _plognt(rng: Rng) -> Any:
    x, kept = _rain(rng, rng.lognormal(2, 0.9, 3660))
    fit = fits.plognt(x, 0, _THRESHOLD)
    assert fit.shape is not None
    centre = np.log(fit.scale)
    law = stats.truncnorm((np.log(_THRESHOLD) - centre) / fit.shape, np.inf, centre, fit.shape)
    return law.mean() / np.log(kept).mean() - 1


def _pgama(rng: Rng) -> Any:
    x = 10 + rng.gamma(3, 8, _N)
    d = x - fits.pgama(x, -1e4).location
    return stats.gamma.fit(d, floc=0)[0] * (1 - stats.hmean(d) / d.mean()) - 1


def _pgamap(rng: Rng) -> Any:
    x = rng.gamma(rng.uniform(0.3, 9), 8, _N)
    shape = fits.pgamap(x, 0).shape
    assert shape is not None
    return shape / stats.gamma.fit(x, floc=0)[0] - 1


def _by_year(routine: Callable[..., fitting.OrstomFit]) -> Callable[..., fitting.OrstomFit]:
    return lambda x, *rest: routine(x.reshape(-1, 366), np.ones(x.size // 366), *rest)


def _truncated_gamma(routine: Callable[..., fitting.OrstomFit]) -> Callable[[Rng], Any]:
    def miss(rng: Rng) -> Any:
        x, kept = _rain(rng, rng.gamma(0.8, 14, 3660))
        fit = routine(x, 0, _THRESHOLD)
        assert fit.shape is not None
        law = stats.gamma(fit.shape, scale=fit.scale)
        means = [law.expect(f, lb=_THRESHOLD, conditional=True) for f in (np.abs, np.log)]
        return np.abs(np.divide(means, [kept.mean(), np.log(kept).mean()]) - 1).max()

    return miss


def _shape_equation(d: Array, shape: Any) -> Any:
    return (special.softmax(np.log(d) / shape) @ np.log(d) - np.log(d).mean()) / shape - 1


def _bound_equation(d: Array, shape: Any) -> Any:
    return (1 - special.softmax(np.log(d) / shape) @ (1 / d) * stats.hmean(d)) / shape - 1


def _weibull(rng: Rng) -> Array:
    return 10 + 30 * rng.weibull(2, _N)


def _pexge(rng: Rng) -> Any:
    x = _weibull(rng)
    fit = fits.pexge(x, -1e4, 1, 1)
    return max(abs(f(x - fit.location, fit.shape)) for f in (_shape_equation, _bound_equation))


def _pexgef(rng: Rng) -> Any:
    x = _weibull(rng)
    return _bound_equation(x - fits.pexgef(x, -1e4, 1, 0.5).location, 0.5)


def _pexgep(rng: Rng) -> Any:
    x = _weibull(rng)
    return _shape_equation(x - 10, fits.pexgep(x, 10, 1, 1).shape)


def _truncated_goodrich(routine: Callable[..., fitting.OrstomFit]) -> Callable[[Rng], Any]:
    def miss(rng: Rng) -> Any:
        x, kept = _rain(rng, 10 * rng.weibull(0.85, 3660))
        shape: Any = routine(x, 0, _THRESHOLD).shape
        powers = (kept / _THRESHOLD) ** (1 / shape)
        return special.xlogy(powers, powers).sum() / (powers - 1).sum() - np.log(powers).mean() - 1

    return miss


def _pbetam(rng: Rng) -> Any:
    x = 10 + 30 * rng.beta(2, 3, _N)
    fit = fits.pbetam(x)
    assert fit.p is not None
    assert fit.q is not None
    moments = stats.beta(fit.p, fit.q, fit.location, fit.scale).stats("mvsk")
    sample = x.mean(), x.var(), stats.skew(x), stats.kurtosis(x)
    return np.abs(np.divide(moments, sample) - 1).max()


_RESIDUAL = "relative residual"
# The formulas of 7.3 for the gamma shape are good to 1.8e-4, and not to the paper's 1e-4.
# PGAMA's stopping tolerance of 1e-4 adds to that.
CASES: list[tuple[str, str, float, bool, Callable[[Rng], Any]]] = [
    ("pnorm", "relative", 1e-12, False, _pnorm),
    ("pgumb", _RESIDUAL, 2e-6, True, _pgumb),
    ("plogn", _RESIDUAL, 1e-5, True, _plogn),
    ("plognp", "relative", 1e-12, False, _plognp),
    ("plognt", _RESIDUAL, 1e-5, True, _plognt),
    ("pgama", _RESIDUAL, 2.8e-4, False, _pgama),
    ("pgamap", "relative", 1.8e-4, False, _pgamap),
    ("pgamat", _RESIDUAL, 1e-4, True, _truncated_gamma(fits.pgamat)),
    ("pgamaj", _RESIDUAL, 1e-4, True, _truncated_gamma(_by_year(fits.pgamaj))),
    ("pexge", _RESIDUAL, 1e-5, True, _pexge),
    ("pexgef", _RESIDUAL, 1e-5, True, _pexgef),
    ("pexgep", _RESIDUAL, 1e-5, True, _pexgep),
    ("pexget", _RESIDUAL, 1e-5, True, _truncated_goodrich(fits.pexget)),
    ("pexgej", _RESIDUAL, 1e-5, True, _truncated_goodrich(_by_year(fits.pexgej))),
    ("pbetam", "relative", 1e-10, False, _pbetam),
]
