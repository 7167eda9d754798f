import json
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import pyhydro as ph

from support import FLOODS, PEERS, RECORDS, daily, law, values_of

HYDRO3 = [
    "Normal",
    "LogNormal",
    "Exponential1",
    "Exponential2",
    "Gumbel",
    "Gumbel_min",
    "GPD2",
    "GPD3",
    "GEV",
    "GEV_min",
    "PearsonIII",
    "LogPearsonIII",
    "Poisson",
]
TABLE_II_4 = {
    "MOM": "BOOT PBOOT NONE",
    "LMOM": "BOOT PBOOT NONE",
    "ML": "BOOT PBOOT ML NONE",
    "BAY": "BAY NONE",
}


@pytest.mark.slow
@pytest.mark.doubts(
    "excluded_values", "held_refits", "parameter_on_limit", "poor_mixing", "wrong_tail"
)
@pytest.mark.parametrize("name", HYDRO3)
def test_every_combination_of_hydro3(name):
    x = RECORDS["counts"] if name == "Poisson" else FLOODS
    for method, allowed in TABLE_II_4.items():
        for uncertainty in ("BOOT", "PBOOT", "ML", "BAY", "NONE"):
            if uncertainty not in allowed.split():
                with pytest.raises(ph.DataError, match="does not go with"):
                    ph.fit(x, name, method, uncertainty)
                continue
            level = ph.fit(x, name, method, uncertainty, n_sim=100, rng=1).return_level(10)
            assert (
                np.isnan(level.lower)
                if uncertainty == "NONE"
                else level.lower <= level.estimate <= level.upper
            )


@pytest.mark.slow
@pytest.mark.doubts("beyond_record")
@pytest.mark.parametrize(
    "peer", PEERS["records"]["portpirie"]["intervals"], ids=lambda p: p["uncertainty"]
)
def test_intervals_agree_with_hydroportailstats(peer):
    mcmc = ph.MCMC(cycles=2000) if peer["method"] == "bayes" else None
    fit = ph.fit(
        RECORDS["portpirie"],
        "gev",
        peer["method"],
        peer["uncertainty"],
        n_sim=20000,
        rng=1,
        mcmc=mcmc,
    )
    found = fit.return_level(PEERS["return_periods"])
    # Both are Monte Carlo estimates, whose ends are good to about 1% of the width.
    width = np.subtract(peer["upper"], peer["lower"])
    assert (np.abs([found.lower - peer["lower"], found.upper - peer["upper"]]) < 0.04 * width).all()


@pytest.mark.doubts("excluded_values", "stand_in_law")
@pytest.mark.parametrize(
    ("name", "method", "expected"),
    [
        ("gev", "lmom", "pivotal"),
        ("logpearson3", "lmom", "pivotal"),
        ("wakeby", "lmom", "pboot"),
        ("gev", "mom", "pboot"),
        ("gev", "ml", "profile"),
        ("gev", "bayes", "bayes"),
    ],
)
def test_auto_says_which_method_ran(name, method, expected):
    assert ph.fit(FLOODS, name, method, n_sim=20).uncertainty == expected


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([], "empty"),
        ([np.nan] * 9, "empty"),
        ([1, 2, 3], "too short"),
        ([5] * 20, "constant"),
        ([1, 2, 3, np.inf, 5], "position 3 is infinite"),
        ([1, 2, "x", 4, 5], "'x' at position 2"),
        (np.ones((5, 5)), "one series"),
        (FLOODS + 1j, "real"),
        (None, "one series"),
    ],
)
def test_unusable_data(data, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.fit(data)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"law": "gumble"}, "unknown distribution"),
        ({"method": "best"}, "unknown method"),
        ({"n_sim": 0}, "n_sim"),
        ({"rng": -1}, "seed"),
        ({"extreme": "up"}, "extreme"),
        ({"events_per_year": 0}, "positive"),
        ({"fixed": {"skew": 0}}, "skew"),
        ({"fixed": {"scale": -1}}, "positive"),
        ({"law": "gumbel", "fixed": {"location": 0, "scale": -1}}, "must be positive"),
        ({"priors": {"shape": ph.priors.normal(0, 1)}}, "bayes"),
        ({"law": "poisson"}, "counts"),
        ({"law": "wakeby", "uncertainty": "pivotal"}, "at most one shape"),
    ],
)
def test_unusable_options(options, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.fit(FLOODS, **options)


def test_missing_values_are_left_out_and_counted():
    with pytest.warns(ph.FitWarning, match="2 missing values") as caught:
        fit = ph.fit([None, *FLOODS, np.nan], rng=1)
    assert caught[0].filename == __file__
    assert fit.n == 40
    assert np.array_equal(fit.draws, ph.fit(FLOODS, rng=1).draws)


def test_a_hydrograph_is_refused():
    series = daily("2000-01-01", "2009-12-31")
    for data in (
        series,
        series.to_frame(),
        ph.Record(series),
        series.resample("MS").max(),
        series.to_period("D"),
    ):
        with pytest.raises(ph.DataError, match="annual_maxima"):
            ph.fit(data)
    assert ph.fit(series.resample("YE").max()).n == 10


@pytest.mark.parametrize(
    ("method", "uncertainty"),
    [("lmom", "pivotal"), ("ml", "boot"), ("ml", "normal"), ("mom", "pboot"), ("bayes", "bayes")],
)
def test_seeds_repeat_and_leave_global_state_alone(method, uncertainty):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    first, again, other = (
        ph.fit(FLOODS, "gumbel", method, uncertainty, rng=r).draws
        for r in (5, np.random.default_rng(5), 6)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert np.array_equal(before, np.random.get_state()[1])  # noqa: NPY002


def test_an_unseeded_fit_records_a_seed_that_repeats_it():
    fit = ph.fit(FLOODS)
    assert np.array_equal(fit.draws, ph.fit(FLOODS, rng=fit.to_dict()["seed"]).draws)


@pytest.mark.slow
@pytest.mark.doubts("excluded_values", "failed_refits", "wrong_tail")
@given(
    st.sampled_from(
        [
            "gev",
            "gev_min",
            "glo",
            "gpd3",
            "pearson3",
            "lognormal3",
            "goodrich",
            "normal",
            "exponential2",
        ]
    ),
    st.sampled_from(["mom", "lmom", "ml"]),
    st.floats(-6, 9),
    st.sampled_from([0, -100, 1e6]),
)
def test_a_change_of_unit_changes_only_the_unit(name, method, power, origin):
    one, other = (
        ph.fit(x, name, method, n_sim=50, rng=1).return_level(50)
        for x in (FLOODS, (FLOODS + origin) * 10**power)
    )
    moved = np.array([other.estimate, other.lower, other.upper]) / 10**power - origin
    assert moved == pytest.approx([one.estimate, one.lower, one.upper], rel=2e-6)


@pytest.mark.parametrize("method", ["lmom", "ml"])
def test_low_extremes_mirror_high_ones(method):
    high = ph.fit(FLOODS, "gev", method, rng=1).return_level(20)
    fit = ph.fit(-FLOODS, "gev_min", method, extreme="low", rng=1)
    low = fit.return_level(20)
    assert (low.estimate, low.lower, low.upper) == pytest.approx(
        (-high.estimate, -high.upper, -high.lower)
    )
    assert fit.return_period(low.estimate).estimate == pytest.approx(20)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["gev_min", "gumbel_min"])
def test_a_law_for_minima_warns_until_a_tail_is_chosen(name):
    fit = ph.fit(-FLOODS, name, "ml", "none")
    for ask in (
        lambda: fit.return_level(20),
        lambda: fit.return_period(np.median(-FLOODS)),
        lambda: ph.fit_many([-FLOODS], name, "ml"),
        lambda: ph.compare(-FLOODS, [name], n_sim=19),
    ):
        with pytest.warns(ph.FitWarning, match="distribution for minima.*extreme=.low"):
            ask()
    for extreme in ("high", "low"):
        assert not ph.fit(-FLOODS, name, "ml", extreme=extreme).return_level(20).warnings
    minima = ph.Record(-FLOODS, extreme="low")
    assert not ph.fit(minima, name, "ml").return_level(20).warnings


def test_several_events_a_year():
    fit = ph.fit(FLOODS, "exponential1", "ml", events_per_year=4)
    assert fit.return_level([0.5, 10]).estimate == pytest.approx(FLOODS.mean() * np.log([2, 40]))
    assert fit.return_period(FLOODS.mean() * np.log(40)).estimate == pytest.approx(10)
    with pytest.raises(ph.DataError, match=r"above 0\.25"):
        fit.return_level(0.25)


@pytest.mark.parametrize("uncertainty", ["profile", "pboot"])
def test_zeros_split_off_as_a_mass(uncertainty):
    x = np.concatenate([np.zeros(10), FLOODS])
    with pytest.raises(ph.DataError, match="split_zeros"):
        ph.fit(x, "lognormal")
    fit = ph.fit(x, "lognormal", "ml", uncertainty, split_zeros=True, extreme="low", rng=1)
    peer = stats.lognorm(*stats.lognorm.fit(FLOODS, floc=0))
    level = fit.return_level([2, 50])
    assert level.estimate == pytest.approx([peer.ppf(0.3 / 0.8), 0])
    assert level.lower[0] < level.estimate[0] < level.upper[0]
    assert (level.upper[1], fit.zero_probability, fit.return_period(0).estimate) == (0, 0.2, 5)
    assert fit.loglik == pytest.approx(
        10 * np.log(0.2) + 40 * np.log(0.8) + peer.logpdf(FLOODS).sum()
    )


def test_the_moments_of_a_law_folded_at_zero():
    fitted = ph.fit([0, 0, *FLOODS], "normal", split_zeros=True).distribution
    peer = stats.norm(*list(fitted.params.values())[:2])
    assert fitted.mean() == pytest.approx(40 / 42 * peer.expect(lambda x: x, lb=0))


def test_doubts_are_raised():
    with pytest.warns(ph.FitWarning, match="excludes 1 observed value: it is bounded above"):
        ph.fit([1, 8, 9, 9.2, 9.4, 9.5, 9.6, 9.7, 9.8, 9.9, 11], "gev", uncertainty="none")
    with pytest.warns(ph.FitWarning, match=r"\d+ of 500 bootstrap refits failed"):
        fit = ph.fit(FLOODS, "lognormal3", "lmom", "boot", n_sim=500, rng=1)
    assert len(fit.draws) + fit.n_failed == 500
    with pytest.warns(ph.FitWarning, match="1000 years is far beyond the record's 40 years"):
        ph.fit(FLOODS).return_level([100, 1000])
    with pytest.warns(ph.FitWarning, match="negative"):
        ph.fit(FLOODS, "normal", extreme="low").return_level(100)


@pytest.mark.slow
@pytest.mark.doubts("too_many_years")
def test_a_long_bootstrap_keeps_its_memory_bounded():
    x = law("gev", 100, 30, -0.1).rvs(100_000, rng=1)
    tracemalloc.start()
    fit = ph.fit(x, "gev", "lmom", "pboot", n_sim=100, rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30 * x.nbytes
    assert values_of(fit) == pytest.approx([100, 30, -0.1], rel=0.05)


def test_results_convert_and_display():
    fit = ph.fit(ph.example("portpirie"), uncertainty="none")
    data = json.loads(json.dumps(fit.to_dict([100]), allow_nan=False))
    assert (data["format"], data["n"], data["law"], data["method"], data["unit"]) == (
        1,
        65,
        "gev",
        "lmom",
        "m",
    )
    assert [dict(list(row.items())[:5]) for row in data["return_levels"]] == [
        {
            "return_period": 100,
            "estimate": pytest.approx(4.706, abs=1e-3),
            "lower": None,
            "upper": None,
            "unbounded": False,
        }
    ]
    assert "bounded above at 7.82" in fit.summary()
    assert isinstance(fit.to_frame(), pd.DataFrame)
    assert list(fit.param_intervals().to_frame().index) == ["location", "scale", "shape"]
    assert "4.706" in fit._repr_html_()
    assert "<table" in fit.return_level([10, 100])._repr_html_()


@pytest.mark.doubts("excluded_values", "stand_in_law")
@pytest.mark.parametrize("name", ["gev", "wakeby", ph.truncated("goodrich", 9)], ids=str)
def test_a_fit_can_travel_to_another_process(name):
    fit = ph.fit(FLOODS, name, n_sim=30, rng=1)
    assert pickle.loads(pickle.dumps(fit)).to_dict() == fit.to_dict()


@pytest.mark.doubts("few_values")
def test_fixed_parameters_lower_the_fewest_values():
    assert ph.fit([3.0, 4.0, 7.0], "gev", "ml", "none", fixed={"shape": 0}).n == 3
    with pytest.raises(ph.DataError, match="needs at least 4"):
        ph.fit([3.0, 4.0, 7.0], "gev", "ml", "none")
