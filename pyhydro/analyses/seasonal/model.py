"""The levels of a year whose seasons are independent: it stays under one if they all do."""

from collections.abc import Callable, Sequence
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
#: The search spans sinh(this) spreads on each side of the record's median.
_REACH = 40.0


class Product:
    def __init__(self, fits: Sequence[Inference]) -> None:
        self._fits = fits
        values = np.concatenate([fitted.sample.exact for fitted in fits])
        self._centre = float(np.median(values))
        self._spread = float(np.abs(values - self._centre).mean())

    def _solve(self, seasons: Sequence[Exceedance], q: float, count: int) -> Array:
        """The `count` levels that some season exceeds with the chance q."""

        def level(t: Array) -> Array:
            return np.asarray(self._centre + self._spread * np.sinh(t))

        def excess(levels: Array) -> Array:
            hazard = -sum(np.log1p(-np.minimum(season(levels), 1)) for season in seasons)
            return np.asarray(np.log(hazard / -np.log1p(-q)))

        ends = np.full(count, _REACH)
        root = falling_root(lambda t: excess(level(t)), np.zeros(count), -ends, ends, 1e-9)
        found = np.where(root > _REACH - 1e-6, np.inf, level(root))
        if self._fits[0].sample.split_zeros:
            return np.where(excess(np.zeros(count)) > 0, found, 0.0)
        return found

    @staticmethod
    def _exceedance(fitted: Inference, params: Sequence[Array] | Array) -> Exceedance:
        law, _ = intervals.whole_law(fitted)
        return lambda levels: np.asarray(law.probability(levels, True, *params))

    def _estimated(self) -> list[Exceedance]:
        return [self._exceedance(fitted, intervals.whole_law(fitted)[1]) for fitted in self._fits]

    def shares(self, level: float) -> Array:
        """Of the floods above a level, the share that each season gives."""
        chances = np.array([season(np.array(level)) for season in self._estimated()])
        return np.asarray(chances / chances.sum())

    def _interval(self, periods: Numbers, rows: list[list[float]], level: float) -> Interval:
        at = np.array(floats(periods))
        table = np.reshape(rows, (-1, 3)).T
        return intervals.interval_of(self._fits[0], "return_period", at, table, level)

    def return_level(self, periods: Numbers, level: float) -> Interval:
        """The limits pair the seasons' own draws, which are independent."""
        level = confidence(level)
        count = min(0 if fitted.draws is None else len(fitted.draws) for fitted in self._fits)
        drawn = [
            self._exceedance(fitted, [column[:count] for column in intervals.drawn_params(fitted)])
            for fitted in (self._fits if count else ())
        ]
        rows = []
        for q in tail_probability(periods, 1.0).ravel():
            ends = percentiles(self._solve(drawn, q, count), level) if count else np.full(2, np.nan)
            rows.append([*self._solve(self._estimated(), q, 1), *ends])
        return self._interval(periods, rows, level)

    def design_level(self, laws: Sequence[Predictive], periods: Numbers, level: float) -> Interval:
        """The seasons' posteriors are independent, so the mean of the product is the product of the
        means. The limits pair nodes by a seed of their own, so that they need none."""
        level = confidence(level)
        rng = np.random.default_rng(0)

        def averaged(law: Predictive) -> Exceedance:
            return lambda levels: np.atleast_1d(law.nodes.mean(law.exceedances(levels)))

        means = [averaged(law) for law in laws]
        drawn = [law.resample(_POSTERIOR_DRAWS, rng).exceedances for law in laws]
        rows = []
        for q in tail_probability(periods, 1.0).ravel():
            ends = percentiles(self._solve(drawn, q, _POSTERIOR_DRAWS), level)
            rows.append([*self._solve(means, q, 1), *ends])
        return replace(self._interval(periods, rows, level), uncertainty="predictive", warnings=())
