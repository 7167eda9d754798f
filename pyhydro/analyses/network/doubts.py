"""The doubts that only a network can have."""

from collections.abc import Iterator

import numpy as np

from pyhydro.analyses.network.at_site import LOG_MEDIAN, LOG_RATIO
from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.analyses.network.model import FEWEST_YEARS, GaugeNetwork
from pyhydro.analyses.network.places import Places
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.checks.doubts.of_group import twins
from pyhydro.inference.samples import Samples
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
#: Among hundreds of gauges, hardly any is so many standard errors from its prior by chance.
_CONFLICT = 3.7
#: This is n times the variance of a Gumbel sample's median, in squared scales.
_MEDIAN_VARIANCE = 1 / np.log(2) ** 2


def _listed_sites(sites: Sites, where: Mask) -> str:
    return listed(name for name, marked in zip(sites.names, where, strict=True) if marked)


def _record_doubts(stations: Samples, places: Places) -> Iterator[Doubt]:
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


def _regression_doubts(gauges: GaugeNetwork) -> Iterator[Doubt]:
    sites = gauges.sites
    if len(sites) < _FEW_GAUGES:
        text = (
            f"{len(sites)} gauges say little of how floods vary between sites, so the limits may "
            "be too narrow"
        )
        yield Doubt(Code.FEW_STATIONS, text)
    for name, values in zip(sites.columns, sites.descriptors.T, strict=True):
        skewed = values.mean() > _SKEWED_RATIO * np.median(values)
        if name not in sites.logged and skewed and 0 < _WIDE_RATIO * values.min() < values.max():
            remedy = Remedy("log", [*sites.logged, name])
            text = (
                f"descriptors are used as given, and {name} runs from {figure(values.min())} to "
                f"{figure(values.max())}; floods follow its logarithm, so give {remedy}"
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
    for block, predictions in places.in_blocks():
        nearest[block] = _distance_to_another_gauge(predictions.distances, places.gauge_rows[block])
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


def standardised_residuals(places: Places) -> Array:
    """Return by how many standard errors each site's median flood exceeds what others predict."""
    residuals = np.full(len(places.sites), np.nan)
    for block, predictions in places.in_blocks():
        for place, floods in enumerate(places.floods[block]):
            if floods is None or (median := np.median(floods.values)) <= 0:
                continue
            means = predictions.priors.means[place]
            squared_ratio = np.exp(2 * means[LOG_RATIO])
            sampling_variance = _MEDIAN_VARIANCE * squared_ratio / len(floods.values)
            variance = predictions.priors.variances[place, LOG_MEDIAN] + sampling_variance
            residuals[block.start + place] = (np.log(median) - means[LOG_MEDIAN]) / np.sqrt(
                variance
            )
    return residuals


def _conflict_doubts(places: Places) -> Iterator[Doubt]:
    if (conflicting := np.abs(standardised_residuals(places)) > _CONFLICT).any():
        text = (
            f"the floods of {_listed_sites(places.sites, conflicting)} contradict what the network "
            "expects there; look for a dam, a wrong descriptor or another unit, since such a gauge "
            "also misleads its neighbours"
        )
        yield Doubt(Code.NETWORK_CONFLICT, text)


def network_doubts(stations: Samples, places: Places) -> Iterator[Doubt]:
    """Yield the doubts about the sites, their records and the regression."""
    yield from site_doubts(places)
    yield from _record_doubts(stations, places)
    yield from _regression_doubts(places.gauges)
    yield from _conflict_doubts(places)
