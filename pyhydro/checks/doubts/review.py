"""The one review. It runs every doubt that applies to a case, whatever the analysis.

It sits three times: when the sample has been fitted, when levels are asked for, and for a summary,
which has time for the tests that a loop over many fits should not pay for.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, about
from pyhydro.base.messages import listed
from pyhydro.checks.doubts import of_fit, of_group, of_law, of_levels, of_sample
from pyhydro.checks.doubts.case import Case, GroupCase
from pyhydro.checks.doubts.gathering import MOST_NAMED, called, gathered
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
#: The record is set against the design levels of these periods, whichever a summary shows.
_TESTED_PERIODS = np.array([10.0, 20.0, 50.0, 100.0])


def _member_cases(group: GroupCase) -> list[Case]:
    """Return the case of each member, as one among all the others."""
    count = len(group.samples)
    if group.fits is not None:
        alone = (Case.of(fitted, allowed_for=group.allowed_for) for fitted in group.fits)
        return [replace(case, among=count) for case in alone]
    allowed_for = group.allowed_for | _BY_CHANCE
    return [Case(each, group.law, allowed_for=allowed_for, among=count) for each in group.samples]


def cases_in(subject: Reviewed) -> Mapping[str, Case]:
    """Return each case, by the words that go before a doubt that is its alone."""
    if isinstance(subject, Case):
        return {"": subject}
    if not isinstance(subject, GroupCase):
        return subject
    labels = [called(subject.samples, [label]) for label in subject.samples.labels]
    return dict(zip(labels, _member_cases(subject), strict=True))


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
    if isinstance(subject, GroupCase):
        return gathered(subject.samples, (review(case, checks) for case in _member_cases(subject)))
    return among({name: review(case, checks) for name, case in cases_in(subject).items()})


def review_fit(subject: Reviewed) -> list[Doubt]:
    """Return the doubts about the samples and their fit."""
    of_the_set = subject.samples.doubts if isinstance(subject, GroupCase) else []
    return [*_review_each(subject, AT_ONCE), *of_the_set]


def review_for_summary(subject: Reviewed) -> list[Doubt]:
    """Return the doubts of the slower tests, such as that of a trend."""
    if isinstance(subject, GroupCase) and subject.fits is None:
        changes = list(of_group.changes(subject.samples))
        changes += of_group.changes_apart(subject.samples, subject.apart, changes)
        return [doubt for doubt in changes if doubt.code not in subject.allowed_for]
    return _review_each(subject, FOR_A_SUMMARY)


def review_members(group: GroupCase, places: Sequence[int]) -> list[Doubt]:
    """Return in full the doubts of the members that were asked for, as `fit` would raise them."""
    places = list(dict.fromkeys(places))
    labels = group.samples.labels
    doubts = []
    for place in places:
        sample = group.samples.members[place]
        case = Case(sample, group.law, allowed_for=group.allowed_for, among=len(places))
        name = called(group.samples, [labels[place]])
        doubts += [about(name, doubt) for doubt in review(case, (*AT_ONCE, *FOR_A_SUMMARY))]
    return doubts


def review_neighbours(group: GroupCase, places: Sequence[int]) -> list[Doubt]:
    """Return, by kind, the doubts of the members that inform one that was asked for.

    That one has its own tests of a change, so theirs are stricter.
    """
    cases = _member_cases(group)
    samples = group.samples.where(place in places for place in range(len(cases)))
    doubts = gathered(samples, (review(cases[place]) for place in sorted(set(places))))
    return [*doubts, *of_group.changes(samples, of_sample.CHANGE_LEVEL / 2)]


def notes_on_chance(group: GroupCase) -> list[str]:
    """Return a note of the members whose values are wild alone, but not among so many."""

    def is_wild(case: Case) -> bool:
        return any(doubt.code == Code.WILD_VALUE for doubt in of_sample.odd_values(case))

    cases = zip(group.samples.labels, _member_cases(group), strict=True)
    labels = [name for name, case in cases if is_wild(replace(case, among=1)) and not is_wild(case)]
    if not labels:
        return []
    return [
        f"A value stands far from the others at {listed(labels, MOST_NAMED)}. Among so many "
        f"{group.samples.axis}s that may be chance, but check it for a slip."
    ]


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


def _unsafe_at_members(group: GroupCase, design: Interval) -> list[Doubt]:
    """Return the doubts of the members whose records make their own design levels look unsafe."""
    samples = group.samples
    if samples.axis not in design.axes:
        return []
    # Members of one name take their turns in order.
    waiting: dict[object, list[int]] = {}
    for place, name in enumerate(samples.names):
        waiting.setdefault(name, []).append(place)
    periods = np.ravel(design.at)
    labels = design.axes[samples.axis]
    names = labels if isinstance(labels, list) else np.ravel(labels)
    by_member = np.reshape(design.estimate, (len(names), len(periods)))
    # A site or a duration with no record is not tested, and so cannot fail by chance.
    tested = sum(name in waiting for name in names)
    doubts: list[list[Doubt]] = [[] for _ in samples]
    for name, levels in zip(names, by_member, strict=True):
        if waiting.get(name):
            place = waiting[name].pop(0)
            case = Case(samples.members[place], among=tested)
            doubts[place] = of_levels.unsafe_design(case, periods, levels)
    return gathered(samples, doubts)


def reviewed_levels(
    subject: Case | GroupCase, levels: AnyInterval, years: float | None = None
) -> AnyInterval:
    """Return the levels by return period with their doubts, for one sample or along an axis.

    `years` is the length of the record. For a group it is by default that of the longest member.
    """
    is_design = levels.uncertainty == "predictive"
    unsafe: Iterable[Doubt] = ()
    if isinstance(subject, Case):
        case = subject
        if is_design:
            unsafe = of_levels.unsafe_design(case, levels.at, levels.estimate)
    else:
        members = subject.samples.members
        # A negative level is impossible only if it is so for every member.
        sample = next((each for each in members if not each.stays_positive), members[0])
        case = Case(sample, subject.law, allowed_for=subject.allowed_for)
        years = max(each.years for each in members) if years is None else years
        if is_design:
            unsafe = _unsafe_at_members(subject, levels)
    doubts = review_levels(case, levels.at, levels.estimate, years)
    doubts += of_levels.estimate_outside(levels)
    if levels.uncertainty == "profile" and not np.isfinite([levels.lower, levels.upper]).all():
        doubts += of_fit.tied_values(case)
    return replace(levels, warnings=(*doubts, *_standing(case, unsafe), *levels.warnings))


def with_curve_tested(
    design: AnyInterval, reviewed_at: Callable[[Array], Interval], events_per_year: float = 1.0
) -> AnyInterval:
    """Return reviewed design levels, with any doubt that the record discredits their whole curve.

    A rare level is seldom exceeded even if its curve is far too low, so the usual periods are
    tested too. `reviewed_at` gives the reviewed design levels at any periods, and needs no limits.
    """
    usual = _TESTED_PERIODS[_TESTED_PERIODS * events_per_year > 1]
    periods = np.setdiff1d(usual, design.at)
    if not periods.size or np.max(design.at, initial=0) < _TESTED_PERIODS[0]:
        return design
    others = [doubt for doubt in design.warnings if doubt.code != Code.DESIGN_LEVEL_EXCEEDED]
    if len(others) < len(design.warnings):
        # One doubt names all the members that fail, at whichever period.
        periods = np.union1d(usual, design.at)
    doubts = reviewed_at(periods).warnings
    exceeded = [doubt for doubt in doubts if doubt.code == Code.DESIGN_LEVEL_EXCEEDED]
    return replace(design, warnings=(*others, *exceeded))


def reviewed_periods(case: Case, periods: AnyInterval, years: float | None = None) -> AnyInterval:
    """Return the return periods by level, with their doubts."""
    doubts = review_levels(case, periods.estimate, (), years)
    doubts += of_levels.beyond_reach(periods.estimate)
    return replace(periods, warnings=(*doubts, *periods.warnings))
