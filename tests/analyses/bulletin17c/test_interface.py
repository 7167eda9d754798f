"""What a study shares with every other analysis: its door, its review and its tables."""

import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import pyhydro as ph
from pyhydro.analyses.bulletin17c.peakfq.examples import cases, table_of

from support import codes

SANDY = next(case for case in cases() if "Sandy" in case["name"])
#: Thirty lognormal quantiles, in an order that has no trend.
PEAKS = pd.Series(
    10 ** stats.norm.ppf((np.arange(30) * 11 % 30 + 0.5) / 30, 3, 0.2), range(1981, 2011)
)
TRANSFER = {"drainage_area": 10, "site_area": 12, "area_exponent": 0.8}


def test_the_long_table_has_peakfqs_flows_and_no_design_level():
    expected = SANDY["expected"]
    study = ph.bulletin17c(table_of(SANDY), SANDY["regional_skew"], SANDY["regional_skew_mse"])
    table = study.levels_frame(aep=expected["aep"], confidence_level=expected["confidence_level"])
    assert list(table) == ["return_period", "aep", "estimate", "lower", "upper", "design_level"]
    assert table["aep"].tolist() == pytest.approx(expected["aep"])
    assert table["estimate"].tolist() == pytest.approx(expected["quantiles"], rel=1e-3)
    assert table["upper"].tolist() == pytest.approx(expected["upper"], rel=1e-2)
    assert table["design_level"].isna().all()
    assert len(study.levels_frame(100)) == 1


@pytest.mark.doubts("beyond_record")
@pytest.mark.parametrize(("period", "doubts"), [(500, []), (501, ["beyond_record"])])
def test_every_curve_is_beyond_the_record_only_past_500_years(period, doubts):
    plain = ph.bulletin17c(PEAKS, **TRANSFER)
    weighted = ph.bulletin17c(PEAKS, regression={period: (4000, 0.03)}, **TRANSFER)
    assert codes(plain.return_level(period)) == doubts
    assert codes(plain.site_level(period)) == doubts
    assert codes(weighted.weighted_level()) == doubts
    assert codes(weighted.site_level()) == doubts
    assert codes(weighted.document([100])) == doubts


def test_low_outliers_raise_no_doubt_of_their_own():
    """Zeros that all come first would otherwise be many zeros, a trend and a break."""
    dry_start = pd.concat([pd.Series(0.0, range(1973, 1981)), PEAKS])
    study = ph.bulletin17c(dry_start, -0.1, 0.01)
    assert study.years.loc[:1980, "low_outlier"].all()
    assert not {"many_zeros", "trend", "break", "rejected_law"} & set(codes(study.document()))


def test_the_name_the_unit_and_the_notes_follow_the_data():
    record = ph.Record(PEAKS, "m3/s", "Mill Creek", ["The gauge moved."])
    table = pd.DataFrame({"lower": PEAKS, "upper": PEAKS, "stage": 1})
    table.attrs["units"] = "m3/s"
    for data, expected in (
        (record, ("Mill Creek", "m3/s", ["The gauge moved."])),
        (table, (None, "m3/s", ["Columns not used: stage."])),
        (PEAKS.tolist(), (None, None, [])),
    ):
        study = ph.bulletin17c(data)
        assert (study.name, study.unit, study.notes) == expected


def test_the_repr_is_one_line():
    study = ph.bulletin17c(ph.Record(PEAKS, name="Mill Creek"), -0.2, 0.3, skew="regional")
    assert (
        repr(study) == "<Bulletin17C of Mill Creek: 30 years, 0 low outliers, regional skew -0.200>"
    )


@pytest.mark.slow
def test_the_curve_is_also_called_return_levels():
    ax = ph.bulletin17c(PEAKS).plot("return_levels", ax=Figure().subplots())
    assert "Log-Pearson III" in [line.get_label() for line in ax.lines]


def test_an_aep_is_one_over_the_period_for_peaks_that_come_once_a_year():
    study = ph.bulletin17c(ph.Record(PEAKS, events_per_year=1, threshold=100))
    logarithms = np.log10(PEAKS)
    assert study.return_level(aep=0.5).estimate == pytest.approx(10 ** logarithms.mean())
    assert study.levels_frame(2)["aep"].tolist() == [0.5]


def test_a_file_of_intervals_takes_a_unit_and_says_that_it_is_not_scaled(cli, write):
    table = pd.DataFrame({"lower": PEAKS, "upper": PEAKS}).rename_axis("year")
    command = "bulletin17c", write(table.to_csv(), "a.csv"), "--unit", "m3/s", "--format", "json"
    assert json.loads(cli(*command)[1])["unit"] == "m3/s"
    scaled = json.loads(cli(*command, "--scale", 0.0283)[1])
    assert scaled["unit"] is None
    assert "not scaled" in " ".join(scaled["notes"])


@pytest.mark.doubts("break", "excluded_values", "parameter_on_limit", "rough_covariance")
def test_a_break_is_doubted_though_all_before_it_is_censored():
    study = ph.bulletin17c(PEAKS.where(PEAKS.index > 1995, PEAKS / 30))
    assert study.years.loc[:1995, "low_outlier"].all()
    (doubt,) = (doubt for doubt in study.document().warnings if doubt.code == "break")
    assert "after 1995" in doubt
