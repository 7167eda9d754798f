"""NOAA's GHCN-Daily: fixed width, a row for each element, or a column for each.

The archive has whole tenths. Climate Data Online has millimetres or inches, and does not say which.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, cast

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import counted, figure
from pyhydro.base.wording import option
from pyhydro.reading.formats import _ghcn_layouts as layouts
from pyhydro.reading.formats._tenths import Written
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record

if TYPE_CHECKING:
    import pandas as pd

NAME = "GHCN-Daily"
_CARD = re.compile(r"[A-Z0-9_-]{11}\d{6}[A-Z0-9]{4}[ -][ \d-]{3}\d")
_ROW = re.compile(r'^(?:.*[,;\t])? *"?(?:PRCP|TMAX|TMIN|SNOW|SNWD)"?(?:[,;\t].*)?$', re.MULTILINE)
_SERVICE = "datatype", "attributes", "value"
_UNITS = {
    **dict.fromkeys(("PRCP", "MDPR", "WESD", "WESF", "EVAP"), Written(10, "mm")),
    **dict.fromkeys(("TMAX", "TMIN", "TAVG", "TOBS"), Written(10, "°C")),
    **dict.fromkeys(("SNOW", "SNWD"), Written(1, "mm")),
}


def _is_long(source: Source) -> bool:
    """NOAA's summaries have decimals, and are in millimetres already."""
    rows = _ROW.findall(source.head)
    whole = not re.search(r"\d\.\d*[1-9]", re.sub(r"(?<!\d)\d++\.\d++\.\d+", "", "".join(rows)))
    return len(rows) > 1 and (whole or source.is_headed(*_SERVICE)) and "EMXP" not in source.head


def _is_wide(source: Source) -> bool:
    """The summaries of months and years have the same heading, and no days."""
    headed = any(source.is_headed("STATION", "DATE", element) for element in _UNITS)
    return headed and source.has(rf"{layouts.STATION},.*(?:\d{{4}}-\d\d-\d\d|\d/\d\d?/\d{{4}})")


def recognises(source: Source) -> bool:
    return bool(_CARD.match(source.head)) or _is_long(source) or _is_wide(source)


def _rows(source: Source, reading: Reading) -> layouts.Rows:
    if _CARD.match(source.head):
        return layouts.of_cards(source.text(reading), reading)
    if _is_wide(source):
        return layouts.of_columns(source.table_under(("STATION", "DATE"), reading), reading)
    if source.is_headed(*_SERVICE):
        return layouts.of_rows(source.table_under(_SERVICE, reading), reading)
    return layouts.of_rows(source.table(reading), reading)


def _written(source: Source, element: str, values: Array, reading: Reading) -> Written:
    """Only the archive's own columns pad whole numbers to five places."""
    written = _UNITS.get(element, Written())
    if (np.nan_to_num(values) % 1).any():
        return Written()
    if not _is_wide(source) or source.has(r'.*" {2}[ \d]{2}\d"'):
        return written
    if written.parts > 1 and reading.scale is None and reading.options.unit is None:
        text = (
            f"The values are whole numbers, and may be GHCN's tenths; if they are, give "
            f"{option('value_scale', 0.1)} and {option('unit', written.unit)}."
        )
        reading.warn(Doubt(Code.UNKNOWN_UNIT, text, Remedy("value_scale", 0.1)))
    return Written()


def _values(table: Table, reading: Reading) -> Array:
    return numbers.parse_numbers(table["value"], reading)


def _failed(table: Table) -> np.ndarray:
    flags = table.get("quality")
    return np.zeros(len(table.lines), bool) if flags is None else flags.map(lambda f: len(f) == 1)


def _series_of(table: Table, element: str, reading: Reading) -> pd.Series | None:
    """Of an element beside the one that is read."""
    rows = table.marked("element", element) & ~_failed(table)
    if not rows.any():
        return None
    part = table.part(rows)
    silent = reading.apart(duplicates="max", zero=())
    days = dating.parse_dates(table["date"], silent)[rows]
    return make_series(days, _values(part, silent), part.lines, silent).dropna()


def _years_of(dated: pd.Series) -> pd.Index:
    return cast("pd.DatetimeIndex", dated.index).year


def _doubt_gathered(table: Table, rain: pd.Series, factor: float, reading: Reading) -> None:
    """A total over some days shows that one of them had at least their mean."""
    totals = _series_of(table, layouts.GATHERED, reading)
    reading.log.used_rows.append(table.lines[~table.marked("element", layouts.RAIN)])
    if totals is None or not len(totals):
        return
    reading.note(
        f"{counted(len(totals), 'total')} of rain over several days (MDPR) left out; the largest "
        "is "
        f"{figure(totals.max() * factor)}."
    )
    days = _series_of(table, layouts.GATHERED_DAYS, reading)
    if days is None:
        return
    means = (totals / days[days > 0]).dropna() * factor
    largest = rain.groupby(_years_of(rain)).max().reindex(_years_of(means))
    hidden = means[means.to_numpy() > largest.to_numpy()]
    if len(hidden):
        last = cast("pd.Timestamp", hidden.idxmax())
        text = (
            f"In {counted(_years_of(hidden).nunique(), 'year')}, rain gathered over several days "
            "hides a day that was wetter than any that was read: "
            f"{figure(totals.loc[last] * factor)} fell in the {days.loc[last]:g} days to "
            f"{last.date()}."
        )
        reading.warn(Doubt(Code.HIDDEN_EXTREME, text))


def read(source: Source, reading: Reading) -> Record:
    whole, station, element = _rows(source, reading)
    table = whole.part(whole.marked("element", element))
    values = _values(table, reading)
    written = _written(source, element, values, reading)
    values = reading.from_parts(values, *written)
    reading.rejected(values, _failed(table), "flagged as failing a check of quality")
    reading.flagged(values, table.marked("measure", "P"), "missing but presumed zero")
    series = make_series(dating.parse_dates(table["date"], reading), values, table.lines, reading)
    if element == layouts.RAIN:
        _doubt_gathered(whole, series, 1.0 if reading.scale else 1 / written.parts, reading)
    return Record(series, written.unit, f"GHCN {station} {element}" if station else None)
