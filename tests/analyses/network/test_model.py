"""The parts of a network's model, each against a plain calculation."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

import pyhydro as ph
from pyhydro.analyses.network import at_site
from pyhydro.analyses.network.at_site import ConditionalScores, Floods, Normals, Posterior
from pyhydro.analyses.network.correlation import CrossCorrelation, _pairwise_correlations
from pyhydro.analyses.network.kriging import NO_GAUGE, Kriging
from pyhydro.analyses.network.model import _correlation_root
from pyhydro.base.codes import Code
from pyhydro.records.sites import sites_of

from support import network_of

VALUES = stats.genextreme.rvs(-0.1, 100, 35, size=15, random_state=3)
PRIOR = Normals(np.array([4.5, -1.0, -0.1]), np.array([0.09, 0.06, 0.01]))
CORRELATION_ROOT = np.array([[1, 0, 0], [-0.6, 0.8, 0], [0.28, 0, 0.96]])


def _moments_on_a_grid(conditional):
    axes = [mean + np.linspace(-5, 5, 41) * var**0.5 for mean, var in zip(*PRIOR, strict=True)]
    points = np.array([axis.ravel() for axis in np.meshgrid(*axes)])
    scale = np.exp(points[0] + points[1])
    location = np.exp(points[0]) - scale * stats.genextreme.median(points[2])
    law = stats.genextreme(points[2], location, scale)
    density = law.pdf(VALUES[:, None])
    if conditional:
        scores = np.clip(stats.norm.ppf(law.cdf(VALUES[:, None])), -6, 6)
        spread = np.sqrt(conditional.variances * 6 / 8)[:, None]
        density *= stats.t.pdf(scores, 8, conditional.means[:, None], spread) / stats.norm.pdf(
            scores
        )
    root = PRIOR.variances[:, None] ** 0.5 * CORRELATION_ROOT
    prior = stats.multivariate_normal(PRIOR.means, root @ root.T).pdf(points.T)
    weights = density.prod(axis=0) * prior
    means = np.average(points, axis=1, weights=weights)
    return means, np.average((points.T - means) ** 2, axis=0, weights=weights) ** 0.5


@pytest.mark.slow
@pytest.mark.parametrize(
    "conditional", [None, ConditionalScores(np.linspace(-1.5, 0.5, 15), np.full(15, 0.5))]
)
def test_a_sites_posterior_is_that_of_a_grid(conditional):
    found = at_site.posterior(
        VALUES, PRIOR, at_site.initial_guess(VALUES), 1, conditional, CORRELATION_ROOT
    ).normals
    means, deviations = _moments_on_a_grid(conditional)
    assert (found.means - means) / deviations == pytest.approx(0, abs=0.05)
    assert found.variances**0.5 == pytest.approx(deviations, rel=0.05)


@pytest.mark.slow
def test_a_start_that_gives_the_floods_no_density_leads_to_the_same_posterior():
    start = Normals(np.array([4.0, -3.0, 0.9]), np.full(3, 0.01))
    sampled = at_site.posterior(VALUES, PRIOR, start, 1, None, CORRELATION_ROOT).normals
    means, deviations = _moments_on_a_grid(None)
    assert (sampled.means - means) / deviations == pytest.approx(0, abs=0.05)
    assert sampled.variances**0.5 == pytest.approx(deviations, rel=0.05)


def test_a_likelihood_too_small_for_a_double_still_gives_the_posterior():
    values = stats.genextreme.rvs(-0.1, 1, 0.35, size=200, random_state=1)
    small = at_site.at_site_posterior(values, 1).normals
    large = at_site.at_site_posterior(1e9 * values, 1).normals
    assert large.means == pytest.approx(small.means + np.log([1e9, 1, 1]))
    assert large.variances == pytest.approx(small.variances)


@pytest.mark.parametrize("shape", [-0.4, 0, 1e-12, 0.2])
def test_the_copula_is_students_density_over_the_normal(shape):
    conditional = ConditionalScores(np.linspace(-1.5, 0.5, 15), np.linspace(0.1, 0.9, 15))
    nodes = at_site.gev_nodes(np.array([[4.7, 4.6], [-1, -0.8], [shape, shape]]))
    floods = stats.genextreme(shape, nodes.location, nodes.scale)
    assert floods.median() == pytest.approx(np.exp([4.7, 4.6]))
    scores = stats.norm.ppf(floods.cdf(VALUES[:, None]))
    spread = np.sqrt(conditional.variances * 6 / 8)[:, None]
    student = stats.t.logpdf(scores, 8, conditional.means[:, None], spread)
    expected = (student - stats.norm.logpdf(scores)).sum(axis=0)
    computed = at_site._log_copula(nodes, VALUES, conditional)
    assert np.diff(computed) == pytest.approx(np.diff(expected), abs=1e-3)


def test_parameters_that_overflow_have_no_likelihood():
    points = np.array([[800.0], [0], [-0.1]])
    conditional = ConditionalScores(np.zeros(15), np.full(15, 0.5))
    assert at_site._log_likelihoods(points, VALUES, conditional).tolist() == [-np.inf]


def test_a_shape_that_is_no_surer_than_its_prior_counts_for_little():
    points = np.array([[4.0, 5], [-1, 0], [-0.4, 0.2]])
    alone = Posterior(points, np.full(2, 0.5))
    means, variances = at_site.at_site_estimates([alone.normals], [15]).take(0)
    assert means[2] == pytest.approx(-0.1)
    assert variances[2] == pytest.approx(1 / (1 / (0.9 * 0.25**2) - 1 / 0.25**2))


def test_the_estimates_with_the_shapes_prior_are_the_posterior_again():
    alone = at_site.at_site_posterior(VALUES, 1)
    means, variances = at_site.at_site_estimates([alone.normals], [15]).take(0)
    precision = 1 / variances[2] + 1 / 0.25**2
    assert 1 / precision == pytest.approx(alone.normals.variances[2])
    mean = (means[2] / variances[2] - 0.1 / 0.25**2) / precision
    assert mean == pytest.approx(alone.normals.means[2])


@pytest.mark.slow
def test_short_records_are_unbiased_however_a_network_weighs_them():
    """A weight that followed a gauge's own estimate would favour heavy tails and wide spreads."""
    floods = stats.genextreme(-0.1, 1, 0.35)
    records = floods.rvs((400, 12), random_state=1)
    moments = [at_site.at_site_posterior(values, 1).normals for values in records]
    means, variances = at_site.at_site_estimates(moments, [12] * 400)
    assert variances[:, 1:].std(axis=0) == pytest.approx(0, abs=1e-12)
    errors = means[:, 1:] - [np.log(0.35 / floods.median()), -0.1]
    assert (np.abs(errors.mean(axis=0)) < 2.5 * np.sqrt(variances[0, 1:] / 400)).all()
    assert errors.std(axis=0) == pytest.approx(np.sqrt(variances[0, 1:]), rel=0.15)


@pytest.fixture(scope="module")
def fitted():
    rng = np.random.default_rng(2)
    places = rng.uniform(0, 400, (60, 2))
    distances = cdist(places, places)
    design = np.column_stack([np.ones(60), rng.normal(size=60)])
    errors = np.diag(rng.uniform(0.01, 0.04, 60))
    covariance = _covariance((0.3, 0.1, 80, 0.2), design, distances, [0, 0]) + errors
    values = rng.multivariate_normal(design @ [5, 0.8], covariance)
    return Kriging.fit(values, errors, design, distances, 3.0), values, errors, design, distances


def _covariance(variogram, design, distances, prior=(100, 9)):
    sill, nugget, range_km, drift = variogram
    sill += drift * np.outer(design[:, 1], design[:, 1])
    regression = design * prior @ design.T
    return regression + sill * np.exp(-distances / range_km) + nugget * np.eye(len(design))


def test_the_variogram_maximises_the_likelihood(fitted):
    kriging, values, errors, design, distances = fitted
    centred = values - np.average(values, weights=1 / errors.diagonal())

    def likelihood(variogram):
        law = stats.multivariate_normal(cov=_covariance(variogram, design, distances) + errors)
        return law.logpdf(centred) + stats.norm.logpdf(np.log(variogram[2]), 4.6, 1.5)

    for step in (*np.eye(4), *-np.eye(4)):
        assert likelihood(kriging.variogram * (1 + 0.02 * step)) < likelihood(kriging.variogram)


def test_a_gauge_is_predicted_as_if_it_were_left_out(fitted):
    kriging, values, errors, design, distances = fitted
    centre = np.average(values, weights=1 / errors.diagonal())
    true = _covariance(kriging.variogram, design, distances)
    weights = np.linalg.solve((true + errors)[1:, 1:], true[0, 1:])
    found = kriging.predict(design[:1], distances[:1], np.array([0]))
    assert found.weights[0] == pytest.approx([0, *weights], abs=1e-8)
    assert found.means[0] == pytest.approx(centre + weights @ (values[1:] - centre))
    assert found.variances[0] == pytest.approx(true[0, 0] - weights @ true[0, 1:])


def test_the_regressions_part_leaves_the_gauge_out_too(fitted):
    kriging, values, errors, design, distances = fitted
    centre = np.average(values, weights=1 / errors.diagonal())
    residual = (_covariance(kriging.variogram, design, distances, [0, 0]) + errors)[1:, 1:]
    weighted = np.linalg.solve(residual, design[1:]).T
    precision = weighted @ design[1:] + np.diag([1 / 100, 1 / 9])
    coefficients = np.linalg.solve(precision, weighted @ (values[1:] - centre))
    prediction = kriging.predict(design[:1], distances[:1], np.array([0]))
    assert prediction.from_descriptors[0] == pytest.approx(centre + design[0] @ coefficients)


def test_the_drift_of_several_slopes_is_shared_among_them():
    rng = np.random.default_rng(3)
    places = rng.uniform(0, 400, (61, 2))
    distances = cdist(places, places)
    descriptors = rng.normal(size=(61, 3))
    design = np.column_stack([np.ones(61), descriptors])
    regression = design * [100, 9, 9, 9] @ design.T

    def covariance(sill, nugget, range_km, drift):
        sills = sill + drift * np.mean(descriptors[:, None] * descriptors, axis=2)
        return regression + sills * np.exp(-distances / range_km) + nugget * np.eye(61)

    errors = 0.02 * np.eye(60)
    values = rng.multivariate_normal(np.zeros(60), covariance(0.3, 0.1, 80, 1)[1:, 1:] + errors)
    kriging = Kriging.fit(values, errors, design[1:], distances[1:, 1:], 3.0)
    assert kriging.variogram.drift > 0.1
    true = covariance(*kriging.variogram)
    weights = np.linalg.solve(true[1:, 1:] + errors, true[0, 1:])
    prediction = kriging.predict(design[:1], distances[:1, 1:], np.array([NO_GAUGE]))
    assert prediction.weights[0] == pytest.approx(weights, abs=1e-8)
    assert prediction.variances[0] == pytest.approx(true[0, 0] - weights @ true[0, 1:])


def test_the_coefficients_are_those_of_generalised_least_squares(fitted):
    kriging, values, errors, design, distances = fitted
    residual = _covariance(kriging.variogram, design, distances, [0, 0]) + errors
    covariance = np.linalg.inv(design.T @ np.linalg.solve(residual, design))
    expected = covariance @ design.T @ np.linalg.solve(residual, values)
    found, standard_errors = kriging.coefficients()
    assert found == pytest.approx(expected, rel=0.002)
    assert standard_errors == pytest.approx(covariance.diagonal() ** 0.5, rel=0.002)
    far = kriging.predict(design[:1], np.full((1, 60), 1e6), np.array([NO_GAUGE]))
    assert far.means[0] == pytest.approx(design[0] @ found)


def test_the_parameters_correlation_is_seen_through_the_errors_of_sampling():
    rng = np.random.default_rng(1)
    true = rng.normal(size=(20_000, 3)) @ CORRELATION_ROOT.T
    noise = rng.uniform(0.1, 2, true.shape)
    seen = Normals(rng.normal(true, noise**0.5), noise)
    found = _correlation_root(seen, Normals(np.zeros(true.shape), np.ones(true.shape)))
    assert found == pytest.approx(CORRELATION_ROOT, abs=0.03)


def test_the_correlation_at_few_gauges_is_shrunk_towards_zero():
    """Ten exact gauges weigh as much as the belief in independence, so they count for half."""
    rng = np.random.default_rng(1)
    priors = Normals(rng.normal(5, 1, (10, 3)), np.ones((10, 3)))
    residuals = rng.normal(size=(10, 1)) * [1, -1, 1]
    root = _correlation_root(Normals(priors.means + residuals, np.zeros((10, 3))), priors)
    assert (root @ root.T)[0] == pytest.approx([1, -0.5, 0.5])


def test_each_further_descriptor_needs_two_more_gauges():
    floods, table = network_of(9)
    table[["rain", "lakes"]] = np.random.default_rng(1).normal(size=(9, 2))
    with pytest.raises(ph.DataError, match="needs 10 gauges"):
        ph.network(floods, table, ["area", "rain", "lakes"])


def _storms(gauges, years):
    floods, table = network_of(gauges, years=years)
    sites = sites_of(table, [], [], None, None).sites
    records = [Floods(own.index.to_numpy(), own.to_numpy()) for own in floods.values()]
    return CrossCorrelation.fit(records, sites.distances_to(sites))


def test_the_correlation_of_storms_is_found():
    apart = np.array([10.0, 50, 150])
    found = _storms(40, 600).correlogram.at(apart)
    assert found == pytest.approx(0.8 * np.exp(-apart / 100), abs=0.04)


def test_a_pair_is_correlated_over_its_common_years_alone():
    """With a trend, a gauge's scores do not average zero in the years that it shares."""
    scores = np.random.default_rng(1).normal(np.linspace(-2, 2, 40), 1, (3, 40))
    gauged = np.ones((3, 40))
    gauged[0, 25:] = gauged[1, :10] = 0
    expected = pd.DataFrame(np.where(gauged, scores, np.nan).T).corr().to_numpy()
    correlations = _pairwise_correlations(scores * gauged, gauged, gauged @ gauged.T)
    assert correlations == pytest.approx(expected)


def test_a_years_score_is_kriged_from_the_ten_nearest_other_long_records_that_have_it():
    floods, table = network_of(16, years=30)
    maxima = pd.DataFrame(floods)
    distances = cdist(table[["x", "y"]], table[["x", "y"]])
    _, short, broken, *others = np.argsort(distances[0])
    maxima.iloc[19:, short] = np.nan
    maxima.iloc[0, broken] = np.nan
    present = [maxima[name].dropna() for name in maxima]
    records = [Floods(series.index.to_numpy(), series.to_numpy()) for series in present]
    fitted = CrossCorrelation.fit(records, distances)
    conditional = fitted.shared_storms(np.array([1970, 1971]), distances[0], 0).scores

    scores = stats.norm.ppf((maxima.rank() - 0.5) / maxima.count())
    correlation = np.where(np.eye(16), 1, fitted.correlogram.at(distances))
    for year, used in enumerate([others[:10], [broken, *others[:9]]]):
        weights = np.linalg.solve(correlation[np.ix_(used, used)], correlation[0, used])
        assert conditional.means[year] == pytest.approx(weights @ scores[year, used])
        assert conditional.variances[year] == pytest.approx(1 - weights @ correlation[0, used])


def test_one_neighbour_gives_the_bivariate_normals_conditional():
    storms = _storms(1, 30)
    conditional, weights = storms.shared_storms(
        np.array([1969, 1975, 2005]), np.array([20.0]), NO_GAUGE
    )
    shared = 0.8 * np.exp(-((20 / 150) ** 0.8))
    assert storms.correlogram.assumed
    assert conditional.means == pytest.approx([0, shared * storms.scores[0, 5], 0])
    assert conditional.variances == pytest.approx([1, 1 - shared**2, 1])
    assert weights[:, 0] == pytest.approx(shared ** np.array([1, 2, 3]) / 3)


def test_distances_in_degrees():
    table = pd.DataFrame({"latitude": [60, 61, 60], "longitude": [179.5, 179.5, -179.5]})
    sites = sites_of(table, [], None, None, None).sites
    degree = 6371 * np.pi / 180
    assert sites.distances_to(sites)[0] == pytest.approx([0, degree, degree / 2], rel=1e-4)


def test_the_first_guess_finds_a_gumbel_laws_median_and_scale():
    law = stats.gumbel_r(100, 35)
    guess = at_site.initial_guess(law.ppf((np.arange(2000) + 0.5) / 2000))
    median, ratio = np.exp(guess.means[:2])
    assert median == pytest.approx(law.median(), rel=1e-3)
    assert median * ratio == pytest.approx(35, rel=0.1)


def test_floods_under_a_bound_have_the_probability_of_lying_there():
    values = np.array([50.0, 50, 50, 70, 90, 140])
    points = np.array([[np.log(60)], [np.log(0.5)], [-0.1]])
    law = stats.genextreme(-0.1, 60 - 30 * stats.genextreme(-0.1).median(), 30)
    expected = 3 * law.logcdf(60) + law.logpdf(values[3:]).sum()
    of_tied_years = ConditionalScores(np.ones(6), np.array([0.5, 0.5, 0.5, 1, 1, 1]))
    assert at_site._log_likelihoods(points, values, of_tied_years, 60) == pytest.approx(expected)


def test_a_gauges_base_leaves_its_tail_alone():
    law = stats.genextreme(-0.1, 100, 40)
    floods = law.ppf((np.arange(200) + 0.5) / 200)
    means = at_site.at_site_posterior(floods.clip(law.ppf(0.4)), 1).normals.means
    assert means == pytest.approx([np.log(law.median()), np.log(40 / law.median()), -0.1], abs=0.03)


@pytest.mark.slow
@pytest.mark.doubts(*Code)
def test_a_summary_names_the_gauge_whose_ties_are_censored():
    floods, sites = network_of(12)
    floods = pd.DataFrame(floods)
    first = floods.columns[0]
    floods[first] = floods[first].clip(floods[first].quantile(0.4))
    summary = ph.network(floods, sites, ["area"], 1, log=["area"]).summary(100, at=first)
    assert f"The least floods of {first} tie" in " ".join(summary.split())


def test_a_gauge_with_a_code_for_a_flood_keeps_its_median():
    law = stats.genextreme(-0.1, 600, 200)
    floods = np.append(law.ppf((np.arange(54) + 0.5) / 54), 9999999)
    means = at_site.at_site_posterior(floods, 1, at_site.POINTS // 2).normals.means
    assert np.exp(means[at_site.LOG_MEDIAN]) == pytest.approx(law.median(), rel=0.1)
