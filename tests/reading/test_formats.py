"""Agencies' layouts, on invented values. samples/expected.json has the right answers."""

import json
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pyhydro as ph
from pyhydro.reading import formats, registry

from support import SAMPLES, doubts_of

EXPECTED = json.loads((SAMPLES / "expected.json").read_text())


def figures(record):
    series = record.series.dropna()
    span = [str(series.index[i].date()) for i in (0, -1)]
    return [len(series), series.max(), series.sum(), record.unit, *span]


def wanted(name):
    keys = "count", "max", "sum", "unit", "first", "last"
    values = [EXPECTED[name][key] for key in keys]
    return [pytest.approx(value, rel=1e-9) for value in values[:3]] + values[3:]


@pytest.mark.slow
@pytest.mark.doubts("flagged_values", "guessed_dates", "rejected_values")
@pytest.mark.parametrize("name", EXPECTED)
def test_each_format(name, write):
    options = {key: EXPECTED[name].get(key) for key in ("column", "station")}
    assert figures(ph.read(write((SAMPLES / name).read_bytes(), "unnamed"), **options)) == wanted(
        name
    )


def followed(path, **options):
    """Every record that the errors' advice leads to."""
    try:
        records, error = [ph.read(path, **options)], None
    except ph.DataError as caught:
        records, error = [], caught
    if error is not None and (error.option or options):
        assert error.choices, error
        assert error.option not in options
        records = [r for c in error.choices for r in followed(path, **options, **{error.option: c})]
    return records


@pytest.mark.slow
@pytest.mark.doubts(
    "decimal_mark", "flagged_values", "guessed_dates", "rejected_values", "unread_rows"
)
@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.*")), ids=lambda path: path.name)
def test_advice_leads_to_the_right_answer(path):
    if path.name == "errors.xlsx":
        assert [record.series.count() for record in followed(path)] == [9]
    elif path.name in EXPECTED:
        assert wanted(path.name) in [figures(record) for record in followed(path)]
    else:
        assert len(list(followed(path))) <= 1


def test_a_new_format_is_one_file(tmp_path, monkeypatch, write):
    code = "import pyhydro as ph\nNAME = 'Atlantis'\nrecognises = lambda s: s.has('ATLANTIS')\nread = lambda s, r: ph.Record([4, 2], 'm')\n"
    (tmp_path / "atlantis.py").write_text(code)
    monkeypatch.setattr(formats, "__path__", [*formats.__path__, str(tmp_path)])
    monkeypatch.setattr(registry, "all_formats", registry.all_formats.__wrapped__)
    assert ph.read(write("ATLANTIS\n")).unit == "m"
    del sys.modules["pyhydro.reading.formats.atlantis"]


@pytest.mark.parametrize(
    "name", ["ecad-no-preamble", "ghcn-long", "hubeau", "meteofrance-hourly", "swiss-influx"]
)
def test_a_format_is_known_whatever_the_case_and_order_of_its_columns(name, write):
    path = SAMPLES / f"made-up-{name}.csv"
    table = pd.read_csv(
        path, sep=";" if name == "hubeau" else ",", dtype=str, skipinitialspace=True
    )
    turned = table.iloc[:, ::-1].filter(regex="^(?!Unnamed)").rename(columns=str.swapcase)
    assert figures(ph.read(write(turned.to_csv(index=False, quoting=1)))) == wanted(path.name)


def test_a_station_by_name_or_number():
    path = SAMPLES / "made-up-meteofrance-daily.csv.gz"
    for station in (99002001, "saint-nullepart", "Nullepart"):
        assert figures(ph.read(path, station=station)) == wanted(path.name)


def test_nrfa_peaks_have_the_rate_of_the_accepted_period(write):
    text = (SAMPLES / "made-up-nrfa.PT").read_text()
    days = len(pd.date_range("1981-01-01", "2000-03-01"))
    record = ph.read(write(text))
    assert (record.events_per_year, record.threshold) == (pytest.approx(70 / days * 365.25), 20)
    fewer = ph.read(
        write(
            text
            + "[POT Rejected]\n01 Jan 1981,31 Dec 1981\n[End]\n[POT Gaps]\n01-Jan-1990,10-Jan-1990\n[End]\n"
        )
    )
    assert fewer.events_per_year == pytest.approx(68 / (days - 375) * 365.25)
    assert len(record.peaks_over_threshold(threshold=40)) == (record.series > 40).sum()


PEAKS = "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\tgage_ht\tgage_ht_cd\n5s\t15s\t10d\t8s\t8s\t8s\t8s\n"
PORTAL = '"Date (TU)","Valeur (en l/s)","Statut","Qualification","Méthode","Continuité"\n2019-01-01T00:00:00.000Z,"343","16",20,8,0\n2019-01-02T00:00:00.000Z,"332",'
RAIN = "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),Period over which rainfall was measured (days),Quality\n"


@pytest.mark.doubts("coded_peaks", "opportunistic_peaks")
def test_usgs_codes(write):
    rows = "1990-03-01\t100\tA\t4.5\t", "1991-03-01\t900\tO\t9.5\t", "1992-03-01\t200\t\t5.5\t3,6"
    path = write(PEAKS + "".join(f"USGS\t01\t{row}\n" for row in rows))
    flows, said = doubts_of(lambda: ph.read(path))
    assert (flows.series.to_dict(), len(flows.historical)) == ({1990: 100, 1992: 200}, 0)
    assert ["code A" in said, "1991 (900)" in said, "datum" in said] == [True, True, False]
    assert "datum changed (code 6): 1992" in doubts_of(lambda: ph.read(path, column="gage_ht"))[1]


def test_usgs_summer_times_stay_as_written(write):
    head = "agency_cd\tsite_no\tdatetime\ttz_cd\t8_00060\n5s\t15s\t20d\t6s\t14n\n"
    record = ph.read(write(head + "USGS\t01\t2020-10-01 00:15\tEDT\t5\n"))
    assert str(record.series.index[0]) == "2020-10-01 00:15:00"


@pytest.mark.doubts("flagged_values", "hidden_extreme")
@pytest.mark.parametrize(
    ("codes", "said"),
    [
        ('"4",20,8,0', "raw"),
        ('"16",30,8,0', "rating curve"),
        ('"16",20,14,0', "rating curve"),
        ('"16",20,8,8', "hiding a flood"),
    ],
)
def test_hydroportail_codes(write, codes, said):
    assert said in " ".join(ph.read(write(PORTAL + codes)).warnings)


def test_hydat_does_not_advise_what_it_refused(write):
    with pytest.raises(ph.DataError, match="no levels") as caught:
        ph.read(write(" ID,PARAM,Date,Value,SYM\n01AA001,1,2001/01/01,5.8,\n"), column="level")
    assert caught.value.option is None


@pytest.mark.doubts("rejected_values")
@pytest.mark.parametrize(
    ("text", "name", "unit", "values"),
    [
        (
            "STATIONS_ID;MESS_DATUM;QN_6;  RS; RSF;eor\n  1441;19920601;  9;  0.6;  6;eor\n  1441;19920602;  9;-999;  4;eor\n",
            "DWD 1441 RS",
            "mm",
            [0.6],
        ),
        (
            RAIN + "IDCJAC0009,009021,2001,08,01,6.0,1,Y\nIDCJAC0009,009021,2001,08,02,9.2,2,Y\n",
            "BoM 009021",
            "mm",
            [6, 9.2],
        ),
        (
            '#,"Daily streamflow (ML/day) and quality code"\n#,"A Creek at B (410033)"\nDate,Flow (ML),Bureau QCode\n2020-01-01,2,B\n2020-01-02,5,G\n',
            "BoM 410033 A Creek at B",
            "ML/day",
            [2, 5],
        ),
        (
            "#Station Number,41\n#Station Long Name,A\n#Unit Symbol,cumec\n#Timestamp,Value,Quality Code,Interpolation Type\n2020-01-01T00:00:00.000+10:00,2.5,10,603\n",
            "BoM 41 A",
            "m3/s",
            [2.5],
        ),
        (
            "01013500 1980 01 01   655.00 A\n01013500 1980 01 02  -999.00 M\n",
            "CAMELS 01013500",
            "ft3/s",
            [655],
        ),
        (
            "US1FLSL0019,20010101,PRCP,25,,,N,\nUS1FLSL0019,20010102,PRCP,900,,G,N,\nUS1FLSL0019,20010102,SNOW,0,,,N,\n",
            "GHCN US1FLSL0019 PRCP",
            "mm",
            [2.5],
        ),
        (
            '"STATION","DATE","PRCP","PRCP_ATTRIBUTES"\n"USC00000001","2001-01-01","   25",",,0"\n',
            "GHCN USC00000001 PRCP",
            "mm",
            [2.5],
        ),
        (
            "measure,dateTime,date,value,completeness,quality\nhttp://x/a-flow-m-86400-m3s-qualified,2001-01-01T09:00:00,2001-01-01,7.5,Complete,Good\n",
            "Environment Agency a-flow-m-86400-m3s-qualified",
            "m3/s",
            [7.5],
        ),
        (
            "#SANR1|*|SNAMEA|*|CUNITm³/s|*|RINVAL-9|*|\n#LAYOUT(timestamp,value,status)|*|\n20010101000000 -9 0\n20010102000000 1.5 200\n",
            "1 A",
            "m3/s",
            [1.5],
        ),
    ],
)
def test_names_and_units(write, text, name, unit, values):
    record = ph.read(write(text))
    assert (record.name, record.unit, record.series.dropna().tolist()) == (name, unit, values)


def test_monthly_summaries_are_in_millimetres_already(write):
    text = "date,element,value\n2001-01-01,PRCP,25.5\n2001-02-01,PRCP,30.1\n"
    assert ph.read(write(text)).series.tolist() == [25.5, 30.1]


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
def test_netcdf_stations(tmp_path, engine):
    time = xr.date_range("2001-01-01", periods=730, calendar="noleap", use_cftime=True)
    flows = np.arange(1460.0).reshape(2, -1)
    coordinates = {"time": time, "station": [11, 12], "label": ("station", ["Ain", "Lot"])}
    xr.Dataset({"q": (("station", "time"), flows, {"units": "m3 s-1"})}, coordinates).to_netcdf(
        path := tmp_path / "a", engine=engine
    )
    record = ph.read(path, station="lot")
    assert (record.name, record.unit, record.annual_maxima().series.tolist()) == (
        "12 Lot",
        "m3/s",
        [1094, 1459],
    )
