import numpy as np
import pyhomogeneity
import pymannkendall
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.checks import slopes

from support import FLOODS

NILE = ph.example("nile")
PEERS = {"range": "range", "q": "q", "u": "u", "likelihood": "likelihood_ratio"}


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["snht", *PEERS])
@pytest.mark.parametrize("x", [FLOODS, NILE.series.to_numpy()[20:]])
def test_against_pyhomogeneity(kind, x):
    np.random.seed(1)  # noqa: NPY002
    if kind == "snht":
        ours, theirs = ph.snht(x, null="normal"), pyhomogeneity.snht_test(x, sim=2000)
    else:
        ours = ph.buishand(x, kind, null="normal")
        theirs = getattr(pyhomogeneity, f"buishand_{PEERS[kind]}_test")(x, sim=2000)
    assert (ours.statistic, ours.position) == pytest.approx((theirs[3], theirs.cp))
    assert ours.pvalue == pytest.approx(theirs.p, abs=0.04)


@pytest.mark.simulation
def test_shuffling_keeps_the_level_on_skewed_values():
    rows = np.random.default_rng(1).lognormal(0, 1, (1000, 40))
    assert 0.03 < (ph.snht(rows, n_sim=199).pvalue <= 0.05).mean() < 0.06
    assert 0.035 < (ph.buishand(rows, n_sim=999).pvalue <= 0.05).mean() < 0.065
    assert (ph.snht(rows, n_sim=199, null="normal").pvalue <= 0.05).mean() > 0.07


@pytest.mark.doubts("missing_values")
def test_gaps_keep_the_years_and_a_constant_series_has_no_break():
    holed = NILE.series.mask(NILE.series.index < 1875)
    assert (ph.snht(holed).year, ph.buishand(holed).position) == (1898, 24)
    assert ph.buishand([3.0] * 10).pvalue == 1


@pytest.mark.parametrize("pairwise", [2000, 10])
@pytest.mark.parametrize("level", [0.9, 0.95])
def test_the_limits_of_sens_slope(monkeypatch, pairwise, level):
    monkeypatch.setattr(slopes, "_PAIRWISE", pairwise)
    series = NILE.series.drop(range(1900, 1910))
    ours, theirs = (
        ph.mann_kendall(series, slope=True, confidence_level=level),
        stats.theilslopes(series, series.index, level),
    )
    assert (ours.slope, ours.slope_lower, ours.slope_upper) == pytest.approx(
        (theirs.slope, theirs.low_slope, theirs.high_slope)
    )
    assert ph.mann_kendall(FLOODS, slope=True).slope == pytest.approx(
        pymannkendall.sens_slope(FLOODS).slope
    )


def test_ties_in_a_shuffled_break_count_half():
    """One great flood stands at an end in a fifth of the shuffles, and none goes further."""
    assert ph.snht(np.r_[9.0, np.zeros(9)]).pvalue == pytest.approx(0.1, abs=0.01)
