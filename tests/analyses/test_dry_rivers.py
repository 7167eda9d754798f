"""Analyses that pool the shape must not let the least floods of dry rivers set their tails."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.base.codes import Code
from pyhydro.inference.design.lmoment_shapes import lighter_shapes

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


@pytest.mark.parametrize(("shape", "size"), [(-0.45, (15, 20)), (-0.1, (8, 10))])
def test_floods_far_from_zero_keep_their_likelihoods_however_the_lmoments_differ(shape, size):
    regions = stats.genextreme(shape, 100, 40).rvs((40, *size), random_state=1)
    assert all(lighter_shapes(records, -0.9) is None for records in regions)


def test_zeros_and_negative_values_do_not_make_a_river_dry():
    records = HEAVY_GEV.rvs((15, 20), random_state=1)
    assert lighter_shapes(records - 100, -0.9) is None
    records[:, :5] = 0
    assert lighter_shapes(records, -0.9) is None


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
