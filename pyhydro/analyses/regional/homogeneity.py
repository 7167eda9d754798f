"""Whether stations make one region, by Hosking and Wallis (1997), chapters 3 to 5.

Each station has the L-moment ratios t (L-CV), t3 (L-skewness) and t4 (L-kurtosis). Its discordancy
D measures its distance from the others. The heterogeneity H = (V - mean) / deviation compares the
dispersion V of the ratios with that of simulated regions, which follow one kappa distribution. A
distribution's goodness of fit Z compares its L-kurtosis with the region's.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.blocks import blocks
from pyhydro.distributions import gev, numerics
from pyhydro.distributions.kappa import KAPPA
from pyhydro.distributions.registry import find_law
from pyhydro.distributions.samples import Batch
from pyhydro.inference.dependence import midranks

FEWEST_FOR_DISCORDANCY = 5
#: A distribution is accepted at the 10% level while Z is no larger than this.
ACCEPTED = 1.645
#: A station is beyond chance at so many times the squared distance that the furthest one has in
#: this share of simulated regions. The margin is for the error of the kappa distribution's tail.
_RARE = 0.01
_MARGIN = 2
#: The places of the statistics that `lmoment_ratios` gives, and of the three that are tested.
MEAN, L_CV, L_SKEWNESS, L_KURTOSIS = range(4)
TESTED = slice(L_CV, L_KURTOSIS + 1)
_CANDIDATES = ("glo", "gev", "lognormal3", "pearson3", "gpd3")

#: From a record's length to a sorted sample of that length for each simulated region.
Sampler = Callable[[int], Array]


@lru_cache(maxsize=256)
def _lmoment_weights(n: int) -> Array:
    """Return the five rows of weights that give the L-moments of a sorted sample of n values."""
    ranks = np.arange(1, n + 1)
    zeros = np.zeros(n)
    weights = [zeros, np.full(n, 1 / n)]
    for r in range(1, 5):
        # The recurrence of the discrete Legendre polynomials.
        term = (2 * r - 1) * (2 * ranks - n - 1) * weights[-1] - (r - 1) * (n + r - 1) * weights[-2]
        weights.append(term / (r * (n - r)) if r < n else zeros)
    return np.array(weights[1:])


def lmoment_ratios(ordered: Array) -> Array:
    """Return rows of the mean, t, t3, t4 and t5, for sorted samples in rows."""
    statistics: Array = _lmoment_weights(ordered.shape[1]) @ ordered.T
    statistics[L_SKEWNESS:] /= statistics[L_CV]
    statistics[L_CV] /= statistics[MEAN]
    return statistics


def simulated_ratios(
    sizes: Integers, count: int, sampler_for: Callable[[int], Sampler]
) -> Iterator[Array]:
    """Yield the `lmoment_ratios` of `count` regions in blocks, by statistic, region and station.

    `sampler_for` takes the number of regions in a block.
    """
    for block in blocks(count, max(int(sizes.max()), len(sizes) // 8)):
        draw = sampler_for(block.stop - block.start)
        yield np.array([lmoment_ratios(draw(int(size))) for size in sizes]).transpose(1, 2, 0)


def discordancy(ratios: Array) -> Array:
    """Return each station's D, from rows of t, t3 and t4.

    It is NaN where the stations are too few or too alike to say.
    """
    count = ratios.shape[1]
    deviations = (ratios - ratios.mean(axis=1, keepdims=True)).T
    basis, singular_values, _ = np.linalg.svd(deviations, full_matrices=False)
    if count < FEWEST_FOR_DISCORDANCY or singular_values[-1] < 1e-9:
        return np.full(count, np.nan)
    return np.asarray(count / 3 * (basis**2).sum(axis=1))


def _scaled_deviations(ratios: Array, sizes: Integers) -> Array:
    """Return t, t3 and t4 about their regional means, each times the root of its record's length.

    The stations are on the last axis. In a homogeneous region, all then scatter much alike.
    """
    means = ratios @ sizes / sizes.sum()
    return np.asarray((ratios - means[..., None]) * np.sqrt(sizes))


def _whitening(deviations: Array) -> Array:
    """Return the matrix that makes the three deviations uncorrelated, with unit variances."""
    covariance = np.nan_to_num(np.cov(deviations.reshape(3, -1)))
    variances, axes = np.linalg.eigh(covariance)
    return np.asarray((axes / np.sqrt(np.maximum(variances, np.finfo(float).tiny))).T)


def _squared_distances(deviations: Array, whitening: Array) -> Array:
    """Return each station's squared Mahalanobis distance, from its three scaled deviations."""
    whitened = whitening @ deviations.reshape(3, -1)
    return np.asarray(np.einsum("ij,ij->j", whitened, whitened).reshape(deviations.shape[1:]))


def critical_discordancy(n: int) -> float:
    """Return the 10% point of the largest D of n stations, by Bonferroni's bound, and at most 3."""
    if n < FEWEST_FOR_DISCORDANCY:
        return np.nan
    return min(3.0, (n - 1) / 3 * float(special.betainccinv(1.5, (n - 4) / 2, 0.1 / n)))


def dispersion(ratios: Array, weights: Array) -> Array:
    """Return V1, V2 and V3, from t, t3 and t4 with the stations on the last axis."""
    of_cv, of_skewness, of_kurtosis = (ratios - (ratios @ weights)[..., None]) ** 2
    v1 = np.sqrt(of_cv @ weights)
    v2 = np.sqrt(of_cv + of_skewness) @ weights
    v3 = np.sqrt(of_skewness + of_kurtosis) @ weights
    return np.array([v1, v2, v3])


def l_kurtosis(law: str, tau3: float) -> float:
    """Return the L-kurtosis that a distribution of three parameters has at this L-skewness."""
    if law == "glo":
        return (1 + 5 * tau3**2) / 6
    if law == "gpd3":
        return tau3 * (1 + 5 * tau3) / (5 + tau3)
    if law == "gev":
        return float(gev.tau4(gev.exact_shape(np.array([tau3])))[0])
    # The lognormal and Pearson III keep their L-kurtosis when they are mirrored.
    family = find_law(law)
    lmoments = Batch.with_lmoments([0, 1, max(abs(tau3), 1e-4), 0])
    params = family.closed_form("lmom", lmoments, {})
    assert params is not None
    return float(numerics.lmoments_at_nodes(family.nodes(*params[0])[0], 4)[L_KURTOSIS])


class RegionTests(NamedTuple):
    """What the simulated regions say of the real one."""

    #: The parameters of the distribution that they follow.
    kappa: Array
    #: V1 to V3, and H1 to H3.
    dispersion: tuple[float, ...]
    heterogeneity: tuple[float, ...]
    #: Z, by distribution.
    goodness_of_fit: dict[str, float]
    #: Whether each station lies further from the others than sampling is likely to take any.
    beyond_chance: Mask

    @property
    def verdict(self) -> str:
        """What H1 says of the region, in Hosking and Wallis's words."""
        if self.heterogeneity[0] < 1:
            return "acceptably homogeneous"
        return "possibly heterogeneous" if self.heterogeneity[0] < 2 else "heterogeneous"


def _kappa_quantiles(u: Array, location: float, scale: float, k: float, h: float) -> Array:
    """Return the quantiles of the probabilities u, in place, since most of the time goes here."""
    for shape, factor in ((h, 1.0), (k, scale)):
        power = shape if abs(shape) > 1e-7 else 1e-7
        np.log(np.maximum(u, 1e-300, out=u), out=u)
        u *= power
        np.exp(u, out=u)
        u -= 1
        u *= -factor / power
    u += location
    return u


def region_tests(
    ratios: Array, sizes: Integers, count: int, rng: np.random.Generator
) -> RegionTests:
    """Return H and Z for rows of t, t3 and t4, against `count` homogeneous regions."""
    weights = sizes / sizes.sum()
    t, t3, t4 = (ratios @ weights)[:, None]
    kappa = KAPPA.match("lmom", (np.ones(1), t, t3, t4), {})[0]
    if np.isnan(kappa).any():
        # The largest L-kurtosis gives the generalised logistic, which then stands in.
        kappa = KAPPA.match("lmom", (np.ones(1), t, t3, np.ones(1)), {})[0]

    def sampler_for(regions: int) -> Sampler:
        def draw(size: int) -> Array:
            probabilities = rng.random((regions, size))
            probabilities.sort(axis=1)
            return _kappa_quantiles(probabilities, *kappa)

        return draw

    simulated_dispersions = []
    simulated_kurtoses = []
    simulated_distances = []
    whitening = None
    for block in simulated_ratios(sizes, count, sampler_for):
        simulated_dispersions.append(dispersion(block[TESTED], weights))
        simulated_kurtoses.append(block[L_KURTOSIS] @ weights)
        deviations = _scaled_deviations(block[TESTED], sizes)
        if whitening is None:
            whitening = _whitening(deviations)
        simulated_distances.append(_squared_distances(deviations, whitening).max(axis=-1))
    dispersions = np.hstack(simulated_dispersions)
    kurtoses = np.hstack(simulated_kurtoses)
    observed = dispersion(ratios, weights)
    heterogeneity = (observed - dispersions.mean(axis=1)) / dispersions.std(axis=1, ddof=1)
    bias = kurtoses.mean() - t4[0]
    goodness_of_fit = {
        law: float((l_kurtosis(law, float(t3[0])) - t4[0] + bias) / kurtoses.std(ddof=1))
        for law in _CANDIDATES
    }
    assert whitening is not None
    distances = _squared_distances(_scaled_deviations(ratios, sizes), whitening)
    critical_distance = _MARGIN * np.quantile(np.hstack(simulated_distances), 1 - _RARE)
    return RegionTests(
        kappa=kappa,
        dispersion=tuple(observed.tolist()),
        heterogeneity=tuple(heterogeneity.tolist()),
        goodness_of_fit=goodness_of_fit,
        beyond_chance=distances > critical_distance,
    )


def mean_correlation(years: list[Integers], values: list[Array]) -> float:
    """Return the mean product of two stations' normal scores in one year, over all such pairs."""
    scores = [special.ndtri(midranks(record) / (len(record) + 1)) for record in values]
    standardised = np.concatenate([(each - each.mean()) / each.std() for each in scores])
    year_numbers = np.unique(np.concatenate(years), return_inverse=True)[1]
    stations_in_year = np.bincount(year_numbers)
    pairs = stations_in_year @ (stations_in_year - 1)
    products = (np.bincount(year_numbers, standardised) ** 2).sum() - standardised @ standardised
    return float(products / pairs) if pairs else np.nan
