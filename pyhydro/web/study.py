"""One set of choices on one set of files: what is read, and what comes of it."""

import itertools
from collections import Counter
from collections.abc import Callable, Hashable
from functools import cached_property
from pathlib import PureWindowsPath
from typing import Any, TypeVar

from pyhydro.analyses.result import Outcome
from pyhydro.analyses.steps import bulletin, change, files, options, region, sampling, single
from pyhydro.base.errors import DataError
from pyhydro.base.wording import command_line
from pyhydro.reading import peakfq
from pyhydro.reading.examples import example
from pyhydro.reading.opened import Opened
from pyhydro.records.record import Record
from pyhydro.report.document import Document
from pyhydro.web import contents, limits, recipes
from pyhydro.web.choices import Choices
from pyhydro.web.controls import TESTED
from pyhydro.web.uploads import EXAMPLES, Uploads, example_path

_T = TypeVar("_T")


def _only(opened: dict[str, Opened], test: Callable[[Any], bool]) -> str | None:
    sources = {name: file.sole_source() for name, file in opened.items()}
    return next((name for name, source in sources.items() if source and test(source)), None)


class Study:
    def __init__(self, uploads: Uploads, choices: Choices) -> None:
        self._uploads = uploads
        self._key = choices.typed["files"]
        self._reading = choices.options(options.Reading)
        self.opened = uploads.opened(self._key, self._reading.encoding)
        self._specification = _only(self.opened, peakfq.is_specification)
        intervals = len(self.opened) == 1 and _only(self.opened, peakfq.is_interval_table)
        # These files serve one analysis only.
        self.choices = (
            choices.changed(analysis="bulletin17c") if self._specification or intervals else choices
        )

    def once(self, key: Hashable, work: Callable[[], _T]) -> _T:
        """Work on the data as they are now read."""
        kind = self.choices.analysis if self.choices.analysis in ("regional", "bulletin17c") else ""
        return self._uploads.once(
            (key, kind, self.choices.typed.get("file"), repr(self._reading)), work
        )

    @property
    def _file(self) -> str:
        name = self.choices.typed.get("file") if len(self.opened) > 1 else next(iter(self.opened))
        if name not in self.opened:
            error = DataError("there are several files")
            error.option = "file"
            error.choices = tuple(self.opened)
            raise error
        return str(name)

    def _path(self, name: str) -> str:
        """As a command run in the files' own folder would give it."""
        return (
            str(example_path(self._key))
            if self._key in EXAMPLES
            else "./" * name.startswith("-") + name
        )

    @cached_property
    def _entries(self) -> list[Any]:
        def read() -> list[Any]:
            every = (
                (name, *e) for name, f in self.opened.items() for e in files.each(f, self._reading)
            )
            if len(found := list(itertools.islice(every, limits.STATIONS + 1))) > limits.STATIONS:
                raise DataError(
                    f"the page takes {limits.STATIONS} stations; the command line takes more"
                )
            return found

        return self.once("stations", read)

    @cached_property
    def _data(self) -> tuple[Any, list[str]]:
        """A Record, or for Bulletin 17C perhaps a table; and the notes on a table."""
        file = self.opened[self._file]

        def read() -> tuple[Any, list[str]]:
            if self._key in EXAMPLES:
                # The file alone has neither the title nor the unit.
                return example(
                    self._key, column=str(files.one(file, self._reading).series.name)
                ), []
            if self.choices.analysis == "bulletin17c":
                return bulletin.read(file, self._reading)
            return files.one(file, self._reading), []

        return self.once("record", read)

    def contents(self) -> Document:
        if self._specification:
            return Document(
                "", "A PeakFQ specification, which states its own study", [], [], [], []
            )
        if self.choices.analysis == "regional":
            return contents.of_stations(region.by_name(self._entries))
        data, notes = self._data
        if isinstance(data, Record):
            return contents.of_record(data)
        facts = [["Span", f"{data.index.min()} to {data.index.max()}; {len(data):,} years"]]
        return Document("", "A table of flow intervals", facts, [], [], notes)

    def _sample(self, record: Record) -> Record:
        asked = self.choices.options(options.Sampling)
        sample = self.once(("sample", repr(asked)), lambda: sampling.take(record, asked))
        self._refuse_large(len(sample))
        return sample

    def _refuse_large(self, values: int) -> None:
        work = values * self.choices.options(options.Pooling).n_sim
        if values > limits.VALUES or work > limits.WORK:
            raise DataError(
                f"the sample has {values:,} values. The page takes {limits.VALUES:,}, and "
                f"{limits.WORK:,} in all its simulations; the command line takes more"
            )

    def _peak_file(self, written: str | None) -> Opened:
        others = {
            name.lower(): file for name, file in self.opened.items() if name != self._specification
        }
        wanted = PureWindowsPath(written or "").name
        if wanted.lower() not in others and len(others) != 1:
            raise DataError(f"add the specification together with its peak file, {wanted:.120}")
        return others.get(wanted.lower()) or next(iter(others.values()))

    def _run(self) -> Outcome:
        take = self.choices.options
        analysis = self.choices.analysis
        if self._specification:
            file = self.opened[self._specification]
            return bulletin.specified(
                file,
                self._peak_file,
                options.Bulletin(),
                take(options.Curve),
                self._reading,
                limits.STATIONS,
            )
        if analysis == "regional":
            records = region.by_name(self._entries)
            return region.regional(
                records, take(options.Sampling), take(options.Pooling), self._refuse_large
            )
        data, notes = self._data
        if analysis == "bulletin17c":
            self._refuse_large(
                0 if isinstance(data, Record) and data._is_continuous() else len(data)
            )
            return bulletin.bulletin17c(data, notes, take(options.Bulletin), take(options.Curve))
        sample = self._sample(data)
        if analysis == "nonstationary":
            return change.nonstationary(data, (), take(options.Sampling), take(options.Changing))
        return single.fit_sample(sample, take(options.History), take(options.Fitting))

    def outcome(self) -> Outcome:
        return self.once(("outcome", self.choices.query), self._run)

    def comparison(self) -> Outcome:
        take = self.choices.options
        tested = TESTED in self.choices.typed
        fitting = take(options.Fitting)
        asked = (
            take(options.History),
            options.Comparing(seed=fitting.seed, split_zeros=fitting.split_zeros),
            tested,
        )
        key = "comparison", repr((take(options.Sampling), asked))
        return self.once(key, lambda: single.rank(self._sample(self._data[0]), *asked))

    def command(self) -> str:
        if self._specification:
            reading = {
                key: text
                for key, text in self.choices.typed.items()
                if key in ("analysis", *vars(self._reading), *vars(options.Curve()))
            }
            others = [name for name in self.opened if name != self._specification]
            peaks = ["--peaks", self._path(others[0])] if len(others) == 1 else []
            return command_line(
                ["bulletin17c", self._path(self._specification), *peaks, *Choices(reading).flags()]
            )
        names = list(self.opened) if self.choices.analysis == "regional" else [self._file]
        return command_line([self.choices.analysis, *map(self._path, names), *self.choices.flags()])

    def python(self) -> str | None:
        """A specification runs only as a command."""
        if self._specification:
            return None
        if self.choices.analysis == "regional":
            counts = Counter(self._path(file) for file, *_ in self._entries)
            return recipes.regional(self.choices, counts, region.by_name(self._entries))
        given = self.choices, self._path(self._file), self._data[0]
        if self.choices.analysis == "fit":
            return recipes.fit(*given, self._sample(self._data[0]))
        return (
            recipes.bulletin17c if self.choices.analysis == "bulletin17c" else recipes.nonstationary
        )(*given)
