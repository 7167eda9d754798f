"""What a file may cost. Past any of these, it is refused."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

#: The file, or all that it unpacks to. A century of 15-minute data takes 100 to 200 MB.
BYTES = 1_000_000_000
#: Past PACKED_FREELY bytes, how many times its own size an archive may unpack to.
PACKING = 200
PACKED_FREELY = 50_000_000
DEPTH = 4
MEMBERS = 10_000
LINES = 50_000_000
LINE_BYTES = 1_000_000
COLUMNS = 20_000
#: Text that the compiled reader cannot take is read cell by cell, at 30 times its size in memory.
IRREGULAR_BYTES = 60_000_000
IRREGULAR_CELLS = 3_000_000
#: JSON and XML: their size, their values or elements, and how deeply those are nested.
DOCUMENT_BYTES = 240_000_000
DOCUMENT_NODES = 20_000_000
DOCUMENT_DEPTH = 64
#: A workbook's cells, from A1 to the furthest one; and their text.
SHEET_CELLS = 20_000_000
SHEET_BYTES = 200_000_000
#: Thirty years of minutes have 16 million rows, so this takes seven columns of them.
PARQUET_CELLS = 125_000_000
#: The seconds that a library may spend on a workbook, NetCDF or parquet file, and more for each MB
#: of the file.
SECONDS = 30
SECONDS_PER_MB = 2


class Allowance(NamedTuple):
    """The limits that a face may lower, and that a small file can exceed once it is decoded."""

    #: The rows of a text or parquet file, or the times of a NetCDF file.
    rows: int = LINES
    #: The cells of a parquet file, or the values of a NetCDF variable.
    cells: int = PARQUET_CELLS
    #: The decoded columns of a parquet file.
    decoded_bytes: int = 4 * BYTES
    document_nodes: int = DOCUMENT_NODES
    #: Where a larger file can be read. By default a refusal names a library.
    advice: str = ""


_IN_FULL = Allowance()
_ALLOWANCE: ContextVar[Allowance] = ContextVar("allowance", default=_IN_FULL)


def allowance() -> Allowance:
    """Return the limits of the face that is running."""
    return _ALLOWANCE.get()


@contextmanager
def allowing(lowered: Allowance) -> Iterator[None]:
    """Read files within these limits, inside the block."""
    token = _ALLOWANCE.set(lowered)
    try:
        yield
    finally:
        _ALLOWANCE.reset(token)


def megabytes(limit: int) -> str:
    """Return a limit in bytes as a message names it."""
    return f"the limit of {limit // 10**6:,} MB"
