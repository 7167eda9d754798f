"""From a series, the tips of a bucket or a table of annual maxima, to a sample for each duration.

The data come through `records/door.py`. This file adds what is particular to rain: its tips, and
headings that are durations.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.idf.bare_numbers import heading_durations, headings_advice
from pyhydro.analyses.idf.headings import table_unit, time_unit_doubts
from pyhydro.analyses.idf.maxima import annual_maximum_samples, usual_durations
from pyhydro.analyses.idf.samples import RainInputOptions, duration_samples, plain_notes
from pyhydro.analyses.idf.short_durations import long_enough
from pyhydro.analyses.idf.steps import RainSteps, steps_from_series
from pyhydro.analyses.idf.tips import steps_from_tips
from pyhydro.analyses.idf.units import DepthConversion, depth_conversion, doubts_on_titles
from pyhydro.base.arguments import Array, Integers, Mask, floats, positive, refuse_infinite
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy, about, code_of
from pyhydro.base.errors import DataError
from pyhydro.base.idle import idle_note
from pyhydro.base.messages import figure, listed
from pyhydro.base.missing import fill_value_in, impossible_value_advice
from pyhydro.base.wording import named, option
from pyhydro.inference.samples import Samples
from pyhydro.records import door, forms, time
from pyhydro.records.annual import Rules
from pyhydro.records.coarser_steps import coarser_wet_rows
from pyhydro.records.description import KIND_NAMES, Description
from pyhydro.records.durations import (
    are_durations,
    durations_of,
    in_words,
    minutes_in,
    whole_seconds_in,
)
from pyhydro.records.record import Record, description_of, in_standard_time, refuse_empty
from pyhydro.records.strays import rows_without_strays, stray_doubts
from pyhydro.records.units import find_unit
from pyhydro.records.usgs import frames

if TYPE_CHECKING:
    import pandas as pd

#: Every multiple of five minutes up to a day makes 288.
_MOST_DURATIONS = 300
#: No unit makes a tip deeper.
_DEEPEST_TIP = 1000


def _refuse_many_durations(count: int) -> None:
    """Raise an error if there are more durations than the curves may be fitted to."""
    if count > _MOST_DURATIONS:
        raise DataError(
            f"the curves are fitted to at most {_MOST_DURATIONS} durations, not {count:,}; a dozen "
            "will do, since the curves give the depths between them"
        )


def _wanted_minutes(durations: Any) -> Array | None:
    """Return the distinct durations that are to be fitted, or None if none were asked for."""
    if durations is None:
        return None
    minutes = np.unique(durations_of(durations, "durations"))
    if not len(minutes):
        raise DataError(f"{named('durations')} is empty; give some, or leave it out")
    _refuse_many_durations(len(minutes))
    return minutes


def _refuse_other_headings(headings: pd.Index) -> None:
    """Raise an error unless every heading names a duration."""
    if unread := [heading for heading in headings if minutes_in(heading) is None]:
        raise DataError(
            "each column of a table of maxima is a duration, such as 15, 15min or 6h; not "
            f"{listed(map(repr, unread), 3)}; leave out any other column, and {headings_advice()}"
        )


def _maxima_records(data: Mapping[Any, Any]) -> dict[Any, Record]:
    """Return the Record of each entry, and refuse any that is not annual maximum totals."""
    records = {heading: door.to_record(values) for heading, values in data.items()}
    for heading, record in records.items():
        description_of(record).require(("maxima",), "a table of durations")
        if "mean" in (record.quantity or ""):
            raise DataError(
                f"the values of {heading} are means; take them with {option('total', True)}"
            )
    return records


def _checked_years(columns: door.Stations) -> Integers | None:
    """Return the year of each row, or None if the rows have no years. No year may come twice."""
    if columns.description.subannual:
        raise DataError("a table of maxima has one row for each year; give a series as one column")
    years = None if columns.index is None else time.years_in(columns.index)
    if years is not None and len(set(years.tolist())) < len(years):
        raise DataError("the table has a year twice; give one station, with a row for each year")
    return years


def _checked_values(columns: door.Stations, years: Integers | None) -> Array:
    """Return the values by year and duration, and refuse any that no rain can have."""
    values = floats(columns.rows).T
    refuse_infinite(values)
    impossible = values < 0
    if (fill := fill_value_in(values)) is not None:
        impossible |= values == fill
    if impossible.any():
        row, column = np.argwhere(impossible)[0]
        where = f"row {row + 1}" if years is None else years[row]
        raise DataError(
            f"a depth of rain cannot be {figure(values[row, column], 6)}, as in {where} under "
            f"{columns.name_of(column)!r}; {impossible_value_advice(values[row, column])}"
        )
    return values


def _with_remarks_of_unfitted(
    samples: Samples, minutes: Array, records: Sequence[Record]
) -> Samples:
    """Return the samples with what reading said of only those durations that are not fitted."""
    if len(samples) == len(records):
        return samples
    fitted = [sample.record for sample in samples if sample.record is not None]
    known = {remark for record in fitted for remark in (*record.notes, *record.warnings)}
    durations_by_remark: dict[str, list[str]] = {}
    for duration, record in zip(minutes, records, strict=True):
        for remark in dict.fromkeys([*plain_notes(record), *record.warnings]):
            if remark not in known and code_of(remark) != "other_stations":
                durations_by_remark.setdefault(remark, []).append(in_words(duration))
    notes = []
    doubts = []
    for remark, durations in durations_by_remark.items():
        subject = f"{', '.join(durations)} (not fitted)"
        if isinstance(remark, Doubt):
            doubts.append(about(subject, remark))
        else:
            notes.append(f"{subject}: {remark}")
    return replace(samples, notes=[*notes, *samples.notes], doubts=[*doubts, *samples.doubts])


def _refuse_options_of_a_series(options: RainInputOptions) -> None:
    """Raise an error that names each option given which a table of maxima cannot follow."""
    usual = Rules.of("high")
    given = {
        "wet_only": options.wet_only,
        "tip": options.tip is not None,
        "year_start": options.year_start != usual.year_start,
        "months": options.rules.months != usual.months,
        "max_missing": options.rules.max_missing != usual.max_missing,
    }
    if names := [named(name) for name, is_given in given.items() if is_given]:
        raise DataError(
            "a table of annual maxima takes none of the options for a series; give the series that "
            f"it came from, or leave out {listed(names)}"
        )


def _notes_on_replaced_unit(stated: str | None, options: RainInputOptions) -> list[str]:
    """Return a note if the user's unit takes the place of one that the data state."""
    if options.unit is None or stated in (None, options.unit):
        return []
    return [f"The data's unit, {stated}, was replaced by {options.unit}, with no conversion."]


def _samples_from_table(
    table: pd.DataFrame,
    records: Sequence[Record] | None,
    wanted: Array | None,
    options: RainInputOptions,
) -> Samples:
    """Return the samples of a table of maxima, whose columns may have come from `records`."""
    _refuse_options_of_a_series(options)
    if wanted is None:
        _refuse_many_durations(len(table.columns))
    _refuse_other_headings(table.columns)
    if table.index.nlevels > 1:
        # The columns are durations, so a station in the index must not be unstacked.
        table = table.set_axis(time.time_index(table.index))
    columns = door.as_stations(table, axis=0)
    assert columns.names is not None
    headings = columns.names.tolist()
    minutes, heading_notes, heading_doubts = heading_durations(headings)
    years = _checked_years(columns)
    if wanted is not None and len(absent := np.setdiff1d(wanted, minutes)):
        raise DataError(
            f"the table has no maxima over {listed(map(in_words, absent))}; give "
            f"{named('durations')} among {listed(map(in_words, minutes), 30)}"
        )
    values = _checked_values(columns, years)
    unit = options.unit or (columns.description.unit if records is None else None)
    stated = columns.description.unit if records is None else records[0].unit
    unit_notes = _notes_on_replaced_unit(stated, options)
    doubts: list[Doubt] = []
    if unit is None:
        unit, doubts = table_unit(headings, records)
    if unit is None:
        doubts += doubts_on_titles(records or [])
    options = options._replace(unit=unit)
    conversion = depth_conversion(unit)

    is_empty: Mask = np.asarray(np.isnan(values).all(axis=0))
    is_fitted = ~is_empty if wanted is None else ~is_empty & np.isin(minutes, wanted)
    shortest_first = np.argsort(minutes)
    fitted = shortest_first[is_fitted[shortest_first]]
    is_long, of_short = long_enough(minutes[fitted], values[:, fitted], wanted is not None)
    fitted = fitted[is_long]
    doubts += of_short
    depths = conversion.to_depths(values[:, fitted], minutes[fitted])
    has_depth = ~np.isnan(depths).all(axis=1)
    row_labels = np.arange(1, len(depths) + 1) if years is None else years
    notes = [*heading_notes, *unit_notes, *conversion.notes]
    if options.step is not None and options.correction is None:
        notes.append(idle_note("step", f"a table's step serves only for a {named('correction')}"))
    if is_empty.any():
        empty = listed(map(in_words, minutes[is_empty]))
        notes.append(f"Durations that have no value were left out: {empty}.")
    samples = duration_samples(
        minutes[fitted],
        row_labels[has_depth],
        depths[has_depth],
        Description(
            dated=years is not None,
            year_start=columns.description.year_start,
            unit=conversion.unit,
        ),
        [None if records is None else records[column] for column in fitted],
        options,
        notes=notes,
        doubts=[*(time_unit_doubts(headings) or heading_doubts), *doubts],
        doubtful=np.broadcast_to(columns.doubtful, len(minutes))[fitted],
    )
    return samples if records is None else _with_remarks_of_unfitted(samples, minutes, records)


def _samples_from_mapping(
    data: Mapping[Any, Any], wanted: Array | None, options: RainInputOptions
) -> Samples:
    """Return the samples of a dict that has annual maxima for each duration."""
    import pandas as pd

    records = _maxima_records(data)
    undated = [heading for heading, record in records.items() if not description_of(record).dated]
    if 0 < len(undated) < len(records):
        raise DataError(
            f"the maxima of {listed(undated)} have no years, and the others have; index them all "
            "by year, so that each year's depths stay together"
        )
    table = pd.concat({heading: record.series for heading, record in records.items()}, axis=1)
    return _samples_from_table(table, list(records.values()), wanted, options)


def _tip_counts(data: Any) -> Record:
    """Return the count of tips at each time. Bare times are one tip each."""
    import pandas as pd

    has_dates = isinstance(getattr(data, "index", None), pd.DatetimeIndex)
    if isinstance(data, Record) or has_dates:
        return door.to_record(data)
    try:
        may_be_times = np.asarray(data).dtype.kind in "MOU"
        times = pd.DatetimeIndex(data) if may_be_times else None
    except (ValueError, TypeError):
        times = None
    return door.to_record(data if times is None else pd.Series(1.0, times))


def _rain_steps(record: Record, options: RainInputOptions) -> RainSteps:
    """Return the steps of a series or of a bucket's tips, in the record's own unit."""
    calendar = description_of(record).calendar
    times = record.series.index.to_numpy()
    rows = rows_without_strays(times)
    values = record.series.to_numpy()[rows]
    if options.tip is None:
        steps = steps_from_series(times[rows], values, options.wet_only, calendar)
    else:
        tip = positive(options.tip, "tip")
        if tip > _DEEPEST_TIP:
            raise DataError(f"{named('tip')} is the depth of one tip, such as 0.2; not {tip:g}")
        steps = steps_from_tips(times[rows], values, tip, options.step, options.wet_only, calendar)
    if options.step not in (None, steps.step):
        raise DataError(
            f"the series has a step of {in_words(steps.step)}, so give no {named('step')}"
        )
    doubts = [*stray_doubts(times, rows), *steps.doubts]
    if steps.absent_are_dry:
        doubts += coarser_wet_rows(steps.wet_times, whole_seconds_in(steps.step, "step"))
    return replace(steps, doubts=doubts)


def _unit_of_tips(
    record: Record, conversion: DepthConversion, options: RainInputOptions
) -> Iterator[Doubt]:
    """Yield a doubt if values that the data call depths are taken as counts. Refuse a rate."""
    if conversion.is_rate:
        raise DataError(
            f"a {named('tip')} is a depth, but the unit is a rate, {options.unit or record.unit}; "
            f"for counts of tips give {option('unit', conversion.unit)}, and for rates leave out "
            f"{named('tip')}"
        )
    is_own_unit = record.source is None or find_unit(str(record.series.name)) == record.unit
    if options.tip != 1 and options.unit is None and record.unit and is_own_unit:
        text = (
            f"the values are said to be in {record.unit}, but with {named('tip')} they count tips, "
            f"and are multiplied by {options.tip:g}; if they are depths, give {option('tip', 1)}"
        )
        yield Doubt(Code.UNKNOWN_UNIT, text, Remedy("tip", 1))


def _samples_from_series(
    record: Record, wanted: Array | None, options: RainInputOptions
) -> tuple[Samples, float]:
    """Return the samples of a series of rain or of tips, and its step in minutes."""
    refuse_empty(record)
    if record.kind != "series" or not time.is_dated(record.series.index):
        raise DataError(
            "IDF curves need a dated series of rain, or a table of annual maxima with a column "
            f"for each duration; these values are {KIND_NAMES[record.kind]}"
        )
    record = in_standard_time(record)
    conversion = depth_conversion(options.unit or record.unit)
    steps = _rain_steps(record, options)
    if options.tip is not None:
        steps = replace(steps, doubts=[*steps.doubts, *_unit_of_tips(record, conversion, options)])
    steps = replace(steps, wet_depths=conversion.to_depths(steps.wet_depths, steps.step))
    if not (options.unit or record.unit):
        steps = replace(steps, doubts=[*doubts_on_titles([record]), *steps.doubts])
    minutes = usual_durations(steps.step) if wanted is None else wanted
    notes = [*_notes_on_replaced_unit(record.unit, options), *conversion.notes]
    if options.step is not None and options.tip is None:
        notes.append(idle_note("step", "the series has that step already"))
    options = options._replace(unit=options.unit or record.unit)
    samples = annual_maximum_samples(steps, minutes, conversion.unit, notes, record, options)
    return samples, steps.step


def _holds_maxima(data: pd.DataFrame) -> bool:
    """Return whether a DataFrame has several columns, each of which is a duration."""
    headings = time.with_time_index(data).columns
    return len(headings) > 1 and are_durations(headings)


def _table_of_maxima(data: pd.DataFrame) -> pd.DataFrame | None:
    """Return a DataFrame's columns of annual maxima, or None if it holds one series."""
    table = data if are_durations(data.columns) else time.with_time_index(data)
    if len(table.columns) > 1:
        return table
    is_annual = are_durations(table.columns) and not time.is_subannual(time.time_index(table.index))
    return table if is_annual else None


def rain_samples(
    data: Any, durations: Any, options: RainInputOptions
) -> tuple[Samples, float | None]:
    """Return a sample for each duration, and the gauge's step in minutes where that is known."""
    wanted = _wanted_minutes(durations)
    if options.step is not None:
        whole_seconds_in(options.step, "step")
    if frames.table_in(data) is not None:
        data = door.to_record(data)
    is_table = isinstance(data, Mapping) or (forms.is_frame(data) and _holds_maxima(data))
    if options.tip is not None and not is_table:
        return _samples_from_series(_tip_counts(data), wanted, options)
    if isinstance(data, Mapping) and any(np.ndim(values) for values in data.values()):
        return _samples_from_mapping(data, wanted, options), options.step
    if forms.is_frame(data) and (table := _table_of_maxima(data)) is not None:
        return _samples_from_table(table, None, wanted, options), options.step
    return _samples_from_series(door.to_record(data), wanted, options)
