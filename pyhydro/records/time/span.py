"""A span of years or of dates, inclusive at both ends."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import whole
from pyhydro.base.errors import DataError
from pyhydro.records.time.calendars import month_starts
from pyhydro.records.time.years import is_dated

if TYPE_CHECKING:
    import pandas as pd

#: A year or a date; None leaves a side open.
Moment = int | str | datetime.date | np.datetime64 | None
_OPEN = np.datetime64("-9999", "s"), np.datetime64("99999", "s")


def _period(given: Any, name: str) -> Any:
    """A year, a month, a day or a second."""
    if isinstance(given, datetime.datetime):
        midnight = given.time() == datetime.time()
        return np.datetime64(given.replace(tzinfo=None), "D" if midnight else "s")
    if isinstance(given, datetime.date | np.datetime64):
        day, second = (np.array(given, dtype=unit)[()] for unit in ("M8[D]", "M8[s]"))
        return day if day == second else second
    if not isinstance(given, str):
        return np.datetime64(whole(given, name, -9999, 9999) - 1970, "Y")
    try:
        if re.fullmatch(r"\d{4}(-\d\d(-\d\d([T ][\d:]+)?)?)?", given.strip()):
            return np.datetime64(given.strip())
    except ValueError:
        pass
    raise DataError(f"{given!r:.40} is neither a year nor a date such as 1980-10-01")


def _start_of(period: Any, calendar: str | None) -> Any:
    """Return the first second of a period. A month is the calendar's own."""
    if period.dtype == "M8[M]":
        (period,) = month_starts(np.array([period]), calendar)
    return period.astype("M8[s]")


@dataclass(frozen=True)
class Span:
    #: The first instant, and the first one after the span.
    first: Any
    end: Any
    in_years: bool
    text: str

    @classmethod
    def of(cls, since: Any, until: Any, calendar: str | None = None) -> Span:
        ends = [
            None if v is None else _period(v, n) for v, n in ((since, "since"), (until, "until"))
        ]
        first = _OPEN[0] if ends[0] is None else _start_of(ends[0], calendar)
        end = _OPEN[1] if ends[1] is None else _start_of(ends[1] + 1, calendar)
        words = [
            f"{word} {v}" for word, v in zip(("from", "to"), ends, strict=True) if v is not None
        ]
        if first >= end:
            raise DataError(f"the span {' '.join(words)} ends before it starts")
        return cls(first, end, all(v is None or v.dtype == "M8[Y]" for v in ends), " ".join(words))

    def holds(self, index: pd.Index, dates: pd.Series | None = None) -> Any:
        """For an index of years, a span of dates needs the `dates` of the values."""
        if is_dated(index):
            times = index.to_numpy()
        elif self.in_years:
            times = (np.asarray(index, dtype=np.int64) - 1970).astype("M8[Y]")
        elif dates is None or dates.reindex(index).isna().any():
            raise DataError("the values have years but not all have dates; give the span in years")
        else:
            times = dates.reindex(index).to_numpy()
        times = times.astype("M8[s]")
        return (times >= self.first) & (times < self.end)
