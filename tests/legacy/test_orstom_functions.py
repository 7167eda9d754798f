import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyhydro as ph
from pyhydro import legacy

P = np.array([1e-6, 1e-4, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.9999, 1 - 1e-6])

# The law of the reduced variate, and shapes to try.
LAWS = {
    "norm": (mp.ncdf, [()]),
    "gumb": (lambda u: mp.exp(-mp.exp(-u)), [()]),
    "logn": (lambda u, si: mp.ncdf(mp.log(u) / si), [(0.02,), (0.5,), (3,)]),
    "gama": (
        lambda u, gc: mp.gammainc(gc, 0, u, regularized=True),
        [(gc,) for gc in (0.05, 0.5, 1, 2.7, 10, 16.5, 25, 60, 112.99)],
    ),
    "exge": (
        lambda u, de: -mp.expm1(-(u ** (1 / de))) if de > 0 else mp.exp(-(u ** (1 / de))),
        [(de,) for de in (-3.0, -0.4, -0.05, 0.05, 0.6, 1.0, 4.0)],
    ),
    "beta": (
        lambda u, p, q: mp.betainc(p, q, 0, u, regularized=True),
        [(1, 1), (1.2, 7), (2, 2), (30, 2.5), (200, 300)],
    ),
}
CASES = [
    (name + suffix, shapes, s, f0)
    for name, (_, grid) in LAWS.items()
    for shapes in grid
    for suffix, f0 in (("", ()), ("t", (0.3,)))[: 1 + (name in ("logn", "gama", "exge"))]
    for s in (2.0, -2.0)[: 1 + (name in ("gumb", "exge") and not f0)]
]


def pair(name):
    return getattr(legacy, f"f{name}"), getattr(legacy, f"v{name}")


@pytest.mark.parametrize(("name", "shapes", "s", "f0"), CASES)
def test_against_mpmath_and_v_inverts_f(name, shapes, s, f0):
    forward, inverse = pair(name)
    mass = sum(f0)
    goal = mass + (1 - mass) * P
    x = inverse(goal, *shapes, s, 0, *f0)
    reduced = np.array([float(LAWS[name[:4]][0](mp.mpf(v) / s, *shapes)) for v in x])
    exact = mass + (1 - mass) * (reduced if s > 0 else 1 - reduced)
    assert forward(x, *shapes, s, 0, *f0) == pytest.approx(exact, abs=5.1e-8)
    assert forward(x, *shapes, s, 0, *f0) == pytest.approx(goal, abs=1e-7)


@pytest.mark.parametrize("shapes", [(0.01, 0.01), (0.3, 0.5), (0.5, 40), (1e4, 2e4), (5, 0.2)])
def test_fbeta_where_its_series_is_slow(shapes):
    from scipy.special import betainc

    u = np.array([1e-9, 0.01, 0.33, 0.335, 0.499, 0.5, 0.501, 0.9])
    assert legacy.fbeta(u, *shapes, 1, 0) == pytest.approx(betainc(*shapes, u), abs=1e-7)


@pytest.mark.parametrize("nu", [1, 2, 3, 4, 5, 30, 201, 3000])
def test_student_and_chi_square(nu):
    t, chi2 = legacy.vstud(P, nu), legacy.vchid(P, nu)
    student = [1 - mp.betainc(0.5, nu / 2, 0, mp.mpf(v) ** 2 / (nu + v**2), True) for v in t]
    pearson = [mp.gammainc(nu / 2, v / 2, regularized=True) for v in chi2]
    assert legacy.fstud(t, nu) == pytest.approx(np.array(student, dtype=float), abs=1e-9)
    assert legacy.fchid(chi2, nu) == pytest.approx(np.array(pearson, dtype=float), abs=1e-9)
    assert np.array([student, pearson], dtype=float) == pytest.approx(np.array([P, P]), abs=1e-7)


def test_gamma_function_and_its_derivatives():
    z = np.concatenate([np.linspace(0.05, 4, 80), [17.1, 1234.5]])
    digamma = np.array([float(mp.digamma(v)) for v in z])
    assert legacy.psi(z) == pytest.approx(digamma, abs=2e-5)
    assert legacy.psipr(z) == pytest.approx([float(mp.psi(1, v)) for v in z], abs=2e-7)
    assert legacy.vpsi(digamma) == pytest.approx(z, rel=2e-5)
    for side in (-1, 1):
        roots = legacy.vgamma([0.8857, 1, 24, 1e100], side)
        assert [float(mp.gamma(v)) for v in roots] == pytest.approx(
            [0.8857, 1, 24, 1e100], rel=1e-7
        )
        assert (np.sign(roots - 1.4616321) == side).all()


def test_psi_is_the_250_interval_quadrature():
    centres = (np.arange(250) + 0.5) / 250
    t = np.concatenate([centres - 1 / (500 * 3**0.5), centres + 1 / (500 * 3**0.5)])
    assert legacy.psi(1.1) == pytest.approx(
        np.mean((1 - t**0.1) / (1 - t)) - np.euler_gamma, abs=1e-13
    )


@given(st.sampled_from(CASES), st.floats(-1e3, 1e3), st.floats(1e-3, 1e3), st.floats(0.35, 0.95))
def test_monotonic_and_indifferent_to_origin_and_unit(case, origin, unit, p):
    name, shapes, s, f0 = case
    forward, inverse = pair(name)
    x = inverse([p, p + 0.02], *shapes, s, 0, *f0)
    assert x[0] < x[1]
    assert inverse(p, *shapes, s * unit, origin, *f0) == pytest.approx(
        origin + unit * x[0], abs=1e-9
    )
    grid = np.sort(np.concatenate([np.linspace(*x, 20), [-np.inf, -1e300, 1e300, np.inf]]))
    values = forward(grid * unit, *shapes, s * unit, 0, *f0)
    assert values == pytest.approx(forward(grid, *shapes, s, 0, *f0), abs=1e-7)
    assert (np.diff(values) > -1e-7).all()
    assert (values[0], values[-1]) == (sum(f0), 1)


@pytest.mark.parametrize(("name", "shapes", "s", "f0"), {c[0]: c for c in CASES}.values())
def test_out_of_domain_arguments(name, shapes, s, f0):
    good = [0.5, *shapes, s, 0, *f0]
    for routine in pair(name):
        for at in range(len(good)):
            for bad in (np.nan, np.inf)[: 2 if at or routine.__name__[0] == "v" else 1]:
                with pytest.raises(ph.DataError, match=routine.__name__):
                    routine(*good[:at], bad, *good[at + 1 :])
        with pytest.raises(ph.DataError, match="scale"):
            routine(0.5, *shapes, 0, 0, *f0)
    with pytest.raises(ph.DataError, match="probability"):
        pair(name)[1](1.5, *good[1:])


def test_known_limits_are_refused_or_flagged():
    with pytest.raises(ph.DataError, match="113"):
        legacy.fgama(100, 113, 1, 0)
    with pytest.raises(ph.FitError, match="no solution"):
        legacy.vgamma(0.8, 1)
    with pytest.raises(ph.DataError, match="range"):
        legacy.psi(1e300)
    with pytest.warns(ph.FitWarning, match="tail under 1e-6"):
        legacy.vnorm(1e-9, 1, 0)
    with pytest.warns(ph.FitWarning, match="next to the distribution's bound"):
        assert legacy.vbeta(0.01, 0.1, 2, 1, 0) < 1e-7


def test_a_probability_within_the_mass_gives_the_bound():
    for inverse in (legacy.vlognt, legacy.vgamat, legacy.vexget):
        assert inverse([0, 0.2, 0.3, 1], 0.8, 2, 5, 0.3).tolist() == [5, 5, 5, np.inf]


def test_broadcasting():
    assert legacy.fnorm(np.zeros((3000, 1)), [1, 2], 0).shape == (3000, 2)
    assert legacy.fnorm([], 1, 0).shape == (0,)
    assert isinstance(legacy.fnorm(0, 1, 0), float)
