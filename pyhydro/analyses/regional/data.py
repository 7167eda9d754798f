"""The stations of a region, checked one by one and against each other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure
from pyhydro.base.wording import named
from pyhydro.inference.sample import Sample
from pyhydro.inference.samples import (
    Samples,
    idle_min_years,
    prepare_many,
    refuse_missing_code,
    why_too_short,
)
from pyhydro.records.door import Stations
from pyhydro.records.many import stations_left_out

#: Rates of peaks that differ by less than this share are taken as one.
_SAME_RATE = 0.05
#: An error names so many unusable stations, and counts the rest.
_MOST_NAMED = 3


def _why_unusable(sample: Sample, fewest: int) -> str | None:
    """Return why a station has no L-moment ratios or no index flood, if it has none."""
    ordered = sample.exact
    if len(ordered) < fewest:
        return f"has {counted(len(ordered), 'value')}, and needs at least {fewest}"
    if ordered[0] == ordered[-2] or ordered[1] == ordered[-1]:
        return "is constant, or is so but for one value"
    if ordered.mean() <= 0:
        return f"has a mean of {figure(ordered.mean())}, and an index flood must be positive"
    return None


def _usable(stations: Samples, fewest: int, min_years: int | None) -> Samples:
    """Return the stations that can be pooled, with a doubt that names the others."""
    for name, sample in stations.items():
        if sample.size and sample.exact.mean() <= 0:
            refuse_missing_code(name, sample)
    reasons = [
        why_too_short(sample, min_years) or _why_unusable(sample, fewest) for sample in stations
    ]
    unusable = {name: why for name, why in zip(stations.labels, reasons, strict=True) if why}
    usable = stations.where(reason is None for reason in reasons)
    if len(usable) < 2:
        first = [f"station {name} {why}" for name, why in unusable.items()][:_MOST_NAMED]
        more = f"; and {len(unusable) - len(first)} more" if len(unusable) > len(first) else ""
        raise DataError(f"{'; '.join(first)}{more}. A region needs at least 2 other stations")
    return replace(
        usable,
        notes=[*usable.notes, *idle_min_years(stations, min_years)],
        doubts=[*usable.doubts, *stations_left_out(unusable, "region")],
    )


def _refuse_unlike(stations: Samples) -> None:
    tails = {sample.extreme: name for name, sample in stations.items()}
    if len(tails) > 1:
        raise DataError(
            f"station {tails['high']} holds maxima and station {tails['low']} minima, so they "
            "make no region"
        )
    rates = np.array([sample.events_per_year for sample in stations])
    if rates.max() > (1 + _SAME_RATE) * rates.min():
        rarest = stations.names[int(rates.argmin())]
        commonest = stations.names[int(rates.argmax())]
        raise DataError(
            f"a region needs one rate of events, but station {rarest} has {rates.min():.3g} a year "
            f"and station {commonest} {rates.max():.3g}; take the peaks with {named('per_year')}"
        )


def region_samples(
    data: Stations, extreme: str | None, fewest: int, min_years: int | None, unread: Sequence[Doubt]
) -> Samples:
    """Return the samples of a region that have the `fewest` values, and `min_years` if given."""
    if len(data.rows) < 2:
        raise DataError(
            f"a region needs at least 2 stations, and should have 5 or more; not {len(data.rows)}"
        )
    stations = prepare_many(data, extreme=extreme)
    stations = _usable(replace(stations, doubts=[*unread, *stations.doubts]), fewest, min_years)
    _refuse_unlike(stations)
    return stations
