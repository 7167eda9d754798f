"""The one review. It runs every doubt that applies to a case, whatever the analysis.

It sits three times: when the sample has been fitted, when levels are asked for, and for a summary,
which has time for the tests that a loop over many fits should not pay for.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, about
from pyhydro.checks.doubts import of_fit, of_group, of_law, of_levels, of_sample
from pyhydro.checks.doubts.case import Case, GroupCase
from pyhydro.checks.screening import CHANGES
from pyhydro.inference.intervals import AnyInterval, Interval

Check = Callable[[Case], Iterable[Doubt]]
#: One sample, several samples, or several fits by name.
Reviewed: TypeAlias = Case | GroupCase | Mapping[str, Case]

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
#: Among many samples, some would raise these by chance. A pooled group is tested for a change as a
#: whole, and its analysis tests its own distribution.
_BY_CHANCE = CHANGES | {Code.REJECTED_LAW, Code.TWO_SEASONS}


def cases_in(subject: Reviewed) -> Mapping[str, Case]:
    """Return each case, by the words that go before a doubt that is its alone."""
    if isinstance(subject, Case):
        return {"": subject}
    if not isinstance(subject, GroupCase):
        return subject
    samples = subject.samples
    labels = samples.labels
    if samples.axis == "station":
        labels = [f"station {label}" for label in labels]
    if subject.fits is None:
        allowed_for = subject.allowed_for | _BY_CHANCE
        cases = [Case(sample, subject.law, allowed_for=allowed_for) for sample in samples]
    else:
        cases = [Case.of(fitted, allowed_for=subject.allowed_for) for fitted in subject.fits]
    return dict(zip(labels, cases, strict=True))


def _standing(case: Case, doubts: Iterable[Doubt]) -> list[Doubt]:
    return [doubt for doubt in dict.fromkeys(doubts) if doubt.code not in case.allowed_for]


def review(case: Case, checks: Iterable[Check] = AT_ONCE) -> list[Doubt]:
    """Return the doubts of these checks, but for those that the analysis allows for."""
    return _standing(case, (doubt for check in checks for doubt in check(case)))


def among(doubts_by_owner: Mapping[str, list[Doubt]]) -> list[Doubt]:
    """Return once each doubt that all the owners have, and any other under its owner's name."""
    every = doubts_by_owner.values()
    shared = [doubt for doubt in next(iter(every), []) if all(doubt in each for each in every)]
    apart = (
        about(name, doubt)
        for name, doubts in doubts_by_owner.items()
        for doubt in doubts
        if doubt not in shared
    )
    return [*shared, *apart]


def _review_each(subject: Reviewed, checks: Iterable[Check]) -> list[Doubt]:
    return among({name: review(case, checks) for name, case in cases_in(subject).items()})


def review_fit(subject: Reviewed) -> list[Doubt]:
    """Return the doubts about the samples and their fit."""
    of_the_set = subject.samples.doubts if isinstance(subject, GroupCase) else []
    return [*_review_each(subject, AT_ONCE), *of_the_set]


def review_for_summary(subject: Reviewed) -> list[Doubt]:
    """Return the doubts of the slower tests, such as that of a trend."""
    if isinstance(subject, GroupCase) and subject.fits is None:
        changes = of_group.changes(subject.samples)
        return [doubt for doubt in changes if doubt.code not in subject.allowed_for]
    return _review_each(subject, FOR_A_SUMMARY)


def review_levels(
    case: Case, periods: ArrayLike, levels: ArrayLike, years: float | None = None
) -> list[Doubt]:
    """Return the doubts about levels at these return periods.

    `years` is the length of the record, where that is more than the case's own sample.
    """
    return _standing(
        case,
        [
            *of_levels.beyond_record(periods, case.sample.years if years is None else years),
            *of_levels.unlikely_tail(case.law, case.sample.description),
            *of_levels.impossible(case, levels),
        ],
    )


def _exceeded_at_members(group: GroupCase, design: Interval) -> Iterator[Doubt]:
    """Yield a doubt for each member whose record exceeds its own design level too often."""
    samples = group.samples
    if samples.axis not in design.axes:
        return
    # Members of one name take their turns in order.
    waiting: dict[object, list[tuple[str, Case]]] = {}
    for name, labelled_case in zip(samples.names, cases_in(group).items(), strict=True):
        waiting.setdefault(name, []).append(labelled_case)
    periods = np.ravel(design.at)
    labels = design.axes[samples.axis]
    names = labels if isinstance(labels, list) else np.ravel(labels)
    by_member = np.reshape(design.estimate, (len(names), len(periods)))
    for name, levels in zip(names, by_member, strict=True):
        if waiting.get(name):
            label, case = waiting[name].pop(0)
            doubts = of_levels.exceeded_too_often(case.sample, periods, levels, len(samples))
            yield from (about(label, doubt) for doubt in doubts)


def reviewed_levels(
    subject: Case | GroupCase, levels: AnyInterval, years: float | None = None
) -> AnyInterval:
    """Return the levels by return period with their doubts, for one sample or along an axis.

    `years` is the length of the record. For a group it is by default that of the longest member.
    """
    is_design = levels.uncertainty == "predictive"
    exceeded: Iterable[Doubt] = ()
    if isinstance(subject, Case):
        case = subject
        if is_design:
            exceeded = of_levels.exceeded_too_often(case.sample, levels.at, levels.estimate)
    else:
        members = subject.samples.members
        # A negative level is impossible only if it is so for every member.
        sample = next((each for each in members if not each.stays_positive), members[0])
        case = Case(sample, subject.law, allowed_for=subject.allowed_for)
        years = max(each.years for each in members) if years is None else years
        if is_design:
            exceeded = _exceeded_at_members(subject, levels)
    doubts = review_levels(case, levels.at, levels.estimate, years)
    doubts += of_levels.estimate_outside(levels)
    return replace(levels, warnings=(*doubts, *exceeded, *levels.warnings))


def reviewed_periods(case: Case, periods: AnyInterval, years: float | None = None) -> AnyInterval:
    """Return the return periods by level, with their doubts."""
    doubts = review_levels(case, periods.estimate, (), years)
    doubts += of_levels.beyond_reach(periods.estimate)
    return replace(periods, warnings=(*doubts, *periods.warnings))
