import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.analyses.thresholds import model as stability

from support import DAYS, snowmelt


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_suggestion_holds_the_true_flood_of_a_snowmelt_river(seed):
    record = ph.Record(snowmelt(seed))
    found = ph.thresholds(record)
    peaks = record.peaks_over_threshold(threshold=found.suggested)
    fitted = ph.fit(peaks, "gpd3", fixed={"location": peaks.threshold}, n_sim=1000, rng=1)
    level = fitted.return_level(100)
    assert level.lower < 11 + stats.gumbel_r(300, 70).isf(0.01) < level.upper
    row = found.to_frame().loc[found.suggested]
    assert (row["level"], row["level_upper"]) == pytest.approx((level.estimate, level.upper))
    assert row["mean_excess"] == pytest.approx(peaks.series.mean() - peaks.threshold)
    assert found.to_frame()["contradicts"].iloc[0]


@pytest.mark.slow
def test_exponential_rain_has_a_flat_mean_excess(cli, tmp_path):
    rain = pd.Series(np.random.default_rng(2).exponential(10, len(DAYS)), DAYS, name="rain (mm)")
    rain["2000":].to_csv(path := tmp_path / "rain.csv", index_label="date")
    code, out, _ = cli(
        "thresholds", path, "--format", "json", "--separation", 0, "--report", tmp_path / "t.html"
    )
    table = pd.DataFrame(json.loads(out)["thresholds"])
    assert code == 0
    assert ((table["mean_excess_lower"] < 10) & (table["mean_excess_upper"] > 10)).mean() > 0.7
    assert (tmp_path / "t.html").read_text().count("<img") == 3


def test_annual_values_have_no_peaks():
    with pytest.raises(ph.DataError, match="several values a year"):
        ph.thresholds(ph.example("nile"))


def test_the_rule_for_a_threshold():
    def suggested(pvalues, levels):
        blank = stability.TriedThreshold._make([0] * len(stability.TriedThreshold._fields))
        rows = [
            blank._replace(n=i, pvalue=p, level=level, level_lower=level - 1, level_upper=level + 1)
            for i, (p, level) in enumerate(zip(pvalues, levels, strict=True))
        ]
        return stability.suggest(rows).n

    assert suggested([1, 1, 1, 1, 0, 1], [5] * 6) == 0
    assert suggested([1, 1, 1, 0, 1, 1], [5] * 6) == 4
    assert suggested([1] * 6, [5, 9, 5, 5, 5, 5]) == 2
