"""Steps and windows are counted in absolute time, whatever the clock shows."""

import json

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

pytestmark = pytest.mark.doubts("few_values", "beyond_record", "wild_value", "trend", "break")

ZONE = "Europe/Paris"
YEARS = np.arange(2001, 2011)
#: The depth of each step in a storm of six hours, which is the year's largest.
STORM_STEPS = 10.0 + YEARS * 7 % 10


def storms_as_the_clock_changes(step):
    """Return rain with a storm across the change to summer time, or back, in alternate years."""
    times = pd.date_range("2001", "2011", freq=step, tz="UTC", inclusive="left", name="time")
    rain = pd.Series(0.0, times, name="rain")
    rain[(times.day % 7 == 3) & (times.hour == 12)] = 1
    for year, depth in zip(YEARS, STORM_STEPS, strict=True):
        month_end = pd.Timestamp(year, 3 if year % 2 else 10, 31, tz="UTC")
        sunday = month_end - pd.Timedelta(days=(month_end.weekday() + 1) % 7)
        start = sunday - pd.Timedelta(hours=3)
        rain[start : start + pd.Timedelta(minutes=359)] = depth
    return rain.tz_convert(ZONE)


def six_hour_maxima(data):
    return ph.annual_maxima(data, window="6h", total=True)


@pytest.mark.parametrize(("step", "count"), [("30min", 12), ("1h", 6), ("3h", 2)])
def test_a_window_slides_through_both_changes_of_the_clock(step, count):
    rain = storms_as_the_clock_changes(step)
    expected = pytest.approx(count * STORM_STEPS)
    assert six_hour_maxima(rain).series.to_numpy() == expected
    assert six_hour_maxima(rain.to_frame())["rain"].dropna().to_numpy() == expected
    assert ph.idf(rain, ["6h"], "gumbel").maxima[360].to_numpy() == expected
    later = six_hour_maxima(ph.Record(rain).between(2003, None))
    assert later.series.to_numpy() == pytest.approx(count * STORM_STEPS[2:])


@pytest.mark.doubts("coarser_step", "incomplete_total")
@pytest.mark.parametrize("options", [{"wet_only": True}, {"tip": 1}])
def test_wet_steps_and_tips_are_counted_in_absolute_time(options):
    rain = storms_as_the_clock_changes("1h")
    maxima = ph.idf(rain[rain > 0], ["1h", "5h", "6h"], "gumbel", **options).maxima
    assert maxima.to_numpy() == pytest.approx(np.outer(STORM_STEPS, [1, 5, 6]))


@pytest.mark.slow
def test_files_and_texts_with_offsets_are_counted_in_absolute_time(write, run):
    rain = storms_as_the_clock_changes("3h")
    expected = pytest.approx(2 * STORM_STEPS)
    path = write(rain.to_csv())
    assert six_hour_maxima(ph.read(path)).series.to_numpy() == expected
    assert six_hour_maxima(rain.set_axis(rain.index.astype(str))).series.to_numpy() == expected
    for flags in ([], ["--tip", 1]):
        flags += ["--durations", "6h", "--model", "gumbel", "--format", "json"]
        levels = json.loads(run("idf", path, *flags).out)["return_levels"]
        by_table = ph.idf({"6h": 2 * STORM_STEPS}, model="gumbel").depth("6h", 2)
        assert levels[0]["estimate"] == pytest.approx(by_table.estimate)


@pytest.mark.slow
def test_each_station_of_a_file_has_its_own_clock(write):
    rain = storms_as_the_clock_changes("3h")
    stacked = pd.concat({"a": rain["2006":], "b": rain}, names=["station"])
    records = ph.read_many(write(stacked.to_csv()))
    assert six_hour_maxima(records["b"]).series.to_numpy() == pytest.approx(2 * STORM_STEPS)


@pytest.mark.parametrize("step", ["6h", "D"])
def test_a_gauge_that_is_read_by_the_local_clock_keeps_its_steps(step):
    times = pd.date_range("2001", "2004", freq=step, inclusive="left")
    rain = pd.Series(0.0, times)
    rain[(times.month == 7) & (times.day == 1) & (times.hour == 0)] = [3, 4, 5]
    maxima = ph.Record(rain.tz_localize(ZONE)).annual_maxima(window="24h", total=True, months=[7])
    assert maxima.series.tolist() == [3, 4, 5]


def test_a_series_that_has_lost_its_zone_is_refused():
    on_the_clock = ph.Record(storms_as_the_clock_changes("1h")).series
    for take in (six_hour_maxima, ph.idf, lambda counts: ph.idf(counts, tip=1)):
        with pytest.raises(ph.DataError, match=r"2001-10-28T02:00 comes twice.*standard time"):
            take(on_the_clock)
