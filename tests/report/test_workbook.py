"""The report as a workbook, read back by another library."""

import datetime
import io
import re

import openpyxl
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.framework.registry import analyses
from pyhydro.report.tables import NumberColumn, ReportTable, TextColumn
from pyhydro.report.workbook import Worksheet, workbook_of

from reported import YEARS, document_of, floods
from support import FLOODS


def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data))


@pytest.mark.doubts("few_stations", "trend")
@pytest.mark.slow
@pytest.mark.parametrize("analysis", analyses())
def test_every_table_is_there_with_numbers_as_numbers(analysis):
    document = document_of(analysis)
    book = opened(document.workbook())
    tables = [section for section in document.sections if section.table]
    for section, sheet in zip(tables, book.worksheets[1 : 1 + len(tables)], strict=True):
        assert (sheet.max_row, sheet["A1"].value) == (len(section.table), section.table[0][0])
    for sheet in book.worksheets[1:]:
        for first, *others in sheet.iter_rows(min_row=2, values_only=True):
            texts = [cell for cell in others if isinstance(cell, str)]
            assert [text for text in texts if re.match(r"[-<*]? ?\d", text)] == []
            assert not re.fullmatch(r"[\d.]+", first) if isinstance(first, str) else first >= 0


def test_the_numbers_keep_their_digits_and_show_those_of_the_report(tmp_path):
    fit = ph.fit(ph.example("portpirie"), rng=1)
    fit.report(tmp_path / "study.XLSX", aep=0.005, project="Sea wall")
    book = opened((tmp_path / "study.XLSX").read_bytes())
    headings, cells = book["Return levels"].iter_rows()
    level = fit.return_level(200)
    design = fit.design_level(200)
    assert [cell.value for cell in cells] == [
        *(200, 0.005, level.estimate, level.lower, level.upper),
        *(design.estimate, design.lower, design.upper),
    ]
    assert [cell.value for cell in headings[-2:]] == [
        f"Its 90% limits: {end}" for end in ("lower", "upper")
    ]
    assert [cell.number_format for cell in cells[:3]] == ["0", "0.0%", "0.000"]
    front = dict(book["Summary"].values)
    assert (front["Project"], front["Software"]) == ("Sea wall", f"pyhydro {ph.__version__}")
    assert abs(datetime.date.fromisoformat(front["Date"]) - datetime.date.today()).days <= 1
    assert list(book["Sample"].values)[1] == (1923, 4.03)


@pytest.mark.doubts("rejected_law")
def test_the_users_text_stays_text(tmp_path):
    names = ["=1+1", "04031000", "1e5", "2020-01-01", "<b>&\x07", "_x0041_", "<r>&</r>"]
    stations = {name: pd.Series(FLOODS ** (1 + i / 20), YEARS) for i, name in enumerate(names)}
    ph.regional(stations, n_sim=20, rng=1).report(tmp_path / "a.xlsx", author="=cmd|x", site="007")
    sheets = pd.read_excel(tmp_path / "a.xlsx", None, engine="calamine", dtype=object)
    read = sheets["Stations 100-year levels"]["Station"].tolist()
    assert read == [name.replace("\x07", "\ufffd") for name in names]
    assert {"=cmd|x", "007"} <= set(sheets["Summary"].iloc[:, 1])
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}


def test_sheets_get_names_that_a_spreadsheet_takes():
    titles = ["a/b: [c]?", "A B C", "", "x" * 40, "x" * 41]
    wide = ReportTable([{n: n for n in range(54)}], [NumberColumn(str(n), n) for n in range(54)])
    book = opened(workbook_of([Worksheet(title, wide) for title in titles]))
    assert book.sheetnames == ["a b c", "(2) A B C", "(3)", "x" * 31, "(5) " + "x" * 27]
    assert [book.active[cell].value for cell in ("Z2", "AA2", "BB2")] == [25, 26, 53]


def test_a_missing_number_is_blank_and_an_infinite_one_is_a_word():
    row = {"a": float("nan"), "b": float("inf"), "c": "y" * 40_000}
    table = ReportTable(
        [row], [NumberColumn("a", "a"), NumberColumn("b", "b"), TextColumn("c", "c")]
    )
    _, (blank, word, long) = opened(workbook_of([Worksheet("t", table)])).active.values
    assert (blank, word) == (None, "unbounded")
    assert len(long) <= 32_767
    assert long.endswith("a cell holds no more]")


def test_a_cell_and_a_name_are_measured_in_utf_16():
    table = ReportTable([{"text": "🌊" * 20_000}], [TextColumn("text", "text")])
    book = opened(workbook_of([Worksheet("🌊" * 20, table), Worksheet("History", table)]))
    assert book.sheetnames == ["🌊" * 15, "(2) History"]
    assert len(book.active["A2"].value.encode("utf-16-le")) <= 2 * 32_767


def test_an_address_and_an_array_formula_stay_text():
    texts = ["https://example.org/a", "{=SUM(A1)}", "mailto:a@example.org"]
    table = ReportTable([{"text": text} for text in texts], [TextColumn("text", "text")])
    _, *cells = opened(workbook_of([Worksheet("t", table)])).active["A"]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [
        (text, "s", None) for text in texts
    ]


def test_a_number_keeps_its_seventeenth_digit():
    table = ReportTable([{"sum": 0.1 + 0.2}], [NumberColumn("sum", "sum")])
    assert opened(workbook_of([Worksheet("t", table)])).active["A2"].value == 0.30000000000000004


@pytest.mark.slow
def test_at_the_command_line(cli, write, tmp_path):
    file = write(floods().series.rename("flow").to_csv())
    cli("fit", file, "--report", tmp_path / "a.xlsx", "--site", "Macon")
    assert dict(openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"].values)["Site"] == "Macon"
    cli("fit", file, "--report", tmp_path / "a.html", "--author", "<i>")
    assert "<dt>Author</dt><dd>&lt;i&gt;</dd>" in (tmp_path / "a.html").read_text()
    assert "they need --report" in cli("fit", file, "--site", "Macon")[2]
