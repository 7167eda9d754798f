"""The guards of a network, and which of its doubts count against a site that is asked for."""

import json
from functools import cache

import numpy as np
import pytest

import pyhydro as ph
from pyhydro.base.messages import collected

from support import codes, network_of

pytestmark = pytest.mark.slow
FLOODS, _SITES = network_of(30, 1, seed=3)
SITES = _SITES.drop(columns="true_100")
GAUGE = "00001"
UNGAUGED = "00031"


def fitted(floods=FLOODS, sites=SITES, log=("area",)):
    with collected():
        return ph.network(floods, sites, log=log, rng=1)


@cache
def clean():
    return fitted()


def doubt_of(answer, code):
    (doubt,) = (each for each in answer.warnings if each.code == code)
    return doubt


def ranked_gauges(site):
    """Return the gauges from the heaviest in a site's prior to the lightest."""
    weights = clean().weights(site, 30).loc[site, "weight"].drop(site, errors="ignore")
    return weights.abs().sort_values(ascending=False).index


def with_slip(gauge):
    return FLOODS | {gauge: FLOODS[gauge].mask(FLOODS[gauge].index == 1980, lambda x: 100 * x)}


def test_the_logarithm_of_a_descriptor_is_advised_if_it_fits_better():
    """The floods follow the area to the power 0.8, so they follow its root to the power 1.6."""
    sites = SITES.assign(area=SITES["area"] ** 0.5)
    assert sites["area"].max() < 15 * sites["area"].min()
    assert doubt_of(fitted(sites=sites, log=None), "unlogged_descriptor").value == ["area"]
    logged_already = SITES.assign(area=np.log(SITES["area"]))
    assert "unlogged_descriptor" not in codes(fitted(sites=logged_already, log=None))


@pytest.mark.doubts("network_conflict", "outside_network")
@pytest.mark.parametrize(("count", "factor"), [(4, 35.3), (9, 35.3), (5, 1 / 1000), (4, 10)])
def test_gauges_in_another_unit_do_not_hide_each_other(count, factor):
    wrong = ranked_gauges(UNGAUGED)[-count:]
    network = fitted(FLOODS | {name: factor * FLOODS[name] for name in wrong})
    # They widen the limits of every site, so they count however far away they are.
    for answer in (network, network.document(100, at=UNGAUGED)):
        doubt = doubt_of(answer, "network_conflict")
        assert [name for name in FLOODS if name in doubt] == sorted(wrong)


@pytest.mark.doubts("site_at_gauge")
def test_a_new_site_with_the_name_or_the_place_of_a_gauge():
    row = SITES.loc[[GAUGE]]
    elsewhere = SITES.loc[[UNGAUGED]].set_axis([GAUGE])
    for at in (row.round(2), row.round().set_axis(["bridge"]), elsewhere):
        assert doubt_of(clean().return_level(100, at=at), "site_at_gauge").value == GAUGE
    tributary = row.set_axis(["brook"]).assign(x=row["x"].item() + 0.5, area=row["area"].item() * 2)
    for at in (row, tributary, GAUGE):
        assert "site_at_gauge" not in codes(clean().return_level(100, at=at))
    twice = SITES.copy()
    twice.loc["bridge"] = SITES.loc[GAUGE]
    assert "bridge" in doubt_of(fitted(sites=twice), "site_at_gauge")


@pytest.mark.doubts("high_variability", "outside_network", "wild_value")
def test_a_doubt_about_a_gauge_counts_only_where_that_gauge_weighs(cli, write):
    heaviest, *_, lightest = ranked_gauges(UNGAUGED)
    assert heaviest in doubt_of(fitted(with_slip(heaviest)).document(at=UNGAUGED), "wild_value")
    floods = with_slip(lightest)
    assert lightest in doubt_of(fitted(floods).document(100), "wild_value")
    rows = [f"{name},{year},{q}" for name, each in floods.items() for year, q in each.items()]
    files = write("\n".join(["station,year,flow", *rows])), write(SITES.to_csv(), "sites.csv")
    flags = "--log", "area", "--at", UNGAUGED, "--format", "json"
    commanded = json.loads(cli("network", *files, *flags)[1])
    for data in (commanded, fitted(floods).to_dict(at=UNGAUGED)):
        assert "wild_value" not in [doubt["code"] for doubt in data["doubts"]]
        assert any("wild_value" in note for note in data["notes"])
    code, _, message = cli("network", *files, "--extreme", "low")
    assert code
    assert "annual minima" in message


@pytest.mark.doubts("outside_network")
def test_a_least_length_of_record_that_leaves_nobody_out_has_a_note():
    network = ph.network(FLOODS, SITES, log=["area"], rng=1, min_years=20)
    with collected():
        region = ph.regional(FLOODS, n_sim=20, rng=1, min_years=20)
    for result in (network, region):
        assert "No record is that short, so min_years changes nothing." in result.notes


@pytest.mark.doubts("few_stations", "outside_network")
def test_a_cross_validation_that_cannot_run_does_not_lose_the_summary():
    few = fitted(dict(list(FLOODS.items())[:8]), SITES[:8])
    data = few.to_dict(100, validate=True)
    assert data["cross_validation"] is None
    assert "The cross-validation could not be run, so validate changes nothing." in data["notes"]


def scaled(floods, factors):
    return floods * factors(floods.index.to_numpy())


@pytest.mark.doubts("break", "network_conflict", "trend")
@pytest.mark.parametrize("rank", [1, 10, 25])
def test_a_gauge_whose_unit_changes_counts_though_it_has_lost_its_weight(rank):
    name = ranked_gauges(UNGAUGED)[rank]
    middle = np.median(FLOODS[name].index)
    changed = scaled(FLOODS[name], lambda years: np.where(years > middle - 3, 35.3, 1))
    document = fitted(FLOODS | {name: changed}).document(100, at=UNGAUGED)
    assert name in doubt_of(document, "network_conflict")


@pytest.mark.doubts("break", "trend")
def test_a_trend_at_every_gauge_counts_once_against_an_ungauged_site():
    rising = {
        name: scaled(record, lambda years: np.exp(0.015 * (years - years.mean())))
        for name, record in FLOODS.items()
    }
    assert "of the 30 stations" in doubt_of(fitted(rising).document(100, at=UNGAUGED), "trend")
