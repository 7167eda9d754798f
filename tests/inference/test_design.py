import json
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from scipy import optimize, special, stats

import pyhydro as ph
from pyhydro import priors
from pyhydro.base.native import FAMILY
from pyhydro.distributions.registry import all_laws, find_law
from pyhydro.inference.design import quadrature
from pyhydro.inference.design.points import Nodes, weighted_percentiles

from support import FLOODS, PORT_PIRIE, codes, doubts_of, flood_prior, law

X = stats.genextreme.rvs(-0.1, 100, 35, size=25, random_state=3)
FIXED = priors.normal(-0.05, 0.2)


def brute(x, family, shapes, belief, locations, scales, censored=None):
    """The posterior on a plain grid, by SciPy's densities."""
    k, m, s = np.meshgrid(shapes, locations, scales, indexing="ij")
    with np.errstate(all="ignore"):
        logs = sum(family.logpdf(v, k, m, s) for v in x) + belief(k)
        if censored:
            logs += censored[0] * family.logcdf(censored[1], k, m, s)
    w = np.exp(logs - logs.max())
    kept = w > 1e-9
    return family(k[kept], m[kept], s[kept]), w[kept] / w[kept].sum()


def answers(laws, w, q):
    level = optimize.brentq(lambda y: w @ laws.sf(y) - q, 0, 1e5)
    each = laws.isf(q)
    order = np.argsort(each)
    return level, *np.interp([0.05, 0.95], np.cumsum(w[order]), each[order])


def check(found, expected):
    assert found.estimate == pytest.approx(expected[0], rel=3e-3)
    assert (found.lower, found.upper) == pytest.approx(expected[1:], rel=1.2e-2)


GRID = np.linspace(55, 150, 48), np.geomspace(12, 110, 48)


@pytest.mark.slow
@pytest.mark.doubts("beyond_record")
@pytest.mark.parametrize(
    ("prior", "belief"),
    [
        (None, stats.norm(*flood_prior(X))),
        (ph.priors.uniform(-0.4, 0.2), stats.uniform(-0.4, 0.6)),
        (ph.priors.gev_shape(), stats.beta(6, 9, -0.5)),
    ],
)
@pytest.mark.doubts("prior_dependent")
def test_the_gev_against_a_plain_grid(prior, belief):
    shapes = np.linspace(-0.89, 0.89, 90)
    laws, w = brute(X, stats.genextreme, shapes, belief.logpdf, *GRID)
    fit = ph.fit(X, "gev", uncertainty="none")
    for period in (2, 100, 1000):
        check(fit.design_level(period, prior=prior), answers(laws, w, 1 / period))


@pytest.mark.slow
def test_historical_floods():
    data = ph.Censored.from_history(X, 100, 260, [300, 410])
    grid = np.linspace(-0.8, 0.5, 60), stats.norm(-0.05, 0.2).logpdf, *GRID
    laws, w = brute([*X, 300, 410], stats.genextreme, *grid, censored=(98, 260))
    check(ph.fit(data, "gev").design_level(100, prior=FIXED), answers(laws, w, 0.01))


def test_peaks_take_the_prior_on_the_shape_that_they_share_with_the_maxima():
    x = stats.genpareto.rvs(0.1, 50, 20, size=60, random_state=1)
    grid = np.linspace(-0.9, 0.7, 160), stats.norm(0.05, 0.2).logpdf, [50], np.geomspace(6, 70, 200)
    fit = ph.fit(x, "gpd3", fixed={"location": 50}, events_per_year=3, uncertainty="none")
    design = fit.design_level(100, prior=FIXED)
    check(design, answers(*brute(x, stats.genpareto, *grid), 1 / 300))


@pytest.mark.slow
def test_the_prior_reaches_pearson_through_the_l_skewness():
    x = stats.pearson3.rvs(0.5, 120, 40, size=40, random_state=2)
    references = np.linspace(-0.22, 0.7, 70)
    wanted = 2 * (1 - 3.0**-references) / (1 - 2.0**-references) - 3
    skews = np.linspace(0.01, 3, 600)
    tau3 = 6 * special.betainc(4 / skews**2, 8 / skews**2, 1 / 3) - 3
    skew = np.sign(wanted) * np.interp(np.abs(wanted), tau3, skews)

    def belief(g):
        return stats.norm(*flood_prior(x)).logpdf(np.interp(-g, -skew, references))

    grid = skew, belief, np.linspace(85, 160, 50), np.geomspace(20, 95, 50)
    found = ph.fit(x, "pearson3", uncertainty="none").design_level(100)
    check(found, answers(*brute(x, stats.pearson3, *grid), 0.01))


@pytest.mark.doubts("beyond_record", "few_values", "too_many_years")
@pytest.mark.parametrize("n", [5, 30, 6000])
@pytest.mark.parametrize("extreme", ["high", "low"])
def test_the_normal_law_gives_students_prediction_limit(n, extreme):
    x = np.random.default_rng(n).normal(-50, 3, n)
    side, s = 1 if extreme == "high" else -1, x.std(ddof=1)
    found = ph.fit(x, "normal", extreme=extreme, uncertainty="none").design_level(50)
    reach = stats.t.ppf(0.98, n - 1) * np.sqrt(1 + 1 / n)
    assert side * (found.estimate - x.mean()) / s == pytest.approx(reach, rel=2e-3)
    ends = stats.nct.ppf([0.05, 0.95], n - 1, stats.norm.ppf(0.98) * np.sqrt(n)) / np.sqrt(n)
    limits = np.sort(side * (np.array([found.lower, found.upper]) - x.mean()) / s)
    assert limits == pytest.approx(ends, rel=2e-2)
    logs = ph.fit(np.exp(x / 10), "lognormal", extreme=extreme, uncertainty="none")
    assert 10 * np.log(logs.design_level(50).estimate) == pytest.approx(found.estimate)


@pytest.mark.doubts("excluded_values")
def test_the_exponential_law_with_a_free_bound():
    """A new value passes min + d with probability n/(n + 1) (1 + d/S)**(1 - n)."""
    n, total = len(X), (X - X.min()).sum()
    level = X.min() + total * ((0.01 * (n + 1) / n) ** (1 / (1 - n)) - 1)
    assert ph.fit(X, "exponential2").design_level(100).estimate == pytest.approx(level, rel=1e-3)


@pytest.mark.doubts(
    "excluded_values",
    "high_variability",
    "prior_conflict",
    "rejected_law",
    "too_many_years",
    "wrong_tail",
)
@pytest.mark.slow
@pytest.mark.parametrize("name", all_laws())
def test_every_law_answers_near_its_estimate_or_says_why(name):
    if name in ("wakeby", "kappa", "beta4", "poisson"):
        fit = ph.fit(np.random.default_rng(1).binomial(40, 0.3, 300), name, uncertainty="none")
        with pytest.raises(ph.DataError, match="a design level needs"):
            fit.design_level(100)
        assert "There is no design level" in fit.summary()
        return
    source = ph.fit(X**2, name, uncertainty="none").distribution
    x = source.ppf((np.arange(1500) + 0.5) / 1500)
    found = ph.fit(x, name, uncertainty="none").design_level(100)
    assert found.estimate == pytest.approx(source.ppf(0.99), rel=0.03)
    assert found.lower < found.estimate < found.upper


@pytest.mark.doubts("excluded_values")
@pytest.mark.parametrize("name", ["gev", "glo", "pearson3", "logpearson3", "gpd3"])
def test_the_unit_does_not_matter_and_ties_do_no_harm(name):
    x = np.r_[np.round(X, -1), 50, 50, 50].clip(50)
    small, large = (ph.fit(x * f, name, uncertainty="none").design_level(100) for f in (1e-6, 1e6))
    assert large.estimate == pytest.approx(small.estimate * 1e12, rel=1e-4)
    assert x.max() < large.estimate / 1e6 < 3 * x.max()


def test_zeros_rescale_the_probability():
    with_zeros = ph.fit([*X, *[0] * 10], "gev", split_zeros=True).design_level([100, 1.2])
    alone = ph.fit(X, "gev").design_level(100 * 25.5 / 36)
    assert with_zeros.estimate == pytest.approx([alone.estimate, 0], rel=1e-4)
    low = ph.fit([*X, *[0] * 10], "gev_min", split_zeros=True, extreme="low").design_level([10, 2])
    assert low.estimate[0] == low.upper[0] == 0 < low.lower[1] < low.estimate[1] < np.median(X)


@pytest.mark.doubts("runs_dry")
def test_low_flows_have_their_own_prior_and_stay_at_or_above_zero():
    fit = ph.fit(X, "gev_min", extreme="low")
    mirror = ph.fit(-X, "gev").design_level(20, prior=ph.priors.normal(0.35, 0.25))
    assert fit.design_level(20).estimate == pytest.approx(-mirror.estimate)
    dry = ph.fit(X - X.min() + 1, "normal", extreme="low")
    found, told = doubts_of(lambda: dry.design_level(100))
    assert found.estimate == 0
    assert "runs dry" in told


@pytest.mark.doubts("prior_conflict")
@pytest.mark.parametrize(("shape", "word"), [(-0.7, "unsafe"), (0.7, "cautious"), (-0.2, None)])
def test_a_record_that_contradicts_the_prior_is_named(shape, word):
    x = law("gev", 100, 30, shape).ppf((np.arange(150) + 0.5) / 150)
    told = " ".join(ph.fit(x, "gev", uncertainty="none").design_level(100).warnings)
    assert word in told if word else not told


def test_a_fit_keeps_its_own_priors():
    narrow = ph.priors.normal(-0.3, 0.05)
    own = ph.fit(X, "gev", "bayes", priors={"shape": narrow}, rng=1).design_level(100)
    assert own.estimate == ph.fit(X, "gev").design_level(100, prior=narrow).estimate
    vague = {"location": ph.priors.normal(100, 1e4)}
    drawn = ph.fit(X, "gev", "bayes", priors=vague, rng=1, mcmc=ph.MCMC(cycles=600))
    expected = ph.fit(X, "gev").design_level(100).estimate
    assert drawn.design_level(100).estimate == pytest.approx(expected, rel=0.03)


def test_a_very_narrow_prior_is_a_fixed_shape():
    held = ph.fit(X, "gev", fixed={"shape": -0.2}).design_level(100).estimate
    found = ph.fit(X, "gev").design_level(100, prior=ph.priors.normal(-0.2, 1e-4))
    assert found.estimate == pytest.approx(held, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "prior", "cause"),
    [
        ("gev", 0.1, "pyhydro.priors"),
        ("gumbel", ph.priors.normal(0, 1), "not free"),
        ("gev", ph.priors.uniform(3, 4), "no posterior"),
    ],
)
def test_a_prior_that_cannot_serve(name, prior, cause):
    with pytest.raises(ValueError, match=cause):
        ph.fit(X, name).design_level(100, prior=prior)


@pytest.mark.doubts("no_result")
def test_many_stations_and_a_lazy_grid():
    rows = np.array([X, 2 * X, np.full(25, np.nan)])
    one = ph.fit(X, "gev").design_level(100)
    many = ph.fit_many(rows, design=True)
    assert many.to_frame()["design_level_100"].tolist() == pytest.approx(
        [one.estimate, 2 * one.estimate, np.nan], nan_ok=True
    )
    grid = ph.fit_many(xr.DataArray(rows, dims=["x", "t"]).chunk(x=1), dim="t", design=True)
    np.testing.assert_allclose(grid["design_upper"], many.design_upper)
    assert ph.fit_many(rows).design_levels is None


@pytest.mark.slow
def test_every_output_shows_it(cli):
    level = ph.fit(ph.read(PORT_PIRIE), "gev").design_level(100).estimate
    assert f"{level:.3f}" in cli("fit", PORT_PIRIE)[1]
    data = json.loads(cli("fit", PORT_PIRIE, "--format", "json")[1])
    assert data["return_levels"][-1]["design_level"] == level
    heading = cli("fit", PORT_PIRIE, "--format", "csv")[1].splitlines()[0]
    assert heading.endswith("unit,quantity,design_level,design_lower,design_upper,aep")
    assert "Design level" in ph.fit(X, "gev").plot().get_legend_handles_labels()[1]


@pytest.mark.slow
@pytest.mark.doubts("high_variability", "too_many_years")
@pytest.mark.parametrize(("name", "n"), [("gev", 40_000), ("pearson3", 10_000), ("gpd2", 20_000)])
def test_a_very_long_record_gives_the_likelihoods_own_level(name, n):
    x = np.random.default_rng(1).gamma(1 if name == "gpd2" else 6, 30, n)
    fit = ph.fit(x, name, "ml")
    found, expected = fit.design_level(100), fit.return_level(100)
    assert (found.estimate, found.lower, found.upper) == pytest.approx(
        (expected.estimate, expected.lower, expected.upper), rel=1.5e-3
    )


@pytest.mark.doubts("design_level_exceeded", "prior_conflict", "too_many_years")
def test_a_steep_likelihood_on_a_fixed_bound():
    x = np.random.default_rng(1).gamma(16, 30, 1000)
    fit = ph.fit(x, "weibull", "ml", fixed={"location": 0})
    found, expected = fit.design_level(100), fit.return_level(100)
    assert (found.lower, found.upper) == pytest.approx((expected.lower, expected.upper), rel=2e-3)


@pytest.mark.slow
@pytest.mark.doubts("beyond_record", "few_values")
def test_a_short_record_of_little_spread_on_a_fixed_bound():
    x, skews = np.array([196.0, 203, 188, 211, 199, 207, 192, 216]), np.linspace(0.01, 1.2, 600)
    references = np.linspace(-0.2, 0.3, 500)
    tau3 = 6 * special.betainc(4 / skews**2, 8 / skews**2, 1 / 3) - 3
    k = np.interp(-tau3, 3 - 2 * (1 - 3.0**-references) / (1 - 2.0**-references), references)
    belief = stats.norm(*flood_prior(x)).logpdf(k) + np.log(-np.gradient(k))
    g, mean = np.meshgrid(skews, np.geomspace(120, 340, 400))
    laws = stats.gamma(4 / g**2, 0, mean * g**2 / 4)
    w = special.softmax(sum(map(laws.logpdf, x)) + belief)
    level = optimize.brentq(lambda y: (w * laws.sf(y)).sum() - 0.01, 200, 900, xtol=1e-3)
    found = ph.fit(x, "pearson3", fixed={"location": 0}, uncertainty="none").design_level(100)
    assert found.estimate == pytest.approx(level, rel=3e-3)


def test_a_distribution_needs_no_table_for_its_design_level():
    glo = find_law("glo")
    bare = type(glo)("bare_glo", glo.reduced, replace(glo.kernel, table=None), title="bare")
    levels = [ph.fit(FLOODS, law, rng=1).design_level(100).estimate for law in (bare, glo)]
    assert levels[0] == pytest.approx(levels[1], rel=2e-3)


@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize("upper", [True, False])
@pytest.mark.parametrize("family", ["gev", "pearson"])
def test_the_predictive_quantile_of_each_row_is_that_of_the_mixture(family, upper, weighted):
    rng = np.random.default_rng(1)
    location = rng.normal([[100], [3], [-40]], 10, (3, 50))
    scale = rng.uniform(10, 40, (3, 50))
    shape = rng.uniform(-0.9, 0.5, (3, 50))
    weights = rng.dirichlet(np.ones(50), 3) if weighted else None
    probabilities = np.array([1e-6, 0.01, 0.9])
    nodes = Nodes(location, scale, shape, weights, getattr(FAMILY, family), upper)
    levels = nodes.predictive_quantile(probabilities)
    peer = {"gev": stats.genextreme, "pearson": stats.pearson3}[family](shape, location, scale)
    tails = (peer.sf if upper else peer.cdf)(levels[:, None])
    assert np.average(tails, axis=1, weights=weights) == pytest.approx(probabilities, rel=1e-5)


def test_the_nodes_likelihoods_are_scipys_inside_and_outside_the_support():
    values = stats.genextreme.rvs(-0.1, 100, 35, size=150, random_state=1)
    shape = np.array([-0.95, -0.2, -1e-3, -1e-9, 0, 5e-4, 0.05, 0.95])
    location = np.linspace(110, 90, 8)
    scale = np.linspace(30, 45, 8)
    expected = stats.genextreme.logpdf(values[:, None], shape, location, scale).sum(axis=0)
    assert np.isinf(expected).tolist() == [True, *[False] * 6, True]
    nodes = Nodes(location, scale, shape)
    assert nodes.log_likelihoods(values) == pytest.approx(expected, rel=1e-12)


def test_an_infinite_percentile_keeps_its_sign():
    values = np.array([-np.inf, 0, np.inf])
    assert weighted_percentiles(values, np.full(3, 1 / 3), [0.1, 0.9]).tolist() == [-np.inf, np.inf]


def test_ties_on_a_bound_are_spread_over_half_the_gap():
    assert quadrature._part_ties(np.array([1.0, 1, 1, 7])).tolist() == [1, 2, 3, 7]


def test_the_slices_of_a_quadrature_are_shifted_evenly():
    nodes, _ = quadrature._rule(2, 1.0, 0.3, 3)
    steps = np.arange(-2, 3)[:, None] + [0, 0.3, -0.4]
    assert nodes == pytest.approx(2.5 * np.sinh(steps / 2))


@pytest.mark.doubts("few_draws", "poor_mixing")
@pytest.mark.parametrize("law", ["gev", "pearson3"])
def test_draws_give_the_design_level_of_the_quadrature(law):
    """A prior too wide to matter sends the design level through the draws."""
    settings = ph.MCMC(cycles=600, thin=5)
    vague = {"location": priors.uniform(-1e5, 1e5)}
    x = stats.gamma(1.8, 10, 10).ppf((np.arange(25) + 0.5) / 25)
    drawn = ph.fit(x, law, "bayes", priors=vague, mcmc=settings, rng=1).design_level(50)
    assert drawn.estimate == pytest.approx(ph.fit(x, law).design_level(50).estimate, rel=0.015)
    assert "few_draws" not in codes(drawn)
    few = ph.fit(x, law, "bayes", priors=vague, mcmc=ph.MCMC(cycles=5), rng=1)
    assert "few_draws" in codes(few.design_level(50))
    with pytest.raises(ph.DataError, match="needs the draws of method='bayes'"):
        ph.fit(x, law, "ml", priors=vague).design_level(50)
