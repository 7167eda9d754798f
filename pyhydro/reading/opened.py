"""A file once it is in memory: one of its records, or each of them."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from pyhydro.base.errors import DataError, locate
from pyhydro.base.messages import listed
from pyhydro.base.wording import ambiguous
from pyhydro.reading import containers, limits
from pyhydro.reading.containers import FileLike
from pyhydro.reading.one import read_one
from pyhydro.reading.options import Reading
from pyhydro.reading.registry import format_of
from pyhydro.reading.sheets import doubting_one_year, joined_years
from pyhydro.reading.source import Source
from pyhydro.reading.tables.grid import read_grid
from pyhydro.records.record import Record, annotated
from pyhydro.records.units import Measure, usual_measure

if TYPE_CHECKING:
    import pandas as pd

#: A record's name among those of its file, and the record or the reason for none.
Entry = tuple[str, Record | DataError]
_SEVERAL = ("station", "column", "sheet")


def _stem(name: str) -> str:
    path = PurePosixPath(name.replace("\\", "/"))
    return (path.with_suffix("") if path.suffix in (".gz", ".bz2", ".xz") else path).stem


def _read(source: Source, reading: Reading, stem: str) -> Record:
    try:
        record = read_one(source, reading, stem)
    except DataError as error:
        joined = joined_years(source, reading, stem) if error.option == "sheet" else None
        if joined is None:
            raise
        return joined
    if reading.sheet is not None and not reading.every:
        return doubting_one_year(record, source, reading, stem)
    return record


def _attempt(source: Source, reading: Reading, stem: str) -> Record | DataError:
    try:
        return _read(source, reading, stem)
    except DataError as error:
        return error


def _expanded(source: Source, reading: Reading, stem: str) -> Iterator[Entry]:
    """A choice among stations, columns or sheets becomes a record for each."""
    found = _attempt(source, reading, stem)
    if isinstance(found, Record) or found.option not in _SEVERAL or len(found.choices) < 2:
        yield "", found
        return
    for choice in found.choices:
        if choice == getattr(reading, found.option):
            continue
        narrower = reading.fresh()
        narrower.every = True
        setattr(narrower, found.option, choice)
        for name, entry in _expanded(source, narrower, stem):
            yield f"{choice}: {name}" if name else str(choice), entry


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
        try:
            members = containers.unpack(data, most)
        except DataError as error:
            raise self._named(error) from error.__cause__
        stems = [_stem(member.name or title) for member in members]
        counts = Counter(stems)
        self.size = sum(len(member.data) for member in members)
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

    def first_lines(self, reading: Reading) -> list[str]:
        """As far as the file is text or a sheet, and not an archive of several."""
        source = self.sole_source()
        try:
            return source.first_lines(reading.fresh()) if source else []
        except DataError:
            return []

    def grid(self, reading: Reading) -> "pd.DataFrame":
        try:
            if (source := self.sole_source()) is None:
                raise DataError("a table is needed here, and not an archive of several files")
            return read_grid(source, reading)
        except DataError as error:
            raise self._named(error) from error.__cause__

    def _named(self, error: DataError) -> DataError:
        return locate(error, self.title)

    def _finished(
        self, found: Record | DataError, name: str, notes: list[str]
    ) -> Record | DataError:
        if isinstance(found, DataError):
            return self._named(locate(found, name) if self._archive else found)
        own = [f"Read from the member {name}.", *notes] if self._archive else []
        return annotated(found, notes=own + found.notes, source=self._path)

    def _members(self, reading: Reading) -> tuple[list[str], Reading, list[str]]:
        """The members that hold series, the options left for them, and notes on the others."""
        names = list(self._sources)
        if not self._archive:
            return names, reading, []
        if reading.station in names:
            return [str(reading.station)], replace(reading, station=None), []
        known = [name for name in names if format_of(self._sources[name])]
        if not known:
            plain = replace(reading, station=None)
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
        if reading.station is None:
            return known, reading, notes
        holding = [
            n
            for n in known
            if isinstance(r := _attempt(self._sources[n], reading, n), Record) or r.option
        ]
        if holding:
            return holding, reading, notes
        if not (
            holding := reading.matching(dict.fromkeys(known, ""))
            or [n for n in known if reading.station in n]
        ):
            raise self._named(
                DataError(
                    f"station {reading.station!r} is not in the archive, which has {listed(known)}"
                )
            )
        return holding, replace(reading, station=None), notes

    def _only_flow(self, names: list[str], reading: Reading) -> list[str]:
        """Of a station's flows and levels, the flows."""
        found = {name: _attempt(self._sources[name], reading, name) for name in names}
        records = {name: r for name, r in found.items() if isinstance(r, Record)}
        measures = {name: usual_measure(record.unit) for name, record in records.items()}
        flows = [name for name, measure in measures.items() if measure is Measure.FLOW]
        levels = [name for name, measure in measures.items() if measure is Measure.STAGE]
        one = len(flows) == 1 == len({record.name for record in records.values()})
        return flows if one and len(flows + levels) == len(names) else names

    def one(self, asked: Reading) -> Record:
        names, reading, notes = self._members(asked)
        if 1 < len(names) < 4 and len(flows := self._only_flow(names, reading)) == 1:
            names = flows
            notes = [*notes, "Its flows were read, and not its levels."]
        if len(names) > 1:
            raise self._named(
                ambiguous(f"the archive has several series ({listed(names)})", "station", names)
            )
        found = self._finished(
            _attempt(self._sources[names[0]], reading, names[0]), names[0], notes
        )
        if isinstance(found, DataError):
            raise found
        return found

    def each(self, asked: Reading) -> Iterator[Entry]:
        """A file with one record gives it under an empty name."""
        names, reading, notes = self._members(asked)
        for member in names:
            for name, found in _expanded(self._sources[member], reading, member):
                whole = ": ".join(filter(None, (member if len(names) > 1 else "", name)))
                yield whole, self._finished(found, member, notes)
