"""Where a translation departs from its listing, `as_listed` gives the old answer."""

import numpy as np
import pytest
from scipy import optimize, special, stats

import pyhydro as ph
from pyhydro import legacy


def level(fit):
    return legacy.vexge(0.99, fit.shape, fit.scale, fit.location)


def shape_at(x, xo):
    logs = np.log(x - xo)
    return optimize.brentq(lambda d: special.softmax(logs / d) @ logs - logs.mean() - d, 0.01, 99)


def test_pexge_agrees_with_its_listing_where_the_likelihood_has_a_maximum():
    x = 10 + 3 * np.random.default_rng(0).weibull(2.5, 60)
    listed, default = (legacy.pexge(x, -1e50, 1, 1, as_listed=flag) for flag in (True, False))
    assert level(listed) == pytest.approx(level(default), rel=1e-5)


@pytest.mark.doubts("legacy_fit")
def test_pexge_as_listed_ends_on_the_false_root_and_says_so():
    samples = 10 + 3 * np.random.default_rng(1).weibull(1 / 1.3, (20, 30))
    fits = [(x, legacy.pexge(x, -1e50, 1, 1, as_listed=True)) for x in samples]
    false = [(x, fit) for x, fit in fits if "false root" in "".join(fit.warnings)]
    assert len(false) > 10
    for x, fit in false:
        # There the law is exponential, and the mean's equation holds whatever the bound.
        assert shape_at(x, fit.location) == pytest.approx(1, abs=1e-3)
        assert fit.location + fit.scale == pytest.approx(x.mean(), rel=1e-3)


@pytest.mark.doubts("legacy_fit")
def test_plognt_as_listed_counts_a_value_on_the_threshold_as_smaller():
    x = np.round(np.random.default_rng(2).lognormal(2, 0.7, 300))
    listed = legacy.plognt(x, 0, 4, as_listed=True)
    prose = legacy.plognt(np.where(x == 4, 3, x), 0, 4)
    assert (listed.shape, listed.scale, listed.f0) == (prose.shape, prose.scale, prose.f0)
    assert listed.shape != pytest.approx(legacy.plognt(x, 0, 4).shape, rel=0.01)
    with pytest.raises(ph.FitError, match="as listed"):
        legacy.plognt(x / 1000, 0, 0.004, as_listed=True)


def test_pgumb_as_listed_stops_early_on_a_large_offset():
    x = np.random.default_rng(3).gumbel(1e7, 1, 40)
    assert legacy.pgumb(x, as_listed=True).scale == pytest.approx(0.78 * x.std(ddof=1))
    assert legacy.pgumb(x).scale == pytest.approx(stats.gumbel_r.fit(x - 1e7)[1], rel=1e-3)


@pytest.mark.doubts("legacy_fit")
@pytest.mark.parametrize("as_listed", [False, True])
def test_a_bound_that_runs_off_gives_the_limiting_law_with_a_warning(as_listed):
    x = 100 - np.random.default_rng(4).gamma(30, 1, 40)
    normal = x.mean() + x.std() * stats.norm.ppf(0.9)
    galton, gamma = (f(x, -1e50, as_listed=as_listed) for f in (legacy.plogn, legacy.pgama))
    assert legacy.vlogn(0.9, galton.shape, galton.scale, galton.location) == pytest.approx(
        normal, rel=1e-3
    )
    assert stats.gamma.ppf(0.9, gamma.shape, gamma.location, gamma.scale) == pytest.approx(
        normal, rel=1e-3
    )
    assert all("far from the sample" in fit.warnings[0] for fit in (galton, gamma))


@pytest.mark.doubts("legacy_fit")
@pytest.mark.parametrize("as_listed", [False, True])
@pytest.mark.parametrize("name", ["portpirie", "nile"])
def test_frechets_law_on_a_bounded_record_tends_to_gumbels(name, as_listed):
    x = ph.example(name).series.to_numpy()
    fit = legacy.pexge(x, -1e50, 1, -1, as_listed=as_listed)
    assert level(fit) == pytest.approx(stats.gumbel_r.ppf(0.99, *stats.gumbel_r.fit(x)), rel=2e-3)
    assert "far from the sample" in fit.warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "q", "fallback"),
    [(3, 4, None), (0.6, 3, "mean"), (3, 0.7, "mean"), (0.5, 0.7, "mean and variance")],
)
def test_the_beta_likelihood_solves_the_equations_of_its_case(p, q, fallback):
    x = 10 + 5 * np.random.default_rng(5).beta(p, q, 400)
    fit = legacy.beta_likelihood(x)
    assert fit.fallback == fallback
    shapes = stats.beta.fit(x, floc=fit.location, fscale=fit.scale)[:2]
    assert (fit.p, fit.q) == pytest.approx(shapes, rel=1e-4)
    law = stats.beta(fit.p, fit.q, fit.location, fit.scale)
    if fallback is None:
        assert law.logpdf(x).sum() >= stats.beta.logpdf(x, *stats.beta.fit(x)).sum() - 1e-6
    else:
        assert law.mean() == pytest.approx(x.mean())
    if fallback == "mean and variance":
        assert law.var() == pytest.approx(x.var())


@pytest.mark.doubts("legacy_fit")
def test_plogn_as_listed_may_end_past_xs_and_says_so():
    """The values are those of the listing of 12.3.3, run statement by statement."""
    x = [121, 105, 74, 101, 186, 151, 97, 127, 150, 183, 116, 134, 69, 91]
    fit = legacy.plogn(x, 0, as_listed=True)
    assert (fit.shape, fit.location) == pytest.approx((0.26709, -10.179), rel=5e-5)
    assert not fit.at_limit
    assert "past XS" in fit.warnings[0]
    kept = legacy.plogn(x, 0)
    assert (kept.location, kept.at_limit, kept.warnings) == (0, True, ())


@pytest.mark.doubts("wrong_tail")
@pytest.mark.parametrize("as_listed", [False, True])
def test_pgumb_stops_within_two_millionths_of_the_mean(as_listed):
    for x in np.random.default_rng(6).gumbel(50, 9, (50, 30)):
        scale = legacy.pgumb(x, as_listed=as_listed).scale
        assert scale + special.softmax(-x / scale) @ x == pytest.approx(x.mean(), rel=2e-6)
    pirie = ph.example("portpirie").series
    assert legacy.pgumb(pirie, as_listed=as_listed).scale == pytest.approx(0.194890, abs=5e-7)


def test_fgama_as_listed_rounds_its_number_of_terms_down():
    # At u = 1 and a shape of 0.5, 7.7.1 has delta - gamma = 9.98.
    nine_terms = np.exp(-1) * (1 / special.gamma(0.5 + np.arange(1, 10))).sum()
    assert legacy.fgama(1, 0.5, 1, 0, as_listed=True) == pytest.approx(nine_terms, rel=1e-13)
    assert legacy.fgamat(1, 0.5, 1, 0, 0.5, as_listed=True) == pytest.approx((1 + nine_terms) / 2)
    assert legacy.fgama(1, 0.5, 1, 0) == pytest.approx(special.erf(1), abs=5e-8)
    p = np.linspace(0.01, 0.99, 99)
    listed = legacy.vgama(p, 0.5, 1, 0, as_listed=True)
    assert legacy.fgama(listed, 0.5, 1, 0, as_listed=True) == pytest.approx(p, abs=1e-7)
    assert legacy.vgamat(p, 0.5, 1, 0, 0, as_listed=True).tolist() == listed.tolist()
    assert listed.tolist() != legacy.vgama(p, 0.5, 1, 0).tolist()


@pytest.mark.doubts("legacy_accuracy")
def test_vlognt_gives_its_location_just_above_the_mass():
    assert legacy.vlognt(0.30000004, 0.8, 10, 0, 0.3) == 0
    assert legacy.vlognt(0.30000006, 0.8, 10, 0, 0.3) > 0
