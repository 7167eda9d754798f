"""The Global Runoff Data Centre's text exports."""

from dataclasses import replace

from pyhydro.base.arguments import Array
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables import ordinary
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record
from pyhydro.records.units import spell_unit

NAME = "GRDC"


def recognises(source: Source) -> bool:
    return source.has(r"# *GRDC-No\.:")


def _screen(table: Table, values: Array, reading: Reading) -> None:
    reading.rejected(
        values, table.marked("Flag", "99"), "flagged 99, which the provider advises against"
    )


def read(source: Source, reading: Reading) -> Record:
    number, *place = (
        source.field(rf"^\W*# *{key}:(.*)") for key in ("GRDC-No.", "River", "Station")
    )
    reading.choose_station({number: " ".join(place)})
    record = ordinary.read_table(source.table(reading), reading, _screen, ".")
    unit = source.field(r"^\W*# *Unit(?: of measure)?:(.*)")
    return replace(
        record,
        unit=spell_unit(unit) or unit or record.unit,
        name=" ".join(filter(None, (number, *place))),
    )
