"""Peaks that are less than a flow. The record is invented, and the values are PeakFQ 7.5.1's."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.web.app import create_app

from support import STUDIES, codes

#: From 1968 on. A zero stands for a peak of less than 530.
CRESTS = [
    *(1270, 900, 1130, 2150, 590, 1460, 1400, 1280, 1410, 550, 1750, 2510, 0, 1340, 1430, 1500),
    *(670, 0, 2270, 1570, 540, 1440, 2160, 970, 540, 1040, 830, 640, 0, 0, 620, 950),
]
LESS_THAN_YEARS = [1980, 1985, 1996, 1997]
#: The count of low outliers, and the 100-year flood with its limits.
WITH_CARDS = 11, (2916, 2365, 5576)
WITHOUT_CARDS = 0, (3134, 2345, 4841)


def record_of(crests):
    cards = (
        f"3{'99000800':15}{year}0402{crest or 530:7}{'' if crest else '4'}\n"
        for year, crest in enumerate(crests, 1968)
    )
    return ph.read(io.StringIO(f"Z99000800\nH99000800\nN{'99000800':15}A\n{''.join(cards)}"))


def outcome(run, path):
    (station,) = json.loads(run("bulletin17c", path, "--format", "json").out)["stations"]
    (row,) = (row for row in station["return_levels"] if row["return_period"] == 100)
    flood = pytest.approx((row["estimate"], row["lower"], row["upper"]), abs=1)
    return station["low_outliers"], flood


@pytest.fixture
def files(tmp_path):
    return tmp_path / "study.psf", tmp_path / "study-peaks.txt"


@pytest.mark.doubts("censored_peaks")
def test_each_is_written_as_a_card_and_an_interval(run, files):
    specification, peaks = files
    ph.bulletin17c(record_of(CRESTS)).write_psf(specification)
    years = [str(year) for year in LESS_THAN_YEARS]
    assert re.findall(r"(?m)^3.{15}(\d{4}) +5304$", peaks.read_text()) == years
    assert re.findall(r"(?m)Interval (\d+) 0 530$", specification.read_text()) == years
    assert outcome(run, specification) == WITH_CARDS


@pytest.mark.doubts("censored_peaks")
@pytest.mark.parametrize("keeps_intervals", [False, True])
def test_a_year_without_a_card_stays_out_of_the_test(run, files, keeps_intervals):
    specification, peaks = files
    ph.bulletin17c(record_of(CRESTS)).write_psf(specification)
    peaks.write_text(re.sub(r"(?m)^.* 5304\n", "", peaks.read_text()))
    if not keeps_intervals:
        specification.write_text(re.sub(r".*Interval \d{4} .*\n", "", specification.read_text()))
    assert outcome(run, specification) == WITHOUT_CARDS
    assert "no card in the peak file: 1980, 1985, 1996 to" in run("bulletin17c", specification).err


@pytest.mark.doubts("censored_peaks")
@pytest.mark.parametrize("threshold", [530, 0])
def test_a_censored_year_of_a_table_gets_its_card_too(run, files, threshold):
    crests = np.array(CRESTS, float)
    table = pd.DataFrame(
        {
            "lower": crests,
            "upper": np.where(crests > 0, crests, 530),
            "threshold_lower": np.where(crests > 0, 0, threshold),
        },
        pd.Index(range(1968, 2000), name="year"),
    )
    study = ph.bulletin17c(table)
    study.write_psf(files[0])
    level = study.return_level(100)
    assert outcome(run, files[0]) == (11, (level.estimate, level.lower, level.upper))


@pytest.mark.doubts("censored_peaks")
def test_the_agencys_own_reading_is_no_unlikely_threshold():
    assert "unlikely_threshold" not in codes(ph.bulletin17c(record_of([*CRESTS, 0])))


def test_a_standard_error_beyond_all_numbers_is_refused(run, write):
    file = write("SkewOpt Weighted\nGenSkew 0\nSkewSE 1e200\n", "a.psf")
    assert "SkewSE needs" in run("bulletin17c", file, "--peaks", STUDIES / "gauged.txt", code=2).err


@pytest.mark.slow
@pytest.mark.doubts("unhonoured_keywords")
@pytest.mark.parametrize(("name", "is_doubted"), [("lower.txt", True), ("Upper.TXT", False)])
def test_the_page_says_when_the_peak_file_is_another(name, is_doubted):
    uploads = [
        (io.BytesIO(b"I ASCI C:\\study\\upper.txt\nSkewOpt Station\n"), "a.psf"),
        (io.BytesIO((STUDIES / "gauged.txt").read_bytes()), name),
    ]
    page = create_app().test_client().post("/open", data={"upload": uploads}, follow_redirects=True)
    assert ("peak file upper.txt, which is missing" in page.text) is is_doubted


def test_the_written_periods_cover_each_year_once(files):
    floods = pd.Series(CRESTS, range(1968, 2000), float).loc[lambda peaks: peaks > 0]
    record = ph.Record(floods, historical=pd.Series({1930: 4000.0}))
    ph.bulletin17c(record, thresholds=[(1920, 1960, 3500)]).write_psf(files[0])
    written = files[0].read_text()
    periods = re.findall(r"PCPT_Thresh (\d+) (\d+)", written)
    years = [year for first, last in periods for year in range(int(first), int(last) + 1)]
    assert years == list(range(1920, 2000))
    assert "HistPeriod 80\n" in written
