"""The one protocol of every analysis's result. The faces use nothing but its public members."""

from __future__ import annotations

import inspect
from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

import numpy as np

from pyhydro.base.arguments import Numbers
from pyhydro.base.doubt import Doubt, plain_data
from pyhydro.base.idle import idle_notes
from pyhydro.base.messages import counted, if_shared, printable, warn_of
from pyhydro.base.tabular import Tabular, frame
from pyhydro.base.version import __version__
from pyhydro.checks.doubts.case import GroupCase
from pyhydro.checks.doubts.review import Reviewed, cases_in, review_fit, review_for_summary
from pyhydro.inference.intervals import Interval
from pyhydro.inference.sources import sources_of
from pyhydro.priors import Prior
from pyhydro.records.description import Description
from pyhydro.records.periods import periods_asked, periods_needed
from pyhydro.report import files
from pyhydro.report.basis import Basis
from pyhydro.report.document import Cover, Document, check_report, notebook_html
from pyhydro.report.formatting import jsonable
from pyhydro.report.levels import levels_frame

if TYPE_CHECKING:
    import pandas as pd

#: The version of the results' JSON.
FORMAT = 1


class Doubted(Protocol):
    """A result or an interval."""

    @property
    def warnings(self) -> Iterable[Doubt]:
        """The doubts about it."""


_Doubted = TypeVar("_Doubted", bound=Doubted)


def emit_warnings(answer: _Doubted) -> _Doubted:
    """Raise each doubt of a result or an interval as a warning, and return it."""
    warn_of(answer.warnings)
    return answer


def with_doubts(document: Document, doubts: Iterable[Doubt]) -> Document:
    """Return the document with these doubts in place of its own, in its data too."""
    distinct = list(dict.fromkeys(doubts))
    data = {
        "warnings": [str(doubt) for doubt in distinct],
        "doubts": jsonable([plain_data(doubt) for doubt in distinct]),
    }
    return replace(document, warnings=distinct, data=document.data | data)


def with_notes(document: Document, notes: Iterable[str]) -> Document:
    """Return the document with those of these notes that it lacks, in its data too."""
    added = [note for note in notes if note not in document.notes]
    data = document.data
    if "notes" in data:
        data = data | {"notes": [*data["notes"], *map(str, added)]}
    return replace(document, notes=[*document.notes, *added], data=data)


def completed(document: Document) -> Document:
    """Return the document with the data that every result's JSON has."""
    data = jsonable({"format": FORMAT, "version": __version__} | document.data)
    data["answer"] = document.answer
    data.setdefault("notes", [str(note) for note in document.notes])
    return with_doubts(replace(document, data=data), document.warnings)


class Result(Tabular):
    """A subclass hands its case to `__init__`, which reviews it, and writes `_describe`.

    Every way to present the result then follows, and takes the arguments of `_describe`.
    """

    #: The name of the record, or None if it has none or there are several.
    name: str | None
    #: The unit of the levels, or None if it is not known or the samples differ in it.
    unit: str | None
    #: What was assumed or left out on the way to the sample.
    notes: list[str]

    def __init__(
        self,
        subject: Reviewed,
        doubts: Iterable[Doubt] = (),
        sources: Iterable[str] = (),
        notes: Iterable[str] = (),
    ) -> None:
        """Review the subject, and add the `doubts` that only this analysis can have.

        The `sources` are the files that it read besides those of its samples. The `notes` are its
        own, such as that an option changed nothing; every document of the result gets them.
        """
        self._reviewed = subject
        self._doubts = list(dict.fromkeys([*review_fit(subject), *doubts]))
        samples = [case.sample for case in cases_in(subject).values()]
        self._files_read = [*sources_of(sample.record for sample in samples), *sources]
        self._description = samples[0].description if samples else Description()
        self.name = if_shared(sample.name for sample in samples)
        self.unit = if_shared(sample.description.unit for sample in samples)
        splits_no_zero = samples and all(each.split_zeros and not each.zeros for each in samples)
        self._own_notes = [*notes, *idle_notes("No value is zero", split_zeros=splits_no_zero)]
        if isinstance(subject, GroupCase):
            on_samples = subject.samples.all_notes()
        else:
            on_samples = samples[0].notes if samples else []
        self.notes = [*on_samples, *self._own_notes]

    @property
    def warnings(self) -> list[Doubt]:
        """The doubts about the sample and its fit. A summary adds those about its own figures."""
        return list(self._doubts)

    @abstractmethod
    def _describe(self, *args: Any, **options: Any) -> Document:
        """Return the document, with only those warnings that the review has not raised."""

    def _in_brief(self) -> str:
        """Return a few words for the `repr`, from what is already known."""
        return counted(len(cases_in(self._reviewed)), "sample")

    def _answer_basis(self) -> Basis | None:
        """Return what the answer is of, or None if that is no sample of extremes."""
        if isinstance(self._reviewed, GroupCase):
            samples = self._reviewed.samples
            return Basis.of(samples.members, samples.axis)
        # Several fits that are reviewed by name share their sample.
        case = next(iter(cases_in(self._reviewed).values()), None)
        return None if case is None or case.sample.kind == "series" else Basis.of([case.sample])

    def _asked(self, periods: Numbers | None, aep: Numbers | None) -> Numbers | None:
        """Return the return periods, in whichever way they were given, or None."""
        return periods_asked(periods, aep, self._description)

    def _needed(self, periods: Numbers | None, aep: Numbers | None) -> Numbers:
        return periods_needed(periods, aep, self._description)

    def _long_frame(self, levels: Interval, design: Interval | None) -> pd.DataFrame:
        """Return the table of `levels_frame`, and warn once of each doubt about its numbers."""
        warn_of(dict.fromkeys([*levels.warnings, *(design.warnings if design else ())]))
        return levels_frame(levels, design, self._description)

    @np.errstate(all="ignore")
    def document(self, *args: Any, aep: Numbers | None = None, **options: Any) -> Document:
        """Return all that the result has to say, from one computation.

        The arguments are those of `summary`. The `Document` has the answer, the text, the report,
        the data of `to_dict`, the rows of the main table, and the notes and warnings.
        """
        if aep is not None and args:
            args = self._asked(args[0], aep), *args[1:]
        elif aep is not None:
            options["return_periods"] = self._asked(options.get("return_periods"), aep)
        try:
            inspect.signature(self._describe).bind(*args, **options)
        except TypeError as error:
            raise TypeError(f"document() takes the arguments of summary(): {error}") from None
        document = self._describe(*args, **options)
        doubts = [*self._doubts, *document.warnings, *review_for_summary(self._reviewed)]
        sources = list(dict.fromkeys([*document.sources, *self._files_read]))
        document = with_notes(replace(document, warnings=doubts, sources=sources), self._own_notes)
        if basis := self._answer_basis():
            answer = f"{document.answer} {basis.sentence()}".strip()
            document = replace(
                document, answer=answer, data=document.data | {"sample": basis.data()}
            )
        return completed(document)

    def summary(self, *args: Any, **options: Any) -> str:
        """Return the answer, the tables and the warnings, as text."""
        return self.document(*args, **options).text()

    def to_dict(self, *args: Any, **options: Any) -> dict[str, Any]:
        """Return the summary as plain data, for JSON. Use it to store a result."""
        return self.document(*args, **options).data

    def to_frame(self, *args: Any, **options: Any) -> pd.DataFrame:
        """Return the main table."""
        return frame(self.document(*args, **options).rows)

    def report(self, path: files.PathLike, *args: Any, **options: Any) -> None:
        """Write a report: one self-contained HTML page, or a workbook if `path` ends in .xlsx.

        It is headed by the `project`, `site` and `author`, if they are given, and by the date and
        the version. The other arguments are those of `summary`.
        """
        check_report(path, self._files_read)
        cover = Cover(**{name: options.pop(name, None) for name in Cover._fields})
        self.document(*args, **options).write(path, cover=cover)

    def __repr__(self) -> str:
        """Return one line, without computing anything."""
        name = " ".join(printable(self.name or "").split())
        return f"<{type(self).__name__}{f' of {name}' if name else ''}: {self._in_brief()}>"

    def __str__(self) -> str:
        """Return the summary."""
        return self.summary()

    def _repr_html_(self) -> str:
        return notebook_html(self.document())


class ResultByPeriod(Result):
    """A result whose presentations take return periods and a confidence level, and nothing else."""

    def summary(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> str:
        """Return the answer, the return levels, the parameters and the warnings, as text."""
        return super().summary(return_periods, confidence_level, aep=aep)

    def to_dict(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> dict[str, Any]:
        """Return the summary as plain data for JSON. A limit that is absent or infinite is None."""
        return super().to_dict(return_periods, confidence_level, aep=aep)

    def report(
        self,
        path: files.PathLike,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
        project: str | None = None,
        site: str | None = None,
        author: str | None = None,
    ) -> None:
        """Write the summary with its plots, as HTML or, if `path` ends in .xlsx, as a workbook.

        The report is headed by the `project`, `site` and `author`, if they are given.
        """
        super().report(
            path,
            return_periods,
            confidence_level,
            aep=aep,
            project=project,
            site=site,
            author=author,
        )


class ResultWithDesignPrior(ResultByPeriod):
    """A result whose presentations also take the prior of the design level's shape."""

    def summary(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
        design_prior: Prior | None = None,
    ) -> str:
        """Return the answer, the return levels, the parameters and the warnings, as text.

        `design_prior` is the `prior` of `design_level`. It does not change the estimate.
        """
        asked = self._asked(return_periods, aep)
        return self.document(asked, confidence_level, design_prior=design_prior).text()

    def to_dict(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
        design_prior: Prior | None = None,
    ) -> dict[str, Any]:
        """Return the summary as plain data for JSON. A limit that is absent or infinite is None.

        `design_prior` is the `prior` of `design_level`.
        """
        asked = self._asked(return_periods, aep)
        return self.document(asked, confidence_level, design_prior=design_prior).data

    def report(
        self,
        path: files.PathLike,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
        design_prior: Prior | None = None,
        project: str | None = None,
        site: str | None = None,
        author: str | None = None,
    ) -> None:
        """Write the summary with its plots, as HTML or, if `path` ends in .xlsx, as a workbook.

        The report is headed by the `project`, `site` and `author`, if they are given.
        `design_prior` is the `prior` of `design_level`.
        """
        Result.report(
            self,
            path,
            return_periods,
            confidence_level,
            aep=aep,
            design_prior=design_prior,
            project=project,
            site=site,
            author=author,
        )
