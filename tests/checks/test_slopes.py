"""Sen's slope and its confidence limits."""

import numpy as np
import pytest
from scipy import stats

from pyhydro.checks import slopes
from pyhydro.checks.slopes import Slopes


def test_sens_limits_allow_for_ties_in_time_and_value():
    rng = np.random.default_rng(1)
    times = np.repeat(np.arange(8.0), 12)
    values = np.round(0.3 * times + rng.normal(size=96), 1)

    _, tied = np.unique(values, return_counts=True)
    variance = (96 * 95 * 197 - tied @ ((tied - 1) * (2 * tied + 5))) / 18
    peer = stats.theilslopes(values, times, 0.9)
    assert Slopes(values, times).limits(variance, 0.9) == pytest.approx(peer[2:])


@pytest.mark.parametrize("step", [1e-3, 1e3])
def test_bisection_finds_every_listed_slope(step, monkeypatch):
    x = np.round(np.random.default_rng(1).normal(size=12)) * 1e-4
    times = step * np.arange(12.0)
    first, second = np.triu_indices(12, 1)
    listed = np.sort((x[second] - x[first]) / (times[second] - times[first]))
    monkeypatch.setattr(slopes, "_PAIRWISE", 0)
    found = [slopes.Slopes(x, times)._ranked(rank) for rank in range(len(listed))]
    assert found == pytest.approx(listed, rel=1e-10, abs=0)


def test_sens_limits_where_times_are_tied_or_values_few():
    tied = [(np.repeat(np.arange(3.0), 4), level) for level in np.linspace(0.5, 0.95, 10)]
    for times, level in (*tied, (np.arange(4.0), 0.999)):
        n = len(times)
        x = times + np.random.default_rng(2).normal(size=n)
        found = slopes.Slopes(x, times).limits(n * (n - 1) * (2 * n + 5) / 18, level)
        assert found == pytest.approx(stats.theilslopes(x, times, level)[2:])
