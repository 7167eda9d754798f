import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.analyses.thresholds import model as stability
from pyhydro.inference.monte_carlo import INDEPENDENT, LimitError, NamedError
from pyhydro.records.record import origin_of

from support import DAYS, snowmelt


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_suggestion_holds_the_true_flood_of_a_snowmelt_river(seed):
    record = ph.Record(snowmelt(seed))
    found = ph.thresholds(record, n_sim=1000)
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


SHORT = ph.example("flatbrook").between(2012, 2022)


@pytest.mark.slow
@pytest.mark.doubts("beyond_record", "few_values")
@pytest.mark.parametrize("n_sim", [None, 300])
def test_the_limits_are_those_of_fit_with_the_same_draws_and_seed(n_sim):
    choice = ph.thresholds(SHORT, n_sim=n_sim, rng=7)
    row = choice.to_frame().loc[choice.suggested]
    peaks = SHORT.peaks_over_threshold(threshold=choice.suggested)
    of_peaks = ph.fit(peaks, "gpd3", fixed={"location": peaks.threshold}, n_sim=n_sim, rng=7)
    of_maxima = ph.fit(origin_of(peaks).annual.to_numpy(), "gev", n_sim=n_sim, rng=7)
    for name, fitted in (("level", of_peaks), ("annual", of_maxima)):
        level = fitted.return_level(100)
        assert row[f"{name}_lower"] == pytest.approx(level.lower)
        assert row[f"{name}_upper"] == pytest.approx(level.upper)
    assert choice.to_dict()["n_sim"] == n_sim


@pytest.mark.slow
@pytest.mark.doubts("beyond_record", "few_values")
def test_a_summary_gives_the_largest_monte_carlo_error_of_its_limits():
    record = ph.example("flatbrook")
    summary = " ".join(ph.thresholds(record, n_sim=500).summary().split())
    pattern = r"upper limit of .* from the peaks over (\d+) .* about (\d+) .* n_sim="
    threshold, error = map(float, re.search(pattern, summary).groups())
    peaks = record.peaks_over_threshold(threshold=threshold)
    fits = (
        ph.fit(peaks, "gpd3", fixed={"location": threshold}, n_sim=500, rng=seed)
        for seed in range(30)
    )
    uppers = [fitted.return_level(100).upper for fitted in fits]
    assert 0.4 < error / np.std(uppers) < 2.5


@pytest.mark.slow
def test_steady_limits_need_no_note():
    assert "depend on the seed" not in " ".join(
        ph.thresholds(SHORT, return_period=1.5).document().notes
    )


@pytest.mark.parametrize(
    ("pvalue", "is_noted"), [(0.05, False), (0.07, True), (0.13, True), (0.15, False)]
)
def test_a_suggestion_that_hangs_on_a_simulated_pvalue_is_noted(pvalue, is_noted):
    """From 199 samples, a p-value of 0.1 has a binomial standard error of 0.021."""
    blank = stability.TriedThreshold._make([0] * len(stability.TriedThreshold._fields))
    rows = [blank._replace(threshold=10 * i, pvalue=p) for i, p in enumerate([pvalue, 1, 1], 1)]
    notes = stability.notes_on_suggestion([stability.Examination(row, []) for row in rows], "mm")
    assert ["from 10 to 20 mm" in note for note in notes] == [True] * is_noted


@pytest.mark.parametrize(("error", "is_noted"), [(0.4, False), (0.6, True)])
@pytest.mark.parametrize(
    ("side", "level", "limits"),
    [("lower", 120, {"lower": 99, "upper": 200}), ("upper", 80, {"lower": 50, "upper": 101})],
)
def test_a_suggestion_that_hangs_on_a_drawn_limit_is_noted(side, level, limits, error, is_noted):
    blank = stability.TriedThreshold._make([0] * len(stability.TriedThreshold._fields))
    low = blank._replace(threshold=10, pvalue=1, level=100)
    high = low._replace(
        threshold=20, level=level, level_lower=limits["lower"], level_upper=limits["upper"]
    )
    limit_error = LimitError(side, limits[side], error, error / limits[side], 1000)
    errors = [NamedError(limit_error, "", 1000, INDEPENDENT)]
    examined = [stability.Examination(low, []), stability.Examination(high, errors)]
    assert len(stability.notes_on_suggestion(examined, None)) == is_noted


@pytest.mark.parametrize("n_sim", [1, 2.5, "many"])
def test_a_wrong_number_of_draws_is_refused(n_sim):
    with pytest.raises(ph.DataError, match="n_sim"):
        ph.thresholds(SHORT, n_sim=n_sim)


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


@pytest.mark.slow
@pytest.mark.doubts("beyond_record", "few_values", "few_draws", "no_threshold")
def test_too_few_draws_are_doubted():
    assert "few_draws" in [doubt.code for doubt in ph.thresholds(SHORT, n_sim=2).warnings]


def test_halls_transformation_takes_the_limits_of_the_mean_excess_to_students_quantiles():
    excess = stats.expon.rvs(size=20, random_state=1)
    mean, *limits = stability.mean_excess(excess, 0.9)
    skew = stats.moment(excess, 3) / excess.std(ddof=1) ** 3
    scores = (mean - np.array(limits)) / excess.std(ddof=1)
    transformed = scores + skew * scores**2 / 3 + skew**2 * scores**3 / 27 + skew / (6 * 20)
    assert np.sqrt(20) * transformed == pytest.approx(stats.t.ppf([0.95, 0.05], 19))
