import numpy as np
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.inference import draws

from support import lenient


@lenient
@pytest.mark.parametrize(("skew", "n"), [(0.02, 40), (0.8, 400), (-2, 15), (5, 30), (3, 5)])
def test_tabulated_draws_are_those_of_the_exact_quantiles(monkeypatch, skew, n):
    x = stats.pearson3.rvs(skew, 100, 20, size=n, random_state=1)
    fast = ph.fit(x, "pearson3", n_sim=200, rng=1).return_level([2, 1000])
    monkeypatch.setattr(draws, "pearson_table", lambda: np.zeros(1))
    exact = ph.fit(x, "pearson3", n_sim=200, rng=1).return_level([2, 1000])
    np.testing.assert_allclose([fast.lower, fast.upper], [exact.lower, exact.upper], rtol=1e-9)


def test_the_far_tail_of_a_very_skewed_law():
    found = ph.base.native.likelihood.pearson_quantiles([8.0, 17.0], [20.0, 20.0])
    assert found == pytest.approx(stats.gamma.isf(stats.norm.sf([8, 17]), 0.01) * 10 - 0.1)
