"""Files of the UK's National River Flow Archive: annual maxima (.AM) and daily flows."""

import re
from collections.abc import Sequence

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.reading.options import Reading
from pyhydro.reading.series import dates_by_year, make_series
from pyhydro.reading.tables import columns, numbers
from pyhydro.reading.tables.splitting import Row, split_line
from pyhydro.reading.tables.table import Table
from pyhydro.records import dates
from pyhydro.records.record import Record
from pyhydro.records.units import spell_unit


def _sections(lines: Sequence[str]) -> dict[str, dict[int, Row]]:
    found: dict[str, dict[int, Row]] = {}
    current = "end"
    for number, line in enumerate(lines, 1):
        if title := re.fullmatch(r"\[(.*)\]", line.strip()):
            current = title[1].lower()
        elif line.strip():
            found.setdefault(current, {})[number] = split_line(line, ",")
    return found


def read_annual_maxima(lines: Sequence[str], reading: Reading) -> Record | None:
    """A water year is named by its start. It begins at 09:00, as the water day does."""
    if not any(line.strip().lower() in ("[am values]", "[station number]") for line in lines[:200]):
        return None
    sections = _sections(lines)
    if "am values" not in sections:
        raise DataError("the NRFA file has no [AM Values] section")
    station = reading.choose_station(
        r[0] for r in sections.get("station number", {0: ["?"]}).values()
    )
    reading.skipped(list(sections.get("end", ())), "as outside any section")
    rows = sections["am values"]
    table = Table.of(["date", "flow", "stage"], list(rows.values()), list(rows))
    column = columns.named_column(table, reading.column or "flow")
    details = next(
        (r for r in sections.get("am details", {}).values() if r[0].lower() == "year type"),
        ("Oct",),
    )
    start = dates.month_number(details[-1]) or (
        1 if "calendar" in " ".join(details).lower() else 10
    )
    stamps = reading.dates(table["date"], table.lines)
    timed = np.array([":" in cell for cell in table["date"]])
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
        reading.notes.append(
            f"{counted(len(gone), 'rejected year')} left out: {listed(gone, 200)}."
        )
    values = numbers.parse_numbers(table.columns[column], table.lines, reading)
    kept = ~rejected
    series = make_series(years[kept], values[kept], list(np.array(table.lines)[kept]), reading)
    when = dates_by_year(years[kept], stamps[kept])
    return Record(series, "m3/s" if column == 1 else "m", f"NRFA {station}", dates=when)


def read_daily(lines: Sequence[str], reading: Reading) -> Record | None:
    """Rows of `group,key,value` come first, then dates, values and flags with no header."""
    if not any(re.match(r'"?dataType"?,"?id"?,', line) for line in lines[:100]):
        return None
    rows = {number: split_line(line, ",") for number, line in enumerate(lines, 1)}
    about = {(row[0], row[1]): row[2] for row in rows.values() if len(row) > 2 and row[0].isalpha()}
    start = next((n for n, row in rows.items() if dates.is_date(row[0])), len(lines) + 1)
    data = {number: row[:2] for number, row in rows.items() if number >= start and any(row)}
    reading.skipped([number for number in rows if number not in data], "as description or empty")
    table = Table.of(["date", "value"], list(data.values()), list(data))
    station = reading.choose_station([about.get(("station", "id"), "?")])
    columns.named_column(table, reading.column or "value")
    stamps = reading.dates(table["date"], table.lines)
    values = numbers.parse_numbers(table["value"], table.lines, reading)
    unit = about.get(("dataType", "units"), "")
    name = f"NRFA {station} {about.get(('station', 'name'), '')}".strip()
    return Record(
        make_series(stamps, values, table.lines, reading), spell_unit(unit) or unit or None, name
    )
