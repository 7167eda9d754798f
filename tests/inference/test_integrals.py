"""Each integral against a plain grid of SciPy's densities, on 25 values.

The prior is flat in the location and in the logarithm of the scale. That of the shape is stated for
a reference distribution, and reaches the others through the L-skewness.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import pyhydro as ph
from pyhydro.distributions.registry import all_laws

FLOODS = stats.genextreme.rvs(-0.05, 100, 30, size=25, random_state=3)
LOWS = 20 + stats.weibull_min.rvs(3, scale=12, size=25, random_state=4)
EVEN = stats.pearson3.ppf((np.arange(25) + 0.5) / 25, 0.2, 100, 20)
PEAKS = stats.genpareto.rvs(0.1, 50, 20, size=25, random_state=5)
QUARTILES = np.array([0.25, 0.75])
NODES, WEIGHTS = special.roots_legendre(400)
#: Crowded towards both ends, where a quantile function is steep.
SHARES = (1 + np.sin(np.pi / 2 * NODES)) / 2
WIDTHS = WEIGHTS * np.pi / 4 * np.cos(np.pi / 2 * NODES)


class Turned:
    """The distribution of -x."""

    def __init__(self, frozen):
        self.frozen = frozen

    def logpdf(self, x):
        return self.frozen.logpdf(-x)

    def sf(self, x):
        return self.frozen.cdf(-x)

    def ppf(self, q):
        return -self.frozen.isf(q)


class Logistic:
    """Hosking's generalised logistic distribution."""

    def __init__(self, k):
        self.k = k

    def variate(self, x):
        return -np.log(np.maximum(1 - self.k * x, 1e-300)) / self.k

    def logpdf(self, x):
        inside = stats.logistic.logpdf(self.variate(x)) + self.k * self.variate(x)
        return np.where(self.k * x < 1, inside, -np.inf)

    def sf(self, x):
        return stats.logistic.sf(self.variate(x))

    def ppf(self, q):
        return (1 - ((1 - q) / q) ** self.k) / self.k


def weibull(k):
    return stats.weibull_min(1 / k)


def gev_min(k):
    return Turned(stats.genextreme(k))


def pareto(k):
    return stats.genpareto(-k)


def l_skewness(quantiles):
    second = quantiles @ (WIDTHS * (2 * SHARES - 1))
    return quantiles @ (WIDTHS * (6 * SHARES**2 - 6 * SHARES + 1)) / second


def frechet(k):
    return stats.invweibull(-1 / k)


def middles(low, high, count):
    return low + (high - low) * (np.arange(count) + 0.5) / count


#: For each kind of sample: the reference distribution, and the prior of its shape.
REFERENCES = {
    "maxima": (stats.genextreme, stats.norm(-0.05, 0.2)),
    "minima": (gev_min, stats.norm(0.35, 0.25)),
    "peaks": (pareto, stats.norm(-0.05, 0.2)),
}


def carried(family, edges, kind, transform=lambda z: z):
    """Each cell's middle shape, and the prior mass of the reference shapes with its L-skewness."""
    reference, belief = REFERENCES[kind]
    shapes = np.linspace(-0.8, 0.98, 90)
    theirs = np.array([l_skewness(reference(k).ppf(SHARES)) for k in shapes])
    ours = np.array([l_skewness(transform(family(k).ppf(SHARES))) for k in edges])
    order = np.argsort(theirs)
    masses = np.abs(np.diff(belief.cdf(np.interp(ours, theirs[order], shapes[order]))))
    cells = zip((edges[1:] + edges[:-1]) / 2, masses, strict=True)
    return [(family(k), mass) for k, mass in cells if mass > 0]


def around_the_median(x, standard):
    centre = np.median(x) + stats.iqr(x) * middles(-1, 1, 51)[:, None]
    scale = stats.iqr(x) * np.geomspace(0.35, 3.5, 51) / np.ptp(standard.ppf(QUARTILES))
    return centre - scale * standard.ppf(0.5), scale


def from_a_bound(bound):
    def places(x, standard):
        return bound, np.geomspace(0.2, 5, 300) * (np.median(x) - bound) / standard.ppf(0.5)

    return places


def under_the_smallest(x, standard):
    location = x.min() - stats.iqr(x) * middles(0, 0.5, 60)[:, None]
    return location, np.geomspace(0.25, 4, 60) * (np.median(x) - x.min()) / standard.ppf(0.5)


class Grid:
    """The posterior. `places` gives the locations and scales to try at each shape."""

    def __init__(self, x, cells, places):
        self.parts, logs = [], []
        for standard, mass in cells:
            location, scale = map(np.ravel, np.broadcast_arrays(*places(x, standard)))
            each = standard.logpdf((x[:, None] - location) / scale) - np.log(scale)
            logs.append(each.sum(axis=0) + np.log(mass))
            self.parts.append((standard, location, scale))
        self.weights = special.softmax(np.concatenate(logs))

    def above(self, level):
        tails = [s.sf((level - location) / scale) for s, location, scale in self.parts]
        return self.weights @ np.concatenate(tails)

    def answers(self, exceedance):
        """The design level, and the 90% limits of the true level."""
        each = [location + scale * s.ppf(1 - exceedance) for s, location, scale in self.parts]
        each = np.concatenate(each)
        order = np.argsort(each)
        below = np.cumsum(self.weights[order]) - self.weights[order] / 2
        least, lower, upper, most = np.interp([1e-4, 0.05, 0.95, 1 - 1e-4], below, each[order])
        level = optimize.brentq(lambda y: self.above(y) - exceedance, least, most, rtol=1e-6)
        return np.array([level, lower, upper])


class Case(NamedTuple):
    law: str
    kind: str
    x: np.ndarray
    #: A frozen distribution; or one for each shape, and the range of the shapes.
    family: object
    shapes: tuple | None = None
    places: object = around_the_median
    fixed: dict | None = None


OVER_50 = {"places": from_a_bound(50.0), "fixed": {"location": 50}}
CASES = [
    Case("gev", "maxima", FLOODS, stats.genextreme, (-0.8, 0.8)),
    Case("genexp", "maxima", FLOODS**2, stats.genextreme, (-0.8, 0.8)),
    Case("glo", "maxima", FLOODS, Logistic, (-0.8, 0.4)),
    Case("gumbel", "maxima", FLOODS, stats.gumbel_r()),
    Case("normal", "maxima", FLOODS, stats.norm()),
    Case("lognormal", "maxima", FLOODS, stats.norm()),
    Case("lognormal3", "maxima", FLOODS, stats.lognorm, (0.001, 1.8)),
    Case("frechet", "maxima", FLOODS**2, frechet, (-0.8, -0.001)),
    Case("pearson3", "maxima", EVEN, stats.pearson3, (-1.9, 1.95)),
    Case("logpearson3", "maxima", EVEN, stats.pearson3, (-1.95, 1.9)),
    Case("goodrich", "maxima", EVEN, weibull, (0.02, 0.98)),
    Case("gev_min", "minima", LOWS, gev_min, (-0.5, 0.98)),
    Case("gumbel_min", "minima", LOWS, stats.gumbel_l()),
    Case("goodrich", "minima", LOWS, weibull, (0.001, 0.98)),
    Case("goodrich", "minima", LOWS, weibull, (0.03, 0.4), from_a_bound(0.0), {"location": 0}),
    Case("lognormal", "minima", LOWS, stats.norm()),
    Case("pearson3", "minima", EVEN, stats.pearson3, (-1.95, 1.95)),
    Case("logpearson3", "minima", EVEN, stats.pearson3, (-1.95, 1.9)),
    Case("gpd3", "peaks", PEAKS, pareto, (-0.8, 0.98), **OVER_50),
    Case("gpd3", "peaks", PEAKS, pareto, (-0.8, 0.98), under_the_smallest),
    Case("gpd2", "peaks", PEAKS - 50, pareto, (-0.8, 0.98), from_a_bound(0.0)),
    Case("exponential1", "peaks", PEAKS - 50, stats.expon(), places=from_a_bound(0.0)),
    Case("exponential2", "peaks", PEAKS, stats.expon(), places=under_the_smallest),
    Case("goodrich", "peaks", PEAKS, weibull, (0.4, 2.6), **OVER_50),
    Case("lognormal3", "peaks", PEAKS, stats.lognorm, (0.3, 2.2), **OVER_50),
]
#: The arguments of each kind of sample, and the probability above its 50-year level.
KINDS = {
    "maxima": ({}, 1 / 50),
    "minima": ({"extreme": "low"}, 49 / 50),
    "peaks": ({"events_per_year": 2.5}, 1 / 125),
}


@pytest.mark.slow
@pytest.mark.doubts("excluded_values")
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.law}-{case.kind}")
@np.errstate(all="ignore")
def test_a_design_level(case):
    logarithmic = case.law in ("lognormal", "logpearson3")
    x = np.log(case.x) if logarithmic else case.x
    cells = [(case.family, 1.0)]
    if case.shapes:
        flows = (lambda z: np.exp(x.std(ddof=1) * z)) if logarithmic else (lambda z: z)
        cells = carried(case.family, np.linspace(*case.shapes, 41), case.kind, flows)
    options, exceedance = KINDS[case.kind]
    expected = Grid(x, cells, case.places).answers(exceedance)
    fit = ph.fit(case.x, case.law, uncertainty="none", fixed=case.fixed, **options)
    is_flood = case.shapes and case.kind != "minima"
    design = fit.design_level(50, prior=ph.priors.normal(-0.05, 0.2) if is_flood else None)
    found = np.array([design.estimate, design.lower, design.upper])
    errors = np.abs((np.log(found) if logarithmic else found) - expected)
    reach = abs(expected[0] - np.median(x))
    assert errors[0] < 0.006 * reach
    assert errors[1:].max() < 0.025 * reach


def test_every_distribution_with_a_design_level_has_a_grid():
    without = {"wakeby", "kappa", "beta4", "poisson"}
    assert {case.law for case in CASES} == all_laws().keys() - without


class Life:
    """25 peaks over 50, at 2.5 a year, whose scale grows; and twenty years to come."""

    risk, rate = 0.2, 2.5
    times = 2010 + np.arange(25) / rate
    years = np.arange(2020, 2040)
    excesses = (PEAKS - 50) * np.exp(0.04 * (times - 2015))

    @classmethod
    def fit(cls, law, **options):
        covariates = pd.DataFrame({"t": cls.times})
        peaks = {"threshold": 50, "events_per_year": cls.rate}
        return ph.nonstationary(50 + cls.excesses, law, covariates, [], ["t"], **peaks, **options)

    @classmethod
    def loglik(cls, log_scale, slope, k):
        scales = np.exp(log_scale[..., None] + slope[..., None] * (cls.times - 2015))
        return stats.genpareto.logpdf(cls.excesses, -k[..., None], 0, scales).sum(axis=-1)

    @classmethod
    def level(cls, log_scale, slope, k):
        """Peaks come as a Poisson process, so none passes with probability exp(-expected)."""
        scales = np.exp(log_scale[..., None] + slope[..., None] * (cls.years - 2015))
        low, high = np.zeros(log_scale.shape), np.full(log_scale.shape, 25.0)
        for _ in range(22):
            middle = (low + high) / 2
            tails = stats.genpareto.sf(np.exp(middle)[..., None], -k[..., None], 0, scales)
            passed = 1 - np.exp(-cls.rate * tails.sum(axis=-1)) > cls.risk
            low, high = np.where(passed, middle, low), np.where(passed, high, middle)
        return 50 + np.exp(low)


@pytest.mark.doubts("far_covariate")
def test_the_lifetime_level_of_peaks():
    fit = Life.fit("gpd3")
    log_scale, slope, k = np.array(list(fit.params.values()))[:, None]
    expected = Life.level(log_scale + 2015 * slope, slope, k)
    found = fit.lifetime_level(Life.risk, {"t": Life.years})
    assert found.estimate == pytest.approx(expected[0], rel=1e-4)


@pytest.mark.doubts("far_covariate")
def test_the_profile_limits_of_a_lifetime_of_peaks():
    log_scale, slope = np.meshgrid(np.linspace(2.3, 3.9, 161), np.linspace(-0.25, 0.25, 201))
    heights = Life.loglik(log_scale, slope, 0 * slope)
    inside = 2 * (heights.max() - heights) < stats.chi2.ppf(0.9, 1)
    levels = Life.level(log_scale[inside], slope[inside], 0 * slope[inside])
    found = Life.fit("exponential2", adjust=False).lifetime_level(Life.risk, {"t": Life.years})
    assert np.log([found.lower, found.upper]) == pytest.approx(
        np.log([levels.min(), levels.max()]), abs=0.03
    )


@pytest.mark.slow
@pytest.mark.doubts("far_covariate")
def test_the_posterior_limits_of_a_lifetime_of_peaks():
    axes = np.linspace(1.8, 4.4, 36), np.linspace(-0.07, 0.11, 31), middles(-0.4, 0.3, 20)
    log_scale, slope, k = map(np.ravel, np.meshgrid(*axes))
    weights = special.softmax(
        Life.loglik(log_scale, slope, k) + stats.norm(0.02, 0.02).logpdf(slope)
    )
    kept = weights > 1e-7
    levels = Life.level(log_scale[kept], slope[kept], k[kept])
    order = np.argsort(levels)
    expected = np.interp([0.1, 0.9], np.cumsum(weights[kept][order]), levels[order])
    priors = {"log_scale_t": ph.priors.normal(0.02, 0.02), "shape": ph.priors.uniform(-0.4, 0.3)}
    fit = Life.fit("gpd3", method="bayes", priors=priors, mcmc=ph.MCMC(cycles=600), rng=1)
    found = fit.lifetime_level(Life.risk, {"t": Life.years}, 0.8)
    assert (found.lower, found.upper) == pytest.approx(expected, rel=0.04)
