"""The command that shows what a file gives."""

from pathlib import Path
from typing import Annotated

from pyhydro.base.errors import DataError
from pyhydro.base.file_kinds import CSV
from pyhydro.cli.options import Command, File, Heading, Output
from pyhydro.cli.output import Format, remark, tell
from pyhydro.cli.targets import OutputOption, Targets
from pyhydro.framework.files import OnDisk
from pyhydro.framework.options.option import About, Chosen
from pyhydro.framework.options.reading import ReadingOptions

YearStart = Annotated[
    int | None, About("The same as --file-year-start, since no sample is taken here.", "MONTH")
]
Clean = Annotated[Path | None, About("Also write the series as a clean CSV file.", "FILE")]


def read(
    file: File,
    chosen: Chosen,
    year_start: YearStart = None,
    form: Output = Format.TEXT,
    output: Clean = None,
) -> None:
    from pyhydro.cli.showing import show
    from pyhydro.report import contents

    targets = Targets([file], None, OutputOption("output", output, CSV))
    on_disk = OnDisk([file], chosen)
    if on_disk.options.file_year_start is None:
        on_disk.options.file_year_start = year_start
    try:
        record = on_disk.record()
    except DataError:
        if lines := on_disk.first_lines():
            tell(f"The file starts:\n{contents.numbered(lines)}\n")
        raise
    if output:
        targets.write({output: contents.clean_csv(record)})
    if form is Format.CSV:
        remark(record.notes, record.warnings)
        print(contents.clean_csv(record), end="")
    else:
        show(contents.of_record(record), form)
    if output or form is Format.CSV:
        remark(contents.lost_in_csv(record), [])
    if output:
        tell(f"Wrote {output}")


READ = Command(
    "read",
    read,
    "Show how a file is read, and write its series as a clean CSV.",
    (
        "gauge.txt",
        "yearbook.csv --wide --year-start 10 --output clean.csv",
        "logger.csv --header 3 --time date,hour --scale 0.1 --unit mm",
    ),
    (ReadingOptions,),
    Heading.CHECKS,
)
