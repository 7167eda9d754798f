"""A file once it is in memory: one of its records, each of them, or a table of another kind."""

import copy
import os
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from itertools import islice
from pathlib import PurePosixPath
from typing import NamedTuple, TypeVar

from pyhydro.base.errors import Choice, DataError, locate
from pyhydro.base.messages import listed
from pyhydro.base.wording import ambiguous
from pyhydro.reading import containers, limits
from pyhydro.reading.account import close_account_of_table, unused_option_notes
from pyhydro.reading.containers import FileLike
from pyhydro.reading.heads import head_of
from pyhydro.reading.listing import ListedSeries, every_series, one_series
from pyhydro.reading.log import Log
from pyhydro.reading.options import FileOptions
from pyhydro.reading.reading import Reading, matching_stations
from pyhydro.reading.registry import format_of
from pyhydro.reading.source import Source
from pyhydro.records.record import Record, annotated
from pyhydro.records.units import Measure, usual_measure

_T = TypeVar("_T")


class Entry(NamedTuple):
    """One series among those of a file."""

    #: It is empty in a file that has only one.
    name: str
    #: Its record, or the reason for none.
    outcome: Record | DataError
    #: The member, sheet, station and column that tell it from the others.
    choices: dict[str, Choice]


def _stem(name: str) -> str:
    path = PurePosixPath(name.replace("\\", "/"))
    return (path.with_suffix("") if path.suffix in (".gz", ".bz2", ".xz") else path).stem


def _attempt(source: Source, options: FileOptions, stem: str) -> Record | DataError:
    outcome = one_series(source, replace(options, every=False), stem).outcome
    if isinstance(outcome, limits.PastLimit):
        raise outcome
    return outcome


def _count(series: ListedSeries, tally: limits.Tally) -> None:
    """Count a series, and refuse at once if those that it shows to be beside it would not fit."""
    found = series.outcome
    values = len(found) if isinstance(found, Record) else 0
    is_sample = isinstance(found, Record) and found.kind != "series"
    for fork in series.log.forks:
        # The columns of a table are equally long, but its stations and a book's sheets are not.
        alike = len(fork.choices) if fork.option == "column" else 1
        tally.expect(len(fork.choices), alike * values, is_sample)
    tally.add(values, is_sample)


class Opened:
    """`title` is how messages name the file."""

    def __init__(
        self,
        data: bytes,
        title: str,
        encoding: str | None = None,
        path: str | None = None,
        most: int = limits.BYTES,
    ) -> None:
        self.title = title
        self._path = path
        self._encoding = encoding
        self._heads: dict[int, Opened] = {}
        try:
            members = containers.unpack(data, most)
        except DataError as error:
            raise self._named(error) from error.__cause__
        stems = [_stem(member.name or title) for member in members]
        counts = Counter(stems)
        self.size = sum(member.size for member in members)
        self._archive = len(members) != 1
        self._sources = {
            stem if counts[stem] == 1 else f"{member.name} ({i})": Source(member.data, encoding)
            for i, (stem, member) in enumerate(zip(stems, members, strict=True), 1)
        }

    @classmethod
    def of(cls, file: FileLike, encoding: str | None = None) -> "Opened":
        title = containers.name_of(file)
        try:
            data = containers.load(file)
        except DataError as error:
            raise locate(error, title) from error.__cause__
        return cls(data, title, encoding, os.path.abspath(title) if os.path.isfile(title) else None)

    def sole_source(self) -> Source | None:
        return None if self._archive else next(iter(self._sources.values()))

    def head(self, rows: int) -> "Opened":
        """Return the file with each long member cut to some `rows`, or itself if none is long."""
        if rows in self._heads:
            return self._heads[rows]
        try:
            heads = {
                name: head_of(source, rows, self._encoding)
                for name, source in self._sources.items()
            }
        except DataError as error:
            raise self._named(error) from None
        if not any(heads.values()):
            return self
        short = copy.copy(self)
        short._heads = {}
        short._sources = self._sources | {name: head for name, head in heads.items() if head}
        short.size = sum(len(source.data) for source in short._sources.values())
        self._heads[rows] = short
        return short

    def first_lines(self, options: FileOptions) -> list[str]:
        """As far as the file is text or a sheet, and not an archive of several."""
        source = self.sole_source()
        try:
            return source.first_lines(Reading(options)) if source else []
        except DataError:
            return []

    def interpret(
        self, options: FileOptions, interpreter: Callable[[Source, Reading], _T]
    ) -> tuple[_T, Log]:
        """Return what `interpreter` makes of a table that is no series, and the checked log."""
        reading = Reading(options)
        try:
            if (source := self.sole_source()) is None:
                raise DataError("one table is needed here, and not an archive of several files")
            table = interpreter(source.sheet(reading), reading)
        except DataError as error:
            raise self._named(error) from error.__cause__
        close_account_of_table(reading)
        return table, reading.log

    def _named(self, error: DataError) -> DataError:
        return locate(error, self.title)

    def _finished(
        self, series: ListedSeries, member: str, of_archive: list[str], of_options: list[str]
    ) -> Record | DataError:
        """Return a series' record with its source and all its notes, or its error with its file."""
        found = series.outcome
        if isinstance(found, DataError):
            return self._named(locate(found, member) if self._archive else found)
        first = [f"Read from the member {member}.", *of_archive] if self._archive else []
        return annotated(found, notes=[*first, *found.notes, *of_options], source=self._path)

    def _members(self, options: FileOptions) -> tuple[list[str], FileOptions, list[str]]:
        """The members that hold series, the options left for them, and notes on the others."""
        names = list(self._sources)
        if not self._archive:
            return names, options, []
        if options.station in names:
            return [str(options.station)], replace(options, station=None), []
        known = [name for name in names if format_of(self._sources[name])]
        if not known:
            plain = replace(options, station=None)
            tried = {name: _attempt(self._sources[name], plain, name) for name in names}
            known = [
                name for name, found in tried.items() if isinstance(found, Record) or found.option
            ]
            if not known:
                reasons = listed((f"{name} ({error})" for name, error in tried.items()), 3)
                raise self._named(
                    DataError(f"no member of the archive can be read: {reasons or 'it is empty'}")
                )
        others = [name for name in names if name not in known]
        notes = [f"Members that hold no series were skipped: {listed(others)}."] if others else []
        if options.station is None:
            return known, options, notes
        holding = [
            n
            for n in known
            if isinstance(r := _attempt(self._sources[n], options, n), Record) or r.option
        ]
        if holding:
            return holding, options, notes
        if not (
            holding := matching_stations(options.station, dict.fromkeys(known, ""))
            or [n for n in known if options.station in n]
        ):
            raise self._named(
                DataError(
                    f"station {options.station!r} is not in the archive, which has {listed(known)}"
                )
            )
        return holding, replace(options, station=None), notes

    def _only_flow(self, names: list[str], options: FileOptions) -> list[str]:
        """Of a station's flows and levels, the flows."""
        found = {name: _attempt(self._sources[name], options, name) for name in names}
        records = {name: r for name, r in found.items() if isinstance(r, Record)}
        measures = {name: usual_measure(record.unit) for name, record in records.items()}
        flows = [name for name, measure in measures.items() if measure is Measure.FLOW]
        levels = [name for name, measure in measures.items() if measure is Measure.STAGE]
        one = len(flows) == 1 == len({record.name for record in records.values()})
        return flows if one and len(flows + levels) == len(names) else names

    def one(self, asked: FileOptions) -> Record:
        names, options, notes = self._members(asked)
        if 1 < len(names) < 4 and len(flows := self._only_flow(names, options)) == 1:
            names = flows
            notes = [*notes, "Its flows were read, and not its levels."]
        if len(names) > 1:
            raise self._named(
                ambiguous(f"the archive has several series ({listed(names)})", "station", names)
            )
        series = one_series(self._sources[names[0]], options, names[0])
        unused = unused_option_notes(options, series.log.used_options)
        found = self._finished(series, names[0], notes, unused)
        if isinstance(found, DataError):
            raise found
        return found

    def each(
        self, asked: FileOptions, most: int | None = None, tally: limits.Tally | None = None
    ) -> list[Entry]:
        """Return every series of the file, or the first `most` of them.

        All of them must fit the face's allowance, with any of other files that are in the `tally`.
        """
        counting = nullcontext() if most is None else limits.counting_no_series()
        with limits.reading_every_series(asked.column), counting:
            return self._entries(asked, most, tally or limits.Tally())

    def _entries(self, asked: FileOptions, most: int | None, tally: limits.Tally) -> list[Entry]:
        if asked.station is None:
            # An archive may have a file of description beside each series.
            tally.expect(len(self._sources) // 2)
        names, options, notes = self._members(asked)

        def of_members() -> Iterator[tuple[str, ListedSeries]]:
            for member in names:
                for series in every_series(self._sources[member], options, member):
                    if isinstance(series.outcome, limits.PastLimit):
                        raise self._named(series.outcome)
                    _count(series, tally)
                    yield member, series

        found = list(islice(of_members(), most))
        used = set().union(*(series.log.used_options for _, series in found))
        unused = unused_option_notes(options, used)
        entries = []
        for member, series in found:
            choices = {"member": member, **series.choices} if len(names) > 1 else series.choices
            name = ": ".join(map(str, choices.values()))
            entries.append(Entry(name, self._finished(series, member, notes, unused), choices))
        return entries
