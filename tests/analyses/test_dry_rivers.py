"""Analyses that pool the shape must not let the least floods of dry rivers set their tails."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.base.codes import Code
from pyhydro.inference.design.lmoment_shapes import lighter_shapes, nearness_to_zero, shape_bias

pytestmark = [pytest.mark.slow, pytest.mark.doubts("high_variability", "rejected_law")]

#: Floods with an L-CV of 0.56 and an L-skewness of 0.41, many of which are near zero.
DRY = stats.weibull_min(0.85, scale=100)
HEAVY_GEV = stats.genextreme(-0.3, 100, 30)
NOTE = "comes from the stations' L-moments"


def region_of(floods):
    return ph.regional(floods, n_sim=100, rng=1)


def network_of(floods):
    sites = pd.DataFrame(np.random.default_rng(1).uniform(0, 300, (25, 2)), columns=["x", "y"])
    return ph.network(floods, sites, rng=1)


@pytest.mark.parametrize("analyse", [region_of, network_of])
@pytest.mark.parametrize("law", [DRY, HEAVY_GEV], ids=["dry", "heavy GEV"])
def test_the_lmoments_give_the_shape_only_on_dry_rivers(analyse, law):
    floods = pd.DataFrame(law.rvs((30, 25), random_state=1), range(1990, 2020))
    result = analyse(floods)
    assert any(NOTE in note for note in result.notes) == (law is DRY)
    assert " ".join(result.summary(100).split()).count(NOTE) == (law is DRY)
    assert 0.002 < law.sf(result.design_level(100).estimate).mean() < 0.02


@pytest.mark.parametrize(("shape", "size"), [(-0.45, (15, 20)), (-0.7, (30, 10))])
def test_the_bias_of_the_lmoments_on_a_true_heavy_tail_gives_them_little_weight(shape, size):
    regions = stats.genextreme(shape, 100, 40).rvs((40, *size), random_state=1)
    found = [lighter_shapes(records, shape) for records in regions]
    assert np.mean([each.weight if each else 0 for each in found]) < 0.1


def test_the_bias_of_the_shape_is_that_of_scipys_samples():
    samples = stats.genextreme(-0.45).rvs((4000, 20), random_state=1)
    c = 2 / (3 + stats.lmoment(samples, 3, axis=1)) - np.log(2) / np.log(3)
    # The approximation of Hosking, Wallis and Wood (1985).
    shapes = 7.859 * c + 2.9554 * c**2
    assert shape_bias(-0.45, 20) == pytest.approx(shapes.mean() + 0.45, abs=0.015)


@pytest.mark.parametrize(("excess", "weight"), [(0.04, 0), (0.07, 0.2), (0.12, 0.7), (0.3, 1)])
def test_the_weight_of_the_lmoments_rises_with_their_disagreement(excess, weight):
    records = DRY.rvs((15, 20), random_state=1)
    likeliest = lighter_shapes(records, -0.9).mean - excess
    found = lighter_shapes(records, likeliest)
    assert (found.weight if found else 0) == pytest.approx(weight)
    assert not found or found.blend(10, 20) == pytest.approx(10 + 10 * weight)


def test_zeros_and_negative_values_do_not_make_a_river_dry():
    records = HEAVY_GEV.rvs((15, 20), random_state=1)
    assert nearness_to_zero(records - 100) == 0
    records[:, :5] = 0
    assert nearness_to_zero(records) == 0
    assert nearness_to_zero([np.array([4.5] * 5 + [10] * 15)]) == pytest.approx(0.5)


@pytest.mark.doubts(*Code)
def test_a_base_flow_or_a_negative_value_leaves_a_dry_regions_design_levels_alone():
    floods = DRY.rvs((8, 30), random_state=1)
    levels = region_of(floods).design_level(100).estimate
    assert region_of(floods + 100).design_level(100).estimate - 100 == pytest.approx(levels, 0.05)
    assert any(NOTE in note for note in region_of(floods + 100).notes)
    floods[0, floods[0].argmin()] = -1
    assert region_of(floods).design_level(100).estimate == pytest.approx(levels, 0.05)


@pytest.mark.slow
@pytest.mark.doubts(*Code)
def test_a_regions_prior_for_stages_does_not_depend_on_their_datum():
    heights = np.random.default_rng(1).weibull(0.85, (8, 30))

    def prior(datum):
        stages = [ph.Record(pd.Series(row + datum, range(1990, 2020)), "m") for row in heights]
        return ph.regional(stages, n_sim=20, rng=1).prior

    assert prior(0) == prior(1)


@pytest.mark.slow
@pytest.mark.doubts(*Code)
def test_a_network_advises_no_more_points_than_it_takes():
    floods = pd.DataFrame(stats.weibull_min(0.85, scale=100).rvs((12, 10), 1), range(1990, 2002))
    places = np.random.default_rng(1).uniform(10, 200, (11, 3))
    network = ph.network(floods, pd.DataFrame(places, columns=["x", "y", "area"]), [], 1)
    assert "use n_sim=65536" in " ".join(network.document(1000, 0.99).notes)
