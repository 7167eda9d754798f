"""A column of cells. They stay in the file's bytes, and are read in arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.native import text as kernels
from pyhydro.reading import limits

Spans = tuple[np.ndarray, np.ndarray]


def spread(count: int, size: int = 400) -> np.ndarray:
    """The first places, and others from all along."""
    if count <= size:
        return np.arange(count)
    return np.append(np.arange(size // 8), np.arange(size // 8, count, count // size | 1))


class Column:
    """`locate` gives the spans of the cells of some rows. All are sought only if needed."""

    def __init__(self, data: bytes, lines: np.ndarray, locate: Callable[[Any], Spans]) -> None:
        self.data = data
        self.lines = lines
        self._locate = locate
        #: The column's place, if it is in a sheet.
        self.sheet_column: int | None = None

    @classmethod
    def of(cls, cells: Iterable[str], lines: Any) -> Column:
        texts = list(cells)
        data = "".join(texts).encode("utf-8", "replace")
        lengths = np.fromiter(map(len, texts), np.int64, len(texts))
        if lengths.sum() != len(data):
            lengths[:] = [len(text.encode("utf-8", "replace")) for text in texts]
        edges = np.append(0, lengths.cumsum()).astype(np.int32)
        return cls.at(data + b" ", np.asarray(lines), edges[:-1], edges[1:])

    @classmethod
    def at(cls, data: bytes, lines: np.ndarray, first: np.ndarray, last: np.ndarray) -> Column:
        return cls(data, lines, lambda rows: (first[rows], last[rows]))

    @classmethod
    def by_rows(cls, columns: list[Column]) -> Column:
        """The cells of several columns, row after row."""
        if any(column.data is not columns[0].data for column in columns):
            cells = (
                cell for row in zip(*(c.cells() for c in columns), strict=True) for cell in row
            )
            return cls.of(cells, np.repeat(columns[0].lines, len(columns)))
        first, last = np.array([c._locate(slice(None)) for c in columns]).transpose(1, 2, 0)
        return cls.at(
            columns[0].data, np.repeat(columns[0].lines, len(columns)), first.ravel(), last.ravel()
        )

    def dealt(self, lines: np.ndarray, width: int) -> list[Column]:
        """Return the columns of a table whose cells these are, row after row."""
        first, last = (
            np.ascontiguousarray(ends.reshape(-1, width).T) for ends in self._locate(slice(None))
        )
        return [Column.at(self.data, lines, first[j], last[j]) for j in range(width)]

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, row: int) -> str:
        line = self.lines[row]
        j = self.sheet_column
        if j is None or j >= 702:
            return f"line {line}"
        return f"line {line} (cell {chr(64 + j // 26) * (j > 25)}{chr(65 + j % 26)}{line})"

    def take(self, rows: np.ndarray) -> Column:
        """`rows` are places, from 0."""
        part = Column(self.data, self.lines[rows], lambda some: self._locate(rows[some]))
        part.sheet_column = self.sheet_column
        return part

    def repeated(self, places: np.ndarray, lines: np.ndarray) -> Column:
        """Return a column for other `lines`, in which each has the cell at one of these places."""
        column = self.take(places)
        column.lines = lines
        return column

    def cells(self, rows: Any = slice(None)) -> list[str]:
        if not len(self.lines[rows]):
            return []
        first, last = self._locate(rows)
        if len(first) > limits.IRREGULAR_CELLS:
            raise DataError(
                f"{self.where(0)}: the column has more than the limit of "
                f"{limits.IRREGULAR_CELLS:,} "
                "cells that are not plain numbers or dates such as 2001-01-31 23:00"
            )
        data = self.data
        return [
            data[a:b].decode("utf-8", "replace").replace('""', '"').strip() if a < b else ""
            for a, b in zip(first.tolist(), last.tolist(), strict=True)
        ]

    def __getitem__(self, row: int) -> str:
        return self.cells([row])[0]

    @cached_property
    def sample(self) -> list[str]:
        return self.cells(spread(len(self)))

    def run(self, kernel: Callable[..., Any], *arguments: Any) -> Any:
        return kernel(np.frombuffer(self.data, np.int8), *self._locate(slice(None)), *arguments)

    @cached_property
    def coded(self) -> tuple[np.ndarray, np.ndarray]:
        """The number of each cell's text, and the first row that has each text."""
        if not len(self):
            return np.empty(0, np.int32), np.empty(0, np.int64)
        codes = self.run(kernels.distinct_cells)
        return codes, np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))

    @cached_property
    def distinct(self) -> list[str]:
        return self.cells(self.coded[1])

    @cached_property
    def groups(self) -> dict[str, np.ndarray]:
        """The rows of each text, whatever the spaces in it."""
        numbers: dict[str, int] = {}
        codes = self.map(lambda cell: numbers.setdefault(" ".join(cell.split()), len(numbers)), int)
        rows = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
        return dict(zip(numbers, rows, strict=False))

    def map(self, function: Callable[[str], Any], dtype: Any = None) -> np.ndarray:
        """A function of each cell, called once for each distinct one."""
        mapped: np.ndarray = np.array([function(cell) for cell in self.distinct], dtype)[
            self.coded[0]
        ]
        return mapped

    def among(self, *texts: str) -> np.ndarray:
        return self.map(texts.__contains__, bool)

    def first_row(self, cell: str) -> int:
        return int(self.coded[1][self.distinct.index(cell)])

    def filled_down(self) -> Column:
        """A label written on the first of its rows only holds for those that follow."""
        return self._filled

    @cached_property
    def _filled(self) -> Column:
        if all(self.distinct) or not any(self.distinct):
            return self
        written = self.map(bool)
        rows = np.where(written, np.arange(len(self)), written.argmax())
        return self.repeated(np.maximum.accumulate(rows), self.lines)


def count_distinct_rows(*columns: Column) -> int:
    """Return how many different rows these columns make side by side."""
    return len(np.unique(np.column_stack([column.coded[0] for column in columns]), axis=0))
