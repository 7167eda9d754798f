"""How well a network does on floods that it has not seen, beside two plainer methods."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.fit.api import fit
from pyhydro.analyses.network import at_site
from pyhydro.analyses.network.at_site import Floods
from pyhydro.analyses.network.data import places_of
from pyhydro.analyses.network.model import FEWEST_YEARS, GaugeNetwork, is_long_enough_to_pool
from pyhydro.analyses.network.places import Places
from pyhydro.base.arguments import Array, Integers
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import collected
from pyhydro.records.sites import Sites

_HIDDEN_SHARE = 0.4
_FOLDS = 4
#: The method against whose loss those of each case are given.
_BASELINES = {"no gauge": "regression", "ten years": "station alone"}


class _Guess(NamedTuple):
    estimate: float
    lower: float
    upper: float
    design: float


class _Yardstick(NamedTuple):
    """A station's own estimate, with the variance of its logarithm."""

    level: float
    variance: float


def _part(floods: Floods, kept: Any) -> Floods:
    return Floods(floods.years[kept], floods.values[kept])


class _Trial:
    def __init__(self, gauges: GaugeNetwork, period: float, level: float) -> None:
        self._gauges = gauges
        self._period = period
        self._level = level
        self._scores: dict[tuple[str, str], list[Array]] = defaultdict(list)

    def _plain(self, floods: Floods) -> float:
        """By L-moments."""
        try:
            return float(fit(floods.values, uncertainty="none").return_level(self._period).estimate)
        except (DataError, FitError):
            return np.nan

    def _yardstick(self, floods: Floods) -> _Yardstick:
        if not is_long_enough_to_pool(floods):
            return _Yardstick(np.nan, np.nan)
        points, weights = at_site.at_site_posterior(floods.values, self._gauges.seed)
        logs = np.log(at_site.gev_nodes(points[:, None]).quantiles(1 / self._period)[0])
        return _Yardstick(self._plain(floods), float((logs - logs @ weights) ** 2 @ weights))

    def _by_network(self, places: Places) -> list[_Guess]:
        found = places.levels(np.array([1 / self._period]), self._level, design=True)
        return list(map(_Guess, *(part[:, 0] for part in found[2:])))

    def _by_regression(self, known: GaugeNetwork, sites: Sites) -> list[_Guess]:
        """Ordinary least squares, whose line is taken as the level to design for."""
        logs = np.log([self._plain(floods) for floods in known.floods])
        design = known.design_matrix(known.sites)[np.isfinite(logs)]
        logs = logs[np.isfinite(logs)]
        inverse = np.linalg.pinv(design.T @ design)
        slopes = inverse @ design.T @ logs
        freedom = len(logs) - len(slopes)
        variance = np.sum((logs - design @ slopes) ** 2) / freedom
        rows = known.design_matrix(sites)
        errors = np.sqrt(variance * (1 + (rows @ inverse * rows).sum(axis=1)))
        reach = np.exp(special.stdtrit(freedom, (1 + self._level) / 2) * errors)
        line = np.exp(rows @ slopes)
        return list(map(_Guess, line, line / reach, line * reach, line))

    def _by_itself(self, floods: Floods) -> _Guess:
        try:
            fitted = fit(floods.values, uncertainty="none")
            found = fitted.design_level(self._period, self._level)
        except (DataError, FitError):
            return _Guess(np.nan, np.nan, np.nan, np.nan)
        return _Guess(self._plain(floods), found.lower, found.upper, found.estimate)

    def _score(
        self, case: str, guesses: dict[str, _Guess], own: _Yardstick, hidden: Array, unit: float
    ) -> None:
        """A station counts only where every method has an answer. The limits are widened by the
        yardstick's own error, since the true level is not known."""
        if not (np.array([*guesses.values()]) > 0).all():
            return
        noise = special.ndtri((1 + self._level) / 2) ** 2 * own.variance
        for method, guess in guesses.items():
            error = np.log(guess.estimate / own.level)
            reach = np.log((guess.lower if error > 0 else guess.upper) / guess.estimate)
            covered = np.nan if np.isnan(error) else error**2 <= reach**2 + noise
            excess = hidden - guess.design
            loss = np.sum(excess * ((excess > 0) - 1 / self._period)) / unit
            self._scores[case, method].append(
                np.array([error**2, covered, np.sum(excess > 0), loss, len(hidden)])
            )

    def _ten_years(self, floods: Floods, rng: np.random.Generator) -> Floods | None:
        if len(floods.years) < FEWEST_YEARS:
            return None
        first = rng.integers(len(floods.years) - FEWEST_YEARS + 1)
        return _part(floods, slice(first, first + FEWEST_YEARS))

    def _judge(self, cut: Integers, hidden_years: Integers, rng: np.random.Generator) -> None:
        gauges = self._gauges
        seen = [_part(own, ~np.isin(own.years, hidden_years)) for own in gauges.floods]
        others = np.setdiff1d(np.arange(len(seen)), cut)
        known = places_of(
            gauges.sites.take(others), [seen[row] for row in others], gauges.seed
        ).gauges
        sites = gauges.sites.take(cut)
        short = [self._ten_years(seen[row], rng) for row in cut]
        ungauged = self._by_network(Places.apart(known, sites))
        regressed = self._by_regression(known, sites)
        briefly = self._by_network(Places.apart(known, sites, short))
        for place, row in enumerate(cut):
            whole = gauges.floods[row]
            hidden = whole.values[np.isin(whole.years, hidden_years)]
            mean = float(whole.values.mean())
            guesses = {"network": ungauged[place], "regression": regressed[place]}
            self._score("no gauge", guesses, self._yardstick(whole), hidden, mean)
            if (ten := short[place]) is not None:
                guesses |= {"network": briefly[place], "station alone": self._by_itself(ten)}
                rest = self._yardstick(_part(whole, ~np.isin(whole.years, ten.years)))
                self._score("ten years", guesses, rest, hidden, mean)

    def run(self, rng: np.random.Generator) -> None:
        """Every gauge is cut down once."""
        years = np.unique(np.concatenate([own.years for own in self._gauges.floods]))
        for cut in np.array_split(rng.permutation(len(self._gauges.sites)), _FOLDS):
            hidden = rng.choice(years, round(_HIDDEN_SHARE * len(years)), replace=False)
            self._judge(cut, hidden, rng)

    def rows(self) -> Iterator[dict[str, Any]]:
        totals = {key: np.nansum(scores, axis=0) for key, scores in self._scores.items()}
        for case, method in sorted(totals):
            squares, covered, exceeded, loss, years = totals[case, method]
            measured = np.count_nonzero(~np.isnan(np.array(self._scores[case, method])[:, 0]))
            yield {
                "record": case,
                "method": method,
                "error": np.sqrt(squares / measured),
                "exceeded": exceeded / years,
                "loss": loss / totals[case, _BASELINES[case]][3],
                "coverage": covered / measured,
                "years": int(years),
            }


def cross_validation(
    gauges: GaugeNetwork, period: float, level: float, repeats: int
) -> list[dict[str, Any]]:
    trial = _Trial(gauges, period, level)
    rng = np.random.default_rng(gauges.seed)
    try:
        with collected(), np.errstate(all="ignore"):
            for _ in range(repeats):
                trial.run(rng)
            return list(trial.rows())
    except DataError as error:
        raise DataError(
            f"with some gauges and years hidden, the network is too small to test: {error}"
        ) from None
