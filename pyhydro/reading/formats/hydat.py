"""Canada's HYDAT: CSV exports, with flows as PARAM 1 and levels as PARAM 2."""

from dataclasses import replace

from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.base.wording import ambiguous
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables import ordinary
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record

NAME = "HYDAT"


def recognises(source: Source) -> bool:
    return source.has(r"ID,PARAM,")


def _screen(table: Table, values: Array, reading: Reading) -> None:
    for symbol, meaning in (
        ("E", "estimated"),
        ("A", "from a part of the day"),
        ("B", "under ice"),
    ):
        if count := int(table.marked("SYM", symbol).sum()):
            reading.note(f"{counted(count, 'value')} {meaning} ({symbol}), and kept.")


def read(source: Source, reading: Reading) -> Record:
    table = source.table(reading)
    levels = reading.asks_for("level")
    reading.asks_for("flow")
    station = table.keep_station(table["ID"], reading)
    if not (wanted := table.marked("PARAM", "2" if levels else "1")).any():
        if levels or "2" not in table["PARAM"].distinct:
            lacking = "levels (PARAM 2), only flows" if levels else "flows (PARAM 1)"
            raise DataError(f"station {station} has no {lacking}")
        raise ambiguous("the file has no flows (PARAM 1), only levels", "column", ["level"])
    table.keep(wanted, reading, "as flows" if levels else "as water levels")
    table.names = ["code" if name in ("PARAM", "TYPE") else name for name in table.names]
    return replace(ordinary.read_table(table, reading, _screen), unit="m" if levels else "m3/s")
