"""Tables as an xlsx workbook, through XlsxWriter.

Only a column of numbers gets numbers. Any other cell is written as a string, which no spreadsheet
runs as a formula or turns into a date.
"""

import io
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from pyhydro.base.errors import DataError
from pyhydro.base.messages import printable
from pyhydro.report.formatting import number
from pyhydro.report.tables import NumberColumn, ReportTable, Row, SimpleColumn

#: A spreadsheet's limits. It counts text in units of UTF-16, of which an emoji takes two.
_LONGEST_NAME = 31
_LONGEST_TEXT = 32_000
_MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
#: Excel keeps this name for a sheet of its own.
_RESERVED_NAME = "history"
_WIDEST_COLUMN = 100
_SHOWN = re.compile(r"-?\d+(?P<decimals>\.\d{1,9})?(?P<percent>%?)")


class Worksheet(NamedTuple):
    """A table, and the name of its sheet."""

    title: str
    table: ReportTable


class _InFull(float):
    """A number that keeps its 17th digit, which XlsxWriter's own format would round away."""

    def __format__(self, specification: str) -> str:
        return repr(float(self))


def _shortened(text: str, units: int) -> str:
    """Return as many whole characters of the text as fit in so many units of UTF-16."""
    return text.encode("utf-16-le")[: 2 * units].decode("utf-16-le", "ignore")


def _number_format(text: str) -> str:
    """Return the format that shows a number to the digits that the report shows."""
    shown = _SHOWN.fullmatch(text)
    if shown is None:
        return "General"
    decimals = re.sub(r"\d", "0", shown["decimals"] or "")
    return f"0{decimals}{shown['percent']}"


def _names(sheets: Sequence[Worksheet]) -> list[str]:
    """Return names that are short, distinct in any case, and free of forbidden characters."""
    names: list[str] = []
    for place, sheet in enumerate(sheets, 1):
        words = re.sub(r"[\[\]:*?/\\']", " ", printable(sheet.title)).split()
        name = _shortened(" ".join(words), _LONGEST_NAME).strip()
        while name.lower() in ("", _RESERVED_NAME, *map(str.lower, names)):
            name = _shortened(f"({place}) {name}", _LONGEST_NAME).strip()
        names.append(name)
    return names


class _Writer:
    """Adds sheets to one of XlsxWriter's workbooks."""

    def __init__(self, book: Any) -> None:
        self._book = book
        wrapped = {"text_wrap": True, "valign": "top"}
        self._text_style = book.add_format(wrapped)
        self._heading_style = book.add_format(wrapped | {"bold": True})
        self._number_styles: dict[str, Any] = {}

    def _number_style(self, text: str) -> Any:
        form = _number_format(text)
        if form not in self._number_styles:
            self._number_styles[form] = self._book.add_format({"num_format": form})
        return self._number_styles[form]

    def _write_text(self, sheet: Any, row: int, place: int, text: str) -> None:
        style = self._text_style if row else self._heading_style
        whole = printable(text)
        text = _shortened(whole, _LONGEST_TEXT)
        if text != whole:
            text += " [cut here: a cell holds no more]"
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes such a string for its own markup, but escapes the parts of one.
            sheet.write_rich_string(row, place, text[0], text[1], text[2:], style)
        elif text:
            sheet.write_string(row, place, text, style)

    def _write_column(
        self, sheet: Any, place: int, column: SimpleColumn, rows: Sequence[Row]
    ) -> None:
        """Write a heading, and each number in full or else its text. A missing one has no cell."""
        texts = column.cells(rows)
        values = column.values(rows) if isinstance(column, NumberColumn) else texts
        longest = max(map(len, [column.heading, *texts]))
        sheet.set_column(place, place, min(3 + longest, _WIDEST_COLUMN))
        self._write_text(sheet, 0, place, column.heading)
        for row, (value, text) in enumerate(zip(values, texts, strict=True), 1):
            if isinstance(value, str):
                self._write_text(sheet, row, place, text)
            elif math.isinf(value):
                self._write_text(sheet, row, place, number(value))
            elif not math.isnan(value):
                sheet.write_number(row, place, _InFull(value), self._number_style(text))

    def add_sheet(self, name: str, table: ReportTable) -> None:
        """Write a table on a sheet of this name."""
        columns = [part for column in table.columns for part in column.split(table.rows)]
        # XlsxWriter would leave out the cells beyond a sheet's edge.
        if len(table.rows) >= _MOST_ROWS or len(columns) > _MOST_COLUMNS:
            raise DataError(f"the table {name!r} is too large for a workbook; ask for CSV")
        sheet = self._book.add_worksheet(name)
        for place, column in enumerate(columns):
            self._write_column(sheet, place, column, table.rows)


def workbook_of(sheets: Sequence[Worksheet]) -> bytes:
    """Return the bytes of an xlsx file that has these sheets."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        writer = _Writer(book)
        for name, sheet in zip(_names(sheets), sheets, strict=True):
            writer.add_sheet(name, sheet.table)
    return buffer.getvalue()
