"""`verify`, on numbers that the tests work out as a textbook, a spreadsheet or a peer would."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import pyhydro as ph
from pyhydro import legacy
from pyhydro.analyses.verify.candidates import CANDIDATES
from pyhydro.analyses.verify.printed import Claims
from pyhydro.records.description import Description

from reported import YEARS, daily
from support import FLOODS, NILE, expecting

X = 10 * FLOODS
RECORD = pd.Series(X, YEARS)
N = len(X)
T = np.array([2, 10, 50, 100])
Z = stats.norm.isf(1 / T)
Y = -np.log(-np.log(1 - 1 / T))
MEAN, SD, SKEW = RECORD.mean(), RECORD.std(), RECORD.skew()
LOGS = np.log10(RECORD)
RANKS = np.arange(1, N + 1)


def printed(levels, digits=6):
    return {int(period): f"{level:.{digits}g}" for period, level in zip(T, levels, strict=True)}


def wilson_hilferty(g):
    return 2 / g * ((1 + g * Z / 6 - g**2 / 36) ** 3 - 1)


def kite(g):
    k = g / 6
    return Z + (Z**2 - 1) * k + (Z**3 - 6 * Z) * k**2 / 3 - (Z**2 - 1) * k**3 + Z * k**4 + k**5 / 3


def gev_by_weighted_moments(b0, b1, b2):
    """Hosking, Wallis and Wood (1985)."""
    c = (2 * b1 - b0) / (3 * b2 - b0) - np.log(2) / np.log(3)
    k = 7.8590 * c + 2.9554 * c**2
    scale = (2 * b1 - b0) * k / (special.gamma(1 + k) * (1 - 2**-k))
    return k, b0 + scale * (special.gamma(1 + k) - 1) / k, scale


def gev_by_positions(f):
    return stats.genextreme.isf(
        1 / T, *gev_by_weighted_moments(*(np.mean(np.sort(X) * f**r) for r in range(3)))
    )


def gev_by_lmoments(x):
    l1, l2, l3 = stats.lmoment(x, [1, 2, 3], standardize=False)
    return gev_by_weighted_moments(l1, (l1 + l2) / 2, (2 * l1 + 3 * l2 + l3) / 6)


def pearson(skew, x=X, ddof=1):
    return stats.pearson3.isf(1 / T, skew, x.mean(), np.std(x, ddof=ddof))


def lognormal_of_values():
    variance = np.log(1 + (SD / MEAN) ** 2)
    return MEAN * np.exp(Z * np.sqrt(variance) - variance / 2)


def gumbel_line(f):
    return np.polyval(np.polyfit(-np.log(-np.log(f)), np.sort(X), 1), Y)


def by_vgama(fit):
    return legacy.vgama(1 - 1 / T, fit.shape, fit.scale, fit.location)


K, LOCATION, SCALE = gev_by_lmoments(X)
GEV = stats.genextreme.isf(1 / T, K, LOCATION, SCALE)
THIRD = ((X - MEAN) ** 3).sum()
KNOWN = {
    "GEV by L-moments (HYDRO 3)": GEV,
    "normal by moments with the divisor n - 1": MEAN + SD * Z,
    "log-normal by moments of the logarithms": 10 ** (LOGS.mean() + LOGS.std() * Z),
    "log-normal by moments of the values": lognormal_of_values(),
    "Pearson III by moments with the divisor n (HYDRO 3)": pearson(stats.skew(X), ddof=0),
    "Pearson III by moments with the divisor n - 1 and the corrected skew": pearson(SKEW),
    "Pearson III by moments with the divisor n - 1 and the biased skew": pearson(stats.skew(X)),
    "Pearson III by moments with the divisor n and the corrected skew": pearson(SKEW, ddof=0),
    "Pearson III by moments with the divisor n - 1, but n in": pearson(THIRD / N / SD**3),
    "Pearson III by moments with the divisor n - 1 in every": pearson(THIRD / (N - 1) / SD**3),
    "Pearson III by moments with the divisor n - 1 and Hazen's": pearson(SKEW * (1 + 8.5 / N)),
    "Pearson III by moments with the divisor n - 1 and the skew to a tenth": pearson(0.5),
    "log-Pearson III by moments with the divisor n - 1 and the corrected": 10
    ** pearson(LOGS.skew(), LOGS),
    "log-Pearson III by Wilson and Hilferty's factor, n - 1 and the corrected": 10
    ** (LOGS.mean() + LOGS.std() * wilson_hilferty(LOGS.skew())),
    "log-Pearson III by Kite's series, n - 1": 10 ** (LOGS.mean() + LOGS.std() * kite(LOGS.skew())),
    "Gumbel by Chow's frequency factor": MEAN + SD * np.sqrt(6) / np.pi * (Y - 0.5772),
    "Gumbel by the constants 0.7797 and 0.45": MEAN + SD * (0.7797 * Y - 0.45),
    # Gumbel (1958) has 0.5436 and 1.1413 for 40 values.
    "Gumbel by the finite-sample table with the divisor n - 1": MEAN + SD * (Y - 0.5436) / 1.1413,
    "Gumbel by least squares on Gringorten's": gumbel_line((RANKS - 0.44) / (N + 0.12)),
    "Gumbel by maximum likelihood": stats.gumbel_r.isf(1 / T, *stats.gumbel_r.fit(X)),
    "GEV by weighted moments from the plotting positions (i - 0.35)/n": gev_by_positions(
        (RANKS - 0.35) / N
    ),
    "GEV by weighted moments from Weibull's": gev_by_positions(RANKS / (N + 1)),
    "Pearson III by GAMMA_MOMENTS xo=0 improved=true": by_vgama(
        legacy.gamma_moments(X, 0, improved=True)
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("method", KNOWN)
def test_a_known_method_is_named(method):
    law = method.partition(" by ")[0]
    found = ph.verify(X, law, printed(KNOWN[method]))
    assert found.agrees
    assert f": {method}" in found.explanation.partition("They cannot")[0]


@pytest.mark.slow
def test_the_distribution_may_be_left_unnamed_and_the_levels_given_by_aep():
    levels = dict(zip(("50%", "10%", "2%", "1%"), printed(GEV, 4).values(), strict=True))
    found = pickle.loads(pickle.dumps(ph.verify(X, levels=levels)))
    assert (found.agrees, found.matches["distribution"][0]) == (True, "gev")
    assert len(found.matches) > 180


def test_bulletin_17c_with_its_low_outliers():
    x = np.array([*X, 2, 3])
    study = ph.bulletin17c(x)
    found = ph.verify(x, "LP3", printed(study.return_level(T).estimate, 4))
    assert (found.agrees, found.matches["source"][0]) == (True, "Bulletin 17C")
    assert found.steps.set_index("quantity")["ours"]["Low outliers"] == study.low_outliers > 0


def test_an_orstom_fit_as_listed():
    x = [121, 105, 74, 101, 186, 151, 97, 127, 150, 183, 116, 134, 69, 91]
    found = ph.verify(x, "galton", {100: "226.95"}, {"SI": "0.26709", "XO": "-10.179"})
    assert "PLOGN xs=0 as_listed=true" in found.matches.query("reproduces")["method"].tolist()


LN = np.log(X)
SHAPE = 4 / SKEW**2
GAMMA = stats.gamma.fit(X, floc=0)
WEIBULL = stats.weibull_min.fit(X, floc=0)
LN3 = ph.fit(X, "ln3", uncertainty="none").params.values()
with expecting("excluded_values", "stand_in_law"):
    WAKEBY = ph.fit(X, "wakeby", uncertainty="none")
LOW_K, LOW_LOCATION, LOW_SCALE = gev_by_lmoments(-X)
L1, L2, T3 = stats.lmoment(X, [1, 2, 3])
PARETO = (1 - 3 * T3) / (1 + T3)
PARETO_FIT = -PARETO, L1 - (2 + PARETO) * L2, (1 + PARETO) * (2 + PARETO) * L2


def in_lmoms_gno(bound, scale, shape):
    return {"xi": bound + scale, "alpha": scale * shape, "k": -shape}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "params", "notation"),
    [
        ("gev", {"xi": LOCATION, "alpha": SCALE, "k": K}, "as in HYDRO 3, lmom"),
        ("gev", {"μ": LOCATION, "σ": SCALE, "ξ": -K}, "other sign"),
        ("gev", (K, LOCATION, SCALE), "SciPy's"),
        ("gev", (LOW_K, LOW_LOCATION, LOW_SCALE), "negated values"),
        ("gpd", PARETO_FIT, "SciPy's"),
        (
            "gumbel",
            {"u": MEAN - 0.5772 * SD * 6**0.5 / np.pi, "alpha": np.pi / 6**0.5 / SD},
            "a rate",
        ),
        ("pearson3", {"mean": MEAN, "sd": SD, "skew": SKEW}, "mean, deviation and skew"),
        ("pearson3", (SKEW, MEAN, SD), "SciPy's pearson3"),
        (
            "pearson3",
            {"a": SHAPE, "loc": MEAN - 2 * SD / SKEW, "scale": SD * SKEW / 2},
            "pyhydro's",
        ),
        ("pearson3", (GAMMA[0], GAMMA[2]), "Excel's GAMMA.DIST"),
        ("weibull", (WEIBULL[0], WEIBULL[2]), "Excel's WEIBULL.DIST"),
        ("LP3", {"mean": LOGS.mean(), "std": LOGS.std(), "skew": LOGS.skew()}, "decimal"),
        ("LP3", {"mean": LN.mean(), "std": LN.std(ddof=1), "skew": LOGS.skew()}, "natural"),
        ("lognormal", stats.lognorm.fit(X, floc=0), "SciPy's"),
        ("lognormal", {"meanlog": LOGS.mean(), "sdlog": LOGS.std()}, "decimal"),
        ("ln3", in_lmoms_gno(*LN3), "lmom's gno"),
        (
            "wakeby",
            ph.wakeby_to_hosking(WAKEBY.distribution),
            "Hosking",
        ),
    ],
)
def test_the_notation_of_parameters_is_found(law, params, notation):
    found = ph.verify(X, law, params=params)
    assert found.agrees
    assert notation in found.matches["notation"][0]
    assert found.matches["notation"][0] in found.explanation


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "levels", "slip", "words"),
    [
        ("gumbel", GEV, "another_distribution", "GEV by L-moments"),
        ("gev", stats.genextreme.ppf(1 / T, K, LOCATION, SCALE), "wrong_tail", "lower tail"),
        ("gev", stats.genextreme.isf(1 / T, -K, LOCATION, SCALE), "wrong_formula", "other sign"),
        ("lognormal", np.exp(LOGS.mean() + LOGS.std() * Z), "wrong_formula", "undone as natural"),
        ("lognormal", 10 ** (LN.mean() + LN.std() * Z), "wrong_formula", "undone as decimal"),
        ("gev", GEV * 0.0283168466, "another_unit", "from ft3/s to m3/s"),
        ("LP3", 25.4 * 10 ** pearson(LOGS.skew(), LOGS), "another_unit", "from in to mm"),
        ("LP3", 10 ** pearson(-0.213, LOGS), "another_skew", "but -0.213"),
        (
            "gev",
            stats.genextreme.isf(1 / T, *gev_by_lmoments(RECORD.drop(1949))),
            "one_left_out",
            "1949",
        ),
    ],
)
def test_a_slip_is_named_and_is_no_agreement(law, levels, slip, words):
    found = ph.verify(RECORD, law, printed(levels, 5))
    assert (found.agrees, found.slip) == (False, slip)
    assert words in found.explanation
    assert found.matches["slip"][0] in found.explanation


@pytest.mark.slow
def test_peaks_and_the_slips_of_their_rate():
    peaks = daily().peaks_over_threshold(threshold=900)
    rate = peaks.events_per_year
    excess = peaks.series - 900

    def verdict(rate_of_level, mean=None):
        levels = 900 + (mean or excess.mean()) * np.log(rate_of_level)
        return ph.verify(peaks, "exponential2", printed(levels))

    assert "from the threshold" in verdict(rate * T).explanation
    assert "each peak counts as a year" in verdict(T).explanation
    assert "annual maximum" in verdict(-rate / np.log(1 - 1 / T)).explanation
    fewer = rate * (len(excess) - 1) / len(excess)
    lacking = verdict(fewer * T, excess.drop(excess.idxmax()).mean())
    assert f"{excess.idxmax():%Y-%m-%d}" in lacking.explanation


@pytest.mark.slow
def test_it_follows_a_unit_a_datum_the_tail_and_zeros():
    plain = ph.verify(X, "gev", printed(GEV))
    for data, levels, extreme in (
        (35 * X, 35 * GEV, None),
        (X + 500, GEV + 500, None),
        (-X, -GEV, "low"),
    ):
        found = ph.verify(data, "gev", printed(levels), extreme=extreme)
        assert (found.agrees, found.matches["method"][0]) == (True, plain.matches["method"][0])
    with_zeros = 10 ** (LOGS.mean() + LOGS.std() * stats.norm.isf(1.25 / T))
    assert ph.verify([*X, *[0] * 10], "lognormal", printed(with_zeros), split_zeros=True).agrees


@pytest.mark.slow
def test_two_numbers_of_two_digits_are_too_thin():
    found = ph.verify(X, levels={10: f"{GEV[1]:.2g}", 100: f"{GEV[3]:.2g}"})
    assert (found.agrees, found.slip) == (False, None)
    assert "too thin" in found.explanation
    assert found.matches["reproduces"].sum() > 1


def test_the_chance_of_one_candidate_is_the_width_of_its_rounding():
    """Wrong numbers are normal about theirs, with a deviation of 2%."""
    x = stats.expon.ppf((RANKS - 0.5) / N, scale=100)
    level = round(x.mean() * np.log(100))
    found = ph.verify(x, "exponential1", {100: level})
    assert found.chance == pytest.approx(stats.norm.pdf(0, 0, 0.02 * level), rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("factor", [0.98, 1.02])
def test_numbers_that_are_off_show_where_they_part(factor):
    found = ph.verify(X, "pearson3", printed(factor * pearson(SKEW), 4))
    assert (found.agrees, found.slip) == (False, None)
    assert found.matches["difference"].abs().is_monotonic_increasing
    steps = found.steps.set_index("quantity")
    assert list(dict.fromkeys(steps["step"])) == [
        "sample",
        "parameters",
        "frequency factors",
        "levels",
    ]
    assert steps["ours"]["Skew (corrected)"] == pytest.approx(SKEW)
    assert steps["theirs"]["level for 100 years"] == pytest.approx(
        factor * pearson(SKEW)[3], rel=1e-3
    )


@pytest.mark.slow
def test_right_parameters_with_wrong_levels_part_at_the_levels():
    levels = printed(MEAN + SD * (Z + 0.13))
    found = ph.verify(X, "normal", levels, {"mean": f"{MEAN:.2f}", "sd": f"{SD:.2f}"})
    assert "Its parameters agree" in found.explanation
    factors = found.steps.query("step == 'frequency factors'")
    assert factors["ours"].tolist() == pytest.approx(Z)
    assert factors["difference"].tolist() == pytest.approx([-0.13] * 4, abs=1e-4)


@pytest.mark.parametrize(
    ("given", "values", "units"),
    [
        (["4.70", "5.1"], [4.7, 5.1], [0.01, 0.1]),
        (["980", "1240", "2000"], [980, 1240, 2000], [10, 10, 10]),
        (["981", "1240", "20000"], [981, 1240, 20000], [1, 10, 100]),
        ([412.0, 1300], [412, 1300], [1, 10]),
        (["1,234", "12 345.6", ".391E+03", "1.5D3"], [1234, 12345.6, 391, 1500], [1, 0.1, 1, 100]),
        (["412,5", "0"], [412.5, 0], [0.1, 1]),
    ],
)
def test_text_keeps_its_digits(given, values, units):
    claims = Claims.of(dict(zip(T, given, strict=False)), None, Description(), 500)
    assert (claims.values.tolist(), [number.unit for number in claims.levels]) == (values, units)


def test_a_comma_is_read_by_the_size_of_the_record():
    assert Claims.of({100: "4,706"}, None, Description(), 4).values.tolist() == [4.706]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "numbers to check: levels"),
        ({"levels": {100: "high"}}, "must be a number"),
        ({"levels": {100: np.nan}}, "must be a number"),
        ({"levels": {0.01: "655"}}, "write 1%"),
        ({"levels": {100: "655", "1%": "655"}}, "twice"),
        ({"levels": ["655"]}, "must be a dict"),
        ({"params": {"scale": "1,234"}}, "use a point"),
        ({"law": "gev", "params": {"width": 3}}, "name them as location, scale, shape"),
        ({"law": ph.mixture("gumbel", "gumbel"), "levels": {100: "655"}}, "knows no method"),
        ({"data": [1, 2, 3], "levels": {100: "655"}}, "3 usable values"),
        ({"data": [5] * 9, "levels": {100: "655"}}, "constant"),
        ({"data": ph.Censored.from_history(X, 50, 900, [950]), "levels": {100: "655"}}, "exact"),
    ],
)
def test_what_cannot_be_verified(options, cause):
    with pytest.raises(ph.DataError, match=cause):
        ph.verify(**{"data": X} | options)


@pytest.mark.doubts("break", "trend")
@pytest.mark.slow
def test_the_command_takes_numbers_as_they_were_printed(cli):
    def verdict(*flags):
        return json.loads(cli("verify", NILE, *flags, "--format", "json")[1])

    # Brunet-Moret's 7.2 gives these from the Nile.
    found = verdict("--levels", "2=910.1,10=1,141.3, 1%: 1,353.2", "--distribution", "PE3")
    assert [row["theirs"] for row in found["return_levels"]] == [910.1, 1141.3, 1353.2]
    assert found["agrees"]
    assert verdict("--params", "0.3273, 919.35, 169.23")["agrees"]
    assert "takes pairs" in cli("verify", NILE, "--levels", "655")[2]


def test_no_two_candidates_have_one_name():
    assert len(set(map(str, CANDIDATES))) == len(CANDIDATES)


@pytest.mark.parametrize(
    ("params", "routine"),
    [
        ({"SI": "0.6977", "S": "29.53", "XO": "0"}, "PLOGN xs=0"),
        ({"GC": "2.338", "S": "15.00", "XO": "1.203"}, "PGAMA xs=0"),
        ({"S": "17.04", "XO": "26.38"}, "PGUMB"),
    ],
)
def test_orstoms_symbols_name_its_notation_and_speak_for_its_routines(params, routine):
    """The parameters are SciPy's likelihood fits to the floods at Macon."""
    explanation = ph.verify(ph.example("ocmulgee"), params=params).explanation
    assert f"by {routine} (ORSTOM). The notation of the parameters is ORSTOM's." in explanation
