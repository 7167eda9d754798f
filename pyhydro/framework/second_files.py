"""A command's second file, such as its covariates. The flags of reading describe the first."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from pyhydro.base.errors import DataError, unlocated
from pyhydro.framework.files import OnDisk, opened
from pyhydro.framework.options.option import Chosen

if TYPE_CHECKING:
    from pyhydro.reading.opened import Opened
    from pyhydro.reading.options import FileOptions

_T = TypeVar("_T")
#: These say how a file was saved, and so may settle a question about the second one too.
_OF_SAVING = "decimal", "dayfirst", "encoding", "duplicates", "sheet", "zero"


def read_second_file(path: Path, chosen: Chosen, read: Callable[[Opened, FileOptions], _T]) -> _T:
    """Return what `read` makes of the file.

    It gets the marks for a missing value, and any other stated option that an error asks for.
    """
    stated = OnDisk([], chosen).file_options()
    options = replace(stated.for_second_file(), decimal=None)
    while True:
        try:
            return read(opened(path, options.encoding), options)
        except DataError as error:
            name = error.option or ""
            if name not in _OF_SAVING or getattr(options, name) == getattr(stated, name):
                raise
            options = replace(options, **{name: getattr(stated, name)})


def without_advice(error: DataError) -> str:
    """Return an error's cause alone, since the flag that it names is the first file's."""
    return unlocated(error).partition("; settle it")[0]


def clean_file_advice(path: Path, error: DataError) -> str:
    """Return the advice to read the file by itself, with the flag that the error names."""
    flags = str(error).partition("; settle it with ")[2]
    command = " ".join(filter(None, (f"pyhydro read {path}", flags, "--output clean.csv")))
    return f"make a clean file of it, with {command}"
