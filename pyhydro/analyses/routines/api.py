"""One run of a legacy routine, for the command `legacy`."""

from dataclasses import replace

import numpy as np

from pyhydro.analyses.routines import report as presenting
from pyhydro.analyses.routines.intake import Invocation
from pyhydro.base.arguments import Numbers
from pyhydro.base.codes import Code
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import review_levels
from pyhydro.distributions.distribution import Distribution, law_of
from pyhydro.framework.result import Result
from pyhydro.inference.sample import prepare
from pyhydro.legacy import OrstomFit
from pyhydro.records.periods import tail_probability
from pyhydro.report.document import Document
from pyhydro.report.sample import periods_for


class RoutineRun(Result):
    def __init__(self, call: Invocation) -> None:
        self._call = call
        self._found = call.routine(**call.arguments)
        self._case = None
        if call.sample is not None:
            # The routine's own warnings tell of its fit.
            law = law_of(self._fitted)
            self._case = Case(prepare(call.sample), law, allowed_for=frozenset({Code.REJECTED_LAW}))
        super().__init__(self._case or {})

    @property
    def _fitted(self) -> Distribution:
        found: OrstomFit | Distribution = self._found
        return found.distribution if isinstance(found, OrstomFit) else found

    def _of_fit(self, case: Case, return_periods: Numbers | None) -> Document:
        sample = case.sample
        periods = periods_for(sample, return_periods)
        q = tail_probability(periods, sample.events_per_year)
        levels = np.asarray(
            self._fitted.isf(q) if sample.extreme == "high" else self._fitted.ppf(q)
        )
        document = presenting.fit_document(self._call.routine, self._found, sample, periods, levels)
        return replace(document, warnings=review_levels(case, periods, levels))

    def _describe(self, return_periods: Numbers | None = None) -> Document:
        call = self._call
        if self._case is not None:
            document = self._of_fit(self._case, return_periods)
        elif return_periods is not None:
            raise DataError(f"{named('return_periods')} is for a routine that fits a distribution")
        else:
            document = presenting.value_document(call.routine, call.arguments, self._found)
        data = {"routine": call.routine.__name__, "arguments": call.texts} | document.data
        return replace(document, data=data, notes=call.notes)
