"""The European Climate Assessment & Dataset, whose values are whole numbers of a small unit."""

from pyhydro.reading.formats._tenths import Written, converted
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.reading.tables.column import Column
from pyhydro.records.record import Record

NAME = "ECA&D"
_UNITS = {
    "RR": Written(10, "mm"),
    "SD": Written(1, "cm"),
    "PP": Written(10, "hPa"),
    "SS": Written(10, "h"),
    **dict.fromkeys(("TG", "TN", "TX"), Written(10, "°C")),
    **dict.fromkeys(("FG", "FX"), Written(10, "m/s")),
}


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
    values, unit = converted(values, _UNITS.get(element, Written()), NAME, reading)
    reading.rejected(values, table.marked(f"Q_{element}", "9"), "marked missing")
    reading.flagged(values, table.marked(f"Q_{element}", "1"), "marked suspect")
    series = make_series(dating.parse_dates(table["DATE"], reading), values, table.lines, reading)
    return Record(series, unit, f"ECA&D {number}".strip())
