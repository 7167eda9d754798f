"""The cross-correlation of one year's floods at gauges that share their storms.

The normal scores of two gauges d km apart have the correlation

    rho(d) = nearest * exp(-(d / range)^power).

It has two uses. First, gauges with n_i and n_j years, of which n_ij are common, have sampling
errors with the correlation

    rho(d)^r n_ij / sqrt(n_i n_j),

in an estimate like a moment of order r. Second, a site's score in one year is predicted from its
neighbours' scores z by simple kriging. With R their correlations with each other, and c those with
the site, it has the mean c' inv(R) z and the variance 1 - c' inv(R) c. A power of order r of the
score is predicted in the same way, from the correlations rho^r.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.network.at_site import ConditionalScores, Floods
from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.inference.dependence import midranks

#: The pairs that measure the correlation have so many common years, and lie within so many km.
_FEWEST_COMMON_YEARS = 15
_FARTHEST_PAIR_KM = 400.0
_FEWEST_PAIRS = 10
_DISTANCE_CLASSES = 40
#: The nearest pairs are few and matter most, so their class is parted into so many.
_NEAREST_SUBCLASSES = 4
#: The limits of a correlogram's `nearest`, the logarithm of its range in km, and its power.
_LOWER_BOUNDS = 0.0, 0.0, 0.3
_UPPER_BOUNDS = 0.97, 9.0, 2.0
#: A year's score is kriged from so many of the nearest records. Those of so many years come first.
_NEIGHBOURS = 10
_LONG_RECORD = 20
#: A year keeps its plain likelihood unless the neighbours explain this much of its variance.
_LEAST_EXPLAINED = 0.05
#: The order of the moment that each parameter's estimate resembles.
MOMENT_ORDERS = 1, 2, 3


class Correlogram(NamedTuple):
    """The correlation of two sites' normal scores, as a function of their distance."""

    #: Its limit as the distance shrinks to nothing.
    nearest: float
    range_km: float
    power: float
    #: Too few pairs share their years, so usual values stand in.
    assumed: bool = False

    def at(self, distances: Array) -> Array:
        """Return the correlation at each distance in km."""
        return np.asarray(self.nearest * np.exp(-((distances / self.range_km) ** self.power)))

    def to_dict(self) -> dict[str, float | bool]:
        """Return the fields under the keys that they have in JSON, where the range is `reach`."""
        return {
            "nearest": self.nearest,
            "reach": self.range_km,
            "power": self.power,
            "assumed": self.assumed,
        }


_USUAL = Correlogram(nearest=0.8, range_km=150.0, power=0.8, assumed=True)


def _fit_correlogram(distances: Array, correlations: Array, weights: Array) -> Correlogram:
    """Return the least-squares fit to the pairs' mean correlation in each class of distance."""
    from scipy.optimize import least_squares

    first, *others = np.array_split(np.argsort(distances), min(_DISTANCE_CLASSES, len(distances)))
    classes = [*np.array_split(first, min(_NEAREST_SUBCLASSES, len(first))), *others]

    def class_means(values: Array) -> Array:
        return np.array([np.average(values[pairs], weights=weights[pairs]) for pairs in classes])

    mean_distances = class_means(distances)
    mean_correlations = class_means(correlations)

    def correlogram(parameters: Array) -> Correlogram:
        nearest, log_range, power = parameters.tolist()
        return Correlogram(nearest, float(np.exp(log_range)), power)

    def residuals(parameters: Array) -> Array:
        return correlogram(parameters).at(mean_distances) - mean_correlations

    start = _USUAL.nearest, np.log(_USUAL.range_km), _USUAL.power
    return correlogram(least_squares(residuals, start, bounds=(_LOWER_BOUNDS, _UPPER_BOUNDS)).x)


def _normal_scores(values: Array) -> Array:
    """Return the standard normal quantile at each value's plotting position, by Hazen's formula."""
    return np.asarray(special.ndtri((midranks(values) - 0.5) / len(values)))


@np.errstate(all="ignore")
def _pairwise_correlations(scores: Array, gauged: Array, common_years: Array) -> Array:
    """Return the correlation of each pair of gauges over its common years, or NaN if it has none.

    `gauged` is 1 in a year that a gauge has, and there alone is its score not zero.
    """
    # Element (i, j) is of gauge i, over the years that it shares with gauge j.
    sums = scores @ gauged.T
    squares = scores**2 @ gauged.T - sums**2 / common_years
    products = scores @ scores.T - sums * sums.T / common_years
    return np.asarray(products / np.sqrt(squares * squares.T))


class SharedStorms(NamedTuple):
    """What the neighbours' floods say of the years of one site's record."""

    scores: ConditionalScores
    #: Parameters by gauges: a neighbour's kriging weight in that moment, averaged over the years.
    weights: Array


@dataclass
class CrossCorrelation:
    """The gauges' normal scores by year, and the correlogram that was fitted to them."""

    first_year: int
    #: Gauges by years: the normal score of each flood, and zero where there is none.
    scores: Array
    gauged: Mask
    #: Gauges by gauges: the years that each pair has in common, and how far apart it is.
    common_years: Array
    distances: Array
    correlogram: Correlogram

    @classmethod
    def fit(cls, gauges: Sequence[Floods], distances: Array) -> "CrossCorrelation":
        """Return the cross-correlation of these records, whose `distances` apart are in km.

        Far pairs are used only if the near ones are too few. If all are, the usual correlogram is
        assumed, and says so.
        """
        first_year = min(int(floods.years.min()) for floods in gauges)
        last_year = max(int(floods.years.max()) for floods in gauges)
        scores = np.zeros((len(gauges), last_year - first_year + 1))
        gauged = np.zeros(scores.shape)
        for row, floods in enumerate(gauges):
            scores[row, floods.years - first_year] = _normal_scores(floods.values)
            gauged[row, floods.years - first_year] = 1
        common_years = gauged @ gauged.T
        correlations = _pairwise_correlations(scores, gauged, common_years)
        measured = np.triu((common_years >= _FEWEST_COMMON_YEARS) & np.isfinite(correlations), 1)
        near = measured & (distances <= _FARTHEST_PAIR_KM)
        pairs = near if near.sum() >= _FEWEST_PAIRS else measured
        correlogram = _USUAL
        if pairs.sum() >= _FEWEST_PAIRS:
            weights = common_years[pairs]
            correlogram = _fit_correlogram(distances[pairs], correlations[pairs], weights)
        return cls(first_year, scores, gauged > 0, common_years, distances, correlogram)

    def error_correlation(self, order: int, rows: Integers | None = None) -> Array:
        """Return the correlation of the gauges' sampling errors, in a moment of this order.

        It has a column for every gauge, and these `rows`, or by default all.
        """
        root_lengths = np.sqrt(self.common_years.diagonal())
        if rows is None:
            rows = np.arange(len(root_lengths))
        overlap = self.common_years[rows] / np.outer(root_lengths[rows], root_lengths)
        correlation = self.correlogram.at(self.distances[rows]) ** order * overlap
        correlation[np.arange(len(rows)), rows] = 1
        return np.asarray(correlation)

    def shared_storms(self, years: Integers, distances: Array, gauge_row: int) -> SharedStorms:
        """Return a site's score in each year, kriged from the nearest long records that have it.

        `distances` are from the site to each gauge. `gauge_row` is the site's own row among the
        gauges, which is left out, or NO_GAUGE.
        """
        is_short = self.common_years.diagonal() < _LONG_RECORD
        candidates = np.lexsort((distances, is_short))
        candidates = candidates[candidates != gauge_row]
        columns = np.clip(years - self.first_year, 0, self.scores.shape[1] - 1)
        in_span = columns == years - self.first_year
        has_year = self.gauged[candidates][:, columns].T & in_span[:, None]
        chosen = np.argsort(~has_year, axis=1, kind="stable")[:, :_NEIGHBOURS]
        neighbours = np.where(
            np.take_along_axis(has_year, chosen, axis=1), candidates[chosen], NO_GAUGE
        )

        # Successive years mostly have the same neighbours, and so the same weights.
        starts_run = np.r_[True, (neighbours[1:] != neighbours[:-1]).any(axis=1)]
        runs = np.cumsum(starts_run) - 1
        weights, explained = self._kriging_weights(neighbours[starts_run], distances)
        is_informed = explained > _LEAST_EXPLAINED
        weights = (weights * is_informed[:, None])[:, runs]

        means = (weights[0] * self.scores[neighbours, columns[:, None]]).sum(axis=1)
        variances = np.where(is_informed, 1 - explained, 1.0)[runs]
        used = neighbours != NO_GAUGE
        totals = [np.bincount(neighbours[used], each[used], len(distances)) for each in weights]
        return SharedStorms(ConditionalScores(means, variances), np.array(totals) / len(years))

    def _kriging_weights(self, neighbours: Integers, distances: Array) -> tuple[Array, Array]:
        """Return the weights of sets of neighbours, and the variance of a score that each explains.

        The weights are moments by sets by neighbours. A short set is filled up with NO_GAUGE, which
        is made uncorrelated, and so gets no weight.
        """
        used = neighbours != NO_GAUGE
        between = self.distances[neighbours[:, :, None], neighbours[:, None, :]]
        among_neighbours = self.correlogram.at(between) * (used[:, :, None] & used[:, None, :])
        diagonal = np.arange(neighbours.shape[1])
        among_neighbours[:, diagonal, diagonal] = 1
        with_site = used * self.correlogram.at(distances[neighbours])
        weights = np.linalg.solve(
            [among_neighbours**order for order in MOMENT_ORDERS],
            [with_site[..., None] ** order for order in MOMENT_ORDERS],
        )[..., 0]
        return weights, (weights[0] * with_site).sum(axis=1)
