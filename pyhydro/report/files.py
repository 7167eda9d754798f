"""Writes output files: all of them or none, and never over an input or over each other."""

import contextlib
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from pyhydro.base.errors import DataError
from pyhydro.base.file_kinds import names_a_folder

PathLike = str | os.PathLike[str]
#: The files that were read. "-" is standard input, and None stands for data that had no file.
Inputs = Iterable[PathLike | None]
_IGNORES_CASE = ("win32", "darwin")


@contextlib.contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    """Turn the system's refusal to write a file into an error that names it."""
    try:
        yield
    except OSError as error:
        # Windows will not replace a file that a spreadsheet has open.
        is_held = isinstance(error, PermissionError) and os.path.exists(path)
        advice = "; if another program has it open, close it there" if is_held else ""
        raise DataError(f"cannot write {path}: {error.strerror}{advice}") from error


def _is_input(status: os.stat_result, inputs: Inputs) -> bool:
    """Return whether the file of this status is one of the inputs, under any name."""
    for source in filter(None, inputs):
        with contextlib.suppress(OSError, ValueError):
            read = os.fstat(0) if os.fspath(source) == "-" else os.stat(source)
            if os.path.samestat(status, read):
                return True
    return False


def check_target(path: PathLike, inputs: Inputs) -> Path:
    """Return the real path of an output, and refuse one that is an input or cannot be written."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise DataError(f"an output needs the path of a file, not {path!r:.60}")
    if names_a_folder(path):
        raise DataError(f"cannot write {path}: it is a folder; give the name of a file")
    target = Path(os.path.realpath(os.fsdecode(path)))
    if not os.path.isdir(target.parent):
        raise DataError(f"cannot write {path}: its folder does not exist")
    with _writing(path), contextlib.suppress(FileNotFoundError):
        status = target.stat()
        if stat.S_ISDIR(status.st_mode):
            raise DataError(f"cannot write {path}: it is a folder; give the name of a file")
        if not stat.S_ISREG(status.st_mode):
            raise DataError(f"cannot write {path}: it is not an ordinary file")
        if _is_input(status, inputs):
            raise DataError(f"{path} is the input file, and will not be overwritten")
        if not os.access(target, os.W_OK):
            raise DataError(f"cannot write {path}: it is read-only")
    if not os.access(target.parent, os.W_OK):
        raise DataError(f"cannot write {path}: its folder is read-only")
    return target


def check_targets(paths: Mapping[str, PathLike], inputs: Inputs) -> None:
    """Refuse outputs of which two are one file, or any is an input or cannot be written.

    The keys of `paths` are what a message calls them, such as their flags.
    """
    inputs = list(inputs)
    labels: dict[str, str] = {}
    for label, path in paths.items():
        name = str(check_target(path, inputs))
        key = name.casefold() if sys.platform in _IGNORES_CASE else name
        if key in labels:
            raise DataError(
                f"{labels[key]} and {label} name the same file, {path}; give each its own"
            )
        labels[key] = label


class _Replacement:
    """One output on its way into place, with a draft and a backup beside it."""

    def __init__(self, path: PathLike) -> None:
        self._path = path
        self._target = Path(os.path.realpath(path))
        stem = f".pyhydro-{secrets.token_hex(6)}"
        self._draft = self._target.with_name(f"{stem}.tmp")
        self._backup = self._target.with_name(f"{stem}.old")

    def write_draft(self, contents: str | bytes) -> None:
        """Write the whole of the new file, under another name."""
        data = contents.encode("utf-8", "replace") if isinstance(contents, str) else contents
        with _writing(self._path):
            with open(self._draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if self._target.exists():
                shutil.copymode(self._target, self._draft)

    def back_up(self) -> None:
        """Keep the old file, if there is one, so that `undo` can bring it back."""
        if not self._target.exists():
            return
        with _writing(self._path):
            try:
                os.link(self._target, self._backup)
            except OSError:
                shutil.copy2(self._target, self._backup)

    def put_in_place(self) -> None:
        """Give the draft the output's name."""
        with _writing(self._path):
            self._draft.replace(self._target)

    def undo(self) -> None:
        """Leave the output as it was, if its draft has been put in place."""
        if self._draft.exists():
            return
        with _writing(self._path):
            if self._backup.exists():
                self._backup.replace(self._target)
            else:
                self._target.unlink()

    def clean_up(self) -> None:
        """Remove any draft or backup that remains."""
        for spare in (self._draft, self._backup):
            with contextlib.suppress(OSError):
                spare.unlink()


def _put_in_place(replacements: list[_Replacement]) -> None:
    """Put every draft in place, or after a failure or an interruption leave none there."""
    if len(replacements) == 1:
        replacements[0].put_in_place()
        return
    for replacement in replacements:
        replacement.back_up()
    try:
        for replacement in replacements:
            replacement.put_in_place()
    except BaseException:
        for replacement in replacements:
            replacement.undo()
        raise


def write_together(contents: Mapping[Path, str | bytes], inputs: Inputs) -> None:
    """Write every file, or leave them all as they were. Text is written in UTF-8."""
    check_targets({str(path): path for path in contents}, inputs)
    replacements = [_Replacement(path) for path in contents]
    try:
        for replacement, data in zip(replacements, contents.values(), strict=True):
            replacement.write_draft(data)
        _put_in_place(replacements)
    finally:
        for replacement in replacements:
            replacement.clean_up()


def write_text(path: PathLike, text: str, inputs: Inputs) -> None:
    """Write one file of text, whole or not at all."""
    write_together({Path(path): text}, inputs)
