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


def number(value: float, spread: float | None = None) -> str:
    """Return four significant digits; or, given the sample's spread, down to a hundredth of it."""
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


def in_form(form: str) -> Show:
    """Return a function that shows a number in a format of Python's, such as ".2f"."""
    return lambda value: "-" if math.isnan(value) else format(value, form)


def whole_number(value: float) -> str:
    """Return a count or a year, without decimals."""
    return f"{value:.0f}" if math.isfinite(value) else number(value)


def significant(value: float, digits: int) -> str:
    """Return so many significant digits, without the zeros that `number` keeps after the point."""
    return "-" if math.isnan(value) else figure(value, digits)


def to_digits(digits: int) -> Show:
    """Return a function that shows a number to so many significant digits."""
    return lambda value: significant(value, digits)


def probability(p: float, n_sim: float | None = None) -> str:
    """Return a p-value to three decimals; as a limit, if `n_sim` simulations can give no less."""
    if n_sim and p >= 0.001 and math.isclose(p, 1 / (1 + n_sim)):
        return f"≤ {math.ceil(round(1000 * p, 6)) / 1000:.3f}"
    return "< 0.001" if p < 0.001 else in_form(".3f")(p)


def percent(share: float) -> str:
    """Return a share as a percentage, to three significant digits."""
    return f"{100 * share:.3g}%"


def limits(lower: float, upper: float, show: Show = number) -> str:
    """Return a range, as in "10 to 20"."""
    return f"{show(lower)} to {show(upper)}"


def with_limits(estimate: float, lower: float, upper: float, *, show: Show = number) -> str:
    """Return an estimate with any limits that it has, as in "15 (10 to 20)"."""
    if math.isnan(lower) and math.isnan(upper):
        return show(estimate)
    return f"{show(estimate)} ({limits(lower, upper, show)})"


def with_unit(label: str, unit: str | None) -> str:
    """Return a label with its unit in brackets, if it has one."""
    return f"{label} ({unit})" if unit else label


def aligned(rows: Sequence[Sequence[str]], is_text: Sequence[bool] = (True, True)) -> str:
    """Return rows in aligned columns, with text to the left and numbers to the right."""
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(
            cell.ljust(width) if to_the_left else cell.rjust(width)
            for cell, width, to_the_left in zip(row, widths, is_text, strict=True)
        )
        for row in rows
    )
    return "\n".join(f"  {line}".rstrip() for line in lines)


def jsonable(value: Any) -> Any:
    """Return plain containers and numbers. JSON has no NaN or infinity, so those become null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_of(data: Any) -> str:
    """Return the data as JSON."""
    return json.dumps(jsonable(data), indent=2, allow_nan=False)


def csv_of(rows: Sequence[dict[str, Any]]) -> str:
    """Return the rows as CSV, under the keys of the first."""
    keys = list(rows[0]) if rows else []
    return csv_text([keys, *([row[key] for key in keys] for row in rows)])


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """Return the rows as CSV.

    A spreadsheet runs text that starts like a formula, so an apostrophe goes before it.
    """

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
