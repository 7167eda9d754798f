"""Lists the series of one source: each station, column and sheet that it has."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple

from pyhydro.base.errors import Choice, DataError
from pyhydro.reading.log import Log, Sibling
from pyhydro.reading.one_record import name_of_column, read_one
from pyhydro.reading.options import FileOptions
from pyhydro.reading.reading import Reading
from pyhydro.reading.sheets import doubting_one_year, joined_years
from pyhydro.reading.source import Source
from pyhydro.records.record import Record, origin_of, with_own_series

#: Fewer series are as quickly read one by one.
_MANY = 8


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


def _is_read_as(read: ListedSeries, sibling: Sibling) -> bool:
    """Return whether the usual reader gave just the series that the check of whole columns did."""
    record = read.outcome
    return (
        isinstance(record, Record) and not read.log.forks and record.series.equals(sibling.series)
    )


def _like(
    model: ListedSeries, sibling: Sibling, choices: dict[str, Choice], stem: str
) -> ListedSeries:
    """Return a plain series with the notes, doubts and unit of another of its kind."""
    assert isinstance(model.outcome, Record)
    origin = origin_of(model.outcome)
    if sibling.column is not None:
        layout = dict(origin.layout) | {"Values": sibling.column}
        origin = replace(origin, layout=tuple(layout.items()))
    name = sibling.station or name_of_column(stem, sibling.series.name)
    record = with_own_series(model.outcome, sibling.series, name=name, _origin=origin)
    return ListedSeries(choices, record, model.log)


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
        others = [choice for choice in fork.choices[1:] if choice != chosen.get(fork.option)]
        find = first.log.siblings if fork is forks[-1] and len(others) >= _MANY else None
        siblings = find(fork) if find else {}
        models: dict[Hashable, ListedSeries] = {}
        for choice in others:
            choices = earlier | {fork.option: choice}
            sibling = siblings.get(choice)
            if sibling is not None and sibling.kind in models:
                yield _like(models[sibling.kind], sibling, choices, stem)
                continue
            for series in _series_under(source, options, stem, choices):
                if sibling is not None and _is_read_as(series, sibling):
                    models[sibling.kind] = series
                yield series


def every_series(source: Source, options: FileOptions, stem: str) -> Iterator[ListedSeries]:
    """Yield each series of the source, whether or not it can be read."""
    return _series_under(source, replace(options, every=True), stem, {})
