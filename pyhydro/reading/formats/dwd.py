"""The German weather service's product files."""

from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, lookup, numbers
from pyhydro.records.record import Record

NAME = "DWD"
_HEADER = "STATIONS_ID"
_TIMES = "MESS_DATUM", "MESS_DATUM_BEGINN"
_RAIN = ("RSK", "RS", "R1", "RWS_10", "RS_01", "RS_05", "MX_RS", "MO_RR", "JA_RR", "JA_MX_RS")
_UNITS = dict.fromkeys(_RAIN, "mm") | dict.fromkeys(("SHK_TAG", "SH_TAG", "NSH_TAG"), "cm")
_UNITS |= dict.fromkeys(("TMK", "TXK", "TNK", "TT_TU"), "°C")


def recognises(source: Source) -> bool:
    return any(source.is_headed(_HEADER, when) for when in _TIMES)


def read(source: Source, reading: Reading) -> Record:
    table = source.table_under((_HEADER,), reading)
    table.names = [name.upper() for name in table.names]
    if reading.column is None:
        measured = (
            n for n in table.names if n and not n.startswith((_HEADER, "MESS_DATUM", "QN", "EOR"))
        )
        variable = reading.choose_column(measured, [name for name in _RAIN if name in table][:1])
    else:
        variable = table.names[lookup.asked_column(table, reading)]
    station = table.keep_station(table[_HEADER], reading)
    values = numbers.parse_ungrouped(table[variable], reading)
    series = make_series(
        dating.parse_dates(table[next(name for name in _TIMES if name in table)], reading),
        values,
        table.lines,
        reading,
    )
    return Record(series, _UNITS.get(variable), f"DWD {station} {variable}")
