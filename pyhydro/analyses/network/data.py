"""The floods of a network's stations, matched with its table of sites."""

from dataclasses import dataclass

import numpy as np

from pyhydro.analyses.network.at_site import Floods
from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.analyses.network.model import MOST_GAUGES, GaugeNetwork, is_long_enough_to_pool
from pyhydro.analyses.network.places import Places
from pyhydro.base.arguments import floats
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure
from pyhydro.base.missing import code_doubts
from pyhydro.inference.sample import Sample, station_sample
from pyhydro.records import door, time
from pyhydro.records.sites import Sites, rows_of
from pyhydro.records.time import water_years


@dataclass
class Records:
    #: Of the stations that have any flood.
    samples: dict[object, Sample]
    #: One for each site.
    floods: list[Floods | None]
    unit: str | None
    #: The stations of which only a mark says that their sampling raised a doubt.
    doubtful: list[object]


def _floods(stations: door.Stations, i: int, name: object) -> Floods:
    index = stations.index_of(i)
    if index is None or not time.has_time(index):
        raise DataError(f"station {name} has no years, which a network needs to see shared storms")
    try:
        years = np.asarray(water_years(index))
    except DataError as error:
        raise DataError(f"station {name}: {error}") from None
    values = floats(stations.rows[i, : len(index)])
    present = ~np.isnan(values)
    if (lowest := values[present].min()) < 0:
        code = "".join(f"; {doubt}" for doubt in code_doubts(values[present]))
        raise DataError(
            f"station {name} has a flood of {figure(lowest)}, and a network is for flows{code}"
        )
    return Floods(years[present], values[present])


def records_of(data: door.StationsLike, sites: Sites) -> Records:
    stations = door.as_stations(data)
    if stations.names is None:
        raise DataError(
            "the floods need their stations' names: give a dict, or a DataFrame with a column for "
            "each"
        )
    if len(stations.rows) > MOST_GAUGES:
        raise DataError(
            f"a network takes up to {MOST_GAUGES:,} gauges, and this has {len(stations.rows):,}; "
            "part it into regions"
        )
    names = stations.names.tolist()
    samples = [station_sample(stations, i, name, None) for i, name in enumerate(names)]
    for sample in samples:
        sample.description.require(("maxima",), "a network")
    units = {sample.description.unit: name for name, sample in zip(names, samples, strict=True)}
    units.pop(None, None)
    if len(units) > 1:
        (one, first), (other, second), *_ = units.items()
        raise DataError(
            f"station {first} is in {one} and station {second} in {other}; convert them to one unit"
        )
    rows = rows_of(names, sites, "of the floods")
    if len(set(rows)) < len(rows):
        raise DataError("the floods have one station twice")
    marked = np.broadcast_to(stations.doubtful, len(names))
    found = Records({}, [None] * len(sites), next(iter(units), None), [])
    for i, row in enumerate(rows):
        if len(samples[i].exact):
            found.samples[sites.names[row]] = samples[i]
            found.floods[row] = _floods(stations, i, names[i])
        if marked[i]:
            found.doubtful.append(sites.names[row])
    return found


def places_of(sites: Sites, floods: list[Floods | None], seed: int) -> Places:
    """Fits the network to those of the sites that can teach it."""
    teaching = np.flatnonzero([is_long_enough_to_pool(each) for each in floods])
    taught = [record for row in teaching if (record := floods[row]) is not None]
    own = np.full(len(sites), NO_GAUGE)
    own[teaching] = np.arange(len(teaching))
    return Places(GaugeNetwork(sites.take(teaching), taught, seed), sites, floods, own)
