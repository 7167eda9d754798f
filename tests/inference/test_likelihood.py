import numpy as np
import pytest
from scipy import optimize, stats
from studies import likelihood

import pyhydro as ph

from support import FLOODS, PEERS, RECORDS, law, values_of

PEER_FITS = [
    pytest.param(name, fit, id=f"{name}-{fit['law']}")
    for name, record in PEERS["records"].items()
    for fit in record["fits"]
    if fit["method"] == "ml"
]


@pytest.mark.doubts("no_regular_maximum")
@pytest.mark.parametrize(("name", "peer"), PEER_FITS)
def test_we_match_or_beat_hydroportailstats(name, peer):
    fit = ph.fit(RECORDS[name], peer["law"], "ml", "none")
    shape = peer["params"][-1]
    unbounded = (
        shape >= 1
        if peer["law"].startswith(("gpd", "gev"))
        else "pearson" in peer["law"] and shape <= 1
    )
    if unbounded:
        assert np.isfinite(fit.loglik)
    else:
        assert fit.loglik >= peer["loglik"] - 1e-9


@pytest.mark.simulation
@pytest.mark.parametrize("name", likelihood.CASES)
def test_no_regular_maximum_is_missed_on_awkward_samples(name):
    found = likelihood.run(name, 40)
    assert found["regular"] >= 8
    assert (found["missed"], found["failed"]) == ([], 0)


@pytest.mark.parametrize(
    ("name", "x", "shape"),
    [
        ("gev", 1 - (np.arange(1, 31) / 31) ** 3, 0.999),
        ("gpd3", np.sqrt(np.arange(1, 31)), 0.999),
        ("pearson3", (np.arange(1, 31) / 31) ** 5, 4 / 1.999**2),
        ("lognormal3", -FLOODS, 0.001),
    ],
)
def test_without_a_regular_maximum_the_shape_is_held(name, x, shape):
    with pytest.warns(ph.FitWarning, match="no regular maximum"):
        fit = ph.fit(x, name, "ml", "none")
    assert fit.params["shape"] == pytest.approx(shape)
    assert np.isfinite(fit.loglik)


def test_the_threshold_of_the_gpd_is_the_smallest_value():
    x = law("gpd3", 1e5 / 3, 7, -0.1).rvs(80, rng=1)
    fit = ph.fit(x, "gpd3", "ml", "none")
    shape, _, scale = stats.genpareto.fit(x - x.min(), floc=0)
    assert fit.params["location"] == x.min()
    assert values_of(fit)[1:] == pytest.approx([scale, -shape], rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "fixed"),
    [
        *(
            (name, {"location": 0})
            for name in ("pearson3", "lognormal3", "goodrich", "frechet", "genexp", "gev")
        ),
        ("pearson3", {"location": 120}),
        ("pearson3", {"scale": 9}),
        ("pearson3", {"shape": 6}),
        ("logpearson3", {"shape": 6}),
        ("lognormal3", {"shape": 0.4}),
        ("genexp", {"shape": -0.2}),
        ("gev_min", {"scale": 20}),
        ("glo", {"location": 30, "scale": 11}),
        ("beta4", {"location": 0, "scale": 100}),
        ("beta4", {"location": 0, "q": 4}),
    ],
)
def test_fixed_parameters_leave_a_maximum_in_the_others(name, fixed):
    fit = ph.fit(FLOODS, name, "ml", "none", fixed=fixed)
    free = [key for key in fit.params if key not in fixed]

    def cost(values):
        try:
            return (
                -ph.distribution(name, **fixed, **dict(zip(free, values, strict=True)))
                .logpdf(FLOODS)
                .sum()
            )
        except ph.DataError:
            return 1e9

    assert fit.params.items() >= fixed.items()
    assert not fit.warnings
    with np.errstate(invalid="ignore"):
        best = optimize.minimize(cost, [fit.params[key] for key in free], method="Nelder-Mead")
    assert fit.loglik >= -best.fun - 1e-8


@pytest.mark.doubts("many_zeros", "too_many_years")
@pytest.mark.parametrize("power", [1.5, 4])
def test_a_known_bound_allows_a_j_shaped_weibull_law(power):
    x = np.random.default_rng(1).exponential(size=500) ** power
    centre, width = stats.gumbel_l.fit(np.log(x))
    fit = ph.fit(x, "goodrich", "ml", fixed={"location": 0})
    assert values_of(fit) == pytest.approx([0, np.exp(centre), width])
    assert fit.return_level(100).lower < np.log(100) ** power < fit.return_level(100).upper


@pytest.mark.doubts("many_zeros")
@pytest.mark.parametrize("true_shape", [0.05, 0.4])
def test_a_known_bound_allows_a_j_shaped_gamma_law(true_shape):
    x = np.random.default_rng(1).gamma(true_shape, 10, 200)
    shape, _, scale = stats.gamma.fit(x, floc=0)
    assert values_of(ph.fit(x, "pearson3", "ml", "none", fixed={"location": 0})) == pytest.approx(
        [0, scale, shape]
    )


@pytest.mark.doubts("too_many_years")
@pytest.mark.parametrize(
    "case", [("genexp", 5, s, k) for s in (2, -2) for k in (0.6, -0.3)], ids=str
)
def test_genexp_finds_its_signs(case):
    assert values_of(ph.fit(law(*case).rvs(4000, rng=1), "genexp", "ml", "none")) == pytest.approx(
        case[1:], rel=0.1
    )


def test_normal_draws_have_the_inverse_information_as_covariance():
    fit = ph.fit(FLOODS, "normal", "ml", "normal", n_sim=40000, rng=1)
    assert fit.draws.std(axis=0) == pytest.approx(FLOODS.std() / np.sqrt([40, 80]), rel=0.015)


@pytest.mark.slow
@pytest.mark.doubts("too_many_years")
def test_a_million_values():
    x = law("gev", 100, 30, -0.1).rvs(1_000_000, rng=1)
    assert values_of(ph.fit(x, "gev", "ml", "none")) == pytest.approx([100, 30, -0.1], rel=0.02)


@pytest.mark.parametrize(
    ("law", "shape", "peer", "sign"),
    [
        ("pearson3", 9, stats.gamma, 1),
        ("pearson3", 9, stats.gamma, -1),
        ("lognormal3", 0.3, stats.lognorm, 1),
    ],
)
def test_a_fixed_shape_is_the_peers(law, shape, peer, sign):
    x = FLOODS + 50
    location, scale = peer.fit(x, shape, loc=0, scale=10, f0=shape)[1:]
    found = ph.fit(sign * x, law, "ml", "none", fixed={"shape": shape})
    assert found.loglik == pytest.approx(peer.logpdf(x, shape, location, scale).sum(), abs=1e-4)


def test_the_likelihood_of_an_interval_in_the_lower_half():
    fit = ph.fit(ph.Censored([*FLOODS, 5], [*FLOODS, 15]), "gumbel")
    law = stats.gumbel_r(*fit.params.values())
    assert fit.loglik == pytest.approx(law.logpdf(FLOODS).sum() + np.log(law.cdf(15) - law.cdf(5)))
