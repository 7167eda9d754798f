"""Says where an estimate rests on one of HYDRO 3's approximations, and what the root would be."""

from dataclasses import replace

import numpy as np

from pyhydro.base.messages import figure
from pyhydro.base.wording import option
from pyhydro.inference.estimate import estimate
from pyhydro.inference.fitting import Inference


def approximation_in(result: Inference) -> str | None:
    """None, where the estimate is the exact one."""
    model = result.model
    approximated = model.law.approximation(model.method)
    if approximated is None or model.convention == "exact":
        return None
    (exact,) = estimate(replace(model, convention="exact"), result.sample.batch).params
    if np.allclose(result.params, exact, rtol=1e-12, atol=0):
        return None
    name = "shape" if "shape" in model.free else model.free[0]
    root = figure(exact[model.law.parameters.index(name)], 7)
    return (
        f"{approximated}, as in HYDRO 3; with {option('convention', 'exact')} the {name} is {root}"
    )
