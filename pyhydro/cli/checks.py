"""The commands that test a record and fit nothing."""

from pyhydro.analyses.options.homogk import ClassOptions
from pyhydro.analyses.options.option import Chosen
from pyhydro.analyses.options.reading import ReadingOptions
from pyhydro.analyses.options.sampling import (
    SamplingOptions,
    SeasonOptions,
    SpanOptions,
    YearStart,
)
from pyhydro.analyses.options.shared import Seed
from pyhydro.analyses.steps.files import OnDisk
from pyhydro.cli.options import Command, File, Heading, Output
from pyhydro.cli.output import Format, tell


def check(file: File, chosen: Chosen, seed: Seed = 1, form: Output = Format.TEXT) -> None:
    from pyhydro.analyses.check import CheckedRecord
    from pyhydro.analyses.steps.run import documented
    from pyhydro.cli.showing import show

    record = OnDisk([file], chosen.of(ReadingOptions)).record()
    sampling = chosen.of(SamplingOptions)
    classes = chosen.of(ClassOptions)
    show(documented(lambda: CheckedRecord(record, sampling, classes, seed).document()), form)


def homogk(
    file: File,
    chosen: Chosen,
    year_start: YearStart = 1,
    seed: Seed = 1,
    form: Output = Format.TEXT,
) -> None:
    from pyhydro.analyses.homogk import ComparedYears
    from pyhydro.analyses.steps.run import documented
    from pyhydro.cli.showing import show

    record = OnDisk([file], chosen.of(ReadingOptions)).record()
    span = chosen.of(SpanOptions)
    classes = chosen.of(ClassOptions)
    if chosen.of(SeasonOptions).months:
        tell("Note: HOMOGK compares whole years, so --months changes nothing.")
    document = documented(lambda: ComparedYears(record, span, year_start, classes, seed).document())
    show(document, form)


COMMANDS = (
    Command(
        "check",
        check,
        "Test a file for a trend, a break and, if it is daily, years that differ.",
        ("daily.csv --year-start 10",),
        (SamplingOptions, ClassOptions, ReadingOptions),
        Heading.CHECKS,
    ),
    Command(
        "homogk",
        homogk,
        "Compare the years of a daily file, and print HOMOGK's three tables with every side.",
        ("daily.csv --classes 20 --from-classes --regroup extremes",),
        (ClassOptions, SpanOptions, SeasonOptions, ReadingOptions),
        Heading.CHECKS,
    ),
)
