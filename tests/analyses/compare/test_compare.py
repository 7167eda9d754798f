"""The ranking of several distributions."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph

from support import DAYS, FLOODS, RECORDS, river

FLOW = pd.Series(river(), DAYS)


@pytest.mark.slow
def test_values_with_a_rate_are_peaks():
    values = ph.Record(FLOW).peaks_over_threshold(per_year=5).series.to_numpy()
    assert "gpd3" in ph.compare(values, test=None, events_per_year=5).fits
    assert values.min() <= ph.thresholds(ph.Record(values, events_per_year=5)).suggested


def test_an_information_criterion_counts_the_free_parameters():
    peaks = ph.Record(pd.Series(river(), DAYS)).peaks_over_threshold(per_year=3)
    dry = np.r_[FLOODS, 0, 0, 0]
    for ranking, law, free in (
        (ph.compare(peaks, ["gpd3"], test=None), "gpd3", 2),
        (ph.compare(dry, ["gev"], test=None, split_zeros=True), "gev", 4),
    ):
        row = ranking.to_frame().iloc[0]
        fit = ranking.fits[law]
        assert row["aic"] == pytest.approx(2 * free - 2 * fit.loglik)
        assert row["bic"] == pytest.approx(free * np.log(fit.n) - 2 * fit.loglik)


def test_comparison_ranks_by_aic():
    result = ph.compare(FLOODS, n_sim=99)
    table = result.to_frame()
    assert table.aic.dropna().is_monotonic_increasing
    loglik = stats.gumbel_r.logpdf(FLOODS, *stats.gumbel_r.fit(FLOODS)).sum()
    row = table.loc["gumbel"]
    assert (row.aic, row.bic) == pytest.approx((4 - 2 * loglik, 2 * np.log(40) - 2 * loglik))
    assert row.level_100 == pytest.approx(result.fits["gumbel"].return_level(100).estimate)
    assert 0 < row.pvalue <= 1


def test_comparison_lists_failures_with_their_reason():
    result = ph.compare(20 - FLOODS, n_sim=19)
    assert "positive values" in result.failures["lognormal"]
    assert "no regular maximum" in result.to_frame().failure["lognormal3"]
    assert "log-normal failed" in result.summary()


@pytest.mark.doubts("impossible_level")
def test_comparison_suits_the_sample():
    assert "gev_min" in ph.compare(FLOODS, extreme="low", n_sim=19).fits
    censored = ph.compare(ph.Censored.from_history(FLOODS, 50, 90, [95]), ["gev", "gumbel"])
    assert censored.to_frame().pvalue.isna().all()
    with pytest.raises(ph.DataError, match="mass"):
        ph.compare(RECORDS["counts"], ["poisson", "normal"])
    with pytest.raises(ph.DataError, match="constant"):
        ph.compare([3] * 30)
