"""A rate of peaks that follows covariates, against likelihoods written out here."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pyhydro as ph
from pyhydro.checks import rates
from pyhydro.records.counts import counts_of
from pyhydro.records.description import Description

from support import DAYS, codes

TIMES = (DAYS.year + (DAYS.day_of_year - 0.5) / 365.25).to_numpy()
RISING = np.linspace(0.02, 0.10, len(DAYS))


def rain(chance=RISING, seed=2):
    """Each day is wet by this chance, with an exponential depth of 12."""
    rng = np.random.default_rng(seed)
    return pd.Series((rng.random(len(DAYS)) < chance) * rng.exponential(12, len(DAYS)), DAYS)


def peaks_of(series, threshold=25):
    return ph.Record(series).peaks_over_threshold(threshold=threshold, separation=0)


def by_rate(peaks, rate=("year",), law="gpd3", **more):
    return ph.nonstationary(peaks, law, scale=[], rate=rate, **more)


def poisson_regression(happened, watched, x):
    """Day by day. Each month has an intercept of its own."""
    intercepts = np.eye(12)[DAYS.month - 1]
    design = np.column_stack([x - x.mean(), intercepts])[watched]
    beta = np.r_[0, np.full(intercepts.shape[1], np.log(happened[watched].mean()))]
    for _ in range(30):
        mean = np.exp(design @ beta)
        information = design.T * mean @ design
        beta += np.linalg.solve(information, design.T @ (happened[watched] - mean))
    return beta[0], np.linalg.inv(information)[0, 0] ** 0.5


@cache
def fitted():
    return by_rate(peaks_of(rain()))


@pytest.mark.doubts("changing_rate")
def test_the_rate_is_a_poisson_regression():
    fit = fitted()
    slope, error = poisson_regression((rain() > 25).to_numpy(), np.ones(len(DAYS), bool), TIMES)
    assert list(fit.params) == ["log_scale", "log_rate", "log_rate_year", "shape"]
    assert fit.params["log_rate_year"] == pytest.approx(slope, rel=2e-3)
    assert fit.standard_errors["log_rate_year"] == pytest.approx(error, rel=2e-3)
    expected = np.exp(fit.params["log_rate"] + fit.params["log_rate_year"] * TIMES) @ days_worth()
    assert expected == pytest.approx(fit.n, rel=2e-3)
    constant = ph.nonstationary(peaks_of(rain()), "gpd3", scale=[])
    assert fit.params["shape"] == pytest.approx(constant.params["shape"])
    assert (fit.test.df, fit.test.statistic) == (
        1,
        pytest.approx(2 * (fit.loglik - constant.loglik)),
    )
    assert fit.test.statistic == pytest.approx((slope / error) ** 2, rel=0.1)
    table = fit.compare().set_index(["scale", "rate"])
    assert table.aic["", ""] - table.aic["", "year"] == pytest.approx(fit.test.statistic - 2)


def test_the_levels_hold_the_truth():
    true = 12 * np.log(2 * 365.25 * RISING[[0, -365]])
    found = fitted().return_level(2, at={"year": [1970, 2019]})
    assert (found.lower < true).all()
    assert (true < found.upper).all()
    assert found.upper[0] < found.lower[1]


def hazard(level, years, log_scale, log_rate, slope, shape, scale_slope=0):
    scale = np.exp(log_scale + scale_slope * (years - 1995))
    return np.exp(log_rate + slope * (years - 1995)) @ stats.genpareto.sf(level, -shape, 25, scale)


@cache
def days_worth():
    """In years. Each month has its own share of the peaks."""
    trend = pd.Series(np.exp(fitted().params["log_rate_year"] * (TIMES - 1995)), DAYS)
    by_month = (rain() > 25).groupby(DAYS.month).sum() / trend.groupby(DAYS.month).sum()
    worth = by_month[DAYS.month].to_numpy()
    return 50 * worth / worth.sum()


def log_likelihood(peaks, log_scale, log_rate, slope, shape, scale_slope=0):
    when = TIMES[DAYS.isin(peaks.series.index)] - 1995
    scale = np.exp(log_scale + scale_slope * when)
    sizes = stats.genpareto.logpdf(peaks.series, -shape, 25, scale).sum()
    expected = np.exp(log_rate + slope * (TIMES - 1995)) @ days_worth()
    return sizes + (log_rate + slope * when).sum() - expected


@pytest.mark.slow
@pytest.mark.parametrize("years", [np.array([2019]), np.arange(2020, 2041)])
def test_a_level_and_its_profile_limits(years):
    peaks = peaks_of(rain())
    fit = ph.nonstationary(peaks, "gpd3", rate=["year"], adjust=False)
    p = fit.params
    found = fit.lifetime_level(0.1, at={"year": years})
    top = (
        p["log_scale"] + 1995 * p["log_scale_year"],
        p["log_rate"] + 1995 * p["log_rate_year"],
        p["log_rate_year"],
        p["shape"],
        p["log_scale_year"],
    )
    assert hazard(found.estimate, years, *top) == pytest.approx(-np.log(0.9))
    for limit in (found.lower, found.upper):

        def loss(free, limit=limit):
            log_scale, slope, shape, scale_slope = free * [1, 0.05, 1, 0.05]
            log_rate = np.log(
                -np.log(0.9) / hazard(limit, years, log_scale, 0, slope, shape, scale_slope)
            )
            return -log_likelihood(peaks, log_scale, log_rate, slope, shape, scale_slope)

        start = [top[0], 20 * top[2], top[3], 20 * top[4]]
        with np.errstate(all="ignore"):
            best = optimize.minimize(loss, start, method="Nelder-Mead")
        drop = 2 * (log_likelihood(peaks, *top) + best.fun)
        assert drop == pytest.approx(stats.chi2.ppf(0.9, 1), rel=0.01)


@pytest.mark.slow
def test_adjusted_limits_agree_with_the_posteriors():
    """Both are right to a higher order than the plain profile, on either side."""
    bayes = by_rate(peaks_of(rain()), method="bayes", rng=1)
    for year in (1970, 2019):
        ours, theirs = (fit.return_level(5, at={"year": year}) for fit in (fitted(), bayes))
        assert (ours.lower, ours.upper) == pytest.approx((theirs.lower, theirs.upper), rel=0.015)


@pytest.mark.doubts("excluded_values")
def test_a_gap_is_no_time_without_storms():
    series = rain(0.3)
    series["1972":"1990"] = np.nan
    fit = by_rate(peaks_of(series))
    slope, _ = poisson_regression((series > 25).to_numpy(), series.notna().to_numpy(), TIMES)
    assert fit.params["log_rate_year"] == pytest.approx(slope, abs=2e-5)
    assert fit.test.pvalue > 0.05
    assert "changing_rate" not in codes(ph.fit(peaks_of(series), "gpd3", uncertainty="none"))


@pytest.mark.doubts("peaks_contradict_maxima", "seasonal_gaps")
def test_a_gap_in_the_storm_season_costs_more():
    winter = DAYS.month.isin([12, 1, 2])
    series = rain(np.where(winter, 8, 1) * RISING).mask(winter & (DAYS.year < 1995))
    slope, _ = poisson_regression((series > 25).to_numpy(), series.notna().to_numpy(), TIMES)
    assert by_rate(peaks_of(series)).params["log_rate_year"] == pytest.approx(slope, rel=2e-3)


@pytest.mark.slow
@pytest.mark.doubts("changing_rate", "dispersed_counts", "unused_covariates")
def test_the_rate_follows_a_covariate_by_water_year_or_by_day():
    nao = pd.Series(np.random.default_rng(1).normal(size=51), range(1970, 2021), name="nao")
    daily = pd.Series(nao[DAYS.year + (DAYS.month >= 10)].to_numpy(), DAYS, name="nao")
    series = rain(0.1 * np.exp(0.5 * daily.to_numpy()))
    peaks = peaks_of(series)
    slope, _ = poisson_regression(
        (series > 25).to_numpy(), np.ones(len(DAYS), bool), daily.to_numpy()
    )
    for table in (nao, daily):
        fit = by_rate(peaks, ["nao"], covariates=table, year_start=10)
        assert fit.params["log_rate_nao"] == pytest.approx(slope, rel=1e-3)
        assert not fit.warnings
    (doubt,) = ph.nonstationary(peaks, covariates=nao, scale=["nao"], year_start=10).warnings[-1:]
    assert (doubt.code, doubt.value) == ("changing_rate", ("nao",))
    assert by_rate(peaks, covariates=nao, year_start=10).warnings
    with pytest.raises(ph.DataError, match="between the peaks"):
        by_rate(peaks, ["nao"], covariates={"nao": daily[peaks.series.index].to_numpy()})


@pytest.mark.doubts("changing_rate", "excluded_values")
def test_a_rate_that_changes_unmodelled_is_doubted():
    peaks = peaks_of(rain())
    first, second = (
        f"{len(peaks.series[half]) / 25:.2g}" for half in (slice("1994"), slice("1995", None))
    )
    for result in (ph.fit(peaks, "gpd3", uncertainty="none"), ph.nonstationary(peaks)):
        (doubt,) = (doubt for doubt in result.warnings if doubt.code == "changing_rate")
        assert f"{first} a year in the first half of the record, and {second} in" in doubt
        assert not by_rate(peaks, doubt.value).warnings


@pytest.mark.simulation
@pytest.mark.doubts("dispersed_counts", "peaks_contradict_maxima")
def test_wet_and_dry_years_are_no_trend():
    alarms = []
    for seed in range(60):
        wetness = np.random.default_rng(seed).gamma(1.5, 1 / 1.5, 50)[DAYS.year - 1970]
        peaks = peaks_of(rain(0.15 * wetness, seed))
        fit = by_rate(peaks, law="exponential2")
        assert "dispersed_counts" in codes(fit)
        doubted = "changing_rate" in codes(ph.nonstationary(peaks, "exponential2"))
        alarms.append(
            [fit.test.pvalue < 0.05, fit.calibrated_test(n_sim=99).pvalue < 0.05, doubted]
        )
    by_chi_square, by_simulation, doubted = np.sum(alarms, axis=0)
    assert by_chi_square > 12
    assert by_simulation <= stats.binom.ppf(0.99, 60, 0.05)
    assert doubted <= stats.binom.ppf(0.99, 60, 0.01)


@pytest.mark.doubts("unknown_gaps")
def test_a_list_of_peaks_is_taken_as_watched_throughout():
    series = peaks_of(rain()).series
    for index in (series.index, series.index.year):
        listed = pd.Series(series.to_numpy(), index)
        fit = by_rate(listed, threshold=25, events_per_year=len(series) / 50)
        assert fit.return_level(10, {"year": 2000}).estimate == pytest.approx(
            fitted().return_level(10, {"year": 2000}).estimate, rel=0.01
        )
        assert "from the first peak to the last" in " ".join(fit.notes)
        assert "unknown_gaps" not in codes(fit)
        assert "unknown_gaps" in codes(by_rate(listed, threshold=25, events_per_year=4))


@pytest.mark.doubts("changing_rate", "far_covariate", "unbounded_interval")
def test_what_has_no_rate_is_refused():
    with pytest.raises(ph.DataError, match="rate needs peaks"):
        ph.nonstationary(ph.example("nile"), rate=["year"])
    with pytest.raises(ph.DataError, match="dates or years"):
        by_rate(peaks_of(rain()).series.to_numpy(), threshold=25, events_per_year=3)
    with pytest.raises(ph.DataError, match="no changing rate"):
        ph.nonstationary(peaks_of(rain())).plot("rate")
    rate = np.exp(fitted().params["log_rate"] + 1930 * fitted().params["log_rate_year"])
    with pytest.raises(ph.DataError, match=f"above {1 / rate:.4g} years"):
        fitted().return_level(2, at={"year": 1930})
    assert fitted().to_frame(at={"year": 1930}).index[0] == 5


def test_the_plots():
    fit = fitted()
    observed, line = fit.plot("rate").lines
    counts = (rain() > 25).groupby(DAYS.year).sum()
    assert observed.get_ydata() == pytest.approx(counts.to_numpy(), rel=5e-3)
    x = line.get_xdata()
    yearly = np.exp(fit.params["log_rate"] + fit.params["log_rate_year"] * x)
    assert line.get_ydata() == pytest.approx(yearly, rel=1e-3)
    x, ten_years = fit.plot().lines[2].get_xydata()[-1]
    assert ten_years == pytest.approx(fit.return_level(10, {"year": x}).estimate)


@pytest.mark.doubts("absent_days", "changing_rate")
@pytest.mark.slow
def test_the_command(cli, write):
    file = write(rain().rename_axis("date").rename("rain").to_csv())
    words = ["nonstationary", file, "--threshold", 25, "--separation", 0, "--scale", "none"]
    assert "--rate year" in "".join(cli(*words)[1:])
    found = json.loads(cli(*words, "--rate", "year", "--format", "json")[1])
    assert found["params"] == pytest.approx(fitted().params)


def test_a_month_that_is_half_gauged_counts_half():
    series = rain(3 * RISING).mask((DAYS.day > 15) & (DAYS.year < 1995))
    slope, _ = poisson_regression((series > 25).to_numpy(), series.notna().to_numpy(), TIMES)
    assert by_rate(peaks_of(series)).params["log_rate_year"] == pytest.approx(slope, rel=2e-3)


def test_the_test_of_a_changing_rate_allows_for_dispersion():
    """Rao's score, over the dispersion about the line that it points to."""
    peaks = np.array([3, 9, 1, 4, 12, 2, 8, 15, 3, 14, 6, 20])
    years = np.arange(2000, 2012)
    listed = pd.Series(1.0, np.repeat(years, peaks))
    counts = counts_of(listed, Description(rate=peaks.mean()))
    assert counts.by_year(counts.peaks).tolist() == peaks.tolist()
    x = years - years.mean()
    information = peaks.mean() * x @ x
    line = np.exp(x * (peaks @ x) / information)
    line *= peaks.sum() / line.sum()
    ratio = (peaks @ x) ** 2 / information / (((peaks - line) ** 2 / line).sum() / 10)
    found = rates.score_pvalue(counts, np.full(12, peaks.mean()), np.ones((12, 1)), counts.times)
    assert found == pytest.approx(stats.f.sf(ratio, 1, 10))


def test_a_list_is_watched_from_its_first_day_to_its_last():
    listed = pd.Series(1.0, pd.to_datetime(["2001-01-01", "2001-03-31"]))
    assert counts_of(listed, Description(rate=8)).watched == pytest.approx([1, 28 / 28.25, 1])
