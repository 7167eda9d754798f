"""A distribution whose every parameter is given, against a record."""

import json

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import pyhydro as ph
from pyhydro import legacy

from reported import daily
from support import FLOODS, NILE, codes

GIVEN = {"location": 27.0, "scale": 17.0}
GUMBEL = stats.gumbel_r(27, 17)


def test_levels_and_tests_are_those_of_the_given_distribution():
    fit = ph.fit(FLOODS, "gumbel", fixed=GIVEN)
    assert (fit.params, fit.method, fit.uncertainty) == (GIVEN, "given", "none")
    assert fit.return_level(100).estimate == pytest.approx(GUMBEL.isf(0.01))
    assert fit.loglik == pytest.approx(GUMBEL.logpdf(FLOODS).sum())
    x = np.random.default_rng(1).gumbel(30, 17, 40)
    test = ph.fit(x, "gumbel", fixed=GIVEN).goodness_of_fit("ks", n_sim=9999)
    expected = stats.kstest(x, GUMBEL.cdf)
    assert (test.statistic, test.pvalue_nominal) == pytest.approx(tuple(expected))
    assert test.pvalue == pytest.approx(expected.pvalue, abs=0.015)
    chi2 = fit.goodness_of_fit("chi2", classes=5)
    assert chi2.pvalue_nominal == pytest.approx(stats.chi2.sf(chi2.statistic, 4))


@pytest.mark.parametrize("kind", ["return_levels", "qq", "density", "order_statistics"])
def test_it_is_plotted_against_the_record(kind):
    ax = ph.fit(FLOODS, "gumbel", fixed=GIVEN).plot(kind, ax=Figure().subplots())
    assert ax.lines


@pytest.mark.doubts("break", "rejected_law", "trend")
@pytest.mark.slow
def test_the_command_tests_it_and_writes_a_report(cli, tmp_path):
    flags = [
        "--distribution",
        "PE3",
        "--fixed",
        "mean=1100",
        "--fixed",
        "sd=170",
        "--fixed",
        "skew=0.5",
    ]
    data = json.loads(
        cli("fit", NILE, *flags, "--format", "json", "--report", tmp_path / "a.html")[1]
    )
    expected = stats.pearson3.isf(0.01, 0.5, 1100, 170)
    assert data["return_levels"][-1]["estimate"] == pytest.approx(expected)
    assert data["answer"].count("the record rejects this distribution.") == 1
    assert max(test["pvalue"] for test in data["tests"]) < 0.01
    page = (tmp_path / "a.html").read_text()
    assert (page.count("Kolmogorov-Smirnov"), page.count("given and not fitted")) == (1, 1)


@pytest.mark.doubts("excluded_values")
def test_any_distribution_can_be_given_as_itself():
    orstom = legacy.pgama(FLOODS, 0)
    fit = ph.fit(FLOODS, orstom.distribution)
    assert fit.return_level(100).estimate == pytest.approx(orstom.return_level(100))
    assert "is consistent with" in fit.summary()
    wakeby = ph.distribution("wakeby", a=0.5, b=2, c=1.5, d=0.2, e=-1)
    assert "excluded_values" in codes(ph.fit(FLOODS - 10, distribution=wakeby))


def test_it_goes_with_peaks_minima_zeros_and_a_history():
    peaks = daily().peaks_over_threshold(threshold=900)
    fit = ph.fit(peaks, "exponential2", fixed={"location": 900, "scale": 500})
    assert fit.return_level(50).estimate == pytest.approx(
        900 + 500 * np.log(50 * peaks.events_per_year)
    )
    lows = ph.fit(
        [*FLOODS, 0, 0],
        "lognormal",
        fixed={"log_mean": 3, "log_sd": 1},
        extreme="low",
        split_zeros=True,
    )
    assert lows.return_level(10).estimate == pytest.approx(
        np.exp(3 + stats.norm.ppf((4.2 - 2) / 40))
    )
    past = ph.fit(ph.Censored.from_history(FLOODS, 50, 90, [95]), "gumbel", fixed=GIVEN)
    assert past.loglik == pytest.approx(GUMBEL.logpdf([*FLOODS, 95]).sum() + 49 * GUMBEL.logcdf(90))
    assert "cannot test it" in past.document().answer


@pytest.mark.parametrize(
    ("law", "skew"),
    [
        ("gumbel", None),
        ("normal", None),
        ("lognormal", None),
        ("gpd2", None),
        ("pearson3", -0.7),
        ("gev", 2),
        ("gev_min", 0.4),
        ("gpd3", 1.5),
        ("weibull", 0.5),
        ("ln3", 1),
        ("glo", 1),
    ],
)
def test_moments_give_a_distribution_that_has_them(law, skew):
    moments = {"mean": 100, "sd": 30} | ({} if skew is None else {"skew": skew})
    found = ph.distribution(law, **moments)
    assert [found.mean(), found.std(), found.skewness()][: len(moments)] == pytest.approx(
        list(moments.values())
    )


def test_moments_of_logarithms_in_either_base():
    expected = 10 ** stats.pearson3.isf(0.01, -0.4, 3, 0.25)
    assert ph.distribution("LP3", log10_mean=3, log10_sd=0.25, log10_skew=-0.4).isf(
        0.01
    ) == pytest.approx(expected)
    natural = {"log_mean": 3 * np.log(10), "log_sd": 0.25 * np.log(10), "log_skew": -0.4}
    assert ph.distribution("LP3", **natural).isf(0.01) == pytest.approx(expected)
    with pytest.raises(ph.DataError, match="log10_mean, log10_sd, log10_skew; got mean"):
        ph.distribution("LP3", mean=3, sd=0.25, skew=-0.4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda: ph.fit(FLOODS, "gumbel", uncertainty="boot", fixed=GIVEN),
            "no confidence intervals",
        ),
        (lambda: ph.fit(FLOODS, "gumbel", fixed=GIVEN).design_level(100), "all given"),
        (lambda: ph.fit(FLOODS, "pearson3", fixed={"skew": 0.5}), "all together"),
        (
            lambda: ph.fit(FLOODS, ph.distribution("gumbel", **GIVEN), fixed=GIVEN),
            "none can be fixed",
        ),
        (lambda: ph.fit_many([FLOODS], "gumbel", fixed=GIVEN), "nothing to fit"),
        (lambda: ph.distribution("ln3", mean=1, sd=1, skew=-1), "cannot have the moments"),
        (lambda: ph.distribution("gev", mean=1, sd=0, skew=1), "sd must be positive"),
    ],
)
def test_what_a_given_distribution_cannot_do(call, cause):
    with pytest.raises(ph.DataError, match=cause):
        call()
