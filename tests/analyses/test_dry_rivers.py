"""Analyses that pool the shape must not let the least floods of dry rivers set their tails."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph

pytestmark = [pytest.mark.slow, pytest.mark.doubts("high_variability", "rejected_law")]

#: Floods with an L-CV of 0.56 and an L-skewness of 0.41, many of which are near zero.
DRY = stats.weibull_min(0.85, scale=100)
HEAVY_GEV = stats.genextreme(-0.3, 100, 30)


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
    assert any("L-moments" in note for note in result.document(100).notes) == (law is DRY)
    assert 0.002 < law.sf(result.design_level(100).estimate).mean() < 0.02
