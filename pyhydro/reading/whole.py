"""All that a file holds: its records by name, or its table of sites."""

from typing import NamedTuple

from pyhydro.base.errors import DataError
from pyhydro.reading.opened import Opened
from pyhydro.reading.options import FileOptions
from pyhydro.reading.sites import options_to_sites, read_sites
from pyhydro.records.many import StationRecords, unread_station
from pyhydro.records.record import Record, description_of


class WholeFile(NamedTuple):
    """The records of a file, which carry any table of sites."""

    records: StationRecords
    #: They differ only in their column, and so share their rows.
    are_columns: bool
    #: How a table of sites is laid out, as labels and words.
    layout: dict[str, str]


def read_whole(file: Opened, options: FileOptions) -> WholeFile:
    """Return every record that can be read, and refuse a file that has none and no sites."""
    entries = file.each(options)
    records = {
        name or str(found.name): found for name, found, _ in entries if isinstance(found, Record)
    }
    are_columns = all(list(entry.choices) == ["column"] for entry in entries)
    is_chosen = options.column is not None or options.station is not None
    # A table of sites may have a date for each, such as that of its first reading.
    is_dated = any(description_of(each).dated and len(each) > 1 for each in records.values())
    of_sites = None if is_dated or is_chosen else options_to_sites(file, options, True)
    if of_sites is not None:
        table, log = read_sites(file, of_sites)
        return WholeFile(StationRecords(records, site_table=table), are_columns, log.found)
    failed = {name: error for name, error, _ in entries if isinstance(error, DataError)}
    if not records:
        raise next(iter(failed.values()))
    left_out = [unread_station(name, error) for name, error in failed.items()]
    return WholeFile(StationRecords(records, left_out), are_columns, {})
