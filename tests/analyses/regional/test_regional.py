import json
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import pyhydro as ph
from pyhydro.analyses.regional.accuracy import Refits, _plausible_correlations, _plausible_growth
from pyhydro.analyses.regional.homogeneity import critical_discordancy, mean_correlation
from pyhydro.base.codes import Code

from support import ROOT, codes, daily, doubts_of

REGIONS = json.loads((ROOT / "reference_outputs/regional.json").read_text())["regions"]
NAMES = {"glo": "glo", "gev": "gev", "gno": "lognormal3", "pe3": "pearson3", "gpa": "gpd3"}
each_region = pytest.mark.parametrize("case", REGIONS, ids=lambda case: case["name"])


def peaks(case):
    return {station["id"]: station["peak"] for station in case["stations"]}


def table(stations=8, years=40, shape=-0.1, seed=1):
    x = stats.genextreme.rvs(shape, 100, 30, size=(years, stations), random_state=seed)
    return pd.DataFrame(x, range(1960, 1960 + years), [f"s{i}" for i in range(stations)])


def within(found, expected, key):
    assert (np.abs(np.subtract(found, expected[key])) <= expected[f"{key}_tol"]).all(), key


@pytest.mark.doubts("dependent_stations", "heterogeneous_region", "rejected_law")
@each_region
def test_the_tests_against_lmomrfa(case):
    region, expected = ph.regional(peaks(case), rng=1), case["expected"]
    assert region.stations.tolist() == list(peaks(case))
    ours = np.column_stack([region.index_floods, region.ratios])
    np.testing.assert_allclose(ours, expected["lmoments"], rtol=1e-6)
    assert region.discordancy == pytest.approx(expected["D"], rel=1e-6)
    assert region.dispersion == pytest.approx(expected["V"], rel=1e-6)
    assert list(region.kappa.values()) == pytest.approx(expected["kappa"], abs=1e-4)
    within(region.heterogeneity, expected, "H")
    for theirs, name in NAMES.items():
        law = expected["laws"][theirs]
        within(region.goodness_of_fit[name], law, "Z")
        curve = ph.regional(peaks(case), name, 20, 1).growth_curve(expected["return_periods"])
        assert curve.estimate == pytest.approx(law["growth"], abs=1e-4)


@pytest.mark.slow
@pytest.mark.doubts("dependent_stations", "heterogeneous_region", "rejected_law")
@each_region
def test_the_bounds_against_lmomrfa(case):
    periods = case["expected"]["return_periods"]
    for bounds in case["expected"]["bounds"]:
        region = ph.regional(peaks(case), NAMES[bounds["law"]], rng=1)
        curve = region.growth_curve(periods, correlation=bounds["correlation"])
        levels = region.return_level(periods, correlation=bounds["correlation"])
        within(curve.rmse, bounds["growth"], "rmse")
        within(levels.rmse[0], bounds["first_station"], "rmse")
        # lmomRFA takes its limits from the regions that are simulated from the fitted curve.
        refits = region._refits_with(bounds["correlation"]).from_fitted
        true, refitted = refits.growth_factors(region._region.law, 1 / np.array(periods), True)
        errors = refitted / true
        of_curve = curve.estimate / np.quantile(errors, [0.95, 0.05], axis=0)
        errors *= refits.means[:, :1]
        of_station = levels.estimate[0] / np.quantile(errors, [0.95, 0.05], axis=0)
        for row, key in enumerate(["lower", "upper"]):
            within(of_curve[row], bounds["growth"], key)
            within(of_station[row], bounds["first_station"], key)


def test_the_limits_come_from_curves_whose_refits_are_near_the_fitted_one():
    region = ph.regional(table(), rng=1)
    from_fitted, from_plausible = region._refits_with(0)
    fitted = list(region.params.values())
    spread = (from_fitted.params - fitted).std(axis=0)
    assert (np.abs(from_plausible.params - fitted).mean(axis=0) < spread / 4).all()
    assert from_plausible.true_params.std(axis=0) == pytest.approx(spread, rel=0.15)


def test_a_correlation_is_as_uncertain_as_its_estimate():
    """Its odds over the true ones are a sample variance, which is a scaled chi-square."""
    frame = table(1).to_numpy() + table(seed=2)
    region = ph.regional(frame, n_sim=20, rng=1)._region
    shared = np.random.default_rng(1).normal(size=(5000, 40))
    measured = round(region.correlation, 2)
    true = _plausible_correlations(region, measured, shared).ravel()
    ratios = measured / (1 - measured) * (1 - true) / true
    assert stats.kstest(39 * ratios, stats.chi2(39).cdf).pvalue > 0.01
    assert not _plausible_correlations(region, 0, shared).any()


def test_the_limits_do_not_jump_at_the_measured_correlation():
    region = ph.regional(table(1, 15).to_numpy() + table(8, 15, seed=2), n_sim=200, rng=1)
    measured = round(region.correlation, 2)
    before, at, after = (
        region.growth_curve(10, correlation=measured + step).lower for step in (-0.01, 0, 0.01)
    )
    assert at == pytest.approx((before + after) / 2, abs=abs(after - before))


@pytest.mark.slow
def test_a_summary_states_the_error_that_other_seeds_show():
    floods = table(6, 25, shape=-0.3)
    uppers = np.array(
        [ph.regional(floods, n_sim=100, rng=seed).return_level(100).upper for seed in range(30)]
    )
    largest = 100 * (uppers.std(axis=0, ddof=1) / uppers.mean(axis=0)).max()
    text = " ".join(ph.regional(floods, n_sim=100, rng=1).summary(100, correlation=0).split())
    stated, advised = re.search(r"or ([\d.]+)%\. To lower it, use n_sim=(\d+)", text).groups()
    assert largest / 2 < float(stated) < 2.5 * largest
    assert "seed:" not in ph.regional(floods, n_sim=int(advised), rng=1).summary(100)


@pytest.mark.doubts(
    "many_zeros",
    "discordant_stations",
    "few_values",
    "heterogeneous_region",
    "high_variability",
    "rejected_law",
)
def test_zeros_are_split_off_for_a_stations_design_level():
    dry = [0] * 11 + [0.2, 1.3, 1.6, 5.4, 10, 24, 32, 119, 170]
    region = ph.regional(dict(table().items()) | {"dry": dry}, n_sim=20, rng=1)
    alone = ph.fit(dry, split_zeros=True, uncertainty="none").design_level(100, prior=region.prior)
    assert region.design_level(100).estimate[-1] == pytest.approx(alone.estimate)
    assert alone.estimate > 119


@pytest.mark.doubts(*Code)
@pytest.mark.parametrize(
    ("odd", "reason"),
    [([0] * 18 + [9, 40], "18 zeros"), ([5] * 18 + [9, 9], "18 least values")],
)
def test_a_station_without_a_posterior_has_no_design_level_and_leaves_the_prior(odd, reason):
    region = ph.regional(dict(table().items()) | {"odd": odd}, n_sim=20, rng=1)
    design = region.design_level(100)
    assert np.isnan(design.estimate).tolist() == [False] * 8 + [True]
    assert any(doubt.code == "no_result" and reason in doubt for doubt in design.warnings)
    assert repr(region.prior) == repr(ph.regional(table(), n_sim=20, rng=1).prior)


def test_the_critical_discordancy_is_hosking_and_wallis_table():
    printed = [1.333, 1.648, 1.917, 2.140, 2.329, 2.491, 2.632, 2.757, 2.869, 2.971, 3]
    assert [critical_discordancy(n) for n in range(5, 16)] == pytest.approx(printed, abs=5e-4)


@pytest.mark.slow
@pytest.mark.doubts("heterogeneous_region")
@pytest.mark.parametrize("name", ["kappa", "wakeby"])
def test_a_flexible_curve_has_the_regions_kurtosis(name):
    region = ph.regional(peaks(REGIONS[0]), name, 100, 1)
    found = ph.distribution(name, **region.params).lmoments(4)
    assert found == pytest.approx([1, *region.regional_ratios], rel=1e-6)
    assert np.isfinite(region.to_frame().drop(columns="unit").to_numpy(float)).all()


@pytest.mark.slow
def test_every_form_gives_one_answer():
    frame = table()
    frame.iloc[:7, 2] = np.nan
    forms = [
        frame,
        frame[::-1],
        {name: frame[name].dropna() for name in frame},
        [frame[name].dropna().to_numpy() for name in frame],
        xr.DataArray(frame.to_numpy(), {"year": frame.index, "station": frame.columns}),
    ]
    first, *others = (ph.regional(form, n_sim=50, rng=1) for form in forms)
    for other in others:
        assert other.heterogeneity == pytest.approx(first.heterogeneity)
        assert other.design_level(100).estimate == pytest.approx(first.design_level(100).estimate)


def test_an_ungauged_site():
    region = ph.regional(table(), rng=1)
    assert region.return_level(100, index_flood=250).upper == pytest.approx(
        250 * region.growth_curve(100).upper
    )


@pytest.mark.doubts(
    "discordant_stations", "heterogeneous_region", "not_flows", "rejected_law", "wild_value"
)
def test_the_prior_finds_the_regions_shape_and_spread():
    alike = ph.regional(table(40, 60, -0.3), n_sim=20, rng=1).prior
    assert alike._values == pytest.approx((-0.3, 0.1), abs=0.04)
    shapes = stats.norm.ppf((np.arange(60) + 0.5) / 60, 0, 0.25)
    assert ph.regional(table(60, 60, shapes), n_sim=20, rng=1).prior._values == pytest.approx(
        (0, 0.25), abs=0.04
    )


@pytest.mark.doubts("discordant_stations", "heterogeneous_region")
def test_design_levels_keep_each_stations_location_and_scale():
    frame = table() + np.arange(8) * 100
    region, told = doubts_of(lambda: ph.regional(frame, rng=1))
    assert "is heterogeneous" in told
    alone = ph.fit(frame["s5"], "gev").design_level([10, 100], prior=region.prior)
    assert region.design_level([10, 100]).estimate[5] == pytest.approx(alone.estimate)
    assert region.design_level([10, 100]).to_frame().loc[("s5", 100), "upper"] == pytest.approx(
        alone.upper[1]
    )


@pytest.mark.doubts("dependent_stations")
def test_correlation_is_measured_by_year():
    rng = np.random.default_rng(1)
    z = np.sqrt(0.5) * (rng.normal(size=(200, 1)) + rng.normal(size=(200, 10)))
    frame = pd.DataFrame(np.exp(z / 2), range(1800, 2000))
    region = ph.regional({i: frame[i].iloc[5 * i :] for i in frame}, n_sim=50, rng=1)
    expected = np.corrcoef(z.T)[np.triu_indices(10, 1)].mean()
    assert region.correlation == pytest.approx(expected, abs=0.03)
    assert "correlated" in doubts_of(lambda: region.growth_curve(100))[1]


@pytest.mark.doubts("heterogeneous_region")
def test_minima_keep_their_tail():
    records = {i: ph.Record(daily("1980-01-01", "2009-12-31", i)).annual_minima() for i in range(5)}
    region = ph.regional(records, n_sim=50, rng=1)
    assert region.law == "gev_min"
    assert region.growth_curve(10).upper < 1
    assert (region.design_level(10).estimate < region.index_floods).all()
    records[0] = ph.Record(daily("1980-01-01", "2009-12-31")).annual_maxima()
    with pytest.raises(ph.DataError, match="station 0 holds maxima"):
        ph.regional(records)


@pytest.mark.parametrize(
    ("odd", "cause"),
    [
        ([1, 2, np.inf, 4, 6], "station odd has an infinite"),
        (daily("2000-01-01", "2003-12-31"), "station odd: .*several values a year"),
    ],
)
def test_an_unusable_station_is_named(odd, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.regional(dict(table().items()) | {"odd": odd})


@pytest.mark.doubts("station_left_out")
@pytest.mark.parametrize(
    ("odd", "options", "reason"),
    [
        ([1, 2, 3], {}, "has 3 values"),
        ([np.nan] * 9, {}, "has no value"),
        ([5] * 20, {}, "is constant"),
        ([-1, -2, -4, -7, -3], {}, "has a mean"),
        ([3, 1, 4, 1, 5, 9, 2, 6, 5], {"min_years": 10}, "has 9 years, and min_years is 10"),
    ],
)
def test_one_bad_station_is_left_out_with_a_doubt(odd, options, reason):
    region = ph.regional({"odd": odd} | dict(table().items()), rng=1, **options)
    assert region.params == ph.regional(table(), rng=1).params
    assert region.stations.tolist() == list(table())
    assert any(f"odd ({reason}" in doubt for doubt in region.warnings)


def test_a_station_with_just_the_fewest_years_stays():
    stations = dict(table().items()) | {"short": [93, 71, 134, 81, 105, 159, 72, 116, 95, 88]}
    assert "short" in ph.regional(stations, rng=1, min_years=10).stations


@pytest.mark.doubts("not_flows")
@pytest.mark.parametrize(("unit", "warned"), [("m", True), ("m3/s", False)])
def test_water_levels_depend_on_their_datum(unit, warned):
    frame = table()
    frame.attrs["units"] = unit
    for form in (frame, {name: ph.Record(x, unit) for name, x in table().items()}):
        told = doubts_of(lambda form=form: ph.regional(form, n_sim=20, rng=1))[1]
        assert ("depends on the datum" in told) == warned


@pytest.mark.doubts("few_stations")
def test_too_few_stations():
    with pytest.raises(ph.DataError, match="at least 2 stations"):
        ph.regional(table(1))
    region, told = doubts_of(lambda: ph.regional(table(3), rng=1))
    assert "too few" in told
    assert np.isnan(region.discordancy).all()
    assert "Stations" in region.summary()


@pytest.mark.slow
@pytest.mark.doubts(
    "discordant_stations", "heterogeneous_region", "high_variability", "unread_station"
)
def test_the_command_on_one_file_and_on_several(cli, write, tmp_path):
    frame = table().rename_axis("year")
    frame["s3"] = frame["s3"] ** 3
    files = [write(frame[name].to_csv(), f"{name}.csv") for name in frame]
    page = tmp_path / "region.html"
    one = json.loads(cli("regional", write(frame.to_csv()), "--format", "json")[1])
    several = json.loads(cli("regional", *files, "--format", "json", "--report", page)[1])
    expected = ph.regional(frame, rng=1).to_dict()
    for data in (one, several):
        assert data["heterogeneity"] == pytest.approx(expected["heterogeneity"])
        assert [s["station"] for s in data["stations"]] == list(frame)
    assert "discordant stations: s3" in page.read_text()
    assert [text.get_text() for text in ph.regional(frame).plot("lmoments").texts] == ["s3"]
    code, _, message = cli("regional", *files, write("", "empty.csv"))
    assert (code, "empty.csv is left out" in message) == (0, True)
    code, _, message = cli("regional", *files, tmp_path / "absent.csv")
    assert (code, "absent.csv" in message) == (2, True)


@pytest.mark.doubts("wrong_tail")
def test_a_region_doubts_the_upper_tail_of_a_distribution_for_minima():
    lows = np.random.default_rng(1).weibull(2, (8, 30))
    assert "wrong_tail" in codes(ph.regional(lows, "gev_min", rng=1).return_level(10))


def test_the_mean_correlation_of_stations_with_tied_values():
    x = np.array([0, 0, 0, 0, 1.0, 2, 3, 9])
    y = np.array([1, 1, 1, 5, 1.0, 7, 4, 6])
    scores = stats.norm.ppf(stats.rankdata([x, y], axis=1) / 9)
    years = np.arange(2000, 2008)
    assert mean_correlation([years, years], [x, y]) == pytest.approx(np.corrcoef(scores)[0, 1])


def test_a_region_counts_the_stations_that_it_cannot_list():
    with pytest.raises(ph.DataError, match="and 2 more"):
        ph.regional(np.ones((5, 20)))


@pytest.mark.doubts(*Code)
def test_the_limits_of_a_low_flow_near_zero_are_as_wide_as_its_error():
    minima = stats.weibull_min(1.3).rvs((8, 25), random_state=1)
    growth = ph.regional(minima, extreme="low", rng=1).growth_curve(100)
    assert growth.estimate < 0 < growth.upper
    normal_width = 2 * stats.norm.ppf(0.95) * growth.rmse
    assert growth.upper - growth.lower == pytest.approx(normal_width, rel=0.2)


def test_a_refit_that_overshoots_the_fitted_curve_lowers_its_true_curve_by_as_much():
    region = ph.regional(table(), "gev", n_sim=20, rng=1)._region
    true, refitted = (region.params + np.array([[shift, 0, 0]]) for shift in (0.3, 0.1))
    growth = _plausible_growth(region, Refits(true, refitted, np.ones((1, 8))), np.array([0.01]))
    location, scale, shape = region.params
    assert growth.item() == pytest.approx(stats.genextreme(shape, location + 0.2, scale).isf(0.01))
