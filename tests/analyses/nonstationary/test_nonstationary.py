import json

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from studies import nonstationary as study

import pyhydro as ph

from support import (
    DAYS,
    NILE,
    RECORDS,
    ROOT,
    SHARED,
    codes,
    doubts_of,
    river,
    snowmelt,
)

PEERS = SHARED / "peers/extensions.json"
SETS = json.loads((ROOT / "reference_outputs/nonstationary.json").read_text())["datasets"]

if PEERS.exists():
    SETS = json.loads(PEERS.read_text())["nonstationary"]["datasets"]

YEARS = np.arange(1970, 2020)
INDEX = pd.DataFrame({"soi": np.sin(np.arange(1960, 2100) ** 2)}, np.arange(1960, 2100))
FLOODS = pd.Series(
    stats.genextreme.rvs(-0.1, 2000 + 15 * (YEARS - 1970), 600, random_state=1), YEARS
)
MACON = RECORDS["ocmulgee_macon"]
YEARLY = pd.Series(MACON, range(1910, 1950))


def fit_of(data, model):
    peaks = {key: data[key] for key in ("threshold", "events_per_year") if key in data}
    covariates = pd.DataFrame(data["covariates"])
    return ph.nonstationary(
        data["y"], model["law"], covariates, model["location"], model["log_scale"], **peaks
    )


@pytest.mark.parametrize(
    ("data", "model"),
    [pytest.param(d, m, id=f"{d['name']}-{m['name']}") for d in SETS for m in d["models"]],
)
def test_against_three_r_packages(data, model):
    fit, errors = fit_of(data, model), np.array(model["standard_errors"])
    assert fit.loglik == pytest.approx(model["loglik"], abs=1e-4)
    assert (
        np.abs(np.subtract(list(fit.params.values()), model["coefficients"])) < errors / 100
    ).all()
    assert list(fit.standard_errors.values()) == pytest.approx(errors, rel=0.01)
    level = fit.return_level(100, data["at"])
    assert level.estimate == pytest.approx(model["level100"], abs=model["level100_se"] / 100)
    assert level.standard_error == pytest.approx(model["level100_se"], rel=0.01)
    assert level.lower < level.estimate < level.upper
    if (
        model.get("test", {}).get("against", "").endswith("constant")
        and model["test"]["df"] == fit.test.df
    ):
        assert fit.test.pvalue == pytest.approx(model["test"]["p"], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_maximum_on_raw_flows_and_years(seed):
    floods = pd.Series(stats.genextreme.rvs(-0.2, 3e4, 1e4, size=50, random_state=seed), YEARS)
    fit = ph.nonstationary(floods, "gev", scale=["year"])
    assert fit.loglik == pytest.approx(study.searched(floods, True, 3), abs=1e-4)


@pytest.mark.parametrize("name", ["gev", "glo", "gumbel"])
def test_a_constant_law_is_that_of_fit(name):
    ours = ph.nonstationary(FLOODS, name, location=[], adjust=False)
    plain = ph.fit(FLOODS, name, "ml")
    assert ours.loglik == pytest.approx(plain.loglik)
    whole = ours.lifetime_level(1 - 0.99**30, {"year": range(2030, 2060)})
    for found in (ours.return_level(100), whole):
        theirs = plain.return_level(100)
        assert (found.estimate, found.lower, found.upper) == pytest.approx(
            (theirs.estimate, theirs.lower, theirs.upper), rel=1e-3
        )


@pytest.mark.slow
@pytest.mark.doubts("far_covariate")
def test_the_lifetime_level_and_its_profile():
    fit, life = ph.nonstationary(FLOODS, "gev", adjust=False), np.arange(2020, 2045)
    found, (a, b, log_scale, k) = fit.lifetime_level(0.1, {"year": life}), fit.params.values()
    law = stats.genextreme(k, a + b * life, np.exp(log_scale))
    assert law.cdf(found.estimate).prod() == pytest.approx(0.9)

    def loss(p, level):
        def at(shift, years):
            return p[2], shift + p[0] * (years - 2000), np.exp(p[1])

        start = optimize.brentq(
            lambda m: stats.genextreme.cdf(level, *at(m, life)).prod() - 0.9, -1e5, 1e5
        )
        return min(-stats.genextreme.logpdf(FLOODS, *at(start, YEARS)).sum(), 1e9)

    best = optimize.minimize(
        loss, [b, log_scale, k + 0.1], (found.lower,), "Nelder-Mead", options={"xatol": 1e-2}
    )
    assert 2 * (fit.loglik + best.fun) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=2e-3)


@pytest.mark.doubts("beyond_record")
def test_the_adjustment_gives_the_exact_limits_of_the_exponential_law():
    x = np.random.default_rng(1).exponential(10, 8)
    found = ph.nonstationary(x, "exponential1", scale=[], events_per_year=2).return_level(50)
    exact = np.log(100) * 2 * x.sum() / stats.chi2.ppf([0.95, 0.05], 16)
    assert (found.lower, found.upper) == pytest.approx(exact, rel=1e-3)


@pytest.mark.doubts("beyond_record")
def test_the_adjustment_gives_the_exact_limits_of_gumbels_law():
    """With a location and a scale, the limits conditional on the sample's shape are the posterior's
    under the invariant prior, which the design level gives."""
    found = ph.nonstationary(FLOODS[:15], "gumbel", location=[]).return_level(100)
    exact = ph.fit(FLOODS[:15], "gumbel").design_level(100)
    assert (found.lower, found.upper) == pytest.approx((exact.lower, exact.upper), rel=5e-3)


def test_bayes_against_quadrature():
    prior = {"shape": ph.priors.normal(-0.05, 0.2)}
    fit = ph.nonstationary(FLOODS, "gev", location=[], method="bayes", priors=prior, rng=1)
    found, exact = fit.return_level(100), ph.fit(FLOODS, "gev").design_level(100)
    assert (found.lower, found.upper) == pytest.approx((exact.lower, exact.upper), rel=0.02)
    assert min(fit.diagnostics.effective_size.values()) > 1000
    mode = ph.fit(FLOODS, "gev", "ml", "none", priors=prior)
    assert found.estimate == pytest.approx(mode.return_level(100).estimate, rel=1e-3)


def test_minima_are_mirrored_maxima():
    low = ph.nonstationary(ph.Record(1e4 - FLOODS, extreme="low")).return_level(20, {"year": 2020})
    high = ph.nonstationary(FLOODS).return_level(20, {"year": 2020})
    assert (low.estimate, low.lower) == pytest.approx(
        (1e4 - high.estimate, 1e4 - high.upper), rel=1e-4
    )


@pytest.mark.doubts("covariate_years")
def test_peaks_keep_their_threshold_and_rate():
    peaks = ph.Record(pd.Series(river(), DAYS)).peaks_over_threshold(per_year=3)
    plain = ph.fit(peaks, "gpd3", "ml", fixed={"location": peaks.threshold}).return_level(100)
    assert ph.nonstationary(peaks, scale=[]).return_level(100).estimate == pytest.approx(
        plain.estimate
    )
    fit = ph.nonstationary(peaks, covariates=INDEX, scale=["year", "soi"])
    assert list(fit.params) == ["log_scale", "log_scale_year", "log_scale_soi", "shape"]
    assert fit.lifetime_level(0.2, {"year": range(2020, 2040)}).lower > peaks.threshold


@pytest.mark.doubts("missing_values")
def test_covariates_follow_their_years_or_their_places():
    floods = FLOODS.drop([1980, 1981]).mask(lambda x: x.index == 1990)
    by_place = INDEX.loc[floods.index].reset_index(drop=True)
    ways = [
        (floods, INDEX),
        (floods[::-1], INDEX[::-1].rename_axis("year").reset_index()),
        (floods[::-1], by_place[::-1].reset_index(drop=True)),
        (floods.to_numpy(), by_place.assign(year=floods.index)),
        (
            floods.set_axis(pd.to_datetime([f"{y}-03-01" for y in floods.index])),
            {"soi": INDEX["soi"]},
        ),
    ]
    first, *others = (ph.nonstationary(x, "gev", c, ["year", "soi"]).params for x, c in ways)
    assert all(other == pytest.approx(first) for other in others)


@pytest.mark.parametrize(
    ("data", "covariates", "names", "cause"),
    [
        (FLOODS, INDEX.drop(1985), ["soi"], "no row for 1985"),
        (FLOODS, INDEX.mask(lambda x: x > 0.999), ["soi"], "soi is missing in"),
        (FLOODS, INDEX * 0 + 3, ["soi"], "soi is constant"),
        (
            FLOODS,
            INDEX.assign(age=INDEX.index - 1900),
            ["year", "soi", "age"],
            "year, age are collinear",
        ),
        (FLOODS, INDEX, ["nao"], "no covariate 'nao'"),
        (FLOODS, {"soi": [1, 2, 3]}, ["soi"], "3 rows for 50"),
        (FLOODS[:9], None, ["year"], "too few"),
        (FLOODS.to_numpy(), None, ["year"], "no years"),
        (pd.Series(river(), DAYS), None, ["year"], "several values a year"),
    ],
)
def test_bad_input(data, covariates, names, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.nonstationary(data, "gev", covariates, names)


@pytest.mark.doubts("far_covariate", "no_regular_maximum", "unused_covariates", "wild_covariate")
def test_doubts():
    fit = ph.nonstationary(FLOODS, "gev", INDEX, ["year", "soi"])
    assert not doubts_of(lambda: fit.return_level(100, {"year": 2030}))[1]
    assert "extrapolation" in doubts_of(lambda: fit.return_level(100, {"year": 2080}))[1]
    with pytest.raises(ph.DataError, match="needs a value for the covariate soi"):
        fit.return_level(100, {"year": 2200})
    coded = INDEX.mask(INDEX.index.to_series() == 1980, -99.9, axis=0)
    assert (
        "-99.9 of the covariate soi is wild"
        in doubts_of(lambda: ph.nonstationary(FLOODS, "gev", coded, ["soi"]))[1]
    )
    assert "soi are not used" in doubts_of(lambda: ph.nonstationary(FLOODS, "gev", INDEX))[1]
    crowded = pd.Series(100 - np.random.default_rng(1).gamma(0.3, 10, 50), YEARS)
    assert "no regular maximum" in doubts_of(lambda: ph.nonstationary(crowded))[1]


def test_the_checks_find_what_is_there():
    fit = ph.nonstationary(FLOODS)
    assert fit.goodness_of_fit().pvalue > 0.05 > fit.calibrated_test().pvalue
    assert fit.compare().query("fitted")["loglik"].tolist() == [fit.loglik]
    assert ph.nonstationary(FLOODS + 5000 * (YEARS % 2), "gumbel").goodness_of_fit().pvalue < 0.01
    assert len(fit.plot().lines) == 4
    assert fit.return_level([10, 100], {"year": [2000, 2010, 2020]}).to_frame().shape == (6, 5)


@pytest.mark.doubts("break", "far_covariate", "trend")
@pytest.mark.slow
def test_the_command(cli, write, tmp_path):
    file = write(FLOODS.rename("flow").rename_axis("year").to_csv())
    table = write(
        INDEX.assign(nao=lambda x: x["soi"] ** 2).rename_axis("year").to_csv(), "index.csv"
    )
    flags = "--location", "year,soi", "--at", "year=2030", "--lifetime", "2030-2059"
    page = tmp_path / "page.html"
    out = cli(
        "nonstationary", file, "--covariates", table, *flags, "--format", "json", "--report", page
    )[1]
    fit, data = ph.nonstationary(FLOODS, "gev", INDEX, ["year", "soi"]), json.loads(out)
    assert data["params"] == pytest.approx(fit.params)
    assert data["lifetime_level"]["estimate"] == pytest.approx(
        fit.lifetime_level(0.1, {"year": range(2030, 2060)}).estimate
    )
    assert "Nested models" in page.read_text()
    assert "pyhydro nonstationary" in cli("fit", NILE)[1]


@pytest.mark.doubts("no_mean", "peaks_contradict_maxima")
def test_peaks_under_change_are_checked_against_the_maxima():
    peaks = ph.Record(snowmelt()).peaks_over_threshold(per_year=4)
    assert "peaks_contradict_maxima" in codes(ph.nonstationary(peaks))


@pytest.mark.doubts("few_values")
def test_a_changing_distribution_wants_five_values_for_each_parameter():
    floods = pd.Series(stats.gumbel_r(100, 20).rvs(15, random_state=1), range(2000, 2015))
    assert "few_values" not in codes(ph.nonstationary(floods, "gumbel"))
    assert "few_values" in codes(ph.nonstationary(floods[:14], "gumbel"))


@pytest.mark.doubts("few_values")
def test_a_nested_model_needs_two_values_for_each_parameter_and_two_more():
    floods = pd.Series(MACON[:12], range(2000, 2012))
    for size, remark in ((12, None), (11, "no fit")):
        table = ph.nonstationary(floods[:size], "glo").compare().set_index(["location", "scale"])
        assert (table.remark["year", "year"] == "no fit") is bool(remark)
    with pytest.raises(ph.DataError, match="9 values are too few for 4 parameters, which need 10"):
        ph.nonstationary(floods[:9], "glo")


def test_a_gumbel_under_change_has_a_posterior():
    bayes, likelihood = (
        ph.nonstationary(YEARLY, "gumbel", method=m, rng=1) for m in ("bayes", "ml")
    )
    ours, theirs = bayes.return_level(10), likelihood.return_level(10)
    assert ours.estimate == theirs.estimate
    assert (ours.lower, ours.upper) == pytest.approx((theirs.lower, theirs.upper), rel=0.04)


def test_covariates_that_are_nearly_collinear():
    x, noise = np.random.default_rng(1).normal(size=(2, 40))
    with pytest.raises(ph.DataError, match="collinear"):
        ph.nonstationary(MACON, "gumbel", {"a": x, "b": x + 1e-5 * noise}, ["a", "b"])


@pytest.mark.parametrize("name", ["lower", "aep", "return_period"])
def test_a_covariate_with_the_name_of_a_column_keeps_its_own_column(name):
    rng = np.random.default_rng(2)
    years = np.arange(1950, 2010)
    stage = pd.Series(rng.normal(size=60), years, name=name)
    floods = pd.Series(rng.gumbel(100, 20, 60), years) + 10 * stage
    model = ph.nonstationary(floods, "gumbel", covariates=stage.to_frame(), location=[name])
    table = model.levels_frame([10], at={name: [-1, 1]})
    assert table[f"covariate_{name}"].tolist() == [-1, 1]
    assert table["aep"].tolist() == pytest.approx([0.1, 0.1])
    assert table["lower"].tolist() == model.return_level(10, {name: [-1, 1]}).lower.tolist()
