"""From a file's bytes to lines of text, or to the cells of a worksheet."""

import codecs
import datetime
import io
import os
import re
import zipfile
from typing import Any

from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import ambiguous
from pyhydro.reading.options import Reading

#: A century of 15-minute data takes about 200 MB in the widest agency format.
LIMIT_BYTES = 1_000_000_000
_TOO_LARGE = f"the file is larger than the limit of {LIMIT_BYTES // 10**6:,} MB"
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def load(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > LIMIT_BYTES:
                raise DataError(_TOO_LARGE)
            data = file.read(LIMIT_BYTES + 1)
    except OSError as error:
        raise DataError(f"cannot read the file: {error.strerror}") from error
    if len(data) > LIMIT_BYTES:
        raise DataError(_TOO_LARGE)
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _encoding(data: bytes) -> str:
    for mark, name in _BOMS:
        if data.startswith(mark):
            return name
    head = data[:2000]
    for name, half in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if half.count(0) > 0.6 * len(half):
            return name
    return "utf-8"


def text_lines(data: bytes, reading: Reading) -> list[str]:
    encoding = reading.encoding or _encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise DataError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        if reading.encoding or encoding != "utf-8":
            raise ambiguous(f"the text is not valid {encoding}", "encoding") from error
        # Digits are the same in every one-byte code page, so only a label can come out wrong.
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
        reading.notes.append("The text is not UTF-8, and was read as Windows-1252.")
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x00\x1a")
    if "\x00" in text or text.startswith("%PDF"):
        raise DataError("the file is neither text nor a workbook; if it is compressed, unpack it")
    if re.match(r"\s*(<(!doctype|html|\?xml)|[{]\s*\"|\[\s*[{])", text[:200], re.IGNORECASE):
        raise DataError("the file is HTML, XML or JSON, not a table; save the data as CSV")
    lines = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if not text.strip():
        raise DataError("the file is empty")
    return lines[:-1] if not lines[-1] else lines


def _cell_text(cell: Any) -> str:
    """A stored number gets an exponent, so that no reader takes its point for a thousands mark."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.17e}"
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return str(cell).strip()


def sheet_rows(data: bytes, reading: Reading) -> list[list[str]]:
    from python_calamine import CalamineError, CalamineWorkbook

    def rows_of(name: str) -> list[list[Any]]:
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        if (last_row + 1) * (last_column + 1) > 5 * 10**7:
            raise DataError(f"the sheet {name!r} is larger than the limit of 50 million cells")
        return sheet.to_python(skip_empty_area=False)

    try:
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if sum(member.file_size for member in archive.infolist()) > LIMIT_BYTES:
                    raise DataError(f"{_TOO_LARGE} once unpacked")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        if reading.sheet is None:
            filled = {name: rows for name in names if (rows := rows_of(name))}
            found = {name: rows for name, rows in filled.items() if _holds_numbers(rows)} or filled
            if len(found) > 1:
                raise ambiguous(f"several sheets may hold the table ({listed(found)})", "sheet")
            if not found:
                raise DataError("the workbook is empty")
            ((name, rows),) = found.items()
        else:
            known = {str(i): n for i, n in enumerate(names, 1)} | {n.lower(): n for n in names}
            if (name := known.get(str(reading.sheet).lower(), "")) == "":
                raise DataError(
                    f"there is no sheet {reading.sheet!r}; the workbook has {listed(names)}"
                )
            rows = rows_of(name)
    except (CalamineError, zipfile.BadZipFile) as error:
        raise DataError(
            f"the file is not a readable workbook ({error}); unpack any archive"
        ) from error
    if len(names) > 1:
        reading.notes.append(f"Read from the sheet {name!r}.")
    return [[_cell_text(cell) for cell in row] for row in rows]


def _holds_numbers(rows: list[list[Any]]) -> bool:
    """Three rows or more, since a sheet of notes may well have a date or a number."""
    numeric = (
        any(isinstance(c, float | int) or (isinstance(c, str) and c[:1].isdigit()) for c in row)
        for row in rows[:2000]
    )
    return sum(numeric) >= 3
