"""Return levels beside their design levels, as rows and as a table."""

from typing import Any

import numpy as np

from pyhydro.inference.intervals import Interval
from pyhydro.records.description import Description
from pyhydro.records.periods import aep_of
from pyhydro.report.formatting import Figures, Rows, Show, in_form, limits, percent, significant

#: Each key of a design level, and the part of its interval that it holds.
DESIGN_KEYS = {"design_level": "estimate", "design_lower": "lower", "design_upper": "upper"}


def level_rows(levels: Interval) -> list[dict[str, float]]:
    columns = {
        "return_period": levels.at,
        "estimate": levels.estimate,
        "lower": levels.lower,
        "upper": levels.upper,
    }
    return [
        {key: float(column[row]) for key, column in columns.items()}
        for row in range(len(levels.at))
    ]


def design_rows(levels: Interval, design: Interval | None) -> list[dict[str, float]]:
    """One for each of the levels; blank where there is no design level."""
    if design is None:
        return [dict.fromkeys(DESIGN_KEYS, np.nan) for _ in levels.at]
    return [{key: row[end] for key, end in DESIGN_KEYS.items()} for row in level_rows(design)]


def years(period: float) -> Figures:
    return in_form(period, ".0f") if float(period).is_integer() else significant(period, 4)


def period_headings(description: Description) -> list[str]:
    chance = "AEP" if description.extreme == "high" else "Annual chance"
    return ["Return period (years)", chance]


def period_cells(period: float, description: Description) -> list[str]:
    return [years(period), percent(float(aep_of(period, description)))]


def with_aep(row: dict[str, Any], description: Description) -> dict[str, Any]:
    return row | {"aep": float(aep_of(row["return_period"], description))}


def level_table(
    levels: Interval, design: Interval | None, description: Description, heading: str, show: Show
) -> Rows:
    confidence = f"{100 * levels.confidence_level:g}%"
    headings = {"estimate": heading}
    if levels.uncertainty != "none":
        headings |= {"lower": f"Lower {confidence}", "upper": f"Upper {confidence}"}
    titles = [*period_headings(description), *headings.values()]
    lines = [
        [*period_cells(row["return_period"], description), *(show(row[key]) for key in headings)]
        for row in level_rows(levels)
    ]
    if design is not None:
        titles += ["Design level", f"Its {confidence} limits"]
        for line, row in zip(lines, level_rows(design), strict=True):
            line += [show(row["estimate"]), limits(row["lower"], row["upper"], show)]
    return [titles, *lines]
