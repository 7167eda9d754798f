import mpmath as mp
import numpy as np
import pytest

import pyhydro as ph
from pyhydro import legacy

DEGREES = 1, 2, 3, 8, 19, 240, 4999, 5000


@mp.workdps(60)
def exact(f, nu1, nu2):
    """The hypergeometric series of the incomplete beta function, from its nearer end."""

    def tail(a, b, x):
        series = mp.hyp2f1(a + b, 1, a + 1, x, maxterms=10**6)
        return x**a * (1 - x) ** b / (a * mp.beta(a, b)) * series

    a, b, x = mp.mpf(nu2) / 2, mp.mpf(nu1) / 2, nu2 / (nu2 + nu1 * mp.mpf(f))
    return tail(a, b, x) if x < (a + 1) / (a + b + 2) else 1 - tail(b, a, 1 - x)


@pytest.mark.slow
@pytest.mark.parametrize("nu1", DEGREES)
@pytest.mark.parametrize("nu2", DEGREES)
def test_relative_error(nu1, nu2):
    for f in (1e-12, 1e-3, 0.5, 1.0, 1.7, 8.0, 60.0, 1e3, 1e8, 1e30, 1e140, 1e290):
        if (truth := exact(f, nu1, nu2)) > 1e-300:
            assert abs(legacy.q(f, nu1, nu2) / truth - 1) < 1e-12


def test_ends_of_the_range():
    assert legacy.q([0, 5e-324, 1e-300, np.inf], 5, 19).tolist() == [1, 1, 1, 0]
    assert legacy.q(1e308, 5000, 5000) == 0


def test_fewer_digits_stop_sooner_but_are_right():
    error = abs(legacy.q(1.5, 9, 2000, digits=3) / exact(1.5, 9, 2000) - 1)
    assert 1e-9 < error < 1e-4


def test_finite_sums_need_no_terms():
    assert legacy.q_terms([2, 2, 0], [4, 5, 5], [9, 1, 9], 4).tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    "arguments", [(-1, 3, 3), (np.nan, 3, 3), (1, 0, 3), (1, 3, 2.5), (1, 3, 3, 0)]
)
def test_refusals(arguments):
    with pytest.raises(ph.DataError):
        legacy.q(*arguments)


def test_an_uncountable_series_is_refused():
    with pytest.raises(ph.DataError, match="range"):
        legacy.q_terms(1e-300, 5, 19, None)


def test_the_series_is_cut_by_the_finite_sum_alone():
    assert legacy.q(4, 1, 10, 3) == pytest.approx(0.07338803, abs=5e-9)
