"""From a record or a table of intervals to the years of a Bulletin 17C study.

A record enters by the door that `fit` uses. A table of intervals holds no series of values, so it
has a way of its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.bulletin17c.perception import (
    COLUMNS,
    ENDLESS,
    HISTORIC,
    OPPORTUNISTIC,
    UNKNOWN,
    FlowInterval,
    FlowIntervalBuilder,
)
from pyhydro.base.arguments import Array, floats
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, code_of
from pyhydro.base.errors import DataError
from pyhydro.base.idle import idle_notes
from pyhydro.base.messages import counted, listed, spans
from pyhydro.base.tabular import frame
from pyhydro.inference.sample import Sample, negligible_note, prepare
from pyhydro.records import door, forms, marks, time
from pyhydro.records.censored import Censored
from pyhydro.records.description import Description
from pyhydro.records.provenance import REGULATED_CODES
from pyhydro.records.record import Record, description_of, origin_of
from pyhydro.records.units import Measure, measure_of

if TYPE_CHECKING:
    import pandas as pd

#: If a larger share of the rows has no upper flow, the table has been misunderstood.
_MOST_OPEN_ENDED = 0.5


def as_annual(description: Description) -> Description:
    """Return the description, with peaks that come once a year taken as annual maxima."""
    return replace(description, threshold=None) if description.rate == 1 else description


def _by_year(values: pd.Series) -> Iterator[tuple[int, Any]]:
    """Return each year of a series with its value."""
    return zip(values.index, values, strict=True)


def _withheld_floods(record: Record) -> dict[int, float]:
    """Return, by year, the floods that were cut from the record or left out as incomplete."""
    origin = origin_of(record)
    floods: dict[Any, float] = {}
    if origin.left_out is not None:
        floods.update(origin.left_out["value"].dropna().to_dict())
    if origin.cut is not None and (years := time.water_years(origin.cut.index)) is not None:
        floods.update(zip(years.tolist(), origin.cut.tolist(), strict=True))
    return floods


def _not_peak_flows(record: Record) -> Iterator[Doubt]:
    """Yield a doubt if the values are stages or daily means."""
    if measure_of(record.unit) is Measure.STAGE:
        yield Doubt(Code.NOT_FLOWS, "these values are levels, and Bulletin 17C is for flows")
    if origin_of(record).of_daily_values:
        text = (
            "these are the years' largest values of a daily record; daily means understate the "
            "instantaneous peaks that Bulletin 17C is for"
        )
        yield Doubt(Code.DAILY_MEANS, text)


def _without_negligible(builder: FlowIntervalBuilder, record: Record) -> Array:
    """Return the peaks, with zero for any that is negligible, as a model's dry years are."""
    peaks = np.asarray(record.series.to_numpy())
    try:
        sample = Sample.of(peaks, builder.description, split_zeros=True)
    except DataError:
        # A negative flow is refused later, with its year.
        return peaks
    if sample.negligible:
        builder.notes.append(negligible_note(sample.negligible))
    return sample.given


def _enter_peaks(builder: FlowIntervalBuilder, record: Record, keep_regulated: bool) -> None:
    """Enter the record's gauged and historic peaks, each with its qualification codes."""
    coded = origin_of(record).coded
    codes_by_year: dict[int, str] = {}
    for year, codes in () if coded is None else _by_year(coded["codes"]):
        # A year may have an opportunistic peak beside its own, whose codes are those that count.
        if OPPORTUNISTIC not in codes or year not in codes_by_year:
            codes_by_year[year] = codes
        if OPPORTUNISTIC in codes and HISTORIC not in codes:
            builder.years[year] = UNKNOWN
    water_years = time.water_years(record.series.index)
    years = range(1, len(record) + 1) if water_years is None else water_years.tolist()
    for year, peak in zip(years, _without_negligible(builder, record).tolist(), strict=True):
        if not np.isnan(peak):
            codes = codes_by_year.get(year, "").replace(HISTORIC, "")
            builder.set_peak(year, peak, codes, keep_regulated)
    for year, peak in _by_year(record.historical):
        if builder.years.get(year, UNKNOWN) != UNKNOWN:
            raise DataError(f"the year {year} has both a gauged and a historic peak")
        codes = codes_by_year.get(year, "") + HISTORIC
        builder.set_peak(int(year), peak, codes, keep_regulated)


def _from_record(record: Record, keep_regulated: bool) -> FlowIntervalBuilder:
    """Return the years of a record of annual peaks."""
    as_annual(description_of(record)).require(("maxima",), "Bulletin 17C")
    sample = prepare(record)
    # The review repeats the record's doubts, and the historic peaks are not left out here.
    notes = [
        note
        for note in sample.notes
        if not isinstance(note, Doubt) and code_of(note) != "historic_peaks"
    ]
    if sample.missing:
        notes.append(f"{counted(sample.missing, 'year')} without a value.")
    has_years = time.water_years(record.series.index) is not None
    builder = FlowIntervalBuilder(
        replace(sample.description, dated=has_years),
        record,
        notes=notes,
        doubts=list(_not_peak_flows(record)),
        withheld_floods=_withheld_floods(record),
        estimated_years=set(record.estimated),
    )
    _enter_peaks(builder, record, keep_regulated)
    return builder


def _flow_column(table: pd.DataFrame, name: str) -> Array:
    """Return a column of flows, which is blank if the table lacks it."""
    return floats(table[name], name) if name in table else np.full(len(table), np.nan)


def _historic_column(table: pd.DataFrame) -> list[bool]:
    """Return whether each row is marked as historic. A blank cell is not."""
    if "historic" not in table:
        return [False] * len(table)
    flags = table["historic"].tolist()
    for flag in flags:
        is_blank = flag is None or flag != flag
        if not is_blank and flag not in (0, 1):
            raise DataError(f"the column historic holds true or false, not {flag!r:.40}")
    return [flag == 1 for flag in flags]


def _fill_blanks(
    lower: Array, upper: Array, threshold_lower: Array, threshold_upper: Array
) -> list[Array]:
    """Return the same four columns, with the flow that each blank cell stands for."""
    # A year that has a threshold and no flow stayed under that threshold.
    stayed_under = np.isnan(lower) & np.isnan(upper) & (threshold_lower > 0)
    upper = np.where(stayed_under, threshold_lower, upper)
    lower = np.nan_to_num(lower, posinf=np.inf, neginf=0.0)
    upper = np.where(upper < ENDLESS, upper, np.inf)
    threshold_upper = np.where(threshold_upper < ENDLESS, threshold_upper, np.inf)
    # A year that is known only to lie under a flow has that flow as its threshold.
    implied_threshold = np.where(lower == 0, np.nan_to_num(upper, posinf=0), 0)
    threshold_lower = np.where(np.isnan(threshold_lower), implied_threshold, threshold_lower)
    return [lower, upper, threshold_lower, threshold_upper]


def _from_table(table: pd.DataFrame) -> FlowIntervalBuilder:
    """Return the years of a table of flow intervals."""
    table = time.with_time_index(table)
    unused = [name for name in table.columns if name not in COLUMNS]
    if any(part in str(name).lower() for name in unused for part in ("thresh", "hist")):
        raise DataError(
            f"the table's columns must be among {listed(COLUMNS)}; it has {listed(unused)}"
        )
    index = time.time_index(table.index)
    water_years = time.water_years(index if time.is_dated(index) else index.rename("year"))
    years = np.arange(1, len(table) + 1) if water_years is None else water_years
    lower = _flow_column(table, "lower")
    upper = _flow_column(table, "upper")
    threshold_lower = _flow_column(table, "threshold_lower")
    threshold_upper = _flow_column(table, "threshold_upper")
    historic = _historic_column(table)

    notes = marks.notes_of(table)
    if unused:
        notes.append(f"Columns not used: {listed(unused)}.")
    is_open_ended = np.isnan(upper) & ~np.isnan(lower)
    if is_open_ended.any():
        if is_open_ended.mean() > _MOST_OPEN_ENDED:
            raise DataError("most rows have no upper flow; for an exact peak, upper repeats lower")
        open_years = spans(years[is_open_ended])
        notes.append(f"With no upper flow, {open_years} count as at least the lower.")

    columns = _fill_blanks(lower, upper, threshold_lower, threshold_upper)
    rows = map(FlowInterval, *(column.tolist() for column in columns), historic)
    by_year = zip(years.tolist(), rows, strict=True)
    return FlowIntervalBuilder(
        Description(dated=water_years is not None, unit=marks.labelled(table.attrs, None).unit),
        years={year: row for year, row in by_year if row.threshold_lower < ENDLESS},
        notes=notes,
        doubts=[note for note in notes if isinstance(note, Doubt)],
        years_with_threshold=set(years[~np.isnan(threshold_lower)].tolist()),
    )


def as_peaks(data: door.SeriesLike, regulated: bool) -> FlowIntervalBuilder:
    """Return the years of the data, to which thresholds and intervals may still be added.

    Regulated and urban peaks are kept only if `regulated` is true.
    """
    if isinstance(data, Censored):
        raise DataError(
            "Bulletin 17C takes a history as its own thresholds= and intervals=, so give it the "
            f"Record, or a table of {listed(COLUMNS)}"
        )
    if isinstance(data, Mapping) and "lower" in data:
        data = frame(data)
    if forms.is_frame(data) and {"lower", "upper"} <= set(getattr(data, "columns", ())):
        builder = _from_table(data)
    else:
        builder = _from_record(door.to_record(data), regulated)
    coded = None if builder.record is None else origin_of(builder.record).coded
    is_natural = coded is None or REGULATED_CODES.isdisjoint("".join(coded["codes"]))
    # The option may have kept the regulated peaks of the record that an extension came from.
    if is_natural and not builder.estimated_years:
        builder.notes += idle_notes("No peak is coded as regulated or urban", regulated=regulated)
    return builder
