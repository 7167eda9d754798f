"""Shows a document at the terminal."""

import sys
from pathlib import Path

import typer

from pyhydro.base.wording import command_line
from pyhydro.cli.output import Format, formatted, one_stream, remark, tell
from pyhydro.report.document import NO_COVER, Cover, Document


def show(
    document: Document, form: Format, report: Path | None = None, cover: Cover = NO_COVER
) -> None:
    """Warnings belong with the numbers, and also on the terminal when the numbers go elsewhere."""
    if report:
        document.write(report, [("Command", command_line(sys.argv[1:]))], cover)
    remark(document.notes, document.warnings, quiet=one_stream() and form is not Format.CSV)
    print(formatted(form, document.text(), document.data, document.rows))
    if report:
        tell(f"Wrote {report}")
    if document.incomplete:
        raise typer.Exit(1)
