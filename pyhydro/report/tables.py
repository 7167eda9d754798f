"""A report's table: rows of numbers, and columns that say how to show them.

The rows are those that go into JSON and CSV. Nothing is rounded until a table is rendered, so a
workbook gets every digit.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np

from pyhydro.report.formatting import Rows, aligned, limits, number, probability, with_limits

Row: TypeAlias = Mapping[Any, Any]
Format: TypeAlias = Callable[[Any], str]


def rows_from(columns: Mapping[Any, Any]) -> list[dict[Any, Any]]:
    """Return a row of Python's own numbers for each place in columns of one length."""
    lists = (each.tolist() if isinstance(each, np.ndarray) else each for each in columns.values())
    return [dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]


def _text_or_blank(value: object) -> str:
    return "" if value is None else str(value)


def yes_or_no(value: bool) -> str:
    """Return "yes" or "no"."""
    return "yes" if value else "no"


def yes_or_blank(value: bool) -> str:
    """Return "yes" or nothing, for a column that marks a few rows."""
    return "yes" if value else ""


@dataclass(frozen=True)
class TextColumn:
    """A column of words or names. A workbook never takes them for numbers."""

    heading: str
    key: object
    show: Format = _text_or_blank

    def cells(self, rows: Sequence[Row]) -> list[str]:
        """Return the text of each row."""
        return [self.show(row[self.key]) for row in rows]

    def split(self, rows: Sequence[Row]) -> list[SimpleColumn]:
        """Return the columns that a workbook gives it, which is this one."""
        return [self]


@dataclass(frozen=True)
class NumberColumn:
    """A column of numbers. None is a missing one, and a word among them is shown as it is."""

    heading: str
    key: object
    #: One format for the column, or one for each row.
    show: Format | Sequence[Format] = number
    #: Where a wide table is printed in parts, this column stays with the one before it.
    stays_beside: bool = False

    def values(self, rows: Sequence[Row]) -> list[float | str]:
        """Return the value of each row, with NaN for a missing one."""
        return [math.nan if row[self.key] is None else row[self.key] for row in rows]

    def cells(self, rows: Sequence[Row]) -> list[str]:
        """Return the text of each row."""
        formats = [self.show] * len(rows) if callable(self.show) else self.show
        return [
            value if isinstance(value, str) else show(value)
            for show, value in zip(formats, self.values(rows), strict=True)
        ]

    def split(self, rows: Sequence[Row]) -> list[SimpleColumn]:
        """Return the columns that a workbook gives it, which is this one."""
        return [self]


def pvalue_column(heading: str, rows: Sequence[Row], n_sim: int | None = None) -> NumberColumn:
    """Return the column of each row's "pvalue", which rests on `n_sim` simulations or the row's."""
    formats = [partial(probability, n_sim=row.get("n_sim", n_sim)) for row in rows]
    return NumberColumn(heading, "pvalue", formats)


@dataclass(frozen=True)
class LimitsColumn:
    """A column of ranges, such as "10 to 20". A range of one value is shown as that value."""

    heading: str
    lower: object = "lower"
    upper: object = "upper"
    show: Format = number

    def _is_exact(self, row: Row) -> bool:
        return bool(row[self.lower] == row[self.upper])

    def cells(self, rows: Sequence[Row]) -> list[str]:
        """Return the text of each row."""
        return [
            self.show(row[self.lower])
            if self._is_exact(row)
            else limits(row[self.lower], row[self.upper], self.show)
            for row in rows
        ]

    def split(self, rows: Sequence[Row]) -> list[SimpleColumn]:
        """Return a column for each limit; or one, if no row has a range."""
        if all(map(self._is_exact, rows)):
            return [NumberColumn(self.heading, self.lower, self.show)]
        return [
            NumberColumn(f"{self.heading}: lower", self.lower, self.show),
            NumberColumn(f"{self.heading}: upper", self.upper, self.show),
        ]


@dataclass(frozen=True)
class EstimateColumn:
    """A column of estimates with their limits, such as "15 (10 to 20)"."""

    heading: str
    estimate: object = "estimate"
    lower: object = "lower"
    upper: object = "upper"
    show: Format = number

    def cells(self, rows: Sequence[Row]) -> list[str]:
        """Return the text of each row."""
        return [
            with_limits(row[self.estimate], row[self.lower], row[self.upper], show=self.show)
            for row in rows
        ]

    def split(self, rows: Sequence[Row]) -> list[SimpleColumn]:
        """Return a column for the estimate, and one for each limit if any row has them."""
        estimate = NumberColumn(self.heading, self.estimate, self.show)
        if all(math.isnan(row[self.lower]) and math.isnan(row[self.upper]) for row in rows):
            return [estimate]
        return [
            estimate,
            NumberColumn(f"{self.heading}: lower", self.lower, self.show),
            NumberColumn(f"{self.heading}: upper", self.upper, self.show),
        ]


SimpleColumn: TypeAlias = TextColumn | NumberColumn
AnyColumn: TypeAlias = SimpleColumn | LimitsColumn | EstimateColumn


@dataclass(frozen=True)
class ReportTable(Sequence[list[str]]):
    """Rows of values by key, and the columns that are shown of them.

    As a sequence it is rendered: the headings come first, and then the text of each row.
    """

    rows: Sequence[Row]
    columns: Sequence[AnyColumn]

    @cached_property
    def _lines(self) -> Rows:
        cells = [[column.heading, *column.cells(self.rows)] for column in self.columns]
        return [list(line) for line in zip(*cells, strict=True)]

    def __len__(self) -> int:
        """Return the number of lines, with that of the headings."""
        return 1 + len(self.rows)

    def __getitem__(self, place: Any) -> Any:
        """Return the text of a line's cells."""
        return self._lines[place]

    @property
    def is_text(self) -> list[bool]:
        """Whether each column holds words, which are set to the left."""
        return [isinstance(column, TextColumn) for column in self.columns]

    def text(self) -> str:
        """Return the table in aligned columns, for a terminal."""
        return aligned(self._lines, self.is_text)
