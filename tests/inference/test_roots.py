"""The roots of many falling functions at once."""

import numpy as np
import pytest

from pyhydro.inference.roots import falling_root


def _solve(targets, tolerance=1e-5):
    ends = np.full(len(targets), 8.0)
    return falling_root(
        lambda t: targets - 5 * np.sinh(t), np.zeros(len(targets)), -ends, ends, tolerance
    )


def test_every_root_meets_the_tolerance_however_soon_it_is_found():
    targets = np.geomspace(1e-6, 1000, 200)
    assert 5 * np.sinh(_solve(targets)) == pytest.approx(targets, rel=0, abs=1e-5)


def test_a_root_does_not_depend_on_those_sought_with_it():
    targets = np.geomspace(1e-6, 1000, 30)
    singly = [_solve(np.array([target]))[0] for target in targets]
    assert _solve(targets) == pytest.approx(singly, rel=1e-12, abs=0)


def test_an_undefined_function_has_no_root_and_stops_no_other():
    roots = _solve(np.array([np.nan, 5.0]))
    assert roots == pytest.approx([np.nan, np.arcsinh(1)], nan_ok=True, abs=1e-5)
