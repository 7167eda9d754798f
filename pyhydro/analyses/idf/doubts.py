"""The doubts that only IDF curves can have, and their cases for the review."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from pyhydro.analyses.idf.curves import Curves
from pyhydro.analyses.idf.maxima import RainMaxima
from pyhydro.analyses.idf.model import WIDEST_SHAPE, Scaling
from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.screening import CHANGES
from pyhydro.inference.sample import Sample
from pyhydro.records.description import Description
from pyhydro.records.durations import DAY, in_words

#: The limits need more years than the curves have parameters.
_FEWEST = 8
_FEW = 15
#: A duration's maxima that stand so many standard errors from their curve do not follow it.
_ASTRAY = 4.0


def refuse_unfit(maxima: RainMaxima) -> None:
    if len(maxima.years) < _FEWEST:
        raise DataError(
            f"IDF curves need {_FEWEST} years or more, and the record has "
            f"{counted(len(maxima.years), 'usable year')}"
        )
    several = (~np.isnan(maxima.depths)).sum(axis=0) > 2
    highest = np.nanmax(maxima.depths, axis=0)
    flat = (several & (highest == np.nanmin(maxima.depths, axis=0))) | (highest == 0)
    if flat.any():
        raise DataError(f"the maxima over {in_words(maxima.minutes[flat][0])} are all equal")


def cases_of(maxima: RainMaxima) -> dict[str, Case]:
    """Only the shortest and longest durations are tested for a change, since so many tests would
    find one by chance."""
    import pandas as pd

    description = Description(dated=maxima.dated, unit=maxima.unit, totals=True)
    cases = {}
    for at, (minutes, depths) in enumerate(zip(maxima.minutes, maxima.depths.T, strict=True)):
        present = ~np.isnan(depths)
        gauged = pd.Series(depths[present], maxima.years[present]) if maxima.dated else None
        sample = replace(Sample.of(depths[present], description), gauged=gauged)
        tested = at in (0, len(maxima.minutes) - 1)
        cases[in_words(minutes)] = Case(sample, allowed_for=frozenset() if tested else CHANGES)
    return cases


def doubts(maxima: RainMaxima, curves: Curves) -> Iterator[Doubt]:
    if len(maxima.years) < _FEW:
        text = (
            f"the curves rest on only {len(maxima.years)} years, so their confidence limits are "
            "rough"
        )
        yield Doubt(Code.FEW_VALUES, text)
    if not isinstance(curves, Scaling):
        return
    if abs(curves.params["shape"]) >= WIDEST_SHAPE:
        yield Doubt(
            Code.PARAMETER_ON_LIMIT, "the shape rests on its limit, so the tail cannot be trusted"
        )
    present = ~np.isnan(maxima.depths)
    columns = np.nonzero(present)[1]
    chances = curves.chances(maxima.minutes[columns], maxima.depths[present])
    scores = special.ndtri(np.clip(chances, 1e-6, 1 - 1e-6))
    astray = np.abs(np.bincount(columns, scores)) > _ASTRAY * np.sqrt(np.bincount(columns))
    if astray.any():
        text = (
            f"the maxima over {listed(map(in_words, maxima.minutes[astray]))} lie well off their "
            "curves, which one law of scaling cannot follow; check those durations, or fit the "
            "short and the long ones apart"
        )
        yield Doubt(Code.REJECTED_LAW, text, Remedy("durations"))


def doubts_on_durations(fitted: Array, asked: Array) -> Iterator[Doubt]:
    shorter = asked < fitted[0] * (1 - 1e-9)
    if fitted[0] >= DAY and shorter.any():
        raise DataError(
            f"curves from daily depths start at one day or more, and say nothing of "
            f"{in_words(asked.min())}; that needs a gauge with a finer step"
        )
    if (outside := shorter | (asked > fitted[-1] * (1 + 1e-9))).any():
        text = (
            f"{listed(map(in_words, np.unique(asked[outside])), 4)} lies outside the fitted "
            "durations, "
            f"{in_words(fitted[0])} to {in_words(fitted[-1])}, where the curves are only a guess"
        )
        yield Doubt(Code.OUTSIDE_DURATIONS, text)


def doubts_on_depths(minutes: Array, depths: Array) -> Iterator[Doubt]:
    """Of a table of durations by return periods."""
    if (depths < 0).any():
        yield Doubt(
            Code.IMPOSSIBLE_LEVEL,
            "a depth is negative; the curves do not hold for so short a return period",
        )
    rising = np.diff(depths[np.argsort(minutes)], axis=0)
    if (rising < -1e-9 * np.abs(depths).max(initial=0)).any():
        text = "the curves cross: at some return period a longer duration has a smaller depth"
        yield Doubt(Code.CROSSING_CURVES, text, Remedy("model"))
