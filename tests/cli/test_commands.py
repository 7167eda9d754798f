import csv
import json
import signal
import subprocess
import sys

import pytest

import pyhydro as ph
from pyhydro.legacy.proof import published
from pyhydro.legacy.proof import reproduce as _reproduce
from pyhydro.legacy.proof.printed import read_rows

from support import GAUGES, NILE, PORT_PIRIE, needs_gauges


def test_fit_gives_the_same_answer_each_time(run):
    text = run("fit", PORT_PIRIE).out
    assert text == run("fit", PORT_PIRIE).out != run("fit", PORT_PIRIE, "--seed", 2).out
    assert "bounded above at 7.82" in text
    assert "100-year return level (1% AEP) is 4.706 m" in text


def test_json_and_csv_agree_with_python(run):
    flags = (
        "fit",
        PORT_PIRIE,
        "--law",
        "Gumbel",
        "--uncertainty",
        "pboot",
        "--return-periods",
        "10,100",
    )
    data = json.loads(run(*flags, "--format", "json").out)
    fit = ph.fit(ph.example("portpirie"), "gumbel", uncertainty="pboot", rng=1)
    assert (
        data.items()
        >= {
            "format": 1,
            "n": 65,
            "law": "gumbel",
            "method": "lmom",
            "uncertainty": "pboot",
            "params": fit.params,
            "warnings": [],
        }.items()
    )
    assert data["return_levels"] == fit.to_dict([10, 100])["return_levels"]
    rows = list(csv.DictReader(run(*flags, "--format", "csv").out.splitlines()))
    assert float(rows[1]["upper"]) == fit.return_level(100).upper


def test_priors_fixed_values_and_history(run):
    flags = (
        "--method bayes --prior shape=gev_shape --fixed scale=0.2 --mcmc cycles=200 --format json"
    )
    history = "--historical-since 1823 --historical-threshold 4.8 --historical-floods 4.9,5"
    data = json.loads(run("fit", PORT_PIRIE, *flags.split(), *history.split()).out)
    assert (data["n"], data["n_sim"], data["params"]["scale"]) == (165, 2000, 0.2)


@pytest.mark.doubts("break", "trend")
def test_fit_warns_of_a_trend_and_a_break(run):
    output = run("fit", NILE, "--format", "json")
    assert "break after 1898" in output.err
    assert any("falling trend" in text for text in json.loads(output.out)["warnings"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "law", "n", "note"),
    [
        ("--year-start 10", "gev", 21, "Annual maxima"),
        ("--extreme low --window 7", "gev_min", 21, "minima of 7-day means"),
        ("--monthly --law lognormal", "lognormal", 21, "monthly means"),
        ("--per-year 2", "gpd3", 43, "independent peaks"),
    ],
)
def test_a_daily_file_is_sampled_and_that_is_said(run, hydrograph, flags, law, n, note):
    output = run("fit", hydrograph, *flags.split(), "--format", "json")
    assert (json.loads(output.out)["law"], json.loads(output.out)["n"]) == (law, n)
    assert note in output.err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["fit", "absent.csv"], "cannot read"),
        (["fit", PORT_PIRIE, "--law", "x"], "unknown distribution"),
        (["fit", PORT_PIRIE, "--return-periods", "ten"], "numbers"),
        (["fit", PORT_PIRIE, "--return-periods", "1"], "above 1"),
        (["fit", PORT_PIRIE, "--confidence-level", "90"], "0.9 for 90%"),
        (["fit", PORT_PIRIE, "--fixed", "shape"], "location=0"),
        (["fit", PORT_PIRIE, "--report", PORT_PIRIE], "input file"),
        (["fit", PORT_PIRIE, "--historical-since", "1800"], "both"),
        (["compare", PORT_PIRIE, "--column", "x"], "no column"),
        (["batch", PORT_PIRIE, "--method", "x"], "unknown method"),
        (["itco", PORT_PIRIE], "line 1"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, arguments, cause):
    output = run(*arguments, code=2)
    assert output.out == ""
    assert output.err.count("\n") == 1
    assert cause in output.err


def test_compare(run, tmp_path):
    output = run(
        "compare",
        PORT_PIRIE,
        "--laws",
        "gev,gumbel,frechet",
        "--n-sim",
        19,
        "--report",
        tmp_path / "p.html",
    )
    assert (
        output.out.index("\n  Gumbel")
        < output.out.index("\n  GEV")
        < output.out.index("Fréchet failed")
    )
    assert "Fréchet failed" in (tmp_path / "p.html").read_text()


def test_itco_prints_the_published_rows(run, write):
    card = "   40    0    3   99   95   90       0.5       2.0       1.5       0.2      -1.0\n"
    rows = [line.split() for line in run("itco", write(card * 2 + "\n")).out.splitlines()]
    for printed in read_rows("itco-example.csv")[:44]:
        if printed["probability"] in (".237", ".837", ".987") or printed["k"] == "3":
            assert [row[:1] + row[2:] for row in rows].count(
                [printed[key] for key in ("k", "z", "lower", "upper")]
            ) == 2


@pytest.mark.slow
def test_reproduce_fails_on_an_unexplained_difference(run, monkeypatch):
    assert "131 of 132 match" in run("reproduce").out
    wrong = published.TABLES[3]._replace(compute=lambda row: {"h": 0.5})
    monkeypatch.setattr(_reproduce, "TABLES", [wrong])
    assert "UNEXPLAINED" in run("reproduce", code=1).out


@pytest.mark.slow
def test_crosscheck(run):
    assert all(
        row["within"] for row in json.loads(run("crosscheck", "--format", "json").out)["routines"]
    )


@pytest.mark.slow
@needs_gauges
def test_from_a_usgs_daily_file_to_a_page(run, tmp_path):
    run(
        "fit",
        GAUGES / "usgs-daily-03335000.txt",
        "--year-start",
        10,
        "--report",
        tmp_path / "site.html",
    )
    page = (tmp_path / "site.html").read_text()
    assert all(
        text in page for text in ("WILDCAT CREEK", "ft3/s", "2015 (16% missing)", "--year-start 10")
    )


@pytest.mark.slow
def test_ctrl_c_ends_a_long_run(tmp_path):
    flags = "--method", "ml", "--uncertainty", "boot", "--n-sim", "10000000"
    command = [sys.executable, "-m", "pyhydro", "batch", "absent.csv", PORT_PIRIE, *flags]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert "[1/2]" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
        assert process.wait() == 130
