"""HOMOGK on the years of a record, for the command of that name and for `check`."""

from dataclasses import replace

import numpy as np

from pyhydro.analyses.options import typed
from pyhydro.analyses.options.homogk import ClassOptions
from pyhydro.analyses.options.sampling import SpanOptions
from pyhydro.analyses.result import Result
from pyhydro.analyses.steps.calls import apply
from pyhydro.analyses.steps.sampling import span_calls
from pyhydro.checks.homogeneity import homogeneity
from pyhydro.records.record import Record
from pyhydro.report import homogk as presenting
from pyhydro.report.document import Document


def _is_finer_than_daily(record: Record) -> bool:
    if record.kind != "series":
        return False
    ends = record.series.index.to_numpy()[[0, -1]].astype("M8[D]")
    days = int(np.ptp(ends).astype(int)) + 1
    return len(record) > 1.5 * days


class ComparedYears(Result):
    """`notes` say what the `tests` rest on."""

    def __init__(
        self, whole: Record, span: SpanOptions, year_start: int, classes: ClassOptions, seed: int
    ) -> None:
        super().__init__({}, whole.warnings)
        self._whole = whole
        self.notes = []
        record = apply(whole, span_calls(span, year_start))
        if finer := _is_finer_than_daily(record):
            record = replace(record, series=record.series.resample("D").mean())
            self.notes.append("The years are compared by their daily means.")
        edges = typed.numbers(classes.classes, "classes") or []
        self.tests = homogeneity(
            record,
            classes.side,
            classes=edges[0] if len(edges) == 1 else edges,
            from_classes=classes.from_classes,
            regroup=classes.regroup,
            year_start=year_start,
            n_sim=199 if finer else 999,
            rng=seed,
        )

    def _describe(self) -> Document:
        notes = [*self._whole.notes, *self.tests.notes, *self.notes]
        return replace(presenting.document(self.tests, self._whole.name), notes=notes)
