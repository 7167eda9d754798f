"""From a Record or a table of intervals to the years of a Bulletin 17C study."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pyhydro.analyses.bulletin17c.perception import COLUMNS, ENDLESS, UNKNOWN, Ledger, Year
from pyhydro.base.arguments import floats
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, code_of
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed, spans
from pyhydro.base.tabular import frame
from pyhydro.records import door, forms, marks, time
from pyhydro.records.censored import Censored
from pyhydro.records.record import Record, description_of, origin_of
from pyhydro.records.units import Measure, measure_of

if TYPE_CHECKING:
    import pandas as pd


def _by_year(values: pd.Series) -> Iterator[tuple[int, Any]]:
    """Return each year of a series with its value."""
    return zip(values.index, values, strict=True)


def _withheld(record: Record) -> dict[int, float]:
    origin = origin_of(record)
    floods: dict[Any, float] = (
        {} if origin.left_out is None else origin.left_out["value"].dropna().to_dict()
    )
    if origin.cut is not None and (years := time.water_years(origin.cut.index)) is not None:
        floods.update(zip(years.tolist(), origin.cut.tolist(), strict=True))
    return floods


def _of_record(record: Record, regulated: bool) -> Ledger:
    description = description_of(record)
    if description.rate == 1:
        description = replace(description, threshold=None)
    description.require(("maxima",), "Bulletin 17C")
    years = time.water_years(record.series.index)
    coded = origin_of(record).coded
    notes = [
        note
        for note in record.notes
        if code_of(note) != "historic_peaks" and not isinstance(note, Doubt)
    ]
    peaks = Ledger(record, dated=years is not None, notes=notes, withheld=_withheld(record))
    if measure_of(record.unit) is Measure.STAGE:
        text = "these values are levels, and Bulletin 17C is for flows"
        peaks.warnings.append(Doubt(Code.NOT_FLOWS, text))
    if origin_of(record).of_daily_values:
        text = (
            "these are the years' largest values of a daily record; daily means understate the "
            "instantaneous peaks that Bulletin 17C is for"
        )
        peaks.warnings.append(Doubt(Code.DAILY_MEANS, text))
    codes: dict[int, str] = {}
    for year, text in () if coded is None else _by_year(coded["codes"]):
        if "O" not in text or year not in codes:
            codes[year] = text
        if "O" in text and "7" not in text:
            peaks.years[year] = UNKNOWN
    counting = range(1, len(record) + 1) if years is None else years.tolist()
    for year, value in zip(counting, record.series.tolist(), strict=True):
        if not np.isnan(value):
            peaks.set_peak(year, value, codes.get(year, "").replace("7", ""), regulated)
    if missing := len(record) - int(record.series.count()):
        peaks.notes.append(f"{counted(missing, 'year')} without a value.")
    for year, value in _by_year(record.historical):
        if peaks.years.get(year, UNKNOWN) != UNKNOWN:
            raise DataError(f"the year {year} has both a gauged and a historic peak")
        peaks.set_peak(int(year), value, codes.get(year, "") + "7", regulated)
    return peaks


def _of_frame(table: pd.DataFrame) -> Ledger:
    table = time.with_time_index(table)
    others = [name for name in table.columns if name not in COLUMNS]
    if any(part in str(name).lower() for name in others for part in ("thresh", "hist")):
        raise DataError(
            f"the table's columns must be among {listed(COLUMNS)}; it has {listed(others)}"
        )
    index = time.time_index(table.index)
    years = time.water_years(index if time.is_dated(index) else index.rename("year"))
    lower, upper, seen_from, seen_to = (
        floats(table[name], name) if name in table else np.full(len(table), np.nan)
        for name in COLUMNS[:4]
    )
    flags = table["historic"].tolist() if "historic" in table else [False] * len(table)
    if odd := [flag for flag in flags if flag is not None and flag == flag and flag not in (0, 1)]:
        raise DataError(f"the column historic holds true or false, not {odd[0]!r:.40}")
    peaks = Ledger(dated=years is not None)
    peaks.notes += marks.notes_of(table)
    peaks.warnings += [note for note in peaks.notes if isinstance(note, Doubt)]
    if others:
        peaks.notes.append(f"Columns not used: {listed(others)}.")
    numbers = np.arange(1, len(table) + 1) if years is None else years
    if (open_ended := np.isnan(upper) & ~np.isnan(lower)).any():
        if open_ended.mean() > 0.5:
            raise DataError("most rows have no upper flow; for an exact peak, upper repeats lower")
        peaks.notes.append(
            f"With no upper flow, {spans(numbers[open_ended])} count as at least the lower."
        )
    stated = ~np.isnan(seen_from)
    upper = np.where(np.isnan(lower) & np.isnan(upper) & (seen_from > 0), seen_from, upper)
    lower = np.nan_to_num(lower, posinf=np.inf, neginf=0.0)
    upper, seen_to = (np.where(x < ENDLESS, x, np.inf) for x in (upper, seen_to))
    seen_from = np.where(stated, seen_from, np.where(lower == 0, np.nan_to_num(upper, posinf=0), 0))
    columns = (x.tolist() for x in (lower, upper, seen_from, seen_to))
    rows = map(Year, *columns, (flag == 1 for flag in flags))
    peaks.years = {
        y: v for y, v in zip(numbers.tolist(), rows, strict=True) if v.threshold_lower < ENDLESS
    }
    peaks.covered = set(numbers[stated].tolist())
    if unit := marks.labelled(table.attrs, None).unit:
        peaks.record = Record(cast("pd.Series", lower[np.isfinite(lower)]), unit)
    return peaks


def as_peaks(data: door.SeriesLike, regulated: bool) -> Ledger:
    if isinstance(data, Censored):
        raise DataError(
            f"give Bulletin 17C a Record with thresholds, or a table of {listed(COLUMNS)}"
        )
    if isinstance(data, Mapping) and "lower" in data:
        data = frame(data)
    if forms.is_frame(data) and {"lower", "upper"} <= set(getattr(data, "columns", ())):
        return _of_frame(data)
    return _of_record(door.to_record(data), regulated)
