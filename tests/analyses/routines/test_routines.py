"""`pyhydro legacy`, and the levels of an ORSTOM fit."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro import legacy
from pyhydro.analyses.routines.intake import routines

from support import FLOODS, NILE, PORT_PIRIE

DAYS = pd.date_range("1980", "1989-12-31", name="date")
WET = np.random.default_rng(0).random(len(DAYS)) < 0.4
RAIN = pd.Series(WET * np.random.default_rng(1).gamma(0.8, 12, len(DAYS)), DAYS, name="rain (mm)")


@pytest.fixture
def json_of(run):
    def data(*words):
        return json.loads(run("legacy", *words, "--format", "json").out)

    return data


@pytest.mark.doubts("wrong_tail", "legacy_fit", "lost_rate")
@pytest.mark.parametrize(
    ("fit", "inverse", "names"),
    [
        (lambda: legacy.pnorm(FLOODS), legacy.vnorm, ""),
        (lambda: legacy.pgumb(FLOODS), legacy.vgumb, ""),
        (lambda: legacy.pgumb(-FLOODS), legacy.vgumb, ""),
        (lambda: legacy.gumbel_moments(FLOODS), legacy.vgumb, ""),
        (lambda: legacy.plogn(FLOODS, -99), legacy.vlogn, "shape"),
        (lambda: legacy.galton_moments(FLOODS), legacy.vlogn, "shape"),
        (lambda: legacy.pgama(FLOODS, 0), legacy.vgama, "shape"),
        (lambda: legacy.pexge(FLOODS, 999, -1, 1), legacy.vexge, "shape"),
        (lambda: legacy.genexp_moments(FLOODS), legacy.vexge, "shape"),
        (lambda: legacy.pbetam(FLOODS), legacy.vbeta, "p q"),
        (lambda: legacy.plognt(RAIN, 0, 1), legacy.vlognt, "shape"),
        (lambda: legacy.pexget(RAIN, 0, 1), legacy.vexget, "shape"),
        (lambda: legacy.gamma_moments(RAIN, 0, truncated=True), legacy.vgamat, "shape"),
    ],
)
def test_a_fits_levels_are_those_of_its_inverse_routine(fit, inverse, names):
    found = fit()
    given = [getattr(found, name) for name in (*names.split(), "scale", "location", "f0")]
    high, low = inverse([0.99, 0.1], *(value for value in given if value is not None))
    assert found.return_level(100) == found.return_level(aep=0.01) == pytest.approx(high, rel=1e-5)
    assert found.return_level(10, extreme="low") == pytest.approx(low, rel=1e-5)
    assert found.return_level(50, events_per_year=2) == found.distribution.isf(0.01)


def test_a_function_on_numbers_and_lists(json_of):
    assert json_of("Q", 20, 9, 2000)["results"][0]["q"] / stats.f.sf(20, 9, 2000) == pytest.approx(
        1
    )
    rows = json_of("vgama", "0.9,0.99", "s=2D0", 3, "-1e1")["results"]
    assert [row["p"] for row in rows] == [0.9, 0.99]
    assert [row["vgama"] for row in rows] == pytest.approx(
        stats.gamma.ppf([0.9, 0.99], 3, -10, 2), rel=1e-5
    )
    assert json_of("fgama", 1, 0.5, 1, 0, "--as-listed")["answer"] == "FGAMA gives 0.8427004."
    found = json_of("invert", "normal(0,1)", 0.975, 1, "method=tangent", "slope=normal(0,1)")
    assert found["results"][0]["invert"] == pytest.approx(1.959964, abs=1e-4)


@pytest.mark.doubts("break", "trend")
def test_a_fit_on_a_file_gives_levels_and_the_samples_doubts(json_of):
    data = json_of("gamma_moments", NILE, "--aep", "1%")
    x = ph.read(NILE).series
    expected = stats.pearson3.isf(0.01, x.skew(), x.mean(), x.std())
    assert data["return_levels"][0]["estimate"] == pytest.approx(expected)
    assert len(data["doubts"]) == 2
    since = json_of("pnorm", NILE, "--since", 1899)
    assert since["params"]["location"] == pytest.approx(x.loc[1899:].mean())


@pytest.mark.doubts("wrong_tail", "beyond_record")
def test_a_daily_file_gives_its_maxima_to_a_fit_and_its_days_to_a_truncated_one(json_of, write):
    file = write(RAIN.to_csv())
    maxima = RAIN.groupby(DAYS.year).max()
    assert json_of("pnorm", file)["params"]["location"] == pytest.approx(maxima.mean())
    assert json_of("cumulants", file)["results"][0]["k1"] == pytest.approx(RAIN.mean())
    whole, by_year = (json_of(name, file, 0, 1) for name in ("pgamat", "pgamaj"))
    fit = legacy.pgamat(RAIN, 0, 1)
    expected = stats.gamma.isf(1 / 36525 / (1 - fit.f0), fit.shape, 0, fit.scale)
    for data in (whole, by_year):
        assert data["return_levels"][-1]["estimate"] == pytest.approx(expected)
        assert data["warnings"] == [w for w in data["warnings"] if "far beyond" in w]


def test_every_routine_is_listed_and_described(cli):
    listing = cli("legacy")[1]
    assert [name for name in routines() if f"\n{name} " not in f"\n{listing}"] == []
    assert "furthest location" in cli("legacy", "pgama")[1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["pgama", PORT_PIRIE], "XS is missing; the form is pgama X XS [as_listed=]"),
        (["fnorm", 1, 2, 3, 4], "too many"),
        (["fnorm", 1, 2, "scale=3"], "no such argument"),
        (["fnorm", 1, "s=2", "s=3"], "twice"),
        (["gamma", 1], "no routine 'gamma'"),
        (["crosscheck", 1], "pyhydro crosscheck"),
        (["fnorm", 1, 2, 3, "--return-periods", 10], "is for a routine that fits"),
        (["standard_errors", "gev(1,2)", 30], "gev(location,scale,shape)"),
        (["pgamaj", NILE, 0, 1], "daily values"),
    ],
)
def test_a_wrong_call_names_its_cause(cli, words, cause):
    code, _, said = cli("legacy", *words)
    assert code == 2
    assert cause in said
