"""Splits lines of text into cells, by whichever separator gives the cleanest table."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import TypeVar

from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import numbers
from pyhydro.records.time import dates

Row = Sequence[str]
_T = TypeVar("_T")
_WIDE_GAPS = "  "
_GAPS = " "
_NONE = ""
_REMARKED = re.compile(r"( *\d[^#,;\t|\"]*?) +#(?: |[a-z]|[A-Z][a-z])")
_TOKEN = {
    _WIDE_GAPS: re.compile(r"[^ \t]+(?: [^ \t]+)*"),
    _GAPS: re.compile(
        r"\"[^\"]*\"|\d\d?\.? [^\W\d]{3,}\.? \d{4}\b|[^\W\d]{3,}\.? \d\d?, \d{4}\b|[^ \t]+"
    ),
}


class Kind(Enum):
    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    TIME = auto()
    TEXT = auto()


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    if cell.lower() in numbers.MISSING:
        return Kind.MISSING
    if len(cell) > 64:
        return Kind.TEXT
    if numbers.is_number(cell):
        return Kind.NUMBER
    return Kind.DATE if dates.is_date(cell) else Kind.TIME if dates.is_time(cell) else Kind.TEXT


def is_comment(text: str) -> bool:
    return text.startswith(("#", "%", "//")) and not (
        text.lower() in numbers.MISSING or re.fullmatch(r"#[A-Z/0]+[!?]", text)
    )


def spread_sample(items: Sequence[_T], size: int = 400) -> Sequence[_T]:
    """The first items, and others from all along."""
    if len(items) <= size:
        return items
    return [*items[: size // 8], *items[size // 8 :: len(items) // size | 1]]


def split_line(line: str, separator: str) -> Row:
    if separator in _TOKEN:
        return [token.strip('"') for token in _TOKEN[separator].findall(line)]
    if separator == _NONE:
        return [line.strip().strip('"').strip()]
    cells = line.split(separator)
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise DataError(f"a line cannot be split into cells: {error}") from error
    return tuple(map(str.strip, cells))


def _is_clean(row: Row) -> bool:
    """It has a number, and no cell that a wrong separator has left half split."""
    kinds = [kind_of(cell) for cell in row]
    mangled = (
        kind is Kind.TEXT and re.match(r'[-\d.,/:"]*\d"?[\s;,|]+"?[-.]?\d', cell)
        for cell, kind in zip(row, kinds, strict=True)
    )
    return (Kind.NUMBER in kinds or Kind.DATE in kinds) and not any(mangled)


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are whole numbers that mostly step by one, as years and row numbers do."""
    if len(cells) < 2 or not all(re.fullmatch(r"\d{1,9}(\.0+)?", cell) for cell in cells):
        return False
    values = [int(float(cell)) for cell in cells]
    steps = [b - a for a, b in zip(values, values[1:], strict=False)]  # noqa: RUF007
    if max(steps.count(1), steps.count(-1)) > 0.6 * len(steps):
        return True
    yearly = min(values) >= 1500 and max(values) <= 2200
    dense = max(values) - min(values) < 1.5 * len(set(values)) and len(set(values)) > 0.8 * len(
        values
    )
    return yearly and (dense or min(steps) >= 0 or max(steps) <= 0)


def _choose(lines: Sequence[str], reading: Reading) -> str:
    sample = [s for line in spread_sample(lines) if (s := line.strip(" ")) and not is_comment(s)]
    numeric = [line[:1000] for line in sample if re.search(r"\d", line)]
    scores = {}
    for separator in ("\t", ";", "|", ",", _WIDE_GAPS, _GAPS, _NONE):
        parted = (line for line in numeric if separator[:1] in line or separator in _TOKEN)
        rows = [row for line in parted if _is_clean(row := split_line(line, separator))]
        scores[separator] = sum(len(row) > 1 or separator == _NONE for row in rows)
    most = max(scores.values())
    best = next(s for s, score in scores.items() if score >= (most if s in _TOKEN else 0.8 * most))
    if best not in (",", _GAPS) or scores[_NONE] < scores[best]:
        return best
    # "12,5" and "1 250" are each one number, unless a header or a run of years says two.
    body = [line for line in sample if kind_of(line.strip()) is Kind.NUMBER]
    header = sample[sample.index(body[0]) - 1] if body and sample[0] != body[0] else ""
    firsts = [
        split_line(line, best)[0] for line in lines[:400] if kind_of(line.strip()) is Kind.NUMBER
    ]
    if counts_up(firsts) or (best == "," and len(split_line(header, best)) > 1):
        return best
    if body:
        reading.note(f"Each line was read as one number, such as {body[0]!r}.")
    return _NONE


def _align(lines: Sequence[str], rows: list[Row], separator: str) -> None:
    """Where a row has too few or too many cells, their places on the line give their columns."""
    sample = spread_sample(range(len(rows)))
    widths = Counter(len(rows[i]) for i in sample if _is_clean(rows[i]))
    if not widths:
        return
    width = max(
        w for w, count in widths.items() if count >= 0.1 * widths.total() or len(widths) < 3
    )
    full = [i for i in sample if len(rows[i]) == width and _is_clean(rows[i])]
    spans = [[match.span() for match in _TOKEN[separator].finditer(lines[i])] for i in full]
    columns = [(min(s[j][0] for s in spans), max(s[j][1] for s in spans)) for j in range(width)]
    for i, row in enumerate(rows):
        if len(row) in (0, width) or (len(row) > width and _is_clean(row)) or is_comment(row[0]):
            continue
        wordy = not _is_clean(row)
        options = (split_line(lines[i], gaps) for gaps in _TOKEN)
        if wordy and (fitting := next((r for r in options if len(r) == width), None)):
            rows[i] = fitting
            continue
        cells = [""] * width
        j = 0
        for match in _TOKEN[separator].finditer(lines[i]):
            start, end = match.span()
            nearest = max(
                range(width), key=lambda c: min(end, columns[c][1]) - max(start, columns[c][0])
            )
            j = max(j, nearest) if not (wordy and match[0][0] in "([") else j
            cells[j] = f"{cells[j]} {match[0]}".strip()
        rows[i] = cells


def _join_quoted(lines: list[str], separator: str) -> None:
    """A quoted cell may hold line ends. Its row moves up to its first line."""
    opens = re.compile(rf'(?:^|{re.escape(separator)})"(?:[^"]|"")*$')
    for i in [i for i, line in enumerate(lines) if line.count('"') % 2]:
        if lines[i].count('"') % 2 and opens.search(lines[i]):
            rest = range(i + 1, min(i + 20, len(lines)))
            last = next((j for j in rest if lines[j].count('"') % 2), i)
            if not any(
                _is_clean(split_line(line, separator)[:1]) for line in lines[i + 1 : last + 1]
            ):
                lines[i : last + 1] = [" ".join(lines[i : last + 1])] + [""] * (last - i)


def _drop_remarks(lines: list[str], reading: Reading) -> None:
    """Those after a # that ends a row of cells parted by blanks."""
    found = {
        i: match[1]
        for i, line in enumerate(lines)
        if " #" in line and (match := _REMARKED.match(line))
    }
    for i, cells in found.items():
        lines[i] = cells
    if found:
        reading.note(f"A remark after # was dropped from {counted(len(found), 'line')}.")


def split_lines(
    lines: list[str], reading: Reading, separator: str | None = None
) -> tuple[list[Row], str]:
    """A row for each line, and the separator, which is found if it is not given."""
    _drop_remarks(lines, reading)
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE):
        separator = declared[1]
        lines[0] = "# " + lines[0]
    elif separator is None:
        separator = _choose(lines, reading)
    if separator not in (*_TOKEN, _NONE):
        _join_quoted(lines, separator)
    rows = [split_line(line, separator) for line in lines]
    if separator in _TOKEN:
        _align(lines, rows, separator)
    return rows, separator
