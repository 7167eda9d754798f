"""What the qualifiers of the USGS and of WaterML do to values and peaks, in each of their forms."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import codes

DAYS = pd.date_range("2001", "2001-12-31").strftime("%Y-%m-%d")
FLOWS = (5 + np.random.default_rng(1).gamma(1, 6, len(DAYS))).round(3)
MARKED = 200
SITE = {"monitoring_location_id": "USGS-99000800", "parameter_code": "00060", "qualifier": None}


def read(text, **options):
    return ph.read(io.BytesIO(text.encode()), **options)


def geojson(rows, **options):
    features = [{"properties": row} for row in rows]
    return json.dumps({"type": "FeatureCollection", "features": features}, **options)


def daily_rows(**marked):
    rows = [
        SITE | {"time": day, "value": flow, "approval_status": "Approved"}
        for day, flow in zip(DAYS, FLOWS, strict=True)
    ]
    rows[MARKED] |= marked
    return rows


def peak_rows(parameter="00060"):
    return [
        SITE
        | {"parameter_code": parameter, "water_year": year, "time": f"{year - 1}-11-02"}
        | {"value": 9 + year % 7}
        for year in range(1991, 2011)
    ]


def without(rows, *names):
    return [{name: cell for name, cell in row.items() if name not in names} for row in rows]


FORMS = {
    "GeoJSON": lambda rows: read(geojson(rows)),
    "sorted GeoJSON": lambda rows: read(geojson(rows, sort_keys=True)),
    "CSV": lambda rows: read(pd.DataFrame(rows).to_csv()),
    "frame": lambda rows: ph.Record(pd.DataFrame(rows)),
}
every_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


@every_form
def test_a_day_of_zero_flow_is_zero_but_has_no_stage(form):
    rows = daily_rows(value=None, qualifier=["ZEROFLOW"])
    assert form(rows).series.iloc[MARKED] == 0
    assert np.isnan(form([row | {"parameter_code": "00065"} for row in rows]).series.iloc[MARKED])


@pytest.mark.doubts("hidden_extreme")
@every_form
@pytest.mark.parametrize(("word", "hidden"), [("DRY", "a low flow"), ("FLOOD", "a flood")])
def test_a_gap_that_hides_an_extreme_warns(form, word, hidden):
    (doubt,) = form(daily_rows(value=None, qualifier=[word])).warnings
    assert (doubt.code, f"hides {hidden}" in doubt, "2001" in doubt) == ("hidden_extreme", 1, 1)


@pytest.mark.doubts("flagged_values")
@every_form
@pytest.mark.parametrize(
    "mark",
    [
        {"approval_status": "Provisional"},
        {"qualifier": ["ESTIMATED"]},
        {"qualifier": ["DAMFAILURE"]},
    ],
)
def test_a_doubted_value_is_noted_and_warns_among_the_largest(form, mark):
    assert codes(form(daily_rows(value=9000, **mark))) == ["flagged_values"]
    small = form(daily_rows(value=6, **mark))
    assert not small.warnings
    assert any("and kept; the largest is 6." in note for note in small.notes)


@pytest.mark.doubts("flagged_values", "rejected_values")
@every_form
def test_a_bound_warns_and_a_test_is_left_out(form):
    assert codes(form(daily_rows(value=6, qualifier=["BLWMIN"]))) == ["flagged_values"]
    tested = form(daily_rows(value=9000, qualifier=["TEST"]))
    assert (codes(tested), tested.series.count()) == (["rejected_values"], len(DAYS) - 1)


def lines_with(line, value, mark, usual_mark=""):
    """Return a line for each day, of which one has this value and mark."""
    return "".join(
        line.format(day, *((value, mark) if row == MARKED else (FLOWS[row], usual_mark)))
        for row, day in enumerate(DAYS)
    )


def rdb(value, code):
    head = "agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd\n5s\t15s\t20d\t14n\t10s\n"
    return head + lines_with("USGS\t99000800\t{}\t{}\t{}\n", value, code, "A")


def waterml_1(value, attribute):
    points = lines_with(
        '<value dateTime="{0}" {2}>{1}</value>', value, attribute, 'censorCode="nc"'
    )
    return f"<timeSeriesResponse><timeSeries><values>{points}</values></timeSeries></timeSeriesResponse>"


def waterml_2(value, tag, term):
    mark = f'<{tag} x:href="http://www.opengis.net/def/{term}"/>'
    point = "<MeasurementTVP><time>{}</time><value>{}</value>{}</MeasurementTVP>"
    points = lines_with(point, value, mark)
    return f'<MeasurementTimeseries xmlns:x="x">{points}</MeasurementTimeseries>'


@pytest.mark.doubts("flagged_values", "hidden_extreme")
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (rdb(9000, "A"), []),
        (rdb(9000, "P"), ["flagged_values"]),
        (rdb(9000, "A:e"), ["flagged_values"]),
        (rdb("Fld", "A"), ["hidden_extreme"]),
        (waterml_1(9000, ""), []),
        (waterml_1(6, 'censorCode="lt"'), ["flagged_values"]),
        (waterml_1(6, 'censorCode="gt"'), ["flagged_values"]),
        (waterml_2(9000, "quality", "quality/good"), []),
        (waterml_2(9000, "quality", "quality/suspect"), ["flagged_values"]),
        (waterml_2(6, "censoredReason", "nil/BelowDetectionRange"), ["flagged_values"]),
    ],
    ids=range(10),
)
def test_the_marks_of_rdb_and_waterml(text, expected):
    assert codes(read(text)) == expected


@pytest.mark.doubts("coded_peaks")
@every_form
def test_of_two_stages_in_a_year_the_highest_is_taken(form):
    rows = peak_rows("00065")
    highest = rows[5] | {"value": 19.5, "time": "1996-02-01", "qualifier": ["GHNOTASSCPKQ"]}
    rows[5]["qualifier"] = ["NOTMAXGH"]
    record = form([*rows, highest])
    assert (len(record), record.series[1996], record.warnings) == (20, 19.5, [])
    assert any("In 1996, the year's highest stage was taken" in note for note in record.notes)


@pytest.mark.doubts("coded_peaks")
@pytest.mark.parametrize(
    ("word", "code"),
    [
        ("BACKWATER", 1),
        ("NOTMAXGH", 2),
        ("DIFFDATUM", 3),
        ("BLWMIN", 4),
        ("DATUMCHANGE", 6),
        ("DEBRIS", 7),
        ("TIDE", 8),
    ],
)
def test_the_qualifiers_of_a_stage_are_its_codes(word, code):
    rows = peak_rows("00065")
    rows[5]["qualifier"] = [word]
    record = read(geojson(rows))
    assert [doubt.endswith(f"(code {code}): 1996.") for doubt in record.warnings] == [True]
    assert not any("not acted on" in note for note in record.notes)


HISTORIC = SITE | {"water_year": 1936, "time": "1936-01-01", "value": 30}
HISTORIC["qualifier"] = ["MONTHUNKNOWN", "HISTORIC"]


@every_form
@pytest.mark.parametrize(
    "lacking", [["water_year"], ["monitoring_location_id", "parameter_code", "time"]]
)
def test_peaks_keep_their_codes_without_some_columns(form, lacking):
    record = form(without([*peak_rows(), HISTORIC], *lacking))
    assert record.historical.to_dict() == {1936: 30}
    assert record.series.to_dict() == {year: 9 + year % 7 for year in range(1991, 2011)}


@pytest.mark.doubts("coded_peaks")
def test_peaks_without_water_years_or_qualifiers_warn():
    assert codes(read(geojson(without(peak_rows(), "water_year", "qualifier")))) == ["coded_peaks"]


@pytest.mark.parametrize("blank", ["", "NA"])
def test_a_saved_peak_needs_no_date_beside_its_water_year(blank):
    rows = [row | {"day": 2} for row in peak_rows()] + [HISTORIC | {"time": None, "day": None}]
    record = read(pd.DataFrame(rows).to_csv(na_rep=blank))
    assert (record.historical.to_dict(), len(record)) == ({1936: 30}, 20)


def test_a_saved_peak_of_the_older_service_needs_only_its_year():
    rows = [f"{year}-04-04 00:00:00+00:00,99000700,{year}-04-04,{year},\n" for year in (1975, 1976)]
    record = read(
        "".join(["datetime,site_no,peak_dt,peak_va,peak_cd\n", *rows, ",99000700,1977,5,Bm"])
    )
    assert record.series.to_dict() == {1975: 1975, 1976: 1976, 1977: 5}


def test_the_services_error_is_quoted():
    reply = {"code": "InvalidParameterValue", "description": "unknown property: site"}
    with pytest.raises(ph.DataError, match="the service's error: 'unknown property: site'"):
        read(json.dumps(reply, indent=2))


@pytest.mark.parametrize("qualifier", ["A", "ESTIMATED"])
def test_an_ordinary_table_with_the_headings_of_peaks_stays_ordinary(write, qualifier):
    days = pd.date_range("2001", periods=800)
    rows = [f"{day:%F},{day.year},{day.day}.5,{qualifier}" for day in days]
    path = write("\n".join(["time,water_year,value,qualifier", *rows]))
    assert ph.read(path).series.tolist() == [day.day + 0.5 for day in days]


def test_a_table_without_the_services_words_is_asked_for_its_decimal_mark(write):
    rows = [f"{1991 + i};4,{335 + i};A" for i in range(9)]
    with pytest.raises(ph.DataError, match="decimal"):
        ph.read(write("\n".join(["water_year;value;qualifier", *rows])))


def test_peaks_with_dates_in_another_form_are_refused():
    peaks = pd.DataFrame({"water_year": [1991, 1992], "value": [5.0, 7.0], "qualifier": "HISTORIC"})
    with pytest.raises(ph.DataError, match="dates such as 1991-04-22"):
        ph.Record(peaks.assign(time=["4/22/1991", "4/22/1992"]))
