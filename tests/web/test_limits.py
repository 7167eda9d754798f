"""What is past a limit of the page is refused before the work that it would take."""

import html
import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from pyhydro.reading import isolation, listing
from pyhydro.reading.opened import Opened
from pyhydro.web import limits
from pyhydro.web.app import create_app

pytestmark = pytest.mark.slow


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def page_for(*files, **choices):
    uploads = [(io.BytesIO(data), f"file{place}") for place, data in enumerate(files)]
    client = create_app().test_client()
    reply = client.post("/open", data={"upload": uploads, **choices}, follow_redirects=True)
    return html.unescape(reply.text)


@pytest.fixture
def sizes_read(monkeypatch):
    """The size of each file whose series is read."""
    sizes = []
    read = Opened.one

    def noting(file, options):
        sizes.append(file.size)
        return read(file, options)

    monkeypatch.setattr(Opened, "one", noting)
    return sizes


@pytest.mark.parametrize("ending", ["\n", "\r"])
def test_too_many_lines_are_never_read(sizes_read, ending):
    assert "limit of 5,000,000 lines" in page_for(zipped({"a.csv": f"1{ending}" * 6_000_000}))
    assert sizes_read == []


@pytest.mark.parametrize("ending", ["\n", "\r"])
def test_a_long_sample_is_refused_from_its_first_lines(sizes_read, ending):
    assert "more than the 20,000 values" in page_for(zipped({"a.csv": f"1{ending}" * 4_000_000}))
    (size,) = sizes_read
    assert size < 200_000


@pytest.fixture
def series_read(monkeypatch):
    """The size of the source of each series that goes through the reader."""
    sizes = []
    read = listing.read_one

    def noting(source, reading, stem):
        sizes.append(len(source.data))
        return read(source, reading, stem)

    monkeypatch.setattr(listing, "read_one", noting)
    return sizes


def by_years(headings, years):
    rows = (f"{2000 - year}{',5' * len(headings)}\n" for year in range(years))
    return f"year,{','.join(headings)}\n{''.join(rows)}".encode()


def by_days(stations, days):
    dates = pd.date_range("2001", periods=days).strftime("%Y-%m-%d")
    rows = (f"s{station},{date},5\n" for station in range(stations) for date in dates)
    return f"station,date,q\n{''.join(rows)}".encode()


@pytest.mark.parametrize(
    "members",
    [
        {"a.csv": "1,2,3,4,5\n" * 500_000},
        {"a.csv": "1\n" * 1_000_000, "b.csv": "2\n" * 1_000_000},
        {"a.json": json.dumps([{"a": 1, "b": 2}] * 200_000)},
    ],
    ids=["columns", "members", "records"],
)
def test_too_many_values_of_several_stations_are_seen_in_the_first_rows(series_read, members):
    assert "takes 50,000 annual or undated" in page_for(zipped(members), analysis="regional")
    assert max(series_read) < min(map(len, members.values())) / 2


def test_so_are_they_in_parquet(monkeypatch):
    rows = []
    convert = isolation.convert

    def noting(*arguments, **options):
        about, body = convert(*arguments, **options)
        rows.append(about.get("rows", 0))
        return about, body

    monkeypatch.setattr(isolation, "convert", noting)
    data = pd.DataFrame(np.ones((400_000, 3)), columns=list("abc")).to_parquet()
    assert "takes 50,000 annual or undated" in page_for(data, analysis="regional")
    assert max(rows) == limits.HEAD_ROWS


def test_and_in_a_workbook(monkeypatch):
    plain = io.BytesIO()
    pd.DataFrame({"q": [1, 2]}).to_excel(plain, engine="xlsxwriter", index=False)
    with zipfile.ZipFile(plain) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    end = b"</sheetData>"
    rows = b"<row><c><v>1</v></c></row>" * 400_000
    book = zipped({name: xml.replace(end, rows + end) for name, xml in parts.items()})
    convert = isolation.convert

    def of_a_head(script, data, *arguments, **options):
        assert data != book
        return convert(script, data, *arguments, **options)

    monkeypatch.setattr(isolation, "convert", of_a_head)
    page = page_for(book)
    assert "more than the 20,000 values" in page
    assert "first lines" in page


@pytest.mark.parametrize(
    ("analysis", "table"),
    [
        ("idf", lambda: by_years([f"{k}min" for k in range(1, 502)], 10)),
        ("regional", lambda: by_years([f"s{k}" for k in range(501)], 10)),
        ("regional", lambda: by_days(501, 200)),
    ],
)
def test_series_are_counted_before_they_are_read(series_read, analysis, table):
    assert "takes 500 stations or durations" in page_for(table(), analysis=analysis)
    assert len(series_read) < 15


@pytest.mark.parametrize("analysis", ["fit", "idf", "regional"])
def test_a_very_wide_table_is_read_only_for_one_column(analysis):
    table = by_years([f"{k}min" for k in range(1, 2001)], 5)
    assert "limit of 2,000 columns" in page_for(table, analysis=analysis)
    assert "limit of 2,000 columns" not in page_for(table, analysis=analysis, column="5min")


def test_the_files_of_an_upload_share_the_limits(monkeypatch):
    monkeypatch.setattr(limits, "READING", limits.READING._replace(cells=1000))
    assert "takes 1,000 values" in page_for(*[by_days(2, 200)] * 3, analysis="regional")


@pytest.mark.parametrize("store_schema", [True, False])
def test_a_repeated_text_of_parquet_counts_each_time(store_schema):
    pa = pytest.importorskip("pyarrow")
    parquet = pytest.importorskip("pyarrow.parquet")
    remarks = pa.DictionaryArray.from_arrays(np.zeros(70_000, "i4"), ["x" * 4000])
    file = io.BytesIO()
    table = pa.table({"q": np.ones(70_000), "remark": remarks})
    parquet.write_table(table, file, store_schema=store_schema)
    assert "limit of 250 MB once unpacked" in page_for(file.getvalue())


def test_too_many_stations_are_seen_in_the_first_rows(series_read):
    rows = (f"s{row // 50},{1950 + row % 50},{row % 7}\n" for row in range(300_000))
    page = page_for(f"station,year,q\n{''.join(rows)}".encode(), analysis="regional")
    assert "takes 500 stations" in page
    assert max(series_read) <= 1_000_000


def test_a_long_series_is_taken():
    hours = pd.date_range("1990", "2019-12-31 23:00", freq="h", name="time")
    flows = pd.Series(np.random.default_rng(1).gamma(2, 10, len(hours)).round(2), hours, name="q")
    assert "Download the report" in page_for(flows.to_csv().encode())


def padded_workbook(blanks):
    plain = io.BytesIO()
    pd.Series(range(40), range(1950, 1990)).to_excel(plain, engine="xlsxwriter")
    with zipfile.ZipFile(plain) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    end = b"</sheetData>"
    return zipped({name: xml.replace(end, b" " * blanks + end) for name, xml in parts.items()})


@pytest.mark.parametrize(
    "files",
    [
        lambda: [padded_workbook(1_100_000)],
        lambda: [zipped({"a.xlsx": padded_workbook(1_100_000)})],
        lambda: [padded_workbook(600_000), padded_workbook(600_001)],
    ],
)
def test_a_workbook_counts_with_its_unpacked_parts(monkeypatch, files):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    monkeypatch.setattr(isolation, "convert", None)
    assert "once unpacked" in page_for(*files())


@pytest.mark.parametrize("limit", ["rows", "cells"])
@pytest.mark.parametrize("form", ["parquet", "NetCDF"])
def test_a_binary_file_has_the_pages_limits(monkeypatch, tmp_path, form, limit):
    monkeypatch.setattr(limits, "READING", limits.READING._replace(**{limit: 2000}))
    table = pd.DataFrame({"q": 1.0}, pd.date_range("2001", periods=2001, name="time"))
    if form == "parquet":
        table.to_parquet(tmp_path / "a")
    else:
        table.to_xarray().to_netcdf(tmp_path / "a", engine="h5netcdf")
    page = page_for((tmp_path / "a").read_bytes())
    assert "past the limit of" in page
    assert "the command line takes more" in page


@pytest.mark.doubts("discordant_stations", "heterogeneous_region")
def test_a_region_as_large_as_a_states_network_is_taken():
    floods = np.random.default_rng(1).gumbel(300, 80, (70, 350)).round()
    table = pd.DataFrame(floods, pd.RangeIndex(1951, 2021, name="year")).add_prefix("s")
    assert "Download the report" in page_for(table.to_csv().encode(), analysis="regional", n_sim=50)


@pytest.fixture
def bytes_converted(monkeypatch):
    """The size of what each worker gives back."""
    sizes = []
    convert = isolation.convert

    def noting(*arguments, **options):
        about, body = convert(*arguments, **options)
        sizes.append(len(body))
        return about, body

    monkeypatch.setattr(isolation, "convert", noting)
    return sizes


def test_the_stations_of_netcdf_are_counted_before_any_value_is_loaded(bytes_converted, tmp_path):
    xr = pytest.importorskip("xarray")
    places = {"time": pd.date_range("2001", periods=9), "station": range(501)}
    xr.DataArray(np.ones((9, 501)), places, name="q").to_netcdf(tmp_path / "a", engine="h5netcdf")
    data = (tmp_path / "a").read_bytes()
    assert "takes 500 stations" in page_for(data, analysis="regional")
    assert bytes_converted == [0]
    assert "takes 500 stations" not in page_for(data, analysis="idf")


def test_an_ods_is_refused_from_its_first_cells(bytes_converted):
    plain = io.BytesIO()
    pd.DataFrame([1.5]).to_excel(plain, engine="odf", index=False, header=False)
    with zipfile.ZipFile(plain) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    row = b"<table:table-row"
    repeated = row + b' table:number-rows-repeated="900000"'
    book = zipped({name: xml.replace(row + b">", repeated + b">") for name, xml in parts.items()})
    assert "more than the 20,000 values" in page_for(book)
    assert max(bytes_converted) < 300_000 * len(f"{1.5:.17e}")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_so_is_a_text_in_utf_16(sizes_read, encoding):
    data = ("\ufeff" + "1\r\n" * 1_000_000).encode(encoding)
    assert "more than the 20,000 values" in page_for(data)
    assert max(sizes_read) < 500_000
