"""Writes an output file whole or not at all, and never over an input."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from pyhydro.base.errors import DataError

PathLike = str | os.PathLike[str]


def check_target(path: PathLike, inputs: Iterable[PathLike | None]) -> Path:
    target = Path(os.path.realpath(path))
    if target.exists():
        if not target.is_file():
            raise DataError(f"cannot write {path}: it is not an ordinary file")
        if any(source and os.path.exists(source) and target.samefile(source) for source in inputs):
            raise DataError(f"{path} is the input file, and will not be overwritten")
    if not target.parent.is_dir():
        raise DataError(f"cannot write {path}: its folder does not exist")
    return target


def write_text(path: PathLike, text: str, inputs: Iterable[PathLike | None]) -> None:
    write_bytes(path, text.encode("utf-8", "replace"), inputs)


def write_bytes(path: PathLike, data: bytes, inputs: Iterable[PathLike | None]) -> None:
    target = check_target(path, inputs)
    draft = target.with_name(f".pyhydro-{secrets.token_hex(6)}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        # Windows will not replace a file that a spreadsheet has open.
        held = isinstance(error, PermissionError) and target.exists()
        advice = "; if another program has it open, close it there" if held else ""
        raise DataError(f"cannot write {path}: {error.strerror}{advice}") from error
    finally:
        with contextlib.suppress(OSError):
            # Nor will it remove one that is read-only.
            draft.chmod(0o600)
            draft.unlink()
