import csv
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pyhydro as ph

from support import FLOODS, NILE, PORT_PIRIE


def test_batch_carries_on_past_a_bad_file(run, write, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    write("\n".join(map(str, FLOODS)), "=sum.csv")
    output = run("batch", PORT_PIRIE, write("", "empty.csv"), "=sum.csv", code=1)
    rows = list(csv.DictReader(output.out.splitlines()))
    assert [row["status"] for row in rows] == ["ok", "failed", "ok"]
    assert (float(rows[0]["level_100"]), rows[2]["file"]) == (
        pytest.approx(4.706, abs=1e-3),
        "'=sum.csv",
    )
    assert "[3/3]" in output.err
    assert "empty.csv: the file is empty" in output.err
    assert "4.706" in run("batch", PORT_PIRIE, "--format", "text").out


TWO_STATIONS = "year,upper,lower\n" + "".join(
    f"{year},{flood},{2 * flood if year >= 1920 else ''}\n"
    for year, flood in enumerate(FLOODS, 1910)
)


@pytest.mark.doubts("missing_values", "break", "trend")
def test_a_workbook_has_each_station_first_with_its_span(run, write, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    write(TWO_STATIONS, "two.csv")
    flags = "--return-periods", 100, "--since", 1912, "--project", "County"
    run("batch", "two.csv", NILE, "absent.csv", *flags, "--report", "all.xlsx", code=1)
    book = openpyxl.load_workbook("all.xlsx")
    assert [row[:3] for row in book["Stations"].values][:3] == [
        ("Station", "Span", "Values"),
        ("upper (two.csv)", "1912 to 1949", 38),
        ("lower (two.csv)", "1920 to 1949", 30),
    ]
    alone = ph.fit(FLOODS[2:], rng=1)
    level = alone.return_level(100)
    assert list(book["Return levels"].values)[1][-3:] == (level.estimate, level.lower, level.upper)
    assert list(book["Design levels"].values)[1][-1] == alone.design_level(100).estimate
    assert list(book["Failures"].values)[1][0] == "absent.csv"
    front = list(book["Summary"].values)
    assert ("Project", "County") in front
    assert front[1][1].startswith(
        "There is a fit for 3 of 4 stations. The levels are of annual max"
    )


@pytest.mark.doubts("break", "trend")
def test_the_json_and_the_report_name_the_station_of_each_doubt(run, tmp_path):
    output = run("batch", PORT_PIRIE, NILE, "--format", "json", "--report", tmp_path / "all.html")
    data = json.loads(output.out)
    assert data["version"] == ph.__version__
    assert {doubt["code"] for doubt in data["doubts"]} == {"trend", "break"}
    assert all(warning.startswith(f"{NILE}: ") for warning in data["warnings"])
    assert list(data["stations"][0].items())[-1] == ("span", "1923 to 1987")
    assert "nile.csv: The sample shows a break" in (tmp_path / "all.html").read_text()


@pytest.mark.doubts("missing_values")
def test_a_log_gets_one_line_of_progress_for_a_file_of_many_stations(run, write):
    messages = run("batch", write(TWO_STATIONS), "--uncertainty", "none").err
    assert [line[:5] + line[-6:] for line in messages.splitlines() if line[0] == "["] == [
        "[1/1]: 2 ok"
    ]


def test_a_report_never_replaces_the_output_or_an_input(run, write, tmp_path):
    file = write(TWO_STATIONS)
    same = tmp_path / "levels.html"
    assert "same file" in run("batch", file, "--output", same, "--report", same, code=2).err
    assert "is the input file" in run("batch", file, "--report", file, code=2).err


def test_the_answer_says_what_the_levels_are_of(run, hydrograph):
    flags = "--extreme", "low", "--window", 7, "--months", "6,7,8", "--format", "text"
    answer = " ".join(run("batch", hydrograph, *flags).out.split())
    assert "of annual minima of the 7-day mean, from the season June to August." in answer


def test_it_says_why_there_is_no_design_level(run):
    text = run("batch", PORT_PIRIE, "--distribution", "Wakeby", "--format", "text").out
    assert "There is no design level" in text
    assert "values to design for" not in text


def test_the_span_of_peaks_is_the_time_for_which_the_gauge_ran(run, write):
    days = pd.date_range("1990-01-01", "2019-12-31", name="date")
    flow = pd.Series(np.random.default_rng(1).exponential(10, len(days)), days, name="flow")
    flow[:"1990-02-15"] = flow["2019-11-15":] = 1
    file = write(flow.to_csv())
    flags = "--per-year", 2, "--uncertainty", "none"
    (row,) = csv.DictReader(run("batch", file, *flags).out.splitlines())
    assert row["span"] == "1990-01-01 to 2019-12-31"
    assert "gauged 1990-01-01 to 2019-12-31" in run("fit", file, *flags).out
