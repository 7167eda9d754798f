"""The one review. It runs every doubt that applies to a case, whatever the analysis.

It sits three times: when the sample has been fitted, when levels are asked for, and for a summary,
which has time for the tests that a loop over many fits should not pay for.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from numpy.typing import ArrayLike

from pyhydro.base.doubt import Doubt, about
from pyhydro.checks.doubts import of_fit, of_law, of_levels, of_sample
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.screening import CHANGES
from pyhydro.checks.seasons import TWO_SEASONS
from pyhydro.inference.intervals import AnyInterval, Interval

Check = Callable[[Case], Iterable[Doubt]]

AT_ONCE: tuple[Check, ...] = (
    of_sample.origin,
    of_sample.floods_as_low_flows,
    of_sample.repeated_event,
    of_sample.unused_history,
    of_sample.odd_values,
    of_sample.changing_rate,
    of_fit.estimate,
    of_fit.excluded_values,
    of_fit.draws,
    of_law.counts_rejected,
    of_fit.against_annual_maxima,
)
FOR_A_SUMMARY: tuple[Check, ...] = (of_sample.change, of_sample.two_seasons, of_law.rejected)
#: Among many stations, some would raise these by chance. The region has its own tests.
OF_ONE_STATION = CHANGES | {of_law.REJECTED_LAW, TWO_SEASONS}


def _standing(case: Case, doubts: Iterable[Doubt]) -> list[Doubt]:
    return [doubt for doubt in dict.fromkeys(doubts) if doubt.code not in case.allowed_for]


def review(case: Case, checks: Iterable[Check] = AT_ONCE) -> list[Doubt]:
    return _standing(case, (doubt for check in checks for doubt in check(case)))


def among(found: Mapping[str, list[Doubt]]) -> list[Doubt]:
    """A doubt that all have is given once. Any other is given under its owner's name."""
    first = next(iter(found.values()), [])
    shared = [doubt for doubt in first if all(doubt in own for own in found.values())]
    apart = (
        about(name, doubt) for name, own in found.items() for doubt in own if doubt not in shared
    )
    return [*shared, *apart]


def review_together(cases: Mapping[str, Case], checks: Iterable[Check] = AT_ONCE) -> list[Doubt]:
    return among({name: review(case, checks) for name, case in cases.items()})


def review_levels(
    case: Case, periods: ArrayLike, levels: ArrayLike, years: float | None = None
) -> list[Doubt]:
    """`years` is the length of the record, where that is more than the case's own sample."""
    return _standing(
        case,
        [
            *of_levels.beyond_record(periods, case.sample.years if years is None else years),
            *of_levels.unlikely_tail(case.law, case.sample.description),
            *of_levels.impossible(case, levels),
        ],
    )


def reviewed_levels(case: Case, found: AnyInterval, years: float | None = None) -> AnyInterval:
    """Levels by return period, with their doubts."""
    doubts = review_levels(case, found.at, found.estimate, years)
    doubts += of_levels.estimate_outside(found)
    if found.uncertainty == "predictive":
        doubts += of_levels.exceeded_too_often(case.sample, found.at, found.estimate)
    return replace(found, warnings=(*doubts, *found.warnings))


def reviewed_periods(case: Case, found: Interval) -> Interval:
    """Return periods by level, with their doubts."""
    doubts = review_levels(case, found.estimate, ()) + of_levels.beyond_reach(found.estimate)
    return replace(found, warnings=(*doubts, *found.warnings))
