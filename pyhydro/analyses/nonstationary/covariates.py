"""Covariates, matched to the values of a record: by year, or else by position."""

from __future__ import annotations

import calendar
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask, floats
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy, about
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.missing import code_doubts
from pyhydro.base.tabular import frame
from pyhydro.base.wording import named
from pyhydro.records import forms, time
from pyhydro.records.counts import Counts
from pyhydro.records.description import Description
from pyhydro.records.record import Record
from pyhydro.records.time import YEAR

if TYPE_CHECKING:
    import pandas as pd

BY_POSITION = "by position"
_FEWEST_YEARS = 5
#: Labels look like years if this share of them do, whatever slips the others have.
_MOST_ROWS = 0.75
_A_YEAR = re.compile(r"(?<!\d)(?:1[5-9]|2[0-3])\d\d")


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
    """The years or dates of the table's rows, under the name that the table gave them; or None."""
    import pandas as pd

    index = time.time_index(table.index)
    if time.has_time(index):
        return cast("pd.Index", index.rename(table.index.name))
    for name in table.columns:
        values = table[name]
        if values.dtype.kind == "M" or time.names_time(name):
            numeric = values.dtype.kind in "iuf"
            if numeric and not ((values % 1 == 0).all() and time.names_year(name)):
                continue
            index = time.time_index(pd.Index(values.astype(int) if numeric else values, name=name))
            if time.has_time(index):
                return cast("pd.Index", index.rename(name))
    return None


def _as_years(labels: pd.Series | pd.Index) -> Integers | None:
    """Return labels as years, if they are distinct whole numbers that nearly follow each other."""
    import pandas as pd

    if labels.dtype.kind not in "iufOT" or len(labels) < _FEWEST_YEARS:
        return None
    numbers = np.asarray(pd.to_numeric(pd.Series(list(labels)), errors="coerce"), dtype=float)
    if not (np.isfinite(numbers).all() and (numbers % 1 == 0).all()):
        return None
    is_run = len(np.unique(numbers)) == len(numbers) and np.ptp(numbers) < 2 * len(numbers)
    return numbers.astype(np.int64) if is_run else None


def _labels_in(table: pd.DataFrame) -> Iterator[pd.Series | pd.Index]:
    """Yield whatever may label the table's rows: each level of its index, and each column."""
    yield from (table.index.get_level_values(level) for level in range(table.index.nlevels))
    yield from (table[name] for name in table.columns)


def _unnamed_years(table: pd.DataFrame, own_years: Integers) -> pd.Index | None:
    """Return the one column that runs through some of the record's years, whatever its heading."""
    import pandas as pd

    candidates = [
        pd.Index(years, name=labels.name)
        for labels in _labels_in(table)
        if (years := _as_years(labels)) is not None and np.isin(own_years, years).any()
    ]
    # Two such columns may be the first and the last year of a water year.
    if not candidates or not all(each.equals(candidates[0]) for each in candidates):
        return None
    return candidates[0] if time.has_time(candidates[0]) else None


def _mostly_count_years(labels: pd.Series | pd.Index) -> bool:
    """Return whether most labels are whole numbers one step apart, and no count of the rows."""
    import pandas as pd

    if labels.dtype.kind not in "iufOT" or len(labels) < _FEWEST_YEARS:
        return False
    numbers = np.asarray(pd.to_numeric(pd.Series(list(labels)), errors="coerce"), dtype=float)
    if numbers[0] in (0, 1):
        return False
    # A year may be followed by its month, or by its month and day.
    is_step = np.isin(np.abs(np.diff(numbers)), (1, 100, 10_000)) & (numbers[1:] % 1 == 0)
    return bool(is_step.mean() > _MOST_ROWS)


def _looks_like_time(labels: pd.Series | pd.Index) -> bool:
    """Return whether labels rise or fall through the years, or are texts with a year in each."""
    if labels.dtype.kind in "iuf":
        numbers = np.asarray(labels, dtype=float)
        steps = np.abs(np.diff(numbers))
        # Dates may be written as 19400101.
        in_years = (numbers > 1000) & (numbers < 2400) | (numbers > 1e7) & (numbers < 2.4e7)
        is_monotonic = abs(numbers[-1] - numbers[0]) >= (1 - 1e-9) * steps.sum()
        is_even = steps.size and 0 < steps.min() > 0.9 * np.median(steps)
        return bool(in_years.all() and is_monotonic and is_even)
    return all(_A_YEAR.search(str(label)) for label in labels)


def _are_labels(index: pd.Index) -> bool:
    """Return whether an index does more than count its rows from zero."""
    return list(index) != list(range(len(index)))


def _wild_value(x: Array) -> float | None:
    """One that holds most of the variance; or one that, however often it comes, lies far from all
    the others."""
    if x.size < 10:
        return None
    squares = (x - x.mean()) ** 2
    if squares.max() > 0.75 * squares.sum() and len(np.unique(x)) > 2:
        return float(x[squares.argmax()])
    for value in (x.min(), x.max()):
        others = x[x != value]
        varied = 2 * len(others) > len(x) and len(np.unique(others)) > 2
        if varied and np.abs(others - value).min() > 2 * np.ptp(others):
            return float(value)
    return None


def _doubts_on(name: str, x: Array) -> Iterator[Doubt]:
    if (wild := _wild_value(x)) is not None:
        text = (
            f"the value {figure(wild)} of the covariate {name} is wild, and alone sets its "
            "coefficient; check that it is no code for a missing value"
        )
        yield Doubt(Code.WILD_COVARIATE, text)
    elif x.size:
        yield from (about(f"the covariate {name}", doubt) for doubt in code_doubts(x))


class Covariates:
    """A table of covariates, and the rule that gives each moment of a record its row.

    `values` has the covariates that a model names, for the values that are present.
    """

    def __init__(
        self,
        given: object,
        names: Sequence[str],
        y: Array,
        own: pd.Index | None,
        order: Integers | slice,
        description: Description,
    ) -> None:
        """`own` has the years or dates of the values y. Without those, `order` matches them."""
        present = ~np.isnan(y)
        self._names = list(names)
        self.table = None if given is None else _table(given)
        self.keys = None if self.table is None else _keys(self.table)
        self.known = [YEAR, *(() if self.table is None else self.table.columns)]
        #: How the rows met the values, in words.
        self.matched: str | None = None
        self.notes: list[str] = []
        self.warnings: list[Doubt] = []
        if self.table is not None and self.keys is None and own is not None:
            self.keys = _unnamed_years(self.table, np.asarray(time.years_in(own)))
            if self.keys is not None and self.keys.name is not None:
                self.notes.append(f"The covariates' {self.keys.name!r} is taken as their year.")
        #: The column that has the years or dates, and so need not be a covariate.
        self.key_column = None if self.keys is None else self.keys.name
        self._named_start = None if self.keys is None else time.start_named_by(self.keys.name)
        self.year_start = description.year_start or self._named_start
        self._calendar = description.calendar
        self.years: Array | None = None
        if own is not None:
            exact = description.threshold is not None or description.kind == "peaks"
            self.years = floats(time.times_in(own) if exact else self._years_of(own))[present]
        rows = self._match(own, present, order, description)
        if self.matched:
            self.notes.append(f"The covariates are matched to the values {self.matched}.")
        self.values = {name: self._column(name, rows, self.years) for name in names}
        for name, x in self.values.items():
            self.warnings += _doubts_on(name, x)
        for name, column in given.items() if isinstance(given, Mapping) else ():
            if name in names and isinstance(column, Record):
                self.warnings += [about(name, doubt) for doubt in column.warnings]
                plain = (note for note in column.notes if note not in column.warnings)
                self.notes += [f"The covariate {name}: {note}" for note in plain]
        if self.years is None and self.table is not None and YEAR in self.table:
            self.years = self.values.get(YEAR)

    @property
    def by_date(self) -> bool:
        """Whether the table has several rows for some year."""
        if self.keys is None:
            return False
        return len(np.unique(np.asarray(time.years_in(self.keys)))) < len(self.keys)

    def _years_of(self, moments: pd.Index) -> Integers:
        years = np.asarray(time.years_in(moments))
        if not time.is_dated(moments):
            return years
        months = time.month_of(moments.to_numpy(), self._calendar)
        return np.asarray(time.water_year(years, months, self.year_start or 1))

    def _rows_at(self, moments: pd.Index, advice: str) -> Integers:
        assert self.keys is not None
        if not self.by_date:
            theirs = np.asarray(time.years_in(self.keys)).tolist()
            ours = self._years_of(moments).tolist()
        elif time.is_dated(self.keys) and time.is_dated(moments) and self.keys.is_unique:
            theirs = self.keys.tolist()
            ours = moments.tolist()
        else:
            raise DataError("the covariates have several rows for one year; give one a year")
        places = {key: row for row, key in enumerate(theirs)}
        if absent := [key for key in ours if key not in places]:
            raise DataError(
                f"the covariates have no row for {listed(dict.fromkeys(absent))}; {advice}"
            )
        return np.array([places[key] for key in ours], dtype=int)

    def _match(
        self, own: pd.Index | None, present: Mask, order: Integers | slice, description: Description
    ) -> Integers:
        """The table's row for each value that is present."""
        if self.table is None:
            return np.flatnonzero(present)
        if own is not None and self.keys is not None:
            if self.keys.equals(own) and (self.by_date or time.is_dated(own)):
                self.matched = "by their times, which are the same"
                return np.flatnonzero(present)
            rows = self._rows_at(own[present], "add those, or cut them from the record")
            self.matched = self._in_words(own)
            self.warnings += self._doubt_years(own[present], description)
            return rows
        if len(self.table) != len(present):
            raise DataError(
                f"the covariates have {len(self.table)} rows for {len(present)} values, and "
                "cannot be matched by year unless both have years; give those of the covariates in "
                "a column that is headed year"
            )
        self.matched = BY_POSITION
        rows = np.arange(len(present))[order][present]
        if self.years is None and self.keys is not None and YEAR not in self.table:
            self.years = time.times_in(self.keys)[rows]
        return rows

    def doubts_of_position(self, own: pd.Index) -> list[Doubt]:
        """Return a doubt if rows that met the values by position have labels that say otherwise."""
        assert self.table is not None
        theirs = self.table.index
        cause = None
        if time.has_time(own):
            timed = [
                labels.name
                for labels in _labels_in(self.table)
                if _looks_like_time(labels)
                # An index without a name counts rows, and a covariate may count anything.
                or (labels.name not in (None, *self._names) and _mostly_count_years(labels))
            ]
            if timed:
                which = "index" if timed[0] is None else repr(timed[0])
                cause = f"their {which} looks like time, and could not be matched with the record's"
        elif self.keys is None and _are_labels(own) and _are_labels(theirs):
            cause = None if theirs.equals(own) else "their rows have other labels than the values"
        if cause is None:
            return []
        text = (
            f"the covariates are matched to the values by position, though {cause}; give the year "
            "of each value, and of each row in a column that is headed year"
        )
        return [Doubt(Code.COVARIATE_YEARS, text)]

    def _in_words(self, own: pd.Index) -> str:
        if self.by_date:
            return "by date"
        start = self.year_start or (1 if time.is_dated(own) else None)
        return (
            f"by year, in years that start in {calendar.month_name[start]}" if start else "by year"
        )

    def _doubt_years(self, own: pd.Index, description: Description) -> Iterator[Doubt]:
        autumn = range(time.USUAL_WATER_YEAR, 13)
        remedy = Remedy("year_start")
        if self.by_date or not set(autumn) & set(description.months):
            return
        unsaid = self.year_start is None
        if (
            unsaid
            and time.is_dated(own)
            and (late := int(own.month.isin(autumn).sum())) >= len(own) / 10
        ):
            text = (
                f"the covariates are taken to be by calendar year, and {late} of the values fall "
                "from October to December; if they are by water year, give its first month with "
                f"{remedy}"
            )
            yield Doubt(Code.COVARIATE_YEARS, text, remedy)
        if self._named_start and (self._named_start == 1) != (self.year_start == 1):
            text = (
                f"the covariates are by {'calendar' if self._named_start == 1 else 'water'} year, "
                "but the values are not, so some meet the covariates of a neighbouring year; take "
                f"both in the same years, with {remedy}"
            )
            yield Doubt(Code.COVARIATE_YEARS, text, remedy)

    def _column(self, name: str, rows: Integers, years: Array | None) -> Array:
        if name == YEAR and years is not None:
            return years
        if self.table is None or name not in self.table:
            if name == YEAR:
                raise DataError(
                    "the values have no years; give a dated record, or name other covariates"
                )
            raise DataError(
                f"there is no covariate {name!r}; there are: {listed(dict.fromkeys(self.known))}. "
                f"Give others in {named('covariates')}"
            )
        values = floats(self.table[name].to_numpy()[rows], f"the covariate {name}")
        if not (good := np.isfinite(values)).all():
            if years is None:
                where = f"row {listed(rows[~good] + 1)}"
            else:
                where = listed(np.unique(years[~good].astype(int)))
            raise DataError(
                f"the covariate {name} is missing in {where}; fill it, or cut those values from "
                "the record"
            )
        return values

    def during(self, counts: Counts, name: str) -> Array:
        """A covariate in every spell of a watch, with or without a peak."""
        if name == YEAR:
            return counts.times
        if self.keys is None:
            raise DataError(
                f"the rate needs the covariate {name} between the peaks too; give it by year"
            )
        advice = "the rate needs them for all the time that was gauged, with or without a peak"
        return self._column(name, self._rows_at(counts.starts, advice), counts.times)

    def in_years(self, name: str, years: Array) -> Array | None:
        """A covariate in other years than the record's, if its table has them all."""
        if self.table is None or self.keys is None or self.by_date or name not in self.table:
            return None
        own = np.asarray(time.years_in(self.keys)).tolist()
        found = dict(zip(own, floats(self.table[name]), strict=True))
        values = np.array([found.get(year, np.nan) for year in years.tolist()])
        return values if np.isfinite(values).all() else None
