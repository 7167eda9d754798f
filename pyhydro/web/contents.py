"""What was read, so that the user can see whether it is what they meant."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.analyses.steps.bulletin17c import SpecificationFile
from pyhydro.analyses.steps.intakes import Gauges
from pyhydro.base.axes import ACCENT, LINE, POINTS, finish
from pyhydro.base.messages import counted
from pyhydro.records import marks, time
from pyhydro.records.bulletin17c.perception import spans
from pyhydro.records.record import Record, span_of
from pyhydro.report.document import Document, Picture, Section
from pyhydro.report.formatting import with_unit

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_POINTS = 3000


def _gaps(record: Record) -> str:
    index = record.series.dropna().index
    if not time.has_time(record.series.index):
        missing = len(record) - len(index)
        return counted(missing, "missing value") if missing else "none"
    if record.events_per_year:
        return "not known for peaks"
    if record.kind != "series" or not time.is_dated(index):
        years = np.asarray(time.years_in(index, any_era=True))
        absent = np.setdiff1d(np.arange(years.min(), years.max()), years)
        return spans(absent) if absent.size else "none"
    steps = np.diff(index.to_numpy()) / np.timedelta64(1, "D")
    usual = np.median(steps) if steps.size else 0.0
    lost = (steps - usual)[steps > 1.5 * usual]
    if not lost.size:
        return "none"
    return (
        f"{lost.size:,}, or {lost.sum() / steps.sum():.1%} of the time; the longest is "
        f"{lost.max():,.0f} days, after {index[int(steps.argmax())].date()}"
    )


def _draw(ax: Axes, record: Record) -> Axes:
    values = record.series.to_numpy()
    t = time.times_in(record.series.index)
    if record.kind != "series" and len(values) <= _MOST_POINTS:
        ax.plot(t, values, "o", markersize=3, color=POINTS)
    else:
        # Each slice of time gets its range, and stays blank if it is a gap.
        edges = np.linspace(t[0], t[-1], min(len(t), _MOST_POINTS) // 3 + 2)
        cell = np.searchsorted(edges[1:-1], t)
        ends = np.full((2, len(edges) - 1), np.nan)
        np.fmin.at(ends[0], cell, values)
        np.fmax.at(ends[1], cell, values)
        ax.plot(np.repeat(edges[:-1], 2), ends.T.ravel(), color=LINE, linewidth=0.5)
    if len(record.historical):
        ax.plot(record.historical.index, record.historical, "^", color=ACCENT)
    ax.ticklabel_format(useOffset=False)
    across = "Year" if time.has_time(record.series.index) else "Position"
    return finish(ax, "", across, with_unit(record.quantity or "Value", record.unit))


def _of_record(record: Record) -> Document:
    facts = [
        ["Unit", record.unit or "not stated in the file"],
        [
            "Span",
            f"{span_of(record) or 'no dates'}; {counted(int(record.series.count()), 'value')}",
        ],
        ["Gaps", _gaps(record)],
    ]
    caption = "The series as it was read"
    if len(record.historical):
        caption += "; triangles are historical floods"
    picture = Picture(f"{caption}.", partial(_draw, record=record), (7.2, 1.9))
    return Document("", record.name, facts, [Section("", pictures=[picture])], [], record.notes)


def _of_stations(records: Mapping[str, Record]) -> Document:
    rows = [
        [name, r.unit or "-", span_of(r) or "no dates", _gaps(r), f"{r.series.count():,}"]
        for name, r in records.items()
    ]
    table = Section("", [["Station", "Unit", "Span", "Gaps", "Values"], *rows], left=4)
    return Document("", counted(len(records), "station"), [], [table], [], [])


def _of_intervals(table: pd.DataFrame) -> Document:
    facts = [["Span", f"{table.index.min()} to {table.index.max()}; {len(table):,} years"]]
    return Document("", "A table of flow intervals", facts, [], notes=marks.notes_of(table))


def of(data: object) -> Document:
    """Of whatever an intake has read."""
    if isinstance(data, Record):
        return _of_record(data)
    if isinstance(data, Gauges):
        return _of_stations(data.records)
    if isinstance(data, SpecificationFile):
        return Document("", "A PeakFQ specification, which states its own study", [], [])
    return _of_intervals(data)
