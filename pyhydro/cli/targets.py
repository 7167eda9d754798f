"""The files that one command writes: checked before its work, and put in place together."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pyhydro.base.file_kinds import REPORT, FileKind
from pyhydro.base.wording import flag
from pyhydro.framework.files import OnDisk
from pyhydro.framework.options.option import Chosen
from pyhydro.report import files

if TYPE_CHECKING:
    from pyhydro.reading.opened import Opened


class OutputOption(NamedTuple):
    """An option that names an output, with its value if it was given."""

    option: str
    path: Path | None
    kind: FileKind


class Targets:
    """All the outputs of a command. Making it refuses any that could harm a file."""

    def __init__(
        self, inputs: Iterable[files.PathLike], report: Path | None = None, *others: OutputOption
    ) -> None:
        self.report = report
        self._inputs = list(inputs)
        self._paths: dict[str, Path] = {}
        for option, path, kind in (*others, OutputOption("report", report, REPORT)):
            if path is not None:
                # That it is an input matters more than its extension, so it is said first.
                files.check_target(path, self._inputs)
                self._paths |= kind.paths(path, flag(option))
        files.check_targets(self._paths, self._inputs)

    def protect(self, inputs: Iterable[files.PathLike]) -> None:
        """Count these files among the inputs, and refuse an output that is one of them."""
        self._inputs += inputs
        files.check_targets(self._paths, self._inputs)

    def write(self, contents: Mapping[Path, str | bytes], sources: Sequence[str] = ()) -> None:
        """Write all the files or none. The `sources` are any further files that were read."""
        files.write_together(contents, [*self._inputs, *sources])


class ProtectedFiles(OnDisk):
    """The files of a command, where one that another names is an input too."""

    def __init__(self, paths: Sequence[Path], chosen: Chosen, targets: Targets) -> None:
        super().__init__(paths, chosen)
        self._targets = targets

    def companion(self, name: str, wanted: str | None) -> "Opened":
        """Return a specification's peak file, unless an output would replace it."""
        file = super().companion(name, wanted)
        self._targets.protect([file.title])
        return file
