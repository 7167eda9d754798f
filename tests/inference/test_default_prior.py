"""The design level in dry climates: its prior, its zeros and ties, and what the headline offers."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.base.codes import Code
from pyhydro.inference.design.default_prior import annual_lcv
from pyhydro.inference.design.ties import censor_ties, censoring_bound
from pyhydro.inference.fitting import infer
from pyhydro.inference.model import make_model
from pyhydro.inference.sample import prepare

from support import codes, doubts_with, flood_prior

YEARS = range(1990, 2020)
SHUFFLED = np.random.default_rng(3).permutation((np.arange(30) + 0.5) / 30)
DRY = pd.Series(stats.lognorm(0.8, 0, 100).ppf(SHUFFLED), YEARS)
HUMID = pd.Series(stats.gumbel_r(100, 20).ppf(SHUFFLED), YEARS)
EPHEMERAL = np.random.default_rng(1).permutation(
    [0] * 11 + [0.2, 1.3, 1.6, 5.4, 10, 24, 32, 119, 170]
)
FIXED = ph.priors.normal(-0.05, 0.2)
HEAVY = ph.priors.normal(-0.3, 0.05)


def design(data, prior=None, **options):
    level = ph.fit(data, uncertainty="none", **options).design_level(100, prior=prior)
    return [level.estimate, level.lower, level.upper]


def lcv(values):
    mean, lscale = stats.lmoment(np.asarray(values, float), [1, 2])
    return lscale / mean


@pytest.mark.parametrize("law", ["gev", "glo", "logpearson3"])
@pytest.mark.parametrize("floods", [DRY, HUMID], ids=["dry", "humid"])
def test_the_prior_follows_the_lcv(floods, law):
    stated = ph.priors.normal(*flood_prior(floods))
    assert design(floods, law=law) == pytest.approx(design(floods, stated, law=law))


@pytest.mark.parametrize(
    "data",
    [ph.Record(DRY, "m"), ph.Record(DRY, "degC"), DRY - 30],
    ids=["stage", "heat", "negative"],
)
def test_an_arbitrary_zero_keeps_the_fixed_prior(data):
    assert design(data) == design(data, FIXED)


@pytest.mark.doubts("beyond_record")
def test_excesses_over_a_threshold_keep_the_fixed_prior():
    options = {"law": "gpd2", "events_per_year": 4}
    assert design(DRY.to_numpy(), **options) == design(DRY.to_numpy(), FIXED, **options)


def test_a_history_weights_the_gauged_floods_under_its_threshold():
    """As in Bulletin 17B, the 29 floods under 500 stand for the 145 years that were under it."""
    gauged = np.r_[np.sort(DRY)[:-1], 700]
    sample = prepare(ph.Censored.from_history(gauged, 118, 500, [600, 900]))
    years = np.r_[np.repeat(gauged[:-1], 5), 600, 700, 900]
    unbiased_for_exact_values = (147 / 148) * (32 / 31)
    assert annual_lcv(sample) == pytest.approx(lcv(years) * unbiased_for_exact_values)


def test_narrow_intervals_have_the_lcv_of_their_middles():
    sample = prepare(ph.Censored(DRY.to_numpy() - 0.01, DRY.to_numpy() + 0.01))
    assert annual_lcv(sample) == pytest.approx(lcv(DRY))


def test_peaks_have_the_lcv_of_their_annual_maxima():
    """Exponential peaks give Gumbel maxima, whose l2 is their scale times log 2."""
    peaks = stats.expon(50, 30).ppf((np.arange(20_000) + 0.5) / 20_000)
    mean = 50 + 30 * (np.log(8) + np.euler_gamma)
    found = annual_lcv(prepare(peaks, events_per_year=8))
    assert found == pytest.approx(30 * np.log(2) / mean, rel=2e-3)


@pytest.mark.doubts(
    "doubtful_stations", "few_values", "high_variability", "many_zeros", "rejected_law"
)
def test_zeros_are_split_off_for_the_design_level():
    # The figure is that of the study which found the fault, with the zeros split off.
    assert design(EPHEMERAL, FIXED)[0] == pytest.approx(193, abs=0.5)
    assert design(EPHEMERAL) == design(EPHEMERAL, split_zeros=True)
    wet = ph.priors.normal(*flood_prior(EPHEMERAL[EPHEMERAL > 0]))
    assert design(EPHEMERAL) == pytest.approx(design(EPHEMERAL, wet))
    assert "sets the 11 zeros apart" in " ".join(ph.fit(EPHEMERAL, rng=1).summary().split())
    many = ph.fit_many([EPHEMERAL], design=True)
    assert many.design_levels[0] == pytest.approx(design(EPHEMERAL)[0])


@pytest.mark.doubts("many_zeros")
@pytest.mark.parametrize("zeros", [1, 2])
def test_one_zero_stays_in_the_fit(zeros):
    floods = np.r_[DRY, np.zeros(zeros)]
    assert (design(floods) == design(floods, split_zeros=True)) == (zeros == 2)


@pytest.mark.doubts("many_zeros", "high_variability", "poor_mixing", "prior_conflict")
@pytest.mark.slow
def test_draws_through_zeros_give_no_design_level():
    options = {"method": "bayes", "priors": {"scale": ph.priors.lognormal(4, 1)}, "rng": 1}
    floods = np.r_[DRY, np.zeros(5)]
    with pytest.raises(ph.DataError, match="through 5 zeros; give split_zeros=True"):
        ph.fit(floods, **options).design_level(100)
    assert ph.fit(floods, **options, split_zeros=True).design_level(100).estimate > DRY.max()


@pytest.mark.doubts("excluded_values")
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("tied", [7, 8, 18])
def test_over_a_quarter_of_ties_at_the_mild_end_are_censored(tied, side):
    ordered = np.sort(HUMID)
    floored = np.maximum(ordered, ordered[tied - 1])
    is_tied = np.arange(30) < tied
    upper = np.where(is_tied, ordered[tied - 1 : tied + 1].mean(), floored)
    bounds = np.sort(side * np.array([np.where(is_tied, -np.inf, floored), upper]), axis=0)
    options = {"law": "gev" if side > 0 else "gev_min", "extreme": "high" if side > 0 else "low"}
    as_censored = design(ph.Censored(*bounds), FIXED, **options)
    found = design(side * floored, FIXED, **options)
    assert (found == pytest.approx(as_censored, rel=1e-4)) == (tied > 7)


@pytest.mark.doubts("excluded_values", "wild_value", "stand_in_law")
def test_ties_that_leave_nothing_are_refused():
    with pytest.raises(ph.DataError, match="18 least values, which crowd together, leave too few"):
        design([5] * 18 + [7] * 4, law="gumbel")


@pytest.mark.doubts("doubtful_stations", "high_variability")
@pytest.mark.parametrize(("deviation", "is_doubted"), [(0.94, False), (0.99, True)])
def test_an_lcv_above_a_half_is_doubted(deviation, is_doubted):
    floods = pd.Series(stats.lognorm(deviation, 0, 100).ppf(SHUFFLED), YEARS)
    assert (lcv(floods) > 0.5) == is_doubted
    fit = ph.fit(floods, "lognormal", uncertainty="none")
    assert bool(doubts_with(fit.design_level(100), "high_variability")) == is_doubted
    assert ("high_variability" in codes(fit.document())) == is_doubted
    assert ph.fit_many([floods], "lognormal", design=True).doubtful[0] == is_doubted
    assert not fit.design_level(2).warnings
    stage = ph.fit(ph.Record(floods, "m"), "lognormal", uncertainty="none")
    assert not stage.design_level(100).warnings


@pytest.mark.slow
def test_every_face_takes_the_prior_of_the_design_level(cli, write, tmp_path):
    fit = ph.fit(DRY, rng=1)
    expected = design(DRY, HEAVY)[0]
    file = write(DRY.rename("flow").rename_axis("year").to_csv())
    flags = "--design-prior", "normal(-0.3,0.05)", "--return-periods", 100, "--format", "json"
    from_command = json.loads(cli("fit", file, *flags)[1])
    for data in (fit.to_dict(100, design_prior=HEAVY), from_command):
        (row,) = data["return_levels"]
        assert row["design_level"] == pytest.approx(expected)
        assert row["estimate"] == pytest.approx(fit.return_level(100).estimate)
        assert data["design_prior"].startswith("normal(-0.3, 0.05)")
    (station,) = json.loads(cli("batch", file, *flags)[1])["stations"]
    assert station["design_level_100"] == pytest.approx(expected)
    assert fit.levels_frame(100, design_prior=HEAVY)["design_level"][0] == expected
    fit.report(tmp_path / "a.html", aep=0.01, design_prior=HEAVY)
    for text in (fit.summary(design_prior=HEAVY), (tmp_path / "a.html").read_text()):
        stated = re.search(r"design\s+for\s+is\s+([\d.]+\d)", text)[1]
        assert float(stated) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("law", "prior", "cause"), [("gumbel", HEAVY, "not free"), ("gev", [1], "priors")]
)
def test_a_design_prior_that_cannot_serve_is_refused(law, prior, cause):
    with pytest.raises(ph.DataError, match=f"design_prior cannot be used: .*{cause}"):
        ph.fit(DRY, law, uncertainty="none").summary(design_prior=prior)


@pytest.mark.doubts("design_level_exceeded", "prior_conflict", "rejected_law", "wild_value")
def test_the_headline_offers_no_level_that_the_record_has_discredited():
    floods = HUMID.where(~HUMID.index.isin([1995, 2011]), [400, 420] * 15)
    fit = ph.fit(floods, uncertainty="none")
    document = fit.document(100)
    assert "design_level_exceeded" in codes(document)
    assert "value to design for" not in " ".join(document.text().split())
    assert "No design level is recommended" in document.answer
    (exceeded,) = doubts_with(document, "design_level_exceeded")
    assert exceeded.option == "design_prior"
    assert "No design level is recommended" in fit.document(150).answer
    assert "value to design for" in fit.document(2).answer
    mended = fit.document(100, design_prior=ph.priors.normal(-0.7, 0.1))
    assert "The value to design for is" in mended.answer


LARGE = [0.2, 1.3, 1.6, 5.4, 10, 24, 32, 119, 170]


@pytest.mark.doubts(
    "beyond_record", "high_variability", "prior_conflict", "wild_value", "excluded_values"
)
@pytest.mark.parametrize(
    ("least", "others", "bound"),
    [
        ([0] + [0.01] * 10, LARGE[1:], 0.655),
        (np.linspace(0.01, 0.06, 11), LARGE[1:], 0.68),
        (np.linspace(1, 1.01, 11), [21, 35, 48, 60, 77, 95, 130, 190], 11.005),
        ([48] + [50] * 12, [55, 60, 70, 85, 100, 130, 170], 52.5),
    ],
)
def test_values_that_nearly_tie_are_censored_too(least, others, bound):
    censored = ph.Censored(
        np.r_[[-np.inf] * len(least), others], np.r_[[bound] * len(least), others]
    )
    assert design([*least, *others], FIXED) == pytest.approx(design(censored, FIXED), rel=1e-4)
    assert design([*least, *others])[0] > max(others)


@pytest.mark.doubts("many_zeros", "runs_dry", "impossible_level")
def test_the_zeros_of_low_flows_are_split_off_only_on_request():
    fit = ph.fit(
        np.r_[HUMID[2:] - HUMID.min() + 1, 0, 0], "gev_min", extreme="low", uncertainty="none"
    )
    assert fit.to_dict()["design_ties"] is None


@pytest.mark.parametrize(
    "unit",
    [
        "m AOD",
        "ft NAVD88",
        "masl",
        "m a.s.l.",
        "m NGF",
        "m CD",
        "ft MLLW",
        "m+NAP",
        "mm AOD",
        "ft above datum",
    ],
)
def test_a_height_above_a_named_datum_is_a_stage(unit):
    assert design(ph.Record(DRY, unit)) == design(DRY, FIXED)


@pytest.mark.slow
def test_a_design_level_from_draws_is_steady_or_says_that_it_is_not():
    def fit(seed, **options):
        priors = {"location": ph.priors.normal(100, 1e3)}
        return ph.fit(DRY, "gev", "bayes", priors=priors, rng=seed, **options)

    assert fit(1).design_level(100).upper == pytest.approx(design(DRY)[2], rel=0.02)
    notes = fit(1, mcmc=ph.MCMC(cycles=60)).document(100).notes
    assert [note for note in notes if "of the 100-year design level has a Monte Carlo" in note]


def test_rain_in_a_gauge_is_no_stage():
    assert design(ph.Record(DRY, "mm gauge")) == design(DRY)
    for unit in ("mm above gauge", "mm above the threshold", "mm above mean"):
        assert design(ph.Record(DRY, unit)) == design(DRY)


@pytest.mark.parametrize("datum", ["sea level", "MSL", "datum", "NAP", "NAVD88"])
def test_millimetres_above_a_datum_are_a_stage(datum):
    assert design(ph.Record(DRY, f"mm above {datum}")) == design(DRY, FIXED)


@pytest.mark.parametrize("unit", ["m RL", "mRL", "m TAW", "m IGN69", "m n.p.m.", "moh", "m ö.h."])
def test_national_datums_mark_a_stage(unit):
    assert design(ph.Record(DRY, unit)) == design(DRY, FIXED)


@pytest.mark.parametrize("unit", ["m.ü.M.", "m A.O.D.", "ft NAVD-88", "ft, NAVD88", "m [AOD]"])
def test_punctuation_hides_no_datum(unit):
    assert design(ph.Record(DRY, unit)) == design(DRY, FIXED)


@pytest.mark.doubts("excluded_values")
@pytest.mark.parametrize(("strays", "is_censored"), [(3, True), (4, False)])
def test_a_tenth_of_the_values_may_lie_beyond_the_ties(strays, is_censored):
    floods = np.sort(HUMID)
    floods[strays : strays + 8] = floods[strays]
    shuffled = np.random.default_rng(1).permutation(floods)
    remark = ph.fit(shuffled, uncertainty="none").to_dict(100)["design_ties"]
    assert (remark is not None and f"the {strays + 8} least values" in remark) == is_censored


ABOVE_BASE = [61, 75, 88, 100, 117, 135, 170, 230, 350]


@pytest.mark.doubts(*Code)
@pytest.mark.parametrize("law", ["gev", "logpearson3"])
def test_a_frequent_design_level_among_ties_is_the_tied_value(law):
    level = ph.fit([45] * 21 + ABOVE_BASE, law, uncertainty="none").design_level(1.5)
    assert (level.estimate, level.lower) == (45, 45)


@pytest.mark.doubts(*Code)
def test_ties_bound_the_design_levels_of_minima_and_of_seasons_but_not_zeros():
    minima = ph.fit([400] * 21 + ABOVE_BASE, "gev_min", uncertainty="none", extreme="low")
    assert minima.design_level(1.5).estimate == 400
    with_zeros = ph.fit([0] * 30 + [45] * 21 + ABOVE_BASE, uncertainty="none")
    assert with_zeros.design_level([1.5, 2.5]).estimate.tolist() == [0, 45]
    floods = np.array([45] * 21 + ABOVE_BASE)
    seasons = ph.seasonal(pd.DataFrame({"melt": floods, "rain": floods[::-1] - 5}, YEARS), rng=1)
    assert seasons.design_level(1.2).estimate == pytest.approx(45)


@pytest.mark.doubts(*Code)
def test_a_stray_beyond_the_ties_sets_no_frequent_design_level():
    floods = np.array([20] + [45] * 20 + ABOVE_BASE)
    levels = ph.fit(floods, uncertainty="none").design_level([1.01, 2])
    assert levels.lower.tolist() == [20, 45]
    assert levels.estimate[1] == 45
    minima = ph.fit(500 - floods, "gev_min", uncertainty="none", extreme="low")
    assert minima.design_level(2).estimate == 455
    seasons = ph.seasonal(pd.DataFrame({"melt": floods, "rain": floods / 100}, YEARS), rng=1)
    assert seasons.design_level(2).estimate == pytest.approx(45)


@pytest.mark.doubts(*Code)
@pytest.mark.parametrize("lower_ends", [0.9 * HUMID, [-np.inf] * 30], ids=["intervals", "bounds"])
def test_ties_among_a_few_exact_floods_above_many_censored_years_are_harmless(lower_ends):
    def levels(floods):
        sample = ph.Censored([*lower_ends, *floods], [*1.1 * HUMID, *floods])
        return ph.fit(sample, uncertainty="none").design_level([5, 100]).estimate

    untied = levels([249.9, 250, 250.1, 270, 300, 380, 252])
    assert levels([250, 250, 250, 270, 300, 380, 252]) == pytest.approx(untied, rel=0.002)
    assert untied[0] < 240


@pytest.mark.doubts(*Code)
def test_a_history_does_not_hide_the_ties_of_the_gauged_years():
    record = ph.Record(pd.Series([45] * 21 + ABOVE_BASE, YEARS)).with_history(1850, 400)
    assert "the 21 least values" in ph.fit(record, uncertainty="none").to_dict()["design_ties"]


@pytest.mark.doubts(*Code)
@pytest.mark.parametrize("lower_end", [0, -np.inf])
@pytest.mark.parametrize("upper_end", [45, 400])
def test_years_that_could_have_the_tied_value_do_not_hide_the_ties(lower_end, upper_end):
    def sample(tied_lower, tied_upper):
        lower = [tied_lower] * 15 + [lower_end] * 70 + ABOVE_BASE
        upper = [tied_upper] * 15 + [upper_end] * 70 + ABOVE_BASE
        return ph.Censored(lower, upper)

    remark = ph.fit(sample(45, 45), uncertainty="none").to_dict(100)["design_ties"]
    assert re.search(r"the 15 least values.* below 53\b", remark)
    level, *_ = design(sample(45, 45), FIXED)
    assert level == pytest.approx(design(sample(-np.inf, 53), FIXED)[0], rel=0.01)


@pytest.mark.doubts(*Code)
def test_floods_that_crowd_around_a_base_flow_get_no_design_level_in_the_headline():
    floods = np.random.default_rng(1).permutation([*np.linspace(8, 12, 17), 140, 349, 400])
    assert "No design level is recommended" in ph.fit(floods, rng=1).document().statement


def test_three_distinct_values_are_no_crowd():
    with np.errstate(all="ignore"):
        fitted = infer(make_model("gumbel", "lmom"), prepare([10, 14, 21]), "none", 0, 0)
    assert censor_ties(fitted).remark is None


@pytest.mark.parametrize("wild", [[9999999], [999999, 9999999]])
def test_wild_values_make_no_crowd_of_the_others(wild):
    assert censoring_bound(np.sort([*HUMID, *wild])) is None
    assert censoring_bound(np.array([*np.linspace(1, 1.2, 11), *ABOVE_BASE])) == (1.2 + 61) / 2


@pytest.mark.parametrize(("ties", "bound"), [(10, None), (11, 2.0)])
def test_over_a_quarter_of_the_values_make_a_crowd(ties, bound):
    assert censoring_bound(np.r_[np.ones(ties), 3 + np.arange(40 - ties)]) == bound


@pytest.mark.parametrize(
    ("interval", "years", "share_below"),
    [((10, 20), 20, 20 / 44), ((10, 20), 36, None), ((50, 60), 36, None), ((0, 45), 36, 0.6)],
    ids=["milder", "many milder", "many more extreme", "up to the tie"],
)
def test_how_censored_years_count_beside_ties(interval, years, share_below):
    lower, upper = ([45] * 15 + ABOVE_BASE + [end] * years for end in interval)
    with np.errstate(all="ignore"):
        fitted = infer(make_model("gev", "ml"), prepare(ph.Censored(lower, upper)), "none", 0, 0)
    crowd = censor_ties(fitted).crowd
    assert (crowd and crowd.milder_shares[0]) == pytest.approx(share_below)
