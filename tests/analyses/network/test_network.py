"""`network`, on simulated networks whose floods are known."""

import json
import re
from functools import cache

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.base.wording import Wording, worded

from support import codes, network_of

FLOODS, KNOWN = network_of(30, ungauged=2)
SITES = KNOWN.drop(columns="true_100")
DEGREES = SITES.assign(latitude=45 + SITES.y / 111, longitude=5 + SITES.x / 78).drop(
    columns=["x", "y"]
)


def fitted(floods=FLOODS, sites=SITES, **more):
    return ph.network(floods, sites, rng=1, **({"log": ["area"]} | more))


@cache
def usual():
    return fitted()


@pytest.mark.slow
@pytest.mark.doubts("outside_network")
def test_the_limits_and_the_slope_hold_the_truth():
    floods, sites = network_of(80, ungauged=300, width=900)
    net = fitted(floods, sites, descriptors=["area"])
    found = net.return_level(100)
    true = sites["true_100"].to_numpy()
    covered = (found.lower < true) & (true < found.upper)
    assert 0.85 < covered.mean() < 0.98
    errors = np.log(found.estimate / true)
    # The regression alone leaves a deviation of 0.42, and 40 years alone about 0.2.
    assert np.sqrt(np.mean(errors[80:] ** 2)) < 0.38
    assert np.sqrt(np.mean(errors[:80] ** 2)) < 0.15
    slope, error = net.coefficients.loc["log median", "log(area)"]
    assert abs(slope - 0.8) < 3 * error < 0.1


@pytest.mark.slow
def test_ten_dry_years_are_known_to_be_dry():
    region = sum(own / own.median() for own in FLOODS.values())
    driest = FLOODS["00001"][region.nsmallest(10).index].sort_index()
    unplaced = driest.set_axis(range(1900, 1910))
    known, unknown = (
        fitted(FLOODS | {"00001": own}).return_level(2, at="00001").estimate
        for own in (driest, unplaced)
    )
    true = FLOODS["00001"].median()
    assert abs(known - true) < abs(unknown - true) / 2


def test_a_site_is_the_same_by_name_and_by_table():
    names = ["00031", "00002"]
    by_name = usual().design_level([10, 100], at=names)
    assert usual().design_level([10, 100], at=SITES.loc[names]).estimate == pytest.approx(
        by_name.estimate
    )
    assert usual().design_level(aep=0.01, at="00002").estimate == pytest.approx(
        by_name.estimate[1, 1]
    )
    assert by_name.to_frame().index[1] == ("00031", 100)


def test_a_design_level_is_above_the_estimate_and_most_so_without_a_gauge():
    margins = usual().design_level(100).estimate / usual().return_level(100).estimate
    assert 1 < margins[:30].max() < margins[30:].min()


@pytest.mark.slow
def test_an_answer_shows_where_it_came_from():
    ungauged, gauged = usual().to_dict([100], at=["00031", "00002"])["return_levels"]
    assert ungauged["estimate"] == pytest.approx(ungauged["with_neighbours"], rel=0.005)
    assert (ungauged["years"], gauged["years"]) == (0, 40)
    apart = np.hypot(*(SITES.iloc[:30] - SITES.loc["00031"])[["x", "y"]].to_numpy().T)
    heaviest = usual().weights("00031", 1)
    assert heaviest.index[0] == ("00031", SITES.index[apart.argmin()])
    assert heaviest["km"].iloc[0] == pytest.approx(apart.min())
    assert "2 sites without floods" in usual().to_dict()["notes"][-1]
    assert re.search("Sites without floods +00031.* 00032", usual().summary())


@pytest.mark.slow
def test_a_few_years_narrow_the_limits_and_teach_nothing():
    floods = {name: own for name, own in FLOODS.items() if name != "00001"}
    none, few = fitted(floods), fitted(floods | {"00001": FLOODS["00001"][:5]})
    assert few.gauges == none.gauges
    before, after = (net.return_level(2, at="00001") for net in (none, few))
    assert after.upper / after.lower < before.upper / before.lower


@pytest.mark.slow
def test_cross_validation_sets_the_network_beside_the_plain_methods():
    table = usual().cross_validate(10)
    assert table.loc[("no gauge", "regression"), "loss"] == 1
    assert table.loc[("ten years", "station alone"), "loss"] == 1
    assert table["years"].tolist() == [30 * 16] * 5
    errors = table["error"]
    assert errors["ten years", "network"] < errors["ten years", "station alone"]
    assert errors["ten years", "network"] < errors["no gauge", "network"]
    assert errors["no gauge", "network"] < errors["no gauge", "regression"]
    assert table.xs("network", level="method")["exceeded"].between(0.05, 0.15).all()
    assert table.xs("network", level="method")["coverage"].between(0.8, 1).all()


def _with(table, name, **cells):
    table = table.copy()
    table.loc[name, list(cells)] = list(cells.values())
    return table


def _swapped(name):
    site = DEGREES.loc[name]
    return _with(DEGREES, name, latitude=site.longitude, longitude=site.latitude)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sites", "message"),
    [
        (SITES.rename(index="gauge{}".format), "sites lacks 00001.*are named gauge00001"),
        (_swapped("00007"), "00007 is .* km from any gauge.*swapped"),
        (DEGREES.assign(latitude=-90.1, longitude=46.5), "may have been swapped"),
        (SITES.assign(slope=0.1), "slope is constant"),
        (
            SITES.assign(forest=SITES.x / 3, fields=100 - SITES.x / 3),
            "forest, fields are collinear",
        ),
        (SITES.assign(area=SITES.area[:9]), "area of 00010.* is missing"),
        (SITES.assign(area=SITES.area - SITES.area.median()), "is not positive"),
        (_with(SITES.assign(slope=SITES.x), "00003", slope=1e308), "slope of 00003 is 1e\\+308"),
        (SITES.assign(x=1000 * SITES.x), "look like metres"),
        (SITES.drop(columns="x"), "latitude and longitude"),
        (pd.concat([SITES, SITES[:1] + 1]), "00001 twice"),
    ],
)
def test_a_bad_table_of_sites_is_refused_by_its_cause(sites, message):
    with pytest.raises(ph.DataError, match=message):
        fitted(sites=sites)


@pytest.mark.slow
@pytest.mark.doubts("station_left_out")
@pytest.mark.parametrize(
    ("sites", "reason"),
    [
        (SITES.drop("00003"), "is not in the table of sites"),
        (_with(SITES, "00003", area=np.nan), "its area is missing"),
        (_with(SITES, "00003", area=-999), "its area is missing"),
        (_with(SITES, "00003", area=0), "its area is not positive"),
    ],
)
def test_one_bad_site_is_left_out_with_a_doubt(sites, reason):
    net = fitted(sites=sites)
    assert any(f"00003 ({reason}" in doubt for doubt in net.warnings)
    without = fitted({k: v for k, v in FLOODS.items() if k != "00003"}, SITES.drop("00003"))
    assert net.stations == without.stations
    assert net.coefficients.equals(without.coefficients)
    with pytest.raises(ph.DataError, match="00003"):
        net.return_level(100, at="00003")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("floods", "message"),
    [
        (dict(list(FLOODS.items())[:7]), "needs 8 gauges"),
        (dict.fromkeys(range(2001), FLOODS["00001"]), "up to 2,000 gauges"),
        (FLOODS | {"00001": FLOODS["00001"].to_numpy()}, "00001 has no years"),
        (
            FLOODS
            | {"00001": ph.Record(FLOODS["00001"], "m3/s")}
            | {"00002": ph.Record(FLOODS["00002"], "ft3/s")},
            "convert them to one unit",
        ),
    ],
)
def test_bad_floods_are_refused_by_their_cause(floods, message):
    with pytest.raises(ph.DataError, match=message):
        fitted(floods)


@pytest.mark.slow
@pytest.mark.doubts("network_conflict", "outside_network", "site_at_gauge", "unlogged_descriptor")
def test_each_doubt_has_its_cause():
    own = {"network_conflict", "unlogged_descriptor", "outside_network"}
    inside = SITES[:30]
    assert not own & set(codes(fitted(sites=inside)))
    in_feet = fitted(FLOODS | {"00005": 35.3 * FLOODS["00005"]}, inside)
    assert ["00005" in doubt for doubt in in_feet.warnings if doubt.code in own] == [True]
    wide = _with(inside, "00001", area=9000)
    with worded(Wording(["log"])):
        (unlogged,) = (d for d in fitted(sites=wide, log=None).warnings if d.option == "log")
    assert (unlogged.code, unlogged[-15:]) == ("unlogged_descriptor", "give --log area")
    for cells in ({"area": 1e5}, {"x": 2000}):
        far = _with(SITES, "00002", **cells).loc[["00002"]]
        assert "outside_network" in codes(usual().return_level(100, at=far))


def test_the_command_reads_both_tables_and_keeps_the_zeros(cli, tmp_path):
    pd.DataFrame(FLOODS).to_csv(floods := tmp_path / "floods.csv")
    SITES.to_csv(sites := tmp_path / "sites.csv", sep=";", decimal=",")
    flags = "--log", "area", "--at", "00031", "--return-periods", "100", "--format", "json"
    code, out, said = cli("network", floods, sites, *flags)
    assert code == 0, said
    (row,) = json.loads(out)["return_levels"]
    assert row["design_level"] == pytest.approx(usual().design_level(100, at="00031").estimate)
    assert "needs two files" in cli("network", floods)[2]


@pytest.mark.slow
def test_a_sites_plot_has_its_own_levels():
    from matplotlib.figure import Figure

    ax = usual().plot("return_levels", ax=Figure().subplots(), at="00005")
    observed, median, design = ax.lines
    np.testing.assert_array_equal(observed.get_ydata(), np.sort(FLOODS["00005"]))
    # The axis is Gumbel's reduced variate.
    periods = 1 / -np.expm1(-np.exp(-median.get_xdata()[[10, -1]]))
    expected = usual().levels_frame(periods, at="00005")
    np.testing.assert_allclose(median.get_ydata()[[10, -1]], expected["estimate"], rtol=1e-6)
    np.testing.assert_allclose(design.get_ydata()[[10, -1]], expected["design_level"], rtol=1e-6)
    with pytest.raises(ph.DataError, match="of one site, and at has 2"):
        usual().plot("return_levels", at=["00005", "00006"])


def test_the_cross_validation_takes_an_aep(monkeypatch):
    def periods_asked(gauges, period, confidence_level, repeats):
        return [{"record": "", "method": "", "period": period}]

    monkeypatch.setattr("pyhydro.analyses.network.api.cross_validation", periods_asked)
    net = fitted()
    assert net.cross_validate(aep=0.02)["period"].item() == pytest.approx(50)
    assert net.cross_validate()["period"].item() == 100


def test_the_report_sets_one_standard_error_on_each_side_of_a_coefficient():
    section = next(s for s in usual().document().sections if s.title == "The regression")
    row = next(row for row in section.table.rows if row["term"] == "log(area)")
    slope, error = usual().coefficients.loc["log median", "log(area)"]
    assert row["log median lower"] == pytest.approx(slope - error)
    assert row["log median upper"] == pytest.approx(slope + error)


@pytest.mark.slow
@pytest.mark.doubts("station_left_out")
def test_a_zero_position_a_negative_flood_and_a_copied_row_end_no_run():
    sites = _with(pd.concat([DEGREES, DEGREES[:1]]), "00003", latitude=0, longitude=0)
    net = fitted(FLOODS | {"00005": FLOODS["00005"].mask(lambda x: x == x.min(), -5)}, sites)
    (doubt,) = (each for each in net.warnings if each.code == "station_left_out")
    assert "00003 (its latitude and its longitude are both zero)" in doubt
    assert "00005 (has a flood of -5" in doubt
    assert net.gauges == [name for name in FLOODS if name not in ("00003", "00005")]
    with pytest.raises(ph.DataError, match="new has zero for both"):
        net.return_level(10, at=DEGREES[:1].assign(latitude=0, longitude=0).set_axis(["new"]))
