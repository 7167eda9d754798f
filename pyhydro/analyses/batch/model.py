"""One station's fit in a batch. Only its numbers and words are kept, so that memory stays small."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pyhydro.analyses.fit.options import ANALYSIS
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError, unlocated
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.run import Run, documented
from pyhydro.records.record import Record, description_of, gauged_span_of
from pyhydro.report.document import Document
from pyhydro.report.method import kind_in_words


@dataclass(frozen=True)
class StationFit:
    """What the fit of one station gave, or the cause of its failure."""

    file: str
    #: Its name in a file of several.
    station: str
    error: str | None = None
    #: The first and last years of its sample, or the days between which its peaks were sought.
    span: str | None = None
    #: What its sample is, such as "annual minima of the 7-day mean".
    kind: str | None = None
    data: dict[str, Any] = field(default_factory=dict)
    levels: Sequence[dict[str, Any]] = ()
    notes: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()

    @property
    def title(self) -> str:
        """The station's name, and then its file's."""
        return f"{self.station} ({self.file})" if self.station else self.file

    @property
    def status(self) -> str:
        """Whether it is "ok" or "failed"."""
        return "ok" if self.error is None else "failed"


def fit_station(file: str, station: str, record: Record | DataError, chosen: Chosen) -> StationFit:
    """Return the fit of a record that was read. No fault of it is raised."""
    if isinstance(record, DataError):
        return StationFit(file, station, unlocated(record))
    samples = []

    def work() -> Document:
        sample = ANALYSIS.intake.take(record, chosen)
        samples.append(sample)
        return Run(ANALYSIS, sample, chosen).document

    try:
        fitted = documented(work)
    except (DataError, FitError) as error:
        return StationFit(file, station, unlocated(error))
    (sample,) = samples
    return StationFit(
        file,
        station,
        span=gauged_span_of(sample),
        kind=kind_in_words(description_of(sample)),
        data=fitted.data,
        levels=fitted.rows,
        notes=fitted.notes,
        doubts=fitted.warnings,
    )
