"""The sample of each season, and the annual maxima that they make up."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.seasonal.doubts import floods_outside, intermittent_seasons
from pyhydro.base.errors import DataError, locate
from pyhydro.base.idle import idle_notes
from pyhydro.base.messages import collected, if_shared, listed
from pyhydro.base.wording import named
from pyhydro.checks.seasons import best_split, dated_maxima
from pyhydro.inference.sample import Sample, prepare
from pyhydro.inference.samples import Samples, prepare_many
from pyhydro.records import door, marks, time
from pyhydro.records.annual import Rules
from pyhydro.records.description import KIND_NAMES
from pyhydro.records.record import Record, annual_extremes
from pyhydro.records.time import Months


class Seasons(NamedTuple):
    """The maxima of each season, and of the whole year."""

    samples: Samples
    #: Each season's months, in the order given; None where the maxima came ready made.
    months: dict[str, Months] | None
    #: The largest flood of each year in which every season was gauged.
    annual: Sample


def _checked_months(seasons: object) -> dict[str, Months]:
    """Return each season's months from its first on, and refuse seasons that overlap."""
    if not isinstance(seasons, Mapping) or len(seasons) < 2:
        raise DataError(
            f"{named('seasons')} takes two seasons or more, each with a name and its months, such "
            "as melt and 4, 5, 6"
        )
    checked: dict[str, Months] = {}
    for name, given in seasons.items():
        months = time.season(() if given is None else given)
        for other, taken in checked.items():
            if shared := sorted(set(months) & set(taken)):
                raise DataError(
                    f"the seasons {other} and {name} share the months {listed(shared, 12)}, whose "
                    "floods would count twice"
                )
        if str(name) in checked:
            raise DataError(f"two seasons are called {name}; give each a name of its own")
        starts = (month for month in months if (month - 2) % 12 + 1 not in months)
        first = next(starts, 1)
        checked[str(name)] = tuple(sorted(months, key=lambda month: (month - first) % 12))
    return checked


def _maxima_in(record: Record, rules: Rules, months: Iterable[int], year_start: int = 1) -> Record:
    """Return the annual maxima of these months, with the window of the `rules`."""
    in_months = Rules.of(
        "high", year_start, rules.window, rules.max_missing, list(months), rules.total
    )
    # The review raises these doubts again, under the season's name.
    with collected():
        return annual_extremes(record, replace(in_months, minutes=rules.minutes))


def _best_seasons(record: Record, rules: Rules) -> dict[str, Months]:
    """Return the two seasons that the doubt about two seasons would name."""
    annual = prepare(_maxima_in(record, rules, time.ALL_MONTHS))
    split = best_split(*dated_maxima(annual))
    if split is None:
        raise DataError(
            f"nearly all the annual maxima fall in one season, so give {named('seasons')}, or fit "
            "those maxima as they are"
        )
    return {"usual": split.usual, "other": split.other}


def _whole_year_maxima(record: Record, rules: Rules) -> Record | None:
    """Return the maxima of all twelve months, or None if some were never gauged."""
    try:
        return _maxima_in(record, rules, time.ALL_MONTHS)
    except DataError:
        return None


def _keeps_usual_years(
    record: Record, rules: Rules, months: dict[str, Months], maxima: dict[str, Record]
) -> bool:
    """Return whether another share of missing days was given, and keeps the same years."""
    usual = replace(rules, max_missing=Rules.of("high").max_missing)
    try:
        return usual != rules and all(
            _maxima_in(record, usual, season).series.equals(maxima[name].series)
            for name, season in months.items()
        )
    except DataError:
        return False


def _from_series(record: Record, seasons: object, rules: Rules, split_zeros: bool) -> Seasons:
    months = _checked_months(_best_seasons(record, rules) if seasons is None else seasons)
    maxima = {}
    for name, season in months.items():
        try:
            maxima[name] = _maxima_in(record, rules, season)
        except DataError as error:
            raise locate(error, f"the season {name}") from None
    covered = [month for season in months.values() for month in season]
    annual = prepare(_maxima_in(record, rules, covered, covered[0]))
    notes = []
    doubts = []
    if uncovered := [month for month in time.ALL_MONTHS if month not in covered]:
        notes.append(f"Months in no season, whose floods do not count: {listed(uncovered, 12)}.")
        if (whole_year := _whole_year_maxima(record, rules)) is not None:
            doubts = list(floods_outside(whole_year, covered))
    notes += idle_notes(
        "the same years are kept", max_missing=_keeps_usual_years(record, rules, months, maxima)
    )
    if seasons is None:
        notes.append("The seasons were chosen from the dates and sizes of the annual maxima.")
    samples = prepare_many(maxima, "season", split_zeros=split_zeros)
    return Seasons(replace(samples, notes=notes, doubts=doubts), months, annual)


def _as_records(table: door.Stations) -> list[Record]:
    """Return a Record for each column, since an empty cell of a season is a missing value."""
    import pandas as pd

    if table.records is not None:
        return table.records
    description = table.description
    doubtful = np.broadcast_to(table.doubtful, len(table.rows))
    records = []
    for values, is_doubtful in zip(table.rows, doubtful, strict=True):
        series = pd.Series(values, table.index)
        series.attrs = {marks.DOUBTFUL: bool(is_doubtful)}
        records.append(Record(series, description.unit, extreme=description.extreme))
    return records


def _from_maxima(table: door.Stations, split_zeros: bool) -> Seasons:
    records = _as_records(table)
    labels = range(1, len(records) + 1) if table.names is None else table.names
    names = [str(label) for label in labels]
    for name, record in zip(names, records, strict=True):
        if record.kind != "maxima":
            raise DataError(
                f"seasons are given as one daily record, or as the maxima of each; {name} holds "
                f"{'a series' if record.kind == 'series' else record.kind}"
            )
    # Each Record carries its own mark of doubt.
    by_record = replace(table, records=records, doubtful=np.zeros((), dtype=bool))
    samples = replace(prepare_many(by_record, "season", split_zeros=split_zeros), names=names)
    samples = replace(samples, doubts=[*samples.doubts, *intermittent_seasons(samples)])
    unit = samples.common_unit()
    annual = Record(samples.by_year().dropna().max(axis=1), unit)
    gauge = if_shared(record.name for record in records)
    return Seasons(samples, None, prepare(replace(annual, name=gauge)))


def seasonal_samples(
    data: door.StationsLike, seasons: object, rules: Rules, split_zeros: bool
) -> Seasons:
    """Return each season's maxima, from a series or from a table that has them already."""
    table = door.as_stations(data, squeeze=True)
    if len(table.rows) > 1:
        if seasons is not None or rules != Rules.of("high"):
            raise DataError(
                "these are the maxima of each season already, so they take no months, window or "
                "share of missing days; for those, give one daily record"
            )
        return _from_maxima(table, split_zeros)
    record = table.records[0] if table.records else door.to_record(data)
    if record.kind != "series":
        raise DataError(
            f"these values are {KIND_NAMES[record.kind]}, which lack each season's own largest "
            "flood; give the daily record, or a table of maxima with a column for each season"
        )
    return _from_series(record, seasons, rules, split_zeros)
