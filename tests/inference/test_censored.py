import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pyhydro as ph
from pyhydro.inference.sample import prepare

from support import FLOODS, GAUGES, law, needs_gauges, values_of

LOWER, UPPER = FLOODS.copy(), FLOODS.copy()
LOWER[FLOODS < 12], UPPER[FLOODS < 12] = -np.inf, 12
LOWER[FLOODS > 70], UPPER[FLOODS > 70] = 70, np.inf
LOWER[2:4], UPPER[2:4] = 40, 55
DATA = ph.Censored(LOWER, UPPER)
YEARLY = pd.Series(FLOODS, range(1910, 1950))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "peer", "held"),
    [
        ("normal", stats.norm, {}),
        ("gumbel", stats.gumbel_r, {}),
        ("gumbel_min", stats.gumbel_l, {}),
        ("gev", stats.genextreme, {}),
        ("lognormal", stats.lognorm, {"floc": 0}),
        ("exponential1", stats.expon, {"floc": 0}),
    ],
)
def test_against_scipys_censored_fit(name, peer, held):
    fit = ph.fit(DATA, name, "ml")
    with np.errstate(all="ignore"):
        start = fit.distribution.to_scipy().args
        guess = dict(zip(("loc", "scale"), start[-2:], strict=True))
        theirs = peer(
            *peer.fit(
                stats.CensoredData.interval_censored(LOWER, UPPER), *start[:-2], **guess, **held
            )
        )
    assert fit.distribution.ppf([0.1, 0.99]) == pytest.approx(theirs.ppf([0.1, 0.99]), rel=1e-4)


@pytest.mark.slow
@pytest.mark.doubts("held_refits", "poor_mixing", "wrong_tail")
@pytest.mark.parametrize(
    "name",
    [
        "exponential2",
        "gpd2",
        "gpd3",
        "gev_min",
        "glo",
        "pearson3",
        "logpearson3",
        "lognormal3",
        "genexp",
        "goodrich",
    ],
)
def test_every_law_reaches_its_maximum(name):
    exact = LOWER == UPPER

    def loglik(values):
        try:
            d = law(name, *values)
        except ph.DataError:
            return -1e9
        with np.errstate(divide="ignore"):
            return max(
                d.logpdf(LOWER[exact]).sum()
                + np.log(d.cdf(UPPER[~exact]) - d.cdf(LOWER[~exact])).sum(),
                -1e9,
            )

    fit = ph.fit(DATA, name)
    assert (fit.method, fit.n) == ("ml", 40)
    assert fit.loglik == pytest.approx(loglik(values_of(fit)))
    assert (
        fit.loglik
        >= -optimize.minimize(lambda v: -loglik(v), values_of(fit), method="Nelder-Mead").fun - 1e-6
    )
    for other in (
        fit,
        ph.fit(DATA, name, "bayes", rng=1),
        ph.fit(DATA, name, "ml", "boot", n_sim=50, rng=1),
    ):
        level = other.return_level(10)
        assert level.lower < level.estimate < level.upper


def test_grouped_data_without_any_exact_value():
    x = law("beta4", 2, 10, 3, 5).rvs(3000, rng=1)
    fit = ph.fit(ph.Censored(np.floor(x * 2) / 2, np.floor(x * 2) / 2 + 0.5), "beta4", "ml", "none")
    assert fit.distribution.ppf([0.1, 0.5, 0.99]) == pytest.approx(
        np.quantile(x, [0.1, 0.5, 0.99]), rel=0.02
    )


@pytest.mark.slow
def test_history_narrows_the_interval_and_keeps_its_level():
    truth, widths, covered = law("gev", 100, 30, -0.1), [], []
    for x in truth.rvs((300, 230), rng=1):
        history = ph.Censored.from_history(x[:30], 200, 220, x[30:][x[30:] >= 220])
        short, long = (ph.fit(data, "gev", "ml").return_level(100) for data in (x[:30], history))
        widths.append((long.upper - long.lower) / (short.upper - short.lower))
        covered.append(long.lower < truth.isf(0.01) < long.upper)
    assert np.median(widths) < 0.5
    assert np.mean(covered) == pytest.approx(0.9, abs=0.05)


@pytest.mark.doubts("unused_history")
def test_history_from_a_record():
    series = pd.Series(FLOODS, index=range(1910, 1950)).drop([1920, 1921])
    record = ph.Record(series, historical=pd.Series({1700: 150.0, 1850: 120.0, 1880: 60.0}))
    data = record.with_history(1800, 100)
    assert (len(data), (data.upper == 100).sum(), data.lower.max()) == (150, 111, 120)
    assert "1700" in " ".join(data.notes)
    assert len(record.with_history(1800, 100, [110, 130])) == 150
    with pytest.raises(ph.DataError, match="1915"):
        record.with_history(1800, 100, {1915: 130})


def test_plotting_positions_allow_for_the_threshold():
    found = ph.plotting_positions(ph.Censored.from_history([1, 2, 3, 12], 16, 10, [11]), "weibull")
    assert found.probability == pytest.approx(
        [*(0.9 * np.arange(1, 4) / 4), 0.9 + 0.1 / 3, 0.9 + 0.2 / 3]
    )
    mirrored = ph.plotting_positions(ph.Censored([1, 2, 5, 5], [1, 2, np.inf, np.inf]))
    assert mirrored.probability == pytest.approx([0.125, 0.375])


@needs_gauges
def test_saginaw():
    record = ph.read(GAUGES / "watstore-04157000.txt")
    data = record.with_history(1873, 50000)
    assert (len(data), (data.lower == data.upper).sum()) == (2012 - 1873 + 1, 83)
    short, long = (ph.fit(d, "gev", "ml").return_level(100) for d in (record, data))
    assert long.upper - long.lower < short.upper - short.lower


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ph.fit(DATA, "gev", "lmom"), "censored"),
        (lambda: ph.fit(DATA, "gev", "mom"), "censored"),
        (lambda: ph.fit(DATA, "poisson"), "continuous"),
        (lambda: ph.fit(DATA, "gev", "ml", "pboot"), "censored"),
        (lambda: ph.fit(DATA).goodness_of_fit(), "censored"),
        (lambda: ph.Censored([2], [1]), "above"),
        (lambda: ph.Censored([np.nan], [1]), "open side"),
        (lambda: ph.Censored([1, 2], [1]), "one length"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ph.DataError, match=cause):
        call()


def test_data_with_no_maximum_at_all():
    with pytest.raises(ph.DataError, match="one value would agree"):
        ph.fit(ph.Censored([-np.inf] * 6, [1, 2, 3, 4, 5, 6]), "gumbel")
    with pytest.raises(ph.FitError, match="no maximum"):
        ph.fit(ph.Censored([-np.inf, -np.inf, 5, 6], [1, 2, np.inf, np.inf]), "gumbel")


def test_a_bootstrap_of_a_history_with_zeros_keeps_the_years_under_the_threshold():
    record = ph.Record(YEARLY.where(YEARLY > 12, 0))
    history = record.with_history(1850, 60, [70, 95, 65, 80])
    sample = prepare(history, split_zeros=True)
    assert sum(sample.zero_posterior) == pytest.approx(44 + 1)
    profile, boot = (
        ph.fit(history, "lognormal", "ml", how, split_zeros=True, rng=1).param_intervals()
        for how in ("profile", "boot")
    )
    assert (boot.lower[0] + boot.upper[0]) / 2 == pytest.approx(profile.estimate[0], abs=0.03)
