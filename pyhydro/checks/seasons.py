"""Whether floods have two seasons, and which months part them."""

from __future__ import annotations

import calendar
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.wording import analysis_named
from pyhydro.inference.sample import Sample
from pyhydro.records import time
from pyhydro.records.time import Months, run_of_months

FEWEST = 15
#: The floods that the other season needs: in all, and above the median.
_FEWEST_OTHERS = 3
_FEWEST_LARGE = 2
#: In months: the most that the usual season takes, and that it takes on each side of its core.
_LONGEST = 10
_SHOULDERS = 2
#: The best of several splits is tested, and a flood's excess is not quite exponential. With this
#: level, about 1% of clean records raise the doubt. In a longer record the level falls in step,
#: since the tail's own weight shows more.
_LEVEL = 0.003
_SHORT = 30


class Split(NamedTuple):
    #: The season that has most of the annual maxima, and the rest of the year; each in its order.
    usual: Months
    other: Months
    #: That the floods of the other season reach no further above the median.
    pvalue: float


_RUNS = [
    run_of_months(first, length) for length in range(1, _LONGEST + 1) for first in time.ALL_MONTHS
]


def in_words(months: Months) -> str:
    if len(months) > 1 and months == run_of_months(months[0], len(months)):
        return f"{calendar.month_name[months[0]]} to {calendar.month_name[months[-1]]}"
    return ", ".join(calendar.month_name[month] for month in months)


def _pvalue(excesses: Array, months: Integers, usual: Months) -> float:
    """Fisher's ratio of two means of exponential values."""
    inside = np.isin(months, usual)
    ours = excesses[inside & (excesses > 0)]
    theirs = excesses[~inside & (excesses > 0)]
    if min(len(ours), len(theirs)) < _FEWEST_LARGE:
        return 1.0
    return float(special.fdtrc(2 * len(theirs), 2 * len(ours), theirs.mean() / ours.mean()))


def _with_shoulders(usual: Months, excesses: Array, months: Integers) -> Months:
    """A month beside the season belongs to it, unless it has a flood too large for the season."""
    large = excesses[np.isin(months, usual) & (excesses > 0)]
    ordinary = np.log(100) * large.mean() if large.size else 0.0
    for earlier in (True, False):
        for _ in range(_SHOULDERS):
            first = usual[0] - 1 if earlier else usual[0]
            wider = run_of_months(first, len(usual) + 1)
            (added,) = set(wider) - set(usual)
            own = excesses[months == added]
            others = np.count_nonzero(~np.isin(months, wider))
            if (own > ordinary).any() or others < _FEWEST_OTHERS or len(wider) > _LONGEST:
                break
            usual = wider
            if not own.size:
                break
    return usual


def best_split(values: Array, months: Integers) -> Split | None:
    """From the annual maxima and their months. None if they nearly all fall in one short season."""
    by_month = np.bincount(months, minlength=13)
    held = {run: int(by_month[list(run)].sum()) for run in _RUNS}
    most = [run for run in _RUNS if len(values) / 2 < held[run] <= len(values) - _FEWEST_OTHERS]
    if not most:
        return None
    core = min(most, key=lambda run: (len(run), -held[run]))
    excesses = values - np.median(values)
    # The season may grow from its core, but not across a month without a maximum.
    grown = (run for run in most if set(core) <= set(run) <= {*core, *months.tolist()})
    pvalues = {run: _pvalue(excesses, months, run) for run in grown}
    best = min(pvalues, key=pvalues.__getitem__)
    usual = _with_shoulders(best, excesses, months)
    return Split(usual, run_of_months(usual[-1] + 1, 12 - len(usual)), pvalues[best])


def dated_maxima(sample: Sample) -> tuple[Array, Integers]:
    """Return the dated annual maxima and the month of each."""
    record = sample.record
    if record is None:
        return np.empty(0), np.empty(0, dtype=int)
    series = record.series
    when = series.index.to_numpy() if time.is_dated(series.index) else None
    if record.dates is not None and series.index.is_unique:
        when = record.dates.reindex(series.index).to_numpy()
    if when is None:
        return np.empty(0), np.empty(0, dtype=int)
    known = series.notna().to_numpy() & ~np.isnat(when)
    return series.to_numpy()[known], time.month_of(when[known], sample.description.calendar)


def two_seasons(sample: Sample, among: int = 1) -> Iterator[Doubt]:
    """Yield a doubt if the largest floods have their own season, for one sample `among` many."""
    if sample.kind != "maxima" or sample.description.months != time.ALL_MONTHS:
        return
    values, months = dated_maxima(sample)
    split = best_split(values, months) if len(values) >= FEWEST else None
    if split is None or split.pvalue > _LEVEL / among * min(1, _SHORT / len(values)):
        return
    largest = int(np.isin(months[np.argsort(values)[-3:]], split.other).sum())
    if largest < 2:
        return
    remedy = Remedy("seasons", {"usual": split.usual, "largest": split.other})
    text = (
        f"the floods come from two seasons: {np.isin(months, split.usual).sum()} of the "
        f"{len(values)} maxima fall in {in_words(split.usual)}, but {largest} of the 3 largest in "
        f"{in_words(split.other)}. One distribution may misjudge the largest; give the daily "
        f"record to {analysis_named('seasonal')}, with {remedy}"
    )
    yield Doubt(Code.TWO_SEASONS, text, remedy)
