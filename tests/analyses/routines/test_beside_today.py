"""A legacy fit beside today's, and the reason for the difference."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import pyhydro as ph
from pyhydro import legacy
from pyhydro.analyses.routines.comparison import LegacyComparison

from support import FLOODS, NILE, RECORDS, ROOT

OCMULGEE = ROOT / "pyhydro/records/examples/ocmulgee.csv"
EARLY_NILE = RECORDS["nile"][:28]
RNG = np.random.default_rng(2)
#: With a shape under 1, the likelihood has no maximum in the bound.
J_SHAPED = 5 + RNG.gamma(0.6, 20, 30)
DAYS = pd.date_range("1980", "1985-12-31", name="date")
RAIN = pd.Series(np.round((RNG.random(len(DAYS)) < 0.4) * RNG.gamma(0.8, 12, len(DAYS)), 1), DAYS)

pytestmark = pytest.mark.doubts(
    "differs_from_today",
    "legacy_fit",
    "wrong_tail",
    "beyond_record",
    "no_regular_maximum",
    "rejected_law",
    "excluded_values",
    "outside_assumptions",
)


def at_100(x, routine, **options):
    return ph.legacy_fit(x, routine, **options).to_dict(100)


def shares(data):
    return {cause["code"]: cause["shares"][0] for cause in data["causes"]}


def level(family, x, **fixed):
    return family.isf(0.01, *family.fit(x, **fixed))


def test_the_bound_at_zero_adds_39_percent_at_macon(run):
    words = "legacy", "plogn", OCMULGEE, "--column", "macon", "xs=0", "--return-periods", 100
    data = json.loads(run(*words, "--format", "json").out)
    (row,) = data["return_levels"]
    old = level(stats.lognorm, FLOODS, floc=0)
    today = level(stats.lognorm, FLOODS)
    assert (row["estimate"], row["today"]) == pytest.approx((old, today), rel=1e-4)
    assert row["difference"] == pytest.approx(old / today - 1, abs=1e-4)
    assert shares(data)["bound_at_xs"] == pytest.approx(old / today - 1, abs=1e-3)
    assert "the bound held at XS = 0, where it would be -18.6, adds 39%" in data["answer"]
    assert [doubt["code"] for doubt in data["doubts"]] == ["differs_from_today"]
    assert data["return_levels"] == at_100(FLOODS, "plogn", xs=0)["return_levels"]
    assert run(*words, "--format", "csv").out.startswith("return_period,estimate,aep,today,diff")


def test_a_reversed_sign_is_set_beside_gumbels_distribution_for_floods(run):
    words = "legacy", "pgumb", NILE, "--until", 1898, "--format", "json"
    data = json.loads(run(*words).out)
    assert data["return_levels"][-1]["today"] == pytest.approx(level(stats.gumbel_r, EARLY_NILE))
    assert "skewness is -0.43, takes off 20%" in data["explanation"]
    assert not any("--extreme" in warning for warning in data["warnings"])
    low = json.loads(run(*words, "--extreme", "low").out)
    assert low["today"]["law"] == "gumbel_min"
    assert "wrong_tail" not in [doubt["code"] for doubt in low["doubts"]]


def test_two_causes_each_have_their_share():
    """Pearson III with a negative skew, then its normal limit, and then a bound at zero."""
    data = at_100(EARLY_NILE, "pgama", xs=0)
    today = level(stats.pearson3, EARLY_NILE)
    normal = level(stats.norm, EARLY_NILE)
    from_zero = level(stats.gamma, EARLY_NILE, floc=0)
    assert shares(data)["reversed_sign"] == pytest.approx((normal - today) / today, abs=1e-3)
    assert shares(data)["bound_at_xs"] == pytest.approx((from_zero - normal) / today, abs=1e-3)
    assert data["explanation"].index("sign of the scale") < data["explanation"].index("XS")
    assert shares(data)["reversed_sign"] > shares(data)["bound_at_xs"] > 0
    assert "where it would recede far from the sample" in data["explanation"]


@pytest.mark.parametrize(
    ("x", "routine", "options", "code", "words"),
    [
        (J_SHAPED, "pgama", {"xs": 0}, "fallback", "fallback on the variance"),
        (J_SHAPED, "pexge", {"xs": 0, "ss": 1, "ds": 1}, "fallback", "fallback on the"),
        (FLOODS, "pexgef", {"xs": -99, "ss": 1, "de": 1}, "fallback", "fallback on the variance"),
        (FLOODS[:10], "pnorm", {}, "unbiased_moments", "divisor n - 1"),
        (FLOODS[:12], "gumbel_moments", {}, "unbiased_moments", "divisor n - 1"),
        (FLOODS, "gamma_moments", {"xo": 0, "improved": True}, "improved_moments", "improvement"),
        (FLOODS, "pexgep", {"xo": 1e6, "ss": -1, "ds": 1}, "limit_of_today", "today's limit"),
        (RAIN, "plognt", {"xo": 0, "xh": 1, "as_listed": True}, "as_listed", "equal to the thresh"),
    ],
)
def test_the_main_cause_is_named_and_the_shares_add_up(x, routine, options, code, words):
    data = at_100(x, routine, **options)
    assert max(shares(data), key=lambda each: abs(shares(data)[each])) == code
    assert words in data["explanation"]
    total = sum(cause["shares"][0] for cause in data["causes"])
    assert total == pytest.approx(data["return_levels"][0]["difference"])


@pytest.mark.parametrize(
    ("x", "routine", "options"),
    [
        (FLOODS, "pgumb", {}),
        (FLOODS, "plogn", {"xs": -99}),
        (FLOODS, "plognp", {"xo": 1}),
        (FLOODS, "pgamap", {"xo": 1}),
        (FLOODS, "pexge", {"xs": 1e50, "ss": -1, "ds": 1}),
        (FLOODS, "pexgef", {"xs": 1e6, "ss": -1, "de": 0.2}),
        (FLOODS, "pexgep", {"xo": 1, "ss": 1, "ds": -1}),
        (FLOODS, "pexgep", {"xo": 99, "ss": -1, "ds": 1}),
        (FLOODS, "pbetam", {}),
        (FLOODS, "beta_moments", {"x1": 120}),
        (FLOODS, "beta_moments", {"x1": 120, "s": 130}),
        (FLOODS, "beta_moments", {"s": 130}),
        (FLOODS, "beta_moments", {"xo": 0}),
        (FLOODS, "galton_moments", {"xo": 0}),
        (FLOODS, "gev_lmoments", {}),
        (RAIN, "pgamat", {"xo": 0, "xh": 1}),
        (RAIN, "pexgej", {"xo": 0, "xh": 1}),
        (RAIN, "gamma_moments", {"xo": 0, "truncated": True}),
    ],
)
def test_where_the_methods_are_the_same_the_two_agree(x, routine, options):
    both = ph.legacy_fit(x, routine, **options)
    data = both.to_dict()
    assert max(abs(row["difference"]) for row in data["return_levels"]) < 2e-3
    assert data["explanation"].startswith("The two agree within 1%")
    assert "differs_from_today" not in [doubt["code"] for doubt in data["doubts"]]
    assert both.today.params == data["today"]["params"]


def test_the_worst_period_is_explained_when_the_stated_one_agrees():
    data = ph.legacy_fit(FLOODS, "plogn", xs=0).to_dict([1.1, 2, 4.3])
    assert abs(data["return_levels"][-1]["difference"]) < 0.01
    assert data["explanation"].startswith("At 2 years")


def test_the_old_answer_stands_where_today_has_no_fit():
    both = ph.legacy_fit(FLOODS, "pexgef", xs=0, ss=1, de=1.5)
    data = both.to_dict(100)
    assert (both.today, data["today"], data["return_levels"][0]["today"]) == (None, None, None)
    assert "no maximum in the bound" in data["answer"]
    with pytest.raises(ph.FitError, match="no maximum in the bound"):
        both.todays_level(100)
    assert both.old == legacy.pexgef(FLOODS, 0, 1, 1.5)
    assert len(both.plot(ax=Figure().subplots()).lines) == 2


@pytest.mark.slow
def test_the_plot_has_both_curves_and_the_report_has_the_plot(tmp_path):
    both = ph.legacy_fit(FLOODS, "plogn", xs=0)
    _, old, today = both.plot(ax=Figure().subplots()).lines
    chances = stats.gumbel_r.sf(old.get_xdata())
    assert old.get_ydata() == pytest.approx(both.old.distribution.isf(chances))
    assert today.get_ydata() == pytest.approx(both.today.isf(chances))
    both.report(tmp_path / "old.html")
    page = (tmp_path / "old.html").read_text()
    assert page.count("<img") == 1
    assert "adds 39%" in page


@pytest.mark.doubts("thin_classes")
def test_the_command_tests_the_fit_on_the_classes_asked_for(run):
    words = "legacy", "gamma_moments", OCMULGEE, "--column", "macon", "xo=0", "improved=true"
    test = json.loads(run(*words, "--classes", 9, "--format", "json").out)["chi_square"]
    assert (test["degrees_of_freedom"], round(test["pvalue"], 3)) == (6, 0.488)
    assert "fits a distribution" in run("legacy", "q", 20, 9, 20, "--classes", 9, code=2).err


@pytest.mark.parametrize(
    ("data", "routine", "options", "words"),
    [
        (FLOODS, "fnorm", {}, "fits no distribution"),
        (FLOODS, "plogn", {}, "needs xs"),
        (FLOODS, "plogn", {"xs": 0, "xo": 1}, "it was given xs, xo"),
        (FLOODS, legacy.plogn, {"xs": 0}, "must be a name"),
        (RAIN, "pgumb", {}, "annual"),
        (np.ones((3, 366)), "pgamaj", {"xo": 0, "xh": 1}, "with their dates"),
        (ph.example("ocmulgee").with_history(1880, 90), "pgumb", {}, "no censored"),
    ],
)
def test_refusals(data, routine, options, words):
    with pytest.raises(ph.DataError, match=words):
        ph.legacy_fit(data, routine, **options)


@pytest.mark.parametrize(
    ("stated", "chance"),
    [({}, 0.99), ({"events_per_year": 4}, 1 - 1 / 400), ({"extreme": "low"}, 0.01)],
)
def test_both_levels_take_the_tail_and_the_rate(stated, chance):
    old = stats.lognorm.ppf(chance, *stats.lognorm.fit(FLOODS, floc=0))
    today = stats.lognorm.ppf(chance, *stats.lognorm.fit(FLOODS))
    for both in (
        ph.legacy_fit(FLOODS, "plogn", xs=0, **stated),
        ph.legacy_fit(ph.Record(FLOODS, **stated), "plogn", xs=0),
    ):
        with warnings.catch_warnings(action="ignore"):
            assert both.return_level(100) == pytest.approx(old, rel=1e-4)
            assert both.todays_level([100]) == pytest.approx([today], abs=0.01)
        extreme = stated.get("extreme", "high")
        assert both.old.return_level(100, extreme=extreme) == pytest.approx(old, rel=1e-4)


@pytest.mark.parametrize(
    "routine",
    [legacy.pgumb, legacy.gumbel_moments, legacy.gamma_moments, legacy.beta_likelihood],
)
def test_a_routine_heeds_what_its_record_says(routine):
    x = 100 * stats.beta.ppf((np.arange(60) + 0.5) / 60, 2, 4)
    peaks = routine(ph.Record(x, events_per_year=4))
    with pytest.warns(ph.FitWarning, match="give events_per_year=4,"):
        assert peaks.return_level(100) == routine(x).return_level(100)
    assert peaks.return_level(100, events_per_year=4) == peaks.distribution.isf(1 / 400)
    with pytest.warns(ph.FitWarning, match='give extreme="low"'):
        routine(ph.Record(x, extreme="low")).return_level(100)


def test_a_truncated_fit_to_dated_rain_counts_days():
    fit = legacy.pgamat(RAIN, 0, 1)
    expected = stats.gamma.isf(1 / 36525 / (1 - fit.f0), fit.shape, 0, fit.scale)
    with pytest.warns(ph.FitWarning, match="give events_per_year=365.25,"):
        fit.return_level(100)
    assert fit.return_level(100, events_per_year=365.25) == pytest.approx(expected)
    assert ph.legacy_fit(RAIN, "pgamat", xo=0, xh=1).return_level(100) == pytest.approx(expected)
    with pytest.warns(ph.FitWarning, match="fit its annual extremes"):
        legacy.pnorm(RAIN).return_level(100)


def test_a_fit_of_todays_that_holds_its_shape_is_no_standard():
    both = ph.legacy_fit(J_SHAPED, "pgama", xs=0)
    data = both.to_dict(100)
    doubts = {doubt["code"]: doubt["text"] for doubt in data["doubts"]}
    assert "with its shape held at a limit" in data["answer"]
    assert "and today's fit by holding its shape" in data["explanation"]
    assert doubts["no_regular_maximum"].startswith("in today's fit")
    assert "no standard" in doubts["differs_from_today"]
    with pytest.warns(ph.FitWarning, match="no regular maximum"):
        both.todays_level(10)


def test_a_maximum_with_a_positive_scale_owes_its_difference_to_the_sign_alone():
    x = [76, 30.3, 39.1, 39.8, 33.2, 35.8, 69.2, 62.1, 34.7, 74.4]
    x += [72.8, 51.4, 57.8, 68.9, 21.7, 67.2, 73.8, 39.2, 28.2, 82.5]
    data = at_100(x, "pgama", xs=0)
    profile = {at: stats.gamma.nnlf(stats.gamma.fit(x, floc=at), x) for at in range(15)}
    assert data["params"]["location"] == pytest.approx(min(profile, key=profile.get), abs=1)
    assert shares(data)["reversed_sign"] == pytest.approx(data["return_levels"][0]["difference"])
    assert "search" not in data["explanation"]


def test_a_search_that_stops_short_says_by_how_much():
    """The listing's false root is a fit of lower likelihood, here offered as the plain routine."""
    false_root = legacy.OrstomFit(FLOODS.mean(), 0.0, FLOODS.mean(), 1.0, family="genexp")

    def pexge(x):
        return false_root

    (step,) = LegacyComparison(pexge, {"x": FLOODS}, false_root, FLOODS, "high").steps
    best = stats.weibull_min.logpdf(FLOODS, *stats.weibull_min.fit(FLOODS, 2, loc=0, scale=30))
    shortfall = best.sum() - stats.expon.logpdf(FLOODS, 0, FLOODS.mean()).sum()
    assert f"short of the likelihood's maximum, by {shortfall:.2g} in" in step.cause.words


def test_a_rejected_fit_is_doubted():
    two_humps = np.concatenate([np.linspace(10, 20, 40), np.linspace(60, 70, 40)])
    assert "rejected_law" in [
        doubt["code"]
        for doubt in at_100(np.random.default_rng(1).permutation(two_humps), "pnorm")["doubts"]
    ]
    assert not at_100(FLOODS, "pnorm")["doubts"]


def test_a_bound_at_xs_is_not_blamed_on_todays_fit_and_warns_in_python():
    both = ph.legacy_fit(FLOODS, "pexge", xs=0, ss=1, ds=-1)
    assert both.todays_level(100) == pytest.approx(level(stats.gumbel_r, FLOODS), rel=0.01)
    with pytest.warns(ph.FitWarning, match="old 100-year level is above today's") as caught:
        both.return_level([2, 100])
    assert not any("no standard" in str(each.message) for each in caught)


def test_a_distant_datum_hides_no_difference():
    data = at_100(FLOODS + 5000, "plogn", xs=5000)
    gap = level(stats.lognorm, FLOODS, floc=0) - level(stats.lognorm, FLOODS)
    assert data["explanation"].endswith(f"adds {gap:.1f}.")
    assert "differs_from_today" in [doubt["code"] for doubt in data["doubts"]]


@pytest.mark.doubts("seasonal_gaps", "missing_values", "few_values")
@pytest.mark.parametrize("routine", ["pgamat", "pgamaj"])
@pytest.mark.parametrize("last_year", ["1981", "1985"])
def test_a_summer_gauge_has_92_days_a_year(routine, last_year):
    summers = RAIN[RAIN.index.month.isin([6, 7, 8])][:last_year]
    both = ph.legacy_fit(summers, routine, xo=0, xh=0.95)
    assert both.return_level(10) == pytest.approx(both.old.distribution.isf(1 / 920))
    assert "seasonal_gaps" in [doubt.code for doubt in both.warnings]
    stated = ph.legacy_fit(summers, routine, xo=0, xh=0.95, events_per_year=50)
    assert stated.return_level(10) == pytest.approx(both.old.distribution.isf(1 / 500))


def test_a_table_of_summers_is_not_taken_for_whole_years_in_silence():
    table = np.full((6, 366), np.nan)
    table[:, 151:243] = RAIN[RAIN.index.month.isin([6, 7, 8])].to_numpy().reshape(6, 92)
    with pytest.warns(ph.FitWarning, match="give events_per_year=92,"):
        legacy.pgamaj(table, [0] * 6, 0, 0.95).return_level(10)


def test_a_series_finer_than_a_day_has_its_own_rate():
    six_hourly = RAIN.set_axis(pd.date_range("1980", periods=len(RAIN), freq="6h"))
    assert ph.legacy_fit(six_hourly, "pgamat", xo=0, xh=0.95).old.events_per_year == 4 * 365.25


def test_a_season_that_some_years_gauged_still_counts():
    mixed = RAIN[RAIN.index.month.isin([6, 7, 8]) | (RAIN.index.year > 1982)]
    with pytest.warns(ph.FitWarning, match="The levels count a whole year"):
        both = ph.legacy_fit(mixed, "pgamat", xo=0, xh=0.95)
    assert both.old.events_per_year == 365.25


@pytest.mark.doubts("seasonal_gaps", "missing_values")
@pytest.mark.parametrize(
    ("is_kept", "days"),
    [
        ((DAYS.month > 10) | (DAYS.month < 3), 120.25),
        ((DAYS.strftime("%m%d") >= "0615") & (DAYS.strftime("%m%d") <= "0915"), 93),
        ((DAYS.month != 3) | (DAYS.day > 14), 365.25),
        ((DAYS.month != 3) | (DAYS.day > 15), 350.25),
    ],
)
def test_a_closed_season_is_fifteen_days_or_more(is_kept, days):
    assert ph.legacy_fit(RAIN[is_kept], "pgamat", xo=0, xh=0.95).old.events_per_year == days


def test_days_with_no_steady_step_are_not_years_in_silence():
    some = RAIN[np.random.default_rng(1).random(len(RAIN)) < 0.3]
    with pytest.warns(ph.FitWarning, match="give their number as events_per_year"):
        legacy.pgamat(some, 0, 0.95).return_level(100)
