"""MOVE.3. The example is Bulletin 17C's, tables 8-1 to 8-3: Suwanee Creek from the Etowah River."""

import json

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.inference.extension import move3

from support import STUDIES, codes

EXAMPLE = STUDIES / "move3-example.csv"
TABLE = pd.read_csv(EXAMPLE, index_col="year")
SHORT, LONG = TABLE["suwanee"].dropna(), TABLE["etowah"].dropna()
PRINTED = [2830, 2010, 2300, 2200, 4310, 4150, 3730, 5180, 3040, 722, 6070, 1460, 2440]


def test_the_bulletins_statistics():
    logs = [
        np.log10(part.to_numpy()) for part in (SHORT, LONG[SHORT.index], LONG.drop(SHORT.index))
    ]
    found = move3(*logs)
    assert found[:6] == pytest.approx((0.8519, 3.3024, 0.08105, 3.4364, 1.4416, 4.1414), abs=5e-5)
    whole = np.r_[logs[0], found.added]
    assert (whole.mean(), whole.var(ddof=1)) == pytest.approx((found.mean, found.variance))


def test_the_bulletins_floods():
    """It prints three digits, of which two last ones are rounded the other way."""
    record = ph.extend(SHORT, LONG)
    assert record.estimated == list(range(1972, 1985))
    assert record.series[record.estimated].tolist() == pytest.approx(PRINTED, abs=5.5)
    assert record.series.drop(record.estimated).to_dict() == SHORT.to_dict()
    assert record.between(1980, None).estimated == list(range(1980, 1985))
    assert record.to_frame()["estimated"].sum() == 13
    assert not record.warnings


def test_units_do_not_matter():
    scaled = ph.extend(SHORT / 35.3, 1000 * LONG).series
    assert scaled.tolist() == pytest.approx((ph.extend(SHORT, LONG).series / 35.3).tolist())


@pytest.mark.parametrize("name", ["fit", "bulletin17c"])
def test_the_extended_record_serves_an_analysis_and_says_so(cli, name):
    code, out, said = cli(
        name, EXAMPLE, "--column", "suwanee", "--extend-column", "etowah", "--format", "json"
    )
    assert code == 0, said
    result = getattr(ph, name)(ph.extend(SHORT, LONG))
    assert json.loads(out)["params"] == pytest.approx(dict(result.params))
    document = result.document()
    assert "estimated by MOVE.3" in document.text()
    assert "extended by 13 years" in document.method_paragraph
    assert "1972 to 1984" in " ".join(document.notes)


def test_the_trend_is_of_gauged_peaks_alone():
    assert ph.bulletin17c(ph.extend(SHORT, LONG)).to_dict()["trend"]["n"] == len(SHORT)


def test_the_long_records_file_is_asked_about_by_its_own_flags(cli, write):
    short = write(SHORT.to_csv())
    assert "choose with --extend-column" in cli("fit", short, "--extend-from", EXAMPLE)[2]
    assert cli("fit", short, "--extend-from", EXAMPLE, "--extend-column", "etowah")[0] == 0


@pytest.mark.doubts("weak_correlation", "wild_value")
def test_doubts_reach_the_fit():
    noisy = (LONG**0.5 * np.random.default_rng(3).lognormal(0, 0.27, len(LONG))).loc[1960:]
    assert 0.6 < np.log(noisy).corr(np.log(LONG)) < 0.8
    assert "weak_correlation" in codes(ph.fit(ph.extend(noisy, LONG), uncertainty="none"))
    assert "wild_value" in codes(ph.extend(SHORT, LONG.mask(LONG.index == 1900, 3e6)))


def test_a_historic_peak_is_never_replaced_by_an_estimate():
    record = ph.extend(ph.Record(SHORT, historical=pd.Series({1982: 9000.0})), LONG)
    assert 1982 not in record.estimated
    assert record.historical.to_dict() == {1982: 9000}


@pytest.mark.parametrize(
    ("short", "long", "cause"),
    [
        (SHORT[:9], LONG, "needs 10 years"),
        (LONG, SHORT, "the short record comes first"),
        (SHORT.to_numpy(), LONG, "needs its years"),
        (SHORT, LONG.mask(LONG.index == 1900, 0), "no positive value.* in 1900"),
        (1 / SHORT, LONG, "not worth"),
        (ph.Record(SHORT, extreme="low"), LONG, "annual minima"),
        (ph.example("flatbrook"), LONG, "several values a year"),
    ],
)
def test_refusals(short, long, cause):
    with pytest.raises((ph.DataError, ph.FitError), match=cause):
        ph.extend(short, long)
