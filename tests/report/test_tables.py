"""Tables stay numbers until they are rendered."""

import io
import math

import openpyxl

from pyhydro.report.formatting import in_form, whole_number
from pyhydro.report.tables import (
    EstimateColumn,
    LimitsColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
)
from pyhydro.report.workbook import Worksheet, workbook_of

ROWS = [
    {"station": 407, "estimate": 1 / 3, "lower": 0.25, "upper": 12.0, "n": 40, "remark": "dammed"},
    {"station": "Mill", "estimate": 2.0, "lower": 2.0, "upper": 2.0, "n": None, "remark": None},
]
TABLE = ReportTable(
    ROWS,
    [
        TextColumn("Station", "station"),
        NumberColumn("Years", "n", whole_number),
        EstimateColumn("Flood", show=in_form(".1f")),
        LimitsColumn("Range", show=in_form(".2f")),
        TextColumn("Remark", "remark"),
    ],
)


def in_a_workbook(table):
    data = workbook_of([Worksheet("t", table)])
    return list(openpyxl.load_workbook(io.BytesIO(data)).active.values)


def test_words_are_set_to_the_left_and_numbers_to_the_right():
    assert TABLE.text().splitlines() == [
        "  Station  Years              Flood          Range  Remark",
        "  407         40  0.3 (0.2 to 12.0)  0.25 to 12.00  dammed",
        "  Mill         -   2.0 (2.0 to 2.0)           2.00",
    ]


def test_a_workbook_has_every_digit_and_a_column_for_each_limit():
    headings, first, second = in_a_workbook(TABLE)
    assert headings[2:7] == (
        "Flood",
        "Flood: lower",
        "Flood: upper",
        "Range: lower",
        "Range: upper",
    )
    assert first == ("407", 40, 1 / 3, 0.25, 12, 0.25, 12, "dammed")
    assert second == ("Mill", None, 2, 2, 2, 2, 2, None)


def test_limits_that_no_row_has_get_no_columns():
    rows = [{"estimate": 5.0, "lower": math.nan, "upper": math.nan, "first": 1950, "last": 1950}]
    table = ReportTable(rows, [LimitsColumn("Year", "first", "last"), EstimateColumn("Flood")])
    assert in_a_workbook(table) == [("Year", "Flood"), (1950, 5)]


def test_each_row_may_have_its_own_format():
    column = NumberColumn("Flood", "estimate", [in_form(".3f"), in_form(".0%")])
    assert list(ReportTable(ROWS, [column])) == [["Flood"], ["0.333"], ["200%"]]
