"""From the trials of a scenario to the rates of its rows."""

import contextlib
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

import pyhydro as ph
from pyhydro.base.arguments import Array
from studies.calibration.scenario import PERIODS, Outcome, Scenario, Standing, scenarios_of

#: The target for each side of a 90% interval, in percent.
FEWEST_MISSES = 3.0
MOST_MISSES = 8.0


class Rate(NamedTuple):
    """One cell of the table. The rates are percentages, and NaN where they do not apply."""

    analysis: str
    scenario: str
    sample: str
    quantity: str
    standing: Standing
    return_period: float
    below: float
    above: float
    exceeded: float
    #: The trials that gave this cell, and those that were refused or had no limit.
    trials: int
    failed: int

    @property
    def misses_target(self) -> bool:
        """Whether the target applies to this cell, and either side lies outside it."""
        sides = round(self.below, 1), round(self.above, 1)
        is_outside = any(side < FEWEST_MISSES or side > MOST_MISSES for side in sides)
        return self.standing == Standing.DEFAULT and is_outside


class Trial(NamedTuple):
    """Names one trial, so that another process can run it."""

    analysis: str
    scenario: str
    seed: int


def run_trial(trial: Trial) -> list[Outcome]:
    """Return the outcomes of one trial, up to any refusal."""
    (scenario,) = (each for each in scenarios_of(trial.analysis) if each.name == trial.scenario)
    rng = np.random.default_rng([trial.seed, *f"{trial.analysis} {trial.scenario}".encode()])
    outcomes = list[Outcome]()
    with (
        warnings.catch_warnings(action="ignore", category=ph.FitWarning),
        contextlib.suppress(ph.DataError, ph.FitError),
    ):
        outcomes.extend(scenario.trial(rng))
    return outcomes


def _by_trial(values: Iterable[Array | None]) -> Array | None:
    """Return a row for each trial, with its mean over any sites; or None if there are no values."""
    rows = [np.reshape(each, (-1, each.shape[-1])) for each in values if each is not None]
    means = [np.ma.masked_invalid(row).mean(axis=0).filled(np.nan) for row in rows]
    return np.array(means) if means else None


def _percent(by_trial: Array | None, column: int) -> float:
    """Return the mean of one column in percent, over the trials that have it."""
    if by_trial is None or np.isnan(by_trial[:, column]).all():
        return np.nan
    return float(100 * np.nanmean(by_trial[:, column]))


class Row(NamedTuple):
    """Names one row of the table, within an analysis."""

    sample: str
    quantity: str
    standing: Standing


class Tally(NamedTuple):
    """The outcomes of one row, by trial and return period, as means over any sites."""

    below: Array | None
    above: Array | None
    exceeded: Array | None


def tally_rows(
    analysis: str,
    scenario: Scenario,
    count: int,
    run_all: Callable[..., Iterable[list[Outcome]]] = map,
) -> dict[Row, Tally]:
    """Return the outcomes of `count` trials of a scenario. `run_all` may be a pool's map."""
    rows = defaultdict(list)
    trials = [Trial(analysis, scenario.name, seed) for seed in range(count)]
    for outcomes in run_all(run_trial, trials):
        for outcome in outcomes:
            rows[Row(outcome.sample, outcome.quantity, outcome.standing)].append(outcome)
    return {
        row: Tally(
            below=_by_trial(outcome.below for outcome in outcomes),
            above=_by_trial(outcome.above for outcome in outcomes),
            exceeded=_by_trial(outcome.exceeded for outcome in outcomes),
        )
        for row, outcomes in rows.items()
    }


def measure(
    analysis: str,
    scenario: Scenario,
    count: int,
    run_all: Callable[..., Iterable[list[Outcome]]] = map,
) -> list[Rate]:
    """Return the cells of a scenario from `count` trials."""
    rates = []
    tallies = tally_rows(analysis, scenario, count, run_all)
    for (sample, quantity, standing), (below, above, exceeded) in tallies.items():
        counted = exceeded if below is None else below
        assert counted is not None
        periods = PERIODS if counted.shape[1] == len(PERIODS) else [np.nan]
        for column, period in enumerate(periods):
            given = int(np.isfinite(counted[:, column]).sum())
            rate = Rate(
                analysis=analysis,
                scenario=scenario.name,
                sample=sample,
                quantity=quantity,
                standing=standing,
                return_period=float(period),
                below=_percent(below, column),
                above=_percent(above, column),
                exceeded=_percent(exceeded, column),
                trials=given,
                failed=count - given,
            )
            rates.append(rate)
    return rates
