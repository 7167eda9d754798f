"""Named columns of cells, and the lines that they came from."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.native import text as kernels
from pyhydro.reading import limits
from pyhydro.reading.limits import refuse_wider
from pyhydro.reading.log import OTHER_STATIONS
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.column import Column, Spans
from pyhydro.reading.tables.splitting import Row, is_comment, split_line
from pyhydro.reading.text import Text

_T = TypeVar("_T")
#: The columns from one milestone to the next.
_STRETCH = 32
_SEPARATORS = {"": "", ",": "by commas", ";": "by semicolons", "\t": "by tabs or cells"}
_SEPARATORS |= dict.fromkeys((" ", "  "), "by blanks")


class NoRows(DataError):
    def __init__(self, message: str = "the file has no rows of data") -> None:
        super().__init__(message)


def loosely(name: str) -> str:
    """A heading, whatever a user has done to its case and its spacing."""
    return re.sub(r"[\s_#\"]+", "", name).lower()


def _byte(separator: str) -> int:
    """A line that is one cell has a separator that no text holds."""
    return ord(separator[0]) if separator and separator.isascii() else 0


def _lines(text: Text, numbers: np.ndarray) -> tuple[np.ndarray, ...]:
    return np.frombuffer(text.data, np.int8), text.starts, numbers


def ordinary_lines(
    text: Text, numbers: np.ndarray, separator: str, key: int, width: int
) -> np.ndarray:
    found: np.ndarray = kernels.ordinary_lines(*_lines(text, numbers), _byte(separator), key, width)
    return found.view(bool)


class _Cells:
    """Finds the cells of some lines. In a wide table it starts from the nearest milestone, so that
    all the columns together take no longer than the text."""

    def __init__(self, text: Text, lines: np.ndarray, separator: str) -> None:
        self._text = text
        self._lines = lines
        self._separator = _byte(separator)
        self._milestones: list[np.ndarray] = []

    def _after(self, at: np.ndarray, rows: Any, j: int) -> Any:
        data, starts, lines = _lines(self._text, self._lines[rows])
        return kernels.cells_after(data, at[rows], starts[lines], self._separator, j)

    def locate(self, j: int, rows: Any) -> Spans:
        stretch, rest = divmod(j, _STRETCH)
        if not stretch:
            spans: Spans = kernels.find_cells(
                *_lines(self._text, self._lines[rows]), self._separator, j
            )
            return spans
        if not self._milestones:
            self._milestones.append(self._text.starts[self._lines - 1])
        while len(self._milestones) <= stretch:
            *_, following = self._after(self._milestones[-1], slice(None), _STRETCH - 1)
            self._milestones.append(following)
        first, last, _ = self._after(self._milestones[stretch], rows, rest)
        return first, last


def refuse_large(width: int, height: int) -> None:
    """For a table that is read cell by cell."""
    refuse_wider(width)
    most = 10 * limits.IRREGULAR_CELLS
    if width * height > most:
        raise DataError(f"the table has more than the limit of {most:,} cells")


def _too_wide(line: int, width: int, separator: str) -> DataError:
    cause = "; a comma inside a number must be quoted, or the file saved with semicolons"
    return DataError(
        f"line {line} has more cells than the table's {width} columns{cause * (separator == ',')}"
    )


class Blocks(NamedTuple):
    """How the titles among a table's rows part them. Each title is given by its first line."""

    #: The titles that plainly start a series. There are none if the rows are one record.
    plain: Mapping[int, str] = {}
    #: Those, and any others that do so if the times of their rows clash.
    possible: Mapping[int, str] = {}
    #: The lines that may well be titles, and are not plainly so.
    doubtful: Mapping[int, str] = {}


@dataclass
class Table:
    names: list[str]
    columns: list[Column]
    separator: str = ""
    #: A bare serial date counts from 1904, as in its workbook.
    from_1904: bool = False
    heading_line: int | None = None
    #: Its column of years is not the file's, but was made from the titles above its rows.
    year_from_titles: bool = False
    #: The lines of text over its rows and among them.
    texts: tuple[str, ...] = ()
    blocks: Blocks = field(default_factory=Blocks)
    #: For each row, the title of its block, where those tell stations apart.
    titles: Column | None = None
    #: What has been worked out about it. Copies share it, until their rows change.
    known: dict[Hashable, Any] = field(default_factory=dict)

    def __copy__(self) -> Table:
        return Table(**vars(self))

    def once(self, key: Hashable, work: Callable[[], _T]) -> _T:
        if key not in self.known:
            self.known[key] = work()
        found: _T = self.known[key]
        return found

    @classmethod
    def of(
        cls, names: Sequence[str], rows: Sequence[Row], lines: Sequence[int], separator: str = ""
    ) -> Table:
        """Short rows are padded. A cell beyond the last name is an error."""
        if not rows:
            raise NoRows
        width = len(names)
        if not width:
            raise NoRows
        refuse_large(width, len(rows))
        numbers = np.array(lines)
        for row, line in zip(rows, lines, strict=True):
            if len(row) > width and any(row[width:]):
                raise _too_wide(line, width, separator)
        padding = ("",) * width
        cells = chain.from_iterable((*row, *padding[len(row) :])[:width] for row in rows)
        columns = Column.of(cells, np.repeat(numbers, width)).dealt(numbers, width)
        return cls(list(names), columns, separator)

    @classmethod
    def in_text(cls, text: Text, names: Sequence[str], lines: np.ndarray, separator: str) -> Table:
        if not len(lines):
            raise NoRows
        cells = _Cells(text, lines, separator)
        columns = [Column(text.data, lines, partial(cells.locate, j)) for j in range(len(names))]
        return cls(list(names), columns, separator)

    @classmethod
    def between(
        cls,
        text: Text,
        first: int,
        end: int,
        names: Sequence[str],
        separator: str,
        reading: Reading,
        key: int = 0,
        spare: int = 0,
    ) -> Table:
        """The lines from `first` to before `end`, less empty ones and comments. In a row of data
        the cell `key` starts with a digit, and `spare` more cells than the names are ignored."""
        lines = np.arange(first, end, dtype=np.int32)
        width = len(names) + spare
        refuse_wider(width)
        if not len(lines):
            raise NoRows
        kept = ordinary_lines(text, lines, separator, key, width)
        if np.count_nonzero(~kept) > limits.IRREGULAR_CELLS:
            raise DataError(f"more than the limit of {limits.IRREGULAR_CELLS:,} lines are not rows")
        for i in np.flatnonzero(~kept).tolist():
            row = split_line(text.line(first + i), separator)
            kept[i] = any(row) and not is_comment(row[0]) and list(row[: len(names)]) != list(names)
            if kept[i] and any(row[width:]):
                raise _too_wide(first + i, len(names), separator)
        reading.skipped(lines[~kept], "as comments, headers or empty")
        return cls.in_text(text, names, lines[kept], separator)

    @classmethod
    def under(cls, text: Text, at: int, reading: Reading) -> Table:
        """The rows under the header on that line, whose own separator they share."""
        header = text.line(at)
        separator = max("\t;,|", key=header.count) if any(s in header for s in "\t;,|") else " "
        names = [name.lstrip("#") for name in split_line(header, separator)]
        first = split_line(text.line(min(at + 1, len(text))), separator)
        key = next((j for j, cell in enumerate(first) if cell[:1].isdigit()), 0)
        reading.skipped(range(1, at), "as description")
        table = cls.between(text, at + 1, len(text) + 1, names, separator, reading, key)
        table.heading_line = at
        return table

    def in_words(self) -> dict[str, str]:
        parted = _SEPARATORS.get(self.separator, f"by {self.separator!r}")
        heading = f"line {self.heading_line}" if self.heading_line else "none"
        rows = f"{len(self.lines):,}, on lines {self.lines[0]:,} to {self.lines[-1]:,}"
        return {
            "Columns": f"{len(self.names):,}, parted {parted}" if parted else "1",
            "Heading": heading,
            "Rows": rows,
        }

    @property
    def lines(self) -> np.ndarray:
        return self.columns[0].lines

    def _places(self) -> dict[str, int]:
        """Return the first column of each heading. Formats rename columns, so it may be redone."""
        kept: tuple[list[str], dict[str, int]] | None = self.known.get("places")
        if kept is None or kept[0] != self.names:
            places = {loosely(name): j for j, name in reversed(list(enumerate(self.names)))}
            kept = self.known["places"] = list(self.names), places
        return kept[1]

    def __contains__(self, name: str) -> bool:
        return loosely(name) in self._places()

    def __getitem__(self, name: str) -> Column:
        return self.columns[self.place(name)]

    def get(self, name: str) -> Column | None:
        return self.columns[self.place(name)] if name in self else None

    def place(self, name: str) -> int:
        if name not in self:
            raise DataError(f"the column {name} is missing")
        return self._places()[loosely(name)]

    def marked(self, name: str, *codes: str) -> np.ndarray:
        """The rows with one of these codes in a column that the file may lack."""
        return self[name].among(*codes) if name in self else np.zeros(len(self.lines), dtype=bool)

    def keep(self, kept: np.ndarray, reading: Reading, what: str) -> None:
        if not kept.any():
            raise DataError(f"no row is left once those {what} are skipped")
        if not kept.all():
            reading.skipped(self.lines[~kept], what)
            self._take(np.flatnonzero(kept))

    def with_column(self, name: str, column: Column) -> Table:
        """Return the table with one more column, which comes last."""
        return replace(self, names=[*self.names, name], columns=[*self.columns, column], known={})

    def part(self, rows: np.ndarray) -> Table:
        """The rows that are marked, as a table of their own."""
        part = replace(self)
        part._take(np.flatnonzero(rows))
        return part

    def _take(self, rows: np.ndarray) -> None:
        self.columns = [column.take(rows) for column in self.columns]
        self.known = {}

    def keep_station(self, numbers: Column, reading: Reading, names: Column | None = None) -> str:
        """Keeps the rows of the station asked for, or of the only one, and gives its title."""
        groups = numbers.groups

        def title_of(station: str) -> str:
            return "" if names is None else " ".join(names[groups[station][0]].split())

        known = [reading.station] if reading.station in groups else groups
        station = reading.choose_station({str(each): title_of(str(each)) for each in known})
        title = f"{station} {title_of(station)}".strip()
        if len(groups) > 1:
            if not reading.lists("station"):
                reading.skipped(np.delete(self.lines, groups[station]), OTHER_STATIONS)
            self._take(groups[station])
        reading.log.rows = self.lines
        return title
