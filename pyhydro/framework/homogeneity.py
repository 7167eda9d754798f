"""From a face's options to the tests of homogeneity, for the commands `check` and `homogk`."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pyhydro.base.doubt import Doubt
from pyhydro.checks.homogeneity import Homogeneity, homogeneity
from pyhydro.framework.calls import apply
from pyhydro.framework.options import typed
from pyhydro.framework.options.sampling import SpanOptions
from pyhydro.framework.options.shared import ClassOptions
from pyhydro.framework.sampling import span_calls
from pyhydro.records.annual import Rules
from pyhydro.records.record import Record
from pyhydro.records.sampling import screen
from pyhydro.records.strays import rows_without_strays


@dataclass
class HomogeneityInput:
    """What `homogeneity` is to take, and what is known of it."""

    data: Any
    name: str | None
    #: What one of them is called.
    noun: str = "sample"
    #: Arguments of `homogeneity`, which the user's own replace.
    arguments: dict[str, Any] = field(default_factory=dict)
    of_reading: Iterable[str] = ()
    notes: list[str] = field(default_factory=list)
    doubts: Iterable[Doubt] = ()


def _is_finer_than_daily(record: Record) -> bool:
    if record.kind != "series":
        return False
    times = record.series.index.to_numpy()
    ends = times[rows_without_strays(times)][[0, -1]].astype("M8[D]")
    days = int(np.ptp(ends).astype(int)) + 1
    return len(record) > 1.5 * days


def years_as_samples(
    whole: Record, span: SpanOptions, year_start: int, months: list[int] | None = None
) -> HomogeneityInput:
    """Return the years of a series, or their seasons, as samples: daily means if it is finer."""
    start = Rules.of("high", year_start, months=months).year_start
    record = apply(whole, span_calls(span, start))
    samples = HomogeneityInput(
        record, whole.name, "year", of_reading=whole.notes, doubts=whole.warnings
    )
    samples.arguments["year_start"] = year_start
    if months:
        samples.arguments["months"] = months
    if _is_finer_than_daily(record):
        # The means would hide what the readings themselves show.
        screened = screen(record.series, record.unit)
        samples.doubts = [*samples.doubts, *screened.doubts]
        samples.data = replace(record, series=screened.series.resample("D").mean())
        samples.notes.append("The years are compared by their daily means.")
        samples.arguments["n_sim"] = 199
    return samples


def compare_samples(
    samples: HomogeneityInput, classes: ClassOptions, seed: int, **arguments: Any
) -> Homogeneity:
    """Return HOMOGK's four tests of the samples. The `arguments` are those of `homogeneity`."""
    return homogeneity(
        samples.data,
        classes.side,
        classes=typed.count_or_edges(classes.classes, "classes"),
        from_classes=classes.from_classes,
        regroup=classes.regroup,
        rng=seed,
        **samples.arguments | arguments,
    )
