"""What an index, or a name, says about years."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from pyhydro.base.arguments import Array, Integers
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.records.time import dates, stamps

if TYPE_CHECKING:
    import pandas as pd

DAY = np.timedelta64(1, "D")
#: No gauge has more years than this. As many values without a date are something else.
MOST_YEARS = 200
#: October, as in the United States and Britain.
USUAL_WATER_YEAR = 10
#: The name of the year, where it is a covariate.
YEAR = "year"
NAMED_TIME = re.compile(r"(?:.*[ _])?(?:date|time|datetime|timestamp|days?|months?)(?:[ _].*)?")
_NAMED_YEAR = re.compile(r"(?:(?:water|hydro\w*|calendar)[ _]?)?(?:years?|yr)|wy|annees?|jahr")
_YEAR_TEXT = re.compile(r"(?:[^\W\d]+[ _-]?)?(\d{4})(?:\.0+)?")
HOLDS_YEAR = re.compile(r"(?<!\d)(?:1[5-9]|2[0-2])\d\d(?!\d)|\d\d?[/.:-]\d\d?[/.:-]\d")


def names_time(name: Any) -> bool:
    text = dates.plain_text(str(name))
    return bool(NAMED_TIME.fullmatch(text) or _NAMED_YEAR.fullmatch(text))


def names_year(name: object) -> bool:
    text = dates.plain_text(str(name))
    return bool(_NAMED_YEAR.fullmatch(text) or (names_time(name) and "year" in text))


def start_named_by(name: object) -> int | None:
    """The first month of the years in a column of this name, where the name says."""
    text = dates.plain_text(str(name))
    if not _NAMED_YEAR.fullmatch(text):
        return None
    if text.startswith("calendar"):
        return 1
    return USUAL_WATER_YEAR if text.startswith(("water", "hydro", "wy")) else None


def spans_two_years(text: str) -> bool:
    """As in 1990-91 or 1990/1991."""
    match = re.fullmatch(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})", text)
    return bool(match and str(int(match[1]) + 1).endswith(match[2]))


def year_in(text: str) -> int | None:
    """The year that 1990, WY1990 or 1990-91 names."""
    if spans_two_years(text):
        return int(text[:4])
    match = _YEAR_TEXT.fullmatch(text)
    return int(match[1]) if match and 1000 <= int(match[1]) <= stamps.LAST_YEAR else None


def is_dated(index: pd.Index) -> TypeGuard[pd.DatetimeIndex]:
    return bool(index.dtype.kind == "M")


def years_in(index: pd.Index, any_era: bool = False) -> Integers | None:
    """The year of each value, or None if the index only counts them."""
    if is_dated(index):
        return np.asarray(index.year, dtype=np.int64)
    if index.dtype.kind not in "iu" or not len(index):
        return None
    labels = np.asarray(index, dtype=np.int64)
    if labels[0] == 0 and np.array_equal(labels, np.arange(len(labels))):
        return None
    named = index.name is not None and _NAMED_YEAR.fullmatch(str(index.name).lower())
    yearly = labels.min() >= 500 and (named or labels.max() <= stamps.LAST_YEAR)
    return labels if any_era or yearly else None


def has_time(index: pd.Index) -> bool:
    return is_dated(index) or years_in(index) is not None


def _crowd_their_years(years: Integers) -> bool:
    """Return whether there are far more values than the years that they span."""
    return bool(len(years) > 1.5 * (years.max() - years.min() + 2))


def _are_subannual_dates(index: pd.DatetimeIndex) -> bool:
    """Return whether some three dates lie within a year, or the dates crowd their years."""
    times = np.asarray(index.values)
    if len(times) < 3:
        return False
    if times[0] <= times[1] <= times[2] and times[2] - times[0] < 365 * DAY:
        return True
    times = np.sort(times)
    years = np.asarray(index.year) if index.tz else times.astype("M8[Y]").view(np.int64)
    return _crowd_their_years(years) or bool((times[2:] - times[:-2] < 365 * DAY).any())


def is_subannual(index: pd.Index) -> bool:
    """Three annual extremes always span a year or more, wherever the years are cut."""
    if is_dated(index):
        return _are_subannual_dates(index)
    years = years_in(index)
    if years is None:
        return False
    ordered = np.sort(years)
    return _crowd_their_years(years) or bool((ordered[2:] == ordered[:-2]).any())


def times_in(index: pd.Index) -> Array:
    """The time of each value in years, or its position from 1 if the index has no time."""
    years = years_in(index)
    if years is None:
        return np.arange(1.0, len(index) + 1)
    if not is_dated(index) or (index.month.nunique() == 1 and len(set(years)) == len(years)):
        return years.astype(float)
    start = (years - 1970).astype("M8[Y]").astype("M8[s]")
    days: Array = (index.to_numpy().astype("M8[s]") - start) / DAY
    return years + days / np.where(index.is_leap_year, 366.0, 365.0)


def water_year(year: Any, month: Any, year_start: int) -> Any:
    return year - (month < year_start) + (year_start > 6)


def water_years(index: pd.Index) -> Integers | None:
    """Return the water year of each annual peak, or None for values that are only counted.

    Maxima of calendar years keep their own years.
    """
    years = years_in(index, any_era=names_time(index.name))
    if years is not None and is_dated(index):
        water = water_year(years, np.asarray(index.month), 10)
        years = water if len(set(water)) == len(water) else years
    if years is not None:
        _refuse_repeats(years)
    return years


def _refuse_repeats(years: Integers) -> None:
    distinct, counts = np.unique(years, return_counts=True)
    if (counts > 1).any():
        raise DataError(f"the year {listed(distinct[counts > 1])} has more than one peak")


def dates_by_year(years: Any, stamps: Any) -> pd.Series:
    """When each year's peak occurred; NaT where that is unknown, or the year has several."""
    import pandas as pd

    groups = pd.Series(stamps.astype("M8[s]"), index=pd.Index(years, name="year")).groupby(level=0)
    return groups.first().where(groups.size() == 1)
