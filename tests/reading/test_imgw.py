"""The forms that IMGW's archive has had."""

import io

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

DAYS = pd.date_range("2000-11", "2001-10-31")
FLOWS = (5 + np.random.default_rng(1).gamma(1, 6, len(DAYS))).round(3)
LEVELS = (80 + 2 * FLOWS).round()


def read(lines, **options):
    return ph.read(io.BytesIO("\r\n".join(lines).encode()), **options)


def rows(first, second):
    """Return the cells of each day of the year 2001, with these two values."""
    return [
        [
            *("159990030", "BRÓD", "Rzeka (9)", "2001", f"{(day.month - 11) % 12 + 1:02}"),
            *(f"{day:%d}", f"{a:g}", f"{b:g}", "99.9", f"{day:%m}"),
        ]
        for day, a, b in zip(DAYS, first, second, strict=True)
    ]


@pytest.mark.parametrize("order", [(LEVELS, FLOWS), (FLOWS, LEVELS)])
def test_the_flow_is_found_before_the_level_or_after_it(order):
    lines = [";".join(row) for row in rows(*order)]
    record = read(lines)
    assert record.series.tolist() == FLOWS.tolist()
    assert read(lines, column="level").series.tolist() == LEVELS.tolist()
    assert any("flow before the level" in note for note in record.notes) == (order[0] is FLOWS)


def test_lines_that_are_each_one_quoted_cell():
    line = '"{},{},{},""{}"",""{}"",""{}"",{},{},{},""{}"""'
    record = read(line.format(*row) for row in rows(LEVELS, FLOWS))
    assert record.series.to_dict() == dict(zip(DAYS, FLOWS, strict=True))


def test_a_monthly_file_is_refused():
    with pytest.raises(ph.DataError, match="monthly file"):
        read(",".join(row) for row in rows(LEVELS, FLOWS) if int(row[5]) <= 3)


@pytest.mark.doubts("flagged_values")
def test_rain_after_unmeasured_days_may_be_their_total():
    cells = [f"{depth:.1f}," for depth in FLOWS]
    cells[100:107] = ["0,8"] * 6 + ["160,"]
    record = read(
        f"259990010,OLSZYNKA,{day:%Y,%m,%d},{cell},W,0,9,0,9,,9,,9"
        for day, cell in zip(DAYS, cells, strict=True)
    )
    (doubt,) = record.warnings
    assert doubt.startswith("1 value perhaps accumulated")
    assert doubt.endswith("the largest is 160.")


@pytest.mark.parametrize("flows", [FLOWS, (40 * FLOWS).round()], ids=["small", "large"])
def test_each_year_of_joined_files_has_its_own_order(flows):
    usual = rows(LEVELS, flows)
    swapped = [
        [*row[:3], "2002", *row[4:6], f"{flow:.3f}", row[6], *row[8:]]
        for row, flow in zip(usual, flows, strict=True)
    ]
    record = read(";".join(row) for row in usual + swapped)
    assert record.series.tolist() == 2 * flows.tolist()
    assert any("flow before the level in 2002," in note for note in record.notes)


def test_the_days_that_a_month_of_rain_does_not_list_are_dry():
    wet = DAYS[4::10]
    record = read(f"259990010,OLSZYNKA,{day:%Y,%m,%d},2.5,,W,0,9,0,9,,9,,9" for day in wet)
    assert record.series.to_dict() == {day: 2.5 * (day in wet) for day in DAYS}
