"""Puts keys and values together into a record: one value for each year or instant."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.base.wording import ambiguous, named, option
from pyhydro.reading.options import DUPLICATES
from pyhydro.reading.reading import Reading

if TYPE_CHECKING:
    import pandas as pd

#: For each year or date.
_MANY_ROWS = 10
#: No bucket's tip is larger, even in tenths of a millimetre.
_LARGEST_TIP = 10
#: The tips of one gauge differ by less than this factor, as when it is calibrated anew.
_TIP_RANGE = 1.5
#: Or else this share of the rows have the depths of so many buckets.
_USUAL_SHARE = 0.95
_MOST_BUCKETS = 2
#: In a copied run, this share of the repeated times come as often as the next time does.
_COPIED_SHARE = 0.9
#: A log of tips has at least so many, and rows for under this share of its shortest steps.
_FEWEST_TIPS = 30
_SPARSE = 0.25


def _are_copies(series: pd.Series) -> bool:
    """Return whether the times that repeat come in whole runs, as where two downloads overlap."""
    counts = np.unique(series.index.to_numpy(), return_counts=True)[1]
    repeated = counts > 1
    as_the_next = repeated[:-1] & (counts[:-1] == counts[1:])
    return bool(as_the_next.sum() >= _COPIED_SHARE * repeated.sum())


def _are_tips(series: pd.Series) -> bool:
    """Return whether a series has a row for each tip of a bucket: one depth, at uneven times."""
    tips = series[series > 0]
    if series.index.dtype.kind != "M" or len(tips) < _FEWEST_TIPS or tips.index.is_unique:
        return False
    is_one_bucket = tips.max() <= _TIP_RANGE * tips.min()
    usual = tips.value_counts().iloc[:_MOST_BUCKETS]
    is_usual = usual.sum() >= _USUAL_SHARE * len(tips)
    if usual.index.max() > _LARGEST_TIP or not (is_one_bucket or is_usual):
        return False
    times = np.unique(series.index.to_numpy())
    intervals = np.diff(times) / np.timedelta64(1, "h")
    if not len(intervals) or intervals.min() > 1:
        return False
    return bool(len(times) * intervals.min() < _SPARSE * intervals.sum())


def _added_tips(series: pd.Series, reading: Reading) -> pd.Series:
    """Return the sum of the tips at each time, and warn that they were added up."""
    totals = series.groupby(level=0).sum(min_count=1)
    text = (
        f"The rows look like the tips of a bucket, so {counted(len(series) - len(totals), 'row')} "
        "with the time of another were added to it; if they are only copies, give "
        f"{option('duplicates', 'first')}."
    )
    reading.warn(Doubt(Code.DUPLICATE_ROWS, text))
    return totals


class RepeatedTimes(DataError):
    """Most times come on several rows, so some column has a role that was not recognised."""

    cause = ""

    @classmethod
    def of(cls, cause: str) -> RepeatedTimes:
        """Return the error with this cause, and the advice that holds for any table."""
        error = cls(
            f"{cause}, so a column of months, days, times or stations was not recognised; name the "
            f"columns of time with {option('time')}, or that of the stations with "
            f"{option('station_column')}"
        )
        error.cause = cause
        return error


def make_series(
    keys: Any, values: Array, lines: Any, reading: Reading, heading: str | None = None
) -> pd.Series:
    import pandas as pd

    reading.log.used_rows.append(lines)
    if keys is None:
        return pd.Series(values, name=heading)
    name = "date" if keys.dtype.kind == "M" else "year"
    series = pd.Series(
        values, index=pd.Index(keys, name=name, copy=False), name=heading, copy=False
    )
    if (keys[1:] > keys[:-1]).all():
        return series
    if series.index.is_unique:
        return series.sort_index()
    may_be_tips = reading.options.duplicates is None and _are_tips(series)
    if may_be_tips and not _are_copies(series):
        return _added_tips(series, reading)
    groups = series.groupby(level=0)
    conflicts = groups.max() > groups.min()
    # So many repeats mean that part of the date, or the station, was not recognised.
    many = conflicts.sum() > 2 or len(series) > _MANY_ROWS * len(conflicts)
    crowded = many and conflicts.sum() > len(conflicts) / 2
    if crowded and reading.options.duplicates is None:
        raise RepeatedTimes.of(
            f"the {len(series):,} rows have only {counted(len(conflicts), name)} among them, with "
            "conflicting values"
        )
    if conflicts.any() and reading.options.duplicates is None:
        key: Any = conflicts.idxmax()
        first, *others = np.asarray(lines)[series.index == key]
        cause = (
            f"the {name} {str(key).removesuffix(' 00:00:00')} is a duplicate with conflicting "
            f"values, on lines {first} and {others[-1]} ({counted(int(conflicts.sum()), name)} "
            f"in all; if the rows are of several stations, choose one with {option('station')})"
        )
        if name == "date" and key != key.normalize():
            cause += (
                f". Rows that are the tips of a bucket are added up by idf, with {named('tip')}"
            )
        raise ambiguous(cause, "duplicates", DUPLICATES)
    if conflicts.any():
        reading.use("duplicates")
    rule = (
        f", keeping the {reading.options.duplicates}" if conflicts.any() else " with the same value"
    )
    told = f"{counted(len(series) - len(conflicts), 'duplicate row')} merged{rule}."
    if may_be_tips:
        told += f" If each is a tip of a bucket, idf adds them up, with {named('tip')}."
    reading.tell(Doubt(Code.DUPLICATE_ROWS, told), serious=crowded or may_be_tips)
    return groups.agg(reading.options.duplicates or "first")
