"""Durations that have fewer years than their table, as beside a long daily record."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from pyhydro.analyses.idf.table import are_dry
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, about
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.base.wording import option
from pyhydro.records.durations import in_words

#: The confidence limits need more years than the curves have parameters.
FEWEST_YEARS = 8
_FEW_YEARS = 15


def wet_years_by_duration(depths: Array) -> Integers:
    """Return how many years with rain each column of a table of depths has."""
    return np.asarray(np.count_nonzero(~np.isnan(depths[~are_dry(depths)]), axis=0))


def _with_their_years(minutes: Array, counts: Integers) -> str:
    """Return a list such as "5 min (3 years), 10 min (4 years)"."""
    pairs = zip(minutes, counts.tolist(), strict=True)
    return listed(f"{in_words(duration)} ({counted(count, 'year')})" for duration, count in pairs)


def long_enough(minutes: Array, depths: Array, were_chosen: bool) -> tuple[Mask, list[Doubt]]:
    """Return which durations have enough years to be fitted, and a doubt that names the others.

    A short one is refused if the durations `were_chosen`, or if the rest would make no curve.
    """
    counts = wet_years_by_duration(depths)
    is_short = counts < FEWEST_YEARS
    # A table that is short as a whole has its own refusal.
    if not is_short.any() or np.count_nonzero(~are_dry(depths)) < FEWEST_YEARS:
        return np.ones(len(minutes), dtype=bool), []
    cause = (
        f"each duration needs {FEWEST_YEARS} years or more, and these have fewer: "
        f"{_with_their_years(minutes[is_short], counts[is_short])}"
    )
    others = [in_words(duration, "") for duration in minutes[~is_short]]
    if not others:
        raise DataError(cause)
    if len(others) == 1:
        alone = f"{option('durations', others[0])} and {option('model', 'gumbel')}"
        raise DataError(f"{cause}; fit the long record alone, with {alone}")
    if were_chosen:
        raise DataError(f"{cause}; fit the others, with {option('durations', others)}")
    return ~is_short, [Doubt(Code.FEW_VALUES, f"{cause}; they were left out")]


def few_years(minutes: Array, depths: Array) -> Iterator[Doubt]:
    """Yield a doubt if the curves rest on few years, at every duration or at some."""
    counts = wet_years_by_duration(depths)
    are_few = counts < _FEW_YEARS
    if not are_few.any():
        return
    text = f"the curves rest on only {counts[0]} years, so their confidence limits are rough"
    if counts.min() < counts.max():
        where = _with_their_years(minutes[are_few], counts[are_few])
        text = (
            f"the curves rest on few years at {where}, so their confidence limits are rough there, "
            "and may be too narrow"
        )
    yield Doubt(Code.FEW_VALUES, text)


def years_behind(fitted: Array, counts: Integers, asked: Array) -> Integers:
    """Return the years behind each duration that is asked for: the fewer of its two neighbours'."""
    shorter = np.maximum(np.searchsorted(fitted, asked, "right") - 1, 0)
    longer = np.minimum(np.searchsorted(fitted, asked, "left"), len(fitted) - 1)
    return np.asarray(np.minimum(counts[shorter], counts[longer]))


def naming_the_shortest(doubts: Iterable[Doubt], asked: Array, years: Integers) -> list[Doubt]:
    """Return the doubts, of which one about the record's length names its durations."""
    if not len(years) or years.min() == years.max():
        return list(doubts)
    subject = listed(map(in_words, np.unique(asked[years == years.min()])))
    return [about(subject, each) if each.code == Code.BEYOND_RECORD else each for each in doubts]
