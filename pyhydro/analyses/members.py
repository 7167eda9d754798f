"""The stations of a region, checked one by one and against each other."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pyhydro.base.arguments import floats
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, listed
from pyhydro.checks import doubts
from pyhydro.inference.sample import Sample, prepare
from pyhydro.records import door, time
from pyhydro.records.units import LEVEL_UNITS

#: Rates of peaks that differ by less than this share are taken as one.
_SAME_RATE = 0.05


@dataclass
class Members:
    names: list[Any]
    samples: list[Sample]
    #: Each station's years, for its values that are present; None unless all are dated.
    years: list[Any] | None
    units: list[str | None]
    warnings: list[str]


def _fault(sample: Sample, fewest: int) -> str | None:
    x = sample.exact
    if len(x) < fewest:
        return f"has {counted(len(x), 'value')}, and needs at least {fewest}"
    if x[0] == x[-2] or x[1] == x[-1]:
        return "is constant, or is so but for one value"
    if x.mean() <= 0:
        return f"has a mean of {figure(x.mean())}, and an index flood must be positive"
    return None


def _samples(stations: door.Stations, names: list[Any], extreme: str | None) -> list[Sample]:
    if stations.records is None:
        long = "index it by station and year, if it lists one station after another"
        door.refuse_hydrograph(stations.index, "the table", long)
    found = []
    for i, name in enumerate(names):
        row = floats(stations.rows[i])
        if np.isinf(row).any():
            raise DataError(f"station {name} has an infinite value; mark it missing with NaN")
        record = None if stations.records is None else stations.records[i]
        if record is not None and not record.events_per_year:
            rate = "give its Record a rate of events"
            door.refuse_hydrograph(record.series.index, f"station {name}: the series", rate)
        data = row[~np.isnan(row)] if record is None else record
        found.append(prepare(data, extreme or stations.attrs.get("extreme"), None, False))
    return found


def _refuse_unlike(names: list[Any], samples: list[Sample]) -> None:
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


def _doubts(names: list[Any], samples: list[Sample], units: list[Any], marked: Any) -> list[str]:
    found = []
    seen = dict[bytes, Any]()
    for name, sample in zip(names, samples, strict=True):
        found += [f"station {name}: {doubt}" for doubt in doubts.of_sample(sample, can_split=False)]
        if (twin := seen.setdefault(sample.exact.tobytes(), name)) is not name:
            found.append(f"stations {twin} and {name} hold the same values, which count twice")
    labels = (
        np.array(names, dtype=object) if np.ndim(names[0]) == 0 else np.array(list(map(str, names)))
    )
    for where, text in (
        (np.broadcast_to(marked, len(names)), "their sampling raised a doubt"),
        ([len(s.exact) < doubts.SHORT for s in samples], f"fewer than {doubts.SHORT} values"),
        (
            [s.exact[0] < 0 or unit in LEVEL_UNITS for s, unit in zip(samples, units, strict=True)],
            "levels or negative values, whose ratio to their mean depends on the datum",
        ),
    ):
        if np.any(where):
            found.append(f"at stations {listed(labels[np.array(where)])}: {text}")
    return found


def members(data: Any, axis: int | None, dim: Any, extreme: str | None, fewest: int) -> Members:
    stations = door.as_stations(data, axis, dim)
    count = len(stations.rows)
    if count < 2:
        raise DataError(
            f"a region needs at least 2 stations, and should have 5 or more; not {count}"
        )
    names = list(range(count)) if stations.names is None else stations.names.tolist()
    samples = _samples(stations, names, extreme)
    faults = [(name, _fault(s, fewest)) for name, s in zip(names, samples, strict=True)]
    if unusable := [f"station {name} {fault}" for name, fault in faults if fault]:
        more = f"; and {len(unusable) - 3} more" * (len(unusable) > 3)
        raise DataError(f"{'; '.join(unusable[:3])}{more}. Leave such stations out of the region")
    _refuse_unlike(names, samples)
    years: list[Any] | None = []
    for i in range(count):
        index = stations.index_of(i)
        dated = None if index is None else time.years_in(index)
        if dated is None or years is None or samples[i].events_per_year != 1:
            years = None
            break
        years.append(np.asarray(dated)[~np.isnan(stations.rows[i, : len(dated)])])
    units = [
        s.record.unit if s.record is not None else stations.attrs.get("units") for s in samples
    ]
    return Members(names, samples, years, units, _doubts(names, samples, units, stations.doubtful))
