"""Finds the table among a file's lines: its header, its body, and what lies around them.

A long file is judged on an outline: its ends, a sample, and every line that is not plainly a row.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.reading import limits
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import yearbook
from pyhydro.reading.tables.column import spread
from pyhydro.reading.tables.splitting import (
    Kind,
    Row,
    counts_up,
    is_comment,
    kind_of,
    split_lines,
    spread_sample,
)
from pyhydro.reading.tables.table import Table, ordinary_lines, refuse_wider
from pyhydro.reading.text import Text
from pyhydro.records.units import find_unit

_TYPED = (Kind.NUMBER, Kind.DATE)
_SUMMARY = re.compile(r"(total|sum|somme|mean|moyenne|average|max|min|count|median|std)", re.I)
# A value with a mark before it is a bad value, and not a title.
_MARKED = re.compile(r"[-<>]?\d\S*$|-?inf|[^\W\d]{1,3} ?\d+[.,]\d+$|[e~*≈] ?\d+$|#[A-Z/0]+[!?]$")
#: Up to this many lines, all are split and judged one by one.
_SHORT = 2000
#: With so many, ten rows show which of them hold numbers.
_MANY_COLUMNS = 200


class _Body(NamedTuple):
    names: list[str]
    rows: list[Row]
    lines: list[int]
    heading_line: int | None

    def table(self, separator: str) -> Table:
        table = Table.of(self.names, self.rows, self.lines, separator)
        table.heading_line = self.heading_line
        return table


def _cell(row: Row, j: int) -> str:
    return row[j] if j < len(row) else ""


def _typed_columns(rows: Sequence[Row]) -> list[int]:
    """The columns that hold numbers or dates; first the one that most rows have, dates leading."""
    width = max(map(len, rows), default=1)
    sample = spread_sample(rows) if width < _MANY_COLUMNS else rows[:: len(rows) // 10 + 1]
    kinds = [[kind_of(cell) for cell in row] for row in sample]
    counts = Counter((j, kind) for row in kinds for j, kind in enumerate(row))
    typed = {j: sum(counts[j, kind] for kind in _TYPED) for j, _ in counts}
    if not any(typed.values()):
        raise DataError("the file has no numbers: it is empty, or its values are not numeric")
    most = max(typed.values())
    usual = sorted(j for j, n in typed.items() if n >= 0.4 * most)
    key = next((j for j in usual if counts[j, Kind.DATE] > counts[j, Kind.NUMBER]), usual[0])
    return [key, *sorted(j for j, n in typed.items() if j != key and n >= 0.2 * most)]


def _bounds(rows: Sequence[Row], typed: list[int]) -> tuple[int, int]:
    """The first and last rows of the body."""
    key, *others = typed
    keyed = [kind_of(_cell(row, key)) for row in rows[:1000]]
    usual = Counter(kind for kind in keyed[-200:] if kind in _TYPED).most_common(1)

    def belongs(row: Row) -> bool:
        cell = _cell(row, key)
        if kind_of(cell) in _TYPED:
            labelled = any(kind_of(c) is Kind.TEXT and _SUMMARY.match(c) for c in row[:key])
            return not labelled and (kind_of(cell) is usual[0][0] or (bool(others) and valued(row)))
        if not others:
            return bool(cell) and (kind_of(cell) is Kind.MISSING or bool(_MARKED.match(cell)))
        return cell[:1].isdigit() and valued(row)

    def valued(row: Row) -> bool:
        return any(kind_of(_cell(row, j)) is Kind.NUMBER for j in others)

    def heads(row: Row) -> bool:
        return all(kind_of(_cell(row, j)) is Kind.TEXT for j in typed)

    inside = [i for i, row in enumerate(rows[:1000]) if belongs(row)] if usual else []
    if not inside:
        raise DataError("no table was found in the file's first 1,000 lines")
    # A year or a date may stand in the title, on a line that has no value.
    first_valued = next((i for i in inside if valued(rows[i])), inside[0])
    header = max((i for i in range(first_valued) if heads(rows[i])), default=-1)
    first = next(i for i in inside if i > header)
    return first, next(i for i in range(len(rows) - 1, -1, -1) if belongs(rows[i]))


def _is_unit(cell: str) -> bool:
    """Alone, or in brackets; and not after a name."""
    bare = cell.strip("()[]")
    return not re.search(r"[(\[]", bare) and find_unit(f"({bare})", known=True) is not None


def _is_rule(row: Row) -> bool:
    """A line of dashes, or the widths that the USGS writes under its names."""
    return bool(re.fullmatch(r"[-=_+: ]*|(?:\d+[sdn]){2,}", "".join(row)))


def _header(above: list[Row], typed: list[int]) -> tuple[list[str], int]:
    """The column names, and how many of the rows just above the body they take."""

    def names_columns(row: Row) -> bool:
        return bool(_cell(row, max(typed))) or sum(map(bool, row)) > 1

    rules = next((n for n, row in enumerate(above[::-1]) if not _is_rule(row)), 0)
    above = above[: len(above) - rules]
    if not above or not names_columns(above[-1]):
        return [], 0
    names = [name.lstrip("#%/ ") for name in above[-1]]
    units = any(map(_is_unit, names))
    if units and len(above) > 1 and names_columns(above[-2]):
        upper = [_cell(above[-2], j) for j in range(max(len(names), len(above[-2])))]
        lower = [_cell(names, j).strip("()[]") for j in range(len(upper))]
        return [f"{a} ({b})" if b else a for a, b in zip(upper, lower, strict=True)], 2 + rules
    return names, 1 + rules


def _second_table(rows: Sequence[Row], first: int, last: int, typed: list[int]) -> int:
    """The last row before a new heading whose rows do not carry on from those above."""
    key = typed[0]
    before = None
    for i in range(first, last):
        cell = _cell(rows[i], key)
        if cell[:1].isdigit():
            before = i
        elif (
            before is not None and len(typed) > 1 and rows[i] not in rows[max(first - 3, 0) : first]
        ):
            old = _cell(rows[before], key)
            new = _cell(rows[i + 1], key)
            if kind_of(new) not in _TYPED or sum(kind_of(c) is Kind.TEXT for c in rows[i]) < 1:
                continue
            leap = old.isdecimal() and new.isdecimal() and len(old) != len(new) and len(old) > 3
            if leap or (kind_of(old) is Kind.DATE and kind_of(new) is Kind.NUMBER):
                return before
    return last


def _stated_names(
    by_line: dict[int, Row], header: int, spaced: bool, reading: Reading
) -> list[str]:
    """A line of units just under the names belongs to them."""
    if not any(row := by_line.get(header, ())):
        raise DataError(f"{named('header')} counts every line from 1, and line {header} is empty")
    row = row[1:] if spaced and row[0] in ("#", "%") else row
    if all(kind_of(cell) in _TYPED for cell in row if cell) and not counts_up(row[1:]):
        text = (
            f"Line {header} was taken for the names, but looks like data; {named('header')} counts "
            "the lines from 1, and 0 says that there are no names."
        )
        reading.warn(Doubt(Code.STATED_LAYOUT, text, Remedy("header")))
    under = by_line.get(header + 1, ())
    if any(map(_is_unit, under)) and not any(kind_of(cell) in _TYPED for cell in under):
        return _header([row, under], [0])[0]
    return [name.lstrip("#%/ ") for name in row]


def _find_body(
    rows: Sequence[Row],
    numbers: Sequence[int],
    reading: Reading,
    separator: str,
    header: int | None,
) -> _Body:
    spaced = separator.startswith(" ")
    filled = [(n, row) for n, row in zip(numbers, rows, strict=True) if any(row)]
    stated = _stated_names(dict(filled), header, spaced, reading) if header else []
    if header:
        reading.skipped([n for n, _ in filled if n < header], "as text above the table")
        filled = [(n, row) for n, row in filled if n > header]
    comments = [(n, row) for n, row in filled if is_comment(row[0])]
    content = [pair for pair in filled if not is_comment(pair[1][0])] if comments else filled
    cells = [row for _, row in content]
    typed = _typed_columns(cells)
    first, last = _bounds(cells, typed)
    last = _second_table(cells, first, last, typed)
    names, taken = _header(cells[:first], typed)
    heading_line = content[first - taken][0] if taken else None
    above = [pair for pair in comments if pair[0] < content[first][0]]
    if not names and above and len(above[-1][1]) > max(max(typed), 0 if len(typed) > 1 else 9):
        commented = above[-1][1]
        names = _header([commented[commented[0] in ("#", "%") and spaced :]], typed)[0]
        heading_line = above[-1][0] if names else None
    if header is not None:
        names = stated
        taken = 0
        heading_line = header or None
    body = []
    repeats = []
    texts = []
    key = typed[0]
    for pair in content[first : last + 1]:
        line, row = pair
        if len(row) > key and row[key][:1].isdigit():
            body.append(pair)
        elif (first and row in cells[first - taken : first]) or list(row) == stated:
            repeats.append(line)
        elif len(typed) > 1 and not any(kind_of(_cell(row, j)) in _TYPED for j in typed):
            texts.append(line)
        else:
            body.append(pair)
    reading.skipped([n for n, _ in content[: first - taken]], "as text above the table")
    reading.skipped([n for n, _ in comments], "as comments")
    reading.skipped(repeats, "as repeated headers")
    reading.skipped(texts, "as text inside the table")
    if below := content[last + 1 :]:
        reading.skipped(
            [n for n, _ in below],
            f"as notes or another table below ({' '.join(below[0][1]).strip()!r:.50})",
        )
    reading.skipped([n for n, row in zip(numbers, rows, strict=True) if not any(row)], "as empty")
    data = [row for _, row in body]
    width = len(names) or max(map(len, data))
    if header:
        width = max(width, Counter(map(len, data)).most_common(1)[0][0])
    # R writes row numbers under no heading.
    if all(len(row) == width + 1 and row[0] == str(i) for i, row in enumerate(data[:50], 1)):
        names = ["", *names]
        width = width + 1
    return _Body([_cell(names, j) for j in range(width)], data, [n for n, _ in body], heading_line)


def _split(lines: list[str], reading: Reading, separator: str | None) -> tuple[list[Row], str]:
    rows, separator = split_lines(lines, reading, separator)
    refuse_wider(max(map(len, rows)))
    return rows, separator


def _from_outline(
    text: Text, reading: Reading, separator: str | None, header: int | None
) -> Table | None:
    """None if the compiled reader would not split the rows as the outline shows them."""
    sampled = np.union1d(spread(len(text), 160), len(text) - np.arange(1, 20)) + 1
    trial = Reading()
    rows, separator = _split(text.lines(sampled), trial, separator)
    middle = [row for row in rows[len(rows) // 4 : -20] if any(row) and not is_comment(row[0])]
    if not middle:
        return None
    width = Counter(map(len, middle)).most_common(1)[0][0]
    everything = np.arange(1, len(text) + 1, dtype=np.int32)
    ordinary = ordinary_lines(text, everything, separator, _typed_columns(middle)[0], width)
    odd = everything[~ordinary]
    if len(odd) > limits.IRREGULAR_CELLS // 10:
        return None
    outline = np.union1d(sampled, np.clip(np.add.outer(odd, [-1, 0, 1]), 1, len(text)))
    if header:
        outline = np.union1d(outline, np.clip([header, header + 1], 1, len(text)))
    rows = _split(text.lines(outline), trial, separator)[0]
    body = _find_body(rows, outline.tolist(), trial, separator, header)
    seen = body.table(separator)
    found = Table.in_text(text, body.names, np.array(body.lines), separator)
    if len(body.names) < width or any(
        a.cells() != b.cells() for a, b in zip(seen.columns, found.columns, strict=True)
    ):
        return None
    ordinary[outline - 1] = False
    above = slice(body.lines[0])
    below = slice(body.lines[-1], None)
    trial.skipped(everything[above][ordinary[above]], "above the table")
    trial.skipped(everything[below][ordinary[below]], "below the table")
    ordinary[above] = ordinary[below] = False
    ordinary[np.array(body.lines) - 1] = True
    reading.log.add(trial.log)
    table = Table.in_text(text, body.names, everything[ordinary], separator)
    table.heading_line = body.heading_line
    return table


def _refuse_over_wide(text: Text) -> None:
    """Before any line is split, in each of the ways that are tried."""
    lengths = np.diff(text.starts)
    if lengths.max() > limits.COLUMNS:
        line = text.line(int(lengths.argmax()) + 1)
        if '"' not in line:
            refuse_wider(1 + (max(map(line.count, "\t;|")) or line.count(",")))


def find_table(text: Text, reading: Reading, separator: str | None, header: int | None) -> Table:
    """`header` is the line of the names, if the user has said; 0 is for none."""
    _refuse_over_wide(text)
    in_blocks = header is None and yearbook.may_be_one(text)
    if len(text) > _SHORT and not in_blocks:
        table = _from_outline(text, reading, separator, header)
        if table is not None:
            return table
    rows, separator = _split(list(text), reading, separator)
    if in_blocks and (table := yearbook.joined(rows, reading, separator)) is not None:
        return table
    return _find_body(rows, range(1, len(rows) + 1), reading, separator, header).table(separator)
