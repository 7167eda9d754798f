"""Dates and times as people write them."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.wording import ambiguous, option

# English, French, German, Spanish, Italian, Portuguese and Dutch.
_MONTH_NAMES = (
    "january janvier januar enero gennaio janeiro januari janner",
    "february fevrier februar febrero febbraio fevereiro februari",
    "march mars marz marzo marco maart mrz mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juin juni junio giugno junho",
    "july juillet juli julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_CLOCK = (
    r"(\d{1,2})[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap])?(?(4)\.?m\.?)"
    r"\s*(?:z|utc|gmt)?(?:([+-])(\d\d?):?(\d\d)?|\(?([a-z]{1,3}[sdem]t|mes?z)\)?)?"
)
_TIME = re.compile(_CLOCK, re.IGNORECASE)
_WITH_TIME = re.compile(r"(.*?\d)(?:T|,?\s+)(\d{1,2}[:h]\d\d.*)", re.IGNORECASE)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|[a-z]{3,6}di|dimanche)\.?,?\s+"
_NOISE = re.compile(rf"^{_WEEKDAY}|(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|of)\b")
_NUMERIC = re.compile(r"(\d{1,4})([-/.])\s?(\d{1,2})\2\s?(\d{1,4})\.?")
_COMPACT = re.compile(r"(\d{8})[/T_ ]?(\d\d)(\d\d)?(\d\d)?")
_MONTHLY = re.compile(r"(\d{4})[-/](\d\d?)|(\d\d?)[-/](\d{4})")


class Parts(NamedTuple):
    """If not `settled`, month and day are the first and second numbers, whichever is which."""

    year: int
    month: int
    day: int
    settled: bool = True
    short_year: bool = False


def plain_text(text: str) -> str:
    """Lower case, without accents."""
    return "".join(
        c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c)
    )


def month_number(cell: str) -> int | None:
    return _MONTHS.get(plain_text(cell).rstrip("."))


def _with_month_name(text: str) -> Parts | None:
    tokens = re.findall(r"\d+|[^\W\d]+", _NOISE.sub(" ", plain_text(text)))
    digits = [t for t in tokens if t.isdecimal()]
    words = [t for t in tokens if not t.isdecimal()]
    if len(words) != 1 or words[0] not in _MONTHS or len(digits) not in (1, 2):
        return None
    day, year = ["1", *digits][-2:] if len(digits[0]) < 4 or len(digits) == 1 else digits[::-1]
    if len(day) > 2 or len(year) not in (2, 4):
        return None
    return Parts(int(year), _MONTHS[words[0]], int(day), short_year=len(year) == 2)


def date_parts(text: str) -> Parts | None:
    if match := _NUMERIC.fullmatch(text):
        first, _, second, third = match.groups()
        if (len(first) == 4 or (len(first) == 2 and int(first) > 31)) and len(third) <= 2:
            return Parts(int(first), int(second), int(third), short_year=len(first) == 2)
        if len(first) <= 2 and len(third) in (2, 4):
            return Parts(int(third), int(first), int(second), False, len(third) == 2)
        return None
    if match := _MONTHLY.fullmatch(text):
        return Parts(int(match[1] or match[4]), int(match[2] or match[3]), 1)
    if match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0+)?|(\d{4})年(\d\d?)月(\d\d?)日", text):
        year, month, day = (int(group) for group in match.groups() if group)
        return Parts(year, month, day)
    return _with_month_name(text) if len(text) < 40 else None


def _split(cell: str) -> tuple[str, str]:
    if len(cell) > 14 and cell[10] in "T " and cell[13] == ":" and cell[9].isdigit():
        return cell[:10], cell[11:]
    if compact := _COMPACT.fullmatch(cell):
        return compact[1], ":".join(part or "00" for part in compact.group(2, 3, 4))
    match = _WITH_TIME.fullmatch(cell) if len(cell) > 10 else None
    return (match[1], match[2]) if match else (cell, "")


def is_date(cell: str) -> bool:
    day, time = _split(cell)
    return date_parts(day) is not None and (not time or is_time(time))


def is_time(cell: str) -> bool:
    return _TIME.fullmatch(cell) is not None


def clock_of(text: str) -> tuple[int, int | None] | None:
    """Seconds since midnight, and the offset from UTC if one is given."""
    match = _TIME.fullmatch(text or "0:00")
    if not match:
        return None
    hour, minute, second = (int(part or 0) for part in match.group(1, 2, 3))
    if match[4]:
        hour = hour % 12 + 12 * (match[4].lower() == "p")
    offset = int(f"{match[5] or '+'}1") * (3600 * int(match[6] or 0) + 60 * int(match[7] or 0))
    if match[8]:
        # Only the change matters: summer time is an hour ahead.
        offset = 3600 * bool(re.fullmatch(r".*dt|[cew]est|bst|mesz", match[8].lower()))
    seconds = 3600 * hour + 60 * minute + second
    return (
        (seconds, offset if match[5] or match[8] else None)
        if minute < 60 and seconds <= 86400
        else None
    )


def _believable_orders(parts: Sequence[Parts]) -> list[bool]:
    """Years on end with one number the same are monthly, and not twelve days of one month."""
    firsts = {p.month for p in parts}
    seconds = {p.day for p in parts}
    if len(parts) > 24 and {len(firsts), len(seconds)} == {1, 12}:
        return [len(firsts) == 1]
    return [True, False]


def _day_first(texts: Iterable[str], parts: Sequence[Parts]) -> bool:
    unsettled = [(text, p) for text, p in zip(texts, parts, strict=True) if not p.settled]
    day_first = next((text for text, p in unsettled if p.month > 12), None)
    month_first = next((text for text, p in unsettled if p.day > 12), None)
    if day_first and month_first:
        raise DataError(f"the dates mix two orders: {day_first!r} and {month_first!r}")
    unclear = next((text for text, p in unsettled if p.month != p.day), None)
    if unclear and not (day_first or month_first):
        cause = f"the date {unclear!r} may have its day or its month first"
        raise ambiguous(cause, "dayfirst", _believable_orders([p for _, p in unsettled]))
    if day_first and "-" in day_first and all(p.short_year and p.year <= 31 for _, p in unsettled):
        raise ambiguous(
            f"the date {day_first!r} may have its day or its year first", "dayfirst", [True]
        )
    return bool(day_first)


def full_years(years: Any, warn: Callable[[Doubt], None]) -> Any:
    """Two-digit years run on through a century's end, and stop no later than this year."""
    run = np.unwrap(years, period=100).astype(int)
    if np.abs(np.diff(run)).max(initial=0) > 25 and np.median(np.abs(np.diff(run))) > 2:
        # The rows are in no order of time.
        run = years - 100 * (years > datetime.date.today().year % 100)
    run += (datetime.date.today().year - run.max()) // 100 * 100
    text = f"Two-digit years were read as {run.min()} to {run.max()}."
    warn(Doubt(Code.GUESSED_DATES, text))
    return run


def calendar_days(year: Any, month: Any, day: Any) -> Any:
    """NaT where there is no such day."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    real = (days.astype("datetime64[M]") == months) & (month >= 1) & (month <= 12)
    return np.where(real & (year >= 1) & (year <= 9999), days, np.datetime64("NaT", "D"))


def _unswapped(year: Any, month: Any, day: Any, settled: Any, warn: Callable[[Doubt], None]) -> Any:
    """A spreadsheet that expects the other order turns the dates that it can, those up to the 12th,
    into wrong dates, and leaves the rest as text. The order of the rows gives it away."""
    if day[settled].max() > 12 or day[~settled].min() <= 12 or (month == day)[settled].all():
        return month, day
    swapped = np.where(settled, day, month), np.where(settled, month, day)
    for attempt in ((month, day), swapped):
        steps = np.diff(calendar_days(year, *attempt).astype(np.int64))
        if (steps >= 0).all() or (steps <= 0).all():
            if attempt is swapped:
                text = (
                    "A spreadsheet had swapped the day and month of "
                    f"{(month != day)[settled].sum()} "
                    "dates; the order of the rows showed it, and they were swapped back."
                )
                warn(Doubt(Code.GUESSED_DATES, text))
            return attempt
    raise DataError(
        "the dates up to the 12th of each month are true dates and the others are text, so a "
        "spreadsheet may have swapped their day and month; read the original file instead"
    )


def on_the_clock(local: Any, offsets: Any) -> Any:
    """Times as the clock showed them. The hour that comes twice as summer time ends is kept
    apart by a second, so that every reading stays on its own day."""
    if offsets.min() == offsets.max():
        return local
    order = np.lexsort((-offsets, local))
    times = local[order]
    zones = offsets[order]
    again = order[1:][(times[1:] == times[:-1]) & (zones[1:] != zones[:-1])]
    moved = local.copy()
    moved[again] += np.timedelta64(1, "s")
    return moved


def parse_dates(
    cells: Sequence[str],
    dayfirst: bool | None,
    where: Callable[[int], str],
    warn: Callable[[Doubt], None],
) -> Any:
    """Timestamps on the clock in which they are written. `where` names a cell's place."""
    return on_the_clock(*dates_and_offsets(cells, dayfirst, where, warn))


def offsets_in(cells: Sequence[str]) -> Any:
    """Return the offset from UTC of each time, in seconds, or None if the first has none."""
    first = clock_of(_split(cells[0])[1])
    if first is None or first[1] is None:
        return None
    written = [_split(cell)[1] for cell in cells]
    clocks = {text: clock_of(text) or (0, 0) for text in set(written)}
    return np.array([clocks[text][1] or 0 for text in written])


def dates_and_offsets(
    cells: Sequence[str],
    dayfirst: bool | None,
    where: Callable[[int], str],
    warn: Callable[[Doubt], None],
) -> tuple[Any, Any]:
    """Return the times as they are written, and their offsets from UTC in seconds."""
    import pandas as pd

    def refuse(wrong: Any) -> DataError:
        at = int(np.argmax(wrong))
        return DataError(f"{where(at)}: {cells[at]!r:.40} is not a valid date")

    pairs = np.array([_split(cell) for cell in cells], dtype=object).reshape(-1, 2)
    (day_of, texts) = pd.factorize(pairs[:, 0])
    (time_of, times) = pd.factorize(pairs[:, 1])
    found = [date_parts(text) for text in texts]
    clocks = [clock_of(text) for text in times]
    unread = (
        np.array([p is None for p in found])[day_of] | np.array([not c for c in clocks])[time_of]
    )
    if unread.any():
        raise refuse(unread)
    parts = [p for p in found if p]
    read = [c for c in clocks if c]
    swap = _day_first(texts, parts) if dayfirst is None else dayfirst
    month, day = np.array([(p.day, p.month) if swap and not p.settled else p[1:3] for p in parts]).T
    years, short = np.array([(p.year, p.short_year) for p in parts]).T
    yearless = len(parts) > 12 and short.all() and (day == 1).all() and years.max() <= 31
    if yearless and np.median(np.abs(np.diff(month))) == 0 < np.ptp(month):
        raise DataError(
            f"{where(0)}: {cells[0]!r:.40} is a month and a day, without a year; name the columns "
            f"of time with {option('time')}, or give {option('year')} and {option('time_format')}"
        )
    if short.any():
        years[short > 0] = full_years(years[short > 0], warn)
    if (unknown := (month == 0) | (day == 0)).any() and len(cells) < 2000:
        month = np.maximum(month, 1)
        day = np.maximum(day, 1)
        text = (
            f"An unknown month or day, written as zero, was read as the first in {unknown.sum()} "
            f"of the dates, such as {texts[int(unknown.argmax())]}."
        )
        warn(Doubt(Code.GUESSED_DATES, text))
    settled = np.array([p.settled for p in parts])
    if settled.any() and not settled.all():
        month, day = _unswapped(years, month, day, settled, warn)
    days = calendar_days(years, month, day)[day_of]
    if np.isnat(days).any():
        raise refuse(np.isnat(days))
    seconds, offsets = np.array([(s, offset or 0) for s, offset in read])[time_of].T
    return days.astype("datetime64[s]") + seconds, offsets
