"""Joins floods from before the gauge to the years that were gauged."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import Array, Numbers, real, vector, whole
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed, warn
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
    if own and origin.cut is not None:
        cut = np.asarray(years_in(origin.cut.index))
        if (large := (cut >= since) & (cut <= end) & (origin.cut.to_numpy() >= threshold)).any():
            raise DataError(
                f"the years {listed(cut[large])} were cut from the record, but reached the "
                "threshold; keep them, or give them among the historical floods"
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
        doubts.append(Doubt("unmeasured_floods", text))
        notes.append(text)
        warn(doubts[-1])
    if own and origin.left_out is not None:
        seen = origin.left_out["value"].loc[since:end].drop(when, errors="ignore")
        if len(seen := seen[seen >= threshold]):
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
    known = Censored.from_history(present, ungauged - len(at_least), threshold, values)
    result = Censored([*known.lower, *at_least], [*known.upper, *[np.inf] * len(at_least)])
    spare = np.setdiff1d(np.arange(since, end + 1), [*years, *dated, *open_years])
    quiet = len(known) - len(present) - len(values)
    every_year = np.r_[years, dated, spare[:quiet], [np.nan] * (quiet - len(spare)), open_years]
    result.notes = (
        f"History: of {counted(ungauged, 'ungauged year')} from {since} to {end}, {reached} "
        f"reached {threshold:g} and the rest are taken to have stayed below it.",
        *notes,
    )
    return result, Past(every_year, spare, tuple(doubts))
