"""The doubts of many members, by kind, and the allowance for their number."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.checks.doubts.case import GroupCase
from pyhydro.checks.doubts.gathering import gathered
from pyhydro.checks.doubts.review import notes_on_chance, review_fit, review_for_summary
from pyhydro.inference.samples import prepare_many

from support import codes


def floods(count, seed=1):
    values = stats.genextreme(-0.1, 100, 35).rvs((40, count), random_state=seed)
    return pd.DataFrame(values, range(1971, 2011)).rename(columns="s{}".format)


def test_one_doubt_details_the_first_members_and_names_the_rest():
    stations = prepare_many(floods(6))
    doubts = [[Doubt("break", f"after {1990 + n}.", Remedy("since", n))] for n in range(5)]
    (doubt,) = gathered(stations, [*doubts, []])
    assert doubt.startswith("station s0: after 1990. station s1: after 1991. station s2")
    assert "2 stations besides: s3, s4." in doubt
    assert (doubt.code, doubt.option, doubt.value) == ("break", "since", None)
    (alike,) = gathered(stations, [doubts[1], doubts[1], [], [], [], []])
    assert (alike, alike.value) == ("stations s0, s1: after 1991", 1)


@pytest.mark.slow
def test_a_dam_at_one_station_of_hundreds_is_named_alone():
    table = floods(300)
    table.loc[1991:, "s250"] *= 0.3
    doubts = review_for_summary(GroupCase(prepare_many(table)))
    assert [doubt.code for doubt in doubts] == ["trend", "break"]
    assert doubts[1].startswith("station s250: The sample shows a break after 1990")


@pytest.mark.slow
def test_a_value_that_chance_may_explain_among_so_many_has_a_note():
    """Alone it is wild at 6 times the next one's distance, and among 320 at twice that."""
    table = pd.DataFrame({f"s{n}": np.linspace(50, 150, 40) + n for n in range(320)})
    table.loc[39, ["s1", "s2"]] = 100 + 8 * 50, 100 + 14 * 50
    group = GroupCase(prepare_many(table))
    (doubt,) = review_fit(group)
    (note,) = notes_on_chance(group)
    assert doubt.startswith("station s2: the value 800 is wild")
    assert " at s1." in note


@pytest.mark.slow
def test_a_region_that_fails_a_criterion_by_chance_has_a_note():
    regions = [ph.regional(floods(15, seed), n_sim=200, rng=1) for seed in range(12)]
    for region in regions:
        notes = " ".join(region.notes)
        assert not codes(region)
        assert ("With H" in notes) == (region.heterogeneity[0] >= 1)
        assert ("discordancy" in notes) == region.discordant.any()
    assert any(region.notes for region in regions)
