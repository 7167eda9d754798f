"""Counts whose clock is a little out, and steps that only the spacing of wet rows shows."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import pyhydro as ph
from pyhydro.analyses.idf.tips import steps_from_tips
from pyhydro.records.coarser_steps import coarser_wet_rows

from support import codes, doubts_with

pytestmark = [pytest.mark.slow, pytest.mark.doubts("few_values", "beyond_record")]


@cache
def rain():
    """Return ten years of depths at a step of five minutes."""
    rng = np.random.default_rng(1)
    times = pd.date_range("1990", "2000", freq="5min", inclusive="left")
    bursts = rng.exponential(0.5, len(times)) * (rng.random(len(times)) < 0.002)
    return pd.Series(lfilter([1], [1, -0.8], bursts), times, name="rain").round(1)


def tips(step):
    return (rain().resample(step).sum().cumsum() // 0.2).diff().fillna(0)


def jittered(counts, seconds):
    errors = np.random.default_rng(0).integers(-seconds, seconds + 1, len(counts))
    return counts.set_axis(counts.index + pd.to_timedelta(errors, "s"))


def later_each_autumn(counts, minutes):
    shifts = pd.to_timedelta(minutes * (counts.index.month > 6), "min")
    return counts.set_axis(counts.index + shifts)


@pytest.mark.parametrize(
    ("step", "clock"),
    [
        ("1h", lambda counts: jittered(counts, 2)),
        ("1h", lambda counts: jittered(counts, 2)[lambda each: each > 0]),
        ("15min", lambda counts: jittered(counts, 10)),
        ("1h", lambda counts: later_each_autumn(counts, 1)),
        (
            "1h",
            lambda counts: jittered(
                pd.concat([counts[:"1994"], counts["1995":].shift(freq="30min")]), 2
            ),
        ),
        ("3h", lambda counts: later_each_autumn(counts, 60)),
        ("1D", lambda counts: jittered(counts.shift(freq="9h"), 1200)),
    ],
)
def test_counts_keep_their_step_though_the_clock_is_out(step, clock):
    counts = tips(step)
    right = ph.idf(0.2 * counts).maxima
    assert ph.idf(clock(counts), tip=0.2).maxima.to_numpy() == pytest.approx(right.to_numpy())


def test_timed_tips_are_left_as_they_are():
    counts = tips("5min").astype(int)
    within_step = np.random.default_rng(0).integers(0, 300, counts.sum())
    times = (counts.index.repeat(counts) + pd.to_timedelta(within_step, "s")).sort_values()
    curves = ph.idf(times, "1min", "gumbel", tip=0.2)
    by_minute = pd.Series(0.2, times).resample("1min").sum()
    assert curves.maxima.iloc[:, 0].tolist() == pytest.approx(
        by_minute.resample("YS").max().tolist()
    )


@pytest.mark.doubts("coarser_step", "few_values", "gathered_total", "wild_value")
def test_a_spell_of_wet_rows_at_a_coarser_step_is_doubted_and_the_advice_mends_it():
    mixed = pd.concat([tips("1h")[:"1990-09"], tips("5min")["1990-10":]])
    wet = mixed[mixed > 0]
    for curves in (ph.idf(wet, tip=0.2), ph.idf(0.2 * wet, wet_only=True)):
        (doubt,) = doubts_with(curves, "coarser_step")
        assert doubt.startswith("in 1990 the wet rows lie for a time on steps of up to 1 h,")
        assert "step='1h'" in doubt
    advised = ph.idf(wet, tip=0.2, step="1h")
    assert "coarser_step" not in codes(advised)
    right = ph.idf(0.2 * mixed.resample("h").sum())
    assert advised.maxima.to_numpy() == pytest.approx(right.maxima.to_numpy())


@pytest.mark.doubts("coarser_step")
@pytest.mark.parametrize(("unit", "side"), [("mm", "too high"), ("mm/h", "too low")])
def test_a_coarser_step_is_doubted_where_no_total_is_taken(unit, side):
    fine = rain()["1993":] * (12 if unit == "mm/h" else 1)
    mixed = pd.concat([rain()[:"1992"].resample("h").sum(), fine])
    (doubt,) = doubts_with(ph.Record(mixed, unit).annual_maxima(), "coarser_step")
    assert "1990, 1991, 1992 are up to 1 h apart, and others 5 min" in doubt
    assert side in doubt


@pytest.mark.doubts("few_values", "unknown_unit")
def test_a_tip_does_not_go_with_a_rate_or_with_depths():
    with pytest.raises(ph.DataError, match="is a depth, but the unit is a rate"):
        ph.idf(tips("1h"), tip=0.2, unit="mm/h")
    depths = ph.Record(tips("1h"), "mm")
    (doubt,) = doubts_with(ph.idf(depths, tip=0.2), "unknown_unit")
    advised = ph.idf(depths, **{doubt.option: doubt.value})
    assert advised.maxima.to_numpy() == pytest.approx(ph.idf(depths).maxima.to_numpy())
    assert "unknown_unit" not in codes(ph.idf(tips("1h"), tip=0.2, unit="mm"))


@pytest.mark.parametrize("label", ["1990-1999", "Max 1990-1999", "100-yr", "Q100", 9999, 0, -1])
def test_a_summary_row_with_a_label_like_a_year_is_refused(label):
    table = ph.idf(rain().resample("h").sum()).maxima
    table.loc[label] = table.max()
    with pytest.raises(ph.DataError, match=f"{label}.* among its years"):
        ph.idf(table)


@pytest.mark.doubts("coarser_step", "few_values", "gathered_total", "wild_value", "break", "trend")
def test_hourly_counts_with_a_rough_clock_are_doubted_before_timed_tips():
    early = jittered(tips("1h")[:"1991"], 2)
    counts = tips("5min")["1992":].astype(int)
    within_step = np.random.default_rng(0).integers(0, 300, counts.sum())
    times = (counts.index.repeat(counts) + pd.to_timedelta(within_step, "s")).unique().sort_values()
    curves = ph.idf(pd.concat([early[early > 0], pd.Series(1.0, times)]), tip=0.2)
    assert doubts_with(curves, "coarser_step")[0].startswith("in 1990, 1991 the wet rows")


@pytest.mark.parametrize("minutes", [0, 10, 30, 50])
def test_each_count_stays_in_its_own_hour_however_far_the_clock_is_out(minutes):
    """Two readings may each be 17 minutes out, so that their interval alone would mislead."""
    counts = tips("1h")[:"1991"].shift(freq=f"{minutes}min")
    errors = np.where(np.arange(len(counts)) % 50 == 7, 17 * 60, 0)
    errors[1:] -= errors[:-1].copy()
    times = (counts.index + pd.to_timedelta(errors, "s")).to_numpy()
    steps = steps_from_tips(times, counts.to_numpy(), 1, None, False, None)
    assert steps.wet_times.tolist() == counts[counts > 0].index.floor("h").tolist()


@pytest.mark.parametrize(("rows", "doubts"), [(39, 0), (40, 0), (41, 1), (80, 1)])
def test_forty_intervals_of_about_an_hour_show_a_coarser_step(rows, doubts):
    seconds = 3600 * np.cumsum(1 + np.arange(rows) % 3) + 50 * (-1) ** np.arange(rows)
    assert len(list(coarser_wet_rows(seconds.astype("M8[s]"), 60))) == doubts
