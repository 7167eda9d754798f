"""Whether the record rejects the distribution."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import collected
from pyhydro.base.wording import analysis_named
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.goodness import goodness_of_fit, statistic_of
from pyhydro.distributions.law import Law
from pyhydro.inference.fitting import Inference, infer
from pyhydro.inference.model import make_model
from pyhydro.inference.sample import Sample

#: A summary runs several tests, which together must seldom raise a false alarm.
LEVEL = 0.01
_SIMULATIONS = 199
#: Anderson-Darling's statistic is hardly ever significant below this, so no simulation is needed.
_SMALL = 0.5
#: A longer sample is tested on so many of its values.
_MOST_TESTED = 2000


def _rejection(case: Case, law: Law, test: str, pvalue: float) -> Doubt:
    remedy = Remedy("law") if "law" in case.options else None
    chance = f"p = {pvalue:.3f}" if pvalue > 1 / (1 + _SIMULATIONS) else f"p < {LEVEL}"
    text = (
        f"the record rejects {law.in_words} ({test}, {chance}), so its levels may be far "
        f"out; look at the plot, and try others with {analysis_named('compare')}"
    )
    return Doubt(Code.REJECTED_LAW, text, remedy)


def _testable(case: Case) -> Inference | None:
    """The fit; or, where that is censored, long or not of this kind, one to the gauged values."""
    sample = case.sample
    fitted = case.fitted
    if fitted and not sample.weights.size and len(sample.exact) <= _MOST_TESTED:
        return fitted
    if case.law is None or (sample.weights.size and sample.gauged is None):
        return None
    values = sample.given if sample.gauged is None else sample.gauged.to_numpy()
    some = values[:: 1 + len(values) // _MOST_TESTED]
    model = fitted.model if fitted else make_model(case.law, None)
    return infer(model, Sample.of(some, sample.description, sample.split_zeros), "none", 0, 0)


def rejected(case: Case) -> Iterator[Doubt]:
    if Code.REJECTED_LAW in case.allowed_for or any(counts_rejected(case)):
        return
    try:
        with collected():
            fitted = _testable(case)
            if fitted is None or not statistic_of(fitted, "ad") > _SMALL:
                return
            pvalue = goodness_of_fit(fitted, "ad", _SIMULATIONS, 0).pvalue
            if pvalue <= LEVEL and case.tests_shared_by > 1:
                # The stricter level needs more simulations, which few samples call for.
                simulations = (_SIMULATIONS + 1) * case.tests_shared_by - 1
                pvalue = goodness_of_fit(fitted, "ad", simulations, 0).pvalue
    except (DataError, FitError) as error:
        yield Doubt(Code.FAILED_REFITS, f"the fit could not be tested: {error}")
        return
    if pvalue <= LEVEL / case.tests_shared_by:
        yield _rejection(case, fitted.model.law, "Anderson-Darling", pvalue)


def counts_rejected(case: Case) -> Iterator[Doubt]:
    """Poisson's distribution has no scale, so it misses any values but counts by far. Kolmogorov's
    lenient p-value shows that without a simulation."""
    fitted = case.fitted
    if fitted is not None and fitted.model.law.discrete:
        root = np.sqrt(len(fitted.sample.exact))
        if (pvalue := float(special.kolmogorov(root * statistic_of(fitted, "ks")))) <= LEVEL / 10:
            yield _rejection(case, fitted.model.law, "Kolmogorov-Smirnov", pvalue)
