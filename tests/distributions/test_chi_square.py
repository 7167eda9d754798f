"""Pearson's statistic."""

import numpy as np
import pytest
from scipy import stats

from pyhydro.distributions import chi_square


def test_a_probability_of_one_is_in_its_own_rows_last_class():
    probabilities = np.array([[0.1, 0.5, 0.9, 1.0], [0.0, 0.1, 0.2, 0.5]])
    expected = stats.chisquare([[1, 1, 2], [3, 1, 0]], axis=1).statistic
    assert chi_square.on_equal_classes(probabilities, 3) == pytest.approx(expected)
