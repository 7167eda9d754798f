"""What was read, so that the user can see whether it is what they meant."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.axes import ACCENT, LINE, POINTS, finish
from pyhydro.base.doubt import plain_data
from pyhydro.base.messages import counted, listed, spans
from pyhydro.records import marks, time
from pyhydro.records.record import Record, origin_of, span_of
from pyhydro.report.document import Document, Picture, Section
from pyhydro.report.formatting import csv_text, to_digits, with_unit
from pyhydro.report.tables import AnyColumn, NumberColumn, ReportTable, TextColumn, rows_from

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_POINTS = 3000
_SHOWN = 5
_SECONDS = {"day": 86400, "hour": 3600, "minute": 60, "second": 1}


def gaps_in_words(record: Record) -> str:
    """Return what a record lacks between its first value and its last."""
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
    longest = f"{lost.max():,.0f}" if lost.max() >= 10 else f"{lost.max():.2g}"
    return (
        f"{lost.size:,}, or {lost.sum() / steps.sum():.1%} of the time; the longest is "
        f"{longest} {'day' if longest == '1' else 'days'}, after "
        f"{index[int(steps.argmax())].date()}"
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


def _step(record: Record) -> str:
    index = record.series.index
    if not time.has_time(index):
        return "none; each value counts as a year"
    if record.events_per_year:
        return f"peaks, {record.events_per_year:.3g} a year"
    if record.kind != "series" or len(index) < 2:
        return "1 year"
    steps = np.diff(index.to_numpy()) / np.timedelta64(1, "s")
    usual = float(np.median(steps))
    if usual >= 28 * _SECONDS["day"] and time.is_dated(index) and (index.day == 1).all():
        return counted(round(usual / _SECONDS["day"] / 30.4), "month")
    word = next((word for word, seconds in _SECONDS.items() if usual % seconds == 0), "second")
    step = counted(round(usual / _SECONDS[word]), word)
    even = np.mean(steps == usual)
    return step if even > 0.9 else f"uneven; the median is {step}"


def times_as_text(series: pd.Series, index: pd.Index) -> list[str]:
    """With the time of day, if any value of the series has one."""
    if not time.is_dated(index):
        return [str(label if time.has_time(series.index) else label + 1) for label in index]
    times = series.index.to_numpy()
    unit = next((u for u in ("D", "m") if (times.astype(f"M8[{u}]") == times).all()), "s")
    return [str(stamp).replace("T", " ") for stamp in index.to_numpy().astype(f"M8[{unit}]")]


def heading_of_times(series: pd.Series) -> str:
    """Return what the labels of a series are: "date", "year" or "position"."""
    if not time.has_time(series.index):
        return "position"
    return "date" if time.is_dated(series.index) else "year"


def _some_values(record: Record) -> dict[str, list[tuple[str, float]]]:
    values = record.series.dropna()
    parts = {
        "first": values.head(_SHOWN),
        "last": values.tail(_SHOWN),
        "largest": values.nlargest(_SHOWN),
    }
    return {
        name: list(zip(times_as_text(record.series, part.index), part.tolist(), strict=True))
        for name, part in parts.items()
    }


def _values_table(record: Record, some: Mapping[str, list[tuple[str, float]]]) -> Section:
    values: dict[str, list[object]] = {}
    columns: list[AnyColumn] = []
    for name, pairs in some.items():
        values[f"when_{name}"] = [when for when, _ in pairs]
        values[name] = [value for _, value in pairs]
        columns.append(TextColumn(heading_of_times(record.series).capitalize(), f"when_{name}"))
        columns.append(NumberColumn(name.capitalize(), name, to_digits(7)))
    return Section("The first, last and largest values", ReportTable(rows_from(values), columns))


def of_record(record: Record) -> Document:
    layout = origin_of(record).layout
    count = int(record.series.count())
    step = _step(record)
    gaps = gaps_in_words(record)
    facts = [
        *map(list, layout),
        ["Unit", record.unit or "not stated in the file"],
        ["Span", f"{span_of(record) or 'no dates'}; {counted(count, 'value')}"],
        ["Step", step],
        ["Gaps", gaps],
    ]
    caption = "The series as it was read"
    if len(record.historical):
        caption += "; triangles are historical floods"
    picture = Picture(f"{caption}.", partial(_draw, record=record), (7.2, 1.9))
    some = _some_values(record)
    data = {
        "format": 1,
        "name": record.name,
        "layout": {label.lower(): words for label, words in layout},
        "unit": record.unit,
        "kind": str(record.kind),
        "n": count,
        "step": step,
        "gaps": gaps,
        **{name: [{"when": w, "value": v} for w, v in part] for name, part in some.items()},
        "notes": record.notes,
        "warnings": record.warnings,
        "doubts": [plain_data(doubt) for doubt in record.warnings],
    }
    span = f", from {span_of(record)}" if span_of(record) else ""
    return Document(
        "",
        record.name,
        facts,
        [Section("", pictures=[picture]), _values_table(record, some)],
        record.warnings,
        record.notes,
        data,
        answer=f"The file gives {counted(count, 'value')}{span}.",
    )


def clean_csv(record: Record) -> str:
    """A column of times, where there are any, and one of values. It is read back with no option."""
    series = record.series
    columns = {with_unit("value", record.unit): series.tolist()}
    if time.has_time(series.index):
        columns = {heading_of_times(series): times_as_text(series, series.index)} | columns
    else:
        columns = {name: ["NA" if np.isnan(v) else v for v in own] for name, own in columns.items()}
    return csv_text([columns, *zip(*columns.values(), strict=True)]) + "\n"


def lost_in_csv(record: Record) -> list[str]:
    """Notes on what the clean file cannot hold."""
    parts = {
        "the historical floods": len(record.historical),
        "the dates of the peaks": record.dates is not None,
        "the rate of the peaks": record.events_per_year,
        "the warnings": record.warnings,
    }
    lost = [name for name, present in parts.items() if present]
    return [f"The CSV has only times and values, without {listed(lost)}."] if lost else []


def numbered(lines: Sequence[str]) -> str:
    return "\n".join(f"{number:>3}  {line}" for number, line in enumerate(lines, 1))


def of_intervals(table: pd.DataFrame) -> Document:
    facts = [["Span", f"{table.index.min()} to {table.index.max()}; {len(table):,} years"]]
    return Document("", "A table of flow intervals", facts, [], notes=marks.notes_of(table))
