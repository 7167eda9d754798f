"""JSON that is a list of records, or has one on each line. A record stands for a line."""

import re
from typing import Any

from pyhydro.base.errors import DataError
from pyhydro.reading.documents import as_cell
from pyhydro.reading.options import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables.plain import read_named
from pyhydro.reading.tables.table import Table, refuse_large
from pyhydro.records.record import Record

NAME = "JSON records"
HOLDS = "table"


def recognises(source: Source) -> bool:
    return re.match(r"\[\s*\{|\{.*\}\s*\n\{", source.opening) is not None


def _flat(record: dict[str, Any], before: str = "") -> dict[str, str]:
    cells: dict[str, str] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            cells |= _flat(value, f"{before}{key}.")
        else:
            cells[before + key] = as_cell(value)
    return cells


def _table(whole: Any) -> Table:
    if not isinstance(whole, list) or not all(isinstance(item, dict) for item in whole):
        raise DataError("the JSON is not a list of records")
    records = [_flat(item) for item in whole]
    names = list({name: None for record in records for name in record})
    refuse_large(len(names), len(records))
    rows = [[record.get(name, "") for name in names] for record in records if names]
    return Table.of(names, rows, range(1, len(rows) + 1))


def read(source: Source, reading: Reading) -> Record:
    return read_named(source.once(NAME, reading, lambda own: _table(source.json(own))), reading)
