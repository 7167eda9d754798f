"""The doubts that only a network can have."""

from collections.abc import Iterator

import numpy as np

from pyhydro.analyses.network.data import Records
from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.analyses.network.model import FEWEST_YEARS, GaugeNetwork
from pyhydro.analyses.network.places import Places
from pyhydro.base.arguments import Array, Mask
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.checks.doubts.of_sample import twins
from pyhydro.records.sites import Sites

_FEW_GAUGES = 25
#: A descriptor whose largest value is so many times its smallest wants a logarithm.
_WIDE_RATIO = 100
#: A site is far from the network at so many times the distance that parts most of its gauges.
_FAR = 3.0
#: Among hundreds of gauges, hardly any is so many standard errors from its prior by chance.
_CONFLICT = 3.7


def _among(sites: Sites, where: Mask) -> str:
    return listed(name for name, marked in zip(sites.names, where, strict=True) if marked)


def of_records(records: Records, places: Places) -> Iterator[Doubt]:
    long = {name: s for name, s in records.samples.items() if len(s.exact) >= FEWEST_YEARS}
    yield from twins(list(long), list(long.values()))
    if records.doubtful:
        text = f"at stations {listed(records.doubtful)}: their sampling raised a doubt"
        yield Doubt("hidden_extreme", text)
    if not all(sample.description.has_floor for sample in records.samples.values()):
        yield Doubt("not_flows", "these values are levels, which depend on each gauge's datum")
    if (idle := (places.gauge_rows == NO_GAUGE) & (np.array(places.years) >= FEWEST_YEARS)).any():
        text = (
            f"the floods of {_among(places.sites, idle)} are mostly zero or all alike, which a GEV "
            "does not describe; they do not inform the network, and their own levels are doubtful"
        )
        yield Doubt("many_zeros", text)


def of_gauges(gauges: GaugeNetwork) -> Iterator[Doubt]:
    sites = gauges.sites
    if len(sites) < _FEW_GAUGES:
        text = (
            f"{len(sites)} gauges say little of how floods vary between sites, so the limits may "
            "be too narrow"
        )
        yield Doubt("few_stations", text)
    for name, values in zip(sites.columns, sites.descriptors.T, strict=True):
        skewed = values.mean() > 1.5 * np.median(values)
        if name not in sites.logged and skewed and 0 < _WIDE_RATIO * values.min() < values.max():
            remedy = Remedy("log", [*sites.logged, name])
            text = (
                f"descriptors are used as given, and {name} runs from {figure(values.min())} to "
                f"{figure(values.max())}; floods follow its logarithm, so give {remedy}"
            )
            yield Doubt("unlogged_descriptor", text, remedy)


def _nearest_other(distances: Array, own: np.ndarray) -> Array:
    distances = distances.copy()
    sites = np.flatnonzero(own != NO_GAUGE)
    distances[sites, own[sites]] = np.inf
    return np.asarray(distances.min(axis=1))


def _beyond_descriptors(places: Places) -> Iterator[Doubt]:
    """A mix of descriptors that no gauge has counts too, though each lies in its range."""
    gauges = places.gauges
    known = gauges.sites.descriptors
    own = places.sites.descriptors
    outside = (own < known.min(axis=0)) | (own > known.max(axis=0))
    for label, beyond in zip(gauges.sites.labels, outside.T, strict=True):
        if beyond.any():
            text = (
                f"the {label} of {_among(places.sites, beyond)} lies outside that of the gauges, "
                "so the regression is extrapolated; check the value and its unit"
            )
            yield Doubt("outside_network", text)
    design = gauges.design_matrix(gauges.sites)
    inverse = np.linalg.inv(design.T @ design)
    leverages = [
        (rows @ inverse * rows).sum(axis=1) for rows in (design, gauges.design_matrix(places.sites))
    ]
    if (odd := (leverages[1] > 1.5 * leverages[0].max()) & ~outside.any(axis=1)).any():
        text = f"no gauge has a mix of descriptors like that of {_among(places.sites, odd)}"
        yield Doubt("outside_network", text)


def of_sites(places: Places) -> Iterator[Doubt]:
    """Refuses a site that is far from the gauges, and would be among them with its latitude and
    longitude swapped."""
    gauges = places.gauges
    apart = _nearest_other(gauges.cross_correlation.distances, np.arange(len(gauges.sites)))
    reach = _FAR * max(float(np.quantile(apart, 0.9)), 10.0)
    nearest = np.empty(len(places.sites))
    for block, expected in places.in_blocks():
        nearest[block] = _nearest_other(expected.distances, places.gauge_rows[block])
    for row in np.flatnonzero(nearest > 5 * reach):
        if places.sites.take(np.array([row])).swapped().distances_to(gauges.sites).min() < reach:
            raise DataError(
                f"site {places.sites.names[row]} is {nearest[row]:,.0f} km from any gauge, and "
                "would be among them with its two coordinates swapped; correct them"
            )
    if (far := nearest > reach).any():
        text = (
            f"no other gauge is within {reach:,.0f} km of {_among(places.sites, far)}, where the "
            "network may not hold; check the position"
        )
        yield Doubt("outside_network", text)
    yield from _beyond_descriptors(places)


def surprises(places: Places) -> Array:
    """By how many standard errors each site's own median flood exceeds what the others expect."""
    found = np.full(len(places.sites), np.nan)
    for block, expected in places.in_blocks():
        for place, floods in enumerate(places.floods[block]):
            if floods is not None and (median := np.median(floods.values)) > 0:
                log_median, log_ratio, _ = expected.priors.means[place]
                error = 1.5 * np.exp(2 * log_ratio) / len(floods.values)
                deviation = np.sqrt(expected.priors.variances[place, 0] + error)
                found[block.start + place] = (np.log(median) - log_median) / deviation
    return found


def conflicts(places: Places) -> Iterator[Doubt]:
    if (odd := np.abs(surprises(places)) > _CONFLICT).any():
        text = (
            f"the floods of {_among(places.sites, odd)} contradict what the network expects there; "
            "look for a dam, a wrong descriptor or another unit, since such a gauge also misleads "
            "its neighbours"
        )
        yield Doubt("network_conflict", text)
