"""One analysis on one sample, with a face's options. Every face comes here."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import collected, listed
from pyhydro.base.wording import named
from pyhydro.framework.calls import written
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.registry import Analysis, Arguments
from pyhydro.framework.result import with_doubts, with_notes
from pyhydro.records.many import left_out_of
from pyhydro.report.document import Document


@contextmanager
def quietly() -> Iterator[list[Doubt]]:
    """A face shows the doubts of a document, so none is raised as a warning on the way."""
    with collected() as raised, np.errstate(all="ignore"):
        yield raised


def documented(work: Callable[[], Document]) -> Document:
    """A doubt that was raised on the way, and that the document lacks, is added to it."""
    with quietly() as raised:
        document = work()
    known = {doubt.code for doubt in document.warnings}
    missed = [doubt for doubt in raised if doubt.code not in known]
    return with_doubts(document, [*missed, *document.warnings]) if missed else document


class Run:
    """`sample` is what the analysis's intake took, and `from_files` its further arguments."""

    def __init__(
        self,
        analysis: Analysis,
        sample: object,
        chosen: Chosen,
        from_files: Arguments | None = None,
    ) -> None:
        self._analysis = analysis
        adapted = analysis.adapt(chosen.arguments(analysis.options), sample, chosen)
        given = (from_files or {}) | adapted
        given |= chosen.stated(analysis.intake.groups, analysis.shared)
        self._function = analysis.intake.function_for(sample) or analysis.function
        taken = inspect.signature(self._function).parameters
        of_analysis = inspect.signature(analysis.function).parameters
        self._arguments = {name: value for name, value in given.items() if name in taken}
        self._of_summary = {name: value for name, value in given.items() if name not in of_analysis}
        self.document = documented(lambda: self._work(sample))
        if chosen.stated(analysis.options, ["seed"]) and not self.document.is_random:
            note = f"No level here rests on random draws, so {named('seed')} changes none of them."
            self.document = with_notes(self.document, [note])

    def _work(self, sample: object) -> Document:
        try:
            self._result = self._function(sample, **self._arguments)
        except (DataError, FitError) as error:
            # A station that could not be read may be the reason that too few remain.
            if left_out := left_out_of(sample):
                error.args = (f"{error}. Note that {listed(left_out, 3)}",)
            raise
        return self._result.document(**self._of_summary)

    def script(self, to_sample: list[str]) -> str:
        """The Python that gives the same numbers, after the lines that lead to the sample."""
        arguments = written(self._analysis.function, self._arguments, "sample")
        lines = [
            "import pyhydro as ph",
            "",
            *to_sample,
            f"result = ph.{self._analysis.name}({arguments})",
            f"print(result.summary({written(self._result.summary, self._of_summary)}))",
        ]
        return "\n".join(lines)


def document_of(
    analysis: Analysis, data: object, chosen: Chosen, from_files: Arguments | None = None
) -> Document:
    """Return the analysis's document, from what its intake read."""

    def work() -> Document:
        return Run(analysis, analysis.intake.take(data, chosen), chosen, from_files).document

    return documented(work)
