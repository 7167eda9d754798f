"""The index flood method, by Hosking and Wallis (1997), chapter 6.

A station's T-year level is its mean, the index flood, times the region's growth curve. The curve
has a mean of 1, and the stations' L-moment ratios, weighted by their lengths of record. Its
accuracy comes from refitting it to regions that are simulated from it, whose stations have one
correlation between their normal scores.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.regional import homogeneity
from pyhydro.analyses.regional.homogeneity import L_CV, MEAN, TESTED, RegionTests, Sampler
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.errors import FitError
from pyhydro.distributions import gev
from pyhydro.distributions.law import Law
from pyhydro.distributions.samples import Batch
from pyhydro.inference.samples import Samples
from pyhydro.records import time

#: For the simulations, the curve is tabulated at so many normal scores a unit, out to this score.
_SCORES_PER_UNIT = 512
_LARGEST_SCORE = 7


def fit_growth_curves(law: Law, ratios: Array) -> Array:
    """Return a row of parameters for each column of t, t3, t4 and t5."""
    fixed: dict[str, Array] = {}
    if law.name in ("gev", "gev_min"):
        skewness = ratios[1]
        fixed["shape"] = gev.exact_shape(skewness if law.name == "gev" else -skewness)
    lmoments = Batch.with_lmoments(np.vstack([np.ones(ratios.shape[1]), ratios]))
    params = law.closed_form("lmom", lmoments, fixed)  # type: ignore[arg-type]
    assert params is not None
    return params


@dataclass(frozen=True, eq=False)
class RegionalFit:
    """A growth curve, and the statistics and tests of the stations that it was fitted to."""

    stations: Samples
    law: Law
    params: Array
    #: Each station's length of record, its mean, and its row of t, t3 and t4.
    sizes: Integers
    index_floods: Array
    ratios: Array
    regional_ratios: Array
    discordancy: Array
    critical_discordancy: float
    tests: RegionTests

    @property
    def discordant(self) -> Mask:
        """Whether each station's discordancy exceeds the critical value."""
        return self.discordancy > self.critical_discordancy

    @property
    def named_params(self) -> dict[str, float]:
        """The parameters of the growth curve, by name."""
        return dict(zip(self.law.parameters, self.params.tolist(), strict=True))

    @property
    def events_per_year(self) -> float:
        """The mean of the stations' rates of events."""
        return float(np.mean([sample.events_per_year for sample in self.stations]))

    @property
    def station_years(self) -> float:
        """The sum of the stations' lengths of record, in years."""
        return float(self.sizes.sum() / self.events_per_year)

    @cached_property
    def correlation(self) -> float:
        """The mean correlation between two stations' values in one year, or NaN without years."""
        years = []
        values = []
        for sample in self.stations:
            if sample.gauged is None or not sample.description.dated or sample.events_per_year != 1:
                return np.nan
            present = sample.gauged.notna().to_numpy()
            years.append(np.asarray(time.years_in(sample.gauged.index))[present])
            values.append(sample.gauged.to_numpy()[present])
        return homogeneity.mean_correlation(years, values)


def fit_region(stations: Samples, law: Law, n_sim: int, rng: np.random.Generator) -> RegionalFit:
    """Return the region's growth curve, and its tests against `n_sim` simulated regions."""
    sizes = np.array([len(sample.exact) for sample in stations])
    statistics = np.hstack([homogeneity.lmoment_ratios(sample.exact[None]) for sample in stations])
    regional_ratios = statistics[L_CV:] @ sizes / sizes.sum()
    (params,) = fit_growth_curves(law, regional_ratios[:, None])
    if not np.isfinite(params).all():
        raise FitError(f"no {law.title} growth curve has the region's ratios: {law.refusal()}")
    tested = statistics[TESTED]
    return RegionalFit(
        stations=stations,
        law=law,
        params=params,
        sizes=sizes,
        index_floods=statistics[MEAN],
        ratios=tested.T,
        regional_ratios=regional_ratios[: len(tested)],
        discordancy=homogeneity.discordancy(tested),
        critical_discordancy=homogeneity.critical_discordancy(len(stations)),
        tests=homogeneity.region_tests(tested, sizes, n_sim, rng),
    )


class Refits(NamedTuple):
    """A row for each simulated region: its growth curve, and its stations' means."""

    params: Array
    means: Array


def simulate_refits(
    region: RegionalFit, correlation: float, count: int, rng: np.random.Generator
) -> Refits:
    """Return the refits to `count` regions that follow the growth curve, less those that fail."""
    last_cell = 2 * _LARGEST_SCORE * _SCORES_PER_UNIT
    scores = (np.arange(last_cell + 2) - last_cell // 2) / _SCORES_PER_UNIT
    tail = special.ndtr(-np.abs(scores))
    lower_half = region.law.quantile(tail, False, *region.params)
    upper_half = region.law.quantile(tail, True, *region.params)
    curve = np.where(scores < 0, lower_half, upper_half)
    increments = np.diff(curve)

    def sampler_for(regions: int) -> Sampler:
        shared = rng.standard_normal((regions, region.sizes.max())) * np.sqrt(correlation)
        shared = (shared + _LARGEST_SCORE) * _SCORES_PER_UNIT

        def draw(size: int) -> Array:
            # One array is in turn the scores, their places in the table, and the values.
            drawn = rng.standard_normal((regions, size))
            drawn *= np.sqrt(1 - correlation) * _SCORES_PER_UNIT
            drawn += shared[:, :size]
            drawn.sort(axis=1)
            cell = np.clip(drawn, 0, last_cell, out=drawn).astype(np.intp)
            drawn -= cell
            drawn *= increments.take(cell)
            drawn += curve.take(cell)
            return drawn

        return draw

    weights = region.sizes / region.sizes.sum()
    regional_ratios = []
    means = []
    for block in homogeneity.simulated_ratios(region.sizes, count, sampler_for):
        regional_ratios.append(block[L_CV:] @ weights)
        means.append(block[MEAN])
    params = fit_growth_curves(region.law, np.hstack(regional_ratios))
    succeeded = np.isfinite(params).all(axis=1)
    return Refits(params[succeeded], np.vstack(means)[succeeded])


def _error_bounds(estimate: Array, relative_errors: Array, confidence_level: float) -> Array:
    """Return rows of the lower limit, the upper limit and the RMSE, from refitted over true."""
    tails = [(1 + confidence_level) / 2, (1 - confidence_level) / 2]
    high, low = np.quantile(relative_errors, tails, axis=0, method="weibull")
    rmse = np.abs(estimate) * np.sqrt(np.mean((relative_errors - 1) ** 2, axis=0))
    limits = np.sort([estimate / high, estimate / np.maximum(low, 0.0)], axis=0)
    return np.array([*limits, rmse])


def index_flood_levels(
    region: RegionalFit,
    refits: Refits,
    probabilities: Array,
    confidence_level: float,
    index_flood: float | None,
) -> Array:
    """Return the estimate, its lower and upper limits and its RMSE, on the first axis.

    The last axis has the tail probabilities. An `index_flood` is taken as exact. Without one, the
    middle axis has the stations, whose limits allow for the error of their own means.
    """
    upper_tail = region.stations.description.extreme == "high"
    curve = region.law.quantile(probabilities, upper_tail, *region.params)
    refitted = region.law.quantile(probabilities, upper_tail, *refits.params.T[..., None])
    curve_errors = refitted / curve
    if index_flood is not None:
        estimate = index_flood * curve
        return np.array([estimate, *_error_bounds(estimate, curve_errors, confidence_level)])
    levels = np.empty((4, len(region.stations), len(probabilities)))
    for column, growth_factor in enumerate(curve):
        estimate = region.index_floods * growth_factor
        errors = refits.means * curve_errors[:, column, None]
        levels[..., column] = estimate, *_error_bounds(estimate, errors, confidence_level)
    return levels
