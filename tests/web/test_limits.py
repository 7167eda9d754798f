"""What is past a limit of the page is refused before the work that it would take."""

import html
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from pyhydro.reading import isolation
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
    assert size < 100_000


def test_so_are_too_many_stations(monkeypatch):
    rows = (f"s{row // 50},{1950 + row % 50},{row % 7}\n" for row in range(300_000))
    monkeypatch.setattr(Opened, "each", None)
    page = page_for(f"station,year,q\n{''.join(rows)}".encode(), analysis="regional")
    assert "takes 500 stations" in page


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
