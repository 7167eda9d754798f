"""Whether a record is one sample: the tests and the doubts that need no choice of distribution."""

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure
from pyhydro.checks import screening
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import FOR_A_SUMMARY, review
from pyhydro.checks.homogeneity import Homogeneity
from pyhydro.checks.k_samples import method_in_words
from pyhydro.framework.homogeneity import compare_samples, years_as_samples
from pyhydro.framework.options.sampling import SamplingOptions
from pyhydro.framework.options.shared import ClassOptions
from pyhydro.framework.result import Result
from pyhydro.framework.sampling import take
from pyhydro.inference.sample import prepare
from pyhydro.records.record import Record
from pyhydro.report.document import Document
from pyhydro.report.formatting import probability

#: With fewer independent values, a test has little power.
_FEW = 20
#: These doubts do not change the verdict.
_SLIGHT = (Code.MISSING_VALUES, Code.WEAK_TESTS)


def _lines_of(finding: screening.Finding) -> list[str]:
    statistic = f"statistic {figure(finding.statistic, 4)}"
    if finding.scaled is not None:
        statistic = f"scaled statistic {figure(finding.scaled, 4)}"
    pvalue = probability(finding.pvalue, finding.n_sim)
    return [
        f"{method_in_words(finding.test)}: {statistic}, p-value {pvalue}",
        f"  {finding.meaning}",
    ]


def _row_of(finding: screening.Finding) -> dict[str, object]:
    row = finding._asdict()
    last = {name: row.pop(name) for name in ("scaled", "n_sim")}
    return row | {"rejects": finding.rejects} | last


class CheckedRecord(Result):
    def __init__(
        self, whole: Record, sampling: SamplingOptions, classes: ClassOptions, seed: int
    ) -> None:
        self._record = take(whole, sampling)
        self._count = int(self._record.series.count())
        sample = prepare(self._record)
        self._findings = list(screening.stationarity(sample))
        self._remarks = []
        yearly = whole.kind == "series" and sampling.events_per_year is None and not sampling.months
        ranked = screening.is_ranked(sample)
        if not self._findings and not yearly and not ranked:
            raise DataError(f"the tests need at least 3 values, and the sample has {self._count}")
        if not self._findings and not ranked:
            self._remarks.append(f"With {self._count} values, trend and break cannot be tested.")
        if yearly:
            years = years_as_samples(whole, sampling, sampling.year_start)
            tests = compare_samples(years, classes, seed, max_missing=sampling.max_missing)
            self._add_years(tests, years.notes, classes)
        elif classes != ClassOptions():
            raise DataError("the options for the tests of the years need a whole daily record")
        # The findings themselves tell of a trend or a break.
        self._case = Case(sample, allowed_for=screening.CHANGES)
        super().__init__(self._case, self._own())

    def _own(self) -> list[Doubt]:
        found = []
        if self._record.series.nunique() == 1:
            found.append(
                Doubt(Code.NO_SPREAD, "every value is the same, so no distribution can be fitted")
            )
        if self._count < _FEW:
            text = f"with only {self._count} values, these tests can detect very little"
            found.append(Doubt(Code.WEAK_TESTS, text))
        return found

    def _add_years(self, tests: Homogeneity, notes: list[str], classes: ClassOptions) -> None:
        self._findings += screening.of_homogeneity(tests)
        self._remarks += notes
        self._remarks.append(
            f"The last four tests compare the {len(tests.samples)} years of the whole series, "
            f"each worth {tests.effective_size:.0f} independent values. Their statistics are "
            "scaled to that size."
        )
        if classes != ClassOptions():
            self._remarks.append(
                f"Their side is {classes.side}, and chi-square merges the {tests.regroup} classes."
            )
        if tests.effective_size < _FEW:
            self._remarks.append("With so few, they can detect only a large change.")

    def _verdict(self) -> str:
        if any(finding.rejects for finding in self._findings):
            return (
                "The record may not be one sample: look into the findings below before fitting it."
            )
        if not self._findings:
            return "The values are ranked by size, so no test of their order in time applies."
        doubts = [*self.warnings, *review(self._case, FOR_A_SUMMARY)]
        if any(doubt.code not in _SLIGHT for doubt in doubts):
            return "No test rejects the record, but look into the warnings before fitting it."
        return "Nothing found speaks against treating the record as one sample."

    def _describe(self) -> Document:
        record = self._record
        lines = [line for finding in self._findings for line in _lines_of(finding)]
        rows = [_row_of(finding) for finding in self._findings]
        notes = [*record.notes, *self._remarks]
        return Document(
            "Checks",
            f"{record.name}: {self._count} values, tested at the 5% level",
            [],
            [],
            notes=record.notes,
            data={"name": record.name, "n": self._count, "tests": rows, "notes": notes},
            rows=rows,
            paragraphs=["\n".join(lines), "\n".join(self._remarks)],
            answer=self._verdict(),
        )
