"""From a face's options to a sample. The calls are data, to be shown as well as run."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from pyhydro.analyses.steps import typed
from pyhydro.analyses.steps.options import Extreme, History, Sampling, Span
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.records.annual import Rules
from pyhydro.records.censored import Censored
from pyhydro.records.record import Record


class Call(NamedTuple):
    """A method of Record, and its arguments."""

    name: str
    arguments: dict[str, Any]


def span_calls(span: Span, year_start: int = 1) -> list[Call]:
    """A year means the water year of that name."""
    if span.since is None and span.until is None:
        return []
    ends: list[Any] = [
        int(t) if t and t.strip().isdecimal() else t for t in (span.since, span.until)
    ]
    for later, end in enumerate(ends):
        if isinstance(end, int) and year_start != 1 and 1000 < end < 9999:
            month = np.datetime64(f"{end + later - (year_start > 6)}-{year_start:02d}")
            ends[later] = str(month.astype("M8[D]") - later)
    return [Call("between", {"since": ends[0], "until": ends[1]})]


def sampling_calls(record: Record, asked: Sampling) -> list[Call]:
    peaks = asked.per_year is not None or asked.threshold is not None
    months = typed.numbers(asked.months, "months")
    low = asked.extreme is Extreme.LOW
    kinds = (
        peaks,
        asked.monthly,
        asked.window != 1 or asked.total,
        asked.events_per_year is not None,
    )
    if sum(kinds) > 1 or (peaks and low):
        raise DataError(
            f"choose one of {named('window')}, {named('monthly')}, {named('events_per_year')}, and "
            "peaks over a threshold (which are high extremes)"
        )
    if asked.events_per_year is not None:
        if months:
            raise DataError(
                f"a season changes the rate of events, so {named('months')} does not go with "
                f"{named('events_per_year')}"
            )
        stated = {"events_per_year": asked.events_per_year, "extreme": asked.extreme.value}
        return [Call("replace", stated), *span_calls(asked)]
    if record.threshold is not None and not any(kinds) and not low:
        season = [Call("peaks_over_threshold", {"threshold": record.threshold, "months": months})]
        return span_calls(asked) + season * bool(months)
    if peaks:
        names = "per_year", "threshold", "separation", "trough"
        given = {name: getattr(asked, name) for name in names} | {"months": months}
        return [*span_calls(asked), Call("peaks_over_threshold", given)]
    given = {"year_start": asked.year_start, "max_missing": asked.max_missing, "months": months}
    start = Rules.of("high", asked.year_start, 1, 0, months, False, None).year_start
    span = span_calls(asked, start if record._is_continuous() else 1)
    if asked.monthly:
        return [*span, Call("monthly_minima", given)]
    given |= {"window": asked.window, "total": asked.total}
    return [*span, Call("annual_minima" if low else "annual_maxima", given)]


def history_calls(history: History) -> list[Call]:
    if all(value is None for value in vars(history).values()):
        return []
    if history.historical_since is None or history.historical_threshold is None:
        raise DataError(
            f"a history needs both {named('historical_since')} and {named('historical_threshold')}"
        )
    floods = typed.numbers(history.historical_floods, "historical_floods")
    given = {"since": history.historical_since, "threshold": history.historical_threshold}
    return [Call("with_history", given | {"floods": floods})]


def run(record: Record, calls: list[Call]) -> Any:
    for name, arguments in calls:
        record = (
            dataclasses.replace(record, **arguments)
            if name == "replace"
            else getattr(record, name)(**arguments)
        )
    return record


def take(record: Record, sampling: Sampling) -> Record:
    sample: Record = run(record, sampling_calls(record, sampling))
    if sampling.year_start != 1 and not record._is_continuous():
        note = f"The values are already a sample, so {named('year_start')} changes nothing."
        sample = dataclasses.replace(sample, notes=[*sample.notes, note])
    return sample


def with_history(sample: Record, history: History) -> Record | Censored:
    data: Record | Censored = run(sample, history_calls(history))
    return data
