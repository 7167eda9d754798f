"""What every legacy routine and its binding have."""

import inspect
import math
import re

import pytest

import pyhydro as ph


@pytest.mark.parametrize("name", [n for n in ph.legacy.__all__ if n.islower()])
def test_a_legacy_routine_explains_itself(name):
    routine = getattr(ph.legacy, name)
    described = inspect.getdoc(routine).partition("Parameters")[2]
    assert ">>>" in routine.__doc__ or name == "crosscheck"
    assert set(inspect.signature(routine).parameters) <= set(re.findall(r"\w+", described))
    assert not re.search(r"\bAny\b", inspect.getsource(routine).partition('"""')[0])


def test_a_binding_has_the_papers_names():
    from pyhydro import _core

    p, status = _core.brunet_moret_laws.fgumb(x=[10.0], s=[2.0], xo=[10.0])
    assert (p[0], status[0]) == (pytest.approx(math.exp(-1), rel=1e-15), _core.pyhydro_status.ok)
