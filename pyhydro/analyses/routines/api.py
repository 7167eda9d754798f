"""A legacy fit beside today's, and one run of any legacy routine for the command `legacy`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pyhydro.analyses.routines import fit_report, plots
from pyhydro.analyses.routines import report as presenting
from pyhydro.analyses.routines.comparison import LegacyComparison, OldFit, distribution_of
from pyhydro.analyses.routines.intake import Invocation, find_routine
from pyhydro.analyses.routines.summary import LegacySummary, levels_of
from pyhydro.base.arguments import Numbers, Reals, floats, plain
from pyhydro.base.axes import new_axes
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import collected, warn_of
from pyhydro.base.wording import named
from pyhydro.checks.doubts import of_law
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import review_levels
from pyhydro.distributions.distribution import Distribution, law_of
from pyhydro.framework.result import Result, emit_warnings
from pyhydro.inference.sample import Sample
from pyhydro.legacy import OrstomFit
from pyhydro.legacy._orstom.fitting import basis_of, with_rate_of
from pyhydro.legacy._orstom.goodness import FitBasis
from pyhydro.records.door import SeriesLike
from pyhydro.report.document import Document
from pyhydro.report.levels import years
from pyhydro.report.sample import periods_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from pyhydro.base.choices import Tail

#: A stated level that differs from today's by more than this share raises a doubt.
_MISLEADING = 0.05


def _with_call(document: Document, call: Invocation) -> Document:
    data = {"routine": call.routine.__name__, "arguments": call.texts} | document.data
    return replace(document, data=data, notes=call.notes)


class LegacyFit(Result):
    """The result of `legacy_fit`.

    `summary`, `report`, `to_dict` and `to_frame` take the `return_periods` or their `aep`, and the
    `classes` of the χ² test, as `OrstomFit.chi_square` does.

    Attributes
    ----------
    old : OrstomFit or Distribution
        What the routine returned. For its levels, use this result's `return_level`.
    today : Distribution or None
        Today's fit of the same distribution by the same method, if it has one. For its levels, use
        `todays_level`.
    """

    def __init__(self, call: Invocation, sample: Sample) -> None:
        """Run the routine, and today's fit of the values that it took."""
        self._call = call
        with collected() as raised:
            self.old: OldFit = call.routine(**call.arguments)
        # The χ² test judges this fit, and the routine's own doubts tell of a sign that it reversed.
        allowed_for = {Code.REJECTED_LAW}
        if call.is_truncated:
            # Its events are days, so their number in a year tells only of gaps.
            allowed_for.add(Code.CHANGING_RATE)
        if isinstance(self.old, OrstomFit):
            self.old = with_rate_of(self.old, sample.description)
            self._basis = basis_of(self.old)
            if self.old.family == "gumbel" and sample.extreme == "high":
                allowed_for.add(Code.WRONG_TAIL)
        else:
            values = tuple(call.arguments["x"].tolist())
            self._basis = FitBasis(call.routine.__name__, values, len(self.old.params))
        if sample.extreme == "low":
            raised = [doubt for doubt in raised if doubt.code != Code.WRONG_TAIL]
        law = law_of(distribution_of(self.old))
        self._case = Case(sample, law, allowed_for=frozenset(allowed_for))
        x = np.array(self._basis.sample)
        self._comparison = LegacyComparison(
            call.routine, call.arguments, self.old, x, sample.extreme
        )
        self.today = self._comparison.today and self._comparison.today.distribution
        super().__init__(self._case, raised)
        self.notes = call.notes

    def _in_brief(self) -> str:
        return f"{self._call.routine.__name__.upper()}, {len(self._basis.sample)} values"

    def _levels(self, fitted: Distribution, periods: Numbers) -> Reals:
        asked = floats(periods, "return_periods")
        levels = levels_of(fitted, self._case.sample, asked)
        warn_of(review_levels(self._case, asked, levels))
        return cast(Reals, plain(levels))

    @np.errstate(all="ignore")
    def return_level(
        self, return_periods: Numbers | None = None, *, aep: Numbers | None = None
    ) -> Reals:
        """Return the routine's levels, in the sample's tail and at its rate of events.

        It warns where they are far from today's, and where the χ² test rejects the fit.
        """
        periods = self._needed(return_periods, aep)
        summary = self._summary(np.ravel(periods), None)
        warn_of(self._differs(summary, int(summary.sizes.argmax())))
        warn_of(self._of_the_test(summary, is_asked_for=False))
        return self._levels(distribution_of(self.old), periods)

    @np.errstate(all="ignore")
    def todays_level(
        self, return_periods: Numbers | None = None, *, aep: Numbers | None = None
    ) -> Reals:
        """Return the same levels by today's fit, or raise a FitError if it has none."""
        today = self._comparison.today
        if today is None:
            raise FitError(f"today's method has no fit to compare: {self._comparison.refusal}")
        warn_of(today.doubts)
        return self._levels(today.distribution, self._needed(return_periods, aep))

    def _summary(
        self, return_periods: Numbers | None, classes: int | Numbers | None
    ) -> LegacySummary:
        sample = self._case.sample
        periods = periods_for(sample, return_periods)
        if not periods.size:
            raise DataError(f"{named('return_periods')} is empty")
        return LegacySummary(self.old, self._comparison, sample, periods, self._basis, classes)

    def _differs(self, summary: LegacySummary, place: int) -> Iterator[Doubt]:
        difference = summary.differences[place]
        if summary.sizes[place] > _MISLEADING:
            text = (
                f"the old {years(summary.periods[place])}-year level is "
                f"{'above' if difference > 0 else 'below'} today's, since "
                f"{fit_report.causes_in_words(summary, place)}"
            )
            if summary.owes_most_to_held_shape(place):
                text += ". Today's fit is no standard here, and may be the further out"
            yield Doubt(Code.DIFFERS_FROM_TODAY, text)

    def _of_the_test(self, summary: LegacySummary, is_asked_for: bool) -> Iterator[Doubt]:
        is_rejected = summary.test.pvalue <= of_law.LEVEL
        if is_rejected:
            text = (
                f"the χ² test rejects the old fit at the {of_law.LEVEL:.0%} level, so its levels "
                "may be far out; look at the plot"
            )
            yield Doubt(Code.REJECTED_LAW, text)
        if is_rejected or is_asked_for:
            # Otherwise it is enough that the test's own section says how rough it is.
            yield from summary.test_doubts

    def _describe(
        self, return_periods: Numbers | None = None, classes: int | Numbers | None = None
    ) -> Document:
        summary = self._summary(return_periods, classes)
        doubts = [
            *self._differs(summary, fit_report.stated_place(summary)),
            *(summary.today.doubts if summary.today else ()),
            *self._of_the_test(summary, classes is not None),
            *review_levels(self._case, summary.periods, summary.levels),
        ]
        document = fit_report.fit_document(self._call.routine, summary)
        return _with_call(replace(document, warnings=doubts), self._call)

    @np.errstate(all="ignore")
    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draw the old fit, today's and the observations, and return the axes."""
        summary = self._summary(None, None)
        return plots.old_beside_today(new_axes(ax), self._call.routine.__name__.upper(), summary)


@np.errstate(all="ignore")
def legacy_fit(
    data: SeriesLike,
    routine: str,
    *,
    extreme: Tail | None = None,
    events_per_year: float | None = None,
    **options: Any,
) -> LegacyFit:
    """Return a legacy routine's fit beside today's, with the reason for any difference.

    This is what the command `pyhydro legacy` gives for a routine that fits a distribution.

    Parameters
    ----------
    data : Record, Series or array_like
        Annual extremes or peaks; or every day's rain, for a truncated distribution.
    routine : str
        The name of a fit in `pyhydro.legacy`, such as "plogn" or "gamma_moments".
    extreme : {"high", "low"}
        The tail of the return levels; by default the record's, or "high".
    events_per_year : float
        By default the record's own rate, or 1.
    **options
        The routine's other arguments, by name.

    Returns
    -------
    LegacyFit

    Examples
    --------
    >>> import pyhydro as ph
    >>> both = legacy_fit(ph.example("ocmulgee"), "plogn", xs=0)
    >>> round(both.return_level(100), 1), round(both.todays_level(100), 1)
    (149.7, 108.0)
    """
    if not isinstance(routine, str):
        raise DataError(f"routine must be a name, such as 'plogn', not {routine!r:.60}")
    call = Invocation.on_data(find_routine(routine), data, options, extreme, events_per_year)
    return emit_warnings(cast(LegacyFit, run_routine(call)))


class RoutineValues(Result):
    """The run of a routine that fits no distribution to a sample."""

    def __init__(self, call: Invocation) -> None:
        """Run the routine."""
        self._call = call
        self._values = call.routine(**call.arguments)
        super().__init__({})

    def _describe(
        self, return_periods: Numbers | None = None, classes: int | Numbers | None = None
    ) -> Document:
        for name, value in (("return_periods", return_periods), ("classes", classes)):
            if value is not None:
                raise DataError(f"{named(name)} is for a routine that fits a distribution")
        call = self._call
        return _with_call(
            presenting.value_document(call.routine, call.arguments, self._values), call
        )


def run_routine(call: Invocation) -> Result:
    """Return the result of a routine, with today's fit beside it if it is a fit."""
    return RoutineValues(call) if call.sample is None else LegacyFit(call, call.sample)
