"""`pyhydro reproduce`, with a paper's name or a report."""

import json
import re

import pytest

from pyhydro import legacy
from pyhydro.analyses.routines.printed_tables import in_the_form_of
from pyhydro.legacy.proof import reproduce as reproducing
from pyhydro.legacy.proof.papers import PAPERS


def lines_of(text):
    return [" ".join(line.split()) for line in text.splitlines()]


@pytest.mark.parametrize(
    ("printed", "value", "cut_off", "expected"),
    [
        (".906", 0.9078, False, ".908"),
        ("1.139", 1.13955, False, "1.140"),
        ("2176", 2159, False, "2159"),
        (".123e11", 1.2175e10, False, ".122e11"),
        (".321e+02", -3.0, False, "-.300e+01"),
        ("-.198e-01", -0.0309, False, "-.309e-01"),
        ("1.72e-32", 1.7264e-32, True, "1.72e-32"),
        ("1.72e-32", 1.7264e-32, False, "1.73e-32"),
        ("0.", 0.0, False, "0."),
        ("1/120", -1 / 120, False, "-1/120"),
    ],
)
def test_our_number_takes_the_form_of_theirs(printed, value, cut_off, expected):
    assert in_the_form_of(printed, value, cut_off) == expected


def test_laumons_tables_are_laid_out_as_printed(run):
    lines = lines_of(run("reproduce", "Laumon").out)
    assert "20 7 7 7.96e-7 7.96e-7 0 0 1.38e-28 1.38e-28 0 0 1.72e-32 1.72e-32" in lines
    assert "1 [1] 2176 2159 2159 2159" in lines
    assert not any("ITCO" in line or "17C" in line for line in lines)


@pytest.mark.parametrize("paper", PAPERS[:4], ids=lambda paper: paper.name)
def test_every_cell_is_shown_and_each_erratum_is_marked(run, paper):
    text = run("reproduce", paper.aliases[-1]).out
    tables = legacy.reproduce(paper.name)
    errata = [cell for table in tables for cell in table.errata]
    assert " ".join(text.split()).count("] Erratum.") == len(errata) > 0
    for cell in errata:
        assert re.search(rf"\[\d\] {re.escape(cell.printed)} ", text)
    assert {cell.printed for table in tables for cell in table.cells} <= set(text.split())
    cells = json.loads(run("reproduce", paper.name, "--format", "json").out)["cells"]
    assert len(cells) == sum(len(table.cells) for table in tables)


def test_a_difference_that_is_no_erratum_is_marked_and_fails(run, monkeypatch):
    rows = reproducing.read_rows
    monkeypatch.setattr(reproducing, "read_rows", lambda f: [] if f == "errata.csv" else rows(f))
    assert "[1] UNEXPLAINED." in run("reproduce", "laumon", code=1).out


def test_hydro3_prints_no_results(run):
    text = " ".join(run("reproduce", "HYDRO 3").out.split())
    assert "prints formulas and no results" in text
    assert "HydroPortailStats" in text
    assert "HydroPortailStats" in run("reproduce", "renard", "--format", "csv").err


def test_an_unknown_paper_lists_the_five(run):
    message = run("reproduce", "gumbel", code=2).err
    assert all(paper.name in message for paper in PAPERS)
    assert legacy.reproduce("Bobée") == legacy.reproduce("itco") == legacy.reproduce()[:4]


@pytest.mark.slow
def test_the_report_has_every_paper_and_three_figures(run, tmp_path):
    run("reproduce", "--report", tmp_path / "tables.html")
    page = (tmp_path / "tables.html").read_text()
    assert [alt[:8] for alt in re.findall(r'<img alt="(.*?)"', page)] == [
        "Figure 3",
        "Figure 4",
        "Figure 4",
    ]
    assert all(f"<h2>{paper.cited}: " in page for paper in PAPERS)
    assert page.count("] Erratum.") == 21


@pytest.mark.slow
def test_a_table_in_parts_keeps_ours_beside_theirs(run, tmp_path):
    run("reproduce", "der-megreditchian", "--report", tmp_path / "tables.html")
    page = (tmp_path / "tables.html").read_text()
    for heading in ("BETA1", "BETA2", "ENTROPIE"):
        assert f"<th>{heading}</th><th>Our {heading}</th>" in page
