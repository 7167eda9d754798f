"""GHCN-Daily's layouts, each as a table with a row for each day and element, of one station."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import dating, lookup, numbers
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.table import Table
from pyhydro.reading.text import Text
from pyhydro.records.time import dates

RAIN = "PRCP"
#: Rain that was gathered over several days, and how many those were.
GATHERED = "MDPR"
GATHERED_DAYS = "DAPR"
STATION = r"(?:GHCND:)?[A-Z]{2}[\w-]{9}"
_ELEMENT = r"(?!DATE|NAME)[A-Z][A-Z0-9]{3}"
_USUAL = frozenset(
    {RAIN, GATHERED, "TMAX", "TMIN", "TAVG", "TOBS", "SNOW", "SNWD", "WESD", "WESF", "EVAP"}
)
_DAY = re.compile(r"\d{4}-?\d\d-?\d\d|\d\d?[/.]\d\d?[/.]\d{4}")
#: The flags of measurement, quality and source, and then the hour.
_ATTRIBUTES = re.compile(r"(?P<measure>[^,]?),(?P<quality>[^,]?),[^,]?(?:,(?:\d{4})?)?")


class Rows(NamedTuple):
    #: With the columns date, element and value, and perhaps measure and quality.
    table: Table
    station: str
    element: str


def _needed(element: str) -> tuple[str, ...]:
    return (RAIN, GATHERED, GATHERED_DAYS) if element == RAIN else (element,)


def _chosen(table: Table, reading: Reading) -> Rows:
    station = table.keep_station(table["station"], reading) if "station" in table else ""
    reading.asks_for("value")
    element = reading.choose_column(dict.fromkeys(table["element"].distinct), [RAIN])
    table.keep(
        table.marked("element", *_needed(element)), reading, f"of elements other than {element}"
    )
    return Rows(table, station, element)


def _flags(attributes: Iterable[str], lines: Any) -> dict[str, Column]:
    matches = [_ATTRIBUTES.fullmatch(cell) for cell in attributes]
    return {
        flag: Column.of((match[flag] if match else "" for match in matches), lines)
        for flag in ("measure", "quality")
    }


def of_cards(text: Text, reading: Reading) -> Rows:
    """A row for each day that exists."""

    def field(lines: Any, start: Any, width: int) -> Column:
        end = text.starts[lines]
        first = np.minimum(text.starts[lines - 1] + start, end).astype(np.int32)
        return Column.at(text.data, lines, first, np.minimum(first + width, end))

    lines = np.array(text.starting(r"[ \t]*\S"))
    months = Table(["station", "element"], [field(lines, 0, 11), field(lines, 17, 4)])
    if (short := np.diff(text.starts)[lines - 1] < 266).any():
        raise DataError(f"line {lines[short.argmax()]} is cut short")
    chosen = _chosen(months, reading)
    lines = np.repeat(months.lines, 31)
    day = np.tile(np.arange(31), len(months.lines))
    year, month = (
        dating.whole_numbers(field(lines, *span), name)
        for name, span in (("year", (11, 4)), ("month", (15, 2)))
    )
    days = dates.calendar_days(year, month, day + 1)
    lines, day, days = (part[~np.isnat(days)] for part in (lines, day, days))
    spans = {
        "element": (17, 4),
        "value": (21 + 8 * day, 5),
        "measure": (26 + 8 * day, 1),
        "quality": (27 + 8 * day, 1),
    }
    table = Table(
        [*spans, "date"],
        [*(field(lines, *span) for span in spans.values()), Column.of(days.astype(str), lines)],
    )
    return chosen._replace(table=table)


def of_rows(table: Table, reading: Reading) -> Rows:
    """Users head these columns as they please, so their content names them."""
    at = next(
        (j for j, column in enumerate(table.columns) if _USUAL.intersection(column.sample)), 0
    )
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
    if "attributes" in table:
        found |= _flags(table["attributes"].cells(), table.lines)
    for column in table.columns:
        if all(_DAY.match(cell) for cell in column.sample):
            found.setdefault("date", column)
        elif all(re.fullmatch(STATION, cell) for cell in column.sample):
            found.setdefault("station", column)
    return _chosen(Table(list(found), list(found.values())), reading)


def of_columns(table: Table, reading: Reading) -> Rows:
    station = table.keep_station(table["STATION"], reading, table.get("NAME"))
    reading = lookup.with_column_named(table, reading)
    element = reading.choose_column((n for n in table.names if re.fullmatch(_ELEMENT, n)), [RAIN])
    present = [name for name in _needed(element) if name in table]
    lines = np.repeat(table.lines, len(present))
    empty = Column.of([""] * len(table.lines), table.lines)
    attributes = [table.get(f"{name}_ATTRIBUTES") or empty for name in present]
    found = {
        "date": Column.by_rows([table["DATE"]] * len(present)),
        "element": Column.of(present * len(table.lines), lines),
        "value": Column.by_rows([table[name] for name in present]),
        **_flags(Column.by_rows(attributes).cells(), lines),
    }
    return Rows(Table(list(found), list(found.values())), station, element)
