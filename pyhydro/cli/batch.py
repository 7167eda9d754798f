"""The command that fits many files."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pyhydro.analyses.steps.options import Fitting, Help, History, Reading, Sampling
from pyhydro.base.errors import DataError, FitError
from pyhydro.cli.options import Files, Output
from pyhydro.cli.output import Format, formatted, one_stream, tell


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
    return aligned([[*words, "n", *figures], *body], len(words))


def _row(
    file: Path, station: str, record: Any, sampling: Sampling, fitting: Fitting
) -> tuple[dict[str, Any], list[str]]:
    """One station's row, and its warnings."""
    from pyhydro.analyses.steps import single as steps

    try:
        if isinstance(record, DataError):
            raise record
        fitted = steps.fit(record, sampling, History(), fitting)
    except (DataError, FitError) as error:
        why = str(error).removeprefix(f"{file}: ")
        return {"file": str(file), "status": "failed", "error": why, "station": station or None}, []
    return {
        "file": str(file),
        "status": "ok",
        **steps.station_row(fitted, station),
    }, fitted.warnings


def batch(
    files: Files,
    fitting: Fitting,
    sampling: Sampling,
    reading: Reading,
    form: Output = Format.CSV,
    output: Annotated[Path | None, Help("Write the results to this file.")] = None,
) -> None:
    """Fit many stations, a row for each. Exits with 1 if any of them fails.

    pyhydro batch gauges/*.csv --output levels.csv
    pyhydro batch stations.csv --law gumbel
    """
    from rich.console import Console
    from rich.progress import Progress

    from pyhydro.analyses.steps import single as steps
    from pyhydro.analyses.steps.files import each
    from pyhydro.report import files as writing

    steps.check_options(fitting, sampling)
    if output:
        writing.check_target(output, files)
    in_rows = one_stream() and not output and form is not Format.TEXT
    rows: list[dict[str, Any]] = []
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task("Fitting", total=len(files))
        for done, file in enumerate(files, 1):
            for station, record in each(file, reading):
                row, doubts = _row(file, station, record, sampling, fitting)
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
