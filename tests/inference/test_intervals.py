import itertools
import warnings

import numpy as np
import pytest
from scipy import optimize, stats

import pyhydro as ph
from pyhydro.inference.intervals import member_of, scaled_by

from support import FLOODS, RECORDS, law

SEA = RECORDS["portpirie"]


def test_port_pirie_profile_agrees_with_evd():
    level = ph.fit(SEA, "gev", "ml").return_level(100, 0.95)
    assert (level.estimate, level.lower, level.upper) == pytest.approx(
        (4.688, 4.490, 5.261), abs=5e-4
    )


def deviance(fit, build, start):
    """Twice the loss in log-likelihood at the best of the laws that `build` makes."""

    def cost(values):
        try:
            return min(-build(*values).logpdf(SEA).sum(), 1e9)
        except ph.DataError:
            return 1e9

    for _ in range(2):
        best = optimize.minimize(cost, start, method="Nelder-Mead", options={"fatol": 1e-8})
        start = best.x
    return 2 * (fit.loglik + best.fun)


@pytest.mark.slow
@pytest.mark.doubts("wrong_tail")
@pytest.mark.parametrize("name", ["gumbel", "gev_min", "glo", "pearson3", "lognormal3", "goodrich"])
def test_the_deviance_at_each_end_of_a_level(name):
    fit = ph.fit(SEA, name, "ml")
    found, (location, _, *shape) = fit.return_level(50), fit.params.values()
    for end in (found.lower, found.upper):

        def build(origin, *k, end=end):
            return law(name, origin, (end - origin) / law(name, 0, 1, *k).isf(0.02), *k)

        assert deviance(
            fit, build, [location - 0.1 * (name == "gev_min"), *shape]
        ) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-3)


@pytest.mark.parametrize("name", ["gev", "gev_min", "pearson3", "lognormal"])
def test_the_deviance_at_each_end_of_a_parameter(name):
    fit = ph.fit(SEA, name, "ml")
    found = fit.param_intervals(0.8)
    for i, key in enumerate(fit.params):
        for end in (found.lower[i], found.upper[i]):
            held = ph.fit(SEA, name, "ml", "none", fixed={key: end})
            assert 2 * (fit.loglik - held.loglik) == pytest.approx(stats.chi2.ppf(0.8, 1), abs=1e-4)


def test_profile_of_one_parameter_in_closed_form():
    def excess(ratio):
        return 80 * (np.log(ratio) + 1 / ratio - 1) - stats.chi2.ppf(0.9, 1)

    ends = (
        np.array([optimize.brentq(excess, *bracket) for bracket in ((0.1, 1), (1, 9))])
        * FLOODS.mean()
    )
    level = ph.fit(FLOODS, "exponential1", "ml").return_level(100)
    assert [level.lower, level.upper] == pytest.approx(ends * np.log(100))


@pytest.mark.doubts("beyond_record")
@pytest.mark.parametrize("method", ["ml", "lmom"])
def test_return_periods_invert_return_levels(method):
    fit = ph.fit(SEA, "gev", method, n_sim=2001, rng=1)
    level = fit.return_level(50)
    found = fit.return_period([level.lower, level.estimate, level.upper])
    assert (found.upper[0], found.estimate[1], found.lower[2]) == pytest.approx(
        (50, 50, 50), rel=1e-4
    )


@pytest.mark.doubts("beyond_record", "impossible_level", "unbounded_interval")
def test_a_level_beyond_the_fitted_bound_still_has_a_lower_return_period():
    fit = ph.fit(SEA, "gev", "ml")
    found = fit.return_period(8.0)
    assert (found.estimate, found.upper, found.unbounded) == (np.inf, np.inf, True)
    assert fit.return_level(found.lower).upper == pytest.approx(8.0, rel=1e-5)


@pytest.mark.doubts("beyond_record", "few_values", "no_regular_maximum", "unbounded_interval")
def test_an_unbounded_side_is_infinite_and_flagged():
    x = stats.norm.ppf((np.arange(30) + 0.5) / 30)
    with pytest.warns(ph.FitWarning, match="unbounded"):
        found = ph.fit(x + 0.03 * x**2, "lognormal3", "ml").param_intervals()
    assert (found.lower[0], found.upper[1], found.lower[2]) == (-np.inf, np.inf, 0)
    short = ph.fit([10, 11, 13, 16, 30, 90], "gev", "ml").return_level(100, 0.99)
    assert (short.upper, short.unbounded) == (np.inf, True)


def test_pivotal_draws_are_exact_without_a_shape():
    draws = ph.fit(FLOODS, "exponential1", n_sim=20000, rng=1).draws[:, 0]
    assert stats.kstest(2 * FLOODS.sum() / draws, stats.chi2(80).cdf).pvalue > 0.01


@pytest.mark.slow
@pytest.mark.doubts("excluded_values")
@pytest.mark.parametrize(
    "name", ["gev", "glo", "gpd3", "pearson3", "logpearson3", "gumbel", "gpd2", "lognormal"]
)
def test_each_pivotal_draw_gives_its_uniform_sample_the_records_lmoments(name):
    fit = ph.fit(FLOODS, name, n_sim=200, rng=7)
    view = np.log if name.startswith("log") else np.asarray
    expected = ph.lmoments(view(FLOODS), len(fit.params))
    for u, draw in zip(np.random.default_rng(7).random((200, 40)), fit.draws, strict=True):
        assert ph.lmoments(view(law(name, *draw).ppf(u)), len(draw)) == pytest.approx(
            expected, rel=1e-6
        )
    assert name != "pearson3" or (fit.draws[:, 1] < 0).any()


def percent_missed(name, shape, uncertainty, records):
    """Return how often the 100-year level is below and above the limits of 20 values."""
    truth = ph.distribution(
        name, location=0, scale=1, **({} if shape is None else {"shape": shape})
    )
    rng = np.random.default_rng(list(f"{name} {shape} 20".encode()))
    with warnings.catch_warnings(action="ignore", category=ph.FitWarning):
        fits = ph.fit_many(
            truth.rvs((records, 20), rng), name, "lmom", uncertainty, n_sim=200, rng=rng
        )
    assert np.isfinite([fits.lower, fits.upper]).all()
    level = truth.isf(0.01)
    return 100 * np.mean(level < fits.lower), 100 * np.mean(level > fits.upper)


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("name", "shape"), [("gev", -0.1), ("glo", -0.3), ("gpd3", 0.0), ("gumbel", None)]
)
def test_pivotal_intervals_hold_their_level(name, shape):
    assert percent_missed(name, shape, "pivotal", 2000) == pytest.approx((5, 5), abs=2)


@pytest.mark.slow
def test_the_percentile_bootstrap_does_not():
    _, above = percent_missed("gev", -0.1, "pboot", 500)
    assert above > 11


@pytest.mark.slow
@pytest.mark.doubts("excluded_values")
def test_pivotal_draws_of_a_mirrored_sample_are_mirrored():
    x = stats.gamma(20).rvs(25, random_state=3)
    high = ph.fit(x, "pearson3", n_sim=20_000, rng=1).return_level([1.05, 20])
    low = ph.fit(-x, "pearson3", n_sim=20_000, rng=1, extreme="low").return_level([1.05, 20])
    assert np.r_[high.lower, high.upper] == pytest.approx(-np.r_[low.upper, low.lower], rel=0.01)


@pytest.mark.parametrize("extreme", ["high", "low"])
def test_the_profile_of_a_return_period_with_zeros(extreme):
    """A fifth of the years are dry, and the others have the limits of their own fit."""
    wet = ph.fit(FLOODS, "lognormal", "ml", extreme=extreme).return_period(30)
    dry = np.r_[FLOODS, np.zeros(len(FLOODS) // 4)]
    options = {"extreme": extreme, "split_zeros": True}

    def period(wet_period, share):
        return 1 / ((1 - share) / wet_period + (share if extreme == "low" else 0))

    plain = ph.fit(dry, "lognormal", "ml", "profile", convention="hydro3", **options)
    plain = plain.return_period(30)
    at_fixed_share = period(np.array([wet.lower, wet.upper]), 0.2)
    assert [plain.lower, plain.upper] == pytest.approx(at_fixed_share)
    # By default the error of that share is added in quadrature, on the scale of logarithms.
    shares = stats.beta.ppf([0.05, 0.95], len(dry) - len(FLOODS) + 0.5, len(FLOODS) + 0.5)
    at_fixed_fit = np.sort(period(wet.estimate, shares))
    by_source = np.log([at_fixed_share, at_fixed_fit]) - np.log(plain.estimate)
    expected = plain.estimate * np.exp(np.hypot(*by_source) * [-1, 1])
    found = ph.fit(dry, "lognormal", "ml", **options).return_period(30)
    assert [found.lower, found.upper] == pytest.approx(expected)


@pytest.mark.doubts("few_draws")
def test_too_few_draws_name_the_confidence():
    (doubt,) = ph.fit(FLOODS, n_sim=30, rng=1).return_level(10, 0.95).warnings
    assert doubt == "30 draws are too few for a 95% confidence interval"


@pytest.mark.doubts("impossible_level", "unbounded_interval")
def test_a_return_period_beyond_a_bound_has_no_upper_limit():
    fit = ph.fit(stats.genextreme(0.5, 100, 20).rvs(100, random_state=1), "gev", "ml")
    far = fit.return_period([-1e4, 1e4])
    assert (far.upper[0], far.lower[1]) == (1, np.inf)


def _by_station_and_duration():
    estimate = np.arange(12.0).reshape(2, 3, 2)
    axes = {"station": [("basin", 1), 7], "duration": np.array([[5, 10, 15]])}
    return ph.Interval(np.array([2, 100]), estimate, estimate - 1, estimate + 1, 0.9, "", axes=axes)


def test_a_frame_labels_every_estimate_by_its_named_axes():
    table = _by_station_and_duration().to_frame()
    assert table.index.names == ["station", "duration", "return_period"]
    labels = itertools.product([("basin", 1), 7], [5, 10, 15], [2, 100])
    assert table.index.tolist() == list(labels)
    assert table["upper"].tolist() == list(range(1, 13))


def test_one_member_of_an_interval_has_its_own_numbers_and_no_axis():
    estimate = np.array([[1.0, 2], [3, 4]])
    axes = {"season": ["melt", "rain"]}
    both = ph.Interval(np.array([2, 100]), estimate, estimate - 1, estimate + 1, 0.9, "", axes=axes)
    rain = scaled_by(member_of(both, 1), 10).to_frame()
    assert rain.index.name == "return_period"
    assert rain.to_numpy().tolist() == [[30, 20, 40], [40, 30, 50]]


@pytest.mark.slow
@pytest.mark.doubts("default_law", "rejected_law", "excluded_values")
@pytest.mark.parametrize("name", ["gev", "gumbel"])
def test_an_uncertain_rate_puts_no_limit_under_the_threshold(name):
    peaks = ph.example("flatbrook").peaks_over_threshold(1)
    level = ph.fit(peaks, name, rng=1).return_level(1.2)
    assert level.lower >= min(peaks.threshold, level.estimate)


@pytest.mark.parametrize(
    ("size", "arguments", "is_noted"),
    [
        (49, ("gev", "ml"), True),
        (50, ("gev", "ml"), False),
        (49, ("gumbel", "ml"), False),
        (49, ("gev", "ml", "none"), False),
    ],
)
def test_a_summary_says_that_the_profile_of_a_short_record_is_low(size, arguments, is_noted):
    summary = ph.fit(np.asarray(SEA)[:size], *arguments).summary(100)
    assert ("too low about twice as often" in " ".join(summary.split())) == is_noted
