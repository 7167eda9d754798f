"""The network's gauges together, and the distribution of the floods at any site.

A site's GEV has the parameters theta = (log(median), log(scale / median), shape).

1. Each gauge i estimates them alone, with sampling variances v_i (`at_site`).
2. The sampling errors of two gauges have the covariance r_ij sqrt(v_i v_j), where r_ij is that of
   a moment of order 1, 2 and 3 for the three parameters (`correlation`).
3. Each parameter is predicted at a site from the other gauges, with a mean m and a variance s^2
   (`kriging`). A small variance a is added for what the model leaves out.
4. The site's prior is theta = m + sqrt(s^2 + a) L z, for independent standard normal z. L is the
   Cholesky factor of the correlation of the three errors of prediction.
5. A site with floods multiplies that prior by their likelihood, given its neighbours' (`at_site`).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.network import at_site
from pyhydro.analyses.network.at_site import LOG_MEDIAN, POINTS, Floods, Normals, Posterior
from pyhydro.analyses.network.correlation import CrossCorrelation
from pyhydro.analyses.network.kriging import NO_GAUGE, Kriging
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import listed
from pyhydro.base.wording import analysis_named, named
from pyhydro.inference.design.points import Nodes, normal_points
from pyhydro.records.sites import Sites

#: A record with fewer years, or fewer distinct values, informs only its own site.
FEWEST_YEARS = 10
_FEWEST_DISTINCT_VALUES = 4
FEWEST_GAUGES = 8
MOST_GAUGES = 2000
PARAMETERS = "log median", "log(scale / median)", "shape"
#: The order of the moment that each parameter's estimate resembles.
_MOMENT_ORDERS = 1, 2, 3
#: Of the prior of each parameter's slope on a standardised descriptor. Many descriptors would
#: otherwise make noise of the scale and the shape, which the gauges know only roughly.
_SLOPE_DEVIATIONS = 3.0, 0.25, 0.05
#: For what the model leaves out, such as the error in its own variances.
_ADDED_VARIANCES = 0.01, 0.01, 0.004
#: The parameters are held to be uncorrelated with the weight of so many gauges.
_WEIGHT_OF_INDEPENDENCE = 10
_STRONGEST_CORRELATION = 0.7
#: A descriptor is constant if its standard deviation is no more than this share of its mean.
_LEAST_VARIATION = 1e-12
#: Descriptors are collinear if their least singular value is below this share of the greatest.
#: Those with more than such a loading on its vector are named.
_LEAST_SINGULAR_RATIO = 2e-3
_LEAST_LOADING = 0.05
_ALL = slice(None)


def is_long_enough_to_pool(floods: Floods | None) -> bool:
    """Return whether a record can estimate the three parameters alone, and so inform a network.

    It needs enough years and distinct values, and a median above zero.
    """
    if floods is None or len(floods.values) < FEWEST_YEARS:
        return False
    distinct = len(np.unique(floods.values))
    return bool(np.median(floods.values) > 0 and distinct >= _FEWEST_DISTINCT_VALUES)


def _refuse_few_gauges(sites: Sites) -> None:
    """Raise a DataError unless there are two gauges for each descriptor, and four more."""
    needed = max(FEWEST_GAUGES, 2 * len(sites.columns) + 4)
    if len(sites) < needed:
        raise DataError(
            f"a network needs {needed} gauges of {FEWEST_YEARS} years or more, and more with "
            f"each descriptor; this has {len(sites)}. For a few gauges, use "
            f"{analysis_named('regional')}"
        )


def _refuse_constant(means: Array, deviations: Array, labels: list[str]) -> None:
    """Raise a DataError that names any descriptor which is the same at every gauge."""
    if (constant := deviations <= _LEAST_VARIATION * np.abs(means)).any():
        raise DataError(
            f"the descriptor {listed(np.array(labels)[constant])} is constant among the "
            f"gauges, so it explains nothing; leave it out of {named('descriptors')}"
        )


def _refuse_collinear(standardised: Array, labels: list[str]) -> None:
    """Raise a DataError that names any descriptors of which one follows from the others."""
    _, singular_values, vectors = np.linalg.svd(standardised, full_matrices=False)
    if len(singular_values) and singular_values[-1] < _LEAST_SINGULAR_RATIO * singular_values[0]:
        loadings = zip(labels, vectors[-1], strict=True)
        involved = [label for label, loading in loadings if abs(loading) > _LEAST_LOADING]
        raise DataError(
            f"the descriptors {listed(involved)} are collinear, so one says nothing that the "
            f"others do not; leave it out of {named('descriptors')}"
        )


def _correlation_root(estimates: Normals, priors: Normals) -> Array:
    """Return the Cholesky factor of the correlation of the three parameters in a site's prior.

    It comes from the gauges' residuals when each is left out. The scale and the shape are each
    correlated with the median, and with one another only through it. Where a river with small
    floods for its place also has variable ones, the two errors partly cancel in a rare flood.
    """
    total_variances = priors.variances + estimates.variances
    residuals = (estimates.means - priors.means) / np.sqrt(total_variances)
    residuals /= np.sqrt(np.mean(residuals**2, axis=0))
    products = residuals[:, :1] * residuals[:, 1:]
    # Sampling errors attenuate the correlation, so the products are regressed on the attenuation.
    signal = np.sqrt(priors.variances / total_variances)
    attenuation = signal[:, :1] * signal[:, 1:]
    with_median = (attenuation * products).sum(axis=0)
    with_median /= (attenuation**2).sum(axis=0) + _WEIGHT_OF_INDEPENDENCE
    with_median = np.clip(with_median, -_STRONGEST_CORRELATION, _STRONGEST_CORRELATION)
    root = np.diag([1, *np.sqrt(1 - with_median**2)])
    root[1:, LOG_MEDIAN] = with_median
    return root


class SitePredictions(NamedTuple):
    """What the network predicts at some sites, without their own floods. Each site is a row."""

    #: The three parameters by the regression alone.
    from_descriptors: Array
    priors: Normals
    #: The kriging weight of each gauge in the log median.
    weights: Array
    #: To each gauge, in km.
    distances: Array


class GaugeNetwork:
    """The model that is fitted to the gauges, all of whose records are long enough to pool."""

    def __init__(self, sites: Sites, floods: Sequence[Floods], seed: int) -> None:
        _refuse_few_gauges(sites)
        self.sites = sites
        self.floods = floods
        self.seed = seed
        #: The mean and the standard deviation of each descriptor among the gauges.
        self.centres = sites.descriptors.mean(axis=0)
        self.deviations = sites.descriptors.std(axis=0)
        _refuse_constant(self.centres, self.deviations, sites.labels)
        design = self.design_matrix(sites)
        _refuse_collinear(design[:, 1:], sites.labels)

        self._at_site_posteriors = [self._at_site_posterior(row) for row in range(len(sites))]
        estimates = [at_site.at_site_estimates(each) for each in self._at_site_posteriors]
        #: Gauges by parameters.
        self.estimates = Normals(
            means=np.array([estimate.means for estimate in estimates]),
            variances=np.array([estimate.variances for estimate in estimates]),
        )
        self.cross_correlation = CrossCorrelation.fit(floods, sites.distances_to(sites))
        #: One for each parameter.
        self.krigings = [self._fit_kriging(column, design) for column in range(len(PARAMETERS))]
        left_out = self.predict(sites, np.arange(len(sites)))
        self._correlation_root = _correlation_root(self.estimates, left_out.priors)

    def _at_site_posterior(self, row: int) -> Posterior:
        """Return one gauge's posterior from its floods alone. An error names the station."""
        try:
            return at_site.at_site_posterior(self.floods[row].values, self.seed)
        except FitError as error:
            raise FitError(f"station {self.sites.names[row]}: {error}") from None

    def _fit_kriging(self, parameter: int, design: Array, used: Mask | slice = _ALL) -> Kriging:
        """Return the model of one parameter, allowing for the correlation of its errors."""
        standard_errors = np.sqrt(self.estimates.variances[used, parameter])
        correlation = self.cross_correlation.error_correlation(_MOMENT_ORDERS[parameter])
        correlation = correlation[used][:, used]
        return Kriging.fit(
            estimates=self.estimates.means[used, parameter],
            error_covariance=correlation * np.outer(standard_errors, standard_errors),
            design=design[used],
            distances=self.cross_correlation.distances[used][:, used],
            slope_deviation=_SLOPE_DEVIATIONS[parameter],
        )

    def log_medians_without(self, left_out: Mask) -> Normals:
        """Return the log medians of some gauges, as predicted by a model of the others alone."""
        design = self.design_matrix(self.sites)
        kriging = self._fit_kriging(LOG_MEDIAN, design, ~left_out)
        distances = self.cross_correlation.distances[left_out][:, ~left_out]
        predicted = kriging.predict(design[left_out], distances, np.full(left_out.sum(), NO_GAUGE))
        return Normals(predicted.means, predicted.variances + _ADDED_VARIANCES[LOG_MEDIAN])

    def design_matrix(self, sites: Sites) -> Array:
        """Return a row for each site: 1, and its descriptors standardised as the gauges' are."""
        standardised = (sites.descriptors - self.centres) / self.deviations
        return np.column_stack([np.ones(len(sites)), standardised])

    def predict(self, sites: Sites, gauge_rows: Integers) -> SitePredictions:
        """Return the priors of some sites, given each one's row among the gauges, or NO_GAUGE."""
        distances = sites.distances_to(self.sites)
        design = self.design_matrix(sites)
        predictions = [kriging.predict(design, distances, gauge_rows) for kriging in self.krigings]
        means = np.column_stack([each.means for each in predictions])
        variances = np.column_stack([each.variances for each in predictions]) + _ADDED_VARIANCES
        return SitePredictions(
            from_descriptors=np.column_stack([each.from_descriptors for each in predictions]),
            priors=Normals(means, variances),
            weights=predictions[LOG_MEDIAN].weights,
            distances=distances,
        )

    def _first_proposal(self, floods: Floods, prior: Normals, gauge_row: int) -> Normals:
        """Return the prior, combined by precision with what the floods say if they are enough."""
        if not is_long_enough_to_pool(floods):
            return prior
        if gauge_row == NO_GAUGE:
            record = at_site.initial_guess(floods.values)
        else:
            record = self._at_site_posteriors[gauge_row].normals
        variances = 1 / (1 / prior.variances + 1 / record.variances)
        means = variances * (prior.means / prior.variances + record.means / record.variances)
        return Normals(means, variances)

    def posterior(
        self, floods: Floods, prior: Normals, distances: Array, gauge_row: int
    ) -> Posterior:
        """Return one site's posterior, with each flood conditioned on its neighbours' that year.

        `distances` are from the site to each gauge, and `gauge_row` is its own row or NO_GAUGE.
        """
        start = self._first_proposal(floods, prior, gauge_row)
        conditional = self.cross_correlation.conditional_scores(floods.years, distances, gauge_row)
        return at_site.posterior(
            floods.values, prior, start, self.seed, conditional, self._correlation_root
        )

    def nodes(self, priors: Normals, posteriors: Sequence[Posterior | None] = ()) -> Nodes:
        """Return a row of GEVs for each site: from its posterior if given, or else its prior."""
        scores = self._correlation_root @ normal_points(len(PARAMETERS), POINTS, self.seed)
        # These are parameters by sites by points.
        means = priors.means.T[:, :, None]
        deviations = np.sqrt(priors.variances).T[:, :, None]
        points = means + deviations * scores[:, None, :]
        weights = np.full(points.shape[1:], 1 / POINTS)
        for row, posterior in enumerate(posteriors):
            if posterior is not None:
                points[:, row] = posterior.points
                weights[row] = posterior.weights
        return at_site.gev_nodes(points, weights)
