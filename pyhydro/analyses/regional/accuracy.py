"""The errors of a region's levels, from refits to simulated regions.

The simulated stations have one correlation between their normal scores. Hosking and Wallis (1997,
section 6.4) simulate every region from the fitted curve, and that gives the RMSE here. It does not
give the limits: the errors grow with the true skewness, so a region that by chance looks mild would
get narrow limits just when its curve is too low.

The limits are percentiles of curves that could have given the real region. With the same random
numbers, each region is simulated again from the ratios r + (r - r*), where r are the real region's
and r* those of its first simulation. Its refit then lies near the fitted curve. The correlation
is an estimate too, and each region takes one that could have given it.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.regional.homogeneity import L_CV, MEAN, lmoment_ratios
from pyhydro.analyses.regional.model import RegionalFit, fit_growth_curves
from pyhydro.base.arguments import Array, Reals
from pyhydro.base.blocks import blocks
from pyhydro.distributions.law import Law
from pyhydro.inference.design.points import limit_shares
from pyhydro.inference.monte_carlo import INDEPENDENT, limit_errors, notes_on_errors
from pyhydro.records.periods import tail_probability

#: For the simulations, a curve is tabulated at so many normal scores a unit, out to this score.
_SCORES_PER_UNIT = 16
_LARGEST_SCORE = 5
#: The column of the score zero.
_CENTRE = _LARGEST_SCORE * _SCORES_PER_UNIT


class Refits(NamedTuple):
    """A row for each simulated region: its true and refitted curves, and its stations' means."""

    true_params: Array
    params: Array
    means: Array

    def growth_factors(self, law: Law, probabilities: Array, upper_tail: bool) -> Array:
        """Return the true growth factors and the refitted ones, each by region and probability."""
        both = np.array([self.true_params, self.params])
        return np.asarray(
            law.quantile(probabilities, upper_tail, *np.moveaxis(both, -1, 0)[..., None])
        )


class Simulations(NamedTuple):
    """The regions that were simulated from the fitted curve, and from curves that could give it."""

    from_fitted: Refits
    from_plausible: Refits

    @property
    def successes(self) -> int:
        """The number of refits that succeeded, in the kind that has fewer."""
        return min(len(refits.params) for refits in self)


def _tabulate(law: Law, params: Array) -> Array:
    """Return a row for each curve, with its values at even steps of the normal score."""
    tails = special.ndtr(-np.arange(_CENTRE + 1) / _SCORES_PER_UNIT)
    lower_half = law.quantile(tails[:0:-1], False, *params.T[..., None])
    upper_half = law.quantile(tails, True, *params.T[..., None])
    return np.hstack([lower_half, upper_half])


def _simulate(
    region: RegionalFit, true_params: Array, correlation: Reals, shared: Array, seed: int
) -> tuple[Array, Refits]:
    """Return the regional ratios of simulated regions, in columns, and their refits.

    Each region has a row of the normal scores that its stations have `shared` in each year.
    `true_params` and `correlation` have a row for each region, or one for all.
    """
    rng = np.random.default_rng(seed)
    curves = _tabulate(region.law, true_params)
    increments = np.diff(curves, append=curves[:, -1:])
    row_starts = curves.shape[1] * np.arange(len(curves))[:, None]
    count = len(shared)
    shared = shared * np.sqrt(correlation) * _SCORES_PER_UNIT + _CENTRE
    ratios = np.zeros((len(region.curve_ratios), count))
    means = np.empty((count, len(region.sizes)))
    for station, size in enumerate(region.sizes):
        # One array is in turn the scores, their places in the table, and the values.
        drawn = rng.standard_normal((count, size))
        drawn *= np.sqrt(1 - correlation) * _SCORES_PER_UNIT
        drawn += shared[:, :size]
        drawn.sort(axis=1)
        cell = np.clip(drawn, 0, 2 * _CENTRE, out=drawn).astype(np.intp)
        drawn -= cell
        cell += row_starts
        drawn *= increments.take(cell)
        drawn += curves.take(cell)
        statistics = lmoment_ratios(drawn)
        ratios += size * statistics[L_CV:]
        means[:, station] = statistics[MEAN]
    ratios /= region.sizes.sum()
    params = fit_growth_curves(region.law, ratios)
    return ratios, Refits(np.broadcast_to(true_params, params.shape), params, means)


def _plausible_correlations(region: RegionalFit, correlation: float, shared: Array) -> Array:
    """Return a row for each simulated region, with a true correlation that gives the estimated one.

    The odds of the estimate are those of the true one times the sample variance of the shared
    scores. So a correlation of zero stays zero.
    """
    years = int(np.median(region.sizes))
    variances = shared[:, :years].var(axis=1, ddof=1, keepdims=True)
    return np.asarray(correlation / (correlation + (1 - correlation) * variances))


def _successes(parts: list[Refits]) -> Refits:
    """Return the refits of all the parts together, less those that failed."""
    true_params, params, means = map(np.vstack, zip(*parts, strict=True))
    succeeded = np.isfinite(params).all(axis=1)
    return Refits(true_params[succeeded], params[succeeded], means[succeeded])


def simulate_regions(
    region: RegionalFit, correlation: float, count: int, rng: np.random.Generator
) -> Simulations:
    """Return the refits to `count` regions of each kind, less those that fail."""
    from_fitted = []
    from_plausible = []
    for block in blocks(count, max(int(region.sizes.max()), 2 * _CENTRE)):
        shared = rng.standard_normal((block.stop - block.start, region.sizes.max()))
        seed = int(rng.integers(2**63))
        ratios, refits = _simulate(region, region.params[None], correlation, shared, seed)
        from_fitted.append(refits)
        plausible = fit_growth_curves(region.law, 2 * region.curve_ratios[:, None] - ratios)
        # Where the distribution cannot have those ratios, the fitted curve stands in.
        plausible[~np.isfinite(plausible).all(axis=1)] = region.params
        correlations = _plausible_correlations(region, correlation, shared)
        from_plausible.append(_simulate(region, plausible, correlations, shared, seed)[1])
    return Simulations(_successes(from_fitted), _successes(from_plausible))


def _with_accuracy(
    estimate: Array, relative_errors: Array, plausible_levels: Array, confidence_level: float
) -> Array:
    """Return rows of the estimate, its limits and its RMSE. The other arrays have a row a region.

    The lower limit of a positive level is at least zero, though a curve of low flows may be less.
    """
    shares = limit_shares(confidence_level)
    lower, upper = np.quantile(plausible_levels, shares, axis=0, method="weibull")
    lower = np.where(estimate > 0, np.maximum(lower, 0.0), lower)
    rmse = np.abs(estimate) * np.sqrt(np.mean((relative_errors - 1) ** 2, axis=0))
    return np.array([estimate, lower, upper, rmse])


def _plausible_growth(region: RegionalFit, refits: Refits, probabilities: Array) -> Array:
    """Return the growth factors that could have given the region, by simulation and probability."""
    upper_tail = region.stations.description.extreme == "high"
    curve = region.law.quantile(probabilities, upper_tail, *region.params)
    true, refitted = refits.growth_factors(region.law, probabilities, upper_tail)
    # A refit misses the fitted curve by a little, and its true curve is moved by as much.
    return np.asarray(true + (curve - refitted))


def notes_on_seed(
    region: RegionalFit, simulations: Simulations, periods: Array, confidence_level: float
) -> list[str]:
    """Return a note if a limit of the curve or of a station has a large Monte Carlo error.

    It is largest at the shortest or the longest return period.
    """
    refits = simulations.from_plausible
    ends = np.unique([periods.min(), periods.max()])
    growth = _plausible_growth(region, refits, tail_probability(ends, region.events_per_year))
    stations = region.stations
    multiples: list[tuple[str, str | None, Array]] = [("growth factor", None, np.ones(len(growth)))]
    means = (region.index_floods / refits.means).T
    for station, unit, mean in zip(stations.names, stations.units, means, strict=True):
        multiples.append((f"level at station {station}", unit, mean))
    errors = [
        (error, f"{period:g}-year {quantity}", unit)
        for period, factors in zip(ends, growth.T, strict=True)
        for quantity, unit, multiple in multiples
        for error in limit_errors(multiple * factors, confidence_level)
        # A lower limit is cut off at zero.
        if error.limit > 0
    ]
    if not errors:
        return []
    worst, name, unit = max(errors, key=lambda each: each[0].relative)
    return notes_on_errors([(worst, name)], len(growth), unit, INDEPENDENT)


def index_flood_levels(
    region: RegionalFit,
    simulations: Simulations,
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
    from_fitted, from_plausible = simulations
    errors = from_fitted.growth_factors(region.law, probabilities, upper_tail)[1] / curve
    plausible = _plausible_growth(region, from_plausible, probabilities)
    if index_flood is not None:
        return _with_accuracy(
            index_flood * curve, errors, index_flood * plausible, confidence_level
        )
    levels = np.empty((4, len(region.stations), len(probabilities)))
    plausible_means = region.index_floods / from_plausible.means
    for column, growth_factor in enumerate(curve):
        levels[..., column] = _with_accuracy(
            region.index_floods * growth_factor,
            from_fitted.means * errors[:, column, None],
            plausible_means * plausible[:, column, None],
            confidence_level,
        )
    return levels
