"""The years of a study: as they were entered, and after the test for low outliers."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pyhydro.analyses.bulletin17c.outliers import Screen
from pyhydro.analyses.bulletin17c.perception import FloodYears
from pyhydro.base.arguments import Array, Mask
from pyhydro.report.document import LOW, Picture, Section
from pyhydro.report.formatting import Figures, in_form, significant, with_unit

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

#: In a longer table, successive years that are alike share a row.
_MOST_ROWS = 200


def flow_cell(value: float) -> str:
    return "inf" if np.isinf(value) else significant(value, 6)


def year_cell(year: int) -> str:
    return in_form(int(year), "d")


def _range_cell(lower: float, upper: float) -> str:
    if lower == upper:
        return flow_cell(lower)
    return Figures(f"{flow_cell(lower)} to {flow_cell(upper)}", lower, upper)


def years_of(table: FloodYears, screen: Screen, low: Mask, positions: Array) -> pd.DataFrame:
    ledger = table.origin
    reasons = [
        ledger.interval_reasons.get(year) or ledger.threshold_reasons.get(year, "")
        for year in table.years.tolist()
    ]
    return table.to_frame().assign(
        low_outlier=low,
        position=positions,
        estimated=table.estimated,
        used_lower=np.where(low, 0.0, table.lower),
        used_upper=np.where(low, screen.ceiling, table.upper),
        used_threshold_lower=np.maximum(table.threshold_lower, screen.threshold),
        reason=reasons,
    )


def thresholds_section(table: FloodYears, draw: Callable[[Axes], object]) -> Section:
    rows = [
        [year_cell(first), year_cell(last), flow_cell(low), flow_cell(high), reason or "not stated"]
        for first, last, low, high, reason in table.runs()
    ]
    caption = "In a shaded year, a smaller flood would have gone unrecorded."
    return Section(
        "Perception thresholds",
        [["First year", "Last year", "Measured from", "up to", "Reason"], *rows],
        pictures=[Picture(caption, draw, (LOW[0], 3.4))],
        wordy=True,
    )


def years_section(years: pd.DataFrame, table: FloodYears, unit: str | None) -> Section:
    censored = bool((years["used_threshold_lower"] > years["threshold_lower"]).any())
    censored = censored or bool(years["low_outlier"].any())

    def cells(year: Any) -> list[str]:
        marks = {
            "historic": year.historic,
            "estimated": year.estimated,
            "low outlier": year.low_outlier,
        }
        remarks = [
            *(mark for mark in marks if marks[mark]),
            table.origin.interval_reasons.get(year.Index),
        ]
        used = [
            _range_cell(year.used_lower, year.used_upper),
            _range_cell(year.used_threshold_lower, year.threshold_upper),
        ]
        return [
            _range_cell(year.lower, year.upper),
            _range_cell(year.threshold_lower, year.threshold_upper),
            *(used if censored else []),
            "; ".join(filter(None, remarks)),
        ]

    rows = [(cast(int, year.Index), cells(year)) for year in years.itertuples()]
    lines = [[year_cell(year), *own] for year, own in rows]
    if len(rows) > _MOST_ROWS:
        lines = []
        for _, alike in groupby(enumerate(rows), lambda row: (row[1][0] - row[0], row[1][1])):
            run = [row for _, row in alike]
            (first, own), (last, _) = run[0], run[-1]
            lines.append([_range_cell(first, last), *own])
    heading = ["Year" if table.origin.dated else "Position", with_unit("Flow", unit), "Thresholds"]
    aside = "The test for low outliers changed none of them."
    if censored:
        heading += ["Flow as used", "Thresholds as used"]
        aside = "They are given as entered, and as used after the test for low outliers."
    return Section("The years", [[*heading, "Remark"], *lines], aside, wordy=True)
