"""The floods of a network's stations, matched with its table of sites."""

from dataclasses import replace

import numpy as np

from pyhydro.analyses.network.at_site import Floods
from pyhydro.analyses.network.model import MOST_GAUGES
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure
from pyhydro.base.missing import code_doubts
from pyhydro.inference.sample import Sample
from pyhydro.inference.samples import Samples, prepare_many
from pyhydro.records import door, time
from pyhydro.records.sites import Sites, rows_of


def gauged_samples(data: door.StationsLike, sites: Sites) -> Samples:
    """Return the annual maxima of the stations that have any, under their names among the sites."""
    table = door.as_stations(data)
    if table.names is None:
        raise DataError(
            "the floods need their stations' names: give a dict, or a DataFrame with a column for "
            "each"
        )
    if len(table.rows) > MOST_GAUGES:
        raise DataError(
            f"a network takes up to {MOST_GAUGES:,} gauges, and this has {len(table.rows):,}; "
            "part it into regions"
        )
    stations = prepare_many(table)
    for sample in stations:
        sample.description.require(("maxima",), "a network")
    stations.common_unit()
    rows = rows_of(stations.names, sites, "of the floods")
    if len(set(rows)) < len(rows):
        raise DataError("the floods have one station twice")
    stations = replace(stations, names=[sites.names[row] for row in rows])
    return stations.where(sample.size > 0 for sample in stations)


def _floods_by_water_year(name: object, sample: Sample) -> Floods:
    if sample.gauged is None or not time.has_time(sample.gauged.index):
        raise DataError(f"station {name} has no years, which a network needs to see shared storms")
    try:
        years = np.asarray(time.water_years(sample.gauged.index))
    except DataError as error:
        raise DataError(f"station {name}: {error}") from None
    if (lowest := sample.exact[0]) < 0:
        code = "".join(f"; {doubt}" for doubt in code_doubts(sample.exact))
        raise DataError(
            f"station {name} has a flood of {figure(lowest)}, and a network is for flows{code}"
        )
    values = sample.gauged.to_numpy()
    present = ~np.isnan(values)
    return Floods(years[present], values[present])


def floods_at(sites: Sites, stations: Samples) -> list[Floods | None]:
    """Return each site's floods by water year, or None for a site that is ungauged."""
    floods = {name: _floods_by_water_year(name, sample) for name, sample in stations.items()}
    return [floods.get(name) for name in sites.names]
