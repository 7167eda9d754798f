"""Every routine answers an odd argument with a number or with one of the package's errors."""

import inspect

import numpy as np
import pytest

import pyhydro as ph
from pyhydro import legacy
from pyhydro.analyses.routines.intake import routines
from pyhydro.base.blocks import BLOCK_VALUES
from pyhydro.base.messages import collected

from support import FLOODS

GUMBEL = ph.distribution("gumbel", location=10, scale=3)
#: An ordinary value of each argument that does not take 3.
USUAL = {
    **dict.fromkeys(["x"], FLOODS),
    **dict.fromkeys(["p", "fx", "f", "fo", "alpha", "g", "xo", "xs", "de"], 0.3),
    **dict.fromkeys(["ss", "ds", "side", "ipe", "f1"], 1),
    "n": 10,
    "sizes": [4, 5],
    "levels": [10, 50],
    "moments": [10, 6, 4.5, 3.7, 3.1],
    "distribution": GUMBEL,
    "function": GUMBEL.cdf,
    "rain": np.random.default_rng(1).gamma(0.7, 10, (2, 366)),
    "flags": [1, 1],
}
ODD = [
    *(np.nan, np.inf, -np.inf, 1e308, -1e308, 5e-324, 1 - 1e-16, 0, -1, 10**400),
    *(None, "a", [], [2, 3], [[1, 2], [3, 4]], [1e308, -1e308, 1e308, 1, 2], {}),
]


@pytest.mark.slow
@pytest.mark.parametrize("name", routines())
def test_no_argument_gives_a_traceback(name):
    routine = routines()[name]
    parameters = inspect.signature(routine).parameters
    needed = [key for key, each in parameters.items() if each.default is each.empty]
    usual = {key: USUAL.get(key, 3) for key in needed}
    escaped = []
    for key, parameter in parameters.items():
        for odd in () if isinstance(parameter.default, bool) else ODD:
            try:
                with collected():
                    routine(**usual | {key: odd})
            except (ph.DataError, ph.FitError):
                pass
            except Exception as error:
                escaped.append(f"{key}={odd!r:.30}: {error!r:.80}")
    assert not escaped, "\n".join(escaped)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: legacy.approximate_gamma_cdf([1, 2, 3], [2, 3]), "do not broadcast"),
        (lambda: legacy.normal_limits([3, 5, 9, 4], 1 - 1e-16), "too close to 1"),
        (lambda: legacy.truncated_cdf(np.nan, GUMBEL, 0.1, 0.9), "x is missing"),
        (lambda: legacy.truncated_quantile([0.5, np.nan], GUMBEL, 0.1, 0.9), "p is missing"),
    ],
)
def test_the_cause_is_named(call, cause):
    with pytest.raises(ph.DataError, match=cause):
        call()


def test_randu_runs_on_from_one_block_to_the_next():
    count = BLOCK_VALUES + 2
    powers = [7 * pow(65539, step, 2**31) % 2**31 for step in range(count - 3, count + 1)]
    assert legacy.randu(7, count, integers=True)[-4:].tolist() == powers
