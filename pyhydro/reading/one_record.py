"""One record from one file or member: by its format, or as the table that the user describes."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import ambiguous, named, option
from pyhydro.reading.account import NoValues, check_rows_and_choices
from pyhydro.reading.entrance import table_of
from pyhydro.reading.options import Layout
from pyhydro.reading.reading import Reading
from pyhydro.reading.registry import format_of
from pyhydro.reading.source import Source
from pyhydro.reading.tables.lookup import has_column
from pyhydro.reading.tables.numbers import scaled
from pyhydro.reading.tables.ordinary import read_ordinary
from pyhydro.reading.tables.table import Table
from pyhydro.records import marks
from pyhydro.records.record import Record, annotated, description_of, origin_of

if TYPE_CHECKING:
    pass


def _refuse_another_heading(sheet: Source, table: Table, reading: Reading) -> None:
    """Refuse a guessed heading if the column that was asked for is named on another line."""
    column = reading.column
    if (
        reading.options.layout.header is not None
        or not isinstance(column, str)
        or column.isdecimal()
    ):
        return
    if has_column(table, column):
        return
    line = sheet.line_headed(column)
    if line is not None and line != table.heading_line and line < table.lines[0]:
        cause = (
            f"there is no column {column!r} in the heading that was found, but line {line} has one"
        )
        raise ambiguous(cause, "header", [line])


def _by_its_layout(sheet: Source, reading: Reading) -> Record:
    """Return the record by its format, which gives way to a layout that is stated."""
    known = format_of(sheet)
    if known and (known.holds in ("table", "nothing") or not reading.options.layout.is_stated):
        reading.log.found["Format"] = known.name
        return known.read(sheet, reading)
    if known and known.holds == "series":
        raise DataError(
            f"a file of {known.name} has its own times and names, so it takes no "
            f"{listed(named(name) for name in reading.options.stated() if name in Layout._fields)}"
        )
    if known:
        text = (
            f"The file looks like one of {known.name}, but was read as the table that you "
            "describe, without that format's flags, codes or tenths."
        )
        # Whoever states the tenths, or the years, knows the format.
        unaware = reading.scale is None and reading.options.year_start is None
        reading.tell(Doubt(Code.STATED_LAYOUT, text), serious=unaware)
    table = table_of(sheet, reading)
    _refuse_another_heading(sheet, table, reading)
    return read_ordinary(table, reading)


def _scaled(record: Record, factor: float, reading: Reading) -> Record:
    origin = replace(origin_of(record), factor=factor)
    if origin.coded is not None:
        origin = replace(origin, coded=origin.coded.assign(peak=origin.coded["peak"] * factor))
    series = scaled(record.series, factor)
    if np.isinf(series).any():
        raise DataError(f"with {option('value_scale', factor)} a value is infinite")
    lost = (
        f", so they are no longer in {record.unit}; give {option('unit')}"
        if record.unit and not reading.options.unit
        else ""
    )
    reading.note(f"The values were multiplied by {factor:g}{lost}.")
    series.attrs = marks.for_series(replace(description_of(record), unit=None), series)
    return replace(
        record,
        series=series,
        unit=None,
        historical=scaled(record.historical, factor),
        threshold=None if record.threshold is None else record.threshold * factor,
        _origin=origin,
    )


def _as_stated(record: Record, reading: Reading) -> Record:
    if reading.scale and reading.scale != 1:
        record = _scaled(record, reading.scale, reading)
    if reading.options.unit:
        if record.unit not in (None, reading.options.unit):
            reading.note(
                f"The file's unit, {record.unit}, was replaced by {reading.options.unit}, with no "
                "conversion."
            )
        record = replace(record, unit=reading.options.unit)
    reading.use("scale", "unit")
    year_start = None if "year_start" in reading.log.used_options else reading.options.year_start
    description = description_of(record)
    annual = description.dated and record.series.index.dtype.kind != "M"
    if year_start and annual and description.year_start is None:
        reading.use("year_start")
        return replace(record, _description=replace(description, year_start=year_start))
    return record


def name_of_column(stem: str, heading: object) -> str:
    """Return the name of a record that has no station: those of its file and its column."""
    return ", ".join(str(part) for part in (stem, heading) if part)


def read_one(source: Source, reading: Reading, stem: str) -> Record:
    """Return the series that the options choose, with its notes and doubts."""
    record = _by_its_layout(source.sheet(reading), reading)
    check_rows_and_choices(reading)
    if np.isnan(record.series.to_numpy()).all():
        raise NoValues
    record = _as_stated(record, reading)
    name = record.name or name_of_column(stem, record.series.name)
    origin = replace(
        origin_of(record),
        read=tuple(reading.log.warnings),
        layout=tuple(reading.log.found.items()),
        clock=reading.log.clock,
    )
    return annotated(record, name=name, notes=reading.log.notes, _origin=origin)
