"""What a summary must say of its own numbers, in any face."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.checks.doubts.of_levels import exceeded_too_often
from pyhydro.inference.sample import prepare

from support import DAYS, FLOODS, GAUGES, codes, needs_gauges, river

YEARS = range(1940, 2020)
#: Two humps, which no single distribution fits.
HUMPED = pd.Series(np.random.default_rng(1).normal(np.tile([100, 200], 40), 8), YEARS)


def words(result):
    return " ".join(result.summary().split())


@pytest.mark.doubts("event_in_two_years", "rejected_law")
def test_a_distribution_of_counts_is_rejected_at_once():
    maxima = ph.Record(pd.Series(river(), DAYS)).annual_maxima(8).series.round() * 100
    fit = ph.fit(maxima, "poisson", rng=1)
    assert codes(fit).count("rejected_law") == codes(fit.document()).count("rejected_law") == 1
    assert "rejected_law" not in codes(ph.fit(stats.poisson(4).rvs(60, random_state=1), "poisson"))


@pytest.mark.doubts("break", "prior_conflict", "rejected_law", "too_many_years", "trend")
@pytest.mark.slow
@pytest.mark.parametrize(
    "analysis",
    [
        lambda x: ph.fit(x, rng=1),
        lambda x: ph.fit(x, "gumbel", "ml"),
        lambda x: ph.fit(np.tile(x, 150) + np.linspace(0, 1, 12_000), uncertainty="none"),
        lambda x: ph.fit(ph.Record(x).with_history(1900, 300, []), "gumbel"),
        lambda x: ph.bulletin17c(x, low_outlier_threshold=0),
        lambda x: ph.nonstationary(x, "gumbel"),
    ],
)
def test_every_summary_says_that_the_record_rejects_the_distribution(analysis):
    assert "rejected_law" in codes(analysis(HUMPED).document())


@pytest.mark.doubts("prior_conflict", "rejected_law")
@pytest.mark.slow
def test_so_does_the_command(cli, write):
    file = write(HUMPED.rename_axis("year").rename("flow").to_csv())
    assert "rejects the GEV distribution (Anderson-Darling, p < 0.01)" in "".join(
        cli("fit", file)[1:]
    )
    doubts = json.loads(cli("fit", file, "--format", "json")[1])["doubts"]
    assert ("rejected_law", "law") in [(doubt["code"], doubt["option"]) for doubt in doubts]


@pytest.mark.doubts("prior_conflict", "ranked_values")
def test_a_summary_says_why_the_design_level_is_below_the_estimate():
    heavy = stats.genextreme(-0.45, 100, 30).ppf((np.arange(25) + 0.5) / 25)
    fit = ph.fit(heavy, "gev", "ml")
    assert fit.design_level(100).estimate < fit.return_level(100).estimate
    assert "100 years the design level lies below the estimate, because the prior" in words(fit)
    assert "lies below" in fit.to_dict()["design_remark"]
    assert "finds less spread" in words(ph.fit(heavy, "gumbel", "mom"))
    assert "lies above" in words(ph.fit(900 - heavy, "gev_min", extreme="low"))
    assert ph.fit(FLOODS, rng=1).to_dict()["design_remark"] is None


def test_the_chance_of_exceeding_a_design_level_so_often():
    def doubts(data, period, level, **more):
        return exceeded_too_often(prepare(data, **more), [period], [level])

    x = np.arange(1.0, 35)
    (high,) = doubts(x, 100, 32.5)
    assert f"2 times in 34 years, which has a chance of {stats.binom.sf(1, 34, 0.01):.1%}" in high
    assert not doubts(x, 100, 33.5) + doubts(x, 50, 32.5) + doubts(x, 5, 3)
    assert "fallen below" in doubts(x, 100, 2.5, extreme="low")[0]
    (peaks,) = doubts(x, 50, 32.5, events_per_year=4)
    assert f"in 8 years, which has a chance of {stats.binom.sf(1, 34, 1 / 200):.1%}" in peaks
    bounded = ph.Censored([*x[:30], 40, 40], [*x[:30], np.inf, np.inf])
    assert doubts(bounded, 100, 35)
    assert not doubts(bounded, 100, 45)
    assert not exceeded_too_often(prepare(x), [100], [32.5], among=2)


@pytest.mark.doubts("design_level_exceeded", "two_seasons")
@needs_gauges
def test_a_river_of_melt_and_rain():
    fit = ph.fit(ph.read(GAUGES / "hydat-08GA072.csv").annual_maxima(), rng=1)
    doubts = {doubt.code: doubt for doubt in fit.document().warnings}
    assert set(doubts) == {"design_level_exceeded", "two_seasons"}
    assert doubts["two_seasons"].value == {
        "usual": (4, 5, 6, 7),
        "largest": (8, 9, 10, 11, 12, 1, 2, 3),
    }
    assert "lies below the estimate" in words(fit)


@pytest.mark.slow
@pytest.mark.doubts("ranked_values", "beyond_record", "few_stations")
@pytest.mark.parametrize("order", [1, -1])
def test_ranked_values_are_tested_for_no_change(order, cli, write):
    rng = np.random.default_rng(1)
    ranked = np.sort(rng.gumbel(500, 100, (3, 40)).round())[:, ::order]
    for result in (ph.fit(ranked[0]), ph.regional(list(ranked), rng=1)):
        summary = result.summary()
        assert "ranked by size" in summary
        assert "shows a" not in summary
    code, out, _ = cli("check", write("\n".join(map(str, ranked[0]))))
    assert (code, "ranked by size" in out) == (0, True)
