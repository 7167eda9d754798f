"""The ways from files to what an analysis takes: one sample, a whole record, or many stations."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from pyhydro.base.errors import DataError, locate, unlocated
from pyhydro.base.wording import named
from pyhydro.framework import sampling
from pyhydro.framework.calls import Call, apply, chained
from pyhydro.framework.files import Files, OnDisk
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.framework.options.sampling import (
    ExtensionOptions,
    HistoryOptions,
    SamplingOptions,
    SpanOptions,
)

if TYPE_CHECKING:
    from pyhydro.framework.result import Result
    from pyhydro.records.record import Record
    from pyhydro.report.document import Document

#: By the name of each file, its records by the names of their stations.
StationsByFile: TypeAlias = "dict[str, dict[str, Record]]"


def _long_record(short: Record, chosen: Chosen) -> Record:
    """The options of reading are the short record's, so they hold only for its own file."""
    asked = chosen.of(ExtensionOptions)
    path = asked.extend_from or (short.source and Path(short.source))
    if not path:
        raise DataError(f"give the file of the longer record with {named('extend_from')}")
    own_file = short.source is not None and path.exists() and path.samefile(short.source)
    options = chosen.of(ReadingOptions) if own_file else ReadingOptions()
    options = replace(
        options,
        column=asked.extend_column or options.column,
        station=asked.extend_station or options.station,
    )
    try:
        return OnDisk([path], Chosen(vars(options))).record()
    except DataError as error:
        cause = unlocated(error).partition("; settle it")[0]
        advice = ""
        if error.option in ("column", "station"):
            advice = f"; choose with {named(f'extend_{error.option}')}"
        elif error.option:
            advice = "; make a clean file of it with pyhydro read"
        raise DataError(f"the longer record, {path}: {cause}{advice}") from None


def extended(record: Record, chosen: Chosen, sample_of: Callable[[Record], Record]) -> Record:
    """The sample of the record. The longer one is sampled in the same way."""
    if chosen.of(ExtensionOptions) == ExtensionOptions():
        return sample_of(record)
    from pyhydro.framework.extension import extend

    return extend(sample_of(record), sample_of(_long_record(record, chosen)))


class Intake(ABC):
    """What `read` gives is passed to `take` and to `script`. The page keeps it between requests."""

    #: The options that `take` uses.
    groups: tuple[type, ...] = ()
    #: It takes any number of files.
    several = False

    @abstractmethod
    def read(self, files: Files) -> Any: ...

    @abstractmethod
    def take(self, data: Any, chosen: Chosen) -> Any:
        """Return the first argument of the analysis."""

    def function_for(self, sample: Any) -> Callable[..., Result] | None:
        """Return the function that takes this sample, or None if the analysis's own does.

        A file that states a whole study needs one. It gets those of the analysis's arguments that
        it names, so `take` must refuse any other that was given.
        """
        return None

    @abstractmethod
    def script(self, files: Files, data: Any, chosen: Chosen) -> list[str]:
        """Python that does the same, and calls it `sample`. Nothing, if Python cannot."""

    def further_arguments(self, files: Files) -> dict[str, Any]:
        """Return, by name, any arguments of the analysis that the files give beside its first."""
        return {}

    def records(self, data: Any) -> dict[str, Record]:
        """Return, by name, the records that the options of sampling will be applied to."""
        return {}

    def describe(self, data: Any) -> Document:
        """Return what was read, so that the user can see whether it is what they meant."""
        from pyhydro.report import contents

        return contents.of_record(data)

    def claims(self, files: Files) -> bool:
        """Whether these files serve no other analysis."""
        return False

    def stated_by(self, files: Files) -> tuple[type, ...]:
        """The groups of options that these files settle themselves."""
        return ()

    def words(self, files: Files) -> list[str]:
        """The files, as the command takes them."""
        return [files.path(name) for name in (files.names if self.several else [files.chosen()])]


class OneRecord(Intake):
    """A record, cut to a span."""

    groups: tuple[type, ...] = (SpanOptions,)

    def calls(self, record: Record, chosen: Chosen) -> list[Call]:
        return sampling.span_calls(chosen.of(SpanOptions))

    def read(self, files: Files) -> Record:
        return files.record()

    def records(self, data: Record) -> dict[str, Record]:
        """Return the one record, which needs no name."""
        return {"": data}

    def take(self, data: Record, chosen: Chosen) -> Any:
        return apply(data, self.calls(data, chosen))

    def script(self, files: Files, data: Record, chosen: Chosen) -> list[str]:
        return [
            f"record = {files.call_to_read(files.chosen())}",
            f"sample = {chained('record', self.calls(data, chosen))}",
        ]


class OneSample(OneRecord):
    """The extremes of a record, and perhaps its historical floods."""

    def __init__(self, history: bool = False) -> None:
        self.groups = (
            (SamplingOptions, HistoryOptions, ExtensionOptions) if history else (SamplingOptions,)
        )

    def calls(self, record: Record, chosen: Chosen) -> list[Call]:
        extremes = sampling.sampling_calls(record, chosen.of(SamplingOptions))
        return extremes + sampling.history_calls(chosen.of(HistoryOptions))

    def take(self, data: Record, chosen: Chosen) -> Any:
        asked = chosen.of(SamplingOptions)
        extremes = extended(data, chosen, lambda record: sampling.take(record, asked))
        return apply(extremes, sampling.history_calls(chosen.of(HistoryOptions)))


class _Entry(NamedTuple):
    file: str
    #: Its name in a file of several.
    station: str
    record: Record

    @property
    def short_name(self) -> str:
        return self.station or PurePath(self.file).stem


def _entries_in(files: Files) -> list[_Entry]:
    """Return every station of every file, and refuse them all if one cannot be read."""
    most = files.most_stations
    unchecked = (
        (name, *entry) for name in files.names for entry in files.entries(name, most and most + 1)
    )
    entries = []
    for name, station, record, _ in islice(unchecked, most and most + 1):
        if isinstance(record, DataError):
            raise record
        entries.append(_Entry(name, station, record))
    if most and len(entries) > most:
        raise DataError(f"the page takes {most} stations; the command line takes more")
    return entries


class ManySamples(Intake):
    """The extremes of every station of every file, by name."""

    groups: tuple[type, ...] = (SamplingOptions,)
    several = True

    def read(self, files: Files) -> StationsByFile:
        """Return each file's records. A name that two files share gets its file's before it."""
        entries = _entries_in(files)
        uses = Counter(entry.short_name for entry in entries)
        by_file: StationsByFile = {}
        for entry in entries:
            name = entry.short_name
            if uses[name] > 1:
                name = f"{entry.file} {entry.station}".strip()
            if any(name in records for records in by_file.values()):
                raise DataError(f"{name} is given twice")
            by_file.setdefault(entry.file, {})[name] = entry.record
        return by_file

    def records(self, data: StationsByFile) -> dict[str, Record]:
        """Return the record of each station, whatever its file."""
        return {name: record for records in data.values() for name, record in records.items()}

    def describe(self, data: StationsByFile) -> Document:
        """Return a table with a row for each station."""
        from pyhydro.report import contents

        return contents.of_stations(self.records(data))

    def take(self, data: StationsByFile, chosen: Chosen) -> dict[str, Record]:
        """Return each station's extremes."""
        samples = {}
        for name, record in self.records(data).items():
            try:
                samples[name] = sampling.take(record, chosen.of(SamplingOptions))
            except DataError as error:
                raise locate(error, f"station {name}") from None
        return samples

    def _reading_script(self, files: Files, data: StationsByFile) -> list[str]:
        lines = ["records = {}"]
        for file, records in data.items():
            names = list(records)
            every = files.call_to_read(file, "read_many")
            if len(names) == 1:
                lines.append(f"records[{names[0]!r}] = {files.call_to_read(file)}")
            elif len(data) == 1:
                return [f"records = {every}"]
            else:
                lines.append(f"records.update(zip({names!r}, {every}.values()))")
        return lines

    def script(self, files: Files, data: StationsByFile, chosen: Chosen) -> list[str]:
        """Return the Python that reads every file and samples each station."""
        asked = chosen.of(SamplingOptions)
        records = self.records(data)
        calls = {name: sampling.sampling_calls(record, asked) for name, record in records.items()}
        lines = self._reading_script(files, data)
        if len(alike := {chained("r", steps) for steps in calls.values()}) == 1:
            return [*lines, f"sample = {{name: {alike.pop()} for name, r in records.items()}}"]
        lines.append("sample = {}")
        for name, steps in calls.items():
            lines.append(f"sample[{name!r}] = {chained(f'records[{name!r}]', steps)}")
        return lines
