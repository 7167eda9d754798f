"""From a path or an open file to bytes, and from an archive to its members, all in memory."""

import bz2
import io
import lzma
import os
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

from pyhydro.base.errors import DataError
from pyhydro.reading import limits

#: A path, "-" for standard input, or an open file.
FileLike = str | os.PathLike[str] | IO[bytes] | IO[str]
_CHUNK = 1 << 22
_STREAMS: dict[bytes, Callable[[], Any]] = {
    rb"\x1f\x8b": lambda: zlib.decompressobj(31),
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.BZ2Decompressor,
    rb"\xfd7zXZ\x00": lambda: lzma.LZMADecompressor(memlimit=1 << 28),
}
_BROKEN = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)


class Member(NamedTuple):
    #: Empty for a file that was not in an archive.
    name: str
    data: bytes

    @property
    def size(self) -> int:
        """Its bytes once it is unpacked, which for a workbook are those of all its parts."""
        return unpacked_size(self.data)


def name_of(file: Any) -> str:
    if isinstance(file, str | os.PathLike):
        return "standard input" if os.fspath(file) == "-" else os.fsdecode(file)
    if not hasattr(file, "read"):
        raise DataError(
            f"read takes the path of a file, or an open file, not a {type(file).__name__}"
        )
    return name if isinstance(name := getattr(file, "name", None), str) else "the file"


def _all_of(file: Any) -> bytes:
    parts = []
    size = 0
    while part := file.read(_CHUNK):
        parts.append(part.encode("utf-8", "replace") if isinstance(part, str) else part)
        if (size := size + len(parts[-1])) > limits.BYTES:
            raise DataError(f"the file is larger than {limits.megabytes(limits.BYTES)}")
    return b"".join(parts)


def load(file: FileLike) -> bytes:
    try:
        if not isinstance(file, str | os.PathLike):
            return _all_of(file)
        if os.fspath(file) == "-":
            return _all_of(getattr(sys.stdin, "buffer", sys.stdin))
        with open(file, "rb") as opened:
            if (size := os.fstat(opened.fileno()).st_size) > limits.BYTES:
                raise DataError(f"the file is larger than {limits.megabytes(limits.BYTES)}")
            return opened.read(size) if size else _all_of(opened)
    except DataError:
        raise
    except (OSError, ValueError) as error:
        raise DataError(
            f"cannot read the file: {getattr(error, 'strerror', None) or error}"
        ) from error


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK\x03\x04"):
        return data.startswith(b"\xd0\xcf\x11\xe0")
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except _BROKEN:
        return True
    return "content.xml" in names or any(name.startswith("xl/workbook.") for name in names)


def unpacked_size(data: bytes) -> int:
    """Return the size of all the parts of a zipped workbook, or that of any other file."""
    if not data.startswith(b"PK\x03\x04"):
        return len(data)
    try:
        return sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except _BROKEN:
        return len(data)


def _refuse_many_lines(members: list[Member]) -> None:
    """Refuse more lines than a face allows, where it has lowered that limit."""
    allowed = limits.allowance()
    if allowed.rows == limits.LINES:
        return
    lines = sum(max(data.count(b"\n"), data.count(b"\r")) for _, data in members)
    if lines > allowed.rows:
        raise DataError(
            f"the file has more than the limit of {allowed.rows:,} lines; {allowed.advice}"
        )


class _Unpacker:
    """One allowance of bytes and members serves every level of an archive."""

    def __init__(self, size: int, most: int) -> None:
        self.most = most
        self.count = 0
        self.left = self.allowed = min(most, max(limits.PACKED_FREELY, limits.PACKING * size))

    def spend(self, size: int) -> None:
        self.left -= size
        if self.left < 0 and self.allowed == self.most:
            raise DataError(f"the file is larger than {limits.megabytes(self.most)} once unpacked")
        if self.left < 0:
            raise DataError(
                f"the file unpacks to more than the limit of {limits.PACKING} times its size; if "
                "it is sound, unpack it first"
            )

    def stream(self, data: bytes, start: Callable[[], Any]) -> bytes:
        parts = []
        state = start()
        at = 0
        pending = b""
        while at < len(data) or pending or not state.eof:
            if state.eof:
                state = start()
            if not pending and getattr(state, "needs_input", True):
                pending = data[at : at + (1 << 16)]
                at = at + (1 << 16)
            parts.append(state.decompress(pending, _CHUNK))
            self.spend(len(parts[-1]))
            if not (pending or parts[-1] or state.eof) and at >= len(data):
                raise EOFError("it is cut short")
            pending = (
                state.unused_data.lstrip(b"\0")
                if state.eof
                else getattr(state, "unconsumed_tail", b"")
            )
        return b"".join(parts)

    def listed(self, size: int) -> None:
        self.count += 1
        if self.count > limits.MEMBERS:
            raise DataError(f"the archive has more than the limit of {limits.MEMBERS:,} members")
        self.spend(size)

    def zipped(self, data: bytes) -> Iterator[Member]:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for entry in archive.infolist():
                self.listed(entry.file_size)
            for entry in archive.infolist():
                # Only these two methods can be stopped at the size that a member declares.
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise DataError(
                        "the zip uses an unusual method of compression; unpack it first"
                    )
                if not entry.is_dir():
                    with archive.open(entry) as member:
                        yield Member(entry.filename, member.read(entry.file_size))

    def tarred(self, data: bytes) -> Iterator[Member]:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            for entry in archive:
                self.listed(entry.size if entry.issparse() else 0)
                if entry.isfile() and (member := archive.extractfile(entry)):
                    yield Member(entry.name, member.read())

    def members(self, name: str, data: bytes, depth: int) -> Iterator[Member]:
        start = next((s for mark, s in _STREAMS.items() if re.match(mark, data[:10])), None)
        if start:
            inside = iter([Member(name, self.stream(data, start))])
        elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not is_workbook(data):
            inside = self.zipped(data)
        elif data[257:262] == b"ustar":
            inside = self.tarred(data)
        else:
            yield Member(name, data)
            return
        if depth == limits.DEPTH:
            raise DataError(f"archives are nested deeper than the limit of {limits.DEPTH}")
        for member in inside:
            if not re.search(r"(^|/)(__MACOSX/|\._|\.DS_Store)", member.name):
                yield from self.members(*member, depth + 1)


def unpack(data: bytes, most: int = limits.BYTES) -> list[Member]:
    """Return the files that the data hold, which may take `most` bytes in all."""
    try:
        members = list(_Unpacker(len(data), most).members("", data, 0))
    except DataError:
        raise
    except _BROKEN as error:
        raise DataError(f"the archive cannot be unpacked: {error}") from error
    if sum(member.size for member in members) > most:
        raise DataError(f"the file is larger than {limits.megabytes(most)} once unpacked")
    _refuse_many_lines(members)
    return members
