"""Sites with whatever floods they have, and their levels under a network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.network.at_site import POINTS, Floods, Normals, Posterior, gev_nodes
from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.analyses.network.model import Expected, GaugeNetwork
from pyhydro.base.arguments import Array, Integers
from pyhydro.base.blocks import blocks
from pyhydro.base.errors import FitError
from pyhydro.inference.design.points import Nodes
from pyhydro.records.sites import Sites


class SiteLevels(NamedTuple):
    """Each is sites by chances of exceedance."""

    from_descriptors: Array
    with_neighbours: Array
    estimate: Array
    lower: Array
    upper: Array
    #: NaN, unless it was asked for.
    design: Array


@dataclass
class Places:
    gauges: GaugeNetwork
    sites: Sites
    floods: Sequence[Floods | None]
    #: Each site's place among the gauges, or NO_GAUGE.
    own: Integers
    #: By station. Any part of the places shares them.
    _posteriors: dict[object, Posterior] = field(default_factory=dict)

    @classmethod
    def apart(
        cls, gauges: GaugeNetwork, sites: Sites, floods: Sequence[Floods | None] | None = None
    ) -> "Places":
        """Sites that are none of the gauges."""
        return cls(gauges, sites, floods or [None] * len(sites), np.full(len(sites), NO_GAUGE))

    def take(self, rows: Integers) -> "Places":
        floods = [self.floods[row] for row in rows]
        return Places(self.gauges, self.sites.take(rows), floods, self.own[rows], self._posteriors)

    @property
    def years(self) -> list[int]:
        return [0 if floods is None else len(floods.values) for floods in self.floods]

    def in_blocks(self) -> Iterator[tuple[slice, Expected]]:
        for block in blocks(len(self.sites), max(POINTS, len(self.gauges.sites))):
            yield block, self.gauges.expected(self.sites.take(block), self.own[block])

    def _posterior(self, row: int, expected: Expected, place: int) -> Posterior | None:
        name = self.sites.names[row]
        floods = self.floods[row]
        if floods is None:
            return None
        if name not in self._posteriors:
            prior = Normals(*(part[place] for part in expected.priors))
            try:
                found = self.gauges.with_floods(
                    floods, prior, expected.distances[place], self.own[row]
                )
            except FitError as error:
                raise FitError(f"station {name}: {error}") from None
            self._posteriors[name] = found
        return self._posteriors[name]

    def _nodes(self, block: slice, expected: Expected) -> Nodes:
        rows = range(block.start, block.stop)
        known = [self._posterior(row, expected, place) for place, row in enumerate(rows)]
        return self.gauges.nodes(expected.priors, known)

    def levels(self, chances: Array, level: float, design: bool) -> SiteLevels:
        found = SiteLevels(
            *np.full((len(SiteLevels._fields), len(self.sites), len(chances)), np.nan)
        )
        shares = [0.5, (1 - level) / 2, (1 + level) / 2]
        for block, expected in self.in_blocks():
            nodes = self._nodes(block, expected)
            by_descriptors = gev_nodes(expected.from_descriptors.T[:, :, None])
            prior = self.gauges.nodes(expected.priors, ())
            for column, q in enumerate(chances):
                cells = block, column
                percentiles = nodes.percentiles(nodes.quantiles(q), shares)
                found.estimate[cells], found.lower[cells], found.upper[cells] = percentiles
                found.from_descriptors[cells] = by_descriptors.quantiles(q)[:, 0]
                found.with_neighbours[cells] = np.median(prior.quantiles(q), axis=1)
                if design:
                    found.design[cells] = nodes.predictive_quantile(q)
        return found
