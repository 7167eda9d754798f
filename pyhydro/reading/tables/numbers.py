"""Numbers as people write them, and the marks that stand for a missing one."""

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.base.missing import CODES
from pyhydro.base.native import CELL
from pyhydro.base.native import text as kernels
from pyhydro.base.wording import ambiguous, named, option
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.column import Column
from pyhydro.records.units import spell_unit

if TYPE_CHECKING:
    import pandas as pd

_Values = TypeVar("_Values", Array, "pd.Series")
MISSING = frozenset(
    """na n/a n.a. #n/a #na <na> nan nd n.d. n/d null none nil missing manquant lacune m
    - -- --- – — . .. ? * *** ice eqp ssn dis bkw rat mnt --:--""".split()  # noqa: SIM905
) | {""}
#: Large numbers that some archives write for a value that was not measured.
LARGE_CODES = frozenset({888.8, 8888, 8888.8, 88888, 999.9, 999.99, 9999, 9999.9, 99999, 999999})
_SHORT = 1000
#: A longer word with a capital may be a name.
_LONGEST_FLAG = 3
_TRACES = ("t", "tr", "tr.", "trace", "traces", "traza", "ip", "ttu", "spur")
_SPACES = " \u00a0\u202f\u2009'’"
_TIDY = str.maketrans({"−": "-", **dict.fromkeys(_SPACES, " ")})


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    return re.compile(
        rf"[+-]?(?:(?:{whole})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


_FORMS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
#: As a workbook's numbers are written for us.
STORED = re.compile(r"-?\d\.\d{17}e[+-]\d+")
# R writes a quantity with its unit: 500 [mm].
_WITH_UNIT = re.compile(r"(.*\S) ?\[([^][]+)\]")
_BEFORE_UNIT = re.compile(r"(-?[\d.,]*\d)\s(\S{1,6})")


def as_shown(text: str) -> str:
    """Return a text with each of a workbook's stored numbers as a spreadsheet would show it."""
    return STORED.sub(lambda number: f"{float(number[0]):.10g}", text)


def unit_in(cell: str) -> tuple[str, str | None]:
    if cell.endswith("]") and (match := _WITH_UNIT.fullmatch(cell)):
        return match[1], match[2]
    if (
        cell.endswith(("m", "s", "ft"))
        and (match := _BEFORE_UNIT.fullmatch(cell))
        and spell_unit(match[2])
    ):
        return match[1], match[2]
    return cell, None


def is_number(cell: str) -> bool:
    if cell.isascii() and cell.replace(".", "", 1).isdecimal():
        return True
    tidy = unit_in(cell)[0].translate(_TIDY)
    return any(form.fullmatch(tidy) for form in _FORMS.values())


def _readings(cell: str) -> str:
    """The decimal marks under which a cell is a number."""
    return "".join(mark for mark, form in _FORMS.items() if form.fullmatch(cell))


def readings_of(cell: str) -> dict[str, str]:
    """By each decimal mark under which a cell is a number, its digits as Python writes them."""
    tidy = cell.translate(_TIDY)
    grouping = {".": ",", ",": "."}
    return {
        mark: tidy.replace(grouping[mark], "").replace(" ", "").replace(",", ".")
        for mark in _readings(tidy)
    }


def decimal_evidence(cells: Iterable[str]) -> str | None:
    """The decimal mark that the cells prove, if any."""
    for cell in cells:
        marks = _readings(cell.translate(_TIDY))
        if len(marks) == 1 and not STORED.fullmatch(cell):
            return marks
    return None


def _decimal(cells: Sequence[str], reading: Reading, elsewhere: str | None, separator: str) -> str:
    if mark := reading.options.decimal or decimal_evidence(cells) or elsewhere:
        return mark
    marked = [c for c in cells if ("," in c or "." in c) and len(_readings(c)) == 2]
    commas = [cell for cell in marked if "," in cell]
    # 1.234 is a decimal unless the file hints otherwise: semicolons, or bare hundreds beside it.
    hundreds = separator != "," and any(len(cell) == 3 and cell.isdigit() for cell in cells)
    if commas or (marked and (separator == ";" or hundreds)):
        cause = f"{(commas or marked)[0]!r} may have a decimal mark or a thousands mark"
        raise ambiguous(cause, "decimal", ".,")
    return "."


def _by_hand(cell: str, decimal: str) -> float | None:
    text = unit_in(cell)[0].translate(_TIDY)
    if digits := readings_of(text).get(decimal):
        return float(digits)
    return float(text) if STORED.fullmatch(text) else None


def _mark_of(
    column: Column,
    forms: np.ndarray,
    others: list[str],
    reading: Reading,
    elsewhere: str | None,
    separator: str,
) -> str:
    """One cell of each plain form stands for all of them."""
    counts = {form: np.count_nonzero(forms == form) for form in vars(CELL).values()}
    rows = sorted(int(np.argmax(forms == f)) for f, n in counts.items() if n and f != CELL.other)
    cells = column.cells(rows) + [unit_in(cell)[0].translate(_TIDY) for cell in others]
    mark = _decimal(cells, reading, elsewhere, separator)
    unsure = counts[CELL.point_unsure] == len(column) - counts[CELL.other] > 4
    if unsure and separator != "," and not (reading.options.decimal or elsewhere):
        text = (
            f"Every value has three digits after its point, as in {cells[0]}, which was read as a "
            f"decimal mark; if it marks thousands, say {option('decimal', ',')}."
        )
        reading.warn(Doubt(Code.DECIMAL_MARK, text, Remedy("decimal", ",")))
    return mark


def _numeric_marks(marks: Sequence[str]) -> list[float]:
    found = (_by_hand(mark, "," if "," in mark else ".") for mark in marks)
    return [code for code in found if code is not None]


def _put_zeros(column: Column, values: Array, reading: Reading) -> None:
    if not reading.options.zero:
        return
    marked = column.among(*reading.options.zero) | np.isin(
        values, _numeric_marks(reading.options.zero)
    )
    values[marked] = 0.0
    if marked.any():
        reading.use("zero")
        marks = listed(map(repr, reading.options.zero))
        reading.note(f"{counted(int(marked.sum()), 'value')} read as zero ({marks}).")


def _forms_in(forms: np.ndarray) -> set[int]:
    """Of a short column. A long one would take longer to list than to read."""
    return set(forms.tolist()) if len(forms) <= _SHORT else {CELL.other}


def may_have_words(column: Column) -> bool:
    return len(column) > _SHORT or CELL.other in _forms_in(column.run(kernels.read_numbers)[1])


def _are_plain(values: Array, forms: np.ndarray, decimal: str | None) -> bool:
    """Whether nothing is left to judge: no word, no code, and no doubt about the decimal mark."""
    present = _forms_in(forms) - {CELL.whole, CELL.hundreds}
    pointed = decimal != "," and present in ({CELL.point}, {CELL.point, CELL.point_unsure})
    return bool(len(values) and (pointed or not present) and values.min() > max(CODES))


def parse_numbers(
    column: Column,
    reading: Reading,
    elsewhere: str | None = ".",
    separator: str = "",
    missing: Sequence[str] = (),
    words: Mapping[str, float] | None = None,
) -> Array:
    """NaN where missing. `elsewhere` is the decimal mark that the rest of the file shows.

    A format may add its own `missing` marks, and `words` that stand for a number.
    """
    read: tuple[Array, np.ndarray] = column.run(kernels.read_numbers)
    values, forms = read
    reading.use("decimal")
    marked = reading.options.missing or reading.options.zero or missing
    if not marked and _are_plain(values, forms, reading.options.decimal):
        _suspect_codes(values, reading)
        return values
    words = {**(words or {}), **dict.fromkeys(reading.options.zero, 0.0)}
    given = (*reading.options.missing, *missing)
    marks = MISSING | {mark.lower() for mark in given}
    if reading.options.zero:
        marks -= {mark.lower() for mark in reading.options.zero}

    def is_absent(cell: str) -> bool:
        return unit_in(cell)[0].lower() in marks or cell.lower() in marks

    others = column.take(np.flatnonzero(forms == CELL.other)).distinct
    decimal = _mark_of(
        column,
        forms,
        [c for c in others if not (is_absent(c) or c in words)],
        reading,
        elsewhere,
        separator,
    )
    foreign = (CELL.point, CELL.point_unsure) if decimal == "," else (CELL.comma, CELL.comma_unsure)
    rows = np.flatnonzero((forms == CELL.other) | (forms == foreign[0]) | (forms == foreign[1]))
    rest = column.take(rows)

    def value_of(cell: str) -> float:
        value: float | None = (
            np.nan if is_absent(cell) else words.get(cell, _by_hand(cell, decimal))
        )
        if value is None or np.isinf(value):
            unknown = (c for c in rest.distinct if not (is_absent(c) or c in words) and _is_mark(c))
            all_marks = (*reading.options.missing, *itertools.islice(unknown, 10))
            raise _not_a_number(cell, rest.where(rest.first_row(cell)), decimal, all_marks)
        return value

    values[rows] = rest.map(value_of, float)
    _put_zeros(column, values, reading)
    if len(units := {unit_in(cell)[1] for cell in others} - {None}) > 1:
        raise DataError(
            f"the values are in several units ({listed(sorted(map(str, units)))}); convert them "
            "to one"
        )
    counts = zip(rest.distinct, np.bincount(rest.coded[0]).tolist(), strict=True)
    found = {repr(cell) if cell else "empty": n for cell, n in sorted(counts) if is_absent(cell)}
    own = _numeric_marks(given)
    suspects = np.flatnonzero(~np.isnan(values) if own else values <= max(CODES))
    coded = suspects[np.isin(values[suspects], [*CODES, *own])]
    found |= {
        f"{v:g}": int(n) for v, n in zip(*np.unique(values[coded], return_counts=True), strict=True)
    }
    stated = {mark.lower() for mark in reading.options.missing}
    if (
        stated & {unit_in(cell)[0].lower() for cell in rest.distinct}
        or np.isin(values[coded], own).any()
    ):
        reading.use("missing")
    values[coded] = np.nan
    if found:
        each = listed(f"{mark}: {count:,}" for mark, count in found.items())
        reading.note(f"{counted(sum(found.values()), 'missing value')} ({each}).")
    _suspect_codes(values, reading)
    return values


def scaled(values: _Values, factor: float | None) -> _Values:
    """Return the values times any factor. A tenth is a division, so that 92 is 9.2 exactly."""
    if factor is None:
        return values
    parts = 1 / factor
    with np.errstate(over="ignore"):
        return values / parts if abs(parts) > 1 and parts.is_integer() else values * factor


def parse_ungrouped(column: Column, reading: Reading, missing: Sequence[str] = ()) -> Array:
    """For a format that may have either decimal mark, but never groups thousands."""
    mark = "," if any("," in cell for cell in column.sample) else "."
    return parse_numbers(column, reading, mark, missing=missing)


def _is_mark(cell: str) -> bool:
    """One that holds a number is no mark for a missing value: calling it so would lose a flood."""
    return cell.startswith("#") or not re.search(r"\d", cell)


def _not_a_number(cell: str, where: str, decimal: str, marks: tuple[str, ...]) -> DataError:
    if re.fullmatch(r"[+-]?(inf(inity)?|[\d.]+e\+?\d{3,})", cell, re.IGNORECASE):
        return DataError(f"{where}: the value is infinite")
    if is_number(cell):
        return DataError(
            f"{where}: {cell!r:.40} does not have {decimal!r} as its decimal mark, as "
            "the other values are taken to"
        )
    if cell[0] in "<>":
        return DataError(f"{where}: {cell!r:.40} is a bound, not a number; use pyhydro.Censored")
    if cell == "#FORMULA!":
        return DataError(f"{where}: the formula has no stored value; open the workbook and save it")
    if not _is_mark(cell):
        return DataError(f"{where}: {cell!r:.40} is not a number; put any mark in its own column")
    is_word = cell.istitle() and len(cell) > _LONGEST_FLAG
    title = " (if it names another series, give each its own column instead)" * is_word
    trace = (
        f" (if it is a trace of rain, give {option('zero', cell)})"
        if cell.lower() in _TRACES
        else ""
    )
    return ambiguous(
        f"{where}: {cell!r:.40} is not a number, nor a known missing mark{trace or title}",
        "missing",
        [marks if len(marks) > 1 else cell],
    )


def _suspect_codes(values: Array, reading: Reading) -> None:
    low = np.fmin.reduce(values)
    high = np.fmax.reduce(values)
    if not (low < 0 or high in LARGE_CODES):
        return
    distinct = np.unique(values[~np.isnan(values)]).tolist()
    if len(distinct) < 5:
        return
    lone_negative = distinct[0] < 0 <= distinct[1] or distinct[0] in (-99, -99.9, -99.99, -9.99)
    suspects = distinct[:1] if lone_negative else []
    large = list(itertools.takewhile(LARGE_CODES.__contains__, reversed(distinct[1:])))
    suspects += [code for code in large if code > 2 * distinct[-len(large) - 1]]
    for value in suspects:
        text = (
            f"The value {value:g} was kept, but looks like a code for a missing one; if it is, "
            f"say {named('missing')}={value:g}."
        )
        if value == -1:
            text += f" If it marks a trace of rain, say {named('zero')}=-1."
        reading.warn(Doubt(Code.MISSING_CODE, text, Remedy("missing", float(value))))
