"""Results go to standard output; notes, warnings and progress go to standard error."""

import json
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import Any

from pyhydro._errors import FitWarning
from pyhydro.report.formatting import csv_text, jsonable, printable


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr)


def remark(notes: Iterable[str], doubts: Iterable[str]) -> None:
    doubts = list(doubts)
    for note in notes:
        if note not in doubts:
            tell(f"Note: {note}")
    for doubt in doubts:
        tell(f"Warning: {doubt}")


@contextmanager
def collected() -> Iterator[list[str]]:
    """The FitWarnings raised inside, once the block has ended."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True, action="always", category=FitWarning) as caught:
        yield messages
    messages += dict.fromkeys(str(w.message) for w in caught or () if w.category is FitWarning)


def formatted(form: Format, text: str, data: Any, rows: list[dict[str, Any]]) -> str:
    if form is Format.JSON:
        return json.dumps(jsonable(data), indent=2, allow_nan=False)
    if form is Format.CSV:
        return csv_text([list(rows[0]) if rows else [], *(row.values() for row in rows)])
    return printable(text)
