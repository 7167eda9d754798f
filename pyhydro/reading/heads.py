"""The first rows of a long file, as a file of the same kind.

What is past a limit in these rows is past it in the whole, and so is refused without the work.
"""

import codecs
import io
import re
import zipfile
import zlib

from pyhydro.reading.formats import json_records, parquet
from pyhydro.reading.source import Source

_HEAD_BYTES = 1_000_000
#: Of a sheet's XML, in which a cell takes 15 to 50 bytes.
_SHEET_BYTES = 4_000_000
#: The lines of a wider table cost by the cell, so its head has fewer of them.
_NARROW = 20
_FEWEST_LINES = 10
#: A file is long if it is so many times its head. A shorter one is as well read whole.
_LONG = 2
#: A row of a table of stations has about so many cells.
_CELLS_IN_A_ROW = 4
_UTF_16 = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


def _of_text(data: bytes, rows: int) -> bytes | None:
    start = data[:_HEAD_BYTES]
    wide_encoding = _UTF_16.get(data[:2])
    ending = max((mark.encode(wide_encoding or "ascii") for mark in "\n\r"), key=start.count)
    lines = start.split(ending)[:-1]
    if not lines or (b"\0" in start and not wide_encoding):
        return None
    width = 1 + (max(map(lines[-1].count, b",;\t|")) or len(lines[-1].split()))
    head = ending.join(lines[: rows if width <= _NARROW else _FEWEST_LINES + rows // width])
    return head if len(data) > _LONG * len(head) else None


def _of_records(data: bytes) -> bytes | None:
    if len(data) < _LONG * _HEAD_BYTES:
        return None
    between = re.compile(rb"\}\s*[,\n]\s*\{").search(data, _HEAD_BYTES, _LONG * _HEAD_BYTES)
    if between is None:
        return None
    head = data[: between.start() + 1]
    return head + b"]" if b"[" in head[: head.find(b"{")] else head


def _of_workbook(data: bytes) -> bytes | None:
    """Return an .xlsx with its long sheets cut short, or None if it has none or is damaged."""
    packed = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as book, zipfile.ZipFile(packed, "w") as short:
            parts = book.infolist()
            sheets = (part for part in parts if part.filename.startswith("xl/worksheets/"))
            long = [part for part in sheets if part.file_size > _LONG * _SHEET_BYTES]
            # Only these two methods can be stopped at the size that a part declares.
            usual = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if not long or any(part.compress_type not in usual for part in parts):
                return None
            for part in {part.filename: part for part in parts}.values():
                with book.open(part) as opened:
                    xml = opened.read(_SHEET_BYTES if part in long else part.file_size)
                if part in long:
                    xml = xml.rpartition(b"</row>")[0] + b"</row></sheetData></worksheet>"
                short.writestr(part.filename, xml)
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile):
        return None
    return packed.getvalue()


def _cut(source: Source, rows: int) -> bytes | None:
    if source.is_workbook:
        return _of_workbook(source.data)
    if parquet.recognises(source):
        return parquet.head_of(source, rows)
    if json_records.recognises(source):
        return _of_records(source.data)
    return _of_text(source.data, rows)


def head_of(source: Source, rows: int, encoding: str | None) -> Source | None:
    """Return about the first `rows`, or None if the source is plainly short or cannot be cut."""
    if source.is_workbook and b"xl/worksheets/sheet1.xml" not in source.data:
        # An .xls or .ods cannot be cut, but its later cells need not be turned into text.
        return Source(source.data, encoding, _CELLS_IN_A_ROW * rows)
    head = _cut(source, rows)
    return Source(head, encoding) if head else None
