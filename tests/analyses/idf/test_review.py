"""What the door and the shared review do for IDF curves."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph

from support import codes, rain_maxima

TABLE = rain_maxima().rename(columns=int)
MINUTES = np.array([10, 30, 60, 120, 360, 720])
YEARS = np.arange(1961, 2021)


def steady_table():
    """Return Gumbel's quantiles in an order that has no trend, scaled to each duration."""
    places = np.arange(len(YEARS)) * 37 % len(YEARS)
    hourly = stats.gumbel_r(20, 5).ppf((places + 0.5) / len(YEARS))
    return pd.DataFrame(np.outer(hourly, (MINUTES / 60) ** 0.5), YEARS, MINUTES)


def summary_doubts(data):
    return ph.idf(data).document([10]).warnings


@pytest.mark.doubts("break", "falling_depths", "trend")
@pytest.mark.parametrize(
    ("rising", "words"),
    [
        ([60, 120], "a trend (rising: 1 h, 2 h)"),
        ([10], "10 min: The sample shows a rising trend"),
        ([720], "12 h: The sample shows a rising trend"),
    ],
)
def test_a_trend_is_found_at_any_duration(rising, words):
    table = steady_table()
    assert not summary_doubts(table)
    table[rising] = np.sort(table[rising], axis=0)
    assert any(words in doubt for doubt in summary_doubts(table))


def with_four_cloudbursts():
    """Return a table whose 10-minute maxima pass their 100-year design depth four times."""
    table = steady_table()
    table.iloc[[5, 20, 35, 50], :2] = [24, 25]
    return table.cummax(axis=1)


@pytest.mark.doubts("design_level_exceeded", "trend", "break")
@pytest.mark.parametrize(
    "options",
    [{}, {"climate_factor": 2}, {"depth_unit": "in"}, {"step": 10, "correction": "weiss"}],
)
def test_a_design_depth_that_the_record_exceeds_too_often_is_doubted(options):
    curves = ph.idf(with_four_cloudbursts(), **options)
    design = curves.design_depth(["6h", "11min", "10min"], 100)
    in_gauged_climate = design.estimate[2] / curves.climate_factor
    assert (curves.maxima[10] > in_gauged_climate).sum() == 4
    (doubt,) = design.warnings
    assert doubt.code == "design_level_exceeded"
    assert "10 min: the record has exceeded the 100-year design level" in doubt
    assert "4 times in 60 years" in doubt
    assert ("before the climate factor" in doubt) == ("climate_factor" in options)
    assert doubt in curves.document([100]).warnings
    assert not curves.design_depth(["11min", "6h"], 100).warnings


def test_a_climate_factor_under_one_raises_no_false_alarm():
    assert not ph.idf(steady_table(), climate_factor=0.5).design_depth().warnings


@pytest.mark.doubts("beyond_record", "impossible_level", "crossing_curves")
def test_levels_and_return_periods_are_reviewed():
    curves = ph.idf(steady_table())
    assert not curves.depth(60, 5 * len(YEARS)).warnings
    assert codes(curves.depth(60, 5 * len(YEARS) + 1)) == codes(curves.return_period(60, 100))
    assert "beyond_record" in codes(curves.return_period(60, 100))
    for ask in (lambda: curves.storm(1000, 60, 10), lambda: curves.formula(1000)):
        with pytest.warns(ph.FitWarning, match="far beyond the record's 60 years"):
            ask()
    skewed = pd.DataFrame({60: stats.expon(0, 10).ppf((np.arange(20) + 0.5) / 20)})
    assert "impossible_level" in codes(ph.idf(skewed, model="gumbel").depth(60, 1.01))


def test_undated_durations_are_matched_by_their_labels():
    undated = TABLE.reset_index(drop=True)
    ragged = {minutes: depths.dropna() for minutes, depths in undated.items()}
    assert len(ragged[5]) < len(ragged[1440])
    expected = ph.idf(TABLE).depth(60, 100).upper
    assert ph.idf(ragged).depth(60, 100).upper == pytest.approx(expected)
    assert ph.idf(undated).maxima.index.tolist() == list(range(1, len(TABLE) + 1))


def test_a_station_in_the_index_is_not_taken_for_a_duration():
    stacked = pd.concat({"Harbour": TABLE[[1440]]})
    assert ph.idf(stacked, model="gumbel").maxima[1440].to_dict() == TABLE[1440].to_dict()


@pytest.mark.doubts("hidden_extreme")
def test_what_is_known_of_a_duration_is_kept_even_if_it_is_not_fitted():
    table = steady_table()
    table.attrs["doubtful"] = [30]
    assert ph.idf(table).warnings[0].startswith("duration 30 min is marked doubtful")
    records = {minutes: ph.Record(table[minutes], "mm", notes=["By hand."]) for minutes in MINUTES}
    records[10] = ph.Record(table[10], "mm", notes=["From charts."])
    curves = ph.idf(records)
    assert curves.notes == ["10 min: From charts.", "30 min, 1 h, 2 h, 6 h, 12 h: By hand."]
    assert curves.warnings[0].startswith("30 min: this station is marked doubtful")
    curves = ph.idf(records, [60, 120])
    assert curves.notes == ["By hand.", "10 min (not fitted): From charts."]
    assert curves.warnings[0].startswith("30 min (not fitted): this station is marked doubtful")


def test_durations_with_years_and_without_are_not_set_one_after_the_other():
    hourly = pd.Series(np.random.default_rng(1).gumbel(20, 6, 40), range(1971, 2011))
    with pytest.raises(ph.DataError, match="the maxima of 24h have no years, and the others have"):
        ph.idf({"1h": hourly, "24h": 3 * hourly.to_numpy()}, unit="mm")
