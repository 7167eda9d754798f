"""HYDRO 3's tests in the document of a fit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from pyhydro.analyses.fit.hydro3 import Hydro3Output
from pyhydro.analyses.fit.summary import SIMULATIONS
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import figure
from pyhydro.report.document import Document, Section, paragraphs_of
from pyhydro.report.formatting import probability, to_digits
from pyhydro.report.tables import AnyColumn, NumberColumn, ReportTable, TextColumn

_LENIENT = (
    "HYDRO 3's Kolmogorov-Smirnov p-value takes the parameters as known beforehand, and the "
    "distribution as continuous. So it is too high where they were fitted, and may be too low for "
    "counts. Judge the fit by the calibrated one."
)


def _rows(output: Hydro3Output) -> Iterator[dict[str, Any]]:
    if trend := output.mann_kendall:
        detail = f"S = {trend['s']:.0f}, with variance {figure(trend['variance'], 7)}"
        yield trend | {"test": "Mann-Kendall", "detail": detail}
    if change := output.pettitt:
        year = f" ({change['year']})" if change["year"] else ""
        yield change | {
            "test": "Pettitt",
            "detail": f"break after value {change['position']}{year}",
        }
    if of_fit := output.kolmogorov_smirnov:
        yield of_fit | {"test": "Kolmogorov-Smirnov", "detail": None}


def with_hydro3_output(
    document: Document, output: Hydro3Output, doubts: Sequence[Doubt]
) -> Document:
    """Return the document with HYDRO 3's tests and their `doubts`, and the rest as data."""
    document = replace(document, data=document.data | {"hydro3": output._asdict()})
    rows = [{"pvalue_calibrated": None} | row for row in _rows(output)]
    if not rows:
        return document
    columns: list[AnyColumn] = [
        TextColumn("Test", "test"),
        NumberColumn("Statistic", "statistic", to_digits(5)),
        NumberColumn("HYDRO 3's p", "pvalue", probability),
        NumberColumn("Calibrated p", "pvalue_calibrated", partial(probability, n_sim=SIMULATIONS)),
        TextColumn("", "detail"),
    ]
    aside = _LENIENT if output.kolmogorov_smirnov else "Censored values have no test of fit."
    section = Section("HYDRO 3's tests", ReportTable(rows, columns), aside)
    return replace(
        document,
        sections=[*document.sections, section],
        paragraphs=[*(document.paragraphs or ()), *paragraphs_of([section])],
        warnings=[*document.warnings, *doubts],
    )
