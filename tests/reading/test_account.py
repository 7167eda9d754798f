"""Every row, column and option of a reading is used, or is counted with its reason."""

import io
import re
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyhydro as ph
from pyhydro.reading.formats import hydat
from pyhydro.reading.tables import ordinary

from support import codes, doubts_of

SAMPLES = Path(__file__).parent / "samples"
FLOWS = {2001: 310.0, 2002: 280.0, 2003: 450.0, 2004: 199.0}
ROWS = [f"{year},{flow:g}" for year, flow in FLOWS.items()]


def text(*lines):
    return io.StringIO("\n".join(lines) + "\n")


def days(first, count, value):
    return [
        f"{day:%F},{value + i % 9}" for i, day in enumerate(pd.date_range(first, periods=count))
    ]


@pytest.mark.parametrize("heading", ["year,level", "year,flow (cfs)", "Jahr,Abfluss", "when,stage"])
def test_two_stacked_tables_are_never_one_record(heading):
    with pytest.raises(ph.DataError, match=r"several tables.*line 6") as refusal:
        ph.read(text("year,flow", *ROWS, heading, "2005,2.1", "2006,3.4", "2007,2.7"))
    assert (refusal.value.option, refusal.value.choices) == ("header", (1, 6))


@pytest.mark.doubts("unread_rows")
@pytest.mark.parametrize("count", [5, 3000])
def test_the_line_of_a_heading_chooses_its_table(count):
    lines = "date,flow", *days("1990", count, 100), "date,level", *days("2005", count, 2)
    with pytest.raises(ph.DataError) as refusal:
        ph.read(text(*lines))
    for header, least in zip(refusal.value.choices, (100, 2), strict=True):
        record = ph.read(text(*lines), header=header)
        assert (len(record), record.series.min()) == (count, least)
        assert set(codes(record)) == {"unread_rows"}


@pytest.mark.parametrize(
    "between",
    [
        ["Year, Discharge"],
        ["no record,no flow"],
        ["Station moved 200 m upstream"],
        ["# Station closed"],
        ["gauge moved, new datum"],
        ["", "year,flow"],
    ],
)
def test_a_remark_or_a_repeated_heading_ends_no_table(between):
    record = ph.read(text("Station 27009 Ouse", "year,flow", *ROWS[:2], *between, *ROWS[2:]))
    assert record.series.to_dict() == FLOWS


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Station 1901", "Station 1902"),
        ("Big Creek", "Mill Run"),
        ("# site A", "# site B"),
        ("Station 12.34.0", "Station 16.75.0"),
        ("Station 05-4215-00", "Station 05-4310-00"),
        ("Station P1", "Station P2"),
        ("Gauge no. 2001", "Gauge no. 2002"),
        ("# Ouse at York", "# Foss at Huntington"),
        ("Annual peak flow", "Annual peak stage"),
    ],
)
def test_blocks_under_different_titles_are_stations(first, second):
    lines = first, "year,flow", *ROWS[:2], "", second, "year,flow", *ROWS[2:]
    records = ph.read_many(text(*lines))
    assert list(records) == [first.lstrip("# "), second.lstrip("# ")]
    assert [record.series.tolist() for record in records.values()] == [[310, 280], [450, 199]]
    with pytest.raises(ph.DataError, match="several stations"):
        ph.read(text(*lines))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Big Creek, page 1", "Big Creek, page 2"),
        ("Station 12 in January 2001", "Station 12 in March 2003"),
        ("Big Creek", "Big Creek (continued)"),
        ("Ouse at York, sheet 1", "Ouse at York, sheet 2"),
    ],
)
def test_the_pages_of_a_printout_are_one_record(first, second):
    record = ph.read(text(first, "year,flow", *ROWS[:2], second, "year,flow", *ROWS[2:]))
    assert record.series.to_dict() == FLOWS


@pytest.mark.doubts("unread_rows")
@pytest.mark.parametrize("count", [6, 2500])
@pytest.mark.parametrize("place", [0, 3, None])
@pytest.mark.parametrize(
    "planted", ["Mean,77777", "#1989-01-01,77777", "flood of old,77777", ",77777"]
)
def test_a_planted_row_is_read_or_refused_or_doubted(planted, place, count):
    rows = days("1990", count, 100)
    place = count if place is None else place
    rows.insert(place, planted)
    try:
        record = ph.read(text("date,flow", *rows))
    except ph.DataError as error:
        assert f"line {place + 2}" in str(error)  # noqa: PT017
        return
    assert len(record) == count
    assert any(f"line {place + 2}" in doubt for doubt in record.warnings)


def test_a_title_with_a_number_raises_no_doubt():
    record = ph.read(text("Area,125", "year,flow", *ROWS, "Source: yearbook of 2005"))
    assert (record.series.to_dict(), record.warnings) == (FLOWS, [])


@pytest.mark.parametrize("place", [0, 2, 4])
@pytest.mark.parametrize("heading", ["site,year,flow", "basin,year,flow", None])
def test_a_named_station_among_numbered_ones_is_data(heading, place):
    numbered = [f"{site},{row}" for site in ("0471", "0802") for row in ROWS[:2]]
    rows = [*numbered[:place], *(f"new bridge,{row}" for row in ROWS[2:]), *numbered[place:]]
    stated = {"station_column": "basin"} if heading else {"names": "station,year,flow"}
    lines = [heading, *rows] if heading else rows
    records = ph.read_many(text(*lines), **({} if heading == "site,year,flow" else stated))
    assert records["new bridge"].series.tolist() == [450, 199]
    assert records["0471"].series.tolist() == [310, 280]


@pytest.mark.parametrize("place", [0, 3])
def test_a_station_that_lacks_its_first_number_is_data(place):
    rows = ["A,1.5,20.5,30.5", "B,2.5,21.5,31.5", "C,0.5,22.5,32.5"]
    rows.insert(place, "D,,23.5,33.5")
    records = ph.read_many(text("station,slope,area,rain", *rows), column="area")
    assert records["D"].series.tolist() == [23.5]


@pytest.mark.doubts("unread_rows")
def test_a_row_that_a_format_loses_raises_a_doubt(monkeypatch):
    def losing(table, reading, *more):
        record = ordinary.make_series(None, pd.Series([1.0]).to_numpy(), table.lines[1:], reading)
        return ph.Record(record)

    monkeypatch.setattr(hydat.ordinary, "read_table", losing)
    lines = "ID,PARAM,Date,Value,SYM", "01A,1,2001/01/01,5,", "01A,1,2001/01/02,6,"
    assert "line 2" in ph.read(text(*lines)).warnings[0]


def test_each_column_that_is_not_used_is_named():
    rows = (f"{row},2.{i},A,x{i} y," for i, row in enumerate(ROWS))
    record = ph.read(text("year,flow,stage,quality,observer,spare", *rows))
    (note,) = record.notes
    assert all(name in note for name in ("stage", "quality", "observer", "spare"))


@pytest.mark.doubts("unread_station", "unread_column")
def test_no_column_of_a_table_of_stations_vanishes():
    rows = [
        f"{2001 + i},{10 + i % 4}.5,{20 - i % 3}.1,,{i * 7 % 11}.3,{'dry' if i else 4}"
        for i in range(9)
    ]
    lines = "year,Lathrop,B,C,Steep Grade,E", *rows
    records, said = doubts_of(lambda: ph.read_many(text(*lines)))
    assert list(records) == ["Lathrop", "B"]
    assert all(name in said for name in ("C is", "Steep Grade", "E is"))


UNUSED = {
    "wide": True,
    "missing": "no such mark",
    "zero": "no such mark",
    "duplicates": "max",
    "dayfirst": True,
    "year_label": "start",
}


@pytest.mark.doubts("flagged_values", "rejected_values", "duplicate_rows", "unread_rows")
@pytest.mark.parametrize("option", [*UNUSED, "column", "station"])
@pytest.mark.parametrize(
    "name",
    ["made-up-nve-vardat.txt", "made-up-smhi.csv", "made-up-ecad.txt", "monthly_iso.csv"],
)
def test_an_option_that_changes_nothing_is_noted_or_refused(name, option):
    try:
        record = ph.read(SAMPLES / name, **{option: UNUSED.get(option, "no such thing")})
    except ph.DataError as error:
        assert option in str(error) or "no such thing" in str(error)  # noqa: PT017
        return
    assert option in UNUSED
    assert any(re.match(f"{option} changed nothing", note) for note in record.notes)


def test_an_option_that_one_station_uses_gets_no_note():
    rows = [f"{site},{row}" for site in "AB" for row in ROWS]
    records = ph.read_many(text("site,year,flow", *rows, "B,2005,gone"), missing="gone")
    assert not any("changed nothing" in note for each in records.values() for note in each.notes)


def test_levels_are_not_answered_with_flows():
    lines = (
        "Station  Date  Débit (m³/s)  Remarque",
        "023402  2001/01/01  5.2",
        "023402  2001/01/02  6.1",
    )
    assert ph.read(text(*lines), column="flow").series.tolist() == [5.2, 6.1]
    with pytest.raises(ph.DataError, match="no column 'level'"):
        ph.read(text(*lines), column="level")


EXTRAS = st.sampled_from(["", "# a remark", "Checked by the office", "year,flow", "#1999,5"])


@pytest.mark.doubts("unread_rows", "mixed_stations")
@given(st.lists(st.tuples(st.integers(1, 12), EXTRAS), max_size=6))
def test_the_counts_add_up_to_the_files(extras):
    lines = ["year,flow", *(f"{2001 + i},{100 + i * i}" for i in range(12))]
    for place, extra in extras:
        lines.insert(place + 1, extra)
    record = ph.read(text(*lines))
    skipped = re.findall(r"(\d+) rows? skipped", " ".join(record.notes))
    assert record.series.tolist() == [100 + i * i for i in range(12)]
    assert 1 + len(record) + sum(map(int, skipped)) == len(lines)
    assert ("unread_rows" in codes(record)) == ("#1999,5" in lines)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (["year,flow", ",m3/s"], ["year,flow", ",cfs"]),
        (["year,flow", ",m3/s"], [",cfs"]),
        (["# year,flow"], ["# year,level"]),
        ([",flow"], [",level"]),
    ],
)
@pytest.mark.doubts("stated_layout")
def test_other_units_or_names_need_stated_headings_to_be_one_record(first, second):
    lines = *first, *ROWS[:2], *second, *ROWS[2:]
    with pytest.raises(ph.DataError, match="several tables"):
        ph.read(text(*lines))
    joined = ph.read(text(*lines), names="year,flow")
    assert (joined.series.to_dict(), codes(joined)) == (FLOWS, ["stated_layout"])


@pytest.mark.doubts("mixed_stations")
@pytest.mark.parametrize(
    ("first", "between"),
    [
        (["Ouse"], ["Provisional data", "year,flow"]),
        ([], ["", "Provisional"]),
        (["Ouse at York"], ["", "Dam Built"]),
    ],
)
def test_a_remark_that_is_laid_out_as_a_title_raises_a_doubt(first, between):
    record = ph.read(text(*first, "year,flow", *ROWS[:2], *between, *ROWS[2:]))
    assert (record.series.to_dict(), codes(record)) == (FLOWS, ["mixed_stations"])


@pytest.mark.doubts("mixed_stations")
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Station 123 flow (m3/s)", "Station 123 stage (m)"),
        ("Station 05 BB 001", "Station 05 BH 004"),
        ("Site 1 - Mill Creek", "Site 1 - Oak Creek"),
        ("Hydrometric station 2009", "Hydrometric station 2016"),
        ("NVE 12.70.0", "NVE 2.604.0"),
        ("No. 1901", "No. 1902"),
        ("May River", "June River"),
    ],
)
def test_blocks_under_other_titles_are_never_one_record_in_silence(first, second):
    records = ph.read_many(text(first, "year,flow", *ROWS[:2], "", second, "year,flow", *ROWS[2:]))
    assert len(records) == 2 or codes(*records.values()) == ["mixed_stations"]


def test_the_refusal_of_titled_blocks_says_how_to_join_them():
    lines = "Big Creek", "year,flow", *ROWS[:2], "Mill Run", "year,flow", *ROWS[2:]
    with pytest.raises(ph.DataError, match="parts of one record, give names="):
        ph.read(text(*lines))


@pytest.mark.doubts("unread_rows")
@pytest.mark.parametrize("label", ["Mean Flow", "Total Rainfall", "Std Dev", "Average Of Stations"])
def test_a_summary_with_a_label_of_two_words_is_no_data(label):
    rows = [f"event {i},{flow}" for i, flow in enumerate(FLOWS.values())]
    record = ph.read(text("Event,Flow", *rows, f"{label},309.75"))
    assert (record.series.tolist(), codes(record)) == (list(FLOWS.values()), ["unread_rows"])


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Area,Year,A,Year,B", "{b}.5,{first},{a},{second},{b}"),
        ("Avon year,A,Stour year,B", "{first},{a},{second},{b}"),
        ("year_a,A,year_b,B", "{first},{a},{second},{b}"),
        ("Year Avon,A,Year Ouse,B", "{first},{a},{second},{b}"),
        ("Avon,A,Ouse,B", "{first},{a},{second},{b}"),
        ("Year,A,,B", "{first},{a},{second},{b}"),
        ("Year,A,Water year,B", "{first},{a},{second},{b}"),
        ("A,Year,B,Year", "{a},{first},{b},{second}"),
    ],
)
def test_each_table_keeps_its_years_whatever_stands_beside_it(heading, row):
    rows = [
        row.format(first=1950 + i, second=1980 + i, a=300 + i % 3, b=40 + i % 4) for i in range(8)
    ]
    starts = [ph.read(text(heading, *rows), column=name).series.index[0] for name in "AB"]
    assert starts == [1950, 1980]


@pytest.mark.doubts("guessed_dates")
@pytest.mark.parametrize("first", [1950, 1980])
def test_dates_of_other_years_than_the_rows_raise_a_doubt(first):
    rows = [f"{1950 + i},{300 + i % 3},{first + i}-04-02,{40 + i % 4}" for i in range(8)]
    record = ph.read(text("Year,A,Date,B", *rows), column="B")
    assert codes(record) == ["guessed_dates"] * (first == 1980)


@pytest.mark.parametrize(
    "heading",
    ["Date,A,Date,B", "Date_Avon,Q_Avon,Date_Stour,Q_Stour", "Date Avon,Flow,Date Ouse,Flow"],
)
@pytest.mark.parametrize("lengths", [(365, 730), (730, 365), (1500, 3000)])
def test_tables_side_by_side_may_differ_in_length(lengths, heading):
    first, second = (days("1990", count, 100) + [","] * (max(lengths) - count) for count in lengths)
    records = ph.read_many(text(heading, *map(",".join, zip(first, second, strict=True))))
    assert tuple(map(len, records.values())) == lengths


def test_a_title_over_the_second_block_alone_parts_it():
    records = ph.read_many(text("year,flow", *ROWS[:2], "", "Station 0452", *ROWS[2:]))
    assert [record.series.tolist() for record in records.values()] == [[310, 280], [450, 199]]


@pytest.mark.parametrize("heading", ["year,Ouse,year,Foss", "year,Ouse,year.1,Foss"])
@pytest.mark.parametrize("last", ["1973,330,,", ",,1993,430"])
def test_tables_side_by_side_keep_their_own_years(heading, last):
    rows = [f"{1970 + i},{300 + 10 * i},{1990 + i},{400 + 10 * i}" for i in range(3)]
    records = ph.read_many(text(heading, *rows, last))
    ouse = {1970 + i: 300 + 10 * i for i in range(3 + (last[0] != ","))}
    foss = {1990 + i: 400 + 10 * i for i in range(3 + (last[0] == ","))}
    assert [record.series.to_dict() for record in records.values()] == [ouse, foss]


@pytest.mark.doubts("guessed_dates")
def test_another_date_among_the_values_raises_a_doubt():
    rows = [f"2001-01-0{day},{day}.5,2011-05-0{day},{day}.25" for day in (1, 2, 3)]
    (doubt,) = ph.read(text("date,Ouse,when,Foss", *rows), column="Foss").warnings
    assert doubt.code == "guessed_dates"
    assert "time=3 and column=4" in doubt
    assert not ph.read(text("date,Ouse,when,Foss", *rows), column="Ouse").warnings


def test_a_station_is_not_lost_for_its_name():
    names = ["A", "Date Creek", "H", "Q", "B", "C"]
    rows = [
        f"{2001 + i}," + ",".join(f"{(i + j) ** 2 % 11}.5" for j in range(6)) for i in range(14)
    ]
    assert list(ph.read_many(text(",".join(["year", *names]), *rows))) == names


@pytest.mark.doubts("unread_rows")
@pytest.mark.parametrize("last", ["2005 999", "2005;999"])
def test_a_last_row_with_another_separator_raises_a_doubt(last):
    rows = [f"{1980 + i},{100 + i}" for i in range(20)]
    assert codes(ph.read(text("year,flow", *rows, last))) == ["unread_rows"]


def test_the_lines_that_were_skipped_are_listed_in_runs():
    lines = ["year,flow"]
    for i in range(11):
        lines += [f"{2001 + i},{100 + i}", "# one", "# two"]
    (note,) = ph.read(text(*lines)).notes
    runs = ", ".join(f"{3 * i}-{3 * i + 1}" for i in range(1, 9))
    assert note == f"22 rows skipped, as comments: lines {runs} and 3 more."


def test_merged_rows_are_counted():
    record = ph.read(text("year,flow", *ROWS, *ROWS[:2]))
    assert record.notes == ["2 duplicate rows merged with the same value."]


@pytest.mark.doubts("unread_rows")
def test_the_heading_is_found_over_several_rows_of_statistics():
    record = ph.read(text("Big Creek", "year,flow", "Mean,309.75", "Max,450", *ROWS))
    assert (record.series.name, record.series.to_dict()) == ("flow", FLOWS)
    assert "lines 3-4" in record.warnings[0]


@pytest.mark.parametrize(
    "durations", [[1, 2, 3, 4, 5, 6, 7, 8], [1, 1, 1, 2, 1, 2, 2, 2], [1, 2] * 4]
)
@pytest.mark.doubts("duplicate_rows")
def test_the_durations_of_floods_are_no_variables(durations):
    """They are not, unless nearly every year has each of them once."""
    years = [2001 + i // 2 for i in range(8)] if durations != [1, 2] * 4 else range(2001, 2009)
    rows = [
        f"{year},{days},{100 + i}.5"
        for i, (year, days) in enumerate(zip(years, durations, strict=True))
    ]
    record = ph.read(text("year,duration,peak", *rows), column="peak", duplicates="max")
    assert record.series.iloc[-1] == 107.5
    assert len(record) == len(set(years))


def test_flows_that_lie_among_the_years_are_values():
    flows = [1210, 2380, 1540, 1990, 1050, 2440, 1730, 1320]
    rows = [f"{2001 + i},{flow},{flow + 9}" for i, flow in enumerate(flows)]
    assert ph.read_many(text("year,A,B", *rows))["A"].series.tolist() == flows


def test_a_column_headed_station_that_never_repeats_holds_values():
    rows = [f"{year},{flow:g}" for year, flow in FLOWS.items()]
    assert ph.read(text("year,gauge", *rows)).series.to_dict() == FLOWS


@pytest.mark.doubts("mixed_stations")
@pytest.mark.parametrize("total", ["Total", "Grand Total", "Avg", "SD", "All"])
@pytest.mark.parametrize("count", [2, 12])
def test_a_column_of_totals_among_stations_is_doubted(count, total):
    names = [f"s{j}" for j in range(count)]
    rows = [f"{year}" + f",{flow}" * (count + 1) for year, flow in FLOWS.items()]
    records = ph.read_many(text(",".join(["year", *names, total]), *rows))
    assert [name for name, record in records.items() if record.warnings] == [total]
    stated = ph.read_many(
        text(",".join(["year", *names, total]), *rows), names=["year", *names, "-"]
    )
    assert list(stated) == names


@pytest.mark.doubts("mixed_stations")
@pytest.mark.parametrize("count", [2, 12])
def test_rows_of_totals_among_stations_are_doubted(count):
    names = [*(f"s{j}" for j in range(count)), "Min Jiang", "Grand Total"]
    records = ph.read_many(text("station,year,flow", *(f"{n},{r}" for r in ROWS for n in names)))
    assert [name for name, record in records.items() if record.warnings] == ["Grand Total"]


@pytest.mark.doubts("unread_rows")
def test_the_last_row_of_a_pivot_table_is_no_station():
    rows = [f"{name},31.5,28.5,45.5,19.5,22.5" for name in ("0471", "0802", "Grand Total")]
    assert list(ph.read_many(text("Row Labels,2001,2002,2003,2004,2005", *rows))) == [
        "0471",
        "0802",
    ]


@pytest.mark.doubts("unread_rows")
@pytest.mark.parametrize(
    ("top", "names"),
    [
        (["Year,0471,0802", "Area (km2),112.0,154.0"], ["0471", "0802"]),
        (["Station,0471,0802", "Name,Alder,Birch"], ["Alder", "Birch"]),
        (["Station,0471,0802", "Name,Alder,Birch", "Area (km2),112,154"], ["Alder", "Birch"]),
        (["Station,0471,0802"], ["0471", "0802"]),
        (["Station,0471,0802", "Unit,cfs,cfs"], ["0471 (cfs)", "0802 (cfs)"]),
    ],
)
def test_a_second_row_over_the_stations_hides_no_year(top, names):
    floods = {1990 + i: 10.5 + i * 7 % 11 for i in range(12)}
    records = ph.read_many(text(*top, *(f"{year},{q},{q}" for year, q in floods.items())))
    assert {name: each.series.to_dict() for name, each in records.items()} == dict.fromkeys(
        names, floods
    )


def test_a_name_among_bare_values_is_not_simply_called_missing():
    with pytest.raises(ph.DataError, match="if it names another series"):
        ph.read(text("Ouse", "1", "2", "5", "Foss", "4", "7"))


@pytest.mark.doubts("guessed_dates")
def test_the_end_of_an_event_dates_none_of_its_values():
    heading = "start date,start time,peak,end date,end time,volume"
    rows = [f"{year}-12-30,10:00,{q},{year + 1}-01-02,11:00,{2 * q}" for year, q in FLOWS.items()]
    assert ph.read(text(heading, *rows), column="volume").series.index[0].year == 2001


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Water year,Peak flow,Calendar year", "{year},{flow},{other}"),
        ("Water year,Stage,Calendar year,Peak flow", "{year},2.{flow},{other},{flow}"),
        ("Water year,Peak flow,Highest since year", "{year},{flow},19{flow}"),
        (
            "Peak date,Peak flow,Approval date,Approval status",
            "{year}-03-01,{flow},{other}-12-24,A",
        ),
    ],
)
def test_a_second_time_in_one_table_dates_nothing(heading, row):
    years = range(1961, 1973)
    rows = [row.format(year=y, flow=10 + y * 7 % 31, other=y - (y % 3 == 0)) for y in years]
    record = ph.read(text(heading, *rows))
    assert [int(str(time)[:4]) for time in record.series.index] == list(years)


@pytest.mark.parametrize("names", [("Min Jiang", "Avon"), ("Avon", "Somme Abbeville")])
def test_a_label_on_many_rows_is_no_summary(names):
    rows = [f"{name},Mean Daily Flow,{row}" for name in names for row in ROWS]
    records = ph.read_many(text("station,parameter,year,value", *rows))
    assert {name: each.series.to_dict() for name, each in records.items()} == dict.fromkeys(
        names, FLOWS
    )


@pytest.mark.doubts("duplicate_rows")
def test_a_burst_of_tips_that_looks_like_a_copy_is_doubted():
    scattered = pd.date_range("2001", periods=60, freq="37h")
    burst = pd.date_range("2002", periods=15, freq="min").repeat(2)
    record = ph.read(text("time,rain", *(f"{time},0.2" for time in (*scattered, *burst))))
    assert "If each is a tip of a bucket" in record.warnings[0]


def test_the_values_may_stand_before_their_dates():
    first, second = (days(year, n, 100) + [","] * (9 - n) for year, n in (("1990", 6), ("2001", 9)))
    rows = [
        ",".join([*a.split(",")[::-1], *b.split(",")[::-1]])
        for a, b in zip(first, second, strict=True)
    ]
    records = ph.read_many(text("Q_Avon,Date_Avon,Q_Ouse,Date_Ouse", *rows))
    assert [(len(r), r.series.index[0].year) for r in records.values()] == [(6, 1990), (9, 2001)]


@pytest.mark.doubts("unread_station", "unread_rows")
@pytest.mark.parametrize("place", [0, 1, 2])
@pytest.mark.parametrize("names", [["Ouse", "Wye", "Foss"], ["27001", "27002", "27009"]])
def test_a_station_with_no_value_in_any_year_is_named(names, place):
    *gauged, empty = names
    rows = [f"{name},31.5,28.5,45.5,19.5,22.5" for name in gauged]
    rows.insert(place, f"{empty},,,,,")
    lines = "station,2001,2002,2003,2004,2005", *rows, "Source: the agency"
    records, said = doubts_of(lambda: ph.read_many(text(*lines)))
    said += " ".join(records[gauged[0]].warnings)
    assert (list(records), empty in said, "agency" in said) == (gauged, True, False)


def test_a_table_that_ends_before_its_first_row_is_refused():
    years = ",".join(map(str, range(2001, 2013)))
    with pytest.raises(ph.DataError):
        ph.read(text(f"station,{years}", "year,flow", "8001" + ",99.9" * 12), header=0)
