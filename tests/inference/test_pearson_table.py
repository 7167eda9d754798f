import numpy as np
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.base.native import KERNEL
from pyhydro.inference import draws


@pytest.mark.slow
@pytest.mark.doubts("beyond_record", "few_values", "too_many_years")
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


def test_the_table_of_pearsons_quantiles_for_either_sign_of_skew():
    order = KERNEL.table_order
    table = draws.pearson_table().reshape(2 * KERNEL.table_skews, -1, order, order)
    for skew in (-1.3, 0.4, 2.7):
        for score in (-1.6, 0.3, 2.2):
            cell = table[int(skew // 1) + KERNEL.table_skews, int(score // 1) + KERNEL.table_scores]
            found = np.polynomial.polynomial.polyval2d(
                2 * (skew % 1) - 1, 2 * (score % 1) - 1, cell
            )
            assert found == pytest.approx(stats.pearson3.ppf(stats.norm.cdf(score), skew), abs=1e-7)
