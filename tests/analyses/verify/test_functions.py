"""A user's own function against ours, and the test vectors for other languages."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.distributions.registry import all_laws


def gev(p, location, scale, shape):
    y = -math.log(-math.log(p))
    return location + scale * (-math.expm1(-shape * y) / shape if shape else y)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["pdf", "cdf", "sf", "ppf", "isf"])
def test_scipys_functions_agree(kind):
    function = getattr(stats.genextreme, kind)
    found = ph.verify_function(
        lambda x, location, scale, shape: function(x, shape, location, scale), "GEV", kind
    )
    assert found.agrees
    assert found.worst_error < 1e-10


@pytest.mark.slow
@pytest.mark.parametrize(
    "function",
    [
        gev,
        lambda p, shape, *, scale, location: gev(p, location, scale, shape),
        lambda p, **params: gev(p, **params),
        lambda p, *params: gev(p, *params),
        lambda f, xi, alpha, k, verbose=False: gev(f, xi, alpha, k),
        lambda p, one, two, three: gev(p, one, two, three),
    ],
)
def test_parameters_go_by_name_or_in_order(function):
    assert ph.verify_function(function, "gev", "quantile").worst_error < 1e-12


def test_it_says_where_a_function_is_worst():
    def slipping(p, location, scale, shape):
        return gev(p, location, scale, shape) * (1.01 if p > 0.99995 and shape == -0.2 else 1)

    found = ph.verify_function(slipping, "gev")
    assert not found.agrees
    assert found.worst_error == pytest.approx(0.01, rel=1e-6)
    assert (found.where["shape"], found.where["probability"] > 0.99995) == (-0.2, True)
    assert found.to_frame()["error"].max() == found.worst_error


def test_an_error_in_a_probability_is_relative_to_the_smaller_tail():
    found = ph.verify_function(
        lambda x, mean, sd: stats.norm.cdf(x, mean, sd) + 1e-8, "normal", "cdf"
    )
    assert found.worst_error == pytest.approx(0.01, rel=1e-4)
    found = ph.verify_function(
        lambda x, mean, sd: 1.001 * stats.norm.pdf(x, mean, sd), "normal", "pdf"
    )
    assert found.worst_error == pytest.approx(0.001, rel=1e-6)


def test_wilson_and_hilfertys_factor_on_given_parameters():
    def quantile(p, mean, sd, skew):
        return mean + sd * 2 / skew * ((1 + skew * stats.norm.ppf(p) / 6 - skew**2 / 36) ** 3 - 1)

    sets = [{"mean": 100, "sd": 10, "skew": skew} for skew in (0.1, 1)]
    found = ph.verify_function(quantile, "pearson3", params=sets)
    p = found.where["probability"]
    assert found.where["shape"] == pytest.approx(4)
    expected = abs(quantile(p, 100, 10, 1) / stats.pearson3.ppf(p, 1, 100, 10) - 1)
    assert found.worst_error == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda p, mu, sigma, xi: gev(p, mu, sigma, -xi), "the shape's other sign"),
        (lambda p, mu, sigma, xi: gev(1 - p, mu, sigma, xi), "agrees as the isf"),
        (stats.genextreme.ppf, "shape, location, scale in this notation: SciPy's"),
        (lambda p, mu, sigma, xi: gev(p, mu, sigma, xi) * xi / xi, "ZeroDivisionError"),
    ],
)
def test_the_cause_of_a_difference_is_named(function, words):
    found = ph.verify_function(function, "gev")
    assert not found.agrees
    assert words in found.explanation


def test_a_function_that_cannot_be_called():
    with pytest.raises(ph.DataError, match="then location, scale, shape; it takes 1"):
        ph.verify_function(lambda p, k: p, "gev")
    with pytest.raises(ph.DataError, match="takes a function"):
        ph.verify_function("ppf", "gev")


@pytest.mark.slow
def test_the_exported_vectors(cli, tmp_path):
    folder = tmp_path / "new" / "vectors"
    assert cli("crosscheck", "--export", folder)[0] == 0
    for name in all_laws():
        assert not pd.read_csv(folder / f"distribution-{name}.csv").isna().any(axis=None)
    rows = pd.read_csv(folder / "distribution-gpd3.csv")
    law = stats.genpareto(-rows["shape"], rows["location"], rows["scale"])
    assert rows["x"].to_numpy() == pytest.approx(law.ppf(rows["probability"]))
    assert rows["sf"].to_numpy() == pytest.approx(law.sf(rows["x"]), rel=1e-5)
    x = pd.read_csv(folder / "samples.csv").query("record == 'nile'")["value"]
    fits = pd.read_csv(folder / "fits.csv").query("record == 'nile' and distribution == 'normal'")
    fit = fits.set_index("method").loc["moments with the divisor n - 1"]
    assert [fit["scale"], fit["level_100"]] == pytest.approx(
        [x.std(), stats.norm.isf(0.01, np.mean(x), x.std())]
    )
    assert "will not be overwritten" in cli("crosscheck", "--export", folder)[2]
