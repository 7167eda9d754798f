"""Return levels beside their design levels: the rows, and the columns that show them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.tabular import frame
from pyhydro.inference.intervals import ENDS, Interval, columns_of
from pyhydro.records.description import Description
from pyhydro.records.periods import aep_of
from pyhydro.report.formatting import Show, percent, significant, whole_number
from pyhydro.report.tables import AnyColumn, LimitsColumn, NumberColumn, rows_from

if TYPE_CHECKING:
    import pandas as pd

#: Each key of a design level, and the part of its interval that it holds.
DESIGN_KEYS = {"design_level": "estimate", "design_lower": "lower", "design_upper": "upper"}


def level_rows(levels: Interval) -> list[dict[str, Any]]:
    """Return a row for each level, with its axes, its return period and its confidence limits."""
    return rows_from(columns_of(levels))


def design_rows(levels: Interval, design: Interval | None) -> list[dict[str, float]]:
    """Return the design level that goes with each of the levels, or NaN where there is none."""
    if design is None:
        return [dict.fromkeys(DESIGN_KEYS, np.nan) for _ in np.ravel(levels.estimate)]
    return [{key: row[end] for key, end in DESIGN_KEYS.items()} for row in level_rows(design)]


def with_aep(row: dict[str, Any], description: Description) -> dict[str, Any]:
    """Return the row with the annual exceedance probability of its return period."""
    return row | {"aep": float(aep_of(row["return_period"], description))}


def levels_frame(
    levels: Interval, design: Interval | None, description: Description
) -> pd.DataFrame:
    """Return the long table that every analysis's `levels_frame` gives."""
    columns: dict[str, Any] = columns_of(levels)
    ends = {end: columns.pop(end) for end in ENDS}
    columns["aep"] = aep_of(columns["return_period"], description)
    design_levels = np.nan if design is None else np.ravel(design.estimate)
    return frame(columns | ends | {"design_level": design_levels}).infer_objects()


def years(period: float) -> str:
    """Return a return period as text, with decimals only where it has them."""
    return whole_number(period) if float(period).is_integer() else significant(period, 4)


PERIOD_COLUMN = NumberColumn("Return period (years)", "return_period", years)


def period_columns(description: Description) -> list[AnyColumn]:
    """Return the columns of the return period and of its annual probability."""
    chance = "AEP" if description.extreme == "high" else "Annual chance"
    return [PERIOD_COLUMN, NumberColumn(chance, "aep", percent)]


def estimate_columns(
    interval: Interval, heading: str, show: Show | Sequence[Show]
) -> list[AnyColumn]:
    """Return the column of the estimate, and those of any confidence limits."""
    confidence = f"{100 * interval.confidence_level:g}%"
    headings = {"estimate": heading}
    if interval.uncertainty != "none":
        headings |= {"lower": f"Lower {confidence}", "upper": f"Upper {confidence}"}
    return [NumberColumn(heading, key, show) for key, heading in headings.items()]


def design_columns(design: Interval | None, show: Show) -> list[AnyColumn]:
    """Return the columns of the design level and of its limits, if there is one."""
    if design is None:
        return []
    heading = f"Its {100 * design.confidence_level:g}% limits"
    return [
        NumberColumn("Design level", "design_level", show),
        LimitsColumn(heading, "design_lower", "design_upper", show),
    ]


def level_columns(
    levels: Interval, design: Interval | None, description: Description, heading: str, show: Show
) -> list[AnyColumn]:
    """Return the columns of the usual table of return levels, for rows that have their AEP."""
    return [
        *period_columns(description),
        *estimate_columns(levels, heading, show),
        *design_columns(design, show),
    ]
