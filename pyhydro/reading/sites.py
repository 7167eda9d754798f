"""A file with a row for each site."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pyhydro.base.errors import DataError, locate
from pyhydro.base.tabular import frame
from pyhydro.reading.opened import Opened
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables import numbers
from pyhydro.reading.tables.headings import role_by_name
from pyhydro.reading.tables.splitting import Kind, kind_of
from pyhydro.reading.tables.table import Table
from pyhydro.records.sites import coordinates_among

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class SitesFile:
    """A recipe writes it as its path."""

    path: str
    table: pd.DataFrame

    def __repr__(self) -> str:
        return repr(self.path)


def has_sites(source: Source) -> bool:
    try:
        return coordinates_among(source.sheet(Reading()).table(Reading()).names) is not None
    except DataError:
        return False


def _frame(table: Table, reading: Reading) -> pd.DataFrame:
    if coordinates_among(table.names) is None:
        raise DataError("a table of sites needs the columns latitude and longitude, or x and y")
    named = (j for j, name in enumerate(table.names) if role_by_name(name) == "station")
    key = next(named, 0)
    decimal = numbers.decimal_evidence(c for column in table.columns for c in column.sample)
    found: dict[str, Any] = {}
    for j, (name, column) in enumerate(zip(table.names, table.columns, strict=True)):
        kinds = [kind_of(cell) for cell in column.sample]
        if j != key and name and kinds.count(Kind.NUMBER) > kinds.count(Kind.TEXT):
            found[name] = numbers.parse_numbers(column, reading, decimal, table.separator)
    stations = [" ".join(cell.split()) for cell in table.columns[key].cells()]
    return frame(found, index=stations).rename_axis("station")


def read_sites(file: Opened, reading: Reading) -> pd.DataFrame:
    """The stations stay text, with their leading zeros. Columns of words are left out."""
    try:
        if (source := file.sole_source()) is None:
            raise DataError("the sites are needed in one table, and not in an archive of several")
        return _frame(source.sheet(reading).table(reading), reading)
    except DataError as error:
        raise locate(error, file.title) from None
