import itertools
from math import comb

import numpy as np
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.distributions.gev import GEV
from pyhydro.distributions.registry import find_law

from support import FLOODS, PEERS, RECORDS, law, values_of

CLOSED = [
    pytest.param(name, fit, id=f"{name}-{fit['law']}-{fit['method']}")
    for name, record in PEERS["records"].items()
    for fit in record["fits"]
    if fit["method"] != "ml"
    or fit["law"] in ("normal", "lognormal", "exponential1", "exponential2", "poisson")
]


@pytest.mark.slow
@pytest.mark.doubts("beyond_record", "excluded_values", "wrong_tail")
@pytest.mark.parametrize(("name", "peer"), CLOSED)
def test_closed_forms_agree_with_hydroportailstats(name, peer):
    fit = ph.fit(RECORDS[name], peer["law"], peer["method"], "none")
    # The peer solves the GEV's moment equation only roughly.
    if peer["method"] == "lmom" and peer["law"].startswith("gev") and abs(peer["params"][2]) > 0.5:
        listed = ph.legacy.gev_lmoments(RECORDS[name], minima=peer["law"] == "gev_min")
        assert values_of(listed) == pytest.approx(peer["params"], rel=1e-9)
        assert listed.isf(1 / np.array(PEERS["return_periods"])) == pytest.approx(
            peer["quantiles"], rel=1e-9
        )
        return
    rough = peer["method"] == "mom" and peer["law"].startswith("gev")
    tolerance = {"rel": 1e-3, "abs": 1e-3} if rough else {"rel": 1e-9}
    assert values_of(fit) == pytest.approx(peer["params"], **tolerance)
    assert fit.return_level(PEERS["return_periods"]).estimate == pytest.approx(
        peer["quantiles"], **tolerance
    )
    if peer["loglik"] is None:
        assert any("excludes" in text for text in fit.warnings)
    elif not rough:
        assert fit.loglik == pytest.approx(peer["loglik"], rel=1e-8)


@pytest.mark.parametrize("name", RECORDS)
def test_lmoments_agree_with_lmom(name):
    assert ph.lmoments(RECORDS[name], 5) == pytest.approx(
        PEERS["records"][name]["lmoments"], rel=1e-10
    )


def test_lmoments_by_their_definition_and_along_an_axis():
    x = np.random.default_rng(1).gamma(2, size=(2, 9, 3))
    found = ph.lmoments(x, 6, axis=1)
    subsets = np.sort(list(itertools.combinations(x[1, :, 2], 6)))
    l6 = np.mean(subsets[:, ::-1] @ [(-1) ** j * comb(5, j) for j in range(6)]) / 6
    assert found.shape == (2, 6, 3)
    assert found[1, 5, 2] * found[1, 1, 2] == pytest.approx(l6)
    assert ph.lmoments(x[0, :, 0] + 1e9)[1:] == pytest.approx(found[0, 1:4, 0], abs=1e-6)
    with pytest.raises(ph.DataError, match="4 values"):
        ph.lmoments([1, 2, 3])


POPULATIONS = [
    ("glo", 10, 2, -0.15),
    ("lognormal3", 5, 2, 0.5),
    ("goodrich", 5, 2, 0.6),
    ("frechet", 5, 2, -0.2),
    ("genexp", 5, 2, 0.7),
    ("genexp", 5, -2, 0.7),
    ("genexp", 5, -2, -0.15),
    ("beta4", 5, 2, 2, 4),
    ("pearson3", 50, -2, 4),
]


@pytest.mark.doubts("too_many_years")
@pytest.mark.parametrize("case", POPULATIONS, ids=str)
def test_the_fitted_law_has_the_samples_moments(case):
    x, orders = law(*case).rvs(5000, rng=3), len(case) - 1
    by_moments = ph.fit(x, case[0], "mom", "none").distribution
    found = by_moments.mean(), by_moments.var(), by_moments.skewness(), by_moments.kurtosis()
    assert found[:orders] == pytest.approx(
        (x.mean(), x.var(), stats.skew(x), stats.kurtosis(x))[:orders]
    )
    fit = ph.fit(x, case[0], "lmom", "none")
    # Pearson III follows HYDRO 3's approximation, which is good to 5e-5.
    tolerance = 5e-5 if case[0] == "pearson3" else 1e-7
    assert fit.distribution.lmoments(orders) == pytest.approx(ph.lmoments(x, orders), rel=tolerance)
    assert values_of(fit) == pytest.approx(case[1:], rel=0.25)


@pytest.mark.parametrize("method", ["mom", "lmom", "ml"])
def test_a_symmetric_sample_gives_pearson_the_normal_law(method):
    x = stats.norm.ppf((np.arange(30) + 0.5) / 30, 10, 2)
    expected = ph.fit(x, "normal", method, "none").return_level(100).estimate
    assert ph.fit(x, "pearson3", method, "none").return_level(100).estimate == pytest.approx(
        expected, rel=1e-6
    )


@pytest.mark.doubts("excluded_values")
@pytest.mark.parametrize("method", ["mom", "lmom", "ml", "bayes"])
def test_fixed_parameters_give_the_smaller_law(method):
    for whole, fixed, small in (
        ("gev", {"shape": 0}, "gumbel"),
        ("gpd3", {"location": 0}, "gpd2"),
        ("exponential2", {"location": 0}, "exponential1"),
    ):
        expected = ph.fit(FLOODS, small, method, "none").params | fixed
        assert ph.fit(FLOODS, whole, method, "none", fixed=fixed).params == pytest.approx(expected)


@pytest.mark.parametrize("name", ["pearson3", "lognormal3", "goodrich", "frechet"])
def test_a_known_bound_leaves_two_moments_to_match(name):
    by_moments, by_l = (
        ph.fit(FLOODS, name, m, "none", fixed={"location": 1}).distribution for m in ("mom", "lmom")
    )
    assert (by_moments.support()[0], by_moments.mean(), by_moments.var()) == pytest.approx(
        (1, FLOODS.mean(), FLOODS.var())
    )
    assert by_l.lmoments(2) == pytest.approx(ph.lmoments(FLOODS, 2))


def test_beta_between_known_bounds():
    fixed = {"location": 0, "scale": 100}
    fitted = ph.fit(FLOODS, "beta4", "lmom", "none", fixed=fixed).distribution
    assert fitted.lmoments(2) == pytest.approx(ph.lmoments(FLOODS, 2))


@pytest.mark.parametrize(
    ("name", "x"), [("lognormal3", -FLOODS), ("frechet", FLOODS), ("gev", [1, 1, 1, 1, 1, 9])]
)
def test_a_shape_out_of_the_laws_reach(name, x):
    with pytest.raises(ph.FitError, match=find_law(name).title):
        ph.fit(x, name)


@pytest.mark.doubts("excluded_values", "wild_value")
@pytest.mark.parametrize("sigma", [0.8, 1.2, 2.5])
def test_a_large_gev_shape_is_solved_for(sigma):
    x = np.random.default_rng(1).lognormal(0, sigma, 40)
    fit, same = (ph.fit(x, name, "lmom", "none", extreme="low") for name in ("gev_min", "weibull"))
    assert fit.distribution.lmoments(3)[2] == pytest.approx(stats.lmoment(x, order=3), rel=1e-7)
    assert fit.distribution.ppf(0.1) == pytest.approx(same.distribution.ppf(0.1))


@pytest.mark.parametrize("shape", [-0.99, -0.7, -0.51, 0.51, 2, 8, 20])
def test_the_gev_shape_inverts_its_lskewness(shape):
    tau3 = 2 * (1 - 3.0**-shape) / (1 - 2.0**-shape) - 3
    assert GEV.match("lmom", np.array([tau3]), None)[1] == pytest.approx(shape, rel=1e-9)


def test_hydro3s_formula_stays_within_reach():
    x = np.random.default_rng(1).lognormal(0, 1.2, 40)
    w = 2 / (3 - stats.lmoment(x, order=3)) - np.log(2) / np.log(3)
    listed = ph.legacy.gev_lmoments(x, minima=True)
    assert listed.params["shape"] == pytest.approx(7.8590 * w + 2.9554 * w**2)
    assert listed.lmoments(2) == pytest.approx(stats.lmoment(x, order=[1, 2]))


@pytest.mark.doubts("excluded_values")
@pytest.mark.parametrize(
    ("usual", "ours"),
    [("gpd", "gpd3"), ("GPA", "gpd3"), ("pe3", "pearson3"), ("lp3", "logpearson3")],
)
def test_the_usual_names_work(usual, ours):
    assert ph.fit(FLOODS, usual, uncertainty="none").law == ours


@pytest.mark.parametrize(("usual", "ours"), [("gamma", "pearson3"), ("gno", "lognormal3")])
def test_a_name_with_other_parameters_points_to_ours(usual, ours):
    with pytest.raises(ph.DataError, match=f"is {ours}"):
        ph.fit(FLOODS, usual)
