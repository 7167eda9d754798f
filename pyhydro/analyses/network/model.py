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
   It allows for the sampling error that it then shares with them (`period_error`).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.network import at_site
from pyhydro.analyses.network.at_site import (
    LOG_MEDIAN,
    LOG_RATIO,
    POINTS,
    SHAPE,
    Floods,
    Normals,
    Posterior,
)
from pyhydro.analyses.network.correlation import MOMENT_ORDERS, CrossCorrelation
from pyhydro.analyses.network.kriging import NO_GAUGE, Kriging
from pyhydro.analyses.network.period_error import PeriodError, SitePrior
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.blocks import blocks
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import listed
from pyhydro.base.wording import analysis_named, named
from pyhydro.inference.design.lmoment_shapes import lighter_shapes
from pyhydro.inference.design.points import Nodes, normal_points
from pyhydro.records.sites import Sites

#: A record with fewer years, or fewer distinct values, informs only its own site.
FEWEST_YEARS = 10
_FEWEST_DISTINCT_VALUES = 4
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
_STRONGEST_CORRELATION = 0.7
#: A descriptor is constant if its standard deviation is no more than this share of its mean.
_LEAST_VARIATION = 1e-12
#: Descriptors are collinear if their least singular value is below this share of the greatest.
#: Those with more than such a loading on its vector are named.
_LEAST_SINGULAR_RATIO = 2e-3
_LEAST_LOADING = 0.05
#: A prior is wide, so its limits need so many times a posterior's points to be as steady.
_PRIOR_POINTS_FACTOR = 4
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
    #: Sites by parameters by gauges: the kriging weight of each gauge's estimate.
    parameter_weights: Array
    #: To each gauge, in km.
    distances: Array

    @property
    def weights(self) -> Array:
        """The kriging weight of each gauge in the log median."""
        return self.parameter_weights[:, LOG_MEDIAN]

    def take(self, rows: Integers) -> "SitePredictions":
        """Return the predictions at the sites in these rows."""
        return SitePredictions(
            from_descriptors=self.from_descriptors[rows],
            priors=self.priors.take(rows),
            parameter_weights=self.parameter_weights[rows],
            distances=self.distances[rows],
        )


class GaugeNetwork:
    """The model that is fitted to the gauges, all of whose records are long enough to pool."""

    def __init__(
        self, sites: Sites, floods: Sequence[Floods], seed: int, n_sim: int = POINTS
    ) -> None:
        _refuse_few_gauges(sites)
        self.sites = sites
        self.floods = floods
        self.seed = seed
        #: The number of points that stand for a posterior, which is a power of two.
        self.n_sim = n_sim
        #: The mean and the standard deviation of each descriptor among the gauges.
        self.centres = sites.descriptors.mean(axis=0)
        self.deviations = sites.descriptors.std(axis=0)
        _refuse_constant(self.centres, self.deviations, sites.labels)
        design = self.design_matrix(sites)
        _refuse_collinear(design[:, 1:], sites.labels)

        self._at_site_moments = [self._at_site_posterior(row).normals for row in range(len(sites))]
        lengths = [len(record.values) for record in floods]
        #: Gauges by parameters.
        self.estimates = at_site.at_site_estimates(self._at_site_moments, lengths)
        self.notes = self._use_lmoments_if_dry()
        self.cross_correlation = CrossCorrelation.fit(floods, sites.distances_to(sites))
        #: One for each parameter.
        self.krigings = [self._fit_kriging(column, design) for column in range(len(PARAMETERS))]
        #: Each gauge's prior, from the others.
        self.priors = self.predict(sites, np.arange(len(sites))).priors
        self._correlation_root = _correlation_root(self.estimates, self.priors)

    def _at_site_posterior(self, row: int) -> Posterior:
        """Return one gauge's posterior from its floods alone. An error names the station."""
        # Only its means and variances are used, which need fewer points than limits do.
        count = self.n_sim // 2
        try:
            return at_site.at_site_posterior(self.floods[row].values, self.seed, count)
        except FitError as error:
            raise FitError(f"station {self.sites.names[row]}: {error}") from None

    def _use_lmoments_if_dry(self) -> list[str]:
        """Move the gauges' shapes to their L-moments' on dry rivers, and return a note if so."""
        records = [floods.values for floods in self.floods]
        lengths = [len(values) for values in records]
        mean = float(np.average(self.estimates.means[:, SHAPE], weights=lengths))
        if (lighter := lighter_shapes(records, mean)) is None:
            return []
        by_likelihood = self.estimates.means[:, SHAPE]
        self.estimates.means[:, SHAPE] = lighter.blend(by_likelihood, lighter.shapes)
        return [lighter.note(mean)]

    def _fit_kriging(self, parameter: int, design: Array, used: Mask | slice = _ALL) -> Kriging:
        """Return the model of one parameter, allowing for the correlation of its errors."""
        standard_errors = np.sqrt(self.estimates.variances[used, parameter])
        correlation = self.cross_correlation.error_correlation(MOMENT_ORDERS[parameter])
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
            parameter_weights=np.stack([each.weights for each in predictions], axis=1),
            distances=distances,
        )

    def _first_proposal(self, floods: Floods, prior: Normals, gauge_row: int) -> Normals:
        """Return the prior, combined by precision with what the floods say if they are enough."""
        if gauge_row != NO_GAUGE:
            record = self._at_site_moments[gauge_row]
        elif is_long_enough_to_pool(floods):
            record = at_site.initial_guess(floods.values)
        else:
            return prior
        variances = 1 / (1 / prior.variances + 1 / record.variances)
        means = variances * (prior.means / prior.variances + record.means / record.variances)
        return Normals(means, variances)

    def _period_error(
        self, parameter: int, loadings: Array, prior_weights: Array, gauge_rows: Integers
    ) -> PeriodError:
        """Return the distribution of a sum of the gauges' sampling errors, for each of some sites.

        A site has a row of the `loadings` of those errors, and of the gauges' weights in its prior.
        """
        standard_errors = np.sqrt(self.estimates.variances[:, parameter])
        used = np.flatnonzero(loadings.any(axis=0))
        correlation = self.cross_correlation.error_correlation(MOMENT_ORDERS[parameter], used)
        with_estimates = (loadings * standard_errors)[:, used] @ correlation * standard_errors
        weights, means = self.krigings[parameter].explain(with_estimates, gauge_rows)
        return PeriodError(
            means=means,
            variances=np.vecdot(loadings - weights, with_estimates),
            covariances=-np.vecdot(prior_weights, with_estimates),
        )

    def posteriors(
        self, records: Sequence[Floods], predictions: SitePredictions, gauge_rows: Integers
    ) -> Iterator[Posterior]:
        """Yield each site's posterior, with each flood conditioned on its neighbours' that year."""
        priors = list(map(Normals, *predictions.priors))
        starts = list(map(self._first_proposal, records, priors, gauge_rows))
        years = [floods.years for floods in records]
        storms = list(
            map(self.cross_correlation.shared_storms, years, predictions.distances, gauge_rows)
        )
        loadings = np.array([each.weights for each in storms])
        # The same wet period moves a log median in proportion to the site's scale over its median.
        log_ratios = np.array([start.means[LOG_RATIO] for start in starts])
        loadings[:, LOG_MEDIAN] *= np.exp(log_ratios[:, None] - self.estimates.means[:, LOG_RATIO])
        by_parameter = [
            self._period_error(j, loadings[:, j], predictions.parameter_weights[:, j], gauge_rows)
            for j in range(len(PARAMETERS))
        ]
        errors = map(PeriodError, *np.stack(by_parameter, axis=-1))
        for floods, prior, error, start, shared in zip(
            records, priors, errors, starts, storms, strict=True
        ):
            site_prior = SitePrior(prior, self._correlation_root, error)
            yield site_prior.posterior(floods.values, start, self.seed, shared.scores, self.n_sim)

    def _prior_points(self, priors: Normals, count: int) -> Array:
        """Return quasi-random points of some sites' priors: parameters by sites by points."""
        scores = self._correlation_root @ normal_points(len(PARAMETERS), count, self.seed)
        deviations = np.sqrt(priors.variances).T[:, :, None]
        return np.asarray(priors.means.T[:, :, None] + deviations * scores[:, None, :])

    def prior_percentiles(self, priors: Normals, aeps: Array, shares: Sequence[float]) -> Array:
        """Return percentiles of some sites' floods by their priors: shares by sites by `aeps`."""
        percentiles = np.empty((len(shares), len(priors.means), len(aeps)))
        count = _PRIOR_POINTS_FACTOR * self.n_sim
        for block in blocks(len(priors.means), count):
            nodes = at_site.gev_nodes(self._prior_points(priors.take(block), count))
            for column, aep in enumerate(aeps):
                percentiles[:, block, column] = nodes.percentiles(nodes.quantiles(aep), shares)
        return percentiles

    def prior_nodes(self, priors: Normals) -> Nodes:
        """Return a row of GEVs for each site, from its prior."""
        return at_site.gev_nodes(self._prior_points(priors, self.n_sim))
