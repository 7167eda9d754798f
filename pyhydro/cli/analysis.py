"""The commands that analyse one file."""

import sys
from pathlib import Path
from typing import Annotated

import numpy as np
from typer import Argument, Option

import pyhydro as ph
from pyhydro._messages import collected, figure
from pyhydro.checks import screening
from pyhydro.cli import options
from pyhydro.cli.options import Fitting, History, Output, Reading, Report, Sampling, grouped
from pyhydro.cli.output import Format, formatted, remark, tell
from pyhydro.report import files
from pyhydro.report.formatting import probability
from pyhydro.report.summary import Summary, notes_of

File = Annotated[Path, Argument(metavar="FILE", help="An agency's file, a table or a workbook.")]
#: With fewer independent values, a test has little power.
_FEW = 20


def analyse(
    file: Path, reading: Reading, sampling: Sampling, history: History, fitting: Fitting
) -> tuple[ph.Fit, Summary]:
    """The fit of a file, with the reader's warnings and any trend or break among its own."""
    with collected() as doubts:
        record = sampling.take(reading.read(file))
        result = fitting.fit(record, history.add(record))
    summary = result._summary(fitting.periods(), fitting.confidence_level)
    testable = record.series.count() >= 3
    shifts = [f.meaning for f in screening.stationarity(record) if f.rejects] if testable else []
    summary.warnings = list(dict.fromkeys(doubts + summary.warnings + shifts))
    return result, summary


@grouped
@np.errstate(all="ignore")
def fit(
    file: File,
    fitting: Fitting,
    reading: Reading,
    sampling: Sampling,
    history: History,
    form: Output = Format.TEXT,
    report: Report = None,
) -> None:
    """Fit a law to a file, and give return levels with their intervals."""
    if report:
        files.check_target(report, [file])
    result, summary = analyse(file, reading, sampling, history, fitting)
    if report:
        result._report(report, summary, options.command_line())
    remark(summary.notes, summary.warnings)
    keys = "return_period", "estimate", "lower", "upper"
    rows = [dict(zip(keys, row, strict=True), unit=summary.unit) for row in summary.level_rows()]
    # On a terminal the warnings have just been shown; in a file they belong with the numbers.
    print(formatted(form, summary.text(warnings=not sys.stdout.isatty()), summary.data(), rows))
    if report:
        tell(f"Wrote {report}")


@grouped
def compare(
    file: File,
    reading: Reading,
    sampling: Sampling,
    history: History,
    laws: Annotated[
        str | None, Option(metavar="LAW,LAW,...", help="By default, those that suit the sample.")
    ] = None,
    return_periods: options.Periods = "10,100",
    test: Annotated[str, Option(help="Goodness of fit: ks, ad, cvm or chi2.")] = "ad",
    n_sim: Annotated[int, Option(help="Simulated samples behind each p-value.")] = 499,
    seed: options.Seed = 1,
    split_zeros: options.SplitZeros = False,
    form: Output = Format.TEXT,
    report: Report = None,
) -> None:
    """Rank the laws that suit a file, with their return levels side by side."""
    if report:
        files.check_target(report, [file])
    with collected() as doubts:
        result = ph.compare(
            history.add(sampling.take(reading.read(file))),
            None if laws is None else laws.split(","),
            return_periods=options.numbers(return_periods, "--return-periods"),
            test=test,
            n_sim=n_sim,
            rng=seed,
            split_zeros=split_zeros,
        )
    result.warnings = doubts
    if report:
        result._report(report, [*options.command_line(), ("Seed", str(seed))])
    remark(notes_of(result._sample), doubts if form is not Format.TEXT else ())
    data = result.to_dict()
    print(formatted(form, result.summary(), data, data["laws"]))


@grouped
def check(
    file: File,
    reading: Reading,
    sampling: Sampling,
    seed: options.Seed = 1,
    form: Output = Format.TEXT,
) -> None:
    """Test a file for a trend, a break and, if it is daily, years that differ."""
    with collected() as doubts:
        whole = reading.read(file)
        record, findings, skipped = sampling.take(whole), [], []
        n = int(record.series.count())
        yearly = whole._is_continuous() and sampling.events_per_year is None
        if n >= 3 or not yearly:
            findings += screening.stationarity(record)
        else:
            skipped.append(f"With {n} values, trend and break cannot be tested.")
        if yearly:
            years = ph.homogeneity(whole, year_start=sampling.year_start, rng=seed)
            findings += screening.of_homogeneity(years)
            skipped.append(
                f"The last four tests compare the {len(years.samples)} years of the whole series, "
                f"each worth {years.effective_size:.0f} independent values."
            )
            if years.effective_size < _FEW:
                skipped.append("With so few, they can detect only a large change.")
    if record.series.nunique() == 1:
        doubts.append("every value is the same, so no law can be fitted")
    if n < _FEW:
        doubts.append(f"with only {n} values, these tests can detect very little")
    remark(record.notes, doubts)
    verdict = "Nothing found speaks against treating the record as one sample."
    if any(finding.rejects for finding in findings):
        verdict = (
            "The record may not be one sample: look into the findings above before fitting it."
        )
    lines = [f"{record.name}: {n} values, tested at the 5% level", ""]
    for f in findings:
        lines += [
            f"{f.test}: statistic {figure(f.statistic, 4)}, p-value {probability(f.pvalue)}",
            f"  {f.meaning}",
        ]
    rows = [f._asdict() | {"rejects": f.rejects} for f in findings]
    data = {
        "format": 1,
        "name": record.name,
        "n": n,
        "tests": rows,
        "warnings": doubts,
        "notes": record.notes + skipped,
    }
    print(formatted(form, "\n".join([*lines, "", *skipped, verdict]), data, rows))
