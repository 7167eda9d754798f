"""USGS files: tab-separated RDB of peaks, daily or instantaneous values, and WATSTORE cards."""

import itertools
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import ambiguous
from pyhydro.reading.formats import _services, _usgs_tables
from pyhydro.reading.log import OTHER_STATIONS
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, lookup, numbers
from pyhydro.reading.tables.splitting import split_line
from pyhydro.reading.tables.table import NoRows, Table
from pyhydro.reading.text import Text
from pyhydro.records.origin import Origin, Site
from pyhydro.records.record import Record
from pyhydro.records.usgs import frames
from pyhydro.records.usgs.peaks import CodedPeaks, when_of

#: Daylight time is so many seconds ahead of standard time.
_SUMMER_OFFSET = 3600
NAME = "USGS"
_CARD = re.compile(r"3[^,;\t]{15}\d{4}[ \d]{4}")
_RDB = r"agency_cd\tsite_no\t(peak_dt|datetime)\t"


def _is_watstore(source: Source) -> bool:
    head = [line for line in source.head.splitlines()[:200] if line.strip()]
    return any(map(_CARD.match, head)) and all(line[0] in "ZHNYI234*" for line in head)


def recognises(source: Source) -> bool:
    return source.has(_RDB) or _is_watstore(source)


def _peaks(table: Table, name: str, site: Site, reading: Reading) -> Record:
    column = table.names[lookup.asked_column(table, reading, "peak_va")]
    own_codes = table.get(f"{column}_cd")
    peaks = CodedPeaks(
        *when_of(table["peak_dt"].cells(), table.lines),
        numbers.parse_numbers(table[column], reading),
        table.lines,
        table["peak_cd"].cells(),
        are_flows=column == "peak_va",
        stage_codes=None if own_codes is None else own_codes.cells(),
    )
    unit = frames.UNITS.get(frames.PEAK_COLUMNS.get(column, ""))
    return _usgs_tables.logged(
        peaks.parts(unit, name, site, _usgs_tables.FileChoices(reading).combine), reading
    )


def _continuous(table: Table, name: str, reading: Reading) -> Record:
    if reading.column is not None:
        column = table.names[lookup.asked_column(table, reading)]
    else:
        measured = [n for n in table.names if re.search(r"_\d{5}$", n)]
        flows = [n for n in measured if re.search(r"_(00060|30208)(_\d{5})?$", n)]
        flows = [n for n in flows if n.endswith("_00003")] or flows
        if flows:
            cause = f"the file has several value columns; it has {listed(flows)}"
            column = reading.choose("column", flows, cause)
        else:
            cause = f"the file has no discharge (parameter 00060); it has {listed(measured)}"
            if len(measured) < 2:
                raise ambiguous(cause, "column", measured)
            column = reading.choose("column", measured, cause)
    stamps = dating.parse_dates(table["datetime"], reading)
    if "tz_cd" in table:
        offsets = table["tz_cd"].map(lambda zone: _SUMMER_OFFSET * zone.endswith("DT"))
        stamps = dating.on_the_clock(stamps, offsets, reading)
    are_flows = any(f"_{code}" in column for code in frames.FLOWS)
    codes = table.get(f"{column}_cd")
    values = _services.qualified_values(stamps, table[column], codes, reading, are_flows)
    unit = next((unit for code, unit in frames.UNITS.items() if f"_{code}" in column), None)
    origin = Origin(daily_peaks=column.endswith(f"_{frames.MAXIMUM}"))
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
    if "peak_dt" in table:
        return _peaks(table, name, Site(site), reading)
    return _continuous(table, name, reading)


class _Deck(NamedTuple):
    peaks: Table
    titles: dict[str, str]
    sites: dict[str, Site]


def _area(card: str) -> float | None:
    """Columns 49-55 of the H card."""
    written = re.fullmatch(r"\d*\.?\d+|\d+\.", card[48:55].strip())
    return (written and float(written[0])) or None


def _cards(lines: list[str], reading: Reading) -> _Deck:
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
    by_kind = {(line[:1], line[1:16].strip()): line for line in lines}
    stations = table["site_no"].distinct
    return _Deck(
        table,
        {number: by_kind.get(("N", number), "")[16:64].strip() for number in stations},
        {
            number: Site(
                number,
                drainage_area=_area(by_kind.get(("H", number), "")),
                has_options=bool(by_kind.get(("I", number), "")[16:].strip()),
            )
            for number in stations
        },
    )


def read(source: Source, reading: Reading) -> Record:
    if source.has(_RDB):
        return _rdb(source, reading)
    text = source.text(reading)
    deck = source.once("cards", reading, lambda own: _cards(list(text), own))
    table = replace(deck.peaks)
    number = reading.choose_station(deck.titles)
    table.keep(table.marked("site_no", number), reading, OTHER_STATIONS)
    name = f"USGS {number} {deck.titles[number]}".strip()
    return _peaks(table, name, deck.sites[number], reading)
