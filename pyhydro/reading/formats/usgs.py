"""USGS files: tab-separated RDB of peaks, daily or instantaneous values, and WATSTORE cards."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.base.wording import ambiguous
from pyhydro.reading.options import Reading
from pyhydro.reading.series import dates_by_year, make_series
from pyhydro.reading.tables import columns, numbers
from pyhydro.reading.tables.splitting import Row, split_line
from pyhydro.reading.tables.table import Table
from pyhydro.records import dates
from pyhydro.records.record import Record
from pyhydro.records.times import water_year

_DOUBTS = {
    "56": "affected by regulation or diversion",
    "C": "affected by urbanisation or other changes to the basin",
    "3": "affected by a dam failure",
    "4": "censored: the flow was less than the value given",
    "8": "censored: the flow was greater than the value given",
}
# Codes that stand in a value's place, besides those of any table.
_NO_VALUE = ("fld", "dry", "pr", "pmp", "tst")
_UNITS = {"00060": "ft3/s", "30208": "m3/s", "00065": "ft", "gage_ht": "ft", "peak_va": "ft3/s"}
_CARD = re.compile(r"3[ \d]{15}\d{4}[ \d]{4}")


def _peaks(table: Table, column: str, name: str, reading: Reading) -> Record:
    """Peaks by water year, October to September. An unknown month or day is written as zero."""
    found = [re.fullmatch(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", cell) for cell in table["peak_dt"]]
    if None in found:
        at = found.index(None)
        raise DataError(f"line {table.lines[at]}: {table['peak_dt'][at]!r:.40} is not a date")
    year, month, day = np.array([[int(n or 0) for n in m.groups()] for m in found if m]).T
    years, lines = water_year(year, month, 10), np.array(table.lines)
    values = numbers.parse_numbers(table[column], table.lines, reading)

    def coded(codes: str) -> np.ndarray:
        return np.array([any(code in cell for code in codes) for cell in table["peak_cd"]])

    historic = coded("7O")
    for codes, meaning in _DOUBTS.items():
        if (marked := coded(codes)).any():
            reading.warn(
                f"{counted(int(marked.sum()), 'peak')} {meaning} (code {' or '.join(codes)}): "
                f"{listed(years[marked])}."
            )
    if daily := int(coded("1").sum()):
        reading.notes.append(f"{counted(daily, 'peak')} given as a daily mean (code 1).")
    if historic.any():
        reading.notes.append(
            f"{counted(int(historic.sum()), 'historic peak')} kept apart from the systematic "
            f"record: {listed(years[historic], 30)}."
        )
    series, history = (
        make_series(years[k], values[k], list(lines[k]), reading) for k in (~historic, historic)
    )
    when = dates_by_year(years[~historic], dates.calendar_days(year, month, day)[~historic])
    return Record(series, _UNITS.get(column), name, historical=history, dates=when)


def _continuous(table: Table, name: str, reading: Reading) -> Record:
    if reading.column is not None:
        column = table.names[columns.named_column(table, reading.column)]
    else:
        measured = [n for n in table.names if re.search(r"_\d{5}$", n)]
        flows = [n for n in measured if re.search(r"_(00060|30208)(_\d{5})?$", n)]
        flows = [n for n in flows if n.endswith("_00003")] or flows
        if len(flows) != 1:
            cause = "several value columns" if flows else "no discharge (parameter 00060)"
            raise ambiguous(f"the file has {cause}; it has {listed(flows or measured)}", "column")
        column = flows[0]
    codes = table[f"{column}_cd"] if f"{column}_cd" in table.names else ()
    if bounded := sum("<" in code or ">" in code for code in codes):
        reading.warn(f"{counted(bounded, 'value')} censored (code < or >), and kept as given.")
    stamps = reading.dates(table["datetime"], table.lines)
    if "tz_cd" in table.names:
        stamps = stamps - 3600 * np.array([zone.endswith("DT") for zone in table["tz_cd"]])
    cells = ["0" if cell == "ZFl" else cell for cell in table[column]]
    values = numbers.parse_numbers(
        cells, table.lines, replace(reading, missing=reading.missing + _NO_VALUE)
    )
    unit = next((unit for code, unit in _UNITS.items() if f"_{code}" in column), None)
    return Record(make_series(stamps, values, table.lines, reading), unit, name)


def read_rdb(lines: Sequence[str], reading: Reading) -> Record | None:
    """Each station may have its own header, followed by a row of formats such as 5s and 14n."""
    start = next(
        (line for line in lines if line.strip() and not line.lstrip('"').startswith("#")), ""
    )
    if not re.match(r"agency_cd\tsite_no\t(peak_dt|datetime)\t", start):
        return None
    sites: dict[str, tuple[Row, list[Row], list[int]]] = {}
    header: Row = ()
    skipped = []
    for number, line in enumerate(lines, 1):
        row = split_line(line, "\t")
        if row[0] == "agency_cd":
            header = row
        elif not any(row) or row[0].startswith("#") or re.fullmatch(r"\d+s", row[0]):
            skipped.append(number)
        elif len(row) < 3:
            raise DataError(f"line {number} is cut short")
        else:
            _, rows, numbers_ = sites.setdefault(row[1], (header, [], []))
            rows.append(row)
            numbers_.append(number)
    if not sites:
        raise DataError("the file has no rows of data")
    site = reading.choose_station(sites)
    reading.skipped(skipped, "as comments, formats or empty")
    reading.skipped(
        [n for other, (_, _, ns) in sites.items() if other != site for n in ns], "of other stations"
    )
    table = Table.of(*sites[site])
    titles = (re.match(rf"#\s+(\w+ {re.escape(site)} .*\S)", line) for line in lines[:2000])
    name = next((title[1] for title in titles if title), f"USGS {site}")
    if "peak_dt" not in table.names:
        return _continuous(table, name, reading)
    return _peaks(
        table, table.names[columns.named_column(table, reading.column or "peak_va")], name, reading
    )


def read_watstore(lines: Sequence[str], reading: Reading) -> Record | None:
    """Columns 2-16 hold the station, 17-24 the date, 25-31 the flow and 32-43 its codes."""
    head = [line for line in lines[:200] if line.strip()]
    if not any(map(_CARD.match, head)) or not all(line[0] in "ZHNYI234*" for line in head):
        return None
    cards = [(n, line) for n, line in enumerate(lines, 1) if line.startswith("3")]
    reading.skipped(
        [n for n, line in enumerate(lines, 1) if not line.startswith("3")],
        "as not annual peak cards",
    )
    rows = [
        [
            cell.strip()
            for cell in (
                card[1:16],
                f"{card[16:20]}-{card[20:22].strip():0>2}-{card[22:24].strip():0>2}",
                card[24:31],
                card[31:43],
                card[43:51],
            )
        ]
        for _, card in cards
    ]
    table = Table.of(
        ["site_no", "peak_dt", "peak_va", "peak_cd", "gage_ht"], rows, [n for n, _ in cards]
    )
    site = table.keep_station(table["site_no"], reading)
    title = next((line[16:64] for line in lines if line[:16].split() == [f"N{site}"]), "")
    column = table.names[columns.named_column(table, reading.column or "peak_va")]
    return _peaks(table, column, f"USGS {site} {title}".strip(), reading)
