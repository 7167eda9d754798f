"""The European Climate Assessment & Dataset, whose values are whole numbers of a small unit."""

import numpy as np

from pyhydro.base.doubt import Doubt
from pyhydro.reading.options import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import keys, numbers
from pyhydro.reading.tables.column import Column
from pyhydro.records.record import Record

NAME = "ECA&D"
#: By element: how many of the file's units make one of ours.
_UNITS = {"RR": (10, "mm"), "SD": (1, "cm"), "PP": (10, "hPa"), "SS": (10, "h")}
_UNITS |= dict.fromkeys(("TG", "TN", "TX"), (10, "°C")) | dict.fromkeys(("FG", "FX"), (10, "m/s"))


def _element(source: Source) -> str:
    """One that has its column of quality, or the project's column of sources."""
    beside = (
        (name, other)
        for name in (*_UNITS, "HU", "CC", "QQ", "DD")
        for other in (f"Q_{name}", "SOUID")
    )
    return next((name for name, other in beside if source.is_headed("DATE", name, other)), "")


def recognises(source: Source) -> bool:
    return source.is_headed("DATE") and bool(_element(source))


def read(source: Source, reading: Reading) -> Record:
    table = source.table_under(("DATE", _element(source)), reading)
    element = reading.choose_column(
        name.upper() for name in table.names if f"Q_{name}" in table or name.upper() in _UNITS
    )
    place = source.field(r"series .*?of station (.*?),? *\(STAID")
    number = source.field(r"\(STAID: *(\d+)")
    if "STAID" in table:
        number = table.keep_station(
            table["STAID"],
            reading,
            Column.of([place] * len(table.lines), table.lines) if place else None,
        )
    else:
        number = f"{reading.choose_station({number: place})} {place}"
    values = numbers.parse_ungrouped(table[element], reading)
    divisor, unit = _UNITS.get(element, (1, None))
    if (np.nan_to_num(values) % 1).any():
        unit = None
        text = "The values are not whole numbers, as ECA&D's are, so their unit is unknown."
        reading.warn(Doubt("unknown_unit", text))
    else:
        values = reading.from_parts(values, divisor, unit)
    reading.rejected(values, table.marked(f"Q_{element}", "9"), "marked missing")
    reading.flagged(values, table.marked(f"Q_{element}", "1"), "marked suspect")
    series = make_series(keys.parse_dates(table["DATE"], reading), values, table.lines, reading)
    return Record(series, unit, f"ECA&D {number}".strip())
