"""The limits of a threshold, and those that allow for an uncertain rate or share of zeros."""

import numpy as np
import pytest
from scipy import stats

import pyhydro as ph

RANKS = np.random.default_rng(1).permutation(40)
PEAKS = 50 - 20 * np.log((RANKS + 0.5) / 40)


@pytest.mark.parametrize("uncertainty", ["profile", "pboot", "boot"])
def test_an_exponential_threshold_has_its_exact_limits(uncertainty):
    limits = ph.fit(PEAKS, "exponential2", "ml", uncertainty, rng=1).param_intervals()
    unbiased_scale = (PEAKS - PEAKS.min()).sum() / 39
    expected = PEAKS.min() - unbiased_scale / 40 * stats.f.isf([0.05, 0.95], 2, 78)
    assert [limits.lower[0], limits.upper[0]] == pytest.approx(expected)


@pytest.mark.parametrize("method", ["mom", "ml"])
def test_a_pareto_threshold_lies_below_the_smallest_value(method):
    limits = ph.fit(PEAKS, "gpd3", method, rng=1).param_intervals()
    assert limits.lower[0] < 50 < limits.upper[0] < PEAKS.min()


@pytest.mark.doubts("parameter_on_limit")
def test_hydro3_keeps_its_interval_and_doubts_it():
    fit = ph.fit(PEAKS, "gpd3", "mom", convention="hydro3", rng=1)
    with pytest.warns(ph.FitWarning, match="the true threshold lies below"):
        assert fit.param_intervals().lower[0] > PEAKS.min()
    assert "the true threshold lies below" in fit.summary()


def test_the_limits_of_peaks_allow_for_their_rate():
    # The level is 50 + scale * log(rate * T), with a gamma variate in the scale and in the rate.
    rng = np.random.default_rng(0)
    scales = (PEAKS - 50).sum() / rng.gamma(40, size=10**5)
    rates = rng.gamma(40.5, size=10**5) / 32
    expected = np.quantile(scales * np.log(2 * rates), [0.05, 0.95])
    for method, tolerance in (("lmom", 0.01), ("ml", 0.05)):
        fit = ph.fit(
            PEAKS, "exponential2", method, fixed={"location": 50}, events_per_year=1.25, rng=1
        )
        level = fit.return_level(2)
        assert np.array([level.lower, level.upper]) - 50 == pytest.approx(expected, rel=tolerance)
        # A level at one limit has the return period at the other.
        assert fit.return_period(level.upper).lower == pytest.approx(2, rel=tolerance)


def test_hydro3_gives_the_plain_profile_of_peaks():
    peaks = ph.fit(PEAKS - 50, "gpd2", "ml", "profile", events_per_year=2, convention="hydro3")
    sizes = ph.fit(PEAKS - 50, "gpd2", "ml")
    assert peaks.return_level(5).upper == pytest.approx(sizes.return_level(10).upper)


def test_under_a_known_scale_the_gap_below_the_smallest_value_is_exponential():
    values = np.random.default_rng(1).exponential(20, 25) + 50
    limits = ph.fit(values, "exponential2", "ml", fixed={"scale": 20}).param_intervals()
    gaps = stats.expon(scale=20 / 25).ppf([0.95, 0.05])
    assert [limits.lower[0], limits.upper[0]] == pytest.approx(values.min() - gaps)
