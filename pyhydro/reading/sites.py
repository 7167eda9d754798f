"""A file with a row for each site."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from pyhydro.base.arguments import Array
from pyhydro.base.doubt import about
from pyhydro.base.errors import DataError, locate
from pyhydro.base.messages import listed
from pyhydro.base.wording import ambiguous
from pyhydro.reading.entrance import is_stored, table_of
from pyhydro.reading.log import Log
from pyhydro.reading.opened import Opened
from pyhydro.reading.options import FileOptions
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables import lookup, numbers, stated
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.headings import Role, role_by_name
from pyhydro.reading.tables.splitting import Kind, kind_of
from pyhydro.reading.tables.table import Table
from pyhydro.records.coordinates import coordinates_among, degrees_in, is_geographic
from pyhydro.records.site_table import SiteTable, without_common_unit
from pyhydro.records.sites import refuse_without_coordinates

#: A table of sites has a position of its own on more than this share of its rows.
_DISTINCT_SHARE = 0.7


def _headed_table(sheet: Source, reading: Reading) -> Table:
    return stated.with_stated_names(table_of(sheet, reading), reading)


def _has_coordinates(sheet: Source, reading: Reading) -> bool:
    return coordinates_among(_headed_table(sheet, reading).names) is not None


def _has_a_row_for_each_site(sheet: Source, reading: Reading) -> bool:
    table = _headed_table(sheet, reading)
    if (pair := coordinates_among(table.names)) is None:
        return False
    cells = [table.columns[table.names.index(heading)].sample for heading in pair]
    return len(set(zip(*cells, strict=True))) > _DISTINCT_SHARE * len(cells[0])


def sheets_of(file: Opened) -> list[str | None]:
    """Return the sheets of a workbook that may hold a table, or None alone for any other file."""
    source = file.sole_source()
    if source is None or not source.is_workbook:
        return [None]
    return [*source.workbook(Reading()).candidates()]


def options_to_sites(file: Opened, options: FileOptions, strictly: bool) -> FileOptions | None:
    """Return the options with the sheet that has coordinates, or None if the file has none.

    `strictly` leaves out a series that repeats its gauge's position on every row.
    """
    test = _has_a_row_for_each_site if strictly else _has_coordinates
    plain = replace(options, column=None, station=None)
    try:
        sheets = sheets_of(file) if options.sheet is None else [options.sheet]
    except DataError:
        return None
    for sheet in sheets:
        try:
            if file.interpret(replace(plain, sheet=sheet), test)[0]:
                return replace(options, sheet=sheet)
        except DataError:
            continue
    return None


def _angles(column: Column) -> Column:
    """Return a column of coordinates, with any such as 46.5N or 46°30' in decimal degrees."""

    def decimal(cell: str) -> str:
        degrees = None if kind_of(cell) is Kind.NUMBER else degrees_in(cell)
        return cell if degrees is None else f"{degrees:.17e}"

    return Column.of(map(decimal, column.cells()), column.lines)


def _is_numeric(column: Column, reading: Reading) -> bool:
    marks = {mark.lower() for mark in reading.options.missing}
    kinds = Counter(kind_of(cell) for cell in column.cells() if cell.lower() not in marks)
    return kinds[Kind.NUMBER] > kinds.total() - kinds[Kind.NUMBER] - kinds[Kind.MISSING]


def _values(
    heading: str, column: Column, reading: Reading, decimal: str | None, separator: str
) -> Array | DataError:
    """Return a column's numbers, or its error, which matters only if the column is used."""
    own = reading.apart(decimal=None)
    try:
        values = numbers.parse_numbers(column, own, decimal, separator)
    except DataError as error:
        return locate(error, f"the column {heading!r}")
    reading.use(*own.log.used_options)
    for doubt in own.log.warnings:
        if doubt.option == "decimal":
            reading.warn(about(heading, doubt))
    return values


def _headings(table: Table) -> list[str]:
    """Return a distinct heading for each column, and refuse one that two columns share."""
    uses = Counter(table.names)
    if twice := [name for name, count in uses.items() if name and count > 1]:
        cause = f"the table of sites has two columns of one name ({listed(map(repr, twice))})"
        raise ambiguous(cause, "names")
    return [name or f"Unnamed: {j}" for j, name in enumerate(table.names)]


def _site_table(sheet: Source, reading: Reading) -> SiteTable:
    table, known = stated.with_stated_stations(_headed_table(sheet, reading), reading)
    pair = refuse_without_coordinates(table.names)
    headings = _headings(table)
    by_heading = (j for j, name in enumerate(table.names) if role_by_name(name) == Role.STATION)
    # A station's number goes before its name, or a row's.
    headed = sorted(by_heading, key=lambda j: table.names[j].lower() in ("name", "id", "river"))
    first = [
        j
        for j, name in enumerate(table.names)
        if name not in pair and any(table.columns[j].distinct)
    ][:1]
    if not (keys := [j for j, role in known.items() if role == Role.STATION] + headed + first):
        raise DataError("the table of sites has no column of names, by which to match the floods")
    bare = {}
    for j, (heading, column) in enumerate(zip(headings, table.columns, strict=True)):
        cells, unit = without_common_unit(column.cells())
        if heading in pair:
            bare[heading] = _angles(column) if is_geographic(pair) or unit else column
        elif known.get(j) is None and _is_numeric(own := Column.of(cells, table.lines), reading):
            bare[heading] = own if unit else column
            if unit:
                reading.note(f"The column {heading!r} was read without its unit, {unit}.")
    evidence = numbers.decimal_evidence(cell for column in bare.values() for cell in column.sample)
    decimal = "." if is_stored(sheet) else reading.options.decimal or evidence
    if "decimal" in reading.options.shared:
        decimal = evidence or (None if table.separator == "," else decimal)
    values = {
        heading: _values(heading, column, reading, decimal, table.separator)
        for heading, column in bare.items()
    }
    labels = {
        heading: [" ".join(numbers.as_shown(cell).split()) for cell in column.cells()]
        for j, (heading, column) in enumerate(zip(headings, table.columns, strict=True))
        if table.names[j] or any(column.distinct)
    }
    reading.log.found["Station"] = f"from {lookup.label(table, keys[0])!r}"
    reading.log.found["Position"] = f"from {pair.east!r} and {pair.north!r}"
    return SiteTable(labels, values, headings[keys[0]])


def read_sites(file: Opened, options: FileOptions) -> tuple[SiteTable, Log]:
    """Return the file's table of sites and its log. The stations keep their leading zeros."""
    table, log = file.interpret(options_to_sites(file, options, False) or options, _site_table)
    for values in table.numbers.values():
        if isinstance(values, DataError):
            locate(values, file.title)
    notes = [f"The table of sites: {note}" for note in log.notes if note not in log.warnings]
    doubts = [about("the table of sites", doubt) for doubt in log.warnings]
    return replace(table, notes=notes, doubts=doubts, path=file.title), log
