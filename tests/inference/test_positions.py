"""Plotting positions."""

import numpy as np
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.inference.positions import positions_of
from pyhydro.inference.sample import prepare

from support import FLOODS


def test_an_interval_ranks_as_its_middle():
    sample = prepare(ph.Censored([1, 2, 3, 4, 2.2], [1, 2, 3, 4, 4.6]))
    assert positions_of(sample).probability == pytest.approx([0.1, 0.3, 0.5, 0.9])


def test_positions_above_a_bound_mirror_those_below():
    x = np.array([1.0, 2, 4, 8, 9])
    below = ph.plotting_positions(ph.Censored([*x, -np.inf, -np.inf], [*x, 3, 3]))
    above = ph.plotting_positions(ph.Censored([*-x, -3, -3], [*-x, np.inf, np.inf]))
    assert above.probability == pytest.approx(1 - below.probability[::-1])


@pytest.mark.parametrize(
    ("formula", "a"), [("hazen", 0.5), ("weibull", 0), ("cunnane", 0.4), ("gringorten", 0.44)]
)
def test_plotting_positions(formula, a):
    found = ph.plotting_positions(FLOODS, formula)
    assert found.probability == pytest.approx(
        stats.mstats.plotting_positions(np.arange(40), a, a).data
    )
    assert found.return_period == pytest.approx(1 / (1 - found.probability))
