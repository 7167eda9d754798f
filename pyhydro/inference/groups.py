"""Which observations share an error of rating."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from pyhydro.base.arguments import Array, Integers, Numbers, floats, real, whole
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.prior import kind_of, values_of
from pyhydro.base.wording import either, option
from pyhydro.inference.dependence import midranks
from pyhydro.inference.sample import Sample
from pyhydro.priors import Prior
from pyhydro.records import time

_MOST_GROUPS = 30
#: A group is split off by size if this share of its pairs with other values are in one order.
_APART = 0.97
#: And if there are at least so many ways to choose it, so that this is no accident.
_FEWEST_WAYS = 1000


def _check_prior(prior: object, whose: str) -> None:
    if not isinstance(prior, Prior) or kind_of(prior) in ("flat", "beta"):
        raise DataError(
            f"the factor of {whose} needs a triangular, uniform, normal or lognormal prior from "
            f"pyhydro.priors, not {prior!r:.60}"
        )
    if not 0.2 <= (centre := typical(prior)[0]) <= 5:
        raise DataError(
            f"the prior of {whose} is centred on {centre:.3g}, but a factor multiplies the "
            "recorded flow, so that 1 is no error"
        )


def typical(prior: Prior) -> tuple[float, float]:
    """A central value of a factor, and its rough deviation."""
    values = values_of(prior)
    if kind_of(prior) == "normal":
        mean, deviation = values
        return mean, deviation
    if kind_of(prior) == "lognormal":
        log_mean, log_deviation = values
        median = float(np.exp(min(log_mean, 99)))
        return median, median * log_deviation
    low, high = values[:2]
    return float(np.mean(values)), (high - low) / 4


class RatingErrors:
    """Groups of observations whose true values are the recorded ones times an unknown factor.

    Parameters
    ----------
    groups : array_like of int
        One for each observation; 0 is free of error. A Series by year is matched by year.
    priors : dict
        The prior of each group's factor.

    Examples
    --------
    >>> from pyhydro import priors
    >>> RatingErrors.by_years({(1850, 1909): priors.triangular(0.8, 1.1, 1.6)})
    <RatingErrors 1850 to 1909: triangular(0.8, 1.1, 1.6)>
    """

    def __init__(self, groups: Numbers, priors: Mapping[int, Prior]) -> None:
        numbers = floats(groups, "groups")
        if numbers.ndim != 1 or not ((numbers % 1 == 0) & (numbers >= 0) & (numbers < 2**31)).all():
            raise DataError("groups must hold one whole number, from 0, for each observation")
        if not isinstance(priors, Mapping) or not 0 < len(priors) <= _MOST_GROUPS:
            raise DataError(f"rating errors need a dict of 1 to {_MOST_GROUPS} priors, by group")
        if 0 in priors:
            raise DataError("group 0 is free of error, so it takes no prior")
        self.priors = dict(sorted((whole(k, "a group", 1), p) for k, p in priors.items()))
        self.groups: Integers = numbers.astype(np.int64)
        if bare := sorted(set(self.groups.tolist()) - {0, *self.priors}):
            raise DataError(f"group {listed(bare)} has no prior")
        index = getattr(groups, "index", None) if hasattr(groups, "iloc") else None
        self._years = None if index is None else time.years_in(time.time_index(index))
        self._spans: list[tuple[int, int]] | None = None
        self._pivot: float | None = None
        for group, prior in self.priors.items():
            _check_prior(prior, label_of(self, group))

    @classmethod
    def by_years(cls, priors: Mapping[tuple[int, int], Prior]) -> RatingErrors:
        """A group for each span of years, numbered from 1. Other years are free of error."""
        if not isinstance(priors, Mapping) or any(np.shape(span) != (2,) for span in priors):
            raise DataError("by_years takes a dict from (first year, last year) to a prior")
        groups: dict[int, int] = {}
        spans = []
        for group, (span, prior) in enumerate(priors.items(), 1):
            first, last = (whole(year, "a year", -10_000, 9999) for year in span)
            _check_prior(prior, f"{first} to {last}")
            if first > last or groups.keys() & set(range(first, last + 1)):
                raise DataError(f"the span {first} to {last} runs backwards, or overlaps another")
            groups |= dict.fromkeys(range(first, last + 1), group)
            spans.append((first, last))
        made = cls(list(groups.values()), dict(enumerate(priors.values(), 1)))
        made._years = np.array(list(groups))
        made._spans = spans
        return made

    @classmethod
    def above(cls, flow: float, prior: Prior) -> RatingErrors:
        """One factor on the excess over a flow, such as the highest that was gauged.

        Above it, true = flow + factor * (recorded - flow). Flows up to it are free of error.
        """
        pivot = real(flow, "the flow")
        _check_prior(prior, f"flows above {pivot:g}")
        made = cls([1], {1: prior})
        made._pivot = pivot
        return made

    def __repr__(self) -> str:
        each = (f"{label_of(self, group)}: {prior!r}" for group, prior in self.priors.items())
        return f"<RatingErrors {', '.join(each)}>"

    def _by_year(self, years: Array, spare: Numbers) -> Integers:
        known = dict(zip(np.asarray(self._years).tolist(), self.groups.tolist(), strict=True))
        shared = {known.get(year, 0) for year in np.asarray(spare).tolist()}
        if np.isnan(years).any() and len(shared) > 1:
            raise DataError(
                "the historical floods have no years, so one span of rating error must cover all "
                "the ungauged years, or none of them"
            )
        if not self._spans and (
            absent := sorted(set(years[~np.isnan(years)].astype(int).tolist()) - known.keys())
        ):
            raise DataError(f"groups has no entry for {listed(absent)}")
        return np.array([known.get(y, 0) if y == y else min(shared) for y in years.tolist()])


def label_of(errors: RatingErrors, group: int) -> str:
    if errors._pivot is not None:
        return f"flows above {errors._pivot:g}"
    if errors._spans is None:
        return f"group {group}"
    return "{} to {}".format(*errors._spans[group - 1])


def spans_of(errors: RatingErrors) -> list[tuple[int, int]] | None:
    """Each group's years, where the groups were given so."""
    return errors._spans


def pivot_of(errors: RatingErrors) -> float | None:
    """The flow above which the errors lie, where they were given so."""
    return errors._pivot


def corrected(errors: RatingErrors, recorded: Array, factors: Array) -> Array:
    if errors._pivot is None:
        return recorded * factors
    return np.where(
        recorded > errors._pivot, errors._pivot + factors * (recorded - errors._pivot), recorded
    )


def _ends(sample: Sample) -> tuple[Array, Array]:
    censored = sample.censored
    return (sample.given, sample.given) if censored is None else (censored.lower, censored.upper)


def _is_split_by_size(inside: Array, outside: Array) -> bool:
    """Whether nearly all of a group lie on one side of the rest, and not by chance."""
    if not (inside.size and outside.size):
        return False
    ranks = midranks(np.concatenate([inside, outside]))[: len(inside)]
    higher = (ranks.mean() - (len(inside) + 1) / 2) / len(outside)
    ways = math.comb(len(inside) + len(outside), min(len(inside), len(outside), 8))
    return bool(max(higher, 1 - higher) >= _APART and ways >= _FEWEST_WAYS)


def _refuse_split_by_size(groups: Integers, sample: Sample) -> None:
    """A factor on the largest flows would leave a hole in the true ones, or fold them back on the
    others, and the likelihood knows neither. A run of years is chosen by time, and may stand."""
    lower, _ = _ends(sample)
    present = ~np.isnan(lower)
    for chosen in (groups > 0, *(groups == group for group in np.unique(groups[groups > 0]))):
        runs = np.count_nonzero(np.diff(chosen[present], prepend=False) & chosen[present])
        by_time = sample.description.dated and runs == 1
        if not by_time and _is_split_by_size(lower[present & chosen], lower[present & ~chosen]):
            flag = option("rating_error", "'above FLOW=PRIOR'")
            raise DataError(
                "the groups of rating error split the flows by their size, for which a factor on "
                "the whole flow gives a wrong answer; for errors above the highest gauging, use "
                + either("RatingErrors.above(flow, prior)", flag)
            )


def groups_of(errors: RatingErrors, sample: Sample) -> Integers:
    """The group of each observation, in the sample's order."""
    if errors._pivot is not None:
        _, upper = _ends(sample)
        return (upper > errors._pivot).astype(np.int64)
    groups = _given_groups(errors, sample)
    if not any(last > first for first, last in errors._spans or ()):
        _refuse_split_by_size(groups, sample)
    return groups


def _given_groups(errors: RatingErrors, sample: Sample) -> Integers:
    years = None
    spare_years: Numbers = ()
    if sample.past is not None:
        years = sample.past.years
        spare_years = sample.past.spare_years
    elif sample.gauged is not None and sample.description.dated:
        years = floats(time.years_in(sample.gauged.index))
    own = errors._years
    if own is not None and years is not None and len(set(own)) == len(own):
        return errors._by_year(years, spare_years)
    if errors._spans:
        raise DataError("spans of rating error need observations that have their years")
    size = len(sample.given if sample.censored is None else sample.censored)
    if len(errors.groups) != size:
        raise DataError(f"groups has {len(errors.groups)} entries, for {size} observations")
    return errors.groups[sample.order]
