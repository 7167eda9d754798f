"""InfluxDB's CSV, in which Swiss flows are published."""

from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.reading.tables.headings import is_flow
from pyhydro.reading.tables.table import loosely
from pyhydro.records.record import Record
from pyhydro.records.units import find_unit

NAME = "InfluxDB"
_HEADER = "_time", "_value"
#: The Swiss fields whose names do not give their unit.
_SWISS = {"flow": "m3/s", "height": "m"}


def recognises(source: Source) -> bool:
    return source.is_headed(*_HEADER) and (
        "_time" in source.head.lower() or source.is_headed("result", "table")
    )


def read(source: Source, reading: Reading) -> Record:
    table = source.table_under(_HEADER, reading)
    own = {"", "result", "table", "start", "stop", "time", "value", "field", "measurement"}
    tags = [n for n in table.names if loosely(n) not in own]
    tags.sort(key=lambda tag: (-len(table[tag].distinct), tag != "loc"))
    station = table.keep_station(table[tags[0]], reading) if tags else ""
    reading.asks_for("_value")
    field = ""
    if "_field" in table:
        fields = table["_field"].distinct
        field = reading.choose_column(fields, [name for name in fields if is_flow(name)][:1])
        table.keep(table.marked("_field", field), reading, f"of fields other than {field!r}")
    swiss = "loc" in table and table.marked("_measurement", "hydro").all()
    values = numbers.parse_ungrouped(table["_value"], reading)
    series = make_series(dating.parse_dates(table["_time"], reading), values, table.lines, reading)
    unit = find_unit(field) or (_SWISS.get(field) if swiss else None)
    return Record(series, unit, f"{station} {field}".strip() or None)
