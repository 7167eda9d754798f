"""The formulas behind IDF curves, each against one that is written apart from the package."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.analyses.idf.model import Scaling, _initial_guess, _Penalty

from support import rain_maxima

TABLE = rain_maxima().rename(columns=int)


def test_the_first_guess_is_a_weighted_line_through_gumbels_moments():
    """A poor guess seldom changes the fit, so only this test would notice one."""
    intensities = TABLE * 60 / TABLE.columns
    intensities.iloc[:10, 0] = np.nan
    minutes = TABLE.columns.to_numpy(float)
    scales = intensities.std(ddof=0) / stats.gumbel_r.std()
    locations = intensities.mean() - stats.gumbel_r.mean() * scales
    log_ratio = np.log((minutes + 8) / 68)
    weights = np.sqrt(intensities.count())
    location_slope, log_location = np.polyfit(log_ratio, np.log(locations), 1, w=weights)
    scale_slope, log_scale = np.polyfit(log_ratio, np.log(scales), 1, w=weights)
    guess = _initial_guess(minutes, intensities.fillna(-1).to_numpy().T, theta=8)
    assert guess == pytest.approx(
        [log_location, log_scale, 0, np.log(8 + 5), -location_slope, -scale_slope]
    )


def test_gumbel_by_moments_with_its_limits():
    """The agencies round Euler's constant to four places."""
    factor = (stats.gumbel_r.isf(0.02) - 0.5772) / stats.gumbel_r.std()
    depths = TABLE.mean() + factor * TABLE.std()
    errors = TABLE.std() * np.sqrt((1 + 1.1396 * factor + 1.1 * factor**2) / TABLE.count())
    curves = ph.idf(TABLE, model="gumbel")
    interval = curves.depth(None, 50, 0.8)
    assert interval.estimate == pytest.approx(depths.to_numpy())
    assert [interval.lower, interval.upper] == pytest.approx(
        np.array(stats.norm.interval(0.8, depths, errors))
    )
    # Half way between two durations on logarithmic axes, each moment is their geometric mean.
    mean = stats.gmean(TABLE[[120, 360]].mean())
    deviation = stats.gmean(TABLE[[120, 360]].std())
    between = curves.depth(stats.gmean([120, 360]), 50).estimate
    assert between == pytest.approx(mean + factor * deviation)


@pytest.mark.doubts("trend")
def test_the_report_has_the_numbers_of_the_methods():
    curves = ph.idf(TABLE)
    document = curves.document([20], observed={"2h": 60})
    intensities = curves.intensity(None, 20).estimate
    assert [row["intensity"] for row in document.rows] == pytest.approx(intensities)
    assert {row["aep"] for row in document.rows} == {0.05}
    (section,) = (each for each in document.sections if each.title == "Intensity (mm/h)")
    assert [float(line[1]) for line in section.table[1:]] == pytest.approx(intensities, rel=1e-3)
    period = curves.return_period(120, 60)
    assert document.data["observed"] == [
        {
            "duration": 120,
            "depth": 60,
            "return_period": period.estimate,
            "shortest_period": period.lower,
            "longest_period": period.upper,
        }
    ]


@pytest.mark.parametrize(("n_rows", "n_gaps", "absent"), [(4, 0, "43%"), (5, 1, "50%")])
def test_the_share_of_absent_steps_leaves_out_the_gaps(n_rows, n_gaps, absent):
    """Four values, on every other day, span 7 days; with a gap among them they span 9, less 1."""
    rain = pd.Series(5.0, pd.date_range("2000-01-01", periods=n_rows, freq="2D"))
    rain.iloc[1 : 1 + n_gaps] = np.nan
    rain.index = rain.index.where(rain.index != "2000-01-03", "2000-01-02")
    with pytest.raises(ph.DataError, match=f"{absent} of the steps are absent"):
        ph.idf(rain)


@pytest.mark.doubts("trend")
@pytest.mark.slow
def test_the_table_and_the_plot_of_a_storm_have_its_steps():
    from matplotlib.figure import Figure

    curves = ph.idf(TABLE)
    section = curves.document([20], storm=(20, 30, 10)).sections[-1]
    assert [(row["start"], row["end"]) for row in section.table.rows] == [
        (0, 10),
        (10, 20),
        (20, 30),
    ]
    ax = Figure().subplots()
    section.pictures[0].draw(ax)
    stairs = ax.patches[0].get_data()
    assert stairs.edges.tolist() == [0, 10, 20, 30]
    assert stairs.values == pytest.approx(curves.storm(20, 30, 10).to_numpy())


@pytest.mark.doubts("impossible_rain")
def test_millimetres_that_are_called_inches_pass_the_worlds_record():
    assert [doubt.code for doubt in ph.idf(TABLE, unit="in").warnings] == ["impossible_rain"]


def test_the_sandwich_has_the_covariance_of_the_years_scores():
    """A prior leaves the scores a mean, which is no part of their variance from year to year."""
    rng = np.random.default_rng(1)
    scores = rng.normal(size=(6, 30)) + np.arange(6)[:, None]
    root = rng.normal(size=(6, 6))
    information = root @ root.T + np.eye(6)
    no_prior = _Penalty(**dict.fromkeys(_Penalty._fields, 0.0))
    model = Scaling(np.zeros(6), -np.ones(6), np.ones(6), 0.0, scores, information, no_prior, None)
    inverse = np.linalg.inv(information)
    expected = inverse @ (30 * np.cov(scores) * stats.t(29).var()) @ inverse
    np.testing.assert_allclose(model._sandwich_covariance(np.ones(6, bool), 3), expected, rtol=1e-9)


@pytest.mark.parametrize(("years", "shift"), [(20, 1 / 20), (1e-3, None)])
def test_the_points_of_a_normal_sample_lie_about_its_posterior_mean(years, shift):
    """To first order, the posterior mean of a log deviation lies 1 / n above its mode."""

    def gradient(p):
        mean, log_deviation = p
        return years * np.array([-mean, 1 + mean**2]) * np.exp(-2 * log_deviation) - [0, years]

    information = np.diag([years, 2 * years, 1, 1, 1, 1])
    no_prior = _Penalty(**dict.fromkeys(_Penalty._fields, 0.0))
    model = Scaling(
        *(np.zeros(6), -np.ones(6), np.ones(6), 0.0, np.zeros((6, 30)), information, no_prior),
        lambda p: np.r_[gradient(p[:2]), np.zeros(4)],
    )
    root = np.diag(np.diag(information)[:2] ** -0.5)
    one_standard_error = root[1, 1]
    found = model._skewness_shift(np.arange(6) < 2, root)
    assert found == pytest.approx([0, shift or one_standard_error], rel=1e-4, abs=1e-9)
