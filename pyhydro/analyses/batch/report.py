"""The document of a batch: a row for each station."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from pyhydro.analyses.batch.model import StationFit
from pyhydro.base.codes import Code
from pyhydro.base.doubt import about
from pyhydro.base.messages import counted, if_shared, listed
from pyhydro.distributions.registry import title_of
from pyhydro.inference.intervals import ENDS
from pyhydro.inference.samples import gathered_notes
from pyhydro.inference.titles import METHOD_TITLES
from pyhydro.report.document import Document, Section, Step
from pyhydro.report.formatting import whole_number
from pyhydro.report.levels import DESIGN_KEYS, years
from pyhydro.report.tables import AnyColumn, EstimateColumn, NumberColumn, ReportTable, TextColumn

#: The key of each number of a level in a station's row, by its key in the fit's.
_LEVEL_KEYS = dict(zip(ENDS, ("level", "lower", "upper"), strict=True))
_DESIGN = "They allow for the uncertainty of the parameters, and are the values to design for."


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


def _design_aside(fitted: Sequence[StationFit]) -> str:
    """Return what a design level is, and why any station has none."""
    titles = [fit.title for fit in fitted]
    refusals = [filter(None, [fit.data["design_refusal"]]) for fit in fitted]
    sentences = gathered_notes(titles, refusals, are_stations=True)
    if not all(fit.data["design_refusal"] for fit in fitted):
        sentences.insert(0, _DESIGN)
    exceeded = [
        fit.title
        for fit in fitted
        if any(doubt.code == Code.DESIGN_LEVEL_EXCEEDED for doubt in fit.doubts)
    ]
    if exceeded:
        sentences.append(
            f"Do not design for those of {listed(exceeded)}, which the record contradicts."
        )
    return " ".join(sentences)


def _level_sections(
    fitted: Sequence[StationFit], rows: list[dict[str, Any]], first: list[AnyColumn]
) -> Iterator[Section]:
    """Yield the return levels and the design levels, each after the `first` columns."""
    periods = sorted({level["return_period"] for fit in fitted for level in fit.levels})
    # Stations with different rates of peaks may have different return periods.
    keys = [f"{key}_{period:g}" for key in _LEVEL_KEYS.values() for period in periods]
    rows = [row | {key: math.nan for key in keys if row[key] is None} for row in rows]
    estimates = list(first)
    designs = list(first)
    for period in periods:
        heading = f"{years(period)} years"
        level, lower, upper = (f"{key}_{period:g}" for key in _LEVEL_KEYS.values())
        estimates.append(EstimateColumn(heading, level, lower, upper))
        designs.append(NumberColumn(heading, f"design_level_{period:g}"))
    confidence = 100 * fitted[0].data["confidence_level"]
    aside = f"Any confidence limits, in brackets, are at {confidence:g}%."
    yield Section("Return levels", ReportTable(rows, estimates), aside)
    yield Section("Design levels", ReportTable(rows, designs), _design_aside(fitted))


def _sections(fits: Sequence[StationFit], rows: list[dict[str, Any]]) -> Iterator[Section]:
    shown = [
        row | {"title": fit.title, "kind": fit.kind} for row, fit in zip(rows, fits, strict=True)
    ]
    station = TextColumn("Station", "title")
    if fitted := [row for row in shown if row["error"] is None]:
        unit = [TextColumn("Unit", "unit")] if any(row["unit"] for row in fitted) else []
        # Where the stations share their kind of sample, the answer states it.
        kind = [] if if_shared(row["kind"] for row in fitted) else [TextColumn("Sample", "kind")]
        columns: list[AnyColumn] = [
            station,
            TextColumn("Span", "span"),
            NumberColumn("Values", "n", whole_number),
            *unit,
            *kind,
            TextColumn("Distribution", "law", title_of),
            TextColumn("Method", "method", _method_title),
        ]
        yield Section("Stations", ReportTable(fitted, columns))
        succeeded = [fit for fit in fits if fit.error is None]
        yield from _level_sections(succeeded, fitted, [station, *unit])
    if failed := [row for row in shown if row["error"] is not None]:
        yield Section("Failures", ReportTable(failed, [station, TextColumn("Cause", "error")]))


def _method_title(method: str) -> str:
    """Return the name of a method of fitting as a report writes it."""
    return METHOD_TITLES.get(method, method)


def document(fits: Sequence[StationFit]) -> Document:
    """Return the document of these stations' fits and failures."""
    rows = _rows(fits)
    fitted = [fit for fit in fits if fit.error is None]
    answer = f"There is a fit for {len(fitted):,} of {counted(len(fits), 'station')}."
    if kind := if_shared(fit.kind for fit in fitted):
        answer += f" The levels are of {kind}."
    elif fitted:
        answer += " The table of stations says what the levels of each are of."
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
