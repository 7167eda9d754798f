"""The commands that test a record and fit nothing."""

from dataclasses import replace

from pyhydro.analyses.homogk.options import SampleOptions
from pyhydro.cli.options import Command, File, Heading, ManyFiles, Output, Report
from pyhydro.cli.output import Format
from pyhydro.cli.targets import Targets
from pyhydro.framework.files import OnDisk
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.framework.options.sampling import SamplingOptions, SeasonOptions, SpanOptions
from pyhydro.framework.options.shared import ClassOptions, CoverOptions, Seed


def check(file: File, chosen: Chosen, seed: Seed = 1, form: Output = Format.TEXT) -> None:
    from pyhydro.analyses.check.api import CheckedRecord
    from pyhydro.cli.showing import show
    from pyhydro.framework.run import documented

    record = OnDisk([file], chosen).record()
    sampling = chosen.of(SamplingOptions)
    classes = chosen.of(ClassOptions)
    show(documented(lambda: CheckedRecord(record, sampling, classes, seed).document()), form)


def homogk(
    files: ManyFiles,
    chosen: Chosen,
    seed: Seed = 1,
    form: Output = Format.TEXT,
    report: Report = None,
) -> None:
    from pyhydro.analyses.homogk.api import ComparedSamples, samples_in
    from pyhydro.cli.showing import cover_for, show
    from pyhydro.framework.run import documented

    targets = Targets(files, report)
    cover = cover_for(targets, chosen)
    samples = samples_in(OnDisk(files, chosen), chosen)
    classes = chosen.of(ClassOptions)
    arguments = chosen.arguments([SampleOptions])
    document = documented(lambda: ComparedSamples(samples, classes, seed, **arguments).document())
    show(replace(document, sources=list(map(str, files))), form, targets, cover)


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
        "Compare the years of a record, or any samples, and print HOMOGK's three tables.",
        (
            "daily.csv --side decrease --convention 1986 --report homogk.html",
            "a-column-for-each-sample.csv --effective-size 30",
            "table2.txt --class-table --sizes 52",
        ),
        (SampleOptions, ClassOptions, SpanOptions, SeasonOptions, ReadingOptions, CoverOptions),
        Heading.CHECKS,
    ),
)
