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
    from rich.progress import track

    from pyhydro.analyses.steps import single as steps
    from pyhydro.analyses.steps.files import each
    from pyhydro.report import files as writing

    steps.check_options(fitting, sampling)
    if output:
        writing.check_target(output, files)
    in_rows = one_stream() and not output and form is not Format.TEXT
    rows: list[dict[str, Any]] = []
    console = Console(stderr=True)
    shown = track(
        files, "Fitting", console=console, transient=True, disable=not console.is_terminal
    )
    for done, file in enumerate(shown, 1):
        for station, record in each(file, reading):
            row = {"file": str(file), "status": "failed", "station": station or None}
            try:
                if isinstance(record, DataError):
                    raise record
                fitted = steps.fit(record, sampling, History(), fitting)
                rows.append(
                    {"file": str(file), "status": "ok", **steps.station_row(fitted, station)}
                )
                for warning in () if in_rows else fitted.warnings:
                    tell(f"Warning: {_title(row)}: {warning}")
            except (DataError, FitError) as error:
                rows.append(
                    {"file": None, "status": None, "error": str(error).removeprefix(f"{file}: ")}
                    | row
                )
            if not console.is_terminal:
                tell(f"[{done}/{len(files)}] {_title(row)}: {rows[-1]['status']}")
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
