"""Layouts that are known and not read. Taken for ordinary tables, they would give wrong values."""

from pyhydro.base.errors import DataError
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.records.record import Record

NAME = "a layout that is not read"
HOLDS = "nothing"
#: By the start of a line in the head.
_REASONS = {
    r"\[IDT;\*DIF\*": "a DIA file of Rijkswaterstaat, whose values have no times beside them",
    r"(?:RCH|SUB|HRU|RES) +GIS +MON +AREA": (
        "an output table of SWAT, whose names do not line up with its columns and whose last rows "
        "are means"
    ),
}


def recognises(source: Source) -> bool:
    return any(map(source.has, _REASONS))


def read(source: Source, reading: Reading) -> Record:
    reason = next(reason for start, reason in _REASONS.items() if source.has(start))
    raise DataError(
        f"this is {reason}, and it is not read; export the series as a CSV file with a column of "
        "times and one of values"
    )
