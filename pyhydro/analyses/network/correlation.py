"""The storms that neighbours share: how the floods of one year go together, by distance."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.network.at_site import Floods, Weather
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.inference.dependence import midranks

#: The pairs that measure the correlation: so many common years, within so many km.
_COMMON_YEARS = 15
_REACH = 400.0
_FEWEST_PAIRS = 10
_CLASSES = 40
#: The records that tell what a year was like: so long, and so many of the nearest.
_LONG = 20
_NEIGHBOURS = 10


class Correlation(NamedTuple):
    """Of the normal scores at a distance d: nearest * exp(-(d / reach)^power)."""

    nearest: float
    reach: float
    power: float
    #: Too few pairs share their years, so usual values stand in.
    assumed: bool = False

    def at(self, distances: Array) -> Array:
        return np.asarray(self.nearest * np.exp(-((distances / self.reach) ** self.power)))


_USUAL = Correlation(0.8, 150.0, 0.8, assumed=True)


def _fitted(distances: Array, correlations: Array, weights: Array) -> Correlation:
    """To the mean of each class of distance."""
    from scipy.optimize import least_squares

    classes = np.array_split(np.argsort(distances), min(_CLASSES, len(distances)))
    # The nearest pairs are few and matter most, so their class is parted further.
    classes = [*np.array_split(classes[0], min(4, len(classes[0]))), *classes[1:]]
    apart, means = np.array(
        [
            [np.average(x[pairs], weights=weights[pairs]) for pairs in classes]
            for x in (distances, correlations)
        ]
    )

    def misses(p: Array) -> Array:
        return np.asarray(Correlation(p[0], np.exp(p[1]), p[2]).at(apart) - means)

    start = _USUAL.nearest, np.log(_USUAL.reach), _USUAL.power
    nearest, log_reach, power = least_squares(misses, start, bounds=([0, 0, 0.3], [0.97, 9, 2])).x
    return Correlation(float(nearest), float(np.exp(log_reach)), float(power))


@dataclass
class Storms:
    first_year: int
    #: Gauges by years: the normal score of each flood, and zero where there is none.
    scores: Array
    gauged: Mask
    #: The years that each pair has in common, and how far apart it is.
    common: Array
    distances: Array
    correlation: Correlation

    @classmethod
    def of(cls, gauges: Sequence[Floods], distances: Array) -> "Storms":
        first = min(int(floods.years.min()) for floods in gauges)
        last = max(int(floods.years.max()) for floods in gauges)
        scores = np.zeros((len(gauges), last - first + 1))
        gauged = np.zeros(scores.shape)
        for row, (years, values) in enumerate(gauges):
            ranks = midranks(values)
            scores[row, years - first] = special.ndtri((ranks - ranks.mean()) / len(ranks) + 0.5)
            gauged[row, years - first] = 1
        common = gauged @ gauged.T
        sums = scores @ gauged.T
        with np.errstate(all="ignore"):
            squares = scores**2 @ gauged.T - sums**2 / common
            correlations = (scores @ scores.T - sums * sums.T / common) / np.sqrt(
                squares * squares.T
            )
        measured = np.triu((common >= _COMMON_YEARS) & np.isfinite(correlations), 1)
        near = measured & (distances <= _REACH)
        pairs = near if near.sum() >= _FEWEST_PAIRS else measured
        correlation = _USUAL
        if pairs.sum() >= _FEWEST_PAIRS:
            correlation = _fitted(distances[pairs], correlations[pairs], common[pairs])
        return cls(first, scores, gauged > 0, common, distances, correlation)

    def of_errors(self, power: int) -> Array:
        """The correlation of two gauges' errors of sampling, in an estimate like a moment of this
        order."""
        years = np.sqrt(self.common.diagonal())
        found = self.correlation.at(self.distances) ** power * self.common / np.outer(years, years)
        np.fill_diagonal(found, 1)
        return np.asarray(found)

    def weather(self, years: Integers, distances: Array, own: int | None) -> Weather:
        """By kriging, from the nearest long records that have each year. `distances` are from the
        site to each gauge, of which `own` is the site itself."""
        long = self.common.diagonal() >= _LONG
        if own is not None:
            long[own] = False
        nearest = np.flatnonzero(long)[np.argsort(distances[long], kind="stable")]
        columns = np.clip(years - self.first_year, 0, self.scores.shape[1] - 1)
        present = (
            self.gauged[np.ix_(nearest, columns)].T & (columns == years - self.first_year)[:, None]
        )
        places = np.argsort(~present, axis=1, kind="stable")[:, :_NEIGHBOURS]
        used = np.take_along_axis(present, places, axis=1)
        gauges = nearest[places]
        among = self.correlation.at(self.distances[gauges[:, :, None], gauges[:, None, :]])
        among *= used[:, :, None] & used[:, None, :]
        diagonal = np.arange(gauges.shape[1])
        among[:, diagonal, diagonal] = 1
        to_site = used * self.correlation.at(distances[gauges])
        weights = np.linalg.solve(among, to_site[..., None])[..., 0]
        means = (weights * self.scores[gauges, columns[:, None]]).sum(axis=1)
        explained = (weights * to_site).sum(axis=1)
        # Where the neighbours say next to nothing, the year keeps its plain likelihood.
        return Weather(means, np.where(explained > 0.05, 1 - explained, 1.0))
