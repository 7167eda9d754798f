"""A series in which every value is an event, as each day's rain is for a truncated distribution."""

from dataclasses import replace

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.records.record import Record, origin_of
from pyhydro.records.sampling import exposure_of
from pyhydro.records.time import ALL_MONTHS, Timeline, month_of


def with_its_own_rate(record: Record) -> Record:
    """Return a series with the rate of its values, and any other record as it is.

    Where the gaps are seasonal, a year has only the values of its gauged season.
    """
    if record.kind != "series":
        return record
    timeline = Timeline(record.series.index)
    present = record.series.dropna()
    months = tuple(np.unique(month_of(present.index.to_numpy(), None)).tolist())
    exposure = exposure_of(record.series, timeline, months)
    if months == ALL_MONTHS and not exposure.thin_months():
        return replace(record, events_per_year=12 if timeline.monthly else 365.25 / timeline.step)
    rate = len(present) / exposure.years()
    text = (
        f"some months are mostly missing, so a year counts as {rate:.4g} values, and the levels "
        "are those of the gauged season alone"
    )
    origin = origin_of(record)
    origin = replace(origin, remarks=(*origin.remarks, Doubt(Code.SEASONAL_GAPS, text)))
    return replace(record, events_per_year=rate, _origin=origin)
