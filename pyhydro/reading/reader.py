"""Recognises a file's format from its content, and reads it."""

import os
from collections.abc import Iterable
from dataclasses import replace
from importlib import resources
from pathlib import Path

from pyhydro.base.arguments import choice
from pyhydro.base.errors import DataError
from pyhydro.base.messages import warn
from pyhydro.base.wording import option
from pyhydro.reading.options import DUPLICATES, Reading
from pyhydro.records.record import Record

# Each example's name, unit and source.
_EXAMPLES = {
    "portpirie": (
        "Port Pirie, annual maximum sea level",
        "m",
        "Tawn (1993) and Coles (2001), by way of the R package evd",
    ),
    "nile": (
        "Nile at Aswan, annual flow",
        "1e8 m3",
        "Durbin and Koopman (2001), by way of the R package datasets",
    ),
    "ocmulgee": (
        "Ocmulgee River, annual flood",
        "1000 ft3/s",
        "Gumbel and Goldstein (1964), by way of the R package evd",
    ),
}


def _parse(path: str | os.PathLike[str], reading: Reading) -> Record:
    from pyhydro.reading import source
    from pyhydro.reading.formats import cehq, nrfa, usgs
    from pyhydro.reading.tables import plain, splitting, table

    data = source.load(path)
    if source.is_workbook(data):
        rows = source.sheet_rows(data, reading)
        if any(any(row[1:]) for row in rows):
            lines = (
                ["\t".join(row) for row in rows] if ["agency_cd"] in (r[:1] for r in rows) else []
            )
            found = usgs.read_rdb(lines, reading)
            return (
                found
                if found is not None
                else plain.read_table(table.find_table(rows, reading), reading)
            )
        # Everything is in the first column: a text file that a spreadsheet did not split.
        lines = [row[0] if row else "" for row in rows] or [""]
    elif reading.sheet is not None:
        raise DataError(f"{option('sheet')} is for a workbook, but this file is text")
    else:
        lines = source.text_lines(data, reading)
    for reader in (
        usgs.read_rdb,
        usgs.read_watstore,
        nrfa.read_annual_maxima,
        nrfa.read_daily,
        cehq.read_cehq,
    ):
        if (record := reader(lines, reading)) is not None:
            return record
    cells, separator = splitting.split_lines(lines, reading)
    return plain.read_table(table.find_table(cells, reading, separator), reading)


def read(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    sheet: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    missing: str | float | Iterable[str | float] = (),
    station: str | int | None = None,
    duplicates: str | None = None,
    wide: bool = False,
    encoding: str | None = None,
) -> Record:
    """Reads an agency's file or an ordinary table, of up to 1,000 MB.

    The options are needed only where a file is ambiguous; the error then names the one to give.

    Parameters
    ----------
    column, sheet : str or int
        A name, or a position from 1.
    dayfirst : bool
        Whether 01/02/2000 is in February.
    decimal : {".", ","}
    missing : str, number, or several
        Marks for a missing value, besides the usual ones.
    station : str
        One station of a file that has several.
    duplicates : {"first", "last", "max", "min", "mean"}
        What to keep of different values for one date.
    wide : bool
        The table has a column for each day of the month, or for each month.
    encoding : str
    """
    if not isinstance(path, str | os.PathLike):
        raise DataError(f"read takes the path of a file, not a {type(path).__name__}")
    marks = missing if isinstance(missing, Iterable) and not isinstance(missing, str) else [missing]
    reading = Reading(
        column,
        sheet,
        dayfirst,
        decimal and choice(decimal, "decimal mark", (".", ",")),
        tuple(str(mark).strip() for mark in marks if mark is not None),
        None if station is None else str(station),
        duplicates and choice(duplicates, "rule for duplicates", DUPLICATES),
        wide,
        encoding,
    )
    try:
        record = _parse(path, reading)
        if reading.station is not None:
            raise DataError("a station was asked for, but the file has no column of stations")
        if not record.series.notna().any():
            raise DataError("the file has no usable value: every one is missing or left out")
    except DataError as error:
        raise DataError(f"{os.fspath(path)}: {error}") from error.__cause__
    for message in reading.warnings:
        warn(message)
    name = record.name or ", ".join(filter(None, (Path(path).stem, record.series.name)))
    origin = replace(record._origin, read=tuple(reading.warnings))
    return replace(
        record, name=name, notes=reading.notes, source=os.path.abspath(path), _origin=origin
    )


def example(name: str, *, column: str | None = None) -> Record:
    """A classic record: "portpirie", "nile", or "ocmulgee" (column "macon" or "hawkinsville").

    Examples
    --------
    >>> example("portpirie")
    <Record Port Pirie, annual maximum sea level, 65 values, 1923 to 1987, m>
    """
    name = choice(name, "example", _EXAMPLES)
    title, unit, credit = _EXAMPLES[name]
    if name == "ocmulgee":
        column = column or "macon"
        title += f" at {column.capitalize()}"
    with resources.as_file(resources.files("pyhydro.records") / "examples" / f"{name}.csv") as path:
        record = read(path, column=column)
    return replace(record, name=title, unit=unit, notes=[f"Source: {credit}."])
