"""A series in which every value is an event, as each day's rain is for a truncated distribution."""

import calendar
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pyhydro.base.arguments import Mask
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import listed
from pyhydro.records.peaks import Exposure
from pyhydro.records.record import Record, origin_of
from pyhydro.records.sampling import exposure_of, screen
from pyhydro.records.time import ALL_MONTHS, Timeline, month_of, year_length

_DAYS_IN_YEAR = year_length(None)
#: So many days in a row that no year observed are a closed season. Fewer are chance gaps.
_SHORTEST_CLOSURE = 15
#: In a leap year: the days before each month, and the place of 29 February.
_DAYS_BEFORE = np.cumsum([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_LEAP_DAY = 59


def gauged_days(is_observed: Mask) -> Mask:
    """Return which days of the year lie outside any closed season, from those ever observed."""
    reach = _SHORTEST_CLOSURE - 1
    around = np.pad(is_observed, reach, "wrap")
    is_open = sliding_window_view(around, _SHORTEST_CLOSURE).any(axis=1)
    return np.asarray(sliding_window_view(is_open, _SHORTEST_CLOSURE).all(axis=1))


def _season_length(exposure: Exposure) -> float:
    """Return the mean number of days in a year, less those of any closed season."""
    days = exposure.days[exposure.observed > 0].astype("M8[D]")
    day_of_month = (days - days.astype("M8[M]")).astype(int)
    day_of_year = _DAYS_BEFORE[month_of(days, None) - 1] + day_of_month
    is_gauged = gauged_days(np.isin(np.arange(366), day_of_year))
    # 29 February comes in one year of four.
    return float(is_gauged.sum() - 0.75 * is_gauged[_LEAP_DAY])


def _seasonal_gaps(exposure: Exposure, season: float, rate: float) -> list[Doubt]:
    if season < _DAYS_IN_YEAR:
        text = (
            f"only {season:.0f} days of the calendar were ever gauged, so a year counts as "
            f"{rate:.4g} values, and the levels are those of that season alone"
        )
    elif thin := exposure.thin_months():
        months = listed((calendar.month_abbr[month] for month in thin), 12)
        text = (
            f"the gaps are seasonal ({months}), so the other months weigh too much in the fit. The "
            "levels count a whole year; for one season, give its values alone"
        )
    else:
        return []
    return [Doubt(Code.SEASONAL_GAPS, text)]


def with_its_own_rate(record: Record) -> Record:
    """Return a series with the rate of its values, and any other record as it is.

    A year has no values in a season that was never gauged.
    """
    if record.kind != "series":
        return record
    series, _, doubts = screen(record.series, record.unit)
    timeline = Timeline(series.index)
    exposure = exposure_of(series, timeline, ALL_MONTHS)
    season = _season_length(exposure)
    rate = round(12 * season / _DAYS_IN_YEAR) if timeline.monthly else season / timeline.step
    origin = origin_of(record)
    remarks = (*origin.remarks, *doubts, *_seasonal_gaps(exposure, season, rate))
    origin = replace(origin, remarks=remarks)
    return replace(record, series=series, events_per_year=rate, _origin=origin)
