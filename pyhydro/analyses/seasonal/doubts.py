"""The doubts that only a seasonal analysis can have."""

import itertools
from collections.abc import Collection, Iterator

import numpy as np
from scipy import special

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import listed
from pyhydro.base.wording import analysis_named, option
from pyhydro.checks.doubts.gathering import gathered
from pyhydro.checks.seasons import FEWEST
from pyhydro.distributions.law import Law
from pyhydro.inference.dependence import midranks
from pyhydro.inference.design.levels import Predictive
from pyhydro.inference.samples import Samples
from pyhydro.records.record import Record, description_of
from pyhydro.records.time import month_of

#: The significance level of the one-sided tests of Spearman's correlation, of all pairs together.
_SIGNIFICANCE = 0.005
#: A season is intermittent if it lacks so many of another's years, and more than this share.
_FEWEST_LACKING = 3
_SHARE_LACKING = 0.1
#: The chance that any season of a sound record contradicts the prior, before the allowance that
#: `Predictive.conflict` has for a short one.
_CONFLICT_LEVEL = 0.05


def dependent_seasons(seasons: Samples) -> Iterator[Doubt]:
    """Yield a doubt about any two seasons whose maxima have a positive rank correlation."""
    maxima = seasons.by_year().set_axis(seasons.labels, axis=1)
    pairs = list(itertools.combinations(seasons.labels, 2))
    dependent = []
    for first, second in pairs:
        paired = maxima[[first, second]].dropna()
        if len(paired) < FEWEST:
            continue
        ranks = [midranks(paired[season].to_numpy()) for season in (first, second)]
        correlation = np.corrcoef(ranks[0], ranks[1])[0, 1]
        if special.ndtr(-correlation * np.sqrt(len(paired) - 1)) < _SIGNIFICANCE / len(pairs):
            dependent.append(
                f"of {first} and {second} rise and fall together (a rank correlation of "
                f"{correlation:.2f})"
            )
    if dependent:
        text = (
            f"the floods {listed(dependent, 3)}, so taking them as independent overstates the "
            "frequent floods; part the seasons in a quieter month"
        )
        yield Doubt(Code.DEPENDENT_SEASONS, text, Remedy("seasons"))


def intermittent_seasons(seasons: Samples) -> Iterator[Doubt]:
    """Yield a doubt if a table's seasons do not each have a flood, or a zero, in the same years."""
    maxima = seasons.by_year(measured=True)
    has_flood = maxima.fillna(0) != 0
    if has_flood.sum(axis=1).max() == 1 and has_flood.any().all():
        text = (
            f"no year has a flood of more than one of {listed(seasons.labels, 12)}, as when annual "
            "peaks are sorted by cause. Each kind's smaller floods are then lacking, and the "
            "levels are too high; give each kind's own largest flood in every year, or give the "
            f"annual peaks together to {analysis_named('fit')}"
        )
        yield Doubt(Code.INTERMITTENT_SEASON, text)
        return
    present = maxima.notna().to_numpy()
    lacks = []
    for label, has_value in zip(seasons.labels, present.T, strict=True):
        lacking = present[~has_value].sum(axis=0)
        other = int(lacking.argmax())
        years = present[:, other].sum()
        if lacking[other] >= _FEWEST_LACKING and lacking[other] > _SHARE_LACKING * years:
            lacks.append(
                f"{label} lacks {lacking[other]} of the {years} years of {seasons.labels[other]}"
            )
    if lacks:
        text = (
            f"{listed(lacks, 12)}, and is taken to bring a flood every year. If none came in those "
            "years, the levels are too high: give each of them a 0, as with table.fillna(0), and "
            f"give {option('split_zeros', True)}. If they were not gauged, the levels stand"
        )
        yield Doubt(Code.INTERMITTENT_SEASON, text)


def law_for_minima(law: Law) -> Iterator[Doubt]:
    """Yield a doubt about a distribution for minima, since seasons cannot be of low flows."""
    if law.for_minima:
        remedy = Remedy("law", "gev")
        text = (
            f"{law.in_words} was fitted, but these are levels of floods; use {remedy}, or for low "
            f"flows {analysis_named('fit')}"
        )
        yield Doubt(Code.WRONG_TAIL, text, remedy)


def design_doubts(seasons: Samples, posteriors: Collection[Predictive]) -> list[Doubt]:
    """Return the doubts about the seasons' posteriors. A conflict is judged among them all."""
    critical = special.chdtri(1, _CONFLICT_LEVEL / len(seasons))

    def standing(posterior: Predictive) -> Iterator[Doubt]:
        for doubt in posterior.warnings:
            if doubt.code != Code.PRIOR_CONFLICT or posterior.conflict > critical:
                yield doubt

    return gathered(seasons, map(standing, posteriors))


def floods_outside(whole_year: Record, covered_months: list[int]) -> Iterator[Doubt]:
    """Yield a doubt if an annual flood, as large as the median, falls in none of the seasons."""
    assert whole_year.dates is not None
    months = month_of(whole_year.dates.to_numpy(), description_of(whole_year).calendar)
    missed = whole_year.series[~np.isin(months, covered_months)]
    if (missed >= whole_year.series.median()).any():
        text = (
            f"the largest floods of {listed(missed.index)} fall in none of the seasons, so these "
            "are not the levels of the whole year; give the other months to a season"
        )
        yield Doubt(Code.FLOODS_OUTSIDE_SEASONS, text, Remedy("seasons"))
