import numpy as np
import pytest
from scipy import optimize, signal, stats

import pyhydro as ph
from pyhydro import priors
from pyhydro.inference.mcmc import Keeper, quality

from support import FLOODS, RECORDS, lenient, values_of

LONG = ph.MCMC(cycles=1500)


def test_the_defaults_are_hydro3s():
    fit = ph.fit(RECORDS["portpirie"], "gev", "bayes", rng=1)
    assert (fit.diagnostics.chain.shape, fit.draws.shape) == ((10_000, 3), (1000, 3))
    assert np.array_equal(fit.draws, fit.diagnostics.chain[5000::5])
    assert fit.params == ph.fit(RECORDS["portpirie"], "gev", "ml").params
    table = fit.diagnostics.to_frame()
    assert table.acceptance.between(0.1, 0.55).all()
    assert (table.effective_size > 200).all()
    assert (table.r_hat < 1.02).all()
    moved = (np.diff(fit.diagnostics.chain[5000:], axis=0) != 0).mean(axis=0)
    assert table.acceptance.tolist() == pytest.approx(moved, abs=1e-3)


def test_conjugate_posteriors():
    counts = RECORDS["counts"]
    rate = ph.fit(counts, "poisson", "bayes", rng=1, mcmc=LONG).draws[:, 0]
    assert (
        stats.kstest(rate, stats.gamma(counts.sum() + 1, scale=1 / len(counts)).cdf).statistic
        < 0.02
    )
    fit = ph.fit(
        FLOODS,
        "normal",
        "bayes",
        fixed={"scale": 20},
        priors={"location": priors.normal(25, 4)},
        rng=1,
        mcmc=LONG,
    )
    precision = 40 / 400 + 1 / 16
    mean = (FLOODS.sum() / 400 + 25 / 16) / precision
    assert fit.params["location"] == pytest.approx(mean)
    assert stats.kstest(fit.draws[:, 0], stats.norm(mean, precision**-0.5).cdf).statistic < 0.02


@pytest.mark.parametrize(
    ("prior", "peer"),
    [
        (priors.normal(-0.1, 0.05), stats.norm(-0.1, 0.05)),
        (priors.uniform(-0.4, -0.2), stats.uniform(-0.4, 0.2)),
        (priors.triangular(-0.3, -0.1, 0), stats.triang(2 / 3, -0.3, 0.3)),
        (priors.lognormal(-1.5, 0.3), stats.lognorm(0.3, scale=np.exp(-1.5))),
        (priors.gev_shape(), stats.beta(6, 9, -0.5)),
    ],
    ids=["normal", "uniform", "triangular", "lognormal", "gev_shape"],
)
def test_the_estimate_is_the_posterior_mode(prior, peer):
    def cost(p):
        return min(stats.genextreme.nnlf((p[2], *p[:2]), FLOODS) - peer.logpdf(p[2]), 1e9)

    fit = ph.fit(FLOODS, "gev", "bayes", priors={"shape": prior}, rng=1)
    best = optimize.minimize(
        cost, [26, 17, peer.median()], method="Nelder-Mead", options={"xatol": 1e-7}
    )
    assert cost(values_of(fit)) <= best.fun + 1e-5
    assert np.isfinite(peer.logpdf(fit.draws[:, 2])).all()


def test_priors_on_a_reparametrised_law_against_quadrature():
    given = {"scale": priors.lognormal(2, 0.3), "shape": priors.uniform(1, 9)}
    fit = ph.fit(FLOODS, "pearson3", "bayes", fixed={"location": 0}, priors=given, rng=1, mcmc=LONG)
    scale, shape = np.meshgrid(np.linspace(2, 40, 200), np.linspace(1, 9, 200))
    logs = stats.gamma.logpdf(FLOODS[:, None, None], shape, scale=scale).sum(axis=0)
    weights = np.exp(logs - logs.max()) * stats.lognorm.pdf(scale, 0.3, scale=np.exp(2))
    means = [np.average(grid, weights=weights) for grid in (scale, shape)]
    assert fit.draws[:, 1:].mean(axis=0) == pytest.approx(means, rel=0.01)


def test_a_prior_on_the_location_of_a_law_of_minima():
    fit = ph.fit(FLOODS, "gumbel_min", "bayes", priors={"location": priors.normal(40, 0.01)}, rng=1)
    assert fit.draws[:, 0].std() == pytest.approx(0.01, rel=0.15)
    assert fit.params["location"] == pytest.approx(40, abs=1e-3)


def test_a_poor_chain_is_reported():
    with pytest.warns(ph.FitWarning, match="mixes poorly"):
        ph.fit(FLOODS, "gev", "bayes", rng=1, mcmc=ph.MCMC(cycles=2, thin=1))


def test_diagnostics_on_known_chains():
    noise = np.random.default_rng(1).normal(size=40_000)
    assert quality(signal.lfilter([1], [1, -0.8], noise))[0] == pytest.approx(40_000 / 9, rel=0.15)
    assert quality(noise + np.repeat([0, 1], 20_000))[1] == pytest.approx(1.5**0.5, rel=0.02)


@lenient
def test_priors_that_contradict_the_data():
    with pytest.raises(ph.FitError, match="priors"):
        ph.fit(FLOODS, "exponential2", "bayes", priors={"location": priors.uniform(50, 60)})


@pytest.mark.parametrize(
    "call",
    [
        lambda: priors.uniform(1, 1),
        lambda: priors.normal(0, 0),
        lambda: priors.triangular(0, 2, 1),
        lambda: ph.MCMC(burn=1),
        lambda: ph.MCMC(thin=0),
    ],
)
def test_invalid_settings(call):
    with pytest.raises(ph.DataError):
        call()


def test_a_run_that_would_not_fit_in_memory_is_refused_at_once():
    with pytest.raises(ph.DataError, match="set thin to 25 or more"):
        ph.fit(np.arange(20.0), "gumbel", "bayes", mcmc=ph.MCMC(cycles=1_000_000))


def test_a_chain_kept_in_blocks_is_the_chain_thinned(monkeypatch):
    monkeypatch.setattr("pyhydro.inference.mcmc._LONGEST_CHAIN", 300)
    kept, chain = Keeper(ph.MCMC(cycles=10, burn=0.333, thin=7)), np.arange(1000.0)
    for block in np.split(chain, [5, 130, 334, 335, 900]):
        kept.add(block)
    assert [part.tolist() for part in kept.finish()] == [
        chain[333::7].tolist(),
        chain[::4].tolist(),
    ]
