"""A palaeoflood bound, a regression that lacks a return period, and negligible floods."""

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import codes, doubts_with

_LOGARITHMS = np.random.default_rng(4).normal(2, 0.2, 80)
PEAKS = pd.Series(10**_LOGARITHMS, range(1940, 2020))
WITH_LOW_OUTLIERS = PEAKS.where(PEAKS.rank() > 2, PEAKS / 10)
BOUND = [(-3000, 1939, 20 * PEAKS.max())]


@pytest.mark.doubts("uncertain_skew_error")
def test_a_bound_that_says_nothing_is_not_called_unlikely_but_its_skew_error_is_doubted():
    study = ph.bulletin17c(WITH_LOW_OUTLIERS, -0.4, 0.08, BOUND)
    assert codes(study) == ["uncertain_skew_error"]
    (doubt,) = doubts_with(study, "uncertain_skew_error")
    mended = ph.bulletin17c(WITH_LOW_OUTLIERS, -0.4, 0.08, BOUND, **{doubt.option: doubt.value})
    unbounded = ph.bulletin17c(WITH_LOW_OUTLIERS, -0.4, 0.08, **{doubt.option: doubt.value})
    assert (codes(mended), mended.low_outliers) == ([], study.low_outliers)
    assert mended.skews["station"] == pytest.approx(unbounded.skews["station"], rel=0.01)
    assert f"it is {mended.skews['station'][1]:.2g}" in doubt


def test_an_ordinary_history_has_neither_doubt():
    assert codes(ph.bulletin17c(WITH_LOW_OUTLIERS, -0.4, 0.08, [(1840, 1939, 400)])) == []


def test_the_printed_weight_gives_the_weighted_skew_of_a_complete_record():
    study = ph.bulletin17c(PEAKS, -0.4, 0.08, low_outlier_threshold=0)
    station, mse = study.skews["station"]
    weight = study.to_dict()["regional_skew_weight"]
    assert weight == pytest.approx(mse / (mse + 0.08))
    assert study.params["skew"] == pytest.approx((1 - weight) * station - 0.4 * weight)
    assert f"a weight of {weight:.3g}" in " ".join(study.summary().split())


def test_the_value_to_design_for_is_of_the_return_period_that_is_asked_for():
    study = ph.bulletin17c(PEAKS, regression={10: (180, 0.02), 100: (290, 0.03)})
    lacking = study.document(500).answer
    assert "The regression has no 500-year flood" in lacking
    assert "value to design for" not in lacking
    weighted = study.weighted_level().estimate[0]
    assert f"regression, the 10-year flood (10% AEP) is {weighted:.4g}" in study.document(10).answer


def test_a_models_dry_years_are_zeros():
    dry = PEAKS.index % 4 == 0
    study = ph.bulletin17c(PEAKS.mask(dry, 1e-10))
    assert study.params == ph.bulletin17c(PEAKS.mask(dry, 0)).params
    assert any("20 values counted as zero" in note for note in study.notes)


@pytest.mark.doubts("unused_history")
def test_a_threshold_that_a_later_one_replaces_whole_is_doubted():
    periods = [(1900, 1939, 400), (1500, 1939, 900)]
    (doubt,) = doubts_with(ph.bulletin17c(PEAKS, thresholds=periods), "unused_history")
    assert "400 for 1900 to 1939 is not used" in doubt
    advised = ph.bulletin17c(PEAKS, thresholds=periods[::-1])
    assert codes(advised) == []
    assert "900 from 1500 to 1899, 400 from 1900 to 1939" in advised.document().answer
