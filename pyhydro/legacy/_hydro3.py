"""HYDRO 3's estimators, where today's differ: Renard (2016), III.1.9 and 10."""

from typing import cast

import numpy as np

from pyhydro.base.arguments import Numbers
from pyhydro.base.errors import FitError
from pyhydro.distributions.distribution import Distribution
from pyhydro.distributions.registry import find_law
from pyhydro.distributions.samples import Batch
from pyhydro.distributions.scaled import ScaledLaw
from pyhydro.legacy._orstom.fitting import sample


@np.errstate(all="ignore")
def gev_lmoments(x: Numbers, *, minima: bool = False) -> Distribution:
    """The GEV by L-moments, with Hosking's approximation of the shape whatever its size.

    `pyhydro.fit` gives the same distribution for shapes between -0.5 and 0.5, and solves for the
    others unless it has convention="hydro3".

    Parameters
    ----------
    x : array_like
        A complete sample.
    minima : bool
        Fit ``gev_min`` (Renard, III.1.10) in place of ``gev`` (III.1.9).

    Examples
    --------
    >>> round(gev_lmoments([1, 2, 4, 8]).params["shape"], 3)
    -0.319
    """
    law = cast(ScaledLaw, find_law("gev_min" if minima else "gev"))
    lmoments = Batch.of(sample("gev_lmoments", x)[None]).lmoments
    params = law.under("hydro3").match("lmom", lmoments, {})[0]
    if not np.isfinite(params).all():
        raise FitError("gev_lmoments: it needs three values or more, and two beside any ties")
    return Distribution(law, params)
