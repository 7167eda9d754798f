"""Turns any index into dates or years. One that looks like time is read, or refused by name."""

from __future__ import annotations

import datetime
import re
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed, warn
from pyhydro.base.wording import either, option
from pyhydro.records.time import dates, stamps
from pyhydro.records.time.clock import Clock
from pyhydro.records.time.years import (
    HOLDS_YEAR,
    MOST_YEARS,
    NAMED_TIME,
    names_time,
    year_in,
    years_in,
)

if TYPE_CHECKING:
    import pandas as pd

_PARTS = ("year", "month", "day", "hour", "minute")
_SUMMARY = re.compile(r"(?i)mean|average|median|m(?:ax|in)(?:imum)?|total|sum|std|sd|count")
#: So many years in an index are no chance.
_FEWEST_YEARS = 5
#: Among years between these two, so many rows may be summaries, and have such numbers.
_EARLIEST_GAUGED = 1500
_LATEST_GAUGED = 2500
_MOST_SUMMARIES = 3
_NO_YEARS = (0, -1, -99, -999, -9999, 999, 9999, 99999)
#: Where this share of the labels are years, each other label is refused.
_MOSTLY_YEARS = 0.75


def _advice() -> str:
    """Return what to do about times that cannot be read, in the words of the running face."""
    return either(
        "convert it with pandas.to_datetime, or drop it if it is not time",
        f"say how it is written with {option('time_format')}, or name the column of time with "
        f"{option('time')}",
    )


def _title(index: pd.Index) -> str:
    return "the index" if index.name is None else f"the index {index.name!r:.40}"


def from_numbers(values: Any, name: str, what: str) -> Any:
    """Dates or years, or None for numbers that only count or label."""
    named = bool(NAMED_TIME.fullmatch(name.lower()))
    if not np.isfinite(values).all():
        known = values[np.isfinite(values)]
        if names_time(name) or (known.size and from_numbers(known, name, what) is not None):
            raise DataError(f"{what} has a value without a date")
        return None
    if (since := stamps.elapsed(values, name)) is not None:
        return since
    whole = values.dtype.kind != "f" or not (values % 1).any()
    if values.min() >= stamps.FIRST_YEAR and values.max() <= stamps.LAST_YEAR:
        if not (whole and named and len(values) > MOST_YEARS):
            return values.astype(np.int64) if whole else stamps.decimal_years(values)
    elif whole and np.abs(values).max() > 10**5:
        n = values.astype(np.int64)
        found = stamps.packed_dates(n, what)
        if (found := stamps.unix_times(n, named) if found is None else found) is not None:
            return found
    counting = whole and values[0] in (0, 1) and (np.diff(values) == 1).all()
    if named and len(values) > MOST_YEARS and not (counting and name.lower() == "time"):
        raise DataError(
            f"{what} looks like time, but its numbers ({values[0]:g} to {values[-1]:g}) have no "
            f"unit or origin that can be read; {_advice()}"
        )
    return None


def _from_texts(index: pd.Index) -> Any:
    import pandas as pd

    texts = [str(item).strip() for item in index]
    what = _title(index)
    if all(map(year_in, texts)):
        return np.array([year_in(text) for text in texts])
    if all(re.fullmatch(r"-?\d{1,18}(\.\d+)?", text) for text in texts):
        return from_numbers(np.asarray(pd.to_numeric(texts)), str(index.name), what)
    sample = texts[:: len(texts) // 200 + 1]
    timelike = sum(bool(HOLDS_YEAR.search(text)) or dates.is_date(text) for text in sample)
    if 2 * timelike < len(sample) and not (names_time(index.name) and len(texts) > MOST_YEARS):
        return None
    try:
        return dates.parse_dates(texts, None, lambda i: f"position {i}", warn)
    except DataError as error:
        unclear = f"the order of day, month and year in {texts[0]!r:.40} is unclear"
        cause = unclear if error.option == "dayfirst" else str(error)
        raise DataError(
            f"{what} looks like time, but cannot be read ({cause}); {_advice()}"
        ) from None


def calendar_of(index: Any) -> str | None:
    """A climate model's calendar, where it lacks days that ours has."""
    name = getattr(index[0], "calendar", None) if len(index) and index.dtype == object else None
    return {"noleap": "noleap", "365_day": "noleap", "360_day": "360_day"}.get(name or "")


def _from_model(index: pd.Index) -> Any:
    """cftime's dates. A 360-day February borrows 31 January and 1 March."""
    year, month, day, hour, minute = np.array([[getattr(t, p) for p in _PARTS] for t in index]).T
    if calendar_of(index) == "360_day":
        after = np.where(month == 2, (day == 1) * -1 + (day == 30), 0)
        day = np.where(month == 2, np.select([day == 1, day == 30], [31, 1], day - 1), day)
        day = day + (month == 3)
        month = month + after
    days = dates.calendar_days(year, month, day)
    if np.isnat(days).any():
        advice = either("use xarray's convert_calendar", "convert the file to a usual calendar")
        raise DataError(
            f"{_title(index)} has {index[int(np.argmax(np.isnat(days)))]}, in the calendar "
            f"{index[0].calendar!r}, which cannot be read; {advice}"
        )
    return days.astype("M8[s]") + 3600 * hour + 60 * minute


def _is_one_year(label: str) -> bool:
    """Return whether a label is a year, a water year or a marked year, such as 1990a."""
    if span := re.fullmatch(r"\s*(\d{4})\D{1,4}(\d{4})\s*", label):
        return int(span[2]) - int(span[1]) <= 1
    return year_in(label) is not None or bool(re.fullmatch(r"\s*\d{4}\W*\w?\W*", label))


def _refuse_codes_among_years(numbers: Any, title: str) -> None:
    """Raise an error for a row numbered 0 or 9999 among years, as a summary may be."""
    if not _FEWEST_YEARS < len(numbers) <= MOST_YEARS or (
        numbers.min() >= _EARLIEST_GAUGED and numbers.max() <= _LATEST_GAUGED
    ):
        return
    others = numbers[(numbers < _EARLIEST_GAUGED) | (numbers > _LATEST_GAUGED)]
    if 0 < len(others) <= _MOST_SUMMARIES and np.isin(others, _NO_YEARS).all():
        raise DataError(
            f"{title} has {listed(f'{each:g}' for each in others)} among its years, which would "
            "count as a year; drop those rows"
        )


def _refuse_words_among_years(index: pd.Index) -> None:
    """Raise an error for rows such as "Mean" or "Max" among years, which would count as years."""
    if len(index) > MOST_YEARS + _FEWEST_YEARS:
        return
    labels = [str(label) for label in index]
    years = sum(year_in(label) is not None for label in labels)
    words = [label for label in labels if not re.search(r"\d", label) and label != "nan"]
    if years >= _MOSTLY_YEARS * len(labels):
        words = [label for label in labels if label != "nan" and not _is_one_year(label)]
    counted_rows = sum(label.isdecimal() for label in labels)
    is_summary = counted_rows >= _FEWEST_YEARS and any(map(_SUMMARY.fullmatch, words))
    if is_summary or 0 < len(words) < years >= _FEWEST_YEARS:
        raise DataError(
            f"{_title(index)} has {listed(map(repr, words), 3)} among its years, and each would "
            "count as one; drop those rows"
        )


def _from_objects(index: pd.Index) -> Any:
    import pandas as pd

    first = next((item for item in index if not pd.isna(item)), None)
    _refuse_words_among_years(index)
    if hasattr(first, "calendar"):
        return _from_model(index)
    if isinstance(first, str):
        return _from_texts(index)
    if not isinstance(first, datetime.date | np.datetime64 | pd.Period):
        known = index.infer_objects()
        return time_index(known) if known.dtype.kind in "iuf" else None
    try:
        items = [i.to_timestamp() if isinstance(i, pd.Period) else pd.Timestamp(i) for i in index]
        local = np.array([item.tz_localize(None).to_datetime64() for item in items], "M8[s]")
        offsets = [(item.utcoffset() or datetime.timedelta()).total_seconds() for item in items]
    except (ValueError, TypeError) as error:
        raise DataError(f"{_title(index)} has dates, and values that are not: {error}") from None
    return dates.on_the_clock(local, np.array(offsets))


def _from_levels(index: pd.MultiIndex) -> pd.Index:
    import pandas as pd

    levels = [index.get_level_values(i) for i in range(index.nlevels)]
    parts = {str(level.name).lower(): level for level in levels}
    if {"year", "month"} <= parts.keys() and all(
        parts[p].dtype.kind in "iu" for p in parts.keys() & _PARTS
    ):
        year, month, day, hour, minute = (np.asarray(parts.get(p, int(p == "day"))) for p in _PARTS)
        days = dates.calendar_days(year, month, day).astype("M8[s]") + 3600 * hour + 60 * minute
        levels = [pd.Index(days), *(v for v in levels if str(v.name).lower() not in _PARTS)]
    read = [time_index(level) for level in levels]
    timed = [level for level in read if years_in(level) is not None]
    if not timed:
        return index
    best: pd.Index = max(timed, key=lambda level: level.nunique())
    varying = [v for v in read if v is not best and v.nunique() > 1]
    others = [v for v in varying if not (best.is_unique and years_in(v) is not None)]
    if others:
        raise DataError(
            f"the index is a MultiIndex whose level {others[0].name!r} has {others[0].nunique()} "
            "values beside the time; select one, or unstack that level to have a column for each"
        )
    return best


def time_index(index: Any) -> Any:
    """Plain local timestamps, or whole years; an index that is not time is kept."""
    import pandas as pd

    if index is None or not len(index):
        return index
    if isinstance(index, pd.MultiIndex):
        return _from_levels(index)
    if isinstance(index, pd.CategoricalIndex):
        index = pd.Index(np.asarray(index), name=index.name)
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.IntervalIndex):
        return time_index(index.left.rename(index.name))
    if isinstance(index, pd.DatetimeIndex):
        if index.hasnans:
            raise DataError("the series has a value without a date")
        if index.tz is None:
            return index
        local = index.tz_localize(None).to_numpy()
        found = dates.on_the_clock(local, (local - index.tz_convert(None).to_numpy()).astype(int))
    elif index.dtype.kind == "M":
        return time_index(pd.DatetimeIndex(index))
    elif index.dtype.kind == "m":
        raise DataError(
            f"{_title(index)} holds durations, not dates; add the date that they start from"
        )
    elif index.dtype.kind in "iuf":
        numbers = index.to_numpy(float, na_value=np.nan) if index.hasnans else np.asarray(index)
        _refuse_codes_among_years(numbers, _title(index))
        found = from_numbers(numbers, str(index.name), _title(index))
    else:
        found = _from_objects(index)
    return index if found is None else time_index_of(found, index.name)


def _offsets_of(index: pd.Index) -> Any:
    """Return the offset from UTC of each time, in seconds, or None if the index has none."""
    import pandas as pd

    if isinstance(index, pd.MultiIndex):
        levels = (_offsets_of(index.get_level_values(i)) for i in range(index.nlevels))
        return next((offsets for offsets in levels if offsets is not None), None)
    if isinstance(index, pd.IntervalIndex):
        return _offsets_of(index.left)
    if isinstance(index, pd.DatetimeIndex):
        if index.tz is None:
            return None
        ahead = index.tz_localize(None).to_numpy() - index.tz_convert(None).to_numpy()
        return ahead // np.timedelta64(1, "s")
    if isinstance(index[0], str):
        return dates.offsets_in([str(item).strip() for item in index])
    if getattr(index[0], "tzinfo", None) is None:
        return None
    offsets = (pd.Timestamp(item).utcoffset() or datetime.timedelta() for item in index)
    return np.array([offset.total_seconds() for offset in offsets], dtype=np.int64)


def changing_clock(given: pd.Index, index: pd.Index) -> Clock | None:
    """Return the clock of an index whose offset from UTC changes, given its `time_index` too."""
    if index.dtype.kind != "M" or not len(index):
        return None
    return Clock.of(index.to_numpy(), _offsets_of(given))


def time_index_of(times: Any, name: Any) -> pd.Index:
    import pandas as pd

    index: pd.Index = pd.Index(times, name=name)
    if index.hasnans:
        raise DataError("the series has a value without a date")
    return index
