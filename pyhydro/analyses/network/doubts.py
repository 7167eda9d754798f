"""The doubts that only a network can have."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.analyses.network.model import FEWEST_YEARS, GaugeNetwork
from pyhydro.analyses.network.outliers import (
    better_as_logarithms,
    scores_of_suspects,
    standardised_residuals,
)
from pyhydro.analyses.network.places import Places
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.blocks import blocks
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy, caveat
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.checks.doubts.gathering import MOST_NAMED
from pyhydro.checks.doubts.of_group import twins
from pyhydro.inference.design.ties import censoring_bound
from pyhydro.inference.samples import Samples
from pyhydro.records.site_table import matching_rows
from pyhydro.records.sites import Sites

_FEW_GAUGES = 25
#: A descriptor wants a logarithm if its largest value is so many times its smallest, and its mean
#: so many times its median.
_WIDE_RATIO = 100
_SKEWED_RATIO = 1.5
#: A site is far from the network at so many times the spacing that nine gauges in ten keep within,
#: which counts as at least so many km. At so many times that again, its position may be a slip.
_FAR = 3.0
_LEAST_SPACING = 10.0
_VERY_FAR = 5
#: A site's mix of descriptors is unknown at so many times the largest leverage of a gauge.
_HIGH_LEVERAGE = 1.5
#: A gauge conflicts with the network at so many standard errors from its prior; or at more, where
#: chance would take one of so many gauges that far in more than this share of networks.
_CONFLICT = 3.7
_CONFLICT_LEVEL = 0.005
#: A site is at a gauge within the first distance in km. Within the second, which the rounding of
#: coordinates may leave, it also needs its descriptors, to this share of their deviations.
_SAME_PLACE = 0.05
_NEARLY_THE_PLACE = 1.0
_LIKE_DESCRIPTORS = 0.1
#: The doubts about a gauge count against a site in whose prior it has this weight.
_WEIGHTY = 0.05
#: So do those about its nearest gauges, since a gauge that is far out loses its weight.
_NEAREST = 3
#: A gauge rules the network if it alone holds this share of the squared standardised residuals.
_RULING_SHARE = 0.15


def _listed_sites(sites: Sites, where: Mask) -> str:
    marked = (name for name, is_marked in zip(sites.names, where, strict=True) if is_marked)
    return listed(marked, MOST_NAMED)


def _record_doubts(stations: Samples, places: Places) -> Iterator[Doubt]:
    """Yield the doubts about these stations' floods, and those of these sites."""
    yield from twins(stations.where(sample.size >= FEWEST_YEARS for sample in stations))
    if not all(sample.description.has_floor for sample in stations):
        yield Doubt(Code.NOT_FLOWS, "these values are levels, which depend on each gauge's datum")
    unpooled = (places.gauge_rows == NO_GAUGE) & (np.array(places.years) >= FEWEST_YEARS)
    if unpooled.any():
        text = (
            f"the floods of {_listed_sites(places.sites, unpooled)} are mostly zero or all alike, "
            "which a GEV does not describe; they do not inform the network, and their own levels "
            "are doubtful"
        )
        yield Doubt(Code.MANY_ZEROS, text)


def notes_on_ties(places: Places) -> list[str]:
    """Return a note of the sites whose least floods are censored, if there are any."""
    is_censored = np.array(
        [
            floods is not None and censoring_bound(np.sort(floods.values)) is not None
            for floods in places.floods
        ]
    )
    if not is_censored.any():
        return []
    text = (
        f"The least floods of {_listed_sites(places.sites, is_censored)} tie or nearly do, and are "
        "taken as known only to lie below the others."
    )
    return [caveat(text)]


def _regression_doubts(gauges: GaugeNetwork) -> Iterator[Doubt]:
    sites = gauges.sites
    if len(sites) < _FEW_GAUGES:
        text = (
            f"{len(sites)} gauges say little of how floods vary between sites, so the limits may "
            "be too narrow"
        )
        yield Doubt(Code.FEW_STATIONS, text)
    better = better_as_logarithms(gauges)
    unlogged = {}
    for column, (name, values) in enumerate(zip(sites.columns, sites.descriptors.T, strict=True)):
        skewed = values.mean() > _SKEWED_RATIO * np.median(values)
        is_wide = skewed and 0 < _WIDE_RATIO * values.min() < values.max()
        if column in better or (is_wide and name not in sites.logged):
            unlogged[name] = f"{name} runs from {figure(values.min())} to {figure(values.max())}"
    if unlogged:
        remedy = Remedy("log", [*sites.logged, *unlogged])
        followed = "its logarithm" if len(unlogged) == 1 else "their logarithms"
        text = (
            f"descriptors are used as given, and {listed(unlogged.values())}; floods follow "
            f"{followed}, so give {remedy}"
        )
        yield Doubt(Code.UNLOGGED_DESCRIPTOR, text, remedy)


def _distance_to_another_gauge(distances: Array, gauge_rows: Integers) -> Array:
    """Return each site's distance to the nearest gauge that is not its own."""
    distances = distances.copy()
    gauged = np.flatnonzero(gauge_rows != NO_GAUGE)
    distances[gauged, gauge_rows[gauged]] = np.inf
    return np.asarray(distances.min(axis=1))


def _extrapolation_doubts(places: Places) -> Iterator[Doubt]:
    """Yield the doubts about descriptors, or a mix of them, that lie outside the gauges'."""
    gauges = places.gauges
    at_gauges = gauges.sites.descriptors
    at_sites = places.sites.descriptors
    outside = (at_sites < at_gauges.min(axis=0)) | (at_sites > at_gauges.max(axis=0))
    for label, beyond in zip(gauges.sites.labels, outside.T, strict=True):
        if beyond.any():
            text = (
                f"the {label} of {_listed_sites(places.sites, beyond)} lies outside that of the "
                "gauges, so the regression is extrapolated; check the value and its unit"
            )
            yield Doubt(Code.OUTSIDE_NETWORK, text)
    design = gauges.design_matrix(gauges.sites)
    inverse = np.linalg.inv(design.T @ design)

    def leverages(sites: Sites) -> Array:
        rows = gauges.design_matrix(sites)
        return np.asarray((rows @ inverse * rows).sum(axis=1))

    unusual = leverages(places.sites) > _HIGH_LEVERAGE * leverages(gauges.sites).max()
    unusual &= ~outside.any(axis=1)
    if unusual.any():
        names = _listed_sites(places.sites, unusual)
        yield Doubt(Code.OUTSIDE_NETWORK, f"no gauge has a mix of descriptors like that of {names}")


def site_doubts(places: Places) -> Iterator[Doubt]:
    """Yield the doubts about sites that are far from the gauges, in space or in their descriptors.

    A far site is refused if it would be among the gauges with its two coordinates swapped.
    """
    gauges = places.gauges
    every_gauge = np.arange(len(gauges.sites))
    spacings = _distance_to_another_gauge(gauges.cross_correlation.distances, every_gauge)
    radius = _FAR * max(float(np.quantile(spacings, 0.9)), _LEAST_SPACING)
    nearest = np.empty(len(places.sites))
    for block in blocks(len(places.sites), len(gauges.sites)):
        distances = places.sites.take(block).distances_to(gauges.sites)
        nearest[block] = _distance_to_another_gauge(distances, places.gauge_rows[block])
    for row in np.flatnonzero(nearest > _VERY_FAR * radius):
        site = places.sites.take(np.array([row]))
        if not site.positions.any():
            raise DataError(
                f"site {site.names[0]} has zero for both its coordinates, {nearest[row]:,.0f} km "
                "from any other gauge; give its position, or leave those cells empty"
            )
        if (
            _distance_to_another_gauge(
                site.swapped().distances_to(gauges.sites), places.gauge_rows[[row]]
            )[0]
            < radius
        ):
            raise DataError(
                f"site {places.sites.names[row]} is {nearest[row]:,.0f} km from any gauge, and "
                "would be among them with its two coordinates swapped; correct them"
            )
    if (far := nearest > radius).any():
        text = (
            f"no other gauge is within {radius:,.0f} km of {_listed_sites(places.sites, far)}, "
            "where the network may not hold; check the position"
        )
        yield Doubt(Code.OUTSIDE_NETWORK, text)
    yield from _extrapolation_doubts(places)


def _gauge_at_each(places: Places, known: Places) -> Iterator[tuple[int, int]]:
    """Yield the row of each ungauged site that is at a gauge, and the gauge's among the `known`."""
    ungauged = np.flatnonzero(np.equal(places.years, 0))
    gauged = np.flatnonzero(known.years)
    gauges = known.sites.take(gauged)
    for block in blocks(len(ungauged), len(gauged)):
        sites = places.sites.take(ungauged[block])
        distances = sites.distances_to(gauges)
        for site, gauge in np.argwhere(distances < _NEARLY_THE_PLACE).tolist():
            differences = np.abs(sites.descriptors[site] - gauges.descriptors[gauge])
            is_alike = (differences < _LIKE_DESCRIPTORS * known.gauges.deviations).all()
            if is_alike or distances[site, gauge] < _SAME_PLACE:
                yield ungauged[block][site], gauged[gauge]


def sites_at_gauges(places: Places, known: Places) -> Iterator[Doubt]:
    """Yield a doubt about the sites without floods that have the name or the place of a gauge."""
    names = places.sites.names
    gauge_of = dict(_gauge_at_each(places, known))
    # A table without names numbers its rows, and those numbers are no gauges'.
    if places is not known and names != list(range(len(names))):
        years = places.years
        known_years = known.years
        for site, row in enumerate(matching_rows(names, known.sites.names)):
            if row is not None and known_years[row] and not years[site]:
                gauge_of[site] = row
    if gauge_of:
        gauges = [str(known.sites.names[row]) for row in dict.fromkeys(gauge_of.values())]
        remedy = Remedy("at", gauges[0] if len(gauges) == 1 else None)
        text = (
            f"{listed(names[site] for site in gauge_of)}, taken as ungauged, has the name or the "
            f"place of the gauge {listed(gauges)}, whose own floods then count only as a "
            f"neighbour's; if it is that gauge, ask for it by name, with {remedy}"
        )
        yield Doubt(Code.SITE_AT_GAUGE, text, remedy)


class Conflicts(NamedTuple):
    """Whether each site's floods contradict the network; and if so, whether they rule it."""

    contradicting: Mask
    #: These widen the limits and raise the design level of every site, however far away.
    ruling: Mask


def conflicts_in(places: Places) -> Conflicts:
    """Return the sites whose median floods are too far from what the other gauges predict."""
    gauged = np.count_nonzero(places.years)
    critical = max(_CONFLICT, -special.ndtri(_CONFLICT_LEVEL / gauged / 2))
    is_outlier = np.abs(scores_of_suspects(places.gauges)) > critical
    ruling = is_outlier[places.gauge_rows] & (places.gauge_rows != NO_GAUGE)
    scores = np.abs(standardised_residuals(places))
    contradicting = ruling | (scores > critical)
    return Conflicts(contradicting, ruling | (contradicting & (scores**2 > _RULING_SHARE * gauged)))


def _conflict_doubts(sites: Sites, contradicting: Mask) -> Iterator[Doubt]:
    if contradicting.any():
        text = (
            f"the floods of {_listed_sites(sites, contradicting)} contradict what the network "
            "expects there; look for a dam, a wrong descriptor or another unit, since such a gauge "
            "also misleads its neighbours"
        )
        yield Doubt(Code.NETWORK_CONFLICT, text)


def network_doubts(stations: Samples, places: Places, conflicts: Conflicts) -> Iterator[Doubt]:
    """Yield the doubts about the sites, their records and the regression."""
    yield from site_doubts(places)
    yield from sites_at_gauges(places, places)
    yield from _record_doubts(stations, places)
    yield from _regression_doubts(places.gauges)
    yield from _conflict_doubts(places.sites, conflicts.contradicting)


def informing_gauges(asked: Places) -> set[object]:
    """Return the names of the gauges that weigh most in the prior of any of these sites."""
    informing = np.zeros(len(asked.gauges.sites), dtype=bool)
    for _, predictions in asked.in_blocks():
        informing |= (np.abs(predictions.weights) >= _WEIGHTY).any(axis=0)
        informing[predictions.weights.argmax(axis=1)] = True
        informing[np.argsort(predictions.distances, axis=1)[:, :_NEAREST]] = True
    return {asked.gauges.sites.names[row] for row in np.flatnonzero(informing)}


def local_doubts(
    stations: Samples, places: Places, conflicts: Conflicts, near: set[object]
) -> Iterator[Doubt]:
    """Yield the network's doubts that bear on some sites, given the stations at or `near` them."""
    is_near = np.array([name in near for name in places.sites.names])
    nearby = stations.where(name in near for name in stations.names)
    yield from _record_doubts(nearby, places.take(np.flatnonzero(is_near)))
    yield from _regression_doubts(places.gauges)
    yield from _conflict_doubts(
        places.sites, conflicts.ruling | (conflicts.contradicting & is_near)
    )
