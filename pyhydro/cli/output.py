"""Results go to standard output; notes, warnings and progress go to standard error."""

import json
import sys
from collections.abc import Iterable
from enum import StrEnum
from typing import Any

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


def formatted(form: Format, text: str, data: Any, rows: list[dict[str, Any]]) -> str:
    if form is Format.JSON:
        return json.dumps(jsonable(data), indent=2, allow_nan=False)
    if form is Format.CSV:
        return csv_text([list(rows[0]) if rows else [], *(row.values() for row in rows)])
    return printable(text)
