"""JSON that is a list of records, or has one on each line."""

import re

from pyhydro.reading.documents import table_of_records
from pyhydro.reading.formats._usgs_tables import read_stored
from pyhydro.reading.options import Reading
from pyhydro.reading.source import Source
from pyhydro.records.record import Record

NAME = "JSON records"
HOLDS = "table"


def recognises(source: Source) -> bool:
    return re.match(r"\[\s*\{|\{.*\}\s*\n\{", source.opening) is not None


def read(source: Source, reading: Reading) -> Record:
    table = source.once(NAME, reading, lambda own: table_of_records(source.json(own)))
    return read_stored(table, reading)
