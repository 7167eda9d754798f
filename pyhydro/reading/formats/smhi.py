"""Sweden's SMHI: small tables of description, then the data with free text beside them."""

import itertools

from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.reading.tables.splitting import split_line
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record
from pyhydro.records.units import spell_unit

NAME = "SMHI"


def recognises(source: Source) -> bool:
    return source.has("Stationsnamn,") and "Kvalitet" in source.head


def _described(lines: list[str], separator: str) -> dict[str, str]:
    """Each heading of the small tables, with the cell under it."""
    rows = [split_line(line, separator) for line in lines]
    return {
        name: cell
        for above, below in itertools.pairwise(rows)
        for name, cell in zip(above, below, strict=False)
    }


def read(source: Source, reading: Reading) -> Record:
    text = source.text(reading)
    if not (starts := text.starting(r"[^\n]*Datum[^\n]*Kvalitet")):
        raise DataError("the SMHI file has no header with 'Kvalitet' above its values")
    separator = max(";\t,", key=text.line(starts[0]).count)
    about = _described(text.lines(range(1, starts[0])), separator)
    names = list(split_line(text.line(starts[0]), separator))
    names = names[: names.index("Kvalitet") + 1]
    place = about.get("Stationsnamn", "")
    number = reading.choose_station(
        {about.get("Stationsnummer") or about.get("Klimatnummer", ""): place}
    )
    reading.only_column(names[-2], "value")
    reading.skipped(range(1, starts[0]), "as description")
    table = Table.between(text, starts[0] + 1, len(text) + 1, names, separator, reading, spare=50)
    table.keep(table.columns[0].map(bool), reading, "as free text")
    places = {
        "date": next((j for j, name in enumerate(names) if name.startswith("Representativ")), 0)
    }
    places |= {"time": 1} if names[1].startswith("Tid") else {}
    values = numbers.parse_ungrouped(table.columns[-2], reading)
    if rough := int(table.marked("Kvalitet", "Y").sum()):
        reading.note(f"{counted(rough, 'value')} suspect or only roughly checked (Y), and kept.")
    reading.flagged(values, table.marked("Kvalitet", "O", "R"), "not checked")
    series = make_series(dating.row_keys(table, places, reading), values, table.lines, reading)
    unit = about.get("Enhet", "")
    return Record(series, spell_unit(unit) or unit or None, f"SMHI {number} {place}")
