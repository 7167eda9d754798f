"""Results go to standard output; notes, warnings and progress go to standard error."""

import os
import sys
from collections.abc import Iterable
from enum import StrEnum

from pyhydro.base.doubt import CAVEAT, code_of
from pyhydro.base.messages import printable


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr)


def one_stream() -> bool:
    """Whether results and messages reach the same reader, who should see each message once."""
    try:
        # Windows numbers no pipe, so that any two look the same.
        same = os.fstat(1).st_ino != 0 and os.path.sameopenfile(1, 2)
        return same or (sys.stdout.isatty() and sys.stderr.isatty())
    except (OSError, ValueError):
        return False


def remark(notes: Iterable[str], doubts: Iterable[str], quiet: bool = False) -> None:
    """Tell the notes and the warnings. If `quiet`, leave out those that a summary's text has.

    A note that is also a warning is shown as the warning.
    """
    doubts = list(doubts)
    for note in notes:
        if note not in doubts and not (quiet and code_of(note) == CAVEAT):
            tell(f"Note: {note}")
    for doubt in () if quiet else doubts:
        tell(f"Warning: {doubt}")
