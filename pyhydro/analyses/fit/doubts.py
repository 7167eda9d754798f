"""The doubts and notes that only `fit` can have."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from pyhydro import priors
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, code_of
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.idle import idle_notes
from pyhydro.base.messages import figure, in_unit
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.screening import Finding, doubts_among
from pyhydro.distributions.distribution import Distribution
from pyhydro.inference.design.levels import ShapePrior, predictive
from pyhydro.inference.estimate import estimate
from pyhydro.inference.fitting import Inference
from pyhydro.inference.groups import typical
from pyhydro.inference.intervals import AnyInterval, whole_law

#: The skill of the design level was measured up to this return period.
_LONGEST_TESTED_PERIOD = 100
#: From this return period on, a design level is doubted whatever the fit.
_VERY_LONG_PERIOD = 1000
#: The other priors that are tried have their means so far to each side.
_SHIFT_OF_SHAPE = 0.1
#: The report shows a break at 5%, which is doubted if the trend test supports it at this level.
_SUPPORTING_LEVEL = 0.06


def _levels_under_other_priors(fitted: Inference, period: float, usual: ShapePrior) -> str:
    """Return the design levels under a lighter and a heavier prior, in words."""
    centre, spread = typical(usual.prior)
    others = (priors.normal(round(centre + side * _SHIFT_OF_SHAPE, 2), spread) for side in (1, -1))
    try:
        levels = {other: predictive(fitted, other).levels(period, 0.9) for other in others}
    except (DataError, FitError):
        return ""
    each = (f"{figure(level.estimate, 4)} under {other!r}" for other, level in levels.items())
    return f": it is {' and '.join(each)}"


def with_prior_dependence(
    fitted: Inference, design: AnyInterval, prior: ShapePrior | None
) -> AnyInterval:
    """Return the design levels, with a doubt if the rarest rests largely on the default prior."""
    periods = np.ravel(design.at)
    if prior is None or "shape" in fitted.model.priors or not periods.size:
        return design
    period = float(periods.max())
    if period <= _LONGEST_TESTED_PERIOD:
        return design
    level = float(np.ravel(design.estimate)[periods.argmax()])
    is_high = fitted.sample.extreme == "high"
    bound = Distribution(*whole_law(fitted)).support()[is_high]
    passes_bound = level > bound if is_high else level < bound
    if not passes_bound and period < _VERY_LONG_PERIOD:
        return design
    unit = fitted.sample.description.unit
    beyond = ""
    if passes_bound:
        beyond = (
            f"passes the fitted bound of {figure(bound)}, since it allows for tails that have no "
            "bound. It "
        )
    text = (
        f"the {period:g}-year design level, {in_unit(figure(level, 4), unit)}, {beyond}rests "
        f"largely on the default prior of the shape, {prior.prior!r}"
        f"{_levels_under_other_priors(fitted, period, prior)}. Its skill has been measured only up "
        f"to {_LONGEST_TESTED_PERIOD} years"
    )
    return replace(design, warnings=(*design.warnings, Doubt(Code.PRIOR_DEPENDENT, text)))


def _convention_is_idle(fitted: Inference) -> bool:
    """Return whether the exact roots are what the fit would have had anyway."""
    model = fitted.model
    if model.convention != "exact":
        return False
    if model.is_given or model.law.approximation(model.method) is None:
        return True
    (usual,) = estimate(replace(model, convention=None), fitted.sample.batch).params
    return bool(np.array_equal(usual, fitted.params))


def idle_options(
    fitted: Inference, method: str | None, has_n_sim: bool, has_mcmc: bool
) -> list[str]:
    """Return a note for each argument of `fit` that was given, and changes nothing."""
    notes = []
    if fitted.model.is_given:
        notes += idle_notes("Every parameter is fixed", method=method)
    if fitted.draws is None:
        reason = "No confidence interval here needs draws"
        notes += idle_notes(reason, n_sim=has_n_sim, mcmc=has_mcmc and not fitted.rating)
    elif fitted.uncertainty == "bayes":
        notes += idle_notes("The sampler's settings give the number of draws", n_sim=has_n_sim)
    notes += idle_notes("This estimate is exact already", convention=_convention_is_idle(fitted))
    return notes


def supported_break(case: Case, findings: Sequence[Finding]) -> list[Doubt]:
    """Return the doubt of a break at the 5% level, if the test of a trend supports it."""
    if not findings or case.tests_shared_by > 1:
        return []
    trend, break_ = findings
    return doubts_among([break_]) if trend.pvalue < _SUPPORTING_LEVEL else []


def weak_findings(findings: Iterable[Finding], raised: Iterable[Doubt]) -> list[str]:
    """Return a note for each test of a change that rejects at 5%, and is too weak for a doubt."""
    codes = {doubt.code for doubt in raised}
    return [
        f"The test of {finding.test} has a p-value of {finding.pvalue:.3f}. That is too weak for "
        "a doubt among so many tests, but look at the record in time."
        for finding in findings
        if finding.rejects and code_of(finding.meaning) not in codes
    ]
