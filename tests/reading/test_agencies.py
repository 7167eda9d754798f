"""The agencies' own files where they are at hand, and invented ones in their formats."""

import json

import pytest

import pyhydro as ph

from support import GAUGES, needs_gauges

EXPECTED = json.loads((GAUGES / "expected.json").read_text()) if GAUGES.is_dir() else {}
PEAKS = "agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht\n5s\t15s\t10d\t6s\t8s\t33s\t8s\n"


@pytest.mark.slow
@pytest.mark.doubts("censored_peaks", "coded_peaks", "flagged_values")
@needs_gauges
@pytest.mark.parametrize("name", EXPECTED)
def test_published_files(name, write):
    expected = EXPECTED[name]
    record = ph.read(write((GAUGES / name).read_bytes(), "unnamed"), column=expected.get("column"))
    found = record.series.count(), record.series.max(), record.series.sum()
    assert found == pytest.approx((expected["count"], expected["max"], expected["sum"]), rel=1e-12)
    assert record.unit == expected.get("unit", record.unit)


def test_usgs_peaks(write):
    rows = [
        "1880-00-00\t\t9000\t7,Bm",
        "1990-03-01\t\t100",
        "1990-11-01\t\t200\t6",
        "1992-05-00\t\t\t\t4.5",
        "1993-04-02\t\t50\t4",
    ]
    with pytest.warns(ph.FitWarning) as caught:
        record = ph.read(
            write("# USGS 0123 A CREEK\n" + PEAKS + "".join(f"USGS\t0123\t{row}\n" for row in rows))
        )
    assert record.series.dropna().to_dict() == {1990: 100, 1991: 200, 1993: 50}
    assert (record.historical.to_dict(), record.name) == ({1880: 9000}, "USGS 0123 A CREEK")
    assert ["regulation" in str(caught[0].message), "censored" in str(caught[1].message)] == [
        True,
        True,
    ]


def rdb(site, columns, *rows):
    head = f"#\nagency_cd\tsite_no\tdatetime\t{columns}\n5s\t15s\t20d\t14n\n"
    return head + "".join(f"USGS\t{site}\t{row}\n" for row in rows)


def test_usgs_daily_takes_the_mean_discharge_of_one_site(write):
    first = rdb(
        "01",
        "9_00065_00003\t7_00060_00001\t8_00060_00003",
        "2001-01-01\t1.5\t30\t20",
        "2001-01-02\t1\t3\tZFl",
    )
    path = write(first + rdb("02", "5_00065_00003", "2001-01-01\t2.5"))
    assert ph.read(path, station="01").series.tolist() == [20, 0]
    with pytest.raises(ph.DataError, match="several stations"):
        ph.read(path)
    with pytest.raises(ph.DataError, match="no discharge"):
        ph.read(path, station="02")
    assert ph.read(path, station="02", column="5_00065_00003").unit == "ft"


def test_usgs_readings_across_the_end_of_summer_time(write):
    text = rdb("01", "tz_cd\t8_00060", "2020-11-01 01:00\tEDT\t5", "2020-11-01 01:00\tEST\t6")
    assert ph.read(write(text)).series.tolist() == [5, 6]


def test_watstore(write):
    cards = [
        "Z0123",
        "N0123           A CREEK",
        *(
            f"3{'0123':15}{rest}"
            for rest in ("1850    12345677", "19901101    150", "19920203  990002")
        ),
    ]
    record = ph.read(write("\n".join(cards)))
    assert (record.series.to_dict(), record.historical.to_dict()) == (
        {1991: 150, 1992: 99000},
        {1850: 1234567},
    )


def test_hydat_never_takes_a_level_for_a_flow(write):
    head, flows, levels = (
        " ID,PARAM,Date,Value,SYM\n",
        "01AA001,1,2001/01/01,5.8,B\n01AA001,1,2001/01/02,6.1,\n",
        "01AA001,2,2001/01/01,1.2,\n",
    )
    assert ph.read(write(head + flows + levels)).series.tolist() == [5.8, 6.1]
    with pytest.raises(ph.DataError, match="no flows"):
        ph.read(write(head + levels))
    assert ph.read(write(head + flows + levels), column="level").unit == "m"


def test_hydroportail(write):
    text = '"Date (TU)","Valeur (en {})","Statut","Qualification"\n2019-01-01T00:00:00.000Z,"343","12",20\n2019-01-02T00:00:00.000Z,"332","16",12'
    assert ph.read(write(text.format("l/s"))).series.tolist() == [343, 332]
    with pytest.raises(ph.DataError, match="water levels"):
        ph.read(write(text.format("mm")))


def test_cehq(write):
    head = "Station:  012345  Rivière\nRégime: Influencé\n\nStation   Date    Débit (m³/s)   Remarque\n"
    rows = "012345  2001/01/01   2.500   MC\n012345  2001/01/02      \n012345  2001/01/03     E\n012345  2001/01/04  3.125  P*\n"
    with pytest.warns(ph.FitWarning, match="regulated"):
        record = ph.read(write(head + rows, encoding="latin-1"))
    assert (record.series.dropna().tolist(), len(record), record.unit) == ([2.5, 3.125], 4, "m3/s")


def test_grdc(write):
    text = "# GRDC-No.:  1\n# River:  A\n# Unit of measure:  m³/s\nYYYY-MM-DD;hh:mm; Value\n1990-03-01;--:--;  12.500\n1990-03-02;--:--;  -999.000\n"
    record = ph.read(write(text, encoding="latin-1"))
    assert (record.series.dropna().tolist(), record.unit, record.name) == ([12.5], "m3/s", "1 A")


def test_nrfa(write):
    values = "1981-01-14 10:00:00Z,20.5,1.1\n1981-11-02 10:00:00Z,33,1.4\n1983-10-01 03:00:00Z,18.25,-9999\n1983-10-07 10:00:00Z,41,.96\n"
    record = ph.read(
        write(
            f"[STATION NUMBER]\n1\n[END]\n[AM Rejected]\n1981,1981\n[END]\n[AM Values]\n{values}[END]\n"
        )
    )
    assert record.series.to_dict() == {1980: 20.5, 1982: 18.25, 1983: 41}
    assert "1 rejected year left out: 1981." in record.notes
    daily = ph.read(
        write(
            "station,id,1\ndataType,id,gdf\ndataType,units,m3/s\ndata,first,1990-03-01\n1990-03-01,0.5\n1990-03-02,,M\n"
        )
    )
    assert (daily.series.count(), len(daily), daily.unit) == (1, 2, "m3/s")
