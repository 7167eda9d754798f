"""Each fit against its equations, solved again with SciPy."""

from collections import Counter

import numpy as np
import pytest
from scipy import optimize, special, stats

import pyhydro as ph
from pyhydro import legacy

from support import FLOODS, REAL

real = pytest.mark.parametrize("x", REAL.values(), ids=REAL)
SEEDS = range(500)


def triple(fit):
    return fit.shape, fit.location, fit.scale


def attempt(routine, *arguments):
    try:
        return routine(*arguments)
    except ph.FitError:
        return None


def ran_off(fit):
    return fit is not None and "far from the sample" in "".join(fit.warnings)


def root_near(equation, start):
    """The root of an equation in a positive unknown, from the narrowest bracket that has one."""
    for factor in (1.001, 1.01, 1.1, 2, 10):
        if equation(start / factor) * equation(start * factor) < 0:
            return optimize.brentq(equation, start / factor, start * factor)
    raise AssertionError("no root nearby")


def gamma_shape(d):
    y = np.log(d.mean()) - np.log(d).mean()
    return optimize.brentq(lambda a: np.log(a) - special.digamma(a) - y, 1e-3, 1e12)


def power_shape(d, sign=1):
    logs = np.log(d) - np.log(d).mean()
    return sign * optimize.brentq(
        lambda de: special.softmax(sign * logs / de) @ (sign * logs) - de, 1e-9, 200, xtol=1e-15
    )


def galton_equation(d):
    logs = np.log(d)
    return (logs.mean() - np.average(logs, weights=1 / d)) / logs.var() - 1


def genexp_equation(d, de, fallback):
    u = d / np.exp(de * (special.logsumexp(np.log(d) / de) - np.log(len(d))))
    if fallback == "mean":
        return u.mean() / special.gamma(1 + de) - 1
    if fallback == "logarithmic mean":
        return np.log(u).mean() / (de * np.euler_gamma) + 1
    return (1 - np.mean(u ** (1 / de - 1)) / np.mean(1 / u)) / de - 1


@pytest.mark.doubts("wrong_tail", "legacy_fit")
@real
def test_real_records_against_scipys_likelihood(x):
    assert (legacy.pnorm(x).location, legacy.pnorm(x).scale) == pytest.approx(
        (x.mean(), x.std(ddof=1))
    )
    for sign in (1, -1):
        fit = legacy.pgumb(sign * x)
        assert (sign * fit.location, sign * fit.scale) == pytest.approx(
            stats.gumbel_r.fit(x), rel=1e-4
        )
    assert triple(legacy.plognp(x, 0)) == pytest.approx(stats.lognorm.fit(x, floc=0))
    assert triple(legacy.pgamap(x, 0)) == pytest.approx(stats.gamma.fit(x, floc=0), rel=1.8e-4)
    assert legacy.pexgep(x, 0, 1, 1).shape == pytest.approx(power_shape(x), rel=1e-5)
    fits = [
        (legacy.plogn(x, -1e6), stats.lognorm, lambda shape: shape),
        (legacy.pgama(x, -1e6), stats.gamma, lambda shape: shape),
        (legacy.pexge(x, -1e6, 1, 1), stats.weibull_min, lambda shape: 1 / shape),
    ]
    for fit, law, convert in fits:
        start = np.array([convert(fit.shape), fit.location, fit.scale])
        best = optimize.minimize(law.nnlf, start, args=(x,), method="Nelder-Mead").fun
        assert law.nnlf(start, x) < best + 1e-3


@pytest.mark.slow
@pytest.mark.doubts("wrong_tail", "legacy_fit")
def test_two_parameter_fits_on_seeded_samples():
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        x = rng.gamma(rng.uniform(0.2, 30), 10 ** rng.uniform(-3, 3), rng.integers(5, 80))
        assert legacy.pnorm(x).scale == pytest.approx(x.std(ddof=1))
        assert triple(legacy.plognp(x, 0)) == pytest.approx(stats.lognorm.fit(x, floc=0))
        assert legacy.pgamap(x, 0).shape == pytest.approx(gamma_shape(x), rel=1.8e-4)
        ss, ds = rng.choice([-1, 1], 2)
        fit = legacy.pexgep(ss * x, 0, ss, ds)
        assert fit.shape == pytest.approx(power_shape(x, ds), rel=1e-5)
        assert np.mean((ss * x / fit.scale) ** (1 / fit.shape)) == pytest.approx(1)
        law = stats.gumbel_r if stats.skew(x) > 0 else stats.gumbel_l
        assert legacy.pgumb(x).scale == pytest.approx(
            np.sign(stats.skew(x)) * law.fit(x)[1], rel=1e-4
        )


@pytest.mark.slow
@pytest.mark.doubts("legacy_fit")
def test_plogn_on_seeded_samples():
    seen = Counter()
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        x, xs = (
            5 + rng.lognormal(1, rng.uniform(0.05, 2), rng.integers(5, 80)),
            rng.choice([0, -1e50]),
        )
        fit = attempt(legacy.plogn, x, xs)
        seen["none" if fit is None or ran_off(fit) else "limit" if fit.at_limit else "root"] += 1
        gaps = (x.mean() - x.min()) * 2.0 ** np.arange(-30, 8)
        if ran_off(fit):
            assert all(galton_equation(x - x.min() + gap) > 0 for gap in gaps[31:])
            assert fit.shape * fit.scale == pytest.approx(x.std(), rel=1e-2)
            continue
        if fit is None:
            signs = [galton_equation(x - x.min() + gap) > 0 for gap in gaps]
            assert not any(signs[:32])
            continue
        if fit.at_limit:
            assert fit.location == xs
            assert galton_equation(x - xs) > 0
        else:
            assert abs(galton_equation(x - fit.location)) < 1.001e-5
            root_near(lambda gap, x=x: galton_equation(x - x.min() + gap), x.min() - fit.location)
        assert triple(fit) == pytest.approx(stats.lognorm.fit(x, floc=fit.location))
    assert min(seen[branch] for branch in ("none", "limit", "root")) >= 10


@pytest.mark.slow
@pytest.mark.doubts("legacy_fit")
def test_pgama_on_seeded_samples():
    seen = Counter()
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        x = 5 + rng.gamma(10 ** rng.uniform(-0.4, 1.3), 3, rng.integers(8, 80))
        fit = legacy.pgama(x, xs := rng.choice([0, -1e50]))
        if ran_off(fit):
            seen["none"] += 1
            assert fit.shape**0.5 * fit.scale == pytest.approx(x.std(), rel=1e-2)
            assert stats.skew(x) < 0.2
            continue
        d = x - fit.location
        assert fit.shape * fit.scale == pytest.approx(d.mean())
        seen["limit" if fit.at_limit else fit.fallback] += 1
        if any("nearest observation" in text for text in fit.warnings):
            assert d.min() < 1e-12
        elif fit.at_limit:
            assert (fit.location, fit.shape) == pytest.approx((xs, gamma_shape(d)), rel=1.8e-4)
        elif d.min() > 1e-10:
            assert fit.shape == pytest.approx(gamma_shape(d), rel=1.8e-4)
            other = (
                d.mean() ** 2 / x.var(ddof=1)
                if fit.fallback
                else 1 / (1 - stats.hmean(d) / d.mean())
            )
            assert other == pytest.approx(fit.shape, rel=1.01e-4)
    assert min(seen[branch] for branch in ("none", "limit", "variance", None)) >= 10


@pytest.mark.slow
@pytest.mark.doubts("legacy_fit")
@pytest.mark.parametrize("known_shape", [False, True])
def test_pexge_and_pexgef_on_seeded_samples(known_shape):
    seen = Counter()
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        ss, de = rng.choice([-1, 1]), rng.choice([-0.5, -0.2, 0.2, 0.6, 1.5, 2.5])
        x = ss * (5 + 10 * rng.exponential(size=rng.integers(10, 80)) ** de)
        xs = ss * rng.choice([4.99, -1e50])
        fit = (
            attempt(legacy.pexgef, x, xs, ss, de)
            if known_shape
            else attempt(legacy.pexge, x, xs, ss, np.sign(de))
        )
        seen["none" if fit is None else "limit" if fit.at_limit else fit.fallback] += 1
        if fit is None or fit.warnings or (d := ss * (x - fit.location)).min() < 1e-9:
            continue
        assert fit.shape == pytest.approx(
            de if known_shape else power_shape(d, np.sign(de)), rel=1.1e-5
        )
        assert np.mean((d / (ss * fit.scale)) ** (1 / fit.shape)) == pytest.approx(1)
        if fit.at_limit:
            assert fit.location == xs
        else:
            assert abs(genexp_equation(d, fit.shape, fit.fallback)) < 3e-5
    assert min(seen[branch] for branch in ("limit", "mean", "logarithmic mean", None)) >= 10


@pytest.mark.slow
@pytest.mark.doubts("legacy_fit")
@pytest.mark.parametrize("de", [1.4, 2.5])
@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_pexge_does_not_settle_on_the_false_root(de, unit):
    x = unit * (5 + np.random.default_rng(1).exponential(size=2000) ** de)
    fit = legacy.pexge(x, 0, 1, 1)
    assert fit.fallback
    assert (fit.shape, fit.location / unit) == pytest.approx((de, 5), rel=0.06)


@pytest.mark.doubts("legacy_fit")
def test_pexgef_with_an_exponential_law_uses_the_variance():
    fit = legacy.pexgef(FLOODS, 0, 1, 1)
    assert (fit.scale, fit.location) == pytest.approx(
        (FLOODS.std(ddof=1), FLOODS.mean() - FLOODS.std(ddof=1))
    )
    assert "excludes" in fit.warnings[0]
    assert legacy.pexgef(FLOODS - 4, 0.5, 1, 1).fallback == "variance"


TRUNCATED = {
    "plognt": (stats.lognorm, lambda shape: shape, (0.4, 1.3)),
    "pgamat": (stats.gamma, lambda shape: shape, (0.4, 1.5)),
    "pexget": (stats.weibull_min, lambda shape: 1 / shape, (0.6, 1.6)),
}


@pytest.mark.slow
@pytest.mark.doubts("legacy_fit")
@pytest.mark.parametrize("name", TRUNCATED)
def test_truncated_fits_on_seeded_samples(name):
    law, convert, shapes = TRUNCATED[name]
    seen = Counter()
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        scale = 10 ** rng.uniform(-2, 2)
        x = law.rvs(convert(rng.uniform(*shapes)), scale=scale, size=400, random_state=rng)
        x *= rng.random(400) < rng.choice([0.3, 1])
        xh = scale * rng.uniform(0.05, 0.6)
        fit, kept = attempt(getattr(legacy, name), x, 0, xh), x[x >= xh]
        seen["none" if fit is None else fit.f0 > 0] += 1
        if fit is None:
            continue

        def cost(p, kept=kept, xh=xh):
            shape, scale = np.exp(p[..., :1]), np.exp(p[..., 1:])
            return (law.logsf(xh, shape, 0, scale) - law.logpdf(kept, shape, 0, scale)).sum(axis=-1)

        # One Newton step from the fit says how much likelihood is left to gain.
        here, h = np.log([convert(fit.shape), fit.scale]), 1e-3
        f = cost(here + h * np.moveaxis(np.mgrid[-1:2, -1:2], 0, -1))
        slope = np.array([f[2, 1] - f[0, 1], f[1, 2] - f[1, 0]]) / 2
        cross = (f[2, 2] + f[0, 0] - f[0, 2] - f[2, 0]) / 4
        curve = [[f[2, 1] + f[0, 1] - 2 * f[1, 1], cross], [cross, f[1, 2] + f[1, 0] - 2 * f[1, 1]]]
        assert abs(slope @ np.linalg.solve(curve, slope)) < 0.02
        beyond = law.sf(xh, convert(fit.shape), 0, fit.scale)
        assert fit.f0 == pytest.approx(max(0, 1 - len(kept) / 400 / beyond), abs=1e-6)
    assert min(seen[True], seen[False]) >= 50
    assert seen["none"] < 25


@pytest.mark.slow
@pytest.mark.doubts("legacy_fit")
@pytest.mark.parametrize("name", TRUNCATED)
@real
def test_truncated_fits_on_real_records(name, x):
    law, convert, _ = TRUNCATED[name]
    xo, xh = 0.9 * x.min(), np.quantile(x, 0.1)
    fit, kept = getattr(legacy, name)(x, xo, xh), x[x >= xh]

    def cost(p):
        return np.sum(law.logsf(xh, p[0], xo, p[1]) - law.logpdf(kept, p[0], xo, p[1]))

    start = convert(fit.shape), fit.scale
    assert cost(start) < optimize.minimize(cost, start, method="Nelder-Mead").fun + 0.01


def test_pgamat_warns_above_its_known_limit():
    with pytest.warns(ph.FitWarning, match="above 1.5"):
        legacy.pgamat(np.random.default_rng(1).gamma(3, 5, 2000) * np.tile([0, 1], 1000), 0, 2)


@pytest.mark.slow
@pytest.mark.doubts("legacy_fit")
@pytest.mark.parametrize(("daily", "plain"), [("pgamaj", "pgamat"), ("pexgej", "pexget")])
def test_daily_rainfall(daily, plain):
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        years = 120 if seed == 0 else 3
        rain = rng.gamma(0.8, 12, (years, 366)) * (rng.random((years, 366)) < 0.35)
        common = (1901 + np.arange(years)) % 4 != 0
        rain[common, 365], flags = 0, np.resize([1, -1, 0], years)
        rain[flags < 0] = 9999
        fit = getattr(legacy, daily)(rain, flags, 0, 2, first_year=1901)
        rain[common, 365] = np.nan
        assert getattr(legacy, daily)(rain, flags, 0, 2) == fit
        days = rain[flags >= 0].ravel()
        expected = getattr(legacy, plain)(days[~np.isnan(days)], 0, 2)
        assert (*triple(fit), fit.f0) == pytest.approx((*triple(expected), expected.f0), rel=1e-3)


@pytest.mark.slow
@pytest.mark.doubts("legacy_fit")
def test_pbetam_on_seeded_samples_and_real_records():
    rngs = map(np.random.default_rng, SEEDS)
    samples = [rng.beta(*rng.uniform(0.5, 20, 2), rng.integers(8, 80)) for rng in rngs]
    refused = 0
    for x in [*samples, *REAL.values()]:
        moments = x.mean(), x.var(), stats.skew(x), stats.kurtosis(x)
        if (fit := attempt(legacy.pbetam, x)) is None:
            refused += 1
            assert moments[3] >= 1.5 * moments[2] ** 2
        else:
            assert stats.beta.stats(fit.p, fit.q, fit.location, fit.scale, "mvsk") == pytest.approx(
                moments
            )
    assert 10 < refused < 200


@pytest.mark.parametrize(("origin", "unit"), [(1e6, 1), (0, 1e-9), (-50, 1e9)])
def test_fits_follow_a_change_of_origin_and_unit(origin, unit):
    x = (FLOODS + origin) * unit
    for routine, rest in ((legacy.plogn, ()), (legacy.pgama, ()), (legacy.pexge, (1, 1))):
        one, other = routine(FLOODS, -1e3, *rest), routine(x, (origin - 1e3) * unit, *rest)
        moved = other.shape, other.location / unit - origin, other.scale / unit
        assert moved == pytest.approx(triple(one), rel=1e-6)
    assert legacy.pgumb(x).scale / unit == pytest.approx(legacy.pgumb(FLOODS).scale, rel=1e-4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: legacy.pnorm([]), "too few"),
        (lambda: legacy.pgumb([2, 2, 2, 2]), "all equal"),
        (lambda: legacy.pgama([1, np.nan, 3], 0), "position 1"),
        (lambda: legacy.pgama([1, np.inf, 3], 0), "infinite"),
        (lambda: legacy.plogn(FLOODS, 10), "outside the sample"),
        (lambda: legacy.plogn(FLOODS, np.nan), "xs"),
        (lambda: legacy.pexge(FLOODS, 0, 2, 1), "sign"),
        (lambda: legacy.pexget(FLOODS, 0, 0), "threshold"),
        (lambda: legacy.pexget(FLOODS, 0, 1e3), "too few"),
        (lambda: legacy.pgamaj(np.ones((2, 365)), [1, 1], 0, 1), "366"),
        (lambda: legacy.pgamaj(np.ones((1, 366)), [2], 0, 1), "flag"),
        (lambda: legacy.pgamaj(np.ones((1, 366)), [1], 0, 1, first_year=1999), "365 days"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ph.DataError, match=cause):
        call()
