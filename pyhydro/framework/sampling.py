"""From a face's options to the calls that take a sample."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.framework.calls import RESTATE, Call, apply
from pyhydro.framework.options import typed
from pyhydro.framework.options.sampling import Extreme, HistoryOptions, SamplingOptions, SpanOptions

if TYPE_CHECKING:
    from pyhydro.records.record import Record


def _end(text: str | None, year_start: int, last: bool) -> int | str | None:
    """A year means the water year of that name."""
    if not text or not text.strip().isdecimal():
        return text
    year = int(text)
    if year_start == 1 or not 1000 < year < 9999:
        return year
    first_month = np.datetime64(f"{year - (year_start > 6)}-{year_start:02d}")
    if last:
        return str((first_month + 12).astype("M8[D]") - 1)
    return str(first_month.astype("M8[D]"))


def span_calls(span: SpanOptions, year_start: int = 1) -> list[Call]:
    if span.since is None and span.until is None:
        return []
    since = _end(span.since, year_start, last=False)
    until = _end(span.until, year_start, last=True)
    return [Call("between", {"since": since, "until": until})]


def _wants_peaks(asked: SamplingOptions) -> bool:
    return asked.per_year is not None or asked.threshold is not None


def _ways(asked: SamplingOptions) -> int:
    """How many ways to sample are asked for, other than each year's extreme value."""
    windowed = typed.window(asked.window, "window") != 1 or asked.total
    return sum((_wants_peaks(asked), asked.monthly, windowed, asked.events_per_year is not None))


def _event_calls(asked: SamplingOptions) -> list[Call]:
    if asked.months:
        raise DataError(
            f"a season changes the rate of events, so {named('months')} does not go with "
            f"{named('events_per_year')}"
        )
    stated = {"events_per_year": asked.events_per_year, "extreme": asked.extreme.value}
    return [Call(RESTATE, stated), *span_calls(asked)]


def _annual_calls(record: Record, asked: SamplingOptions, months: list[int] | None) -> list[Call]:
    from pyhydro.records.annual import Rules

    given: dict[str, object] = {
        "year_start": asked.year_start,
        "max_missing": asked.max_missing,
        "months": months,
    }
    start = Rules.of("high", asked.year_start, months=months).year_start
    span = span_calls(asked, start if record.kind == "series" else 1)
    if asked.monthly:
        return [*span, Call("monthly_minima", given)]
    given |= {"window": typed.window(asked.window, "window"), "total": asked.total}
    return [
        *span,
        Call("annual_minima" if asked.extreme is Extreme.LOW else "annual_maxima", given),
    ]


def sampling_calls(record: Record, asked: SamplingOptions) -> list[Call]:
    months = typed.numbers(asked.months, "months")
    low = asked.extreme is Extreme.LOW
    if _ways(asked) > 1 or (_wants_peaks(asked) and low):
        raise DataError(
            f"choose one of {named('window')}, {named('monthly')}, {named('events_per_year')}, and "
            "peaks over a threshold (which are high extremes)"
        )
    if asked.events_per_year is not None:
        return _event_calls(asked)
    apart = {"separation": asked.separation, "trough": asked.trough, "months": months}
    if _wants_peaks(asked):
        given = {"per_year": asked.per_year, "threshold": asked.threshold} | apart
        return [*span_calls(asked), Call("peaks_over_threshold", given)]
    if record.kind == "peaks" and not _ways(asked) and not low:
        if all(value is None for value in apart.values()):
            return span_calls(asked)
        again = Call("peaks_over_threshold", {"threshold": record.threshold} | apart)
        return [*span_calls(asked), again]
    return _annual_calls(record, asked, months)


def history_calls(history: HistoryOptions) -> list[Call]:
    if history == HistoryOptions():
        return []
    if history.historical_since is None or history.historical_threshold is None:
        raise DataError(
            f"a history needs both {named('historical_since')} and {named('historical_threshold')}"
        )
    given = {
        "since": history.historical_since,
        "threshold": history.historical_threshold,
        "floods": typed.numbers(history.historical_floods, "historical_floods"),
    }
    return [Call("with_history", given)]


def _idle_options(record: Record, asked: SamplingOptions, calls: list[Call]) -> Iterator[str]:
    if asked.year_start != 1 and record.kind != "series":
        yield f"The values are already a sample, so {named('year_start')} changes none of them."
    if not any(call.name == "peaks_over_threshold" for call in calls):
        for name in ("separation", "trough"):
            if getattr(asked, name) is not None:
                yield f"No peaks are chosen from a series here, so {named(name)} changes nothing."


def take(record: Record, asked: SamplingOptions) -> Record:
    calls = sampling_calls(record, asked)
    sample: Record = apply(record, calls)
    if notes := list(_idle_options(record, asked, calls)):
        sample = dataclasses.replace(sample, notes=[*sample.notes, *notes])
    return sample
