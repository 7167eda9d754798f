"""Return levels beside their design levels, as rows and as a table."""

from collections.abc import Callable

import numpy as np

from pyhydro.inference.intervals import Interval
from pyhydro.report.formatting import Rows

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


def level_table(
    levels: Interval, design: Interval | None, heading: str, show: Callable[[float], str]
) -> Rows:
    percent = f"{100 * levels.confidence_level:g}%"
    headings = {"estimate": heading}
    if levels.uncertainty != "none":
        headings |= {"lower": f"Lower {percent}", "upper": f"Upper {percent}"}
    titles = ["Return period (years)", *headings.values()]
    lines = [
        [f"{row['return_period']:g}", *(show(row[key]) for key in headings)]
        for row in level_rows(levels)
    ]
    if design is not None:
        titles += ["Design level", f"Its {percent} limits"]
        for line, row in zip(lines, level_rows(design), strict=True):
            line += [show(row["estimate"]), f"{show(row['lower'])} to {show(row['upper'])}"]
    return [titles, *lines]
