"""A change that several stations share, against SciPy and against simulated truth."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.checks.field_significance import change_statistics, field_significance

from support import network_of

YEARS = pd.Index(range(1971, 2011), name="year")


def floods(seed, stations=12, correlation=0.5, gaps=False):
    """Return years by stations of Gumbel floods, whose normal scores have this correlation."""
    rng = np.random.default_rng(seed)
    shared = np.sqrt(correlation) * rng.normal(size=(len(YEARS), 1))
    scores = shared + np.sqrt(1 - correlation) * rng.normal(size=(len(YEARS), stations))
    table = stats.gumbel_r.ppf(stats.norm.cdf(scores), 100, 30)
    if gaps:
        first = rng.integers(0, 25, stations)
        offsets = np.arange(len(YEARS))[:, None] - first
        table[(offsets < 0) | (offsets >= rng.integers(12, 40, stations))] = np.nan
    return table


def test_the_statistics_are_spearmans_and_pettitts():
    table = floods(1, 4, gaps=True).round(-1)
    order = np.random.default_rng(2).permutation(len(table))
    (trends,), (breaks,) = change_statistics(table, order[None])
    for column, trend, largest in zip(table[order].T, trends, breaks, strict=True):
        values = column[~np.isnan(column)]
        rho = stats.spearmanr(np.arange(len(values)), values).statistic
        assert trend == pytest.approx(abs(rho) * np.sqrt(len(values) - 1), rel=1e-4)
        signs = np.sign(values[:, None] - values)
        pettitts = max(abs(signs[:t, t:].sum()) for t in range(len(values)))
        squares = np.var(stats.rankdata(values)) * len(values)
        assert largest == pytest.approx(pettitts / 2 / np.sqrt(squares), rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("correlation", "gaps"), [(0, False), (0.8, False), (0.8, True)])
def test_shared_years_make_no_false_alarms(correlation, gaps):
    """At the 10% level, 200 trials give 20 with a standard error of 4.2."""
    pvalues = [field_significance(floods(seed, 12, correlation, gaps)) for seed in range(200)]
    for rejections in (np.array(pvalues) < 0.1).sum(axis=0):
        assert 7 <= rejections <= 33


def test_a_weak_trend_at_every_station_is_found_though_no_station_stands_out():
    table = floods(3, 60, 0) + np.linspace(0, 22, len(YEARS))[:, None]
    alone = [stats.spearmanr(YEARS, column).pvalue for column in table.T]
    assert min(alone) > 0.015 / 60
    assert field_significance(table).trend < 0.015


def test_a_strong_trend_at_one_station_of_many_is_found():
    table = floods(3, 60, 0.5)
    assert field_significance(table).trend > 0.05
    table[:, 7] += np.linspace(0, 300, len(YEARS))
    assert field_significance(table).trend < 0.015


def test_stations_that_say_nothing_change_nothing():
    table = floods(4)
    idle = np.full((len(table), 3), np.nan)
    idle[:2, 0] = 1, 2
    idle[:, 1] = 5
    assert field_significance(np.hstack([idle, table])) == field_significance(table)


def changes_in(result):
    return {d.code: d for d in result.document().warnings if d.code in ("trend", "break")}


def region(table):
    return ph.regional(table, n_sim=20, rng=1)


ALLOWED = ("trend", "break", "discordant_stations", "heterogeneous_region", "rejected_law")


@pytest.mark.doubts(*ALLOWED, "dependent_stations")
@pytest.mark.parametrize("form", [lambda t: t, lambda t: dict(t.items()), lambda t: t.T.to_numpy()])
def test_a_region_names_the_stations_that_rise_and_those_that_fall(form):
    table = pd.DataFrame(floods(5, 6), YEARS)
    assert changes_in(region(form(table))) == {}
    table[[1, 2, 4]] += np.linspace(0, 250, len(YEARS))[:, None] * [1, 1, -0.3] + [0, 0, 75]
    table[4] *= np.linspace(2, 1, len(YEARS))
    trend = changes_in(region(form(table)))["trend"]
    # Station 0 falls by chance.
    assert [n for n in table if stats.kendalltau(YEARS, table[n]).pvalue < 0.05] == [0, 1, 2, 4]
    assert "4 of the 6 stations show a trend (rising: 1, 2; falling: 0, 4)" in trend


@pytest.mark.doubts(*ALLOWED, "dependent_stations")
def test_a_region_dates_a_break():
    table = pd.DataFrame(floods(5, 6), YEARS, list("ABCDEF"))
    table.loc[1991:, ["B", "C"]] += 300
    doubt = changes_in(region(table))["break"]
    assert "2 of the 6 stations show a break after 1990 (B, C)" in doubt
    assert (doubt.option, doubt.value) == ("since", 1991)
    # That advice would leave this station too few years.
    table.loc[2000:, "F"] = np.nan
    assert changes_in(region(table))["break"].option is None


@pytest.mark.slow
@pytest.mark.doubts("trend", "break", "few_stations")
def test_a_network_names_a_ramp_at_every_gauge():
    records, sites = network_of(12)
    sites = sites.drop(columns="true_100")
    assert changes_in(ph.network(records, sites, log=["area"], rng=1)) == {}
    ramped = {name: floods * np.linspace(1, 4, len(floods)) for name, floods in records.items()}
    changes = changes_in(ph.network(ramped, sites, log=["area"], rng=1))
    assert "12 of the 12 stations show a trend (rising: " in changes["trend"]
    assert "of the 12 stations show a break" in changes["break"]


@pytest.mark.doubts(*ALLOWED, "dependent_stations", "prior_conflict", "design_level_exceeded")
def test_a_station_that_breaks_by_chance_does_not_date_the_others_break():
    table = pd.DataFrame(floods(5, 6), YEARS, list("ABCDEF"))
    table.loc[1984:, ["B", "C", "D"]] += 300
    table.loc[1999:, "F"] += 300
    doubt = changes_in(region(table))["break"]
    assert "most after about 1983" in doubt
    assert doubt.value == 1984
    table.loc[1984:1998, "D"] -= 300
    doubt = changes_in(region(table.drop(columns="A")))["break"]
    assert ("between 1983 and 1999" in doubt, doubt.option) == (True, None)
