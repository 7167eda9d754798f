"""The years of a study: as they were entered, and after the test for low outliers."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.bulletin17c.outliers import Screen
from pyhydro.analyses.bulletin17c.perception import FloodYears
from pyhydro.base.arguments import Array, Mask
from pyhydro.report.document import LOW, Picture, Section
from pyhydro.report.formatting import (
    significant,
    whole_number,
    with_unit,
)
from pyhydro.report.tables import (
    AnyColumn,
    LimitsColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
)

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

#: In a longer table, successive years that are alike share a row.
_MOST_ROWS = 200
#: What two years must share to be alike. The flows and thresholds as used follow from these.
_SHOWN = ("lower", "upper", "threshold_lower", "threshold_upper", "remark")


def flow_cell(value: float) -> str:
    return "inf" if np.isinf(value) else significant(value, 6)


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
    runs = (
        {"first": first, "last": last, "lower": lower, "upper": upper, "reason": reason}
        for first, last, lower, upper, reason in table.runs()
    )
    columns: list[AnyColumn] = [
        NumberColumn("First year", "first", whole_number),
        NumberColumn("Last year", "last", whole_number),
        NumberColumn("Measured from", "lower", flow_cell),
        NumberColumn("up to", "upper", flow_cell),
        TextColumn("Reason", "reason", lambda reason: reason or "not stated"),
    ]
    caption = "In a shaded year, a smaller flood would have gone unrecorded."
    return Section(
        "Perception thresholds",
        ReportTable(list(runs), columns),
        pictures=[Picture(caption, draw, (LOW[0], 3.4))],
    )


def _remark_on(year: dict[Any, Any], reason: str | None) -> str:
    marks = [mark for mark in ("historic", "estimated", "low_outlier") if year[mark]]
    return "; ".join(filter(None, [*(mark.replace("_", " ") for mark in marks), reason]))


def _joined_runs(rows: list[dict[Any, Any]]) -> list[dict[Any, Any]]:
    """Return one row for each run of successive years that are alike."""
    joined = [rows[0]]
    for row in rows[1:]:
        previous = joined[-1]
        follows = row["first"] == previous["last"] + 1
        if follows and all(row[key] == previous[key] for key in _SHOWN):
            joined[-1] = previous | {"last": row["last"]}
        else:
            joined.append(row)
    return joined


def years_section(years: pd.DataFrame, table: FloodYears, unit: str | None) -> Section:
    """Return the table of every year's flow interval and perception thresholds."""
    censored = bool((years["used_threshold_lower"] > years["threshold_lower"]).any())
    censored = censored or bool(years["low_outlier"].any())
    reasons = table.origin.interval_reasons
    rows = [
        row | {"first": year, "last": year, "remark": _remark_on(row, reasons.get(year))}
        for year, row in zip(years.index, years.to_dict("records"), strict=True)
    ]
    if len(rows) > _MOST_ROWS:
        rows = _joined_runs(rows)
    columns: list[AnyColumn] = [
        LimitsColumn("Year" if table.origin.dated else "Position", "first", "last", whole_number),
        LimitsColumn(with_unit("Flow", unit), "lower", "upper", flow_cell),
        LimitsColumn("Thresholds", "threshold_lower", "threshold_upper", flow_cell),
    ]
    aside = "The test for low outliers changed none of them."
    if censored:
        columns += [
            LimitsColumn("Flow as used", "used_lower", "used_upper", flow_cell),
            LimitsColumn(
                "Thresholds as used", "used_threshold_lower", "threshold_upper", flow_cell
            ),
        ]
        aside = "They are given as entered, and as used after the test for low outliers."
    columns.append(TextColumn("Remark", "remark"))
    return Section("The years", ReportTable(rows, columns), aside)
