"""The files that a face was given, and their records. A record's doubts travel with it.

The readers are imported late, here and in the other steps, so that the help need not wait for them.
"""

from __future__ import annotations

import copy
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any, Self

from pyhydro.base.errors import DataError
from pyhydro.framework.calls import written
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.framework.options.sampling import AnnualOptions

if TYPE_CHECKING:
    from pyhydro.reading.limits import Tally
    from pyhydro.reading.opened import Entry, Opened
    from pyhydro.reading.options import FileOptions
    from pyhydro.reading.source import Source
    from pyhydro.records.record import Record


def opened(path: Path, encoding: str | None = None) -> Opened:
    from pyhydro.reading.opened import Opened

    return Opened.of(path, encoding)


class Files(ABC):
    """They are known by name. The command line has them on disk, and the page in memory."""

    #: The most stations that the face takes, if it has a limit.
    most_stations: int | None = None
    #: The most sites, gauged or not, that it takes in a network.
    most_sites: int | None = None
    #: That of the sample, where the face lets it stand for the table's.
    _year_start: int | None = None

    def __init__(self, names: Sequence[str], options: ReadingOptions) -> None:
        self.names = list(names)
        self.options = options

    @abstractmethod
    def open(self, name: str) -> Opened: ...

    @abstractmethod
    def companion(self, name: str, wanted: str | None) -> Opened:
        """The peak file that the specification of this name asks for."""

    def path(self, name: str) -> str:
        """As a command or a script would give it."""
        return name

    def chosen(self) -> str:
        """The file of an analysis that takes only one."""
        return self.names[0]

    def with_options(self, **changes: Any) -> Self:
        """Return the same files, to be read with some options changed."""
        other = copy.copy(self)
        other.options = replace(self.options, **changes)
        return other

    def file_options(self) -> FileOptions:
        from pyhydro.reading.options import FileOptions

        return FileOptions.of(**self.options.arguments(), likely_year_start=self._year_start)

    def record(self) -> Record:
        return self.open(self.chosen()).one(self.file_options())

    def first_lines(self) -> list[str]:
        """Of the chosen file, if there is one and it has any."""
        from pyhydro.reading.options import FileOptions

        try:
            return self.open(self.chosen()).first_lines(FileOptions.of(sheet=self.options.sheet))
        except DataError:
            return []

    def entries(self, name: str, tally: Tally | None = None) -> list[Entry]:
        """Return the series of a file. No fault is raised, so that a run over many goes on.

        Only a face with a limit on the `tally` of all its series ends the run, once past a limit.
        """
        from pyhydro.reading.limits import PastLimit
        from pyhydro.reading.opened import Entry

        options = self.file_options()
        try:
            return self.open(name).each(options, tally=tally)
        except DataError as error:
            if isinstance(error, PastLimit) and self.most_stations:
                raise
            return [Entry("", error, {})]
        except MemoryError:
            return [Entry("", DataError("there is not enough memory to read the file"), {})]

    def first_that(self, test: Callable[[Source], bool]) -> str | None:
        sources = ((name, self.open(name).sole_source()) for name in self.names)
        return next((name for name, source in sources if source and test(source)), None)

    def call_to_read(self, name: str, function: str = "read") -> str:
        from pyhydro.reading import reader

        given = self.options.arguments()
        return f"ph.{function}({written(reader.read, given, repr(self.path(name)))})"


class OnDisk(Files):
    def __init__(self, paths: Sequence[Path], chosen: Chosen) -> None:
        super().__init__([str(path) for path in paths], chosen.of(ReadingOptions))
        self._year_start = chosen.of(AnnualOptions).year_start
        self._latest: dict[str, Opened] = {}

    def open(self, name: str) -> Opened:
        """Standard input can be read only once, so it is kept, as the latest files are."""
        if name not in self._latest:
            for earlier in [other for other in self._latest if other != "-"][:-1]:
                del self._latest[earlier]
            self._latest[name] = opened(Path(name), self.options.encoding)
        return self._latest[name]

    def companion(self, name: str, wanted: str | None) -> Opened:
        """A study that has moved still names its peak file as it stood on its first machine."""
        if wanted is None:
            raise DataError(f"{name} has no I line for its peak file; give --peaks")
        folder = Path(name).absolute().parent
        last_part = PureWindowsPath(wanted).name.lower()
        near = sorted(path for path in folder.iterdir() if path.name.lower() == last_part)
        for path in (folder / wanted.replace("\\", "/"), *near):
            if os.path.isfile(path):
                return opened(path)
        raise DataError(f"the peak file {wanted!r:.200} is not beside {name}; give --peaks")
