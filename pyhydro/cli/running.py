"""What the commands share: reading their files, and showing an outcome."""

import sys
from collections.abc import Sequence
from pathlib import Path

from pyhydro.analyses.result import Outcome, write_report
from pyhydro.analyses.steps.files import one
from pyhydro.analyses.steps.options import Reading
from pyhydro.base.wording import command_line
from pyhydro.cli.output import Format, formatted, one_stream, remark, tell
from pyhydro.records.record import Record
from pyhydro.report import files
from pyhydro.report.document import with_warnings


def read(path: Path, reading: Reading, report: Path | None = None) -> Record:
    """The reader's warnings travel with the record. A report that cannot be written fails first."""
    if report:
        files.check_target(report, [path])
    return one(path, reading)


def show(
    outcome: Outcome,
    form: Format,
    report: Path | None = None,
    recipe: Sequence[tuple[str, str]] = (),
) -> None:
    """Warnings belong with the numbers, and also on the terminal when the numbers go elsewhere."""
    if report and outcome.document:
        command = ("Command", command_line(sys.argv[1:]))
        write_report(outcome.document(), report, [command, *recipe])
    remark(outcome.notes, outcome.warnings, quiet=one_stream() and form is not Format.CSV)
    print(
        formatted(form, with_warnings(outcome.text, outcome.warnings), outcome.data, outcome.rows)
    )
    if report:
        tell(f"Wrote {report}")
