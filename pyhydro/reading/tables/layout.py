"""Finds the table among a file's lines: its header, its body, and what lies around them.

A long file is judged on an outline: its ends, a sample, and every line that is not plainly a row.
"""

import re
from collections import Counter
from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.wording import ambiguous, named
from pyhydro.reading import limits
from pyhydro.reading.log import EMPTY_LINES
from pyhydro.reading.options import Layout
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import yearbook
from pyhydro.reading.tables.column import Column, spread
from pyhydro.reading.tables.headings import TIME_ROLES, Role, hints_at_time, role_by_name
from pyhydro.reading.tables.splitting import (
    TYPED,
    Kind,
    Row,
    cell_at,
    counts_up,
    is_comment,
    kind_of,
    split_lines,
    spread_sample,
)
from pyhydro.reading.tables.stacked import Break, NumberedRow, breaks, same_heading, titled_blocks
from pyhydro.reading.tables.table import Table, ordinary_lines, refuse_wider
from pyhydro.reading.text import Text
from pyhydro.records.coordinates import coordinates_among
from pyhydro.records.time import dates
from pyhydro.records.units import find_unit

_SUMMARY = re.compile(
    r"(?:tota(?:l\w{0,2}|ux)|sum(?:me)?|somme|means?|moyennes?|averages?|m(?:ax|in)(?:i|im\w{1,2})?"
    r"|count|mediane?|std\w{0,3})(?![^\W_])",
    re.IGNORECASE,
)
_UNIT_OF_TIME = re.compile(r"mn|mins?|minutes?|h|hrs?|hours?|d|days?", re.IGNORECASE)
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
    #: By its first line, the title of each block of rows, where those tell stations apart.
    blocks: dict[int, str]

    def table(self, separator: str) -> Table:
        return self.completed(Table.of(self.names, self.rows, self.lines, separator))

    def completed(self, table: Table) -> Table:
        """Return the table of these rows, with the line of its heading and its blocks' titles."""
        table.heading_line = self.heading_line
        if self.blocks:
            titles = Column.of(self.blocks.values(), list(self.blocks))
            table.titles = titles.take(np.searchsorted(titles.lines, table.lines, "right") - 1)
            table.titles.lines = table.lines
        return table


def _typed_columns(rows: Sequence[Row]) -> list[int]:
    """The columns that hold numbers or dates; first the one that most rows have, dates leading."""
    width = max(map(len, rows), default=1)
    sample = spread_sample(rows) if width < _MANY_COLUMNS else rows[:: len(rows) // 10 + 1]
    kinds = [[kind_of(cell) for cell in row] for row in sample]
    counts = Counter((j, kind) for row in kinds for j, kind in enumerate(row))
    typed = {j: sum(counts[j, kind] for kind in TYPED) for j, _ in counts}
    if not any(typed.values()):
        raise DataError("the file has no numbers: it is empty, or its values are not numeric")
    most = max(typed.values())
    usual = sorted(j for j, n in typed.items() if n >= 0.4 * most)
    key = next((j for j in usual if counts[j, Kind.DATE] > counts[j, Kind.NUMBER]), usual[0])
    return [key, *sorted(j for j, n in typed.items() if j != key and n >= 0.2 * most)]


def _bounds(rows: Sequence[Row], typed: list[int]) -> tuple[int, int]:
    """The first and last rows of the body."""
    key, *others = typed
    keyed = [kind_of(cell_at(row, key)) for row in rows[:1000]]
    usual = Counter(kind for kind in keyed[-200:] if kind in TYPED).most_common(1)

    def belongs(row: Row) -> bool:
        cell = cell_at(row, key)
        if kind_of(cell) in TYPED:
            labelled = any(kind_of(c) is Kind.TEXT and _SUMMARY.match(c) for c in row[:key])
            return not labelled and (kind_of(cell) is usual[0][0] or (bool(others) and valued(row)))
        if not others:
            return bool(cell) and (kind_of(cell) is Kind.MISSING or bool(_MARKED.match(cell)))
        if kind_of(cell) is Kind.MISSING and len(others) > 1:
            return valued(row) and any(dates.is_date(cell_at(row, j)) for j in others)
        return cell[:1].isdigit() and valued(row)

    def valued(row: Row) -> bool:
        return any(kind_of(cell_at(row, j)) is Kind.NUMBER for j in others)

    def heads(row: Row) -> bool:
        return all(kind_of(cell_at(row, j)) is Kind.TEXT for j in typed)

    inside = [i for i, row in enumerate(rows[:1000]) if belongs(row)] if usual else []
    if not inside:
        raise DataError("no table was found in the file's first 1,000 lines")
    # A year or a date may stand in the title, on a line that has no value.
    first_valued = next((i for i in inside if valued(rows[i])), inside[0])
    header = max((i for i in range(first_valued) if heads(rows[i])), default=-1)
    first = next(i for i in inside if i > header)
    return first, next(i for i in range(len(rows) - 1, -1, -1) if belongs(rows[i]))


def _is_keyed_by_names(rows: Sequence[Row], key: int, heading: Row) -> bool:
    """Return whether the numbers that lead these rows are names, and neither times nor a count."""
    role = role_by_name(cell_at(heading, key))
    cells = [cell for row in rows[:400] if kind_of(cell := cell_at(row, key)) in TYPED]
    if role in TIME_ROLES or not all(map(str.isdecimal, cells)):
        return False
    if role == Role.STATION or coordinates_among(heading):
        return True
    is_timed = all(
        re.fullmatch(r"(?:1[5-9]|2[01])\d\d(?:[01]\d){,1}(?:\d\d){,4}", c) for c in cells
    )
    return not (is_timed or counts_up(cells) or hints_at_time(cell_at(heading, key)))


def _with_named_rows(
    rows: Sequence[Row], first: int, last: int, typed: list[int], layout: Layout
) -> tuple[int, int]:
    """Return the bounds of the body, with the named rows before and after its numbered ones."""
    key, *others = typed

    def is_named(row: Row) -> bool:
        cell = cell_at(row, key)
        filled = sum(kind_of(cell_at(row, j)) in TYPED for j in others)
        worded = sum(kind_of(cell_at(row, j)) is Kind.TEXT for j in others)
        is_label = role_by_name(cell) is not None or _SUMMARY.match(cell)
        return not is_label and filled >= max(len(others) / 2, worded + 1)

    top = first
    while top and is_named(rows[top - 1]):
        top -= 1
    end = last
    while end + 1 < len(rows) and is_named(rows[end + 1]):
        end += 1
    if (top, end) == (first, last):
        return first, last
    above = (row for row in rows[max(top - 2, 0) : top] if kind_of(cell_at(row, key)) is Kind.TEXT)
    heading = next((row for row in above if sum(map(bool, row)) > len(others)), ())
    if not heading and top < first and layout.header is None:
        # Headings may be numbers too, such as years or durations, but hardly fractions.
        is_whole = all(cell_at(rows[top], j).isdecimal() for j in others)
        top += is_whole
    heading = layout.names or heading
    stated = bool(layout.station_column)
    has_years = any(counts_up([cell_at(row, j) for row in rows[first:][:12]]) for j in others)
    is_plain = stated or len(others) > 1 or has_years
    is_plain = is_plain or role_by_name(cell_at(heading, key)) == Role.STATION
    numbered = rows[first : last + 1]
    is_dated = role_by_name(cell_at(heading, key)) in TIME_ROLES
    if is_plain and ((stated and not is_dated) or _is_keyed_by_names(numbered, key, heading)):
        return top, end
    return first, last


def _is_unit(cell: str) -> bool:
    """Alone, or in brackets; and not after a name."""
    bare = cell.strip("()[]")
    return not re.search(r"[(\[]", bare) and find_unit(f"({bare})", known=True) is not None


def _gives_units(row: Row, upper: Row) -> bool:
    """Return whether a row has the units of the headings above it, which may be durations."""
    pairs = zip(upper, row, strict=False)
    timed = [_UNIT_OF_TIME.fullmatch(b.strip("()[].")) for a, b in pairs if a[:1].isdigit() and b]
    return any(map(_is_unit, row)) or (len(timed) > 1 and all(timed))


def _is_rule(row: Row) -> bool:
    """A line of dashes, or the widths that the USGS writes under its names."""
    return bool(re.fullmatch(r"[-=_+: ]*|(?:\d+[sdn]){2,}", "".join(row)))


def _header(above: list[Row], typed: list[int]) -> tuple[list[str], int]:
    """The column names, and how many of the rows just above the body they take."""

    def names_columns(row: Row) -> bool:
        return bool(cell_at(row, max(typed))) or sum(map(bool, row)) > 1

    rules = next((n for n, row in enumerate(above[::-1]) if not _is_rule(row)), 0)
    above = above[: len(above) - rules]
    if not above or not names_columns(above[-1]):
        return [], 0
    names = [name.lstrip("#%/ ") for name in above[-1]]
    if len(above) > 1 and _gives_units(names, above[-2]) and names_columns(above[-2]):
        upper = [cell_at(above[-2], j) for j in range(max(len(names), len(above[-2])))]
        lower = [cell_at(names, j).strip("()[]") for j in range(len(upper))]
        return [f"{a} ({b})" if b else a for a, b in zip(upper, lower, strict=True)], 2 + rules
    return names, 1 + rules


def _second_table(rows: Sequence[Row], first: int, last: int, typed: list[int]) -> int:
    """The last row before a new heading whose rows do not carry on from those above."""
    key = typed[0]
    before = None
    for i in range(first, last):
        cell = cell_at(rows[i], key)
        if cell[:1].isdigit():
            before = i
        elif (
            before is not None and len(typed) > 1 and rows[i] not in rows[max(first - 3, 0) : first]
        ):
            old = cell_at(rows[before], key)
            new = cell_at(rows[i + 1], key)
            if kind_of(new) not in TYPED or sum(kind_of(c) is Kind.TEXT for c in rows[i]) < 1:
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
    if all(kind_of(cell) in TYPED for cell in row if cell) and not counts_up(row[1:]):
        text = (
            f"Line {header} was taken for the names, but looks like data; {named('header')} counts "
            "the lines from 1, and 0 says that there are no names."
        )
        reading.warn(Doubt(Code.STATED_LAYOUT, text, Remedy("header")))
    under = by_line.get(header + 1, ())
    if _gives_units(under, row) and not any(kind_of(cell) in TYPED for cell in under):
        return _header([row, under], [0])[0]
    return [name.lstrip("#%/ ") for name in row]


def _holds_values(row: Row, typed: list[int]) -> bool:
    """Return whether a row has a number where the table has its values."""
    return any(kind_of(cell_at(row, j)) is Kind.NUMBER for j in typed[1:] or typed)


def _is_like_data(row: Row, typed: list[int]) -> bool:
    """Return whether a row, less any mark of a comment, has both a key and a value."""
    bare = [row[0].lstrip("#%/ "), *row[1:]]
    if not bare[0] and is_comment(row[0]):
        bare = bare[1:]
    return kind_of(cell_at(bare, typed[0])) in TYPED and _holds_values(bare, typed)


def _skip(
    lines: Sequence[NumberedRow], held: Container[int], reason: str, reading: Reading
) -> None:
    """Log lines as skipped. Those that are `held` to have numbers of the table raise a doubt."""
    reading.skipped([line.number for line in lines if line.number not in held], reason)
    if doubted := [line for line in lines if line.number in held]:
        reading.left_out([line.number for line in doubted], reason, doubted[0].text)


def _end_before_other_heading(
    inside: Sequence[Break], heading: Row, heading_line: int | None, is_stated: bool
) -> int | None:
    """Return the line at which another table starts. Unless one was chosen, both are refused."""
    others = [
        each for each in inside if each.heading and not same_heading(each.heading.row, heading)
    ]
    if not others:
        return None
    second = others[0].heading
    assert second is not None
    if is_stated:
        return others[0].lines[0].number
    cause = (
        f"the file has several tables, one under another: line {second.number} has a new heading "
        f"({second.text!r:.60}), and the line of a heading chooses its table"
    )
    later = [each.heading.number for each in others if each.heading]
    raise ambiguous(cause, "header", [heading_line or 0, *later])


def _find_body(
    rows: Sequence[Row], numbers: Sequence[int], reading: Reading, separator: str, layout: Layout
) -> _Body:
    header = layout.header
    spaced = separator.startswith(" ")
    every = [NumberedRow(n, row) for n, row in zip(numbers, rows, strict=True) if any(row)]
    stated = _stated_names(dict(every), header, spaced, reading) if header else []
    filled = [line for line in every if line.number > header] if header else every
    comments = [line for line in filled if is_comment(line.row[0])]
    content = [line for line in filled if not is_comment(line.row[0])] if comments else filled
    cells = [line.row for line in content]
    typed = _typed_columns(cells)
    first, last = _bounds(cells, typed)
    known = layout._replace(names=layout.names or tuple(stated))
    first, last = _with_named_rows(cells, first, last, typed, known)
    last = _second_table(cells, first, last, typed)
    names, taken = _header(cells[:first], typed)
    heading_line = content[first - taken].number if taken else None
    above = [line for line in comments if line.number < content[first].number]
    if not names and above and len(above[-1].row) > max(max(typed), 0 if len(typed) > 1 else 9):
        commented = above[-1].row
        if not _is_like_data(commented, typed):
            names = _header([commented[commented[0] in ("#", "%") and spaced :]], typed)[0]
            heading_line = above[-1].number if names else None
    if header is not None:
        names = stated
        taken = 0
        heading_line = header or None
    heading = next((line.row for line in every if line.number == heading_line), ())
    span = range(content[first].number, content[last].number + 1)
    inside = list(breaks([line for line in filled if line.number in span], typed, heading))
    if end := _end_before_other_heading(inside, heading, heading_line, header is not None):
        inside = [each for each in inside if each.lines[0].number < end]
        last = max(i for i, line in enumerate(content) if line.number < end)
    titles = [line for line in every if line.number < (heading_line or span[0])]
    blocks = titled_blocks(titles, inside)
    in_breaks = {line.number for each in inside for line in each.lines}
    headings = {each.heading.number for each in inside if each.heading}
    body = []
    repeats = []
    texts = []
    key = typed[0]
    for line in content[first : last + 1]:
        row = line.row
        if len(row) > key and row[key][:1].isdigit():
            body.append(line)
        elif line.number in headings or (first and row in cells[first - taken : first]):
            repeats.append(line.number)
        elif (len(typed) > 1 and not any(kind_of(cell_at(row, j)) in TYPED for j in typed)) or (
            blocks and line.number in in_breaks and kind_of(row[key]) is Kind.TEXT
        ):
            texts.append(line.number)
        else:
            body.append(line)
    over = [line for line in every if header and line.number < header] + content[: first - taken]
    below = content[last + 1 :]
    # Over a heading, a line such as "Area, 125" describes the table and is none of its rows.
    held = {line.number for line in (*over, *comments) if _is_like_data(line.row, typed)}
    under_heading = [line for line in over if line.number > (heading_line or 0)]
    held |= {line.number for line in under_heading if _holds_values(line.row, typed)}
    held |= {line.number for line in below if Kind.NUMBER in map(kind_of, line.row)}
    _skip(over, held, "as text above the table", reading)
    _skip(comments, held, "as comments", reading)
    reading.skipped(repeats, "as repeated headers")
    reading.skipped(texts, "as text inside the table")
    if below:
        shown = "" if below[0].number in held else f" ({below[0].text!r:.50})"
        _skip(below, held, f"as notes or another table below{shown}", reading)
    reading.skipped([n for n, row in zip(numbers, rows, strict=True) if not any(row)], EMPTY_LINES)
    data = [row for _, row in body]
    width = len(names) or max(map(len, data))
    if header:
        width = max(width, Counter(map(len, data)).most_common(1)[0][0])
    # R writes row numbers under no heading.
    if all(len(row) == width + 1 and row[0] == str(i) for i, row in enumerate(data[:50], 1)):
        names = ["", *names]
        width = width + 1
    names = [cell_at(names, j) for j in range(width)]
    return _Body(names, data, [line.number for line in body], heading_line, blocks)


def _split(lines: list[str], reading: Reading, separator: str | None) -> tuple[list[Row], str]:
    rows, separator = split_lines(lines, reading, separator)
    refuse_wider(max(map(len, rows)))
    return rows, separator


def _from_outline(
    text: Text, reading: Reading, separator: str | None, layout: Layout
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
    if header := layout.header:
        outline = np.union1d(outline, np.clip([header, header + 1], 1, len(text)))
    rows = _split(text.lines(outline), trial, separator)[0]
    body = _find_body(rows, outline.tolist(), trial, separator, layout)
    seen = body.table(separator)
    found = Table.in_text(text, body.names, np.array(body.lines), separator)
    if len(body.names) < width or any(
        a.cells() != b.cells() for a, b in zip(seen.columns, found.columns, strict=True)
    ):
        return None
    ordinary[outline - 1] = False
    above = slice(body.lines[0])
    below = slice(body.lines[-1], None)
    trial.left_out(everything[above][ordinary[above]], "above the table")
    trial.left_out(everything[below][ordinary[below]], "below the table")
    ordinary[above] = ordinary[below] = False
    ordinary[np.array(body.lines) - 1] = True
    reading.log.add(trial.log)
    return body.completed(Table.in_text(text, body.names, everything[ordinary], separator))


def _refuse_over_wide(text: Text) -> None:
    """Before any line is split, in each of the ways that are tried."""
    lengths = np.diff(text.starts)
    if lengths.max() > limits.COLUMNS:
        line = text.line(int(lengths.argmax()) + 1)
        if '"' not in line:
            refuse_wider(1 + (max(map(line.count, "\t;|")) or line.count(",")))


def find_table(text: Text, reading: Reading, separator: str | None, layout: Layout) -> Table:
    """Return the table among the lines, as far as the user has not said where it is."""
    _refuse_over_wide(text)
    in_blocks = layout.header is None and yearbook.may_be_one(text)
    if len(text) > _SHORT and not in_blocks:
        table = _from_outline(text, reading, separator, layout)
        if table is not None:
            return table
    rows, separator = _split(list(text), reading, separator)
    if in_blocks and (table := yearbook.joined(rows, reading, separator)) is not None:
        return table
    return _find_body(rows, range(1, len(rows) + 1), reading, separator, layout).table(separator)
