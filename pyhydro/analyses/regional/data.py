"""The stations of a region, checked one by one and against each other."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np

from pyhydro.base.arguments import Integers, Mask
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure
from pyhydro.base.missing import code_doubts
from pyhydro.inference.sample import Sample, station_sample
from pyhydro.records import door, time

if TYPE_CHECKING:
    import pandas as pd

#: Rates of peaks that differ by less than this share are taken as one.
_SAME_RATE = 0.05


@dataclass
class Members:
    names: list[object]
    samples: list[Sample]
    #: Each station's years, for its values that are present; None unless all are dated.
    years: list[Integers] | None
    #: The stations of which only a mark says that their sampling raised a doubt.
    doubtful: Mask


def _fault(sample: Sample, fewest: int) -> str | None:
    x = sample.exact
    if len(x) < fewest:
        return f"has {counted(len(x), 'value')}, and needs at least {fewest}"
    if x[0] == x[-2] or x[1] == x[-1]:
        return "is constant, or is so but for one value"
    if x.mean() <= 0:
        code = "".join(f" ({doubt})" for doubt in code_doubts(x))
        return f"has a mean of {figure(x.mean())}, and an index flood must be positive{code}"
    return None


def _refuse_unlike(names: list[object], samples: list[Sample]) -> None:
    if len(tails := {s.extreme: name for name, s in zip(names, samples, strict=True)}) > 1:
        raise DataError(
            f"station {tails['high']} holds maxima and station {tails['low']} minima, so they "
            "make no region"
        )
    rates = np.array([sample.events_per_year for sample in samples])
    if rates.max() > (1 + _SAME_RATE) * rates.min():
        raise DataError(
            f"a region needs one rate of events, but station {names[rates.argmin()]} has "
            f"{rates.min():.3g} a year and station {names[rates.argmax()]} {rates.max():.3g}"
        )


def _years(stations: door.Stations, samples: list[Sample]) -> list[Integers] | None:
    if not all(s.description.dated and s.events_per_year == 1 for s in samples):
        return None
    indexes = (cast("pd.Index", stations.index_of(i)) for i in range(len(samples)))
    each = (np.asarray(time.years_in(index)) for index in indexes)
    return [years[~np.isnan(stations.rows[i, : len(years)])] for i, years in enumerate(each)]


def members(
    data: door.StationsLike, axis: int | None, dim: str | None, extreme: str | None, fewest: int
) -> Members:
    stations = door.as_stations(data, axis, dim)
    count = len(stations.rows)
    if count < 2:
        raise DataError(
            f"a region needs at least 2 stations, and should have 5 or more; not {count}"
        )
    names = list(range(count)) if stations.names is None else stations.names.tolist()
    samples = [station_sample(stations, i, name, extreme) for i, name in enumerate(names)]
    faults = [(name, _fault(s, fewest)) for name, s in zip(names, samples, strict=True)]
    if unusable := [f"station {name} {fault}" for name, fault in faults if fault]:
        more = f"; and {len(unusable) - 3} more" if len(unusable) > 3 else ""
        raise DataError(f"{'; '.join(unusable[:3])}{more}. Leave such stations out of the region")
    _refuse_unlike(names, samples)
    doubtful = np.broadcast_to(stations.doubtful, count)
    return Members(names, samples, _years(stations, samples), doubtful)
