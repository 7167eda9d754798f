"""Limits that hardly depend on the seed, and the note where they still do."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import pyhydro as ph
from pyhydro.inference.lattice import sorted_uniforms
from pyhydro.inference.monte_carlo import Scheme, limit_errors

FLOODS = stats.genextreme.ppf((np.random.default_rng(1).permutation(40) + 0.5) / 40, -0.1, 100, 30)
HEAVY = stats.genextreme.ppf((np.random.default_rng(1).permutation(20) + 0.5) / 20, -0.5, 100, 40)


def seed_notes(result, *periods):
    return [note for note in result.to_dict(*periods)["notes"] if "depend on the seed" in note]


@pytest.mark.parametrize("size", [3, 4, 7, 40, 600])
def test_quasi_random_order_statistics_are_beta(size):
    samples = np.vstack(list(sorted_uniforms(size, 2048, np.random.default_rng(size))))
    assert samples.shape == (2048, size)
    assert (np.diff(samples) > 0).all()
    for rank in (1, size // 2 + 1, size):
        beta = stats.beta(rank, size + 1 - rank)
        assert stats.kstest(samples[:, rank - 1], beta.cdf).pvalue > 0.01


def test_the_default_keeps_its_draws_and_a_given_count_is_the_limits_own():
    default = ph.fit(FLOODS, rng=1)
    given = ph.fit(FLOODS, n_sim=1000, rng=1)
    assert np.array_equal(default.draws, given.draws)
    assert len(default.draws) == 1000
    location, scale, shape = given.draws.T
    expected = np.quantile(stats.genextreme.isf(0.01, shape, location, scale), [0.05, 0.95])
    level = given.return_level(100)
    assert [level.lower, level.upper] == pytest.approx(expected)
    assert default.return_level(100).upper != level.upper


@pytest.mark.parametrize("options", [{}, {"split_zeros": True}])
def test_the_json_gives_the_same_limits_again(options):
    values = np.where(np.arange(40) % 8 == 3, 0, FLOODS) if options else FLOODS
    data = ph.fit(values, **options).to_dict()
    again = ph.fit(values, n_sim=data["n_sim"], rng=data["seed"], **options)
    assert again.to_dict()["return_levels"] == data["return_levels"]


def test_a_recipe_names_the_sampler_only_where_the_chain_gives_the_limits():
    def options(**given):
        return dict(ph.fit(FLOODS, "gumbel", "bayes", rng=1, **given).document().recipe)["Options"]

    assert "mcmc" not in options()
    assert "mcmc" in options(mcmc=ph.MCMC())
    assert "mcmc" in options(convention="hydro3")


def test_importance_sampling_gives_the_exact_normal_posterior():
    # Under flat priors the mean is Student's and the variance inverse chi-square, of n - 2.
    values = stats.norm.ppf((np.arange(20) + 0.5) / 20, 50, 10)
    squares = ((values - 50) ** 2).sum()
    limits = ph.fit(values, "normal", "bayes", rng=1).param_intervals()
    mean = stats.t.ppf([0.05, 0.95], 18, 50, np.sqrt(squares / 20 / 18))
    deviation = np.sqrt(squares / stats.chi2.isf([0.05, 0.95], 18))
    assert np.c_[limits.lower, limits.upper] == pytest.approx(np.array([mean, deviation]), rel=3e-3)


@pytest.mark.simulation
@pytest.mark.doubts("poor_mixing")
@pytest.mark.parametrize(
    ("law", "data", "options"),
    [
        ("logpearson3", FLOODS, {"priors": {"shape": ph.priors.lognormal(3, 1)}}),
        ("gev", ph.Censored.from_history(FLOODS, 100, 250, [260, 310]), {}),
        ("pearson3", FLOODS, {"fixed": {"location": 0}}),
        ("gev", np.r_[FLOODS[:20], np.zeros(8), FLOODS[20:]], {"split_zeros": True}),
        ("gev_min", 400 - FLOODS, {"extreme": "low"}),
    ],
)
def test_importance_sampling_agrees_with_a_long_chain(law, data, options):
    default, chain = (
        ph.fit(data, law, "bayes", rng=1, mcmc=mcmc, **options).return_level([2, 20])
        for mcmc in (None, ph.MCMC(cycles=3000))
    )
    assert default.lower == pytest.approx(chain.lower, rel=0.015)
    assert default.upper == pytest.approx(chain.upper, rel=0.015)


@pytest.mark.simulation
@pytest.mark.doubts("poor_mixing")
@pytest.mark.parametrize("method", ["lmom", "bayes"])
@pytest.mark.parametrize("law", ["gev", "logpearson3"])
@pytest.mark.parametrize("river", ["flatbrook", "ocmulgee"])
def test_default_limits_move_by_under_one_percent(river, law, method):
    record = ph.example(river).annual_maxima() if river == "flatbrook" else ph.example(river)
    levels = [ph.fit(record, law, method, rng=seed).return_level(100) for seed in range(30)]
    limits = [(level.lower, level.upper) for level in levels]
    assert stats.variation(limits, ddof=1).max() < 0.01


@pytest.mark.parametrize("correlation", [0, 0.8])
def test_the_error_of_a_limit_is_that_of_a_normal_quantile(correlation):
    noise = np.random.default_rng(0).standard_normal(100_000)
    values = signal.lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], noise)
    score = stats.norm.ppf(0.05)
    lagged = [
        stats.multivariate_normal([0, 0], [[1, r], [r, 1]]).cdf([score, score]) - 0.05**2
        for r in correlation ** np.arange(1, 25)
    ]
    expected = np.sqrt((0.05 * 0.95 + 2 * sum(lagged)) / len(values)) / stats.norm.pdf(score)
    errors = limit_errors(values, 0.9, Scheme(ph.MCMC() if correlation else None))
    assert [each.error for each in errors] == pytest.approx([expected] * 2, rel=0.15)


def test_an_ordinary_record_has_no_note():
    assert not seed_notes(ph.fit(ph.example("ocmulgee"), rng=1))


@pytest.mark.slow
@pytest.mark.doubts("beyond_record", "few_values", "prior_conflict", "design_level_exceeded")
@pytest.mark.parametrize("n_sim", [1000, 2048])
def test_the_advised_draws_lower_the_error(n_sim):
    (note,) = seed_notes(ph.fit(HEAVY, n_sim=n_sim, rng=1), 100)
    advised = int(re.search(r"use n_sim=(\d+)", note)[1])
    assert not seed_notes(ph.fit(HEAVY, n_sim=advised, rng=1), 100)


@pytest.mark.slow
@pytest.mark.doubts("poor_mixing", "far_covariate")
def test_the_advised_cycles_lower_the_error():
    record = pd.Series(FLOODS, range(1980, 2020))
    (note,) = seed_notes(ph.nonstationary(record, method="bayes", mcmc=ph.MCMC(cycles=10), rng=1))
    cycles = int(re.search(r"use mcmc=pyhydro.MCMC\(cycles=(\d+)\)", note)[1])
    longer = ph.nonstationary(record, method="bayes", mcmc=ph.MCMC(cycles=cycles), rng=1)
    assert not seed_notes(longer)


@pytest.mark.slow
def test_the_command_agrees_with_python(run, tmp_path):
    record = pd.Series(FLOODS, pd.RangeIndex(1980, 2020, name="year"), name="flow")
    record.to_csv(path := tmp_path / "floods.csv")
    for flags, n_sim in (([], None), (["--n-sim", "1000"], 1000)):
        data = json.loads(run("fit", path, *flags, "--format", "json").out)
        upper = data["return_levels"][-1]["upper"]
        assert upper == pytest.approx(ph.fit(record, n_sim=n_sim, rng=1).return_level(100).upper)


def test_the_text_of_a_summary_has_the_note_on_the_seed():
    floods = np.random.default_rng(1).gumbel(100, 30, 30)
    assert "Monte Carlo standard error" in " ".join(
        ph.fit(floods, n_sim=100, rng=1).summary().split()
    )
    assert "Monte Carlo" not in ph.fit(floods, "gumbel", rng=1).summary()
