"""Puts keys and values together into a record: one value for each year or instant."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.base.wording import ambiguous, option
from pyhydro.reading.options import DUPLICATES
from pyhydro.reading.reading import Reading

if TYPE_CHECKING:
    import pandas as pd

#: For each year or date.
_MANY_ROWS = 10


class RepeatedTimes(DataError):
    """Most times come on several rows, so some column has a role that was not recognised."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            f"{cause}, so a column of months, days, times or stations was not recognised; name the "
            f"columns of time with {option('time')}, or that of the stations with "
            f"{option('station_column')}"
        )
        self.cause = cause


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
    groups = series.groupby(level=0)
    conflicts = groups.max() > groups.min()
    # So many repeats mean that part of the date, or the station, was not recognised.
    many = conflicts.sum() > 2 or len(series) > _MANY_ROWS * len(conflicts)
    crowded = many and conflicts.sum() > len(conflicts) / 2
    if crowded and reading.options.duplicates is None:
        raise RepeatedTimes(
            f"the {len(series):,} rows have only {counted(len(conflicts), name)} among them, with "
            "conflicting values"
        )
    if conflicts.any() and reading.options.duplicates is None:
        key = conflicts.idxmax()
        first, *others = np.asarray(lines)[series.index == key]
        cause = (
            f"the {name} {str(key).removesuffix(' 00:00:00')} is a duplicate with conflicting "
            f"values, on lines {first} and {others[-1]} ({counted(int(conflicts.sum()), name)} "
            f"in all; if the rows are of several stations, choose one with {option('station')})"
        )
        raise ambiguous(cause, "duplicates", DUPLICATES)
    if conflicts.any():
        reading.use("duplicates")
    rule = (
        f", keeping the {reading.options.duplicates}" if conflicts.any() else " with the same value"
    )
    told = f"{counted(len(series) - len(conflicts), 'duplicate row')} merged{rule}."
    reading.tell(Doubt(Code.DUPLICATE_ROWS, told), serious=crowded)
    return groups.agg(reading.options.duplicates or "first")
