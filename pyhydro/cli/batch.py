"""The command that fits many files."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pyhydro.analyses.batch.options import GROUPS
from pyhydro.base.errors import DataError
from pyhydro.base.file_kinds import REPORT, FileKind, suffix_of
from pyhydro.cli.options import Command, ManyFiles, Output, Report
from pyhydro.cli.output import Format, one_stream, tell
from pyhydro.cli.targets import OutputOption, Targets
from pyhydro.framework.files import OnDisk
from pyhydro.framework.options.option import About, Chosen

if TYPE_CHECKING:
    from pyhydro.analyses.batch.model import StationFit

_FORMS = {".csv": Format.CSV, ".json": Format.JSON}
_RESULTS = FileKind("CSV, JSON, text, HTML or a workbook", (*_FORMS, ".txt", *REPORT.suffixes))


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


def _form_of(output: Path | None, form: Format) -> Format:
    """Return the form that the output's extension names, and refuse another that was typed."""
    suffix = suffix_of(output) if output else ""
    named_form = _FORMS.get(suffix)
    is_typed = any(word.partition("=")[0] == "--format" for word in sys.argv)
    contradicts = named_form not in (None, form) or suffix in REPORT.suffixes
    if is_typed and contradicts:
        raise DataError(
            f"--format {form} does not suit a file that ends in {suffix}; leave the flag out, or "
            "give --output another name"
        )
    return named_form or form


def batch(
    files: ManyFiles,
    chosen: Chosen,
    form: Output = Format.CSV,
    output: Annotated[
        Path | None,
        About("Write the results to this file, in the format of its extension.", "FILE"),
    ] = None,
    report: Report = None,
) -> None:
    """Fit every station of every file, and carry on past those that fail."""
    from pyhydro.analyses.batch.api import batch_document, check_options
    from pyhydro.cli.showing import command_report, cover_for, rendered, write_files
    from pyhydro.report.document import NO_COVER

    check_options(chosen)
    inputs = [*files, *chosen.paths().values()]
    targets = Targets(inputs, report, OutputOption("output", output, _RESULTS))
    form = _form_of(output, form)
    cover = cover_for(targets, chosen)
    fits = list(_fit_with_progress(OnDisk(files, chosen), chosen))
    document = batch_document(fits)
    # Every form has the warnings and the causes of failure, which one reader should see once.
    already_shown = one_stream() and not output
    for doubt in () if already_shown else document.warnings:
        tell(f"Warning: {doubt}")
    results: dict[Path, str | bytes] = {}
    if output is None:
        print(rendered(document, form))
    elif suffix_of(output) in REPORT.suffixes:
        results[output] = command_report(document, output, NO_COVER)
    else:
        results[output] = rendered(document, form) + "\n"
    write_files(document, targets, cover, results)
    if report:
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
