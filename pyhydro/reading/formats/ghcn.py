"""NOAA's GHCN-Daily: fixed width, a row for each element, or a column for each."""

import re
from typing import Any

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.reading.options import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import keys, numbers
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.table import Table
from pyhydro.reading.text import Text
from pyhydro.records.record import Record
from pyhydro.records.time import dates

NAME = "GHCN-Daily"
_CARD = re.compile(r"[A-Z0-9_-]{11}\d{6}[A-Z0-9]{4}[ -][ \d-]{3}\d")
_ROW = re.compile(
    r'^(?:.*[,;\t])? *"?(?:PRCP|TMAX|TMIN|SNOW|SNWD)"?(?:[,;\t].*)?$',
    re.MULTILINE,
)
_DAY = re.compile(r"\d{4}-?\d\d-?\d\d|\d\d?[/.]\d\d?[/.]\d{4}")
#: By element: how many of the file's units make one of ours.
_UNITS = dict.fromkeys(("PRCP", "MDPR", "WESD", "WESF", "EVAP"), (10, "mm"))
_UNITS |= dict.fromkeys(("TMAX", "TMIN", "TAVG", "TOBS"), (10, "°C"))
_UNITS |= dict.fromkeys(("SNOW", "SNWD"), (1, "mm"))


def _is_long(source: Source) -> bool:
    """NOAA's summaries have decimals, and are in millimetres already."""
    rows = _ROW.findall(source.head)
    whole = not re.search(r"\d\.\d*[1-9]", re.sub(r"\d+\.\d+\.\d+", "", "".join(rows)))
    return len(rows) > 1 and whole and "EMXP" not in source.head


def _is_wide(source: Source) -> bool:
    """Only the archive's own files pad whole numbers to five places."""
    return source.has(r"STATION,DATE,.*PRCP_ATTRIBUTES") and source.has(
        r'.*"\d{4}-\d\d-\d\d".*" {3}[ \d]\d"'
    )


def recognises(source: Source) -> bool:
    return bool(_CARD.match(source.head)) or _is_long(source) or _is_wide(source)


def _fixed(text: Text, reading: Reading) -> Table:
    """A row for each day that exists."""

    def field(lines: Any, start: Any, width: int) -> Column:
        end = text.starts[lines]
        first = np.minimum(text.starts[lines - 1] + start, end).astype(np.int32)
        return Column.at(text.data, lines, first, np.minimum(first + width, end))

    lines = np.array(text.starting(r"[ \t]*\S"))
    months = Table(["station", "element"], [field(lines, 0, 11), field(lines, 17, 4)])
    if (short := np.diff(text.starts)[lines - 1] < 266).any():
        raise DataError(f"line {lines[short.argmax()]} is cut short")
    _keep(months, reading)
    lines = np.repeat(months.lines, 31)
    day = np.tile(np.arange(31), len(months.lines))
    year, month = (
        keys.whole_numbers(field(lines, *span), name)
        for name, span in (("year", (11, 4)), ("month", (15, 2)))
    )
    days = dates.calendar_days(year, month, day + 1)
    lines, day, days = (part[~np.isnat(days)] for part in (lines, day, days))
    spans = {
        "station": (0, 11),
        "element": (17, 4),
        "value": (21 + 8 * day, 5),
        "measure": (26 + 8 * day, 1),
        "quality": (27 + 8 * day, 1),
    }
    return Table(
        [*spans, "date"],
        [*(field(lines, *span) for span in spans.values()), Column.of(days.astype(str), lines)],
    )


def _long(table: Table) -> Table:
    """Users head these columns as they please, so their content names them."""
    at = next((j for j, column in enumerate(table.columns) if _UNITS.keys() & column.sample), 0)
    after = table.columns[at + 1 : at + 2]
    ordered = after and all(re.fullmatch(r"-?\d{1,5}(\.0*)?|\D*", cell) for cell in after[0].sample)
    if not (ordered and any(after[0].sample)) and "value" not in table:
        raise DataError("in GHCN's rows the value follows the element, or is headed 'value'")
    found = dict(zip(("element", "value", "measure", "quality"), table.columns[at:], strict=False))
    if "value" in table and table["value"] is not found.get("value"):
        found = {"element": table.columns[at], "value": table["value"]}
    if "quality" in found and not all(
        len(cell) < 2 or cell.lower() in numbers.MISSING for cell in found["quality"].distinct
    ):
        del found["quality"], found["measure"]
    for column in table.columns:
        if all(_DAY.match(cell) for cell in column.sample):
            found.setdefault("date", column)
        elif all(re.fullmatch(r"(GHCND:)?[A-Z]{2}[\w-]{9}", cell) for cell in column.sample):
            found.setdefault("station", column)
    return Table(list(found), list(found.values()))


def _wide(table: Table, reading: Reading) -> Table:
    element = reading.choose_column((name for name in table.names if name in _UNITS), ["PRCP"])
    flags = [[*cell.split(","), "", ""] for cell in table[f"{element}_ATTRIBUTES"].cells()]
    made = [
        Column.of(cells, table.lines)
        for cells in ([element] * len(flags), *([f[i] for f in flags] for i in (0, 1)))
    ]
    return Table(
        ["station", "date", "value", "element", "measure", "quality"],
        [table["STATION"], table["DATE"], table[element], *made],
    )


def _keep(table: Table, reading: Reading) -> tuple[str, str]:
    station = table.keep_station(table["station"], reading) if "station" in table else ""
    reading.asks_for("value")
    element = reading.choose_column(dict.fromkeys(table["element"].distinct), ["PRCP"])
    table.keep(table.marked("element", element), reading, f"of elements other than {element}")
    return station, element


def read(source: Source, reading: Reading) -> Record:
    if _CARD.match(source.head):
        table = _fixed(source.text(reading), reading)
    elif _is_wide(source):
        table = _wide(source.table_under(("STATION", "DATE"), reading), reading)
    else:
        table = _long(source.table(reading))
    station, element = _keep(table, reading)
    divisor, unit = _UNITS.get(element, (1, None))
    values = numbers.parse_numbers(table["value"], reading) / divisor
    if divisor != 1:
        reading.notes.append(f"GHCN's tenths were converted to {unit}.")
    if "quality" in table:
        failed = table["quality"].map(lambda flag: len(flag) == 1)
        reading.rejected(values, failed, "flagged as failing a check of quality")
    reading.flagged(values, table.marked("measure", "P"), "missing but presumed zero")
    series = make_series(keys.parse_dates(table["date"], reading), values, table.lines, reading)
    return Record(series, unit, f"GHCN {station} {element}" if station else None)
