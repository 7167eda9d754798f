"""A record that discredits a design curve does so whichever return period a summary shows."""

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.base.codes import Code

from support import codes, doubts_with

pytestmark = pytest.mark.doubts(*Code)

STATIONS = [f"g{number}" for number in range(12)]
_rng = np.random.default_rng(1)
#: The first station has four floods of another kind, which a 100-year level should rarely allow.
FLOODS = pd.DataFrame(_rng.gumbel(100, 15, (60, 12)), range(1960, 2020), STATIONS)
FLOODS.iloc[[5, 20, 35, 50], 0] = [320, 330, 340, 350]
SITES = pd.DataFrame(_rng.uniform(0, 300, (12, 2)), STATIONS, ["x", "y"])
RAIN = (FLOODS.iloc[:, :4] * [0.1, 0.4, 0.7, 1.2]).set_axis(["10min", "1h", "6h", "24h"], axis=1)
ANALYSES = {
    "seasonal": lambda: ph.seasonal(FLOODS[["g0", "g1"]], uncertainty="none"),
    "idf": lambda: ph.idf(RAIN.cummax(axis=1)),
    "regional": lambda: ph.regional(FLOODS, n_sim=50, rng=1),
    "network": lambda: ph.network(FLOODS, SITES, coordinates="km", rng=1),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", ANALYSES)
def test_asking_only_for_a_rare_level_does_not_hide_the_doubt(name):
    result = ANALYSES[name]()
    document = result.document(10_000)
    (doubt,) = doubts_with(document, "design_level_exceeded")
    assert "the 100-year design level" in doubt
    assert "4 times in 60 years" in doubt
    assert "No design level is recommended" in document.answer
    assert "design_level_exceeded" not in codes(result.document(2))


@pytest.mark.slow
def test_a_station_that_fails_at_the_period_asked_for_does_not_hide_another():
    floods = FLOODS.copy()
    floods.iloc[1:56:4, 1] = 200 + np.arange(14)
    region = ph.regional(floods, n_sim=50, rng=1)
    (at_one_period,) = doubts_with(region.design_level(100), "design_level_exceeded")
    (in_summary,) = doubts_with(region.document(100), "design_level_exceeded")
    assert ("g0" in at_one_period, "g1" in at_one_period) == (True, False)
    assert ("g0" in in_summary, "g1" in in_summary) == (True, True)


@pytest.mark.slow
def test_sites_without_a_record_do_not_weaken_the_test():
    """Four 100-year floods in 60 years have a chance of 0.31%, between 5% / 20 and 5% / 12."""
    ungauged = pd.DataFrame(150.0 + np.arange(16).reshape(8, 2), list("abcdefgh"), ["x", "y"])
    network = ph.network(FLOODS, pd.concat([SITES, ungauged]), coordinates="km", rng=1)
    assert "design_level_exceeded" in codes(network.design_level(100))
    assert "design_level_exceeded" in codes(network.document(1000))
    assert "design_level_exceeded" not in codes(network.document(1000, at="a"))
