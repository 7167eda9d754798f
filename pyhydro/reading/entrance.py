"""The table of a source, whatever its format and whatever it is a table of."""

from pyhydro.base.errors import DataError
from pyhydro.reading.reading import Reading
from pyhydro.reading.registry import format_of
from pyhydro.reading.source import Source
from pyhydro.reading.tables.ordinary import describe_stored
from pyhydro.reading.tables.table import Table


def is_stored(sheet: Source) -> bool:
    """Return whether a source stores a table with its headings, as parquet and JSON do."""
    known = format_of(sheet)
    return known is not None and known.stored_table is not None


def table_of(sheet: Source, reading: Reading) -> Table:
    """Return the table in a text, a sheet, a parquet file or JSON records, under its own names."""
    known = format_of(sheet)
    if known and known.holds == "series":
        raise DataError(f"a file of {known.name} holds series, and a table is needed here")
    reading.log.found["Format"] = "an ordinary table"
    if known and known.stored_table:
        reading.log.found["Format"] = known.name
        table = known.stored_table(sheet, reading)
        describe_stored(table, reading)
        return table
    table = sheet.shared_table(reading)
    reading.log.found |= table.once("words", table.in_words)
    return table
