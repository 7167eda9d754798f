"""Whether stations make one region: discordancy, heterogeneity and fit (chapters 3 to 5)."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers
from pyhydro.base.blocks import blocks
from pyhydro.distributions import gev, numerics
from pyhydro.distributions.kappa import KAPPA
from pyhydro.distributions.registry import find_law
from pyhydro.distributions.samples import Batch
from pyhydro.inference.dependence import midranks

FEWEST_FOR_DISCORDANCY = 5
#: A law is accepted at the 10% level while Z is no larger than this.
ACCEPTED = 1.645


@lru_cache(maxsize=256)
def _weights(n: int) -> Array:
    """A sorted sample times these gives its first five L-moments."""
    i = np.arange(1, n + 1)
    w = [np.zeros(n), np.full(n, 1 / n)]
    for r in range(1, 5):
        step = (2 * r - 1) * (2 * i - n - 1) * w[-1] - (r - 1) * (n + r - 1) * w[-2]
        w.append(step / (r * (n - r)) if r < n else w[0])
    return np.array(w[1:])


def ratios_of(ordered: Array) -> Array:
    """Rows of the mean, t, t3, t4 and t5, for samples in rows."""
    found: Array = _weights(ordered.shape[1]) @ ordered.T
    found[2:] /= found[1]
    found[1] /= found[0]
    return found


def simulated(
    sizes: Integers, count: int, start: Callable[[int], Callable[[int], Array]]
) -> Iterator[Array]:
    """Blocks of regions, by (ratio, region, station). `start` takes a block's number of regions,
    and gives what draws that many sorted samples of a size."""
    for block in blocks(count, max(int(sizes.max()), len(sizes) // 8)):
        draw = start(block.stop - block.start)
        yield np.array([ratios_of(draw(int(n))) for n in sizes]).transpose(1, 2, 0)


def discordancy(ratios: Array) -> Array:
    """From rows of t, t3 and t4. NaN where the stations are too few or too alike to say."""
    n = ratios.shape[1]
    u = (ratios - ratios.mean(axis=1, keepdims=True)).T
    basis, spread, _ = np.linalg.svd(u, full_matrices=False)
    if n < FEWEST_FOR_DISCORDANCY or spread[-1] < 1e-9:
        return np.full(n, np.nan)
    return np.asarray(n / 3 * (basis**2).sum(axis=1))


def critical_discordancy(n: int) -> float:
    """The 10% point for the largest of n, by Bonferroni's bound, and at most 3."""
    if n < FEWEST_FOR_DISCORDANCY:
        return np.nan
    return min(3.0, (n - 1) / 3 * float(special.betainccinv(1.5, (n - 4) / 2, 0.1 / n)))


def dispersion(ratios: Array, weights: Array) -> Array:
    """V1, V2 and V3, from t, t3 and t4 with the stations on the last axis."""
    d, d3, d4 = (ratios - (ratios @ weights)[..., None]) ** 2
    return np.array([np.sqrt(d @ weights), np.sqrt(d + d3) @ weights, np.sqrt(d3 + d4) @ weights])


def kurtosis_of(law: str, tau3: float) -> float:
    if law == "glo":
        return (1 + 5 * tau3**2) / 6
    if law == "gpd3":
        return tau3 * (1 + 5 * tau3) / (5 + tau3)
    if law == "gev":
        return float(gev.tau4(gev.exact_shape(np.array([tau3])))[0])
    # The other two are the same when turned over.
    found = find_law(law)
    matched = Batch.with_lmoments([0, 1, max(abs(tau3), 1e-4), 0])
    params = found.closed_form("lmom", matched, {})
    assert params is not None
    return float(numerics.lmoments_at_nodes(found.nodes(*params[0])[0], 4)[3])


class RegionTests(NamedTuple):
    kappa: Array
    #: V1 to V3: as observed, and their mean and deviation in homogeneous regions.
    observed: Array
    expected: Array
    deviation: Array
    scores: dict[str, float]


def _kappa_draws(u: Array, location: float, scale: float, k: float, h: float) -> Array:
    """The quantile function, in place: most of a simulation's time is spent here."""
    for power, size in ((h, 1.0), (k, scale)):
        power = power if abs(power) > 1e-7 else 1e-7
        np.log(np.maximum(u, 1e-300, out=u), out=u)
        u *= power
        np.exp(u, out=u)
        u -= 1
        u *= -size / power
    u += location
    return u


def tests(ratios: Array, sizes: Integers, count: int, rng: np.random.Generator) -> RegionTests:
    weights = sizes / sizes.sum()
    t, t3, t4 = (ratios @ weights)[:, None]
    kappa = KAPPA.match("lmom", (np.ones(1), t, t3, t4), {})[0]
    if np.isnan(kappa).any():
        kappa = KAPPA.match("lmom", (np.ones(1), t, t3, np.ones(1)), {})[0]

    def start(regions: int) -> Callable[[int], Array]:
        def draw(n: int) -> Array:
            u = rng.random((regions, n))
            u.sort(axis=1)
            return _kappa_draws(u, *kappa)

        return draw

    parts = [
        np.vstack([dispersion(block[1:4], weights), block[3] @ weights])
        for block in simulated(sizes, count, start)
    ]
    every = np.hstack(parts)
    mean = every.mean(axis=1)
    deviation = every.std(axis=1, ddof=1)
    scores = {
        law: float((kurtosis_of(law, float(t3[0])) - 2 * t4[0] + mean[3]) / deviation[3])
        for law in ("glo", "gev", "lognormal3", "pearson3", "gpd3")
    }
    return RegionTests(kappa, dispersion(ratios, weights), mean[:3], deviation[:3], scores)


def mean_correlation(years: list[Integers], values: list[Array]) -> float:
    """Between the normal scores of two stations in one year, over all such pairs."""
    scores = [special.ndtri(midranks(x) / (len(x) + 1)) for x in values]
    z = np.concatenate([(s - s.mean()) / s.std() for s in scores])
    year = np.unique(np.concatenate(years), return_inverse=True)[1]
    counts = np.bincount(year)
    pairs = counts @ (counts - 1)
    return float(((np.bincount(year, z) ** 2).sum() - z @ z) / pairs) if pairs else np.nan
