"""A file of rain: a series, a column of annual maxima for each duration, or a bucket's tips."""

import numpy as np

from pyhydro.base.errors import DataError, locate
from pyhydro.reading.opened import Opened
from pyhydro.reading.options import FileOptions
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import columns, keys, labels, numbers
from pyhydro.reading.tables.stated import with_stated_time
from pyhydro.records.durations import are_durations
from pyhydro.records.record import Record


def rain_in(file: Opened, options: FileOptions) -> Record | dict[str, Record]:
    try:
        return file.one(options)
    except DataError as error:
        if (
            error.option != "column"
            or not are_durations(error.choices)
            or isinstance(error.choices[0], int)
        ):
            raise
    found = {}
    for duration, entry, _ in file.each(options):
        if isinstance(entry, DataError):
            raise entry
        found[duration] = entry
    return found


def _tips(file: Opened, reading: Reading) -> Record:
    import pandas as pd

    if (source := file.sole_source()) is None:
        raise DataError("the tips are needed in one file, and not in an archive of several")
    table = source.sheet(reading).table(reading)
    roles = columns.assign_roles(table)
    table = with_stated_time(table, roles, reading.options.layout, False)
    labels.keep_station(table, roles, reading)
    counts = np.ones(len(table.lines))
    if roles.values or reading.column is not None:
        counts = numbers.parse_numbers(
            table.columns[columns.choose_value(table, roles, reading)],
            reading,
            None,
            table.separator,
        )
    times = keys.row_keys(table, roles.places, reading)
    if times is None or times.dtype.kind != "M":
        raise DataError("the file has no times of tips")
    series = pd.Series(counts * (reading.scale or 1), keys.real_days(times, table.lines))
    return Record(series, reading.options.unit, file.title, reading.log.notes, source=file.title)


def tips_in(file: Opened, options: FileOptions) -> Record:
    """A row with no count is one tip. Rows of one time all count, unlike those of a series."""
    try:
        return _tips(file, Reading(options))
    except DataError as error:
        raise locate(error, file.title) from None
