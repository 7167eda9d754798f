"""Signs, counts and factors that no identity pins down, each against its own derivation."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.checks.slopes import Slopes
from pyhydro.distributions.registry import find_law
from pyhydro.inference.design.points import weighted_percentiles
from pyhydro.inference.groups import typical
from pyhydro.inference.positions import positions_of
from pyhydro.inference.sample import prepare
from pyhydro.records import units

from support import DAYS, FLOODS, codes, lenient, river

pytestmark = lenient


@pytest.mark.parametrize("unit", units.USUAL)
def test_the_usual_units_mean_what_pint_says(unit):
    assert units.parsed_measure(unit) is units.USUAL[unit].measure


def test_a_distribution_needs_no_table_for_its_design_level():
    glo = find_law("glo")
    bare = type(glo)("bare_glo", glo.reduced, replace(glo.kernel, table=None), title="bare")
    levels = [ph.fit(FLOODS, law, rng=1).design_level(100).estimate for law in (bare, glo)]
    assert levels[0] == pytest.approx(levels[1], rel=2e-3)


def test_a_doubt_and_a_kind_survive_pickling():
    peaks = ph.Record(pd.Series(river(), DAYS)).peaks_over_threshold(per_year=3)
    assert pickle.loads(pickle.dumps(peaks)).kind == "peaks"
    doubt = pickle.loads(pickle.dumps(ph.fit(peaks, uncertainty="none").warnings[-1]))
    assert (doubt.code, doubt.option, doubt.value) == ("default_law", "law", "gpd3")


def test_a_grid_marks_the_stations_that_fit_doubts():
    rows = stats.gumbel_r(100, 20).rvs((4, 40), random_state=1)
    rows[1, 3] = 1e5
    rows[2, :4] = 0
    rows[3, 8:] = np.nan
    alone = [bool(ph.fit(row[~np.isnan(row)], uncertainty="none").warnings) for row in rows]
    assert ph.fit_many(rows, "gev", axis=1).doubtful.tolist() == alone == [False, True, True, True]


def test_the_years_of_a_record_of_peaks_are_its_size_over_its_rate():
    """90 peaks at 3 a year are 30 years, and a return period is far beyond five times that."""
    peaks = stats.expon(100, 40).rvs((4, 90), random_state=1)
    fit = ph.fit(peaks[0], "gpd3", events_per_year=3, rng=1)
    region = ph.regional([ph.Record(row, events_per_year=3) for row in peaks], "gpd3", rng=1)
    for result, years in ((fit, 30), (region, 120)):
        assert "beyond_record" not in codes(result.return_level(5 * years - 1))
        assert "beyond_record" in codes(result.return_level(5 * years + 1))


def test_an_information_criterion_counts_the_free_parameters():
    peaks = ph.Record(pd.Series(river(), DAYS)).peaks_over_threshold(per_year=3)
    dry = np.r_[FLOODS, 0, 0, 0]
    for ranking, law, free in (
        (ph.compare(peaks, ["gpd3"], test=None), "gpd3", 2),
        (ph.compare(dry, ["gev"], test=None, split_zeros=True), "gev", 4),
    ):
        row = ranking.to_frame().iloc[0]
        fit = ranking.fits[law]
        assert row["aic"] == pytest.approx(2 * free - 2 * fit.loglik)
        assert row["bic"] == pytest.approx(free * np.log(fit.n) - 2 * fit.loglik)


def test_fixed_parameters_lower_the_fewest_values():
    assert ph.fit([3.0, 4.0, 7.0], "gev", "ml", "none", fixed={"shape": 0}).n == 3
    with pytest.raises(ph.DataError, match="needs at least 4"):
        ph.fit([3.0, 4.0, 7.0], "gev", "ml", "none")


def test_sens_limits_allow_for_ties_in_time_and_value():
    rng = np.random.default_rng(1)
    times = np.repeat(np.arange(8.0), 12)
    values = np.round(0.3 * times + rng.normal(size=96), 1)

    _, tied = np.unique(values, return_counts=True)
    variance = (96 * 95 * 197 - tied @ ((tied - 1) * (2 * tied + 5))) / 18
    peer = stats.theilslopes(values, times, 0.9)
    assert Slopes(values, times).limits(variance, 0.9) == pytest.approx(peer[2:])


def test_the_bound_of_a_bulletin_curve():
    logs = np.r_[3 - stats.gamma(1.2, scale=0.3).ppf(np.linspace(0.02, 0.98, 60)), 3.4]
    flows = pd.Series(10**logs, range(1950, 2011))
    bound = 10 ** (logs.mean() - 2 * logs.std(ddof=1) / stats.skew(logs, bias=False))
    found = ph.bulletin17c(flows, low_outlier_threshold=0, skew="station")
    (doubt,) = (doubt for doubt in found.warnings if doubt.code == "excluded_values")
    assert f"above at {bound:.5g}" in doubt


def test_an_unlikely_threshold_gives_the_share_of_other_years_under_it():
    """Nine of 38 gauged floods are under 9.5; Laplace's rule makes that 10 in 40."""
    flows = pd.Series(np.arange(1.0, 39), range(1980, 2018))
    found = ph.bulletin17c(flows, thresholds=[(1900, 1979, 9.5, np.inf)], low_outlier_threshold=0)
    (doubt,) = (doubt for doubt in found.warnings if doubt.code == "unlikely_threshold")
    assert "80 of 80 years" in doubt
    assert "only 25% of" in doubt


def test_pivotal_draws_of_a_mirrored_sample_are_mirrored():
    x = stats.gamma(20).rvs(25, random_state=3)
    high = ph.fit(x, "pearson3", n_sim=20_000, rng=1).return_level([1.05, 20])
    low = ph.fit(-x, "pearson3", n_sim=20_000, rng=1, extreme="low").return_level([1.05, 20])
    assert np.r_[high.lower, high.upper] == pytest.approx(-np.r_[low.upper, low.lower], rel=0.01)


def test_the_scaled_gap_of_a_pair():
    first, second = np.arange(30.0), np.arange(50.0) + 10.5
    gap = stats.ks_2samp(first, second).statistic
    for size, share in ((None, 1), (10, 0.25)):
        found = ph.homogeneity([first, second], effective_size=size, n_sim=19).pairs["scaled"]
        assert found.iloc[0] == pytest.approx(gap * (share * 30 * 50 / 80) ** 0.5)


@pytest.mark.parametrize(("between", "twice"), [(1075, True), (1060, False)])
def test_a_flood_at_new_year_is_measured_from_the_base_flow(between, twice):
    """Two peaks of 100 over a base flow of 1,000 are one unless it falls by a third between."""
    flow = pd.Series(1000.0, DAYS)
    flow[(DAYS.month == 6) & (DAYS.day == 1)] = 1050
    flow["1999-12-30":"2000-01-02"] = [1100, between, between, 1101]
    assert ("event_in_two_years" in codes(ph.Record(flow).annual_maxima())) is twice


def test_a_peak_may_stand_alone_between_gaps():
    flow = pd.Series(np.nan, DAYS[:3650])
    flow.iloc[::30] = np.arange(122.0)
    assert len(ph.Record(flow).peaks_over_threshold(threshold=100.5, trough=1)) == 21


def test_the_lowest_monthly_mean():
    flow = pd.Series(river(), DAYS)
    expected = flow.resample("MS").mean().resample("YS").min()
    assert ph.Record(flow).monthly_minima().series.to_numpy() == pytest.approx(expected.to_numpy())


def test_a_changing_distribution_wants_five_values_for_each_parameter():
    floods = pd.Series(stats.gumbel_r(100, 20).rvs(15, random_state=1), range(2000, 2015))
    assert "few_values" not in codes(ph.nonstationary(floods, "gumbel"))
    assert "few_values" in codes(ph.nonstationary(floods[:14], "gumbel"))


def test_an_interval_ranks_as_its_middle():
    sample = prepare(ph.Censored([1, 2, 3, 4, 2.2], [1, 2, 3, 4, 4.6]))
    assert positions_of(sample).probability == pytest.approx([0.1, 0.3, 0.5, 0.9])


def test_the_typical_factor_of_each_prior():
    assert typical(ph.priors.uniform(0.8, 1.6)) == pytest.approx((1.2, 0.2))
    assert typical(ph.priors.lognormal(np.log(2), 0.1)) == pytest.approx((2, 0.2))


def test_an_infinite_percentile_keeps_its_sign():
    values = np.array([-np.inf, 0, np.inf])
    assert weighted_percentiles(values, np.full(3, 1 / 3), [0.1, 0.9]).tolist() == [-np.inf, np.inf]


@pytest.mark.parametrize("extreme", ["high", "low"])
def test_the_profile_of_a_return_period_with_zeros(extreme):
    """A fifth of the years are dry, and the others have the limits of their own fit."""
    wet = ph.fit(FLOODS, "lognormal", "ml", extreme=extreme).return_period(30)
    dry = np.r_[FLOODS, np.zeros(len(FLOODS) // 4)]
    found = ph.fit(dry, "lognormal", "ml", extreme=extreme, split_zeros=True).return_period(30)
    expected = 0.8 / np.array([wet.lower, wet.upper]) + (0.2 if extreme == "low" else 0)
    assert [found.lower, found.upper] == pytest.approx(1 / expected)


def test_zeros_are_not_split_from_negative_values():
    with pytest.raises(ph.DataError, match=r"positive or zero$"):
        ph.fit(np.r_[FLOODS, 0, -1], split_zeros=True)
