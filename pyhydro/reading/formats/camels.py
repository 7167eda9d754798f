"""CAMELS-US: a basin's daily forcing, or its USGS flows."""

import re

from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, lookup, numbers
from pyhydro.reading.tables.splitting import split_line
from pyhydro.reading.tables.table import Table
from pyhydro.reading.text import Text
from pyhydro.records.record import Record
from pyhydro.records.units import find_unit

NAME = "CAMELS-US"
_HEADER = r"Year\W+Mnth\W+Day\W+Hr\b"
_FLOW = re.compile(r"\d{8,15} +\d{4} +\d\d +\d\d +-?\d+\.\d\d +[AMP]\S*\s*$", re.MULTILINE)


def recognises(source: Source) -> bool:
    return source.has(_HEADER) or bool(_FLOW.match(source.head))


def _flows(text: Text, reading: Reading) -> tuple[Table, str, str]:
    table = Table.between(
        text,
        1,
        len(text) + 1,
        ["station", "Year", "Mnth", "Day", "flow(cfs)", "code"],
        " ",
        reading,
    )
    reading.only_column("flow", "flow(cfs)")
    return table, "flow(cfs)", f"CAMELS {table.keep_station(table['station'], reading)}"


def _forcing(text: Text, reading: Reading) -> tuple[Table, str, None]:
    """Blanks part the date, and tabs the values."""
    at = text.starting(f' *"?{_HEADER}')[0]
    separator = next((mark for mark in ";," if mark in text.line(at)), " ")
    names = list(split_line(text.line(at), separator))
    reading.skipped(range(1, at), "as latitude, elevation and area")
    table = Table.between(text, at + 1, len(text) + 1, names, separator, reading)
    if reading.column is not None:
        return table, names[lookup.asked_column(table, reading)], None
    return (
        table,
        reading.choose_column(names[4:], [n for n in names if n.lower().startswith("prcp")][:1]),
        None,
    )


def read(source: Source, reading: Reading) -> Record:
    table, variable, name = (_flows if _FLOW.match(source.head) else _forcing)(
        source.text(reading), reading
    )
    places = {
        part: table.names.index(heading)
        for part, heading in (("year", "Year"), ("month", "Mnth"), ("day", "Day"))
    }
    values = numbers.parse_ungrouped(table[variable], reading)
    series = make_series(dating.row_keys(table, places, reading), values, table.lines, reading)
    return Record(series.rename(variable), find_unit(variable), name)
