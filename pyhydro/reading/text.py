"""Bytes as lines of text, which stay in one buffer."""

import codecs
import re
from collections.abc import Iterable, Iterator

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.wording import ambiguous
from pyhydro.reading import limits
from pyhydro.reading.reading import Reading

_BLOCK = 1 << 22
_MARKUP = re.compile(rb'(?i)\s*(<(!doctype|html|\?xml|[\w:]+\s[^>]*xmlns)|[{]\s*"|\[\s*[{[])')
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encoding(data: bytes) -> str:
    for mark, name in _BOMS:
        if data.startswith(mark):
            return name
    head = data[:2000]
    for name, half in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if half.count(0) > 0.6 * len(half):
            return name
    return "utf-8"


def as_utf8(data: bytes, reading: Reading, code_page: int = 1252) -> bytes:
    """Text that is not Unicode is in this code page of Windows, unless the user says."""
    encoding = reading.options.encoding or _encoding(data)
    reading.use("encoding")
    if encoding == "utf-8" and data.isascii():
        return data.rstrip(b"\x00\x1a")
    try:
        text = data.decode(encoding)
    except LookupError:
        raise DataError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        if reading.options.encoding or encoding != "utf-8":
            raise ambiguous(f"the text is not valid {encoding}", "encoding") from error
        # Digits are the same in every one-byte code page, so only a label can come out wrong.
        text = data.removeprefix(codecs.BOM_UTF8).decode(f"cp{code_page}", errors="replace")
        reading.note(f"The text is not UTF-8, and was read as Windows-{code_page}.")
    data = text.encode("utf-8", "replace")
    del text
    return data.replace(codecs.BOM_UTF8, b"").replace("\u200b".encode(), b"").rstrip(b"\x00\x1a")


def _line_starts(data: bytes) -> np.ndarray:
    codes = np.frombuffer(data, np.uint8)
    starts = [np.zeros(1, np.int32)]
    count = 0
    for at in range(0, len(data), _BLOCK):
        ends = np.flatnonzero(codes[at : at + _BLOCK] == 10)
        if (count := count + len(ends)) > limits.LINES:
            raise DataError(f"the file has more than the limit of {limits.LINES:,} lines")
        starts.append((ends + (at + 1)).astype(np.int32))
    if data[-1] != ord("\n"):
        starts.append(np.array([len(data)], np.int32))
    return np.concatenate(starts)


class Text:
    """UTF-8 text. Lines are numbered from 1, as people count them."""

    def __init__(self, data: bytes) -> None:
        if b"\x00" in data or data.startswith(b"%PDF"):
            raise DataError("the file is neither text, a workbook nor an archive that can be read")
        if _MARKUP.match(data[:400]):
            raise DataError(
                "the file is HTML, XML or JSON, but neither WaterML, a service's JSON that is "
                "known, nor a list of records; save the data as CSV"
            )
        if not re.search(rb"\S", data):
            raise DataError("the file is empty")
        if b"\r" in data and re.search(rb"\r[^\r\n]", data):
            data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        self.data = data
        self.starts = _line_starts(data)
        if (lengths := np.diff(self.starts)).max() > limits.LINE_BYTES:
            raise DataError(
                f"line {lengths.argmax() + 1} is longer than {limits.megabytes(limits.LINE_BYTES)}"
            )

    def __len__(self) -> int:
        return len(self.starts) - 1

    def line(self, number: int) -> str:
        raw = self.data[self.starts[number - 1] : self.starts[number]]
        return raw.decode("utf-8", "replace").rstrip("\r\n")

    def lines(self, numbers: Iterable[int]) -> list[str]:
        return [self.line(number) for number in numbers]

    def __iter__(self) -> Iterator[str]:
        """Every line, for a reader that goes one by one."""
        if len(self.data) > limits.IRREGULAR_BYTES or len(self) > limits.IRREGULAR_CELLS:
            raise DataError(
                "the layout is too irregular for a file past "
                f"{limits.megabytes(limits.IRREGULAR_BYTES)} "
                f"or {limits.IRREGULAR_CELLS:,} lines; save the table alone as CSV"
            )
        lines = self.data.decode("utf-8", "replace").split("\n")[: len(self)]
        return (line.rstrip("\r") for line in lines)

    def starting(self, pattern: str) -> list[int]:
        """The numbers of the lines that start with a match."""
        found = re.finditer(rb"\n(?=" + pattern.encode() + rb")", b"\n" + self.data)
        return list(np.searchsorted(self.starts, [match.start() for match in found], "right"))
