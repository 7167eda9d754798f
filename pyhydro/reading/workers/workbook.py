"""Turns each sheet of a workbook into tab-separated text."""

import datetime
import io
import re
import zipfile
from typing import Any
from xml.etree import ElementTree

_FAULT = re.compile(
    rb'<(?:\w+:)?c\b(?=[^>]*\br="([A-Z]+)(\d+)")(?:[^>]*\bt="e"[^>]*(?<!/)>(?:<f[^>]*/>|<f[^<]*</f>)?<v>([^<]*)'
    rb'|(?![^>]*\bt="str")[^>]*(?<!/)>(?:<f[^>]*/>|<f[^<]*</f>)(?:<v ?/>|<v></v>)?</c>)'
)
_BREAKS = re.compile(r"[\t\r\n\x00]+")


class TooLargeError(Exception):
    pass


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))


def _text(cell: Any) -> str:
    """A stored number gets an exponent, so that no reader takes its point for a thousands mark."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.17e}"
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime.datetime) and cell.microsecond:
        cell = (cell + datetime.timedelta(seconds=0.5)).replace(microsecond=0)
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return _BREAKS.sub(" ", str(cell)).strip()


class _Xlsx:
    """What the library does not tell: error cells, formulas without a value, and the epoch."""

    def __init__(self, data: bytes) -> None:
        self.parts: dict[str, str] = {}
        self.from_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00" in data[:100_000]
        if not data.startswith(b"PK"):
            return
        self.archive = zipfile.ZipFile(io.BytesIO(data))
        if "xl/workbook.xml" not in self.archive.namelist():
            return
        book, links = (
            ElementTree.fromstring(self.archive.read(f"xl/{name}"))
            for name in ("workbook.xml", "_rels/workbook.xml.rels")
        )
        self.from_1904 = any(e.get("date1904") in ("1", "true") for e in book.iter())
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for sheet in book.iterfind(".//{*}sheet"):
            target = targets[next(v for key, v in sheet.items() if key.endswith("}id"))]
            self.parts[sheet.get("name", "")] = target[1:] if target[0] == "/" else f"xl/{target}"

    def faults(self, name: str, most_cells: int) -> dict[tuple[int, int], str]:
        xml = self.archive.read(self.parts[name]) if name in self.parts else b""
        for far in re.finditer(rb'<c r="([A-Z]+)(\d{5,})"[^>]*[^/]>', xml[-2000:]):
            if _column(far[1]) * int(far[2]) > most_cells:
                raise TooLargeError(f"its cell {far[1].decode()}{far[2].decode()}")
        found = _FAULT.finditer(xml) if b't="e"' in xml or b"<f" in xml else ()
        return {(int(m[2]) - 1, _column(m[1]) - 1): (m[3] or b"#FORMULA!").decode() for m in found}


def _lines(
    book: Any, xlsx: _Xlsx, name: str, most_cells: int, most_bytes: int, head_cells: int | None
) -> bytes:
    faults = xlsx.faults(name, most_cells)
    sheet = book.get_sheet_by_name(name)
    height, width = (end + 1 for end in sheet.end or (0, 0))
    if height * width > most_cells:
        raise TooLargeError(f"its {height:,} rows of {width:,} columns")
    rows = sheet.to_python(skip_empty_area=False, nrows=head_cells and head_cells // width + 1)
    for (i, j), text in faults.items():
        if i < len(rows) and j < len(rows[i]):
            rows[i][j] = text
    # A time of 24:00 is stored as the first day of the calendar.
    clocks = [j for j in range(width) if any(isinstance(r[j], datetime.time) for r in rows[:50])]
    lines = bytearray()
    for row in rows:
        for j in clocks:
            if isinstance(row[j], datetime.date) and row[j].year <= 1904:
                row[j] = "24:00:00"
        lines += "\t".join(map(_text, row)).rstrip("\t").encode("utf-8", "replace") + b"\n"
        if len(lines) > most_bytes:
            raise TooLargeError("its text")
    return bytes(lines)


def convert(
    data: bytes, most_cells: int, most_bytes: int, head_cells: int | None
) -> tuple[dict[str, Any], list[bytes]]:
    """Return the length and the text of each sheet, or of its rows up to about `head_cells`.

    A sheet past the limits has its reason in place of a length.
    """
    from python_calamine import CalamineError, CalamineWorkbook

    sheets: dict[str, int | str] = {}
    texts: list[bytes] = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        xlsx = _Xlsx(data)
        for name in book.sheet_names:
            try:
                room = most_bytes - sum(map(len, texts))
                texts.append(_lines(book, xlsx, name, most_cells, room, head_cells))
                sheets[name] = len(texts[-1])
            except TooLargeError as error:
                sheets[name] = str(error)
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError, KeyError) as error:
        return {"error": f"the file is not a readable workbook or archive ({error})"}, []
    return {"sheets": sheets, "from_1904": xlsx.from_1904}, texts
