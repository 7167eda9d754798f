"""Gauges that share their storms share their sampling errors, and the regression must know it."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from scipy.spatial.distance import cdist

import pyhydro as ph
from pyhydro.analyses.network.at_site import ConditionalScores, Floods, Normals
from pyhydro.analyses.network.correlation import CrossCorrelation
from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.analyses.network.model import GaugeNetwork
from pyhydro.analyses.network.period_error import PeriodError, SitePrior
from pyhydro.records.sites import sites_of

from support import network_of


def _normal_scores(distances, shape, rng):
    """Simulate years whose floods have a correlation of 0.9 exp(-d / 100 km). Gauges come last."""
    correlation = 0.9 * np.exp(-distances / 100) + 0.1 * np.eye(len(distances))
    return rng.normal(size=(*shape, len(distances))) @ np.linalg.cholesky(correlation).T


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_errors_of_simulated_moments_have_the_stated_correlation(order):
    """Hermite's polynomials of the scores carry the errors of the mean, variance and skewness."""
    rng = np.random.default_rng(1)
    km = np.array([[0.0], [5], [15], [30], [60], [100], [170], [300]])
    distances = cdist(km, km)
    spans = [(0, 40), (0, 20), (20, 40), (0, 40), (10, 35), (0, 30), (5, 40), (0, 40)]

    # The same overlaps in 500 times as many years give the correlation almost without error.
    scores = _normal_scores(distances, (20_000,), rng)
    long_years = [np.arange(500 * first, 500 * last) for first, last in spans]
    records = [Floods(years, np.exp(scores[years, i])) for i, years in enumerate(long_years)]
    stated = CrossCorrelation.fit(records, distances).error_correlation(order)

    terms = special.eval_hermitenorm(order, _normal_scores(distances, (20_000, 40), rng))
    errors = [terms[:, first:last, i].mean(axis=1) for i, (first, last) in enumerate(spans)]
    assert stated == pytest.approx(np.corrcoef(errors), abs=0.03)


class ByHand:
    """Generalised least squares for one parameter of a network, written pair by pair."""

    def __init__(self, network, table, parameter):
        self.table = table
        self.gauges = len(network.floods)
        self.distances = cdist(table[["x", "y"]], table[["x", "y"]])
        logs = np.log(table["area"].to_numpy())
        self.area = (logs - logs[: self.gauges].mean()) / logs[: self.gauges].std()
        self.design = np.column_stack([np.ones(len(table)), self.area])
        self.prior = np.diag([10, (3.0, 0.25, 0.05)[parameter]]) ** 2
        variances = network.estimates.variances[:, parameter]
        estimates = network.estimates.means[:, parameter]
        self.centre = np.average(estimates, weights=1 / variances)
        self.centred = estimates - self.centre

        nearest, range_km, power, _ = network.cross_correlation.correlogram
        years = [set(floods.years.tolist()) for floods in network.floods]
        self.errors = np.diag(variances)
        for i in range(self.gauges):
            for j in range(i):
                rho = nearest * np.exp(-((self.distances[i, j] / range_km) ** power))
                overlap = len(years[i] & years[j]) / np.sqrt(len(years[i]) * len(years[j]))
                covariance = rho ** (parameter + 1) * overlap * np.sqrt(variances[i] * variances[j])
                self.errors[i, j] = self.errors[j, i] = covariance

    def residual_covariance(self, variogram):
        sill, nugget, range_km, drift = variogram
        sills = sill + drift * np.outer(self.area, self.area)
        covariance = sills * np.exp(-self.distances / range_km) + nugget * np.eye(len(self.table))
        covariance[: self.gauges, : self.gauges] += self.errors
        return covariance

    def covariance(self, variogram):
        return self.design @ self.prior @ self.design.T + self.residual_covariance(variogram)

    def log_posterior(self, variogram):
        among_gauges = self.covariance(variogram)[: self.gauges, : self.gauges]
        likelihood = stats.multivariate_normal(cov=among_gauges).logpdf(self.centred)
        return likelihood + stats.norm.logpdf(np.log(variogram[2]), 4.6, 1.5)


@pytest.fixture(scope="module")
def staggered():
    """Twenty gauges of unlike spans, and one site without a gauge, which comes last."""
    floods, table = network_of(20, ungauged=1, years=60, width=150)
    spans = [series.iloc[i : 60 - 5 * (i % 4)] for i, series in enumerate(floods.values())]
    records = [Floods(series.index.to_numpy(), series.to_numpy()) for series in spans]
    sites = sites_of(table, [], ["area"], ["area"], None).sites
    return GaugeNetwork(sites.take(np.arange(20)), records, 1), table, sites


@pytest.mark.parametrize("parameter", [0, 1, 2])
def test_a_networks_coefficients_are_those_of_least_squares_by_hand(staggered, parameter):
    network, table, _ = staggered
    kriging = network.krigings[parameter]
    hand = ByHand(network, table, parameter)
    weights = np.linalg.inv(hand.residual_covariance(kriging.variogram)[:-1, :-1])
    design = hand.design[:-1]
    covariance = np.linalg.inv(design.T @ weights @ design + np.linalg.inv(hand.prior))
    expected = covariance @ design.T @ weights @ hand.centred + [hand.centre, 0]
    coefficients, standard_errors = kriging.coefficients()
    assert coefficients == pytest.approx(expected, rel=1e-5)
    assert standard_errors == pytest.approx(np.sqrt(covariance.diagonal()), rel=1e-5)


@pytest.mark.parametrize("parameter", [0, 1, 2])
def test_an_ungauged_sites_prior_is_that_of_kriging_by_hand(staggered, parameter):
    network, table, sites = staggered
    hand = ByHand(network, table, parameter)
    covariance = hand.covariance(network.krigings[parameter].variogram)
    weights = np.linalg.solve(covariance[:-1, :-1], covariance[-1, :-1])
    added = (0.01, 0.01, 0.004)[parameter]
    variance = covariance[-1, -1] - weights @ covariance[-1, :-1] + added
    prior = network.predict(sites.take(np.array([20])), np.array([NO_GAUGE])).priors
    assert prior.means[0, parameter] == pytest.approx(hand.centre + weights @ hand.centred)
    assert prior.variances[0, parameter] == pytest.approx(variance, rel=1e-5)


def test_the_variogram_is_fitted_with_the_errors_correlated(staggered):
    network, table, _ = staggered
    hand = ByHand(network, table, 0)
    variogram = np.array(network.krigings[0].variogram)
    for step in 0.01 * np.eye(4):
        gradient = hand.log_posterior(variogram * (1 + step))
        gradient -= hand.log_posterior(variogram * (1 - step))
        assert gradient / 0.02 == pytest.approx(0, abs=0.005)


@pytest.mark.slow
def test_standard_errors_are_honest_where_every_gauge_has_the_same_storms():
    """Sixteen gauges within 10 km, on one GEV, know little more than one of them does."""
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.uniform(0, 10, (16, 2)), list("abcdefghijklmnop"), ["x", "y"])
    floods = stats.genextreme(-0.1, 100, 30)
    truth = np.array([np.log(floods.median()), np.log(30 / floods.median()), -0.1])
    sites = sites_of(table, [], [], None, None).sites
    errors = []
    for scores in _normal_scores(cdist(table, table), (60, 50), rng):
        maxima = floods.ppf(stats.norm.cdf(scores.T))
        network = GaugeNetwork(sites, [Floods(np.arange(50), values) for values in maxima], 1)
        means, standard_errors = np.hstack([kriging.coefficients() for kriging in network.krigings])
        errors.append((means - truth) / standard_errors)
    # The root mean square of 60 standard normal errors lies within 0.3 of 1, but once in 1,000.
    assert np.sqrt(np.mean(np.square(errors), axis=0)) == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize("parameter", [0, 1, 2])
def test_the_periods_error_is_the_normal_conditional_on_the_other_gauges(staggered, parameter):
    network, table, _ = staggered
    hand = ByHand(network, table, parameter)
    estimates = hand.covariance(network.krigings[parameter].variogram)[:-1, :-1]
    loadings = np.zeros(20)
    loadings[[2, 5, 11]] = 0.5, 0.3, -0.1
    with_error = (hand.errors @ loadings)[1:]
    with_site = (estimates - hand.errors)[0, 1:]
    weights = np.linalg.solve(estimates[1:, 1:], with_error)
    expected = [
        weights @ hand.centred[1:],
        loadings @ hand.errors @ loadings - weights @ with_error,
        -weights @ with_site,
    ]
    rows = np.array([0])
    prior_weights = network.predict(network.sites.take(rows), rows).parameter_weights[:, parameter]
    error = network._period_error(parameter, loadings[None], prior_weights, rows)
    assert np.ravel(error) == pytest.approx(expected, rel=1e-5)


def test_a_record_that_fixes_the_apparent_parameters_leaves_the_periods_error():
    prior = Normals(np.array([4.6, -1.0, -0.1]), np.array([0.09, 0.06, 0.02]))
    error = PeriodError(*np.array([[0.05, -0.03, 0.04], [0.01, 0.02, 0.01], [-0.01, 0, -0.004]]))
    apparent = np.array([4.8, -1.2, -0.05])
    scale = np.exp(apparent[0] + apparent[1])
    location = np.exp(apparent[0]) - scale * stats.genextreme.median(apparent[2])
    values = stats.genextreme.ppf((np.arange(5000) + 0.5) / 5000, apparent[2], location, scale)
    uninformed = ConditionalScores(np.zeros(5000), np.ones(5000))
    start = Normals(apparent, np.full(3, 1e-4))
    posterior = SitePrior(prior, np.eye(3), error).posterior(values, start, 1, uninformed).normals

    with_sum = prior.variances + error.covariances
    slopes = with_sum / (prior.variances + 2 * error.covariances + error.variances)
    means = prior.means + slopes * (apparent - prior.means - error.means)
    assert posterior.means == pytest.approx(means, abs=0.005)
    assert posterior.variances == pytest.approx(prior.variances - slopes * with_sum, rel=0.05)


@pytest.mark.slow
def test_neighbours_with_the_same_years_do_not_narrow_a_gauges_median_flood():
    """The medians differ too much to inform each other, so only the shared storms could."""
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.uniform(0, 40, (25, 2)), columns=["x", "y"])
    scores = _normal_scores(cdist(table, table), (50,), rng)
    maxima = stats.genextreme.ppf(stats.norm.cdf(scores), -0.1, 100, 30) * rng.lognormal(0, 1, 25)
    levels = ph.network(pd.DataFrame(maxima, range(1970, 2020)), table, rng=1).return_level(2)
    alone = [ph.fit(values, rng=1).return_level(2) for values in maxima.T]
    widths = (levels.upper - levels.lower) / [each.upper - each.lower for each in alone]
    assert widths.mean() == pytest.approx(1, abs=0.12)


@pytest.mark.slow
@pytest.mark.doubts("few_stations")
def test_a_summary_states_a_large_error_between_seeds_and_how_to_lower_it():
    floods, sites = network_of(10, seed=3)
    site = sites.index[0]

    def network(n_sim, seed=1):
        return ph.network(floods, sites, ["area"], seed, log=["area"], n_sim=n_sim)

    uppers = [network(64, seed).return_level(100).upper for seed in range(12)]
    largest = 100 * (np.std(uppers, axis=0, ddof=1) / np.mean(uppers, axis=0)).max()
    text = " ".join(network(64).summary(100).split())
    stated, advised = re.search(r"or ([\d.]+)%\. To lower it, use n_sim=(\d+)", text).groups()
    assert largest / 2 < float(stated) < 3 * largest
    steady = network(int(advised))
    assert "seed:" not in steady.summary(100)
    assert steady.return_level(100, at=site).upper == steady.return_level(100).upper[0]
