"""All that is computed for the summary of a legacy fit. `fit_report.py` only lays it out."""

from typing import NamedTuple

import numpy as np

from pyhydro.analyses.routines.comparison import LegacyComparison, OldFit, Reason, distribution_of
from pyhydro.base.arguments import Array, Numbers
from pyhydro.base.messages import collected
from pyhydro.distributions.distribution import Distribution
from pyhydro.inference.sample import Sample
from pyhydro.legacy._orstom.goodness import FitBasis, chi_square_test
from pyhydro.records.periods import tail_probability

#: A relative difference over this is explained.
NOTABLE = 0.01
#: A level is judged by its height above a datum at most so many standard deviations from the mean.
_FURTHEST_DATUM = 10


def levels_of(fitted: Distribution, sample: Sample, periods: Array) -> Array:
    """Return the levels of a distribution, in the sample's tail and at its rate of events."""
    chance = tail_probability(periods, sample.events_per_year)
    return np.asarray(fitted.isf(chance) if sample.extreme == "high" else fitted.ppf(chance))


def _relative(change: Array, today: Array) -> Array:
    """Return a change as a share of today's level. No change is none, even of a level of zero."""
    return np.where(change == 0, 0.0, change / np.abs(today))


class Effect(NamedTuple):
    """What a cause adds at each return period, in the sample's unit and as a share of today's."""

    cause: Reason
    amounts: Array
    shares: Array


class LegacySummary:
    """The old levels, today's, and what each cause adds to the difference."""

    def __init__(
        self,
        old: OldFit,
        comparison: LegacyComparison,
        sample: Sample,
        periods: Array,
        basis: FitBasis,
        classes: int | Numbers | None,
    ) -> None:
        """Evaluate each step of the comparison at these return periods, and test the old fit."""
        self.old = old
        self.today = comparison.today
        self.refusal = comparison.refusal
        self.sample = sample
        self.periods = periods
        self.n_estimated = basis.n_estimated
        with collected() as self.test_doubts:
            self.test = chi_square_test(distribution_of(old), basis, classes)
        self.levels = levels_of(distribution_of(old), sample, periods)
        self.todays_levels = np.full(len(periods), np.nan)
        if self.today is not None:
            self.todays_levels = levels_of(self.today.distribution, sample, periods)
        gaps = self.levels - self.todays_levels
        self.differences = _relative(gaps, self.todays_levels)
        values = np.array(basis.sample)
        height = np.abs(self.todays_levels - values.mean()) + _FURTHEST_DATUM * values.std()
        self._heights = np.minimum(np.abs(self.todays_levels), height)
        #: The size of each difference, as a share that a distant datum does not shrink.
        self.sizes = np.nan_to_num(np.abs(_relative(gaps, self._heights)))
        self.effects = []
        before = self.todays_levels
        for step in comparison.steps:
            after = levels_of(step.distribution, sample, periods)
            amounts = after - before
            self.effects.append(Effect(step.cause, amounts, _relative(amounts, self.todays_levels)))
            before = after

    def place_to_explain(self, stated: int) -> int | None:
        """Return the stated period's place if it differs notably, or else the worst one's."""
        place = stated if self.sizes[stated] > NOTABLE else int(self.sizes.argmax())
        return place if self.sizes[place] > NOTABLE else None

    def is_far_from_datum(self, place: int) -> bool:
        """Return whether a share of today's level would show a difference at under half size."""
        return bool(2 * self._heights[place] < abs(self.todays_levels[place]))

    def owes_most_to_held_shape(self, place: int) -> bool:
        """Return whether the main cause lies, at least in part, in today's limit of shape."""
        if self.today is None or not self.today.is_held:
            return False
        return self.main_effects(place)[0].cause.code in ("fallback", "limit_of_today")

    def main_effects(self, place: int) -> list[Effect]:
        """Return the effects at one period, the largest first, without those too small to show."""
        ranked = sorted(self.effects, key=lambda effect: -abs(effect.amounts[place]))
        least = NOTABLE / 4 * self._heights[place]
        notable = [effect for effect in ranked if abs(effect.amounts[place]) >= least]
        return notable or ranked[:1]
