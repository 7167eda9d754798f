"""Brazil's ANA, HidroWeb: a row for each month, of flows, rain or levels."""

import re
from typing import Any

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import counted, listed
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, wide
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record
from pyhydro.records.time import year_of

NAME = "ANA HidroWeb"
_HEADER = "EstacaoCodigo", "Data"
_UNITS = {"Vazao": "m3/s", "Chuva": "mm", "Cota": "cm"}


def recognises(source: Source) -> bool:
    return any(source.is_headed(*_HEADER, f"{kind}01") for kind in _UNITS)


def _best_rows(table: Table, months: Any, reading: Reading) -> Any:
    """Reviewed months win over raw ones, and daily means over readings at an hour."""
    kept = np.ones(len(months), dtype=bool)
    for name, best, what in (
        ("NivelConsistencia", "2", "as raw months that were later reviewed"),
        ("MediaDiaria", "1", "as readings in months that have daily means"),
    ):
        better = kept & table.marked(name, best)
        beaten = kept & ~better & np.isin(months, months[better])
        reading.skipped(table.lines[beaten], what)
        kept &= ~beaten
    return np.flatnonzero(kept)


def _doubt_hidden(days: Any, state: str, reading: Reading) -> None:
    if len(days):
        years = listed(np.unique(year_of(days)))
        text = f"On {counted(len(days), 'day')}, in {years}, the agency marks the staff as {state}."
        reading.warn(Doubt(Code.HIDDEN_EXTREME, text))


def read(source: Source, reading: Reading) -> Record:
    table = source.table_under(_HEADER, reading)
    kind = next(kind for kind in _UNITS if f"{kind}01" in table)
    reading.only_column(kind)
    station = table.keep_station(table["EstacaoCodigo"], reading)
    rows = _best_rows(
        table, dating.parse_dates(table["Data"], reading, True).astype("M8[M]"), reading
    )
    table.columns = [column.take(rows) for column in table.columns]
    reading = reading.with_options(dayfirst=True)
    names = [f"{kind}{day:02}" for day in range(1, 32)]
    days = wide.cell_days(table, {"date": table.place("Data")}, "day", list(range(1, 32)), reading)
    cells = Column.by_rows([table[name] for name in names])
    real = ~np.isnat(days)
    mark = "," if any("," in cell for cell in cells.distinct) else "."
    stamps, values, lines = wide.unpivot(days, cells, reading, mark, "")
    if "Hora" in table and (timed := np.repeat(table.marked("MediaDiaria", "0"), 31)[real]).any():
        hours = table["Hora"].map(lambda cell: int((re.findall(r"(\d\d?):\d\d", cell) or [0])[0]))
        stamps = stamps + 3600 * timed * np.repeat(hours, 31)[real]
    fourth = "accumulated over several days" if kind == "Chuva" else "read at a dry gauge"

    def marked(*codes: str) -> Any:
        return np.array([table.marked(f"{name}Status", *codes) for name in names]).T.ravel()[real]

    for code, meaning in (("2", "estimated"), ("3", "marked doubtful"), ("4", fourth)):
        reading.flagged(values, marked(code), meaning)
    if kind != "Chuva":
        _doubt_hidden(stamps[marked("5")], "under water, which hides a flood", reading)
        dry = marked("4", "6", "7") & np.isnan(values)
        _doubt_hidden(
            stamps[dry],
            "dry or the river still, and gives no value, which hides a low flow",
            reading,
        )
    if raw := int(table.marked("NivelConsistencia", "1").sum()):
        reading.note(f"{counted(raw, 'month')} raw, not yet reviewed by the agency.")
    if kind == "Cota":
        reading.note("The values are levels, not flows.")
    return Record(make_series(stamps, values, lines, reading), _UNITS[kind], f"ANA {station}")
