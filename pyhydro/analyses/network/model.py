"""The network's gauges together, and the distribution of the floods at any site."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.network import at_site
from pyhydro.analyses.network.at_site import Floods, Normals, Posterior
from pyhydro.analyses.network.correlation import Storms
from pyhydro.analyses.network.kriging import NO_GAUGE, Field, Prediction
from pyhydro.base.arguments import Array, Integers
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import listed
from pyhydro.base.wording import named
from pyhydro.inference.design.points import Nodes, normal_points
from pyhydro.records.sites import Sites

#: A gauge with fewer years learns from the network, and does not teach it.
FEWEST_YEARS = 10
FEWEST_GAUGES = 8
MOST_GAUGES = 2000
PARAMETERS = "log median", "log(scale / median)", "shape"
#: Of the prior of each parameter's slope on a standardised descriptor. Many descriptors would
#: otherwise make noise of the scale and the shape, which the gauges know only roughly.
_SLOPE_DEVIATIONS = 3.0, 0.25, 0.05
#: For what the model leaves out, such as the error in its own variances.
_ADDED_VARIANCES = 0.01, 0.01, 0.004
#: The parameters are held to be uncorrelated with the weight of so many gauges.
_WEIGHT_OF_INDEPENDENCE = 10
_STRONGEST_COUPLING = 0.7


def teaches(floods: Floods | None) -> bool:
    """Whether the gauge alone has the three parameters."""
    if floods is None or len(floods.values) < FEWEST_YEARS:
        return False
    return bool(np.median(floods.values) > 0 and len(np.unique(floods.values)) > 3)


def _refuse_dependent(standardised: Array, labels: list[str]) -> None:
    _, sizes, directions = np.linalg.svd(standardised, full_matrices=False)
    if len(sizes) and sizes[-1] < 2e-3 * sizes[0]:
        involved = [
            label for label, part in zip(labels, directions[-1], strict=True) if abs(part) > 0.05
        ]
        raise DataError(
            f"the descriptors {listed(involved)} are collinear, so one says nothing that the "
            f"others do not; leave it out of {named('descriptors')}"
        )


def _coupling(estimates: Normals, priors: Normals) -> Array:
    """The Cholesky factor of the parameters' correlation at a site, from the gauges' errors when
    each is left out. Where a river with small floods for its place also has variable ones, the two
    errors partly cancel in a rare flood."""
    totals = priors.variances + estimates.variances
    scores = (estimates.means - priors.means) / np.sqrt(totals)
    scores /= np.sqrt(np.mean(scores**2, axis=0))
    # The errors of sampling weaken the correlation that is seen.
    shares = np.sqrt(priors.variances / totals)
    weakening = shares[:, :1] * shares[:, 1:]
    products = scores[:, :1] * scores[:, 1:]
    found = (weakening * products).sum(axis=0)
    found /= (weakening**2).sum(axis=0) + _WEIGHT_OF_INDEPENDENCE
    with_median = np.clip(found, -_STRONGEST_COUPLING, _STRONGEST_COUPLING)
    root = np.diag(np.r_[1, np.sqrt(1 - with_median**2)])
    root[1:, 0] = with_median
    return root


class Expected(NamedTuple):
    """What the network expects of some sites. The three parameters run along the last axis."""

    from_descriptors: Array
    priors: Normals
    #: Sites by gauges: the weights in the median, and the distances.
    weights: Array
    distances: Array


class GaugeNetwork:
    def __init__(self, sites: Sites, floods: Sequence[Floods], seed: int) -> None:
        needed = max(FEWEST_GAUGES, 2 * len(sites.columns) + 4)
        if len(sites) < needed:
            raise DataError(
                f"a network needs {needed} gauges of {FEWEST_YEARS} years or more, and more with "
                f"each descriptor; this has {len(sites)}. For a few gauges, use regional"
            )
        self.sites = sites
        self.floods = floods
        self.seed = seed
        self.centres = sites.descriptors.mean(axis=0)
        self.deviations = sites.descriptors.std(axis=0)
        if (constant := self.deviations <= 1e-12 * np.abs(self.centres)).any():
            raise DataError(
                f"the descriptor {listed(np.array(sites.labels)[constant])} is constant among the "
                f"gauges, so it explains nothing; leave it out of {named('descriptors')}"
            )
        design = self.design_of(sites)
        _refuse_dependent(design[:, 1:], sites.labels)
        self.alone = [self._alone(name, own) for name, own in zip(sites.names, floods, strict=True)]
        self.estimates = Normals(*np.stack([at_site.evidence(own) for own in self.alone], axis=1))
        distances = sites.distances_to(sites)
        self.storms = Storms.of(floods, distances)
        self.fields = []
        for j, slope_deviation in enumerate(_SLOPE_DEVIATIONS):
            deviations = np.sqrt(self.estimates.variances[:, j])
            errors = self.storms.of_errors(j + 1) * np.outer(deviations, deviations)
            self.fields.append(
                Field.of(self.estimates.means[:, j], errors, design, distances, slope_deviation)
            )
        left_out = self.expected(sites, np.arange(len(sites)))
        self.coupling = _coupling(self.estimates, left_out.priors)

    def _alone(self, name: object, floods: Floods) -> Posterior:
        try:
            return at_site.alone(floods.values, self.seed)
        except FitError as error:
            raise FitError(f"station {name}: {error}") from None

    def design_of(self, sites: Sites) -> Array:
        return np.column_stack(
            [np.ones(len(sites)), (sites.descriptors - self.centres) / self.deviations]
        )

    def expected(self, sites: Sites, own: Integers) -> Expected:
        """`own` is each site's place among the gauges, if it is one of them."""
        distances = sites.distances_to(self.sites)
        design = self.design_of(sites)
        found: list[Prediction] = [field.predict(design, distances, own) for field in self.fields]
        means = np.column_stack([each.means for each in found])
        variances = np.column_stack([each.variances for each in found]) + _ADDED_VARIANCES
        from_descriptors = np.column_stack([each.from_descriptors for each in found])
        return Expected(from_descriptors, Normals(means, variances), found[0].weights, distances)

    def with_floods(self, floods: Floods, prior: Normals, distances: Array, own: int) -> Posterior:
        """Each year is judged against what the neighbours had in it, so that ten dry years are
        known to be dry."""
        start = prior
        if teaches(floods):
            seen = self.alone[own].normals if own != NO_GAUGE else at_site.rough(floods.values)
            variances = 1 / (1 / prior.variances + 1 / seen.variances)
            start = Normals(
                variances * (prior.means / prior.variances + seen.means / seen.variances), variances
            )
        weather = self.storms.weather(floods.years, distances, None if own == NO_GAUGE else own)
        return at_site.posterior(floods.values, prior, start, self.seed, weather, self.coupling)

    def nodes(self, priors: Normals, known: Sequence[Posterior | None]) -> Nodes:
        """For each site its posterior, where it has floods, and otherwise its prior."""
        scores = self.coupling @ normal_points(3, at_site.POINTS, self.seed)
        points = (
            priors.means.T[:, :, None]
            + np.sqrt(priors.variances).T[:, :, None] * scores[:, None, :]
        )
        weights = np.full(points.shape[1:], 1 / at_site.POINTS)
        for row, found in enumerate(known):
            if found is not None:
                points[:, row], weights[row] = found
        return at_site.gev_nodes(points, weights)
