"""Shows a document at the terminal."""

import sys
from collections.abc import Mapping
from pathlib import Path

import typer

from pyhydro.base.wording import command_line
from pyhydro.cli.output import Format, one_stream, remark, tell
from pyhydro.cli.targets import Targets
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.shared import CoverOptions
from pyhydro.report.document import NO_COVER, Cover, Document, report_of
from pyhydro.report.formatting import csv_of, json_of


def cover_for(targets: Targets, chosen: Chosen) -> Cover:
    """Return a report's cover, with a note if no report is written."""
    cover = Cover(**vars(chosen.of(CoverOptions)))
    if any(cover) and not targets.report:
        tell("Note: --project, --site and --author head a report, so they need --report.")
    return cover


def command_report(document: Document, path: Path, cover: Cover) -> str | bytes:
    """Return a document's report for this path, with the command that made it."""
    return report_of(document, path, [("Command", command_line(sys.argv[1:]))], cover)


def write_files(
    document: Document, targets: Targets, cover: Cover, others: Mapping[Path, str | bytes]
) -> list[Path]:
    """Write any report together with the `others`, and return the paths of them all."""
    contents = dict(others)
    if targets.report:
        contents[targets.report] = command_report(document, targets.report, cover)
    targets.write(contents, document.sources)
    return list(contents)


def rendered(document: Document, form: Format) -> str:
    """Return a document as text, JSON or CSV."""
    if form is Format.JSON:
        return json_of(document.data)
    return csv_of(document.rows) if form is Format.CSV else document.text()


def show(
    document: Document,
    form: Format,
    targets: Targets | None = None,
    cover: Cover = NO_COVER,
    others: Mapping[Path, str | bytes] | None = None,
) -> None:
    """Write any report and `others`, print the document, and exit with 1 if it is incomplete.

    Warnings belong with the numbers, and also on the terminal when the numbers go elsewhere.
    """
    written = write_files(document, targets, cover, others or {}) if targets else []
    has_warnings = form is Format.JSON or (form is Format.TEXT and document.printout is None)
    remark(document.notes, document.warnings, quiet=one_stream() and has_warnings)
    print(rendered(document, form))
    for path in written:
        tell(f"Wrote {path}")
    if document.incomplete:
        raise typer.Exit(1)
