"""Whole studies. The stations of studies/ are invented, and the values are PeakFQ 7.5.1's."""

import io
import json
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.web.app import create_app

from support import STUDIES, codes

SUFFIX = {"regional_skew": -0.15, "regional_skew_mse": 0.36, "thresholds": [(1950, 1990, 6000)]}


def run(cli, *arguments):
    code, out, said = cli("bulletin17c", *arguments, "--format", "json")
    assert code == 0, said
    data = json.loads(out)
    own = data.get("stations", [data])[0]
    return own | {"codes": [doubt["code"] for doubt in data["doubts"]]}


def row_at(data, period, table="return_levels"):
    (row,) = (row for row in data[table] if row["return_period"] == pytest.approx(period))
    return row


def figures(row):
    return row["estimate"], row["lower"], row["upper"]


def coulee(**options):
    return ph.bulletin17c(ph.read(STUDIES / "suffix.txt"), **SUFFIX, **options)


@pytest.mark.doubts("exact_skew", "left_out_peaks", "station_skew", "unlikely_threshold")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "flood", "doubts"),
    [
        ("suffix", (4369, 2668, 8717), []),
        ("no-historic", (2296, 1882, 3279), ["left_out_peaks", "unlikely_threshold"]),
        ("begin-year", (2163, 1848, 2675), ["left_out_peaks"]),
        ("no-station", (2296, 1897, 3389), ["station_skew"]),
        ("regional-no-se", (2238, 1907, 2807), ["exact_skew"]),
        ("regional", (2238, 1746, 3364), []),
    ],
)
def test_a_specification_means_what_it_means_to_peakfq(cli, name, flood, doubts):
    data = run(cli, STUDIES / f"{name}.psf")
    assert figures(row_at(data, 100)) == pytest.approx(flood, abs=1)
    assert data["codes"] == doubts


def test_cards_are_read_whatever_their_stations_number():
    record = ph.read(STUDIES / "suffix.txt", column=3)
    assert record.historical.to_dict() == {1950: 6000}


@pytest.mark.doubts("rough_covariance")
def test_no_flow_is_given_where_the_river_is_dry(cli):
    """12 years of 30 are dry. The chance of so many is 1% at an AEP of 0.8, and 42% at 0.63."""
    data = run(cli, STUDIES / "dry.psf", "--aep", "0.9,0.8,0.63,0.6,0.5,0.01")
    rows = [figures(row) for row in data["return_levels"]]
    assert rows[:3] == [(0, 0, 0), (0, 0, 0), (0, 0, None)]
    assert rows[3][0] > 0
    assert [rows[4][0], rows[5][0]] == pytest.approx([70.7, 1067], rel=1e-3)
    assert "failed_limit" not in data["codes"]
    assert data["return_levels"][0]["station_skew_flow"] == 0


@pytest.mark.doubts("idle_keywords", "unhonoured_keywords")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "doubts"),
    [
        ("GageBase 40", ["unhonoured_keywords"]),
        ("GageBase 0.000", []),
        ("Novelty 1", ["unhonoured_keywords"]),
        ("HiSys 2100", ["idle_keywords"]),
        ("O EMA No", ["unhonoured_keywords"]),
        ("O Plot Position 0.4", ["unhonoured_keywords"]),
        ("O Plot Position 0", []),
        ("'No remark", []),
    ],
)
def test_a_keyword_that_is_not_acted_on_is_named(cli, write, line, doubts):
    file = write((STUDIES / "regional.psf").read_text() + line, "a.psf")
    assert run(cli, file, "--peaks", STUDIES / "gauged.txt")["codes"] == doubts


@pytest.mark.doubts("rough_covariance")
def test_without_a_station_every_one_is_run(cli, write):
    write((STUDIES / "gauged.txt").read_text() + (STUDIES / "dry.txt").read_text(), "both.txt")
    out = cli(
        "bulletin17c", write("I ASCI both.txt\nSkewOpt Station\n", "a.psf"), "--format", "json"
    )[1]
    assert [each["station"] for each in json.loads(out)["stations"]] == ["99000200", "99000400"]


@pytest.mark.slow
def test_the_report_has_what_a_reviewer_checks(cli, tmp_path):
    flags = [
        "--regional-skew",
        -0.15,
        "--regional-skew-mse",
        0.36,
        "--regional-skew-source",
        "A <map>",
    ]
    flags += ["--threshold", "1950,1990,6000,Mill records, 2nd book"]
    data = run(cli, STUDIES / "suffix.txt", *flags, "--report", tmp_path / "a.html")
    hundred = row_at(data, 100)
    assert hundred["variance"] == pytest.approx(0.0218, abs=5e-5)
    assert hundred["station_skew_flow"] == pytest.approx(5276, abs=1)
    trend = [data["trend"][key] for key in ("tau", "pvalue", "slope")]
    assert trend == pytest.approx([-0.074, 0.673, -10.025], abs=5e-4)
    assert data["drainage_area"] == 48.2
    page = (tmp_path / "a.html").read_text()
    for shown in (
        "Mill records, 2nd book",
        "A &lt;map&gt;",
        "0.0218",
        "5276",
        "-0.074",
        "48.2 square",
    ):
        assert shown in page
    assert all(f"<td>{year}</td>" in page for year in range(1950, 2011))


def test_the_years_are_shown_as_entered_and_as_used():
    study = ph.bulletin17c(ph.read(STUDIES / "gauged.txt"), low_outlier_threshold=900)
    assert re.search(r"1982 +887 +0 to inf +0 to 900 +900 to inf +low outlier", study.summary())
    assert re.search(r"1981 +2100 +0 to inf +2100 +900 to inf\n", study.summary())


@pytest.mark.doubts("regression_conflict")
def test_weighting_with_a_regression():
    """By arithmetic: 4,369 with a variance of 0.0218, and 3,000 with 0.03."""
    study = coulee(regression={100: (3000, 0.03)})
    found = study.weighted_level()
    assert (*found.estimate, *found.lower, *found.upper) == pytest.approx(
        (3730, 2437, 5708), rel=1e-3
    )
    assert study.variance(aep=0.01) == pytest.approx(0.0218, abs=5e-5)
    assert row_at(study.to_dict(), 100, "weighted_levels")["variance"] == pytest.approx(
        0.01263, abs=2e-5
    )
    assert (
        "Weighted with the regression, the 100-year flood (1% AEP) is 37" in study.document().answer
    )
    assert not study.warnings
    assert codes(coulee(regression={100: (3000 / 35.3, 0.03)})) == ["regression_conflict"]
    assert codes(coulee(regression={50: (6000, 0.001), 100: (3000, 0.001)})) == [
        "regression_conflict"
    ]


@pytest.mark.doubts("distant_transfer")
@pytest.mark.parametrize(
    ("area", "doubts"),
    [(200, ["distant_transfer"]), (225, []), (675, []), (680, ["distant_transfer"])],
)
def test_a_transfer_by_area(area, doubts):
    """The Texas hydraulic manual takes 420 at 450 square miles to 280 at 200."""
    study = coulee(drainage_area=450, site_area=area, area_exponent=0.5)
    ratio = study.site_level(100).upper / study.return_level(100).upper
    assert ratio == pytest.approx(280 / 420 * (area / 200) ** 0.5)
    assert codes(study) == doubts


def test_the_weighted_flows_are_the_ones_transferred(cli):
    flags = ["--regional-skew", -0.15, "--regional-skew-mse", 0.36, "--threshold", "1950,1990,6000"]
    flags += ["--regression", "100,3000,0.03", "--site-area", 24.1, "--area-exponent", 1]
    (row,) = run(cli, STUDIES / "suffix.txt", *flags)["site_levels"]
    assert figures(row) == pytest.approx(np.array([3730, 2437, 5708]) / 2, rel=1e-3)
    table = pd.read_csv(
        io.StringIO(cli("bulletin17c", STUDIES / "suffix.txt", *flags, "--format", "csv")[1])
    )
    assert table["site_estimate"].dropna().tolist() == [pytest.approx(row["estimate"])]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"regression": {100: 3000}}, "as in"),
        ({"regression": {100: (3000, 40)}}, "cannot be"),
        ({"regression": {100: (0, 0.1)}}, "positive"),
        ({"site_area": 40}, "go together"),
        ({"site_area": 40, "area_exponent": 5}, "cannot be 5"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(ph.DataError, match=cause):
        coulee(**options)


def _studies():
    river = ph.read(STUDIES / "river.rdb")
    yield ph.bulletin17c(
        river, 0.1, 0.2, [(1940, 1994, 12000, "A bridge")], regional_skew_source="A map"
    )
    yield ph.bulletin17c(
        river, ignore_historic=True, regulated=True, low_outlier_threshold=1300, since=1997
    )
    yield coulee(intervals={1950: (6000, 9000, "Marks"), 1995: (400, None)}, weighting="bulletin")
    yield ph.bulletin17c(ph.read(STUDIES / "dry.txt").series / 3, -0.2, 0.3, skew="regional")
    yield ph.bulletin17c(ph.read(STUDIES / "gauged.txt").series * 1e5, low_outlier_threshold=0)
    both = ph.read_many(STUDIES / "move3-example.csv")
    yield ph.bulletin17c(ph.extend(both["suwanee"], both["etowah"]))


@pytest.mark.slow
@pytest.mark.doubts(
    "censored_peaks",
    "coded_peaks",
    "dam_failure",
    "peaks_left_out",
    "regulated",
    "rough_covariance",
)
def test_a_written_specification_gives_the_same_study(cli, tmp_path):
    for study in _studies():
        study.write_psf(tmp_path / "a.psf", 0.95)
        again, first = run(cli, tmp_path / "a.psf"), study.to_dict(confidence_level=0.95)
        for key in ("thresholds", "drainage_area", "regional_skew_source", "low_outliers"):
            assert again[key] == first[key]
        years = [pd.DataFrame(data["years"]).drop(columns="estimated") for data in (again, first)]
        pd.testing.assert_frame_equal(*years)
        assert figures(row_at(again, 100)) == pytest.approx(figures(row_at(first, 100)), rel=1e-9)
        assert not {"unhonoured_keywords", "idle_keywords"} & set(again["codes"])
        assert max(map(len, (tmp_path / "a.psf").read_text().splitlines())) <= 120


@pytest.mark.doubts("break", "trend")
@pytest.mark.slow
def test_the_command_and_the_page_write_a_specification(cli, write, tmp_path):
    peaks = write((STUDIES / "gauged.txt").read_bytes(), "a-peaks.txt")
    assert "would replace" in cli("bulletin17c", peaks, "--psf", tmp_path / "a.psf")[2]
    assert not (tmp_path / "a.psf").exists()
    assert cli("bulletin17c", peaks, "--psf", tmp_path / "b.psf")[0] == 0
    assert row_at(run(cli, tmp_path / "b.psf"), 100)["estimate"] == pytest.approx(2296, abs=1)
    packed = create_app().test_client().get("/download.psf?files=nile&analysis=bulletin17c").data
    names = zipfile.ZipFile(io.BytesIO(packed)).namelist()
    assert names == ["nile-bulletin17c.psf", "nile-bulletin17c-peaks.txt"]


def test_a_summary_of_no_return_period_is_refused():
    with pytest.raises(ph.DataError, match="return_periods is empty"):
        coulee().summary([])
