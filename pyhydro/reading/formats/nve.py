"""Norway's NVE: the vardat files of HYDRA."""

import re

from pyhydro.reading.formats import _blocks
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.records.record import Record

NAME = "NVE"
#: By the fourth part of a series' number.
_UNITS = {"1001": "m3/s", "1000": "m", "0": "mm"}


def recognises(source: Source) -> bool:
    return source.has(r"#DCHA\s")


def read(source: Source, reading: Reading) -> Record:
    text = source.text(reading)
    spans: dict[str, list[tuple[int, int]]] = {}
    for comments, first, end in _blocks.blocks(text):
        named = re.search(r"#DCHA\s+(\S+)", comments)
        spans.setdefault(named[1] if named else next(reversed(spans), "?"), []).append((first, end))
    series = reading.choose_station({key: ".".join(key.split(".")[:2]) for key in spans})
    reading.only_column("value", "flow")
    table = _blocks.rows(text, spans[series], reading)
    stamps = dating.parse_dates(table["0"], reading)
    days = stamps.astype("M8[D]").astype("M8[s]")
    # Noon stands for the whole day.
    stamps = days if (stamps == days + 12 * 3600).all() else stamps
    values = numbers.parse_ungrouped(table["1"], reading)
    unit = _UNITS.get([*series.split("."), "", "", ""][3])
    return Record(make_series(stamps, values, table.lines, reading), unit, f"NVE {series}")
