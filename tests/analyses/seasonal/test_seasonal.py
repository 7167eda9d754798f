"""Floods of two seasons."""

import io
import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pyhydro as ph
from pyhydro.checks import seasons as checking

from support import DAYS, GAUGES, codes, needs_gauges

SEASONS = {"melt": (4, 5, 6, 7), "rain": (8, 9, 10, 11, 12, 1, 2, 3)}
YEARS = range(1970, 2020)
RNG = np.random.default_rng(4)
TABLE = pd.DataFrame(
    {"melt": RNG.gumbel(100, 10, 50), "rain": stats.genextreme(-0.2, 50, 35).rvs(50, RNG)}, YEARS
).clip(lower=2)


def daily(table=TABLE):
    """The melt comes in May or June, and the rain in October or November."""
    flow = pd.Series(1.0, DAYS)
    for month, season in ((5, "melt"), (10, "rain")):
        dates = [f"{year}-{month + year % 2}-15" for year in YEARS]
        flow[pd.to_datetime(dates)] = table[season].to_numpy()
    return flow


@cache
def both():
    return ph.seasonal(TABLE, rng=1)


@pytest.mark.doubts("beyond_record")
def test_the_year_is_the_product_of_its_seasons():
    laws = [
        stats.genextreme(p["shape"], p["location"], p["scale"])
        for p in (f.params for f in both().fits.values())
    ]
    periods = np.array([1.01, 2, 10, 100, 1e4])
    levels = both().return_level(periods).estimate
    assert laws[0].cdf(levels) * laws[1].cdf(levels) == pytest.approx(1 - 1 / periods, abs=1e-9)
    assert both().fits["rain"].params == ph.fit(TABLE["rain"], uncertainty="none").params
    row = both().to_dict(2)["return_levels"][0]
    melt, rain = (law.sf(levels[1]) for law in laws)
    assert row["share_melt"] == pytest.approx(melt / (melt + rain))


@pytest.mark.slow
def test_the_limits_lie_a_little_under_the_percentiles_of_paired_draws():
    result = ph.seasonal(TABLE, law="gumbel", n_sim=1000, rng=1)

    def level(melt, rain):
        def excess(x):
            return np.exp(-sum(np.exp((at - x) / scale) for at, scale in (melt, rain))) - 0.8

        return optimize.brentq(excess, 50, 1000)

    melt, rain = (fit.draws for fit in result.fits.values())
    pairs = zip(melt, np.random.default_rng(1).permutation(rain), strict=True)
    percentiles = np.quantile([level(*pair) for pair in pairs], [0.1, 0.9])
    found = result.return_level(5, 0.8)
    shortfalls = (percentiles - [found.lower, found.upper]) / np.ptp(percentiles)
    assert ((shortfalls > 0) & (shortfalls < 0.15)).all()


@pytest.mark.slow
@pytest.mark.parametrize("law", ["gumbel", "lognormal"])
def test_the_design_level_against_a_grid(law):
    short = TABLE[:25]
    family, scaled = (stats.gumbel_r, np.asarray) if law == "gumbel" else (stats.norm, np.log)
    rng = np.random.default_rng(1)
    posteriors = []
    for x in scaled(short.to_numpy().T):
        centre, spread = family.fit(x)
        location, scale = np.meshgrid(
            centre + spread * np.linspace(-1.6, 1.6, 120), spread * np.geomspace(0.4, 2.8, 120)
        )
        weights = np.exp(family.logpdf(x[:, None], location.ravel(), scale.ravel()).sum(axis=0))
        posteriors.append((location.ravel(), scale.ravel(), weights / weights.sum()))
    found = ph.seasonal(short, law=law, rng=1).design_level([2, 100])
    for period, level, *limits in zip(
        found.at, found.estimate, found.lower, found.upper, strict=True
    ):
        below = [w @ family.cdf(scaled(level), at, scale) for at, scale, w in posteriors]
        assert 1 - np.prod(below) == pytest.approx(1 / period, rel=0.01)
        for limit, share in zip(limits, (0.05, 0.95), strict=True):
            chances = [
                rng.choice(family.cdf(scaled(limit), at, scale), 40_000, p=w)
                for at, scale, w in posteriors
            ]
            # The limits allow for the curvature of the product, which only ever lowers them.
            below_limit = (np.prod(chances, axis=0) > 1 - 1 / period).mean()
            assert -0.3 < stats.norm.ppf(below_limit) - stats.norm.ppf(share) < 0.05


@pytest.mark.slow
@pytest.mark.doubts("wrong_tail")
@pytest.mark.parametrize("law", ["gev", "pearson3", "gev_min"])
def test_a_season_without_floods_changes_nothing(law):
    table = TABLE.assign(rain=TABLE["melt"][::-1].to_numpy() / 1000)
    result = ph.seasonal(table, law=law, rng=1)
    for levels in ("return_level", "design_level"):
        ours, alone = (getattr(fit, levels)([2, 100]) for fit in (result, result.fits["melt"]))
        assert ours.to_frame().to_numpy() == pytest.approx(alone.to_frame().to_numpy(), rel=3e-3)


@pytest.mark.slow
@pytest.mark.doubts("beyond_record", "dependent_seasons", "high_variability", "many_zeros")
def test_a_dry_season_has_its_zeros():
    table = TABLE.where(np.arange(50)[:, None] % [2, 4] == 0, 0)
    result = ph.seasonal(table, law="lognormal", split_zeros=True, rng=1)
    level = result.return_level(10).estimate
    assert np.prod([fit.distribution.cdf(level) for fit in result.fits.values()]) == pytest.approx(
        0.9
    )
    assert result.return_level(1.2).estimate == result.design_level(1.2).estimate == 0
    design = result.design_level(10).estimate
    periods = [
        optimize.brentq(lambda t, fit=fit: fit.design_level(t).estimate - design, 4.5, 1e4)
        for fit in result.fits.values()
    ]
    assert np.prod(1 - 1 / np.array(periods)) == pytest.approx(0.9, abs=1e-3)
    assert "many_zeros" in codes(ph.seasonal(table, rng=1))


def test_a_daily_record_gives_the_maxima_of_its_seasons():
    flow = pd.concat([daily(), pd.Series(1.0, pd.date_range("2020-01-01", "2020-03-31"))])
    result = ph.seasonal(flow, {"melt": [7, 6, 5, 4], "rain": SEASONS["rain"]}, rng=1)
    assert result.seasons == SEASONS
    assert result.to_frame().equals(both().to_frame())
    assert ph.seasonal(dict(TABLE.items()), rng=1).to_frame().equals(both().to_frame())
    assert not result.warnings
    assert ph.seasonal(flow, SEASONS, window=2, total=True).fits["melt"].params[
        "location"
    ] == pytest.approx(both().fits["melt"].params["location"] + 1)


@pytest.mark.doubts("two_seasons")
@pytest.mark.slow
def test_the_doubt_names_the_months_and_its_remedy_works():
    (doubt,) = (
        d
        for d in ph.fit(ph.Record(daily()).annual_maxima()).document().warnings
        if d.code == "two_seasons"
    )
    assert doubt.value == {"usual": (4, 5, 6, 7), "largest": SEASONS["rain"]}
    assert (
        f"{(TABLE['melt'] > TABLE['rain']).sum()} of the 50 maxima fall in April to July" in doubt
    )
    remedied = ph.seasonal(daily(), **{doubt.option: doubt.value}, rng=1)
    assert "two_seasons" not in codes(remedied.document())
    assert list(ph.seasonal(daily()).seasons.values()) == list(doubt.value.values())


def test_the_test_of_a_split_is_fishers_ratio():
    values = np.r_[np.arange(1.0, 18), 30, 60, 90]
    split = checking.best_split(values, np.array([6] * 17 + [11] * 3))
    assert split.usual == (5, 6, 7)
    assert split.pvalue == pytest.approx(stats.f.sf((60 - 10.5) / (14 - 10.5), 6, 14))


def test_a_month_of_ordinary_floods_joins_the_usual_season():
    values = np.r_[np.arange(1.0, 18), 25, 60, 90, 70]
    months = np.array([6] * 17 + [5, 7, 11, 11])
    assert checking.best_split(values, months).usual == (4, 5, 6)


@pytest.mark.doubts("rejected_law", "wild_value")
def test_one_large_flood_is_no_season():
    table = TABLE.assign(rain=np.r_[500, np.full(45, 2.0), 110, 111, 112, 113])
    assert "two_seasons" not in codes(ph.fit(ph.Record(daily(table)).annual_maxima()).document())


@pytest.mark.doubts("dependent_seasons", "floods_outside_seasons")
def test_floods_in_no_season_and_seasons_that_move_together_are_doubted():
    partly = ph.seasonal(daily(), {"melt": (4, 5, 6, 7), "autumn": (10, 11)}, rng=1)
    assert not partly.warnings
    assert "1, 2, 3, 8, 9, 12" in " ".join(partly.notes)
    assert "floods_outside_seasons" in codes(ph.seasonal(daily(), {"may": [5], "june": [6]}))
    assert "dependent_seasons" in codes(
        ph.seasonal(TABLE.assign(rain=TABLE["melt"] + TABLE["rain"] / 9))
    )
    assert "dependent_seasons" not in codes(ph.seasonal(TABLE.assign(rain=300 - TABLE["melt"])))


@pytest.mark.doubts("hidden_extreme")
def test_each_season_has_the_doubts_of_any_sample():
    flow = daily()
    flow["1983-09-02"] = 2000
    flow["1983-09-03":"1983-12-31"] = np.nan
    (doubt,) = ph.seasonal(flow, SEASONS).warnings
    assert (doubt.code, doubt[:5]) == ("hidden_extreme", "rain:")


@pytest.mark.doubts("design_level_exceeded")
def test_the_record_may_exceed_the_design_level():
    table = TABLE.assign(rain=np.r_[TABLE["rain"][:46] / 3, 300, 320, 340, 360])
    assert "design_level_exceeded" in codes(ph.seasonal(table, law="gumbel").design_level(100))


@pytest.mark.parametrize(
    ("data", "arguments", "cause"),
    [
        (daily(), {"seasons": {"a": (4, 5), "b": (5, 6)}}, "share the months 5"),
        (daily(), {"seasons": {"a": range(1, 13), "b": (5, 6)}}, "share the months 5, 6"),
        (daily(), {"seasons": {"a": (4, 5)}}, "two seasons or more"),
        (daily(), {"seasons": {"a": (4, 13), "b": [1]}}, "from 1 to 12"),
        (daily(), {"seasons": {"a": (5, 6), "b": [1]}}, "the season b: the sample is constant"),
        (daily(TABLE.assign(rain=2)), {}, "one season"),
        (TABLE["melt"], {}, "annual maxima, which lack"),
        (TABLE, {"window": 3}, "maxima of each season already"),
        (pd.DataFrame({"a": daily(), "b": daily()}), {}, "a holds a series"),
        (
            {"a": ph.Record(TABLE["melt"], "m3/s"), "b": ph.Record(TABLE["rain"], "l/s")},
            {},
            "one unit",
        ),
        (TABLE, {"method": "ml", "uncertainty": "profile"}, "need draws"),
        (TABLE.round(), {"law": "poisson"}, "continuous"),
    ],
)
def test_bad_input(data, arguments, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.seasonal(data, **arguments)


@pytest.mark.doubts("intermittent_season", "rejected_law")
@pytest.mark.slow
def test_other_methods_and_seasons_with_no_year_in_common(tmp_path):
    assert ph.seasonal(TABLE, method="ml", n_sim=50).return_level(10).uncertainty == "pboot"
    assert np.isnan(ph.seasonal(TABLE, uncertainty="none").return_level(10).upper)
    assert "no design level" in ph.seasonal(TABLE, law="wakeby", n_sim=50).summary()
    apart = ph.seasonal({"melt": TABLE["melt"][:25], "rain": TABLE["rain"][25:]}, rng=1)
    apart.report(tmp_path / "apart.html")
    assert (tmp_path / "apart.html").read_text().count("<img") == 3


@pytest.mark.slow
def test_the_plots():
    observed, whole, design, melt, rain = both().plot().lines
    assert observed.get_ydata() == pytest.approx(np.sort(TABLE.max(axis=1)))
    periods = 1 / -np.expm1(-np.exp(-whole.get_xdata()))
    assert whole.get_ydata() == pytest.approx(both().return_level(periods).estimate)
    assert melt.get_ydata() == pytest.approx(both().fits["melt"].return_level(periods).estimate)
    assert (rain.get_label(), design.get_label()) == ("Only rain", "Design level")
    assert both().plot("rain").lines[0].get_ydata() == pytest.approx(np.sort(TABLE["rain"]))
    with pytest.raises(ph.DataError, match="there are: melt, rain"):
        both().plot("snow")


@pytest.mark.doubts("two_seasons")
@pytest.mark.slow
def test_the_command(cli, write):
    file = write(daily().rename_axis("date").rename("flow").to_csv())
    advice = "".join(cli("fit", file)[1:]).partition("pyhydro seasonal, with ")[2].split("\n")[0]
    expected = ph.seasonal(daily(), SEASONS, rng=1).return_level(100)
    for flags in (advice.split(), ["--season", "melt=4-7", "--season", "rain=8-1,2,3"]):
        found = json.loads(cli("seasonal", file, *flags, "--format", "json")[1])["return_levels"]
        assert (found[-1]["estimate"], found[-1]["upper"]) == (expected.estimate, expected.upper)
    assert "melt=4,5,6,7" in cli("seasonal", file, "--season", "melt=4-13")[2]


@pytest.mark.slow
@needs_gauges
def test_a_river_of_melt_and_rain():
    record = ph.read(GAUGES / "hydat-08GA072.csv")
    result = ph.seasonal(record, SEASONS, rng=1)
    assert result.design_level(100).estimate > record.series.max()
    assert not result.document().warnings


def test_a_season_is_listed_from_its_first_month():
    found = ph.seasonal(daily(), {"a": (1, 10, 11, 12), "b": (5, 6)}, uncertainty="none")
    assert found.seasons["a"] == (10, 11, 12, 1)


@pytest.mark.doubts("dependent_seasons")
@pytest.mark.parametrize(("later", "doubted"), [([9, 10, 11], True), ([11, 10, 9], False)])
def test_the_level_at_which_seasons_are_dependent(later, doubted):
    """In 15 years, 0.5% is a rank correlation of 0.688."""
    ranks = np.arange(1.0, 16)
    other = np.r_[ranks[:8][::-1], later, ranks[11:]]
    assert stats.spearmanr(ranks, other).statistic == pytest.approx(
        0.7 if doubted else 0.6857, 1e-3
    )
    found = ph.seasonal({"a": ranks, "b": other}, law="gumbel", uncertainty="none")
    assert ("dependent_seasons" in codes(found)) is doubted


@pytest.mark.slow
def test_the_page():
    from pyhydro.web.app import create_app

    file = io.BytesIO(daily().rename_axis("date").rename("flow").to_csv().encode())
    sent = {"upload": [(file, "a.csv")], "analysis": "seasonal", "season": "melt=4-7\nrain=8-3"}
    page = create_app().test_client().post("/open", data=sent, follow_redirects=True).text
    assert "--season melt=4-7 --season rain=8-3" in page
    assert "August to March" in page


def test_a_window_in_hours_slides_in_each_season():
    hours = pd.date_range("2001-01-01", "2020-12-31 23:00", freq="h")
    rain = pd.Series(np.random.default_rng(1).exponential(1, len(hours)), hours)
    seasons = {"first half": range(1, 7), "second half": range(7, 13)}
    result = ph.seasonal(rain, seasons, "gumbel", uncertainty="none", window="6h", total=True)
    totals = rain.rolling(6, center=True, min_periods=1).sum()[hours.month < 7]
    expected = ph.fit(totals.groupby(totals.index.year).max(), "gumbel", uncertainty="none")
    assert dict(result.fits["first half"].params) == pytest.approx(dict(expected.params))


def test_seasons_have_a_name_only_if_their_records_share_it():
    floods = np.random.default_rng(1).gumbel(100, 30, (2, 40))
    for other, expected in ("Alpha", "Alpha"), ("Beta", None):
        seasons = {
            "wet": ph.Record(floods[0], "m3/s", "Alpha"),
            "dry": ph.Record(floods[1], "m3/s", other),
        }
        assert ph.seasonal(seasons).name == expected
