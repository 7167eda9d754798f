"""The distribution of the annual maximum, from those of independent seasons.

A year stays under a level x if every season does, so F(x) = F1(x) F2(x) ... The T-year level solves
F(x) = 1 - 1 / T. For the design level each factor is the season's predictive distribution, since
the mean of a product of independent factors is the product of their means.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import special

from pyhydro.analyses.seasonal.limits import total_hazard_limits
from pyhydro.base.arguments import Array, Numbers, confidence, floats
from pyhydro.base.blocks import blocks
from pyhydro.inference import intervals
from pyhydro.inference.design.levels import Predictive
from pyhydro.inference.design.points import limit_shares, systematic_sample
from pyhydro.inference.fitting import Inference
from pyhydro.inference.intervals import Interval
from pyhydro.inference.lattice import LATTICE_SIZE
from pyhydro.inference.monte_carlo import batch_errors, notes_on_errors
from pyhydro.inference.roots import falling_root
from pyhydro.records.periods import tail_probability

#: From levels to their chances of being exceeded in a season, under one distribution or one each.
Exceedance = Callable[[Array], Array]
#: From levels to -log F of the whole year at each.
Hazard = Callable[[Array], Array]
#: Each season's draws for the default limits. They are more than one fit's, since a season of rare
#: storms has a heavier tail than a whole year, and that tail sets the upper limit.
LIMIT_DRAWS = 12288
_POSTERIOR_DRAWS = 4000
#: The batches that measure a Monte Carlo error, and those for a multiple of three lattices.
_BATCHES = 8
_BATCHES_OF_THREE = 12
_NEARLY_CERTAIN = 1 - 1e-16
#: The search spans sinh(this) mean deviations on each side of the record's median.
_BRACKET = 40.0
#: Of the logarithm of the hazard, for an estimate and for a limit from draws.
_TOLERANCE = 1e-9
_LIMIT_TOLERANCE = 1e-3


def _exceedance(fitted: Inference, params: Sequence[Array] | Array) -> Exceedance:
    law, _ = intervals.whole_law(fitted)
    return lambda levels: np.asarray(law.probability(levels, True, *params))


def _predictive_exceedance(posterior: Predictive) -> Exceedance:
    return lambda levels: np.atleast_1d(posterior.nodes.mean(posterior.exceedances(levels)))


def _hazards(seasons: Sequence[Exceedance], levels: Array) -> list[Array]:
    """Return each season's -log F at the levels."""
    return [-np.log1p(-np.minimum(season(levels), _NEARLY_CERTAIN)) for season in seasons]


def _total_hazard(seasons: Sequence[Exceedance]) -> Hazard:
    return lambda levels: np.sum(_hazards(seasons, levels), axis=0)


class AnnualDistribution:
    """The product of the seasons' fitted distributions."""

    def __init__(self, fits: Mapping[str, Inference]) -> None:
        self.fits = fits
        #: The seasons share a model, and a method for their limits.
        self.first = next(iter(fits.values()))
        values = np.concatenate([fitted.sample.exact for fitted in fits.values()])
        self._median = float(np.median(values))
        self._mean_deviation = float(np.abs(values - self._median).mean())

    def _solve(
        self, hazard: Hazard, aeps: Array, has_zeros: bool, tolerance: float = _TOLERANCE
    ) -> Array:
        """Return the levels at which the year's hazard is that of these annual probabilities."""

        def level_at(position: Array) -> Array:
            return np.asarray(self._median + self._mean_deviation * np.sinh(position))

        def log_hazard_ratio(levels: Array) -> Array:
            return np.asarray(np.log(hazard(levels) / -np.log1p(-aeps)))

        zeros = np.zeros(len(aeps))
        bracket = np.full(len(aeps), _BRACKET)
        root = falling_root(
            lambda position: log_hazard_ratio(level_at(position)),
            zeros,
            -bracket,
            bracket,
            tolerance,
        )
        levels = np.where(root > _BRACKET - 1e-6, np.inf, level_at(root))
        return np.where(log_hazard_ratio(zeros) > 0, levels, 0.0) if has_zeros else levels

    def _fitted_exceedances(self) -> list[Exceedance]:
        return [_exceedance(each, intervals.whole_law(each)[1]) for each in self.fits.values()]

    def estimates(self, aeps: Array) -> Array:
        """Return the year's estimated level at each annual exceedance probability."""
        hazard = _total_hazard(self._fitted_exceedances())
        return self._solve(hazard, aeps, self.first.sample.split_zeros)

    def season_levels(self, periods: Array) -> dict[str, Array]:
        """Return the return levels that each season would have alone."""
        laws = {name: intervals.whole_law(fitted) for name, fitted in self.fits.items()}
        return {
            name: np.asarray(law.quantile(1 / periods, True, *params))
            for name, (law, params) in laws.items()
        }

    def shares(self, levels: Array) -> dict[str, Array]:
        """Return each season's share of the floods that exceed each level."""
        chances = np.array([season(levels) for season in self._fitted_exceedances()])
        return dict(zip(self.fits, chances / chances.sum(axis=0), strict=True))

    def _limits(
        self, drawn: Sequence[Exceedance], count: int, aeps: Array, level: float, has_zeros: bool
    ) -> Array:
        """Return a row of lower limits and one of upper, from `count` draws of each season."""
        scores = np.repeat(special.ndtri(limit_shares(level)), len(aeps))
        both_sides = np.tile(aeps, 2)
        limits = np.empty(len(scores))
        for block in blocks(len(scores), count * len(drawn)):

            def hazard(levels: Array, scores: Array = scores[block]) -> Array:
                hazards = np.stack(_hazards(drawn, levels[:, None]), axis=1)
                return total_hazard_limits(hazards, scores)

            limits[block] = self._solve(hazard, both_sides[block], has_zeros, _LIMIT_TOLERANCE)
        return limits.reshape(2, -1)

    @cached_property
    def _draws(self) -> list[Array]:
        """Each season's draws, equal in number and weight, by parameter; or none at all."""
        seasons = []
        for fitted in self.fits.values():
            if (drawn := fitted.limit_draws) is None:
                return []
            params = np.array(intervals.drawn_params(fitted, drawn))
            if drawn.scheme.weights is not None:
                params = params[:, systematic_sample(drawn.scheme.weights, LIMIT_DRAWS)]
            seasons.append(params)
        count = min(params.shape[1] for params in seasons)
        # Evenly spaced draws stand for a longer set, whatever its order.
        return [each[:, np.arange(count) * each.shape[1] // count] for each in seasons]

    def _drawn_limits(self, draws: Sequence[Array], aeps: Array, level: float) -> Array:
        """Return the limits from these draws of the seasons, or NaN if there are none."""
        if not draws:
            return np.full((2, len(aeps)), np.nan)
        drawn = [_exceedance(*pair) for pair in zip(self.fits.values(), draws, strict=True)]
        return self._limits(drawn, draws[0].shape[1], aeps, level, self.first.sample.split_zeros)

    def notes_on_seed(self, levels: Interval) -> list[str]:
        """Return a note if the limits at the longest return period have a large Monte Carlo error.

        The error comes from the scatter of the limits among batches of the draws.
        """
        drawn = self.first.limit_draws
        if drawn is None or not np.size(levels.at):
            return []
        count = self._draws[0].shape[1]
        # A batch that cut a lattice would be rougher than the whole.
        batches = _BATCHES_OF_THREE if drawn.n_sim % (3 * LATTICE_SIZE) == 0 else _BATCHES
        if count < 2 * batches:
            return []
        place = int(np.argmax(levels.at))
        aep = 1 / levels.at[[place]]
        by_batch = [
            self._drawn_limits(
                [each[:, rows] for each in self._draws], aep, levels.confidence_level
            )
            for rows in np.array_split(np.arange(count), batches)
        ]
        limits = np.array([levels.lower[place], levels.upper[place]])
        errors = batch_errors(np.hstack(by_batch).T, limits, levels.estimate[place], count)
        named = [(error, f"{levels.at[place]:g}-year level") for error in errors]
        return notes_on_errors(named, count, self.first.sample.description.unit, drawn.scheme)

    def _interval(
        self, periods: Numbers, estimates: Array, limits: Array, level: float
    ) -> Interval:
        table = np.vstack([estimates, limits])
        at = np.array(floats(periods))
        return intervals.interval_of(self.first, "return_period", at, table, level)

    def return_level(self, periods: Numbers, confidence_level: float) -> Interval:
        """Return the year's levels, with limits from the seasons' own, independent draws."""
        level = confidence(confidence_level)
        aeps = tail_probability(periods, 1.0).ravel()
        estimates = self.estimates(aeps)
        limits = self._drawn_limits(self._draws, aeps, level)
        return self._interval(periods, estimates, limits, level)

    def design_level(
        self,
        posteriors: Sequence[Predictive],
        periods: Numbers,
        confidence_level: float,
        with_limits: bool = True,
    ) -> Interval:
        """Return the year's design levels, with limits from the seasons' posteriors or of NaN."""
        level = confidence(confidence_level)
        aeps = tail_probability(periods, 1.0).ravel()
        has_zeros = any(posterior.result.sample.split_zeros for posterior in posteriors)
        hazard = _total_hazard([_predictive_exceedance(posterior) for posterior in posteriors])
        estimates = np.ravel([self._solve(hazard, aep, has_zeros) for aep in aeps[:, None]])
        limits = np.full((2, len(aeps)), np.nan)
        if with_limits:
            rng = np.random.default_rng(0)
            drawn = [each.resample(_POSTERIOR_DRAWS, rng).exceedances for each in posteriors]
            limits = self._limits(drawn, _POSTERIOR_DRAWS, aeps, level, has_zeros)
        levels = self._interval(periods, estimates, limits, level)
        return replace(levels, uncertainty="predictive", warnings=())
