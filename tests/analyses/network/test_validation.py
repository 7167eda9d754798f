"""The baseline and the scores of a network's cross-validation, each against a plain calculation."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.analyses.network.at_site import Floods
from pyhydro.analyses.network.report import validation_section
from pyhydro.analyses.network.validation import (
    _CrossValidation,
    _Prediction,
    _Reference,
    _ten_years,
)

from support import network_of

FLOODS, KNOWN = network_of(30)
PERIOD = 10


@cache
def gauges():
    sites = KNOWN.drop(columns="true_100")
    return ph.network(FLOODS, sites, log=["area"], descriptors=["area"], rng=1)._places.gauges


def test_the_regression_has_the_prediction_limits_of_a_straight_line():
    x = np.log(KNOWN["area"].to_numpy())
    fits = [ph.fit(floods.to_numpy(), uncertainty="none") for floods in FLOODS.values()]
    y = np.log([fit.return_level(PERIOD).estimate for fit in fits])
    line = stats.linregress(x, y)
    predicted = line.intercept + line.slope * x
    variance = np.sum((y - predicted) ** 2) / 28
    leverage = 1 / 30 + (x - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2)
    limits = stats.t.interval(0.9, 28, predicted, np.sqrt(variance * (1 + leverage)))
    found = _CrossValidation(gauges(), PERIOD, 0.9)._by_regression(gauges(), gauges().sites)
    assert pytest.approx(np.array([predicted, *limits, predicted])) == np.log(found).T


def scores_of(*stations):
    """Return the rows by method, for stations given as the arguments of their scoring."""
    validation = _CrossValidation(None, PERIOD, 0.9)
    for station in stations:
        validation._score("no gauge", *station)
    return {row["method"]: row for row in validation.rows()}


def test_the_scores_are_pooled_over_the_stations():
    def at_station(network, regression):
        levels = {"network": network, "regression": regression}
        return {method: _Prediction(y, y / 2, y * 2, y) for method, y in levels.items()}

    rows = scores_of(
        (at_station(100, 200), _Reference(100 * np.exp(0.3), 0), np.array([60, 150]), 50),
        (at_station(10, 8), _Reference(10 * np.exp(-0.4), 0), np.array([4, 6, 9]), 5),
        (at_station(20, 20), _Reference(np.nan, np.nan), np.array([10]), 10),
    )
    network_loss = (0.1 * 40 + 0.9 * 50) / 50 + 0.1 * (6 + 4 + 1) / 5 + 0.1 * 10 / 10
    regression_loss = 0.1 * (140 + 50) / 50 + (0.1 * (4 + 2) + 0.9 * 1) / 5 + 0.1 * 10 / 10
    assert rows["network"]["loss"] == pytest.approx(network_loss / regression_loss)
    assert rows["network"]["error"] == pytest.approx(np.sqrt((0.3**2 + 0.4**2) / 2))
    assert rows["network"]["exceeded"] == pytest.approx(1 / 6)
    assert rows["network"]["coverage"] == 1
    assert rows["network"]["years"] == 6


@pytest.mark.parametrize(
    ("log_ratio", "covered"), [(-0.49, 1), (-0.51, 0), (0.84, 1), (0.87, 0), (0, 1)]
)
def test_the_nearer_limit_is_widened_by_the_error_of_the_reference(log_ratio, covered):
    """The limits lie 0.4 below and 0.8 above, and the reference's lie 0.3 on either side."""
    prediction = _Prediction(*100 * np.exp([0, -0.4, 0.8, 0]))
    reference = _Reference(100 * np.exp(log_ratio), (0.3 / stats.norm.ppf(0.95)) ** 2)
    rows = scores_of(({"regression": prediction}, reference, np.array([50]), 50))
    assert rows["regression"]["coverage"] == covered


def test_the_ten_years_may_start_anywhere_in_the_record():
    floods = Floods(np.arange(2000, 2012), np.arange(12.0))
    rng = np.random.default_rng(1)
    drawn = {tuple(_ten_years(floods, rng).years) for _ in range(50)}
    assert drawn == {tuple(range(first, first + 10)) for first in (2000, 2001, 2002)}


def test_the_table_states_its_confidence_level():
    assert validation_section([], PERIOD, 0.8).table[0][-1] == "80% limits cover"
