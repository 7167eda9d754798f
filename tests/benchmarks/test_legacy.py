"""The translated routines, a family at a time, beside SciPy. No other peer is needed."""

import numpy as np
import pytest
from scipy import special, stats

from pyhydro import legacy

pytestmark = pytest.mark.filterwarnings("ignore")

MANY = 10_000
#: For each routine: the span of its first argument, our call, SciPy's, and how far they may differ.
FUNCTIONS = {
    "hzk": (0.01, 0.99, lambda f: legacy.hzk(f, 40, 20), lambda f: stats.beta.cdf(f, 20, 21), 1e-9),
    "q, odd nu1": (0.5, 20, lambda f: legacy.q(f, 3, 25), lambda f: stats.f.sf(f, 3, 25), 1e-9),
    "q, even nu1": (0.5, 20, lambda f: legacy.q(f, 4, 25), lambda f: stats.f.sf(f, 4, 25), 1e-9),
    "fchid": (0.1, 30, lambda x: legacy.fchid(x, 9), lambda x: stats.chi2.sf(x, 9), 1e-7),
    "vchid": (0.01, 0.99, lambda p: legacy.vchid(p, 9), lambda p: stats.chi2.isf(p, 9), 1e-4),
    "fstud": (0.1, 5, lambda t: legacy.fstud(t, 9), lambda t: 2 * stats.t.sf(t, 9), 1e-7),
    "vstud": (0.01, 0.99, lambda p: legacy.vstud(p, 9), lambda p: stats.t.isf(p / 2, 9), 1e-4),
    "psi": (0.5, 10, legacy.psi, special.digamma, 2e-5),
    "psipr": (0.5, 10, legacy.psipr, lambda z: special.polygamma(1, z), 1e-6),
    "kolmogorov_cdf": (0.3, 2.5, legacy.kolmogorov_cdf, stats.kstwobign.cdf, 1e-12),
    # With two samples, these three are distributions that SciPy has.
    "kiefer_cdf": (
        0.1,
        6,
        lambda a: legacy.kiefer_cdf(a, 2),
        lambda a: stats.kstwobign.cdf(np.sqrt(a)),
        1e-12,
    ),
    "megreditchian_limit": (
        0.3,
        2.5,
        lambda t: legacy.megreditchian_limit(t, 2),
        lambda t: stats.rayleigh.cdf(t, scale=0.5),
        1e-12,
    ),
    "megreditchian_cdf": (
        2,
        30,
        lambda c: legacy.megreditchian_cdf(np.round(c), 365, 2, upper=True),
        lambda c: stats.binom.pmf(365 - np.round(c), 730, 0.5) / stats.binom.pmf(365, 730, 0.5),
        1e-12,
    ),
}
#: ORSTOM's families: the parameters in its order, and the same distribution in SciPy.
FAMILIES = {
    "norm": ((2, 10), stats.norm(10, 2)),
    "gumb": ((2, 10), stats.gumbel_r(10, 2)),
    "logn": ((0.5, 2, 10), stats.lognorm(0.5, 10, 2)),
    "gama": ((3, 2, 10), stats.gamma(3, 10, 2)),
    "exge": ((0.5, 2, 10), stats.weibull_min(2, 10, 2)),
    "beta": ((2.5, 3.5, 5, 10), stats.beta(2.5, 3.5, 10, 5)),
}
#: The fit of each family, and its arguments after the sample.
FITS = {
    "norm": (legacy.pnorm, ()),
    "gumb": (legacy.pgumb, ()),
    "logn": (legacy.plogn, (0,)),
    "gama": (legacy.pgama, (0,)),
    "exge": (legacy.pexge, (0, 1, 1)),
    "beta": (legacy.pbetam, ()),
}


def spread(low, high, size):
    return (low + high) / 2 if size == 1 else np.linspace(low, high, size)


def timed(against, name, size, ours, peer):
    rounds = 200 if size == 1 else 7
    return against(f"{name}, {size:,} / SciPy", ours, peer, rounds=rounds, peer_rounds=rounds)


@pytest.mark.parametrize("size", [1, MANY])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function(against, name, size):
    low, high, ours, peer, tolerance = FUNCTIONS[name]
    x = spread(low, high, size)
    values = timed(against, name, size, lambda: ours(x), lambda: peer(x))
    assert values == pytest.approx(peer(x), abs=tolerance)


@pytest.mark.parametrize("size", [1, MANY])
@pytest.mark.parametrize("family", FAMILIES)
def test_a_distribution_function(against, family, size):
    parameters, peer = FAMILIES[family]
    routine = getattr(legacy, f"f{family}")
    x = peer.ppf(spread(0.001, 0.99, size))
    p = timed(against, f"f{family}", size, lambda: routine(x, *parameters), lambda: peer.cdf(x))
    assert p == pytest.approx(peer.cdf(x), abs=1e-7)


@pytest.mark.parametrize("size", [1, MANY])
@pytest.mark.parametrize("family", FAMILIES)
def test_an_inverse(against, family, size):
    parameters, peer = FAMILIES[family]
    routine = getattr(legacy, f"v{family}")
    p = spread(0.001, 0.99, size)
    x = timed(against, f"v{family}", size, lambda: routine(p, *parameters), lambda: peer.ppf(p))
    assert peer.cdf(x) == pytest.approx(p, abs=2e-7)


@pytest.mark.parametrize("size", [40, MANY])
@pytest.mark.parametrize("family", FITS)
def test_a_fit(against, family, size):
    routine, arguments = FITS[family]
    _, peer = FAMILIES[family]
    x = peer.ppf((np.arange(size) + 0.5) / size)
    fit = against(
        f"{routine.__name__}, a sample of {size:,} / SciPy's fit",
        lambda: routine(x, *arguments),
        lambda: peer.dist.fit(x),
        peer_rounds=2,
    )
    assert fit.distribution.median() == pytest.approx(peer.median(), rel=0.01)


def test_itco(against):
    def peer():
        ranks = table.k
        chances = np.array([0.005, 0.025, 0.05, 0.995, 0.975, 0.95])[:, None]
        f = stats.beta.ppf(chances, ranks, 41 - ranks)
        return -0.5 * (1 - f) ** 2 + 1.5 * (1 - f) ** -0.2 - 1

    def ours():
        return legacy.itco(40, 0, [99, 95, 90], 0.5, 2.0, 1.5, 0.2, -1.0)

    table = ours()
    against("itco, the paper's card / SciPy", ours, peer)
    assert np.vstack([table.lower, table.upper]) == pytest.approx(peer(), abs=0.01)


def test_the_longest_published_series_of_q(against):
    value = against(
        "Q(0.001, 5, 19), in full / SciPy",
        lambda: legacy.q(0.001, 5, 19, digits=37),
        lambda: stats.f.sf(0.001, 5, 19),
    )
    assert value == pytest.approx(stats.f.sf(0.001, 5, 19), rel=1e-12)
