import itertools
import math
from fractions import Fraction
from functools import cache

import mpmath as mp
import numpy as np
import pytest
from scipy import special

import pyhydro as ph
from pyhydro import legacy


def share_of_paths(n, k, allowed):
    """Counts the orders of k samples of n values whose running counts are always allowed."""

    @cache
    def paths(counts):
        if min(counts) < 0 or not allowed(counts):
            return 0
        earlier = ((*counts[:i], counts[i] - 1, *counts[i + 1 :]) for i in range(k))
        return sum(map(paths, earlier)) if any(counts) else 1

    return Fraction(paths((n,) * k) * math.factorial(n) ** k, math.factorial(n * k))


def below(steps):
    return lambda v: all(
        b - a < step for (a, b), step in zip(itertools.pairwise(v), steps, strict=True)
    )


@pytest.mark.slow
@pytest.mark.parametrize(("n", "c"), [(n, c) for n in (1, 4, 7) for c in range(1, n + 2)])
def test_exact_laws_against_lattice_paths(n, c):
    expected = {
        legacy.gnedenko_cdf: share_of_paths(n, 2, below([c])),
        lambda *a, **k: legacy.gnedenko_cdf(*a, two_sided=True, **k): share_of_paths(
            n, 2, lambda v: abs(v[0] - v[1]) < c
        ),
        legacy.ozols_cdf: share_of_paths(n, 3, below([c, c])),
        legacy.david_cdf: share_of_paths(n, 3, lambda v: below([c] * 3)((*v, v[0]))),
        lambda *a, **k: legacy.megreditchian_cdf(*a, 4, **k): share_of_paths(n, 4, below([c] * 3)),
    }
    for law, share in expected.items():
        assert law(c, n) == pytest.approx(float(share), rel=1e-13, abs=1e-25)
        assert law(c, n, upper=True) == pytest.approx(float(1 - share), rel=1e-13, abs=0)


def test_the_general_forms_against_lattice_paths():
    share = float(share_of_paths(5, 4, below([2, 1, 4])))
    assert legacy.megreditchian_determinant(5, steps=[2, 1, 4]) == pytest.approx(share, rel=1e-13)
    assert legacy.megreditchian_determinant(5, theta=[1, 3, 4, 8]) == pytest.approx(
        share, rel=1e-13
    )


def test_values_checked_independently():
    assert legacy.megreditchian_cdf(40, 365, 20) == pytest.approx(0.786015957724, abs=1e-12)
    assert legacy.megreditchian_cdf(120, 365, 20, upper=True) == pytest.approx(
        7.0295202e-17, rel=1e-7, abs=0
    )
    assert legacy.megreditchian_limit(0.5, 3) == pytest.approx(0.097864, abs=1e-6)
    assert legacy.david_cdf([2, 3], [6, 8]) == pytest.approx([4096 / 357357, 431649 / 2540395])
    assert legacy.kiefer_cdf([1.5, 2], [2, 4]) == pytest.approx(
        [0.9004381517, 0.7435740784], abs=1e-10
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("c", "n", "k"), [(118, 365, 100), (45, 365, 60), (10, 365, 20), (2, 365, 12)]
)
@mp.workdps(120)
def test_both_tails_of_large_determinants(c, n, k):
    shifts = c * (np.arange(k) - np.arange(k)[:, None])
    entry = cache(lambda s: mp.factorial(n) * mp.rgamma(n + s + 1) * mp.mpf(n) ** s)
    exact = mp.det(mp.matrix([[entry(int(s)) for s in row] for row in shifts]))
    assert legacy.megreditchian_cdf(c, n, k, upper=True) == pytest.approx(
        float(1 - exact), rel=1e-12, abs=0
    )
    assert legacy.megreditchian_cdf(c, n, k) == pytest.approx(float(exact), rel=1e-6, abs=0)


@pytest.mark.slow
def test_the_determinant_never_falls_with_c():
    values = legacy.megreditchian_cdf(np.arange(0, 60, 3), 365, 100)
    assert values[0] == 0
    assert (np.diff(values) >= 0).all()


@pytest.mark.parametrize("c", [150, 300, 500])
def test_limits_against_exact_laws(c):
    n = 80_000
    t, z = c / math.sqrt(2 * n), c / math.sqrt(n)
    pairs = [
        (legacy.smirnov_cdf(t), legacy.gnedenko_cdf(c, n)),
        (legacy.kolmogorov_cdf(t), legacy.gnedenko_cdf(c, n, two_sided=True)),
        (legacy.ozols_limit(z), legacy.ozols_cdf(c, n)),
        (legacy.david_limit(z), legacy.david_cdf(c, n)),
        (legacy.megreditchian_limit(t, 6), legacy.megreditchian_cdf(c, n, 6)),
        (
            legacy.megreditchian_determinant(None, steps=[t, 2 * t]),
            legacy.megreditchian_determinant(n, steps=[c, 2 * c]),
        ),
    ]
    for limit, exact in pairs:
        assert limit == pytest.approx(exact, abs=1e-4)


@mp.workdps(60)
def test_limit_tails_keep_their_relative_accuracy():
    exact = 1 - mp.fprod(
        (1 - mp.exp(-2 * r * mp.mpf(4.5) ** 2)) ** (100 - r) for r in range(1, 100)
    )
    assert legacy.megreditchian_limit(4.5, 100, upper=True) == pytest.approx(
        float(exact), rel=1e-13, abs=0
    )
    assert legacy.kolmogorov_cdf(4.2, upper=True) == pytest.approx(
        special.kolmogorov(4.2), rel=1e-13, abs=0
    )
    assert legacy.ozols_limit(6, upper=True) == pytest.approx(2 * math.exp(-36), rel=1e-13, abs=0)
    assert legacy.fisz_chang_limit(4.2, 11, upper=True) == pytest.approx(
        10 * math.exp(-2 * 4.2**2), rel=1e-12, abs=0
    )
    for a in (0.3, 5, 17, 40):
        assert legacy.kiefer_cdf(a, 2, upper=True) == pytest.approx(
            special.kolmogorov(a**0.5), rel=1e-12, abs=0
        )
    four = 2 * mp.nsum(lambda s: (4 * s * s * 19 - 1) * mp.exp(-2 * s * s * 19), [1, 5])
    assert legacy.kiefer_cdf(19, 4, upper=True) == pytest.approx(float(four), rel=1e-12, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize(("a", "k"), [(3, 3), (30, 21), (25, 100), (72, 100)])
@mp.workdps(40)
def test_kiefer_against_mpmath(a, k):
    half, total = mp.mpf(k - 1) / 2, 0
    for s in range(1, 60):
        zero = mp.besseljzero(half - 1, s)
        total += zero ** (2 * half - 2) * mp.exp(-(zero**2) / (2 * a)) / mp.besselj(half, zero) ** 2
    exact = 1 - 4 * total / (mp.gamma(half) * (2 * a) ** half)
    assert legacy.kiefer_cdf(a, k, upper=True) == pytest.approx(float(exact), rel=1e-10, abs=0)


def test_critical_values():
    k = np.arange(2, 101)
    t = legacy.megreditchian_critical(0.05, k)
    assert t[0] == pytest.approx(math.sqrt(math.log(20) / 2))
    assert legacy.megreditchian_limit(t, k) == pytest.approx(np.full(99, 0.95))


@pytest.mark.parametrize(
    "call",
    [
        lambda: legacy.megreditchian_cdf(2, 4, 1),
        lambda: legacy.megreditchian_cdf(2.5, 4, 2),
        lambda: legacy.megreditchian_determinant(5, steps=[1, 0]),
        lambda: legacy.kiefer_cdf(np.nan, 3),
        lambda: legacy.megreditchian_critical(1, 3),
    ],
)
def test_refusals(call):
    with pytest.raises(ph.DataError):
        call()


@pytest.mark.parametrize("two_sided", [False, True])
def test_fisz_and_changs_exact_law_counts_every_arrangement(two_sided):
    sizes, z = (2, 3, 3), (0.6, 0.45)
    under = []
    for labels in set(itertools.permutations(np.repeat([0, 1, 2], sizes).tolist())):
        labels = np.array(labels)
        gaps = [
            np.cumsum(labels == j) / sizes[j] - np.cumsum(labels < j) / sum(sizes[:j])
            for j in (1, 2)
        ]
        under.append((np.max(np.abs(gaps) if two_sided else gaps, axis=1) < z).all())
    assert legacy.fisz_chang_cdf(z, sizes, two_sided=two_sided) == pytest.approx(np.mean(under))
