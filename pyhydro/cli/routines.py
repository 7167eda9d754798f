"""The command that runs any legacy routine by its own name."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

import typer

from pyhydro.cli.options import Command, Heading, Output, Report
from pyhydro.cli.output import Format
from pyhydro.cli.targets import Targets
from pyhydro.framework.options import shared, typed
from pyhydro.framework.options.option import About, Chosen
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.framework.options.sampling import SamplingOptions

Name = Annotated[
    str | None, typer.Argument(metavar="[ROUTINE]", help="Without one, they are all listed.")
]
Words = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[ARGUMENTS]...",
        help=(
            "In the routine's order, or as NAME=VALUE. Each is a number, a list such as 1,2,3, a "
            "file, or a distribution such as pearson3(0,8,2). Without any, the routine is "
            "described."
        ),
    ),
]


@dataclass
class LevelOptions:
    TITLE: ClassVar = "The return levels and the test of a fit"

    return_periods: shared.Periods = None
    aep: shared.Aep = None
    classes: Annotated[
        str | None,
        About(
            "For χ², a number of classes of equal probability, or the values that part them.",
            "N|A,B,...",
            parse=typed.count_or_edges,
        ),
    ] = None


def legacy(
    chosen: Chosen,
    name: Name = None,
    words: Words = None,
    form: Output = Format.TEXT,
    report: Report = None,
) -> None:
    import inspect

    from pyhydro.analyses.routines.api import run_routine
    from pyhydro.analyses.routines.intake import (
        Invocation,
        files_in,
        find_routine,
        routines,
        usage_of,
    )
    from pyhydro.analyses.routines.report import purpose_of
    from pyhydro.cli.showing import show
    from pyhydro.framework.run import documented

    if name is None:
        print(
            "\n".join(f"{usage_of(each)}\n    {purpose_of(each)}" for each in routines().values())
        )
        return
    routine = find_routine(name)
    if not words:
        described = (inspect.getdoc(routine) or "").partition("\n\nExamples")[0]
        print(f"pyhydro legacy {usage_of(routine)}\n\n{described}")
        return
    targets = Targets(files_in(routine, words), report)
    asked = chosen.arguments([LevelOptions])
    document = documented(
        lambda: run_routine(Invocation.of(routine, words, chosen)).document(**asked)
    )
    show(document, form, targets)


LEGACY = Command(
    "legacy",
    legacy,
    "Run any original routine by its own name, on numbers or a file.\n\nA fit is set beside "
    "today's fit of the same distribution, with the reason for any difference.",
    ("q 20 9 2000", "vgama 0.9,0.99 gc=3 s=2 xo=10", "pgama floods.csv xs=0 as_listed=true"),
    (LevelOptions, SamplingOptions, ReadingOptions),
    Heading.HISTORICAL,
    takes_any_word=True,
)
