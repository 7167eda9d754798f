"""What the user states of a layout, alone and beside the options of a sample."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import LAYOUTS, SAMPLES, codes

WATER_YEARS = LAYOUTS / "made-up-water-year-rows.csv"
DAYS = pd.date_range("2001-01-01", "2002-12-31")
VALUES = np.random.default_rng(1).integers(1, 500, len(DAYS))


def rows(head, form, values=VALUES):
    return head + "".join(
        f"\n{day.strftime(form)},{v}" for day, v in zip(DAYS, values, strict=True)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("head", "form", "options"),
    [
        ("k,q", "%Y_%j", {"time": "k", "time_format": "%Y_%j"}),
        ("k,q", "%Y-%d-%m", {"time_format": "%Y-%d-%m"}),
        ("a,b,c,q", "%Y,%m,%d", {"time": ["a", "b", "c"]}),
        ("a,b,c,q", "%d,%m,%Y", {"time": [3, 2, 1]}),
        ("a,b,c,q", "%d,%m,%Y", {"time": "a,b,c", "time_format": "%d %m %Y"}),
        ("a,b,q", "%Y,%j", {"time": ["a", "b"]}),
        ("day,month,year,q", "%d,%m,%Y", {"time": ["day", "month", "year"]}),
        ("entered,seen,q", "2020-%m-01,%Y-%m-%d", {"time": "seen"}),
    ],
)
def test_the_time_as_stated(write, head, form, options):
    series = ph.read(write(rows(head, form)), **options).series
    assert list(series.index) == list(DAYS)
    assert list(series) == list(VALUES)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": "when"}, "no column 'when'"),
        ({"time_format": "dd/mm/yyyy"}, "codes of strftime"),
        ({"time_format": "%d/%m/%Y"}, "line 2: '2001-01-01' is no time in the format"),
        ({"year": 1990}, "the column 'date' has them"),
        ({"year_start": 13}, "year_start"),
        ({"header": 9999}, "line 9999 is empty"),
        ({"scale": 0}, "scale must not be zero"),
        ({"scale": 1e308}, "infinite"),
        ({"year_label": "middle"}, "middle"),
    ],
)
def test_a_statement_that_cannot_hold_is_refused(write, options, message):
    with pytest.raises(ph.DataError, match=message):
        ph.read(write(rows("date,q", "%F")), **options)


def test_a_scale_and_a_unit(write):
    path = write(rows("date,rain (in)", "%F"))
    record = ph.read(path, scale=0.1, unit="mm")
    assert list(record.series) == [float(f"{v}e-1") for v in VALUES]
    assert record.unit == record.annual_maxima().unit == "mm"
    assert ph.read(path, scale=25.4).unit is None


def test_missing_codes_are_found_before_the_scale(write):
    record = ph.read(write(rows("date,q", "%F", [-9999, 8888, *VALUES[2:]])), scale=2, missing=8888)
    assert record.series.isna().sum() == 2
    assert record.series.iloc[2] == 2 * VALUES[2]


@pytest.mark.doubts("rejected_values")
@pytest.mark.parametrize(
    "path",
    [
        LAYOUTS / "made-up-knmi-daily.txt",
        SAMPLES / "made-up-ecad.txt",
        SAMPLES / "made-up-ghcn.dly",
    ],
)
def test_tenths_that_are_stated_are_not_converted_twice(path):
    record = ph.read(path, scale=0.1)
    pd.testing.assert_series_equal(record.series, ph.read(path).series)
    assert record.unit == "mm"


@pytest.mark.doubts("stated_layout")
def test_a_stated_layout_overrules_a_format_and_says_so():
    record = ph.read(LAYOUTS / "made-up-knmi-rain-gauge.txt", header=8, column="RD")
    assert record.series.max() == 529
    assert codes(record) == ["stated_layout"]


@pytest.mark.parametrize("mark", ["T", "-", "-1"])
def test_a_mark_for_zero(write, mark):
    series = ph.read(write(rows("date,rain", "%F", [mark, *VALUES[1:]])), zero=mark).series
    assert list(series) == [0, *VALUES[1:]]


def test_years_named_by_their_start():
    by_end = ph.read(WATER_YEARS, wide=True, year_start=10).series
    by_start = ph.read(WATER_YEARS, wide=True, year_start=10, year_label="start").series
    assert list(by_start.index) == list(by_end.index + pd.DateOffset(years=1))
    assert by_start.index[0] == pd.Timestamp("1981-10-01")


@pytest.mark.doubts("stated_layout")
def test_a_stated_start_against_the_table_is_kept_with_a_warning():
    record = ph.read(WATER_YEARS, wide=True, year_start=1)
    assert record.series.index[0] == pd.Timestamp("1981-01-01")
    assert codes(record) == ["stated_layout"]


@pytest.mark.parametrize(("label", "first"), [(None, 1980), ("end", 1980), ("start", 1981)])
def test_annual_values_of_years_from_april_take_the_name_of_most_of_their_months(
    write, label, first
):
    path = write("year,q\n" + "".join(f"{1981 + i},{v}\n" for i, v in enumerate(VALUES[:20])))
    assert ph.read(path, year_start=4, year_label=label).series.index[0] == first


def test_years_from_april_are_named_alike_in_every_table(write):
    spans = write("year,q\n" + "".join(f"{1980 + i}-{81 + i},{5 + i * i}\n" for i in range(12)))
    assert ph.read(spans, year_start=4).series.index[0] == 1980
    rows = (f"{1981 + i},{5 + i * i},{7 + i * i},{9 + i * i}\n" for i in range(12))
    records = ph.read_many(write("year,a,b,c\n" + "".join(rows)), year_start=4)
    assert [record.series.index[0] for record in records.values()] == [1980] * 3


def fitted(cli, *flags):
    code, out, err = cli("fit", WATER_YEARS, "--wide", "--format", "json", *flags)
    assert code == 0, err
    return json.loads(out)


def test_the_year_of_the_sample_serves_for_the_table_that_shows_it(cli):
    table = pd.read_csv(WATER_YEARS, index_col=0)
    by_hand = ph.fit(table.max(axis=1), uncertainty="none")
    assert fitted(cli, "--year-start", 10)["params"] == pytest.approx(dict(by_hand.params))


def test_the_two_years_may_differ(cli):
    code, _, err = cli("fit", WATER_YEARS, "--wide", "--year-start", 4)
    assert code == 2
    assert "--file-year-start 10" in err
    series = ph.read(WATER_YEARS, wide=True, year_start=10).series
    by_hand = ph.fit(series["1981-04":"2010-03"].to_numpy().reshape(-1, 12).max(axis=1))
    found = fitted(cli, "--year-start", 4, "--file-year-start", 10)
    assert found["params"] == pytest.approx(dict(by_hand.params))


def test_the_command_shows_the_layout_the_step_and_the_gaps(cli, write):
    text = "Gauge 7\n" + rows("date,flow (m3/s)", "%F", [*VALUES[:9], "", "", 900, *VALUES[12:]])
    _, out, _ = cli("read", write(text))
    for fact in (
        "Heading +line 2",
        "Unit +m3/s",
        "Step +1 day",
        "2 days, after 2001-01-09",
        "2001-01-12 +900",
    ):
        assert re.search(fact, out)
    shown = json.loads(cli("read", write(text), "--format", "json")[1])
    assert shown["largest"][0] == {"when": "2001-01-12", "value": 900}
    assert shown["last"][-1] == {"when": "2002-12-31", "value": VALUES[-1]}


def test_a_refusal_shows_the_first_lines_with_their_numbers(cli):
    code, _, err = cli("read", LAYOUTS / "made-up-grid-rain.xls")
    assert code == 2
    assert re.search(r" 9 +1 +- +- +10\.2 ", err)


def test_the_clean_file_is_never_the_input(cli, write):
    path = write(rows("date,q", "%F"))
    assert cli("read", path, "--output", path)[0] == 2
    assert path.read_text() == rows("date,q", "%F")
