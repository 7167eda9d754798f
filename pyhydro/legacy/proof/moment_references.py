"""References for the estimators in closed form, and for the other routines that take a sample.

Each function fits one seeded sample, and gives its relative distance from SciPy's answer or from
the equations that define it.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, special, stats

from pyhydro.base.arguments import Array, Numbers
from pyhydro.distributions.distribution import distribution
from pyhydro.legacy import _hydro3, _itco, _wakeby
from pyhydro.legacy._orstom import approximations, moments, sampling
from pyhydro.legacy._orstom.beta_likelihood import beta_likelihood

Rng = np.random.Generator
_N = 200


def _apart(ours: Numbers, reference: Numbers) -> float:
    return float(np.abs(np.divide(ours, reference) - 1).max())


def _skewed(rng: Rng) -> Array:
    return 10 + rng.gamma(3, 8, _N)


def _from_unbiased_moments(x: Array, law: Any) -> float:
    return _apart(law.stats("mvs"), [x.mean(), stats.tvar(x), stats.skew(x, bias=False)])


def _cumulants(rng: Rng) -> float:
    x = _skewed(rng)
    return _apart(moments.cumulants(x), [stats.kstat(x, order) for order in (1, 2, 3, 4)])


def _normality(rng: Rng) -> float:
    x = _skewed(rng)
    found = moments.normality(x)
    expected = stats.skew(x, bias=False), stats.kurtosis(x, bias=False)
    return _apart([found.skewness, found.kurtosis], expected)


def _gumbel(rng: Rng) -> float:
    x = _skewed(rng)
    fit = moments.gumbel_moments(x)
    law = stats.gumbel_r(fit.location, fit.scale)
    return _apart([law.mean(), law.std()], [x.mean(), stats.tstd(x)])


def _galton(rng: Rng) -> float:
    x = _skewed(rng)
    fit = moments.galton_moments(x)
    assert fit.shape is not None
    return _from_unbiased_moments(x, stats.lognorm(fit.shape, fit.location, fit.scale))


def _gamma(rng: Rng) -> float:
    x = _skewed(rng)
    fit = moments.gamma_moments(x)
    assert fit.shape is not None
    return _from_unbiased_moments(x, stats.gamma(fit.shape, fit.location, fit.scale))


def _genexp(rng: Rng) -> float:
    x = _skewed(rng)
    fit: Any = moments.genexp_moments(x)
    return _from_unbiased_moments(x, stats.weibull_min(1 / fit.shape, fit.location, fit.scale))


def _beta(rng: Rng) -> float:
    x = 10 + 30 * rng.beta(2, 3, _N)
    fit = moments.beta_moments(x, 10, 40)
    assert fit.p is not None
    assert fit.q is not None
    return _apart(stats.beta.stats(fit.p, fit.q, fit.location, fit.scale), [x.mean(), x.var()])


def _beta_likelihood(rng: Rng) -> float:
    x = 10 + 30 * rng.beta(2, 3, _N)
    fit: Any = beta_likelihood(x)
    u = (x - fit.location) / fit.scale
    total = fit.p + fit.q
    of_shapes = special.digamma([fit.p, fit.q]) - special.digamma(total)
    of_bounds = (total - 1) / np.subtract([fit.p, fit.q], 1)
    sides = np.array([u, 1 - u])
    return _apart([of_shapes, of_bounds], [np.log(sides).mean(axis=1), (1 / sides).mean(axis=1)])


def _weighted_moment(x: Array, k: int) -> float:
    """Equation 29, by binomial coefficients."""
    above = np.arange(len(x))[::-1]
    return float(np.mean(np.sort(x) * special.comb(above, k) / special.comb(len(x) - 1, k)))


def _sample_pwm(rng: Rng) -> float:
    x = _skewed(rng)
    return _apart(_itco.sample_pwm(x, range(5)), [_weighted_moment(x, k) for k in range(5)])


def _gev_lmoments(rng: Rng) -> float:
    x = stats.genextreme.rvs(rng.uniform(-0.3, 0.3), 50, 9, size=_N, random_state=rng)
    m0, m1, m2 = (_weighted_moment(x, k) for k in range(3))
    tau3 = (m0 - 6 * m1 + 6 * m2) / (m0 - 2 * m1)
    root = optimize.brentq(lambda k: 2 * (1 - 3**-k) / (1 - 2**-k) - 3 - tau3, -0.99, 3)
    return float(_hydro3.gev_lmoments(x).params["shape"] - root)


def _wakeby_from_pwm(rng: Rng) -> float:
    a, b, c, d, e = rng.uniform([0.5, 1, 0.5, 0.1, 1], [2, 5, 2, 0.4, 3])
    orders = np.arange(1, 7)
    found = _wakeby.wakeby_from_pwm(e / orders - a / (orders + b) + c / (orders - d), 0, 2, 1)
    return _apart(list(found.params.values()), [a, b, c, d, e])


def _moment_variance(rng: Rng) -> float:
    x = _skewed(rng)
    return _apart(sampling.moment_variance(x, 3), stats.sem(x**3) ** 2)


def _normal_limits(rng: Rng) -> float:
    x = rng.normal(50, 9, _N)
    of_mean = stats.t.interval(0.9, _N - 1, x.mean(), stats.sem(x))
    of_variance = _N * x.var() / stats.chi2.ppf([0.95, 0.05], _N - 1)
    return _apart(sampling.normal_limits(x), [*of_mean, *of_variance])


def _standard_errors(rng: Rng) -> float:
    shape = rng.uniform(0.5, 9)
    law = stats.gamma(shape, scale=8)
    found = sampling.standard_errors(
        distribution("pearson3", location=0, scale=8, shape=shape), 1000
    )
    of_variance = law.var() * np.sqrt(law.stats("k") + 2)
    of_one = law.std(), of_variance, 0.5 / law.pdf(law.median()), of_variance / (2 * law.std())
    return _apart(found, np.divide(of_one, np.sqrt(1000)))


def _randu(rng: Rng) -> float:
    seed = 2 * int(rng.integers(2**30)) + 1
    states = [seed * pow(65539, step, 2**31) % 2**31 for step in range(1, 101)]
    return _apart(approximations.randu(seed, 100, integers=True), states)


_RELATIVE = "relative"
CASES: list[tuple[str, str, float, bool, Callable[[Rng], Any]]] = [
    ("cumulants", _RELATIVE, 1e-9, False, _cumulants),
    ("normality", _RELATIVE, 1e-10, False, _normality),
    # The paper's 0.780 stands for 0.779697.
    ("gumbel_moments", _RELATIVE, 4e-4, False, _gumbel),
    ("galton_moments", _RELATIVE, 1e-10, False, _galton),
    ("gamma_moments", _RELATIVE, 1e-10, False, _gamma),
    ("genexp_moments", _RELATIVE, 1e-9, False, _genexp),
    ("beta_moments", _RELATIVE, 1e-10, False, _beta),
    ("beta_likelihood", _RELATIVE, 1e-7, False, _beta_likelihood),
    ("sample_pwm", _RELATIVE, 1e-12, False, _sample_pwm),
    ("gev_lmoments", "shape", 9e-4, False, _gev_lmoments),
    ("wakeby_from_pwm", _RELATIVE, 1e-7, False, _wakeby_from_pwm),
    ("moment_variance", _RELATIVE, 1e-12, False, _moment_variance),
    ("normal_limits", _RELATIVE, 1e-6, False, _normal_limits),
    ("standard_errors", _RELATIVE, 1e-10, False, _standard_errors),
    ("randu", _RELATIVE, 0.0, False, _randu),
]
