"""The distribution of the annual maximum, from those of independent seasons.

A year stays under a level x if every season does, so F(x) = F1(x) F2(x) ... The T-year level solves
F(x) = 1 - 1 / T. For the design level each factor is the season's predictive distribution, since
the mean of a product of independent factors is the product of their means.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pyhydro.base.arguments import Array, Numbers, confidence, floats
from pyhydro.inference import intervals
from pyhydro.inference.design.levels import Predictive
from pyhydro.inference.fitting import Inference
from pyhydro.inference.intervals import Interval, percentiles
from pyhydro.inference.roots import falling_root
from pyhydro.records.periods import tail_probability

#: From levels to their chances of being exceeded in a season, under one distribution or one each.
Exceedance = Callable[[Array], Array]
_POSTERIOR_DRAWS = 4000
#: The search spans sinh(this) mean deviations on each side of the record's median.
_BRACKET = 40.0
_TOLERANCE = 1e-9


def _exceedance(fitted: Inference, params: Sequence[Array] | Array) -> Exceedance:
    law, _ = intervals.whole_law(fitted)
    return lambda levels: np.asarray(law.probability(levels, True, *params))


def _predictive_exceedance(posterior: Predictive) -> Exceedance:
    return lambda levels: np.atleast_1d(posterior.nodes.mean(posterior.exceedances(levels)))


class AnnualDistribution:
    """The product of the seasons' fitted distributions."""

    def __init__(self, fits: Mapping[str, Inference]) -> None:
        self.fits = fits
        #: The seasons share a model, and a method for their limits.
        self.first = next(iter(fits.values()))
        values = np.concatenate([fitted.sample.exact for fitted in fits.values()])
        self._median = float(np.median(values))
        self._mean_deviation = float(np.abs(values - self._median).mean())

    def _solve(self, seasons: Sequence[Exceedance], aep: float, count: int) -> Array:
        """Return the `count` levels that some season exceeds with this annual probability."""

        def level_at(position: Array) -> Array:
            return np.asarray(self._median + self._mean_deviation * np.sinh(position))

        def log_hazard_ratio(levels: Array) -> Array:
            hazard = -sum(np.log1p(-np.minimum(season(levels), 1)) for season in seasons)
            return np.asarray(np.log(hazard / -np.log1p(-aep)))

        zeros = np.zeros(count)
        bracket = np.full(count, _BRACKET)
        root = falling_root(
            lambda position: log_hazard_ratio(level_at(position)),
            zeros,
            -bracket,
            bracket,
            _TOLERANCE,
        )
        levels = np.where(root > _BRACKET - 1e-6, np.inf, level_at(root))
        if self.first.sample.split_zeros:
            return np.where(log_hazard_ratio(np.zeros(count)) > 0, levels, 0.0)
        return levels

    def _fitted_exceedances(self) -> list[Exceedance]:
        return [_exceedance(each, intervals.whole_law(each)[1]) for each in self.fits.values()]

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

    def _levels(
        self,
        estimated: Sequence[Exceedance],
        drawn: Sequence[Exceedance],
        n_draws: int,
        periods: Numbers,
        confidence_level: float,
    ) -> Interval:
        """Return the levels of the `estimated` seasons, with the percentiles of the `drawn`."""
        confidence_level = confidence(confidence_level)
        aeps = tail_probability(periods, 1.0).ravel()
        table = np.full((3, len(aeps)), np.nan)
        for column, aep in enumerate(aeps):
            table[:1, column] = self._solve(estimated, aep, 1)
            if n_draws:
                table[1:, column] = percentiles(self._solve(drawn, aep, n_draws), confidence_level)
        at = np.array(floats(periods))
        return intervals.interval_of(self.first, "return_period", at, table, confidence_level)

    def return_level(self, periods: Numbers, confidence_level: float) -> Interval:
        """Return the year's levels. Their limits pair the seasons' own, independent draws."""
        fits = self.fits.values()
        n_draws = min(0 if fitted.draws is None else len(fitted.draws) for fitted in fits)
        drawn = [
            _exceedance(fitted, [column[:n_draws] for column in intervals.drawn_params(fitted)])
            for fitted in (fits if n_draws else ())
        ]
        return self._levels(self._fitted_exceedances(), drawn, n_draws, periods, confidence_level)

    def design_level(
        self, posteriors: Sequence[Predictive], periods: Numbers, confidence_level: float
    ) -> Interval:
        """Return the year's design levels. Their limits pair draws by a seed of their own."""
        rng = np.random.default_rng(0)
        means = [_predictive_exceedance(posterior) for posterior in posteriors]
        drawn = [posterior.resample(_POSTERIOR_DRAWS, rng).exceedances for posterior in posteriors]
        levels = self._levels(means, drawn, _POSTERIOR_DRAWS, periods, confidence_level)
        return replace(levels, uncertainty="predictive", warnings=())
