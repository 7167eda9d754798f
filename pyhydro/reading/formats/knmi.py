"""The Dutch weather service's daily, hourly and rain gauge files, whose values are in tenths."""

import re

from pyhydro.reading.formats._tenths import Written, converted
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, lookup, numbers
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record

NAME = "KNMI"
_HEADER = "STN", "YYYYMMDD"
_HOURS = "HH", "H"
_UNITS = {
    **dict.fromkeys(("RH", "RD", "RHX", "EV24"), Written(10, "mm")),
    **dict.fromkeys(("TG", "TN", "TX", "T", "TD", "T10N"), Written(10, "°C")),
    **dict.fromkeys(("FG", "FH", "FF", "FX", "FHX", "FHN", "FXX", "FHVEC"), Written(10, "m/s")),
    **dict.fromkeys(("PG", "PX", "PN", "P"), Written(10, "hPa")),
    **dict.fromkeys(("DR", "SQ"), Written(10, "h")),
    "Q": Written(1, "J/cm2"),
}
#: Less than half a tenth, in the variables that follow.
_TRACE = "-1"
_TRACED = "RH", "RD", "RHX", "SQ"


def recognises(source: Source) -> bool:
    return source.is_headed(*_HEADER) and any(source.is_headed(*_HEADER, name) for name in _UNITS)


def _variable(table: Table, reading: Reading) -> str:
    if reading.column is not None:
        return table.names[lookup.asked_column(table, reading)]
    measured = [name for name in table.names if name and name not in (*_HEADER, *_HOURS)]
    return reading.choose_column(measured, ["RH", "RD"])


def read(source: Source, reading: Reading) -> Record:
    table = source.table_under(_HEADER, reading)
    table.names = [name.strip().upper() for name in table.names]
    variable = _variable(table, reading)
    station = table.keep_station(table["STN"], reading)
    if variable in _TRACED and _TRACE not in (*reading.options.missing, *reading.options.zero):
        reading = reading.with_options(zero=(*reading.options.zero, _TRACE))
    values = numbers.parse_ungrouped(table[variable], reading)
    values, unit = converted(values, _UNITS.get(variable, Written()), NAME, reading)
    stamps = dating.parse_dates(table["YYYYMMDD"], reading)
    if hours := next((name for name in _HOURS if name in table), None):
        stamps = stamps + 3600 * dating.whole_numbers(table[hours], "hour")
        reading.note("Each hour is dated by its end, in universal time.")
    place = source.field(rf"^# *{re.escape(station)}:?(?: +-?[\d.]+){{3}} +(.+)")
    name = " ".join(filter(None, (NAME, station, place, variable)))
    return Record(make_series(stamps, values, table.lines, reading), unit, name)
