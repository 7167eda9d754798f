"""Cross-validation: how well a network predicts floods that it has not seen.

The gauges are parted into folds. For each fold, some years are hidden from every gauge, and the
fold's gauges keep ten years or none. The network is compared with ordinary least squares on the
logarithm of the T-year flood, and with the station's ten years alone. A design level y is scored on
each hidden flood x by the quantile loss (x - y) ([x > y] - 1 / T), over the station's mean.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.fit.api import fit
from pyhydro.analyses.network import at_site
from pyhydro.analyses.network.at_site import Floods
from pyhydro.analyses.network.model import FEWEST_YEARS, GaugeNetwork, is_long_enough_to_pool
from pyhydro.analyses.network.places import Places
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import collected
from pyhydro.records.sites import Sites

_HIDDEN_SHARE = 0.4
_FOLDS = 4
#: The method against whose loss those of each kind of record are given.
_BASELINES = {"no gauge": "regression", "ten years": "station alone"}


class _Prediction(NamedTuple):
    """One method's flood at one site."""

    estimate: float
    lower: float
    upper: float
    design: float


class _Reference(NamedTuple):
    """A station's at-site estimate, with the variance of its logarithm."""

    level: float
    variance: float


class _Score(NamedTuple):
    """How one prediction did. The first two are NaN where the station has no reference."""

    squared_error: float
    covered: float
    exceedances: float
    loss: float
    hidden_years: float


def _subset(floods: Floods, kept: Mask | slice) -> Floods:
    return Floods(floods.years[kept], floods.values[kept])


def _ten_years(floods: Floods, rng: np.random.Generator) -> Floods | None:
    """Return ten successive floods from a random place in a record, if it has so many."""
    if len(floods.years) < FEWEST_YEARS:
        return None
    first = rng.integers(len(floods.years) - FEWEST_YEARS + 1)
    return _subset(floods, slice(first, first + FEWEST_YEARS))


class _CrossValidation:
    def __init__(self, gauges: GaugeNetwork, period: float, confidence_level: float) -> None:
        self._gauges = gauges
        self._period = period
        self._confidence_level = confidence_level
        #: By the site's record and the method.
        self._scores: dict[tuple[str, str], list[_Score]] = defaultdict(list)

    def _lmoment_estimate(self, floods: Floods) -> float:
        try:
            return float(fit(floods.values, uncertainty="none").return_level(self._period).estimate)
        except (DataError, FitError):
            return np.nan

    def _reference(self, floods: Floods) -> _Reference:
        if not is_long_enough_to_pool(floods):
            return _Reference(np.nan, np.nan)
        points, weights = at_site.at_site_posterior(
            floods.values, self._gauges.seed, self._gauges.n_sim
        )
        logs = np.log(at_site.gev_nodes(points[:, None]).quantiles(1 / self._period)[0])
        variance = float((logs - logs @ weights) ** 2 @ weights)
        return _Reference(self._lmoment_estimate(floods), variance)

    def _by_network(self, places: Places) -> list[_Prediction]:
        levels = places.levels(np.array([1 / self._period]), self._confidence_level, design=True)
        columns = (getattr(levels, name).ravel() for name in _Prediction._fields)
        return list(map(_Prediction, *columns))

    def _by_regression(self, training: GaugeNetwork, sites: Sites) -> list[_Prediction]:
        """Return the predictions of ordinary least squares, whose line is its design level too."""
        logs = np.log([self._lmoment_estimate(floods) for floods in training.floods])
        design = training.design_matrix(training.sites)[np.isfinite(logs)]
        logs = logs[np.isfinite(logs)]
        inverse = np.linalg.pinv(design.T @ design)
        coefficients = inverse @ design.T @ logs
        degrees_of_freedom = len(logs) - len(coefficients)
        variance = np.sum((logs - design @ coefficients) ** 2) / degrees_of_freedom
        rows = training.design_matrix(sites)
        standard_errors = np.sqrt(variance * (1 + (rows @ inverse * rows).sum(axis=1)))
        student = special.stdtrit(degrees_of_freedom, (1 + self._confidence_level) / 2)
        factors = np.exp(student * standard_errors)
        line = np.exp(rows @ coefficients)
        return list(map(_Prediction, line, line / factors, line * factors, line))

    def _by_station_alone(self, floods: Floods) -> _Prediction:
        try:
            fitted = fit(floods.values, uncertainty="none")
            design = fitted.design_level(self._period, self._confidence_level)
        except (DataError, FitError):
            return _Prediction(np.nan, np.nan, np.nan, np.nan)
        estimate = self._lmoment_estimate(floods)
        return _Prediction(estimate, design.lower, design.upper, design.estimate)

    def _score(
        self,
        record: str,
        predictions: dict[str, _Prediction],
        reference: _Reference,
        hidden: Array,
        mean_flood: float,
    ) -> None:
        """Score each method at one station, if they all have an answer there.

        The limits are widened by the reference's own error, since the true level is not known.
        """
        if not (np.array([*predictions.values()]) > 0).all():
            return
        noise = special.ndtri((1 + self._confidence_level) / 2) ** 2 * reference.variance
        for method, prediction in predictions.items():
            error = np.log(prediction.estimate / reference.level)
            nearer_limit = prediction.lower if error > 0 else prediction.upper
            half_width = np.log(nearer_limit / prediction.estimate)
            covered = np.nan if np.isnan(error) else error**2 <= half_width**2 + noise
            excess = hidden - prediction.design
            loss = np.sum(excess * ((excess > 0) - 1 / self._period)) / mean_flood
            score = _Score(
                error**2, covered, float(np.count_nonzero(excess > 0)), loss, len(hidden)
            )
            self._scores[record, method].append(score)

    def _run_fold(self, fold: Integers, hidden_years: Integers, rng: np.random.Generator) -> None:
        gauges = self._gauges
        seen = [_subset(floods, ~np.isin(floods.years, hidden_years)) for floods in gauges.floods]
        others = np.setdiff1d(np.arange(len(seen)), fold)
        training_floods = [seen[row] for row in others]
        training = Places.fit(
            gauges.sites.take(others), training_floods, gauges.seed, gauges.n_sim
        ).gauges
        sites = gauges.sites.take(fold)
        short_records = [_ten_years(seen[row], rng) for row in fold]
        ungauged = self._by_network(Places.apart(training, sites))
        regressed = self._by_regression(training, sites)
        briefly_gauged = self._by_network(Places.apart(training, sites, short_records))
        for place, row in enumerate(fold):
            whole = gauges.floods[row]
            hidden = whole.values[np.isin(whole.years, hidden_years)]
            mean_flood = float(whole.values.mean())
            predictions = {"network": ungauged[place], "regression": regressed[place]}
            self._score("no gauge", predictions, self._reference(whole), hidden, mean_flood)
            if (short := short_records[place]) is not None:
                predictions["network"] = briefly_gauged[place]
                predictions["station alone"] = self._by_station_alone(short)
                reference = self._reference(_subset(whole, ~np.isin(whole.years, short.years)))
                self._score("ten years", predictions, reference, hidden, mean_flood)

    def run(self, rng: np.random.Generator) -> None:
        """Score every gauge once."""
        years = np.unique(np.concatenate([floods.years for floods in self._gauges.floods]))
        for fold in np.array_split(rng.permutation(len(self._gauges.sites)), _FOLDS):
            hidden_years = rng.choice(years, round(_HIDDEN_SHARE * len(years)), replace=False)
            self._run_fold(fold, hidden_years, rng)

    def rows(self) -> Iterator[dict[str, Any]]:
        """Yield the mean scores of each method, for each kind of record."""
        totals = {key: _Score(*np.nansum(scores, axis=0)) for key, scores in self._scores.items()}
        for (record, method), total in sorted(totals.items()):
            scores = self._scores[record, method]
            with_reference = sum(not np.isnan(score.squared_error) for score in scores)
            yield {
                "record": record,
                "method": method,
                "error": np.sqrt(total.squared_error / with_reference),
                "exceeded": total.exceedances / total.hidden_years,
                "loss": total.loss / totals[record, _BASELINES[record]].loss,
                "coverage": total.covered / with_reference,
                "years": int(total.hidden_years),
            }


def cross_validation(
    gauges: GaugeNetwork, period: float, confidence_level: float, repeats: int
) -> list[dict[str, Any]]:
    """Return the rows of `Network.cross_validate`."""
    validation = _CrossValidation(gauges, period, confidence_level)
    rng = np.random.default_rng(gauges.seed)
    try:
        with collected(), np.errstate(all="ignore"):
            for _ in range(repeats):
                validation.run(rng)
            return list(validation.rows())
    except DataError as error:
        raise DataError(
            f"with some gauges and years hidden, the network is too small to test: {error}"
        ) from None
