"""ZRXP, the exchange format of WISKI and of many European agencies."""

import re

from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.reading.formats import _blocks
from pyhydro.reading.options import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import keys, numbers
from pyhydro.reading.tables.table import NoRows
from pyhydro.records.record import Record
from pyhydro.records.units import spell_unit

NAME = "ZRXP"
_KEY = re.compile(
    r"(?:^#+|[|;]\*[|;])(SANR|SNAME|SWATER|CNAME|CUNIT|RINVAL|LAYOUT)(.*?)(?=[|;]\*[|;]|$)",
    re.MULTILINE,
)


def recognises(source: Source) -> bool:
    return source.has(r"#.*[|;]\*[|;]") and source.has(r"#.*(SANR|ZRXP|REXCHANGE|RINVAL)")


def read(source: Source, reading: Reading) -> Record:
    text = source.text(reading)
    found = [
        ({key: value.strip() for key, value in _KEY.findall(comments) if value != "*"}, first, end)
        for comments, first, end in _blocks.blocks(text)
    ]
    if not found:
        raise NoRows
    station = reading.choose_station(
        {about.get("SANR", "?"): about.get("SNAME", "") for about, _, _ in found}
    )
    found = [block for block in found if block[0].get("SANR", "?") == station]
    reading.asks_for("value")
    variable = reading.choose_column(
        {about.get("CNAME", "value"): None for about, _, _ in found}, ["Q"]
    )
    found = [block for block in found if block[0].get("CNAME", "value") == variable]
    about = found[0][0]
    table = _blocks.rows(text, [block[1:] for block in found], reading)
    if len(units := {block[0].get("CUNIT") for block in found}) > 1:
        raise DataError(f"the values are in several units ({listed(units)}); convert them to one")
    layout = re.findall(r"\w+", about.get("LAYOUT", "timestamp value").lower())
    when, what = (
        str(layout.index(name) if name in layout else j)
        for j, name in enumerate(("timestamp", "value"))
    )
    values = numbers.parse_ungrouped(table[what], reading, [about.get("RINVAL", "-777")])
    series = make_series(keys.parse_dates(table[when], reading), values, table.lines, reading)
    name = " ".join(filter(None, (about.get(key) for key in ("SANR", "SWATER", "SNAME"))))
    unit = about.get("CUNIT", "")
    return Record(series, spell_unit(unit) or unit or None, name or None)
