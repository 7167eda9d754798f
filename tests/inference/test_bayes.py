import numpy as np
import pytest
from scipy import optimize, signal, stats

import pyhydro as ph
from pyhydro import priors
from pyhydro.inference import joint, mcmc
from pyhydro.inference.dependence import autocorrelation_time, midranks
from pyhydro.inference.mcmc import Keeper, quality

from support import FLOODS, RECORDS, values_of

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


@pytest.mark.slow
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


@pytest.mark.slow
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


def test_split_r_hat_and_the_effective_size():
    chain = np.random.default_rng(1).normal(size=40) + np.repeat([0, 0.7], 20)
    scores = stats.norm.ppf((stats.rankdata(chain) - 0.5) / 40)
    halves = scores.reshape(2, 20)
    within = halves.var(axis=1, ddof=1).mean()
    between = 20 * halves.mean(axis=1).var(ddof=1)
    sums = np.correlate(scores, scores, "full")[39:]
    expected = 40 / autocorrelation_time(sums), np.sqrt((19 * within + between) / 20 / within)
    assert mcmc.quality(chain) == pytest.approx(expected)
    assert autocorrelation_time(np.array([4.0, 2, 1, 0.5, -1, 0, 3, 3])) == 1 + 2 * 3.5 / 4
    assert midranks(np.array([3.0, 1, 3, 2])).tolist() == [3.5, 1, 3.5, 2]


def test_the_most_draws_are_counted_after_the_burn_in():
    mcmc.Keeper(ph.MCMC(cycles=40_000, thin=1))
    with pytest.raises(ph.DataError, match=r"keep 2,000,050 draws.* thin to 2 or more"):
        mcmc.Keeper(ph.MCMC(cycles=40_001, thin=1))


class Recorded:
    """A posterior whose sweeps stay where they are, and remember what they were given."""

    def __init__(self):
        self.calls = []

    def sweeps(self, centre, root, freedom, fresh, steps, exponential, u):
        self.calls.append((centre + root @ u, root, steps))
        return np.tile(centre + root @ u, (steps.shape[1], 1)).T, np.zeros(2)


def test_a_pilot_that_cannot_move_narrows_its_steps():
    posterior = Recorded()
    target = joint.Target(
        posterior.sweeps, lambda points: np.where(points[:, 0] > 1, 0, -np.inf), 1
    )
    shape = joint.explore(target, np.zeros(16), np.eye(16))
    points, roots, steps = zip(*posterior.calls, strict=True)
    # The start was impossible, so it is the first point found near it that is not.
    assert points[0][0] > 1
    assert np.abs(points[0]).max() < 3
    assert all((point == shape.point).all() for point in points)
    assert [root[0, 0] for root in roots[:3]] == [1, 1 / 4, 1 / 16]
    assert steps[0].std() == pytest.approx(2 / 16**0.5, rel=0.05)
    assert (len(steps), steps[0].shape[1]) == (6 * 3, 150 * 3)


def test_the_sampler_starts_where_the_pilots_ended():
    posterior = Recorded()
    shape = joint.Shape(np.array([1.0, 2]), 3 * np.eye(2), np.array([5.0, 7]))
    target = joint.Target(posterior.sweeps, None, 1)
    found, *_ = joint.sample(target, shape, np.asarray, {"a": 0}, None, np.random.default_rng(1))
    assert found[0] == pytest.approx(shape.point)


def test_the_fewest_draws_are_counted_after_the_burn_in():
    ph.MCMC(cycles=1, burn=0.5, thin=5)
    with pytest.raises(ph.DataError, match="10 draws or more"):
        ph.MCMC(cycles=1, burn=0.6, thin=5)
