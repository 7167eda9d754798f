"""Tables whose years do not start in January: from a year's label and a month to the calendar."""

import calendar
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Integers
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.wording import ambiguous, named, option
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.table import Table
from pyhydro.records import time

#: Fewer rows could be in any order by chance.
_FEWEST_ROWS = 12


class YearColumn(NamedTuple):
    name: str
    labels: Integers
    #: "start" or "end", where the table gives both years, and so shows which these are.
    named_by: str | None


def _is_beside(table: Table, j: int, other: int, step: int) -> bool:
    if not 0 <= other < len(table.columns):
        return False
    pairs = zip(table.columns[j].sample, table.columns[other].sample, strict=True)
    return all(a.isdecimal() and len(a) < 9 and b == str(int(a) + step) for a, b in pairs)


def year_column(table: Table, j: int, labels: Integers) -> YearColumn:
    named_by = None
    if any(map(time.spans_two_years, table.columns[j].sample)) or _is_beside(table, j, j + 1, 1):
        named_by = "start"
    elif _is_beside(table, j, j - 1, -1):
        named_by = "end"
    return YearColumn(table.names[j], labels, named_by)


def start_by_order(labels: Integers, months: Integers) -> int | None:
    """The first month of the years under which the rows run in order, if one does."""
    if len(labels) < _FEWEST_ROWS:
        return None
    following = months[1:][labels[1:] > labels[:-1]][:1].tolist()
    for start in (1, *following, int(months[0]), int(months[-1]), *range(2, 13)):
        steps = np.diff(12 * labels + (months - start) % 12)
        if (steps >= 0).all() or (steps <= 0).all():
            return start
    return None


def _start_of(years: YearColumn, shown: int | None, reading: Reading) -> int:
    stated = reading.options.year_start
    if stated is not None:
        if shown not in (None, stated):
            text = (
                f"The years were taken to start in {calendar.month_name[stated]}, as stated, but "
                f"the table's months run from {calendar.month_name[shown or 1]}."
            )
            reading.warn(Doubt(Code.STATED_LAYOUT, text))
        return stated
    if shown and shown != 1:
        if years.named_by or shown == reading.options.likely_year_start:
            return shown
        cause = (
            f"each year of the table runs from {calendar.month_name[shown]}, so its label is not "
            f"the calendar year of all its months (it is taken as the year of its end, unless you "
            f"give {option('year_label', 'start')})"
        )
        raise ambiguous(cause, "file_year_start", [shown])
    if years.named_by == "start" and shown is None:
        raise ambiguous(
            "each year of the table spans two, from a month that it does not show",
            "file_year_start",
        )
    if years.named_by or time.start_named_by(years.name) not in (None, 1):
        text = (
            f"The column {years.name!r} was taken as calendar years; if they start in another "
            "month "
            f"than January, give {option('file_year_start')}."
        )
        reading.warn(Doubt(Code.GUESSED_DATES, text))
    return 1


def calendar_years(
    years: YearColumn, months: Integers, shown: int | None, reading: Reading
) -> Integers:
    """`shown` is the month in which the table's own order starts its years."""
    start = _start_of(years, shown, reading)
    named_by = reading.options.year_label or years.named_by or "end"
    reading.use("year_start", "year_label")
    if start == 1:
        return years.labels
    reading.note(
        f"The table's years start in {calendar.month_name[start]}, and were taken as named by "
        f"their {named_by}."
    )
    first_year = years.labels - (named_by == "end")
    return np.asarray(first_year + (months < start))


def as_our_years(years: YearColumn, reading: Reading) -> Integers:
    """For a value a year. A sample's years are named for the calendar year that holds most of them,
    so labels that are stated to be the other one move."""
    start = reading.options.year_start
    labels = years.labels
    if start is None and reading.options.year_label is not None:
        raise DataError(f"{named('year_label')} needs {named('file_year_start')}")
    if start is None or start == 1:
        return labels
    named_by = reading.options.year_label or years.named_by or "end"
    reading.use("year_label")
    shift = int(time.water_year(0, start, start)) - (named_by == "end")
    if shift:
        reading.note(
            f"The year {labels[0]} of the table is called {labels[0] + shift} here, for the "
            f"calendar year that holds most of it; it was taken as named by its {named_by}, which "
            f"{named('year_label')} can change."
        )
    return labels + shift
