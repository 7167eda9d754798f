"""Australia's Bureau of Meteorology: daily rain, reference stations, and Water Data Online."""

from dataclasses import replace

from pyhydro.base.arguments import Array
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables import ordinary
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record
from pyhydro.records.units import spell_unit

NAME = "Bureau of Meteorology"
_RAIN = "Product code,.*Rainfall amount"
_ONLINE = "#Timestamp,Value"


def recognises(source: Source) -> bool:
    return source.has(f"{_RAIN}|{_ONLINE}|Date,.*Bureau QCode")


def _screen(table: Table, values: Array, reading: Reading) -> None:
    for name in table.names:
        if name.startswith("Period over which"):
            several = table[name].map(lambda days: days.isdigit() and int(days) > 1)
            reading.flagged(values, several, "accumulated over several days")
    reading.flagged(values, table.marked("Quality", "N"), "not yet checked")
    poor = table.marked("Bureau QCode", "C", "E") | table.marked("Quality Code", "110", "140")
    reading.flagged(values, poor, "estimated or of unknown quality")
    reading.flagged(values, table.marked("Bureau QCode", "G"), "filled in by a model")


def read(source: Source, reading: Reading) -> Record:
    if source.has(_RAIN):
        table = source.table_under(("Product code",), reading)
        rain = next(name for name in table.names if name.startswith("Rainfall"))
        reading = reading.with_options(column=reading.column or rain)
        record = ordinary.read_table(table, reading, _screen, ".")
        return replace(record, name=f"BoM {record.name}")
    if source.has(_ONLINE):
        table = source.table_under(("Timestamp", "Value"), reading)
        reading = reading.with_options(column=reading.column or "Value")
        number, place, unit = (
            source.field(rf'^"?#{key}"?[,;\t](.*)')
            for key in ("Station Number", "Station (?:Long )?Name", "Unit ?(?:Symbol|Name)?")
        )
    else:
        table = source.table(reading)
        unit = "ML/day" if "(ML/day)" in source.head else ""
        number, place = (
            source.field(form) for form in (r"^#.*\((\d{5,}\w*)\)", r"^#(.*)\(\d{5,}\w*\)")
        )
    reading.choose_station({number: place})
    record = ordinary.read_table(table, reading, _screen, ".")
    return replace(
        record, unit=spell_unit(unit) or unit or record.unit, name=f"BoM {number} {place}".strip()
    )
