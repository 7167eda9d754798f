"""What every analysis's result offers, and the plain form in which the faces receive it."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from pyhydro.base.messages import warn
from pyhydro.base.tabular import Tabular
from pyhydro.inference.intervals import Interval
from pyhydro.report import files
from pyhydro.report.document import Document, Recipe, preformatted, with_warnings

_Interval = TypeVar("_Interval", bound=Interval)


@dataclass
class Outcome:
    """A result as text without its warnings, as data for JSON, as rows for CSV, and as a page."""

    text: str
    data: dict[str, Any]
    rows: list[dict[str, Any]]
    notes: list[str]
    warnings: list[str]
    #: A page may take a while, so it is made on request.
    document: Callable[[], Document] | None = None
    #: The main part of that page, where the whole would be slow to show.
    glance: Callable[[], Document] | None = None


def told(interval: _Interval) -> _Interval:
    for message in interval.warnings:
        warn(message)
    return interval


def write_report(document: Document, path: files.PathLike, recipe: Recipe = ()) -> None:
    files.check_target(path, document.sources)
    files.write_text(path, document.html(recipe), document.sources)


class Result(Tabular):
    warnings: list[str]

    @abstractmethod
    def _document(self, *args: Any, **options: Any) -> Document: ...

    def _text(self, *args: Any) -> str:
        document = self._document(*args)
        return with_warnings(document.text(), document.warnings)

    def _outcome(self, data: dict[str, Any], rows: list[dict[str, Any]], *args: Any) -> Outcome:
        document = self._document(*args)
        return Outcome(
            document.text(), data, rows, document.notes, document.warnings, lambda: document
        )

    def __repr__(self) -> str:
        return self._text()

    def _repr_html_(self) -> str:
        return preformatted(self._text())

    def _told(self) -> Any:
        for message in self.warnings:
            warn(message)
        return self
