"""Ordinary tables that are easy to misread."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyhydro as ph
from pyhydro.reading.tables import detect_table

from support import SAMPLES, doubts_of

DAYS = pd.date_range("1999-01-01", "2001-12-31")
FLOW = np.random.default_rng(1).lognormal(3, 1, len(DAYS)).round(2)
DECIMAL = DAYS.year + (DAYS.day_of_year - 0.5) / (365 + DAYS.is_leap_year)


def table(heading, cells):
    return f"{heading},flow\n" + "".join(f"{a},{b}\n" for a, b in zip(cells, FLOW, strict=True))


@pytest.mark.slow
@pytest.mark.doubts("guessed_dates")
@pytest.mark.parametrize("heading", ["date", "t", ""])
@pytest.mark.parametrize(
    "cells",
    [
        *(DAYS.strftime(form) for form in ("%Y%m%d00", "%d%m%Y", "%Y%j", "%Y-%m-%d 00:00 EST")),
        DAYS.as_unit("s").astype("int64"),
        (DAYS - pd.Timestamp("1899-12-30")).days,
        np.round(DECIMAL, 3),
    ],
    ids=lambda cells: str(cells[0]),
)
def test_a_column_that_looks_like_time_is_read(write, heading, cells):
    assert ph.read(write(table(heading, cells))).series.to_dict() == dict(
        zip(DAYS, FLOW, strict=True)
    )


def test_a_decimal_year_headed_year(write):
    assert (ph.read(write(table("year", np.round(DECIMAL, 4)))).series.index == DAYS).all()


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("when", DAYS.strftime("%Y-W%W-%w")),
        ("date", DAYS.strftime("d%j")),
        ("hours", 6.5 + np.arange(len(DAYS)) / 4),
    ],
)
def test_or_refused(write, heading, cells):
    with pytest.raises(ph.DataError, match="looks like time"):
        ph.read(write(table(heading, cells)), column="flow")


@pytest.mark.doubts("guessed_dates")
@pytest.mark.parametrize("name", ["monthly_Jan-90.csv", "monthly_yyyymm.csv"])
def test_months_are_not_years(name):
    expected = pd.read_csv(SAMPLES / "monthly_iso.csv", index_col=0, parse_dates=True)["flow"]
    assert ph.read(SAMPLES / name).series.to_dict() == expected.to_dict()


@pytest.mark.doubts("guessed_dates")
def test_two_digit_years_and_labelled_ones(write):
    record, said = doubts_of(lambda: ph.read(SAMPLES / "two_digit_years.csv"))
    assert (record.series.index.tolist(), record.series[1980]) == (list(range(1980, 2020)), 104.8)
    assert "1980 to 2019" in said
    assert ph.read(write("wy,q\nWY1990,5\nWY1991,7\nWY1993,6\n")).series.to_dict() == {
        1990: 5,
        1991: 7,
        1993: 6,
    }


@pytest.mark.doubts("unread_rows")
def test_a_second_table_is_left_out_with_a_doubt():
    record = ph.read(SAMPLES / "second_table.csv")
    assert record.series.index.tolist() == list(range(1990, 2020))
    assert "another table below ('Return period Flow')" in record.warnings[0]


def test_dates_keep_their_day_in_summer():
    floods = ph.read(SAMPLES / "summer_time.csv").annual_maxima(year_start=10)
    assert (floods.series.idxmax(), floods.dates[2003]) == (2003, pd.Timestamp("2002-10-01"))


@pytest.mark.doubts("guessed_dates")
def test_dates_that_a_spreadsheet_swapped():
    record, said = doubts_of(lambda: ph.read(SAMPLES / "halfswapped.xlsx"))
    assert record.series.tolist() == [day + 0.5 for day in range(1095)]
    assert "396 dates" in said


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("errors.xlsx", "cell B4.*#DIV/0!"),
        ("formula.xlsx", "cell B4.*no stored value"),
        ("bare_est_first.csv", "line 2: 'e548.3'"),
    ],
)
def test_a_bad_cell_is_named(name, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.read(SAMPLES / name)


@pytest.mark.doubts("decimal_mark")
def test_a_point_that_may_mark_thousands():
    assert "decimal=','" in doubts_of(lambda: ph.read(SAMPLES / "thou_dot.tsv"))[1]
    assert ph.read(SAMPLES / "thou_dot.tsv", decimal=",").series[1990] == 1548


@pytest.mark.doubts("guessed_dates")
def test_a_workbooks_own_epoch_and_a_date_out_of_range():
    assert ph.read(SAMPLES / "serial1904.xlsx").series.index[0] == pd.Timestamp(
        "1904-01-01"
    ) + pd.Timedelta(days=35430)
    assert len(ph.read(SAMPLES / "baddate.xlsx")) == 12


def test_midnight_as_24_and_merged_years(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["date", "time", "flow"])
    for time, flow in ((datetime.time(12), 1.5), (1.0, 2.5)):
        book.active.append([datetime.date(2001, 1, 1), time, flow])
    book.active["B3"].number_format = "h:mm"
    book.save(path := tmp_path / "a.xlsx")
    assert ph.read(path).series[pd.Timestamp("2001-01-02")] == 2.5
    book = openpyxl.Workbook()
    book.active.append(["year", "month", "flow"])
    for i in range(24):
        book.active.append([1990 + i // 12, i % 12 + 1, i + 0.5])
    for cells in ("A2:A13", "A14:A25"):
        book.active.merge_cells(cells)
    book.save(path)
    assert ph.read(path).annual_maxima().series.to_dict() == {1990: 11.5, 1991: 23.5}


def test_wide_is_advised_only_where_it_works(write):
    days = ",".join(f"d{day}" for day in range(1, 32))
    rows = "".join(
        f"{start},{','.join(str(day + 0.5) for day in range(31))}\n"
        for start in ("2001-01-01", "2001-03-01")
    )
    assert len(ph.read(write(f"date,{days}\n{rows}"), wide=True)) == 62
    with pytest.raises(ph.DataError, match="needs one of dates") as caught:
        ph.read(write(f"label,{days}\n{rows}".replace("2001-0", "x")))
    assert caught.value.option is None


def test_duplicates_are_not_advised_for_a_misread_date(write):
    text = table("year,kk,day", DAYS.strftime("%Y,%m,%d"))
    with pytest.raises(ph.DataError, match="month") as caught:
        ph.read(write(text), column="flow")
    assert caught.value.option == "time"
    record = ph.read(write(text), column="flow", time=["year", "kk", "day"])
    assert record.series.index.equals(DAYS)


def test_a_comma_is_blamed_only_where_it_parts_cells(write):
    with pytest.raises(ph.DataError, match="more cells") as caught:
        ph.read(write("year;flow\n1990;1\n1991;2;3\n1992;4\n"))
    assert "a comma inside" not in str(caught.value)


def test_users_text_is_tamed(write, tmp_path):
    record = ph.Record(FLOW[:30], "m\uffff", "a\x1b[2Jb")
    assert "\x1b" not in repr(record)
    assert "\uffff" not in ph.fit(record, uncertainty="none").plot().get_ylabel()


@pytest.mark.slow
@given(
    st.lists(
        st.floats(0, 1e30).map(repr) | st.decimals(0, 1e6, places=4).map(str),
        min_size=1,
        max_size=20,
    )
)
def test_the_compiled_reader_rounds_as_python_does(write, cells):
    text = "year,flow\n" + "".join(f"{1990 + i},{cell}\n" for i, cell in enumerate(cells))
    assert ph.read(write(text)).series.tolist() == list(map(float, cells))


SPOILS = [
    "",
    "# note",
    "date;flow",
    "01.02.1999;",
    "gauge;moved",
    "31.02.1999;1",
    "05.05.2005;x",
    "06.05.2005;1.5",
    '"07.05.2005";"2,5"',
    "08.05.2005;1;2",
    "09.05.2005;-999",
    "2005-05-10;3",
]


@pytest.mark.slow
@pytest.mark.parametrize("spoil", SPOILS)
def test_a_long_file_is_read_as_a_short_one(write, monkeypatch, spoil):
    lines = table("date", DAYS.strftime("%d.%m.%Y")).replace(",", ";").splitlines()
    lines = [line[:11] + line[11:].replace(".", ",") for line in lines]
    path = write("\r\n".join(["A river", *lines[:701], spoil, *lines[701:], "Source: me"]))

    def outcome():
        try:
            record = ph.read(path)
        except ph.DataError as error:
            return str(error)
        return record.series.fillna(-1).to_dict(), record.notes

    by_hand = outcome()
    monkeypatch.setattr(detect_table, "_SHORT", 100)
    assert outcome() == by_hand
