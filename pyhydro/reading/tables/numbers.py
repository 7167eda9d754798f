"""Numbers as people write them, and the marks that stand for a missing one."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.base.missing import CODES
from pyhydro.base.wording import ambiguous, either
from pyhydro.reading.options import Reading

MISSING = frozenset(
    """na n/a n.a. #n/a #na <na> nan nd n.d. n/d null none nil missing manquant lacune m
    - -- --- – — . .. ? * *** ice eqp ssn dis bkw rat mnt --:--""".split()  # noqa: SIM905
) | {""}
_SPACES = " \u00a0\u202f\u2009'’"
_TIDY = str.maketrans({"−": "-", **dict.fromkeys(_SPACES, " ")})


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    return re.compile(
        rf"[+-]?(?:(?:{whole})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


_FORMS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
_STORED = re.compile(r"-?\d\.\d{17}e[+-]\d+")


def is_number(cell: str) -> bool:
    tidy = cell.translate(_TIDY)
    return any(form.fullmatch(tidy) for form in _FORMS.values())


def _readings(cell: str) -> str:
    """The decimal marks under which a cell is a number."""
    return "".join(mark for mark, form in _FORMS.items() if form.fullmatch(cell))


def decimal_evidence(cells: Sequence[str]) -> str | None:
    """The decimal mark that the cells prove, if any."""
    for cell in cells:
        marks = _readings(cell.translate(_TIDY))
        if len(marks) == 1 and not _STORED.fullmatch(cell):
            return marks
    return None


def _decimal(cells: Sequence[str], reading: Reading, elsewhere: str | None, separator: str) -> str:
    if mark := reading.decimal or decimal_evidence(cells) or elsewhere:
        return mark
    marked = [c for c in cells if ("," in c or "." in c) and len(_readings(c)) == 2]
    commas = [cell for cell in marked if "," in cell]
    # 1.234 is a decimal unless the file hints otherwise: semicolons, or bare hundreds beside it.
    hundreds = separator != "," and any(len(cell) == 3 and cell.isdigit() for cell in cells)
    if commas or (marked and (separator == ";" or hundreds)):
        cause = f"{(commas or marked)[0]!r} may have a decimal mark or a thousands mark"
        raise ambiguous(cause, "decimal", ".,")
    return "."


def parse_numbers(
    cells: Sequence[str],
    lines: Sequence[int],
    reading: Reading,
    elsewhere: str | None = ".",
    separator: str = "",
) -> Array:
    """NaN where missing. `elsewhere` is the decimal mark that the rest of the file shows."""
    counts = Counter(cells)
    marks = MISSING | {mark.lower() for mark in reading.missing}
    absent = {cell for cell in counts if cell.lower() in marks}
    present = [cell for cell in counts if cell not in absent]
    tidy = [
        cell if cell.isascii() and "'" not in cell else cell.translate(_TIDY) for cell in present
    ]
    decimal = _decimal(tidy, reading, elsewhere, separator)
    valid, group = _FORMS[decimal].fullmatch, ",."[decimal == ","]
    values = dict.fromkeys(absent, np.nan)
    for cell, text in zip(present, tidy, strict=True):
        if valid(text):
            values[cell] = float(text.replace(group, "").replace(" ", "").replace(",", "."))
        elif _STORED.fullmatch(text):
            values[cell] = float(text)
        else:
            raise _not_a_number(cell, lines[cells.index(cell)], decimal)
    result = np.fromiter(map(values.__getitem__, cells), float, len(cells))
    if (infinite := np.isinf(result)).any():
        raise _not_a_number("inf", lines[int(np.argmax(infinite))], decimal)
    given = [float(mark) for mark in reading.missing if re.fullmatch(r"-?\d+(\.\d*)?", mark)]
    coded = np.isin(result, [*CODES, *given])
    found = {repr(cell) if cell else "empty": counts[cell] for cell in sorted(absent)}
    found |= Counter(f"{value:g}" for value in result[coded])
    result[coded] = np.nan
    if found:
        marked = listed(f"{mark}: {count:,}" for mark, count in found.items())
        reading.notes.append(f"{counted(sum(found.values()), 'missing value')} ({marked}).")
    _suspect_codes(result[~np.isnan(result)], reading)
    return result


def _not_a_number(cell: str, line: int, decimal: str) -> DataError:
    if re.fullmatch(r"[+-]?inf(inity)?", cell, re.IGNORECASE):
        return DataError(f"line {line}: the value is infinite")
    if is_number(cell):
        return ambiguous(
            f"line {line}: {cell!r} does not have {decimal!r} as its decimal mark", "decimal"
        )
    if cell[0] in "<>":
        return DataError(
            f"line {line}: {cell!r:.40} is a bound, not a number; use pyhydro.Censored"
        )
    return ambiguous(
        f"line {line}: {cell!r:.40} is not a number, nor a known missing mark", "missing"
    )


def _suspect_codes(values: Array, reading: Reading) -> None:
    distinct = np.unique(values)
    if len(distinct) < 5:
        return
    lone_negative = distinct[0] < 0 <= distinct[1] or distinct[0] in (-99, -99.9, -99.99, -9.99)
    nines = distinct[-1] in (999.9, 9999, 9999.9, 99999, 999999) and distinct[-1] > 2 * distinct[-2]
    for suspect, value in ((lone_negative, distinct[0]), (nines, distinct[-1])):
        if suspect:
            reading.warn(
                f"The value {value:g} was kept, but looks like a code for a missing one; if it is, "
                f"say {either(f'missing={value:g}', f'--missing={value:g}')}."
            )
