"""Files of Québec's Centre d'expertise hydrique: aligned text under a free-form description."""

import re

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.wording import ambiguous
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record
from pyhydro.records.units import find_unit

NAME = "CEHQ"
_HEADER = re.compile(r"Station\s+Date(?:.*Heure)?\s+((?:D.{1,2}bit|Niveau)[^)]*\))\s+Remarque")
_ROW = re.compile(r"(\S+)\s+(\S+(?:\s+\d\d:\d\d\S*)?)(?:\s+([^A-Z\s]\S*))?(?:\s+[A-Z][A-Z*, ]*)?")


def recognises(source: Source) -> bool:
    return any(map(_HEADER.match, source.head.splitlines()[:200]))


def read(source: Source, reading: Reading) -> Record:
    lines = list(source.text(reading))
    found = ((n, match) for n, line in enumerate(lines[:200], 1) if (match := _HEADER.match(line)))
    start, header = next(found)
    if not header[1].startswith("Niveau"):
        reading.only_column("flow", "discharge", "débit", "debit", "value", header[1], "3")
    elif not reading.asks_for("level", "niveau"):
        raise ambiguous("the file holds water levels, not flows", "column", ["level"])
    rows = {}
    for number, line in enumerate(lines[start:], start + 1):
        if match := _ROW.fullmatch(line.strip()):
            rows[number] = [cell or "" for cell in match.groups()]
        elif line.strip():
            raise DataError(f"line {number} is not a station, a date, a value and a remark")
    skipped = [n for n in range(1, len(lines) + 1) if n != start and n not in rows]
    reading.skipped(skipped, "as description or empty")
    table = Table.of(["station", "date", "value"], list(rows.values()), list(rows))
    station = table.keep_station(table["station"], reading)
    description = "\n".join(lines[:start])
    if regime := re.search(r"gime:\s*(Influenc.*\S)", description):
        text = f"The flow is regulated (régime: {regime[1]})."
        reading.warn(Doubt(Code.REGULATED, text))
    title = re.search(r"^Station:\s+\S+\s+(.*\S)", description, re.MULTILINE)
    stamps = dating.parse_dates(table["date"], reading)
    values = numbers.parse_numbers(table["value"], reading)
    name = f"CEHQ {station} {title[1] if title else ''}".strip()
    return Record(make_series(stamps, values, table.lines, reading), find_unit(header[1]), name)
