"""What was read from a table of stations, durations, covariates or sites; and its clean copy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from pyhydro.base.doubt import Doubt, about, plain_data
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, if_shared
from pyhydro.base.wording import named
from pyhydro.inference.samples import gathered_notes
from pyhydro.records import time
from pyhydro.records.coordinates import coordinates_among
from pyhydro.records.durations import in_words, lacks_unit_of_time, minutes_in
from pyhydro.records.record import Record, origin_of, span_of
from pyhydro.records.site_table import SiteTable
from pyhydro.records.units import find_unit
from pyhydro.report.contents import gaps_in_words, heading_of_times, times_as_text
from pyhydro.report.document import Document, Section
from pyhydro.report.formatting import csv_text, in_form, to_digits, with_unit
from pyhydro.report.tables import AnyColumn, NumberColumn, ReportTable, TextColumn


def _doubts_of(records: Mapping[str, Record]) -> list[Doubt]:
    """Return each doubt once: as it is if every record has it, and otherwise for each that does."""
    owners: dict[Doubt, list[str]] = {}
    for name, record in records.items():
        for doubt in record.warnings:
            owners.setdefault(doubt, []).append(name)
    return [
        doubt if len(names) == len(records) else about(", ".join(names), doubt)
        for doubt, names in owners.items()
    ]


def _shared_layout(records: Mapping[str, Record]) -> dict[str, str]:
    first, *others = (dict(origin_of(record).layout) for record in records.values())
    return {
        label: words
        for label, words in first.items()
        if all(other.get(label) == words for other in others)
    }


def _as_json(layout: Mapping[str, str], notes: list[str], doubts: list[Doubt]) -> dict[str, object]:
    return {
        "format": 1,
        "layout": {label.lower(): words for label, words in layout.items()},
        "notes": notes,
        "warnings": doubts,
        "doubts": [plain_data(doubt) for doubt in doubts],
    }


def _duration_in_words(heading: object) -> str:
    if (minutes := minutes_in(heading)) is None:
        return "no duration"
    return (
        f"{minutes:g}, with no unit of time" if lacks_unit_of_time(heading) else in_words(minutes)
    )


def of_stations(
    records: Mapping[str, Record], noun: str = "station", left_out: Sequence[Doubt] = ()
) -> Document:
    """Return a table with a row for each station, duration or column, as the `noun` says."""
    rows: list[dict[str, object]] = [
        {
            "name": name,
            "unit": record.unit or "-",
            "span": span_of(record) or "no dates",
            "gaps": gaps_in_words(record),
            "n": int(record.series.count()),
            "largest": float(record.series.max()),
        }
        for name, record in records.items()
    ]
    columns: list[AnyColumn] = [
        TextColumn(noun.capitalize(), "name"),
        TextColumn("Unit", "unit"),
        TextColumn("Span", "span"),
        TextColumn("Gaps", "gaps"),
        NumberColumn("Values", "n", in_form(",")),
        NumberColumn("Largest", "largest", to_digits(7)),
    ]
    if noun == "duration":
        columns.insert(1, TextColumn("Read as", "duration"))
        for row in rows:
            row["duration"] = _duration_in_words(row["name"])
    layout = _shared_layout(records)
    plain = [[n for n in record.notes if n not in record.warnings] for record in records.values()]
    notes = gathered_notes(list(records), plain, noun == "station")
    doubts = [*left_out, *_doubts_of(records)]
    values = sum(int(record.series.count()) for record in records.values())
    return Document(
        "",
        counted(len(records), noun),
        [[label, words] for label, words in layout.items()],
        [Section("", ReportTable(rows, columns))],
        doubts,
        notes,
        _as_json(layout, notes, doubts) | {"n": values, "series": rows},
        answer=f"The file gives {counted(len(records), noun)}, with {counted(values, 'value')}.",
    )


def _heading_of_all_times(records: Mapping[str, Record]) -> list[str]:
    """Return the heading of the records' times, or none if they have none."""
    heading = if_shared(heading_of_times(record.series) for record in records.values())
    if heading is None:
        raise DataError(
            "some series are by date and others by year, so they make no one table; choose one "
            f"with {named('sheet')} or {named('station')}"
        )
    return [] if heading == "position" else [heading]


def wide_csv(records: Mapping[str, Record]) -> str:
    """Return a table with a column for each record. It is read back with no option."""
    import pandas as pd

    of_times = _heading_of_all_times(records)
    table = pd.concat([record.series for record in records.values()], axis=1).sort_index()
    headings = [
        name if find_unit(name) == record.unit else with_unit(name.split(" (")[0], record.unit)
        for name, record in records.items()
    ]
    cells = [["NA" if np.isnan(value) else value for value in row] for row in table.values.tolist()]
    if of_times:
        times = times_as_text(table.iloc[:, 0], table.index)
        cells = [[when, *row] for when, row in zip(times, cells, strict=True)]
    return csv_text([[*of_times, *headings], *cells]) + "\n"


def long_csv(records: Mapping[str, Record]) -> str:
    """Return a table with a row for each station and time. It is read back with no option."""
    of_times = _heading_of_all_times(records)
    units = {record.unit for record in records.values()}
    of_units = ["unit"] if len(units) > 1 else []
    value = "value" if of_units else with_unit("value", units.pop())
    rows: list[Sequence[object]] = [["station", *of_times, value, *of_units]]
    for name, record in records.items():
        series = record.series
        parts: list[Sequence[object]] = [[name] * len(series)]
        if time.has_time(series.index):
            parts.append(times_as_text(series, series.index))
        parts.append(series.tolist())
        if of_units:
            parts.append([record.unit or ""] * len(series))
        rows += zip(*parts, strict=True)
    return csv_text(rows) + "\n"


def _column_of_sites(table: SiteTable, heading: str) -> dict[str, object]:
    """Return what a column of the sites was read as, with its range or its first cell."""
    values = table.numbers.get(heading)
    pair = coordinates_among(table.headings)
    assert pair is not None
    roles = {table.key: "the site", pair.east: "east", pair.north: "north"}
    holds = f"such as {table.labels[heading][0]!r:.40}"
    role = "text"
    missing = 0
    if isinstance(values, DataError):
        role = "unreadable"
    elif values is not None and heading != table.key:
        role = "numbers"
        missing = int(np.isnan(values).sum())
        ends = np.fmin.reduce(values), np.fmax.reduce(values)
        holds = f"{figure(ends[0], 7)} to {figure(ends[1], 7)}"
    return {"name": heading, "role": roles.get(heading, role), "holds": holds, "missing": missing}


def of_sites(table: SiteTable, layout: Mapping[str, str]) -> Document:
    """Return a table with a row for each column of the sites."""
    rows = [_column_of_sites(table, heading) for heading in table.headings]
    columns: list[AnyColumn] = [
        TextColumn("Column", "name"),
        TextColumn("Read as", "role"),
        TextColumn("Holds", "holds"),
        NumberColumn("Missing", "missing", in_form(",")),
    ]
    doubts = [*table.doubts, *table.unreadable_columns()]
    sites = {"n": len(table), "sites": table.labels[table.key], "columns": rows}
    return Document(
        "",
        "A table of sites",
        [[label, words] for label, words in layout.items()],
        [Section("", ReportTable(rows, columns))],
        doubts,
        table.notes,
        _as_json(layout, table.notes, doubts) | sites,
        answer=f"The file gives {counted(len(table), 'site')}.",
    )


def _clean_cells(table: SiteTable, heading: str) -> Sequence[object]:
    """Return a column's numbers; or its cells as they are written, if they may be identifiers."""
    values = table.numbers.get(heading)
    cells = table.labels[heading]
    is_name = heading == table.key or any(cell[:1] == "0" and cell[1:2].isdigit() for cell in cells)
    if not isinstance(values, np.ndarray) or (is_name and not (np.nan_to_num(values) % 1).any()):
        return cells
    return [int(value) if value.is_integer() else value for value in values.tolist()]


def sites_csv(table: SiteTable) -> str:
    """Return the table of sites, with the column of their names first."""
    headings = [table.key, *(heading for heading in table.headings if heading != table.key)]
    columns = [_clean_cells(table, heading) for heading in headings]
    return csv_text([headings, *zip(*columns, strict=True)]) + "\n"
