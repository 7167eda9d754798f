"""WaterML, JSON and parquet: their series, and their limits."""

import gzip
import io
import json
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.reading import limits
from pyhydro.reading.workers import parquet as parquet_worker

from support import LAYOUTS, codes

XML = (LAYOUTS / "made-up-waterml1.xml").read_text()
JSON = (LAYOUTS / "made-up-usgs.json").read_text()
DAYS = pd.date_range("2001-01-01", periods=800)
FLOWS = np.random.default_rng(1).lognormal(1, 1, len(DAYS)).round(3)


def read(text, **options):
    return ph.read(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def service(*series):
    def one(station, code, unit, statistic, factor=1):
        points = [
            {"value": str(factor * v), "dateTime": f"{d:%F}"}
            for d, v in zip(DAYS, FLOWS, strict=True)
        ]
        return {
            "sourceInfo": {"siteCode": [{"value": station}]},
            "variable": {
                "variableCode": [{"value": code}],
                "unit": {"unitCode": unit},
                "options": {"option": [{"name": "Statistic", "optionCode": statistic}]},
            },
            "values": [{"value": points}],
        }

    return json.dumps({"value": {"timeSeries": [one(*each) for each in series]}})


def test_the_mean_flow_is_chosen_among_a_stations_series():
    text = service(
        ("01", "00065", "ft", "00003", 3),
        ("01", "00060", "ft3/s", "00001", 2),
        ("01", "00060", "ft3/s", "00003"),
    )
    assert list(read(text).series) == list(FLOWS)
    assert read(text, column="00065").unit == "ft"
    peaks = read(text, column="00060_00001")
    assert list(peaks.series) == list(2 * FLOWS)
    assert "Daily mean" in " ".join(read(text).annual_maxima().notes)
    assert "Daily mean" not in " ".join(peaks.annual_maxima().notes)


def test_stations_and_sensors_are_never_merged():
    two = service(("01", "00060", "ft3/s", "00003"), ("02", "00060", "ft3/s", "00003", 2))
    assert ph.read_many(io.StringIO(two))["02"].series.max() == 2 * FLOWS.max()
    with pytest.raises(ph.DataError, match="several variables"):
        read(service(("01", "00060", "ft3/s", "00003"), ("01", "00060", "ft3/s", "00003", 2)))


@pytest.mark.doubts("flagged_values")
def test_a_bound_is_warned_of():
    assert codes(read(XML.replace('qualifiers="A"', 'qualifiers="A &gt;"', 1))) == [
        "flagged_values"
    ]


def test_the_prefix_the_encoding_and_packing_change_nothing():
    plain = XML.replace("ns1:", "").replace(":ns1", "")
    for data in (
        plain,
        plain.encode("utf-16"),
        XML.replace("?>", "?>\n"),
        gzip.compress(XML.encode()),
    ):
        assert read(data).series.equals(read(XML).series)


@pytest.mark.parametrize("entity", ['"468"', 'SYSTEM "flow.txt"'])
def test_no_entity_is_expanded_or_fetched(entity, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flow.txt").write_text("468")
    text = XML.replace("?>", f"?><!DOCTYPE a [<!ENTITY q {entity}>]>").replace(">468<", ">&q;<")
    with pytest.raises(ph.DataError, match="DOCTYPE"):
        read(text)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (XML[:-100], "XML is damaged or cut short"),
        (JSON[:-100], "JSON is damaged or cut short"),
        (XML.replace("<ns1:values>", "<a>" * 100_000), "nested deeper"),
        ('[{"a":' + "[" * 100_000, "nested deeper"),
        (service(), "the service found none"),
        ('{"timeSeries": [4]}', "lacks a part"),
        ('[{"a": 1}, 4]', "not a list of records"),
        ('{"a": 1}', "neither WaterML"),
        ('<gpx xmlns="x"><a>1</a></gpx>', "neither WaterML"),
        (b"PAR1" + bytes(100), "not a readable parquet"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(text, message):
    with pytest.raises(ph.DataError, match=message):
        read(text)


@pytest.mark.parametrize("text", [XML, JSON], ids=["xml", "json"])
def test_limits_of_size(text, monkeypatch):
    few_parts = limits.allowing(limits.Allowance(document_nodes=100))
    with few_parts, pytest.raises(ph.DataError, match="limit of 100 parts"):
        read(text)
    monkeypatch.setattr(limits, "DOCUMENT_BYTES", 100)
    with pytest.raises(ph.DataError, match="limit"):
        read(text)


def test_records_that_share_no_key_are_refused_early():
    with pytest.raises(ph.DataError, match="first 317 records of the JSON have 317 different keys"):
        read(json.dumps([{f"flow {place}": place} for place in range(4000)]))


def test_a_record_that_lacks_a_key_has_an_empty_cell():
    records = [{"year": 2001}, {"q": 5, "year": 2002}, {"year": 2003}, {"year": 2004, "q": 7}]
    for text in (json.dumps(records, indent=1), "\n".join(map(json.dumps, records))):
        assert read(text).series.dropna().to_dict() == {2002: 5, 2004: 7}


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("", "cut short"),
        (",]", "damaged"),
        (' {"year": 2002, "q": 6}]', "damaged"),
        ('] [{"year": 2002, "q": 6}]', "damaged"),
        (", 6]", "not a list of records"),
        (', {"year": 2002, "q": 6, "q": 7}]', "gives 'q' two values"),
    ],
)
def test_no_record_is_lost_from_a_faulty_list(ending, cause):
    with pytest.raises(ph.DataError, match=cause):
        read('[{"year": 2001, "q": 5}' + ending)


@pytest.mark.slow
def test_records_take_little_more_memory_than_their_text():
    times = pd.date_range("2001", periods=30_000, freq="h")
    text = json.dumps([{"time": str(time), "flow": 12.25} for time in times]).encode()
    read(text)
    tracemalloc.start()
    read(text)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 6 * len(text)


def test_the_limits_take_thirty_years_of_minutes_with_their_flags():
    minutes = 30 * 366 * 24 * 60
    allowed = limits.allowance()
    assert minutes < allowed.rows
    assert 4 * minutes < allowed.cells


def test_brackets_in_a_string_are_not_depth():
    records = [
        {"date": f"{d:%F}", "q": v, "remark": '"' + "[" * 99}
        for d, v in zip(DAYS, FLOWS, strict=True)
    ]
    assert list(read(json.dumps(records)).series) == list(FLOWS)


@pytest.mark.parametrize("options", [{"date_format": "iso"}, {"date_format": "iso", "lines": True}])
def test_the_records_that_pandas_writes(options):
    text = pd.DataFrame({"date": DAYS, "flow": FLOWS}).to_json(orient="records", **options)
    series = read(text).series
    assert list(series) == list(FLOWS)
    assert list(series.index) == list(DAYS)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("index", "first"),
    [
        (DAYS, DAYS[0]),
        (DAYS.tz_localize("Asia/Tokyo"), DAYS[0]),
        (DAYS.to_period("D"), DAYS[0]),
        (pd.RangeIndex(1961, 2001), 1961),
        (pd.RangeIndex(40), 0),
    ],
    ids=["dates", "zoned", "periods", "years", "rows"],
)
def test_a_frames_index_is_its_time(index, first):
    frame = pd.DataFrame({"q": FLOWS[: len(index)].astype("f4")}, index)
    series = read(frame.to_parquet()).series
    assert list(series) == list(FLOWS[: len(index)])
    assert series.index[0] == first


def test_a_layout_that_a_document_cannot_have_is_refused():
    with pytest.raises(ph.DataError, match="has its own times"):
        read(XML, time="dateTime")
    with pytest.raises(ph.DataError, match="takes no header"):
        ph.read(LAYOUTS / "made-up-json-records.txt", header=1)


@pytest.mark.slow
@pytest.mark.parametrize("zone", ["UTC", "Europe/Paris", "America/St_Johns", "Asia/Kathmandu"])
def test_times_of_a_zone_are_written_as_arrow_writes_them(zone):
    pa = pytest.importorskip("pyarrow")
    times = pd.Series(pd.date_range("1985", periods=900, freq="37h", tz=zone, unit="s"))
    times[5] = pd.NaT
    expected = pa.array(times, from_pandas=True).cast(pa.string()).fill_null("")
    assert parquet_worker._as_text(times).to_pylist() == expected.to_pylist()


@pytest.mark.parametrize("dtype", ["category", "string", object])
def test_labels_are_written_as_they_are(dtype):
    pytest.importorskip("pyarrow")
    labels = pd.Series(["b", None, "é", "b"], dtype=dtype)
    assert parquet_worker._as_text(labels).to_pylist() == ["b", "", "é", "b"]
