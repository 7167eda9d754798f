"""The ways from files to what an analysis takes: one sample, a whole record, or many stations."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, NamedTuple

from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError, locate
from pyhydro.base.messages import collected
from pyhydro.base.wording import named
from pyhydro.framework import sampling
from pyhydro.framework.calls import Call, apply, chained
from pyhydro.framework.files import Files, OnDisk
from pyhydro.framework.histories import history_calls
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.framework.options.sampling import (
    ExtensionOptions,
    HistoryOptions,
    SamplingOptions,
    SpanOptions,
)
from pyhydro.framework.second_files import clean_file_advice, read_second_file, without_advice

if TYPE_CHECKING:
    from pyhydro.framework.result import Result
    from pyhydro.records.record import Record
    from pyhydro.report.document import Document


def _long_record(short: Record, chosen: Chosen) -> Record:
    """The options of reading are the short record's, so they hold only for its own file."""
    asked = chosen.of(ExtensionOptions)
    path = asked.extend_from or (short.source and Path(short.source))
    if not path:
        raise DataError(f"give the file of the longer record with {named('extend_from')}")
    own_file = short.source is not None and path.exists() and path.samefile(short.source)
    stated = {"column": asked.extend_column, "station": asked.extend_station}
    choices: dict[str, Any] = {name: value for name, value in stated.items() if value}
    try:
        if own_file:
            return OnDisk([path], Chosen(vars(chosen.of(ReadingOptions)) | choices)).record()
        return read_second_file(path, chosen, lambda file, own: file.one(replace(own, **choices)))
    except DataError as error:
        advice = ""
        if error.option in ("column", "station"):
            advice = f"; choose with {named(f'extend_{error.option}')}"
        elif error.option:
            advice = f"; {clean_file_advice(path, error)}"
        elif choices:
            advice = f"; check {' and '.join(named(f'extend_{name}') for name in choices)}"
        raise DataError(f"the longer record, {path}: {without_advice(error)}{advice}") from None


def extended(
    sample: Record, chosen: Chosen, sample_of: Callable[[Record], Record], regulated: bool
) -> Record:
    """Return the sample, extended if that is asked for from a record that is sampled alike."""
    if chosen.of(ExtensionOptions) == ExtensionOptions():
        return sample
    from pyhydro.framework.extension import extend

    long = sample_of(_long_record(sample, chosen))
    try:
        return extend(sample, long, regulated=regulated)
    except (DataError, FitError) as error:
        given = chosen.stated([ExtensionOptions], chosen.values)
        error.args = (f"{named(next(iter(given)))} cannot be used: {error}",)
        raise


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
        return extremes + history_calls(chosen.of(HistoryOptions))

    def take(self, data: Record, chosen: Chosen) -> Any:
        asked = chosen.of(SamplingOptions)
        taken = []

        def sample_of(record: Record) -> Record:
            taken.append((record, sampling.sample_of(record, asked)))
            return taken[-1][1]

        # The fit keeps regulated peaks, with a doubt, and so does the extension.
        extremes = extended(sample_of(data), chosen, sample_of, regulated=True)
        if notes := sampling.idle_sampling(taken, asked):
            extremes = sampling.with_new_notes(extremes, notes)
        # A doubt about one period may be settled by the next. The sample keeps those that remain.
        with collected():
            return apply(extremes, history_calls(chosen.of(HistoryOptions)))


class _Entry(NamedTuple):
    file: str
    #: Its name in a file of several.
    station: str
    record: Record

    @property
    def short_name(self) -> str:
        return self.station or PurePath(self.file).stem


class StationFiles(NamedTuple):
    """The stations of some files."""

    #: By the name of each file, its records by the names of their stations.
    by_file: dict[str, dict[str, Record]]
    #: The doubts about the stations that could not be read.
    left_out: list[Doubt]
    #: The files that hold more than one series.
    with_several: set[str]


def _doubts_about(failures: dict[str, DataError], usable: int) -> list[Doubt]:
    """Return a doubt for each station that failed, unless more failed than not.

    Then the fault is the file's or an option's, and is raised. Empty stations do not count.
    """
    from pyhydro.reading.account import NoValues
    from pyhydro.records.many import unread_station

    faults = [error for error in failures.values() if not isinstance(error, NoValues)]
    if failures and (len(faults) >= usable or not usable):
        errors = faults or list(failures.values())
        raise next((error for error in errors if error.option), errors[0])
    return [unread_station(name, error) for name, error in failures.items()]


def _entries_in(files: Files) -> tuple[list[_Entry], list[Doubt]]:
    """Return every station of every file that can be read, and a doubt about each other."""
    from pyhydro.reading.limits import Tally

    tally = Tally()
    entries = []
    failures = {}
    for name in files.names:
        # A file that is not there is a slip, and no bad station.
        files.open(name)
        for station, outcome, _ in files.entries(name, tally):
            if isinstance(outcome, DataError):
                failures[station or name] = outcome
            else:
                entries.append(_Entry(name, station, outcome))
    return entries, _doubts_about(failures, len(entries))


class ManySamples(Intake):
    """The extremes of every station of every file, by name."""

    groups: tuple[type, ...] = (SamplingOptions,)
    several = True

    def read(self, files: Files) -> StationFiles:
        """Return each file's records. A name that two files share gets its file's before it."""
        entries, left_out = _entries_in(files)
        uses = Counter(entry.short_name for entry in entries)
        by_file: dict[str, dict[str, Record]] = {}
        for entry in entries:
            name = entry.short_name
            if uses[name] > 1:
                name = f"{entry.file} {entry.station}".strip()
            if any(name in records for records in by_file.values()):
                raise DataError(f"{name} is given twice")
            by_file.setdefault(entry.file, {})[name] = entry.record
        return StationFiles(by_file, left_out, {entry.file for entry in entries if entry.station})

    def records(self, data: StationFiles) -> dict[str, Record]:
        """Return the record of each station, whatever its file."""
        return {
            name: record for records in data.by_file.values() for name, record in records.items()
        }

    def describe(self, data: StationFiles) -> Document:
        """Return a table with a row for each station."""
        from pyhydro.report import table_contents

        return table_contents.of_stations(self.records(data), left_out=data.left_out)

    def take(self, data: StationFiles, chosen: Chosen) -> dict[str, Record]:
        """Return each station's extremes, and leave out any station that has none."""
        from pyhydro.records.many import StationRecords

        asked = chosen.of(SamplingOptions)
        records = self.records(data)
        samples = {}
        failures = {}
        for name, record in records.items():
            try:
                samples[name] = sampling.sample_of(record, asked)
            except DataError as error:
                failures[name] = locate(error, f"station {name}")
        taken = [(records[name], sample) for name, sample in samples.items()]
        if taken and (notes := sampling.idle_sampling(taken, asked)):
            samples = {name: sampling.with_new_notes(samples[name], notes) for name in samples}
        return StationRecords(samples, [*data.left_out, *_doubts_about(failures, len(samples))])

    def _reading_script(self, files: Files, data: StationFiles) -> list[str]:
        lines = ["records = {}"]
        for file, records in data.by_file.items():
            names = list(records)
            every = files.call_to_read(file, "read_many")
            if file not in data.with_several:
                lines.append(f"records[{names[0]!r}] = {files.call_to_read(file)}")
            elif len(data.by_file) == 1:
                return [f"records = {every}"]
            else:
                lines.append(f"records.update(zip({names!r}, {every}.values()))")
        return lines

    def script(self, files: Files, data: StationFiles, chosen: Chosen) -> list[str]:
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
