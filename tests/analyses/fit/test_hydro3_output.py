"""Under HYDRO 3's convention, the command gives every number that HYDRO 3 does."""

import json

import numpy as np
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.report.formatting import probability

from support import FLOODS, PEERS, RECORDS, ROOT

MACON = (ROOT / "pyhydro/records/examples/ocmulgee.csv", "--column", "macon")


def test_both_kolmogorov_smirnov_pvalues_are_printed(run):
    text = run("fit", *MACON, "--convention", "hydro3").out
    line = next(each for each in text.splitlines() if each.strip().startswith("Kolmogorov"))
    nominal, calibrated = map(float, line.split()[2:])
    assert nominal == 0.989
    assert calibrated < 0.85
    assert "HYDRO 3's tests" not in run("fit", *MACON).out


def test_the_json_has_the_tests_the_draws_and_each_observation(run):
    data = json.loads(run("fit", *MACON, "--convention", "hydro3", "--format", "json").out)
    output = data["hydro3"]
    law = stats.genextreme(*(data["params"][name] for name in ("shape", "location", "scale")))
    ks = stats.kstest(FLOODS, law.cdf, method="asymp")
    assert output["kolmogorov_smirnov"]["statistic"] == pytest.approx(ks.statistic)
    assert output["kolmogorov_smirnov"]["pvalue"] == pytest.approx(ks.pvalue)
    peer = PEERS["records"]["ocmulgee_macon"]
    for test in ("mann_kendall", "pettitt"):
        assert output[test]["pvalue"] == pytest.approx(peer[test]["pval"])
    assert output["covariance"] == pytest.approx(np.cov(np.transpose(output["draws"])))
    assert np.shape(output["draws"]) == (1000, 3)
    columns = {
        key: [row[key] for row in output["observations"]] for key in output["observations"][0]
    }
    assert columns["frequency"] == pytest.approx((np.arange(40) + 0.5) / 40)
    assert columns["cdf"] == pytest.approx(law.cdf(np.sort(FLOODS)))
    assert columns["pdf"] == pytest.approx(law.pdf(np.sort(FLOODS)))


@pytest.mark.doubts("break", "trend", "rejected_law")
def test_counts_are_tested_as_ks_test_would():
    counts = RECORDS["counts"]
    data = ph.fit(counts, "poisson", "ml", "none", convention="hydro3").to_dict()["hydro3"]
    theirs = stats.kstest(counts, stats.poisson(counts.mean()).cdf, method="asymp")
    assert data["kolmogorov_smirnov"]["pvalue"] == pytest.approx(theirs.pvalue)
    assert data["draws"] is None


def test_a_history_has_no_test_of_fit_and_says_so():
    floods = ph.example("ocmulgee").with_history(1880, 90)
    text = ph.fit(floods, "gumbel", "ml", "none", convention="hydro3").summary()
    assert "Censored values have no test of fit." in text
    assert "Pettitt" in text


def test_compare_has_the_nominal_pvalue():
    row = ph.compare(FLOODS, ["gumbel"], test="ks", n_sim=19).to_frame().iloc[0]
    theirs = stats.kstest(FLOODS, "gumbel_r", stats.gumbel_r.fit(FLOODS), method="asymp")
    assert row["pvalue_nominal"] == pytest.approx(theirs.pvalue, abs=1e-5)


@pytest.mark.parametrize(
    ("p", "n_sim", "text"),
    [
        (0.001, 999, "≤ 0.001"),
        (0.002, 999, "0.002"),
        (1 / 300, 299, "≤ 0.004"),
        (1e-4, 9999, "< 0.001"),
    ],
)
def test_the_least_pvalue_of_a_simulation_is_a_limit(p, n_sim, text):
    assert probability(p, n_sim) == text


@pytest.mark.parametrize(("fixed", "of_location"), [({}, 1), ({"location": 36.2775}, 0)])
def test_the_normal_approximation_has_the_inverse_of_the_information(fixed, of_location):
    fit = ph.fit(FLOODS, "normal", "ml", "normal", fixed=fixed, convention="hydro3")
    expected = np.var(FLOODS) / len(FLOODS) * np.diag([of_location, 0.5])
    assert fit.to_dict(10)["hydro3"]["covariance"] == pytest.approx(expected, abs=1e-4)
