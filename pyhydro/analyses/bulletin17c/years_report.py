"""The years of a study: as they were entered, and after the test for low outliers."""

from functools import partial
from typing import Any

import numpy as np

from pyhydro.analyses.bulletin17c.plots import years_plot
from pyhydro.analyses.bulletin17c.study import FloodStudy
from pyhydro.report.document import LOW, Picture, Section
from pyhydro.report.formatting import significant, whole_number, with_unit
from pyhydro.report.tables import AnyColumn, LimitsColumn, NumberColumn, ReportTable, TextColumn

_FLOW_DIGITS = 6
#: The height of the plot of the years, in inches.
_PLOT_HEIGHT = 3.4
#: In a longer table, successive years that are alike share a row.
_MOST_ROWS = 200
#: What two years must share to be alike. The flows and thresholds as used follow from these.
_SHOWN = ("lower", "upper", "threshold_lower", "threshold_upper", "remark")
_REMARKS = {"historic": "historic", "estimated": "estimated", "low_outlier": "low outlier"}


def flow_cell(flow: float) -> str:
    """Return a flow or a threshold as text."""
    return "inf" if np.isinf(flow) else significant(flow, _FLOW_DIGITS)


def thresholds_section(study: FloodStudy) -> Section:
    """Return the table of the perception periods, with the plot of the years."""
    rows = [period._asdict() for period in study.intervals.perception_periods()]
    columns: list[AnyColumn] = [
        NumberColumn("First year", "first", whole_number),
        NumberColumn("Last year", "last", whole_number),
        NumberColumn("Measured from", "threshold_lower", flow_cell),
        NumberColumn("up to", "threshold_upper", flow_cell),
        TextColumn("Reason", "reason", lambda reason: reason or "not stated"),
    ]
    caption = "In a shaded year, a smaller flood would have gone unrecorded."
    width, _usual_height = LOW
    picture = Picture(caption, partial(years_plot, study=study), (width, _PLOT_HEIGHT))
    return Section("Perception thresholds", ReportTable(rows, columns), pictures=[picture])


def _remark_on(row: dict[Any, Any], reason: str | None) -> str:
    """Return what marks a year out, and then the reason for its interval."""
    remarks = [words for key, words in _REMARKS.items() if row[key]]
    if reason:
        remarks.append(reason)
    return "; ".join(remarks)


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


def years_section(study: FloodStudy) -> Section:
    """Return the table of every year's flow interval and perception thresholds."""
    years = study.years
    is_threshold_raised = years["used_threshold_lower"] > years["threshold_lower"]
    is_censored = is_threshold_raised.any() or years["low_outlier"].any()
    reasons = study.intervals.interval_reasons
    rows = [
        row | {"first": year, "last": year, "remark": _remark_on(row, reasons.get(year))}
        for year, row in zip(years.index, years.to_dict("records"), strict=True)
    ]
    if len(rows) > _MOST_ROWS:
        rows = _joined_runs(rows)
    year_heading = "Year" if study.intervals.description.dated else "Position"
    columns: list[AnyColumn] = [
        LimitsColumn(year_heading, "first", "last", whole_number),
        LimitsColumn(with_unit("Flow", study.unit), "lower", "upper", flow_cell),
        LimitsColumn("Thresholds", "threshold_lower", "threshold_upper", flow_cell),
    ]
    aside = "The test for low outliers changed none of them."
    if is_censored:
        columns += [
            LimitsColumn("Flow as used", "used_lower", "used_upper", flow_cell),
            LimitsColumn(
                "Thresholds as used", "used_threshold_lower", "threshold_upper", flow_cell
            ),
        ]
        aside = "They are given as entered, and as used after the test for low outliers."
    columns.append(TextColumn("Remark", "remark"))
    return Section("The years", ReportTable(rows, columns), aside)
