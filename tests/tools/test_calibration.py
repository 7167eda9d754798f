"""The calibration study has every analysis, and a short run of it finds no gross miss."""

import math

import numpy as np
import pytest
from scipy import stats
from studies.calibration import table
from studies.calibration.rates import MOST_MISSES, measure
from studies.calibration.scenario import TRIALS, Standing, scenarios_of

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


@pytest.mark.simulation
@pytest.mark.doubts(*Code)
@each_scenario
def test_a_short_run_has_no_gross_miss(analysis, scenario):
    """A side that is on the target passes the bound on its misses once in 10,000 runs."""
    count = scenario.quick_trials
    rates = measure(analysis, scenario, count)
    stored = (rate for rate in table.stored_rates(analysis) if rate.scenario == scenario.name)
    assert {(rate.sample, rate.quantity) for rate in rates} == {
        (rate.sample, rate.quantity) for rate in stored
    }
    most = 100 * stats.binom.isf(1e-4, count, MOST_MISSES / 100) / count
    for rate in (rate for rate in rates if rate.standing == Standing.DEFAULT):
        assert rate.failed <= count / 4, rate
        if math.isnan(rate.below):
            assert abs(np.log(rate.exceeded * rate.return_period / 100)) < np.log(2.5), rate
        else:
            assert max(rate.below, rate.above) <= most, rate
