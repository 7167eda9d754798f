"""Shows a document at the terminal."""

import sys
from collections.abc import Iterable
from pathlib import Path

import typer

from pyhydro.base.wording import command_line
from pyhydro.cli.output import Format, one_stream, remark, tell
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.shared import CoverOptions
from pyhydro.report import files
from pyhydro.report.document import NO_COVER, Cover, Document
from pyhydro.report.formatting import csv_of, json_of


def cover_for(report: Path | None, chosen: Chosen, inputs: Iterable[Path]) -> Cover:
    """Return a report's cover, and refuse a report that cannot be written before any work."""
    if report:
        files.check_target(report, inputs)
    cover = Cover(**vars(chosen.of(CoverOptions)))
    if any(cover) and not report:
        tell("Note: --project, --site and --author head a report, so they need --report.")
    return cover


def write_report(document: Document, report: Path, cover: Cover = NO_COVER) -> None:
    """Write a document's report, with the command that made it."""
    document.write(report, [("Command", command_line(sys.argv[1:]))], cover)


def rendered(document: Document, form: Format) -> str:
    """Return a document as text, JSON or CSV."""
    if form is Format.JSON:
        return json_of(document.data)
    return csv_of(document.rows) if form is Format.CSV else document.text()


def show(
    document: Document, form: Format, report: Path | None = None, cover: Cover = NO_COVER
) -> None:
    """Print a document, write any report, and exit with 1 if a part of the work has no result.

    Warnings belong with the numbers, and also on the terminal when the numbers go elsewhere.
    """
    if report:
        write_report(document, report, cover)
    has_warnings = form is Format.JSON or (form is Format.TEXT and document.printout is None)
    remark(document.notes, document.warnings, quiet=one_stream() and has_warnings)
    print(rendered(document, form))
    if report:
        tell(f"Wrote {report}")
    if document.incomplete:
        raise typer.Exit(1)
