"""Dates the rows of a table that has no times, from a stated start and step."""

import re
from typing import Any

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.base.wording import named
from pyhydro.reading.log import EMPTY_LINES, lines_in_words
from pyhydro.reading.reading import Reading
from pyhydro.records.durations import duration_of, in_words
from pyhydro.records.time import dates

_IN_MONTHS = re.compile(r"(\d{0,3}) ?(?:(months?|mo)|y|yrs?|years?)", re.IGNORECASE)
_LAST_YEAR = np.datetime64("9999", "Y")


def _first_time(text: str, reading: Reading) -> Any:
    """Return the time that the user gave for the first row."""
    written = f"{text}-01-01" if re.fullmatch(r"\d{4}", text) else text
    if not dates.is_date(written):
        raise DataError(
            f"{named('start')} takes a year, a date or a time, as in 1995-01-01 00:00; not "
            f"{text!r:.40}"
        )
    if not written[:4].isdecimal():
        reading.use("dayfirst")
    order = reading.options.dayfirst
    return dates.parse_dates([written], order, lambda _: named("start"), reading.warn)[0]


def _steps_from_first(lines: np.ndarray, heading_line: int | None, reading: Reading) -> np.ndarray:
    """Return each row's count of steps. An empty line before or among the rows is a gap."""
    skipped = [each.lines for each in reading.log.skipped if each.reason == EMPTY_LINES]
    empty = np.sort(np.concatenate([lines[:0], *skipped]))
    top = heading_line or 0
    if np.count_nonzero((empty > top) & (empty < lines[0])) < lines[0] - top - 1:
        top = lines[0]
    empty = empty[(empty > top) & (empty < lines[-1])]
    before = np.searchsorted(empty, lines)
    is_double_spaced = len(lines) > 2 and np.diff(before).min() == np.diff(before).max() > 0
    if not len(empty) or is_double_spaced:
        return np.arange(len(lines))
    text = (
        f"The rows have no times, so {counted(len(empty), 'empty line')} before or among them "
        f"counted as a missing step each ({lines_in_words(empty)}); delete any that is not one."
    )
    reading.warn(Doubt(Code.GUESSED_DATES, text))
    return np.asarray(np.arange(len(lines)) + before)


def regular_times(lines: np.ndarray, heading_line: int | None, reading: Reading) -> Any:
    """Return the time of each of these rows, or its year where the step is one of years."""
    layout = reading.options.layout
    reading.use("start", "step")
    first = _first_time(str(layout.start), reading)
    steps = _steps_from_first(lines, heading_line, reading)
    if calendar_step := _IN_MONTHS.fullmatch(str(layout.step).strip()):
        count = int(calendar_step[1] or 1)
        if not count:
            raise DataError(f"{named('step')} must be above zero")
        unit = "month" if calendar_step[2] else "year"
        times = first.astype(f"M8[{unit[0].upper()}]") + count * steps
        step = counted(count, unit)
    else:
        minutes = duration_of(layout.step, "step")
        seconds = round(60 * minutes)
        if not seconds or abs(seconds - 60 * minutes) > 1e-6:
            raise DataError(f"{named('step')} must be a whole number of seconds")
        times = first.astype("M8[s]") + seconds * steps
        step = in_words(minutes)
    if times[-1].astype("M8[Y]") > _LAST_YEAR:
        raise DataError(
            f"at steps of {step}, the {len(lines):,} rows would end after the year 9999"
        )
    span = f"from {times[0]} to {times[-1]}".replace("T", " ")
    reading.note(f"The rows were dated as stated, at steps of {step}: {span}.")
    return times.astype(int) + 1970 if times.dtype == "M8[Y]" else times.astype("M8[s]")
