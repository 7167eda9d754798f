"""Blocks of rows under one heading: the series of several stations, or the parts of one record."""

import io

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyhydro as ph

from support import codes

HEADING = "year,flow"
EARLY = {year: 300 + year % 7 for year in range(1960, 1980)}
LATE = {year: 30 + year % 5 for year in range(1980, 2000)}
CLASHING = {year: 30 + year % 5 for year in range(1970, 1990)}


def file(*parts):
    """Each part is a line, or the floods of some years."""
    lines = []
    for part in parts:
        lines += [part] if isinstance(part, str) else [f"{k},{v}" for k, v in part.items()]
    return io.StringIO("\n".join(lines) + "\n")


def floods(records):
    return [record.series.to_dict() for record in records.values()]


@pytest.mark.parametrize("second_floods", [LATE, CLASHING])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Station 12 upstream", "Station 12 downstream"),
        ("# Station 12 upstream", "# Station 12 downstream"),
        ("Hydrometric station 2009", "Hydrometric station 2016"),
        ("# upstream", "# downstream"),
        ("ouse at york", "foss at huntington"),
        ("# 27009", "# 27010"),
        ("# Agency\n# name: ouse", "# Agency\n# name: foss"),
        ("Agency\nupper weir", "Agency\nlower weir"),
        ("Station,Ouse\nArea,3315\nUnit,m3/s", "Station,Foss\nArea,118\nUnit,m3/s"),
        ("Ouse at York, printed 5 Jan 2020", "Foss at Huntington, printed 6 Jan 2020"),
        ("Ouse (provisional)", "Foss (provisional)"),
        ("长江 宜昌", "黄河 花园口"),
        ("Source du Lez", "Source du Lison"),
        ("Snake River near Moran", "Spokane River near Post Falls"),
        ("Spokane River at Spokane", "Spokane River near Post Falls"),
        ("Avon at Bath,53018", "Ouse at York,27009"),
        ("Mill Creek", "No Name Creek"),
        ("Maximum flows,27009", "Maximum flows,27010"),
        ("Spokane River at Spokane", "Spokane River at Long Lake"),
        ("Salmon River", "South Fork Salmon River"),
        ("Mill Creek Tributary", "Mill Creek"),
        ("27009 Ouse at York", "27010 - Foss at Huntington"),
        ("05BH004", "05BB001"),
        ("27009", "27010"),
        ("ID 03-14-22", "ID 03-15-07"),
        ("Peak flows at 53018", "Peak flows at 54001"),
        ("Avon at Bath", "Wye at Redbrook (closed)"),
        ("River: Avon\nStation: Bath", "River: Avon\nStation: Great Somerford"),
        ("", "Foss at Huntington"),
    ],
)
def test_a_title_that_takes_the_place_of_the_first_starts_a_series(first, second, second_floods):
    records = ph.read_many(file(first, HEADING, EARLY, second, HEADING, second_floods))
    assert floods(records) == [EARLY, second_floods]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Ouse at York 1960-1979", "Ouse at York 1980-1999"),
        ("Station 12, 1959/60 to 1978/79", "Station 12, 1979/80 to 1998/99"),
        ("Station 12 Ouse at York", "Station 12 (continued)"),
        ("Avon at Bath", "Avon at Bath (cont'd)"),
        ("Pegel Maxau", "Pegel Maxau (Fortsetzung)"),
        ("Ebro en Zaragoza, Página 1", "Ebro en Zaragoza, Página 2"),
        ("January", "February"),
        ("Avon in 1960 January", "Avon in 1980 March"),
        ("WY1961", "WY1981"),
        ("Avon on Monday 4 January 1960", "Avon on Tuesday 1 January 1980"),
        ("# Ouse\n# Exported Mon Jan 6 2020", "# Ouse\n# Exported Tue Mar 9 2021"),
        ("# Ouse\n# 2020-01-05T10:33:00Z\n# 20 rows", "# Ouse\n# 2021-03-05T11:00:09Z\n# 21 rows"),
    ],
)
def test_titles_that_differ_in_their_dates_stand_over_one_record(first, second):
    record = ph.read(file(first, HEADING, EARLY, "", second, HEADING, LATE))
    assert (record.series.to_dict(), codes(record)) == (EARLY | LATE, [])


#: The lines over the first block, and those over the second.
UNCLEAR = [
    (f"2009\n{HEADING}", f"2044\n{HEADING}"),
    (f"Avon at Bath\n{HEADING}", f"Wye, closed\n{HEADING}"),
    (f"RCP4.5\n{HEADING}", f"RCP8.5\n{HEADING}"),
    (f"May Creek since 1960\n{HEADING}", f"June Creek since 1980\n{HEADING}"),
    (f"Annual maximum flows, station 53018\n{HEADING}", "Annual maximum flows, station 54001"),
    (f"Upstream gauge\n{HEADING}", "Downstream gauge"),
    (HEADING, "Station 54001"),
    (HEADING, "Severn at Bewdley"),
    (f"Station: 53018\nSensor: A\n{HEADING}", f"Station: 53018\nSensor: B\n{HEADING}"),
    (f"# avon\n{HEADING}", "# severn"),
    (f"Ouse at York\n{HEADING}", "Foss at Huntington"),
    (f"{HEADING}\nOuse at York", "Foss at Huntington"),
    (f"Ouse at York naturalised\n{HEADING}", f"Ouse at York\n{HEADING}"),
    (f"# Station 12\n# run: a\n{HEADING}", f"# Station 12\n# run: b\n{HEADING}"),
    (f"Agency\nTributary 1\n{HEADING}", f"Agency\nTributary 2\n{HEADING}"),
    ("year,flow (m3/s)", "From here on in cfs"),
    ("year,flow (m3/s)", "# unit: cfs"),
]


@pytest.mark.doubts("mixed_stations")
@pytest.mark.parametrize(
    ("first", "second"),
    [
        *UNCLEAR,
        (f"Ouse\n{HEADING}", f"Provisional\n{HEADING}"),
        (f"Avon at Bath\n{HEADING}", f"Gauge replaced in 1980\n{HEADING}"),
        (f"Avon at Bath\n{HEADING}", f"New weir here\n{HEADING}"),
        (f"Avon at Bath\n{HEADING}", "\nGauge 2 installed"),
        (f"Station 53018\n{HEADING}", "Gauge 1975-76 out of service"),
        (f"Avon at Bath\n{HEADING}", "\nNo flow"),
        (f"Avon at Bath\nStatus: Final\n{HEADING}", f"Avon at Bath\nStatus: Draft\n{HEADING}"),
        (f"Avon at Bath\n{HEADING}", f"Avon at Bath - Provisional Data\n{HEADING}"),
        (f"Annual Peak Flows for Mill Creek\n{HEADING}", f"Mill Creek\n{HEADING}"),
        (f"Mill Creek\n{HEADING}", f"Mill Creek After Shasta Dam\n{HEADING}"),
        (f"Avon at Bath\n{HEADING}", f"Gauge Moved To New Bridge\n{HEADING}"),
        (f"Station 053018\n{HEADING}", f"Station 53018\n{HEADING}"),
        (f"Avon at Bath\n{HEADING}", f"Data Subject To Revision\n{HEADING}"),
        (f"Pre-dam\n{HEADING}", f"Post-dam\n{HEADING}"),
        (f"Before the dam\n{HEADING}", f"After the dam\n{HEADING}"),
        (f"Ouse\nAnnual Total 81.3\n{HEADING}", f"Ouse\nAnnual Total 7.5\n{HEADING}"),
        (f"Ouse\n{HEADING}", f"Source: The Agency\n{HEADING}"),
    ],
)
def test_an_unclear_line_between_other_years_is_doubted(first, second):
    record = ph.read(file(first, EARLY, second, LATE))
    assert (record.series.to_dict(), codes(record)) == (EARLY | LATE, ["mixed_stations"])


@pytest.mark.parametrize(("first", "second"), [*UNCLEAR, (HEADING, "lower weir")])
def test_an_unclear_line_between_clashing_years_starts_a_series(first, second):
    assert floods(ph.read_many(file(first, EARLY, second, CLASHING))) == [EARLY, CLASHING]


@pytest.mark.doubts("mixed_stations", "duplicate_rows")
def test_downloads_that_overlap_are_one_record():
    first, second = (f"# Ouse\n# file: {name}\n{HEADING}" for name in "ab")
    again = {year: EARLY[year] for year in range(1970, 1980)}
    assert ph.read(file(first, EARLY, second, again, LATE)).series.to_dict() == EARLY | LATE
    revised = again | {1979: 1}
    with pytest.raises(ph.DataError, match="duplicates="):
        ph.read(file(first, EARLY, second, revised))
    joined = ph.read(file(first, EARLY, second, CLASHING), duplicates="last")
    assert joined.series.to_dict() == EARLY | CLASHING


def test_revised_values_are_no_station():
    with pytest.raises(ph.DataError, match="duplicates="):
        ph.read_many(file(HEADING, EARLY, "Revised values", CLASHING))


def test_long_blocks_that_clash_are_parted():
    days = pd.date_range("1990", periods=4000).strftime("%F")
    upper = {day: 100 + i % 9 for i, day in enumerate(days[:3000])}
    lower = {day: 5 + i % 7 for i, day in enumerate(days[1234:])}
    records = ph.read_many(file("date,flow", upper, "# lower weir", lower))
    assert [record.series.tolist() for record in records.values()] == [
        list(upper.values()),
        list(lower.values()),
    ]


def test_two_blocks_of_a_later_station_keep_their_variables_apart():
    parts = [
        part
        for station in ("Station 1", "Station 2")
        for variable, values in (("Peak flow", EARLY), ("Peak stage", LATE))
        for part in (station, variable, "year,value", values)
    ]
    assert floods(ph.read_many(file(*parts))) == [EARLY, LATE, EARLY, LATE]


@pytest.mark.doubts("mixed_stations")
@pytest.mark.parametrize(
    ("first", "second", "again"),
    [
        ("Ouse", "Foss", "Ouse"),
        ("Station 53018 Avon at Bath", "Station 54001 Severn at Bewdley", "Station 53018"),
        ("Station 1", "Station 2", "Station 1 (provisional)"),
        ("River Avon at Bath", "River Severn at Bewdley", "River Avon"),
    ],
)
def test_a_station_may_come_again(first, second, again):
    parts = first, HEADING, EARLY, second, HEADING, CLASHING, again, HEADING, LATE
    assert floods(ph.read_many(file(*parts))) == [EARLY | LATE, CLASHING]


@pytest.mark.doubts("mixed_stations")
@given(
    st.lists(st.integers(0, 2), min_size=2, max_size=6),
    st.sampled_from(
        [["Station 1", "Station 22", "Station 3"], ["Big Creek", "Mill Run", "Old Lea"]]
    ),
    st.integers(2, 9),
    st.booleans(),
)
def test_each_row_of_a_printout_goes_to_its_station(order, names, page_length, repeats_station):
    parts = []
    right = {}
    for count in range(4 * len(order)):
        name = names[order[count // 4]]
        if count % page_length == 0:
            parts += [f"Annual Floods of the Basin    Page {count // page_length + 1}"]
        if count % 4 == 0:
            parts += ["", name, HEADING]
        elif count % page_length == 0:
            parts += [*[f"{name} (continued)"] * repeats_station, HEADING]
        own = right.setdefault(name, {})
        parts += [row := {1960 + len(own): 100 + 7 * count % 31}]
        own |= row
    assert floods(ph.read_many(file(*parts))) == list(right.values())


@pytest.mark.doubts("mixed_stations", "duplicate_rows")
def test_years_that_repeat_within_blocks_do_not_part_them():
    twice = "\n".join(f"{year},{flow}" for year in EARLY for flow in (5, 6))
    with pytest.raises(ph.DataError, match="conflicting values"):
        ph.read_many(file(HEADING, twice, "a new observer", LATE))


@pytest.mark.doubts("mixed_stations")
def test_a_title_of_another_unit_is_doubted_beside_a_column_of_stations():
    early, late = ({f"A,{year}": flow for year, flow in part.items()} for part in (EARLY, LATE))
    heading = f"station,{HEADING}"
    record = ph.read(file("Flows in m3/s", heading, early, "Flows in cfs", heading, late))
    assert codes(record) == ["mixed_stations"]


@pytest.mark.parametrize(
    ("form", "name"),
    [
        ("{} Creek\nAnnual Maximum Flow", "{} Creek"),
        ("Annual Floods\n{} Creek", "{} Creek"),
        ("Station: {}\nRiver: {}ford", "Station: {}"),
        ("River: {}ford\nStation: {}", "Station: {}"),
        ("{} Creek\n{}shire Region", "{} Creek"),
    ],
)
def test_a_title_of_two_lines_names_its_station(form, name):
    places = "Alder", "Birch", "Cedar"
    parts = [part for each in places for part in (form.format(each, each), HEADING, EARLY, "")]
    assert list(ph.read_many(file(*parts))) == [name.format(each) for each in places]


@pytest.mark.doubts("unread_station")
@pytest.mark.parametrize("empty", [0, 1, 2])
@pytest.mark.parametrize(
    "names", [["Station 1", "Station 2", "Station 3"], ["Avon", "Ouse", "Wye"]]
)
def test_a_block_without_rows_is_named(names, empty):
    blocks = [(name, HEADING, "No data" if name == names[empty] else EARLY) for name in names]
    records = ph.read_many(file(*(part for block in blocks for part in block)))
    assert list(records) == [name for name in names if name != names[empty]]
    assert all(repr(names[empty]) in record.warnings[0] for record in records.values())


@pytest.mark.doubts("unread_rows")
def test_the_summaries_under_each_block_lose_no_station():
    parts = [part for name in ("Avon", "Ouse") for part in (name, HEADING, EARLY, "Mean,303", "")]
    records = ph.read_many(file(*parts))
    assert floods(records) == [EARLY, EARLY]
    assert set(codes(records["Avon"])) == {"unread_rows"}


@pytest.mark.doubts("unread_rows")
def test_a_chosen_table_takes_no_unit_from_the_title_of_another():
    source = file("Rainfall (inches)", "year,gauged", EARLY, "year,modelled", LATE)
    assert "inches" not in " ".join(ph.read(source, header=23).notes)


@pytest.mark.parametrize("numbers", [("8001", "8002"), ("405227A", "405228A")])
def test_numbered_titles_may_stand_under_one_heading(numbers):
    first, second = (f"{number} Spey at Aberlour" for number in numbers)
    assert floods(ph.read_many(file(HEADING, first, EARLY, second, LATE))) == [EARLY, LATE]


def test_a_heading_that_is_written_twice_is_no_empty_block():
    assert not ph.read(file("Annual Floods", HEADING, HEADING, EARLY)).warnings


def test_a_missing_year_over_a_heading_is_no_title():
    record = ph.read(file("27009", HEADING, EARLY, "1980,", HEADING, {1981: 5}))
    assert record.series.index[-2:].tolist() == [1980, 1981]


def test_a_line_under_one_block_does_not_name_the_next():
    parts = "Avon", HEADING, EARLY, "Gauged Daily", "Read Weekly", "Ouse", HEADING, CLASHING
    assert list(ph.read_many(file(*parts))) == ["Avon", "Ouse"]


ACROSS = "2001,2002,2003,2004,2005"


@pytest.mark.parametrize("corner", ["Row Labels", "station", ""])
@pytest.mark.parametrize("names", [("Avon", "Ouse"), ("27009", "27010")])
def test_a_repeated_heading_of_years_is_no_station(corner, names):
    parts = [
        part for name in names for part in (f"{corner},{ACROSS}", f"{name},3.5,2.5,4.5,1.5,2.5")
    ]
    assert list(ph.read_many(file(*parts))) == list(names)


@pytest.mark.doubts("mixed_stations", "unread_station")
def test_a_title_of_another_unit_is_doubted_over_a_heading_of_years():
    heading = f"Row Labels,{ACROSS}"
    first = "Flows in m3/s", heading, "Avon,3.5,2.5,4.5,1.5,2.5"
    second = "Flows in cfs", heading, "Ouse,93.5,72.5,84.5,61.5,52.5"
    assert "mixed_stations" in codes(ph.read_many(file(*first, *second))["Ouse"])


@pytest.mark.doubts("mixed_stations")
def test_one_doubtful_title_hides_no_other():
    parts = HEADING, EARLY, "", "Provisional", LATE, "From here on in cfs", {2000: 5}
    (doubt,) = ph.read(file(*parts)).warnings
    assert "'Provisional' (line 23), 'From here on in cfs' (line 44)" in doubt
