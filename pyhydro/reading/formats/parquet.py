"""Parquet files, through pyarrow. A row stands for a line."""

import io
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.reading import isolation, limits
from pyhydro.reading.formats._usgs_tables import read_stored
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.table import NoRows, Table
from pyhydro.records.record import Record

NAME = "parquet"
HOLDS = "table"


def recognises(source: Source) -> bool:
    return source.data.startswith(b"PAR1") and b"\0" in source.data[:1000]


def _converted(source: Source, head_rows: int | None = None) -> tuple[Any, bytes]:
    """Return what the worker makes of the file, within the limits of the face."""
    if not find_spec("pyarrow"):
        raise DataError(
            'parquet needs the extra "parquet": in the checkout, run pip install ".[parquet]"'
        )
    allowed = limits.allowance()
    return isolation.convert(
        Path(__file__).parents[1] / "workers" / "parquet.py",
        source.data,
        2 * limits.BYTES + 2 * allowed.decoded_bytes,
        "the parquet file is damaged, or past the limit on memory",
        most_rows=allowed.rows,
        most_cells=allowed.cells,
        most_bytes=allowed.decoded_bytes,
        advice=allowed.advice or "open it with pandas",
        most_columns=limits.COLUMNS,
        head_rows=head_rows,
    )


def head_of(source: Source, rows: int) -> bytes | None:
    """Return a parquet file of the first rows, or None if this one is short or unreadable."""
    try:
        return _converted(source, rows)[1] or None
    except limits.PastLimit:
        raise
    except DataError:
        return None


def _table(source: Source) -> Table:
    about, body = _converted(source)
    limits.refuse_wider(len(about["names"]))
    if not (about["rows"] and about["names"]):
        raise NoRows
    lines = np.arange(1, about["rows"] + 1)
    stream = io.BytesIO(body)
    columns = []
    for _ in about["names"]:
        edges = np.frombuffer(stream.read(4 * (len(lines) + 1)), np.int32)
        columns.append(Column.at(stream.read(edges[-1]) + b" ", lines, edges[:-1], edges[1:]))
    return Table(about["names"], columns)


def stored_table(source: Source, reading: Reading) -> Table:
    """Return the file's columns."""
    return source.once(NAME, reading, lambda _: _table(source))


def read(source: Source, reading: Reading) -> Record:
    return read_stored(stored_table(source, reading), reading)
