"""The document of a batch: a row for each station."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from pyhydro.analyses.batch.model import StationFit
from pyhydro.base.doubt import about
from pyhydro.base.messages import counted
from pyhydro.inference.intervals import ENDS
from pyhydro.inference.samples import gathered_notes
from pyhydro.report.document import Document, Section, Step
from pyhydro.report.formatting import whole_number
from pyhydro.report.levels import DESIGN_KEYS, years
from pyhydro.report.tables import AnyColumn, EstimateColumn, NumberColumn, ReportTable, TextColumn

#: The key of each number of a level in a station's row, by its key in the fit's.
_LEVEL_KEYS = dict(zip(ENDS, ("level", "lower", "upper"), strict=True))


def _row(fit: StationFit) -> dict[str, Any]:
    """Return a station's row. Its keys are in the order of the released CSV."""
    station = fit.station or None
    if fit.error is not None:
        return {"file": fit.file, "status": fit.status, "error": fit.error, "station": station}
    data = fit.data
    row: dict[str, Any] = {"file": fit.file, "status": fit.status}
    row |= {key: data[key] for key in ("name", "unit", "n", "law", "method", "uncertainty")}
    row |= data["params"]
    for level in fit.levels:
        for end, key in _LEVEL_KEYS.items():
            row[f"{key}_{level['return_period']:g}"] = level[end]
    row["tail"] = data["tail"]
    row["warnings"] = " | ".join(fit.doubts)
    row["notes"] = " | ".join(fit.notes)
    row |= {"error": None, "quantity": data["quantity"], "station": station}
    for level in fit.levels:
        for key in DESIGN_KEYS:
            row[f"{key}_{level['return_period']:g}"] = level[key]
    return row


def _rows(fits: Sequence[StationFit]) -> list[dict[str, Any]]:
    """Return the rows of the CSV, each with every key that any has."""
    rows = [_row(fit) for fit in fits]
    blank = dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row)
    return [blank | row | {"span": fit.span} for row, fit in zip(rows, fits, strict=True)]


def _sections(fits: Sequence[StationFit], rows: list[dict[str, Any]]) -> Iterator[Section]:
    shown = [row | {"title": fit.title} for row, fit in zip(rows, fits, strict=True)]
    fitted = [row for row in shown if row["error"] is None]
    station = TextColumn("Station", "title")
    unit = [TextColumn("Unit", "unit")] if any(row["unit"] for row in fitted) else []
    periods = sorted({level["return_period"] for fit in fits for level in fit.levels})
    # Stations with different rates of peaks may have different return periods.
    of_levels = [f"{key}_{period:g}" for key in _LEVEL_KEYS.values() for period in periods]
    levels = [row | {key: math.nan for key in of_levels if row[key] is None} for row in fitted]
    if fitted:
        columns: list[AnyColumn] = [
            station,
            TextColumn("Span", "span"),
            NumberColumn("Values", "n", whole_number),
            *unit,
            *(
                [TextColumn("Quantity", "quantity")]
                if any(row["quantity"] for row in fitted)
                else []
            ),
            TextColumn("Distribution", "law"),
            TextColumn("Method", "method"),
        ]
        yield Section("Stations", ReportTable(fitted, columns))
    if periods:
        estimates = (
            EstimateColumn(
                f"{years(period)} years",
                f"level_{period:g}",
                f"lower_{period:g}",
                f"upper_{period:g}",
            )
            for period in periods
        )
        confidence = 100 * next(fit.data["confidence_level"] for fit in fits if fit.error is None)
        aside = f"Any confidence limits, in brackets, are at {confidence:g}%."
        yield Section("Return levels", ReportTable(levels, [station, *unit, *estimates]), aside)
        designs = (
            NumberColumn(f"{years(each)} years", f"design_level_{each:g}") for each in periods
        )
        aside = (
            "They allow for the uncertainty of the parameters, and are the values to design for."
        )
        yield Section("Design levels", ReportTable(levels, [station, *unit, *designs]), aside)
    if failed := [row for row in shown if row["error"] is not None]:
        yield Section("Failures", ReportTable(failed, [station, TextColumn("Cause", "error")]))


def document(fits: Sequence[StationFit]) -> Document:
    """Return the document of these stations' fits and failures."""
    rows = _rows(fits)
    fitted = [fit for fit in fits if fit.error is None]
    answer = f"There is a fit for {len(fitted):,} of {counted(len(fits), 'station')}."
    notes = [fit.notes for fit in fitted]
    return Document(
        "Frequency analysis of several stations",
        None,
        [],
        list(_sections(fits, rows)),
        warnings=[about(fit.title, doubt) for fit in fitted for doubt in fit.doubts],
        notes=gathered_notes([fit.title for fit in fitted], notes, are_stations=True),
        data={"stations": rows},
        rows=rows,
        sources=list(dict.fromkeys(fit.file for fit in fits)),
        incomplete=len(fitted) < len(fits),
        answer=answer,
        method=[Step("Each station was fitted alone, with the same options")],
    )
