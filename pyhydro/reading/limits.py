"""What a file may cost. Past any of these, it is refused."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from pyhydro.base.errors import DataError
from pyhydro.base.wording import option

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


class PastLimit(DataError):
    """The data are more than a face takes. It ends the run, and is never one bad station."""


class Allowance(NamedTuple):
    """The limits that a face may lower, and that a small file can exceed once it is decoded."""

    #: The rows of a text or parquet file, or the times of a NetCDF file.
    rows: int = LINES
    #: The cells of a parquet file, or the values of a NetCDF variable or of all the series listed.
    cells: int = PARQUET_CELLS
    #: The decoded columns of a parquet file.
    decoded_bytes: int = 4 * BYTES
    document_nodes: int = DOCUMENT_NODES
    columns: int = COLUMNS
    #: Where every series is read: their number, the columns of their table, and the values of all
    #: those that are samples already. None is no limit.
    series: int | None = None
    columns_of_series: int = COLUMNS
    sample_values: int | None = None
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


def reading_every_series(column: object) -> AbstractContextManager[None]:
    """Return a block in which a table is held to `columns_of_series`, unless a column is chosen."""
    allowed = allowance()
    columns = allowed.columns_of_series if column is None else allowed.columns
    return allowing(allowed._replace(columns=columns))


def counting_no_series() -> AbstractContextManager[None]:
    """Return a block in which a file may have any number of series, since few of them are read."""
    return allowing(allowance()._replace(series=None))


class Tally:
    """The series that have been listed, in one file or several, which must fit the allowance."""

    def __init__(self) -> None:
        self._series = 0
        self._values = 0
        self._sample_values = 0

    def add(self, values: int, is_sample: bool) -> None:
        """Count one series of so many values."""
        self.expect(1, values, is_sample)
        self._series += 1
        self._values += values
        self._sample_values += values * is_sample

    def expect(self, series: int, values: int = 0, is_sample: bool = False) -> None:
        """Refuse at once if so many more series, with so many values in all, would not fit."""
        allowed = allowance()
        if allowed.series is None:
            return
        if self._series + series > allowed.series:
            limit = f"{allowed.series:,} stations or durations"
        elif is_sample and self._sample_values + values > (allowed.sample_values or allowed.cells):
            limit = f"{allowed.sample_values:,} annual or undated values in all the series"
        elif self._values + values > allowed.cells:
            limit = f"{allowed.cells:,} values in all the series"
        else:
            return
        raise PastLimit(f"the page takes {limit}, and there are more; {allowed.advice}")


def refuse_wider(width: int) -> None:
    """Refuse a table of more columns than the face allows."""
    allowed = allowance()
    if width > COLUMNS:
        raise DataError(f"a line has more than the limit of {COLUMNS:,} cells")
    if width > allowed.columns:
        error = PastLimit(
            f"the table has more than the limit of {allowed.columns:,} columns; name one with "
            f"{option('column')}, or use fewer; {allowed.advice}"
        )
        error.option = "column"
        raise error


def megabytes(limit: int) -> str:
    """Return a limit in bytes as a message names it."""
    return f"the limit of {limit // 10**6:,} MB"
