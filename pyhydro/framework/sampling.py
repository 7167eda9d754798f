"""From a face's options to the calls that take a sample."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.idle import idle_note
from pyhydro.base.messages import collected
from pyhydro.base.wording import named
from pyhydro.framework.calls import RESTATE, Call, apply
from pyhydro.framework.options import typed
from pyhydro.framework.options.sampling import Extreme, SamplingOptions, SpanOptions
from pyhydro.records.description import KIND_NAMES

if TYPE_CHECKING:
    from pyhydro.records.record import Record


#: The options that change a sample only if the record gives them cause to.
_MAY_BE_IDLE = ("year_start", "max_missing", "months", "separation", "trough")
#: The options that take a sample from a series, and cannot from annual values.
_NEED_A_SERIES = ("window", "total", "monthly", "months", "per_year", "threshold")


def _given(asked: SamplingOptions, names: Iterable[str]) -> list[str]:
    """Return those of these options that have another value than their default."""
    return [name for name in names if getattr(asked, name) != getattr(SamplingOptions, name)]


def _refuse_without_series(record: Record, asked: SamplingOptions) -> None:
    """Refuse, by name, an option that the record is too far on its way to a sample for."""
    names = _given(asked, _NEED_A_SERIES)
    if record.kind == "peaks":
        names = [name for name in names if name in ("window", "total", "monthly")]
    if names and record.kind != "series":
        raise DataError(
            f"{' with '.join(map(named, names))} needs a dated series with several values a year, "
            f"such as daily flows, and these values are already {KIND_NAMES[record.kind]}; give "
            "that series, or leave the option out"
        )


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
    _refuse_without_series(record, asked)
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


def sample_of(record: Record, asked: SamplingOptions) -> Record:
    """Return the sample that the options ask for."""
    sample: Record = apply(record, sampling_calls(record, asked))
    return sample


def with_new_notes(sample: Record, notes: list[str]) -> Record:
    """Return the sample with those of these notes that it lacks."""
    from pyhydro.records.record import annotated

    return annotated(sample, notes=list(dict.fromkeys([*sample.notes, *notes])))


def take(record: Record, asked: SamplingOptions) -> Record:
    """Return the sample of one record, with a note for each option that did not change it."""
    sample = sample_of(record, asked)
    notes = idle_sampling([(record, sample)], asked)
    return with_new_notes(sample, notes) if notes else sample


def _is_same(sample: Record, other: Record) -> bool:
    return (
        sample.series.equals(other.series)
        and sample.events_per_year == other.events_per_year
        and sample.quantity == other.quantity
    )


def _changes(name: str, record: Record, sample: Record, asked: SamplingOptions) -> bool:
    """Return whether the sample would be another without this option."""
    is_by_year = record.kind == "series" and sample.kind != "peaks"
    if name == "year_start" and is_by_year and not asked.months:
        return True
    without = dataclasses.replace(asked, **{name: getattr(SamplingOptions, name)})
    try:
        with collected():
            return not _is_same(sample, sample_of(record, without))
    except DataError:
        return True


def idle_sampling(taken: Sequence[tuple[Record, Record]], asked: SamplingOptions) -> list[str]:
    """Return a note for each option that was given, and changes the sample of no record.

    `taken` has each record with its sample. The sample is taken again without the option, so no
    rule about options can leave one out.
    """
    notes = []
    for name in _given(asked, _MAY_BE_IDLE):
        if not any(_changes(name, record, sample, asked) for record, sample in taken):
            notes.append(idle_note(name, _why_idle(name, *taken[0])))
    return notes


def _why_idle(name: str, record: Record, sample: Record) -> str:
    if name in ("separation", "trough") and sample.kind != "peaks":
        return "No peaks are chosen from a series here"
    if record.kind != "series":
        return "The values are already a sample"
    if name in ("year_start", "max_missing") and sample.kind == "peaks":
        return "Peaks over a threshold are not taken by year"
    return "The sample has the same values either way"
