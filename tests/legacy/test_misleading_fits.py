"""A faithful answer that would mislead keeps its number, and gets a doubt with the true cause."""

import itertools

import numpy as np
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro import legacy

from support import FLOODS, RECORDS

EARLY_NILE = RECORDS["nile"][:28]


@pytest.mark.doubts("wrong_tail")
@pytest.mark.parametrize("routine", [legacy.pgumb, legacy.gumbel_moments])
def test_a_reversed_gumbel_names_the_negative_skewness(routine):
    fit = routine(EARLY_NILE)
    (doubt,) = fit.warnings
    assert doubt.code == "wrong_tail"
    assert f"skewness is negative ({stats.skew(EARLY_NILE):.2f})" in doubt
    with pytest.warns(ph.FitWarning, match="skewness is negative"):
        assert fit.return_level(100) < 1.01 * EARLY_NILE.max()


@pytest.mark.doubts("wrong_tail")
def test_the_reversed_gumbel_keeps_its_number():
    expected = stats.gumbel_l.isf(0.01, *stats.gumbel_l.fit(EARLY_NILE))
    assert legacy.pgumb(EARLY_NILE).return_level(100) == pytest.approx(expected, rel=1e-5)


def test_minima_may_take_the_reversed_gumbel_without_a_doubt():
    minima = ph.example("flatbrook").annual_minima()
    turned = ph.Record(100 - minima.series, extreme="low")
    fit = legacy.pgumb(turned)
    assert fit.scale < 0
    assert fit.warnings == ()
    assert fit.return_level(10, extreme="low") < fit.mean


@pytest.mark.doubts("legacy_fit")
@pytest.mark.parametrize("as_listed", [False, True])
def test_ocmulgees_false_frechet_root_keeps_its_number(as_listed):
    fit = legacy.pexge(FLOODS, -1e50, 1, -1, as_listed=as_listed)
    assert "no root" in fit.warnings[0]
    gumbel = stats.gumbel_r.isf(0.01, *stats.gumbel_r.fit(FLOODS))
    assert fit.return_level(100) == pytest.approx(gumbel, rel=1e-3)


@pytest.mark.slow
@pytest.mark.doubts("legacy_fit")
@pytest.mark.parametrize("as_listed", [False, True])
def test_a_root_is_doubted_just_where_the_gevs_shape_has_the_other_sign(as_listed):
    """A lower bound needs a GEV shape under zero, and an upper one a shape above it."""
    rng = np.random.default_rng(1)
    for _ in range(150):
        x = rng.gumbel(100, 30, 40)
        shape = ph.fit(x, "gev", "ml", "none").params["shape"]
        lower = legacy.pexge(x, -1e50, 1, -1, as_listed=as_listed)
        upper = legacy.pexge(x, 1e50, -1, 1, as_listed=as_listed)
        with_root, without = (lower, upper) if shape < 0 else (upper, lower)
        assert "no root" in without.warnings[0]
        assert with_root.warnings == () or abs(shape) < 0.005


def test_the_chi_square_of_section_2_3_5_has_the_classes_less_three():
    fit = legacy.gamma_moments(FLOODS, xo=0, improved=True)
    edges = stats.gamma.ppf(np.linspace(0, 1, 10), fit.shape, 0, fit.scale)
    expected = stats.chisquare(np.histogram(FLOODS, edges)[0], ddof=2)
    with pytest.warns(ph.FitWarning, match="expects only 4.44"):
        test = fit.chi_square(9)
    assert test == pytest.approx((expected.statistic, 6, expected.pvalue, 9))
    assert round(test.pvalue, 3) == 0.488


@pytest.mark.doubts("legacy_fit")
@pytest.mark.parametrize(
    ("fit", "n_estimated"),
    [
        (lambda: legacy.pnorm(FLOODS), 2),
        (lambda: legacy.gumbel_moments(FLOODS), 2),
        (lambda: legacy.plogn(FLOODS, -99), 3),
        (lambda: legacy.plogn(FLOODS, 0), 2),
        (lambda: legacy.pgamap(FLOODS, 0), 2),
        (lambda: legacy.pexgef(FLOODS, -99, 1, 0.5), 2),
        (lambda: legacy.galton_moments(FLOODS), 3),
        (lambda: legacy.galton_moments(FLOODS, 0), 2),
        (lambda: legacy.genexp_moments(FLOODS, 0), 2),
        (lambda: legacy.pbetam(FLOODS), 4),
        (lambda: legacy.beta_moments(FLOODS, x1=120), 3),
        (lambda: legacy.beta_moments(FLOODS, 0, 120), 2),
    ],
)
def test_only_estimated_parameters_cost_a_degree_of_freedom(fit, n_estimated):
    assert fit().chi_square(8).degrees_of_freedom == 7 - n_estimated


def test_classes_may_be_given_by_their_edges():
    fit = legacy.pnorm(FLOODS)
    edges = [-np.inf, 20, 30, 40, 55, np.inf]
    observed = [
        ((low < FLOODS) & (high >= FLOODS)).sum() for low, high in itertools.pairwise(edges)
    ]
    expected = 40 * np.diff(stats.norm.cdf(edges, FLOODS.mean(), FLOODS.std(ddof=1)))
    theirs = stats.chisquare(observed, expected, ddof=2)
    assert fit.chi_square(edges[1:-1]) == pytest.approx((theirs.statistic, 2, theirs.pvalue, 5))
    with pytest.raises(ph.DataError, match="needs 4 classes"):
        fit.chi_square(3)


@pytest.mark.parametrize("daily", [False, True])
def test_a_truncated_fit_has_one_class_for_the_values_under_its_threshold(daily):
    rng = np.random.default_rng(3)
    x = (rng.random(732) < 0.5) * rng.gamma(0.8, 12, 732)
    x[0] = 1
    if daily:
        left_out = np.full(366, 99.0)
        fit = legacy.pgamaj(np.vstack([x.reshape(2, 366), left_out]), [1, 1, -1], 0, 1)
    else:
        fit = legacy.pgamat(x, 0, 1)
    law = stats.gamma(fit.shape, 0, fit.scale)
    edges = law.isf(law.sf(1) * np.linspace(1, 0, 6))
    observed = [(x < 1).sum(), *np.histogram(x, [1, *edges[1:]])[0]]
    measured = (1 - fit.f0) * law.sf(1)
    theirs = stats.chisquare(observed, 732 * np.array([1 - measured, *[measured / 5] * 5]), ddof=3)
    assert fit.chi_square(6) == pytest.approx((theirs.statistic, 2, theirs.pvalue, 6))


def test_a_fit_that_was_typed_in_has_no_test():
    with pytest.raises(ph.DataError, match="no sample"):
        legacy.OrstomFit(1.0, 0.0, 0.0, family="normal").chi_square()


def rain(rng, step, days=3650):
    return np.round((rng.random(days) < 0.4) * rng.gamma(0.8, 12, days) / step) * step


@pytest.mark.doubts("outside_assumptions")
@pytest.mark.parametrize(("step", "xh"), [(0.1, 1), (1, 1.5)])
def test_rounding_does_not_reject_the_true_distribution(step, xh):
    rng = np.random.default_rng(1)
    pvalues = [legacy.pgamat(rain(rng, step), 0, xh).chi_square().pvalue for _ in range(60)]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


def test_given_classes_have_the_papers_number_and_a_doubt_where_rounding_decides():
    x = np.round(np.random.default_rng(1).normal(10, 2, 300))

    def theirs(edges):
        edges = [-np.inf, *edges, np.inf]
        expected = 300 * np.diff(stats.norm.cdf(edges, x.mean(), x.std(ddof=1)))
        return stats.chisquare(np.histogram(x - 1e-9, edges)[0], expected, ddof=2)

    with pytest.warns(ph.FitWarning, match=f"χ² is {theirs([8.5, 9.5, 10.5, 12.5]).pvalue:.2g}$"):
        ours = legacy.pnorm(x).chi_square([8, 9, 10, 12])
    assert ours.statistic == pytest.approx(theirs([8, 9, 10, 12]).statistic)


def test_a_threshold_on_a_rounded_value_is_doubted_and_the_advice_mends_it():
    x = rain(np.random.default_rng(3), 1, 36600)
    truth = stats.gamma.isf(1 / 36525 / 0.4, 0.8, 0, 12)
    for fit in (
        legacy.pgamat,
        lambda x, *rest: legacy.pgamaj(x.reshape(-1, 366), [1] * 100, *rest),
    ):
        with pytest.warns(ph.FitWarning, match="give xh=0.5$"):
            assert fit(x, 0, 1).distribution.isf(1 / 36525) > 1.1 * truth
        assert fit(x, 0, 0.5).distribution.isf(1 / 36525) == pytest.approx(truth, rel=0.03)


def test_values_under_the_threshold_may_be_recorded_as_zero():
    x = rain(np.random.default_rng(3), 0.1)
    assert legacy.pgamat(np.where(x < 5, 0, x), 0, 5).chi_square().pvalue > 0.05


def test_a_rejection_of_a_fit_by_moments_is_doubted():
    with pytest.warns(ph.FitWarning, match="fit by moments too often"):
        legacy.gamma_moments(rain(np.random.default_rng(3), 1), 0, truncated=True).chi_square()


def test_values_too_coarse_for_the_test_have_no_p_value():
    with pytest.warns(ph.FitWarning, match="no p-value"):
        assert np.isnan(legacy.pnorm([1] * 9 + [2] * 20 + [3] * 9).chi_square().pvalue)


@pytest.mark.doubts("thin_classes", "legacy_fit")
def test_a_short_truncated_sample_keeps_one_degree_of_freedom():
    x = np.append(np.zeros(30), stats.gamma.ppf((np.arange(12) + 0.5) / 12, 1, 0, 10))
    assert legacy.pgamat(x, 0, 0.1).chi_square().degrees_of_freedom == 1


def test_a_rejection_on_few_classes_gives_the_highest_true_p_value():
    x = np.repeat([-1.5, -0.3, 0.3, 1.5], [8, 3, 3, 6]) + np.arange(20) / 1000
    with pytest.warns(ph.FitWarning, match="may be as high as") as caught:
        test = legacy.pnorm(np.append(x, x + 1e-5)).chi_square(4)
    assert test.pvalue < 0.05
    assert str(caught[0].message).endswith(f"{stats.chi2.sf(test.statistic, 3):.2g}")
