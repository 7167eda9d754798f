"""The one protocol of every analysis's result. The faces use nothing but its public members."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

import numpy as np

from pyhydro.base.arguments import Numbers
from pyhydro.base.doubt import Doubt, plain_data
from pyhydro.base.messages import warn_of
from pyhydro.base.tabular import Tabular, frame
from pyhydro.base.version import __version__
from pyhydro.checks.doubts.review import Reviewed, cases_in, review_fit, review_for_summary
from pyhydro.records.description import Description
from pyhydro.records.periods import periods_asked, periods_needed
from pyhydro.report import files
from pyhydro.report.document import Cover, Document, preformatted
from pyhydro.report.formatting import jsonable

if TYPE_CHECKING:
    import pandas as pd

#: The version of the results' JSON.
FORMAT = 1


class Doubted(Protocol):
    @property
    def warnings(self) -> Iterable[Doubt]: ...


_Doubted = TypeVar("_Doubted", bound=Doubted)


def told(answer: _Doubted) -> _Doubted:
    """Raises each doubt of a result, or of an interval, as a warning."""
    warn_of(answer.warnings)
    return answer


def with_doubts(document: Document, doubts: Iterable[Doubt]) -> Document:
    """In place of its own, in its data too."""
    distinct = list(dict.fromkeys(doubts))
    data = {
        "warnings": [str(doubt) for doubt in distinct],
        "doubts": jsonable([plain_data(doubt) for doubt in distinct]),
    }
    return replace(document, warnings=distinct, data=document.data | data)


class Result(Tabular):
    """A subclass hands its case to `__init__`, which reviews it, and writes `_describe`.

    Every way to present the result then follows, and takes the arguments of `_describe`.
    """

    def __init__(self, subject: Reviewed, doubts: Iterable[Doubt] = ()) -> None:
        """Review the subject, and add the `doubts` that only this analysis can have."""
        self._reviewed = subject
        self._doubts = list(dict.fromkeys([*review_fit(subject), *doubts]))

    @property
    def warnings(self) -> list[Doubt]:
        """The doubts about the sample and its fit. A summary adds those about its own figures."""
        return list(self._doubts)

    @abstractmethod
    def _describe(self, *args: Any, **options: Any) -> Document:
        """Its warnings are only those that the review has not raised."""

    @property
    def _description(self) -> Description:
        cases = cases_in(self._reviewed).values()
        return next((case.sample.description for case in cases), Description())

    def _asked(self, periods: Numbers | None, aep: Numbers | None) -> Numbers | None:
        """The return periods, in whichever way they were given."""
        return periods_asked(periods, aep, self._description)

    def _needed(self, periods: Numbers | None, aep: Numbers | None) -> Numbers:
        return periods_needed(periods, aep, self._description)

    @np.errstate(all="ignore")
    def document(self, *args: Any, aep: Numbers | None = None, **options: Any) -> Document:
        """All that the result has to say, from one computation. The arguments are those of
        `summary`.

        The document has the `answer`, and the `statement` that adds the count of doubts to it;
        `text()`, `html()` and `workbook()`; the `data` of `to_dict`; the `rows` of the main table;
        and the `notes` and `warnings`.
        """
        if aep is not None and args:
            args = self._asked(args[0], aep), *args[1:]
        elif aep is not None:
            options["return_periods"] = self._asked(options.get("return_periods"), aep)
        own = self._describe(*args, **options)
        slower = review_for_summary(self._reviewed)
        data = jsonable({"format": FORMAT, "version": __version__} | own.data)
        data["answer"] = own.answer
        data.setdefault("notes", [str(note) for note in own.notes])
        return with_doubts(replace(own, data=data), [*self._doubts, *own.warnings, *slower])

    def summary(self, *args: Any, **options: Any) -> str:
        """The answer, the tables and the warnings, as text."""
        return self.document(*args, **options).text()

    def to_dict(self, *args: Any, **options: Any) -> dict[str, Any]:
        """The summary as plain data, for JSON. Use it to store a result."""
        return self.document(*args, **options).data

    def to_frame(self, *args: Any, **options: Any) -> pd.DataFrame:
        """The main table."""
        return frame(self.document(*args, **options).rows)

    def report(self, path: files.PathLike, *args: Any, **options: Any) -> None:
        """Writes a report: one self-contained HTML page, or a workbook if `path` ends in .xlsx.

        It is headed by the `project`, `site` and `author`, if they are given, and by the date and
        the version. The other arguments are those of `summary`.
        """
        cover = Cover(**{name: options.pop(name, None) for name in Cover._fields})
        self.document(*args, **options).write(path, cover=cover)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return preformatted(self.summary())


class ResultByPeriod(Result):
    """A result whose presentations take return periods and a confidence level, and nothing else."""

    def summary(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> str:
        """The answer, the return levels, the parameters and the warnings, as text."""
        return super().summary(return_periods, confidence_level, aep=aep)

    def to_dict(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> dict[str, Any]:
        """The summary as plain data for JSON. A limit that is absent or infinite is None."""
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
        super().report(
            path,
            return_periods,
            confidence_level,
            aep=aep,
            project=project,
            site=site,
            author=author,
        )
