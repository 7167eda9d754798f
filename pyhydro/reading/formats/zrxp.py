"""ZRXP, the exchange format of WISKI and of many European agencies."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.reading.formats import _blocks
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.reading.tables.table import NoRows
from pyhydro.reading.text import Text
from pyhydro.records.record import Record
from pyhydro.records.units import spell_unit

NAME = "ZRXP"
_KEY = re.compile(
    r"(?:^#+|[|;]\*[|;])(SANR|SNAME|SWATER|CNAME|CUNIT|RINVAL|LAYOUT|REXCHANGE)(.*?)(?=[|;]\*[|;]|$)",
    re.MULTILINE,
)


class _Block(NamedTuple):
    #: Its header, by keyword.
    about: dict[str, str]
    lines: tuple[int, int]

    @property
    def station(self) -> str:
        return self.about.get("SANR") or self.about.get("REXCHANGE", "?")

    @property
    def variable(self) -> str:
        return self.about.get("CNAME", "value")

    @property
    def writing(self) -> tuple[str, str]:
        """The order of its columns, and its code for a missing value."""
        return self.about.get("LAYOUT", "timestamp value").lower(), self.about.get("RINVAL", "-777")


def recognises(source: Source) -> bool:
    return source.has(r"#.*[|;]\*[|;]") and source.has(r"#.*(SANR|ZRXP|REXCHANGE|RINVAL)")


def _every_block(text: Text) -> list[_Block]:
    found = []
    for comments, first, end in _blocks.blocks(text):
        about = {key: value.strip() for key, value in _KEY.findall(comments) if value != "*"}
        found.append(_Block(about, (first, end)))
    if not found:
        raise NoRows
    return found


def _of_one_series(found: list[_Block], reading: Reading) -> list[_Block]:
    """Series of one variable are told apart by their exchange numbers."""
    exchanges = defaultdict(set)
    for block in found:
        exchanges[block.variable].add(block.about.get("REXCHANGE"))
    series = defaultdict(list)
    for block in found:
        several = len(exchanges[block.variable]) > 1
        name = block.about.get("REXCHANGE", block.variable) if several else block.variable
        series[name].append(block)
    reading.asks_for("value")
    return series[reading.choose_column(series, ["Q"])]


def _rows(text: Text, blocks: list[_Block], reading: Reading) -> tuple[Any, Array, Any]:
    """The times, values and lines of blocks that are written alike."""
    layout, no_value = blocks[0].writing
    fields = re.findall(r"\w+", layout)
    when, what = (
        fields.index(name) if name in fields else j for j, name in enumerate(("timestamp", "value"))
    )
    table = _blocks.rows(text, [block.lines for block in blocks], reading, 1 + max(when, what))
    values = numbers.parse_ungrouped(table.columns[what], reading, [no_value])
    return dating.parse_dates(table.columns[when], reading), values, table.lines


def read(source: Source, reading: Reading) -> Record:
    text = source.text(reading)
    found = source.once(NAME, reading, lambda _: _every_block(text))
    station = reading.choose_station(
        {block.station: block.about.get("SNAME", "") for block in found}
    )
    found = _of_one_series([block for block in found if block.station == station], reading)
    if len(units := {block.about.get("CUNIT") for block in found}) > 1:
        raise DataError(f"the values are in several units ({listed(units)}); convert them to one")
    alike = defaultdict(list)
    for block in found:
        alike[block.writing].append(block)
    parts = [_rows(text, blocks, reading) for blocks in alike.values()]
    stamps, values, lines = map(np.concatenate, zip(*parts, strict=True))
    about = found[0].about
    names = about.get("SANR") or about.get("REXCHANGE"), about.get("SWATER"), about.get("SNAME")
    unit = about.get("CUNIT", "")
    return Record(
        make_series(stamps, values, lines, reading),
        spell_unit(unit) or unit or None,
        " ".join(filter(None, names)) or None,
    )
