"""Parts a file's rows into a heading, a body and what lies around them, and logs each part."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from itertools import pairwise
from typing import NamedTuple

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.wording import ambiguous, option
from pyhydro.reading.log import EMPTY_LINES
from pyhydro.reading.options import Layout
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.bounds import body_bounds, holds_values, typed_columns
from pyhydro.reading.tables.detect_heading import heading_over, stated_heading, strays_under_heading
from pyhydro.reading.tables.empty_stations import doubt_empty_blocks, doubt_empty_rows
from pyhydro.reading.tables.headings import Role, is_summary, role_by_name
from pyhydro.reading.tables.reshaping import years_across
from pyhydro.reading.tables.splitting import (
    TYPED,
    Kind,
    Row,
    cell_at,
    is_comment,
    kind_of,
    uncommented,
)
from pyhydro.reading.tables.stacked import Break, NumberedRow, Top, breaks, other_heading
from pyhydro.reading.tables.table import Blocks, NoRows, Table
from pyhydro.reading.tables.titles import titled_blocks, titles_of_other_units
from pyhydro.records.time import year_in


class TableBody(NamedTuple):
    """The headings of a table and its rows of data, with their lines."""

    names: list[str]
    rows: list[Row]
    lines: list[int]
    heading_line: int | None
    blocks: Blocks
    #: The titles and remarks over the rows and among them.
    texts: tuple[str, ...]

    def table(self, separator: str) -> Table:
        """Return the rows as columns."""
        return self.completed(Table.of(self.names, self.rows, self.lines, separator))

    def completed(self, table: Table) -> Table:
        """Return the table of these rows, with the line of its heading and its blocks' titles."""
        table.heading_line = self.heading_line
        table.blocks = self.blocks
        table.texts = self.texts
        return table


def _is_like_data(row: Row, typed: list[int]) -> bool:
    """Return whether a row, less any mark of a comment, has both a key and a value."""
    bare = uncommented(row)
    return kind_of(cell_at(bare, typed[0])) in TYPED and holds_values(bare, typed)


def _has_number(row: Row) -> bool:
    """Return whether a row has a number, or only numbers that another separator parts."""
    parts = re.split(r"[\s;,|]+", row[0])
    return Kind.NUMBER in map(kind_of, row) or all(kind_of(part) in TYPED for part in parts)


def _skip(
    lines: Sequence[NumberedRow], held: Container[int], reason: str, reading: Reading
) -> None:
    """Log lines as skipped. Those that are `held` to have numbers of the table raise a doubt."""
    reading.skipped([line.number for line in lines if line.number not in held], reason)
    if doubted := [line for line in lines if line.number in held]:
        reading.left_out([line.number for line in doubted], reason, doubted[0].text)


def _start_of_other_table(
    pauses: Sequence[Break],
    top: Top,
    heading_line: int | None,
    reading: Reading,
    layout: Layout,
) -> int | None:
    """Return the line at which another table starts. Unless one was chosen, both are refused.

    Stated names are those of every part, so the parts are then one table, with a doubt.
    """
    others = [(each, line) for each in pauses if (line := other_heading(each, top))]
    if not others:
        return None
    pause, second = others[0]
    if layout.header is not None:
        return pause.lines[0].number
    found = f"line {second.number} has other names or units ({pause.lines[-1].text[:60]!r})"
    if layout.names:
        text = f"The rows were read as one table, under the stated headings, though {found}."
        reading.warn(Doubt(Code.STATED_LAYOUT, text))
        return None
    cause = (
        f"the file has several tables, one under another: {found}. If they are one record in one "
        f"unit, give {option('names')}; otherwise the line of a heading chooses its table"
    )
    raise ambiguous(cause, "header", [heading_line or 0, *(line.number for _, line in others)])


def _heading_in_comment(
    comments: Sequence[NumberedRow], typed: list[int], spaced: bool
) -> tuple[list[str], int | None]:
    """Return the names in the last comment over a table that has no other, and their line."""
    if not comments:
        return [], None
    number, row = comments[-1]
    if len(row) <= max(max(typed), 0 if len(typed) > 1 else 9) or _is_like_data(row, typed):
        return [], None
    names = heading_over([row[row[0] in ("#", "%") and spaced :]], typed)[0]
    return names, number if names else None


class _Parts(NamedTuple):
    """The lines of a file that are no comments, as far as they have been told apart."""

    above: list[NumberedRow]
    heading: list[NumberedRow]
    inside: list[NumberedRow]
    below: list[NumberedRow]


def _top(
    lines: Sequence[NumberedRow], heading_line: int | None, parts: _Parts, typed: list[int]
) -> Top:
    """Return the headings over a table's first row, and the titles since any earlier table."""
    numbers = {heading_line, *(line.number for line in parts.heading)}
    headings = [line.row for line in lines if line.number in numbers]
    others = [line for line in lines if line.number not in numbers]
    earlier = (
        line.number
        for line in others
        if line.number < (heading_line or 0) and typed[1:]
        if line.row in headings or _is_like_data(line.row, typed)
    )
    start = max(earlier, default=0)
    return Top(headings, [line for line in others if line.number > start])


def _summaries(lines: Sequence[NumberedRow], typed: list[int], top: Top) -> list[NumberedRow]:
    """Return the rows such as "Mean, 345" among those of a table of years or dates."""
    first_key = cell_at(lines[0].row, typed[0])
    if not typed[1:] or not (year_in(first_key) or kind_of(first_key) is Kind.DATE):
        return []
    if any(is_summary(line.row[0]) for line in top.titles[-1:] if holds_values(line.row, typed)):
        # Such a line is the title of the block under it, as the first is.
        lines = [line for line, after in pairwise(lines) if after.row not in top.headings]
    worded = (line for line in lines if cell_at(line.row, typed[0])[:1].isalpha())
    labelled = (line for line in worded if is_summary(cell_at(line.row, typed[0])))
    return [line for line in labelled if holds_values(line.row, typed)]


def _rows_of_data(
    parts: _Parts, typed: list[int], pauses: Sequence[Break], are_titled: bool, reading: Reading
) -> list[NumberedRow]:
    """Return the lines inside the table, less its repeated headings, its titles and its remarks."""
    headings = {each.heading.number for each in pauses if each.heading}
    paused = {line.number for each in pauses for line in each.lines}
    titles = paused if are_titled else set()
    heading_rows = [line.row for line in parts.heading]

    def is_remark(row: Row) -> bool:
        return len(typed) > 1 and not any(kind_of(cell_at(row, j)) in TYPED for j in typed)

    rows = []
    repeats = []
    texts = []
    for line in parts.inside:
        key = cell_at(line.row, typed[0])
        is_keyed = key[:1].isdigit()
        if is_keyed and line.number not in paused:
            rows.append(line)
        elif line.number in headings or line.row in heading_rows:
            repeats.append(line.number)
        elif (
            is_keyed or is_remark(line.row) or (line.number in titles and kind_of(key) is Kind.TEXT)
        ):
            texts.append(line.number)
        else:
            rows.append(line)
    reading.skipped(repeats, "as repeated headers")
    reading.skipped(texts, "as text inside the table")
    return rows


def _skip_around(
    parts: _Parts,
    comments: Sequence[NumberedRow],
    heading_line: int | None,
    typed: list[int],
    reading: Reading,
) -> None:
    """Log the lines around the table, with a doubt for those that hold its kind of numbers."""
    # Over a heading, a line such as "Area, 125" describes the table and is none of its rows.
    under_heading = [line for line in parts.above if line.number > (heading_line or 0)]
    held = {line.number for line in under_heading if holds_values(line.row, typed)}
    held |= {line.number for line in (*parts.above, *comments) if _is_like_data(line.row, typed)}
    held |= {line.number for line in parts.below if _has_number(line.row)}
    later = (line for line in comments if heading_line and line.number > heading_line)
    held |= {line.number for line in later if typed[1:] and holds_values(line.row, typed)}
    _skip(parts.above, held, "as text above the table", reading)
    _skip(comments, held, "as comments", reading)
    if below := parts.below:
        shown = "" if below[0].number in held else f" ({below[0].text!r:.50})"
        _skip(below, held, f"as notes or another table below{shown}", reading)


def _for_each_column(names: list[str], rows: Sequence[Row], is_stated: bool) -> list[str]:
    """Return the names, with an empty one for each column that has none."""
    width = len(names) or max(map(len, rows))
    if is_stated:
        width = max(width, Counter(map(len, rows)).most_common(1)[0][0])
    # R writes row numbers under no heading.
    if all(len(row) == width + 1 and row[0] == str(i) for i, row in enumerate(rows[:50], 1)):
        return ["", *(cell_at(names, j) for j in range(width))]
    return [cell_at(names, j) for j in range(width)]


def find_body(
    rows: Sequence[Row], numbers: Sequence[int], reading: Reading, separator: str, layout: Layout
) -> TableBody:
    """Return the headings and the rows of data among these lines, and log all the others."""
    header = layout.header
    spaced = separator.startswith(" ")
    every = [NumberedRow(n, row) for n, row in zip(numbers, rows, strict=True) if any(row)]
    names = stated_heading(dict(every), header, spaced, reading) if header else []
    filled = [line for line in every if line.number > header] if header else every
    comments = [line for line in filled if is_comment(line.row[0])]
    content = [line for line in filled if not is_comment(line.row[0])] if comments else filled
    cells = [line.row for line in content]
    typed = typed_columns(cells)
    first, last = body_bounds(cells, typed, names, layout)
    parts = _Parts(content[:first], [], content[first : last + 1], content[last + 1 :])
    heading_line = header or None
    if header is None:
        end = first - strays_under_heading(cells[:first], typed)
        names, taken = heading_over(cells[:end], typed)
        above = content[: end - taken] + content[end:first]
        parts = parts._replace(above=above, heading=content[end - taken : end])
        heading_line = parts.heading[0].number if taken else None
    if header is None and not names:
        over = [line for line in comments if line.number < parts.inside[0].number]
        names, heading_line = _heading_in_comment(over, typed, spaced)
    span = range(parts.inside[0].number, parts.inside[-1].number + 1)
    over_rows = [line for line in every if line.number < span[0]]
    top = _top(over_rows, heading_line, parts, typed)
    if summaries := _summaries(parts.inside, typed, top):
        skipped = {line.number for line in summaries}
        _skip(summaries, skipped, "as summaries inside the table", reading)
        filled = [line for line in filled if line.number not in skipped]
        parts = parts._replace(inside=[line for line in parts.inside if line.number not in skipped])
    pauses = list(breaks([line for line in filled if line.number in span], typed, top))
    if other := _start_of_other_table(pauses, top, heading_line, reading, layout):
        pauses = [each for each in pauses if each.lines[0].number < other]
        kept = sum(line.number < other for line in parts.inside)
        parts = parts._replace(inside=parts.inside[:kept], below=parts.inside[kept:] + parts.below)
    if not parts.inside:
        raise NoRows
    if layout.station_column or Role.STATION in map(role_by_name, layout.names or names):
        blocks = titles_of_other_units(top.titles, parts.inside[0].row, pauses)
    else:
        blocks = titled_blocks(top.titles, parts.inside[0].row, pauses, not layout.names)
    if header:
        over = [line for line in every if line.number < header]
        parts = parts._replace(above=over + parts.above)
    else:
        runs = [over_rows, *(pause.lines for pause in pauses)]
        doubt_empty_blocks(runs, [line for line in every if line.number > span[-1]], top, reading)
    _skip_around(parts, comments, heading_line, typed, reading)
    body = _rows_of_data(parts, typed, pauses, bool(blocks.plain), reading)
    reading.skipped([n for n, row in zip(numbers, rows, strict=True) if not any(row)], EMPTY_LINES)
    if years_across(layout.names or names):
        under = [line for line in content if line.number > (heading_line or 0)]
        doubt_empty_rows(under, body, layout.names or names, reading)
    data = [line.row for line in body]
    names = _for_each_column(names, data, bool(header))
    titles = (*top.titles, *(line for pause in pauses for line in pause.titles))
    texts = tuple(dict.fromkeys(line.text for line in titles))
    return TableBody(names, data, [line.number for line in body], heading_line, blocks, texts)
