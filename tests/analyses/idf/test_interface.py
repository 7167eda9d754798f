"""The arguments and tables that IDF curves share with every other result."""

import inspect
import pickle

import numpy as np
import pytest

import pyhydro as ph

from support import rain_maxima

TABLE = rain_maxima().rename(columns=int)
CURVES = ph.idf(TABLE)


@pytest.mark.parametrize("name", ["depth", "design_depth", "intensity"])
def test_return_periods_may_be_given_under_either_name(name):
    method = getattr(CURVES, name)
    by_position = method(60, [4, 20]).estimate
    assert method(60, periods=[4, 20]).estimate == pytest.approx(by_position)
    assert method(60, return_periods=[4, 20]).estimate == pytest.approx(by_position)
    assert method(60, aep=[0.25, 0.05]).estimate == pytest.approx(by_position)
    with pytest.raises(ph.DataError, match="two names"):
        method(60, 10, return_periods=10)
    with pytest.raises(ph.DataError, match="not both"):
        method(60, return_periods=10, aep=0.1)


def test_the_formula_takes_return_periods():
    assert CURVES.formula(return_periods=[4, 20]).equals(CURVES.formula([4, 20]))


def test_a_storm_takes_an_aep(tmp_path):
    storm = CURVES.storm(aep=0.05, duration="1h", step=10)
    assert storm.tolist() == pytest.approx(CURVES.storm(20, 60, 10).tolist())
    CURVES.write_storm(tmp_path / "aep.dat", aep=0.05, duration=60, step=10)
    CURVES.write_storm(tmp_path / "period.dat", 20, 60, 10)
    by_aep = (tmp_path / "aep.dat").read_text()
    assert by_aep.replace("aep.dat", "period.dat") == (tmp_path / "period.dat").read_text()
    with pytest.raises(ph.DataError, match="not both"):
        CURVES.storm(20, 60, 10, aep=0.05)
    for incomplete in ((None, 60, 10), (20, None, 10), (20, 60)):
        with pytest.raises(ph.DataError, match="a storm needs"):
            CURVES.storm(*incomplete)


@pytest.mark.slow
def test_the_plot_shows_the_maxima_and_the_intensities():
    from matplotlib.figure import Figure

    curves = ph.idf(TABLE, climate_factor=1.2)
    for asked in ({"periods": 20}, {"return_periods": 20}, {"aep": 0.05, "kind": "return_levels"}):
        maxima, curve = curves.plot(**asked, ax=Figure().subplots()).lines
        assert curve.get_label() == "20 years"
    assert curve.get_ydata() == pytest.approx(curves.intensity(curve.get_xdata(), 20).estimate)
    observed = (TABLE * 60 / TABLE.columns).to_numpy().ravel()
    assert maxima.get_ydata() == pytest.approx(observed, nan_ok=True)
    assert len(curves.plot("return_levels", ax=Figure().subplots()).lines) == 7
    for wrong in ({"kind": "qq"}, {"periods": "qq"}):
        with pytest.raises(ph.DataError, match="kind of plot"):
            curves.plot(**wrong)


def test_the_long_table_of_levels():
    curves = ph.idf(TABLE, climate_factor=1.2)
    table = curves.levels_frame(None, 0.8, durations=["45min", "6h"], aep=[0.1, 0.02])
    depths = curves.depth([45, 360], [10, 50], 0.8)
    expected = {
        "duration": [45, 45, 360, 360],
        "return_period": [10, 50, 10, 50],
        "aep": [0.1, 0.02, 0.1, 0.02],
        "estimate": depths.estimate,
        "lower": depths.lower,
        "upper": depths.upper,
        "design_level": curves.design_depth([45, 360], [10, 50]).estimate,
    }
    assert list(table) == list(expected)
    for column, values in expected.items():
        assert table[column].to_numpy() == pytest.approx(np.ravel(values))
    by_gumbel = ph.idf(TABLE, model="gumbel").levels_frame(100)
    assert by_gumbel["duration"].tolist() == TABLE.columns.tolist()
    assert by_gumbel["design_level"].isna().all()


@pytest.mark.doubts("trend")
@pytest.mark.slow
def test_every_presentation_hands_on_all_its_arguments(tmp_path):
    asked = {
        "confidence_level": 0.8,
        "aep": 0.05,
        "observed": {"1h": 45},
        "storm": (20, 60, 10),
        "pattern": "chicago",
        "peak": 0.75,
        "design": True,
    }
    document = CURVES.document(**asked)
    assert CURVES.summary(**asked) == document.text()
    assert CURVES.to_dict(**asked) == document.data
    assert CURVES.to_frame(**asked).to_dict("records") == document.rows
    CURVES.report(tmp_path / "a.html", **asked, project="A culvert")
    page = (tmp_path / "a.html").read_text()
    for words in ("A culvert", "80%", "20 y (5%)", "Observed storms", "Chicago", "design depths."):
        assert words in page
    for name in ("summary", "to_dict", "to_frame", "report"):
        assert set(asked) < set(inspect.signature(getattr(CURVES, name)).parameters)


def test_the_name_the_unit_and_the_repr():
    records = {minutes: ph.Record(depths, "mm", "Harbour") for minutes, depths in TABLE.items()}
    curves = pickle.loads(pickle.dumps(ph.idf(records, climate_factor=1.2, depth_unit="in")))
    assert (curves.name, curves.unit) == ("Harbour", "in")
    assert curves.notes == ["The depths were converted from mm to in."]
    assert repr(curves) == (
        f"<IDF of Harbour: scaling, {len(TABLE)} years, 9 durations, climate factor 1.2>"
    )


@pytest.mark.parametrize("path", [None, 3])
def test_a_storm_needs_the_path_of_a_file(path):
    with pytest.raises(ph.DataError, match="needs the path of a file"):
        CURVES.write_storm(path, 25, "1h", 10)
