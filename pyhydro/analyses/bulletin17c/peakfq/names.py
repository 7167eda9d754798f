"""The two files of a written study: their names, and which old ones they may replace."""

import os
import re
from pathlib import Path

from pyhydro.base.errors import DataError
from pyhydro.base.file_kinds import FileKind

#: The start of a specification that pyhydro wrote.
SIGNATURE = "'Written by pyhydro"
#: A peak file as pyhydro writes it. Unlike the agency's, its cards have no month or day.
_WRITTEN_CARDS = re.compile(r"Z.*\nH.*\nN.*\n(?:3.{15}\d{4} {4}.*\n)*")
_MOST_CHARACTERS = 10_000_000


def peak_file_name(specification: str) -> str:
    """Return the name of the peak file that goes with a specification of this name."""
    return f"{Path(specification).stem}-peaks.txt"


def _text_of(path: Path) -> str:
    """Return the start of a file's text, or nothing if it is no readable file."""
    if not os.path.isfile(path):
        return ""
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read(_MOST_CHARACTERS)
    except OSError:
        return ""


def _is_of_earlier_study(peak_file: Path, specification: Path) -> bool:
    """Return whether pyhydro wrote the peak file, together with this specification."""
    text = _text_of(specification)
    names_it = text.startswith(SIGNATURE) and f"\nI ASCI {peak_file.name}\n" in text
    return names_it and _WRITTEN_CARDS.fullmatch(_text_of(peak_file)) is not None


def _peak_file_beside(specification: Path) -> Path:
    """Return the path of the peak file. The user never named it, so another's file is refused."""
    peak_file = specification.with_name(peak_file_name(specification.name))
    if os.path.lexists(peak_file) and not _is_of_earlier_study(peak_file, specification):
        raise DataError(
            f"the peaks of {specification} would replace {peak_file}, which pyhydro did not write "
            "with it; give the specification another name, or move that file"
        )
    return peak_file


SPECIFICATION = FileKind("a PeakFQ specification", (".psf", ".txt"), second_file=_peak_file_beside)
