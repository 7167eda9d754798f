"""Sets a fit to peaks against the annual maxima of the same record."""

from functools import lru_cache

import numpy as np
from scipy import special

from pyhydro.base.errors import DataError, FitError
from pyhydro.inference import intervals
from pyhydro.inference.fitting import Inference, infer
from pyhydro.inference.model import Model, make_model
from pyhydro.inference.sample import Sample
from pyhydro.records.description import Description
from pyhydro.records.record import origin_of

PERIOD = 100
_FEWEST = 10


@lru_cache(maxsize=4)
def _fitted(values: bytes, n_sim: int | None, seed: int) -> Inference | None:
    maxima = np.frombuffer(values)
    # The dry years of an ephemeral river would bend the distribution of its floods.
    sample = Sample.of(maxima, Description(dated=True), split_zeros=maxima.min() == 0)
    try:
        return infer(make_model("gev", "lmom"), sample, "auto", n_sim, seed)
    except (DataError, FitError):
        return None


def annual_fit(peaks: Sample, n_sim: int | None = None, seed: int = 1) -> Inference | None:
    """Return the default fit to the annual maxima of the record that these peaks came from."""
    annual = None if peaks.record is None else origin_of(peaks.record).annual
    if annual is None or len(annual) < _FEWEST:
        return None
    return _fitted(annual.to_numpy().tobytes(), n_sim, seed)


def usual_model(peaks: Sample) -> Model:
    return make_model("gpd3", "lmom", {"location": peaks.description.threshold})


def usual_fit(peaks: Sample) -> Inference | None:
    try:
        return infer(usual_model(peaks), peaks, "none", 0, 0)
    except (DataError, FitError):
        return None


def contradiction(result: Inference) -> tuple[float, intervals.Interval] | None:
    """The two 100-year levels, if they cannot both be right.

    That is so when the peaks' level lies outside the maxima's 98% interval; or when the levels
    differ by a seventh and the maxima reject, at 1%, the distribution that the peaks imply for
    them.
    """
    sample = result.sample
    annual = annual_fit(sample)
    if annual is None or sample.events_per_year * PERIOD <= 1:
        return None
    law, params = intervals.whole_law(result)
    ours = float(law.quantile(np.float64(1 / (PERIOD * sample.events_per_year)), True, *params))
    theirs = intervals.return_level(annual, PERIOD, 0.98)
    x = np.sort(annual.sample.given)
    implied = np.exp(-sample.events_per_year * law.probability(x, True, *params))
    seen = (np.arange(len(x)) + 0.5) / len(x)
    gaps = np.abs(implied - seen)[x > (sample.description.threshold or 0)]
    rejected = special.kolmogorov(gaps.max(initial=0) * np.sqrt(len(x))) < 0.01
    apart = abs(ours - theirs.estimate) > (theirs.estimate - x[0]) / 7
    if theirs.lower <= ours <= theirs.upper and not (rejected and apart):
        return None
    return ours, intervals.return_level(annual, PERIOD, 0.9)
