"""The UK's National River Flow Archive: annual maxima (.AM), peaks (.PT) and daily flows."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, lookup, numbers
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.splitting import Row, split_line
from pyhydro.reading.tables.table import Table
from pyhydro.records.description import Description
from pyhydro.records.peaks import Exposure
from pyhydro.records.record import Record
from pyhydro.records.time import dates, dates_by_year
from pyhydro.records.units import spell_unit

NAME = "NRFA"
_Sections = dict[str, dict[int, Row]]
_SECTION = r"(?i:\[(am values|pot values|station number)\])"
_DAILY = "dataType,id,"


def recognises(source: Source) -> bool:
    return source.has(f"{_SECTION}|{_DAILY}")


def _sections(lines: Iterable[str]) -> _Sections:
    found: _Sections = {}
    current = "end"
    for number, line in enumerate(lines, 1):
        if title := re.fullmatch(r"\[(.*)\]", line.strip(" \t,;")):
            current = title[1].lower()
        elif line.strip(" \t,;"):
            found.setdefault(current, {})[number] = split_line(line, ",")
    return found


def _annual_maxima(sections: _Sections, station: str, reading: Reading) -> Record:
    """A water year is named by its start. It begins at 09:00, as the water day does."""
    rows = sections["am values"]
    table = Table.of(["date", "flow", "stage"], list(rows.values()), list(rows))
    column = lookup.asked_column(table, reading, "flow")
    details = next(
        (r for r in sections.get("am details", {}).values() if r[0].lower() == "year type"),
        ("Oct",),
    )
    start = dates.month_number(details[-1]) or (
        1 if "calendar" in " ".join(details).lower() else 10
    )
    stamps = dating.parse_dates(table["date"], reading)
    timed = table["date"].map(lambda cell: ":" in cell)
    years = ((stamps - 9 * 3600 * timed).astype("M8[M]").astype(np.int64) - start + 1) // 12 + 1970
    # An undated hour on the year's first day belongs to the year before, if that has no peak.
    first_day = stamps == ((years - 1970) * 12 + start - 1).astype("M8[M]")
    years -= first_day & (years == np.append(years[1:], 0)) & ~np.isin(years - 1, years)
    rejected = np.zeros(len(years), dtype=bool)
    for number, row in sections.get("am rejected", {}).items():
        if len(row) > 2 or not all(re.fullmatch(r"\d{4}", cell) for cell in row):
            raise DataError(f"line {number}: a rejected period is two years, such as 1981,1983")
        rejected |= (years >= int(row[0])) & (years <= int(row[-1]))
    if rejected.any():
        gone = years[rejected]
        reading.note(f"{counted(len(gone), 'rejected year')} left out: {listed(gone, 200)}.")
    values = numbers.parse_numbers(table.columns[column], reading)
    kept = ~rejected
    series = make_series(years[kept], values[kept], list(np.array(table.lines)[kept]), reading)
    when = dates_by_year(years[kept], stamps[kept])
    return Record(series, "m3/s" if column == 1 else "m", f"NRFA {station}", dates=when)


def _periods(rows: dict[int, Row], reading: Reading) -> Any:
    """A row of two days for each."""
    if not rows:
        return np.empty((0, 2), "M8[D]")
    table = Table.of(
        ["from", "to"], [[cell for cell in row if cell] for row in rows.values()], list(rows)
    )
    return np.array([dating.parse_dates(column, reading) for column in table.columns], "M8[D]").T


def _peaks(sections: _Sections, station: str, reading: Reading) -> Record:
    """Their rate is for each year of the record period, less its gaps and rejected periods."""
    details = {row[0].lower(): {n: row[1:]} for n, row in sections.get("pot details", {}).items()}
    if not details.keys() >= {"record period", "threshold"}:
        raise DataError("the NRFA file lacks the record period or the threshold in [POT Details]")
    rows = sections["pot values"]
    limit = details["threshold"]
    table = Table.of(["date", "flow", "stage"], list(rows.values()), list(rows))
    reading.only_column("flow")
    threshold = float(
        numbers.parse_numbers(
            Column.of(("".join(row) for row in limit.values()), list(limit)), reading
        )[0]
    )
    stamps = dating.parse_dates(table["date"], reading)
    values = numbers.parse_numbers(table["flow"], reading)
    ((first, last),) = _periods(details["record period"], reading)
    days = np.arange(first, last + 1)
    when = stamps.astype("M8[D]")
    observed = np.ones(len(days))
    kept = (when >= first) & (when <= last)
    reading.skipped(table.lines[~kept], "as outside the record period")
    for name in ("pot gaps", "pot rejected"):
        for start, end in _periods(sections.get(name, {}), reading):
            observed[(days >= start) & (days <= end)] = 0
            inside = kept & (when >= start) & (when <= end) & (name == "pot rejected")
            reading.skipped(table.lines[inside], "as in a rejected period")
            kept &= ~inside
    reading.skipped(table.lines[kept & ~(values >= threshold)], "as missing or under the threshold")
    kept &= values >= threshold
    if not (kept.any() and observed.any()):
        raise DataError("the file has no peak in a period that is accepted")
    series = make_series(stamps[kept], values[kept], table.lines[kept], reading)
    exposure = Exposure(days, observed)
    rate = exposure.rate(series.index.to_numpy())
    reading.note(
        f"{counted(len(series), 'peak')} over {threshold:g}: {rate:.3g} a year in "
        f"{exposure.years():.1f} observed years."
    )
    return Record(
        series,
        "m3/s",
        f"NRFA {station}",
        events_per_year=rate,
        threshold=threshold,
        _description=Description(exposure=exposure),
    )


def _daily(lines: Sequence[str], reading: Reading) -> Record:
    """Rows of `group,key,value` come first, then dates, values and flags with no header."""
    rows = {number: split_line(line, ",") for number, line in enumerate(lines, 1)}
    about = {(row[0], row[1]): row[2] for row in rows.values() if len(row) > 2 and row[0].isalpha()}
    start = next((n for n, row in rows.items() if dates.is_date(row[0])), len(lines) + 1)
    data = {number: row[:2] for number, row in rows.items() if number >= start and any(row)}
    reading.skipped([number for number in rows if number not in data], "as description or empty")
    table = Table.of(["date", "value"], list(data.values()), list(data))
    station = reading.choose_station(
        {about.get(("station", "id"), "?"): about.get(("station", "name"), "")}
    )
    lookup.asked_column(table, reading, "value")
    stamps = dating.parse_dates(table["date"], reading)
    values = numbers.parse_numbers(table["value"], reading)
    unit = about.get(("dataType", "units"), "")
    name = f"NRFA {station} {about.get(('station', 'name'), '')}".strip()
    return Record(
        make_series(stamps, values, table.lines, reading), spell_unit(unit) or unit or None, name
    )


def read(source: Source, reading: Reading) -> Record:
    lines = list(source.text(reading))
    if source.separator:
        lines = [line.replace("\t", ",") for line in lines]
    if not source.has(_SECTION):
        return _daily(lines, reading)
    sections = _sections(lines)
    station = reading.choose_station(
        row[0] for row in sections.get("station number", {0: ["?"]}).values()
    )
    reading.skipped(list(sections.get("end", ())), "as outside any section")
    if not sections.keys() & {"am values", "pot values"}:
        raise DataError("the NRFA file has no [AM Values] or [POT Values] section")
    return (_annual_maxima if "am values" in sections else _peaks)(sections, station, reading)
