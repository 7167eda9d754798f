"""What `idf` may be given: a series, the tips of a bucket, or a table of annual maxima."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.analyses.idf import maxima, steps
from pyhydro.analyses.idf.maxima import RainMaxima
from pyhydro.base.arguments import Array, floats, positive, refuse_infinite
from pyhydro.base.doubt import Doubt, code_of
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.wording import named, option
from pyhydro.records import door, forms, marks, time
from pyhydro.records.annual import Rules
from pyhydro.records.description import KIND_NAMES
from pyhydro.records.durations import (
    DAY,
    HOUR,
    are_durations,
    duration_of,
    durations_of,
    in_words,
    minutes_in,
)
from pyhydro.records.record import Record, description_of
from pyhydro.records.units import Measure, find_unit, measure_of, millimetres_in, total_of

if TYPE_CHECKING:
    import pandas as pd

_INCHES = "in", "inch", "inches"
_TIP_STEP = 1.0


class Gauge(NamedTuple):
    """What the user says of the data."""

    rules: Rules
    unit: str | None = None
    wet_only: bool = False
    tip: float | None = None
    step: Any = None


class _Conversion(NamedTuple):
    unit: str
    #: Makes a depth in that unit of a value; or, for a rate, of a value that lasts a minute.
    factor: float
    is_rate: bool


def _conversion(unit: str | None) -> _Conversion:
    if unit in (None, "mm") or str(unit).lower() in _INCHES:
        return _Conversion("mm" if unit in (None, "mm") else "in", 1.0, False)
    measure = measure_of(unit)
    if measure not in (Measure.DEPTH, Measure.STAGE, Measure.INTENSITY):
        kind = "a flow" if measure is Measure.FLOW else "not known as a depth or a rate of rain"
        raise DataError(f"IDF curves are of rain, in mm or in, but the unit {unit!r:.40} is {kind}")
    length, per_day = total_of(unit)
    inches = length in _INCHES
    factor = 1.0 if inches else millimetres_in(str(length))
    return _Conversion(
        "in" if inches else "mm", factor * (per_day or DAY) / DAY, per_day is not None
    )


def _unit_notes(given: str | None, found: _Conversion) -> list[str]:
    if given is None:
        return [f"The values have no unit, and were taken as mm; otherwise give {option('unit')}."]
    if found.is_rate or found.factor != 1:
        return [f"The values in {given} were converted to depths in {found.unit}."]
    return []


def _minutes_of(labels: list[Any]) -> Array:
    if unread := [label for label in labels if minutes_in(label) is None]:
        raise DataError(
            "each column of a table of maxima is a duration, such as 15, 15min or 6h; not "
            f"{listed(map(repr, unread), 3)}"
        )
    minutes = durations_of(np.array(labels, object), "durations")
    if (
        all(str(label).replace(".", "").isdecimal() for label in labels)
        and 24 in minutes
        and minutes.max() < 2 * HOUR
    ):
        raise DataError("the durations look like hours, but bare numbers are minutes; write 24h")
    if len(np.unique(minutes)) < len(minutes):
        raise DataError("the table has one duration twice")
    return minutes


class _Columns(NamedTuple):
    table: pd.DataFrame
    unit: str | None
    records: list[Record]


def _of_mapping(data: Mapping[Any, Any]) -> _Columns:
    import pandas as pd

    records = {label: Record(values) for label, values in data.items()}
    for label, record in records.items():
        description_of(record).require(("maxima",), "a table of durations")
        if "mean" in (record.quantity or ""):
            raise DataError(
                f"the values of {label} are means; take them with {option('total', True)}"
            )
    if len(units := {record.unit for record in records.values()} - {None}) > 1:
        raise DataError(
            f"the durations are in several units ({listed(units)}); convert them to one"
        )
    table = pd.concat({label: record.series for label, record in records.items()}, axis=1)
    return _Columns(table, next(iter(units), None), list(records.values()))


def _of_frame(data: pd.DataFrame) -> _Columns:
    table = time.with_time_index(data)
    units = {find_unit(label) for label in table.columns if isinstance(label, str) and "(" in label}
    unit = marks.labelled(data.attrs, None).unit or (units.pop() if len(units) == 1 else None)
    return _Columns(table, unit, [])


def _from_records(found: RainMaxima, records: list[Record]) -> RainMaxima:
    if not records:
        return found
    names = {(r.name or "").removesuffix(f", {r.series.name}") for r in records}
    notes = (note for r in records for note in r.notes if not isinstance(note, Doubt))
    return replace(
        found,
        name=(names.pop() or None) if len(names) == 1 else None,
        source=records[0].source,
        notes=[*dict.fromkeys(n for n in notes if code_of(n) != "other_stations"), *found.notes],
        doubts=[*dict.fromkeys(doubt for r in records for doubt in r.warnings), *found.doubts],
    )


def _of_table(columns: _Columns, wanted: Array | None, gauge: Gauge) -> RainMaxima:
    if gauge.wet_only or gauge.tip or gauge.rules != Rules.of("high"):
        options = listed(map(named, ("wet_only", "tip", "year_start", "months", "max_missing")))
        raise DataError(f"a table of annual maxima takes none of {options}, which are for a series")
    table = columns.table
    minutes = _minutes_of(list(table.columns))
    index = time.time_index(table.index)
    if time.is_subannual(index):
        raise DataError("a table of maxima has one row for each year; give a series as one column")
    years = time.years_in(index)
    if years is not None and len(np.unique(years)) < len(years):
        raise DataError("the table has a year twice; give one station, with a row for each year")
    if wanted is not None and len(absent := np.setdiff1d(wanted, minutes)):
        raise DataError(f"the table has no maxima over {listed(map(in_words, absent))}")
    values = floats(table.to_numpy())
    refuse_infinite(values)
    if (values < 0).any():
        raise DataError(
            f"a depth of rain cannot be {figure(np.nanmin(values))}; mark a missing one with NaN, "
            f"or {option('missing')} in a file"
        )
    used = ~np.isnan(values).all(axis=0) & (True if wanted is None else np.isin(minutes, wanted))
    order = np.flatnonzero(used)[np.argsort(minutes[used])]
    labels = np.arange(1, len(table) + 1) if years is None else years
    rows = np.argsort(labels, kind="stable")
    rows = rows[~np.isnan(values[rows][:, order]).all(axis=1)]
    unit = gauge.unit or columns.unit
    conversion = _conversion(unit)
    factors = conversion.factor * (minutes[order] if conversion.is_rate else 1)
    notes = _unit_notes(unit, conversion)
    if len(empty := minutes[np.isnan(values).all(axis=0)]):
        notes.append(f"Durations that have no value were left out: {listed(map(in_words, empty))}.")
    step = None if gauge.step is None else duration_of(gauge.step, "step")
    depths = values[rows][:, order] * factors
    found = RainMaxima(
        labels[rows],
        minutes[order],
        depths,
        conversion.unit,
        dated=years is not None,
        step=step,
        notes=notes,
    )
    return _from_records(found, columns.records)


def _as_tips(data: Any) -> Record:
    """Bare times are one tip each."""
    import pandas as pd

    if (
        isinstance(data, Record)
        or getattr(getattr(data, "index", None), "dtype", np.dtype(int)).kind == "M"
    ):
        return Record(data)
    try:
        times = pd.DatetimeIndex(data) if np.asarray(data).dtype.kind in "MOU" else None
    except (ValueError, TypeError):
        times = None
    return Record(data if times is None else pd.Series(1.0, times))


def _of_series(record: Record, wanted: Array | None, gauge: Gauge) -> RainMaxima:
    if record.kind != "series" or not time.is_dated(record.series.index):
        raise DataError(
            "IDF curves need a dated series of rain, or a table of annual maxima with a column "
            f"for each duration; these values are {KIND_NAMES[record.kind]}"
        )
    calendar = description_of(record).calendar
    unit = gauge.unit or record.unit
    conversion = _conversion(unit)
    times = record.series.index.to_numpy()
    values = record.series.to_numpy()
    step = None if gauge.step is None else duration_of(gauge.step, "step")
    if gauge.tip is not None:
        found = steps.of_tips(
            times, values, positive(gauge.tip, "tip"), step or _TIP_STEP, calendar
        )
    else:
        found = steps.of_series(times, values, gauge.wet_only, calendar)
        if step not in (None, found.step):
            raise DataError(
                f"the series has a step of {in_words(found.step)}, so give no {named('step')}"
            )
    found.wet_depths = (
        found.wet_depths * conversion.factor * (found.step if conversion.is_rate else 1)
    )
    minutes = maxima.usual_durations(found.step) if wanted is None else wanted
    table = maxima.of_steps(found, minutes, gauge.rules, conversion.unit)
    table.notes += _unit_notes(unit, conversion)
    return _from_records(table, [record])


def rain_maxima(data: Any, durations: Any, gauge: Gauge) -> RainMaxima:
    wanted = None if durations is None else np.unique(durations_of(durations, "durations"))
    if gauge.tip is not None and not isinstance(data, Mapping):
        return _of_series(_as_tips(data), wanted, gauge)
    if isinstance(data, Mapping) and any(np.ndim(each) for each in data.values()):
        return _of_table(_of_mapping(data), wanted, gauge)
    if forms.is_frame(data):
        columns = _of_frame(data)
        one_series = columns.table.shape[1] == 1 and time.is_subannual(
            time.time_index(columns.table.index)
        )
        if not one_series and (columns.table.shape[1] > 1 or are_durations(columns.table.columns)):
            return _of_table(columns, wanted, gauge)
    return _of_series(door.as_record(data) or Record(data), wanted, gauge)
