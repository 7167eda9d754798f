"""The command that shows what a file gives."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from pyhydro.base.errors import DataError
from pyhydro.base.file_kinds import CSV
from pyhydro.cli.options import Command, File, Heading, Output
from pyhydro.cli.output import Format, remark, tell
from pyhydro.cli.targets import OutputOption, Targets
from pyhydro.framework.files import OnDisk
from pyhydro.framework.options.option import About, Chosen
from pyhydro.framework.options.reading import ReadingOptions

if TYPE_CHECKING:
    from pyhydro.records.record import Record
    from pyhydro.report.document import Document

#: Headings are taken for the numbers of stations, and not for minutes, past 30 days.
_LONGEST_STORM = 43_200
YearStart = Annotated[
    int | None, About("The same as --file-year-start, since no sample is taken here.", "MONTH")
]
Clean = Annotated[Path | None, About("Also write what was read as a clean CSV file.", "FILE")]


class _Understood(NamedTuple):
    """How a file was read, and its clean copy."""

    document: "Document"
    clean_csv: Callable[[], str]
    #: Notes on what that copy cannot hold.
    lost: list[str]


def _one_series(record: "Record") -> _Understood:
    from pyhydro.report import contents

    lost = contents.lost_in_csv(record)
    return _Understood(contents.of_record(record), lambda: contents.clean_csv(record), lost)


def _understood(files: OnDisk) -> _Understood:
    """Return the file's one series; or else its sites, or all its stations or columns."""
    from pyhydro.reading.whole import read_whole
    from pyhydro.records.durations import minutes_in
    from pyhydro.records.record import description_of
    from pyhydro.report import contents, table_contents

    with suppress(DataError):
        if description_of(record := files.record()).dated:
            return _one_series(record)
    records, are_columns, layout = read_whole(files.open(files.chosen()), files.file_options())
    if (sites := records.site_table) is not None:
        document = table_contents.of_sites(sites, layout)
        return _Understood(document, lambda: table_contents.sites_csv(sites), [])
    if len(records) == 1 and not records.left_out:
        return _one_series(*records.values())
    noun = "station"
    if are_columns:
        is_annual = all(record.kind != "series" for record in records.values())
        durations = [minutes for name in records if (minutes := minutes_in(name))]
        of_rain = is_annual and len(durations) > 1 and max(durations) <= _LONGEST_STORM
        noun = "duration" if of_rain else "column"
    write = table_contents.wide_csv if are_columns else table_contents.long_csv
    lost = dict.fromkeys(note for each in records.values() for note in contents.lost_in_csv(each))
    document = table_contents.of_stations(records, noun, records.left_out)
    return _Understood(document, lambda: write(records), list(lost))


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
        document, clean_csv, lost = _understood(on_disk)
    except DataError:
        if lines := on_disk.first_lines():
            tell(f"The file starts:\n{contents.numbered(lines)}\n")
        raise
    if output:
        targets.write({output: clean_csv()})
    if form is Format.CSV:
        remark(document.notes, document.warnings)
        print(clean_csv(), end="")
    else:
        show(document, form)
    if output or form is Format.CSV:
        remark(lost, [])
    if output:
        tell(f"Wrote {output}")


READ = Command(
    "read",
    read,
    "Show how a file is read, and write its series, stations or sites as a clean CSV.",
    (
        "gauge.txt",
        "yearbook.csv --wide --year-start 10 --output clean.csv",
        "logger.csv --header 3 --time date,hour --scale 0.1 --unit mm",
        "sites.xlsx --names station,latitude,longitude,area --output sites.csv",
    ),
    (ReadingOptions,),
    Heading.CHECKS,
)
