"""One set of choices on one set of files: what is read, and what comes of it."""

import copy
from collections.abc import Callable, Hashable, Mapping, Sized
from functools import cached_property
from typing import TypeVar

from pyhydro.base.errors import DataError
from pyhydro.base.wording import ambiguous, command_line, option
from pyhydro.framework.companions import Adviser, Alternative
from pyhydro.framework.options.option import Chosen, options_of
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.framework.options.shared import CoverOptions
from pyhydro.framework.registry import Analysis
from pyhydro.framework.run import Run, document_of
from pyhydro.reading.limits import PastLimit, reading_every_series
from pyhydro.records.record import Record, tail_labelled
from pyhydro.report.document import Cover, Document
from pyhydro.web import limits
from pyhydro.web.choices import Choices
from pyhydro.web.controls import MINIMA
from pyhydro.web.uploads import InMemory, Uploads

_T = TypeVar("_T")


def _count_values(sample: object) -> int:
    """Return the size of a sample. A series that has yet to be sampled has none."""
    if isinstance(sample, Mapping):
        return sum(map(_count_values, sample.values()))
    is_series = getattr(sample, "kind", None) == "series"
    return len(sample) if isinstance(sample, Sized) and not is_series else 0


def _refuse_long(sample: object) -> None:
    """Refuse more values than the page takes, in one sample or in all the stations."""
    most = limits.VALUES_OF_STATIONS if isinstance(sample, Mapping) else limits.VALUES
    if (values := _count_values(sample)) > most:
        raise DataError(
            f"the sample has {values:,} values, and the page takes {most:,}; the command line "
            "takes more"
        )


class Study:
    def __init__(self, uploads: Uploads, choices: Choices) -> None:
        self._uploads = uploads
        reading = choices.chosen(ReadingOptions).of(ReadingOptions)
        self.files = InMemory(uploads, choices.typed["files"], choices.typed.get("file"), reading)
        for analysis in choices.form.analyses.values():
            if analysis.intake.claims(self.files):
                choices = choices.changed(analysis=analysis.name)
        self.choices = choices
        self._intake = choices.analysis.intake
        self._heeded = choices.without(self._intake.stated_by(self.files))

    def once(self, key: Hashable, work: Callable[[], _T]) -> _T:
        """Return the result of work on the data as they are now read, doing it only once."""
        reading = type(self._intake), self.choices.typed.get("file"), self.files.options
        return self._uploads.once((key, repr(reading)), work)

    def _check_heads(self) -> None:
        """Refuse long files whose first rows, read as the whole will be, are past a limit."""
        if self._intake.stated_by(self.files):
            return
        if (heads := self.files.heads(self._intake.several)) is None:
            return
        try:
            data = self._intake.read(heads)
        except PastLimit:
            raise
        except DataError:
            # The whole may still be readable, and otherwise gives its own error.
            return
        if isinstance(data, Record) and _count_values(data) > limits.VALUES:
            raise PastLimit(
                f"{heads.chosen()} has more than the {limits.VALUES:,} values that the page takes "
                "in a sample, and is no dated series; the command line takes more"
            )

    def _read(self) -> object:
        """Return the data, and refuse a sample that is too long before any work on it."""
        with reading_every_series(self.files.options.column):
            self._check_heads()
            data = self._intake.read(self.files)
        if isinstance(data, Record):
            _refuse_long(data)
        return data

    def _data_or_refusal(self) -> object:
        """Return the data, or an error that can be kept, since it holds none of them."""
        try:
            return self.once("data", self._read)
        except DataError as error:
            return copy.copy(error)

    @cached_property
    def _data(self) -> object:
        # One request asks several times, and a refusal may take as long as a reading.
        data = self.once(("outcome of reading", self.choices.analysis.name), self._data_or_refusal)
        if isinstance(data, DataError):
            raise copy.copy(data)
        return data

    def contents(self) -> Document:
        return self._intake.describe(self._data)

    def _refuse_large(self, sample: object) -> None:
        _refuse_long(sample)
        draws = self._heeded.chosen().values.get("n_sim") or limits.USUAL_SIMULATIONS
        assert isinstance(draws, int)
        if (values := _count_values(sample)) * draws > limits.WORK:
            raise DataError(
                f"{draws:,} simulations of {values:,} values are more than the {limits.WORK:,} "
                "that the page takes in all; ask for fewer, or use the command line"
            )

    def _refuse_floods_as_low_flows(self) -> None:
        """A series gives its own minima, but annual values are usually floods."""
        if not self.choices.is_sampled or self.choices.sample != "low":
            return
        records = self._intake.records(self._data).values()
        annual = (record for record in records if record.kind == "maxima")
        tails = {"high" if r.dates is not None else tail_labelled(r) for r in annual}
        if "high" in tails:
            raise DataError(
                "this file holds annual floods or maxima, which say nothing of low flows; choose "
                f"{option('extreme', 'high')}, or add a file of daily flows or of annual minima"
            )
        if None in tails and MINIMA.key not in self.choices.typed:
            cause = "the file has one value for each year, and does not say which extreme that is"
            raise ambiguous(cause, MINIMA.key, [True])

    @cached_property
    def _sample(self) -> object:
        self._refuse_floods_as_low_flows()
        chosen = self._heeded.chosen()
        own = {"year_start", *(each.name for each in options_of(*self._intake.groups))}
        taking = {name: value for name, value in chosen.values.items() if name in own}
        if self._intake.stated_by(self.files):
            # The files state a whole study, so taking it depends on every option.
            taking = chosen.values
        sample = self.once(("sample", repr(taking)), lambda: self._intake.take(self._data, chosen))
        self._refuse_large(sample)
        return sample

    @property
    def settings(self) -> str:
        """All that the numbers depend on, besides the data."""
        values = self._heeded.without((CoverOptions,)).chosen().values
        return repr((self.choices.analysis.name, values))

    def _run(self) -> Run:
        analysis = self.choices.analysis
        sample = self._sample
        from_files = self.once("further", lambda: self._intake.further_arguments(self.files))
        return self.once(
            ("run", self.settings), lambda: Run(analysis, sample, self._heeded.chosen(), from_files)
        )

    def outcome(self) -> Document:
        return self._run().document

    def cover(self) -> Cover:
        return Cover(**vars(self._heeded.chosen(CoverOptions).of(CoverOptions)))

    def advice(self, analysis: Analysis, adviser: Adviser) -> Document | None:
        """Return what an adviser says of the way that the sample was taken, if it applies."""
        if not (self.choices.is_sampled and adviser.applies(self._sample)):
            return None
        chosen = self._heeded.chosen(*adviser.groups)
        return self.once(
            (analysis.name, repr(chosen.values)),
            lambda: document_of(analysis, self._data, chosen),
        )

    def alternative(self, analysis: Analysis, alternative: Alternative) -> Document:
        """Return another analysis of the same sample."""
        chosen = self._heeded.chosen().values
        values = {name: value for name, value in chosen.items() if name in alternative.shared}
        if alternative.slower_key not in self.choices.typed:
            values |= alternative.quick
        taking = self._heeded.chosen(*self._intake.groups).values
        return self.once(
            (analysis.name, repr((taking, values))),
            lambda: Run(analysis, self._sample, Chosen(values)).document,
        )

    def command(self) -> str:
        name = self.choices.analysis.name
        return command_line([name, *self._intake.words(self.files), *self._heeded.flags()])

    def python(self) -> str | None:
        to_sample = self._intake.script(self.files, self._data, self._heeded.chosen())
        return self._run().script(to_sample) if to_sample else None
