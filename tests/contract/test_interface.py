"""What the public functions share, beyond the rows that every analysis meets."""

import inspect
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import FLOODS, PORT_PIRIE, ROOT

TABLE = pd.DataFrame(
    np.random.default_rng(1).gumbel(100, 30, (40, 6)), range(1971, 2011), list("abcdef")
)
OTHER_NAMES = {"x", "samples", "floods", "record"}


def test_every_function_of_data_takes_them_as_data():
    functions = [getattr(ph, name) for name in ph.__all__]
    signatures = {
        f.__name__: inspect.signature(f).parameters for f in functions if inspect.isfunction(f)
    }
    of_data = {name: own for name, own in signatures.items() if next(iter(own)) in OTHER_NAMES}
    assert len(of_data) == 9
    assert [name for name, own in of_data.items() if "data" not in own] == []


@pytest.mark.parametrize("function", [ph.mann_kendall, ph.pettitt, ph.snht, ph.buishand])
def test_data_is_another_name_of_the_first_argument(function):
    assert (
        function(data=FLOODS).statistic
        == function(FLOODS).statistic
        == function(x=FLOODS).statistic
    )
    with pytest.raises(ph.DataError, match="data and x are two names for one argument"):
        function(FLOODS, data=FLOODS)
    with pytest.raises(ph.DataError, match="the data are missing"):
        function()


@pytest.mark.parametrize("path", [PORT_PIRIE, str(PORT_PIRIE)])
@pytest.mark.parametrize(
    "name",
    [
        "fit",
        "compare",
        "regional",
        "seasonal",
        "fit_many",
        "pettitt",
        "bulletin17c",
        "nonstationary",
        "thresholds",
    ],
)
def test_a_path_is_told_to_be_read(name, path):
    with pytest.raises(ph.DataError, match=r"give pyhydro\.read\(path\)"):
        getattr(ph, name)(path)


def test_a_region_gives_the_stations_that_are_asked_for():
    region = ph.regional(TABLE, n_sim=50, rng=1)
    for levels in (region.return_level, region.design_level):
        every = levels([10, 100])
        some = levels([10, 100], at=["e", "b"])
        np.testing.assert_array_equal(some.upper, every.upper[[4, 1]])
        assert some.to_frame().index.tolist() == [("e", 10), ("e", 100), ("b", 10), ("b", 100)]
        assert levels(100, at="c").estimate == pytest.approx(every.estimate[2, 1], rel=1e-9)
    one = region.levels_frame(100, at="c")
    assert one["station"].tolist() == ["c"]
    assert one["design_level"].item() == pytest.approx(every.estimate[2, 1], rel=1e-9)
    with pytest.raises(ph.DataError, match="no station is called g; the region has a, b"):
        region.design_level(100, at=["a", "g"])
    with pytest.raises(ph.DataError, match="give one"):
        region.return_level(100, at="a", index_flood=50)


@pytest.mark.doubts("default_law")
def test_many_fits_have_each_stations_own_aep():
    annual = ph.Record(FLOODS, "m3/s", notes=["The weir was rebuilt."])
    peaks = ph.Record(2 * FLOODS, "m3/s", events_per_year=2)
    fits = ph.fit_many({"a": annual, "b": peaks}, "gev", return_periods=[5, 50], design=True)
    table = fits.levels_frame()
    assert table["station"].tolist() == ["a", "a", "b", "b"]
    assert table["aep"].tolist() == pytest.approx([0.2, 0.02, 1 - np.exp(-0.2), 1 - np.exp(-0.02)])
    alone = ph.fit(peaks, "gev", uncertainty="none").levels_frame([5, 50])
    np.testing.assert_allclose(table[2:].drop(columns="station"), alone, rtol=1e-6)
    assert (fits.unit, fits.name, fits.notes) == ("m3/s", None, ["a: The weir was rebuilt."])


def test_one_stations_name_and_unit_are_not_those_of_all():
    named = ph.Record(TABLE["a"], "m3/s", "Mill Brook", notes=["The weir was rebuilt."])
    stations = dict(TABLE.items()) | {"a": named, "b": replace(named, series=TABLE["b"], notes=[])}
    region = ph.regional(stations, n_sim=20, rng=1)
    many = ph.fit_many(stations)
    for result in (region, many):
        assert (result.name, result.unit, result.notes) == (
            None,
            None,
            ["a: The weir was rebuilt."],
        )


def test_an_error_names_no_private_method():
    with pytest.raises(TypeError, match=r"document\(\) takes the arguments of summary"):
        ph.fit(FLOODS).document(period=100)


TYPED = """
import pyhydro as ph

fit = ph.fit([1.0, 2.0], method="ml", extreme="low")
level: float = fit.return_level(100).estimate
first: float = fit.design_level([10, 100]).upper[0]
name: str = fit.return_level(aep=0.01).estimate
ph.fit([1.0, 2.0], extreme="hi")
text: str = ph.regional([[1.0]]).return_level(100).estimate
"""


@pytest.mark.simulation
def test_a_type_checker_sees_floats_arrays_and_choices(tmp_path):
    """It is with the long tests because mypy takes a minute without its cache."""
    pytest.importorskip("mypy")
    script = Path(tmp_path, "script.py")
    script.write_text(TYPED)
    command = [sys.executable, "-m", "mypy", "--no-error-summary", str(script)]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    assert [line.split(":")[1] for line in output.splitlines() if ": error: " in line] == [
        "7",
        "8",
        "9",
    ]
