"""France's HydroPortail: CSV exports, with the unit in the header."""

from pyhydro.base.arguments import Array
from pyhydro.base.wording import ambiguous
from pyhydro.reading.formats import _sandre
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables import ordinary
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record
from pyhydro.records.units import Measure, find_unit, usual_measure

NAME = "HydroPortail"


def recognises(source: Source) -> bool:
    return source.has(r"Date.*,Statut,Qualification\b")


def _screen(table: Table, values: Array, reading: Reading) -> None:
    names = [
        next((n for n in table.names if n.startswith(start)), "")
        for start in ("Statut", "Qualif", "M", "Continuit")
    ]
    _sandre.screen(table, values, reading, (names[0], names[1], names[2], names[3]))


def read(source: Source, reading: Reading) -> Record:
    table = source.table(reading)
    heading = next((name for name in table.names if name.startswith("Valeur")), "")
    unit = find_unit(heading)
    if unit and usual_measure(unit) is not Measure.FLOW and reading.column is None:
        raise ambiguous(
            f"the values are in {unit}, so they are water levels, not flows", "column", [heading]
        )
    return ordinary.read_table(table, reading, _screen)
