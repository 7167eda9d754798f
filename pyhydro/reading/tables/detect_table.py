"""Finds the table among a file's lines.

A long file is judged on an outline: its ends, a sample, and every line that is not plainly a row.
"""

from collections import Counter

import numpy as np

from pyhydro.reading import limits
from pyhydro.reading.limits import refuse_wider
from pyhydro.reading.options import Layout
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import yearbook
from pyhydro.reading.tables.bounds import typed_columns
from pyhydro.reading.tables.column import spread
from pyhydro.reading.tables.detect_body import find_body
from pyhydro.reading.tables.splitting import (
    Row,
    is_comment,
    split_lines,
)
from pyhydro.reading.tables.table import Table, ordinary_lines
from pyhydro.reading.text import Text

#: Up to this many lines, all are split and judged one by one.
_SHORT = 2000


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
    ordinary = ordinary_lines(text, everything, separator, typed_columns(middle)[0], width)
    odd = everything[~ordinary]
    if len(odd) > limits.IRREGULAR_CELLS // 10:
        return None
    outline = np.union1d(sampled, np.clip(np.add.outer(odd, [-1, 0, 1]), 1, len(text)))
    if header := layout.header:
        outline = np.union1d(outline, np.clip([header, header + 1], 1, len(text)))
    rows = _split(text.lines(outline), trial, separator)[0]
    body = find_body(rows, outline.tolist(), trial, separator, layout)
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
    if lengths.max() > limits.allowance().columns:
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
    return find_body(rows, range(1, len(rows) + 1), reading, separator, layout).table(separator)
