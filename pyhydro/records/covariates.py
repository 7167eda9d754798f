"""Covariates, matched to the values of a record: by year, or else by position."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask, floats
from pyhydro.base.doubt import Doubt, about
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.missing import code_doubts
from pyhydro.base.tabular import frame
from pyhydro.records import forms, time
from pyhydro.records.record import Record

if TYPE_CHECKING:
    import pandas as pd

YEAR = "year"


def _table(given: Any) -> pd.DataFrame:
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


def _keys(table: pd.DataFrame) -> pd.Index | None:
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


def _rows(keys: pd.Index, own: pd.Index, wanted: Mask) -> Integers:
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
        self,
        given: object,
        names: Sequence[str],
        y: Array,
        own: pd.Index | None,
        order: Integers | slice,
        peaks: bool,
    ) -> None:
        """`own` has the years or dates of the values y. Without those, `order` matches them."""
        present = ~np.isnan(y)
        self.years: Array | None = None
        if own is not None:
            self.years = floats(time.times_in(own) if peaks else time.years_in(own))[present]
        self.table = None if given is None else _table(given)
        self.keys = None
        self.notes = []
        rows: Integers = np.flatnonzero(present)
        if self.table is not None:
            self.keys = _keys(self.table)
            if own is not None and self.keys is not None:
                rows = _rows(self.keys, own, present)
            elif len(self.table) == len(y):
                rows = np.arange(len(y))[order][present]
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
        for name, column in given.items() if isinstance(given, Mapping) else ():
            if name in names and isinstance(column, Record):
                self.warnings += [about(name, doubt) for doubt in column.warnings]
        if self.years is None and self.table is not None and YEAR in self.table:
            self.years = self.values.get(YEAR)

    def _doubts(self) -> Iterator[Doubt]:
        for name, x in self.values.items():
            squares = (x - x.mean()) ** 2 if x.size >= 10 else np.zeros(1)
            if squares.max() > 0.75 * squares.sum() and len(np.unique(x)) > 2:
                text = (
                    f"the value {figure(x[squares.argmax()])} of the covariate {name} is wild, and "
                    "alone sets its coefficient; check that it is no code for a missing value"
                )
                yield Doubt("wild_covariate", text)
            elif x.size:
                yield from (about(f"the covariate {name}", doubt) for doubt in code_doubts(x))

    def _column(self, name: str, rows: Integers) -> Array:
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
            if self.years is None:
                where = f"row {listed(rows[~good] + 1)}"
            else:
                where = listed(np.unique(self.years[~good].astype(int)))
            raise DataError(
                f"the covariate {name} is missing in {where}; fill it, or cut those values from "
                "the record"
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
