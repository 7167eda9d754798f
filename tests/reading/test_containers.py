"""Archives, open files, files of several stations, and the limits on all of them."""

import bz2
import gzip
import io
import json
import lzma
import subprocess
import sys
import tarfile
import zipfile
import zlib

import pytest

import pyhydro as ph

from support import PORT_PIRIE, ROOT, SAMPLES, doubts_of

DATA = PORT_PIRIE.read_bytes()
EXPECTED = ph.read(PORT_PIRIE).series
STATIONS = "station,name,year,q\n" + "".join(
    f"{number},{name},{1990 + i},{(i * 7) % 11 + size}.5\n"
    for number, name, size in (("01", "Ain", 10), ("02", "Lot", 50))
    for i in range(11)
)


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(data):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        (entry := tarfile.TarInfo("../a.csv")).size = len(data)
        archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


PACKINGS = {
    "gz": gzip.compress,
    "gz in two parts": lambda data: gzip.compress(data[:99]) + gzip.compress(data[99:]),
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "tar.gz": tarred,
    "nested": lambda data: zipped(readme="Read me first", inner=zipped(**{"../a": data})),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_a_packed_file_is_read_in_memory(packing, write, tmp_path):
    packed = PACKINGS[packing](DATA)
    assert ph.read(write(packed)).series.equals(EXPECTED)
    assert [path.name for path in tmp_path.iterdir()] == ["gauge.csv"]
    with pytest.raises(ph.DataError):
        ph.read(write(packed[:-30]))


def test_open_files_and_standard_input(cli, monkeypatch):
    for file in (io.BytesIO(gzip.compress(DATA)), io.StringIO(DATA.decode())):
        assert ph.read(file).series.equals(EXPECTED)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(DATA)))
    assert "4.706" in cli("fit", "-")[1]


@pytest.mark.doubts("unread_station")
def test_read_many(write):
    assert [r.name for r in ph.read_many(write(STATIONS)).values()] == ["01 Ain", "02 Lot"]
    assert list(ph.read_many(ROOT / "pyhydro/records/examples/ocmulgee.csv")) == [
        "macon",
        "hawkinsville",
    ]
    assert list(ph.read_many(write(zipped(a=DATA, b=STATIONS)))) == ["a", "b: 01", "b: 02"]
    assert ph.read(write(zipped(a=DATA, b=STATIONS)), station="Lot").name == "02 Lot"
    found, said = doubts_of(lambda: ph.read_many(write(STATIONS + "03,Var,1990,x\n")))
    assert (list(found), "03 is left out" in said) == (["01", "02"], True)


@pytest.mark.doubts("beyond_record")
def test_batch_over_the_stations_of_one_file(cli, write):
    code, out, _ = cli("batch", write(STATIONS + "03,Var,1990,5\n"), "--format", "json")
    rows = json.loads(out)["stations"]
    assert (code, [(row["station"], row["status"]) for row in rows]) == (
        1,
        [("01", "ok"), ("02", "ok"), ("03", "failed")],
    )
    assert rows[1]["level_100"] == pytest.approx(rows[0]["level_100"] + 40)


def nested(depth):
    return zipped(a=nested(depth - 1)) if depth else DATA


def bomb():
    packer = zlib.compressobj(9, wbits=31)
    return (packer.compress(b"1\n" * 5_000_000) + packer.flush()) * 300


CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
from pyhydro.cli import main
main()
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_past_a_limit_a_file_is_refused_and_the_batch_goes_on(write, tmp_path):
    hostile = {
        "times its size": write(bomb(), "bomb.gz"),
        "nested deeper": write(nested(6), "deep.zip"),
        "members": write(zipped(**{str(i): b"" for i in range(10_001)}), "many.zip"),
        "longer than": write(b"1," * 600_000, "line.csv"),
        "20,000 cells": write((b"1," * 30_000 + b"\n") * 3, "cells.csv"),
        "AZ1048576": SAMPLES / "far2.xlsx",
        "AU1048576": SAMPLES / "far3.xlsx",
        "limit on memory": SAMPLES / "repeated_text.xlsx",
        "NetCDF": write((SAMPLES / "made-up-netcdf.nc").read_bytes()[:9000], "cut.nc"),
        "JSON is nested deeper": write(b'{"items": "measure", "a": ' + b"[" * 100_000, "deep.json"),
    }
    command = [
        sys.executable,
        "-P",
        "-c",
        CAPPED,
        "batch",
        *hostile.values(),
        PORT_PIRIE,
        "--format",
        "json",
    ]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=tmp_path)
    *failed, last = json.loads(run.stdout)["stations"]
    assert [(cause, cause in row["error"]) for cause, row in zip(hostile, failed, strict=True)] == [
        (cause, True) for cause in hostile
    ]
    assert (run.returncode, last["status"]) == (1, "ok")
