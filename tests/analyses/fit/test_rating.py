import json

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pyhydro as ph
from pyhydro import priors
from pyhydro.inference import mcmc
from pyhydro.inference.groups import typical

from support import FLOODS, ROOT, doubts_of

CASE = json.loads((ROOT / "reference_outputs/rating.json").read_text())
LOWER = np.array([-np.inf if x is None else x for x in CASE["lower"]])
UPPER = np.array([np.inf if x is None else x for x in CASE["upper"]])
GROUPS = np.array(CASE["group"])
YEARLY = pd.Series(FLOODS, range(1910, 1950))
NEARLY = ph.priors.normal(1.25, 1e-4)


def prior(spec):
    return getattr(ph.priors, spec["kind"])(*list(spec.values())[1:])


def worked(**options):
    errors = ph.RatingErrors(GROUPS, dict(enumerate(map(prior, CASE["error_priors"]), 1)))
    priors = {"shape": prior(CASE["priors"][2])}
    return ph.fit(
        ph.Censored(LOWER, UPPER), "gev", "bayes", priors=priors, rating_errors=errors, **options
    )


def loglik(params, gamma):
    law, g, exact = (
        stats.genextreme(params[2], *params[:2]),
        np.r_[1, gamma][GROUPS],
        LOWER == UPPER,
    )
    inside = np.log((law.cdf(g * UPPER) - law.cdf(g * LOWER))[~exact]).sum()
    return inside + (law.logpdf(g * LOWER) + np.log(g))[exact].sum()


@pytest.mark.parametrize("seed", [1, 2])
def test_the_worked_case(seed):
    fit, told = doubts_of(lambda: worked(rng=seed))
    assert min(fit.diagnostics.effective_size.values()) > 1000
    assert "effective" not in told
    columns = dict(
        zip([*fit.params, "gamma1", "gamma2"], [*fit.draws.T, *fit.rating_draws.T], strict=True)
    )
    for period in (10, 100):
        columns[f"q{period}"] = stats.genextreme.isf(1 / period, *fit.draws.T[[2, 0, 1]])
    for name, draws in columns.items():
        theirs = CASE["with_errors"][name]
        off = np.abs(np.quantile(draws, [0.05, 0.5, 0.95]) - theirs["reference"])
        assert (off < theirs["reference_tol"]).all(), name


@pytest.mark.slow
def test_the_estimate_is_the_mode_at_the_median_factors():
    for point in CASE["points"]:
        assert loglik(point["parameters"], point["gamma"]) == pytest.approx(
            point["loglik"], abs=1e-6
        )

    fit = worked(rng=1)
    factors = fit.rating_factors().estimate
    assert factors == pytest.approx(np.median(fit.rating_draws, axis=0))

    def loss(p):
        return -loglik(p, factors) + p[2] ** 2 / 0.125

    ours = np.array([*fit.params.values()])
    assert fit.loglik == pytest.approx(loglik(ours, factors))
    assert loss(ours) < optimize.minimize(loss, ours, method="Nelder-Mead").fun + 1e-3


@pytest.mark.slow
@pytest.mark.doubts("wrong_tail")
@pytest.mark.parametrize(
    "name", ["gev", "gumbel", "gev_min", "lognormal", "logpearson3", "pearson3"]
)
def test_a_known_factor_is_a_correction(name):
    groups = np.arange(40) % 2
    found = ph.fit(FLOODS, name, rating_errors=ph.RatingErrors(groups, {1: NEARLY}), rng=1)
    expected = ph.fit(FLOODS * 1.25**groups, name, "bayes", rng=1, mcmc=ph.MCMC(cycles=400))
    ours, theirs = (fit.return_level(10) for fit in (found, expected))
    assert ours.estimate == pytest.approx(theirs.estimate, rel=5e-3)
    assert (ours.lower, ours.upper) == pytest.approx((theirs.lower, theirs.upper), rel=0.03)


def test_groups_follow_their_years():
    groups = pd.Series(np.arange(40) < 15, YEARLY.index).astype(int)
    ways = [
        (YEARLY, ph.RatingErrors.by_years({(1900, 1924): NEARLY})),
        (YEARLY, ph.RatingErrors(groups[::-1], {1: NEARLY})),
        (YEARLY[::-1], ph.RatingErrors(groups.to_numpy()[::-1] * 7, {7: NEARLY})),
    ]
    expected = ph.fit(YEARLY * 1.25**groups, "gumbel", "ml").params
    for data, errors in ways:
        found = ph.fit(data, "gumbel", uncertainty="none", rating_errors=errors)
        assert found.params == pytest.approx(expected, rel=1e-3)


def test_a_history_scales_its_threshold_too():
    record, errors = ph.Record(YEARLY), ph.RatingErrors.by_years({(1850, 1909): NEARLY})
    expected = ph.fit(record.with_history(1850, 100, [125]), "gumbel").params
    for floods in ([100], {1887: 100}):
        found = ph.fit(
            record.with_history(1850, 80, floods),
            "gumbel",
            uncertainty="none",
            rating_errors=errors,
        )
        assert found.params == pytest.approx(expected, rel=1e-3)
    with pytest.raises(ph.DataError, match="have no years"):
        ph.fit(record.with_history(1800, 80, [100]), rating_errors=errors)


@pytest.mark.parametrize(
    ("groups", "priors", "method", "cause"),
    [
        ([1] * 39, {1: NEARLY}, "bayes", "39 entries, for 40"),
        ([1, 2] * 20, {1: NEARLY}, "bayes", "group 2 has no prior"),
        ([0] * 40, {1: NEARLY}, "bayes", "no observation is in group 1"),
        ([0.5] * 40, {1: NEARLY}, "bayes", "whole number"),
        ([1] * 40, {1: ph.priors.flat()}, "bayes", "needs a triangular"),
        ([1] * 40, {1: ph.priors.normal(0, 0.1)}, "bayes", "1 is no error"),
        ([1] * 40, {1: NEARLY}, "ml", "need method='bayes'"),
    ],
)
def test_bad_input(groups, priors, method, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.fit(FLOODS, "gev", method, rating_errors=ph.RatingErrors(groups, priors))


@pytest.mark.slow
def test_the_command_and_its_report(cli, write, tmp_path):
    flags = (
        "--rating-error",
        "1910-1924=triangular(0.8,1.1,1.6)",
        "--rating-error",
        "1940-1949=lognormal(0,0.1)",
    )
    file, page = write(YEARLY.rename_axis("year").to_csv()), tmp_path / "page.html"
    data = json.loads(cli("fit", file, *flags, "--format", "json", "--report", page)[1])
    assert [row["label"] for row in data["rating_errors"]["factors"]] == [
        "1910 to 1924",
        "1940 to 1949",
    ]
    plain = ph.fit(YEARLY, "gev", "ml").return_level(100).estimate
    assert data["rating_errors"]["levels_without"][-1]["estimate"] == pytest.approx(plain)
    assert data["return_levels"][-1]["design_level"] > data["return_levels"][-1]["estimate"]
    assert "Without them" in page.read_text()


def test_priors_with_likelihood_are_martins_and_stedingers_penalty():
    def loss(p):
        return -stats.genextreme.logpdf(FLOODS, p[2], *p[:2]).sum() - stats.beta.logpdf(
            p[2], 6, 9, -0.5
        )

    best = optimize.minimize(loss, [27, 17, 0], method="Nelder-Mead", options={"xatol": 1e-7})
    fit = ph.fit(FLOODS, "gev", "ml", priors={"shape": ph.priors.gev_shape()})
    assert list(fit.params.values()) == pytest.approx(best.x, rel=1e-4)
    assert -0.5 < fit.param_intervals().lower[2] < best.x[2] < fit.param_intervals().upper[2] < 0.2
    assert "penalised" in fit.summary()


def test_the_typical_factor_of_each_prior():
    assert typical(ph.priors.uniform(0.8, 1.6)) == pytest.approx((1.2, 0.2))
    assert typical(ph.priors.lognormal(np.log(2), 0.1)) == pytest.approx((2, 0.2))


def test_each_factor_has_its_own_diagnostics():
    prior = priors.normal(1, 0.1)
    errors = ph.RatingErrors.by_years({(1910, 1919): prior, (1920, 1929): prior})
    assert len(errors.groups) == 20
    fit = ph.fit(YEARLY, "gumbel", rating_errors=errors, rng=1)
    for name, column in zip(("gamma1", "gamma2"), fit.rating_draws.T, strict=True):
        assert fit.diagnostics.effective_size[name] == mcmc.quality(column)[0]
