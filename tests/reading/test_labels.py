"""Long tables, whose rows name their own station, variable or unit."""

import pytest

import pyhydro as ph

pytestmark = pytest.mark.filterwarnings("error")
FLOWS = [412.5, 388.0, 1290.25, 655.0, 731.5, 502.0]


@pytest.fixture
def read(tmp_path):
    def reading(header, row, first, second=None, **options):
        """The first label goes on three rows, and the second on the other three."""
        labels = [first] * 3 + [second or first] * 3
        rows = (row.format(1990 + i, FLOWS[i], labels[i]) for i in range(6))
        (path := tmp_path / "long.csv").write_text("\n".join([header, *rows]))
        return ph.read(path, **options)

    return reading


@pytest.mark.parametrize(
    ("header", "row", "labels", "unit"),
    [
        ("year,flow,unit", "{},{},{}", ("cms", "m3/s"), "m3/s"),
        ("year,Units,value", "{0},{2},{1}", ("m", "m"), "m"),
        ("", "{},{},{}", ("cfs", "cfs"), "ft3/s"),
        ("year,stage,unit,flow,unit", "{0},3.{0},m,{1},{2}", ("l/s", "l/s"), "l/s"),
        ("year,stage,unit,flow", "{0},3.{0},{2},{1}", ("m", "m"), None),
        ("year,parameter,value", "{0},{2},{1}", ("Discharge (cfs)", "DISCHARGE (CFS)"), "ft3/s"),
    ],
)
def test_the_unit_of_the_rows_is_kept(read, header, row, labels, unit):
    record = read(header, row, *labels)
    assert (record.series.tolist(), record.unit) == (FLOWS, unit)


@pytest.mark.parametrize("header", ["year,flow,unit", ""])
def test_mixed_units_are_refused(read, header):
    with pytest.raises(ph.DataError, match=r"units \(ft3/s from line 2, m3/s from line 5\)"):
        read(header, "{},{},{}", "cfs", "m3/s")


def test_a_level_is_not_mixed_with_the_flows(read):
    table = "year,value,variable", "{},{},{}", "stage", "flow"
    flows, levels = read(*table), read(*table, column="Stage")
    assert flows.series.tolist() == FLOWS[3:]
    assert flows.notes == ["3 rows skipped, of variables other than 'flow': lines 2-4."]
    assert levels.series.tolist() == FLOWS[:3]
    assert "The column 'stage' is a level, not a flow." in levels.notes


@pytest.mark.parametrize("labels", [("rain", "flow"), ("00060", "00065")])
def test_several_variables_need_a_choice(read, labels):
    table = "year,value,parameter", "{},{},{}", *labels
    with pytest.raises(ph.DataError, match=r"several variables .*column="):
        read(*table)
    assert read(*table, column=labels[1]).series.tolist() == FLOWS[3:]


@pytest.mark.parametrize(("header", "row"), [("place,year,flow", "{2},{0},{1}"), ("", "{2},{1}")])
def test_groups_under_an_unknown_heading_get_a_warning(read, header, row):
    with pytest.warns(ph.FitWarning, match="divides the rows into Ouse, Trent"):
        assert read(header, row, "Ouse", "Trent").series.tolist() == FLOWS
    assert read(header, row, "Ouse", "Trent", station="ouse").series.tolist() == FLOWS[:3]


def test_flags_are_not_groups(read):
    assert read("year,flow,state", "{},{},{}", "A", "P").series.tolist() == FLOWS
    assert read("year,flow,status", "{},{},{}", "final", "provisional").series.tolist() == FLOWS


def test_labels_are_found_behind_another_column_of_text(read):
    table = "basin,year,flow,place", "Humber,{},{},{}", "Ouse", "Trent"
    with pytest.warns(ph.FitWarning, match="'place' divides the rows into Ouse, Trent"):
        read(*table)
    assert read(*table, station="Trent").series.tolist() == FLOWS[3:]
    with pytest.raises(ph.DataError, match="several units"):
        read("", "Humber,{},{},{}", "cfs", "cms")


def test_a_wide_table_has_labels_too(read):
    def wide(heading, *labels, **options):
        header = f"year,{heading},jan,feb,mar,apr,may,jun,jul,aug,sep,oct,nov,dec"
        return read(header, "{0},{2}" + ",{1}" * 12, *labels, wide=True, **options)

    assert wide("unit", "cfs").unit == "ft3/s"
    with pytest.raises(ph.DataError, match="several units"):
        wide("unit", "cfs", "cms")
    levels = wide("variable", "stage (m)")
    assert (levels.unit, levels.notes) == ("m", ["The column 'stage (m)' is a level, not a flow."])
    with pytest.warns(ph.FitWarning, match="divides the rows into Ouse, Trent"):
        wide("place", "Ouse", "Trent")
    assert wide("place", "Ouse", "Trent", station="Ouse").series.unique().tolist() == FLOWS[:3]
