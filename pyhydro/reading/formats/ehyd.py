"""Austria's eHYD: a description, and then a value from each instant to the next."""

import re

from pyhydro.base.errors import DataError
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record
from pyhydro.records.units import spell_unit

NAME = "eHYD"


def recognises(source: Source) -> bool:
    return source.has("Messstelle:") and source.has("HZB-Nummer:")


def read(source: Source, reading: Reading) -> Record:
    text = source.text(reading)
    if not (starts := text.starting('"?Werte:')):
        raise DataError("the eHYD file has no line 'Werte:' above its values")
    first = starts[0] + 1
    place = source.field(r'^"?Messstelle:(.*)')
    number = reading.choose_station({source.field(r'^"?HZB-Nummer:(.*)'): place})
    reading.only_column("value", "flow", "level", "Abfluss", "Wasserstand")
    reading.skipped(range(1, first), "as description")
    line = text.line(min(first, len(text)))
    separator = next((mark for mark in ";\t" if mark in line), " ")
    names = ["date", "value"] if separator != " " or ":" not in line else ["date", "time", "value"]
    table = Table.between(text, first, len(text) + 1, names, separator, reading)
    gaps = [cell for cell in table["value"].distinct if re.fullmatch(r"L.{1,2}cke", cell)]
    if len(table.lines) > 1 and table["value"][-1] in ("", *gaps):
        table.keep(table.lines != table.lines[-1], reading, "as the end of the period")
    values = numbers.parse_ungrouped(table["value"], reading, gaps)
    reading = reading.with_options(dayfirst=True)
    stamps = dating.row_keys(table, {name: j for j, name in enumerate(names[:-1])}, reading)
    if "Wasserstand" in source.field(r"Exportzeitreihe:(.*\n.*)"):
        reading.note("The values are levels, not flows.")
    unit = source.field(r'^"?Einheit:(.*)').strip("[]")
    name = " ".join(filter(None, ("eHYD", number, source.field(r'^"?Gew.{1,2}sser:(.*)'), place)))
    return Record(
        make_series(stamps, values, table.lines, reading), spell_unit(unit) or unit or None, name
    )
