"""Years under any heading, gaps in a list of peaks, failed tests, and options that do nothing."""

import json

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import codes

YEARS = np.arange(1940, 2020)
INDEX = np.random.default_rng(3).normal(size=80)
FLOODS = pd.Series(np.random.default_rng(4).gumbel(300, 80, 80) + 60 * INDEX, YEARS)
#: These are as many as the table's rows, which are in another order.
SHUFFLED = np.random.default_rng(5).permutation(80)


def slope(covariates, floods=FLOODS):
    result = ph.nonstationary(floods, "gumbel", covariates, location=["index"])
    return result.params["location_index"]


@pytest.mark.parametrize("years", [YEARS, YEARS.astype(float), YEARS.astype(str)])
def test_a_column_of_years_is_known_under_any_heading(years):
    columns = {"Vuosi": years[SHUFFLED], "index": INDEX[SHUFFLED]}
    table = pd.DataFrame(columns)
    expected = slope({"index": INDEX})
    for covariates in (columns, table, table.set_index("Vuosi")):
        assert slope(covariates) == pytest.approx(expected)
    with pytest.raises(ph.DataError, match="no row for 2016, 2017"):
        slope(pd.DataFrame({"Vuosi": years, "index": INDEX})[:76], FLOODS[4:])


@pytest.mark.slow
@pytest.mark.parametrize("order", [["Vuosi", "index"], ["index", "Vuosi"]])
def test_a_file_of_covariates_is_matched_by_its_years(order, cli, write):
    table = pd.DataFrame({"Vuosi": YEARS, "index": INDEX})[order][::-1]
    files = write(FLOODS.to_csv()), "--covariates", write(table.to_csv(index=False), "soi.csv")
    flags = "--location", "index", "--distribution", "gumbel", "--format", "json"
    data = json.loads(cli("nonstationary", *files, *flags)[1])
    assert data["params"]["location_index"] == pytest.approx(slope({"index": INDEX}))


@pytest.mark.doubts("covariate_years")
@pytest.mark.parametrize(
    "labels",
    [
        YEARS - 100,
        YEARS + 0.5,
        YEARS * 10_000 + 1001,
        [f"{year}/{(year + 1) % 100:02}" for year in YEARS],
    ],
)
def test_a_match_by_position_is_doubted_where_the_rows_have_times(labels):
    covariates = {"Kausi": labels, "index": INDEX}
    assert "covariate_years" in codes(ph.nonstationary(FLOODS, "gumbel", covariates, ["index"]))


@pytest.mark.doubts("covariate_years")
def test_a_match_by_position_is_doubted_where_the_labels_differ():
    """The years of a climate model's control run start at 1."""
    floods = FLOODS.set_axis(range(5, 85))
    for first, expected in ((1, ["covariate_years"]), (5, [])):
        index = pd.Series(INDEX, range(first, first + 80), name="index")
        assert codes(ph.nonstationary(floods, "gumbel", index, ["index"])) == expected


@pytest.mark.slow
@pytest.mark.doubts("unknown_gaps")
@pytest.mark.parametrize(
    "lost", [range(1965, 1973), [1962, 1963, 1968, 1969, 1974, 1975, 1981, 1982]]
)
def test_gaps_in_a_list_of_peaks_are_named_as_the_cause(lost):
    days = pd.date_range("1960", "2019-12-31")
    daily = pd.Series(np.random.default_rng(1).exponential(20, len(days)), days)
    peaks = ph.Record(daily.mask(days.year.isin(lost))).peaks_over_threshold(per_year=3)
    assert codes(ph.nonstationary(peaks.series, rate=["year"])) == ["unknown_gaps"]
    assert codes(ph.nonstationary(peaks, rate=["year"])) == []


@pytest.mark.slow
@pytest.mark.doubts("failed_limit", "unbounded_interval", "wild_value")
def test_a_test_that_fails_does_not_lose_the_summary():
    floods = pd.Series(np.random.default_rng(1).gumbel(300, 80, 30).round(), range(1981, 2011))
    floods[1994] *= 1000
    result = ph.nonstationary(floods, "gumbel", location=["year"], scale=["year"], rng=1)
    document = result.document(100)
    assert "wild_value" in codes(document)
    assert any("could not be tested" in note for note in document.notes)
    assert None in (
        document.data["test"]["pvalue_calibrated"],
        document.data["goodness_of_fit"]["pvalue"],
    )
    assert "nan" not in document.text().lower()


@pytest.mark.parametrize("law", [None, "gev_min", "gpd"])
def test_minima_at_a_rate_are_refused_with_advice_that_runs(law):
    with pytest.raises(ph.DataError, match="leave out events_per_year"):
        ph.nonstationary(FLOODS, law, extreme="low", events_per_year=2)
    with pytest.raises(ph.DataError, match="leave out rate"):
        ph.nonstationary(FLOODS, extreme="low", rate=["year"])


@pytest.mark.slow
def test_an_argument_that_changes_nothing_has_a_note():
    result = ph.nonstationary(FLOODS, "gumbel", {"index": INDEX}, location=[])
    notes = " ".join(result.document(100, at={"year": 2030}, risk=0.2).notes)
    assert "Without lifetime, risk changes nothing" in notes
    assert "does not follow year" in notes
    assert "does not name: index" in notes


@pytest.mark.doubts("covariate_years")
@pytest.mark.parametrize(
    "years",
    [
        *(np.where(YEARS == 1970, slip, YEARS) for slip in (np.nan, 1969, 19700)),
        100 * YEARS + 1,
        YEARS % 100,
    ],
)
def test_years_that_cannot_be_matched_are_doubted(years):
    table = pd.DataFrame({"Vuosi": years, "index": INDEX})[:76]
    result = ph.nonstationary(FLOODS[4:], "gumbel", table, location=["index"])
    assert "covariate_years" in codes(result)


def test_row_numbers_and_a_covariate_that_counts_are_no_years():
    table = pd.DataFrame({"index": INDEX, "time": YEARS - 1980})[10:]
    assert codes(ph.nonstationary(FLOODS[10:], "gumbel", table, location=["index", "time"])) == []
