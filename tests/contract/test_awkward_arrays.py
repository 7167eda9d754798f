"""Every public function that takes an array gives a right answer or a clear error."""

import inspect

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import pyhydro as ph
from pyhydro import legacy
from pyhydro.distributions.registry import all_laws

from support import FLOODS

pytestmark = pytest.mark.slow
X = np.round(FLOODS)
FIT = ph.fit(FLOODS, "gev", "ml")


def numbers_of(result):
    if isinstance(result, ph.Fit):
        result = result.return_level(10)
    if hasattr(result, "to_frame"):
        return result.to_frame().select_dtypes("number").to_numpy(float)
    if isinstance(result, ph.Distribution):
        result = list(result.params.values())
    if isinstance(result, legacy.OrstomFit):
        result = [v for v in vars(result).values() if isinstance(v, float)]
    return np.array(result, dtype=float)


def fitting(name, method):
    uncertainty = "none" if name == "beta4" and method != "ml" else "auto"
    return lambda x: ph.fit(
        x,
        name,
        method,
        uncertainty,
        n_sim=40,
        rng=1,
        mcmc=ph.MCMC(cycles=3) if method == "bayes" else None,
    )


SAMPLES = {
    **{
        f"fit {name} {m}": fitting(name, m) for name, law in all_laws().items() for m in law.methods
    },
    "fit truncated": lambda x: ph.fit(x, ph.truncated("goodrich", 9), n_sim=20, rng=1),
    "fit mixture": lambda x: ph.fit(x, ph.mixture("normal", "gumbel"), uncertainty="none"),
    "fit censored": lambda x: ph.fit(ph.Censored.from_history(x, 30, 99)),
    "fit_many": lambda x: ph.fit_many(x, "gev", "ml").status,
    "compare": lambda x: ph.compare(x, ["gumbel", "normal"], n_sim=19),
    "goodness": lambda x: ph.fit(x, "gumbel", uncertainty="none").goodness_of_fit(n_sim=19),
    "homogeneity": lambda x: ph.homogeneity([x, X[::-1]], n_sim=19, effective_size="auto"),
    "mann_kendall": lambda x: ph.mann_kendall(x, slope=True, autocorrelation=True),
    "pettitt": ph.pettitt,
    "lmoments": ph.lmoments,
    "positions": ph.plotting_positions,
    "plot": lambda x: ph.plot(x, ax=Figure().subplots()).lines[0].get_ydata(),
    "return_level": lambda x: FIT.return_level(x).estimate,
    "return_period": lambda x: ph.fit(FLOODS, rng=1).return_period(x).lower,
}
ARGUMENTS = {
    "xs": -99,
    "xo": 0,
    "xh": 9,
    "ss": 1,
    "ds": 1,
    "de": 0.5,
    "fo": 0.1,
    "p": 0.5,
    "n": 80,
    "k": 3,
    "side": 1,
    "f": 0.5,
    "fx": 0.5,
    "alpha": 0.5,
    "sizes": [5] * 41,
}
PROBABILITIES = (X % 16 + 1) / 32
#: For the calls that X does not suit, by call or by argument.
INPUTS = {
    **dict.fromkeys(("p", "fx", "fo", "alpha", "hzk f", "fisz_chang_cdf z"), PROBABILITIES),
    **dict.fromkeys(("hzk k", "vlognt si", "vpsi y", "sample_pwm k"), X % 9 + 1),
    **dict.fromkeys(("fit frechet lmom", "fit frechet mom"), X**3),
    "side": X % 2 * 2 - 1,
    "beta_likelihood x": np.round(legacy.vbeta((np.arange(40) + 0.5) / 40, 4, 5, 900, 0)),
}


def input_of(name):
    return INPUTS.get(name, INPUTS.get(name.split()[-1], X))


def legacy_calls():
    """Each routine with the array in each of its places, and sound values in the others."""
    special = {
        "itco",
        "randu",
        "pgamaj",
        "pexgej",
        "megreditchian_determinant",
        "reproduce",
        "crosscheck",
        # These take a distribution, a function or a result, and call no Fortran of their own.
        *("invert", "plot_hzk", "plot_itco", "standard_errors", "truncated_cdf"),
        *("truncated_quantile", "largest_terms", "wakeby_from_pwm"),
    }
    for name in set(legacy.__all__) - special:
        if inspect.isfunction(routine := getattr(legacy, name)):
            needed = [
                p.name
                for p in inspect.signature(routine).parameters.values()
                if p.default is p.empty
            ]
            # A fit takes one sample, and single numbers beside it.
            annotations = inspect.get_annotations(routine)
            for at in (key for key in needed if annotations[key] not in (int, float)):
                others = {key: ARGUMENTS.get(key, 3) for key in needed}
                others |= {"x": X} if name == "sample_pwm" else {}
                yield (
                    f"{name} {at}",
                    lambda x, routine=routine, others=others, at=at: routine(**others | {at: x}),
                )
    yield "itco", lambda x: legacy.itco(10, 0, x, 0.5, 2, 1.5, 0.2, -1).upper
    yield "determinant", lambda x: legacy.megreditchian_determinant(80, steps=x)
    for name in ("pgamaj", "pexgej"):
        yield (
            name,
            lambda x, name=name: getattr(legacy, name)(
                x[np.arange(366 * bool(len(x))) % 40][None], [1], 0, 9
            ),
        )


CALLS = dict(sorted((SAMPLES | dict(legacy_calls())).items()))


def outcome(call, x):
    try:
        return numbers_of(call(x))
    except (ph.DataError, ph.FitError) as error:
        return type(error)


def read_only(x):
    x.flags.writeable = False
    return x


@pytest.mark.doubts(
    "excluded_values",
    "failed_refits",
    "few_draws",
    "legacy_accuracy",
    "legacy_fit",
    "missing_values",
    "no_regular_maximum",
    "poor_mixing",
    "rejected_law",
    "stand_in_law",
    "wrong_tail",
)
@pytest.mark.parametrize("name", CALLS)
def test_the_form_of_an_array_does_not_matter(name):
    call, given = CALLS[name], input_of(name)
    expected = numbers_of(call(given.copy()))
    forms = [
        given.astype("f4"),
        given.astype(">f8"),
        np.repeat(given, 2)[::2],
        read_only(given.copy()),
        np.ma.array(given.copy()),
        given.astype(object),
    ]
    for x in forms + [given.astype(int)] * (given is not PROBABILITIES):
        np.testing.assert_equal(numbers_of(call(x)), expected)
        assert np.array_equal(x, given)
    hidden = np.arange(40) == 3
    np.testing.assert_equal(
        outcome(call, np.ma.array(given, mask=hidden)),
        outcome(call, np.where(hidden, np.nan, given)),
    )


@pytest.mark.doubts(
    "beyond_record",
    "estimate_outside_interval",
    "excluded_values",
    "failed_refits",
    "few_draws",
    "impossible_level",
    "legacy_accuracy",
    "legacy_fit",
    "missing_values",
    "no_regular_maximum",
    "no_result",
    "poor_mixing",
    "rejected_law",
    "stand_in_law",
    "unbounded_interval",
    "wild_value",
    "wrong_tail",
)
@pytest.mark.parametrize("name", CALLS)
def test_extreme_values_give_no_crash_and_no_bare_nan(name):
    given = input_of(name)
    spoiled = [
        np.where(np.arange(40) == 3, value, given) for value in (np.nan, np.inf, -np.inf, 1e308, 0)
    ]
    for x in (*spoiled, *(given * factor for factor in (1e300, 1e-300, -1, 0, np.nan)), given[:0]):
        result = outcome(CALLS[name], read_only(x.copy()))
        if name.startswith(("fit beta4", "fit mixture")) and not isinstance(result, type):
            result = result[:, 0]
        assert isinstance(result, type) or not np.isnan(result).any()


@pytest.mark.parametrize("method", ["mom", "lmom", "ml"])
@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_huge_and_tiny_units_give_the_right_answer(method, unit):
    assert ph.fit(X * unit, "gev", method, "none").return_level(
        10
    ).estimate / unit == pytest.approx(ph.fit(X, "gev", method, "none").return_level(10).estimate)


@pytest.mark.doubts("missing_values")
def test_pandas_missing_values():
    series = pd.Series([*X, None], dtype="Int64")
    assert ph.fit(series).params == ph.fit(X).params
