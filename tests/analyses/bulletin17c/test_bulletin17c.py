import datetime
import json

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special, stats
from studies.rivers import michigan

import pyhydro as ph
from pyhydro.analyses.bulletin17c.peakfq.examples import agreement, cases, table_of
from pyhydro.base.native import bulletin17c

from support import FLOODS, SHARED, daily, doubts_of

CASES = cases()
SANDY = next(case for case in CASES if "Sandy" in case["name"])
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"][:8])
SKEW = ("--regional-skew", -0.5, "--regional-skew-mse", 0.3025)


def fit_of(case, **options):
    return ph.bulletin17c(
        table_of(case), case["regional_skew"], case["regional_skew_mse"], **options
    )


def sandy_peaks(codes=None):
    table = table_of(SANDY).query("lower == upper")
    return [(y, row.lower, (codes or {}).get(y, "7" * row.historic)) for y, row in table.iterrows()]


def rdb(peaks):
    head = "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t33s\n"
    return head + "".join(f"USGS\t03606500\t{y - 1}-11-05\t{q:g}\t{c}\n" for y, q, c in peaks)


def cards(station, peaks):
    rows = "".join(f"3{station:15}{y}0305{q:7.0f}{c:12}\n" for y, q, c in peaks)
    return f"N{station:15}RIVER\n{rows}"


def is_sandy(data):
    expected = SANDY["expected"]
    assert data["params"] == pytest.approx({k: expected[k] for k in data["params"]}, abs=1e-4)


@each_case
def test_against_peakfq(case):
    assert agreement(case).within
    fit, theirs = fit_of(case), case["intermediate"]
    assert fit.low_outlier_threshold == case["expected"]["low_outlier_threshold"]
    assert fit.skews["station"] == pytest.approx(
        (theirs["station_skew"], theirs["station_skew_mse"]), abs=1e-3
    )
    positions = [p for _, p in theirs["largest_plotting_positions"]]
    assert fit.years["position"].nsmallest(5).tolist() == pytest.approx(positions, rel=1e-4)
    assert "solved" not in " ".join(fit.warnings)


@pytest.mark.doubts("rough_covariance")
def test_the_bulletins_own_weighting():
    cains = next(case for case in CASES if "Cains" in case["name"])
    assert fit_of(cains, weighting="bulletin").params["skew"] == pytest.approx(-0.480, abs=5e-4)
    assert fit_of(cains, skew="regional").params["skew"] == cains["regional_skew"]


@pytest.mark.parametrize(
    ("n", "r", "depth"), [(10, 1, 3.0), (12, 5, 1.5), (20, 3, 2.5), (14, 7, 0.9)]
)
def test_pvalues_against_scipys_noncentral_t(n, r, depth):
    above = stats.norm.ppf(np.arange(r + 1, n + 1) / (n + 1))
    x = np.r_[[above[0] - depth * above.std()] * r, above]
    omega, k = (x[0] - above.mean()) / above.std(ddof=1), n - r

    def given(u):
        z = special.ndtri(special.betaincinv(r, k + 1, u))
        h, c2, skew, excess = stats.truncnorm(z, np.inf).stats("mvsk")
        alpha = 1 / ((excess + 2) / k + 2 / (k * (k - 1)))
        s = np.sqrt(c2 / alpha) * special.poch(alpha, 0.5)
        c = skew * c2**1.5 / (2 * s * np.sqrt(k * (k - 1)))
        v = c2 / k - (slope := c / (c2 - s**2)) * c
        return stats.nct.sf(
            -(omega + slope) * np.sqrt(c2 / v), 2 * alpha, (h - slope * s - z) / v**0.5
        )

    expected = integrate.fixed_quad(
        lambda y: [given(u) for u in special.ndtr(y)] * stats.norm.pdf(y), -5, 5, n=30
    )[0]
    assert bulletin17c.outlier_pvalues(x, r)[-1] == pytest.approx(expected, rel=5e-3)


def test_a_complete_record_gives_its_sample_moments():
    fit, x = ph.bulletin17c(FLOODS, low_outlier_threshold=0), np.log10(FLOODS)
    assert list(fit.params.values()) == pytest.approx(
        [x.mean(), x.std(ddof=1), stats.skew(x, bias=False)]
    )
    assert (fit.low_outliers, fit.low_outlier_threshold) == (0, None)
    assert ph.bulletin17c(FLOODS, low_outlier_threshold=20).low_outliers == (FLOODS < 20).sum()


@pytest.mark.doubts("rough_covariance")
def test_many_zeros_take_the_single_test():
    x, size = np.log10(FLOODS[:20]), np.log10(20)
    fit = ph.bulletin17c([*FLOODS[:20], *[0] * 20])
    reach = -0.9043 + 3.345 * size**0.5 - 0.4046 * size
    assert fit.low_outlier_threshold == pytest.approx(10 ** (x.mean() - reach * x.std(ddof=1)))
    assert fit.low_outliers == 20 + (FLOODS[:20] < fit.low_outlier_threshold).sum()


@pytest.mark.slow
def test_a_usgs_file_with_its_threshold(cli, write, tmp_path):
    file, page = write(rdb(sandy_peaks())), tmp_path / "study.html"
    code, _, message = cli("bulletin17c", file)
    assert (code, "1897 (25000)" in message, "--threshold FIRST" in message) == (2, True, True)
    for period in ("1890,1929,18000", "1890-1973=18000"):
        out = cli(
            "bulletin17c", file, "--threshold", period, *SKEW, "--format", "json", "--report", page
        )[1]
        is_sandy(json.loads(out))
    assert "not a USGS product" in page.read_text()
    assert ph.bulletin17c(ph.read(file), ignore_historic=True).n == 44
    assert cli("bulletin17c", file, "--threshold", "1890,1929,18,000")[0] == 2


@pytest.mark.doubts(
    "censored_peaks",
    "coded_peaks",
    "dam_failure",
    "opportunistic_peaks",
    "peaks_left_out",
    "regulated",
)
def test_codes(write):
    codes = {1940: "4", 1935: "8", 1950: "6", 1951: "C", 1952: "3", 1953: "O", 1954: "2,Bd"}
    record = ph.read(write(rdb(sandy_peaks(codes))))
    fit, told = doubts_of(lambda: ph.bulletin17c(record, thresholds=[(1890, 1929, 18000)]))
    years = fit.years.iloc[:, :4]
    assert years.loc[1940].tolist() == [0, 1680, 1680, np.inf]
    assert years.loc[1935].tolist() == [17000, np.inf, 0, 17000]
    assert sorted({*range(1890, 1974)} - {*years.index}) == [1950, 1951, 1952, 1953]
    assert all(text in told for text in ("1950 to 1951", "1952", "1953"))
    assert ph.bulletin17c(record, thresholds=[(1890, 1929, 18000)], regulated=True).n == 82


def test_a_table_of_intervals(cli, write):
    text = table_of(SANDY).rename_axis("year").to_csv()
    is_sandy(json.loads(cli("bulletin17c", write(text), *SKEW, "--format", "json")[1]))
    table = table_of(SANDY).replace(np.inf, None).rename_axis("water_year").reset_index()
    is_sandy(ph.bulletin17c(table, -0.5, 0.3025).to_dict())


SPECIFICATION = """I ASCI C:\\Studies\\Old one\\PEAKS.TXT
O File {out}
O ConfInterval 0.95
' A comment
Station 03606500
     Analyze EMA
     PCPT_Thresh 1890 1973 0 1E+20 Default
     PCPT_Thresh 1890 1929 18000 1E+20 Historic 1
     SkewOpt Weighted
     GenSkew -0.5
     SkewSE 0.55
     LOType MGBT
     Latitude 36
Station 02
     PCPT_Thresh 1935 1973 0 1E+20
     PCPT_Thresh 1960 1961 1E+20 1E+20
     Interval 1940 1000 2000
     Peak 1941 -8888
     Peak 1942 99
     SkewOpt Station
     LOType FIXED
     LoThresh 500
     GageBase 40
Station 0360
"""


@pytest.mark.doubts(
    "excluded_values",
    "left_out_peaks",
    "no_result",
    "parameter_on_limit",
    "peaks_left_out",
    "unhonoured_keywords",
)
@pytest.mark.slow
def test_a_specification(cli, write, tmp_path):
    write(cards("03606500", sandy_peaks()) + cards("02", sandy_peaks()), "peaks.txt")
    file = write(SPECIFICATION.format(out=tmp_path / "out.prt").replace("\n", "\r\n"), "study.psf")
    code, out, _ = cli("bulletin17c", file, "--format", "json")
    data = json.loads(out)
    first, second = data["stations"]
    is_sandy(first)
    assert (code, list(data["failed"]), first["confidence_level"]) == (1, ["0360"], 0.95)
    assert (second["n"], second["low_outliers"]) == (39 - 3, 1)
    assert "GageBase" in " ".join(data["warnings"])
    assert "O File" in " ".join(data["notes"])
    assert first["position"] == "Latitude 36"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["peaks.txt", "study.psf"]
    assert cli("bulletin17c", file, "--station", "02", "--report", tmp_path / "a.html")[0] == 0
    assert cli("bulletin17c", file, "--report", tmp_path / "peaks.txt")[0] == 2
    assert "takes no --regulated" in cli("bulletin17c", file, "--regulated")[2]


YEARLY = pd.Series(FLOODS, range(1910, 1950))


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (FLOODS[:8], {}, "need 10"),
        ([*FLOODS, -3], {}, "negative flow"),
        ([7.0] * 20, {}, "not all equal"),
        ([0.0] * 20, {}, "zeros"),
        ([*FLOODS, 0], {"low_outlier_threshold": 0}, "zeros"),
        (FLOODS, {"regional_skew": 0.1}, "go together"),
        (FLOODS, {"thresholds": [(1, 5, 90)]}, "their years"),
        (YEARLY, {"thresholds": (1890, 1909, 90)}, "a first year"),
        (YEARLY, {"thresholds": [(1909, 1890, 90)]}, "backwards"),
        (daily("2000-01-01", "2020-01-01"), {}, "several values a year"),
        (ph.Record(YEARLY, extreme="low"), {}, "are annual minima"),
        (pd.DataFrame({"lower": YEARLY, "upper": YEARLY / 2}), {}, "above its upper"),
    ],
)
def test_bad_input(data, options, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.bulletin17c(data, **options)


@pytest.mark.slow
@pytest.mark.doubts("no_perception_threshold", "unlikely_threshold")
def test_every_real_station_gets_an_answer():
    fits = [ph.bulletin17c(x, 0.1, 0.2) for x in michigan().values()]
    if (more := SHARED / "bulletin17c/more-stations.json").exists():
        fits += [fit_of(case) for case in json.loads(more.read_text())]
    for fit in fits:
        found = fit.return_level([2, 100])
        assert (found.lower < found.estimate).all() & (found.estimate < found.upper).all()
    assert np.mean(["could not be solved" in " ".join(fit.warnings) for fit in fits]) < 0.05


@pytest.mark.doubts("unlikely_threshold")
def test_a_threshold_in_another_unit_or_the_future():
    assert (
        "check that threshold"
        in doubts_of(lambda: ph.bulletin17c(YEARLY, thresholds=[(1890, 1909, 0.09)]))[1]
    )
    assert not any("check that threshold" in " ".join(fit_of(case).warnings) for case in CASES)
    with pytest.raises(ph.DataError, match="a year must be"):
        ph.bulletin17c(YEARLY, thresholds=[(1890, 9109, 90)])


def test_a_table_whose_points_may_group_thousands_is_asked_about(cli, write):
    rows = "".join(f"{year};{flow:.3f};{flow:.3f}\n" for year, flow in YEARLY.items())
    assert "--decimal" in cli("bulletin17c", write(f"year;lower;upper\n{rows}"))[2]


def test_only_the_dry_rows_are_left_out_of_the_agreement():
    """Orestimba Creek was dry in 12 years of 82, so 85.4% had a flow."""
    (case,) = (case for case in CASES if case["name"].startswith("11274500"))
    flows = fit_of(case).return_level(aep=[0.99, 0.86, 0.85]).estimate
    assert (flows > 0).tolist() == [False, False, True]


@pytest.mark.doubts("excluded_values")
def test_the_bound_of_a_bulletin_curve():
    logs = np.r_[3 - stats.gamma(1.2, scale=0.3).ppf(np.linspace(0.02, 0.98, 60)), 3.4]
    flows = pd.Series(10**logs, range(1950, 2011))
    bound = 10 ** (logs.mean() - 2 * logs.std(ddof=1) / stats.skew(logs, bias=False))
    found = ph.bulletin17c(flows, low_outlier_threshold=0, skew="station")
    (doubt,) = (doubt for doubt in found.warnings if doubt.code == "excluded_values")
    assert f"above at {bound:.5g}" in doubt


@pytest.mark.doubts("unlikely_threshold")
def test_an_unlikely_threshold_gives_the_share_of_other_years_under_it():
    """Nine of 38 gauged floods are under 9.5."""
    flows = pd.Series(np.arange(1.0, 39), range(1980, 2018))
    found = ph.bulletin17c(flows, thresholds=[(1900, 1979, 9.5, np.inf)], low_outlier_threshold=0)
    (doubt,) = (doubt for doubt in found.warnings if doubt.code == "unlikely_threshold")
    assert "80 of 80 years" in doubt
    assert "only 24% of" in doubt


@pytest.mark.parametrize(("gap", "noted"), [(0.45, False), (0.55, True)])
def test_skews_that_differ_by_a_half_are_noted(gap, noted):
    station = stats.skew(np.log(FLOODS), bias=False)
    study = ph.bulletin17c(FLOODS, station + gap, 0.3, low_outlier_threshold=0)
    assert any("differ by more than 0.5" in note for note in study.notes) is noted


@pytest.mark.doubts("wild_value")
def test_a_flood_is_wild_in_bulletin_17c_only_if_its_logarithm_is():
    """Both largest floods are twenty times the next; only the first is 3.5 deviations out."""
    for deviation, wild in ((0.2, True), (1.2, False)):
        logs = 3 + deviation * stats.norm.ppf((np.arange(40) + 0.5) / 40)
        study = ph.bulletin17c(10 ** np.r_[logs, logs[-1] + 1.3], low_outlier_threshold=0)
        assert any(doubt.code == "wild_value" for doubt in study.warnings) is wild


def test_a_study_by_bulletin_17c_counts_its_years():
    gappy = YEARLY.mask(YEARLY.index.isin([1915, 1920]))
    study = ph.bulletin17c(gappy, thresholds=[(1950, datetime.date.today().year + 1, 200)])
    assert "2 years without a value." in study.notes
    assert ph.bulletin17c(YEARLY, until=1939).n == 30
    assert ph.bulletin17c(pd.DataFrame({"lower": FLOODS, "upper": FLOODS})).n == 40
    assert study.to_frame([50]).filter(like="aep").squeeze() == pytest.approx(0.02)
