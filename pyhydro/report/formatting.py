"""Numbers with sensible digits, aligned tables, and text made safe for where it is going."""

import csv
import io
import json
import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from pyhydro.base.messages import figure, printable

Rows = list[list[str]]
Show = Callable[[float], str]


class Figures(str):
    """A cell's text with the numbers that it shows, in full, for a workbook.

    Two numbers are confidence limits, and three are an estimate and its limits.
    """

    values: tuple[float, ...]

    def __new__(cls, text: str, *values: float) -> "Figures":
        cell = super().__new__(cls, text)
        cell.values = tuple(map(float, values))
        return cell


def _rounded(value: float, spread: float | None) -> str:
    if not math.isfinite(value):
        return "-" if math.isnan(value) else "unbounded"
    if value == 0:
        return "0"
    size = math.floor(math.log10(abs(value)))
    last = size - 3
    if spread is not None and 0 < spread < math.inf:
        last = min(math.floor(math.log10(spread)) - 2, size - 1)
    if size >= 12 or size < -5:
        return f"{value:.3e}"
    return f"{round(value, -last):.{max(-last, 0)}f}"


def number(value: float, spread: float | None = None) -> Figures:
    """Four significant digits; or, given the sample's spread, down to a hundredth of that."""
    return Figures(_rounded(value, spread), value)


def in_form(value: float, form: str) -> Figures:
    """In a format of Python's, such as ".2f"."""
    return Figures("-" if math.isnan(value) else format(value, form), value)


def significant(value: float, digits: int) -> Figures:
    """Without the zeros that `number` keeps after the point."""
    return Figures("-" if math.isnan(value) else figure(value, digits), value)


def probability(p: float) -> Figures:
    return Figures("< 0.001", p) if p < 0.001 else in_form(p, ".3f")


def percent(share: float) -> Figures:
    return Figures(f"{100 * share:.3g}%", share)


def limits(lower: float, upper: float, show: Show = number) -> Figures:
    return Figures(f"{show(lower)} to {show(upper)}", lower, upper)


def with_limits(estimate: float, lower: float, upper: float, *, show: Show = number) -> Figures:
    if math.isnan(lower) and math.isnan(upper):
        return Figures(show(estimate), estimate)
    return Figures(f"{show(estimate)} ({limits(lower, upper, show)})", estimate, lower, upper)


def with_unit(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label


def aligned(rows: Sequence[Sequence[str]], left: int = 1) -> str:
    """The first `left` columns are text, and the others numbers."""
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(
            cell.ljust(width) if j < left else cell.rjust(width)
            for j, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
    return "\n".join(f"  {line}".rstrip() for line in lines)


def jsonable(value: Any) -> Any:
    """Plain containers and numbers. JSON has no NaN or infinity, so those become null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_of(data: Any) -> str:
    return json.dumps(jsonable(data), indent=2, allow_nan=False)


def csv_of(rows: Sequence[dict[str, Any]]) -> str:
    keys = list(rows[0]) if rows else []
    return csv_text([keys, *([row[key] for key in keys] for row in rows)])


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            text = " ".join(printable(value).split())
            return re.sub(r"(^|;\s*)(?=[=+\-@])", r"\1'", text)
        return "" if isinstance(value, float) and math.isnan(value) else value

    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        [cell(value) for value in row] for row in rows
    )
    return buffer.getvalue().rstrip("\n")
