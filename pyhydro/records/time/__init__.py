"""Time. `time_index` turns anything into dates or years, and the rest asks questions of those.

`dates` and `stamps` read times that are written as text and as numbers, for the files' readers too.
"""

from pyhydro.records.time.axes import grid_times, in_time_order, time_dimension, with_time_index
from pyhydro.records.time.index import calendar_of, from_numbers, time_index
from pyhydro.records.time.span import Moment, Span
from pyhydro.records.time.timeline import (
    ALL_MONTHS,
    Months,
    Timeline,
    month_lengths,
    month_of,
    run_of_months,
    season,
    year_of,
    years_by_month,
)
from pyhydro.records.time.years import (
    DAY,
    HOLDS_YEAR,
    MOST_YEARS,
    USUAL_WATER_YEAR,
    YEAR,
    dates_by_year,
    has_time,
    is_dated,
    is_subannual,
    names_time,
    names_year,
    spans_two_years,
    start_named_by,
    times_in,
    water_year,
    water_years,
    year_in,
    years_in,
)

__all__ = [
    "ALL_MONTHS",
    "DAY",
    "HOLDS_YEAR",
    "MOST_YEARS",
    "USUAL_WATER_YEAR",
    "YEAR",
    "Moment",
    "Months",
    "Span",
    "Timeline",
    "calendar_of",
    "dates_by_year",
    "from_numbers",
    "grid_times",
    "has_time",
    "in_time_order",
    "is_dated",
    "is_subannual",
    "month_lengths",
    "month_of",
    "names_time",
    "names_year",
    "run_of_months",
    "season",
    "spans_two_years",
    "start_named_by",
    "time_dimension",
    "time_index",
    "times_in",
    "water_year",
    "water_years",
    "with_time_index",
    "year_in",
    "year_of",
    "years_by_month",
    "years_in",
]
