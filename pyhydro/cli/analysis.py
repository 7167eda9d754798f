"""The commands that analyse one file. Each imports its work late, so that help comes at once."""

from pathlib import Path
from typing import Annotated

from pyhydro.analyses.steps.options import (
    Changing,
    Classes,
    Comparing,
    Fitting,
    Help,
    History,
    Independence,
    Pooling,
    Reading,
    Sampling,
    Screening,
    Seed,
    Span,
)
from pyhydro.cli.options import File, Files, Output, Report
from pyhydro.cli.output import Format


def fit(
    file: File,
    fitting: Fitting,
    sampling: Sampling,
    history: History,
    reading: Reading,
    form: Output = Format.TEXT,
    report: Report = None,
) -> None:
    """Fit a law to a file, and give return levels with their intervals.

    pyhydro fit gauge.csv --report site.html
    pyhydro fit daily.csv --extreme low --window 7 --return-periods 2,10
    pyhydro fit rain.csv --window 3 --total --since 1980
    """
    from pyhydro.analyses.steps import single as steps
    from pyhydro.cli.running import read, show

    show(steps.fit(read(file, reading, report), sampling, history, fitting), form, report)


def compare(
    file: File,
    comparing: Comparing,
    sampling: Sampling,
    history: History,
    reading: Reading,
    form: Output = Format.TEXT,
    report: Report = None,
) -> None:
    """Rank the laws that suit a file, with their return levels side by side.

    pyhydro compare gauge.csv
    pyhydro compare gauge.csv --laws gev,gumbel,logpearson3 --report laws.html
    """
    from pyhydro.analyses.steps import single as steps
    from pyhydro.cli.running import read, show

    outcome = steps.compare(read(file, reading, report), sampling, history, comparing)
    show(outcome, form, report, [("Seed", str(comparing.seed))])


def check(
    file: File,
    sampling: Sampling,
    classes: Classes,
    reading: Reading,
    seed: Seed = 1,
    form: Output = Format.TEXT,
) -> None:
    """Test a file for a trend, a break and, if it is daily, years that differ.

    pyhydro check daily.csv --year-start 10
    """
    from pyhydro.analyses.steps import single as steps
    from pyhydro.cli.running import read, show

    show(steps.check(read(file, reading), sampling, classes, seed), form)


def homogk(
    file: File,
    classes: Classes,
    span: Span,
    reading: Reading,
    year_start: Annotated[int, Help("The first month of the water year.")] = 1,
    seed: Seed = 1,
    form: Output = Format.TEXT,
) -> None:
    """Compare the years of a daily file, and print HOMOGK's three tables with every side.

    pyhydro homogk daily.csv --classes 20 --from-classes --regroup extremes
    """
    from pyhydro.analyses.steps import single as steps
    from pyhydro.cli.running import read, show

    show(steps.homogk(read(file, reading), span, year_start, classes, seed), form)


def thresholds(
    file: File,
    screening: Screening,
    span: Span,
    independence: Independence,
    reading: Reading,
    form: Output = Format.TEXT,
    report: Report = None,
) -> None:
    """Suggest a threshold for peaks, and show how the fit depends on it.

    pyhydro thresholds daily.csv --report thresholds.html
    """
    from pyhydro.analyses.steps import single as steps
    from pyhydro.cli.running import read, show

    show(steps.thresholds(read(file, reading, report), span, independence, screening), form, report)


def regional(
    files: Files,
    pooling: Pooling,
    sampling: Sampling,
    reading: Reading,
    form: Output = Format.TEXT,
    report: Report = None,
) -> None:
    """Analyse stations together: one growth curve, its tests, and each station's design level.

    pyhydro regional gauges/*.csv --report region.html
    pyhydro regional stations.csv --law glo --index-flood 120
    """
    from pyhydro.analyses.steps import region as steps
    from pyhydro.analyses.steps.files import each
    from pyhydro.cli.running import show
    from pyhydro.report.files import check_target

    if report:
        check_target(report, files)
    records = steps.by_name((str(file), *entry) for file in files for entry in each(file, reading))
    show(steps.regional(records, sampling, pooling), form, report)


def nonstationary(
    file: File,
    changing: Changing,
    sampling: Sampling,
    reading: Reading,
    covariates: Annotated[Path | None, Help("A table of covariates, by year.", "FILE")] = None,
    form: Output = Format.TEXT,
    report: Report = None,
) -> None:
    """Fit a law that changes with time, or with other covariates.

    pyhydro nonstationary gauge.csv --at year=2030 --lifetime 2030-2079
    pyhydro nonstationary gauge.csv --covariates climate.csv --location year,soi --scale soi
    """
    from pyhydro.analyses.steps import change as steps
    from pyhydro.analyses.steps.files import each
    from pyhydro.cli.running import read, show
    from pyhydro.report.files import check_target

    if report:
        check_target(report, [covariates])
    columns = () if covariates is None else each(covariates, Reading())
    show(
        steps.nonstationary(read(file, reading, report), columns, sampling, changing), form, report
    )
