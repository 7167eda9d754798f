"""Wild values among ties and in short records, and values that are negligible beside the rest."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.base.messages import collected

from support import codes

FLOODS = stats.genextreme(-0.1, 100, 30).rvs(40, random_state=1)


def doubts_of(values, law="gumbel", *method, **options):
    """Return the codes of a fit's doubts, and whether `fit_many` marks the same sample."""
    with collected():
        fitted = ph.fit(values, law, *method, uncertainty="none", **options)
        many = ph.fit_many([values], law, *method, **options)
    return codes(fitted), bool(many.doubtful[0])


def with_dry_years(value, step=4):
    values = FLOODS.copy()
    values[::step] = value
    return values


@pytest.mark.parametrize("unit", [1, 35.3147])
@pytest.mark.parametrize(
    "values",
    [
        [42, 42, 43, 42, 41] * 6 + [420],
        [42, 42, 43, 42, 41] * 6 + [4.2],
        [42] * 29 + [420],
        [42] * 29 + [4.2],
        [42] * 28 + [420, 420],
        [542] * 28 + [541, 920],
        [412, 388, 46000, 431, 397],
        [412, 388, 4600, 431],
        [412, 388, 46000],
    ],
)
def test_a_slip_is_wild_among_ties_and_in_a_short_record(values, unit):
    assert "wild_value" in doubts_of(unit * np.array(values))[0]
    assert doubts_of(unit * np.array(values))[1]


@pytest.mark.parametrize("unit", [1, 35.3147])
@pytest.mark.parametrize(
    "values",
    [
        [42, 42, 43, 42, 41] * 6 + [44],
        [42] * 29 + [43],
        [42] * 28 + [41, 43],
        [1] * 29 + [2],
        [2] * 29 + [1],
        [0] * 29 + [1],
        [0.3] * 28 + [0.1 + 0.2, 0.4],
        [412, 413, 520],
    ],
)
def test_one_step_of_rounding_is_not_wild(values, unit):
    assert "wild_value" not in doubts_of(unit * np.array(values))[0]


def test_bulletin17c_names_a_slip_among_ties():
    peaks = pd.Series([42, 42, 43, 42, 41] * 6, range(1981, 2011), float)
    peaks[1992] = 420
    with collected():
        assert any("420 (1992) is wild" in doubt for doubt in ph.bulletin17c(peaks).warnings)


@pytest.mark.parametrize("dust", [1e-6, 1e-10, 1e-30, -1e-12])
@pytest.mark.parametrize("unit", [1e-7, 1, 1e4])
def test_negligible_values_are_split_off_as_zeros(dust, unit):
    values = unit * with_dry_years(dust)
    logs = np.log(values[values > unit])
    # Three years in four have a flood, so one in 75 of the floods exceeds the 100-year level.
    expected = np.exp(stats.norm.isf(1 / 75, logs.mean(), logs.std()))
    fitted = ph.fit(values, "lognormal", "ml", "none", split_zeros=True)
    many = ph.fit_many([values, FLOODS], "lognormal", "ml", split_zeros=True)
    assert fitted.return_level(100).estimate == pytest.approx(expected)
    assert many.return_levels[0, 0] == pytest.approx(expected)
    assert "10 values" in fitted.notes[0]
    assert "10 values" in many.notes[0]
    found, is_marked = doubts_of(values)
    assert "many_zeros" in found
    assert is_marked


@pytest.mark.parametrize(("law", "fixed"), [("lognormal", None), ("pearson3", {"location": 0})])
def test_one_negligible_value_is_doubted_where_its_logarithm_counts(law, fixed):
    values = with_dry_years(1e-10, 40)
    found, is_marked = doubts_of(values, law, "ml", fixed=fixed)
    assert "many_zeros" in found
    assert is_marked
    assert doubts_of(values, law, "ml", fixed=fixed, split_zeros=True) == ([], False)
    assert "many_zeros" not in doubts_of(values)[0]


def test_a_value_that_is_wild_among_the_logarithms_is_doubted():
    assert doubts_of(with_dry_years(1e-3, 40), "lognormal") == (["wild_value"], True)


@pytest.mark.parametrize(
    "values",
    [
        with_dry_years(0.01) / 10,
        np.r_[FLOODS, 1e12],
        np.r_[FLOODS, [1e20] * 5],
    ],
)
def test_small_flows_are_no_zeros_even_beside_wild_values(values):
    with collected():
        fitted = ph.fit(values, "gumbel", uncertainty="none", split_zeros=True)
    assert fitted.zero_probability == 0


@pytest.mark.slow
@pytest.mark.doubts("every_law_rejected")
def test_other_analyses_split_off_negligible_values():
    def results(dry):
        seasons = {"melt": FLOODS[::-1], "rain": with_dry_years(dry)}
        yield ph.seasonal(seasons, split_zeros=True, n_sim=50, rng=1)
        yield ph.compare(seasons["rain"], ["lognormal"], split_zeros=True, n_sim=19, rng=1)

    for dusty, exact in zip(results(1e-10), results(0), strict=True):
        pd.testing.assert_frame_equal(dusty.levels_frame(), exact.levels_frame())
        assert any("10 values" in note for note in dusty.document().notes)
