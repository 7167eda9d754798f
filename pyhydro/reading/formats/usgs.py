"""USGS files: tab-separated RDB of peaks, daily or instantaneous values, and WATSTORE cards."""

import itertools
import re
from dataclasses import replace
from typing import Any

import numpy as np

from pyhydro.base.doubt import Doubt, Note
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, listed
from pyhydro.base.wording import ambiguous
from pyhydro.reading.formats import _services
from pyhydro.reading.options import OTHER_STATIONS, Reading
from pyhydro.reading.series import dates_by_year, make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import columns, keys, numbers
from pyhydro.reading.tables.splitting import split_line
from pyhydro.reading.tables.table import NoRows, Table
from pyhydro.reading.text import Text
from pyhydro.records.origin import Origin
from pyhydro.records.record import Record
from pyhydro.records.time import dates, water_year

NAME = "USGS"
_DOUBTS = {
    "56": "affected by regulation or diversion",
    "C": "affected by urbanisation or other changes to the basin",
    "3": "affected by a dam failure",
    "A": "of an unknown or inexact year",
}
_FLOW_DOUBTS = {
    "4": "censored: the flow was less than the value given",
    "8": "censored: the flow was greater than the value given",
}
_STAGE_DOUBTS = {
    "1": "with a stage affected by backwater",
    "2": "with a stage that is not the year's highest",
    "3": "with a stage at another site or datum",
    "4": "with a stage below what could be recorded",
    "6": "in a year when the gauge's datum changed",
    "7": "with a stage affected by debris or mud",
    "8": "with a stage affected by the tide",
}
#: The codes that Bulletin 17C acts on.
_DOUBT_CODES = {"3": "dam_failure", "4": "censored_peaks", "8": "censored_peaks"}
_UNITS = {"00060": "ft3/s", "30208": "m3/s", "00065": "ft", "peak_va": "ft3/s"}
_UNITS |= {"gage_ht": "ft", "ag_gage_ht": "ft"}
_CARD = re.compile(r"3[ \d]{15}\d{4}[ \d]{4}")
_RDB = r"agency_cd\tsite_no\t(peak_dt|datetime)\t"


def _is_watstore(source: Source) -> bool:
    head = [line for line in source.head.splitlines()[:200] if line.strip()]
    return any(map(_CARD.match, head)) and all(line[0] in "ZHNYI234*" for line in head)


def recognises(source: Source) -> bool:
    return source.has(_RDB) or _is_watstore(source)


def _peaks(table: Table, name: str, reading: Reading) -> Record:
    """Peaks by water year, October to September. An unknown month or day is written as zero."""
    import pandas as pd

    column = table.names[columns.named_column(table, reading.column or "peak_va")]
    found = [
        re.fullmatch(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", cell) for cell in table["peak_dt"].cells()
    ]
    if None in found:
        at = found.index(None)
        raise DataError(f"line {table.lines[at]}: {table['peak_dt'][at]!r:.40} is not a date")
    year, month, day = np.array([[int(n or 0) for n in m.groups()] for m in found if m]).T
    years = water_year(year, month, 10)
    values = numbers.parse_numbers(table[column], reading)

    def coded(codes: str, heading: str = "peak_cd") -> Any:
        return table.marked(heading, *(c for c in table[heading].distinct if set(codes) & set(c)))

    own = (_FLOW_DOUBTS, "peak_cd") if column == "peak_va" else (_STAGE_DOUBTS, f"{column}_cd")
    for doubts, heading in ((_DOUBTS, "peak_cd"), own):
        for codes, meaning in doubts.items() if heading in table else ():
            if (marked := coded(codes, heading)).any():
                text = (
                    f"{counted(int(marked.sum()), 'peak')} {meaning} (code "
                    f"{' or '.join(codes)}): {listed(years[marked])}."
                )
                reading.warn(
                    Doubt(
                        _DOUBT_CODES.get(codes, "coded_peaks")
                        if column == "peak_va"
                        else "coded_peaks",
                        text,
                    )
                )
    if daily := int(coded("1").sum()):
        reading.notes.append(f"{counted(daily, 'peak')} given as a daily mean (code 1).")
    if (historic := coded("7")).any():
        text = (
            f"{counted(int(historic.sum()), 'historic peak')} kept apart from the systematic "
            f"record: {listed(years[historic], 30)}."
        )
        reading.notes.append(Note("historic_peaks", text))
    if (chance := coded("O") & ~historic).any():
        each = (f"{y} ({figure(v)})" for y, v in zip(years[chance], values[chance], strict=True))
        text = (
            f"{counted(int(chance.sum()), 'opportunistic peak')} left out, as neither systematic "
            f"nor historic (code O): {listed(each)}."
        )
        reading.warn(Doubt("opportunistic_peaks", text))
    gauged = ~historic & ~chance
    series, history = (
        make_series(years[k], values[k], table.lines[k], reading) for k in (gauged, historic)
    )
    when = dates_by_year(years[gauged], dates.calendar_days(year, month, day)[gauged])
    listing = pd.DataFrame({"peak": values, "codes": table["peak_cd"].cells()}, years)
    origin = Origin(coded=listing if column == "peak_va" else None)
    return Record(series, _UNITS.get(column), name, historical=history, dates=when, _origin=origin)


def _continuous(table: Table, name: str, reading: Reading) -> Record:
    if reading.column is not None:
        column = table.names[columns.named_column(table, reading.column)]
    else:
        measured = [n for n in table.names if re.search(r"_\d{5}$", n)]
        flows = [n for n in measured if re.search(r"_(00060|30208)(_\d{5})?$", n)]
        flows = [n for n in flows if n.endswith("_00003")] or flows
        if len(flows) != 1:
            cause = "several value columns" if flows else "no discharge (parameter 00060)"
            raise ambiguous(
                f"the file has {cause}; it has {listed(flows or measured)}",
                "column",
                flows or measured,
            )
        column = flows[0]
    stamps = keys.parse_dates(table["datetime"], reading)
    if "tz_cd" in table:
        stamps = dates.on_the_clock(
            stamps, table["tz_cd"].map(lambda zone: int(zone.endswith("DT")))
        )
    values = _services.parse_values(table[column], table.get(f"{column}_cd"), reading)
    unit = next((unit for code, unit in _UNITS.items() if f"_{code}" in column), None)
    origin = Origin(daily_peaks=column.endswith(f"_{_services.MAXIMUM}"))
    return Record(make_series(stamps, values, table.lines, reading), unit, name, _origin=origin)


def _sites(text: Text, reading: Reading) -> list[Table]:
    """Each station may have its own header, followed by a row of formats such as 5s and 14n."""
    starts = text.starting('"?agency_cd')
    tables = []
    reading.skipped(range(1, starts[0]), "as comments")
    for at, end in zip(starts, [*starts[1:], len(text) + 1], strict=True):
        first = at + 1 + bool(re.match(r'"?\d+s\W', text.line(min(at + 1, len(text)))))
        try:
            tables.append(
                Table.between(
                    text, first, end, split_line(text.line(at), "\t"), "\t", reading, key=1
                )
            )
        except NoRows:
            continue
    if not tables:
        raise NoRows
    return tables


def _rdb(source: Source, reading: Reading) -> Record:
    text = source.text(reading)
    tables = source.once("sites", reading, lambda own: _sites(text, own))
    titles = dict(re.findall(r'^"?#\s+\w+ (\d{4,15}) (.*[^\s"])', source.head, re.MULTILINE))
    site = reading.choose_station(
        {s: titles.get(s, "") for table in tables for s in table["site_no"].distinct if s}
    )
    holding = [table for table in tables if site in table["site_no"].distinct]
    if any(table.names != holding[0].names for table in holding):
        raise DataError(f"station {site} has several tables with different columns")
    table = Table.in_text(text, holding[0].names, np.concatenate([t.lines for t in holding]), "\t")
    if "" in table["site_no"].distinct:
        raise DataError(f"line {table.lines[table['site_no'].first_row('')]} is cut short")
    table.keep(table.marked("site_no", site), reading, OTHER_STATIONS)
    name = f"{table['agency_cd'][0]} {site} {titles.get(site, '')}".strip()
    return (_peaks if "peak_dt" in table else _continuous)(table, name, reading)


def _cards(lines: list[str], reading: Reading) -> tuple[Table, dict[str, str]]:
    """Columns 2-16 hold the station, 17-24 the date, 25-31 the flow and 32-43 its codes."""
    cards = {n: line for n, line in enumerate(lines, 1) if line.startswith("3")}
    reading.skipped(
        [n for n in range(1, len(lines) + 1) if n not in cards], "as not annual peak cards"
    )
    rows = [
        [
            card[1:16].strip(),
            f"{card[16:20]}-{card[20:22].strip():0>2}-{card[22:24].strip():0>2}",
            *(card[a:b].strip() for a, b in itertools.pairwise((24, 31, 43, 51, 55))),
        ]
        for card in cards.values()
    ]
    table = Table.of(
        ["site_no", "peak_dt", "peak_va", "peak_cd", "gage_ht", "gage_ht_cd"], rows, list(cards)
    )
    return table, {line[1:16].strip(): line[16:64].strip() for line in lines if line[:1] == "N"}


def read(source: Source, reading: Reading) -> Record:
    if source.has(_RDB):
        return _rdb(source, reading)
    text = source.text(reading)
    whole, titles = source.once("cards", reading, lambda own: _cards(list(text), own))
    table = replace(whole)
    site = reading.choose_station(
        {site: titles.get(site, "") for site in table["site_no"].distinct}
    )
    table.keep(table.marked("site_no", site), reading, OTHER_STATIONS)
    return _peaks(table, f"USGS {site} {titles.get(site, '')}".strip(), reading)
