"""Annual maximum depths as `Samples` on the axis "duration", and the table that they make.

Each member is named by its duration in minutes, and the shortest comes first. The members share
one unit and one index of years, in which NaN is a year that a duration lacks.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.base.tabular import frame
from pyhydro.inference.sample import Sample
from pyhydro.inference.samples import Samples, prepare_many
from pyhydro.records.description import Description
from pyhydro.records.door import Stations
from pyhydro.records.durations import in_words
from pyhydro.records.origin import Origin
from pyhydro.records.record import Record, annotated, description_of, of_own_series

if TYPE_CHECKING:
    import pandas as pd

#: The confidence limits need more years than the curves have parameters.
_FEWEST_YEARS = 8


def _gauged(sample: Sample) -> pd.Series:
    """Return a member's depths by year."""
    assert sample.gauged is not None
    return sample.gauged


def plain_notes(record: Record) -> list[str]:
    """Return the notes of a record, without those that it raises as doubts."""
    return [note for note in record.notes if not isinstance(note, Doubt)]


def _described(sample: Sample, minutes: float, source: Record | None) -> Sample:
    """Return a sample as totals over a duration, with what is known of the record it came from.

    The doubts of that record are settled here, while its values are still in their own unit.
    """
    quantity = f"{in_words(minutes, '-')} total"
    description = replace(sample.description, quantity=quantity, totals=True)
    if source is None:
        return replace(sample, description=description)
    if source.kind == "maxima":
        taken = description_of(source)
        description = replace(description, year_start=taken.year_start, months=taken.months)
    # A reader names each column of a file after the station, and then its heading.
    station = (source.name or "").removesuffix(f", {source.series.name}")
    record = annotated(
        of_own_series(_gauged(sample), description.unit, station or None),
        notes=plain_notes(source),
        source=source.source,
        quantity=quantity,
        _origin=Origin(read=tuple(source.warnings)),
        _description=description,
    )
    return replace(sample, description=description, record=record)


def duration_samples(
    minutes: Array,
    years: Integers,
    depths: Array,
    description: Description,
    sources: Sequence[Record | None],
    *,
    notes: Sequence[str],
    doubts: Sequence[Doubt],
    doubtful: Mask | bool = False,
) -> Samples:
    """Return a sample for each duration.

    Parameters
    ----------
    minutes, years : arrays
        The durations and the years, both in order. Rows without years are numbered from 1.
    depths : array
        The annual maxima, with a row for each year and a column for each duration.
    description : Description
        What all the durations share.
    sources : sequence
        For each duration, the Record that it was taken from, or None.
    notes, doubts : sequences
        Those about all the durations together.
    doubtful : array of bool
        The durations that a table marks as doubtful.
    """
    import pandas as pd

    if len(years) < _FEWEST_YEARS:
        raise DataError(
            f"IDF curves need {_FEWEST_YEARS} years or more, and the record has "
            f"{counted(len(years), 'usable year')}"
        )
    titles = [in_words(duration) for duration in minutes]
    table = Stations(
        depths.T,
        minutes.shape,
        names=pd.Index(titles, dtype=object),
        index=pd.Index(years, name="year" if description.dated else None),
        description=description,
        doubtful=np.asarray(doubtful),
    )
    prepared = prepare_many(table, "duration")
    members = [
        _described(sample, duration, source)
        for sample, duration, source in zip(prepared, minutes, sources, strict=True)
    ]
    return Samples(
        "duration", minutes.tolist(), members, titles, notes, [*prepared.doubts, *doubts]
    )


def fitted_minutes(samples: Samples) -> Array:
    """Return the duration of each member, in minutes."""
    return np.array(samples.names, dtype=float)


def fitted_years(samples: Samples) -> Integers:
    """Return the years that have a depth at some duration, or the numbers of undated rows."""
    return np.asarray(_gauged(samples.members[0]).index)


def depth_table(samples: Samples) -> Array:
    """Return the depths, with a row for each year and a column for each duration."""
    return np.column_stack([_gauged(sample).to_numpy() for sample in samples])


def rain_unit(samples: Samples) -> str:
    """Return the unit of the depths, which is "mm" or "in"."""
    return str(samples.description.unit)


def depth_frame(samples: Samples) -> pd.DataFrame:
    """Return the depths as a DataFrame of years by durations, which `idf` can take again."""
    minutes = fitted_minutes(samples)
    headings = minutes if (minutes % 1).any() else minutes.astype(int)
    table = frame(depth_table(samples), index=fitted_years(samples).copy(), columns=headings)
    table.attrs["units"] = rain_unit(samples)
    row_heading = "year" if samples.description.dated else None
    return table.rename_axis(index=row_heading, columns="duration")


def with_depths(samples: Samples, depths: Array, unit: str, note: str) -> Samples:
    """Return the samples with another table of depths, and a note that says what was changed."""
    import pandas as pd

    members = []
    description = replace(samples.description, unit=unit)
    for (minutes, sample), column in zip(samples.items(), depths.T, strict=True):
        gauged = pd.Series(column, _gauged(sample).index)
        changed = Sample.of(column[~np.isnan(column)], description)
        members.append(_described(replace(changed, gauged=gauged), minutes, sample.record))
    return replace(samples, members=members, notes=[*samples.notes, note])
