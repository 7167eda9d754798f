"""The sample of each season, and the annual maxima that they make up."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError, locate
from pyhydro.base.messages import collected, listed
from pyhydro.base.wording import named
from pyhydro.inference.sample import Sample, prepare
from pyhydro.records import door, marks, time
from pyhydro.records.annual import Rules
from pyhydro.records.record import Record, annual_extremes
from pyhydro.records.time import Months

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Seasons:
    samples: dict[str, Sample]
    #: Each season's months, in the order given; None where the maxima came ready made.
    months: dict[str, Months] | None
    #: The largest flood of each year in which every season was gauged.
    annual: Sample
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)


def checked_months(seasons: object) -> dict[str, Months]:
    if not isinstance(seasons, Mapping) or len(seasons) < 2:
        raise DataError(
            f"{named('seasons')} takes two seasons or more, each with a name and its months, such "
            "as melt and 4, 5, 6"
        )
    found: dict[str, Months] = {}
    for name, given in seasons.items():
        months = time.season(() if given is None else given)
        for other, taken in found.items():
            if shared := sorted(set(months) & set(taken)):
                raise DataError(
                    f"the seasons {other} and {name} share the months {listed(shared, 12)}, whose "
                    "floods would count twice"
                )
        first = next((month for month in months if (month - 2) % 12 + 1 not in months), 1)
        found[str(name)] = tuple(sorted(months, key=lambda month: (month - first) % 12))
    return found


def maxima_in(record: Record, rules: Rules, months: Iterable[int], start: int = 1) -> Record:
    own = Rules.of("high", start, rules.window, rules.max_missing, list(months), rules.total)
    own = replace(own, minutes=rules.minutes)
    # The review raises these doubts again, under the season's name.
    with collected():
        return annual_extremes(record, own)


def _outside(record: Record, rules: Rules, covered: list[int]) -> list[Doubt]:
    try:
        whole = maxima_in(record, rules, time.ALL_MONTHS)
    except DataError:
        # The other months were never gauged.
        return []
    assert whole.dates is not None
    missed = whole.series[~whole.dates.dt.month.isin(covered)]
    if not (missed >= whole.series.median()).any():
        return []
    text = (
        f"the largest floods of {listed(missed.index)} fall in none of the seasons, so these are "
        "not the levels of the whole year; give the other months to a season"
    )
    return [Doubt(Code.FLOODS_OUTSIDE_SEASONS, text, Remedy("seasons"))]


def of_series(
    record: Record, months: dict[str, Months], rules: Rules, split_zeros: bool
) -> Seasons:
    samples = {}
    notes = list(record.notes)
    for name, own in months.items():
        try:
            maxima = maxima_in(record, rules, own)
        except DataError as error:
            raise locate(error, f"the season {name}") from None
        samples[name] = prepare(maxima, split_zeros=split_zeros)
        notes += [f"{name}: {note}" for note in maxima.notes[len(record.notes) :]]
    covered = [month for own in months.values() for month in own]
    annual = prepare(maxima_in(record, rules, covered, covered[0]))
    if left := [month for month in time.ALL_MONTHS if month not in covered]:
        notes.append(f"Months in no season, whose floods do not count: {listed(left, 12)}.")
    doubts = _outside(record, rules, covered) if left else []
    return Seasons(samples, months, annual, notes, doubts)


def _records(stations: door.Stations) -> list[Record]:
    import pandas as pd

    if stations.records is not None:
        return stations.records
    description = stations.description
    records = []
    for row, doubtful in zip(
        stations.rows, np.broadcast_to(stations.doubtful, len(stations.rows)), strict=True
    ):
        series = pd.Series(row, stations.index)
        series.attrs = {marks.DOUBTFUL: bool(doubtful)}
        records.append(Record(series, description.unit, extreme=description.extreme))
    return records


def of_maxima(stations: door.Stations, split_zeros: bool) -> Seasons:
    """Each of the stations is a season."""
    import pandas as pd

    records = _records(stations)
    names = range(1, len(records) + 1) if stations.names is None else stations.names
    samples = {}
    for name, record in zip(map(str, names), records, strict=True):
        if record.kind != "maxima":
            raise DataError(
                f"seasons are given as one daily record, or as the maxima of each; {name} holds "
                f"{'a series' if record.kind == 'series' else record.kind}"
            )
        samples[name] = prepare(record, split_zeros=split_zeros)
    if len(units := {record.unit for record in records if record.unit}) > 1:
        raise DataError(f"the seasons must share one unit, and have {listed(sorted(units))}")
    table = pd.concat([by_year(sample) for sample in samples.values()], axis=1)
    annual = Record(table.dropna().max(axis=1), next(iter(units), None))
    notes = [f"{name}: {note}" for name, sample in samples.items() for note in sample.notes]
    return Seasons(samples, None, prepare(replace(annual, name=records[0].name)), notes)


def by_year(sample: Sample) -> pd.Series:
    """Or by position, for values that have no years."""
    assert sample.gauged is not None
    years = time.years_in(sample.gauged.index)
    series = sample.gauged if years is None else sample.gauged.set_axis(years)
    return series.groupby(level=0).max()
