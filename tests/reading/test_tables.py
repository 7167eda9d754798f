import datetime
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyhydro as ph
from pyhydro.reading import limits

ANNUAL = {1990: 1250.5, 1991: 830.0, 1992: 2104.25, 1993: 97.5}
DAYS = pd.date_range("1999-12-30", periods=20)


def annual(form, header="", numbers=str):
    return header + "".join(
        form.format(year, numbers(flow)) + "\n" for year, flow in ANNUAL.items()
    )


def comma(value):
    return str(value).replace(".", ",")


TWINS = {
    "plain": annual("{},{}", "year,flow\n"),
    "no header": annual("{},{}"),
    "value first": annual("{1},{0}", "Q,Year\n"),
    "value first, no header": annual("{1}\t{0}"),
    "quoted": annual('"{}","{}"', '"year","flow"\n'),
    "semicolons": annual("{};{}", "année;débit\n", comma),
    "declared separator": annual("{}|{}", "sep=|\nyear|flow\n"),
    "quoted comma": annual('{},"{}"', "year,flow\n", comma),
    "thousands": annual('{},"{}"', "year,flow\n", "{:,}".format),
    "european thousands": annual(
        "{};{}", "Jahr;Abfluss\n", lambda v: comma(f"{v:_}").replace("_", ".")
    ),
    "spaced thousands": annual(
        "{}\t{}", "an\tQ\n", lambda v: comma(f"{v:_}").replace("_", "\u202f")
    ),
    "aligned": annual("{:>6}{:>18}", "  Year  Peak flow (m3/s)\n  ----  ----------------\n"),
    "single spaces": annual("{} {}", "year flow\n", comma),
    "commented header": annual("{} {}", "# A river\n# year flow\n"),
    "title and notes": "Floods of 2020\nStation,12345\n\n"
    + annual("{},{}", "year,flow\n")
    + "\nTotal,4282.25\nSource: an agency, 2021\n",
    "year as a title": "2020\n" + annual("{},{}", "year,flow\n"),
    "empty rows": annual("{},{}\n,\n", "year,flow\n\n"),
    "units row": annual("{},{}", "year,flow\n,m3/s\n"),
    "trailing separators": annual("{},{},,", "year,flow,,\n"),
    "empty first column": annual(",{},{}", ",year,flow\n"),
    "station column": annual("4711,{},{},A", "station,year,flow,flag\n"),
    "unnamed station column": annual("4711,{},{}"),
    "level beside the flow": annual("{0},3.{0},{1}", "year,stage (m),discharge\n"),
    "pandas index": pd.Series(ANNUAL).rename_axis("year").reset_index(name="x").to_csv(),
    "descending": "year,flow\n" + "".join(reversed(annual("{},{}").splitlines(True))),
    "repeated header and row": annual("{},{}", "year,flow\n") + "year,flow\n1993,97.5\n",
    "water years": "year,flow\n" + "".join(f"{y}-{y - 1899},{q}\n" for y, q in ANNUAL.items()),
    "remark over two lines": annual("{},{},", "year,flow,remark\n").replace(
        "830.0,", '830.0,"a\nb"'
    ),
    "carriage returns": annual("{},{}", "year,flow\n").replace("\n", "\r"),
    **{
        e: annual("{};{}", "année;débit\n").encode(e)
        for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman")
    },
}


@pytest.mark.doubts("unread_rows")
@pytest.mark.parametrize("name", TWINS)
def test_a_file_reads_as_its_clean_twin(write, name):
    record = ph.read(write(TWINS[name]))
    assert record.series.to_dict() == ANNUAL
    assert bool(record.warnings) == (name == "title and notes")


@pytest.mark.parametrize(
    "content",
    [
        "1250.5\n830\n97.5\n",
        "flow\n1250,5\n830\n97,5\n",
        "1250,5\n830,0\n97,5",
        "Q\n1 250.5\n830\n97.5\n",
        "A river\n\nQ (m3/s)\n1,250.5\n830\n97.5\nend\n",
    ],
)
def test_a_bare_column(write, content):
    assert ph.read(write(content)).series.tolist() == [1250.5, 830, 97.5]


def test_flows_that_look_like_years(write):
    assert ph.read(write("1950\n2010\n1875\n1990\n2100\n")).series.tolist() == [
        1950,
        2010,
        1875,
        1990,
        2100,
    ]


@pytest.mark.doubts("guessed_dates")
@pytest.mark.parametrize(
    "form",
    [
        *(
            "%Y-%m-%d",
            "%Y/%m/%d",
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%Y",
            "%d/%m/%y",
            "%Y%m%d",
            "%d %b %Y",
            "%d-%b-%y",
        ),
        *(
            '"%B %d, %Y"',
            "%a %d %B %Y",
            "%Y-%m-%dT00:00:00Z",
            "%m/%d/%Y 12:00 AM",
            "%Y-%m-%d 00:00:00+01:00",
        ),
    ],
)
@pytest.mark.parametrize("separator", [",", "   "])
def test_date_spellings(write, form, separator):
    rows = "".join(f"{day:{form}}{separator}{i}.5\n" for i, day in enumerate(DAYS))
    assert list(ph.read(write(f"date{separator}flow\n{rows}")).series.index) == list(DAYS)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("year,month,day,q\n", "%Y,%m,%d"),
        ("", "%Y,%m,%d"),
        ("", "%d,%m,%Y"),
        ("jour,mois,année,q\n", "%d,%b,%Y"),
        ("year,doy,q\n", "%Y,%j"),
        ("date,time,q\n", "%F,00:00"),
    ],
)
def test_dates_in_several_columns(write, header, form):
    rows = "".join(f"{day:{form}},{i * 7 % 11}.5\n" for i, day in enumerate(DAYS))
    assert list(ph.read(write(header + rows)).series.index) == list(DAYS)


def test_french_months_and_summer_time(write):
    assert ph.read(write("1er février 2001;1\n15 août 2001;2\n")).series.index.month.tolist() == [
        2,
        8,
    ]
    times = ph.read(write("t,q\n2001-10-28T02:00+02:00,1\n2001-10-28T02:00+01:00,2\n")).series
    assert (times.index.hour.tolist(), times.tolist()) == ([2, 2], [1, 2])


def test_missing_marks_are_counted(write):
    marks = ["NA", "nd", "--", "Ice", "-999", "-9999.0", "", "#N/A", "gap"]
    rows = "".join(f"{1900 + i},{cell}\n" for i, cell in enumerate(["5", *marks, "0"]))
    record = ph.read(write("year,flow\n" + rows), missing="gap")
    assert record.series.dropna().to_dict() == {1900: 5, 1910: 0}
    assert record.notes[0].startswith("9 missing values")


def test_a_blank_cell_in_aligned_text_keeps_its_column(write):
    path = write(
        "year     a     b\n1990   1.5  10.5\n1991        20.5\n1992   3.5\n1993   4.5  40.5\n"
    )
    assert ph.read(path, column="b").series.dropna().to_dict() == {
        1990: 10.5,
        1991: 20.5,
        1993: 40.5,
    }


@pytest.mark.doubts("unread_rows")
def test_every_skipped_row_is_in_the_notes(write):
    notes = " ".join(ph.read(write(TWINS["title and notes"])).notes)
    assert sum(map(int, re.findall(r"(\d+) rows? skipped", notes))) == 6


def test_a_likely_missing_code_draws_a_warning(write):
    with pytest.warns(ph.FitWarning, match="-1 was kept"):
        ph.read(write("q\n12\n15\n-1\n19\n31\n8\n"))


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("Q (m³/s)", "m3/s"),
        ("flow_cfs", "ft3/s"),
        ("Débit [L/s]", "l/s"),
        ("q (ML/day)", "ML/day"),
        ("q", None),
    ],
)
def test_units(write, name, unit):
    assert ph.read(write(annual("{},{}", f"year,{name}\n"))).unit == unit


WIDE = (
    "year,month,"
    + ",".join(map(str, range(1, 32)))
    + "\n"
    + "".join(
        f"2001,{m}," + ",".join(f"{m}.{d:02}" for d in range(1, n + 1)) + "\n"
        for m, n in ((1, 31), (2, 28), (3, 31))
    )
)


@pytest.mark.parametrize(
    ("content", "option", "value", "last"),
    [
        ("date,q\n01/02/2000,1\n01/03/2000,2\n02/01/2000,3\n", "dayfirst", True, 2),
        ('year,q\n1990,"1,234"\n1991,"2,345"\n', "decimal", ".", 2345),
        ("year\tq\n1990\t987\n1991\t2.345\n", "decimal", ",", 2345),
        ("year,a,b\n1990,1,2\n1991,3,4\n", "column", "b", 4),
        ("1990,1.5,2\n1991,3.5,4\n", "column", 2, 3.5),
        ("station,year,q\n007,1990,1\n008,1990,2\n", "station", 7, 1),
        ("river,year,q\nAin,1990,1\nAin,1991,3\nLot,1992,2\nLot,1993,4\n", "station", "Ain", 3),
        ("year,q\n1990,1\n1990,2\n", "duplicates", "max", 2),
        ("year,q\n1990,1\n1991,x\n1992,3\n", "missing", "x", 3),
        (WIDE, "wide", True, 3.31),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(write, content, option, value, last):
    with pytest.raises(ph.DataError, match=f"{option}=.*--{option}"):
        ph.read(write(content))
    assert ph.read(write(content), **{option: value}).series.iloc[-1] == last


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("year,flow\n", "no numbers"),
        ("year\n1990\n1991\n1992\n", "only years"),
        ("station,year\n4711,1990\n4711,1991\n", "only years"),
        ("year,flow,stage\n1990,,1.5\n1991,,2.5\n", "no usable value"),
        ("year,flow\n1990,1\n1991,inf\n1992,3\n", "line 3: the value is infinite"),
        ("year,flow\n1990,1\n1991,<0.5\n1992,3\n", "line 3.*bound"),
        ("year,flow\n1990,1\n19x1,2\n1992,3\n", "line 3.*not a year"),
        ("year,flow\n1990,1\n1991,2\n199O,3\n", "line 4.*not a year"),
        ("year,flow\n1990,1,5\n1991,2,5\n", "more cells"),
        ("year;flow\n1990;1,5\n1991;2.5\n", "decimal"),
        ("date,flow\n2001-02-28,1\n2001-02-30,2\n", "line 3.*not a valid date"),
        ("date,flow\n13/01/2001,1\n01/14/2001,2\n", "mix"),
        ("1.5\n2.5\nabc\n3.5\n", "line 3"),
        (b"\x89PNG\x00\x00\x00\x0d", "neither text"),
        (b"PK\x03\x04 broken", "workbook"),
        ("<!DOCTYPE html><p>404", "HTML"),
    ],
)
def test_a_bad_file_names_its_cause(write, content, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.read(write(content))


def test_a_missing_or_oversized_file(tmp_path):
    with pytest.raises(ph.DataError, match="cannot read"):
        ph.read(tmp_path / "absent.csv")
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(limits.BYTES + 1)
    with pytest.raises(ph.DataError, match="1,000 MB"):
        ph.read(tmp_path / "huge.csv")


@given(
    st.lists(
        st.sampled_from(
            [*'0123456789,;.\t "-/:\n\n#', "1990", "1991", "2001-01-02", "year", "flow", "é", "NA"]
        ),
        max_size=60,
    )
)
def test_any_text_gives_a_record_or_a_data_error(write, pieces):
    try:
        record = ph.read(write("".join(pieces)))
    except ph.DataError:
        return
    assert np.isfinite(record.series.dropna()).all()


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_workbooks(tmp_path, suffix):
    table, path = (
        pd.DataFrame({"date": DAYS, "Q (m3/s)": np.arange(20) + 1.125}),
        tmp_path / f"a.{suffix}",
    )
    with pd.ExcelWriter(path) as book:
        pd.DataFrame(["Read me"]).to_excel(book, sheet_name="notes", header=False, index=False)
        table.to_excel(book, sheet_name="flows", startrow=2, startcol=1, index=False)
    assert ph.read(path).series.to_dict() == table.set_index("date").iloc[:, 0].to_dict()
    with pd.ExcelWriter(path) as book:
        for name in "ab":
            table.to_excel(book, sheet_name=name)
    with pytest.raises(ph.DataError, match="sheet="):
        ph.read(path)
    assert ph.read(path, sheet="b").unit == "m3/s"


def test_an_old_excel_workbook(tmp_path):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("flows")
    for row, (year, flow) in enumerate(ANNUAL.items()):
        sheet.write(row, 0, datetime.date(year, 3, 1), xlwt.easyxf(num_format_str="D-MMM-YY"))
        sheet.write(row, 1, flow)
    book.save(tmp_path / "misnamed.csv")
    series = ph.read(tmp_path / "misnamed.csv").series
    assert dict(zip(series.index.year, series, strict=True)) == ANNUAL
