"""Lists the series of one source: each station, column and sheet that it has."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pyhydro.base.errors import Choice, DataError
from pyhydro.reading.log import Log
from pyhydro.reading.one import read_one
from pyhydro.reading.options import FileOptions
from pyhydro.reading.reading import Reading
from pyhydro.reading.sheets import doubting_one_year, joined_years
from pyhydro.reading.source import Source
from pyhydro.records.record import Record


class ListedSeries(NamedTuple):
    """One series of a source."""

    #: The sheet, station and column that tell it from the others, by option.
    choices: dict[str, Choice]
    #: Its record, or the reason for none.
    outcome: Record | DataError
    log: Log


def _record(source: Source, reading: Reading, stem: str) -> Record:
    """Return the record of the source, in which sheets that are each a year are joined."""
    options = reading.options
    if source.is_workbook and options.sheet is None:
        joined = joined_years(source, reading, stem)
        if joined is not None:
            return joined
    record = read_one(source, reading, stem)
    if options.sheet is not None and not (options.listed or reading.log.forks):
        return doubting_one_year(record, source, reading, stem)
    return record


def one_series(source: Source, options: FileOptions, stem: str) -> ListedSeries:
    """Return the series that the options choose."""
    reading = Reading(options)
    try:
        return ListedSeries({}, _record(source, reading, stem), reading.log)
    except DataError as error:
        return ListedSeries({}, error, reading.log)


def _series_under(
    source: Source, options: FileOptions, stem: str, chosen: dict[str, Choice]
) -> Iterator[ListedSeries]:
    """Yield the series that remain once these choices are made, in the file's order."""
    narrowed = options.narrowed(chosen)
    first = one_series(source, narrowed, stem)
    forks = first.log.forks
    yield first._replace(choices=chosen | {fork.option: fork.choices[0] for fork in forks})
    for depth, fork in reversed(list(enumerate(forks))):
        earlier = chosen | {each.option: each.choices[0] for each in forks[:depth]}
        for choice in fork.choices[1:]:
            if choice != chosen.get(fork.option):
                yield from _series_under(source, options, stem, earlier | {fork.option: choice})


def every_series(source: Source, options: FileOptions, stem: str) -> Iterator[ListedSeries]:
    """Yield each series of the source, whether or not it can be read."""
    return _series_under(source, replace(options, every=True), stem, {})
