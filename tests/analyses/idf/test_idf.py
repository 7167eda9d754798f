"""IDF curves from tables of maxima. The real files are read from beside the checkout."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pyhydro as ph
from pyhydro.analyses.idf.model import _depth_nodes
from pyhydro.web.app import create_app

from support import SHARED, codes, doubts_of, rain_maxima

IDF = SHARED / "idf"
needs_files = pytest.mark.skipif(not IDF.is_dir(), reason="the rain gauges are absent")
TABLE = rain_maxima().rename(columns=int)
MINUTES = TABLE.columns.to_numpy()
CURVES = ph.idf(TABLE)


def gev(params, minutes):
    """Of the intensity, written apart from the package."""
    location, scale, shape, theta, eta, eta2 = params
    ratio = (np.asarray(minutes) + theta) / (60 + theta)
    return stats.genextreme(shape, location * ratio**-eta, scale * ratio ** -(eta + eta2))


def loglik(params, table=TABLE):
    return np.nansum(gev(params, MINUTES).logpdf(table * 60 / MINUTES))


def test_the_published_check_of_the_method():
    assert list(CURVES.params.values()) == pytest.approx(
        [16.90, 5.948, -0.0925, 7.77, 0.635, 0.029], rel=2e-3, abs=5e-4
    )
    depth, design = CURVES.depth(60, 100), CURVES.design_depth("1h", aep=0.01)
    assert (depth.estimate, design.estimate) == pytest.approx((51.0, 52.2), abs=0.1)
    # The published limits are those of the design depth's points. Ours allow for the skew too.
    nodes = _depth_nodes(CURVES._fitted.scaling._design_points, np.array([60.0]))
    assert np.quantile(nodes.quantiles(0.01), [0.05, 0.95]) == pytest.approx((42.7, 62.1), abs=0.4)
    assert 42.7 < depth.lower < depth.estimate < 62.1 < depth.upper
    assert (design.lower, design.upper) == (depth.lower, depth.upper)


@pytest.mark.slow
@pytest.mark.parametrize("prior", [None, ph.priors.normal(-0.25, 0.03), ph.priors.flat()])
def test_the_fit_is_the_mode_of_a_plain_posterior(prior):
    mean, deviation = {None: (-0.12, 0.07), ph.priors.flat(): (0, np.inf)}.get(prior, (-0.25, 0.03))
    curves = ph.idf(TABLE, prior=prior)
    ours = np.array(list(curves.params.values()))
    assert curves.loglik == pytest.approx(loglik(ours))

    def loss(params):
        return 5 * ((params[2] - mean) / deviation) ** 2 / 2 - loglik(params)

    assert (
        optimize.minimize(loss, ours, method="Nelder-Mead", options={"maxfev": 150}).fun
        > loss(ours) - 1e-6
    )


def test_the_slopes_are_those_of_the_likelihood():
    from pyhydro.base.native import idf

    cells = (TABLE * 60 / MINUTES).fillna(-1).to_numpy().T
    p = np.array([2.8, 1.8, -0.1, 2.4, 0.6, 0.7])
    _, scores, hessian = idf.yearly_derivatives(MINUTES, cells, p)
    for step, slope, row in zip(1e-5 * np.eye(6), scores.sum(axis=1), hessian, strict=True):
        up, down = (idf.yearly_derivatives(MINUTES, cells, p + sign * step) for sign in (1, -1))
        assert slope == pytest.approx((up[0] - down[0]) / 2e-5, rel=1e-5)
        assert row == pytest.approx((up[1] - down[1]).sum(axis=1) / 2e-5, rel=1e-5, abs=1e-5)


def test_depths_intensities_and_return_periods_agree():
    minutes, periods = [7.5, 60, 900], [2, 100]
    expected = gev(CURVES.params.values(), np.c_[minutes]).isf(1 / np.array(periods))
    intensity = CURVES.intensity(minutes, periods)
    assert intensity.estimate == pytest.approx(expected)
    assert CURVES.depth(minutes, periods).upper == pytest.approx(
        intensity.upper * np.c_[minutes] / 60
    )
    assert intensity.to_frame().loc[(900, 2), "estimate"] == pytest.approx(expected[2, 0])


@pytest.mark.parametrize("model", ["scaling", "gumbel"])
def test_the_return_period_of_a_storm_inverts_the_depth_and_its_limits(model):
    curves = ph.idf(TABLE, model=model, climate_factor=1.1)
    depth = curves.depth(45, 25)
    found = curves.return_period([45] * 3, [depth.estimate, depth.upper, depth.lower])
    assert (found.estimate[0], found.lower[1], found.upper[2]) == pytest.approx(
        (25, 25, 25), rel=0.01
    )


@needs_files
def test_maximum_likelihood_meets_the_peers():
    peer = json.loads((IDF / "peer.json").read_text())
    for station, theirs in peer["stations"].items():
        curves = ph.idf(ph.read_many(IDF / "maxima.csv", station=station), model="ml")
        assert curves.loglik == pytest.approx(theirs["loglik"], abs=0.01)
        depths = curves.depth(peer["durations"], peer["periods"]).estimate
        assert depths == pytest.approx(np.array(theirs["depths"]), rel=0.01)


@needs_files
@pytest.mark.parametrize("file", sorted(IDF.glob("idf_v*")), ids=lambda file: file.name[:9])
def test_gumbel_gives_the_agencys_own_tables(file):
    """Its tables come from maxima with more digits than the file prints."""
    text = file.read_text("latin-1")
    amounts, rates = text.split("Table 2a")[1].split("Table 3")[0].split("Table 2b")
    depths = np.array(
        [re.findall(r"\d+\.\d", row) for row in re.findall(r"(?m)^ +\d+ [mh].*", amounts)], float
    )
    reaches = np.array([re.findall(r"\d+\.\d", row) for row in re.findall(r"\+/-.*", rates)], float)
    curves = ph.idf(file, model="gumbel")
    periods = [2, 5, 10, 25, 50, 100, 200][: depths.shape[1]]
    assert curves.depth(None, periods).estimate == pytest.approx(depths, abs=0.1)
    intensity = curves.intensity(None, periods, 0.95)
    assert intensity.upper - intensity.estimate == pytest.approx(reaches, abs=0.1)


@pytest.mark.doubts("beyond_record", "crossing_curves", "impossible_rain", "wild_value")
def test_no_curves_cross_and_a_model_whose_curves_do_says_so():
    minutes = np.geomspace(5, 1440, 30)
    for table in (
        CURVES.depth(minutes, [1.6, 1000]).estimate,
        CURVES.design_depth(minutes, [2, 100]).estimate,
    ):
        assert (np.diff(table, axis=0) > 0).all()
        assert (np.diff(table / minutes[:, None], axis=0) < 0).all()
    wild = TABLE.copy()
    wild.loc[1990, 60:] = 1000
    assert "crossing_curves" in codes(ph.idf(wild, model="gumbel").depth(None, 100))


@pytest.mark.doubts("trend")
@pytest.mark.slow
def test_units_labels_and_a_climate_factor():
    plain = CURVES.depth(60, 100)
    hours = TABLE.set_axis(
        ["5min", "10 min", "15m", "0.5h", "1h", "2 h", "6 hours", "12hr", "1d"], axis=1
    )
    for curves, factor in (
        (ph.idf(hours.iloc[::-1, ::-1].reset_index()), 1),
        (ph.idf(TABLE / 25.4, unit="in"), 1 / 25.4),
        (ph.idf(TABLE / 25.4, unit="in", depth_unit="mm"), 1),
        (ph.idf(TABLE * 60 / MINUTES, unit="mm/h", depth_unit="in"), 1 / 25.4),
        (ph.idf(TABLE, climate_factor=1.2), 1.2),
    ):
        found = curves.depth(60, 100)
        assert (found.estimate, found.upper) == pytest.approx(
            (factor * plain.estimate, factor * plain.upper), rel=1e-5
        )
        assert curves.storm(100, 60, 10).sum() == pytest.approx(found.estimate)
        assert curves.formula(100)["a"].item() == pytest.approx(
            factor * CURVES.formula(100)["a"].item(), rel=1e-4
        )
    assert "climate factor of 1.2" in ph.idf(TABLE, climate_factor=1.2).document().answer


@pytest.mark.parametrize("durations", [[5, 10, 15], [60, 120, 360, 720]])
def test_theta_needs_four_durations_and_a_short_one(durations):
    assert ph.idf(TABLE, durations).params["theta"] == 0


def test_the_formula_is_a_least_squares_fit():
    intensity = CURVES.intensity(None, 100).estimate

    def logs(minutes, a, b, c):
        return np.log(a / (minutes + b) ** c)

    terms = optimize.curve_fit(logs, MINUTES, np.log(intensity), (500, 5, 0.6))[0]
    *ours, error = CURVES.formula(100).iloc[0]
    assert ours == pytest.approx(terms, rel=1e-4)
    assert error == pytest.approx(
        np.abs(np.exp(logs(MINUTES, *terms)) / intensity - 1).max(), rel=1e-2
    )


@pytest.mark.parametrize(
    ("pattern", "ranks"),
    [
        ("alternating block", [4, 2, 0, 1, 3, 5]),
        ("alternating", [4, 2, 0, 1, 3]),
        ("euler2", [3, 2, 1, 0, 4, 5, 6, 7, 8, 9]),
        ("Euler II", [1, 0, 2, 3, 4, 5]),
    ],
)
def test_storms_of_blocks(pattern, ranks):
    blocks = np.diff(CURVES.depth(10 * np.arange(1, len(ranks) + 1), 50).estimate, prepend=0)
    storm = CURVES.storm(50, 10 * len(ranks), "10min", pattern)
    assert storm.tolist() == pytest.approx(blocks[ranks])
    assert storm.index.tolist() == list(range(0, 10 * len(ranks), 10))


def test_a_chicago_storm_holds_the_depth_of_every_window_about_its_peak():
    storm = CURVES.storm(100, 105, 5, "chicago", design=True)
    # The peak is at minute 42, so each of these windows starts and ends with a step.
    for window in (5, 30, 55, 105):
        about = storm.loc[round(42 - 0.4 * window) : round(42 + 0.6 * window) - 1]
        assert about.sum() == pytest.approx(CURVES.design_depth(window, 100).estimate, rel=1e-5)
    assert CURVES.storm(100, 60, 10, "chicago", peak=0.75).idxmax() == 40


@pytest.mark.doubts("trend")
def test_the_files_of_a_storm(cli, write, tmp_path):
    flags = [
        "--storm",
        "100,1.5h,30min",
        "--swmm",
        tmp_path / "a.dat",
        "--storm-csv",
        tmp_path / "a.csv",
    ]
    assert cli("idf", write(TABLE.to_csv()), *flags)[0] == 0
    storm = CURVES.storm(100, 90, 30)
    lines = [
        line.split() for line in (tmp_path / "a.dat").read_text().splitlines() if line[0] != ";"
    ]
    assert [clock for clock, _ in lines] == ["0:00", "0:30", "1:00"]
    assert [float(depth) for _, depth in lines] == pytest.approx(storm.tolist(), abs=1e-4)
    table = pd.read_csv(tmp_path / "a.csv", index_col=0)
    assert table.index.tolist() == [30, 60, 90]
    assert table["intensity (mm/h)"].tolist() == pytest.approx((2 * storm).tolist(), abs=1e-4)
    CURVES.write_storm(tmp_path / "b.csv", 100, 90, 30)
    assert (tmp_path / "b.csv").read_text() == (tmp_path / "a.csv").read_text()
    assert cli("idf", write(TABLE.to_csv()), "--swmm", tmp_path / "c.dat")[0] == 2


@pytest.mark.doubts("trend")
@pytest.mark.slow
def test_the_page_takes_a_table_and_gives_its_storm(write):
    client = create_app().test_client()
    sent = {"upload": write(TABLE.to_csv()).open("rb"), "analysis": "idf", "storm": "100,1h,10min"}
    page = client.post("/open", data=sent, follow_redirects=True).text
    assert "is 51.0" in page
    assert "9 durations" in page
    link = re.search(r'href="(/download.swmm[^"]*)"', page)[1].replace("&amp;", "&")
    assert client.get(link).text.count("\n0:") == 6


def changed(year, minutes, value):
    table = TABLE.copy()
    table.loc[year, minutes] = value
    return table


@pytest.mark.doubts("falling_depths", "few_values", "impossible_rain", "rejected_law", "wild_value")
@pytest.mark.parametrize(
    ("table", "code"),
    [
        (changed(1980, 720, 3), "falling_depths"),
        (changed(1980, 1440, 9999), "wild_value"),
        (changed(1980, 1440, 9999), "impossible_rain"),
        (10 * TABLE, "impossible_rain"),
        (TABLE[:10], "few_values"),
        (TABLE * np.where(MINUTES == 30, 1.8, 1), "rejected_law"),
    ],
)
def test_doubts(table, code):
    assert code in codes(ph.idf(table))
    assert not CURVES.warnings


@pytest.mark.doubts("outside_durations")
def test_a_duration_outside_those_fitted_is_doubted():
    assert "outside the fitted" in doubts_of(lambda: CURVES.depth("2d", 10))[1]
    assert "outside the fitted" in doubts_of(lambda: CURVES.storm(10, 60, 1))[1]
    assert not doubts_of(lambda: CURVES.depth([5, 1440], 10))[1]


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (TABLE[:7], {}, "need 8 years"),
        (TABLE * 60 / MINUTES, {}, "intensities and not depths"),
        (changed(1980, 5, -99.9), {}, "cannot be -99.9"),
        (TABLE.set_axis([1, 2, 3, 4, 6, 9, 12, 24, 48], axis=1), {}, "look like hours"),
        (TABLE.rename(columns={5: "total"}), {}, "is a duration"),
        (pd.concat([TABLE, TABLE[:1]]), {}, "a year twice"),
        (TABLE, {"durations": [20]}, "no maxima over 20 min"),
        (TABLE, {"durations": [60]}, "one duration makes no curve"),
        (TABLE, {"correction": "weiss"}, "give the gauge's step"),
        (TABLE, {"unit": "m3/s"}, "a flow"),
        (TABLE, {"year_start": 10}, "for a series"),
        (TABLE, {"climate_factor": 20}, "cannot be 20"),
        (TABLE, {"model": "ml", "prior": ph.priors.flat()}, "takes a prior"),
        (TABLE, {"prior": ph.priors.uniform(0, 1)}, "normal"),
    ],
)
def test_refusals(data, options, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.idf(data, **options)
