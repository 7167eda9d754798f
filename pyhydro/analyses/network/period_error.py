"""The sampling error that a site shares with the neighbours on whose floods it is conditioned.

A neighbour's normal scores come from its ranks, so they say how wet a year was among that gauge's
own years, and not how wet those years were. The likelihood of a site's floods, given those scores,
is therefore that of

    apparent = theta + d,

where the period's error d is a weighted sum of the neighbours' sampling errors. A short record thus
becomes nearly as good as its neighbours' long ones, but never better. The gauges' estimates say
something of d, and their errors move the site's prior too, so d and theta are jointly normal.
"""

from typing import NamedTuple

import numpy as np

from pyhydro.analyses.network import at_site
from pyhydro.analyses.network.at_site import ConditionalScores, Normals, Posterior
from pyhydro.base.arguments import Array


class PeriodError(NamedTuple):
    """The distribution of d, given the other gauges' estimates. Parameters are the last axis."""

    means: Array
    variances: Array
    #: Of each parameter's error with that parameter at the site.
    covariances: Array


class SitePrior:
    """The joint normal prior of a site's true parameters and its apparent ones."""

    def __init__(self, true: Normals, correlation_root: Array, error: PeriodError) -> None:
        root = np.sqrt(true.variances)[:, None] * correlation_root
        true_covariance = root @ root.T
        # Each error follows its own parameter by this slope, and is otherwise independent.
        slopes = error.covariances / true.variances
        unexplained = np.maximum(error.variances - slopes * error.covariances, 0)
        cross_covariance = true_covariance * (1 + slopes)
        covariance = (1 + slopes)[:, None] * cross_covariance + np.diag(unexplained)
        self._true_means = true.means
        self.apparent = Normals(true.means + error.means, covariance.diagonal())
        deviations = np.sqrt(self.apparent.variances)
        self._correlation_root = np.linalg.cholesky(covariance) / deviations[:, None]
        #: The regression of the true parameters on the apparent ones, and a root of what it leaves.
        self._gain = np.linalg.solve(covariance, cross_covariance.T).T
        variances, axes = np.linalg.eigh(true_covariance - self._gain @ cross_covariance.T)
        self._residual_root = axes * np.sqrt(np.maximum(variances, 0)) @ axes.T

    def posterior(
        self,
        values: Array,
        start: Normals,
        seed: int,
        conditional: ConditionalScores,
        count: int = at_site.POINTS,
    ) -> Posterior:
        """Return the posterior of the true parameters, by way of that of the apparent ones."""
        apparent, weights = at_site.posterior(
            values, self.apparent, start, seed, conditional, self._correlation_root, count
        )
        expected = self._gain @ (apparent - self.apparent.means[:, None])
        residuals = self._residual_root @ at_site.standard_points(seed, count)[3:]
        return Posterior(self._true_means[:, None] + expected + residuals, weights)
