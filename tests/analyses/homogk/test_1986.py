"""HOMOGK's answer of 1986, its chart, its report, and a season."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import optimize, signal, stats

import pyhydro as ph
from pyhydro import legacy

from support import ROOT

TABLE_2 = (ROOT / "reference_outputs/der-megreditchian-table2.csv", "--class-table", "--sizes", 52)
DAYS = pd.date_range("1970-01-01", "1975-12-31", name="date")
DAILY = pd.Series(np.random.default_rng(4).gamma(3, 9, len(DAYS)), DAYS, name="flow")


def equation_18(t, k):
    """The upper tail of the corrected limit."""
    r = np.arange(1, k)
    return 1 - np.prod((1 - np.exp(-2 * r * t**2)) ** (k - r))


@pytest.mark.slow
def test_the_papers_table_has_the_papers_labels_and_law(run):
    text = run("homogk", *TABLE_2, "--convention", 1986).out
    for label in ("GK (+)", "SK (+)", "D2K", "SANS REGROUPEMENT", "DDL", " 361 ", "ENTROPIE"):
        assert label in text
    data = json.loads(run("homogk", *TABLE_2, "--convention", 1986, "--format", "json").out)
    first = data["tests"][0]
    scaled = 20 / 52 * 26**0.5
    assert (first["label"], first["method"]) == ("GK (+)", "limit")
    assert (first["scaled"], first["pvalue"]) == pytest.approx((scaled, equation_18(scaled, 20)))
    unmerged = data["tests"][-1]
    assert unmerged["pvalue"] == pytest.approx(stats.chi2.sf(unmerged["statistic"], 361))
    for row in data["critical_values"]:
        assert equation_18(row["critical"], 20) == pytest.approx(row["level"])
    assert "SK (+) is 1.96, which is above figure 4's critical value of 1.72" in data["answer"]


@pytest.mark.slow
def test_the_floor_of_the_permutations_is_shown_as_a_limit(run):
    line = next(each for each in run("homogk", *TABLE_2).out.splitlines() if "GK (+)" in each)
    assert line.split()[-4:] == ["0.009", "≤", "0.001", "permutation"]


def test_years_of_unequal_length_have_the_papers_law_too():
    options = {"effective_size": 365, "n_sim": 19}
    test = ph.homogeneity(DAILY, "decrease", **options).der_megreditchian
    assert (test.method, test.n_sim) == ("permutation", 19)
    assert test.pvalue_nominal == pytest.approx(equation_18(test.scaled, 6))
    old = ph.homogeneity(DAILY, "decrease", convention="1986", **options)
    classed = ph.homogeneity(DAILY, "decrease", from_classes=True, regroup="extremes", **options)
    assert old.to_frame()["statistic"].equals(classed.to_frame()["statistic"])
    assert old.der_megreditchian.pvalue == pytest.approx(
        equation_18(old.der_megreditchian.scaled, 6)
    )
    assert old.sides.loc[("fisz_chang", "increase"), "method"] == "limit"


def test_two_samples_have_kolmogorovs_limit_on_both_sides():
    x, y = DAILY.to_numpy()[:50], DAILY.to_numpy()[50:120]
    test = ph.homogeneity([x, y], n_sim=19).der_megreditchian
    scaled = stats.ks_2samp(x, y).statistic * (50 * 70 / 120) ** 0.5
    assert test.pvalue_nominal == pytest.approx(stats.kstwobign.sf(scaled))


def test_a_verdict_that_ties_reverse_is_doubted():
    """Fisher's exact test gives 0.012 on one side, and Smirnov's limit exp(-1.62) = 0.2."""
    with pytest.warns(ph.FitWarning, match=r"der_megreditchian, 0\.2 against 0\.0[0-2]"):
        ph.homogeneity([[41, 9], [50, 0]], class_table=True, convention=1986)


def test_figure_4_has_the_critical_values():
    ax = legacy.plot_megreditchian(1.94, 20, ax=Figure().subplots())
    counts, critical = ax.lines[2].get_data()
    assert (counts[0], counts[-1]) == (2, 100)
    assert critical[18] == pytest.approx(optimize.brentq(lambda t: equation_18(t, 20) - 0.05, 1, 3))
    assert ax.lines[-1].get_xydata().tolist() == [[20, 1.94]]
    with pytest.raises(ph.DataError, match="needs both"):
        legacy.plot_megreditchian(1.94)


@pytest.mark.slow
def test_the_report_has_the_chart_and_never_overwrites_its_input(run, write, tmp_path):
    file = write(DAILY.to_csv())
    run("homogk", file, "--report", tmp_path / "h.html", "--site", "Resolute")
    page = (tmp_path / "h.html").read_text()
    assert (page.count("<img"), "Resolute" in page, "Table 3" in page) == (1, True, True)
    run("homogk", file, "--report", file, code=2)
    assert file.read_text() == DAILY.to_csv()


@pytest.mark.slow
def test_a_season_compares_those_months_of_each_year(run, write):
    data = json.loads(
        run("homogk", write(DAILY.to_csv()), "--months", "12,1,2", "--format", "json").out
    )
    winters = [DAILY[f"{year - 1}-12" : f"{year}-02"] for year in range(1971, 1976)]
    assert [row["n"] for row in data["samples"]] == list(map(len, winters))
    assert [row["mean"] for row in data["samples"]] == pytest.approx([w.mean() for w in winters])
    assert "changes nothing here" in run("homogk", *TABLE_2, "--months", "6").err
    with pytest.raises(ph.DataError, match="one dated series"):
        ph.homogeneity(winters, months=[1])


def test_the_test_of_1986_is_of_a_fall_and_tells_of_a_rise():
    values = stats.norm.ppf((np.arange(50) + 0.5) / 50, 50, 5)
    samples = [values, values + 90]
    # The samples do not overlap, so the gap is 1, and it is scaled by the root of 50 / 2.
    with pytest.warns(ph.FitWarning, match="a rise, with a scaled statistic of 5"):
        assert ph.homogeneity(samples, convention=1986, n_sim=99).der_megreditchian.scaled == 0
    fall = ph.homogeneity(samples[::-1], convention=1986, n_sim=99).der_megreditchian
    assert (fall.scaled, fall.method) == (pytest.approx(5), "limit")


def test_a_rejection_of_short_persistent_samples_is_doubted():
    days = pd.date_range("1990", "2009-12-31")
    noise = np.random.default_rng(0).normal(size=len(days))
    flow = pd.Series(100 + signal.lfilter([1], [1, -0.97], noise), days)
    with pytest.warns(ph.FitWarning, match="too short for their persistence"):
        assert ph.homogeneity(flow, months=[7], n_sim=19).gikhman_kiefer.pvalue < 0.05
    assert ph.homogeneity(flow, n_sim=19).gikhman_kiefer.pvalue > 0.05


@pytest.mark.slow
@pytest.mark.doubts("outside_assumptions")
@pytest.mark.parametrize(
    ("rho", "noise", "shift", "months", "is_false"),
    [(0.99, 1, 0, [6, 7, 8], True), (0.97, 0, 2, None, False)],
)
def test_most_false_rejections_are_doubted_and_most_true_ones_are_not(
    rho, noise, shift, months, is_false
):
    days = pd.date_range("1990", "1999-12-31")
    rng = np.random.default_rng(0)
    doubted = []
    for _ in range(20):
        slow = signal.lfilter([(1 - rho**2) ** 0.5], [1, -rho], rng.normal(size=len(days)))
        flow = 50 + slow + noise * rng.normal(size=len(days)) + shift * (days.year > 1994)
        with warnings.catch_warnings(record=True, action="always") as caught:
            result = ph.homogeneity(pd.Series(flow, days), months=months, n_sim=19)
        if result.gikhman_kiefer.pvalue < 0.05:
            doubted.append(bool(caught))
    assert len(doubted) >= 10
    assert np.mean(np.equal(doubted, is_false)) > 2 / 3
