"""Covariates, matched to the values of a record: by year, or else by position."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, floats
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.missing import code_doubts
from pyhydro.base.tabular import frame
from pyhydro.records import door, forms, time
from pyhydro.records.record import Record

YEAR = "year"


def _table(given: Any) -> Any:
    import pandas as pd

    def column(values: Any) -> Any:
        if isinstance(values, Record):
            return values.series
        if isinstance(values, Mapping) or forms.is_grid(values):
            return forms.one_series(values)
        return values

    given = column(given) if isinstance(given, Record) or forms.is_grid(given) else given
    if isinstance(given, pd.Series):
        if given.name is None:
            raise DataError("a covariate needs a name; give {'name': series}")
        given = given.to_frame()
    if isinstance(given, Mapping):
        try:
            given = frame({name: column(values) for name, values in given.items()})
        except ValueError as error:
            raise DataError(f"the covariates must be series of one length: {error}") from error
    if not forms.is_frame(given) or not given.columns.is_unique:
        raise DataError("covariates must be a DataFrame or a dict, with a distinct name for each")
    return given.rename(columns=str)


def _keys(table: Any) -> Any:
    """The years or dates of the table's rows, or None."""
    index = time.time_index(table.index)
    if time.has_time(index):
        return index
    import pandas as pd

    for name in table.columns:
        values = table[name]
        if values.dtype.kind == "M" or time.names_time(name):
            numeric = values.dtype.kind in "iuf"
            if numeric and not ((values % 1 == 0).all() and "year" in name.lower()):
                continue
            index = time.time_index(pd.Index(values.astype(int) if numeric else values, name=name))
            if time.has_time(index):
                return index
    return None


def _rows(keys: Any, own: Any, wanted: np.ndarray) -> np.ndarray:
    """For each value that is `wanted`, its row among the keys."""
    if keys.equals(own):
        return np.flatnonzero(wanted)
    theirs = time.years_in(keys)
    ours = time.years_in(own)
    assert theirs is not None
    assert ours is not None
    if len(set(theirs.tolist())) < len(theirs):
        if not (time.is_dated(keys) and time.is_dated(own) and keys.is_unique):
            raise DataError("the covariates have several rows for one year; give one a year")
        theirs = keys
        ours = own
    places = {key: row for row, key in enumerate(theirs.tolist())}
    if absent := [key for key in ours[wanted].tolist() if key not in places]:
        raise DataError(
            f"the covariates have no row for {listed(dict.fromkeys(absent))}; add those, or cut "
            "them from the record"
        )
    return np.array([places[key] for key in ours[wanted].tolist()])


class Covariates:
    """`values` has the covariates that a model names, for the values that are present."""

    def __init__(
        self, data: Any, record: Record | None, y: Array, given: Any, names: Sequence[str]
    ) -> None:
        present = ~np.isnan(y)
        own = (
            None
            if record is None or not time.has_time(record.series.index)
            else record.series.index
        )
        self.years: Array | None = None
        if own is not None and record is not None:
            events = record.events_per_year not in (None, 1)
            self.years = floats(time.times_in(own) if events else time.years_in(own))[present]
        self.table = None if given is None else _table(given)
        self.keys = None
        self.notes = []
        rows = np.flatnonzero(present)
        if self.table is not None:
            self.keys = _keys(self.table)
            if own is not None and self.keys is not None:
                rows = _rows(self.keys, own, present)
            elif len(self.table) == len(y):
                rows = np.arange(len(y))[door.own_order(data, record)][present]
                self.notes.append("The covariates are matched to the values by position.")
            else:
                raise DataError(
                    f"the covariates have {len(self.table)} rows for {len(y)} values, and "
                    "cannot be matched by year unless both have years"
                )
            if self.years is None and self.keys is not None and YEAR not in self.table:
                self.years = time.times_in(self.keys)[rows]
        self.known = [YEAR, *(() if self.table is None else self.table.columns)]
        self.values = {name: self._column(name, rows) for name in names}
        self.warnings = list(self._doubts())
        if self.years is None and self.table is not None and YEAR in self.table:
            self.years = self.values.get(YEAR)

    def _doubts(self) -> Iterator[str]:
        for name, x in self.values.items():
            squares = (x - x.mean()) ** 2 if x.size >= 10 else np.zeros(1)
            if squares.max() > 0.75 * squares.sum() and len(np.unique(x)) > 2:
                yield (
                    f"the value {figure(x[squares.argmax()])} of the covariate {name} is wild, and "
                    "alone sets its coefficient; check that it is no code for a missing value"
                )
            elif x.size:
                yield from (f"in the covariate {name}, {text}" for text in code_doubts(x.min()))

    def _column(self, name: str, rows: np.ndarray) -> Array:
        if name == YEAR and self.years is not None:
            return self.years
        if self.table is None or name not in self.table:
            if name == YEAR:
                raise DataError(
                    "the values have no years; give a dated record, or name other covariates"
                )
            raise DataError(
                f"there is no covariate {name!r}; there are: {listed(dict.fromkeys(self.known))}"
            )
        values = floats(self.table[name].to_numpy()[rows], f"the covariate {name}")
        if not (good := np.isfinite(values)).all():
            where = (
                rows[~good] + 1 if self.years is None else np.unique(self.years[~good].astype(int))
            )
            raise DataError(
                f"the covariate {name} is missing in "
                f"{'row ' * (self.years is None)}{listed(where)}; "
                "fill it, or cut those values from the record"
            )
        return values

    def in_years(self, name: str, years: Array) -> Array | None:
        """A covariate in other years than the record's, if its table has them all."""
        if self.table is None or self.keys is None:
            return None
        found = dict(
            zip(
                np.asarray(time.years_in(self.keys)).tolist(),
                floats(self.table[name]),
                strict=True,
            )
        )
        values = np.array([found.get(year, np.nan) for year in years.tolist()])
        return values if np.isfinite(values).all() and len(found) == len(self.keys) else None
