"""Times written as numbers: 19900131, decimal years, Unix seconds, "days since"."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.records.time.dates import calendar_days

FIRST_YEAR = 1000
LAST_YEAR = 2600
_SECONDS = {"day": 86400, "hour": 3600, "minute": 60, "second": 1}
_SINCE = re.compile(r"(day|hour|minute|second)s?[ _]since[ _](\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d+))?")
_NO_TIME = np.datetime64("NaT", "s")


def _days(year: Any, month: Any, day: Any) -> Any:
    known = (year >= 1500) & (year <= LAST_YEAR)
    return np.where(known, calendar_days(year, month, day).astype("M8[s]"), _NO_TIME)


def _year_first(n: Any) -> Any:
    return _days(n // 10**4, n // 100 % 100, n % 100)


def _packed(n: Any) -> Iterator[Any]:
    """Each reading of the digits as a date, with NaT where it fails."""
    digits = len(str(int(np.median(n))))
    if digits == 6:
        yield _days(n // 100, n % 100, 1)
    if digits == 7:
        start = _days(n // 1000, np.ones_like(n), 1)
        days = start + 86400 * (n % 1000 - 1)
        yield np.where(days.astype("M8[Y]") == start, days, _NO_TIME)
    if digits == 8:
        yield _year_first(n)
    if digits in (7, 8):
        yield _days(n % 10**4, n // 10**4 % 100, n // 10**6)
        yield _days(n % 10**4, n // 10**6, n // 10**4 % 100)
    if digits in (10, 12, 14):
        day, clock = np.divmod(n * 10 ** (14 - digits), 10**6)
        hour = clock // 10**4
        minute = clock // 100 % 100
        second = clock % 100
        real = (clock <= 240000) & (minute < 60) & (second < 60)
        yield np.where(real, _year_first(day) + 3600 * hour + 60 * minute + second, _NO_TIME)


def _in_order(times: Any) -> float:
    steps = np.diff(times.astype(np.int64))
    return float(max((steps >= 0).sum(), (steps <= 0).sum()) / max(len(steps), 1))


def packed_dates(n: Any, what: str) -> Any:
    """Dates from whole numbers such as YYYYMMDD, or None if the numbers are something else."""
    readings = [(float(np.mean(~np.isnat(times))), times) for times in _packed(n)]
    valid = [times for share, times in readings if share == 1]
    if len(valid) == 1:
        return valid[0]
    if valid:
        # 01022000 may have its day or its month first: the right reading runs more evenly.
        lengths = [
            np.abs(np.diff(np.sort(times).astype(np.int64))).max(initial=0) for times in valid
        ]
        return min(zip(valid, lengths, strict=True), key=lambda v: (-_in_order(v[0]), v[1]))[0]
    for share, times in readings:
        if share > 0.8:
            raise DataError(f"{what} holds dates, but {n[np.isnat(times)][0]} is not a valid one")
    return None


def unix_times(n: Any, named: bool) -> Any:
    """Seconds since 1970, or thousandths and less of them. Unless `named` as time, they must be
    whole minutes in order."""
    largest = int(np.abs(n).max())
    for unit in (1, 10**3, 10**6, 10**9):
        regular = named or (len(n) > 9 and _in_order(n) == 1 and not (n % (60 * unit)).any())
        if 2 * 10**7 * unit < largest < 9 * 10**9 * unit and regular:
            return (n // unit).astype("M8[s]")
    return None


def elapsed(values: Array, unit: str) -> Any:
    """Times in a unit such as "days since 1970-01-01", or None for any other."""
    if not (match := _SINCE.search(unit.lower())):
        return None
    start = calendar_days(*np.array(match.group(2, 3, 4), dtype=int)).astype("M8[s]")
    seconds = np.round(values * _SECONDS[match[1]]).astype(np.int64)
    return start + 3600 * int(match[5] or 0) + seconds


def _snapped(counts: Array) -> tuple[float, Any]:
    """How closely the counts keep to whole steps, at whatever offset, and those steps."""
    phase = np.exp(2j * np.pi * counts).mean()
    offset = (np.angle(phase) / (2 * np.pi) + 0.2) % 1 - 0.2
    return float(abs(phase)), np.round(counts - offset).astype(np.int64)


def decimal_years(values: Array) -> Any:
    """Dates from years with a fraction. Months and days are put back on their first instant,
    under whichever length of year they fit best."""
    year = np.floor(values).astype(np.int64)
    start, end = ((year + later - 1970).astype("M8[Y]").astype("M8[D]") for later in (0, 1))
    length = (end - start).astype(np.int64)
    fraction = values - year
    step = 365.25 * np.median(np.abs(np.diff(np.sort(values)))) if len(values) > 1 else 365.25
    if 25 < step < 35:
        return _snapped((values - 1970) * 12)[1].astype("M8[M]").astype("M8[s]")
    if 0.7 < step < 1.3:
        first = start.astype(np.int64)
        counts: list[Any] = [first + fraction * days for days in (length, 365.25, 366, 365)]
        counts.append(first[0] + (values - year[0]) * 365.25)
        return (
            max(map(_snapped, counts), key=lambda found: found[0])[1]
            .astype("M8[D]")
            .astype("M8[s]")
        )
    return start.astype("M8[s]") + np.round(fraction * length * 1440).astype(np.int64) * 60
