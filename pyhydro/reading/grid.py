"""A block of numbers that is no series: a column for each sample, or a table of classes."""

from __future__ import annotations

from dataclasses import replace
from itertools import takewhile
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.tabular import frame
from pyhydro.reading.entrance import is_stored, table_of
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables import numbers
from pyhydro.reading.tables.blocks import doubt_every_title
from pyhydro.reading.tables.splitting import Kind, Row, counts_up, is_comment, kind_of, split_lines
from pyhydro.reading.tables.stated import with_stated_names
from pyhydro.reading.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd


def _are_labels(cells: Row) -> bool:
    """Words or dates; or years, or the numbers from 1."""
    filled = [cell for cell in cells if cell]
    if any(kind_of(cell) not in (Kind.NUMBER, Kind.MISSING) for cell in filled):
        return True
    if not counts_up(filled):
        return False
    values = [int(float(cell)) for cell in filled]
    return min(values) >= 1500 or values == list(range(1, len(values) + 1))


def _block_of_numbers(sheet: Source, reading: Reading) -> Table:
    """Return a table that need have no key, and whose columns may differ in their length."""
    rows, separator = split_lines(list(sheet.text(reading)), reading, sheet.separator)
    filled = {n: row for n, row in enumerate(rows, 1) if any(row)}
    body = {n: row for n, row in filled.items() if not is_comment(row[0])}
    reading.skipped([n for n in filled if n not in body], "as comments")
    labelled = list(takewhile(lambda n: _are_labels(body[n][1:] or body[n]), body))
    titles = [n for n in labelled if n != labelled[-1] or len(body[n]) == 1]
    reading.skipped(titles, "as text")
    body = {n: row for n, row in body.items() if n not in titles}
    if len(body) < 2:
        raise DataError("the file has fewer than two rows of numbers")
    width = max(map(len, body.values()))
    names = [str(place) for place in range(1, width + 1)]
    top = min(body)
    if not body[top][0] or _are_labels(body[top]):
        heading = body.pop(top)
        names = [*[""] * (width - len(heading)), *heading]
        reading.note(f"Line {top} was read as the heading.")
    return Table.of(names, list(body.values()), list(body), separator)


def read_grid(sheet: Source, reading: Reading) -> pd.DataFrame:
    """Return the numbers. The first row and column are labels where they look so, as noted.

    A first row whose corner is empty is always a heading.
    """
    if is_stored(sheet) or reading.options.layout.header is not None:
        table = table_of(sheet, reading)
        doubt_every_title(table.blocks, reading)
        if not any(table.names):
            table = replace(table, names=[str(j + 1) for j in range(len(table.names))])
    else:
        table = _block_of_numbers(sheet, reading)
    table = with_stated_names(table, reading)
    if stated := reading.options.layout.names:
        kept = [j for j, name in enumerate(stated) if name]
        table = replace(
            table, names=[table.names[j] for j in kept], columns=[table.columns[j] for j in kept]
        )
    names = table.names
    separator = table.separator
    columns = list(table.columns)
    labels: list[str] | range = range(1, len(table.lines) + 1)
    if not names[0] or _are_labels(tuple(columns[0].cells())):
        labels = columns.pop(0).cells()
        names = names[1:]
        reading.note("The first column was read as the names of the rows.")
    decimal = numbers.decimal_evidence([cell for column in columns for cell in column.sample])
    # An empty cell only shows that a column is shorter than the others.
    silent = reading.apart()
    values = [numbers.parse_numbers(column, silent, decimal, separator) for column in columns]
    reading.use(*silent.log.used_options)
    for doubt in silent.log.warnings:
        reading.warn(doubt)
    return frame(np.transpose(values), index=labels, columns=names)
