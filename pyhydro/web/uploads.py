"""The files that were dropped on the page, in memory and within limits. No path is ever opened."""

import hashlib
import secrets
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from pathlib import PureWindowsPath
from typing import Any, Self, TypeVar

from pyhydro.base.errors import DataError
from pyhydro.base.messages import printable
from pyhydro.base.wording import ambiguous
from pyhydro.framework.files import Files
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.reading.examples import as_example, example_file
from pyhydro.reading.limits import megabytes
from pyhydro.reading.opened import Opened
from pyhydro.records.record import Record
from pyhydro.web import limits

_T = TypeVar("_T")
EXAMPLES = {
    "flatbrook": "Daily flows of Flat Brook",
    "portpirie": "Sea levels at Port Pirie",
    "ocmulgee": "Floods of the Ocmulgee",
    "nile": "The Nile at Aswan",
}
TOO_LARGE = (
    f"the files exceed {megabytes(limits.UPLOAD_BYTES)} for this page; the command line takes more"
)
TOO_MANY = f"the page takes {limits.STATIONS} files at a time"


def _digest(files: dict[str, bytes]) -> str:
    each = sorted(hashlib.sha256(data).digest() for data in files.values())
    return hashlib.sha256(b"".join(each)).hexdigest()[:12]


def are_same_files(key: str, other: str) -> bool:
    """Even if one upload has been forgotten."""
    return key.rpartition(".")[2] == other.rpartition(".")[2]


class Uploads:
    def __init__(self) -> None:
        self._kept: OrderedDict[str, dict[str, bytes]] = OrderedDict()
        self._opened: tuple[Hashable, dict[str, Opened]] = None, {}
        self._results: OrderedDict[Hashable, Any] = OrderedDict()

    def add(self, files: Iterable[tuple[str, bytes]]) -> str:
        """Gives the key to the files."""
        named: dict[str, bytes] = {}
        for name, data in files:
            name = " ".join(printable(PureWindowsPath(name).name).split())[-120:] or "file"
            if name in named:
                raise DataError(f"two files are named {name}; rename one")
            named[name] = data
        if len(named) > limits.STATIONS:
            raise DataError(TOO_MANY)
        key = f"{secrets.token_urlsafe(12)}.{_digest(named)}"
        self._kept[key] = named
        while len(self._kept) > limits.KEPT_UPLOADS or self._size() > limits.KEPT_BYTES:
            self._kept.popitem(last=False)
        return key

    def forget(self, key: str) -> None:
        self._kept.pop(key, None)

    def _size(self) -> int:
        return sum(len(data) for files in self._kept.values() for data in files.values())

    def _files(self, key: str) -> dict[str, bytes]:
        if key in EXAMPLES:
            return {example_file(key).name: example_file(key).read_bytes()}
        if key not in self._kept:
            raise DataError(
                "these files are no longer in memory; add them again, and your choices stay"
            )
        self._kept.move_to_end(key)
        return self._kept[key]

    def opened(self, key: str, encoding: str | None) -> dict[str, Opened]:
        """Only the latest files stay unpacked."""
        files = self._files(key)
        if self._opened[0] != (key, encoding):
            self._opened = (None, {})
            left = limits.UNPACKED_BYTES
            found = {}
            self._results.clear()
            for name, data in files.items():
                found[name] = Opened(data, name, encoding, most=left)
                if (left := left - found[name].size) < 0:
                    raise DataError(
                        f"the files unpack to more than {megabytes(limits.UNPACKED_BYTES)}"
                    )
            self._opened = (key, encoding), found
        return self._opened[1]

    def once(self, key: Hashable, work: Callable[[], _T]) -> _T:
        """Recent work on the files that are open."""
        if key not in self._results:
            self._results[key] = work()
        self._results.move_to_end(key)
        while len(self._results) > limits.KEPT_RESULTS:
            self._results.popitem(last=False)
        found: _T = self._results[key]
        return found


class InMemory(Files):
    """`wanted` is the file that the user chose among several."""

    def __init__(
        self, uploads: Uploads, key: str, wanted: str | None, options: ReadingOptions
    ) -> None:
        self._opened = uploads.opened(key, options.encoding)
        super().__init__(list(self._opened), options)
        self._key = key
        self._wanted = wanted
        self.most_stations = limits.STATIONS
        self.most_sites = limits.SITES

    def open(self, name: str) -> Opened:
        return self._opened[name]

    def chosen(self) -> str:
        name = self._wanted if len(self.names) > 1 else self.names[0]
        if name is None or name not in self._opened:
            raise ambiguous("there are several files", "file", self.names)
        return name

    def path(self, name: str) -> str:
        """As a command run in the files' own folder would give it."""
        if self._key in EXAMPLES:
            return str(example_file(self._key))
        return f"./{name}" if name.startswith("-") else name

    def record(self) -> Record:
        found = super().record()
        return as_example(self._key, found) if self._key in EXAMPLES else found

    def heads(self, every_file: bool) -> Self | None:
        """Return the files, or the chosen one, cut to their first rows; or None if none is long."""
        names = self.names if every_file else [self.chosen()]
        heads = {name: self._opened[name].head(limits.HEAD_ROWS) for name in names}
        if all(head is self._opened[name] for name, head in heads.items()):
            return None
        short = self.with_options()
        short._opened = self._opened | heads
        return short

    def first_lines(self) -> list[str]:
        """Return those of the chosen file. A long workbook is not read whole to show them."""
        try:
            source = self.open(self.chosen()).sole_source()
        except DataError:
            return []
        heads = self.heads(every_file=False) if source and source.is_workbook else None
        return Files.first_lines(heads or self)

    def companion(self, name: str, wanted: str | None) -> Opened:
        others = {other.lower(): file for other, file in self._opened.items() if other != name}
        last_part = PureWindowsPath(wanted or "").name
        if last_part.lower() not in others and len(others) != 1:
            raise DataError(f"add the specification together with its peak file, {last_part:.120}")
        return others.get(last_part.lower()) or next(iter(others.values()))
