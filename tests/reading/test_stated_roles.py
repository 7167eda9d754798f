"""The headings, the stations' column, and a start and a step can be stated."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhydro as ph
from pyhydro.reading import listing

from support import codes

YEARS = range(1995, 2007)
FLOODS = {
    (district, number): [round(30.3 * number + 7 * district + i * i % 11, 1) for i in range(12)]
    for district in (1, 2)
    for number in (1, 2, 3)
}


def text(*lines):
    return io.StringIO("\n".join(lines) + "\n")


def rows(form):
    return [
        form.format(d=district, n=number, year=year, flow=flow)
        for (district, number), flows in FLOODS.items()
        for year, flow in zip(YEARS, flows, strict=True)
    ]


def values(records):
    return {name: record.series.tolist() for name, record in records.items()}


def expected(form):
    return {form.format(d=d, n=n): flows for (d, n), flows in FLOODS.items()}


@pytest.mark.parametrize("heading", [[], ["Pegel\tJahr\tHQ"], ["code\tyear\tflow"]])
def test_a_column_of_words_that_parts_the_years_is_the_stations(heading):
    lines = *heading, *rows("G{d}{n}\t{year}\t{flow}")
    assert values(ph.read_many(text(*lines))) == expected("G{d}{n}")
    assert ph.read(text(*lines), station="G21").series.tolist() == FLOODS[2, 1]


@pytest.mark.parametrize(
    ("heading", "form", "column", "name"),
    [
        ("basin_index,year,flow", "{d}{n},{year},{flow}", "basin_index", "{d}{n}"),
        ("district,number,year,flow", "{d},{n},{year},{flow}", "district,number", "{d}-{n}"),
    ],
)
def test_a_refusal_names_the_columns_of_the_station(heading, form, column, name):
    with pytest.raises(ph.DataError, match="station_column=") as refusal:
        ph.read_many(text(heading, *rows(form)))
    assert refusal.value.choices == (column,)
    records = ph.read_many(text(heading, *rows(form)), station_column=column)
    assert values(records) == expected(name)


@settings(max_examples=25)
@given(st.permutations(range(4)), st.booleans(), st.sampled_from(",;\t"), st.booleans())
def test_stated_roles_hold_whatever_the_order_and_the_headings(order, headed, separator, by_place):
    cells = ["{d}{n}", "{year}", "{flow}", "7{n}.5"]
    names = ["basin" if by_place else "station", "year", "flow", "-"]
    heading = [separator.join("abcd")] if headed else []
    lines = *heading, *rows(separator.join(cells[j] for j in order))
    column = {"station_column": order.index(0) + 1} if by_place else {}
    records = ph.read_many(text(*lines), names=[names[j] for j in order], **column)
    assert values(records) == expected("{d}{n}")
    assert all(record.series.index.tolist() == list(YEARS) for record in records.values())


def test_a_position_counts_the_files_own_columns():
    lines = "a,b,c,d", "9.5,2001,3.5,7.5", "8.5,2002,4.5,6.5"
    assert ph.read(text(*lines), names="-,year,x1,x2", column=3).series.tolist() == [3.5, 4.5]


def test_a_stated_heading_keeps_the_files_unit():
    record = ph.read(text("when,Q (cfs)", "2001,5", "2002,9"), names=["year", "flow"])
    assert record.unit == "ft3/s"


def test_too_few_names_are_refused_with_the_files_own():
    with pytest.raises(ph.DataError, match=r"2 headings.*3 columns \(a, b, c\)"):
        ph.read(text("a,b,c", "2001,5,1", "2002,9,2"), names=["year", "flow"])


@pytest.mark.parametrize(
    ("start", "step", "index"),
    [
        ("1995-01-01 06:00", "1h", pd.date_range("1995-01-01 06:00", periods=3, freq="h")),
        ("1995-12-31", "1d", pd.date_range("1995-12-31", periods=3)),
        (
            pd.Timestamp("1995-01-01"),
            pd.Timedelta("5min"),
            pd.date_range("1995", periods=3, freq="5min"),
        ),
        ("1995-11", "1 month", pd.date_range("1995-11", periods=3, freq="MS")),
        (1995, "1y", [1995, 1996, 1997]),
        (1995, "2 years", [1995, 1997, 1999]),
    ],
)
def test_a_start_and_a_step_date_the_rows(start, step, index):
    record = ph.read(text("Rain", "0.5", "NA", "7"), start=start, step=step)
    assert record.series.index.tolist() == list(index)
    assert np.array_equal(record.series, [0.5, np.nan, 7], equal_nan=True)


@pytest.mark.doubts("guessed_dates")
def test_an_empty_line_shifts_no_later_value():
    record = ph.read(text("1.5", "2.5", "", "4.5", "5.5"), start="2001-01-01", step="1d")
    assert (record.series.index.day.tolist(), codes(record)) == ([1, 2, 4, 5], ["guessed_dates"])
    late = ph.read(text("rain", '""', '""', "1.5", "2.5", "0.5"), start="2001-01-01", step="1d")
    assert (late.series.index.day.tolist(), codes(late)) == ([3, 4, 5], ["guessed_dates"])
    spaced = ph.read(text("1.5", "", "2.5", "", "4.5"), start="2001-01-01", step="1d")
    assert spaced.series.index.day.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"start": "2001-01-01"}, "give both"),
        ({"step": "1h"}, "give both"),
        ({"start": "soon", "step": "1h"}, "start takes"),
        ({"start": "2001", "step": "0 months"}, "above zero"),
        ({"start": "2001", "step": 0.001}, "whole number of seconds"),
        ({"start": "9999", "step": "1y"}, "after the year 9999"),
        ({"start": "2001", "step": "1h", "time": 1}, "takes no time"),
    ],
)
def test_a_bad_start_or_step_is_refused(options, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.read(text("1.5", "2.5", "0.5"), **options)


def test_a_start_does_not_overrule_the_files_dates():
    with pytest.raises(ph.DataError, match="'date' has them"):
        ph.read(text("date,rain", "2001-01-01,1", "2001-01-02,3"), start="1990", step="1d")


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("clock", ["0900", "09", "09.00"])
@pytest.mark.parametrize("headed", [True, False])
def test_a_blank_in_the_time_does_not_split_the_row(separator, clock, headed):
    lines = [f"1998-01-{day:02} {clock}{separator}{100 + day}" for day in range(1, 29)]
    series = ph.read(text(*[f"time{separator}flow"] * headed, *lines)).series
    assert (series.index[1], series.iloc[1]) == (pd.Timestamp("1998-01-02 09:00"), 102)


@pytest.mark.doubts("guessed_dates")
@pytest.mark.parametrize("form", ["%d.%m.%y %H%M", "%Y-%m-%d %H", "%Y %j %H%M", "%d.%m.%Y %H.%M"])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_stated_format_with_blanks_is_read(form, separator):
    times = pd.date_range("1998-01-01", periods=3, freq="6h")
    lines = [f"{time:{form}}{separator}{i}.5" for i, time in enumerate(times)]
    record = ph.read(text(f"time{separator}flow", *lines), header=1, time="time", time_format=form)
    assert record.series.to_dict() == dict(zip(times, [0.5, 1.5, 2.5], strict=True))


def test_a_decimal_comma_after_a_blank_stays_one():
    lines = "Date Débit, mesuré", "2001-01-01 12,5", "2001-01-02 13,25", "2001-01-03 10,75"
    assert ph.read(text(*lines), column=2).series.tolist() == [12.5, 13.25, 10.75]


def test_a_table_with_its_years_across():
    lines = [f"G{d}{n},river,{','.join(map(str, flows))}" for (d, n), flows in FLOODS.items()]
    records = ph.read_many(text(f"station,name,{','.join(map(str, YEARS))}", *lines))
    assert values(records) == expected("G{d}{n}")
    assert records["G11"].series.index.tolist() == list(YEARS)


def test_the_word_date_inside_a_heading_makes_no_time():
    lines = [f"2009,Jan,{day},{day:02}-Jan,{day % 4}.5" for day in range(1, 29)]
    series = ph.read(text("Year,Month,Day,Label,RAIN_VALIDATED", *lines)).series
    assert (series.index[2], series.iloc[2]) == (pd.Timestamp("2009-01-03"), 3.5)


@pytest.mark.parametrize("cell", ["9" * 5000 + ",21,3", "1971," + "9" * 5000 + ",3"])
def test_a_number_of_thousands_of_digits_is_refused(cell):
    with pytest.raises(ph.DataError):
        ph.read(text(cell, "1972,18,80", "1973,30,61"), time=[1, 2])


CELLS = st.sampled_from(["", "NA", "-999", "9999", "-1", "12", "340", "1.234", "7.5", "<5", "3 m"])


def everything(source, scale):
    records = ph.read_many(io.StringIO(source), scale=scale)
    return {
        name: (
            r.series.to_csv(),
            r.series.name,
            r.name,
            r.unit,
            r.notes,
            r.warnings,
            r.kind,
            r._origin.layout,
        )
        for name, r in records.items()
    }


@pytest.mark.doubts("unread_station", "missing_code", "duplicate_rows")
@settings(max_examples=30)
@given(
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 11), CELLS), max_size=8),
    st.sampled_from(
        ["wide", "long", "dated", "day first", "shuffled", "newest first", "with more columns"]
    ),
    st.sampled_from([None, 0.1]),
)
def test_checking_whole_columns_changes_no_record(odd_cells, shape, scale):
    grid = np.random.default_rng(1).lognormal(3, 1, (6, 12)).round(2).astype(str).astype(object)
    for row, column, cell in odd_cells:
        grid[row, column] = cell
    names = [f"s{j}" + " (cfs)" * (shape == "wide" and j % 3 == 0) for j in range(12)]
    table = pd.DataFrame(grid, pd.Index(range(2001, 2007), name="year"), names)
    if shape == "dated":
        table.index = pd.Index([f"{year}-04-02" for year in table.index], name="date")
    if shape == "newest first":
        table = table[::-1]
    elif shape != "wide":
        table = table.melt(var_name="station", value_name="flow", ignore_index=False)
    if shape == "day first":
        # The dates of every fourth station could be in either order.
        days = 12 + (np.arange(72) // 6 % 4 > 0)
        table.index = [f"{day}/04/{year}" for day, year in zip(days, table.index, strict=True)]
    if shape == "with more columns":
        table = table.assign(
            date=[f"{year}-04-02" for year in table.index], stage=np.arange(72) % 7 + 0.5
        )
    source = (table.sample(frac=1, random_state=1) if shape == "shuffled" else table).to_csv()
    at_once = everything(source, scale)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(listing, "_MANY", 10**9)
        assert at_once == everything(source, scale)


def test_plain_stations_are_not_read_one_by_one(monkeypatch):
    calls = []
    read_one = listing.read_one
    monkeypatch.setattr(listing, "read_one", lambda *given: calls.append(1) or read_one(*given))
    table = pd.DataFrame(
        np.arange(400).reshape(8, 50) ** 2 % 97 + 0.5, pd.Index(range(2001, 2009), name="year")
    )
    wide = table.add_prefix("s")
    for each in (wide, wide.melt(var_name="station", ignore_index=False)):
        calls.clear()
        records = ph.read_many(io.StringIO(each.to_csv()))
        assert (len(calls), values(records)) == (2, wide.to_dict("list"))
    records["s7"].historical[1900] = 5.0
    assert records["s8"].historical.empty
    records["s7"].series.iloc[0] = -5.0
    assert records["s8"].series.iloc[0] == wide["s8"].iloc[0]


@pytest.mark.parametrize("form", ["{d},{n},{year},{flow}"])
def test_the_command_shows_the_stations_and_writes_them_clean(form, run, write, tmp_path):
    path = write("\n".join(["district,number,year,Q (cfs)", *rows(form)]))
    clean = tmp_path / "clean.csv"
    flags = "--station-column", "district,number", "--output", clean, "--format", "json"
    assert json.loads(run("read", path, *flags).out)["n"] == 72
    again = ph.read_many(clean)
    assert (values(again), again["1-1"].unit) == (expected("{d}-{n}"), "ft3/s")
