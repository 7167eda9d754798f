"""A network's map, its doubts about sites, and the figures in the words of its report."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.analyses.network.outliers import standardised_residuals

from support import codes, network_of

FLOODS, KNOWN = network_of(30, ungauged=2)
SITES = KNOWN.drop(columns="true_100")


@cache
def usual():
    return ph.network(FLOODS, SITES, log=["area"], rng=1)


def map_of(net):
    from matplotlib.figure import Figure

    return net.plot(ax=Figure().subplots())


def test_the_map_has_each_gauges_residual_on_a_scale_about_zero():
    ax = map_of(usual())
    (dots,) = ax.collections
    assert np.asarray(dots.get_offsets()) == pytest.approx(SITES[["x", "y"]][:30].to_numpy())
    assert ax.lines[0].get_xydata() == pytest.approx(SITES[["x", "y"]][30:].to_numpy())
    assert dots.norm.vmin == -dots.norm.vmax < 0
    log_medians = np.log([floods.median() for floods in FLOODS.values()])
    expected = log_medians - 0.8 * np.log(SITES["area"][:30])
    line = stats.linregress(expected, np.asarray(dots.get_array()))
    assert line.rvalue > 0.9
    assert abs(dots.get_array().mean()) < 0.3


def test_a_map_in_degrees_keeps_the_shape_of_the_land():
    degrees = SITES.assign(latitude=59 + SITES.y / 111, longitude=5 + SITES.x / 56)
    net = ph.network(FLOODS, degrees.drop(columns=["x", "y"]), log=["area"], rng=1)
    latitude = np.radians(degrees["latitude"][:30].mean())
    assert map_of(net).get_aspect() == pytest.approx(1 / np.cos(latitude))


@pytest.mark.doubts("outside_network")
def test_a_mix_of_descriptors_that_no_gauge_has_is_doubted():
    """Length follows area at the gauges, so a large and short catchment is unlike them all."""
    scatter = np.exp(np.random.default_rng(1).normal(0, 0.1, 30))
    gauges = SITES[:30].assign(length=SITES["area"][:30] ** 0.6 * scatter)
    net = ph.network(FLOODS, gauges, log=["area", "length"], rng=1)
    for area, length, doubted in [(400, 400**0.6, False), (30, 30**0.6, False), (400, 8, True)]:
        site = pd.DataFrame({"x": 150, "y": 150, "area": area, "length": length}, ["new"])
        assert ("outside_network" in codes(net.return_level(100, at=site))) == doubted


def test_the_standardised_residuals_have_the_error_of_a_sample_median():
    """A Gumbel sample's median has the variance (scale / log 2)^2 / n."""
    places = usual()._places
    priors = places.gauges.predict(places.sites, places.gauge_rows).priors
    log_medians = np.log([floods.median() for floods in FLOODS.values()])
    variances = priors.variances[:30, 0] + (np.exp(priors.means[:30, 1]) / np.log(2)) ** 2 / 40
    expected = (log_medians - priors.means[:30, 0]) / np.sqrt(variances)
    assert standardised_residuals(places)[:30] == pytest.approx(expected)


def test_the_report_states_the_confidence_level_and_the_aep():
    document = usual().document([20], 0.8)
    assert {row["aep"] for row in document.rows} == {0.05}
    assert "80% limits" in usual().summary([20], 0.8)
    assert "the 80% confidence limits" in document.method_paragraph


def test_each_site_that_is_shown_in_full_has_its_own_floods():
    sections = {section.title: section for section in usual().document([10, 100]).sections}
    for name in "00031", "00032":
        rows = sections[f"The floods at {name}"].table.rows
        expected = usual().return_level([10, 100], at=name).estimate
        assert [row["estimate"] for row in rows] == pytest.approx(expected)
