"""JSON that is a list of records, or has one on each line."""

import re

from pyhydro.reading.documents import parse_records
from pyhydro.reading.formats._usgs_tables import read_stored
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record

NAME = "JSON records"
HOLDS = "table"


def recognises(source: Source) -> bool:
    return re.match(r"\[\s*\{|\{.*\}\s*\n\{", source.opening) is not None


def stored_table(source: Source, reading: Reading) -> Table:
    """Return the records as rows."""
    return source.once(NAME, reading, lambda own: parse_records(source.data, own))


def read(source: Source, reading: Reading) -> Record:
    return read_stored(stored_table(source, reading), reading)
