"""An option has its function's default, so that Python and the faces give one answer."""

import inspect

import pytest

import pyhydro as ph
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.registry import analyses

#: By argument, why a face has another default.
EXCEPTIONS = {"rng": "A command gives the same answer on every run, so its seed is 1."}


def _defaults_in_python(analysis):
    """Return the defaults of an analysis's function, and of its result's summary."""
    result = getattr(ph, inspect.signature(analysis.function).return_annotation)
    parameters = inspect.signature(result.summary).parameters.copy()
    parameters |= inspect.signature(analysis.function).parameters
    return {name: parameter.default for name, parameter in parameters.items()}


@pytest.mark.parametrize("analysis", analyses().values(), ids=analyses())
def test_an_options_default_is_its_functions(analysis):
    in_python = _defaults_in_python(analysis)
    of_faces = Chosen({}).arguments(analysis.options)
    compared = {name: value for name, value in of_faces.items() if name not in EXCEPTIONS}
    assert compared == {name: in_python[name] for name in compared}
