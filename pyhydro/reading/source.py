"""One file, or one member of an archive, as the formats see it. What is costly is done once."""

import copy
import itertools
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, TypeVar

from pyhydro.base.errors import DataError
from pyhydro.base.messages import printable
from pyhydro.base.wording import option
from pyhydro.reading import containers
from pyhydro.reading.documents import parse_json
from pyhydro.reading.log import Log
from pyhydro.reading.options import FileOptions, Layout
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.detect_table import find_table
from pyhydro.reading.tables.numbers import as_shown
from pyhydro.reading.tables.table import Table, loosely
from pyhydro.reading.text import Text, as_utf8
from pyhydro.reading.workbooks import Workbook

_T = TypeVar("_T")
#: A row of a station whose name is a word, with its time and its value.
_ENDS_IN_NUMBERS = re.compile(r"[,;\t]\d[-\d]+[,;\t]\d+\.\d+$|,\d{4},\d*$")
_HEAD_BYTES = 1 << 16
_HEAD_ROWS = 100
_SHOWN_LINES = 15
_SHOWN_CHARACTERS = 200


def _own(table: Table, reading: Reading) -> Table:
    """A copy that a format may change."""
    reading.log.found |= table.in_words()
    reading.log.rows = table.lines
    return replace(table, names=list(table.names), known={})


class Source:
    def __init__(
        self, data: bytes, encoding: str | None = None, head_cells: int | None = None
    ) -> None:
        self.data = data
        self._encoding = encoding
        #: Of a workbook, only so many cells of each sheet are read.
        self._head_cells = head_cells
        #: A sheet's cells are parted by tabs, unless all is in its first column.
        self.separator: str | None = None
        self.from_1904 = False
        self._kept: dict[Any, tuple[Any, Log]] = {}

    def once(self, key: Any, reading: Reading, work: Callable[[Reading], _T]) -> _T:
        """Work that every station of the file shares. Each gets its notes."""
        if key not in self._kept:
            own = self._own_reading()
            self._kept[key] = work(own), own.log
        result: _T = self._kept[key][0]
        reading.log.add(self._kept[key][1])
        return result

    def _own_reading(self) -> Reading:
        return Reading(FileOptions(encoding=self._encoding))

    def workbook(self, reading: Reading) -> Workbook:
        return self.once("workbook", reading, lambda _: Workbook(self.data, self._head_cells))

    @cached_property
    def is_workbook(self) -> bool:
        return containers.is_workbook(self.data)

    def sheet(self, reading: Reading) -> "Source":
        """The sheet asked for, or this source itself if it is no workbook."""
        if not self.is_workbook:
            if reading.options.sheet is not None:
                raise DataError(f"{option('sheet')} is for a workbook, but this file is text")
            return self
        book = self.workbook(reading)
        name = book.choose(reading)
        sheet = self.once(("sheet", name), reading, lambda _: Source(book.text(name)))
        sheet.separator = "\t" if b"\t" in sheet.data else None
        sheet.from_1904 = book.from_1904
        return sheet

    @cached_property
    def head(self) -> str:
        """The first lines, for a format's quick test."""
        start = self.data[:_HEAD_BYTES]
        if len(self.data) > _HEAD_BYTES and b"\n" in start:
            start = start[
                : (start.rfind(b"\n") + 4) // 4 * 4 if b"\0" in start else start.rfind(b"\n")
            ]
        try:
            text = as_utf8(start, self._own_reading()).decode()
        except DataError:
            return ""
        text = re.sub(r"\r*\n|\r", "\n", text)
        enough = next(itertools.islice(re.finditer(r'\n"?\d', text), _HEAD_ROWS, None), None)
        return text if enough is None else text[: enough.start()]

    @cached_property
    def opening(self) -> str:
        """The first characters, for a format that does not go by lines."""
        start = self.data[:_HEAD_BYTES]
        try:
            return as_utf8(start, Reading()).decode().lstrip()
        except DataError:
            return ""

    def first_lines(self, reading: Reading) -> list[str]:
        """To show to the user, and so cut short."""
        lines = self.sheet(reading).head.rstrip().split("\n")[:_SHOWN_LINES]
        if any("\0" in line for line in lines):
            return []
        if self.is_workbook:
            lines = list(map(as_shown, lines))
        return [
            printable(line[:_SHOWN_CHARACTERS].expandtabs())
            + ("…" if len(line) > _SHOWN_CHARACTERS else "")
            for line in lines
        ]

    def json(self, reading: Reading) -> Any:
        return self.once("json", reading, partial(parse_json, self.data))

    def has(self, pattern: str) -> bool:
        """Whether a line of the head starts so. A comma stands for any separator."""
        loose = pattern.replace(",", r'"?[ ]*[,;\t|][ ]*"?')
        return re.search(rf'^[ ]*"?(?:{loose})', self.head, re.MULTILINE) is not None

    def field(self, pattern: str) -> str:
        """The first group of a match in the head, tidied; or nothing."""
        match = re.search(pattern, self.head, re.MULTILINE)
        return " ".join(match[1].strip(' \t;,"').split()) if match else ""

    def text(self, reading: Reading, code_page: int = 1252) -> Text:
        return self.once(
            ("text", code_page), reading, lambda own: Text(as_utf8(self.data, own, code_page))
        )

    def _found_table(self, layout: Layout, reading: Reading) -> Table:
        table = find_table(self.text(reading), reading, self.separator, layout)
        for j, column in enumerate(table.columns if self.separator else ()):
            column.sheet_column = j
        table.from_1904 = self.from_1904
        return table

    def shared_table(self, reading: Reading) -> Table:
        """The table, wherever it lies in the text, for a reader that leaves its names alone."""
        layout = reading.options.layout
        reading.use("header")
        table = self.once(("table", layout), reading, partial(self._found_table, layout))
        return copy.copy(table)

    def table(self, reading: Reading) -> Table:
        return _own(self.shared_table(reading), reading)

    def line_headed(self, *names: str) -> int | None:
        """The first line of the head that has all these headings."""
        wanted = {loosely(name) for name in names}
        return next((n for n, cells in enumerate(self._headings, 1) if wanted <= cells), None)

    @cached_property
    def _headings(self) -> list[set[str]]:
        """The cells of each line of the head, up to its last that may be a heading."""
        lines = self.head.split("\n")
        headings = {
            n: set(re.split(r"[,;|]", loosely(line.replace("\t", ","))))
            for n, line in enumerate(lines)
            if not (line[:1].isdigit() or _ENDS_IN_NUMBERS.search(line[-60:]))
        }
        return [headings.get(n, set()) for n in range(max(headings, default=-1) + 1)]

    def is_headed(self, *names: str) -> bool:
        """Whether a line of the head has all these headings, in any order."""
        return self.line_headed(*names) is not None

    def table_under(self, names: tuple[str, ...], reading: Reading) -> Table:
        """The table of a known format, under the first line with these headings."""
        if (at := self.line_headed(*names)) is None:
            raise DataError(f"the file has no header with {' and '.join(names)} above its rows")
        found = self.once(("under", at), reading, lambda own: Table.under(self.text(own), at, own))
        return _own(found, reading)
