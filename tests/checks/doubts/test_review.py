"""Answers that make no sense say so, through every door; and clean ones keep quiet."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats
from studies import doubts as study

import pyhydro as ph

from support import DAYS, FLOODS, codes, doubts_of, law, river, snowmelt

GUMBEL = pd.Series(np.round(np.random.default_rng(4).gumbel(100, 30, 40), 1), range(1980, 2020))


def destroyed_gauge():
    flow = pd.Series(river(), DAYS)
    flow["1995-06-10"], flow["1995-06-12":"1995-08-15"] = 900, np.nan
    return flow


def flood_at_new_year():
    flow = snowmelt()
    flow["1989-12-31":"1990-01-01"] = 700, 650
    return flow


def dry_river():
    wetness = np.exp(np.random.default_rng(3).normal(0, 0.6, 50))[DAYS.year - 1970]
    season = 3 + 2 * np.cos(2 * np.pi * DAYS.day_of_year.to_numpy() / 365)
    return pd.Series(np.maximum(0, season * wetness - 0.7), DAYS).round(3)


# The data, the flags that take their sample, that sample, and what must be said.
CASES = {
    "undated": (lambda: pd.Series(river(3000)), [], ph.Record, "3,000 values without dates"),
    "left out": (destroyed_gauge, [], lambda x: ph.Record(x).annual_maxima(), "1995 (900)"),
    "wild": (
        lambda: GUMBEL.mask(GUMBEL.index == 2000, 10000),
        [],
        ph.Record,
        "10000 (2000) is wild",
    ),
    "two wild": (lambda: GUMBEL.mask(GUMBEL.index > 2017, GUMBEL * 35), [], ph.Record, "are wild"),
    "twice": (flood_at_new_year, [], lambda x: ph.Record(x).annual_maxima(), "1989 and 1990"),
    "mixed peaks": (
        snowmelt,
        ["--per-year", 2],
        lambda x: ph.Record(x).peaks_over_threshold(2),
        "contradict the record's annual maxima",
    ),
    "zeros": (
        dry_river,
        ["--extreme", "low", "--window", 7],
        lambda x: ph.Record(x).annual_minima(window=7),
        "10 of the 50 values are zero",
    ),
}


@pytest.mark.doubts(
    "break",
    "design_level_exceeded",
    "doubtful_stations",
    "estimate_outside_interval",
    "event_in_two_years",
    "excluded_values",
    "hidden_extreme",
    "high_variability",
    "impossible_level",
    "many_zeros",
    "peaks_contradict_maxima",
    "prior_conflict",
    "rejected_law",
    "runs_dry",
    "too_many_years",
    "trend",
    "wild_value",
)
@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_every_analysis_raises_the_doubt(case, cli, tmp_path):
    make, flags, take, said = CASES[case]
    series, path = make(), tmp_path / "gauge.csv"
    series.rename("flow").rename_axis("date").to_csv(path, index=case != "undated")
    sample = take(series)
    name = "gpd3" if sample.threshold else "gumbel"
    fixed = {"location": sample.threshold} if sample.threshold else None
    fit, raised = doubts_of(lambda: ph.fit(sample, name, fixed=fixed, rng=1))
    assert said in raised
    assert said in " ".join(fit.warnings)
    assert said in doubts_of(lambda: ph.compare(sample, [name], n_sim=19))[1]
    assert ph.fit_many([sample], name, fixed=fixed).doubtful.all()
    for command in (["fit"], ["check"], ["batch"], ["compare", "--n-sim", 19]):
        code, out, err = cli(*command, path, *flags)
        assert (code, said in out + err) == (0, True), command
        assert not any(
            python in out + err for python in ("_zeros", "max_missing", "_start", "per_year=")
        )
        assert "Nothing found" not in out


@pytest.mark.doubts("event_in_two_years", "hidden_extreme", "impossible_level", "many_zeros")
def test_the_remedies_work():
    assert "max_missing=0.18" in doubts_of(ph.Record(destroyed_gauge()).annual_maxima)[1]
    assert ph.Record(destroyed_gauge()).annual_maxima(max_missing=0.18).series[1995] == 900
    month = int(ph.Record(flood_at_new_year()).annual_maxima().warnings[0].split("=")[-1])
    assert ph.Record(flood_at_new_year()).annual_maxima(month).warnings == []
    assert doubts_of(lambda: ph.fit(law("gumbel", 100, 30).rvs(999, 1), events_per_year=1))[1] == ""
    lows = ph.Record(dry_river()).annual_minima(window=7)
    assert (
        "negative although no observed value is; the sample has zeros, so give split_zeros=True"
        in " ".join(ph.compare(lows, n_sim=19).warnings)
    )
    assert ph.fit(lows, "lognormal", split_zeros=True).return_level(10).estimate == 0


@pytest.mark.doubts("doubtful_stations", "hidden_extreme")
def test_a_year_left_out_marks_its_station_among_many():
    table = pd.DataFrame({"a": river(), "b": destroyed_gauge()}, DAYS).rename_axis("time")
    maxima, said = doubts_of(lambda: ph.annual_maxima(table))
    assert "(b)" in said
    assert ph.fit_many(maxima, "gumbel").doubtful.tolist() == [False, True]
    lazy = ph.annual_maxima(xr.DataArray(table).chunk(time=5000))
    assert ph.fit_many(lazy, "gumbel", dim="year").doubtful.values.tolist() == [False, True]


@pytest.mark.doubts("event_in_two_years", "hidden_extreme")
def test_a_doubt_goes_with_the_years_that_it_is_about():
    floods = ph.Record(destroyed_gauge()).annual_maxima()
    assert "1995" in " ".join(floods.between(1990, None).warnings)
    assert "1995" not in " ".join(floods.between(1996, None).warnings)


@pytest.mark.doubts(
    "estimate_outside_interval", "every_law_rejected", "excluded_values", "wild_value"
)
def test_an_estimate_outside_its_interval_and_a_ranking_of_rejected_laws():
    wild = GUMBEL.mask(GUMBEL.index == 2000, 10000)
    assert "outside its own confidence interval" in " ".join(ph.fit(wild, rng=1).warnings)
    assert "every distribution is rejected" in " ".join(ph.compare(wild, n_sim=99).warnings)


@pytest.mark.doubts("default_law", "doubtful_stations", "event_in_two_years")
def test_the_default_law_names_a_better_one(cli, write):
    record = ph.Record(pd.Series(river(), DAYS))
    for sample, better in (
        (record.annual_minima(), "gev_min"),
        (record.peaks_over_threshold(3), "gpd3"),
    ):
        fit, said = doubts_of(lambda sample=sample: ph.fit(sample))
        assert (fit.law, f"distribution='{better}'" in said) == ("gev", True)
        assert better in doubts_of(lambda sample=sample: ph.fit_many([sample]))[1]
        assert "default" not in doubts_of(lambda sample=sample: ph.fit(sample, "gev"))[1]
    assert (
        "--distribution gpd3"
        in cli("fit", write("\n".join(map(str, FLOODS))), "--events-per-year", 2)[1]
    )


@pytest.mark.doubts("ranked_values")
def test_a_shape_near_zero_is_not_called_heavy():
    x = law("gev", 100, 30, -0.008).ppf((np.arange(60) + 0.5) / 60)
    for fit in (ph.fit(x, rng=1), ph.fit(x, method="ml"), ph.fit(x, uncertainty="none")):
        assert "heavy" not in fit.summary() + repr(fit)
    assert "heavy" in ph.fit(law("gev", 100, 30, -0.3).rvs(150, 1), rng=1).summary()


@pytest.mark.doubts("many_zeros")
def test_a_trend_among_ties_has_no_size(cli, write):
    flows = [0] * 32 + [2, 1, 3, 4, 5, 6, 7, 8]
    assert "a rising trend; one distribution" in cli("check", write("\n".join(map(str, flows))))[1]


@pytest.mark.doubts("break", "excluded_values", "prior_conflict", "rejected_law")
@pytest.mark.simulation
def test_clean_records_seldom_raise_a_doubt():
    raised = [study.clean(shape, n, 75) for shape in (-0.1, 0.1) for n in (20, 100)]
    assert np.mean([bool(codes) for records in raised for codes in records]) < 0.05


@pytest.mark.simulation
def test_anderson_darling_keeps_its_level_on_rounded_data():
    samples = np.round(np.random.default_rng(1).gumbel(100, 30, (400, 60)), -1)
    tests = (
        ph.fit(x, "gumbel", uncertainty="none").goodness_of_fit("ad", n_sim=99, rng=i)
        for i, x in enumerate(samples)
    )
    assert 0.025 < np.mean([test.pvalue <= 0.05 for test in tests]) < 0.075


@pytest.mark.doubts("beyond_record", "few_stations")
def test_the_years_of_a_record_of_peaks_are_its_size_over_its_rate():
    """90 peaks at 3 a year are 30 years, and a return period is far beyond five times that."""
    peaks = stats.expon(100, 40).rvs((4, 90), random_state=1)
    fit = ph.fit(peaks[0], "gpd3", events_per_year=3, rng=1)
    region = ph.regional([ph.Record(row, events_per_year=3) for row in peaks], "gpd3", rng=1)
    for result, years in ((fit, 30), (region, 120)):
        assert "beyond_record" not in codes(result.return_level(5 * years - 1))
        assert "beyond_record" in codes(result.return_level(5 * years + 1))


@pytest.mark.doubts("break", "trend")
def test_the_remedy_for_a_break_starts_in_the_next_year():
    doubts = ph.fit(ph.example("nile"), uncertainty="none").document().warnings
    assert [doubt.value for doubt in doubts if doubt.code == "break"] == [1899]
