"""A table of the USGS Water Data API or of dataretrieval, from any kind of file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import Array, Times
from pyhydro.base.tabular import frame
from pyhydro.reading.formats._services import parse_values
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.tables import dating, lookup
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.ordinary import read_named
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record, of_parts
from pyhydro.records.usgs import frames
from pyhydro.records.usgs.peaks import RecordParts

if TYPE_CHECKING:
    import pandas as pd

#: The rows that the API gives at a time: by default, and at most.
_LIMITS = 10, 10_000, 50_000
#: How pandas and R write a date, or a part of one, that is not known.
_NO_DATE = "", "NA", "NaT"


class FileChoices:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading

    def choose_station(self, found: Iterable[str] | Mapping[str, str]) -> str:
        asked = self._reading.station
        number = asked and asked.removeprefix("USGS-")
        return self._reading.with_options(station=number).choose_station(found)

    def choose_column(self, names: Iterable[str], usual: Iterable[str] = ()) -> str:
        self._reading.asks_for("value")
        return self._reading.choose_column(names, usual)

    def combine(self, keys: Any, values: Array, lines: Any) -> pd.Series:
        return make_series(keys, values, lines, self._reading)


def logged(found: RecordParts, reading: Reading) -> Record:
    """Its notes join those of the file."""
    reading.remark(found.notes)
    return of_parts(found._replace(notes=[], origin=replace(found.origin, read=())))


def is_known(names: Iterable[str]) -> bool:
    known = set(names)
    return frames.is_of_the_api(known) or (frames.is_of_older_peaks(known) and "datetime" in known)


def holds_bare_peaks(table: Table) -> bool:
    """Return whether a table without stations is the API's peaks, as its qualifiers show."""
    if not frames.may_be_bare_peaks(table.names):
        return False
    return frames.are_coded_peaks(
        table["water_year"].cells(slice(1000)), table["qualifier"].distinct
    )


def _dates_of_peaks(column: Column, reading: Reading) -> Times:
    """Return the dates of peaks, with NaT where one is left blank because it is incomplete."""
    known = np.flatnonzero(~column.among(*_NO_DATE))
    dates = np.full(len(column), np.datetime64("NaT", "s"))
    if len(known):
        dates[known] = dating.parse_dates(column.take(known), reading)
    return dates


def _stations(table: Table, reading: Reading) -> dict[str, pd.DataFrame]:
    cells: dict[str, Any] = {
        name: column.cells() for name, column in zip(table.names, table.columns, strict=True)
    }
    for name in cells.keys() & {"value", *frames.PEAK_COLUMNS}:
        of_cells = reading.apart(zero=())
        cells[name] = parse_values(table[name], of_cells)
        reading.use(*of_cells.log.used_options)
    has_years = not cells.keys().isdisjoint({"water_year", "peak_dt"})
    parse = _dates_of_peaks if has_years else dating.parse_dates
    for name in cells.keys() & {"time", "datetime"}:
        cells[name] = parse(table[name], reading)
    for name in cells.keys() & {"water_year", "day"}:
        cells[name] = ["" if cell in _NO_DATE else cell for cell in cells[name]]
    return frames.by_station(frame(cells, index=table.lines))


def read_service(table: Table, reading: Reading) -> Record:
    # Five digits are the code of a parameter, and no position.
    if len(str(reading.column)) < 5:
        reading = lookup.with_column_named(table, reading)
    stations = table.once("stations", lambda: _stations(replace(table), reading))
    if "x" in table:
        reading.doubt_cut(len(table.lines), _LIMITS)
    return logged(frames.parts_in(stations, FileChoices(reading)), reading)


def read_stored(table: Table, reading: Reading) -> Record:
    """For a kind of file that may hold any table."""
    if (is_known(table.names) or holds_bare_peaks(table)) and not reading.options.layout.is_stated:
        return read_service(table, reading)
    return read_named(table, reading)
