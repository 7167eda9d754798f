"""The command that fits many files."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pyhydro.analyses.fit import options as fit
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError, unlocated
from pyhydro.cli.options import Command, ManyFiles, Output
from pyhydro.cli.output import Format, formatted, one_stream, tell
from pyhydro.framework.files import OnDisk
from pyhydro.framework.options.option import About, Chosen
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.framework.options.sampling import SamplingOptions

if TYPE_CHECKING:
    from pyhydro.records.record import Record


def _title(row: dict[str, Any]) -> str:
    return ", ".join(filter(None, (row["file"], row["station"])))


def _text(rows: list[dict[str, Any]]) -> str:
    from pyhydro.report.formatting import aligned, number

    words = [
        key for key in ("file", "station", "status", "unit") if any(row.get(key) for row in rows)
    ]
    figures = [
        key for key in rows[0] if key.startswith(("level_", "lower_", "upper_", "design_level_"))
    ]
    body = [
        [
            *(row[key] or "-" for key in words),
            str(row.get("n") or "-"),
            *("-" if row[key] is None else number(row[key]) for key in figures),
        ]
        for row in rows
    ]
    return aligned(
        [[*words, "n", *figures], *body], [True] * len(words) + [False] * (1 + len(figures))
    )


def _row(
    file: str, station: str, record: "Record | DataError", chosen: Chosen
) -> tuple[dict[str, Any], list[Doubt]]:
    """One station's row, and its doubts."""
    from pyhydro.analyses.batch.api import station_row
    from pyhydro.framework.run import document_of

    try:
        if isinstance(record, DataError):
            raise record
        fitted = document_of(fit.ANALYSIS, record, chosen)
    except (DataError, FitError) as error:
        why = unlocated(error)
        return {"file": file, "status": "failed", "error": why, "station": station or None}, []
    return {"file": file, "status": "ok", **station_row(fitted, station)}, fitted.warnings


def batch(
    files: ManyFiles,
    chosen: Chosen,
    form: Output = Format.CSV,
    output: Annotated[Path | None, About("Write the results to this file.")] = None,
) -> None:
    from rich.console import Console
    from rich.progress import Progress

    from pyhydro.analyses.batch.api import check_options
    from pyhydro.report import files as writing

    check_options(chosen)
    on_disk = OnDisk(files, chosen)
    if output:
        writing.check_target(output, files)
    in_rows = one_stream() and not output and form is not Format.TEXT
    rows: list[dict[str, Any]] = []
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task("Fitting", total=len(files))
        for done, file in enumerate(on_disk.names, 1):
            for station, record in on_disk.entries(file):
                row, doubts = _row(file, station, record, chosen)
                rows.append(row)
                for warning in () if in_rows else doubts:
                    tell(f"Warning: {_title(row)}: {warning}")
                if not console.is_terminal:
                    tell(f"[{done}/{len(files)}] {_title(row)}: {row['status']}")
            progress.advance(task)
    keys = dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row)
    rows = [keys | row for row in rows]
    text = formatted(form, _text(rows), {"format": 1, "stations": rows}, rows)
    if output:
        writing.write_text(output, text + "\n", files)
    else:
        print(text)
    if failed := [row for row in rows if row["error"]]:
        tell(
            f"{len(failed)} of {len(rows)} {'files' if len(rows) == len(files) else 'stations'} "
            "failed:"
        )
        for row in failed:
            tell(f"  {_title(row)}" + ("" if in_rows else f": {row['error']}"))
        raise typer.Exit(1)


BATCH = Command(
    "batch",
    batch,
    "Fit many stations, a row for each.\n\nExits with 1 if any of them fails.",
    ("gauges/*.csv --output levels.csv", "stations.csv --distribution Gumbel"),
    (fit.FitOptions, SamplingOptions, ReadingOptions),
)
