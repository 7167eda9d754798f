"""The command that fits many files."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer
from typer import Argument, Option

import pyhydro as ph
from pyhydro._arguments import confidence, generator, whole
from pyhydro.cli.analysis import analyse
from pyhydro.cli.options import Fitting, History, Output, Reading, Sampling, grouped
from pyhydro.cli.output import Format, formatted, tell
from pyhydro.inference.fitting import choose_uncertainty
from pyhydro.inference.intervals import tail_probability
from pyhydro.inference.model import make_model
from pyhydro.report import files as writing
from pyhydro.report.formatting import aligned, number
from pyhydro.report.summary import Summary


def _check_flags(fitting: Fitting, sampling: Sampling) -> None:
    """A bad flag is one error, and not a failure of every file."""
    given = fitting.keywords()
    if fitting.law is not None or sampling.per_year is sampling.threshold is None:
        default = "gev" if sampling.extreme == "high" else "gev_min"
        model = make_model(fitting.law or default, fitting.method, given["fixed"], given["priors"])
        choose_uncertainty(model, fitting.uncertainty)
    tail_probability(
        fitting.periods() or [],
        1e6 if sampling.per_year or sampling.threshold else sampling.events_per_year or 1,
    )
    confidence(fitting.confidence_level)
    whole(fitting.n_sim, "n_sim", 2, 10**7)
    generator(fitting.seed)


def _row(summary: Summary) -> dict[str, Any]:
    result = summary.result
    row: dict[str, Any] = {"name": summary.name, "unit": summary.unit, "n": summary.sample.size}
    row |= {
        "law": result.model.law.name,
        "method": result.model.method,
        "uncertainty": result.uncertainty,
    }
    row |= dict(zip(result.model.law.parameters, result.params.tolist(), strict=True))
    for period, *values in summary.level_rows():
        row |= dict(
            zip((f"{kind}_{period:g}" for kind in ("level", "lower", "upper")), values, strict=True)
        )
    return row | {
        "tail": summary.tail,
        "warnings": " | ".join(summary.warnings),
        "notes": " | ".join(summary.notes),
    }


def _text(rows: list[dict[str, Any]]) -> str:
    words = [key for key in ("file", "status", "unit") if key in rows[0]]
    figures = [key for key in rows[0] if key.startswith(("level_", "lower_", "upper_"))]
    body = [
        [
            *(row[key] or "-" for key in words),
            str(row.get("n") or "-"),
            *("-" if row[key] is None else number(row[key]) for key in figures),
        ]
        for row in rows
    ]
    return aligned([[*words, "n", *figures], *body], len(words))


@grouped
@np.errstate(all="ignore")
def batch(
    files: Annotated[list[Path], Argument(metavar="FILES...", help="One file for each station.")],
    fitting: Fitting,
    reading: Reading,
    sampling: Sampling,
    form: Output = Format.CSV,
    output: Annotated[Path | None, Option(help="Write the results to this file.")] = None,
) -> None:
    """Fit many files, a row for each. Exits with 1 if any of them fails."""
    from rich.console import Console
    from rich.progress import track

    _check_flags(fitting, sampling)
    if output:
        writing.check_target(output, files)
    rows, console = [], Console(stderr=True)
    shown = track(
        files, "Fitting", console=console, transient=True, disable=not console.is_terminal
    )
    for done, file in enumerate(shown, 1):
        try:
            summary = analyse(file, reading, sampling, History(), fitting)[1]
            rows.append({"file": str(file), "status": "ok", **_row(summary), "error": None})
            for warning in summary.warnings:
                tell(f"Warning: {file}: {warning}")
        except (ph.DataError, ph.FitError) as error:
            rows.append(
                {
                    "file": str(file),
                    "status": "failed",
                    "error": str(error).removeprefix(f"{file}: "),
                }
            )
        if not console.is_terminal:
            tell(f"[{done}/{len(files)}] {file}: {rows[-1]['status']}")
    keys = dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row)
    rows = [keys | row for row in rows]
    text = formatted(form, _text(rows), {"format": 1, "stations": rows}, rows)
    if output:
        writing.write_text(output, text + "\n", files)
    else:
        print(text)
    if failed := [row for row in rows if row["error"]]:
        tell(f"{len(failed)} of {len(rows)} files failed:")
        for row in failed:
            tell(f"  {row['file']}: {row['error']}")
        raise typer.Exit(1)
