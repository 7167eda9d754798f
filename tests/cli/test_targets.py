"""No output harms a file, at the command line or in Python."""

import errno
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.report import files

from support import FLOODS, ROOT, network_of

YEARS = pd.Index(range(1951, 1991), name="year")
CARD = "   20    9    1    0    0    0\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Work in a folder of inputs, whose names have no extension that an output would refuse."""
    monkeypatch.chdir(tmp_path)
    long = pd.Series(FLOODS, YEARS, name="flow")
    long.to_csv("long")
    (long[-15:] * np.linspace(0.95, 1.05, 15)).to_csv("short")
    pd.Series(np.sin(YEARS), YEARS, name="soi").to_csv("climate")
    shutil.copy(ROOT / "docs/guide/data/charlottetown.csv", "rain")
    Path("deck").write_text(CARD)


def on_disk():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.fixture
def refusal(run, monkeypatch):
    """Run a command that must be refused before any analysis, and leave every file as it was."""

    def command(*arguments):
        before = on_disk()
        with monkeypatch.context() as patch:
            patch.setattr("pyhydro.framework.result.Result.__init__", None)
            output = run(*arguments, code=2)
        assert (on_disk(), output.out, output.err.count("\n")) == (before, "", 1)
        return output.err

    return command


@pytest.mark.parametrize(
    "line",
    [
        "fit long --report long",
        "fit long --report ./../{folder}/long",
        "fit short --extend-from long --report long",
        "bulletin17c short --extend-from long --psf long",
        "nonstationary long --covariates climate --location soi --report climate",
        "regional long short --report short",
        "network long climate --report climate",
        "idf rain --storm 100,1h,5min --swmm rain",
        "idf rain --storm 100,1h,5min --storm-csv rain",
        "legacy cumulants long --report long",
        "legacy plogn x=long xs=0 --report long",
        "batch long short --output short",
        "batch long short --report short",
        "homogk long short --report short",
        "read long --output long",
        "itco deck --tape1 deck",
        "itco deck --tape1 plot --report deck",
    ],
)
def test_no_output_replaces_an_input(refusal, line, tmp_path):
    assert "is the input file" in refusal(*line.format(folder=tmp_path.name).split())


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_nor_an_input_under_another_name(refusal, link):
    link("long", "other")
    assert "is the input file" in refusal("fit", "long", "--report", "other")


@pytest.mark.slow
def test_nor_the_file_behind_standard_input():
    before = on_disk()
    with open("long") as file:
        command = [sys.executable, "-m", "pyhydro", "read", "-", "--output", "long"]
        done = subprocess.run(command, stdin=file, capture_output=True)
    assert (done.returncode, on_disk()) == (2, before)


@pytest.mark.parametrize(
    ("line", "both"),
    [
        ("idf rain --swmm out --report out", "--swmm and --report"),
        ("idf rain --swmm out --storm-csv ./out", "--swmm and --storm-csv"),
        ("bulletin17c long --psf out --report out", "--psf and --report"),
        ("batch long --output out --report out", "--output and --report"),
        ("itco deck --tape1 out --report out", "--tape1 and --report"),
    ],
)
def test_two_outputs_of_one_name_are_refused(refusal, line, both):
    assert f"{both} name the same file" in refusal(*line.split())


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("fit long --report a.pdf", ".html"),
        ("fit long --report a.CSV", ".html"),
        ("fit long --report a.xls", ".xlsx"),
        ("fit long --report a.html.gz", ".html"),
        ("legacy cumulants long --report a.docx", ".html"),
        ("homogk long short --report a.json", ".html"),
        ("reproduce --report a.txt", ".html"),
        ("itco deck --tape1 a.png", ".dat"),
        ("bulletin17c long --psf a.xlsx", ".psf"),
        ("idf rain --swmm a.inp", ".dat"),
        ("batch long --output a.parquet", ".csv"),
        ("batch long --output a.csv --format json", "leave the flag out"),
        ("batch long --output a.json --format=csv", "leave the flag out"),
        ("batch long --output a.xlsx --format csv", "leave the flag out"),
        ("read long --output a.pdf", ".csv"),
    ],
)
def test_the_extension_of_another_format_is_refused(refusal, line, advice):
    assert advice in refusal(*line.split()).partition(";")[2]


@pytest.mark.slow
def test_the_extension_chooses_the_format_of_a_batch(run):
    for name in ("a.json", "a.xlsx", "a.html", "a.csv", "a.txt", "a"):
        run("batch", "long", "--uncertainty", "none", "--output", name)
    assert json.loads(Path("a.json").read_text())
    assert "Summary" in openpyxl.load_workbook("a.xlsx")
    assert Path("a.html").read_text().lower().startswith("<!doctype html>")
    assert len(pd.read_csv("a.csv")) == 1
    assert on_disk()["a.csv"] == on_disk()["a.txt"] == on_disk()["a"]


@pytest.mark.parametrize("name", [".", "", "x" * 300, "absent/a", "long/a"])
@pytest.mark.parametrize(
    "line", ["idf rain --swmm", "bulletin17c long --psf", "fit long --report", "read long --output"]
)
def test_a_name_that_no_file_can_have_is_refused(refusal, line, name):
    assert "cannot write" in refusal(*line.split(), name)


def test_a_peak_file_replaces_only_that_of_its_own_study(run, refusal):
    Path("x-peaks.txt").write_text("my own download")
    assert "would replace x-peaks.txt" in refusal("bulletin17c", "long", "--psf", "x.psf")
    with pytest.raises(ph.DataError, match="another name"):
        ph.bulletin17c(ph.read("long")).write_psf("x.psf")
    run("bulletin17c", "long", "--psf", "y.psf")
    run("bulletin17c", "long", "--since", 1961, "--psf", "y.psf")
    assert len(ph.read("y-peaks.txt")) == 30
    Path("y-peaks.txt").write_text("my own download")
    assert "would replace y-peaks.txt" in refusal("bulletin17c", "long", "--psf", "y.psf")


def test_a_specification_keeps_its_peak_file(run, refusal):
    run("bulletin17c", "long", "--psf", "x.psf")
    assert "is the input file" in refusal("bulletin17c", "x.psf", "--psf", "x-peaks.txt")
    shutil.copy("x-peaks.txt", "moved")
    flags = "--peaks", "moved", "--report", "moved"
    assert "is the input file" in refusal("bulletin17c", "x.psf", *flags)


def fail_at(monkeypatch, owner, name, turn, error):
    """Make one call of a function raise, and let the others through."""
    original = getattr(owner, name)
    calls = []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == turn:
            raise error
        return original(*arguments)

    monkeypatch.setattr(owner, name, failing)


@pytest.mark.slow
@pytest.mark.parametrize("turn", [1, 2, 3])
@pytest.mark.parametrize(("owner", "name"), [(os, "fsync"), (Path, "replace")])
def test_a_failure_at_any_file_leaves_them_all_as_they_were(run, monkeypatch, owner, name, turn):
    run("bulletin17c", "long", "--psf", "x.psf")
    before = on_disk()
    fail_at(monkeypatch, owner, name, turn, OSError(errno.ENOSPC, "No space left on device"))
    flags = "--since", 1961, "--psf", "x.psf", "--report", "x.xlsx"
    assert "No space left" in run("bulletin17c", "long", *flags, code=2).err
    assert on_disk() == before


@pytest.mark.parametrize("has_links", [True, False])
def test_so_does_an_interruption(monkeypatch, has_links):
    before = on_disk()
    if not has_links:
        fail_at(monkeypatch, os, "link", 1, OSError(errno.EPERM, "Operation not permitted"))
    fail_at(monkeypatch, Path, "replace", 3, KeyboardInterrupt)
    with pytest.raises(KeyboardInterrupt):
        files.write_together(dict.fromkeys(map(Path, ["new", "long", "short"]), "text"), [])
    assert on_disk() == before


@pytest.mark.slow
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("line", ["legacy q 20 9 2000", "idf rain", "--help"])
def test_a_full_disk_under_standard_output_is_one_line(line):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "pyhydro", *line.split()]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr.endswith("could not be written: No space left on device\n")
    assert "Traceback" not in done.stderr


def extended():
    return ph.extend(ph.read("short"), ph.read("long"))


def of_network():
    floods, sites = network_of(12)
    sites.drop(columns="true_100").to_csv("long", index_label="station")
    return ph.network(floods, "long", log=["area"], rng=1).report


_WRITERS = {
    "fit": lambda: ph.fit(extended(), rng=1).report,
    "a span": lambda: ph.fit(extended().between(1960, 1990), rng=1).report,
    "compare": lambda: ph.compare(extended(), test=None).report,
    "bulletin17c": lambda: ph.bulletin17c(extended()).report,
    "write_psf": lambda: ph.bulletin17c(extended()).write_psf,
    "a document": lambda: ph.bulletin17c(extended()).document().write,
    "legacy_fit": lambda: ph.legacy_fit(extended(), "pgumb").report,
    "verify": lambda: ph.verify(ph.read("long"), "gumbel", {10: "64"}).report,
    "seasonal": lambda: ph.seasonal({"a": ph.read("short"), "b": ph.read("long")}, n_sim=50).report,
    "covariates": lambda: (
        ph.nonstationary(ph.read("short"), "gumbel", {"up": ph.read("long")}, ["up"]).report
    ),
    "sites": of_network,
}


@pytest.mark.slow
@pytest.mark.doubts(
    "dependent_seasons", "doubtful_estimates", "few_stations", "intermittent_season"
)
@pytest.mark.parametrize("writer", _WRITERS)
def test_python_keeps_a_second_file_too(writer):
    write = _WRITERS[writer]()
    before = on_disk()
    with pytest.raises(ph.DataError, match="is the input file"):
        write("long")
    assert on_disk() == before


@pytest.mark.slow
@pytest.mark.parametrize("path", ["a.pdf", ".", "", "x" * 300, "a\0", None, 3])
def test_python_refuses_the_same_names(path):
    study = ph.bulletin17c(ph.read("long"))
    curves = ph.idf("rain")
    before = on_disk()
    writers = [study.report, study.write_psf, study.document().write]
    if isinstance(path, str):
        writers.append(lambda path: curves.write_storm(path, 10, "1h", "5min"))
    for write in writers:
        with pytest.raises(ph.DataError):
            write(path)
    assert on_disk() == before


@pytest.mark.slow
@pytest.mark.doubts("trend")
def test_a_storm_for_swmm_is_not_written_under_the_name_of_a_csv(run):
    before = on_disk()
    flags = "--storm", "10,1h,5min", "--swmm", "a.csv", "--report", "a.html"
    assert "end its name in .dat" in run("idf", "rain", *flags, code=2).err
    assert on_disk() == before


@pytest.mark.parametrize(
    "line",
    [
        "fit long --report new/",
        "fit long --report new/.",
        "fit long --report short/",
        "batch long --output new/",
        "idf rain --swmm new/",
        "itco deck --tape1 new/",
    ],
)
def test_a_name_that_ends_as_a_folders_is_no_file(refusal, line):
    assert "it is a folder" in refusal(*line.split())


def test_nor_is_it_in_python():
    with pytest.raises(ph.DataError, match="it is a folder"):
        ph.fit(FLOODS).report("new/")
    assert not Path("new").exists()
