"""The command that fits many files."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pyhydro.analyses.batch.options import GROUPS
from pyhydro.base.errors import DataError
from pyhydro.cli.options import Command, ManyFiles, Output, Report
from pyhydro.cli.output import Format, one_stream, tell
from pyhydro.framework.files import OnDisk
from pyhydro.framework.options.option import About, Chosen

if TYPE_CHECKING:
    from pyhydro.analyses.batch.model import StationFit


def _fit_with_progress(files: OnDisk, chosen: Chosen) -> Iterator["StationFit"]:
    """Yield each station's fit. A terminal gets one bar, and a log a line for each file."""
    from rich.console import Console
    from rich.progress import Progress

    from pyhydro.analyses.batch.api import fit_file
    from pyhydro.base.messages import counted

    console = Console(stderr=True)
    total = len(files.names)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task("Fitting", total=total)
        stations = 0
        for done, name in enumerate(files.names, 1):
            statuses = []
            for fit in fit_file(files, name, chosen):
                statuses.append(fit.status)
                stations += 1
                progress.update(task, description=f"Fitting, {counted(stations, 'station')} so far")
                yield fit
            progress.advance(task)
            if not console.is_terminal:
                counts = (f"{statuses.count(each):,} {each}" for each in dict.fromkeys(statuses))
                outcome = statuses[0] if len(statuses) == 1 else ", ".join(counts)
                tell(f"[{done}/{total}] {name}: {outcome}")


def batch(
    files: ManyFiles,
    chosen: Chosen,
    form: Output = Format.CSV,
    output: Annotated[Path | None, About("Write the results to this file.")] = None,
    report: Report = None,
) -> None:
    """Fit every station of every file, and carry on past those that fail."""
    from pyhydro.analyses.batch.api import batch_document, check_options
    from pyhydro.cli.showing import cover_for, rendered, write_report
    from pyhydro.report.files import check_target, write_text

    check_options(chosen)
    if output:
        check_target(output, files)
    if output and report and output.resolve() == report.resolve():
        raise DataError("--output and --report name the same file; give each its own")
    cover = cover_for(report, chosen, files)
    fits = list(_fit_with_progress(OnDisk(files, chosen), chosen))
    document = batch_document(fits)
    # Every form has the warnings and the causes of failure, which one reader should see once.
    already_shown = one_stream() and not output
    for doubt in () if already_shown else document.warnings:
        tell(f"Warning: {doubt}")
    if output:
        write_text(output, rendered(document, form) + "\n", files)
    else:
        print(rendered(document, form))
    if report:
        write_report(document, report, cover)
        tell(f"Wrote {report}")
    if failed := [fit for fit in fits if fit.error is not None]:
        noun = "files" if len(fits) == len(files) else "stations"
        tell(f"{len(failed)} of {len(fits)} {noun} failed:")
        for fit in failed:
            tell(f"  {fit.title}" if already_shown else f"  {fit.title}: {fit.error}")
        raise typer.Exit(1)


BATCH = Command(
    "batch",
    batch,
    "Fit many stations, a row for each.\n\nExits with 1 if any of them fails.",
    ("gauges/*.csv --output levels.csv", "stations.csv --distribution Gumbel --report levels.xlsx"),
    GROUPS,
)
