"""Météo-France's climate data: a file for each département, daily or finer."""

import re

from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.records.record import Record

NAME = "Météo-France"
_TIMES = "AAAAMMJJ", "AAAAMMJJHH", "AAAAMMJJHHMN", "AAAAMM"
_PLACE = "NUM_POSTE", "NOM_USUEL", "LAT", "LON", "ALTI"


def recognises(source: Source) -> bool:
    return any(source.is_headed("NUM_POSTE", when) for when in _TIMES)


def read(source: Source, reading: Reading) -> Record:
    table = source.table_under(_PLACE[:1], reading)
    table.names = [name.upper() for name in table.names]
    when = next(name for name in _TIMES if name in table)
    variables = [name for name in table.names if name not in ("", when, *_PLACE)]
    qualities = {f"Q{name}" for name in table.names}
    variable = reading.choose_column((n for n in variables if n not in qualities), ["RR", "RR1"])
    names = next((table[name] for name in ["NOM_USUEL"] if name in table), None)
    station = table.keep_station(table["NUM_POSTE"], reading, names)
    values = numbers.parse_ungrouped(table[variable], reading)
    reading.flagged(values, table.marked(f"Q{variable}", "2"), "marked doubtful")
    stamps = dating.row_keys(
        table, {"stamp" if when == "AAAAMM" else "date": table.place(when)}, reading
    )
    unit = (
        "mm"
        if re.fullmatch(r"RR(\d*|AB)", variable)
        else "°C"
        if variable in ("T", "TN", "TX", "TM")
        else None
    )
    return Record(make_series(stamps, values, table.lines, reading), unit, station)
