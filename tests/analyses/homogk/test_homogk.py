"""HOMOGK on samples that are not the years of a daily record, and on a class table."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.legacy.proof.printed import read_rows

from support import doubts_of

RNG = np.random.default_rng(1)
SAMPLES = {
    year: RNG.gamma(3, 9, size).round(2) for year, size in ((1971, 30), (1972, 45), (1973, 38))
}
COUNTS = np.array([[12, 9, 5, 4], [8, 10, 12, 10], [5, 5, 20, 20]])
WEEKS = pd.date_range("1970-01-01", "1979-12-31", freq="7D", name="date")
WEEKLY = pd.Series(RNG.gamma(3, 9, len(WEEKS)).round(2), WEEKS, name="flow")


@pytest.fixture
def json_of(run):
    def data(*words):
        run("homogk", *words)
        return json.loads(run("homogk", *words, "--format", "json").out)

    return data


def sizes(data):
    return [row["n"] for row in data["samples"]]


@pytest.mark.slow
def test_the_years_of_a_weekly_record(json_of, write):
    file = write(WEEKLY.drop(WEEKS[60:80]).to_csv())
    by_year = WEEKLY.groupby(WEEKS.year).size()
    assert sizes(json_of(file)) == by_year.drop(1971).tolist()
    lenient = json_of(file, "--max-missing", 0.5, "--effective-size", 20)
    assert (len(sizes(lenient)), lenient["effective_size"]) == (10, pytest.approx(20))


@pytest.mark.slow
def test_years_that_all_have_gaps_lead_to_the_option(json_of, cli, write):
    file = write(WEEKLY[WEEKS.month < 9].to_csv())
    assert "--max-missing" in cli("homogk", file)[2]
    assert len(sizes(json_of(file, "--max-missing", 0.5))) == 10


@pytest.mark.slow
@pytest.mark.parametrize("heading", [["A", "B", "C"], True, False])
@pytest.mark.parametrize("numbered", [False, True])
def test_a_column_for_each_sample(json_of, write, heading, numbered):
    table = pd.DataFrame({year: pd.Series(x) for year, x in SAMPLES.items()})
    table.index += 1
    data = json_of(write(table.to_csv(header=heading, index=numbered)))
    assert sizes(data) == [30, 45, 38]
    gap = stats.ks_2samp(SAMPLES[1971], SAMPLES[1972]).statistic
    assert data["pairs"][0]["gap"] == pytest.approx(gap)


def test_a_file_for_each_sample(json_of, write):
    files = [write("\n".join(["flow", *map(str, x)]), f"{year}.csv") for year, x in SAMPLES.items()]
    assert sizes(json_of(*files)) == [30, 45, 38]


def test_a_class_table_gives_what_its_values_give_from_classes():
    whole = ph.homogeneity(SAMPLES, classes=6, from_classes=True, effective_size=20)
    table = ph.homogeneity(whole.classes, class_table=True, effective_size=20)
    pd.testing.assert_frame_equal(
        *(each.to_frame().drop(columns="pvalue") for each in (table, whole))
    )
    # Two runs of 999 permutations differ by chance: 0.05 is three standard errors at p = 0.85.
    assert table.to_frame().pvalue.tolist() == pytest.approx(whole.to_frame().pvalue, abs=0.05)
    pd.testing.assert_frame_equal(table.samples, whole.samples[["n", "entropy"]])


@pytest.mark.parametrize(
    "table",
    [
        COUNTS,
        COUNTS.cumsum(axis=1),
        (COUNTS / COUNTS.sum(axis=1)[:, None]).round(2),
        (100 * COUNTS.cumsum(axis=1) / COUNTS.sum(axis=1)[:, None]).round(),
    ],
)
def test_frequencies_with_their_sizes_are_counts(table):
    found = ph.homogeneity(table, class_table=True, sizes=[30, 40, 50])
    assert found.chi_square_unmerged.statistic == pytest.approx(stats.chi2_contingency(COUNTS)[0])


@pytest.mark.slow
def test_the_papers_table_2_gives_its_table_3(json_of, write):
    rows = [list(row.values()) for row in read_rows("der-megreditchian-table2.csv")]
    lines = ["FREQUENCES CUMULEES", "\t".join(["", *map(str, range(1, 21))]), *map("\t".join, rows)]
    data = json_of(write("\n".join(lines)), "--class-table", "--sizes", 100)
    found = {(row["test"], row["alternative"]): row["statistic"] for row in data["tests"]}
    assert found["der_megreditchian", "decrease"] == pytest.approx(0.391, abs=0.01)
    assert any("leaves over in 5" in note for note in data["notes"])


@pytest.mark.doubts("cumulative_table")
def test_a_table_that_may_be_cumulative_is_doubted():
    assert (
        "cumulative"
        in doubts_of(lambda: ph.homogeneity(COUNTS.cumsum(axis=1), class_table=True))[1]
    )


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (COUNTS / 50, {}, "give sizes"),
        (COUNTS, {"sizes": 70}, "must add up"),
        (COUNTS, {"sizes": [30, 40]}, "one for each of 3"),
        (-COUNTS, {}, "no negative"),
        (COUNTS[0], {}, "a row for each sample"),
        (COUNTS, {"effective_size": "auto"}, "needs a number"),
        (COUNTS, {"class_table": False, "sizes": 30}, "goes with class_table"),
    ],
)
def test_a_class_table_that_cannot_be_used(table, options, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.homogeneity(table, **{"class_table": True} | options)
