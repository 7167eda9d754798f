"""The durations and the units that the headings of a table of maxima give."""

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

HOURLY = np.random.default_rng(1).gumbel(20, 6, 30)


def table_as(form, headings, depths, write):
    columns = dict(zip(headings, depths, strict=True))
    frame = pd.DataFrame(columns, pd.RangeIndex(1990, 2020, name="year"))
    return {"dict": columns, "frame": frame, "file": write(frame.to_csv())}[form]


@pytest.mark.parametrize("form", [dict, pd.DataFrame])
@pytest.mark.parametrize("headings", [("1h (mm)", "24h (in)"), ("1h [mm]", "24h [in]")])
def test_headings_in_two_units_are_refused(form, headings):
    table = form(dict(zip(headings, [HOURLY, 3 * HOURLY / 25.4], strict=True)))
    with pytest.raises(ph.DataError, match=r"several units \(in, mm\)"):
        ph.idf(table)


@pytest.mark.parametrize("form", [dict, pd.DataFrame])
@pytest.mark.parametrize(
    ("headings", "factors", "options"),
    [
        (("1h (mm/h)", "6h (mm/hr)"), (1, 1 / 6), {}),
        (("1h [in]", "6h [inches]"), (1 / 25.4, 1 / 25.4), {}),
        (("60 (1h)", "360 (6h)"), (1, 1), {}),
        (("60 [min]", "360 [min]"), (1, 1), {}),
        (("1h (mm)", "6h (9am)"), (1, 1), {}),
        (("1h (cm)", "6h (cm)"), (0.1, 0.1), {}),
        (("1h (0.1mm)", "6h (0.1 mm)"), (10, 10), {}),
        (("1h (mm)", "6h (in)"), (1, 1), {"unit": "mm"}),
    ],
)
def test_headings_in_one_unit_are_read_however_they_spell_it(form, headings, factors, options):
    depths = np.outer([1, 2], HOURLY)
    table = form(dict(zip(headings, depths * np.c_[list(factors)], strict=True)))
    curves = ph.idf(table, model="gumbel", depth_unit="mm", **options)
    assert pytest.approx(depths) == curves.maxima.to_numpy().T


@pytest.mark.doubts("unknown_unit")
@pytest.mark.parametrize("form", ["dict", "frame", "file"])
@pytest.mark.parametrize("remark", ["1/10 mm", "pouces", "daily", "AM", "points", "x10", "0.1"])
def test_brackets_that_hold_no_known_unit_are_named(form, remark, write):
    def table(first):
        return table_as(form, [first, f"24h ({remark})"], [HOURLY, 3 * HOURLY], write)

    for first in ("1h (mm)", "1h", f"1h ({remark})"):
        curves = ph.idf(table(first), model="gumbel")
        (doubt,) = curves.warnings
        assert (doubt.code, f"24h ({remark})" in doubt) == ("unknown_unit", True)
        assert curves.maxima[1440].to_numpy() == pytest.approx(3 * HOURLY)
    with pytest.raises(ph.DataError, match="no known unit of rain, and other columns are in mm/h"):
        ph.idf(table("1h (mm/h)"), model="gumbel")
    assert not ph.idf(table("1h (mm)"), model="gumbel", unit="mm").warnings


def test_a_flow_or_a_word_that_pint_takes_for_a_length_is_no_unit_of_rain():
    with pytest.raises(ph.DataError, match="is a flow"):
        ph.idf({"1h (m3/s)": HOURLY, "6h (m3/s)": 2 * HOURLY})
    for unit in ("AM", "points/h"):
        with pytest.raises(ph.DataError, match="not known as a depth or a rate of rain; give"):
            ph.idf(ph.Record(pd.Series(1.0, pd.date_range("2001", periods=48, freq="h")), unit))


@pytest.mark.parametrize("form", ["dict", "frame", "file"])
@pytest.mark.parametrize(
    ("heading", "minutes", "factors"),
    [
        ("{} (h)", 60, (1, 1)),
        ("{} [Hrs.]", 60, (1, 1)),
        ("{} (in days)", 1440, (1, 1)),
        ("{} (h) [cm]", 60, (10, 10)),
        ("{} (cm) (h)", 60, (10, 10)),
        ("{} [h, mm/h]", 60, (1, 6)),
        pytest.param("{}min (m)", 1, (1000, 1000), marks=pytest.mark.doubts("impossible_rain")),
        ("{}h ( in )", 60, (25.4, 25.4)),
        ("{}h (in cm)", 60, (10, 10)),
        ("{}h (in h-1)", 60, (25.4, 6 * 25.4)),
        ("{}h (Inches)", 60, (25.4, 25.4)),
        ("{} (h) mm/h", 60, (1, 6)),
        ("{} (cm) h", 60, (10, 10)),
        ("{}h (m)", 60, (1000, 1000)),
        # A litre a second on a hectare is 0.36 mm an hour.
        ("{}h [l/(s·ha)]", 60, (0.36, 6 * 0.36)),
        ("{}h (l/s/km2)", 60, (0.0036, 6 * 0.0036)),
    ],
)
def test_brackets_give_the_unit_of_time_and_of_rain(form, heading, minutes, factors, write):
    depths = np.outer([1, 2], HOURLY)
    headings = [heading.format(1), heading.format(6)]
    table = table_as(form, headings, depths / np.c_[list(factors)], write)
    curves = ph.idf(table, model="gumbel", depth_unit="mm")
    assert curves.maxima.columns.tolist() == [minutes, 6 * minutes]
    assert pytest.approx(depths) == curves.maxima.to_numpy().T


@pytest.mark.parametrize("form", ["dict", "frame", "file"])
@pytest.mark.parametrize("heading", ["{}", "{} (mm)", "{} (tuntia)", "P{}"])
def test_hours_without_a_known_unit_of_time_are_refused(form, heading, write):
    table = table_as(form, [heading.format(1), heading.format(24)], [HOURLY, 3 * HOURLY], write)
    with pytest.raises(ph.DataError, match="look like hours"):
        ph.idf(table, unit="mm")


@pytest.mark.doubts("unknown_unit")
@pytest.mark.parametrize("form", ["dict", "frame", "file"])
@pytest.mark.parametrize("unit", [None, "mm"])
@pytest.mark.parametrize("heading", ["{} (s)", "P{} (tuntia)", "{} (mm) (tuntia)"])
def test_an_unknown_unit_of_time_is_doubted_whatever_the_unit_of_rain(form, unit, heading, write):
    table = table_as(form, [heading.format(60), heading.format(300)], [HOURLY, 2 * HOURLY], write)
    doubts = ph.idf(table, model="gumbel", unit=unit).warnings
    assert any("no known unit of time, and minutes were taken" in doubt for doubt in doubts)


@pytest.mark.doubts("unknown_unit")
@pytest.mark.parametrize("form", ["dict", "frame", "file"])
@pytest.mark.parametrize("heading", ["{}h (max) (in)", "{}h (in) max", "{}h (max) in"])
def test_a_remark_beside_a_known_unit_is_named_and_the_unit_is_read(form, heading, write):
    depths = np.outer([1, 2], HOURLY)
    table = table_as(form, [heading.format(1), heading.format(6)], depths / 25.4, write)
    curves = ph.idf(table, model="gumbel", depth_unit="mm")
    assert pytest.approx(depths) == curves.maxima.to_numpy().T
    assert ["the unit 'in' was taken" in doubt for doubt in curves.warnings] == [True]


@pytest.mark.parametrize("form", ["dict", "frame", "file"])
def test_a_unit_outside_brackets_counts_as_one_inside(form, write):
    depths = np.outer([1, 2], HOURLY)
    curves = ph.idf(table_as(form, ["1h mm", "6 (h)"], depths, write), model="gumbel")
    assert pytest.approx(depths) == curves.maxima[[60, 360]].to_numpy().T
    with pytest.raises(ph.DataError, match=r"several units \(in, mm\)"):
        ph.idf(table_as(form, ["1h (in)", "6h_mm"], depths, write))


def test_numpy_timedeltas_are_durations():
    curves = ph.idf(
        {np.timedelta64(1, "h"): HOURLY, np.timedelta64(1, "D"): 3 * HOURLY}, model="gumbel"
    )
    assert curves.maxima.columns.tolist() == [60, 1440]
    assert curves.depth(np.timedelta64(24, "h"), 100).estimate == curves.depth(1440, 100).estimate


@pytest.mark.parametrize(
    ("unit", "scale"), [("0.1 mm", 0.1), ("cm", 10), ("in", 25.4), ("x10", 0.1)]
)
def test_a_scale_takes_the_place_of_the_unit_in_a_heading(unit, scale, write):
    depths = np.outer([1, 2], HOURLY)
    path = table_as("file", [f"1h ({unit})", f"6h ({unit})"], depths / scale, write)
    curves = ph.idf(ph.read_many(path, scale=scale), model="gumbel")
    assert curves.unit == "mm"
    assert pytest.approx(depths) == curves.maxima.to_numpy().T


def test_a_records_own_unit_overrules_its_own_heading_and_no_other():
    daily = ph.Record(3 * HOURLY, "mm")
    with pytest.raises(ph.DataError, match=r"several units \(in, mm\)"):
        ph.idf({"1h (in)": HOURLY / 25.4, "24h": daily})
    curves = ph.idf({"1h (mm)": HOURLY, "24h (in)": daily}, model="gumbel")
    assert curves.maxima[1440].to_numpy() == pytest.approx(3 * HOURLY)


def rising_table(form, headings, write):
    """Return a table whose depths rise from each column to the next."""
    headings = headings.split("|") if isinstance(headings, str) else headings
    depths = np.outer(np.linspace(0.2, 1, len(headings)), HOURLY)
    return table_as(form, headings, depths, write)


@pytest.mark.parametrize("form", ["dict", "frame", "file"])
@pytest.mark.parametrize(
    ("headings", "minutes"),
    [
        ("h1|h3|h6|h12|h24", [60, 180, 360, 720, 1440]),
        ("H_1|H_2|H_6", [60, 120, 360]),
        ("D1|D2|D5", [1440, 2880, 7200]),
        ("m10|m30|h1|h12|d1", [10, 30, 60, 720, 1440]),
        ("min1|hour1|day5", [1, 60, 7200]),
        ("D5|D60|D1440", [5, 60, 1440]),
        ("h15|h30|h60", [15, 30, 60]),
        ("5|10|30", [5, 10, 30]),
        ("1|2|10|1h", [1, 2, 10, 60]),
        ("6|12|24|60|360", [6, 12, 24, 60, 360]),
        ("5 min.|10'|15mns|0,5h|1h30|2 h 30 min", [5, 10, 15, 30, 90, 150]),
        ("0:05|00:30|1:00:00|24:00", [5, 30, 60, 1440]),
        ("5 minutos|1 hora|2ore|3 Stunden|2 días", [5, 60, 120, 180, 2880]),
        ("10分|1時間|2 jam|3 saat|1日", [10, 60, 120, 180, 1440]),
        ("1/4 h|1/2h|1,440 min", [15, 30, 1440]),
    ],
)
def test_the_usual_spellings_of_durations_are_read(form, headings, minutes, write):
    curves = ph.idf(rising_table(form, headings, write), model="gumbel")
    assert curves.maxima.columns.tolist() == minutes
    assert curves.maxima[minutes[-1]].to_numpy() == pytest.approx(HOURLY)


@pytest.mark.parametrize("form", ["dict", "frame", "file"])
@pytest.mark.parametrize(
    "headings",
    [
        "1|2|3|6|12",
        "3|6|12",
        "1|2|3|5|10",
        "24|48|72|120",
        "1 (mm/h)|6 (mm/h)|12 (mm/h)",
        "1 (m)|6 (m)",
        "15min|30min|1|3|6",
        "D1|D6|D24",
        "h15|h30|h1|h24",
    ],
)
def test_numbers_that_are_unlike_minutes_are_refused_by_name(form, headings, write):
    with pytest.raises(ph.DataError, match=r"look like hours or days.*names=") as caught:
        ph.idf(rising_table(form, headings, write))
    assert repr(headings.split("|")[-1]) in str(caught.value)


@pytest.mark.doubts("unknown_unit")
@pytest.mark.parametrize("headings", ["1|5|15|60", "1|2|3|7|30", "D5|D10|D30", [1, 2, 10]])
def test_minutes_that_may_be_hours_or_days_are_doubted(headings, write):
    (doubt,) = ph.idf(rising_table("frame", headings, write), model="gumbel").warnings
    assert "were taken as minutes, but may be hours or days" in doubt


@pytest.mark.parametrize("heading", ["total", "5,10min", "1,5", "1/1", "1:75"])
def test_a_heading_that_is_no_duration_is_named(heading, write):
    with pytest.raises(ph.DataError, match=f"not '{heading}'.*names="):
        ph.idf(rising_table("frame", ["1h", heading], write))
