"""Joins floods from before the gauge to the years that were gauged."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Numbers, real, vector, whole
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed, listed_by_year, warn
from pyhydro.base.wording import either
from pyhydro.records.censored import Censored, Past
from pyhydro.records.origin import Origin
from pyhydro.records.time import years_in

if TYPE_CHECKING:
    import pandas as pd


def _floods(known: Any, gauged: Any, since: int, end: int, notes: list[str]) -> tuple[Array, Any]:
    """The floods from `since` on, and their years if known. They may not fall in `gauged` years."""
    import pandas as pd

    known = pd.Series(known) if isinstance(known, Mapping) else known
    values = vector(known, "the historical floods")
    when = years_in(known.index, True) if isinstance(known, pd.Series) else None
    if when is None:
        return values, []
    if (unfit := (when > end) | np.isin(when, gauged)).any():
        raise DataError(
            f"historical floods must fall in ungauged years up to {end}, unlike those of "
            f"{listed(when[unfit])}"
        )
    if (early := when < since).any():
        notes.append(f"Historical floods before {since} left out: {listed(when[early])}.")
    return values[~early], when[~early]


class _Known(NamedTuple):
    """The floods of a history. They have no years if they came as a list."""

    values: Array
    years: Numbers

    def lacks(self, floods: pd.Series, since: int, end: int, threshold: float) -> pd.Series:
        """Of some other floods, those that belong in the history and are not in it, by year."""
        if (years := years_in(floods.index, any_era=True)) is None:
            return floods[:0]
        floods = floods.set_axis(years).sort_index().loc[since:end]
        floods = floods[floods >= threshold]
        if np.size(self.years):
            return floods.drop(np.atleast_1d(self.years), errors="ignore")
        # A flood that was typed again may have been rounded.
        unmatched = self.values.tolist()
        lacking = []
        for flood in floods:
            alike = [value for value in unmatched if abs(value - flood) <= 0.01 * abs(flood)]
            lacking.append(not alike)
            if alike:
                unmatched.remove(alike[0])
        return floods[np.array(lacking, dtype=bool)]


def with_history(
    series: pd.Series,
    historical: pd.Series,
    origin: Origin,
    since: int,
    threshold: float,
    floods: Numbers | Mapping[int, float] | None,
) -> tuple[Censored, Past]:
    present = series.dropna()
    threshold = real(threshold, "threshold")
    years = np.asarray(years_in(present.index) if len(present) else [], dtype=int)
    # A dated maximum may fall in the same calendar year as the next one: count, not match.
    end = int(years.max(initial=0))
    since = whole(since, "since", -10000, end)
    notes = list[str]()
    ungauged = max(end - since + 1 - int((years >= since).sum()), 0)
    own = floods is None
    values, when = _floods(historical if own else floods, [] if own else years, since, end, notes)
    known = _Known(values, when)
    if origin.cut is not None and len(cut := known.lacks(origin.cut, since, end, threshold)):
        raise DataError(
            f"the floods of {listed_by_year(cut.items())} were cut from the record, but reached "
            "the threshold, so they cannot count as below it; keep those years, or give them among "
            "the historical floods"
        )
    unknown = np.isnan(values)
    if unknown.any() and not own:
        raise DataError(
            f"a historical flood has no value{either('; use Censored to bound it', '')}"
        )
    at_least = [threshold] * int(unknown.sum())
    dated = np.asarray(when, dtype=float) if len(when) else np.full(len(values), np.nan)
    open_years = dated[unknown].tolist()
    doubts = []
    if at_least:
        text = (
            f"The historical floods of {listed(when[unknown])} have no discharge, and are taken "
            "to have reached the threshold."
        )
        doubts.append(Doubt(Code.UNMEASURED_FLOODS, text))
        notes.append(text)
        warn(doubts[-1])
    if not own and len(unused := known.lacks(historical, since, end, threshold)):
        text = (
            f"the record's own historical floods of {listed_by_year(unused.items())} are not "
            "among those given, so their years count as below the threshold; give them too"
        )
        doubts.append(Doubt(Code.UNUSED_HISTORY, text))
        warn(doubts[-1])
    left_out = None if origin.left_out is None else origin.left_out["value"]
    if left_out is not None and len(seen := known.lacks(left_out, since, end, threshold)):
        at_least += seen.tolist()
        open_years += seen.index.tolist()
        notes.append(
            f"The incomplete years {listed(seen.index)} reached at least their largest value."
        )
    if small := int((values < threshold).sum()):
        notes.append(f"{counted(small, 'historical flood')} under the threshold count as such.")
    dated = dated[values >= threshold]
    values = values[values >= threshold]
    if (reached := len(values) + len(at_least)) > ungauged:
        raise DataError(f"{reached} floods cannot fit in {ungauged} ungauged years")
    bounded = Censored.from_history(present, ungauged - len(at_least), threshold, values)
    result = Censored([*bounded.lower, *at_least], [*bounded.upper, *[np.inf] * len(at_least)])
    spare = np.setdiff1d(np.arange(since, end + 1), [*years, *dated, *open_years])
    quiet = len(bounded) - len(present) - len(values)
    every_year = np.r_[years, dated, spare[:quiet], [np.nan] * (quiet - len(spare)), open_years]
    result.notes = (
        f"History: of {counted(ungauged, 'ungauged year')} from {since} to {end}, {reached} "
        f"reached {threshold:g} and the rest are taken to have stayed below it.",
        *notes,
    )
    return result, Past(every_year, spare, tuple(doubts))
