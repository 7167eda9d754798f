"""Sites with whatever floods they have, and their levels under a network.

A site's GEV is uncertain, and so is its quantile x(q) at the annual exceedance probability q. The
return level is the median of x(q) over the site's posterior, and the limits are its percentiles.
The design level y is the predictive quantile, at which the posterior mean of P(flood > y) is q.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.network.at_site import POINTS, Floods, Normals, Posterior, gev_nodes
from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.analyses.network.model import GaugeNetwork, SitePredictions, is_long_enough_to_pool
from pyhydro.base.arguments import Array, Integers
from pyhydro.base.blocks import blocks
from pyhydro.base.errors import FitError
from pyhydro.inference.design.points import Nodes, limit_shares
from pyhydro.records.sites import Sites


class SiteLevels(NamedTuple):
    """The floods at some sites. Each array is sites by annual exceedance probabilities."""

    #: By the regression alone.
    from_descriptors: Array
    #: The median of the prior, which adds the kriged residuals.
    with_neighbours: Array
    #: The median of the posterior, which adds the site's own floods.
    estimate: Array
    lower: Array
    upper: Array
    #: NaN, unless it was asked for.
    design: Array


@dataclass
class Places:
    """Some sites, gauged or not, and the network that predicts their floods."""

    gauges: GaugeNetwork
    sites: Sites
    floods: Sequence[Floods | None]
    #: Each site's row among the gauges, or NO_GAUGE.
    gauge_rows: Integers
    #: By station. Any part of the places shares them.
    _posteriors: dict[object, Posterior] = field(default_factory=dict)

    @classmethod
    def fit(cls, sites: Sites, floods: Sequence[Floods | None], seed: int) -> "Places":
        """Return the sites under the network of those whose records are long enough to pool."""
        pooled = np.flatnonzero([is_long_enough_to_pool(record) for record in floods])
        records = [record for row in pooled.tolist() if (record := floods[row]) is not None]
        gauge_rows = np.full(len(sites), NO_GAUGE)
        gauge_rows[pooled] = np.arange(len(pooled))
        return cls(GaugeNetwork(sites.take(pooled), records, seed), sites, floods, gauge_rows)

    @classmethod
    def apart(
        cls, gauges: GaugeNetwork, sites: Sites, floods: Sequence[Floods | None] | None = None
    ) -> "Places":
        """Return sites that are none of the network's gauges, though they may have floods."""
        return cls(gauges, sites, floods or [None] * len(sites), np.full(len(sites), NO_GAUGE))

    def take(self, rows: Integers) -> "Places":
        """Return the sites in these rows, under the same network."""
        floods = [self.floods[row] for row in rows]
        gauge_rows = self.gauge_rows[rows]
        return Places(self.gauges, self.sites.take(rows), floods, gauge_rows, self._posteriors)

    @property
    def years(self) -> list[int]:
        """The length of each site's record."""
        return [0 if floods is None else len(floods.values) for floods in self.floods]

    def in_blocks(self) -> Iterator[tuple[slice, SitePredictions]]:
        """Yield the rows of a block of sites at a time, with the network's predictions there."""
        for block in blocks(len(self.sites), max(POINTS, len(self.gauges.sites))):
            yield block, self.gauges.predict(self.sites.take(block), self.gauge_rows[block])

    def _posterior(self, row: int, prior: Normals, distances: Array) -> Posterior | None:
        """Return one site's posterior, computed only once, or None if it has no floods."""
        name = self.sites.names[row]
        floods = self.floods[row]
        if floods is None:
            return None
        if name not in self._posteriors:
            try:
                posterior = self.gauges.posterior(floods, prior, distances, self.gauge_rows[row])
            except FitError as error:
                raise FitError(f"station {name}: {error}") from None
            self._posteriors[name] = posterior
        return self._posteriors[name]

    def _posterior_nodes(self, block: slice, predictions: SitePredictions) -> Nodes:
        """Return a row of GEVs for each site of a block, given all that is known of it."""
        priors = predictions.priors
        posteriors = []
        for i, row in enumerate(range(block.start, block.stop)):
            prior = Normals(priors.means[i], priors.variances[i])
            posteriors.append(self._posterior(row, prior, predictions.distances[i]))
        return self.gauges.nodes(priors, posteriors)

    def levels(self, aeps: Array, confidence_level: float, design: bool) -> SiteLevels:
        """Return every site's floods at these annual exceedance probabilities.

        The design levels take longest, and are computed only if `design`.
        """
        shape = len(self.sites), len(aeps)
        levels = SiteLevels(*(np.full(shape, np.nan) for _ in SiteLevels._fields))
        shares = [0.5, *limit_shares(confidence_level)]
        for block, predictions in self.in_blocks():
            regression = gev_nodes(predictions.from_descriptors.T[:, :, None])
            prior = self.gauges.nodes(predictions.priors)
            posterior = self._posterior_nodes(block, predictions)
            for column, aep in enumerate(aeps):
                cells = block, column
                quantiles = posterior.quantiles(aep)
                median, lower, upper = posterior.percentiles(quantiles, shares)
                levels.from_descriptors[cells] = regression.quantiles(aep)[:, 0]
                levels.with_neighbours[cells] = np.median(prior.quantiles(aep), axis=1)
                levels.estimate[cells] = median
                levels.lower[cells] = lower
                levels.upper[cells] = upper
                if design:
                    levels.design[cells] = posterior.predictive_quantile(aep, quantiles)
        return levels
