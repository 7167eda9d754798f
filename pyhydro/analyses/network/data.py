"""The floods of a network's stations, matched with its table of sites."""

from dataclasses import replace

import numpy as np

from pyhydro.analyses.network.at_site import Floods
from pyhydro.analyses.network.model import MOST_GAUGES
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.wording import analysis_named, option
from pyhydro.inference.sample import Sample
from pyhydro.inference.samples import (
    Samples,
    idle_min_years,
    prepare_many,
    refuse_missing_code,
    why_too_short,
)
from pyhydro.records import door, time
from pyhydro.records.many import left_out_of, stations_left_out
from pyhydro.records.provenance import GAUGED
from pyhydro.records.site_table import matching_rows
from pyhydro.records.sites import CheckedSites, Sites

#: Each takes some milliseconds, and a row in every table of the result.
MOST_SITES = 100_000


def station_samples(data: door.StationsLike) -> Samples:
    """Return the annual maxima of every station, under its own name."""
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
    for name, sample in stations.items():
        sample.require(GAUGED, "a network", f"station {name}")
        if sample.kind == "minima":
            raise DataError(
                "a network takes annual maxima, and these values are annual minima; for low flows "
                f"at several stations, use {analysis_named('regional')} with "
                f"{option('extreme', 'low')}"
            )
        sample.description.require(("maxima",), "a network")
    stations.common_unit()
    return replace(stations, doubts=[*left_out_of(data), *stations.doubts])


def _refuse_unmatched(absent: list[object], stations: int, sites: Sites) -> None:
    """Refuse floods of which most have no site, since the two tables then name them differently."""
    if len(absent) > stations / 2:
        raise DataError(
            f"the table of sites lacks {listed(absent, 3)}, of the floods; its own are named "
            f"{listed(sites.names, 3)}, and no other column of it has those of the floods"
        )


def _why_no_flows(name: object, sample: Sample) -> str | None:
    if (lowest := sample.exact[0]) >= 0:
        return None
    refuse_missing_code(name, sample)
    return f"has a flood of {figure(lowest)}, and a network is for flows"


def gauged_samples(stations: Samples, checked: CheckedSites, min_years: int | None) -> Samples:
    """Return the stations that can be used, under their names among the sites.

    A doubt names the others. One that has a site stays, as an ungauged site.
    """
    sites = checked.sites
    every = [*sites.names, *sites.left_out]
    rows = matching_rows(stations.names, every)
    matched = [row for row in rows if row is not None]
    if len(set(matched)) < len(matched):
        raise DataError("the floods have one station twice")
    reasons = dict(sites.left_out)
    names = []
    absent = []
    renamed = []
    for (name, sample), row in zip(stations.items(), rows, strict=True):
        names.append(name if row is None else every[row])
        if fault := why_too_short(sample, min_years) or _why_no_flows(name, sample):
            reasons.setdefault(names[-1], fault if row is None else f"{fault}, so it is ungauged")
        elif row is None:
            absent.append(name)
            reasons[name] = "is not in the table of sites"
        if str(names[-1]) != str(name):
            renamed.append(f"{name} as {names[-1]}")
    _refuse_unmatched(absent, len(absent) + len(matched), sites)
    notes = (
        [f"Stations were found among the sites as follows: {listed(renamed, 3)}."]
        if renamed
        else []
    )
    named = replace(
        stations,
        names=names,
        notes=[*stations.notes, *checked.notes, *notes, *idle_min_years(stations, min_years)],
        doubts=[*stations.doubts, *checked.doubts, *stations_left_out(reasons, "network")],
    )
    if all(name in reasons for name in names):
        raise DataError(f"no station can be used: {names[0]} {reasons[names[0]]}")
    return named.where(name not in reasons for name in names)


def _floods_by_water_year(name: object, sample: Sample) -> Floods:
    if sample.gauged is None or not time.has_time(sample.gauged.index):
        raise DataError(f"station {name} has no years, which a network needs to see shared storms")
    try:
        years = np.asarray(time.water_years(sample.gauged.index))
    except DataError as error:
        raise DataError(f"station {name}: {error}") from None
    values = sample.gauged.to_numpy()
    present = ~np.isnan(values)
    return Floods(years[present], values[present])


def floods_at(sites: Sites, stations: Samples) -> list[Floods | None]:
    """Return each site's floods by water year, or None for a site that is ungauged."""
    floods = {name: _floods_by_water_year(name, sample) for name, sample in stations.items()}
    return [floods.get(name) for name in sites.names]
