"""The doubts about a fitted distribution."""

from collections.abc import Iterator, Sequence

import numpy as np

from pyhydro.base.arguments import Array, Mask, Reals
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import counted, figure
from pyhydro.base.wording import analysis_named, option
from pyhydro.checks import annual_check
from pyhydro.checks.doubts.case import Case
from pyhydro.inference.model import Model
from pyhydro.records.description import USUAL_LAWS, Description

SHORT = 10
#: Among several laws, one is nearly always accepted at this level if any is right.
_REJECTED = 0.02
#: A sample has many ties if at most this share of it is distinct, or so many are the smallest.
_FEW_DISTINCT = 0.6
_MANY_AT_SMALLEST = 3


def excludes(model: Model, params: Array, smallest: Reals, largest: Reals) -> Mask:
    """Whether the fitted distribution rules out an observed value."""
    if model.method in ("ml", "bayes") and not model.fixed:
        return np.zeros((), dtype=bool)
    low, high = model.law.support(*params)
    return np.asarray((smallest < low) | (largest > high))


def estimate(case: Case) -> Iterator[Doubt]:
    if case.fitted is None:
        return
    law = case.fitted.model.law
    params = case.fitted.params
    if (count := case.sample.size - case.sample.zeros) < SHORT:
        yield Doubt(Code.FEW_VALUES, f"only {count} values are fitted; the estimate is fragile")
    if case.fitted.held:
        shapes = ", ".join(
            f"{name} {value:.4g}"
            for name, value in zip(law.parameters, params, strict=True)
            if name in ("shape", "p", "q")
        )
        text = (
            f"the likelihood of {law.in_words} has no regular maximum for this sample, so the "
            f"shape is held ({shapes}) and the rest maximised; neither the estimate nor its "
            "confidence intervals are reliable. Try L-moments or another distribution"
        )
        yield Doubt(Code.NO_REGULAR_MAXIMUM, text)
        yield from tied_values(case)
    if law.stands_in(*params):
        yield Doubt(Code.STAND_IN_LAW, law.stand_in)


def tied_values(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if the sample has many ties. It is for a likelihood or a limit that fails."""
    x = case.sample.exact
    distinct, counts = np.unique(x, return_counts=True)
    if not x.size or (len(distinct) > _FEW_DISTINCT * x.size and counts[0] < _MANY_AT_SMALLEST):
        return
    remedy = (
        Remedy("method", "lmom") if "law" in case.options and not case.sample.weights.size else None
    )
    text = (
        f"the {x.size} values take only {len(distinct)} distinct ones, and {counts.max()} are tied "
        f"at {figure(distinct[counts.argmax()])}. A likelihood takes each as exact, so such ties "
        "can leave it without a maximum or a confidence limit; give the values unrounded"
    )
    yield Doubt(Code.TIED_VALUES, f"{text}, or use {remedy}" if remedy else text, remedy)


def excluded_values(case: Case) -> Iterator[Doubt]:
    fitted = case.fitted
    x = case.sample.exact
    if fitted is None or not x.size or not excludes(fitted.model, fitted.params, x[0], x[-1]):
        return
    low, high = fitted.model.law.support(*fitted.params)
    for beyond, side, bound, value in (
        (x < low, "below", low, x[0]),
        (x > high, "above", high, x[-1]),
    ):
        if beyond.any():
            text = (
                "the fitted distribution excludes "
                f"{counted(int(beyond.sum()), 'observed value')}: it is bounded {side} at "
                f"{figure(float(bound))}, but the sample reaches {figure(value)}"
            )
            yield Doubt(Code.EXCLUDED_VALUES, text)


def outside_its_interval(what: str) -> Doubt:
    text = (
        f"the estimate of {what} lies outside its own confidence interval, so the sample is too "
        "odd for this distribution and method; look for a wild value, or try another distribution "
        "or method"
    )
    return Doubt(Code.ESTIMATE_OUTSIDE_INTERVAL, text)


def draws(case: Case) -> Iterator[Doubt]:
    fitted = case.fitted
    if fitted is None:
        return
    yield from fitted.warnings
    model = fitted.model
    # A shape that is published with a bound has no scale on which this would mean anything.
    centred = model.law.kernel is not None and not model.law.kernel.bounded
    if fitted.draws is None or "shape" not in model.free or "shape" in model.priors or not centred:
        return
    at = model.law.parameters.index("shape")
    below = np.count_nonzero(fitted.draws[:, at] < fitted.params[at]) / len(fitted.draws)
    if len(fitted.draws) >= 100 and not 0.05 <= below <= 0.95:
        yield outside_its_interval(f"the shape, {fitted.params[at]:.3g},")


def against_annual_maxima(case: Case) -> Iterator[Doubt]:
    """An analysis with no constant fit of its own is judged by the usual one."""
    if annual_check.annual_fit(case.sample) is None:
        return
    fitted = case.fitted or annual_check.usual_fit(case.sample)
    if fitted and (found := annual_check.contradiction(fitted)):
        ours, theirs = found
        text = (
            f"these peaks contradict the record's annual maxima: they give a {annual_check.PERIOD}-"
            f"year level of {figure(ours, 4)}, and the maxima {figure(theirs.estimate, 4)} (90%: "
            f"{figure(theirs.lower, 4)} to {figure(theirs.upper, 4)}). The threshold may be so low "
            f"that it mixes two kinds of event; choose one with {analysis_named('thresholds')}, or "
            "fit the annual maxima"
        )
        yield Doubt(Code.PEAKS_CONTRADICT_MAXIMA, text)


def default_law(description: Description) -> list[Doubt]:
    """For a caller who named no distribution, and so has the GEV of annual maxima."""
    if description.kind == "maxima":
        return []
    remedy = Remedy("law", USUAL_LAWS[description.kind])
    advice = f"maxima; for minima {remedy}"
    if description.kind == "peaks":
        bound = description.threshold
        fixed = option("fixed", {"location": float(f"{bound:g}")}) if bound is not None else None
        held = fixed or "its location fixed at the threshold"
        advice = f"annual maxima; for peaks over a threshold {remedy} with {held}"
    text = f"no distribution was named, and the default, the GEV, is for {advice} is the better one"
    return [Doubt(Code.DEFAULT_LAW, text, remedy)]


def of_ranking(pvalues: Sequence[float]) -> list[Doubt]:
    if not max(pvalues) < _REJECTED or np.isnan(pvalues).any():
        return []
    text = (
        "every distribution is rejected by the test of fit, so the first is only the least bad; "
        "look for a wild value, zeros, a break or two kinds of event in the sample"
    )
    return [Doubt(Code.EVERY_LAW_REJECTED, text)]
