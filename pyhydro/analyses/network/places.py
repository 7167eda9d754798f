"""Sites with whatever floods they have, and their levels under a network.

A site's GEV is uncertain, and so is its quantile x(q) at the annual exceedance probability q. The
return level is the median of x(q) over the site's posterior, and the limits are its percentiles.
The design level y is the predictive quantile, at which the posterior mean of P(flood > y) is q.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.network.at_site import (
    Floods,
    Normals,
    Posterior,
    batches_of_points,
    gev_nodes,
)
from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.analyses.network.model import GaugeNetwork, SitePredictions, is_long_enough_to_pool
from pyhydro.base.arguments import Array, Integers
from pyhydro.base.blocks import blocks
from pyhydro.base.errors import FitError
from pyhydro.inference.design.points import Nodes, limit_shares
from pyhydro.inference.monte_carlo import Scheme, limit_errors, notes_on_errors
from pyhydro.records.sites import Sites

#: The largest `n_sim` that a network takes.
MOST_POINTS = 2**16


class SiteLevels(NamedTuple):
    """The floods at some sites. Each array is sites by annual exceedance probabilities."""

    #: The median of the posterior.
    estimate: Array
    lower: Array
    upper: Array
    #: NaN, unless it was asked for.
    design: Array


class PriorLevels(NamedTuple):
    """The floods at some sites without their own records, laid out as `SiteLevels` are."""

    #: By the regression alone.
    from_descriptors: Array
    #: The median of the prior, which adds the kriged residuals.
    with_neighbours: Array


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
    def fit(cls, sites: Sites, floods: Sequence[Floods | None], seed: int, n_sim: int) -> "Places":
        """Return the sites under the network of those whose records are long enough to pool."""
        pooled = np.flatnonzero([is_long_enough_to_pool(record) for record in floods])
        records = [record for row in pooled.tolist() if (record := floods[row]) is not None]
        gauge_rows = np.full(len(sites), NO_GAUGE)
        gauge_rows[pooled] = np.arange(len(pooled))
        return cls(
            GaugeNetwork(sites.take(pooled), records, seed, n_sim), sites, floods, gauge_rows
        )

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
        for block in blocks(len(self.sites), max(self.gauges.n_sim, len(self.gauges.sites))):
            yield block, self.gauges.predict(self.sites.take(block), self.gauge_rows[block])

    def priors(self) -> Normals:
        """Return every site's prior. Those of the network's gauges are known already."""
        priors = self.gauges.priors.take(self.gauge_rows)
        others = np.flatnonzero(self.gauge_rows == NO_GAUGE)
        for block, predictions in self.take(others).in_blocks():
            priors.means[others[block]] = predictions.priors.means
            priors.variances[others[block]] = predictions.priors.variances
        return priors

    def _posterior_nodes(self, records: dict[int, Floods], predictions: SitePredictions) -> Nodes:
        """Return a row of GEVs for each site with floods, which are given by its row.

        `predictions` are at the same sites. A site's posterior is computed only once.
        """
        rows = np.array(list(records))
        names = [self.sites.names[row] for row in records]
        waiting = np.flatnonzero([name not in self._posteriors for name in names])
        computed = self.gauges.posteriors(
            [records[row] for row in rows[waiting].tolist()],
            predictions.take(waiting),
            self.gauge_rows[rows[waiting]],
        )
        for place in waiting:
            try:
                self._posteriors[names[place]] = next(computed)
            except FitError as error:
                raise FitError(f"station {names[place]}: {error}") from None
        points, weights = zip(*(self._posteriors[name] for name in names), strict=True)
        return gev_nodes(np.stack(points, axis=1), np.array(weights))

    def prior_levels(self, aeps: Array) -> PriorLevels:
        """Return the floods that the other gauges alone predict at every site."""
        levels = PriorLevels(*np.empty((2, len(self.sites), len(aeps))))
        for block, predictions in self.in_blocks():
            regression = gev_nodes(predictions.from_descriptors.T[:, :, None])
            (medians,) = self.gauges.prior_percentiles(predictions.priors, aeps, [0.5])
            levels.from_descriptors[block] = regression.quantiles(aeps)
            levels.with_neighbours[block] = medians
        return levels

    def levels(self, aeps: Array, confidence_level: float, design: bool) -> SiteLevels:
        """Return every site's floods at these annual exceedance probabilities.

        The design levels take longest, and are computed only if `design`.
        """
        shares = [0.5, *limit_shares(confidence_level)]
        percentiles = np.empty((len(shares), len(self.sites), len(aeps)))
        design_levels = np.full(percentiles.shape[1:], np.nan)
        for block, predictions in self.in_blocks():
            in_block = enumerate(self.floods[block], block.start)
            records = {row: floods for row, floods in in_block if floods is not None}
            gauged = np.array(list(records), dtype=int)
            ungauged = np.setdiff1d(np.arange(block.start, block.stop), gauged)
            if len(gauged):
                nodes = self._posterior_nodes(records, predictions.take(gauged - block.start))
                for column, aep in enumerate(aeps):
                    quantiles = nodes.quantiles(aep)
                    percentiles[:, gauged, column] = nodes.percentiles(quantiles, shares)
                    if design:
                        design_levels[gauged, column] = nodes.predictive_quantile(aep, quantiles)
            priors = predictions.priors.take(ungauged - block.start)
            percentiles[:, ungauged] = self.gauges.prior_percentiles(priors, aeps, shares)
            if design and len(ungauged):
                nodes = self.gauges.prior_nodes(priors)
                for column, aep in enumerate(aeps):
                    design_levels[ungauged, column] = nodes.predictive_quantile(aep)
        estimate, lower, upper = percentiles
        return SiteLevels(estimate, lower, upper, design_levels)

    def notes_on_seed(
        self, periods_by_row: Mapping[int, Array], confidence_level: float, unit: str | None
    ) -> list[str]:
        """Return a note if a limit has a large Monte Carlo error, at some sites and return periods.

        Their `levels` must have been computed. A site without floods has no weights, and more
        points, so its error is small.
        """
        batches = Scheme(lattices=batches_of_points(self.gauges.n_sim), most_draws=MOST_POINTS)
        errors = []
        for row, periods in periods_by_row.items():
            if self.floods[row] is None:
                continue
            name = self.sites.names[row]
            points, weights = self._posteriors[name]
            nodes = gev_nodes(points)
            scheme = batches._replace(weights=weights)
            for period in periods:
                found = limit_errors(nodes.quantiles(1 / period), confidence_level, scheme)
                errors += [(error, f"{period:g}-year flood at {name}") for error in found]
        return notes_on_errors(errors, self.gauges.n_sim, unit, batches)
