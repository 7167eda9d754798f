"""The calibration study has every analysis, and a short run of it finds no gross miss."""

import numpy as np
import pytest
from scipy import stats
from studies.calibration import table
from studies.calibration.rates import MOST_MISSES, tally_rows
from studies.calibration.scenario import PERIODS, TRIALS, Standing, scenarios_of

from pyhydro.base.codes import Code
from pyhydro.framework.registry import analyses

SCENARIOS = [(name, scenario) for name in analyses() for scenario in scenarios_of(name)]
each_scenario = pytest.mark.parametrize(
    ("analysis", "scenario"), SCENARIOS, ids=[f"{name} {each.name}" for name, each in SCENARIOS]
)


def test_the_manual_has_the_stored_table():
    assert table.PAGE.read_text() == table.page_text()


@each_scenario
def test_each_scenario_is_stored_with_enough_trials(analysis, scenario):
    rates = [rate for rate in table.stored_rates(analysis) if rate.scenario == scenario.name]
    assert rates
    assert {rate.trials + rate.failed for rate in rates} == {scenario.trials}
    assert scenario.trials >= TRIALS


def is_gross(shares, rate):
    """Whether so many misses would come once in 1,000 runs at this rate.

    A trial with many sites is worth several with one, as far as its share of misses varies less.
    """
    mean = shares.mean()
    if mean <= rate:
        return False
    trials = len(shares) * mean * (1 - mean) / max(shares.var(), 1e-4)
    return stats.beta.cdf(rate, mean * trials, (1 - mean) * trials + 1) < 1e-3


def test_a_gross_miss_is_judged_by_the_trials_that_it_is_worth():
    at_one_site = np.arange(20) < 4
    assert not is_gross(at_one_site, 0.08)
    assert is_gross(np.tile(at_one_site, 5), 0.08)
    assert is_gross(np.tile([0.1, 0.3], 10), 0.08)


def gross_misses(tallies, count):
    """Yield the default rows that fail often, miss far too often, or are exceeded wrongly."""
    for row, (below, above, exceeded) in tallies.items():
        if row.standing != Standing.DEFAULT:
            continue
        if exceeded is not None:
            if np.abs(np.log(exceeded.mean(axis=0) * PERIODS)).max() > np.log(2.5):
                yield row
            continue
        for low, high in zip(below.T, above.T, strict=True):
            given = np.isfinite(low)
            sides = (is_gross(side[given], MOST_MISSES / 100) for side in (low, high))
            if given.sum() < 0.75 * count or any(sides) or is_gross((low + high)[given], 0.13):
                yield row


@pytest.mark.simulation
@pytest.mark.doubts(*Code)
@each_scenario
def test_a_short_run_has_no_gross_miss(analysis, scenario):
    tallies = tally_rows(analysis, scenario, scenario.quick_trials)
    stored = (rate for rate in table.stored_rates(analysis) if rate.scenario == scenario.name)
    assert set(tallies) == {(rate.sample, rate.quantity, rate.standing) for rate in stored}
    assert list(gross_misses(tallies, scenario.quick_trials)) == []
    # Limits that are far too wide would never miss.
    sides = [side for tally in tallies.values() for side in tally[:2] if side is not None]
    assert scenario.quick_trials < 40 or sum(map(np.nansum, sides)) > 0
