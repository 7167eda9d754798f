"""The statement that opens every result, and the paragraph of method."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.framework.registry import analyses
from pyhydro.inference.design import levels

from reported import RATING, YEARS, daily, document_of, floods
from support import FLOODS, codes


@pytest.mark.doubts("trend")
@pytest.mark.slow
@pytest.mark.parametrize("analysis", analyses())
def test_every_result_opens_with_its_answer(analysis):
    document = document_of(analysis)
    opening = " ".join(document.text().partition("\n\n")[0].split())
    stated = re.search(
        r"100-year (flood \(|depth \(over 1 h, )(1|0.995)% AEP\) is \d.* 90% confidence interval",
        opening,
    )
    assert stated or not analyses()[analysis].estimates
    assert opening.startswith(document.data["answer"])
    assert f"{len(document.warnings) or 'No'} doubt" in opening
    assert not re.search(r"\b(laws?|gev|pboot|lmom|passed)\b", document.text())


@pytest.mark.doubts("trend")
@pytest.mark.slow
@pytest.mark.parametrize("analysis", analyses())
def test_every_work_that_is_cited_is_listed(analysis):
    document = document_of(analysis)
    cited = set(re.findall(r"([A-Z]\w+)(?: and \w+)?, (\d{4})[);]", document.method_paragraph))
    listed = {re.match(r"(\w+),.*?\((\d{4})\)", work).groups() for work in document.references}
    assert cited == listed != set()


def test_the_answer_has_the_numbers_of_the_fit():
    fit = ph.fit(ph.example("portpirie"), "gev", "ml")
    design = fit.design_level(100).estimate
    # Coles (2001), section 3.4.1, has 4.69, and a profile interval of 4.50 to 5.27.
    assert re.match(
        r"The 100-year return level \(1% AEP\) is 4\.6[89]\d m, with a 95% confidence interval of "
        rf"4\.49\d to 5\.26\d\. The value to design for is {design:.3f} m\. "
        r"This rests on 65 annual maxima, from 1923 to 1987\. No doubt was raised\.$",
        fit.document(confidence_level=0.95).statement,
    )


def rain():
    return ph.Record(daily().series / 50, "mm")


@pytest.mark.doubts("beyond_record", "rejected_law")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("sample", "periods", "subject"),
    [
        (lambda: daily().annual_maxima(), [10, 100, 500], "100-year flood (1% AEP)"),
        (lambda: daily().annual_maxima(), [50, 2], "50-year flood (2% AEP)"),
        (lambda: daily().annual_maxima(window=3), None, "100-year flood (3-day mean, 1% AEP)"),
        (lambda: daily().peaks_over_threshold(3), [1], "1-year flood (63.2% AEP)"),
        (
            lambda: daily().annual_minima(4, window=7),
            None,
            "10-year low flow (7Q10, 10% annual chance",
        ),
        (lambda: daily().monthly_minima(), [5], "5-year low flow (monthly mean, 20% annual"),
        (lambda: rain().annual_maxima(window=2, total=True), None, "depth (2-day total, 1% AEP)"),
        (lambda: FLOODS, None, "100-year return level (1% AEP)"),
    ],
)
def test_the_answer_names_its_quantity(sample, periods, subject):
    assert subject in ph.fit(sample(), "gumbel", rng=1).document(periods).answer


@pytest.mark.doubts("excluded_values", "stand_in_law")
def test_an_answer_without_limits_or_a_design_level():
    answer = ph.fit(ph.example("ocmulgee"), "wakeby", uncertainty="none").document().answer
    assert re.search(
        r"is [\d.]+ × 1000 ft3/s\. This fit gives no design level\. This rests", answer
    )


@pytest.mark.doubts(
    "beyond_record", "few_values", "high_variability", "unbounded_interval", "ranked_values"
)
@pytest.mark.slow
def test_an_open_confidence_interval_is_said_in_words():
    fit = ph.fit([1, 2, 3, 4, 6, 9, 20, 90], "gev", "ml")
    assert fit.return_level(100, 0.999999).unbounded
    assert re.search(r"from [\d.]+ to no limit", fit.document(100, 0.999999).answer)


@pytest.mark.doubts("break", "trend")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("fit", "said", "unsaid"),
    [
        (
            lambda: ph.fit(daily().annual_maxima(10), "LP3", "mom", n_sim=200, rng=1),
            ["start in October", "log-Pearson III", "by moments", "200 refits", "parametric"],
            ["L-moments", "censored", "Poisson"],
        ),
        (
            lambda: ph.fit(
                daily().peaks_over_threshold(threshold=900), "GPD", fixed={"location": 900}
            ),
            ["(POT) of 900 ft3/s", "Poisson", "location was fixed at 900", "own rate of peaks"],
            ["start in", "posterior, by"],
        ),
        (
            lambda: ph.fit(floods().with_history(1850, 9e5)),
            ["100 annual maxima", "60 values as censored", "Stedinger and Cohn", "profile"],
            ["pivotal"],
        ),
        (
            lambda: ph.fit(floods(), rating_errors=RATING, rng=1),
            ["Neppel", "Markov chain", "mode of the posterior"],
            ["profile"],
        ),
        (
            lambda: ph.fit([*FLOODS, *[0] * 10], "kappa", uncertainty="none", split_zeros=True),
            ["probability of its own, 0.2,", "No confidence intervals"],
            ["design level"],
        ),
        (
            lambda: ph.bulletin17c(floods(), -0.1, 0.3, weighting="bulletin"),
            ["(EMA)", "Bulletin's rule", "skew, -0.1, whose mean square error is 0.3"],
            ["PeakFQ", "by bounds"],
        ),
        (
            lambda: ph.nonstationary(floods(), location=[], scale=["year"], adjust=False),
            ["scale linear in year", "profile likelihood"],
            ["location linear", "Fraser", "Rootzén"],
        ),
    ],
)
def test_the_method_is_what_ran(fit, said, unsaid):
    paragraph = fit().document().method_paragraph
    assert [words for words in said if words not in paragraph] == []
    assert [words for words in unsaid if words in paragraph] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("result", "posteriors"),
    [(lambda: ph.fit(FLOODS, rng=1), 1), (lambda: ph.seasonal(daily(), n_sim=50, rng=1), 2)],
)
def test_a_report_computes_its_posterior_once(result, posteriors, monkeypatch, tmp_path):
    calls = []
    integrate = levels.integrate
    monkeypatch.setattr(levels, "integrate", lambda *given: calls.append(1) or integrate(*given))
    result().report(tmp_path / "a.html")
    assert len(calls) == posteriors


@pytest.mark.doubts("wrong_tail")
def test_floods_that_are_fitted_as_low_flows_are_doubted():
    def doubts(heading):
        return codes(ph.fit(pd.Series(FLOODS, YEARS, name=heading), "gev_min", extreme="low"))

    assert "wrong_tail" in doubts("Annual peak (cfs)")
    assert "wrong_tail" not in doubts("Annual minimum (cfs)")
    lows = ph.Record(daily().series.rename("Peak Creek")).annual_minima()
    assert "wrong_tail" not in codes(ph.fit(lows, "gev_min"))


@pytest.mark.doubts("weak_tests")
@pytest.mark.slow
def test_check_shows_the_statistic_behind_its_pvalue(cli, write):
    file = write(daily().series["2015":].rename("flow").to_csv())
    shown = re.search(
        r"(\d+) degrees of freedom\): scaled statistic ([\d.]+), p-value ([\d.]+)",
        cli("check", file)[1],
    )
    freedom, statistic, pvalue = map(float, shown.groups())
    assert stats.chi2.sf(statistic, freedom) == pytest.approx(pvalue, abs=1e-3)


@pytest.mark.slow
def test_the_columns_of_a_csv_stay_under_their_headings(cli, write):
    file = write(daily().series["2020":].rename("flow").to_csv())
    table = pd.read_csv(write(cli("homogk", file, "--format", "csv")[1], "tests.csv"))
    assert set(table["alternative"]) == {"two-sided", "decrease", "increase"}


def test_the_help_cuts_no_description(cli):
    text = " ".join(cli("--help")[1].split())
    assert "..." not in text.partition("Options")[2]
    assert [each.name for each in analyses().values() if each.purpose not in text] == []
    assert text.index("fit ") < text.index("test a record: read ") < text.index("serve ")


@pytest.mark.parametrize(("level", "words"), [(0.8, "an 80%"), (0.9, "a 90%"), (0.18, "an 18%")])
def test_the_article_suits_the_confidence_level(level, words):
    answer = ph.fit(FLOODS, "gumbel", rng=1).document(100, level).answer
    assert f"with {words} confidence interval" in answer


def test_bulletin17c_rests_on_the_years_in_intervals_too():
    floods = np.asarray(ph.example("portpirie"))[:30]
    error = np.where(np.arange(30) < 12, 0.05, 0)
    table = pd.DataFrame({"lower": floods - error, "upper": floods + error}, range(1970, 2000))
    assert "on 30 annual maxima, from 1970 to 1999" in ph.bulletin17c(table).document().statement


def test_a_historical_flood_in_an_interval_is_no_annual_maximum():
    record = ph.Record(pd.Series(np.asarray(ph.example("ocmulgee")), range(1910, 1950)))
    study = ph.bulletin17c(record, thresholds=[(1880, 1909, 90)], intervals={1887: (92, 110)})
    assert "on 40 annual maxima, from 1910 to 1949" in study.document().statement
