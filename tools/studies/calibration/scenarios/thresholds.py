"""Scenarios for `thresholds`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import pyhydro as ph
from pyhydro.analyses.thresholds import model
from pyhydro.inference import intervals
from pyhydro.inference.sample import prepare
from studies.calibration.scenario import PERIODS, Outcome, Scenario, misses

_DAYS = pd.date_range("1990-01-01", "2019-12-31")
_RATE = 6.0
_SCALE = 12.0
_SHAPE = -0.1
_PEAKS = ph.distribution("gpd3", location=20, scale=_SCALE, shape=_SHAPE)


def _rows_of_the_table(rng: np.random.Generator) -> Iterator[Outcome]:
    """Examine a low and a high threshold, as `thresholds` does each of its twenty."""
    is_wet = rng.random(len(_DAYS)) < _RATE / 365.25
    rain = ph.Record(pd.Series(is_wet * _PEAKS.rvs(len(_DAYS), rng), _DAYS))
    levels = _PEAKS.isf(1 / (_RATE * PERIODS))
    for per_year in (4, 1.5):
        threshold = float(_PEAKS.isf(per_year / _RATE))
        peaks = prepare(rain.peaks_over_threshold(threshold=threshold, separation=0))
        seed = int(rng.integers(2**32))
        with np.errstate(all="ignore"):
            fitted = model.fit_peaks(peaks, seed)
            by_period = intervals.return_level(fitted, PERIODS, 0.9)
            shapes = intervals.member_of(intervals.parameters(fitted, 0.9), -1)
        sample = f"GPD peaks, {per_year} a year, 30 years"
        yield misses(sample, "level", by_period, levels)
        yield misses(sample, "shape", shapes, _SHAPE)
        mean_excess = (_SCALE - _SHAPE * (threshold - _PEAKS.params["location"])) / (1 + _SHAPE)
        excess = model.mean_excess(peaks.exact - threshold, 0.9)
        yield misses(sample, "mean excess", ph.Interval(threshold, *excess, 0.9, ""), mean_excess)


def _heavy_tail(rng: np.random.Generator) -> Iterator[Outcome]:
    """Examine the mean excess of peaks whose variance is large, and whose skew is huge."""
    excesses = ph.distribution("gpd2", scale=_SCALE, shape=-0.3)
    limits = ph.Interval(0, *model.mean_excess(np.sort(excesses.rvs(20, rng)), 0.9), 0.9, "")
    yield misses("20 GPD peaks, shape -0.3", "mean excess", limits, _SCALE / (1 - 0.3))


SCENARIOS = (
    Scenario("rows of the table", _rows_of_the_table, quick_trials=20),
    Scenario("heavy tail", _heavy_tail, quick_trials=20),
)
