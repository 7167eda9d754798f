"""Several named samples on one axis."""

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.inference.samples import prepare_many

from support import FLOODS

YEARS = pd.Index(range(1910, 1950), name="year")


def test_a_column_of_a_table_keeps_its_years_and_its_gaps_are_no_loss():
    table = pd.DataFrame({"a": FLOODS, "b": 2 * FLOODS}, YEARS)
    table.loc[:1919, "b"] = np.nan
    stations = prepare_many(table)
    assert [(sample.size, sample.missing) for sample in stations] == [(40, 0), (30, 0)]
    assert stations.members[1].gauged.first_valid_index() == 1920
    np.testing.assert_array_equal(stations.by_year(), table)


def test_records_of_different_years_are_set_side_by_side_in_order_of_time():
    late = pd.Series([1.0, 2], [1991, 1992])
    early = pd.Series([3.0, 4], [1990, 1991])
    table = prepare_many({"late": late, "early": early}).by_year()
    assert table.index.tolist() == [1990, 1991, 1992]
    np.testing.assert_array_equal(table, [[np.nan, 3], [1, 4], [2, np.nan]])


@pytest.mark.parametrize(("extreme", "expected"), [("high", [5, 3]), ("low", [2, 3])])
def test_of_two_values_in_a_calendar_year_the_more_extreme_counts(extreme, expected):
    values = pd.Series([2.0, 5, 3], pd.to_datetime(["1990-01-05", "1990-12-20", "1991-12-01"]))
    assert prepare_many([values], extreme=extreme).by_year()[0].tolist() == expected


@pytest.mark.doubts("few_stations", "dependent_stations", "wild_value", "rejected_law")
@pytest.mark.doubts("heterogeneous_region", "twin_stations")
def test_two_columns_of_one_name_are_both_reviewed():
    wild = np.where(YEARS == 1920, 1e5, FLOODS)
    table = pd.DataFrame(np.column_stack([wild, FLOODS, FLOODS]), YEARS, ["a", "a", "b"])
    doubts = {doubt.code: doubt for doubt in ph.regional(table, n_sim=20, rng=1).warnings}
    assert doubts["wild_value"].startswith("station a (1): the value 100000 (1920) is wild")
    assert "stations a (2) and b hold the same values" in doubts["twin_stations"]


def test_a_note_is_given_once_with_the_members_that_have_it():
    notes = {"a": ["All.", "Two."], "b": ["All.", "Two."], "c": ["All."]}
    records = {name: ph.Record(FLOODS, notes=each) for name, each in notes.items()}
    assert prepare_many(records).all_notes() == ["All.", "a, b: Two."]


def test_members_in_two_units_are_refused_by_name():
    units = {"melt": "m3/s", "thaw": None, "rain": "ft3/s"}
    seasons = prepare_many(
        {name: ph.Record(FLOODS, unit) for name, unit in units.items()}, "season"
    )
    assert seasons.where([True, True, False]).common_unit() == "m3/s"
    with pytest.raises(ph.DataError, match="season melt is in m3/s and season rain in ft3/s"):
        seasons.common_unit()


@pytest.mark.parametrize(
    ("marked", "named"), [(["b"], "station b is"), (["a", "c"], "each of the stations a, c is")]
)
def test_a_table_names_the_columns_that_it_marks_as_doubtful(marked, named):
    table = pd.DataFrame({name: [1.0, 2, 4, 8] for name in "abc"})
    table.attrs["doubtful"] = marked
    (doubt,) = prepare_many(table).doubts
    assert doubt.startswith(f"{named} marked doubtful")
    assert "its own Record" in doubt
